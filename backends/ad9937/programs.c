/* The AD9937's programs, and what lies between one and the next.
 *
 * They follow the datasheet's power-up and standby sequences (Figures 37 to 39). While OUTCONT_REG
 * is 0, every V, TG and OFD pin is high (Table XVIII). An inverting driver makes that the sensor's
 * lowest rail, but a direct driver makes it the top rail, so a direct driver is turned off first.
 *
 * The words that pick a mode and a plan act at VD, and the chip cannot hold them back. So VD may
 * fall between any two of them. The substrate pulses that one gate has started also run on across
 * VD, into the lines and with the positions of whatever comes next. */
#include "backends/ad9937/ad9937.h"
#include "compiler/codegen/change.h"

static const struct field *only_field(const struct mode *mode) {
    return field_of(mode->fields.items[0]);
}

/* A slave's VD restarts its line counter. */
int64_t ad9937_vd_line(const struct sheet *sheet, const struct mode *mode) {
    const struct waveform *vd = &mode->sync.vd;
    return sheet->sync.role.value == SYNC_MASTER && vd->count > 0 ? vd->toggles[0].at : 0;
}

/* ---- Changes that no order makes safe ---- */

static bool has_gate(const struct mode *mode) {
    return only_field(mode)->gate.at.origin.given;
}

/* The field in which the mode changes has the old mode's lines before VD, and the new mode's from
 * there on. Gives what is wrong with it, or NULL. */
static const char *mixed_field_fault(const struct mode *from, const struct mode *to, int64_t line) {
    if (line >= only_field(to)->length.value) {
        return "a field that misses its end";
    }
    if (!has_gate(from) || !has_gate(to)) {
        return NULL;
    }
    const int gates =
        (only_field(from)->gate.at.value < line) + (only_field(to)->gate.at.value >= line);
    return gates == 2 ? "a field with two gates" : gates == 0 ? "a field with no gate" : NULL;
}

void ad9937_check_late_vd(const struct lowering *lowering, const struct banks *banks) {
    for (size_t index = 0; banks->count == BANK_COUNT && index < BANK_COUNT; index++) {
        const struct mode *from = banks->items[index].mode;
        const struct mode *to = banks->items[1 - index].mode;
        const int64_t line = ad9937_vd_line(lowering->sheet, from);
        const char *fault = mixed_field_fault(from, to, line);
        if (!fault) {
            continue;
        }
        struct diagnostic *warning =
            report(lowering->diagnostics, RULE_UNSAFE_CHANGE, from->sync.vd.toggles[0].span,
                   "the mode changes as VD begins, in line %" PRId64
                   ", so going from '%s' to '%s' gives %s",
                   line, from->heading.name, to->heading.name, fault);
        for (const struct bank *bank = banks->items; bank < banks->items + BANK_COUNT; bank++) {
            const struct number *gate = &bank->field->gate.at;
            if (has_gate(bank->mode)) {
                add_note(warning, gate->origin.span, "mode '%s' has its gate in line %" PRId64,
                         bank->mode->heading.name, gate->value);
            }
        }
        add_help(warning, "begin `vd` in line 0");
        return;
    }
}

/* ---- Changes that need an order, or a wait ---- */

/* Whether a pulse ends within each of the field's lines before `end`. */
static bool fits_lines(const struct waveform *pulse, const struct field *field, int64_t end) {
    bool fits = true;
    for (int64_t line = 0; pulse->count > 0 && line < min(end, field->length.value); line++) {
        fits = fits && pulse->toggles[pulse->count - 1].at < line_length_at(field, line);
    }
    return fits;
}

/* Whether a plan or the exposure setter can start substrate pulses in this mode. */
static bool can_pulse(const struct mode *mode) {
    return has_gate(mode) && mode->substrate.pulse.count > 0;
}

/* The pulses of one mode's gate can reach the next field's lines before this one. They end at the
 * gate of either mode, whichever comes first; after a late VD, any line may follow. */
static int64_t reach_of_pulses(const struct sheet *sheet, const struct mode *from,
                               const struct mode *to) {
    if (!can_pulse(from)) {
        return 0;
    }
    return ad9937_vd_line(sheet, from) > 0
               ? INT64_MAX
               : min(only_field(from)->gate.at.value, only_field(to)->gate.at.value);
}

/* What a program must do before it writes its own words, whichever program ran before it. */
struct precautions {
    bool drop_extra;  /* An earlier plan's extra pulse might not suit the lines that come. */
    bool stop_pulses; /* Nor might another mode's count. */
    bool wait;        /* The pulses that are already under way must end as well. */
};

static bool may_meet_unfit_extra(const struct sheet *sheet, const struct mode *mode) {
    bool unfit = false;
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        const struct shutter *plan = sheet->shutters.items[index];
        const struct waveform *extra = &plan->schedule.extra;
        unfit = unfit || (extra->count > 0 && (mode_of(plan->mode) != mode ||
                                               !fits_lines(extra, only_field(mode), INT64_MAX)));
    }
    return unfit;
}

