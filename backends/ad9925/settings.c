/* The AD9925's settings that take more than one register field each, lowered and lifted. The
 * rest are mapped to their fields in the YAML. */
#include "backends/ad9925/ad9925.h"

static void lower_horizontal(const struct lowering *lowering) {
    const struct horizontal *horizontal = &lowering->sheet->horizontal;
    struct registers *base = lowering->configuration->base;
    lower_clock(lowering, &h1_fields, &horizontal->h1);
    lower_clock(lowering, &h3_fields, &horizontal->h3);
    lower_clock(lowering, &rg_fields, &horizontal->rg);
    set_number(base, NAMED("H1RETIME"), horizontal->retime);
    set_number(base, NAMED("H3RETIME"), horizontal->retime);

    const struct number divider = horizontal->hblk_divider;
    if (divider.value > 1 && divider.value % 2 == 1) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_OUT_OF_RANGE, divider.origin.span,
                   "hblk_divider is %" PRId64 ", but the %s divides only by 1 or an even number",
                   divider.value, lowering->sheet->chip->title);
        add_help(message, "use %" PRId64 " or %" PRId64, divider.value - 1, divider.value + 1);
        add_fix(message, divider.origin.span, "%" PRId64, divider.value - 1);
    }
    registers_set(base, NAMED("HBLKWIDTH"), divider.value / 2, divider.origin.span);
}

/* The field pulse comes out of a SYNC pin that is an output, unless it has the VSUB pin to itself
 * (Table 21). */
static void check_sync_pin(const struct lowering *lowering) {
    const struct number *pin = &lowering->sheet->sync.pin;
    const struct number *pulse_pin = &lowering->sheet->field_pulse.pin;
    if (pin->value == SYNC_PIN_INPUT ||
        (pulse_pin->value != PULSE_ON_SYNC && pulse_pin->value != PULSE_WITH_VSUB)) {
        return;
    }
    struct diagnostic *message =
        report(lowering->diagnostics, RULE_UNSUPPORTED, pulse_pin->origin.span,
               "the SYNC pin cannot carry both the field pulse and %s",
               pin->value == SYNC_PIN_PBLK ? "PBLK" : "CLPOB");
    add_note(message, pin->origin.span, "the pin is given its other use here");
    if (pulse_pin->value == PULSE_WITH_VSUB) {
        add_note(message, NO_SPAN,
                 "a field pulse that shares VSUB also takes SYNC, if that is an output");
    }
    add_help(message, "put the field pulse on VSUB alone: pin = vsub;");
}

/* The origin of whichever property makes the SYNC pin an output, or NULL. */
static const struct origin *sync_output(const struct lowering *lowering) {
    const struct number *pin = &lowering->sheet->sync.pin;
    const struct number *pulse_pin = &lowering->sheet->field_pulse.pin;
    check_sync_pin(lowering);
    return pulse_pin->value == PULSE_ON_SYNC ? &pulse_pin->origin
           : pin->value != SYNC_PIN_INPUT    ? &pin->origin
                                             : NULL;
}

static void check_start(const struct lowering *lowering, const struct origin *output) {
    const struct sync *sync = &lowering->sheet->sync;
    const bool master = sync->role.value == SYNC_MASTER;
    const bool external = sync->start.value == START_EXTERNAL;
    if (external && !master) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_UNSUPPORTED, sync->start.origin.span,
                   "a slave starts with the VD and HD that it is sent, not with a SYNC pulse");
        add_help(message, "leave 'start' out, or write role = master;");
    } else if (external && output) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_UNSUPPORTED, sync->start.origin.span,
                   "an external start needs the SYNC pin as an input");
        add_note(message, output->span, "this makes it an output");
        add_help(message, "write start = software;");
    } else if (!external && master && sync->pin_polarity.value) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_UNSUPPORTED, sync->pin_polarity.origin.span,
                   "a software start works by changing the SYNC pin's polarity, so it has none "
                   "to choose");
        add_help(message, "write start = external; or tie the pin low and leave this out");
    }
}

static void lower_sync(const struct lowering *lowering) {
    const struct sync *sync = &lowering->sheet->sync;
    struct registers *base = lowering->configuration->base;
    const struct origin *output = sync_output(lowering);
    check_start(lowering, output);
    if (output) {
        registers_set(base, NAMED("SYNCENABLE"), 0, output->span);
    }
    registers_set(base, NAMED("OUTPUTPBLK"), sync->pin.value == SYNC_PIN_PBLK,
                  sync->pin.origin.span);
    if (sync->role.value == SYNC_MASTER && sync->start.value == START_SOFTWARE) {
        registers_set(base, NAMED("SYNCPOL"), 1, sync->start.origin.span);
    } else {
        set_number(base, NAMED("SYNCPOL"), sync->pin_polarity);
    }
    if (sync->start.value == START_EXTERNAL) {
        configuration_state(lowering->configuration, PROGRAM_INIT, 0)->actions |=
            (unsigned)flag(ACTION_SYNC_PULSE, true);
    }
}

