/* Adds to the comparison of two sheets the differences that only their registers show. */
#include "compiler/tools/diff.h"

#include "compiler/analysis/compare/comparison.h"
#include "compiler/codegen/backend.h"

#include <inttypes.h>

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

/* NULL if the chip has no such field, or its value is unknown. */
static const struct chip_field *known_field(struct loaded_sheet side, const char *name) {
    const struct chip_field *field = chip_field_named(side.sheet->chip, name);
    return field && registers_known(side.configuration->base, NAMED(name)) ? field : NULL;
}

static void compare_fields(struct comparison *comparison, struct loaded_sheet older,
                           struct loaded_sheet newer) {
    const struct chip *chip = newer.sheet->chip;
    for (const struct chip_field *field = chip->fields; field < chip->fields + chip->field_count;
         field++) {
        const struct chip_field *old_field = known_field(older, field->name);
        if (!old_field || !known_field(newer, field->name)) {
            continue;
        }
        const int64_t was = registers_get(older.configuration->base, NAMED(field->name));
        const int64_t value = registers_get(newer.configuration->base, NAMED(field->name));
        if (value != was && (is_raw_override(older.sheet, old_field, was) ||
                             is_raw_override(newer.sheet, field, value))) {
            add_difference(comparison,
                           registers_span(newer.configuration->base, NAMED(field->name)),
                           "registers: %s is 0x%" PRIX64 ", was 0x%" PRIX64 " (%s)", field->name,
                           (uint64_t)value, (uint64_t)was, field->meaning);
        }
    }
}

struct differences compare_loaded_sheets(struct arena *arena, struct loaded_sheet older,
                                         struct loaded_sheet newer) {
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
    if (same_string(older.sheet->chip->family, newer.sheet->chip->family)) {
        compare_fields(&comparison, older, newer);
    }
    return comparison.differences;
}
