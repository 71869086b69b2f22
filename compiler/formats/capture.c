/* Reads a logic analyser's capture of the three serial wires, as a VCD. Data that changes together
 * with the clock is taken to have changed first. */
#include "compiler/formats/vcd_reader.h"

static const char *const usual_names[CAPTURE_WIRES][8] = {
    [CAPTURE_LOAD] = {"SL", "SLD", "SLOAD", "CS", "CS#", "SS", "NSS", NULL},
    [CAPTURE_CLOCK] = {"SCK", "SCLK", "CLK", NULL},
    [CAPTURE_DATA] = {"SDI", "SDA", "SDATA", "MOSI", NULL},
};

struct capture_reader {
    struct input_reader *reader;
    struct vcd_reader vcd;
    uint64_t wires[CAPTURE_WIRES]; /* The bit of each in a sample. */
    bool clock_was_low;
    bool load_was_high;     /* At any time so far. */
    struct substring began; /* The time stamp of the transfer's first bit. */
    struct text transfer;
    size_t bit_count;
    struct program *program;
};

static bool failed(const struct capture_reader *capture) {
    return capture->reader->diagnostics->faults > 0;
}

/* A board may have an I2C bus or a second chip select too. A wire named CLK is taken for the serial
 * clock only for want of another, so it is no rival. */
static void check_rivals(const struct capture_reader *capture, const struct vcd_variable *taken,
                         const char *const *names) {
    struct input_reader *reader = capture->reader;
    for (size_t i = 0; i < capture->vcd.variables.count; i++) {
        const struct vcd_variable *other = &capture->vcd.variables.items[i];
        if (token_among(other->name, names) && !token_is(other->name, "CLK") &&
            !same_token(other->code, taken->code)) {
            add_help(report(reader->diagnostics, RULE_ASSUMED, token_span(reader, taken->name),
                            "the wire '%s' is read, though '%s' could be meant",
                            token_quote(reader, taken->name), token_quote(reader, other->name)),
                     "name the load, clock and data wires, in that order, with --wires");
            return;
        }
    }
}

static void find_wires(struct capture_reader *capture, const char *const wires[CAPTURE_WIRES]) {
    for (size_t wire = 0; wire < CAPTURE_WIRES && !failed(capture); wire++) {
        const char *const given[] = {wires[wire], NULL};
        const char *const *names = wires[wire] ? given : usual_names[wire];
        const struct vcd_variable *found = NULL;
        for (size_t i = 0; names[i] && !found; i++) {
            found = vcd_find(&capture->vcd, names[i]);
        }
        if (found) {
            if (!wires[wire]) {
                check_rivals(capture, found, names);
            }
            capture->wires[wire] = vcd_watch(&capture->vcd, found);
            continue;
        }
        struct diagnostic *message = report(capture->reader->diagnostics, RULE_MISSING, NO_SPAN,
                                            "the capture has no one-bit wire named '%s'", names[0]);
        vcd_note_wires(&capture->vcd, message);
        add_help(message, "name the load, clock and data wires, in that order: --wires D0,D1,D2");
    }
}

/* The end of a transfer would pass for a whole one, to some other address. */
static void end_transfer(struct capture_reader *capture) {
    struct input_reader *reader = capture->reader;
    const struct span span = token_span(reader, capture->began);
    const struct step step = take_transfer(&capture->transfer, capture->bit_count, span);
    if (capture->load_was_high) {
        add_recorded_step(reader, capture->program, step);
    } else {
        add_help(report(reader->diagnostics, RULE_ASSUMED, span,
                        "the capture begins inside a transfer, which is left out, with its %s",
                        counted(reader->arena, (int64_t)capture->bit_count, "bit")),
                 "capture again, from a time at which the load wire is still high");
    }
    capture->bit_count = 0;
}

/* The chip takes a bit at each rising clock edge while its load wire is low. */
static void take_sample(struct capture_reader *capture, const struct vcd_sample *sample) {
    const uint64_t *wires = capture->wires;
    const bool selected = (sample->low & wires[CAPTURE_LOAD]) != 0;
    if (selected && capture->clock_was_low && (sample->high & wires[CAPTURE_CLOCK])) {
        if (!((sample->high | sample->low) & wires[CAPTURE_DATA])) {
            refuse_token(capture->reader, sample->stamp,
                         "the data wire is neither high nor low at this rising clock edge");
        }
        capture->began = capture->bit_count == 0 ? sample->stamp : capture->began;
        add_transfer_bit(&capture->transfer, capture->bit_count++,
                         (sample->high & wires[CAPTURE_DATA]) != 0);
    } else if (!selected && capture->bit_count > 0) {
        end_transfer(capture);
    }
    capture->clock_was_low = (sample->low & wires[CAPTURE_CLOCK]) != 0;
    capture->load_was_high |= (sample->high & wires[CAPTURE_LOAD]) != 0;
}

static void check_end(const struct capture_reader *capture) {
    struct input_reader *reader = capture->reader;
    if (capture->bit_count > 0) {
        refuse_token(reader, capture->began,
                     "the capture is cut short: it ends %s into the frame that begins here",
                     counted(reader->arena, (int64_t)capture->bit_count, "bit"));
    } else if (capture->program->steps.count == 0) {
        add_help(
            report(reader->diagnostics, RULE_MISSING, NO_SPAN,
                   "the capture has no frame: the clock never rises after the load wire falls"),
            "--wires takes the load, clock and data wires, in that order");
    }
}

void read_capture(struct input_reader *reader, const char *const wires[CAPTURE_WIRES]) {
    struct capture_reader capture = {.reader = reader, .transfer = {.arena = reader->arena}};
    vcd_open(&capture.vcd, reader);
    find_wires(&capture, wires);
    capture.program = begin_program(reader, "init", NO_SPAN);
    for (struct vcd_sample sample; !failed(&capture) && vcd_next(&capture.vcd, &sample);) {
        take_sample(&capture, &sample);
    }
    if (!failed(&capture)) {
        check_end(&capture);
    }
}
