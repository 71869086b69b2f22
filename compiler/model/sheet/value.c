/* Making and comparing the values of properties. */
#include "compiler/model/sheet/value.h"

struct number number_at(int64_t value, struct span span) {
    return (struct number){.origin = {.span = span, .given = true}, .value = value};
}

bool waveform_equal(const struct waveform *left, const struct waveform *right) {
    if (left->initial != right->initial || left->external != right->external ||
        left->count != right->count) {
        return false;
    }
    for (size_t index = 0; index < left->count; index++) {
        if (left->toggles[index].at != right->toggles[index].at ||
            left->toggles[index].h1_high != right->toggles[index].h1_high) {
            return false;
        }
    }
    return true;
}

int64_t clock_rise(const struct waveform *clock) {
    return clock->toggles[clock->initial ? 1 : 0].at;
}

int64_t clock_fall(const struct waveform *clock) {
    return clock->toggles[clock->initial ? 0 : 1].at;
}