static void lower_field_pulse(const struct lowering *lowering) {
    const struct field_pulse *pulse = &lowering->sheet->field_pulse;
    struct registers *base = lowering->configuration->base;
    const struct span span = pulse->pin.origin.span;
    registers_set(base, NAMED("FG_TRIG_ON_VSUB"), pulse->pin.value == PULSE_ON_VSUB, span);
    registers_set(base, NAMED("FG_TRIG_WITH_VSUB"), pulse->pin.value == PULSE_WITH_VSUB, span);
    const int64_t place =
        pulse->field.value + is_turned_over(lowering->sheet->chip, "field_pulse_count");
    registers_set(base, NAMED("FG_TRIGEN"),
                  place | flag(FIELD_PULSE_ENABLE, pulse->pin.value != PULSE_NOWHERE),
                  span_or(pulse->field.origin.span, span));
    registers_set(base, NAMED("FG_TRIGPOL"), !pulse->polarity.value, pulse->polarity.origin.span);
}

/* An entry may begin where the one before it ends, as single lines that are neighbours do. */
static bool skipped_lines_rise(const struct lowering *lowering, const struct waveform *lines) {
    for (size_t index = 1; index < lines->count; index++) {
        const bool is_end = index % 2 == 1;
        const struct toggle *toggle = &lines->toggles[index];
        const int64_t earliest = lines->toggles[index - 1].at + is_end;
        if (toggle->at < earliest) {
            struct diagnostic *message = report(
                lowering->diagnostics, RULE_TOGGLE_ORDER, toggle->span,
                "this entry of clamp_skip %s at line %" PRId64 ", but the earliest is %" PRId64,
                is_end ? "ends" : "begins", toggle->at, earliest);
            add_help(message, "name each line once, in rising order; a range leaves its end out");
            return false;
        }
    }
    return true;
}

/* How far before a range's end the line is that its second register names. */
static int64_t range_end_offset(const struct chip *chip) {
    return !is_turned_over(chip, "clamp_range_end");
}

/* The six registers hold single lines, or else the ends of three ranges (Table 10). Where a range
 * ends is in doubt, so single lines are used while they suffice. */
static void lower_clamp_skip(const struct lowering *lowering) {
    const struct waveform *lines = &lowering->sheet->afe.clamp_skip;
    struct registers *base = lowering->configuration->base;
    if (!skipped_lines_rise(lowering, lines)) {
        return;
    }
    const struct toggle *ends = lines->toggles;
    const size_t count = lines->count / 2;
    int64_t line_count = 0;
    bool has_range = false;
    for (size_t index = 0; index < count; index++) {
        line_count += ends[2 * index + 1].at - ends[2 * index].at;
        has_range |= ends[2 * index + 1].at > ends[2 * index].at + 1;
    }
    const bool ranges = has_range && (line_count > CLAMP_MASK_COUNT ||
                                      overrides_field(lowering->sheet, "CLPMASK@"));
    const size_t room = CLAMP_MASK_COUNT / (ranges ? 2U : 1U);
    if (count > room) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_CAPACITY, ends[2 * room].span,
                   "clamp_skip has %zu entries, but the %s holds six single lines or three ranges",
                   count, lowering->sheet->chip->title);
        add_help(message,
                 "join neighbours into ranges, or give those lines a region without clpob");
        return;
    }
    registers_set(base, NAMED("CLPMASKTYPE"), ranges, lines->origin.span);
    size_t next = 0;
    for (size_t index = 0; index < count; index++) {
        const struct toggle first = ends[2 * index];
        const struct toggle end = ends[2 * index + 1];
        for (int64_t line = first.at; line < (ranges ? first.at + 1 : end.at); line++) {
            registers_set(base, FIELD("CLPMASK#", next++), line, first.span);
        }
        if (ranges) {
            registers_set(base, FIELD("CLPMASK#", next++),
                          end.at - range_end_offset(lowering->sheet->chip), end.span);
        }
    }
}

/* The driver inverts, so a gate input that is high keeps its pin off the top rail. */
static struct number standby_levels(const struct sheet *sheet) {
    const struct standby *standby = &sheet->standby;
    const struct board *board = &sheet->board;
    int64_t levels = flag(STANDBY_XSUBCK, true) |
                     flag(STANDBY_VSUB, standby->vsub.value == board->vsub.value) |
                     flag(STANDBY_MSHUT, standby->mshut.value == board->mshut.value) |
                     flag(STANDBY_STROBE, standby->strobe.value == board->strobe.value);
    struct span span = span_or(standby->vsub.origin.span,
                               span_or(standby->mshut.origin.span, standby->strobe.origin.span));
    for (size_t pin = 0; pin < V_PIN_COUNT; pin++) {
        levels |= flag(standby_v_places[pin], !standby->v[pin].value);
        span = span_or(span, standby->v[pin].origin.span);
    }
    for (size_t output = 0; output < GATE_OUTPUT_COUNT; output++) {
        levels |= flag(standby_gate_places[output], true);
    }
    return number_at(levels, span);
}

