/* A timeline as a value change dump. */
#include "compiler/model/timeline/walk.h"
#include "compiler/tools/wave/dump.h"
#include "compiler/tools/wave/wave.h"

#define NANOSECONDS_PER_SECOND 1000000000

/* Nanoseconds, and a fraction of one whose denominator is the pixel clock's numerator. Nothing is
 * ever rounded off, so the last edge of a long exposure is as exact as the first. */
struct instant {
    uint64_t whole;
    uint64_t fraction;
};

static struct instant instant_sum(struct instant left, struct instant right, uint64_t denominator) {
    const uint64_t fraction = left.fraction + right.fraction;
    const bool carry = fraction >= denominator;
    return (struct instant){left.whole + right.whole + carry, fraction - (carry ? denominator : 0)};
}

/* By doubling, since the plain product of the fraction may need 128 bits. */
static struct instant instant_times(struct instant value, uint64_t factor, uint64_t denominator) {
    struct instant product = {0};
    for (; factor > 0; factor >>= 1) {
        if (factor & 1) {
            product = instant_sum(product, value, denominator);
        }
        value = instant_sum(value, value, denominator);
    }
    return product;
}

struct timing_dump {
    struct dump dump;
    const char *names[SIGNAL_COUNT]; /* NULL for a signal that the chip lacks. */
    uint64_t denominator;
    struct instant period;
    struct instant now;
    int64_t pixel;
};

static void advance_to(struct timing_dump *timing, int64_t pixel) {
    const uint64_t denominator = timing->denominator;
    const struct instant elapsed =
        instant_times(timing->period, (uint64_t)(pixel - timing->pixel), denominator);
    timing->now = instant_sum(timing->now, elapsed, denominator);
    timing->pixel = pixel;
    const bool rounds_up = 2 * timing->now.fraction >= denominator;
    dump_stamp(&timing->dump, (int64_t)(timing->now.whole + rounds_up));
}

static void dump_change(void *context, const struct change *change) {
    struct timing_dump *timing = context;
    if (timing->names[change->signal]) {
        advance_to(timing, change->time);
        dump_level(&timing->dump, change->signal, change->level);
    }
}

void write_vcd(struct text *out, const struct wave_view *view) {
    struct arena *arena = out->arena;
    const struct timeline *timeline = view->timeline;
    const struct rational hertz = timeline->sheet->clock.pixel.value;
    struct timing_dump timing = {.denominator = (uint64_t)hertz.numerator};
    const struct instant seconds = {(uint64_t)(hertz.denominator / hertz.numerator),
                                    (uint64_t)(hertz.denominator % hertz.numerator)};
    timing.period = instant_times(seconds, NANOSECONDS_PER_SECOND, timing.denominator);
    for (enum signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        if (chip_has_signal(timeline->sheet->chip, signal)) {
            timing.names[signal] = signal_name(timeline->sheet->chip, signal);
        }
    }
    const char *comment =
        format_string(arena, "%s, lines %lld..%lld; %s at %s", view_subject(arena, view),
                      (long long)view->first_line, (long long)view->end_line,
                      timeline->sheet->chip->title, describe_frequency(arena, hertz));
    dump_comment(out, comment);
    timing.dump = dump_begin(out, "ccd", timing.names, SIGNAL_COUNT);
    timeline_walk(arena, timeline, view->first_line, view->end_line, dump_change, &timing);
    advance_to(&timing, timeline_line_start(timeline, view->end_line) -
                            timeline_line_start(timeline, view->first_line));
}

/* The busier of a run's two lines, with its share of a sweep. */
static int64_t changes_per_line(const struct line_run *run) {
    int64_t most = 1;
    int64_t length = 1;
    for (size_t parity = EVEN; parity <= ODD; parity++) {
        const struct line_shape *shape = run->shapes[parity];
        int64_t edges = 0;
        for (size_t signal = 0; shape && signal < SIGNAL_COUNT; signal++) {
            edges += (int64_t)shape->traces[signal].count;
            length = shape->length;
        }
        most = max(most, edges);
    }
    for (size_t pin = 0; run->sweep && pin < MAX_V_PINS; pin++) {
        most += (int64_t)run->sweep->v[pin].count * length / run->sweep->duration;
    }
    return most;
}

int64_t vcd_end_line(struct arena *arena, const struct wave_view *view) {
    const struct rational hertz = view->timeline->sheet->clock.pixel.value;
    const struct passages passages = view_passages(arena, view);
    const double longest_seconds = 9e9;
    double pixels_left = longest_seconds * (double)hertz.numerator / (double)hertz.denominator;
    int64_t changes_left = MAX_VCD_CHANGES;
    for (size_t index = 0; index < passages.list.count; index++) {
        const struct passage *passage = &passages.list.items[index];
        const int64_t lines = passage->end_line - passage->first_line;
        const int64_t changes = changes_per_line(passage->run);
        const double length = (double)line_length_at(passage->field->field, passage->first_line);
        int64_t fitting = min(lines, changes_left / changes);
        if (pixels_left < (double)fitting * length) {
            fitting = (int64_t)(pixels_left / length);
        }
        if (fitting < lines) {
            return passage->field_start + passage->first_line + fitting;
        }
        changes_left -= lines * changes;
        pixels_left -= (double)lines * length;
    }
    return view->end_line;
}
