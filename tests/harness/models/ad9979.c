/* The AD9979. The board gives it its HD and VD. The control registers are the model's first bank,
 * and the memory from 0x800 on fills the next eight. */
#include "tests/harness/models/parts.h"

#include <string.h>

enum {
    AFE = 0x00,
    SW_RST = 0x10,
    OUT_CONTROL = 0x11,
    TGCORE_RST = 0x14,
    UPDATE = 0x17,
    IO = 0x23,
    HPATNUM = 0x28,
    FIELDNUM = 0x2A,
    FIELD_SEL = 0x2B,
    HBLK_CONTROL = 0x34,
    PRIMARY_ACTION = 0x50,
    PRIMARY_LIMITS = 0x51,
    GP_PROTOCOL = 0x52,
    GPO_SELECT = 0x53,
    GP_TOGGLES = 0x54,
    MEMORY = 0x800,
    SLOT_WORDS = 16,
    SETTLING_MICROSECONDS = 100,
    NEVER = 8191
};

/* Tables 24 to 31: each register that a program has a use for, its default, the bits that are not
 * test bits, and whether it waits for VD. */
static const struct control {
    int address;
    uint32_t reset;
    uint32_t usable;
    bool waits;
} controls[] = {{0x00, 0xF, 0x3CF, false},
                {0x01, 0x10, 0x14, false},
                {0x04, 1, 3, true},
                {0x05, 0xF, 0x3FF, true},
                {0x06, 0x1EC, 0x3FF, true},
                {0x0D, 0, 1, true},
                {0x10, 0, 1, false},
                {0x11, 0, 1, true},
                {0x14, 0, 1, false},
                {0x15, 0, 1, false},
                {0x17, 0, 0x3FFF, false},
                {0x21, 0, 1, false},
                {0x23, 0x20, 0xEC, false},
                {0x28, 0, 0x1F, true},
                {0x2A, 0, 7, true},
                {0x2B, 0, 0x1FFFFFF, true},
                {0x2C, 0, 0x3FF, true},
                {0x30, 0x12000, 0x13F3F, false},
                {0x31, 0x12000, 0x13F3F, false},
                {0x32, 0x12000, 0x13F3F, false},
                {0x33, 0x11000, 0x13F3F, false},
                {0x34, 0, 0xFF, false},
                {0x35, 0x111111, 0x777777, false},
                {0x36, 0x10800, 0x3FFFF, false},
                {0x37, 0x4800, 0xFFFF, false},
                {0x50, 0, 7, true},
                {0x51, 0, 0xFF, true},
                {0x52, 0, 0x3FFF, true},
                {0x53, 0, 0x7FF, true},
                {0x54, 0, 0x3FFE00F, true},
                {0x55, 0, 0x1FFFF, true},
                {0x56, 0, 0x3FFFFFF, true},
                {0x57, 0, 0x3FFE00F, true},
                {0x58, 0, 0x1FFFF, true},
                {0x59, 0, 0x3FFFFFF, true}};

struct ad9979 {
    uint32_t latched[MODEL_ADDRESSES]; /* The registers as they were at the last update. */
    bool loaded[MEMORY];               /* The memory has no default. */
    long settled;                      /* Microseconds of delay since total shutdown ended. */
    bool core_runs;                    /* It was released after that, and not stopped since. */
    bool in_field;                     /* A VD has come since the core was released. */
    bool selects;                      /* FIELDNUM has been written since the last update. */
    int next_place;                    /* In the cycle. */
    uint32_t field[SLOT_WORDS];
    int count; /* The primary field counter: 0 while idle. */
    int delay; /* Fields until it starts, with the one in which it does. */
    bool repeats;
    bool first_count;
    bool gp_levels[2];
};

static struct ad9979 *chip_of(const struct model *model) {
    return model->state;
}

static void reset(struct model *model) {
    struct ad9979 *chip = chip_of(model);
    for (const struct control *control = controls; control < controls + COUNT_OF(controls);
         control++) {
        model->words[0][control->address] = chip->latched[control->address] = control->reset;
    }
    chip->settled = chip->count = chip->delay = chip->next_place = 0;
    chip->core_runs = chip->in_field = chip->gp_levels[0] = chip->gp_levels[1] = false;
}

static void power_on(struct model *model) {
    model->state = NEW(test_arena(), struct ad9979);
    reset(model);
}

