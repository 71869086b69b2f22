/* The AD9937's electronic shutter (Table XIV): a substrate pulse for each mode, and the count and
 * the extra pulse that make a plan of it. */
#include "backends/ad9937/ad9937.h"

static const struct toggle_fields extra_fields = {.first = {.pattern = "OFDHPTOG#", .numbers = {1}},
                                                  .count = PULSE_TOGGLES};

static struct toggle_fields pulse_fields(size_t slot) {
    return (struct toggle_fields){.first = FIELD("OFDTOG#_#", 1, slot), .count = PULSE_TOGGLES};
}

/* There are as many pulses as banks, so they never run out. */
void ad9937_lower_substrate(const struct lowering *lowering, const struct banks *banks) {
    struct registers *base = lowering->configuration->base;
    for (size_t index = 0; index < banks->count; index++) {
        const struct waveform *pulse = &banks->items[index].mode->substrate.pulse;
        const size_t slot =
            waveform_equal(pulse, &banks->items[0].mode->substrate.pulse) ? 0 : index;
        const struct toggle_fields fields = pulse_fields(slot);
        lower_toggles(lowering, base, &fields, pulse);
        registers_set(base, OF_BANK(index, "OFDPATSEL"), (int64_t)slot, pulse->origin.span);
    }
}

struct waveform ad9937_lift_substrate(const struct reading *reading, size_t bank) {
    const struct toggle_fields fields =
        pulse_fields((size_t)registers_get(reading->registers, OF_BANK(bank, "OFDPATSEL")));
    return lift_pulses(reading->lifting->arena, reading->registers, &fields);
}

void ad9937_select_plan(const struct lowering *lowering, const struct shutter *plan,
                        struct registers *control) {
    static const struct schedule none = {0};
    const struct schedule *schedule = plan ? &plan->schedule : &none;
    const struct span span = plan ? plan->exposure.origin.span : NO_SPAN;
    registers_set(control, NAMED("OFDEN"), plan != NULL, span);
    registers_set(control, NAMED("OFDNUM"), schedule->pulses, span);
    lower_toggles(lowering, control, &extra_fields, &schedule->extra);
}

/* The pulses stop at the next gate, so a greater count, like that at reset, adds none. */
static int64_t pulse_count(const struct registers *control, const struct mode *mode) {
    const struct field *field = field_of(mode->fields.items[0]);
    if (!registers_get(control, NAMED("OFDEN"))) {
        return 0;
    }
    return min(registers_get(control, NAMED("OFDNUM")), field->length.value - 1);
}

bool ad9937_pulses_substrate(const struct registers *control, const struct mode *mode) {
    return pulse_count(control, mode) > 0 && mode->substrate.pulse.count == PULSE_TOGGLES &&
           field_of(mode->fields.items[0])->gate.at.origin.given;
}

void ad9937_lift_plan(const struct reading *reading, const struct registers *control,
                      struct shutter *plan) {
    const struct waveform extra = lift_pulses(reading->lifting->arena, control, &extra_fields);
    plan->schedule.pulses = pulse_count(control, mode_of(plan->mode));
    if (plan->schedule.pulses > 0 && extra.count > 0) {
        plan->schedule.extra = extra;
        plan->precise = number_at(1, extra.origin.span);
    }
}
