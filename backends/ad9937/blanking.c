/* The AD9937's HBLK, PBLK and CLPOB (Tables XI, XII and XVI), and the masks that last whole lines.
 * Their positions belong to the mode; a region can only switch CLPOB off. */
#include "backends/ad9937/ad9937.h"

#include "compiler/model/chip/alternatives.h"

enum blanking_signal { HBLK, PBLK, CLPOB, BLANKING_SIGNALS };

static const struct {
    const char *name;
    const char *fields;
} signals[BLANKING_SIGNALS] = {
    [HBLK] = {"HBLK", "HBLKTOG#_@"},
    [PBLK] = {"PBLK", "PBLKTOG#_@"},
    [CLPOB] = {"CLPOB", "CLPOBTOG#_@"},
};

static struct toggle_fields signal_fields(size_t bank, enum blanking_signal signal) {
    return (struct toggle_fields){.first = LABELLED(BANK_LABEL(bank), signals[signal].fields, 1),
                                  .count = LINE_TOGGLES};
}

static struct field_name h1_level_field(size_t bank, size_t toggle) {
    return toggle < PULSE_TOGGLES ? OF_BANK(bank, "H1TOG12POL") : OF_BANK(bank, "H1TOG34POL");
}

/* The chip begins each line inactive, so a signal that is on from the start toggles at 0. */
static struct waveform from_inactive(struct arena *arena, const struct line *line,
                                     enum blanking_signal signal) {
    const struct waveform *const written[] = {
        [HBLK] = &line->by_parity[EVEN].hblk, [PBLK] = &line->pblk, [CLPOB] = &line->clpob};
    struct waveform waveform = *written[signal];
    waveform.origin.span = span_or(waveform.origin.span, line->heading.span);
    if (waveform.initial && waveform.count > 0 && waveform.toggles[0].at == 0) {
        waveform.toggles++;
        waveform.count--;
    } else if (waveform.initial) {
        struct toggle *toggles = NEW_ARRAY(arena, struct toggle, waveform.count + 1);
        toggles[0].span = waveform.origin.span;
        for (size_t index = 0; index < waveform.count; index++) {
            toggles[index + 1] = waveform.toggles[index];
        }
        waveform.toggles = toggles;
        waveform.count++;
    }
    waveform.initial = false;
    return waveform;
}

static void refuse_own_ranges(const struct lowering *lowering, enum blanking_signal signal,
                              const struct waveform *own, const struct waveform *shared,
                              const struct line *first) {
    struct arena *arena = lowering->arena;
    struct diagnostic *error =
        refuse_difference(lowering, own->origin.span, shared->origin.span,
                          format_string(arena, "%s for a whole field", signals[signal].name),
                          format_string(arena, "line '%s'", first->heading.name));
    note_chips_reaching(error, "sequences", 2);
    add_help(error, "give the field's lines the same %s%s", signals[signal].name,
             signal == CLPOB ? ", or none" : "");
}

/* Gives the waveform that the bank's lines have in common. */
static struct waveform lower_signal(const struct lowering *lowering, const struct bank *bank,
                                    enum blanking_signal signal) {
    struct registers *base = lowering->configuration->base;
    const struct line *first = NULL;
    struct waveform shared = {0};
    for (size_t region = 0; region < REGION_COUNT; region++) {
        const struct waveform own = from_inactive(lowering->arena, bank->lines[region], signal);
        if (signal == CLPOB) {
            registers_set(base, IN_BANK(bank->index, "CLPOBEN#", region), own.count > 0,
                          own.origin.span);
        }
        if (signal == CLPOB && own.count == 0) {
            continue;
        }
        if (!first) {
            first = bank->lines[region];
            shared = own;
        } else if (!waveform_equal(&own, &shared)) {
            refuse_own_ranges(lowering, signal, &own, &shared, first);
        }
    }
    const struct toggle_fields fields = signal_fields(bank->index, signal);
    lower_toggles(lowering, base, &fields, &shared);
    return shared;
}

static void warn_of_late_hblk(const struct lowering *lowering, const struct waveform *hblk) {
    const char *chip = lowering->sheet->chip->title;
    if (hblk->count == 0) {
        struct diagnostic *warning =
            report(lowering->diagnostics, RULE_ASSUMED, hblk->origin.span,
                   "this line has no HBLK, and the %s is assumed to stop its H clocks from pixel 0 "
                   "until HBLK begins: they may never run",
                   chip);
        add_help(warning, "give the line an `hblk` that begins at pixel 0 or 1");
    } else if (hblk->toggles[0].at > 1) {
        struct diagnostic *warning =
            report(lowering->diagnostics, RULE_ASSUMED, hblk->toggles[0].span,
                   "HBLK begins at pixel %" PRId64 ", but the %s is assumed to stop its H clocks "
                   "from pixel 0 until then as well",
                   hblk->toggles[0].at, chip);
        add_help(warning, "begin `hblk` at pixel 0 or 1, or check H1 on a bench");
    }
}

