/* The counters of model.h: Tables II to VI, and Figures 17 to 36 as their captions describe them.
 */
#include "tests/backends/ad9937/model.h"

/* A counter that plays a pattern some number of times. */
struct player {
    int count;
    int left;
};

struct line_state {
    const struct model *model;
    const uint32_t *mode;
    uint32_t region;
    int line;
    bool levels[PIN_COUNT];
    bool vtp[4];    /* At the chip. */
    bool single[4]; /* Within the single pulse. */
    struct player v;
    struct player lm;
};

static const uint32_t *running_mode(const struct model *model) {
    return model->banks[model->control[8] ? MODE_B : MODE_A];
}

int model_field_lines(const struct model *model) {
    return (int)bits_of(running_mode(model)[4], 22, 12);
}

/* Flips a level if the pixel is at one of a word's two 12-bit toggles. */
static void toggle(bool *level, uint32_t word, int pixel) {
    *level ^= (int)bits_of(word, 11, 0) == pixel;
    *level ^= (int)bits_of(word, 23, 12) == pixel;
}

static bool within_lines(int line, int start, int stop) {
    return start <= stop ? line >= start && line < stop : line >= start || line < stop;
}

static void step_v(struct line_state *state, int pixel) {
    const struct model *model = state->model;
    const uint32_t *words = &model->banks[VTP][1 + 3 * bits_of(state->region, 13, 12)];
    const bool gate_line = state->line == (int)bits_of(state->mode[1], 6, 0);
    for (int pin = 0; pin < 4; pin++) {
        if (pixel == 0 || (state->v.left > 0 && state->v.count == 0)) {
            state->vtp[pin] = bits_of(words[0], 27 + pin, 27 + pin);
        }
        /* After the length come eight toggles, three to a word. */
        for (int place = 1 + 2 * pin; place <= 2 + 2 * pin && state->v.left > 0; place++) {
            const int bottom = place % 3 * 9;
            state->vtp[pin] ^= (int)bits_of(words[place / 3], bottom + 8, bottom) == state->v.count;
        }
        bool level = state->vtp[pin];
        if (gate_line && bits_of(model->control[9], 0, 0)) {
            toggle(&state->single[pin], model->banks[VTP][10 + pin], pixel);
            level = bits_of(model->control[9], 1 + pin, 1 + pin) ? level && !state->single[pin]
                                                                 : level || state->single[pin];
        }
        state->levels[PIN_V1 + pin] = level == model->direct_driver;
    }
    if (state->v.left > 0 && state->v.count++ == (int)bits_of(words[0], 8, 0)) {
        state->v = (struct player){0, state->v.left - 1};
    }
}

static void step_memory(struct line_state *state, int pixel) {
    const uint32_t word = state->model->banks[HLM][8 + bits_of(state->region, 17, 17)];
    const bool inverted = bits_of(state->model->control[4], 2, 2);
    if (pixel == (int)bits_of(state->mode[13], 11, 0) ||
        pixel == (int)bits_of(state->mode[13], 23, 12)) {
        state->lm = (struct player){0, (int)bits_of(state->region, 19, 18)};
        state->levels[PIN_SPECIAL_H] = false;
    }
    if (pixel == 0 || (state->lm.left > 0 && state->lm.count == 0)) {
        state->levels[PIN_LM] = inverted;
    }
    if (state->lm.left == 0) {
        state->levels[PIN_SPECIAL_H] = false;
        return;
    }
    state->levels[PIN_LM] ^= (int)bits_of(word, 15, 8) == state->lm.count;
    state->levels[PIN_LM] ^= (int)bits_of(word, 23, 16) == state->lm.count;
    state->levels[PIN_SPECIAL_H] |=
        bits_of(state->region, 20, 20) && (int)bits_of(word, 31, 24) == state->lm.count;
    if (state->lm.count++ == (int)bits_of(word, 7, 0)) {
        state->lm = (struct player){0, state->lm.left - 1};
    }
}

