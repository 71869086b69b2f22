/* Value change dumps (IEEE 1364, section 18) at 1 ns: of a timeline, and of a program as a logic
 * analyser would see it on the three serial wires, at the chip's top rate. Every wire has one
 * bit, since sigrok stops reading at a wider one. */
#include "compiler/base/text.h"
#include "compiler/model/timeline/gpo.h"
#include "compiler/model/timeline/polarity.h"
#include "compiler/model/timeline/walk.h"
#include "compiler/tools/wave/wave.h"

struct dump {
    struct text *out;
    int64_t stamped; /* The time of the last stamp, or -1. */
};

/* Letters, so that no identifier can be taken for the start of a keyword or of a time. */
static char wire_identifier(size_t wire) {
    return (char)(wire < 26 ? 'A' + wire : 'a' + (wire - 26));
}

/* Wires are numbered by their place in `names`; one without a name is left out. */
static struct dump dump_begin(struct text *out, const char *scope, const char *const *names,
                              size_t count) {
    struct dump dump = {.out = out, .stamped = -1};
    text_add(out, "$version ccdtc " CCDTC_VERSION " $end\n");
    text_format(out, "$timescale 1 ns $end\n$scope module %s $end\n", scope);
    for (size_t wire = 0; wire < count; wire++) {
        if (names[wire]) {
            text_format(out, "$var wire 1 %c %s $end\n", wire_identifier(wire), names[wire]);
        }
    }
    text_add(out, "$upscope $end\n$enddefinitions $end\n");
    return dump;
}

/* Times must not fall. */
static void dump_stamp(struct dump *dump, int64_t nanoseconds) {
    if (nanoseconds == dump->stamped) {
        return;
    }
    dump->stamped = nanoseconds;
    char line[24];
    size_t start = sizeof line;
    line[--start] = '\n';
    do {
        line[--start] = (char)('0' + nanoseconds % 10);
        nanoseconds /= 10;
    } while (nanoseconds > 0);
    line[--start] = '#';
    text_add_bytes(dump->out, line + start, sizeof line - start);
}

static void dump_level(struct dump *dump, size_t wire, bool level) {
    const char line[] = {level ? '1' : '0', wire_identifier(wire), '\n'};
    text_add_bytes(dump->out, line, sizeof line);
}

/* Only before `dump_begin`: sigrok stops reading at a comment among the changes. */
static void dump_comment(struct text *out, const char *comment) {
    text_add(out, "$comment ");
    for (const char *cursor = comment; *cursor; cursor++) {
        const bool plain = *cursor >= ' ' && *cursor <= '~' && *cursor != '$';
        text_add_char(out, (char)(plain ? *cursor : '?'));
    }
    text_add(out, " $end\n");
}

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
    bool inverted[SIGNAL_COUNT];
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
        dump_level(&timing->dump, change->signal,
                   change->level != timing->inverted[change->signal]);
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
        if (timeline_shows(timeline->sheet, signal)) {
            timing.names[signal] = signal_name(timeline->sheet->chip, signal);
            timing.inverted[signal] =
                view->pin_levels && signal_is_active_low(timeline->sheet, signal);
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
    const struct slices slices = view_slices(arena, view);
    const double longest_seconds = 9e9;
    double pixels_left = longest_seconds * (double)hertz.numerator / (double)hertz.denominator;
    int64_t changes_left = MAX_VCD_CHANGES;
    for (size_t index = 0; index < slices.list.count; index++) {
        const struct slice *slice = &slices.list.items[index];
        const int64_t lines = slice->end_line - slice->first_line;
        const int64_t changes = changes_per_line(slice->run);
        const double length = (double)line_length_at(slice->field->field, slice->first_line);
        int64_t fitting = min(lines, changes_left / changes);
        if (pixels_left < (double)fitting * length) {
            fitting = (int64_t)(pixels_left / length);
        }
        if (fitting < lines) {
            return slice->field_start + slice->first_line + fitting;
        }
        changes_left -= lines * changes;
        pixels_left -= (double)lines * length;
    }
    return view->end_line;
}

enum wire { WIRE_SL, WIRE_SCK, WIRE_SDI, WIRE_COUNT };

