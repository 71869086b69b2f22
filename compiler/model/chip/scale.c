/* Converts between a scale's codes and their physical values. */
#include "compiler/model/chip/scale.h"

#include <math.h>

enum { MILLION = 1000000 };

int32_t scale_first_code(const struct scale *scale) {
    return scale->segments[0].first_code;
}

int32_t scale_last_code(const struct scale *scale) {
    return scale->segments[scale->segment_count - 1].last_code;
}

struct rational scale_value(const struct scale *scale, int32_t code) {
    const struct scale_segment *segment = scale->segments;
    while (code > segment->last_code && segment < &scale->segments[scale->segment_count - 1]) {
        segment++;
    }
    if (!segment->pole) {
        return rational_add(segment->offset,
                            rational_multiply(segment->step, rational_whole(code)));
    }
    /* A field may hold a code far off its scale, where the curve has no value. */
    double near = (double)max(min(code, segment->pole - 1), 1 - segment->pole);
    double decibels = 20 * log10((segment->pole + near) / (segment->pole - near));
    return rational_add(segment->offset, rational_make(llround(decibels * MILLION), MILLION));
}

/* Whether a value rounds to a later code than `code`. */
static bool lies_beyond(const struct scale *scale, int32_t code, struct rational value) {
    struct rational here = scale_value(scale, code);
    struct rational next = scale_value(scale, code + 1);
    struct rational middle = rational_divide(rational_add(here, next), rational_whole(2));
    return (rational_compare(value, middle) >= 0) == (rational_compare(next, here) > 0);
}

bool scale_nearest(const struct scale *scale, struct rational value, int32_t *code) {
    int32_t first = scale_first_code(scale);
    int32_t last = scale_last_code(scale);
    int32_t low = first - 1;
    int32_t high = last + 1;
    while (low < high) {
        int32_t middle = low + (high - low) / 2;
        if (lies_beyond(scale, middle, value)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    *code = (int32_t)max(min(low, last), first);
    return *code == low;
}

int32_t scale_code_of(const struct scale *scale, const struct chip_field *field, uint32_t bits) {
    bool negative = scale_first_code(scale) < 0 && bits > field_ones(field) / 2;
    return (int32_t)(negative ? (int64_t)bits - field_ones(field) - 1 : (int64_t)bits);
}
