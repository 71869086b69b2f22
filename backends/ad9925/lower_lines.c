/* Lowers lines into the AD9925's sequences, and the V patterns that they run into its pattern
 * slots. A pattern has V1 to V6 in bank 2, and V7 and V8 under the same number in bank 3. */
#include "backends/ad9925/ad9925.h"
#include "compiler/codegen/slots.h"

static int64_t step_of(const struct pattern_slot *slot) {
    return slot->purpose == PURPOSE_MULTIPLIED ? slot->parameter.value : 1;
}

/* The least step that suits every region that uses the pattern, unless that would pass `last`. */
static int64_t common_step(const struct sheet *sheet, const struct pattern_slot *slot,
                           int64_t last) {
    int64_t common = step_of(slot);
    for (size_t i = 0; i < sheet->fields.count; i++) {
        const struct field *field = sheet->fields.items[i];
        for (size_t j = 0; field->heading.reached && j < field->regions.count; j++) {
            const struct region *region = &field->regions.items[j];
            const struct pattern *pattern = pattern_of(line_of(region->line)->pattern);
            if (region->multiplier.value > 1 && pattern &&
                pattern->heading.span.start == slot->pattern->heading.span.start) {
                const int64_t both =
                    common * rational_make(common, region->multiplier.value).denominator;
                common = both <= last ? both : common;
            }
        }
    }
    return common;
}

static bool toggle_fits(const struct lowering *lowering, const struct pattern_slot *slot,
                        size_t pin, const struct toggle *toggle) {
    const int64_t step = step_of(slot);
    const int64_t last = (NEVER - 1) * step;
    if (toggle->at > last) {
        struct diagnostic *message = report(
            lowering->diagnostics, RULE_OUT_OF_RANGE, toggle->span,
            "V%zu toggles at pixel %" PRId64 ", but the %s counts this pattern only to %" PRId64,
            pin + 1, toggle->at, lowering->sheet->chip->title, last);
        if (slot->purpose == PURPOSE_SECOND) {
            add_help(message, "give the gate a later 'start', and count the toggles from there");
        } else {
            add_help(
                message,
                "move it to %" PRId64
                " or earlier, or give the regions that use it a multiplier of at least %" PRId64
                " that divides every toggle",
                last, (toggle->at + NEVER - 2) / (NEVER - 1));
            add_step_fix(lowering->diagnostics, message, toggle->span, last - toggle->at);
        }
        return false;
    }
    if (toggle->at % step != 0) {
        const int64_t common = common_step(lowering->sheet, slot, last);
        const int64_t before = toggle->at / common * common;
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_OUT_OF_RANGE, toggle->span,
                   "V%zu toggles at pixel %" PRId64 ", which is not a multiple of %" PRId64,
                   pin + 1, toggle->at, step);
        add_note(message, slot->parameter.origin.span, "this region counts in steps of that size");
        add_help(message, "move it to %s%" PRId64,
                 before > 0 ? format_string(lowering->arena, "%" PRId64 " or ", before) : "",
                 before + common);
        add_step_fix(lowering->diagnostics, message, toggle->span,
                     (before > 0 ? before : common) - toggle->at);
        return false;
    }
    if (toggle->at == 0) {
        const bool is_ignored = is_turned_over(lowering->sheet->chip, "toggle_at_zero");
        struct diagnostic *message =
            report(lowering->diagnostics, is_ignored ? RULE_TOGGLE_ZERO : RULE_ASSUMED,
                   toggle->span, "V%zu toggles at pixel 0 of its pattern, which the %s %s", pin + 1,
                   lowering->sheet->chip->title, is_ignored ? "ignores" : "may ignore");
        add_help(message, "move it to %" PRId64 ", or begin the pin at its other level", step);
        add_step_fix(lowering->diagnostics, message, toggle->span, step);
    }
    return true;
}

static bool lower_pin(const struct lowering *lowering, const struct pattern_slot *slot,
                      size_t pin) {
    struct waveform steps = slot->pattern->v[pin];
    struct toggle *toggles = NEW_ARRAY(lowering->arena, struct toggle, steps.count);
    for (size_t index = 0; index < steps.count; index++) {
        if (!toggle_fits(lowering, slot, pin, &steps.toggles[index])) {
            return false;
        }
        toggles[index] = steps.toggles[index];
        toggles[index].at /= step_of(slot);
    }
    steps.toggles = toggles;
    if (steps.count > 0) {
        const struct toggle_fields fields =
            v_toggle_fields(lowering->sheet->chip, pin, slot->number);
        lower_toggles(lowering, lowering->configuration->base, &fields, &steps);
    }
    return true;
}