/* A range that is not given is parked at a line that no field reaches. */
static void lower_line_range(struct registers *base, const struct waveform *range,
                             struct field_name start, struct field_name end) {
    if (range->count == 0) {
        registers_park(base, start);
        registers_park(base, end);
    } else {
        registers_set(base, start, range->toggles[0].at, range->toggles[0].span);
        registers_set(base, end, range->toggles[1].at, range->toggles[1].span);
    }
}

/* Whether the H clocks run again only after the line that HMASKSTOP names. */
static bool masks_stop_line(const struct chip *chip) {
    return is_turned_over(chip, "vertical_masks");
}

/* The field's `hblk_lines`, as far as the registers hold it. A chip that takes in its stop line
 * masks at least that one, so there a range without lines must be left out. */
static const struct waveform *h_mask_of(const struct chip *chip, const struct field *field) {
    static const struct waveform none = {0};
    const struct waveform *mask = &field->hblk_lines;
    const bool is_empty = mask->count > 0 && mask->toggles[0].at == mask->toggles[1].at;
    return is_empty && masks_stop_line(chip) ? &none : mask;
}

static int64_t line_before(const struct field *field, int64_t line) {
    return (line > 0 ? line : field->length.value) - 1;
}

/* The line counter never reaches the field's length, so a mask that lasts to the end stops in the
 * next field's line 0. One that also begins there never stops. */
static void lower_h_mask(struct registers *base, const struct bank *bank) {
    const struct waveform *mask = h_mask_of(registers_chip(base), bank->field);
    const struct field_name stop = OF_BANK(bank->index, "HMASKSTOP");
    lower_line_range(base, mask, OF_BANK(bank->index, "HMASKSTART"), stop);
    if (mask->count > 0 && masks_stop_line(registers_chip(base))) {
        registers_set(base, stop, line_before(bank->field, mask->toggles[1].at),
                      mask->toggles[1].span);
    } else if (mask->count > 0 && mask->toggles[0].at > 0 &&
               mask->toggles[1].at == bank->field->length.value) {
        registers_set(base, stop, 0, mask->toggles[1].span);
    }
}

/* Whether a range of lines, which may wrap, includes a line. */
static bool includes(const struct waveform *range, int64_t line) {
    if (range->count == 0) {
        return false;
    }
    const int64_t start = range->toggles[0].at;
    const int64_t stop = range->toggles[1].at;
    return stop < start ? line >= start || line < stop : line >= start && line < stop;
}

bool ad9937_runs_into(const struct waveform *range, const struct field *field, int64_t line) {
    return includes(range, line_before(field, line));
}

/* Whether the H clocks stop in the field's last line only because that line is long. */
static bool only_length_masks_last_line(const struct field *field) {
    const struct region *last = &field->regions.items[region_at(field, field->length.value - 1)];
    return field->last_line.value > line_of(last->line)->length.value &&
           !ad9937_runs_into(&field->hblk_lines, field, 0);
}

static void warn_of_last_line_level(const struct lowering *lowering, const struct field *field,
                                    const struct waveform *hblk) {
    const struct waveform *mask = &field->hblk_lines;
    if (mask->count == 0 || hblk->count == 0 || !only_length_masks_last_line(field) ||
        mask->toggles[0].h1_high == hblk->toggles[0].h1_high) {
        return;
    }
    const char *own = level_word(hblk->toggles[0].h1_high);
    struct diagnostic *warning =
        report(lowering->diagnostics, RULE_ASSUMED, field->last_line.origin.span,
               "the H clocks stop throughout this long last line, and H1 is assumed to rest %s "
               "there, as in `hblk_lines`, and not %s, as in `hblk`",
               level_word(mask->toggles[0].h1_high), own);
    add_note(warning, mask->origin.span, "the level of whole masked lines is set here");
    add_help(warning, "make `hblk_lines` %s as well, or check H1 in the last line on a bench", own);
}

static void lower_masks(const struct lowering *lowering, const struct bank *bank,
                        const struct waveform *hblk, const struct waveform *pblk) {
    struct registers *base = lowering->configuration->base;
    const struct field *field = bank->field;
    const struct waveform *mask = &field->hblk_lines;
    lower_line_range(base, &field->pblk_lines, OF_BANK(bank->index, "PBLKSTART"),
                     OF_BANK(bank->index, "PBLKSTOP"));
    lower_h_mask(base, bank);
    warn_of_last_line_level(lowering, field, hblk);
    /* A long last line also rests at this level, so without a mask it is that of HBLK. */
    const bool has_own_level = h_mask_of(lowering->sheet->chip, field)->count > 0 ||
                               (mask->count > 0 && only_length_masks_last_line(field));
    const struct waveform *levels = has_own_level ? mask : hblk;
    registers_set(base, OF_BANK(bank->index, "H1MASKPOL"),
                  levels->count > 0 && levels->toggles[0].h1_high, mask->origin.span);
    if (field->pblk_lines.count > 0 && pblk->count < PULSE_TOGGLES) {
        struct diagnostic *error = report(
            lowering->diagnostics, RULE_MISSING, field->pblk_lines.origin.span,
            "`pblk_lines` lasts from the start of a line's PBLK to its end, and the lines of "
            "field '%s' have no such pulse",
            field->heading.name);
        add_help(error, "give them a `pblk` with both ends");
    }
}

