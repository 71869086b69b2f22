/* The inverse of lower_settings.c. */
#include "backends/ad9925/lift.h"

static void lift_horizontal(const struct lifting *lifting) {
    struct horizontal *horizontal = &lifting->sheet->horizontal;
    const struct registers *base = lifting->configuration->base;
    horizontal->h1 = lift_clock(lifting, &h1_fields);
    horizontal->h3 = lift_clock(lifting, &h3_fields);
    horizontal->rg = lift_clock(lifting, &rg_fields);
    horizontal->retime = lift_number(base, NAMED("H1RETIME"));
    horizontal->hblk_divider = lift_number(base, NAMED("HBLKWIDTH"));
    horizontal->hblk_divider.value = max(2 * horizontal->hblk_divider.value, 1);
}

static void lift_field_pulse(const struct lifting *lifting) {
    struct field_pulse *pulse = &lifting->sheet->field_pulse;
    const struct registers *base = lifting->configuration->base;
    const struct number enable = lift_number(base, NAMED("FG_TRIGEN"));
    const int64_t place = list_item(enable.value, 0, FIELD_ITEM);
    /* No cycle has an eighth field, so a pulse in it is none. */
    const bool comes = has_flag(enable.value, FIELD_PULSE_ENABLE) && place < MAX_CYCLE_FIELDS;
    enum field_pulse_pin pin = PULSE_NOWHERE;
    if (comes && registers_get(base, NAMED("FG_TRIG_WITH_VSUB"))) {
        pin = PULSE_WITH_VSUB;
    } else if (comes && registers_get(base, NAMED("FG_TRIG_ON_VSUB"))) {
        pin = PULSE_ON_VSUB;
    } else if (comes && !registers_get(base, NAMED("SYNCENABLE"))) {
        pin = PULSE_ON_SYNC;
    }
    pulse->pin = number_at(pin, enable.origin.span);
    pulse->field = number_at(place % MAX_CYCLE_FIELDS, enable.origin.span);
    pulse->polarity = lift_number(base, NAMED("FG_TRIGPOL"));
    pulse->polarity.value = !pulse->polarity.value;
}

static void lift_sync(const struct lifting *lifting) {
    struct sync *sync = &lifting->sheet->sync;
    const struct registers *base = lifting->configuration->base;
    const struct number polarity = lift_number(base, NAMED("SYNCPOL"));
    const struct number input = lift_number(base, NAMED("SYNCENABLE"));
    const bool external = starts_externally(lifting->configuration);
    if (external) {
        sync->start = number_at(START_EXTERNAL, polarity.origin.span);
    }
    if (external || !registers_get(base, NAMED("MASTER"))) {
        sync->pin_polarity = polarity;
    }
    if (!input.value && lifting->sheet->field_pulse.pin.value != PULSE_ON_SYNC) {
        const bool pblk = registers_get(base, NAMED("OUTPUTPBLK")) != 0;
        sync->pin = number_at(pblk ? SYNC_PIN_PBLK : SYNC_PIN_CLPOB, input.origin.span);
    }
}

/* The registers may name their lines in any order; a sheet's rise. */
static void lift_clamp_skip(const struct lifting *lifting) {
    const struct registers *base = lifting->configuration->base;
    const size_t fields_each = registers_get(base, NAMED("CLPMASKTYPE")) ? 2 : 1;
    struct toggle *toggles = NEW_ARRAY(lifting->arena, struct toggle, (size_t)2 * CLAMP_MASK_COUNT);
    size_t count = 0;
    for (size_t index = 0; index < CLAMP_MASK_COUNT; index += fields_each) {
        const struct number first = lift_number(base, FIELD("CLPMASK#", index));
        const struct number last = lift_number(base, FIELD("CLPMASK#", index + fields_each - 1));
        if (first.value == NEVER) {
            continue;
        }
        size_t place = count;
        for (; place > 0 && toggles[place - 2].at > first.value; place -= 2) {
            toggles[place] = toggles[place - 2];
            toggles[place + 1] = toggles[place - 1];
        }
        toggles[place] = (struct toggle){.at = first.value, .span = first.origin.span};
        toggles[place + 1] =
            (struct toggle){.at = min(last.value + 1, NEVER), .span = last.origin.span};
        count += 2;
    }
    if (count > 0) {
        lifting->sheet->afe.clamp_skip = (struct waveform){
            .origin = {toggles[0].span, true}, .toggles = toggles, .count = count};
    }
}

static void lift_standby(const struct lifting *lifting) {
    struct standby *standby = &lifting->sheet->standby;
    const struct board *board = &lifting->sheet->board;
    const struct program_state *state =
        configuration_state(lifting->configuration, PROGRAM_STANDBY, 0);
    const struct number power =
        state ? lift_number(state_last(state), NAMED("PWRDOWN")) : (struct number){0};
    standby->depth = number_at(power.value > 0 ? power.value - 1 : STANDBY_DEEP, power.origin.span);

    const struct number levels =
        lift_number(lifting->configuration->base, NAMED(standby_fields[standby->depth.value]));
    const struct span span = levels.origin.span;
    for (size_t pin = 0; pin < V_PIN_COUNT; pin++) {
        standby->v[pin] = number_at(!has_flag(levels.value, standby_v_places[pin]), span);
    }
    standby->vsub = number_at(has_flag(levels.value, STANDBY_VSUB) == board->vsub.value, span);
    standby->mshut = number_at(has_flag(levels.value, STANDBY_MSHUT) == board->mshut.value, span);
    standby->strobe =
        number_at(has_flag(levels.value, STANDBY_STROBE) == board->strobe.value, span);
}

void ad9925_lift_settings(const struct lifting *lifting) {
    lift_divider(lifting, "CLIDIVIDE");
    lift_horizontal(lifting);
    lift_field_pulse(lifting);
    lift_sync(lifting);
    lift_clamp_skip(lifting);
    lift_standby(lifting);
}
