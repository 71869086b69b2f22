/* Holds a build's registers against those of its sheet, in each state that its programs reach. The
 * two may number their slots differently, and slots are then matched by what they hold. */
#include "compiler/codegen/compare/rebuild.h"

#include "compiler/analysis/check/check.h"
#include "compiler/codegen/backend.h"
#include "compiler/model/chip/assumptions.h"
#include "compiler/model/timeline/signal.h"

static const struct programs *build_sheet(struct arena *arena, const struct sheet *sheet) {
    const struct backend *backend = backend_of(sheet->chip);
    struct diagnostics *found = diagnostics_create(arena, "");
    const struct configuration *lowered = lower_sheet(arena, backend, sheet, found);
    return found->faults == 0 ? serialise(arena, backend, sheet, lowered) : NULL;
}

/* NULL if lifting finds a fault. */
static const struct sheet *lift_again(struct arena *arena, const struct build *build,
                                      const struct sheet *board) {
    struct lift_context context = lift_context_of(board);
    context.pixel_clock = build->sheet->clock.pixel;
    context.driver = build->sheet->board.driver;
    struct diagnostics *found = diagnostics_create(arena, "");
    const struct sheet *sheet = lift_configuration(arena, backend_of(build->sheet->chip),
                                                   build->configuration, &context, found);
    return found->faults == 0 ? sheet : NULL;
}

/* A sheet with a `registers` block may stand for its build though it has other values. */
static const struct sheet *sheet_of(struct arena *arena, const struct build *build) {
    return build->sheet->overrides.count > 0 ? lift_again(arena, build, build->sheet)
                                             : build->sheet;
}

const struct programs *rebuild_programs(struct arena *arena, const struct build *build,
                                        const struct sheet *board) {
    const bool has_own_lengths = chip_has_signal(build->sheet->chip, SIGNAL_V);
    const struct sheet *sheet =
        has_own_lengths ? sheet_of(arena, build) : lift_again(arena, build, board);
    return sheet ? build_sheet(arena, sheet) : NULL;
}

/* NULL unless the sheet's timelines are exact. */
static const struct configuration *expected_registers(struct arena *arena,
                                                      const struct build *build) {
    const struct sheet *sheet = sheet_of(arena, build);
    const struct programs *programs =
        sheet && build->caveats.count == 0 && timelines_are_exact(arena, sheet)
            ? build_sheet(arena, sheet)
            : NULL;
    return programs ? replay_programs(arena, programs, &backend_of(sheet->chip)->port,
                                      diagnostics_create(arena, ""))
                    : NULL;
}

struct field_search {
    struct arena *arena;
    const struct chip *chip;
    const bool *is_layout;
    bool *unexplained;
    /* The state at hand, in the build and as its sheet would have it. */
    const struct registers *actual;
    const struct registers *expected;
};

static const bool *find_layout_fields(struct arena *arena, const struct chip *chip) {
    bool *is_layout = NEW_ARRAY(arena, bool, chip->field_count);
    for (const char *const *name = backend_of(chip)->layout_fields; name && *name; name++) {
        for (size_t i = 0; i < chip->field_count; i++) {
            is_layout[i] |= names_field(*name, chip->fields[i].name);
        }
    }
    return is_layout;
}

/* Whether the build uses `field`, and has another value there than is expected in `counterpart`. */
static bool departs_from(const struct field_search *search, const struct chip_field *field,
                         const struct chip_field *counterpart) {
    if (!registers_in_use(search->actual, field)) {
        return false;
    }
    const struct field_view expected = registers_inspect(search->expected, counterpart);
    return !expected.known || expected.value != registers_inspect(search->actual, field).value;
}

static bool is_rearranged(const struct field_search *search) {
    for (size_t i = 0; i < search->chip->field_count; i++) {
        const struct chip_field *field = &search->chip->fields[i];
        if (search->is_layout[i] && departs_from(search, field, field)) {
            return true;
        }
    }
    return false;
}

/* NULL if the slot has no such member. */
static const struct chip_field *find_member(const struct chip *chip, uint16_t slot,
                                            uint16_t member) {
    for (const struct chip_field *field = chip->fields; field < chip->fields + chip->field_count;
         field++) {
        if (field->slot == slot && field->member == member) {
            return field;
        }
    }
    return NULL;
}