static void lower_length(const struct lowering *lowering, const struct pattern_slot *slot,
                         const char *field, struct number length) {
    if (slot->purpose != PURPOSE_REPEATED) {
        length = slot->parameter;
    } else if (length.value > NEVER) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_OUT_OF_RANGE, length.origin.span,
                   "pattern '%s' is %" PRId64 " pixels long, but the %s takes at most %d",
                   slot->pattern->heading.name, length.value, lowering->sheet->chip->title, NEVER);
        add_help(message, "a pattern that is not repeated needs no length");
        return;
    }
    if (slot->purpose != PURPOSE_SECOND && !pattern_rests(slot->pattern)) {
        length.value -= is_turned_over(lowering->sheet->chip, "pattern_length");
    }
    length.origin.span = span_or(length.origin.span, slot->pattern->heading.span);
    set_number(lowering->configuration->base, FIELD(field, slot->number), length);
}

/* The driver inverts: a pin that begins high has an XV signal that begins low. */
static void lower_levels(struct registers *base, const struct pattern_slot *slot) {
    int64_t polarities = 0;
    for (size_t pin = 0; pin < V_PIN_COUNT; pin++) {
        const bool inverted = !has_flag(slot->levels, pin);
        if (pin < V16_PIN_COUNT) {
            polarities |= flag(pin, inverted);
        } else {
            registers_set(base, FIELD("XV#POL_#", pin + 1, slot->number), inverted,
                          slot->user->span);
        }
    }
    registers_set(base, FIELD("VPOL_#", slot->number), polarities, slot->user->span);
}

static void lower_pattern(const struct lowering *lowering, const struct pattern_slot *slot) {
    struct registers *base = lowering->configuration->base;
    lower_levels(base, slot);
    if (!slot->pattern) {
        return;
    }
    bool fits = true;
    for (size_t pin = 0; pin < V_PIN_COUNT; pin++) {
        fits = lower_pin(lowering, slot, pin) && fits;
    }
    if (fits) {
        lower_length(lowering, slot, "VPATLEN_#", slot->pattern->length);
        lower_length(lowering, slot, "XV78LEN_#", slot->pattern->counter2_length);
    }
    for (size_t index = 0; slot->pauses && index < slot->pauses->count; index++) {
        const struct toggle *toggle = &slot->pauses->toggles[index];
        const char *field = index % 2 == 0 ? "FREEZE#_#" : "RESUME#_#";
        registers_set(base, FIELD(field, index / 2 + 1, slot->number), toggle->at, toggle->span);
    }
}

void ad9925_lower_patterns(const struct lowering *lowering, const struct allocation *allocation) {
    for (size_t index = 0; index < allocation->patterns.count; index++) {
        if (allocation->patterns.items[index]->number != NO_SLOT) {
            lower_pattern(lowering, allocation->patterns.items[index]);
        }
    }
}

/* A sequence has a line's length, its pattern and repeats, HBLK, CLPOB and PBLK. */

void warn_of_long_line(const struct lowering *lowering, struct number length) {
    if (length.value > NEVER) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_ASSUMED, length.origin.span,
                   "a line of %" PRId64 " pixels passes pixel %d, where the %s keeps its unused "
                   "toggles; they are assumed to do nothing",
                   length.value, NEVER, lowering->sheet->chip->title);
        add_help(message, "check the pins at that pixel on a bench, then add allow = \"assumed\";");
    }
}

/* With a multiplier, the count of repetitions must be the highest toggle instead (Table 16). */
static void lower_repeat(const struct lowering *lowering, const struct sequence_slot *sequence,
                         const char *field, enum parity parity, bool of_v78) {
    struct number repeat = *line_repeat(sequence->line, &sequence->repeat,
                                        parity_on_chip(lowering->sheet->chip, parity), of_v78);
    const int64_t step = sequence->multiplier.value;
    if (step > 0 && repeat.value > 1) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_UNSUPPORTED, repeat.origin.span,
                   "the %s runs a pattern with a multiplier once, not %" PRId64 " times",
                   lowering->sheet->chip->title, repeat.value);
        add_note(message, sequence->multiplier.origin.span, "the multiplier is here");
        add_help(message, "give each repetition a region of its own");
    }
    if (step > 0 && repeat.value > 0) {
        const struct waveform *pins = sequence->pattern->pattern->v;
        repeat.value = 0;
        for (size_t pin = of_v78 ? V16_PIN_COUNT : 0; pin < (of_v78 ? V_PIN_COUNT : V16_PIN_COUNT);
             pin++) {
            for (size_t index = 0; index < pins[pin].count; index++) {
                /* A count of 0 would not run the pattern, even for a toggle at 0. */
                repeat.value = max(repeat.value, max(pins[pin].toggles[index].at / step, 1));
            }
        }
    }
    /* A toggle that is out of reach has its own message. */
    if (repeat.value <= NEVER) {
        set_number(lowering->configuration->base, FIELD(field, sequence->number), repeat);
    }
}

