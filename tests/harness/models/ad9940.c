/* The AD9940. The board gives it its HD. Its two banks are addresses 0 to 26 of the model's first.
 */
#include "tests/harness/models/parts.h"

enum { REGISTER_COUNT = 27, BANK_BYTES = 14, STANDBY = 0x10, WRITEMODE = 0x80 };

/* Table 7: each register's default, and the bits that may be 1. */
static const uint8_t defaults[REGISTER_COUNT] = {0,  0,    0,  64, 0,  64,   0, 64, 0,
                                                 64, 0,    64, 0,  64, 0x33, 0, 24, 0,
                                                 24, 0x77, 0,  32, 32, 0,    0, 0,  0};
static const uint8_t usable[REGISTER_COUNT] = {0x94, 0x80, 15,   255, 15,  255, 15, 255, 15,
                                               255,  15,   255,  15,  255, 255, 63, 63,  63,
                                               63,   255,  0xBF, 63,  63,  63,  0,  0,   0};

struct ad9940 {
    bool was_reset;
    bool loaded;
};

static void power_on(struct model *model) {
    model->state = NEW(test_arena(), struct ad9940);
}

static bool action(struct model *model, const char *name, long count) {
    (void)count;
    for (int address = 0; address < REGISTER_COUNT; address++) {
        model->words[0][address] = defaults[address];
    }
    *(struct ad9940 *)model->state = (struct ad9940){.was_reset = true};
    return same_string(name, "reset_pulse");
}

static struct output_pin hblk_of(const struct model *model) {
    struct output_pin hblk = {0};
    for (const uint32_t *word = &model->words[0][2]; hblk.count < 6; word += 2) {
        hblk.toggles[hblk.count++] = (int)(word[0] << 8 | word[1]);
    }
    return hblk;
}

static void transfer(struct model *model, const uint8_t *bytes, size_t bit_count) {
    const uint32_t *words = model->words[0];
    const int count = (int)(bit_count / 8);
    clock_bits(model, bit_count); /* Figure 5: every register changes as SL rises. */
    forbid(model, !((struct ad9940 *)model->state)->was_reset, "a write before the reset");
    forbid(model, count > BANK_BYTES, "a transfer past the end of its bank");
    for (int index = 0; index < count && !model->fault; index++) {
        const int address = index > 0 && words[0] & WRITEMODE ? index + BANK_BYTES - 1 : index;
        store_word(model, 0, address, lsb_first(bytes, 8 * (size_t)index, 8));
        forbid(model, words[address] & ~usable[address], "a test bit");
        ((struct ad9940 *)model->state)->loaded |= address == REGISTER_COUNT - 1;
    }
    const struct output_pin hblk = hblk_of(model);
    for (int index = 1; index < hblk.count && count > 1 && !(words[0] & WRITEMODE); index++) {
        forbid(model, hblk.toggles[index] <= hblk.toggles[index - 1], "toggles out of order");
    }
}

/* There is no output enable apart from the standby bit. No program can keep the default timing
 * from the pins after a reset, so they count as on only once the last register is written. */
static struct model_status status(const struct model *model) {
    const bool runs = !(model->words[0][0] & STANDBY);
    return (struct model_status){.clocks_run = runs,
                                 .counting = true,
                                 .outputs_on = runs && ((struct ad9940 *)model->state)->loaded};
}

static void log_line(const struct model *model, struct logged_line *line) {
    add_to_shape(line, &model->words[0][1], REGISTER_COUNT - 1);
}

static void record_line(struct model *model) {
    struct output_pin hblk = hblk_of(model);
    for (int pixel = 0; pixel < model->wiring.line_lengths[model->line]; pixel++) {
        const bool blanked = run_pin(&hblk, pixel);
        record(model->recording,
               PIN_IF(blanked, OUT_HBLK) |
                   PIN_IF(blanked && bits(model->words[0][1], 7, 7), OUT_H1_HIGH));
    }
}

const struct model_type ad9940_model = {.power_on = power_on,
                                        .transfer = transfer,
                                        .action = action,
                                        .status = status,
                                        .log_line = log_line,
                                        .record_line = record_line};
