/* The AD9937: its serial port (Table VII, Figures 5 and 6, and the power sequences), and then its
 * counters (Tables I to VI). */
#include "tests/harness/models/ad9937.h"

#include <string.h>

/* Table VII, less each bank's Reg(0). */
static const int bank_words[BANK_ADDRESSES] = {
    [VTP] = 13, [HLM] = 9, [SHUTTER] = 4, [MODE_A] = 19, [MODE_B] = 19};

/* The bits of each control word that Table I does not call unused; 0 where there is no word. */
static const uint32_t control_bits[CONTROL_ADDRESSES] = {
    0xFFFFFF, 0x1, 0x7,  0x7FFFF,         0x3F,     0x7FFFFF, 0xFFFFFF,
    0x1FF,    0x1, 0x1F, [0x10] = 0x1FFF, 0xFFFFFF, 0x3FF};

/* What the counters run on after a reset (Tables I and V), until the words are written. */
static const uint32_t control_at_reset[CONTROL_ADDRESSES] = {
    [9] = 1 | 0x9 << 1, [0x10] = 0x1FFF, [0x11] = 0xFFFFFF};
static const uint32_t mode_at_reset[MAX_WORDS] = {[4] = 2339 | 262 << 12 | 4 << 27,
                                                  [9] = 6 | 878 << 12,
                                                  [11] = 255 | 3 << 11,
                                                  [12] = 1 << 11,
                                                  [14] = 1,
                                                  [15] = 1559,
                                                  1559,
                                                  1559,
                                                  1559,
                                                  1559};

/* A run of equal steps is logged once. */
static void log_once(struct model *model, const char *step) {
    const char *last = strrchr(model->log, ' ');
    if (!same_string(last ? last + 1 : model->log, step)) {
        log_step(model, "%s", step);
    }
}

static void reset(struct model *model) {
    for (int bank = 0; bank < BANK_ADDRESSES; bank++) {
        for (int word = 0; word < MAX_WORDS; word++) {
            model->words[bank][word] = bank == CONTROL && word <= 2 ? 0 : UNWRITTEN;
        }
    }
    struct ad9937 *chip = ad9937_of(model);
    *chip = (struct ad9937){.resetting = chip->resetting};
    memcpy(chip->latched, control_at_reset, sizeof chip->latched);
    restart_counters(model);
}

static const uint32_t *running_mode(const struct model *model) {
    return model->words[MODE_A + (ad9937_of(model)->latched[8] & 1)];
}

/* A word of the running mode, as the counters see it. */
static uint32_t counter_word(const struct model *model, int word) {
    const uint32_t written = running_mode(model)[word];
    return written == UNWRITTEN ? mode_at_reset[word] : written;
}

static int lines_in_field(const struct model *model) {
    return bits(counter_word(model, 4), 22, 12) + is_turned(model, "field_length");
}

/* The pixels that a length register stands for. */
static int pixels_of(const struct model *model, const char *reading, int held) {
    return held + !is_turned(model, reading);
}

static bool gates_rest_low(const struct model *model) {
    return bits(model->words[CONTROL][4], 3, 3) != is_turned(model, "gate_polarity");
}

/* A counter that is already past its end runs on until it overflows. */
static int field_length(const struct model *model, int line) {
    const int length = lines_in_field(model);
    return line < length ? length : 2048;
}

static void power_on(struct model *model) {
    model->state = NEW(test_arena(), struct ad9937);
    ad9937_of(model)->resetting = true;
    reset(model);
}

/* Table XVIII: with OUTCONT low, TG and OFD are high. */
static void check_sensor(struct model *model) {
    const bool running = model->words[CONTROL][1] == 1;
    const bool rests_high = !running || !gates_rest_low(model);
    forbid(model, model->vdriver && rests_high == model->wiring.direct_driver,
           "the sensor is held at the top rail");
    forbid(model, running && model->words[CONTROL][2] != 0x5, "the outputs run in standby");
}

static void take_control(struct model *model, int address, uint32_t value) {
    log_once(model, format_string(test_arena(), "%02X", address));
    if (is_turned(model, "hex_addresses") && address >= 10) {
        /* The model keeps words 10 to 12 at 0x10 to 0x12 under either reading. */
        address += 0x10 - 10;
    }
    if (address >= CONTROL_ADDRESSES || control_bits[address] == 0) {
        forbid(model, true, "no such address");
        return;
    }
    forbid(model, value & ~control_bits[address], "an unused bit is set");
    forbid(model, address == 3 && (value & 0x78600) != 0x40000, "a test bit is wrong");
    store_word(model, CONTROL, address, value);
    if (address == 0 && value == 0) {
        reset(model);
    }
}

/* Whether a transfer changes nothing but a mode's VDLEN, while the line counter is before the last
 * line of both the old length and the new. A bank's words act at once, so no other change is safe.
 */
