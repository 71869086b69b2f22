/* No back end says which register fields matter, so each is tried: the printed sheet is lowered
 * with it, lifted again, and compared with what was decoded. */
#include "compiler/tools/decode/raw_overrides.h"

#include "compiler/tools/decode/names.h"

#include <stdlib.h>

struct override_candidate {
    struct override override;
    bool chosen;
};

struct override_search {
    struct arena *arena;
    const struct decoding *decoding;
    const struct sheet *printed;
    LIST(struct override_candidate) candidates;
    size_t faults; /* How many errors the registers have with every candidate in place. */
};

struct override_trial {
    struct differences differences;
    size_t faults;
    bool lifted;
};

static bool holds(const struct registers *registers, const struct override *value) {
    struct field_name name = NAMED(value->field->name);
    return registers_known(registers, name) && registers_get_raw(registers, name) == value->value;
}

/* Whether every program leaves a field as `init` does, as it would one in a `registers` block. */
static bool never_changes(const struct configuration *configuration,
                          const struct chip_field *field) {
    const uint32_t value = registers_inspect(configuration->base, field).value;
    for (size_t i = 0; i < configuration->states.count; i++) {
        const struct program_state *state = configuration->states.items[i];
        for (size_t k = 0; k < state->batches.count; k++) {
            if (registers_inspect(state->batches.items[k].registers, field).value != value) {
                return false;
            }
        }
    }
    return true;
}

/* Whether a program of the file writes the field, and the printed sheet's programs would change it.
 */
static bool is_held_down(const struct configuration *decoded, const struct configuration *rebuilt,
                         const struct override *value) {
    const struct field_name name = NAMED(value->field->name);
    for (size_t i = 0; i < decoded->states.count; i++) {
        const struct program_state *own = decoded->states.items[i];
        const struct program_state *other = configuration_state(rebuilt, own->kind, own->index);
        if (other &&
            ((registers_has(state_first(own), name) && !holds(state_first(other), value)) ||
             (registers_has(state_last(own), name) && !holds(state_last(other), value)))) {
            return never_changes(decoded, value->field);
        }
    }
    return false;
}

/* Whether the printed sheet already gives the field this value. A register table is read as
 * `init`, but may also hold values that a sheet sets in a shutter plan. */
static bool is_already_set(const struct decoding *decoding, const struct configuration *rebuilt,
                           const struct override *value) {
    bool said = holds(rebuilt->base, value);
    for (size_t i = 0; i < rebuilt->states.count && !decoding->from_build; i++) {
        const struct program_state *state = rebuilt->states.items[i];
        said |= state->kind == PROGRAM_SHUTTER && holds(state_first(state), value);
    }
    return said && !(decoding->from_build && is_held_down(decoding->configuration, rebuilt, value));
}

/* `with_block` is the sheet as lowered with the candidates of an earlier call, or NULL. */
static void find_candidates(struct override_search *search, const struct configuration *rebuilt,
                            const struct configuration *with_block) {
    search->candidates.count = 0;
    const struct registers *decoded = search->decoding->configuration->base;
    const struct chip *chip = registers_chip(decoded);
    for (size_t i = 0; i < chip->field_count; i++) {
        const struct chip_field *field = &chip->fields[i];
        struct field_name name = NAMED(field->name);
        if (field->role == ROLE_SEQUENCER || !registers_known(decoded, name)) {
            continue;
        }
        /* A slot that nothing uses, and that the printed sheet's `init` does not even send. */
        if (rebuilt && field->repeated && !registers_known(rebuilt->base, name) &&
            !registers_inspect(decoded, field).was_read) {
            continue;
        }
        /* Reading it would make it seem to have been lifted. */
        struct override value = {field, registers_inspect(decoded, field).value, NO_SPAN};
        if (rebuilt ? !is_already_set(search->decoding, rebuilt, &value) ||
                          (with_block && !holds(with_block->base, &value) &&
                           registers_inspect(decoded, field).was_read)
                    : field->role == ROLE_RESERVED && value.value != field->initial) {
            LIST_PUSH(search->arena, search->candidates, (struct override_candidate){value, true});
        }
    }
}

static struct sheet with_chosen(const struct override_search *search, struct arena *arena) {
    struct sheet sheet = *search->printed;
    for (size_t i = 0; i < search->candidates.count; i++) {
        if (search->candidates.items[i].chosen) {
            LIST_PUSH(arena, sheet.overrides, search->candidates.items[i].override);
        }
    }
    return sheet;
}

/* A back end may lower a sheet in another way if its block names certain fields. */
static void allow_for_block(struct override_search *search, const struct configuration *rebuilt) {
    const struct sheet sheet = with_chosen(search, search->arena);
    const struct sheet_options options = {
        .silenced = ALL_RULES, .stop_after = STAGE_OVERRIDE, .unchecked = true};
    find_candidates(search, rebuilt, compile_sheet(search->arena, &sheet, &options).configuration);
}

