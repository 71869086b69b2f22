/* A model of each chip: a serial port that refuses what the datasheet forbids, and counters that
 * are clocked once a pixel. Transfers, delays and waits take time, in which the counters run on,
 * and each register changes when its datasheet says.
 *
 * The models are written from the datasheets and the manual's list of assumptions. They are fed
 * only with the bits on the wire and with what the board does, and they use nothing of ccdtc's but
 * its memory and string helpers: no chip file, no sheet and no timeline. */
#pragma once

#include "tests/harness/models/line_log.h"
#include "tests/harness/models/recording.h"

#include <string.h>

enum { MODEL_BANKS = 0x19, MODEL_ADDRESSES = 256 };

/* What the chip is wired to. */
struct wiring {
    bool direct_driver;   /* The V driver does not invert. */
    bool sync_idles_high; /* The SYNC pin, between the board's pulses. */
    double pixels_per_microsecond;
    double pixels_per_bit; /* The serial clock. At 0, a transfer takes no time. */
    double overshoot;      /* Pixels by which every delay is too long. */
    /* The field that the board's HD and VD give to a chip that has no line counter of its own. */
    int line_count;
    const int *line_lengths;
};

struct model_status {
    bool clocks_run; /* Out of standby and of reset, with a steady oscillator. */
    bool counting;   /* Lines and fields pass. */
    bool outputs_on; /* The output enable as the chip has latched it, whatever the clocks do. */
};

struct model {
    const struct model_type *type;
    void *state; /* What only this type of chip has. */
    struct wiring wiring;
    /* The readings in which this chip is not as the manual assumes, by name; or NULL. */
    const char *turned;
    bool vdriver; /* The V driver's supplies are up. */
    uint32_t words[MODEL_BANKS][MODEL_ADDRESSES];

    /* A line is run once its time has passed, so it sees the writes that were made during it. */
    int line;     /* The next one to run. */
    double pixel; /* How much of it has passed. */
    int line_count;
    /* Each of these takes every line that runs, unless it is NULL. A recording has every pin at
     * every pixel; a log is far quicker. */
    struct recording *recording;
    struct line_log *line_log;

    /* The rest is of the last program. */
    const char *fault; /* The first thing that the datasheet forbids, or NULL. */
    bool written[MODEL_BANKS][MODEL_ADDRESSES];
    size_t bit_count;
    size_t bits_clocked; /* Those of them whose time has passed. */
    size_t field_count;  /* The fields that began. */
    char log[4096];      /* Its steps, such as "vdriver_off 7F=0 0A-0D 500us". */
};

/* Just after power-on, with the V driver left on. `chip` is a name such as "ad9925". */
struct model *model_create(const char *chip);

/* The first bit on the wire is the top bit of the first byte. */
void model_transfer(struct model *model, const uint8_t *bytes, size_t bit_count);
/* The same from 0s and 1s, up to a '#' or the end of the line. */
void model_transfer_text(struct model *model, const char *digits);
void model_delay(struct model *model, long microseconds);
/* `name` is as the `bits` format has it, such as "wait_vd". */
void model_action(struct model *model, const char *name, long count);
/* Sends one program of a file in the `bits` format. Gives the model's fault. */
const char *model_run(struct model *model, const char *bits, const char *program);

struct model_status model_status(const struct model *model);
/* Lets time pass. */
void model_pass(struct model *model, double pixels);
/* Runs the next line, which may be the first of a new field. */
void model_run_line(struct model *model);
/* Runs to the end of the current field, or through the next one if it has ended. */
void model_run_field(struct model *model);

/* How many addresses the last program wrote to. */
size_t model_written_count(const struct model *model);

static inline bool is_turned(const struct model *model, const char *reading) {
    return model->turned && strstr(model->turned, reading);
}

static inline bool is_odd_line(const struct model *model) {
    return model->line % 2 != is_turned(model, "odd_lines");
}

/* Bits [high:low], as a register map gives them. */
static inline int bits(uint32_t word, int high, int low) {
    return (int)(word >> low & ((1ULL << (high - low + 1)) - 1));
}
