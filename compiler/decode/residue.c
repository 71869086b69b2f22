/* No back end says which fields matter. Instead, each is tried: the printed sheet is lowered with
 * it, lifted again, and compared with what was decoded. */
#include "compiler/decode/residue.h"

#include "compiler/compare/compare.h"

#include <stdlib.h>

struct search {
    const struct decoding *decoding;
    const struct sheet *printed;
    struct residue candidates;
    bool *chosen;
    size_t faults; /* That the registers show, with every candidate in place. */
};

struct trial {
    size_t differences;
    size_t faults;
};

static bool holds(const struct registers *registers, const struct override *value) {
    struct field_name name = NAMED(value->field->name);
    return registers_known(registers, name) && registers_get(registers, name) == value->value;
}

/* A table stands for `init`, but may have in it what a sheet leaves to a mode or a plan. */
static bool is_said(const struct decoding *decoding, const struct configuration *rebuilt,
                    const struct override *value) {
    bool said = holds(rebuilt->base, value);
    for (size_t i = 0; i < rebuilt->setups.count && !decoding->from_build; i++) {
        const struct setup *setup = rebuilt->setups.items[i];
        said |= setup->kind == PROGRAM_SHUTTER && holds(setup_first(setup), value);
    }
    return said;
}

/* Without `rebuilt`, nothing is certain but that no property reaches a reserved field. */
static struct residue differing_fields(const struct decoding *decoding,
                                       const struct configuration *rebuilt) {
    const struct configuration *decoded = decoding->configuration;
    const struct chip *chip = decoded->chip;
    struct residue residue = {NEW_ARRAY(decoded->arena, struct override, chip->field_count), 0};
    for (size_t i = 0; i < chip->field_count; i++) {
        const struct chip_field *field = &chip->fields[i];
        if (field->role == ROLE_SEQUENCER || !registers_known(decoded->base, NAMED(field->name))) {
            continue;
        }
        struct override value = {field, (uint32_t)registers_get(decoded->base, NAMED(field->name)),
                                 NO_SPAN};
        if (rebuilt ? !is_said(decoding, rebuilt, &value)
                    : field->role == ROLE_RESERVED && value.value != field->initial) {
            residue.items[residue.count++] = value;
        }
    }
    return residue;
}

static struct trial try_chosen(const struct search *search) {
    struct arena scratch = {0};
    struct sheet sheet = *search->printed;
    const struct backend *backend = backend_of(sheet.chip);
    struct diagnostics *diagnostics = diagnostics_create(&scratch, "");
    diagnostics->silenced = ~(rule_set)0;
    struct configuration *configuration = lower_sheet(&scratch, backend, &sheet, diagnostics);
    for (size_t i = 0; i < search->candidates.count; i++) {
        if (search->chosen[i]) {
            LIST_PUSH(&scratch, sheet.overrides, search->candidates.items[i]);
        }
    }
    apply_overrides(backend, &(struct lowering){&scratch, &sheet, configuration, diagnostics});
    const struct sheet *lifted = lift_configuration(&scratch, backend, configuration,
                                                    &search->decoding->surroundings, diagnostics);
    struct trial trial = {.differences = UINT32_MAX, .faults = diagnostics->faults};
    if (lifted) {
        trial.differences = compare_sheets(&scratch, search->decoding->sheet, lifted).list.count;
    }
    arena_release(&scratch);
    return trial;
}

/* A fault that has gone missing counts too: `check` must be able to explain it. */
static size_t distance(const struct search *search) {
    struct trial trial = try_chosen(search);
    return trial.differences + (size_t)llabs((long long)trial.faults - (long long)search->faults);
}

static void choose_all(const struct search *search, bool chosen) {
    for (size_t i = 0; i < search->candidates.count; i++) {
        search->chosen[i] = chosen;
    }
}

/* Outside the slots, a value that someone chose may do what no sheet shows, so it stays unless it
 * does harm. Gives the distance that is left. */
static size_t choose_settings(const struct search *search) {
    choose_all(search, false);
    size_t best = distance(search);
    for (size_t i = 0; i < search->candidates.count; i++) {
        const struct override *candidate = &search->candidates.items[i];
        const struct chip_field *field = candidate->field;
        if (field->repeated) {
            continue;
        }
        bool deliberate = field->role == ROLE_RESERVED || candidate->value != field->reset;
        search->chosen[i] = true;
        size_t with = distance(search);
        search->chosen[i] = with < best || (with == best && deliberate);
        best = search->chosen[i] ? with : best;
    }
    return best;
}

/* The last resort begins with the very registers that were decoded. */
static void choose_by_elimination(const struct search *search, size_t best) {
    choose_all(search, true);
    for (size_t i = 0; i < search->candidates.count; i++) {
        const struct chip_field *field = search->candidates.items[i].field;
        search->chosen[i] = false;
        search->chosen[i] =
            (field->role == ROLE_RESERVED && !field->repeated) || distance(search) > best;
    }
}

static struct residue fields_that_matter(struct search *search) {
    choose_all(search, true);
    struct trial whole = try_chosen(search);
    search->faults = whole.faults;
    if (choose_settings(search) > whole.differences) {
        choose_by_elimination(search, whole.differences);
    }
    struct residue residue = {search->candidates.items, 0};
    for (size_t i = 0; i < search->candidates.count; i++) {
        if (search->chosen[i]) {
            residue.items[residue.count++] = search->candidates.items[i];
        }
    }
    return residue;
}

struct residue find_residue(const struct decoding *decoding, const struct compilation *printed) {
    struct arena *arena = printed->arena;
    const struct configuration *rebuilt = printed->configuration;
    if (printed->programs) {
        /* Like is compared with like: a program need not write every field. */
        rebuilt = replay_programs(arena, printed->programs,
                                  &backend_of(printed->programs->chip)->port, printed->diagnostics);
    }
    struct residue residue = differing_fields(decoding, rebuilt);
    if (decoding->from_build || !rebuilt || residue.count == 0) {
        return residue;
    }
    return fields_that_matter(&(struct search){decoding, printed->sheet, residue,
                                               NEW_ARRAY(arena, bool, residue.count), 0});
}
