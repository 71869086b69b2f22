/* The AD9937's counters: lengths that are stored less one, and toggles that count from the start
 * of a repeating pattern. */
#include "backends/ad9937/ad9937.h"

void ad9937_lower_length(struct registers *registers, struct field_name name,
                         struct number length) {
    registers_set(registers, name, length.value - 1, length.origin.span);
}

struct number ad9937_lift_length(const struct registers *registers, struct field_name name) {
    struct number length = lift_number(registers, name);
    length.value++;
    return length;
}

bool ad9937_region_is_used(const struct registers *registers, struct region_place place) {
    return place.region == 0 ||
           registers_get(registers, IN_BANK(place.bank, "SCP#", place.region)) != UNUSED_REGION;
}

struct waveform ad9937_delayed(struct arena *arena, const struct waveform *waveform,
                               int64_t delay) {
    struct toggle *toggles = NEW_ARRAY(arena, struct toggle, waveform->count);
    for (size_t index = 0; index < waveform->count; index++) {
        toggles[index] = waveform->toggles[index];
        toggles[index].at += delay;
    }
    struct waveform delayed = *waveform;
    delayed.toggles = toggles;
    return delayed;
}

/* An unused toggle is one that the counter never reaches, and the longest pattern leaves none. */
void ad9937_lower_counted(const struct lowering *lowering, const struct toggle_fields *fields,
                          const struct waveform *waveform, struct number length) {
    struct registers *base = lowering->configuration->base;
    for (size_t index = 0; index < fields->count; index++) {
        const struct field_name name = toggle_field(fields, index);
        if (index < waveform->count) {
            registers_set(base, name, waveform->toggles[index].at, waveform->toggles[index].span);
            continue;
        }
        registers_park(base, name);
        if (registers_get(base, name) < length.value) {
            struct diagnostic *error =
                report(lowering->diagnostics, RULE_OUT_OF_RANGE,
                       span_or(length.origin.span, waveform->origin.span),
                       "a pattern of %" PRId64 " pixels must toggle each of its pins twice: the %s "
                       "keeps unused toggles at pixel %" PRId64,
                       length.value, lowering->sheet->chip->title, registers_get(base, name));
            add_help(error, "make it at most %" PRId64 " pixels long", registers_get(base, name));
        }
    }
}

struct waveform ad9937_lift_counted(const struct reading *reading,
                                    const struct toggle_fields *fields, bool initial,
                                    int64_t length) {
    struct toggle *toggles = NEW_ARRAY(reading->lifting->arena, struct toggle, fields->count);
    struct waveform waveform = {
        .origin = {.span = registers_span(reading->registers, fields->first), .given = true},
        .initial = initial,
        .toggles = toggles};
    for (size_t index = 0; index < fields->count; index++) {
        const struct number at = lift_number(reading->registers, toggle_field(fields, index));
        if (at.value < length) {
            toggles[waveform.count++] = (struct toggle){.at = at.value, .span = at.origin.span};
        }
    }
    return waveform;
}
