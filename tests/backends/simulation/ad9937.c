/* The AD9937, with an inverting V driver: Tables I to VI. */
#include "tests/backends/simulation/chips.h"

enum { CONTROL, VTP, HLM, SHUTTER, MODE_A };

struct chip_state {
    const struct words *words;
    const uint32_t *mode;
    struct output_pin vd;
    bool masks_h; /* These two are set in one line and cleared in another. */
    bool holds_pblk;
    struct shutter_counter shutter;
};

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

static struct line_state begin_line(const struct chip_state *chip, int line) {
    const uint32_t *mode = chip->mode;
    const struct words *words = chip->words;
    uint32_t region = mode[15];
    for (int index = 0; index < 4; index++) {
        int position = bits(mode[14] >> 8 * index, 7, 0);
        region = position != 0 && position <= line ? mode[16 + index] : region;
    }
    const uint32_t *pattern = &words->at[VTP][1 + 3 * bits(region, 13, 12)];
    uint32_t memory = words->at[HLM][8 + bits(region, 17, 17)];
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
            toggled_by(words->at[VTP][10 + pin], words->at[CONTROL][9] >> (1 + pin) & 1);
    }
    for (int phase = 0; phase < 2; phase++) {
        state.gates[phase] =
            toggled_by(words->at[SHUTTER][1 + (mode[1] >> (7 + phase) & 1)], false);
    }
    start_repeater(&state.v_counter);
    return state;
}

static uint32_t clock_vertical(const struct chip_state *chip, struct line_state *state, int pixel) {
    static const int gate_pins[] = {PIN_GATE_V1A, PIN_GATE_V1B, PIN_GATE_V3A, PIN_GATE_V3B};
    const uint32_t *control = chip->words->at[CONTROL];
    bool gates[] = {run_pin(&state->gates[0], pixel), run_pin(&state->gates[1], pixel)};
    uint32_t pins = 0;
    for (int pin = 0; pin < 4; pin++) {
        bool level = state->v_counter.running ? run_pin(&state->v[pin], state->v_counter.count)
                                              : state->v[pin].level;
        bool single = run_pin(&state->single[pin], pixel);
        if (state->is_gate && (control[9] & 1)) {
            level = control[9] >> (1 + pin) & 1 ? level && single : level || single;
        }
        bool enabled =
            state->is_gate && bits(control[0x10], 12, 12) && !(chip->mode[1] >> (9 + pin) & 1);
        pins |= PIN_IF(!level, PIN_V1 + pin) |
                PIN_IF((enabled && gates[pin / 2]) != bits(control[4], 3, 3), gate_pins[pin]);
    }
    clock_repeater(&state->v_counter);
    return pins;
}

static uint32_t clock_memory(const struct chip_state *chip, struct line_state *state, int pixel) {
    struct repeater *counter = &state->lm_counter;
    if (pixel == bits(chip->mode[13], 11, 0) || pixel == bits(chip->mode[13], 23, 12)) {
        start_repeater(counter);
    }
    bool level = counter->running && run_pin(&state->lm, counter->count);
    bool special = counter->running && bits(state->region, 20, 20) &&
                   (counter->done > 0 || counter->count >= state->special_start);
    clock_repeater(counter);
    return PIN_IF(level != bits(chip->words->at[CONTROL][4], 2, 2), PIN_LM) |
           PIN_IF(special, PIN_SPECIAL_H);
}

static void run_line(struct chip_state *chip, int line, struct recording *recording) {
    const uint32_t *mode = chip->mode;
    const uint32_t *control = chip->words->at[CONTROL];
    struct line_state state = begin_line(chip, line);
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
        bool is_first = masked || pixel < state.hblk.toggles[2];
        bool h1_high = chip->masks_h ? bits(mode[12], 22, 22)
                                     : (hblk || masked) && bits(mode[is_first ? 7 : 8], 24, 24);
        record(recording,
               clock_vertical(chip, &state, pixel) | clock_memory(chip, &state, pixel) |
                   PIN_IF(run_pin(&state.hd, pixel), PIN_HD) | PIN_IF(vd, PIN_VD) |
                   PIN_IF(hblk || masked, PIN_HBLK) | PIN_IF(h1_high, PIN_H1_HIGH) |
                   PIN_IF(run_pin(&state.pblk, pixel) || chip->holds_pblk, PIN_PBLK) |
                   PIN_IF(run_pin(&state.clpob, pixel) && bits(state.region, 21, 21), PIN_CLPOB) |
                   PIN_IF(shutter_level(&chip->shutter, pixel), PIN_SUBSTRATE));
    }
    end_shutter_line(&chip->shutter);
    if (state.is_gate && (control[0x10] & 1)) {
        chip->shutter = (struct shutter_counter){
            0, bits(control[0x10], 11, 1),
            toggled_by(chip->words->at[SHUTTER][3 + bits(mode[1], 13, 13)], false),
            toggled_by(control[0x11], false)};
    }
}

struct recording simulate_ad9937(const struct trial *trial) {
    struct words *words = words_after_init(trial);
    store_program(words, trial->program);
    const uint32_t *mode = words->at[MODE_A + (words->at[CONTROL][8] & 1)];
    struct chip_state chip = {
        .words = words,
        .mode = mode,
        .vd = {.count = 2, .toggles = {bits(mode[4], 26, 23), bits(mode[4], 30, 27)}}};
    struct recording recording = {0};
    for (int field = 0; field < 2; field++) {
        recording.pixels.count = 0;
        for (int line = 0; line < bits(mode[4], 22, 12); line++) {
            run_line(&chip, line, &recording);
        }
    }
    return recording;
}
