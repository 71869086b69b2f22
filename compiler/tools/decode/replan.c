/* Each trial plans a copy of one shutter plan, so the sheet itself is not changed. */
#include "compiler/tools/decode/replan.h"

#include "compiler/front/shutter/plan.h"

enum { FINEST_STEPS_A_SECOND = 1000000000 };

static bool same_position(struct position left, struct position right) {
    return left.field == right.field && left.line == right.line && left.pixel == right.pixel;
}

static bool same_schedule(const struct schedule *left, const struct schedule *right) {
    return left->triggered == right->triggered && left->pulses == right->pulses &&
           waveform_equal(&left->extra, &right->extra) && left->held_fields == right->held_fields &&
           same_position(left->open, right->open) && same_position(left->close, right->close) &&
           same_position(left->strobe_on, right->strobe_on) &&
           same_position(left->strobe_off, right->strobe_off);
}

bool keeps_schedule(const struct arena *arena, const struct sheet *sheet,
                    const struct shutter *shutter, struct rational exposure) {
    struct arena scratch = arena_scratch(arena);
    struct shutter trial = *shutter;
    trial.exposure.value = exposure;
    trial = plan_shutter(&scratch, sheet, &trial, diagnostics_create(&scratch, "")).shutter;
    bool kept = !trial.heading.faulty && same_schedule(&trial.schedule, &shutter->schedule);
    arena_release(&scratch);
    return kept;
}

/* The longest delay with which the blades are shut before a plan's readout begins. */
static int64_t longest_delay(const struct arena *arena, const struct sheet *sheet,
                             const struct shutter *shutter) {
    struct arena scratch = arena_scratch(arena);
    const struct timeline *timeline = outline_shutter(&scratch, sheet, shutter);
    const struct position *close = &shutter->schedule.close;
    int64_t delay = -close->pixel - 1;
    for (int64_t index = close->field; index <= shutter->schedule.held_fields; index++) {
        const struct field *field = timeline->fields.items[index]->field;
        delay += field_duration(field);
        delay -= index == close->field ? line_start_at(field, close->line) : 0;
    }
    arena_release(&scratch);
    return delay;
}

static struct rational lengthened(const struct shutter *shutter, int64_t delay) {
    return rational_add(shutter->exposure.value, rational_whole(delay));
}

static bool explains_plans(const struct arena *arena, const struct sheet *sheet, int64_t delay) {
    struct sheet delayed = *sheet;
    delayed.board.mshut_delay = number_at(delay, NO_SPAN);
    bool explains = true;
    for (size_t i = 0; explains && i < sheet->shutters.count; i++) {
        const struct shutter *shutter = sheet->shutters.items[i];
        explains = !shutter->mechanical.value ||
                   keeps_schedule(arena, &delayed, shutter, lengthened(shutter, delay));
    }
    return explains;
}

/* Tries `longest` cut down to whole seconds, then to tenths, and so on. 0 if none will do. */
static int64_t roundest_delay(const struct arena *arena, const struct sheet *sheet,
                              int64_t longest) {
    for (int64_t steps_a_second = 1; steps_a_second <= FINEST_STEPS_A_SECOND;
         steps_a_second *= 10) {
        struct rational step =
            rational_divide(sheet->clock.pixel.value, rational_whole(steps_a_second));
        struct rational steps = rational_divide(rational_whole(longest), step);
        if (!rational_valid(steps)) {
            break;
        }
        struct rational delay = rational_multiply(rational_whole(rational_floor(steps)), step);
        if (rational_valid(delay) && explains_plans(arena, sheet, rational_round(delay))) {
            return rational_round(delay);
        }
    }
    return 0;
}

void infer_mshut_delay(const struct arena *arena, struct sheet *sheet) {
    if (explains_plans(arena, sheet, 0)) {
        return;
    }
    int64_t longest = INT64_MAX;
    for (size_t i = 0; i < sheet->shutters.count; i++) {
        if (sheet->shutters.items[i]->mechanical.value) {
            longest = min(longest, longest_delay(arena, sheet, sheet->shutters.items[i]));
        }
    }
    int64_t delay = roundest_delay(arena, sheet, max(longest, 0));
    sheet->board.mshut_delay = number_at(delay, NO_SPAN);
    for (size_t i = 0; i < sheet->shutters.count; i++) {
        struct shutter *shutter = sheet->shutters.items[i];
        shutter->exposure.value = lengthened(shutter, shutter->mechanical.value ? delay : 0);
    }
}