static bool only_moves_end(const struct model *model, int address, const uint32_t *words,
                           int count) {
    const uint32_t old = model->words[address][4];
    return address >= MODE_A && count == 2 && bits(words[0], 23, 12) == 4 &&
           ((old ^ words[1]) & ~(0x7FFU << 12)) == 0 && model->line + 1 < bits(old, 22, 12) &&
           model->line + 1 < bits(words[1], 22, 12);
}

static void take_bank(struct model *model, int address, const uint32_t *words, int count) {
    const bool page = bits(words[0], 23, 0) == 0;
    const int start = page ? 1 : bits(words[0], 23, 12);
    const int end = page ? bank_words[address] : bits(words[0], 11, 0);
    log_once(model,
             format_string(test_arena(), page ? "%02X:page" : "%02X:%d-%d", address, start, end));
    if (start < 1 || start > end || end > bank_words[address]) {
        forbid(model, true, "no such range");
        return;
    }
    forbid(model, count - 1 < end - start + 1, "cut short");
    forbid(model, count - 1 > end - start + 1, "too long");
    forbid(model, model->words[CONTROL][1] == 1 && !only_moves_end(model, address, words, count),
           "a bank changes while the outputs run");
    for (int word = start; word <= end && word - start + 1 < count; word++) {
        clock_bits(model, 32);
        store_word(model, address, word, words[word - start + 1]);
        model->line_count = model->line < model->line_count ? field_length(model, model->line) : 0;
    }
    ad9937_of(model)->owed_words = page && count - 1 < end ? end - (count - 1) : 0;
}

static void transfer(struct model *model, const uint8_t *bytes, size_t bit_count) {
    struct ad9937 *chip = ad9937_of(model);
    uint32_t words[64] = {0};
    const int count = (int)min((int64_t)bit_count / 32, COUNT_OF(words));
    for (int word = 0; word < count; word++) {
        words[word] =
            (is_turned(model, "bit_order") ? lsb_first : msb_first)(bytes, 32 * (size_t)word, 32);
    }
    if (is_turned(model, "bit_order")) {
        words[0] = words[0] << 24 | words[0] >> 8; /* The address still comes first. */
    }
    forbid(model, chip->resetting, "written during the power-on reset");
    if (count == 0 || bit_count % 32 != 0) {
        forbid(model, true, "not whole words");
        return;
    }
    const int address = bits(words[0], 31, 24);
    clock_bits(model, 32);
    if (chip->owed_words > 0) {
        chip->owed_words -= (int)min(count, chip->owed_words);
    } else if (address >= VTP && address < BANK_ADDRESSES) {
        take_bank(model, address, words, count);
    } else {
        forbid(model, count > 1, "too long");
        take_control(model, address, words[0] & 0xFFFFFF);
    }
    check_sensor(model);
}

static void delay(struct model *model, long microseconds) {
    ad9937_of(model)->resetting &= microseconds < 1000;
    log_once(model, "wait");
}

static bool action(struct model *model, const char *name, long count) {
    if (same_string(name, "wait_vd")) {
        for (; count > 0; count--) {
            wait_for_vd(model);
        }
        return true;
    }
    log_once(model, model->vdriver ? "on" : "off");
    check_sensor(model);
    return starts_with(name, "vdriver_");
}

static struct model_status status(const struct model *model) {
    const uint32_t *control = model->words[CONTROL];
    return (struct model_status){.clocks_run = control[2] == 0x5,
                                 .counting = bits(control[2], 2, 2),
                                 .outputs_on = control[1] == 1};
}

static uint32_t region_word(const struct model *model) {
    uint32_t region = counter_word(model, 15);
    for (int index = 0; index < 4; index++) {
        int position = bits(counter_word(model, 14) >> 8 * index, 7, 0);
        region =
            position != 0 && position <= model->line ? counter_word(model, 16 + index) : region;
    }
    return region;
}

static int line_length(const struct model *model) {
    const uint32_t lengths = counter_word(model, 4);
    const bool is_last = model->line == lines_in_field(model) - 1;
    return pixels_of(model, "line_length", bits(is_last ? lengths : region_word(model), 11, 0));
}

static bool is_gate_line(const struct model *model) {
    return model->line == bits(counter_word(model, 1), 6, 0);
}

/* The board is taken to send a slave the fields that its registers describe. */
static int vd_line(const struct model *model) {
    return bits(model->words[CONTROL][4], 5, 5) ? bits(counter_word(model, 4), 26, 23) : 0;
}

static bool begins_vd(const struct model *model) {
    return model->line == vd_line(model);
}