static struct model_status status(const struct model *model) {
    const uint32_t *words = model->words[0];
    return (struct model_status){.clocks_run =
                                     bits(words[AFE], 2, 0) == 0 && chip_of(model)->core_runs,
                                 .counting = true,
                                 .outputs_on = chip_of(model)->latched[OUT_CONTROL]};
}

/* Table 22: reference standby leaves the timing core on. */
static bool is_shut_down(const struct model *model) {
    return bits(model->words[0][AFE], 1, 0) >= 2;
}

static void write_control(struct model *model, int address, uint32_t value) {
    struct ad9979 *chip = chip_of(model);
    const struct control *control = controls;
    while (control < controls + COUNT_OF(controls) - 1 && control->address != address) {
        control++;
    }
    const int hclk_mode = bits(value, 7, 5);
    forbid(model, control->address != address, "a test register or an undefined address");
    forbid(model, value & ~control->usable, "a test bit");
    forbid(model, address == IO && hclk_mode != 1 && hclk_mode != 2 && hclk_mode != 4,
           "an invalid H clock mode");
    const bool releases = address == TGCORE_RST && value && !model->words[0][TGCORE_RST];
    forbid(model, releases && chip->settled < SETTLING_MICROSECONDS,
           "the core is released before the supplies have settled");
    if (model->fault) {
        return;
    }
    log_step(model, "%02X=%X", address, value);
    store_word(model, 0, address, value);
    chip->selects |= address == FIELDNUM;
    chip->settled = is_shut_down(model) ? 0 : chip->settled;
    chip->core_runs =
        releases || (chip->core_runs && model->words[0][TGCORE_RST] && !is_shut_down(model));
    chip->in_field &= chip->core_runs;
    if (address == SW_RST && value) {
        reset(model);
    }
}

/* Figures 56 and 57: a word acts as its 28th bit arrives, and a shorter one does nothing. */
static void transfer(struct model *model, const uint8_t *bytes, size_t bit_count) {
    int address = (int)lsb_first(bytes, 0, 12);
    clock_bits(model, 12);
    for (size_t bit = 12; bit + 28 <= bit_count && !model->fault; bit += 28, address++) {
        const uint32_t value = lsb_first(bytes, bit, 28);
        const int offset = address - MEMORY;
        clock_bits(model, 28);
        forbid(model, offset >= MEMORY, "a transfer past the last address");
        if (offset < 0) {
            write_control(model, address, value);
        } else if (offset < MEMORY) {
            forbid(model, value >> 26, "unused bits in the memory");
            store_word(model, 1 + offset / MODEL_ADDRESSES, offset % MODEL_ADDRESSES, value);
            chip_of(model)->loaded[offset] = true;
        }
    }
}

static void delay(struct model *model, long microseconds) {
    log_step(model, "%ldus", microseconds);
    chip_of(model)->settled += is_shut_down(model) ? 0 : microseconds;
}

static void end_program(struct model *model) {
    forbid(model, bits(model->words[0][UPDATE], 13, 13), "updates are left prevented");
}

/* The sixteen words of an H pattern or, counting on after those, of a field. */
static const uint32_t *slot(const struct model *model, int number) {
    const int offset = number * SLOT_WORDS;
    return &model->words[1 + offset / MODEL_ADDRESSES][offset % MODEL_ADDRESSES];
}

static void check_loaded(struct model *model, int number) {
    for (int word = 0; word < SLOT_WORDS; word++) {
        forbid(model, !chip_of(model)->loaded[number * SLOT_WORDS + word],
               "the outputs follow memory that was never written");
    }
}

/* Table 15. The action clears itself. */
static void start_counter(struct ad9979 *chip, int action) {
    if (action >= 1 && action <= 3) {
        chip->delay = 1 + (action == 3 ? bits(chip->latched[PRIMARY_LIMITS], 7, 4) : 0);
        chip->repeats = action == 2;
    }
    chip->delay = action == 7 ? 0 : chip->delay;
    chip->count = action != 0 ? 0 : chip->count;
}

static void step_counter(struct ad9979 *chip) {
    if (chip->delay > 0) {
        chip->count = --chip->delay == 0;
        chip->first_count = true;
    } else if (chip->count > 0 && ++chip->count > bits(chip->latched[PRIMARY_LIMITS], 3, 0)) {
        chip->count = chip->repeats;
        chip->first_count = false;
    }
}