void ad9937_lower_blanking(const struct lowering *lowering, const struct bank *bank) {
    const struct waveform hblk = lower_signal(lowering, bank, HBLK);
    const struct waveform pblk = lower_signal(lowering, bank, PBLK);
    lower_signal(lowering, bank, CLPOB);
    for (size_t toggle = 0; toggle < LINE_TOGGLES; toggle += PULSE_TOGGLES) {
        registers_set(lowering->configuration->base, h1_level_field(bank->index, toggle),
                      toggle < hblk.count && hblk.toggles[toggle].h1_high, hblk.origin.span);
    }
    warn_of_late_hblk(lowering, &hblk);
    lower_masks(lowering, bank, &hblk, &pblk);
}

/* A mask begins in one line and lasts until the counter meets its stop line. So one that is on
 * at VD is left to the next mode to end, and that mode may have no such line of its own. */

static const struct waveform *line_mask(const struct lowering *lowering, const struct bank *bank,
                                        enum blanking_signal signal) {
    return signal == HBLK ? h_mask_of(lowering->sheet->chip, bank->field)
                          : &bank->field->pblk_lines;
}

/* Whether a bank's mask has begun, and has yet to meet its stop line, as a line begins. */
static bool is_on_at(const struct lowering *lowering, const struct bank *bank,
                     enum blanking_signal signal, int64_t line) {
    const struct waveform *range = line_mask(lowering, bank, signal);
    return ad9937_runs_into(range, bank->field, line) &&
           !(signal == HBLK && masks_stop_line(lowering->sheet->chip) &&
             line_before(bank->field, range->toggles[1].at) == line_before(bank->field, line));
}

static struct diagnostic *warn_of_carried_mask(const struct lowering *lowering,
                                               const struct bank *from, const struct bank *to,
                                               enum blanking_signal signal, const char *until) {
    return report(lowering->diagnostics, RULE_UNSAFE_CHANGE,
                  line_mask(lowering, from, signal)->origin.span,
                  "this range is still on as VD begins, so going from '%s' to '%s' leaves %s "
                  "%s",
                  from->mode->heading.name, to->mode->heading.name,
                  signal == HBLK ? "the H clocks stopped" : "the data blanked", until);
}

static void end_carried_mask(const struct lowering *lowering, const struct bank *from,
                             const struct bank *to, enum blanking_signal signal) {
    struct registers *base = lowering->configuration->base;
    const struct waveform *own = line_mask(lowering, to, signal);
    const int64_t line = ad9937_vd_line(lowering->sheet, from->mode);
    if (signal == PBLK && registers_parked(base, IN_BANK(to->index, "PBLKTOG#", 2))) {
        add_help(warn_of_carried_mask(lowering, from, to, signal, "for good"),
                 "give the lines of field '%s' a `pblk` with both ends, or end the range before VD",
                 to->field->heading.name);
    } else if (own->count == 0) {
        registers_set(
            base, signal == HBLK ? OF_BANK(to->index, "HMASKSTOP") : OF_BANK(to->index, "PBLKSTOP"),
            line < to->field->length.value ? line : 0,
            line_mask(lowering, from, signal)->origin.span);
        if (signal == HBLK && masks_stop_line(lowering->sheet->chip)) {
            add_help(warn_of_carried_mask(lowering, from, to, signal, "for one more line"),
                     "end the range before VD, or throw that picture away");
        }
    } else if (!includes(own, line) && !is_on_at(lowering, to, signal, line)) {
        const char *until =
            format_string(lowering->arena, "until line %" PRId64, own->toggles[1].at);
        struct diagnostic *warning = warn_of_carried_mask(lowering, from, to, signal, until);
        add_note(warning, own->origin.span, "only this range can end it");
        add_help(warning, "end the range before VD, or throw that picture away");
    }
}

void ad9937_end_carried_masks(const struct lowering *lowering, const struct banks *banks) {
    for (size_t index = 0; banks->count == BANK_COUNT && index < BANK_COUNT; index++) {
        const struct bank *from = &banks->items[index];
        const int64_t line = ad9937_vd_line(lowering->sheet, from->mode);
        for (enum blanking_signal signal = HBLK; signal <= PBLK; signal++) {
            if (is_on_at(lowering, from, signal, line)) {
                end_carried_mask(lowering, from, &banks->items[1 - index], signal);
            }
        }
    }
}

