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
}

static void power_on(struct model *model) {
    model->state = NEW(test_arena(), struct ad9937);
    ad9937_of(model)->resetting = true;
    reset(model);
}

/* Table XVIII: with OUTCONT low, TG and OFD are high. */
static void check_sensor(struct model *model) {
    const bool running = model->words[CONTROL][1] == 1;
    const bool rests_high = !running || !bits(model->words[CONTROL][4], 3, 3);
    forbid(model, model->vdriver && rests_high == model->wiring.direct_driver,
           "the sensor is held at the top rail");
    forbid(model, running && model->words[CONTROL][2] != 0x5, "the outputs run in standby");
}

static void take_control(struct model *model, int address, uint32_t value) {
    log_once(model, format_string(test_arena(), "%02X", address));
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
    forbid(model, model->words[CONTROL][1] == 1, "a bank changes while the outputs run");
    for (int word = start; word <= end && word - start + 1 < count; word++) {
        store_word(model, address, word, words[word - start + 1]);
    }
    ad9937_of(model)->owed_words = page && count - 1 < end ? end - (count - 1) : 0;
}

static void transfer(struct model *model, const uint8_t *bytes, size_t bit_count) {
    struct ad9937 *chip = ad9937_of(model);
    uint32_t words[64] = {0};
    const int count = (int)min((int64_t)bit_count / 32, COUNT_OF(words));
    for (int word = 0; word < count; word++) {
        words[word] = msb_first(bytes, 32 * (size_t)word, 32);
    }
    forbid(model, chip->resetting, "written during the power-on reset");
    if (count == 0 || bit_count % 32 != 0) {
        forbid(model, true, "not whole words");
        return;
    }
    const int address = bits(words[0], 31, 24);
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
    (void)count;
    log_once(model, model->vdriver ? "on" : "off");
    check_sensor(model);
    return starts_with(name, "vdriver_");
}

struct line_state {
    uint32_t region;
    bool is_gate;
    struct repeater v_counter, lm_counter;
    struct output_pin v[4], single[4], gates[2], lm, hd, clpob, hblk, pblk;
    int special_start;
};

static struct output_pin four_toggles(const uint32_t *words) {
    return (struct output_pin){.count = 4,
                               .toggles = {bits(words[0], 11, 0), bits(words[0], 23, 12),
                                           bits(words[1], 11, 0), bits(words[1], 23, 12)}};
}

static struct line_state begin_line(const struct model *model) {
    const uint32_t *mode = ad9937_of(model)->mode;
    const int line = model->line;
    uint32_t region = mode[15];
    for (int index = 0; index < 4; index++) {
        int position = bits(mode[14] >> 8 * index, 7, 0);
        region = position != 0 && position <= line ? mode[16 + index] : region;
    }
    const uint32_t *pattern = &model->words[VTP][1 + 3 * bits(region, 13, 12)];
    uint32_t memory = model->words[HLM][8 + bits(region, 17, 17)];
    struct line_state state = {
        .region = region,
        .is_gate = line == bits(mode[1], 6, 0),
        .v_counter = {.length = bits(pattern[0], 8, 0) + 1, .repeat = bits(region, 16, 14)},
        .lm_counter = {.length = bits(memory, 7, 0) + 1, .repeat = bits(region, 19, 18)},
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
            toggled_by(model->words[VTP][10 + pin], model->words[CONTROL][9] >> (1 + pin) & 1);
    }
    for (int phase = 0; phase < 2; phase++) {
        state.gates[phase] =
            toggled_by(model->words[SHUTTER][1 + (mode[1] >> (7 + phase) & 1)], false);
    }
    start_repeater(&state.v_counter);
    return state;
}

static uint32_t clock_vertical(const struct model *model, struct line_state *state, int pixel) {
    static const int gate_pins[] = {OUT_GATE_V1A, OUT_GATE_V1B, OUT_GATE_V3A, OUT_GATE_V3B};
    const uint32_t *control = model->words[CONTROL];
    const bool direct = model->wiring.direct_driver;
    bool gates[] = {run_pin(&state->gates[0], pixel), run_pin(&state->gates[1], pixel)};
    uint32_t pins = 0;
    for (int pin = 0; pin < 4; pin++) {
        bool level = state->v_counter.running ? run_pin(&state->v[pin], state->v_counter.count)
                                              : state->v[pin].level;
        bool single = run_pin(&state->single[pin], pixel);
        if (state->is_gate && (control[9] & 1)) {
            level = control[9] >> (1 + pin) & 1 ? level && single : level || single;
        }
        bool enabled = state->is_gate && bits(control[0x10], 12, 12) &&
                       !(ad9937_of(model)->mode[1] >> (9 + pin) & 1);
        pins |= PIN_IF(level == direct, OUT_V1 + pin) |
                PIN_IF((enabled && gates[pin / 2]) != (bits(control[4], 3, 3) != direct),
                       gate_pins[pin]);
    }
    clock_repeater(&state->v_counter);
    return pins;
}

