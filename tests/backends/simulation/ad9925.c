/* The AD9925: Tables 38 to 43 (bank 1), 47 to 73 (bank 2) and 74 to 93 (bank 3). */
#include "tests/backends/simulation/chips.h"

/* V1 to V6, or V7 and V8, with their counter. */
struct v_group {
    int pin_count;
    struct output_pin pins[6];
    struct repeater repeater;
    int start;
    int position; /* Pixels since the line or sweep began, but for those in holds. */
    bool multiplied;
};

struct chip_state {
    struct words *written;
    uint32_t control[256]; /* Bank 1 as it was at VD. */
    bool wrote_mode;
    bool wrote_trigger;
    bool wrote_mshut;
    int place;         /* In MODE's cycle. */
    int trigger;       /* TRIGGER's bits, */
    int picture_field; /* and the fields since they took effect. */
    bool opens_mshut;
    bool vsub;
    bool mshut;
    bool strobe;
    struct shutter_counter shutter;
    struct v_group groups[2];
    struct recording *recording;
};

struct line_state {
    const uint32_t *field;
    const uint32_t *sequence;
    const uint32_t *sequence78;
    const uint32_t *freeze;
    int line;
    bool is_gate;
    struct v_group second[2];
    struct output_pin hblk, clpob, pblk, gates[6];
};

static const uint32_t *pattern_words(const struct words *words, int slot) {
    return &words->at[1][slot < 9 ? 12 * slot : 0x70];
}

static void load_groups(struct v_group *groups, const struct words *words, int slot) {
    const uint32_t *own = pattern_words(words, slot);
    const uint32_t *late = &words->at[2][8 * (size_t)slot];
    int each = slot < 8 ? 3 : 4;
    groups[0] = (struct v_group){.pin_count = 6, .repeater.length = bits(own[0], 23, 12)};
    groups[1] = (struct v_group){.pin_count = 2, .repeater.length = bits(late[0], 23, 12)};
    for (int pin = 0; pin < 8; pin++) {
        struct output_pin *output = &groups[pin / 6].pins[pin % 6];
        output->start = output->level = (pin < 6 ? own : late)[0] >> pin % 6 & 1;
        output->count = pin < 6 ? each : 4;
        for (int index = 0; index < output->count; index++) {
            int half = pin < 6 ? pin * each + index : index < 3 ? (pin - 6) * 3 + index : pin;
            output->toggles[index] =
                bits((pin < 6 ? own : late)[1 + half / 2] >> 12 * (half % 2), 11, 0);
        }
    }
}

/* With a multiplier, the toggles are compared with the repetitions in place of the pixels. */
static void clock_group(struct v_group *group, bool masked) {
    struct repeater *repeater = &group->repeater;
    if (group->position++ == group->start) {
        start_repeater(repeater);
    }
    for (int pin = 0; repeater->running && !masked && pin < group->pin_count; pin++) {
        if (!group->multiplied) {
            run_pin(&group->pins[pin], repeater->count);
        } else if (repeater->count == 0) {
            clock_pin(&group->pins[pin], repeater->done);
        }
    }
    clock_repeater(repeater);
}

static uint32_t clock_v_pins(struct chip_state *chip, struct line_state *state, int pixel) {
    bool frozen = false;
    for (int area = 0; area < 2; area++) {
        frozen |= (state->sequence[0] >> (8 + area) & 1) &&
                  pixel >= bits(state->freeze[area], 11, 0) &&
                  pixel < bits(state->freeze[area], 23, 12);
    }
    bool held = frozen && (state->sequence78[0] & 1);
    if (!held) {
        clock_group(&chip->groups[0], frozen);
    }
    if (!held || !(state->sequence78[2] & 1)) {
        clock_group(&chip->groups[1], false);
    }
    uint32_t pins = 0;
    for (int half = 0; half < 2; half++) {
        struct v_group *group = &chip->groups[half];
        /* A second pattern's length register is its start. */
        int count = pixel - state->second[half].repeater.length;
        for (int pin = 0; pin < group->pin_count; pin++) {
            bool level = state->is_gate && count >= 0
                             ? run_pin(&state->second[half].pins[pin], count)
                             : group->pins[pin].level;
            pins |= PIN_IF(!level, PIN_V1 + 6 * half + pin);
        }
    }
    return pins;
}

static struct output_pin hblk_of(const struct chip_state *chip, const uint32_t *sequence,
                                 int line) {
    int alternation = bits(sequence[0], 11, 10);
    bool takes_first_two = (alternation == 1) == (line % 2 == 1);
    int first = alternation == 0 || takes_first_two ? 0 : 2;
    int end = alternation != 0 && takes_first_two ? 2 : 6;
    struct output_pin pin = {0};
    for (int half = first; half < end; half++) {
        pin.toggles[pin.count++] = bits(sequence[4 + half / 2] >> 12 * (half % 2), 11, 0) +
                                   bits(chip->control[0x34], 0, 0);
    }
    return pin;
}

