/* The AD9937's settings that its description cannot map to one register field: the high-speed
 * clocks, the divider, the V driver's polarity, the power states, the sync pulses and the
 * substrate pulses. */
#include "backends/ad9937/ad9937.h"
#include "compiler/model/chip/alternatives.h"

static const struct clock_fields h1_fields = {.rise = "H1POSLOC", .fall = "H1NEGLOC"};
static const struct clock_fields reset_gate_fields = {.rise = "RSPOSLOC", .fall = "RSNEGLOC"};

/* The codes of AFE_STBY (Table I). */
enum { FRONT_END_OFF, FRONT_END_RUNNING, FRONT_END_REFERENCE_ONLY };

bool ad9937_through_driver(const struct sheet *sheet, bool level) {
    return level != (sheet->board.driver.value == DRIVER_INVERTING);
}

/* In standby the pins take the fixed levels of Table XVIII. A level that equals the language's
 * default is not marked as given, so its span is what shows that the sheet asked for it. */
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

/* A slave's counters restart at each pulse that arrives, so no pulse can begin anywhere but at 0.
 */
static void check_arriving_pulse(const struct lowering *lowering, const struct waveform *pulse,
                                 const char *signal, const char *unit) {
    for (size_t index = pulse->initial; index < pulse->count; index += 2) {
        const struct toggle *start = &pulse->toggles[index];
        if (start->at != 0) {
            struct diagnostic *warning =
                report(lowering->diagnostics, RULE_ASSUMED, start->span,
                       "%s arrives at %s %" PRId64 ", but its edge is assumed to restart a slave's "
                       "count at 0",
                       signal, unit, start->at);
            add_help(warning,
                     "give one pulse that begins at 0, and count everything else from there");
            return;
        }
    }
}

/* VD's toggles cannot be parked: every value is a line near the field's start. */
void ad9937_lower_sync(const struct lowering *lowering, const struct bank *bank) {
    struct registers *base = lowering->configuration->base;
    const struct sync_pulses *sync = &bank->mode->sync;
    const struct toggle_fields hd = hd_fields(bank->index);
    const struct toggle_fields vd = vd_fields(bank->index);
    if (lowering->sheet->sync.role.value == SYNC_SLAVE) {
        check_arriving_pulse(lowering, &sync->hd, "HD", "pixel");
        check_arriving_pulse(lowering, &sync->vd, "VD", "line");
    }
    lower_toggles(lowering, base, &hd, &sync->hd);
    for (size_t index = 0; index < vd.count; index++) {
        const struct toggle toggle =
            index < sync->vd.count ? sync->vd.toggles[index] : (struct toggle){0};
        registers_set(base, toggle_field(&vd, index), toggle.at, toggle.span);
    }
}

struct sync_pulses ad9937_lift_sync(const struct bank_lifter *lifter, size_t bank) {
    const struct toggle_fields hd = hd_fields(bank);
    const struct toggle_fields vd = vd_fields(bank);
    return (struct sync_pulses){.hd = lift_pulses(lifter->lifting->arena, lifter->registers, &hd),
                                .vd = ad9937_lift_counted(lifter, &vd, false, INT64_MAX)};
}

/* The electronic shutter (Table XIV). Each mode has a substrate pulse, and a plan adds a count
 * and one extra pulse. */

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

struct waveform ad9937_lift_substrate(const struct bank_lifter *lifter, size_t bank) {
    const struct toggle_fields fields =
        pulse_fields((size_t)registers_get(lifter->registers, OF_BANK(bank, "OFDPATSEL")));
    return lift_pulses(lifter->lifting->arena, lifter->registers, &fields);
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

/* The pulses stop at the next gate, so a greater count, like that at reset, adds none. But the
 * extra pulse lies in the count's last line, which then never comes. */
static int64_t pulse_count(const struct registers *control, const struct mode *mode) {
    const struct field *field = field_of(mode->fields.items[0]);
    const int64_t count = registers_get(control, NAMED("OFDNUM"));
    const bool has_extra = !registers_parked(control, toggle_field(&extra_fields, 0));
    const int64_t most = has_extra ? count : field->length.value - 1;
    return registers_get(control, NAMED("OFDEN")) ? min(count, most) : 0;
}

bool ad9937_pulses_substrate(const struct registers *control, const struct mode *mode) {
    return pulse_count(control, mode) > 0 && mode->substrate.pulse.count == PULSE_TOGGLES &&
           field_of(mode->fields.items[0])->gate.at.origin.given;
}

static bool makes_pulses(const struct registers *control) {
    return registers_inspect(control, registers_field(control, NAMED("OFDEN"))).value != 0 &&
           registers_inspect(control, registers_field(control, NAMED("OFDNUM"))).value != 0;
}

/* The count shares its word with OFDEN, but the extra pulse could meet another program's count. */
static void mark_idle_pulses(const struct bank_lifter *lifter, const struct registers *control) {
    const struct configuration *configuration = lifter->lifting->configuration;
    if (!registers_get(control, NAMED("OFDEN"))) {
        registers_mark_idle(control, NAMED("OFDNUM"));
    }
    bool any_pulses = makes_pulses(control);
    for (size_t index = 0; !any_pulses && index < configuration->states.count; index++) {
        any_pulses = makes_pulses(state_last(configuration->states.items[index]));
    }
    for (size_t edge = 0; !any_pulses && edge < extra_fields.count; edge++) {
        registers_mark_idle(control, toggle_field(&extra_fields, edge));
    }
}

void ad9937_lift_plan(const struct bank_lifter *lifter, const struct registers *control,
                      struct shutter *plan) {
    const struct waveform extra = lift_pulses(lifter->lifting->arena, control, &extra_fields);
    plan->schedule.pulses = pulse_count(control, mode_of(plan->mode));
    if (plan->schedule.pulses > 0 && extra.count > 0) {
        plan->schedule.extra = extra;
        plan->precise = number_at(1, extra.origin.span);
    }
    mark_idle_pulses(lifter, control);
}

void ad9937_lift_mode_pulses(const struct bank_lifter *lifter, const struct registers *control,
                             struct mode *mode) {
    mode->pulses = pulse_count(control, mode);
    mode->extra = lift_pulses(lifter->lifting->arena, control, &extra_fields);
}