static struct waveform lift_signal(const struct bank_lifter *lifter, size_t bank,
                                   enum blanking_signal signal) {
    const struct toggle_fields fields = signal_fields(bank, signal);
    return lift_toggles(lifter->lifting->arena, lifter->registers, &fields, false);
}

static struct waveform lift_hblk(const struct bank_lifter *lifter, size_t bank) {
    struct waveform hblk = lift_signal(lifter, bank, HBLK);
    const struct toggle_fields fields = signal_fields(bank, HBLK);
    struct toggle *toggles = NEW_ARRAY(lifter->lifting->arena, struct toggle, hblk.count);
    size_t count = 0;
    size_t range_start = 0;
    for (size_t index = 0; index < LINE_TOGGLES; index++) {
        if (!registers_parked(lifter->registers, toggle_field(&fields, index))) {
            range_start = count % 2 == 0 ? index : range_start;
            toggles[count] = hblk.toggles[count];
            toggles[count++].h1_high =
                registers_get(lifter->registers, h1_level_field(bank, range_start));
        }
    }
    hblk.toggles = toggles;
    return hblk;
}

void ad9937_lift_line_blanking(const struct bank_lifter *lifter, struct region_place place,
                               struct line *line) {
    line->both.hblk = lift_hblk(lifter, place.bank);
    line->pblk = lift_signal(lifter, place.bank, PBLK);
    if (registers_get(lifter->registers, IN_BANK(place.bank, "CLPOBEN#", place.region))) {
        line->clpob = lift_signal(lifter, place.bank, CLPOB);
    }
}

/* A range that begins past the field's end never takes effect, and is lifted as none. */
static struct waveform line_range(const struct bank_lifter *lifter, const struct field *field,
                                  struct number first, struct number last, bool h1_high) {
    if (first.value >= field->length.value) {
        return (struct waveform){0};
    }
    struct toggle *toggles = NEW_ARRAY(lifter->lifting->arena, struct toggle, 2);
    toggles[0] = (struct toggle){first.value, first.origin.span, h1_high};
    toggles[1] = (struct toggle){last.value, last.origin.span, h1_high};
    return (struct waveform){.origin = first.origin, .toggles = toggles, .count = 2};
}

/* Only `hblk_lines` can give a long last line another level than HBLK's. So where the registers
 * have such a level and no mask, the mask is lifted as that line alone, or as no lines where
 * that lowers to the same registers. */
static struct waveform lift_h_mask(const struct bank_lifter *lifter, size_t bank,
                                   const struct field *field) {
    const struct number level = lift_number(lifter->registers, OF_BANK(bank, "H1MASKPOL"));
    const struct waveform hblk = lift_hblk(lifter, bank);
    const int64_t length = field->length.value;
    struct number first = lift_number(lifter->registers, OF_BANK(bank, "HMASKSTART"));
    struct number end = lift_number(lifter->registers, OF_BANK(bank, "HMASKSTOP"));
    if (first.value >= length && only_length_masks_last_line(field) &&
        level.value != (hblk.count > 0 && hblk.toggles[0].h1_high)) {
        first = number_at(length - 1, level.origin.span);
        end = masks_stop_line(registers_chip(lifter->registers))
                  ? first
                  : number_at(length, level.origin.span);
    } else if (first.value < length && masks_stop_line(registers_chip(lifter->registers))) {
        end.value++;
        if (end.value == first.value || end.value > length) {
            /* It begins again as it stops, or never stops. */
            first.value = 0;
            end.value = length;
        }
    } else if (first.value > 0 && end.value == 0) {
        end.value = length;
    }
    return line_range(lifter, field, first, end, level.value);
}

void ad9937_lift_field_blanking(const struct bank_lifter *lifter, size_t bank,
                                struct field *field) {
    field->pblk_lines =
        line_range(lifter, field, lift_number(lifter->registers, OF_BANK(bank, "PBLKSTART")),
                   lift_number(lifter->registers, OF_BANK(bank, "PBLKSTOP")), false);
    field->hblk_lines = lift_h_mask(lifter, bank, field);
    /* A sheet shows the steady state, but not where a mask first begins, nor what ends one that
     * another mode left on. */
    registers_mark_partly_lifted(lifter->registers, OF_BANK(bank, "PBLKSTART"));
    registers_mark_partly_lifted(lifter->registers, OF_BANK(bank, "PBLKSTOP"));
    registers_mark_partly_lifted(lifter->registers, OF_BANK(bank, "HMASKSTART"));
    registers_mark_partly_lifted(lifter->registers, OF_BANK(bank, "HMASKSTOP"));
}