static bool skips_clamp(const uint32_t *control, int line) {
    int lines[] = {bits(control[0x40], 11, 0), bits(control[0x40], 23, 12),
                   bits(control[0x41], 11, 0), bits(control[0x41], 23, 12),
                   bits(control[0x42], 11, 0), bits(control[0x43], 11, 0)};
    bool skips = false;
    for (int index = 0; index < 6; index += 2) {
        skips |= bits(control[0x43], 12, 12) ? line >= lines[index] && line <= lines[index + 1]
                                             : line == lines[index] || line == lines[index + 1];
    }
    return skips;
}

static struct line_state begin_line(struct chip_state *chip, const uint32_t *field, int line) {
    static const int scp_words[] = {2, 2, 3, 3, 7, 7};
    const struct words *words = chip->written;
    int region = 0;
    int region_start = 0;
    for (int index = 0; index < 6; index++) {
        int position = bits(field[scp_words[index]] >> 12 * (index % 2), 11, 0);
        region = position <= line ? index + 1 : region;
        region_start = position <= line ? position : region_start;
    }
    uint32_t choice = field[region / 4] >> 6 * (region % 4);
    const uint32_t *sequence = &words->at[1][0x80 + 8 * bits(choice, 3, 0)];
    int slot = bits(sequence[0], 7, 4);
    struct line_state state = {.field = field,
                               .sequence = sequence,
                               .sequence78 = &words->at[2][0x50 + 4 * bits(choice, 3, 0)],
                               .freeze = pattern_words(words, slot) + (slot < 8 ? 10 : 13),
                               .line = line,
                               .is_gate =
                                   line == bits(field[6], 11, 0) || line == bits(field[6], 23, 12),
                               .hblk = hblk_of(chip, sequence, line),
                               .clpob = toggled_by(sequence[7], bits(sequence[0], 2, 2)),
                               .pblk = toggled_by(sequence[3], bits(sequence[0], 3, 3))};
    if (!bits(choice, 4, 4) || line == region_start) {
        load_groups(chip->groups, words, slot);
        for (int half = 0; half < 2; half++) {
            struct v_group *group = &chip->groups[half];
            group->start = half ? bits(state.sequence78[0], 23, 12) : bits(sequence[2], 11, 0);
            group->multiplied = bits(choice, 5, 5);
            /* The highest toggle of a multiplied pattern comes as the last repetition ends. */
            group->repeater.repeat =
                bits((half ? state.sequence78 : sequence)[1] >> (line % 2 ? 0 : 12), 11, 0) +
                group->multiplied;
        }
    }
    load_groups(state.second, words, bits(field[5], 3, 0));
    for (int gate = 0; gate < 6; gate++) {
        int pattern = bits(field[5] >> 2 * gate, 11, 10);
        state.gates[gate] =
            toggled_by(chip->control[0x51 + pattern], chip->control[0x50] >> pattern & 1);
    }
    return state;
}

static bool is_at(uint32_t position, int line, int pixel) {
    return bits(position, 11, 0) == line && bits(position, 23, 12) == pixel;
}

static uint32_t clock_picture_pins(struct chip_state *chip, int line, int pixel) {
    const uint32_t *control = chip->control;
    int field = chip->picture_field;
    int readout = bits(control[0x62], 11, 0) + 1;
    chip->mshut |= chip->opens_mshut && is_at(control[0x6A], line, pixel);
    if (chip->trigger & 1) {
        chip->vsub |=
            field == (control[0x67] & 1 ? readout : 0) && line == bits(control[0x68], 11, 0);
        chip->vsub &= field != readout + bits(control[0x61], 2, 0) || bits(control[0x67], 1, 1);
    }
    if (chip->trigger & 2 && field == bits(control[0x6B], 11, 0) &&
        is_at(control[0x6C], line, pixel)) {
        chip->mshut = false;
    }
    for (int edge = 0; chip->trigger & 4 && edge < 2; edge++) {
        if (field == bits(control[0x6E + 2 * edge], 11, 0) &&
            is_at(control[0x6F + 2 * edge], line, pixel)) {
            chip->strobe = edge == 0;
        }
    }
    return PIN_IF(chip->vsub, PIN_VSUB) | PIN_IF(chip->mshut, PIN_MSHUT) |
           PIN_IF(chip->strobe, PIN_STROBE);
}