static void begin_line(struct model *model, int line) {
    struct ad9937 *chip = ad9937_of(model);
    const bool at_vd = line == vd_line(model);
    for (int word = 8; at_vd && word < CONTROL_ADDRESSES; word++) {
        const uint32_t written = model->words[CONTROL][word];
        chip->latched[word] = written == UNWRITTEN ? control_at_reset[word] : written;
    }
    const uint32_t sync = counter_word(model, 4);
    const uint32_t mask = counter_word(model, 12);
    chip->vd = line >= bits(sync, 26, 23) && line < bits(sync, 30, 27);
    const bool stops = line == bits(mask, 21, 11) && !is_turned(model, "vertical_masks");
    chip->masks_h = (chip->masks_h || line == bits(mask, 10, 0)) && !stops;
}

static int begin_field(struct model *model) {
    begin_line(model, 0);
    return field_length(model, 0);
}

/* Whether the vertical PBLK is on once a pixel has passed. */
static bool holds_pblk(const struct model *model, int pixel) {
    const uint32_t toggles = counter_word(model, 9);
    const uint32_t lines = counter_word(model, 11);
    const bool begun = model->line == bits(lines, 10, 0) && pixel >= bits(toggles, 11, 0);
    const bool ended = model->line == bits(lines, 21, 11) && pixel >= bits(toggles, 23, 12);
    return (ad9937_of(model)->holds_pblk || begun) && !ended;
}

/* The count is taken in the gate line, and runs out whatever is written afterwards. */
static void end_line(struct model *model) {
    struct ad9937 *chip = ad9937_of(model);
    const uint32_t shutter = chip->latched[0x10];
    chip->holds_pblk = holds_pblk(model, line_length(model) - 1);
    if (is_turned(model, "vertical_masks") &&
        model->line == bits(counter_word(model, 12), 21, 11)) {
        chip->masks_h = false;
    }
    chip->pulses_left -= chip->pulses_left > 0;
    if (is_gate_line(model)) {
        chip->pulses_left = shutter & 1 ? bits(shutter, 11, 1) : 0;
    }
    if (model->line + 1 < model->line_count) {
        begin_line(model, model->line + 1);
        model->line_count = field_length(model, model->line + 1);
    }
}

static struct shutter_counter shutter_of(const struct model *model) {
    const struct ad9937 *chip = ad9937_of(model);
    return (struct shutter_counter){
        .left = is_gate_line(model) ? 0 : chip->pulses_left,
        .pulse = toggled_by(model->words[SHUTTER][3 + bits(running_mode(model)[1], 13, 13)], false),
        .extra = toggled_by(chip->latched[0x11], false)};
}

static const enum recorded_pin gate_pins[] = {OUT_GATE_V1A, OUT_GATE_V1B, OUT_GATE_V3A,
                                              OUT_GATE_V3B};

/* A pin without toggles, unless it pulses in this line. */
static struct output_pin gate_of(const struct model *model, int pin) {
    const uint32_t word = running_mode(model)[1];
    const bool pulses = is_gate_line(model) && bits(ad9937_of(model)->latched[0x10], 12, 12) &&
                        !(word >> (9 + pin) & 1);
    return pulses ? toggled_by(model->words[SHUTTER][1 + (word >> (7 + pin / 2) & 1)], false)
                  : (struct output_pin){0};
}

static void log_line(const struct model *model, struct logged_line *line) {
    const struct ad9937 *chip = ad9937_of(model);
    const struct shutter_counter shutter = shutter_of(model);
    const uint32_t shape[] = {chip->latched[8], region_word(model), chip->masks_h,
                              holds_pblk(model, line->length - 1),
                              is_gate_line(model) ? chip->latched[9] : 0};
    add_to_shape(line, shape, COUNT_OF(shape));
    log_shutter_line(&shutter, line);
    for (int pin = 0; pin < 4; pin++) {
        log_pulses(line, gate_pins[pin], gate_of(model, pin));
    }
}

struct line_state {
    uint32_t region;
    bool is_gate;
    struct repeater v_counter, lm_counter;
    struct output_pin v[4], single[4], gates[4], lm, hd, clpob, hblk, pblk;
    int special_start;
};

static struct output_pin four_toggles(const uint32_t *words) {
    return (struct output_pin){.count = 4,
                               .toggles = {bits(words[0], 11, 0), bits(words[0], 23, 12),
                                           bits(words[1], 11, 0), bits(words[1], 23, 12)}};
}

