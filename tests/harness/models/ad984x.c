/* The AD9848 and AD9849: the register listing, the four rules on double-wide registers that stand
 * above it, and the horizontal counters. The board gives them their HD and VD. */
#include "tests/harness/models/parts.h"

#include <string.h>

static const struct {
    unsigned first;
    /* A character an address: its width in bits, or L for the low half of a double-wide one. */
    const char *widths;
    uint8_t reset[33];
} listing[] = {
    {0x00, "L2L4L266666", {0x00, 0x00, 0x16, 0x02, 0x00, 0x02}},
    {0x16, "1L61161111", {0, 0, 0, 0, 0, 0, 0, 0, 1, 0}},
    {0x26, "1", {0}},
    {0x64, "111L6L61L6L61L6L61L6L62L62L62L62", {1, 0,  1,  0x2C, 0,  0x35, 0, 1,  0x3E, 2,  0x16,
                                                3, 0,  63, 63,   63, 63,   1, 63, 63,   63, 63,
                                                0, 63, 63, 0,    63, 63,   0, 63, 63,   0}},
    {0x84, "111L6L61L6L61L6L61L6L62L62L62L62", {1,  0, 1,  0x0E, 0,  0x2B, 0, 1,    0x2B, 6,  63,
                                                63, 0, 63, 63,   63, 63,   1, 63,   63,   63, 63,
                                                3,  1, 0,  1,    2,  0,    0, 0x37, 3,    3}},
    {0xA4, "1111L6L61L6L61L6L61L6L62L62L62L62", {1,    0, 1,  1,  0x3E, 0,  0x0D, 6, 1,  0x38, 0,
                                                 0x3C, 2, 0,  63, 63,   63, 63,   1, 63, 63,   63,
                                                 63,   0, 63, 63, 0,    63, 63,   0, 63, 63,   0}},
    {0xC5, "111L6L61L6L61L6L61L6L62L62L62L62", {1,  0, 1,  0x3D, 0,  0x2A, 6, 0,    0x2A, 6,  63,
                                                63, 0, 63, 63,   63, 63,   1, 63,   63,   63, 63,
                                                2,  1, 0,  1,    2,  0,    0, 0x37, 3,    2}},
    {0xE5, "1663333166366", {0, 0, 0x20, 3, 3, 3, 3, 0, 0, 0x10, 2, 0x24, 0}},
};

/* 0 where there is no register. */
static char width_at(int address) {
    for (size_t i = 0; i < COUNT_OF(listing); i++) {
        int offset = address - (int)listing[i].first;
        if (offset >= 0 && offset < (int)strlen(listing[i].widths)) {
            return listing[i].widths[offset];
        }
    }
    return 0;
}

enum {
    OPRMODE = 0x00,
    CTLMODE = 0x06,
    OUT_CONT = 0x16,
    UPDATE = 0x17,
    PREVENTUPDATE = 0x19,
    TGCORE_RSTB = 0x26
};

struct ad984x {
    uint32_t latched[MODEL_ADDRESSES]; /* The registers as they were at the last update. */
    bool cut_clocks; /* This program has reset the core while the outputs were on. */
};

static struct ad984x *ad984x_of(const struct model *model) {
    return model->state;
}

static void power_on(struct model *model) {
    model->state = NEW(test_arena(), struct ad984x);
    for (size_t i = 0; i < COUNT_OF(listing); i++) {
        for (size_t offset = 0; listing[i].widths[offset]; offset++) {
            model->words[0][listing[i].first + offset] = listing[i].reset[offset];
        }
    }
}

/* Nothing changes before SL rises, and a double-wide register only if both of its halves came. */
static void transfer(struct model *model, const uint8_t *bytes, size_t bit_count) {
    clock_bits(model, bit_count);
    uint32_t (*const number)(const uint8_t *, size_t, size_t) =
        is_turned(model, "bit_order") ? msb_first : lsb_first;
    int address = (int)number(bytes, 0, 8);
    for (size_t bit = 8; bit + 6 <= bit_count && !model->fault; bit += 6, address++) {
        const char width = width_at(address);
        const uint32_t value = number(bytes, bit, 6);
        const bool lacks_low_half = bit == 8 && width_at(address - 1) == 'L';
        const bool lacks_high_half = width == 'L' && bit + 12 > bit_count;
        forbid(model, !width, "a reserved address");
        forbid(model, lacks_low_half || lacks_high_half, "half a double-wide write");
        forbid(model, width && width != 'L' && value >> (width - '0'),
               "bits that the register does not have");
        if (!model->fault) {
            ad984x_of(model)->cut_clocks |=
                address == TGCORE_RSTB && !value && ad984x_of(model)->latched[OUT_CONT];
            log_step(model, "%02X=%02X", address, value);
            store_word(model, 0, address, value);
        }
    }
}

