/* Faults that only a `registers` block can put into the registers: levels that would hold a pin
 * of the sensor at the top rail. */
#include "backends/ad9925/ad9925.h"

#include "backends/ad9925/encoding.h"

/* The driver gives the top rail when both of a pin's inputs are low (Tables 22 to 32). */
static void check_standby_levels(const struct lowering *lowering, const char *field) {
    const struct number levels = lift_number(lowering->configuration->base, NAMED(field));
    const char *pins[GATE_OUTPUT_COUNT + 1];
    size_t count = 0;
    int64_t safe = levels.value | flag(STANDBY_XSUBCK, true);
    for (size_t output = 0; output < GATE_OUTPUT_COUNT; output++) {
        const size_t pin = gate_output_pin(lowering->sheet->chip, output);
        if (!has_flag(levels.value, standby_gate_places[output]) &&
            !has_flag(levels.value,
                      standby_v_places[lowering->sheet->chip->pins.gates[pin].phase])) {
            pins[count++] = lowering->sheet->chip->pins.gates[pin].name;
            safe |= flag(standby_gate_places[output], true);
        }
    }
    if (!has_flag(levels.value, STANDBY_XSUBCK)) {
        pins[count++] = "the substrate";
    }
    if (count == 0) {
        return;
    }
    struct text names = {.arena = lowering->arena};
    for (size_t index = 0; index < count; index++) {
        text_add_separator(&names, index, count, "and");
        text_add(&names, pins[index]);
    }
    struct diagnostic *message =
        report(lowering->diagnostics, RULE_UNSAFE_STANDBY, levels.origin.span,
               "%s = 0x%" PRIX64 " would hold %s at the top rail, which can damage the sensor",
               field, (uint64_t)levels.value, text_string(&names));
    add_help(message,
             "the nearest safe value is 0x%" PRIX64 "; a standby block sets only safe ones",
             (uint64_t)safe);
}

static void check_rest(const struct lowering *lowering, struct field_name polarity,
                       const char *what) {
    const struct number level = lift_number(lowering->configuration->base, polarity);
    if (level.value == 0) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_UNSAFE_STANDBY, level.origin.span,
                   "%s = 0 would rest %s at the top rail, which can damage the sensor",
                   chip_field(lowering->sheet->chip, polarity)->name, what);
        add_help(message, "leave it at 1: the driver inverts it");
    }
}

void ad9925_check(const struct lowering *lowering) {
    for (size_t index = 0; index < COUNT_OF(standby_fields); index++) {
        check_standby_levels(lowering, standby_fields[index]);
    }
    const size_t pulses = (size_t)chip_count(lowering->sheet->chip, "gate_pulses");
    for (size_t pulse = 0; pulse < pulses; pulse++) {
        if (!registers_parked(lowering->configuration->base, FIELD("SGTOG1_#", pulse))) {
            check_rest(lowering, FIELD("SGPOL_#", pulse), "a gate");
        }
    }
    check_rest(lowering, NAMED("SUBCKPOL"), "the substrate");
}
