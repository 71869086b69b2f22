/* A reading that has an alternative is simply tried: the same bits are replayed and lifted with it
 * turned over. The back end finds the rest. */
#include "compiler/driver/readings.h"

#include "compiler/analysis/compare/compare.h"
#include "compiler/codegen/reliance.h"

static const struct sheet *lift_quietly(struct arena *arena, const struct compilation *compilation,
                                        const struct configuration *configuration,
                                        struct diagnostics *faults) {
    const struct lift_context context = lift_context_of(compilation->effective);
    return lift_configuration(arena, backend_of(configuration->chip), configuration, &context,
                              faults);
}

const struct sheet *timing_on(struct arena *arena, const struct compilation *compilation,
                              const struct chip *chip) {
    struct diagnostics *faults = diagnostics_create(arena, "");
    struct programs programs = *compilation->programs;
    programs.chip = chip;
    const struct configuration *replayed =
        replay_programs(arena, &programs, &backend_of(chip)->port, faults);
    const struct sheet *sheet =
        replayed ? lift_quietly(arena, compilation, replayed, faults) : NULL;
    return faults->faults == 0 ? sheet : NULL;
}

static void try_alternative(const struct reliance_search *search,
                            const struct compilation *compilation, const char *name) {
    struct arena scratch = arena_scratch(compilation->arena);
    const struct sheet *other =
        timing_on(&scratch, compilation, turn_over(&scratch, search->sheet->chip, name));
    rely_if(search, other == NULL, name, NO_SPAN);
    if (other) {
        const struct differences differences = compare_sheets(&scratch, other, search->sheet);
        for (size_t index = 0; index < differences.list.count; index++) {
            rely_if(search, true, name, differences.list.items[index].span);
        }
    }
    arena_release(&scratch);
}

struct reliances find_reliances(const struct compilation *compilation) {
    struct arena *arena = compilation->arena;
    const struct configuration *lowered = compilation->configuration;
    const struct chip *chip = lowered->chip;
    const struct reliance_search search = {
        .sheet = lift_quietly(arena, compilation, lowered, diagnostics_create(arena, "")),
        .base = lowered->base,
        .found = NEW_ARRAY(arena, bool, chip->assumption_count),
        .causes = NEW_ARRAY(arena, struct span, chip->assumption_count)};
    backend_of(chip)->find_reliances(&search);
    struct reliances reliances = {0};
    for (enum risk risk = 0; risk < RISK_COUNT; risk++) {
        for (size_t index = 0; index < chip->assumption_count; index++) {
            const struct assumption *assumption = &chip->assumptions[index];
            if (assumption->risk != risk) {
                continue;
            }
            if (!assumption->always && assumption->otherwise.reading) {
                try_alternative(&search, compilation, assumption->name);
            }
            if (assumption->always || search.found[index]) {
                LIST_PUSH(arena, reliances.list,
                          (struct reliance){assumption, search.causes[index]});
            }
        }
    }
    return reliances;
}