static struct override_trial try_chosen(const struct override_search *search, struct arena *arena) {
    const struct sheet sheet = with_chosen(search, arena);
    const struct sheet_options options = {
        .silenced = ALL_RULES, .stop_after = STAGE_OVERRIDE, .unchecked = true};
    const struct compilation compilation = compile_sheet(arena, &sheet, &options);
    struct lift_context context = search->decoding->context;
    context.external_sync = &sheet;
    struct sheet *lifted =
        lift_configuration(arena, backend_of(sheet.chip), compilation.configuration, &context,
                           compilation.diagnostics);
    struct override_trial trial = {.faults = compilation.diagnostics->faults,
                                   .lifted = lifted != NULL};
    if (lifted) {
        name_blocks(arena, lifted, search->decoding->programs);
        trial.differences = compare_sheets(arena, search->decoding->sheet, lifted);
    }
    return trial;
}

/* The number of differences between the file and the sheet with the chosen fields. An error that
 * only one of them has counts too, since `check` must find in the sheet what is wrong in the file.
 */
static size_t distance(const struct override_search *search) {
    struct arena scratch = arena_scratch(search->arena);
    struct override_trial trial = try_chosen(search, &scratch);
    arena_release(&scratch);
    long long lost_faults = llabs((long long)trial.faults - (long long)search->faults);
    return trial.lifted ? trial.differences.list.count + (size_t)lost_faults : SIZE_MAX;
}

static void choose_all(const struct override_search *search, bool chosen) {
    for (size_t i = 0; i < search->candidates.count; i++) {
        search->candidates.items[i].chosen = chosen;
    }
}

/* Whether a field outside the slots seems to have been set on purpose. It is then kept even if the
 * timing is the same without it, since it may do something that no sheet shows. */
static bool is_deliberate(const struct override_search *search, const struct override *value) {
    const struct chip_field *field = value->field;
    return !field->repeated && (field->role == ROLE_RESERVED || value->value != field->reset ||
                                is_raw_override(search->decoding->sheet, field, value->value));
}

/* Starts with no overrides, and adds each field outside the slots that helps. Gives the distance
 * that is left. */
static size_t choose_settings(const struct override_search *search) {
    choose_all(search, false);
    size_t best = distance(search);
    for (size_t i = 0; i < search->candidates.count; i++) {
        struct override_candidate *candidate = &search->candidates.items[i];
        if (!candidate->override.field->repeated) {
            candidate->chosen = true;
            size_t with = distance(search);
            candidate->chosen =
                with < best || (with == best && is_deliberate(search, &candidate->override));
            best = candidate->chosen ? with : best;
        }
    }
    return best;
}

/* For when adding fields one at a time is not enough. Starts with every override, which gives
 * exactly the decoded registers, and drops each one that makes no difference. */
static void choose_by_elimination(const struct override_search *search, size_t best) {
    choose_all(search, true);
    for (size_t i = 0; i < search->candidates.count; i++) {
        struct override_candidate *candidate = &search->candidates.items[i];
        if (!is_deliberate(search, &candidate->override)) {
            candidate->chosen = false;
            candidate->chosen = distance(search) > best;
        }
    }
}

static void choose_what_matters(struct override_search *search) {
    struct override_trial whole = try_chosen(search, search->arena);
    search->faults = whole.faults;
    if (choose_settings(search) > whole.differences.list.count) {
        choose_by_elimination(search, whole.differences.list.count);
    }
}

/* Where each mode loads the slots anew, a field that suits `init` may spoil another mode. So this
 * drops those that the programs change, and if that is not enough, those of the slots. */
static void narrow_choice(const struct override_search *search) {
    for (int with_slots = 1; with_slots >= 0; with_slots--) {
        for (size_t i = 0; i < search->candidates.count; i++) {
            const struct chip_field *field = search->candidates.items[i].override.field;
            search->candidates.items[i].chosen =
                (with_slots || !field->repeated) &&
                never_changes(search->decoding->configuration, field);
        }
        if (distance(search) == 0) {
            return;
        }
    }
    choose_all(search, true);
}

struct raw_overrides find_raw_overrides(const struct decoding *decoding,
                                        const struct printed_block *draft) {
    struct arena *arena = decoding->diagnostics->arena;
    const struct compilation printed =
        compile_draft(arena, decoding, draft,
                      (struct sheet_options){.stop_after = STAGE_REPLAY, .unchecked = true});
    /* The programs are replayed as the decoded ones were, since one need not write every field. */
    const struct configuration *rebuilt = printed.replayed;
    struct override_search search = {arena, decoding, .printed = printed.sheet};
    struct raw_overrides overrides = {.is_complete = rebuilt != NULL};
    find_candidates(&search, rebuilt, NULL);
    if (rebuilt && decoding->from_build && search.candidates.count > 0) {
        allow_for_block(&search, rebuilt);
    }
    if (rebuilt && !decoding->from_build) {
        choose_what_matters(&search);
    }
    if (rebuilt) {
        struct override_trial trial = try_chosen(&search, search.arena);
        if (decoding->from_build && trial.faults + trial.differences.list.count > 0) {
            narrow_choice(&search);
            trial = try_chosen(&search, search.arena);
        }
        overrides.left = trial.differences;
    }
    for (size_t i = 0; i < search.candidates.count; i++) {
        if (search.candidates.items[i].chosen) {
            LIST_PUSH(search.arena, overrides.fields, search.candidates.items[i].override);
        }
    }
    return overrides;
}