enum {
    SPI_LATE_SAMPLE = 1, /* The two bits of an SPI mode: CPHA and CPOL. */
    SPI_IDLE_HIGH = 2,
    IDLE_HALF_PERIODS = 8, /* Between transfers. */
    ACTION_NANOSECONDS = 10000
};

struct wires {
    struct dump dump;
    bool levels[WIRE_COUNT];
    int64_t now;
    int64_t half_period;
};

static void drive(struct wires *wires, enum wire wire, bool level) {
    if (wires->levels[wire] != level) {
        wires->levels[wire] = level;
        dump_stamp(&wires->dump, wires->now);
        dump_level(&wires->dump, wire, level);
    }
}

/* SDI changes half a period before the edge that latches it, and holds for half a period after. */
static void send_transfer(struct wires *wires, const struct step *step, unsigned spi_mode) {
    const bool idle = spi_mode & SPI_IDLE_HIGH;
    const bool latching = spi_mode & SPI_LATE_SAMPLE ? idle : !idle;
    drive(wires, WIRE_SL, false);
    wires->now += wires->half_period;
    for (size_t bit = 0; bit < 8 * step->byte_count; bit++) {
        drive(wires, WIRE_SCK, !latching);
        drive(wires, WIRE_SDI, step->bytes[bit / 8] >> (7 - bit % 8) & 1);
        wires->now += wires->half_period;
        drive(wires, WIRE_SCK, latching);
        wires->now += wires->half_period;
    }
    drive(wires, WIRE_SCK, idle);
    wires->now += wires->half_period;
    drive(wires, WIRE_SL, true);
    wires->now += IDLE_HALF_PERIODS * wires->half_period;
}

/* How long the board takes over an action is unknown, so each is a comment and a short pause. */
static void take_action(struct wires *wires, const struct step *step, struct text *header) {
    struct text comment = {.arena = header->arena};
    text_format(&comment, "at %lld ns: action %s", (long long)wires->now,
                action_name(step->action));
    if (step->count > 1) {
        text_format(&comment, " %u", (unsigned)step->count);
    }
    dump_comment(header, text_string(&comment));
    wires->now += ACTION_NANOSECONDS;
}

/* `decode` reads the chip and the clock back from these comments. */
static void write_header(struct text *out, const struct programs *programs,
                         const struct program *program) {
    struct arena *arena = out->arena;
    const struct rational hertz = programs->pixel_clock;
    dump_comment(out, format_string(arena, "program %s", program_title(arena, program)));
    dump_comment(out, format_string(arena, "chip %s", programs->chip->name));
    if (rational_valid(hertz)) {
        dump_comment(out, format_string(arena, "pixel_clock %s", format_hertz(arena, hertz)));
    }
}

void write_serial_vcd(struct text *out, const struct programs *programs,
                      const struct program *program) {
    static const char *const names[] = {[WIRE_SL] = "SL", [WIRE_SCK] = "SCK", [WIRE_SDI] = "SDI"};
    const struct serial_framing *serial = &programs->chip->serial;
    write_header(out, programs, program);
    struct text body = {.arena = out->arena};
    struct wires wires = {
        .dump = dump_begin(&body, "serial", names, WIRE_COUNT),
        .levels = {[WIRE_SL] = true, [WIRE_SCK] = serial->spi_mode & SPI_IDLE_HIGH},
        .half_period = rational_ceiling(rational_make(500000000, serial->max_clock_hz)),
    };
    dump_stamp(&wires.dump, 0);
    for (enum wire wire = 0; wire < WIRE_COUNT; wire++) {
        dump_level(&wires.dump, wire, wires.levels[wire]);
    }
    wires.now = IDLE_HALF_PERIODS * wires.half_period;
    for (size_t index = 0; index < program->steps.count; index++) {
        const struct step *step = &program->steps.items[index];
        if (step->kind == STEP_TRANSFER) {
            send_transfer(&wires, step, serial->spi_mode);
        } else if (step->kind == STEP_DELAY) {
            wires.now += (int64_t)step->microseconds * 1000;
        } else {
            take_action(&wires, step, out);
        }
    }
    /* sigrok loses the last transfer unless a stamp follows it. */
    dump_stamp(&wires.dump, wires.now);
    text_add_bytes(out, body.bytes, body.length);
}