static void update(struct model *model, int line) {
    struct ad9979 *chip = chip_of(model);
    uint32_t *words = model->words[0];
    if (!chip->in_field || words[UPDATE] != (uint32_t)line) {
        return;
    }
    const uint32_t before = chip->latched[GP_PROTOCOL];
    for (size_t index = 0; index < COUNT_OF(controls); index++) {
        if (controls[index].waits) {
            chip->latched[controls[index].address] = words[controls[index].address];
        }
    }
    for (int pin = 0; pin < 2; pin++) {
        const int was = bits(before, 2 * pin + 1, 2 * pin);
        const int protocol = bits(words[GP_PROTOCOL], 2 * pin + 1, 2 * pin);
        forbid(model, was >= 2 && protocol >= 2 && words[PRIMARY_ACTION] % 7 != 0,
               "an output starts again without a field at rest");
        if (protocol != was) {
            chip->gp_levels[pin] = protocol == 1 && bits(words[GP_PROTOCOL], 6 + pin, 6 + pin);
        }
    }
    start_counter(chip, (int)words[PRIMARY_ACTION]);
    words[PRIMARY_ACTION] = 0;
    chip->next_place = chip->selects ? 0 : chip->next_place;
    chip->selects = false;
}

static int pattern_in(const uint32_t *field, int region) {
    return bits(field[5 + region / 5], region % 5 * 5 + 4, region % 5 * 5);
}

static int begin_field(struct model *model) {
    struct ad9979 *chip = chip_of(model);
    chip->in_field = model->wiring.line_count > 0 && chip->core_runs;
    if (!chip->in_field) {
        return 0;
    }
    update(model, 0);
    step_counter(chip);
    const int place = chip->next_place;
    const int number = (int)chip->latched[HPATNUM] +
                       bits(chip->latched[FIELD_SEL + place / 5], place % 5 * 5 + 4, place % 5 * 5);
    chip->next_place = place + 1 < (int)chip->latched[FIELDNUM] ? place + 1 : 0;
    memcpy(chip->field, slot(model, number), sizeof chip->field);
    if (status(model).outputs_on) {
        check_loaded(model, number);
        for (int region = 0; region < 9; region++) {
            check_loaded(model, pattern_in(chip->field, region));
        }
    }
    return 0;
}

/* One of the 13-bit numbers that lie two to a word. */
static int half(const uint32_t *words, int index) {
    return bits(words[index / 2], index % 2 * 13 + 12, index % 2 * 13);
}

static int region_of(const struct model *model) {
    int region = 8;
    while (region > 0 && half(chip_of(model)->field, region) > model->line) {
        region--;
    }
    return region;
}

/* Whether an odd number of six toggles lie at or before a position. The example on page 36 lets
 * those that are not needed be 0. */
static bool toggled(const uint32_t *words, int position) {
    bool level = false;
    for (int index = 0; index < 6; index++) {
        const int at = half(words, index);
        level ^= at <= position && (at > 0 || (index == 0 && half(words, 1) > 0));
    }
    return level;
}

/* Figures 28 and 29: whether a repeat area pulses H1 at a position. That counts from HBLKSTART for
 * the first area, and from HBLKLEN later for each next one. */
static bool pulses(const uint32_t *pattern, int area, int position) {
    bool runs = false;
    for (int group = 0; group < 3; group++) {
        const int since = position - half(&pattern[6], group);
        runs |= since >= 0 && since < (half(pattern, area) >> 4 * group & 15);
    }
    return runs;
}

static bool is_blanked(const uint32_t *pattern, bool odd, int pixel) {
    const uint32_t *toggles = odd ? pattern : &pattern[3];
    const int mode = bits(pattern[8], 19, 18);
    const int since = pixel - half(&pattern[10], 0);
    const int length = bits(pattern[9], 12, 0);
    if (mode == 0) {
        return toggled(toggles, pixel);
    }
    if (since < 0 || pixel >= half(&pattern[10], 1)) {
        return false;
    }
    const int repeats = bits(pattern[9], 20, 13);
    if (mode == 1) {
        return since >= length * repeats || !toggled(toggles, since % length);
    }
    bool runs = false;
    for (int place = 0; place < repeats && place < 6; place++) {
        runs |= pulses(pattern, odd ? bits(pattern[8], 3 * place + 2, 3 * place) : place,
                       since - place * length);
    }
    return !runs;
}