/* `plan` is NULL for the mode's own program. */
static struct precautions precautions_for(const struct sheet *sheet, const struct mode *mode,
                                          const struct shutter *plan) {
    const struct field *field = only_field(mode);
    const struct waveform *pulse = &mode->substrate.pulse;
    struct precautions needed = {.drop_extra = may_meet_unfit_extra(sheet, mode)};
    for (size_t index = 0; index < sheet->modes.count; index++) {
        const struct mode *from = sheet->modes.items[index];
        const int64_t reach = reach_of_pulses(sheet, from, mode);
        if (from != mode && can_pulse(from)) {
            needed.stop_pulses = needed.stop_pulses || !fits_lines(pulse, field, INT64_MAX);
            needed.wait = needed.wait || !fits_lines(pulse, field, reach);
        }
        needed.wait = needed.wait || (plan && !fits_lines(&plan->schedule.extra, field, reach));
    }
    return needed;
}

static bool any_change_waits(const struct sheet *sheet) {
    bool waits = false;
    for (size_t index = 0; index < sheet->modes.count; index++) {
        waits = waits || precautions_for(sheet, sheet->modes.items[index], NULL).wait;
    }
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        const struct shutter *plan = sheet->shutters.items[index];
        waits = waits || precautions_for(sheet, mode_of(plan->mode), plan).wait;
    }
    return waits;
}

/* The most pixels from one VD to the next. A change of mode can add the lines before a late VD. */
static int64_t vd_interval(const struct sheet *sheet) {
    int64_t latest = 0;
    for (size_t index = 0; index < sheet->modes.count; index++) {
        const struct mode *mode = sheet->modes.items[index];
        const struct field *field = only_field(mode);
        latest = max(latest,
                     line_start_at(field, min(ad9937_vd_line(sheet, mode), field->length.value)));
    }
    return longest_field(sheet) + latest;
}

static void write_no_extra(struct program_builder *builder, const struct registers *control) {
    struct registers *layer = registers_layer(control);
    for (size_t toggle = 1; toggle <= PULSE_TOGGLES; toggle++) {
        registers_park(layer, FIELD("OFDHPTOG#", toggle));
    }
    builder_write(builder, layer, FIELD("OFDHPTOG#", 1));
}

static void write_no_pulses(struct program_builder *builder, const struct registers *control) {
    struct registers *layer = registers_layer(control);
    registers_set(layer, NAMED("OFDEN"), 0, NO_SPAN);
    builder_write_as(builder, layer, NAMED("OFDNUM"), 0);
}

/* After the wait, VD has taken a count of 0. The words that follow wait for another VD, and the
 * gate that lies between the two ends the old pulses. */
static void write_change(struct program_builder *builder, const struct sheet *sheet,
                         const struct program_state *state) {
    const struct shutter *plan =
        state->kind == PROGRAM_SHUTTER ? sheet->shutters.items[state->index] : NULL;
    const struct precautions needed =
        precautions_for(sheet, plan ? mode_of(plan->mode) : sheet->modes.items[state->index], plan);
    const struct registers *control = state_last(state);
    if (needed.drop_extra) {
        write_no_extra(builder, control);
    }
    if (needed.stop_pulses || needed.wait) {
        write_no_pulses(builder, control);
    }
    builder_wait(builder, sheet, needed.wait ? vd_interval(sheet) : 0);
    builder_write_range(builder, control, NAMED("MODE"), FIELD("OFDHPTOG#", 1));
}

/* ---- init ---- */

/* If an earlier page was cut short, the chip takes what follows as that page's missing words. A
 * reset is a word of zeros, so sending as many as the longest page has finishes any page, and
 * the next one then resets the chip. */
static void reset(struct program_builder *builder, const struct registers *base) {
    const struct chip *chip = builder_chip(builder);
    int64_t longest = 0;
    for (size_t bank = CONTROL_WORDS + 1; bank < chip->bank_count; bank++) {
        longest = max(longest, ad9937_page_length(chip, bank));
    }
    for (int64_t count = 0; count <= longest; count++) {
        builder_write_as(builder, base, NAMED("SW_RESET"), 0);
        builder_flush(builder);
    }
}

/* Nothing depends on a slot that no region selects, so only the words that `base` uses are sent. */
static void write_banks(struct program_builder *builder, const struct registers *base,
                        const struct registers *values) {
    const struct chip *chip = builder_chip(builder);
    for (size_t index = 0; index < chip->word_count; index++) {
        const struct chip_word *word = &chip->words[index];
        if (word->bank != CONTROL_WORDS && registers_has_word(base, word)) {
            builder_write_word(builder, values, word);
        }
    }
}

/* Until its banks are written the chip runs the reset's timing, which begins to mask H in line 0
 * and PBLK in line 255. If the sheet has nothing that would end those, they are ended in line 0
 * while the outputs are still off. */
static const char *const mask_ends[] = {"PBLKTOG2_A", "PBLKSTOP_A", "HMASKSTOP_A"};

/* The reset's timing may also have taken the line counter past the end of a shorter field. It
 * then runs on until it overflows, as the pixel counter may. */