static void run_line(struct chip_state *chip, const uint32_t *field, int line) {
    static const int gate_pins[] = {PIN_GATE_V1,  PIN_GATE_V3A, PIN_GATE_V3B,
                                    PIN_GATE_V5A, PIN_GATE_V5B, PIN_GATE_V2};
    const uint32_t *control = chip->control;
    struct line_state state = begin_line(chip, field, line);
    int length = line == bits(field[4], 11, 0) - 1
                     ? bits(field[4], 23, 12) | bits(field[5], 22, 22) << 12
                     : bits(state.sequence[2], 23, 12) | bits(state.sequence[0], 12, 12) << 12;
    int since = chip->trigger & 8 ? chip->picture_field : 0;
    int exposure = bits(control[0x62], 11, 0);
    bool gates = state.is_gate && (since == 0 || since > exposure);
    bool clamps = !skips_clamp(control, line);
    chip->shutter.left = state.is_gate ? 0 : chip->shutter.left;
    for (int pixel = 0; pixel < length; pixel++) {
        bool hblk = run_pin(&state.hblk, pixel);
        uint32_t pins =
            clock_v_pins(chip, &state, pixel) | clock_picture_pins(chip, line, pixel) |
            PIN_IF(pixel < bits(control[0x22], 11, 0), PIN_HD) |
            PIN_IF(line < bits(control[0x22], 17, 12), PIN_VD) | PIN_IF(hblk, PIN_HBLK) |
            PIN_IF(hblk && (state.sequence[0] & 1), PIN_H1_HIGH) |
            PIN_IF(!run_pin(&state.clpob, pixel) && clamps, PIN_CLPOB) |
            PIN_IF(!run_pin(&state.pblk, pixel), PIN_PBLK) |
            PIN_IF(shutter_level(&chip->shutter, pixel) == (control[0x64] & 1), PIN_SUBSTRATE);
        for (int gate = 0; gates && gate < 6; gate++) {
            bool masked = field[5] >> (4 + gate) & 1;
            pins |= PIN_IF(!run_pin(&state.gates[gate], pixel) && !masked, gate_pins[gate]);
        }
        record(chip->recording, pins);
    }
    end_shutter_line(&chip->shutter);
    if (state.is_gate && (since == 0 || since > exposure + bits(control[0x61], 2, 0))) {
        const uint32_t *now = chip->written->at[0];
        chip->shutter =
            (struct shutter_counter){bits(now[0x63], 11, 0), bits(now[0x63], 23, 12),
                                     toggled_by(now[0x65], false), toggled_by(now[0x66], false)};
    }
}

static void run_field(struct chip_state *chip) {
    for (size_t address = 0; address < COUNT_OF(chip->control); address++) {
        chip->control[address] = chip->written->at[0][address];
    }
    uint32_t mode = chip->control[0x1B];
    chip->place = chip->wrote_mode ? 0 : (chip->place + 1) % bits(mode, 23, 21);
    chip->picture_field++;
    if (chip->wrote_trigger && chip->control[0x60] != 0) {
        chip->trigger = bits(chip->control[0x60], 4, 0);
        chip->picture_field = 0;
    }
    chip->opens_mshut = chip->wrote_mshut && bits(chip->control[0x69], 1, 1);
    chip->wrote_mode = chip->wrote_trigger = chip->wrote_mshut = false;
    const uint32_t *field = &chip->written->at[1][0xD0 + 8 * bits(mode >> 3 * chip->place, 2, 0)];
    for (int line = 0; line < bits(field[4], 11, 0); line++) {
        run_line(chip, field, line);
    }
}

struct recording simulate_ad9925(const struct trial *trial) {
    struct recording recording = {0};
    struct recording unseen = {0};
    struct chip_state chip = {.written = words_after_init(trial),
                              .wrote_mode = true,
                              .wrote_mshut = true,
                              .recording = &unseen};
    run_field(&chip);
    int skipped = trial->once ? 0 : trial->field_count;
    int fields = 0;
    for (size_t index = 0; fields < skipped + trial->field_count; index++) {
        uint32_t waits = 1;
        if (index < trial->program->steps.count) {
            const struct step *step = &trial->program->steps.items[index];
            store_step(chip.written, step);
            for (size_t number = 0; number < step->write_count; number++) {
                chip.wrote_mode |= step->writes[number].address == 0x1B;
                chip.wrote_trigger |= step->writes[number].address == 0x60;
                chip.wrote_mshut |= step->writes[number].address == 0x69;
            }
            waits = step->kind == STEP_ACTION && step->action == ACTION_WAIT_VD ? step->count : 0;
        }
        for (; waits > 0 && fields < skipped + trial->field_count; waits--) {
            chip.recording = fields++ < skipped ? &unseen : &recording;
            run_field(&chip);
        }
    }
    return recording;
}