/* `signal` is 0 for CLPOB and 1 for PBLK. Both are active low. */
static bool is_active(const struct model *model, int signal, int pixel) {
    const uint32_t *words = &chip_of(model)->field[8 + 4 * signal];
    const int region = region_of(model);
    const uint32_t *toggles =
        &slot(model, pattern_in(chip_of(model)->field,
                                region))[12 + 2 * signal + bits(*words, 9 + region, 9 + region)];
    for (const uint32_t *mask = words + 1; mask < words + 4; mask++) {
        if (half(mask, 0) <= model->line && model->line <= half(mask, 1)) {
            return false;
        }
    }
    return !(bits(*words, region, region) ^ (half(toggles, 0) <= pixel) ^
             (half(toggles, 1) <= pixel));
}

/* Table 16: flips an output's own signal at each of its toggles from one pixel to before another.
 */
static void run_gp(struct model *model, int pin, int from, int end) {
    struct ad9979 *chip = chip_of(model);
    const uint32_t *words = &chip->latched[GP_TOGGLES + 3 * pin];
    const int protocol = bits(chip->latched[GP_PROTOCOL], 2 * pin + 1, 2 * pin);
    const bool every_line = bits(chip->latched[GP_PROTOCOL], 4 + pin, 4 + pin);
    for (int toggle = 0; toggle < 2; toggle++) {
        const int field = half(words, 3 * toggle) & 15;
        const int line = half(words, 3 * toggle + 1);
        const int pixel = half(words, 3 * toggle + 2);
        const bool is_due = protocol == 1 || (protocol > 1 && chip->count == field &&
                                              (protocol == 3 || chip->first_count));
        chip->gp_levels[pin] ^=
            is_due && (every_line || line == model->line) && from <= pixel && pixel < end;
    }
}

/* A high-speed clock, and a pin that floats, are recorded as low. */
static bool gpo_level(const struct model *model, int pin, int pixel) {
    const struct ad9979 *chip = chip_of(model);
    const uint32_t protocol = chip->latched[GP_PROTOCOL];
    const int shown = bits(chip->latched[GPO_SELECT], 2 * pin + 3, 2 * pin + 2);
    if (!bits(chip->latched[GPO_SELECT], pin, pin) || shown == 3) {
        return false;
    }
    if (shown > 0) {
        return !is_active(model, shown - 1, pixel);
    }
    const int row = 10 + chip->gp_levels[0] + 2 * chip->gp_levels[1];
    return bits(protocol, 8 + pin, 8 + pin) ? bits(protocol, row, row) : chip->gp_levels[pin];
}

static const uint32_t *pattern_of_line(const struct model *model) {
    return slot(model, pattern_in(chip_of(model)->field, region_of(model)));
}

static void log_line(const struct model *model, struct logged_line *line) {
    add_to_shape(line, chip_of(model)->field, SLOT_WORDS);
    add_to_shape(line, pattern_of_line(model), SLOT_WORDS);
}

/* While the outputs are off, no pin is recorded as active. */
static void record_line(struct model *model) {
    const uint32_t *pattern = pattern_of_line(model);
    const int retimed = bits(model->words[0][HBLK_CONTROL], 0, 0);
    const int length = model->wiring.line_lengths[model->line];
    forbid(model, length > NEVER, "a line that the counter cannot hold");
    for (int pixel = 0; pixel < length; pixel++) {
        const bool blanked = is_blanked(pattern, is_odd_line(model), pixel - retimed);
        run_gp(model, 0, pixel, pixel + 1);
        run_gp(model, 1, pixel, pixel + 1);
        record(model->recording,
               !status(model).outputs_on
                   ? 0
                   : PIN_IF(blanked, OUT_HBLK) |
                         PIN_IF(blanked && bits(pattern[9], 21, 21), OUT_H1_HIGH) |
                         PIN_IF(is_active(model, 0, pixel), OUT_CLPOB) |
                         PIN_IF(is_active(model, 1, pixel), OUT_PBLK) |
                         PIN_IF(gpo_level(model, 0, pixel), OUT_GPO1) |
                         PIN_IF(gpo_level(model, 1, pixel), OUT_GPO2));
    }
}

static void end_line(struct model *model) {
    for (int pin = 0; pin < 2 && !model->recording; pin++) {
        run_gp(model, pin, 0, model->wiring.line_lengths[model->line]);
    }
    if (model->line + 1 < model->line_count) {
        update(model, model->line + 1);
    }
}

const struct model_type ad9979_model = {.power_on = power_on,
                                        .transfer = transfer,
                                        .delay = delay,
                                        .end_program = end_program,
                                        .status = status,
                                        .begin_field = begin_field,
                                        .log_line = log_line,
                                        .record_line = record_line,
                                        .end_line = end_line};
