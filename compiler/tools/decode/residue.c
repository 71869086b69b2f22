/* No back end says which fields matter. Instead, each is tried: the printed sheet is lowered with
 * it, lifted again, and compared with what was decoded. */
#include "compiler/tools/decode/residue.h"

#include "compiler/driver/compile.h"
#include "compiler/tools/decode/names.h"

#include <stdlib.h>

struct candidate {
    struct override override;
    bool chosen;
};

struct search {
    struct arena *arena;
    const struct decoding *decoding;
    const struct sheet *printed;
    LIST(struct candidate) candidates;
    size_t faults; /* That the registers show, with every candidate in place. */
};

struct trial {
    struct differences differences;
    size_t faults;
    bool lifted;
};

/* The registers that the printed sheet's programs leave, or NULL if it has none. They are replayed
 * as the decoded ones were, since a program need not write every field. */
static const struct configuration *rebuild(struct search *search, struct file_contents text) {
    const struct sheet_options options = {
        .chip = search->decoding->sheet->chip, .stop_after = STAGE_REPLAY, .unchecked = true};
    const struct compilation compilation = compile(search->arena, "", text, &options);
    search->printed = compilation.sheet;
    return compilation.replayed;
}

static bool holds(const struct registers *registers, const struct override *value) {
    struct field_name name = NAMED(value->field->name);
    return registers_known(registers, name) && registers_get(registers, name) == value->value;
}

/* A table stands for `init`, but may have in it what a sheet leaves to a plan. */
static bool is_said(const struct decoding *decoding, const struct configuration *rebuilt,
                    const struct override *value) {
    bool said = holds(rebuilt->base, value);
    for (size_t i = 0; i < rebuilt->states.count && !decoding->from_build; i++) {
        const struct program_state *state = rebuilt->states.items[i];
        said |= state->kind == PROGRAM_SHUTTER && holds(state_first(state), value);
    }
    return said;
}

static void find_candidates(struct search *search, const struct configuration *rebuilt) {
    const struct registers *decoded = search->decoding->configuration->base;
    const struct chip *chip = registers_chip(decoded);
    for (size_t i = 0; i < chip->field_count; i++) {
        const struct chip_field *field = &chip->fields[i];
        struct field_name name = NAMED(field->name);
        if (field->role == ROLE_SEQUENCER || !registers_known(decoded, name)) {
            continue;
        }
        struct override value = {field, (uint32_t)registers_get(decoded, name), NO_SPAN};
        if (rebuilt ? !is_said(search->decoding, rebuilt, &value)
                    : field->role == ROLE_RESERVED && value.value != field->initial) {
            LIST_PUSH(search->arena, search->candidates, (struct candidate){value, true});
        }
    }
}

static struct trial try_chosen(const struct search *search, struct arena *arena) {
    struct sheet sheet = *search->printed;
    for (size_t i = 0; i < search->candidates.count; i++) {
        if (search->candidates.items[i].chosen) {
            LIST_PUSH(arena, sheet.overrides, search->candidates.items[i].override);
        }
    }
    const struct sheet_options options = {
        .silenced = ALL_RULES, .stop_after = STAGE_OVERRIDE, .unchecked = true};
    const struct compilation compilation = compile_sheet(arena, &sheet, &options);
    struct lift_context context = search->decoding->context;
    context.external_sync = &sheet;
    struct sheet *lifted =
        lift_configuration(arena, backend_of(sheet.chip), compilation.configuration, &context,
                           compilation.diagnostics);
    struct trial trial = {.faults = compilation.diagnostics->faults, .lifted = lifted != NULL};
    if (lifted) {
        name_blocks(arena, lifted, search->decoding->programs);
        trial.differences = compare_sheets(arena, search->decoding->sheet, lifted);
    }
    return trial;
}

/* How far the chosen fields leave the sheet from the registers. A fault that has gone missing
 * counts too: `check` must be able to explain it. */
static size_t distance(const struct search *search) {
    struct arena scratch = {0};
    struct trial trial = try_chosen(search, &scratch);
    arena_release(&scratch);
    long long lost_faults = llabs((long long)trial.faults - (long long)search->faults);
    return trial.lifted ? trial.differences.list.count + (size_t)lost_faults : SIZE_MAX;
}

static void choose_all(const struct search *search, bool chosen) {
    for (size_t i = 0; i < search->candidates.count; i++) {
        search->candidates.items[i].chosen = chosen;
    }
}

/* Outside the slots, a value that someone chose may do what no sheet shows. */
static bool is_deliberate(const struct search *search, const struct override *value) {
    const struct chip_field *field = value->field;
    return !field->repeated && (field->role == ROLE_RESERVED || value->value != field->reset ||
                                is_beyond_sheet(search->decoding->sheet, field, value->value));
}

/* Leaves the slots as the sheet fills them. Gives the distance that is left. */
static size_t choose_settings(const struct search *search) {
    choose_all(search, false);
    size_t best = distance(search);
    for (size_t i = 0; i < search->candidates.count; i++) {
        struct candidate *candidate = &search->candidates.items[i];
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

/* The last resort begins with the very registers that were decoded. */
static void choose_by_elimination(const struct search *search, size_t best) {
    choose_all(search, true);
    for (size_t i = 0; i < search->candidates.count; i++) {
        struct candidate *candidate = &search->candidates.items[i];
        if (!is_deliberate(search, &candidate->override)) {
            candidate->chosen = false;
            candidate->chosen = distance(search) > best;
        }
    }
}

static void choose_what_matters(struct search *search) {
    struct trial whole = try_chosen(search, search->arena);
    search->faults = whole.faults;
    if (choose_settings(search) > whole.differences.list.count) {
        choose_by_elimination(search, whole.differences.list.count);
    }
}

struct residue find_residue(const struct decoding *decoding, struct file_contents printed) {
    struct search search = {.arena = decoding->diagnostics->arena, .decoding = decoding};
    const struct configuration *rebuilt = rebuild(&search, printed);
    struct residue residue = {.is_complete = rebuilt != NULL};
    find_candidates(&search, rebuilt);
    if (rebuilt && !decoding->from_build) {
        choose_what_matters(&search);
    }
    if (rebuilt) {
        residue.left = try_chosen(&search, search.arena).differences;
    }
    for (size_t i = 0; i < search.candidates.count; i++) {
        if (search.candidates.items[i].chosen) {
            LIST_PUSH(search.arena, residue.fields, search.candidates.items[i].override);
        }
    }
    return residue;
}
