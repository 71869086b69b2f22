/* Adds to the comparison of two sheets the differences that only their registers and programs show.
 *
 * Register values cannot simply be compared, since two builds may keep one line in different
 * slots. So a field that differs is reported unless there is a reason not to: it is in a slot that
 * lifting never came to, or the sheets account for it, as rebuild.h says. A new field thus needs no
 * code here, and whatever lifting loses is still found. */
#include "compiler/codegen/compare/builds.h"

#include "compiler/analysis/compare/comparison.h"
#include "compiler/codegen/backend.h"
#include "compiler/codegen/compare/rebuild.h"
#include "compiler/codegen/compare/steps.h"
#include "compiler/codegen/compare/waits.h"

#include <inttypes.h>
#include <string.h>

/* A timeline has the levels at the sensor, so it does not show which V driver the board has. */
static void compare_drivers(struct comparison *comparison) {
    const struct number driver = comparison->newer->board.driver;
    const char *const names[] = {[DRIVER_INVERTING] = "inverting", [DRIVER_DIRECT] = "direct"};
    if (chip_property(comparison->older->chip, "board", "driver") &&
        chip_property(comparison->newer->chip, "board", "driver") &&
        driver.value != comparison->older->board.driver.value) {
        add_difference(comparison, driver.origin.span,
                       "board: driver is %s, was %s, so the chip's V, gate and substrate pins are "
                       "inverted",
                       names[driver.value], names[comparison->older->board.driver.value]);
    }
}

static void add_unmet_conditions(struct comparison *comparison, struct unmet_conditions own,
                                 struct unmet_conditions others, const char *verb) {
    for (size_t i = 0; i < own.list.count; i++) {
        const struct unmet_condition *condition = &own.list.items[i];
        bool is_shared = false;
        for (size_t k = 0; k < others.list.count; k++) {
            const struct unmet_condition *other = &others.list.items[k];
            is_shared |=
                other->condition == condition->condition && other->value == condition->value;
        }
        if (!is_shared) {
            add_difference(comparison, NO_SPAN, "after init: %s %s %" PRId64 ", which %s",
                           condition->condition->field, verb, condition->value,
                           condition->condition->otherwise);
        }
    }
}

static bool has_string(struct strings strings, const char *wanted) {
    for (size_t i = 0; i < strings.count; i++) {
        if (same_string(strings.items[i], wanted)) {
            return true;
        }
    }
    return false;
}

/* A file has a caveat for each unmet condition, but a sheet with the same registers has none. */
static struct strings caveats_beside(struct arena *arena, struct strings caveats,
                                     struct unmet_conditions unmet) {
    LIST(const char *) kept = {0};
    for (size_t i = 0; i < caveats.count; i++) {
        bool is_condition = false;
        for (size_t k = 0; k < unmet.list.count; k++) {
            is_condition |=
                strstr(caveats.items[i], unmet.list.items[k].condition->otherwise) != NULL;
        }
        if (!is_condition) {
            LIST_PUSH(arena, kept, caveats.items[i]);
        }
    }
    return (struct strings){kept.items, kept.count};
}

static void add_caveats(struct comparison *comparison, struct strings own, struct strings others,
                        const char *side) {
    for (size_t i = 0; i < own.count; i++) {
        if (!has_string(others, own.items[i])) {
            add_difference(comparison, NO_SPAN, "only in the %s: %s", side, own.items[i]);
        }
    }
}

/* Two chips of one family may have a field at different places in their tables, or not at all. */
static const struct chip_field *same_field_in(const struct build *build, const struct build *own,
                                              const struct chip_field *field) {
    const struct chip *chip = build->configuration->chip;
    return chip == own->configuration->chip ? field : chip_field_named(chip, field->name);
}

/* `state` is the registers after `init`, or after a batch of one of the build's programs. */
static bool is_unexplained(const struct build *build, const struct registers *state,
                           const struct chip_field *field) {
    return build->unexplained && registers_in_use(state, field) &&
           build->unexplained[field - build->configuration->chip->fields];
}

/* Whether `init` leaves a field other than the first mode does, which no sheet can say. */
static bool differs_from_first_mode(const struct build *build, const struct chip_field *field) {
    const struct program_state *first = configuration_state(build->configuration, PROGRAM_MODE, 0);
    if (!build->programs || !first) {
        return false;
    }
    const struct field_effect effect =
        effect_on(&(struct program_view){.build = build, .state = first}, field);
    return effect.changed && effect.lifted;
}