static void step_shutter(struct line_state *state, int pixel) {
    const struct model *model = state->model;
    const uint32_t control = model->control[0x10];
    const int lines = model_field_lines(model);
    const int since_gate = (state->line + lines - (int)bits_of(state->mode[1], 6, 0)) % lines;
    for (int pin = 0; pin < 4 && since_gate == 0 && bits_of(control, 12, 12); pin++) {
        const uint32_t pulse = bits_of(state->mode[1], 7 + pin / 2, 7 + pin / 2);
        if (!bits_of(state->mode[1], 9 + pin, 9 + pin)) {
            toggle(&state->levels[PIN_TG1A + pin], model->banks[SHUTTER][1 + pulse], pixel);
        }
    }
    const int pulses = bits_of(control, 0, 0) ? (int)bits_of(control, 11, 1) : 0;
    if (since_gate >= 1 && since_gate <= pulses) {
        toggle(&state->levels[PIN_OFD], model->banks[SHUTTER][3 + bits_of(state->mode[1], 13, 13)],
               pixel);
    }
    if (since_gate >= 1 && since_gate == pulses) {
        toggle(&state->levels[PIN_OFD], model->control[0x11], pixel);
    }
}

static void step_horizontal(struct line_state *state, int pixel) {
    for (int half = 0; half < 2; half++) {
        toggle(&state->levels[PIN_HD], state->mode[2 + half], pixel);
        toggle(&state->levels[PIN_HBLK], state->mode[7 + half], pixel);
        toggle(&state->levels[PIN_PBLK], state->mode[9 + half], pixel);
        if (bits_of(state->region, 21, 21)) {
            toggle(&state->levels[PIN_CLPOB], state->mode[5 + half], pixel);
        }
    }
}

/* Figure 20: from PBLKTOG1 in line PBLKSTART until PBLKTOG2 in line PBLKSTOP. */
static bool vertical_pblk(const uint32_t *mode, int line, int pixel) {
    const int start = (int)bits_of(mode[11], 10, 0);
    const int stop = (int)bits_of(mode[11], 21, 11);
    return start != stop &&
           within_lines(line * 4096 + pixel, start * 4096 + (int)bits_of(mode[9], 11, 0),
                        stop * 4096 + (int)bits_of(mode[9], 23, 12));
}

int model_run_line(const struct model *model, int line, uint32_t pixels[4096]) {
    const uint32_t *mode = running_mode(model);
    struct line_state state = {.model = model, .mode = mode, .region = mode[15], .line = line};
    for (int region = 1; region <= 4; region++) {
        const int start = (int)bits_of(mode[14], 8 * region - 1, 8 * region - 8);
        state.region = start != 0 && start <= line ? mode[15 + region] : state.region;
    }
    const int usual = (int)bits_of(state.region, 11, 0) + 1;
    const int length =
        line == model_field_lines(model) - 1 ? (int)bits_of(mode[4], 11, 0) + 1 : usual;
    const bool masked = length > usual || within_lines(line, (int)bits_of(mode[12], 10, 0),
                                                       (int)bits_of(mode[12], 21, 11));
    state.v.left = (int)bits_of(state.region, 16, 14);
    state.levels[PIN_VD] =
        line >= (int)bits_of(mode[4], 26, 23) && line < (int)bits_of(mode[4], 30, 27);
    for (int pixel = 0; pixel < length; pixel++) {
        step_v(&state, pixel);
        step_memory(&state, pixel);
        step_shutter(&state, pixel);
        step_horizontal(&state, pixel);
        pixels[pixel] = (uint32_t)masked << PIN_HBLK;
        pixels[pixel] |= (uint32_t)vertical_pblk(mode, line, pixel) << PIN_PBLK;
        for (int pin = 0; pin < PIN_COUNT; pin++) {
            pixels[pixel] |= (uint32_t)state.levels[pin] << pin;
        }
    }
    return length;
}
