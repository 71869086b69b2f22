/* The AD9937's settings that its description cannot tie to a field: the high-speed clocks, the
 * divider, the V driver's polarity, the sync pulses and the power states. */
#include "backends/ad9937/ad9937.h"

#include "compiler/model/chip/alternatives.h"

static const struct clock_fields h1_fields = {.rise = "H1POSLOC", .fall = "H1NEGLOC"};
static const struct clock_fields reset_gate_fields = {.rise = "RSPOSLOC", .fall = "RSNEGLOC"};

/* The codes of AFE_STBY (Table I). */
enum { FRONT_END_OFF, FRONT_END_RUNNING, FRONT_END_REFERENCE_ONLY };

bool ad9937_through_driver(const struct sheet *sheet, bool level) {
    return level != (sheet->board.driver.value == DRIVER_INVERTING);
}

/* The resolver leaves only the span of a level that equals the default, but here the pins take
 * the levels of Table XVIII, whatever is asked. */
static void refuse_standby_levels(const struct lowering *lowering) {
    for (size_t pin = 0; pin < PHASE_COUNT; pin++) {
        const struct number level = lowering->sheet->standby.v[pin];
        if (level.origin.span.start && level.value) {
            struct diagnostic *error =
                report(lowering->diagnostics, RULE_UNSUPPORTED, level.origin.span,
                       "the %s cannot hold V%zu high in standby: its standby levels are fixed",
                       lowering->sheet->chip->title, pin + 1);
            note_chips_with(error, "standby", "V1", NULL);
            add_help(error, "leave it out");
        }
    }
}

static void lower_power(const struct lowering *lowering) {
    const struct configuration *configuration = lowering->configuration;
    registers_set(configuration->base, NAMED("OUTCONT_REG"), 1, NO_SPAN);
    registers_set(configuration->base, NAMED("AFE_STBY"), FRONT_END_RUNNING, NO_SPAN);
    registers_set(configuration->base, NAMED("DIG_STBY"), 1, NO_SPAN);

    const struct number depth = lowering->sheet->standby.depth;
    struct registers *standby = state_first(configuration_state(configuration, PROGRAM_STANDBY, 0));
    registers_set(standby, NAMED("OUTCONT_REG"), 0, NO_SPAN);
    registers_set(standby, NAMED("AFE_STBY"),
                  depth.value == STANDBY_DEEP ? FRONT_END_OFF : FRONT_END_REFERENCE_ONLY,
                  depth.origin.span);
    registers_set(standby, NAMED("DIG_STBY"), depth.value == STANDBY_LIGHT, depth.origin.span);
    refuse_standby_levels(lowering);
}

static void lift_power(const struct lifting *lifting) {
    const struct program_state *state =
        configuration_state(lifting->configuration, PROGRAM_STANDBY, 0);
    if (!state) {
        return;
    }
    const struct number front_end = lift_number(state_last(state), NAMED("AFE_STBY"));
    enum standby_depth depth = STANDBY_DEEP;
    if (front_end.value != FRONT_END_OFF) {
        depth =
            registers_get(state_last(state), NAMED("DIG_STBY")) ? STANDBY_LIGHT : STANDBY_MEDIUM;
    }
    lifting->sheet->standby.depth = number_at(depth, front_end.origin.span);
}

void ad9937_lower_settings(const struct lowering *lowering) {
    const struct sheet *sheet = lowering->sheet;
    lower_clock(lowering, &h1_fields, &sheet->horizontal.h1);
    lower_clock(lowering, &reset_gate_fields, &sheet->horizontal.rg);
    lower_divider(lowering, "VCKM_DIVIDE");
    registers_set(lowering->configuration->base, NAMED("TGOFD_INVERT"),
                  sheet->board.driver.value == DRIVER_DIRECT, sheet->board.driver.origin.span);
    lower_power(lowering);
}

void ad9937_lift_settings(const struct lifting *lifting) {
    struct sheet *sheet = lifting->sheet;
    sheet->horizontal.h1 = lift_clock(lifting, &h1_fields);
    sheet->horizontal.rg = lift_clock(lifting, &reset_gate_fields);
    lift_divider(lifting, "VCKM_DIVIDE");
    /* Only one driver keeps the gates off the top rail, so a table that works shows which. */
    if (!sheet->board.driver.origin.given) {
        const struct number inverted =
            lift_number(lifting->configuration->base, NAMED("TGOFD_INVERT"));
        sheet->board.driver =
            number_at(inverted.value ? DRIVER_DIRECT : DRIVER_INVERTING, inverted.origin.span);
    }
    lift_power(lifting);
}

static struct toggle_fields hd_fields(size_t bank) {
    return (struct toggle_fields){.first = IN_BANK(bank, "HDTOG#", 1), .count = LINE_TOGGLES};
}

static struct toggle_fields vd_fields(size_t bank) {
    return (struct toggle_fields){.first = IN_BANK(bank, "VDTOG#", 1), .count = PULSE_TOGGLES};
}

/* VD's toggles cannot be parked: every value is a line near the field's start. */
void ad9937_lower_sync(const struct lowering *lowering, const struct bank *bank) {
    struct registers *base = lowering->configuration->base;
    const struct sync_pulses *sync = &bank->mode->sync;
    const struct toggle_fields hd = hd_fields(bank->index);
    const struct toggle_fields vd = vd_fields(bank->index);
    lower_toggles(lowering, base, &hd, &sync->hd);
    for (size_t index = 0; index < vd.count; index++) {
        const struct toggle toggle =
            index < sync->vd.count ? sync->vd.toggles[index] : (struct toggle){0};
        registers_set(base, toggle_field(&vd, index), toggle.at, toggle.span);
    }
}

struct sync_pulses ad9937_lift_sync(const struct reading *reading, size_t bank) {
    const struct toggle_fields hd = hd_fields(bank);
    const struct toggle_fields vd = vd_fields(bank);
    return (struct sync_pulses){.hd = lift_pulses(reading->lifting->arena, reading->registers, &hd),
                                .vd = ad9937_lift_counted(reading, &vd, false, INT64_MAX)};
}