static void compare_after_init(struct comparison *comparison, const struct build *older,
                               const struct build *newer) {
    const struct chip *chip = newer->configuration->chip;
    /* A field that no sheet shows may only follow from a difference that has been found. */
    const bool looks_further = newer->unexplained != NULL;
    for (const struct chip_field *field = chip->fields; field < chip->fields + chip->field_count;
         field++) {
        const struct field_view now = registers_inspect(newer->configuration->base, field);
        if (!now.known || (older->is_source && !now.is_own)) {
            continue;
        }
        const struct chip_field *old_field = same_field_in(older, newer, field);
        const struct field_view was =
            old_field ? registers_inspect(older->configuration->base, old_field) : now;
        if (!was.known || was.value == now.value) {
            continue;
        }
        const bool is_raw = is_raw_override(older->sheet, old_field, was.value) ||
                            is_raw_override(newer->sheet, field, now.value);
        const bool is_unread = !field->repeated && !was.was_read && !now.was_read;
        const bool is_hidden =
            looks_further && (is_unread || was.is_partly_lifted || now.is_partly_lifted ||
                              is_unexplained(older, older->configuration->base, old_field) ||
                              is_unexplained(newer, newer->configuration->base, field));
        /* The self-check's two builds have the same slots, so there every value must match. */
        const bool is_lost = older->is_source && field->role != ROLE_SEQUENCER;
        if (is_raw || is_hidden || is_lost ||
            differs_from_first_mode(older, old_field) != differs_from_first_mode(newer, field)) {
            add_difference(comparison, now.span, "%s: %s is 0x%" PRIX32 ", was 0x%" PRIX32 " (%s)",
                           is_raw ? "registers" : "after init", field->name, now.value, was.value,
                           field->meaning);
        }
    }
}

/* The programs of two builds, and the pair at hand. */
struct program_comparison {
    struct comparison *comparison;
    bool same_timing;
    struct program_view older;
    struct program_view newer;
    const char *title; /* "wake", "mode.live" */
    bool is_rebuilt;
    const struct programs *rebuilt[2]; /* The older and the newer, once a wait has differed. */
};

static const bool *find_varying_fields(struct arena *arena, const struct build *build) {
    const struct configuration *configuration = build->configuration;
    bool *varies = NEW_ARRAY(arena, bool, configuration->chip->field_count);
    for (size_t i = 0; i < configuration->states.count; i++) {
        const struct program_view view = {.build = build, .state = configuration->states.items[i]};
        for (size_t k = 0; k < view.state->batches.count; k++) {
            const struct registers *layer = view.state->batches.items[k].registers;
            for (const struct chip_field *field = registers_next_set(layer, NULL); field;
                 field = registers_next_set(layer, field)) {
                varies[field - configuration->chip->fields] |= effect_on(&view, field).changed;
            }
        }
    }
    return varies;
}

/* Whether the field is in a slot, and no mode uses what `init` put there. */
static bool is_spare(const struct program_view *view, const struct chip_field *field) {
    return field->repeated &&
           (view->build->is_source ||
            !registers_inspect(view->build->configuration->base, field).was_read);
}

static void compare_end_value(const struct program_comparison *pass,
                              const struct chip_field *old_field, const struct chip_field *field) {
    const struct field_effect was = effect_on(&pass->older, old_field);
    const struct field_effect now = effect_on(&pass->newer, field);
    const bool is_source = pass->older.build->is_source;
    /* Lowering leaves it to the back end to stop and start the chip. */
    if (is_source && !was.written && (field->role == ROLE_SEQUENCER || !pass->newer.state->name)) {
        return;
    }
    if (is_spare(&pass->older, old_field) && is_spare(&pass->newer, field)) {
        return;
    }
    if (was.value != now.value && ((was.changed && !was.lifted) || (now.changed && !now.lifted))) {
        add_difference(pass->comparison, NO_SPAN,
                       "program %s: it leaves %s at 0x%" PRIX32 ", was 0x%" PRIX32 " (%s)",
                       pass->title, field->name, now.value, was.value, field->meaning);
    } else if ((is_source || pass->same_timing) && was.written && !now.written &&
               pass->newer.varies[field - pass->newer.build->configuration->chip->fields]) {
        add_difference(pass->comparison, NO_SPAN,
                       "program %s: it no longer sets %s, which another program changes (%s)",
                       pass->title, field->name, field->meaning);
    }
}

/* Goes through the fields that one of the two programs writes. */
static void compare_end_values(const struct program_comparison *pass,
                               const struct program_view *view) {
    for (size_t i = 0; i < view->state->batches.count; i++) {
        const struct registers *layer = view->state->batches.items[i].registers;
        for (const struct chip_field *field = registers_next_set(layer, NULL); field;
             field = registers_next_set(layer, field)) {
            const struct chip_field *was = same_field_in(pass->older.build, view->build, field);
            const struct chip_field *now = same_field_in(pass->newer.build, view->build, field);
            if (was && now) {
                compare_end_value(pass, was, now);
            }
        }
    }
}

