/* The settings that take more than one field each. The rest are tied to theirs in the YAML. */
#include "backends/ad9925/lower.h"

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
    }
    registers_set(base, NAMED("HBLKWIDTH"), divider.value / 2, divider.origin.span);
}

/* The origin of whichever property makes the SYNC pin an output, or NULL. */
static const struct origin *sync_output(const struct lowering *lowering) {
    const struct number *pin = &lowering->sheet->sync.pin;
    const struct number *pulse_pin = &lowering->sheet->field_pulse.pin;
    if (pulse_pin->value != PULSE_ON_SYNC) {
        return pin->value != SYNC_PIN_INPUT ? &pin->origin : NULL;
    }
    if (pin->value != SYNC_PIN_INPUT) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_UNSUPPORTED, pulse_pin->origin.span,
                   "the SYNC pin cannot carry both the field pulse and %s",
                   pin->value == SYNC_PIN_PBLK ? "PBLK" : "CLPOB");
        add_note(message, pin->origin.span, "the pin is given its other use here");
        add_help(message, "put the field pulse on VSUB: pin = vsub;");
    }
    return &pulse_pin->origin;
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
    registers_set(base, NAMED("FG_TRIGEN"),
                  pulse->field.value | flag(FIELD_PULSE_ENABLE, pulse->pin.value != PULSE_NOWHERE),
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

/* The six registers hold single lines, or else the ends of three ranges (Table 10). */
static void lower_clamp_skip(const struct lowering *lowering) {
    const struct waveform *lines = &lowering->sheet->afe.clamp_skip;
    struct registers *base = lowering->configuration->base;
    if (!skipped_lines_rise(lowering, lines)) {
        return;
    }
    const struct toggle *ends = lines->toggles;
    const size_t count = lines->count / 2;
    bool ranges = false;
    for (size_t index = 0; index < count; index++) {
        ranges = ranges || ends[2 * index + 1].at != ends[2 * index].at + 1;
    }
    const size_t fields_each = ranges ? 2 : 1;
    const size_t room = CLAMP_MASK_COUNT / fields_each;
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
    for (size_t index = 0; index < count; index++) {
        const struct toggle first = ends[2 * index];
        const struct toggle end = ends[2 * index + 1];
        registers_set(base, FIELD("CLPMASK#", index * fields_each), first.at, first.span);
        /* The chip counts a range's last line in. */
        if (ranges) {
            registers_set(base, FIELD("CLPMASK#", 2 * index + 1), end.at - 1, end.span);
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

/* A sheet has one set of levels for four fields, and one `retime` for two. */
bool ad9925_exceeds_sheet(const struct sheet *sheet, const struct chip_field *field,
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