static const struct toggle *mask_around(const struct line *line, int64_t pixel) {
    const struct toggle *ends = line->mask.toggles;
    for (size_t index = 0; index + 1 < line->mask.count; index += 2) {
        if (pixel >= ends[index].at && pixel < ends[index + 1].at) {
            return &ends[index];
        }
    }
    return NULL;
}

/* The datasheet says both that a mask covers V7 and V8 and that it does not. */
static void refuse_masked_toggles(const struct lowering *lowering,
                                  const struct sequence_slot *sequence, size_t pin) {
    const struct line *line = sequence->line;
    const struct pattern *pattern = sequence->pattern->pattern;
    const struct waveform *waveform = &pattern->v[pin];
    const size_t repetitions = (size_t)max(line->by_parity[ODD].counter2_repeat.value,
                                           line->by_parity[EVEN].counter2_repeat.value);
    for (size_t index = 0; index < repetitions * waveform->count; index++) {
        const struct toggle *toggle = &waveform->toggles[index % waveform->count];
        int64_t pixel = line->counter2_start.value + toggle->at +
                        (int64_t)(index / waveform->count) * pattern->counter2_length.value;
        pixel = sequence->swept ? pixel % line->length.value : pixel;
        const struct toggle *mask = mask_around(line, pixel);
        if (mask) {
            struct diagnostic *message =
                report(lowering->diagnostics, RULE_UNSUPPORTED, toggle->span,
                       "V%zu toggles at pixel %" PRId64 " of line '%s', inside a mask, and the "
                       "%s's masks are known to cover only V1 to V6",
                       pin + 1, pixel, line->heading.name, lowering->sheet->chip->title);
            add_note(message, mask->span, "the mask is %" PRId64 "..%" PRId64, mask[0].at,
                     mask[1].at);
            add_help(message, "move V7 and V8 clear of it with v78_start or v78_repeat");
            return;
        }
    }
}

static void lower_pauses(const struct lowering *lowering, const struct sequence_slot *sequence) {
    const struct line *line = sequence->line;
    const struct waveform *pauses = line_pauses(line);
    struct registers *base = lowering->configuration->base;
    /* A hold that a `registers` block makes has the default of any other. */
    struct number holds_v78 = line->counter2_hold;
    holds_v78.value |= !holds_v78.origin.given && overrides_field(lowering->sheet, "HOLD_#");
    set_number(base, FIELD("XV78HOLDEN_#", sequence->number), holds_v78);
    if (!pauses) {
        return;
    }
    if (line->mask.count > 0 && line->hold.count > 0) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_UNSUPPORTED, line->hold.origin.span,
                   "line '%s' has a hold and a mask, but the %s gives a line only one kind",
                   line->heading.name, lowering->sheet->chip->title);
        add_note(message, line->mask.origin.span, "the mask is here");
        add_help(message,
                 "keep one of them, and move the pattern's toggles to stand for the other");
    } else if (pauses == &line->mask) {
        for (size_t pin = V16_PIN_COUNT; pin < V_PIN_COUNT; pin++) {
            refuse_masked_toggles(lowering, sequence, pin);
        }
    }
    registers_set(base, FIELD("VMASK_#", sequence->number),
                  flag(0, true) | flag(1, pauses->count > 2), pauses->origin.span);
    registers_set(base, FIELD("HOLD_#", sequence->number), pauses == &line->hold,
                  pauses->origin.span);
}

static void lower_vertical(const struct lowering *lowering, const struct sequence_slot *sequence) {
    const struct line *line = sequence->line;
    struct registers *base = lowering->configuration->base;
    if (sequence->pattern->number != NO_SLOT) {
        registers_set(base, FIELD("VPATSEL_#", sequence->number),
                      (int64_t)sequence->pattern->number,
                      span_or(line->pattern.origin.span, line->heading.span));
    }
    registers_set(base, FIELD("VPATSTART_#", sequence->number),
                  line->start.value - sequence->pattern->lead, line->start.origin.span);
    registers_set(base, FIELD("XV78START_#", sequence->number),
                  line->counter2_start.value - sequence->pattern->v78_lead,
                  line->counter2_start.origin.span);
    lower_repeat(lowering, sequence, "VPATREPO_#", ODD, false);
    lower_repeat(lowering, sequence, "VPATREPE_#", EVEN, false);
    lower_repeat(lowering, sequence, "XV78REPO_#", ODD, true);
    lower_repeat(lowering, sequence, "XV78REPE_#", EVEN, true);
    lower_pauses(lowering, sequence);
}