/* One batch of each program. A value that both only keep from `init` has been compared there. */
static void compare_unexplained_in(const struct program_comparison *pass,
                                   const struct registers *older, const struct registers *newer) {
    const struct build *old_build = pass->older.build;
    const struct build *new_build = pass->newer.build;
    const struct chip *chip = new_build->configuration->chip;
    for (const struct chip_field *field = chip->fields; field < chip->fields + chip->field_count;
         field++) {
        const struct chip_field *old_field = same_field_in(old_build, new_build, field);
        const struct field_view now = registers_inspect(newer, field);
        const struct field_view was = old_field ? registers_inspect(older, old_field) : now;
        if (was.value != now.value && (was.is_own || now.is_own) &&
            (is_unexplained(old_build, older, old_field) ||
             is_unexplained(new_build, newer, field))) {
            add_difference(pass->comparison, NO_SPAN,
                           "program %s: it sets %s to 0x%" PRIX32 ", was 0x%" PRIX32 " (%s)",
                           pass->title, field->name, now.value, was.value, field->meaning);
        }
    }
}

/* A program with fewer batches is taken to stay as it ends. */
static void compare_unexplained(const struct program_comparison *pass) {
    for (size_t nth = 0;; nth++) {
        const struct registers *older = state_written(pass->older.state, nth);
        const struct registers *newer = state_written(pass->newer.state, nth);
        if (!older && !newer) {
            return;
        }
        compare_unexplained_in(pass, older ? older : state_last(pass->older.state),
                               newer ? newer : state_last(pass->newer.state));
    }
}

static void compare_passing_gates(const struct program_comparison *pass, struct arena *scratch) {
    const struct backend *backend = backend_of(pass->newer.build->configuration->chip);
    if (!backend->describe_passing_gates || pass->newer.state->kind != PROGRAM_MODE) {
        return;
    }
    const char *was = backend->describe_passing_gates(scratch, pass->older.build->configuration,
                                                      pass->older.state);
    const char *now = backend->describe_passing_gates(scratch, pass->newer.build->configuration,
                                                      pass->newer.state);
    if (!same_string(was, now)) {
        add_difference(pass->comparison, NO_SPAN,
                       "program %s: during a change of mode it may pulse %s; it was %s",
                       pass->title, *now ? now : "only its own gates",
                       *was ? was : "only its own gates");
    }
}

/* NULL if there is none. `name` is NULL but for a mode or a plan. */
static const struct program *find_program(const struct programs *programs, enum program_kind kind,
                                          const char *name) {
    for (size_t i = 0; programs && i < programs->list.count; i++) {
        const struct program *program = &programs->list.items[i];
        if (program->kind == kind && (!name || same_string(program->name, name))) {
            return program;
        }
    }
    return NULL;
}

/* Both are rebuilt for the older one's board, since no difference is listed for the HD and VD that
 * it sends, and a wait that changes with those is then the only sign of it. */
static struct strings expected_changes(struct program_comparison *pass, struct arena *scratch) {
    const struct program_view *views[] = {&pass->older, &pass->newer};
    const struct program *programs[2];
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        if (!pass->is_rebuilt) {
            pass->rebuilt[i] = rebuild_programs(pass->comparison->arena, views[i]->build,
                                                pass->older.build->sheet);
        }
        programs[i] = find_program(pass->rebuilt[i], views[i]->state->kind, views[i]->state->name);
    }
    pass->is_rebuilt = true;
    return programs[0] && programs[1] ? compare_waits(scratch, pass->rebuilt[0], programs[0],
                                                      pass->rebuilt[1], programs[1])
                                      : (struct strings){0};
}

/* Lists the waits and actions that differ, but for those that follow from a difference in the
 * timing: they differ in the same way between the programs that ccdtc writes for the two timings.
 */
static void compare_waits_of(struct program_comparison *pass, struct arena *scratch) {
    const struct strings changes =
        compare_waits(scratch, pass->older.build->programs, pass->older.program,
                      pass->newer.build->programs, pass->newer.program);
    const struct strings consequences = changes.count > 0 && !pass->same_timing
                                            ? expected_changes(pass, scratch)
                                            : (struct strings){0};
    for (size_t i = 0; i < changes.count; i++) {
        if (!has_string(consequences, changes.items[i])) {
            add_difference(pass->comparison, NO_SPAN, "program %s: %s", pass->title,
                           changes.items[i]);
        }
    }
}

/* The writes of a mode or a plan follow from the timing, so their order is compared only if that is
 * the same. */