/* A member that only one of two slots has, such as a fourth toggle, must be left as it begins. */
static bool slots_match(const struct field_search *search, uint16_t slot, uint16_t expected_slot) {
    for (size_t i = 0; i < search->chip->field_count; i++) {
        const struct chip_field *field = &search->chip->fields[i];
        if (field->slot == slot && !search->is_layout[i]) {
            const struct chip_field *twin = find_member(search->chip, expected_slot, field->member);
            if (twin ? departs_from(search, field, twin)
                     : registers_in_use(search->actual, field) &&
                           registers_inspect(search->actual, field).value != field->initial) {
                return false;
            }
        }
    }
    return true;
}

static bool is_expected_in_some_slot(const struct field_search *search,
                                     const struct chip_field *field) {
    const struct chip *chip = search->chip;
    for (const struct chip_field *twin = chip->fields; twin < chip->fields + chip->field_count;
         twin++) {
        if (twin->member == field->member && !departs_from(search, field, twin) &&
            slots_match(search, field->slot, twin->slot)) {
            return true;
        }
    }
    return false;
}

/* What an odd value does may depend on the rest of its slot, and on what selects that. */
static void mark_unexplained(const struct field_search *search, const struct chip_field *field) {
    search->unexplained[field - search->chip->fields] = true;
    for (size_t i = 0; field->repeated && i < search->chip->field_count; i++) {
        search->unexplained[i] |=
            search->chip->fields[i].slot == field->slot || search->is_layout[i];
    }
}

static void search_state(struct field_search *search, const struct registers *actual,
                         const struct registers *expected) {
    search->actual = actual;
    search->expected = expected;
    const bool rearranged = is_rearranged(search);
    /* By slot, whose numbers begin at 1. */
    bool *is_judged = NEW_ARRAY(search->arena, bool, search->chip->field_count + 1);
    for (size_t i = 0; i < search->chip->field_count; i++) {
        const struct chip_field *field = &search->chip->fields[i];
        if (search->is_layout[i] && registers_inspect(actual, field).is_partly_lifted) {
            mark_unexplained(search, field);
        }
        if (is_judged[field->slot] || search->is_layout[i] || !departs_from(search, field, field)) {
            continue;
        }
        is_judged[field->slot] = field->repeated;
        if (!rearranged || !field->repeated || !is_expected_in_some_slot(search, field)) {
            mark_unexplained(search, field);
        }
    }
}

static const struct program_state *find_counterpart(const struct configuration *configuration,
                                                    const struct program_state *state) {
    for (size_t i = 0; i < configuration->by_kind[state->kind].count; i++) {
        const struct program_state *other = configuration->by_kind[state->kind].items[i];
        if (!state->name || same_string(other->name, state->name)) {
            return other;
        }
    }
    return NULL;
}

/* False if the sheet lacks one of the build's programs. */
static bool search_states(struct field_search *search, const struct configuration *actual,
                          const struct configuration *expected) {
    search_state(search, actual->base, expected->base);
    for (size_t i = 0; i < actual->states.count; i++) {
        const struct program_state *state = actual->states.items[i];
        const struct program_state *other = find_counterpart(expected, state);
        if (!other) {
            return false;
        }
        search_state(search, state_last(state), state_last(other));
        for (size_t nth = 0; state_written(state, nth + 1); nth++) {
            const struct registers *batch = state_written(other, nth);
            search_state(search, state_written(state, nth), batch ? batch : state_last(other));
        }
    }
    return true;
}

const bool *find_unexplained_fields(struct arena *arena, const struct build *build) {
    const struct chip *chip = build->configuration->chip;
    struct arena scratch = arena_scratch(arena);
    struct field_search search = {.arena = &scratch,
                                  .chip = chip,
                                  .is_layout = find_layout_fields(&scratch, chip),
                                  .unexplained = NEW_ARRAY(arena, bool, chip->field_count)};
    const struct configuration *expected = expected_registers(&scratch, build);
    if (!expected || !search_states(&search, build->configuration, expected)) {
        for (size_t i = 0; i < chip->field_count; i++) {
            search.unexplained[i] = true;
        }
    }
    arena_release(&scratch);
    return search.unexplained;
}