static struct line_state state_of_line(const struct model *model) {
    const uint32_t *mode = running_mode(model);
    const uint32_t region = region_word(model);
    const uint32_t *pattern = &model->words[VTP][1 + 3 * bits(region, 13, 12)];
    uint32_t memory = model->words[HLM][8 + bits(region, 17, 17)];
    struct line_state state = {
        .region = region,
        .is_gate = is_gate_line(model),
        .v_counter = {.length = pixels_of(model, "pattern_length", bits(pattern[0], 8, 0)),
                      .repeat = bits(region, 16, 14)},
        .lm_counter = {.length = pixels_of(model, "pattern_length", bits(memory, 7, 0)),
                       .repeat = bits(region, 19, 18)},
        .lm = {.count = 2, .toggles = {bits(memory, 15, 8), bits(memory, 23, 16)}},
        .special_start = bits(memory, 31, 24),
        .hd = four_toggles(&mode[2]),
        .clpob = four_toggles(&mode[5]),
        .hblk = four_toggles(&mode[7]),
        .pblk = four_toggles(&mode[9])};
    for (int pin = 0; pin < 4; pin++) {
        struct output_pin *v = &state.v[pin];
        v->start = v->level = pattern[0] >> (27 + pin) & 1;
        for (int third = 1 + 2 * pin; v->count < 2; third++) {
            v->toggles[v->count++] = bits(pattern[third / 3] >> 9 * (third % 3), 8, 0);
        }
        state.single[pin] =
            toggled_by(model->words[VTP][10 + pin], ad9937_of(model)->latched[9] >> (1 + pin) & 1);
        state.gates[pin] = gate_of(model, pin);
    }
    start_repeater(&state.v_counter);
    return state;
}

static uint32_t clock_vertical(const struct model *model, struct line_state *state, int pixel) {
    const uint32_t singles = ad9937_of(model)->latched[9];
    const bool direct = model->wiring.direct_driver;
    const bool rests_at_top = gates_rest_low(model) != direct;
    uint32_t pins = 0;
    for (int pin = 0; pin < 4; pin++) {
        bool level = state->v_counter.running ? run_pin(&state->v[pin], state->v_counter.count)
                                              : state->v[pin].level;
        bool single = run_pin(&state->single[pin], pixel);
        if (state->is_gate && (singles & 1)) {
            level = singles >> (1 + pin) & 1 ? level && single : level || single;
        }
        pins |= PIN_IF(level == direct, OUT_V1 + pin) |
                PIN_IF(run_pin(&state->gates[pin], pixel) != rests_at_top, gate_pins[pin]);
    }
    clock_repeater(&state->v_counter);
    return pins;
}

static uint32_t clock_memory(const struct model *model, struct line_state *state, int pixel) {
    struct repeater *counter = &state->lm_counter;
    if (pixel == bits(running_mode(model)[13], 11, 0) ||
        pixel == bits(running_mode(model)[13], 23, 12)) {
        start_repeater(counter);
    }
    bool level = counter->running && run_pin(&state->lm, counter->count);
    bool special = counter->running && bits(state->region, 20, 20) &&
                   (counter->done > 0 || counter->count >= state->special_start);
    clock_repeater(counter);
    level ^= is_turned(model, "memory_polarity");
    return PIN_IF(level != bits(model->words[CONTROL][4], 2, 2), OUT_LM) |
           PIN_IF(special, OUT_SPECIAL_H);
}

static void record_line(struct model *model) {
    const struct ad9937 *chip = ad9937_of(model);
    const uint32_t *mode = running_mode(model);
    struct line_state state = state_of_line(model);
    struct shutter_counter shutter = shutter_of(model);
    const int length = line_length(model);
    const bool masked =
        chip->masks_h || length > pixels_of(model, "line_length", bits(state.region, 11, 0));
    for (int pixel = 0; pixel < length; pixel++) {
        bool hblk = run_pin(&state.hblk, pixel);
        bool is_first = pixel < state.hblk.toggles[2];
        bool h1_high =
            masked ? bits(mode[12], 22, 22) : hblk && bits(mode[is_first ? 7 : 8], 24, 24);
        record(model->recording,
               clock_vertical(model, &state, pixel) | clock_memory(model, &state, pixel) |
                   PIN_IF(run_pin(&state.hd, pixel), OUT_HD) | PIN_IF(chip->vd, OUT_VD) |
                   PIN_IF(hblk || masked, OUT_HBLK) | PIN_IF(h1_high, OUT_H1_HIGH) |
                   PIN_IF(run_pin(&state.pblk, pixel) || holds_pblk(model, pixel), OUT_PBLK) |
                   PIN_IF(run_pin(&state.clpob, pixel) && bits(state.region, 21, 21), OUT_CLPOB) |
                   PIN_IF(shutter_level(&shutter, pixel), OUT_SUBSTRATE));
    }
}

const struct model_type ad9937_model = {.power_on = power_on,
                                        .transfer = transfer,
                                        .delay = delay,
                                        .action = action,
                                        .status = status,
                                        .begin_field = begin_field,
                                        .line_length = line_length,
                                        .begins_vd = begins_vd,
                                        .log_line = log_line,
                                        .record_line = record_line,
                                        .end_line = end_line};