static void compare_program(struct program_comparison *pass) {
    struct comparison *comparison = pass->comparison;
    const size_t found = comparison->found;
    compare_end_values(pass, &pass->newer);
    compare_end_values(pass, &pass->older);
    if (!pass->older.program) {
        return;
    }
    if (pass->same_timing && comparison->found == found) {
        compare_unexplained(pass);
    }
    struct arena scratch = arena_scratch(comparison->arena);
    const bool is_alone = pass->same_timing && comparison->found == found;
    const char *steps = is_alone || !pass->newer.state->name
                            ? compare_steps(&scratch, &pass->older, &pass->newer, !is_alone)
                            : NULL;
    if (is_alone && !steps) {
        compare_passing_gates(pass, &scratch);
    } else {
        compare_waits_of(pass, &scratch);
    }
    if (steps && comparison->found == found) {
        add_difference(comparison, NO_SPAN, "program %s: %s", pass->title, steps);
    }
    arena_release(&scratch);
}

/* False if the build has no such program. `name` is NULL but for a mode or a plan. */
static bool select_program(struct program_view *view, enum program_kind kind, const char *name) {
    const struct configuration *configuration = view->build->configuration;
    view->state = NULL;
    view->program = find_program(view->build->programs, kind, name);
    for (size_t i = 0; !view->state && i < configuration->by_kind[kind].count; i++) {
        const struct program_state *state = configuration->by_kind[kind].items[i];
        view->state = !name || same_string(state->name, name) ? state : NULL;
    }
    return view->state != NULL;
}

static void compare_named(struct program_comparison *pass, enum program_kind kind,
                          const char *old_name, const char *name) {
    const bool had = select_program(&pass->older, kind, old_name);
    const bool has = select_program(&pass->newer, kind, name);
    if (had && has) {
        compare_program(pass);
    } else if (had || has) {
        add_difference(pass->comparison, NO_SPAN, "program %s is %s", pass->title,
                       has ? "new" : "gone");
    }
}

static void compare_programs(struct program_comparison pass) {
    struct arena *arena = pass.comparison->arena;
    pass.older.varies = find_varying_fields(arena, pass.older.build);
    pass.newer.varies = find_varying_fields(arena, pass.newer.build);
    for (enum program_kind kind = PROGRAM_INIT; kind <= PROGRAM_WAKE; kind++) {
        pass.title = program_title(arena, &(struct program){.kind = kind});
        compare_named(&pass, kind, NULL, NULL);
    }
    for (size_t i = 0; i < pass.comparison->differences.pairs.count; i++) {
        const struct block_pair *pair = &pass.comparison->differences.pairs.items[i];
        const enum program_kind kind = pair->are_plans ? PROGRAM_SHUTTER : PROGRAM_MODE;
        pass.title =
            program_title(arena, &(struct program){.kind = kind, .name = pair->newer->name});
        pass.older.is_triggered = pass.newer.is_triggered =
            pair->are_plans && ((const struct shutter *)pair->newer)->schedule.triggered;
        compare_named(&pass, kind, pair->older->name, pair->newer->name);
    }
}

struct differences compare_builds(struct arena *arena, struct build older, struct build newer) {
    struct comparison comparison = {.arena = arena,
                                    .older = older.sheet,
                                    .newer = newer.sheet,
                                    .differences = compare_sheets(arena, older.sheet, newer.sheet),
                                    .said = {.arena = arena}};
    const struct unmet_conditions old_unmet = find_unmet_conditions(arena, older.configuration);
    const struct unmet_conditions new_unmet = find_unmet_conditions(arena, newer.configuration);
    compare_drivers(&comparison);
    add_unmet_conditions(&comparison, old_unmet, new_unmet, "was");
    add_unmet_conditions(&comparison, new_unmet, old_unmet, "is");
    if (!same_string(older.sheet->chip->family, newer.sheet->chip->family)) {
        return comparison.differences;
    }
    if (older.programs && newer.programs && comparison.differences.list.count == 0) {
        older.caveats = caveats_beside(arena, older.caveats, old_unmet);
        newer.caveats = caveats_beside(arena, newer.caveats, new_unmet);
        add_caveats(&comparison, older.caveats, newer.caveats, "first");
        add_caveats(&comparison, newer.caveats, older.caveats, "second");
    }
    if (older.programs && newer.programs && comparison.differences.list.count == 0) {
        older.unexplained = find_unexplained_fields(arena, &older);
        newer.unexplained = find_unexplained_fields(arena, &newer);
    }
    compare_after_init(&comparison, &older, &newer);
    if ((older.programs || older.is_source) && newer.programs) {
        compare_programs(
            (struct program_comparison){.comparison = &comparison,
                                        .same_timing = comparison.differences.list.count == 0,
                                        .older.build = &older,
                                        .newer.build = &newer});
    }
    return comparison.differences;
}
