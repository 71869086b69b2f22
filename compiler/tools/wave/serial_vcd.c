/* A program as a logic analyser would see it on the three serial wires, at the chip's top rate. */
#include "compiler/tools/wave/dump.h"
#include "compiler/tools/wave/wave.h"

enum wire { WIRE_SL, WIRE_SCK, WIRE_SDI, WIRE_COUNT };

enum {
    SPI_LATE_SAMPLE = 1, /* The two bits of an SPI mode: CPHA and CPOL. */
    SPI_IDLE_HIGH = 2,
    IDLE_HALF_PERIODS = 8, /* Between frames. */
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
static void send_frame(struct wires *wires, const struct step *step, unsigned spi_mode) {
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
        const char *over = hertz.denominator > 1
                               ? format_string(arena, "/%lld", (long long)hertz.denominator)
                               : "";
        dump_comment(
            out, format_string(arena, "pixel_clock %lld%s Hz", (long long)hertz.numerator, over));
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
            send_frame(&wires, step, serial->spi_mode);
        } else if (step->kind == STEP_DELAY) {
            wires.now += (int64_t)step->microseconds * 1000;
        } else {
            take_action(&wires, step, out);
        }
    }
    /* sigrok loses the last frame unless a stamp follows it. */
    dump_stamp(&wires.dump, wires.now);
    text_add_bytes(out, body.bytes, body.length);
}
