/* A sampled edge lies on a whole number of sample periods, but for the rounding of its time in the
 * file. So the period is the longest that divides all the intervals between edges. */
#include "compiler/tools/verify/sampling.h"

#include <math.h>
#include <stdlib.h>

enum { EDGES_LOOKED_AT = 1024, MAX_TRIALS = 1000000, ENOUGH_INTERVALS = 4, ENOUGH_EDGES = 32 };
#define CLOCK_RANGE 250e-6
#define MIN_ROUNDING 1e-9 /* Saleae's software writes whole nanoseconds. */

/* In ticks, rising, each once. */
struct times {
    LIST(int64_t) list;
};

static int by_value(const void *left, const void *right) {
    return (*(const int64_t *)left > *(const int64_t *)right) -
           (*(const int64_t *)left < *(const int64_t *)right);
}

static void sort_once_each(struct times *times) {
    int64_t *items = times->list.items;
    size_t kept = 0;
    if (times->list.count > 0) {
        qsort(items, times->list.count, sizeof *items, by_value);
    }
    for (size_t index = 0; index < times->list.count; index++) {
        if (kept == 0 || items[index] != items[kept - 1]) {
            items[kept++] = items[index];
        }
    }
    times->list.count = kept;
}

static struct times first_intervals(struct arena *arena, const struct pin_capture *capture) {
    struct times times = {0};
    for (size_t each = 0; each < capture->wire_count; each++) {
        const struct captured_wire *wire = &capture->wires[each];
        for (size_t index = 0; index < wire->edge_count && index < EDGES_LOOKED_AT; index++) {
            LIST_PUSH(arena, times.list, captured_edge(wire, index));
        }
    }
    sort_once_each(&times);
    times.list.count -= times.list.count > 0;
    for (size_t index = 0; index < times.list.count; index++) {
        times.list.items[index] = times.list.items[index + 1] - times.list.items[index];
    }
    sort_once_each(&times);
    return times;
}

/* The greatest common divisor of the times between any two edges. */
static int64_t common_divisor(const struct pin_capture *capture) {
    int64_t divisor = 0;
    int64_t first = -1;
    for (size_t each = 0; each < capture->wire_count; each++) {
        const struct captured_wire *wire = &capture->wires[each];
        for (size_t index = 0; index < wire->edge_count && divisor != 1; index++) {
            first = first < 0 ? captured_edge(wire, index) : first;
            int64_t other = llabs(captured_edge(wire, index) - first);
            while (divisor != 0) {
                const int64_t rest = other % divisor;
                other = divisor;
                divisor = rest;
            }
            divisor = other;
        }
    }
    return divisor;
}

/* How many intervals bear out a period between `least` and `most`, or -1 if one rules it out. Each
 * narrows the range, so that the next, longer one still holds only one whole number of periods. */
static int64_t count_multiples(const struct times *intervals, double least, double most,
                               double rounding) {
    int64_t count = 0;
    for (size_t index = 0; index < intervals->list.count; index++) {
        const double interval = (double)intervals->list.items[index];
        const double fewest = ceil((interval - rounding) / most);
        const double greatest = floor((interval + rounding) / least);
        if (fewest > greatest) {
            return -1;
        }
        if (fewest == greatest && fewest > 0) {
            least = fmax(least, (interval - rounding) / fewest);
            most = fmin(most, (interval + rounding) / fewest);
            count++;
        }
    }
    return count;
}

/* 0 if there is none that stands out from the rounding. A handful of intervals have long divisors
 * by mere chance, so those get no more than two pixels. */
static double longest_period(const struct times *intervals, double pixel, double rounding) {
    const double shortest = (double)intervals->list.items[0];
    const double first =
        intervals->list.count < ENOUGH_INTERVALS ? ceil(shortest / (2 * pixel)) : 1;
    for (int trial = 0; trial < MAX_TRIALS; trial++) {
        const double samples = first + trial;
        if (shortest / samples < 4 * rounding) {
            break;
        }
        if (count_multiples(intervals, (shortest - rounding) / samples,
                            (shortest + rounding) / samples, rounding) >= 0) {
            return shortest / samples;
        }
    }
    return 0;
}

/* The most pixels, up to a few, of which every short interval is a multiple. */
static int common_pixels(const struct times *intervals, double pixel) {
    enum { MAX_PIXELS = 4, SHORT_PIXELS = 1500 };
    int pixels = MAX_PIXELS;
    for (size_t index = 0; index < intervals->list.count && pixels > 1;) {
        const int64_t length = llround((double)intervals->list.items[index] / pixel);
        const bool fits = length > SHORT_PIXELS || length % pixels == 0;
        index = fits ? index + 1 : 0;
        pixels -= !fits;
    }
    return pixels;
}

struct sampling_error find_sampling(struct arena *arena, const struct pin_capture *capture,
                                    double pixel_period) {
    const double tick = capture->tick;
    if (capture->sample_period > 0) {
        return (struct sampling_error){
            capture->sample_period == tick ? tick : capture->sample_period + tick, 0};
    }
    const struct times intervals = first_intervals(arena, capture);
    const double pixel = pixel_period / tick;
    const double rounding = fmax(1, MIN_ROUNDING / tick) * (1 + 1e-6);
    const double divisor = (double)common_divisor(capture);
    size_t edges = 0;
    for (size_t each = 0; each < capture->wire_count; each++) {
        edges += capture->wires[each].edge_count;
    }
    if (intervals.list.count == 0 ||
        (edges >= ENOUGH_EDGES && divisor > rounding && divisor < pixel * (1 - CLOCK_RANGE))) {
        return (struct sampling_error){fmax(divisor, 1) * tick, 0};
    }
    if (count_multiples(&intervals, pixel * (1 - CLOCK_RANGE), pixel * (1 + CLOCK_RANGE),
                        rounding) > 0) {
        return (struct sampling_error){
            rounding * tick, (pixel * common_pixels(&intervals, pixel) + rounding) * tick};
    }
    const double exact = divisor < (double)intervals.list.items[0] ? divisor : 0;
    const double period = longest_period(&intervals, pixel, rounding);
    return (struct sampling_error){
        (period > exact + rounding ? period + rounding : fmax(exact, rounding)) * tick, 0};
}
