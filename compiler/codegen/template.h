/* Templates: programs whose numbers the camera's runtime patches. They are put together by the back
 * end like any other program, so the runtime itself knows no register and no order. */
#pragma once

#include "compiler/codegen/backend.h"

/* A number in a step, which is to be (operand + addend) >> shift: in a transfer, a register field
 * or a part of one; otherwise the step's delay or count. */
struct patch {
    enum ccdt_operand operand;
    int64_t addend;
    unsigned shift;
    size_t step;
    size_t first_bit; /* In a transfer, the number goes out from here, in the chip's bit order. */
    size_t width;
};

struct template {
    struct program program; /* No steps if there is no such template. */
    LIST(struct patch) patches;
};

/* A sheet that has been built. */
struct built_sheet {
    const struct sheet *written;
    const struct sheet *effective; /* After its `registers` block. */
    const struct configuration *configuration;
};

/* The setter's field is the count. */
struct template template_of_setter(struct arena *arena, const struct setter *setter);

/* How many lines can be added to each field of a mode while it runs. */
int64_t most_added_lines(const struct built_sheet *built, size_t mode);
/* Adds the count to the length of each of the mode's fields, and ends when the first such field has
 * begun. It first lets `idle_fields` pass. The mode must have room for added lines. */
struct template period_template(struct arena *arena, const struct built_sheet *built, size_t mode,
                                int64_t idle_fields);

/* A plan, at any exposure. The first template holds no field; each of the others is for a place of
 * the last held field in the mode's cycle. Equal ones are the same object, and one that the plan
 * cannot have is NULL. A plan that cannot take a single picture has an empty list. */
struct plan_templates {
    LIST(const struct template *) list;
    bool triggered; /* If not, it runs as a repeating plan for one picture, and holds no field. */
};

/* One for each of the sheet's plans. */
struct plan_templates *plan_templates(struct arena *arena, const struct built_sheet *built);

/* Where both edges of an extra substrate pulse are parked while there is none. */
int64_t unused_extra_position(const struct chip *chip);

/* Whether a plan may have an extra substrate pulse at some exposure. */
static inline bool has_extra_pulse(const struct shutter *plan) {
    return plan->precise.value && !plan->mechanical.value;
}

static inline size_t mode_number(const struct sheet *sheet, const struct mode *mode) {
    size_t number = 0;
    while (sheet->modes.items[number] != mode) {
        number++;
    }
    return number;
}