static void lower_standby(const struct lowering *lowering) {
    const struct number levels = standby_levels(lowering->sheet);
    for (size_t index = 0; index < COUNT_OF(standby_fields); index++) {
        registers_set(lowering->configuration->base, NAMED(standby_fields[index]), levels.value,
                      levels.origin.span);
    }
}

/* A sheet has one set of standby levels for four register fields, and one `retime` for two.
 * Fields that differ from each other therefore need raw overrides. */
bool ad9925_needs_raw_override(const struct sheet *sheet, const struct chip_field *field,
                               int64_t value) {
    for (size_t index = 0; index < COUNT_OF(standby_fields); index++) {
        if (same_word(field->name, standby_fields[index])) {
            return value != standby_levels(sheet).value;
        }
    }
    return same_word(field->name, "H3RETIME") && value != sheet->horizontal.retime.value;
}

void ad9925_lower_settings(const struct lowering *lowering) {
    lower_divider(lowering, "CLIDIVIDE");
    lower_horizontal(lowering);
    lower_sync(lowering);
    lower_field_pulse(lowering);
    lower_clamp_skip(lowering);
    lower_standby(lowering);
}

/* Lifting. */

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
    const int64_t place = list_item(enable.value, 0, FIELD_ITEM) -
                          is_turned_over(lifting->sheet->chip, "field_pulse_count");
    /* One of the eight codes is of a field that no cycle has, so a pulse in it is none. */
    const bool is_in_cycle = place >= 0 && place < MAX_CYCLE_FIELDS;
    const bool comes = has_flag(enable.value, FIELD_PULSE_ENABLE) && is_in_cycle;
    enum field_pulse_pin pin = PULSE_NOWHERE;
    if (comes && registers_get(base, NAMED("FG_TRIG_WITH_VSUB"))) {
        pin = PULSE_WITH_VSUB;
    } else if (comes && registers_get(base, NAMED("FG_TRIG_ON_VSUB"))) {
        pin = PULSE_ON_VSUB;
    } else if (comes && !registers_get(base, NAMED("SYNCENABLE"))) {
        pin = PULSE_ON_SYNC;
    }
    pulse->pin = number_at(pin, enable.origin.span);
    pulse->field = number_at(is_in_cycle ? place : 0, enable.origin.span);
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

/* Leaves out of sorted ranges the lines that an earlier one has. Gives the toggles that are left.
 */
static size_t without_overlaps(struct toggle *toggles, size_t count) {
    size_t kept = 0;
    for (size_t index = 0; index < count; index += 2) {
        toggles[index].at = max(toggles[index].at, kept > 0 ? toggles[kept - 1].at : 0);
        if (toggles[index].at < toggles[index + 1].at) {
            toggles[kept++] = toggles[index];
            toggles[kept++] = toggles[index + 1];
        }
    }
    return kept;
}

/* The registers may list their lines in any order, and twice, but a sheet's must rise. A range that
 * ends before it begins has none. */
static void lift_clamp_skip(const struct lifting *lifting) {
    const struct registers *base = lifting->configuration->base;
    const size_t fields_each = registers_get(base, NAMED("CLPMASKTYPE")) ? 2 : 1;
    struct toggle *toggles = NEW_ARRAY(lifting->arena, struct toggle, (size_t)2 * CLAMP_MASK_COUNT);
    size_t count = 0;
    for (size_t index = 0; index < CLAMP_MASK_COUNT; index += fields_each) {
        const struct number first = lift_number(base, FIELD("CLPMASK#", index));
        const struct number last = lift_number(base, FIELD("CLPMASK#", index + fields_each - 1));
        const int64_t end =
            last.value + (fields_each == 1 ? 1 : range_end_offset(lifting->sheet->chip));
        if (first.value == NEVER) {
            continue;
        }
        size_t place = count;
        for (; place > 0 && toggles[place - 2].at > first.value; place -= 2) {
            toggles[place] = toggles[place - 2];
            toggles[place + 1] = toggles[place - 1];
        }
        toggles[place] = (struct toggle){.at = first.value, .span = first.origin.span};
        toggles[place + 1] = (struct toggle){.at = min(end, NEVER), .span = last.origin.span};
        count += 2;
    }
    count = without_overlaps(toggles, count);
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
    const enum standby_depth depth = standby_depth_of(power.value);
    standby->depth = number_at(depth, power.origin.span);

    const struct number levels =
        lift_number(lifting->configuration->base, NAMED(standby_fields[standby_code(depth) - 1]));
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

/* Checks on a `registers` block, which could hold a pin of the sensor at the top rail. */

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
    struct diagnostic *message =
        report(lowering->diagnostics, RULE_UNSAFE_STANDBY, levels.origin.span,
               "%s = 0x%" PRIX64 " would hold %s at the top rail, which can damage the sensor",
               field, (uint64_t)levels.value, list_names(lowering->arena, pins, count, "and"));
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