static void lower_blanking_levels(const struct lowering *lowering,
                                  const struct sequence_slot *sequence) {
    const struct line *line = sequence->line;
    const struct toggle *first = NULL;
    const struct waveform *const hblks[] = {&line->by_parity[EVEN].hblk,
                                            &line->by_parity[ODD].hblk};
    for (size_t nth = 0; nth < COUNT_OF(hblks); nth++) {
        const struct waveform *hblk = hblks[nth];
        for (size_t index = 0; index < hblk->count; index++) {
            const struct toggle *toggle = &hblk->toggles[index];
            first = first ? first : toggle;
            if (toggle->h1_high != first->h1_high) {
                add_help(refuse_difference(lowering, toggle->span, first->span,
                                           "level of H1 for all of a line's HBLK",
                                           "its first range"),
                         "give every range the same level");
                return;
            }
        }
    }
    const bool h1_high = first && first->h1_high;
    const bool h3_high = line->h3_level.origin.given ? line->h3_level.value != 0 : h1_high;
    registers_set(lowering->configuration->base, FIELD("HBLKMASK_#", sequence->number),
                  flag(BLANKED_H1, h1_high) | flag(BLANKED_H3, h3_high),
                  first ? first->span : line->h3_level.origin.span);
}

static void lower_hblk(const struct lowering *lowering, const struct sequence_slot *sequence) {
    const struct alternate *by_parity = sequence->line->by_parity;
    const struct waveform *odd = &by_parity[parity_on_chip(lowering->sheet->chip, ODD)].hblk;
    const struct waveform *even = &by_parity[parity_on_chip(lowering->sheet->chip, EVEN)].hblk;
    struct registers *base = lowering->configuration->base;
    enum hblk_alternation alternation = HBLK_ALIKE;
    if (!waveform_equal(odd, even)) {
        const struct waveform *busier = odd->count > even->count ? odd : even;
        const struct waveform *other = busier == odd ? even : odd;
        if (busier->count > 4 || other->count > 2) {
            struct diagnostic *message =
                report(lowering->diagnostics, RULE_CAPACITY, busier->origin.span,
                       "HBLK toggles %zu times in odd lines and %zu in even ones, but where they "
                       "differ the %s has two toggles for one and four for the other",
                       by_parity[ODD].hblk.count, by_parity[EVEN].hblk.count,
                       lowering->sheet->chip->title);
            add_help(message, "keep one range in the odd or the even lines, and two in the rest");
            return;
        }
        alternation = odd->count <= 2 ? HBLK_ODD_FIRST : HBLK_EVEN_FIRST;
        registers_set(base, FIELD("HBLKALT_#", sequence->number), alternation, odd->origin.span);
    }
    const bool retimed = lowering->sheet->horizontal.retime.value != 0;
    struct toggle_fields fields = hblk_toggle_fields(sequence->number, alternation, EVEN, retimed);
    lower_toggles(lowering, base, &fields, even);
    if (alternation != HBLK_ALIKE) {
        fields = hblk_toggle_fields(sequence->number, alternation, ODD, retimed);
        lower_toggles(lowering, base, &fields, odd);
    }
}

/* CLPOB and PBLK are active low. */
static void lower_low_pulse(const struct lowering *lowering, size_t sequence, const char *polarity,
                            const char *toggles, const struct waveform *active) {
    const struct toggle_fields fields = toggle_pair(toggles, sequence);
    struct registers *base = lowering->configuration->base;
    registers_set(base, FIELD(polarity, sequence), !active->initial, active->origin.span);
    lower_toggles(lowering, base, &fields, active);
}

void ad9925_lower_sequences(const struct lowering *lowering, const struct allocation *allocation) {
    for (size_t index = 0; index < allocation->sequences.count; index++) {
        const struct sequence_slot *sequence = allocation->sequences.items[index];
        const struct line *line = sequence->line;
        if (sequence->number == NO_SLOT) {
            continue;
        }
        warn_of_long_line(lowering, line->length);
        set_wide(lowering->configuration->base, line_length_field(sequence->number),
                 line->length.value, line->length.origin.span);
        lower_vertical(lowering, sequence);
        lower_blanking_levels(lowering, sequence);
        lower_hblk(lowering, sequence);
        lower_low_pulse(lowering, sequence->number, "CLPOBPOL_#", "CLPOBTOG#_#", &line->clpob);
        lower_low_pulse(lowering, sequence->number, "PBLKPOL_#", "PBLKTOG#_#", &line->pblk);
    }
}