static uint32_t clock_memory(const struct model *model, struct line_state *state, int pixel) {
    struct repeater *counter = &state->lm_counter;
    if (pixel == bits(ad9937_of(model)->mode[13], 11, 0) ||
        pixel == bits(ad9937_of(model)->mode[13], 23, 12)) {
        start_repeater(counter);
    }
    bool level = counter->running && run_pin(&state->lm, counter->count);
    bool special = counter->running && bits(state->region, 20, 20) &&
                   (counter->done > 0 || counter->count >= state->special_start);
    clock_repeater(counter);
    return PIN_IF(level != bits(model->words[CONTROL][4], 2, 2), OUT_LM) |
           PIN_IF(special, OUT_SPECIAL_H);
}

static void record_line(struct model *model) {
    struct ad9937 *chip = ad9937_of(model);
    const int line = model->line;
    const uint32_t *mode = chip->mode;
    const uint32_t *control = model->words[CONTROL];
    struct line_state state = begin_line(model);
    int own_length = bits(state.region, 11, 0) + 1;
    int length = line == bits(mode[4], 22, 12) - 1 ? bits(mode[4], 11, 0) + 1 : own_length;
    bool vd = run_pin(&chip->vd, line);
    chip->masks_h =
        (chip->masks_h || line == bits(mode[12], 10, 0)) && line != bits(mode[12], 21, 11);
    bool masked = chip->masks_h || length > own_length;
    chip->shutter.left = state.is_gate ? 0 : chip->shutter.left;
    for (int pixel = 0; pixel < length; pixel++) {
        chip->holds_pblk |= line == bits(mode[11], 10, 0) && pixel == state.pblk.toggles[0];
        chip->holds_pblk &= line != bits(mode[11], 21, 11) || pixel != state.pblk.toggles[1];
        bool hblk = run_pin(&state.hblk, pixel);
        bool is_first = pixel < state.hblk.toggles[2];
        bool h1_high =
            masked ? bits(mode[12], 22, 22) : hblk && bits(mode[is_first ? 7 : 8], 24, 24);
        record(model->recording,
               clock_vertical(model, &state, pixel) | clock_memory(model, &state, pixel) |
                   PIN_IF(run_pin(&state.hd, pixel), OUT_HD) | PIN_IF(vd, OUT_VD) |
                   PIN_IF(hblk || masked, OUT_HBLK) | PIN_IF(h1_high, OUT_H1_HIGH) |
                   PIN_IF(run_pin(&state.pblk, pixel) || chip->holds_pblk, OUT_PBLK) |
                   PIN_IF(run_pin(&state.clpob, pixel) && bits(state.region, 21, 21), OUT_CLPOB) |
                   PIN_IF(shutter_level(&chip->shutter, pixel), OUT_SUBSTRATE));
    }
    end_shutter_line(&chip->shutter);
    if (state.is_gate && (control[0x10] & 1)) {
        chip->shutter = (struct shutter_counter){
            0, bits(control[0x10], 11, 1),
            toggled_by(model->words[SHUTTER][3 + bits(mode[1], 13, 13)], false),
            toggled_by(control[0x11], false)};
    }
}

static int begin_field(struct model *model) {
    struct ad9937 *chip = ad9937_of(model);
    const uint32_t *mode = model->words[MODE_A + (model->words[CONTROL][8] & 1)];
    /* A range of lines may run on into the next field. This model takes it that a change of mode
     * ends such a range, since the new mode may have no line that would. */
    chip->masks_h &= mode == chip->mode;
    chip->holds_pblk &= mode == chip->mode;
    chip->mode = mode;
    chip->vd = (struct output_pin){
        .count = 2, .toggles = {bits(chip->mode[4], 26, 23), bits(chip->mode[4], 30, 27)}};
    return bits(chip->mode[4], 22, 12);
}

const struct model_type ad9937_model = {.power_on = power_on,
                                        .transfer = transfer,
                                        .delay = delay,
                                        .action = action,
                                        .begin_field = begin_field,
                                        .record_line = record_line};
