/* Patterns into their slots: V1 to V6 in bank 2, and V7 and V8 under the same number in bank 3. */
#include "backends/ad9925/lower.h"

static int64_t step_of(const struct pattern_slot *slot) {
    return slot->purpose == PURPOSE_MULTIPLIED ? slot->parameter.value : 1;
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
            add_help(message, "give the regions that use it a multiplier of at least %" PRId64,
                     (toggle->at + NEVER - 2) / (NEVER - 1));
        }
        return false;
    }
    if (toggle->at % step != 0) {
        const int64_t before = toggle->at / step * step;
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_OUT_OF_RANGE, toggle->span,
                   "V%zu toggles at pixel %" PRId64 ", which is not a multiple of %" PRId64,
                   pin + 1, toggle->at, step);
        add_note(message, slot->parameter.origin.span, "this region counts in steps of that size");
        add_help(message, "move it to %" PRId64 " or %" PRId64, before, before + step);
        return false;
    }
    if (toggle->at == 0) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_ASSUMED, toggle->span,
                   "V%zu toggles at pixel 0 of its pattern, which the %s may ignore", pin + 1,
                   lowering->sheet->chip->title);
        add_help(message, "move it to %" PRId64 ", or begin the pin at its other level", step);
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

void ad9925_lower_patterns(const struct lowering *lowering, const struct layout *layout) {
    for (size_t index = 0; index < layout->patterns.count; index++) {
        if (layout->patterns.items[index]->number != NO_SLOT) {
            lower_pattern(lowering, layout->patterns.items[index]);
        }
    }
}
