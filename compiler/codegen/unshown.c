/* What registers can say and a sheet cannot: that the chip is stopped, or a value with no word. */
#include "compiler/codegen/backend.h"

bool is_beyond_sheet(const struct sheet *sheet, const struct chip_field *field, int64_t value) {
    if (field->role == ROLE_RESERVED) {
        return !field->repeated && value != field->initial;
    }
    const struct backend *backend = backend_of(sheet->chip);
    return backend->exceeds_sheet && backend->exceeds_sheet(sheet, field, value);
}

struct unmet_conditions find_unmet_conditions(struct arena *arena,
                                              const struct configuration *configuration) {
    const struct registers *base = configuration->base;
    struct unmet_conditions unmet = {0};
    for (const struct run_condition *condition = backend_of(configuration->chip)->run_conditions;
         condition->field; condition++) {
        const struct field_name name = NAMED(condition->field);
        const int64_t value = registers_get(base, name);
        if (value != condition->value) {
            LIST_PUSH(arena, unmet.list,
                      (struct unmet_condition){condition, value, registers_span(base, name)});
        }
    }
    return unmet;
}