static int double_wide(const uint32_t *low) {
    return bits(low[0], 5, 0) | bits(low[1], 5, 0) << 6;
}

static void delay(struct model *model, long microseconds) {
    log_step(model, "%ldus", microseconds);
}

/* The power-up sequence, which alone writes ctlmode, begins by resetting the core in any state. */
static void end_program(struct model *model) {
    const uint32_t *words = model->words[0];
    forbid(model, ad984x_of(model)->cut_clocks && !model->written[0][CTLMODE],
           "the core is reset while the outputs are on");
    forbid(model, words[OUT_CONT] && !words[TGCORE_RSTB], "the core is left in reset");
    ad984x_of(model)->cut_clocks = false;
}

static struct model_status status(const struct model *model) {
    return (struct model_status){.clocks_run = bits(model->words[0][OPRMODE], 1, 0) == 0,
                                 .counting = true,
                                 .outputs_on = ad984x_of(model)->latched[OUT_CONT]};
}

/* Table I's registers act at once, and are read from `words`. The rest act from the update line,
 * which only a chip that is running is taken to find. */
static void begin_line(struct model *model, int line) {
    struct ad984x *chip = ad984x_of(model);
    const uint32_t *words = model->words[0];
    if (line == double_wide(&chip->latched[UPDATE]) && !words[PREVENTUPDATE] &&
        words[TGCORE_RSTB] && status(model).clocks_run) {
        memcpy(chip->latched, words, sizeof chip->latched);
    }
}

static int begin_field(struct model *model) {
    if (model->wiring.line_count > 0) {
        begin_line(model, 0);
    }
    return 0;
}

static void end_line(struct model *model) {
    if (model->line + 1 < model->line_count) {
        begin_line(model, model->line + 1);
    }
}

/* One of the AD984x's four signals: four sequences of five words, and then the pointers. */
struct generator {
    int pin;
    int direction;
    int sequences;
};

static const struct generator generators[] = {{OUT_CLPDM, 0x64, 0x66},
                                              {OUT_CLPOB, 0x84, 0x86},
                                              {OUT_HBLK, 0xA4, 0xA7},
                                              {OUT_PBLK, 0xC5, 0xC7}};

static const uint32_t *sequence_in(const uint32_t *sequences, int line) {
    const uint32_t *pointer = &sequences[20];
    int chosen = bits(*pointer, 1, 0);
    for (int change = 1; change < 4; change++, pointer += 3) {
        chosen = double_wide(&pointer[1]) <= line ? bits(pointer[3], 1, 0) : chosen;
    }
    return &sequences[5 * (size_t)chosen];
}

static void log_line(const struct model *model, struct logged_line *line) {
    const uint32_t *words = ad984x_of(model)->latched;
    for (size_t index = 0; index < COUNT_OF(generators); index++) {
        add_to_shape(line, sequence_in(&words[generators[index].sequences], model->line), 5);
    }
}

static void record_line(struct model *model) {
    const uint32_t *words = ad984x_of(model)->latched;
    struct output_pin outputs[COUNT_OF(generators)];
    bool h1_high = false;
    for (size_t index = 0; index < COUNT_OF(generators); index++) {
        const struct generator *generator = &generators[index];
        forbid(model, words[generator->direction], "a signal was left external");
        const uint32_t *sequence = sequence_in(&words[generator->sequences], model->line);
        /* The first word is H1's level for HBLK, and for the rest the start of a low pulse. */
        const bool is_hblk = generator->pin == OUT_HBLK;
        h1_high |= is_hblk && (sequence[0] & 1) != is_turned(model, "hblk_level");
        const int late = is_hblk && is_turned(model, "retiming") && model->words[0][0x1F];
        outputs[index] = (struct output_pin){
            .start = !is_hblk && !(sequence[0] & 1),
            .count = 2,
            .toggles = {double_wide(&sequence[1]) + late, double_wide(&sequence[3]) + late}};
    }
    for (int pixel = 0; pixel < model->wiring.line_lengths[model->line]; pixel++) {
        uint32_t pins = 0;
        for (size_t index = 0; index < COUNT_OF(generators); index++) {
            pins |= PIN_IF(run_pin(&outputs[index], pixel), generators[index].pin);
        }
        record(model->recording, pins | PIN_IF(h1_high && (pins >> OUT_HBLK & 1), OUT_H1_HIGH));
    }
}

const struct model_type ad984x_model = {.power_on = power_on,
                                        .transfer = transfer,
                                        .delay = delay,
                                        .end_program = end_program,
                                        .status = status,
                                        .begin_field = begin_field,
                                        .log_line = log_line,
                                        .record_line = record_line,
                                        .end_line = end_line};