static int64_t overflow_time(const struct sheet *sheet) {
    const struct field *field = only_field(sheet->modes.items[0]);
    const struct chip_field *lines = chip_field(sheet->chip, OF_BANK(0, "VDLEN"));
    const struct chip_field *pixels = chip_field(sheet->chip, OF_BANK(0, "HDLASTLEN"));
    const bool passes_end = sheet->sync.role.value == SYNC_MASTER &&
                            field->length.value < field_decode(lines, lines->reset);
    const struct line *last = line_of(field->regions.items[field->regions.count - 1].line);
    return field_ones(pixels) + (passes_end ? (field_ones(lines) + 1) * last->length.value : 0);
}

/* One VD takes the new words, and the gate after it ends the old substrate pulses. */
static int64_t settling_time(const struct sheet *sheet) {
    return 2 * vd_interval(sheet);
}

/* The single pulses and the substrate count keep their reset values until VD, so the outputs stay
 * off until the sheet's have taken over. */
static void write_init(struct program_builder *builder, const struct sheet *sheet,
                       const struct registers *base) {
    struct registers *unmasking = registers_layer(base);
    for (size_t index = 0; index < COUNT_OF(mask_ends); index++) {
        if (registers_parked(base, NAMED(mask_ends[index]))) {
            registers_set(unmasking, NAMED(mask_ends[index]), 0, NO_SPAN);
        }
    }
    builder_action(builder, ACTION_VDRIVER_OFF, 1);
    builder_delay(builder, (uint32_t)chip_count(sheet->chip, "power_on_reset_us"));
    reset(builder, base);
    builder_write_range(builder, base, NAMED("AFE_STBY"), NAMED("VGAGAIN"));
    write_banks(builder, base, unmasking);
    builder_wait(builder, sheet, overflow_time(sheet) + settling_time(sheet));
    write_banks(builder, unmasking, base);
    builder_write(builder, base, NAMED("OUTCONT_REG"));
    builder_action(builder, ACTION_VDRIVER_ON, 1);
}

/* ---- The rest ---- */

static void write_standby(struct program_builder *builder, const struct sheet *sheet,
                          const struct registers *registers) {
    if (sheet->board.driver.value == DRIVER_DIRECT) {
        builder_action(builder, ACTION_VDRIVER_OFF, 1);
    }
    builder_write(builder, registers, NAMED("OUTCONT_REG"));
    builder_write(builder, registers, NAMED("AFE_STBY"));
}

/* Whether the field in which the mode changes can be neither mode's. It has the old mode's lines
 * before a late VD, and lacks the part of a mask that would have begun before VD. And VD may come
 * between MODE and the words that enable the gate and its pattern. */
static bool change_mixes_modes(const struct sheet *sheet) {
    bool mixes = false;
    for (size_t index = 0; sheet->modes.count > 1 && index < sheet->modes.count; index++) {
        const struct mode *mode = sheet->modes.items[index];
        const struct field *field = only_field(mode);
        mixes = mixes || ad9937_vd_line(sheet, mode) > 0 ||
                ad9937_runs_into(&field->hblk_lines, field, 0) ||
                ad9937_runs_into(&field->pblk_lines, field, 0) || field->gate.pattern.target ||
                has_gate(mode) != has_gate(sheet->modes.items[0]);
    }
    return mixes;
}

/* A change that was sent in standby has seen no VD, so it is made here with the outputs off. */
static void write_wake(struct program_builder *builder, const struct sheet *sheet,
                       const struct registers *registers) {
    builder_write(builder, registers, NAMED("AFE_STBY"));
    if (any_change_waits(sheet) || change_mixes_modes(sheet)) {
        builder_wait(builder, sheet, settling_time(sheet));
    }
    builder_write(builder, registers, NAMED("OUTCONT_REG"));
    if (sheet->board.driver.value == DRIVER_DIRECT) {
        builder_action(builder, ACTION_VDRIVER_ON, 1);
    }
}

void ad9937_write_program(struct program_builder *builder, const struct sheet *sheet,
                          const struct configuration *configuration,
                          const struct program_state *state) {
    switch (state->kind) {
    case PROGRAM_INIT:
        write_init(builder, sheet, configuration->base);
        break;
    case PROGRAM_STANDBY:
        write_standby(builder, sheet, state_last(state));
        break;
    case PROGRAM_WAKE:
        write_wake(builder, sheet, state_last(state));
        break;
    case PROGRAM_MODE:
    case PROGRAM_SHUTTER:
        write_change(builder, sheet, state);
        break;
    }
}

/* It first drops the extra pulse that a precise plan may have left, which might not fit the last
 * line of the new count. */
void ad9937_write_exposure(struct program_builder *builder,
                           const struct configuration *configuration, size_t mode) {
    struct registers *control =
        registers_layer(state_last(configuration_state(configuration, PROGRAM_MODE, mode)));
    registers_set(control, NAMED("OFDEN"), 1, NO_SPAN);
    builder_write(builder, control, FIELD("OFDHPTOG#", 1));
    builder_write_as(builder, control, NAMED("OFDNUM"), 0);
}
