/* The AD9925's counters: Tables 38 to 43 (bank 1), 47 to 73 (bank 2) and 74 to 93 (bank 3). */
#include "tests/harness/models/ad9925.h"

/* The words that the running field has for one line. */
struct line_words {
    const uint32_t *field;
    const uint32_t *sequence;
    const uint32_t *sequence78;
    int pattern;
    bool continues_sweep;
    bool multiplied;
};

struct line_state {
    struct line_words words;
    const uint32_t *freeze;
    bool is_gate;
    struct v_group second[2];
    struct output_pin hblk, clpob, pblk;
};

/* The pixels of a line at which the pins of a picture switch, or NO_EVENT. */
enum { NO_EVENT = 1 << 20 };

struct picture_events {
    int vsub_on, mshut_on, mshut_off, strobe_on, strobe_off;
};

static const enum recorded_pin gate_pins[] = {OUT_GATE_V1,  OUT_GATE_V3A, OUT_GATE_V3B,
                                              OUT_GATE_V5A, OUT_GATE_V5B, OUT_GATE_V2};

/* Most words hold two numbers of 12 bits; this counts them from a word on. */
static int half(const uint32_t *words, int index) {
    return bits(words[index / 2] >> 12 * (index % 2), 11, 0);
}

const uint32_t *ad9925_field_words(const struct model *model, int slot) {
    return &model->words[1][0xD0 + 8 * slot];
}

static struct line_words line_words(const struct model *model) {
    static const int scp_halves[] = {4, 5, 6, 7, 14, 15};
    const uint32_t *field = ad9925_field_words(model, ad9925_of(model)->field.slot);
    int region = 0;
    int region_start = bits(model->words[0][0x23], 11, 0);
    while (region < 6 && half(field, scp_halves[region]) <= model->line) {
        region_start = half(field, scp_halves[region++]);
    }
    const uint32_t choice = field[region / 4] >> 6 * (region % 4);
    const uint32_t *sequence = &model->words[1][0x80 + 8 * bits(choice, 3, 0)];
    return (struct line_words){.field = field,
                               .sequence = sequence,
                               .sequence78 = &model->words[2][0x50 + 4 * bits(choice, 3, 0)],
                               .pattern = bits(sequence[0], 7, 4),
                               .continues_sweep = bits(choice, 4, 4) && model->line != region_start,
                               .multiplied = bits(choice, 5, 5)};
}

int ad9925_line_length(const struct model *model) {
    const struct line_words words = line_words(model);
    const int held = model->line == model->line_count - 1
                         ? bits(words.field[4], 23, 12) | bits(words.field[5], 22, 22) << 12
                         : bits(words.sequence[2], 23, 12) | bits(words.sequence[0], 12, 12) << 12;
    return held + is_turned(model, "line_length");
}

static const uint32_t *pattern_words(const struct model *model, int slot) {
    return &model->words[1][slot < 9 ? 12 * slot : 0x70];
}

static void load_groups(struct v_group *groups, const struct model *model, int slot) {
    const uint32_t *own = pattern_words(model, slot);
    const uint32_t *late = &model->words[2][8 * (size_t)slot];
    const int each = slot < 8 ? 3 : 4;
    groups[0] = (struct v_group){.pin_count = 6, .repeater.length = half(own, 1)};
    groups[1] = (struct v_group){.pin_count = 2, .repeater.length = half(late, 1)};
    for (int pin = 0; pin < 8; pin++) {
        const uint32_t *words = pin < 6 ? own : late;
        struct output_pin *output = &groups[pin / 6].pins[pin % 6];
        output->start = output->level = words[0] >> pin % 6 & 1;
        for (int index = 0; index < (pin < 6 ? each : 4); index++) {
            const int place = pin < 6     ? pin * each + index
                              : index < 3 ? (pin - 6) * 3 + index
                                          : pin;
            const int position = half(&words[1], place);
            add_toggle(output,
                       position == 0 && is_turned(model, "toggle_at_zero") ? NO_TOGGLE : position);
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

static uint32_t clock_v_pins(struct ad9925 *chip, struct line_state *state, int pixel) {
    bool frozen = false;
    for (int area = 0; area < 2; area++) {
        frozen |= (state->words.sequence[0] >> (8 + area) & 1) &&
                  pixel >= half(&state->freeze[area], 0) && pixel < half(&state->freeze[area], 1);
    }
    const bool held = frozen && (state->words.sequence78[0] & 1);
    if (!held) {
        clock_group(&chip->groups[0], frozen);
    }
    if (!held || !(state->words.sequence78[2] & 1)) {
        clock_group(&chip->groups[1], false);
    }
    uint32_t pins = 0;
    for (int group = 0; group < 2; group++) {
        /* A second pattern's length register is its start. */
        struct v_group *second = &state->second[group];
        const int start = second->repeater.length;
        for (int pin = 0; pin < second->pin_count; pin++) {
            const bool level = state->is_gate && start != NO_TOGGLE && pixel >= start
                                   ? run_pin(&second->pins[pin], pixel - start)
                                   : chip->groups[group].pins[pin].level;
            pins |= PIN_IF(!level, OUT_V1 + 6 * group + pin);
        }
    }
    return pins;
}

static struct output_pin hblk_of(const uint32_t *sequence, bool is_odd) {
    const int alternation = bits(sequence[0], 11, 10);
    const bool takes_first_two = (alternation == 1) == is_odd;
    const int end = alternation != 0 && takes_first_two ? 2 : 6;
    struct output_pin pin = {0};
    for (int index = alternation == 0 || takes_first_two ? 0 : 2; index < end; index++) {
        add_toggle(&pin, half(&sequence[4], index));
    }
    return pin;
}

static bool skips_clamp(const uint32_t *control, int line, bool ends_early) {
    int lines[] = {bits(control[0x40], 11, 0), bits(control[0x40], 23, 12),
                   bits(control[0x41], 11, 0), bits(control[0x41], 23, 12),
                   bits(control[0x42], 11, 0), bits(control[0x43], 11, 0)};
    bool skips = false;
    for (int index = 0; index < 6; index += 2) {
        skips |= bits(control[0x43], 12, 12)
                     ? line >= lines[index] && line <= lines[index + 1] - ends_early
                     : line == lines[index] || line == lines[index + 1];
    }
    return skips;
}

static void start_groups(struct model *model, const struct line_words *words) {
    struct v_group *groups = ad9925_of(model)->groups;
    load_groups(groups, model, words->pattern);
    groups[0].start = half(&words->sequence[2], 0);
    groups[1].start = half(words->sequence78, 1);
    for (int group = 0; group < 2; group++) {
        const uint32_t *repeats = &(group ? words->sequence78 : words->sequence)[1];
        groups[group].multiplied = words->multiplied;
        /* The highest toggle of a multiplied pattern comes as the last repetition ends. */
        groups[group].repeater.repeat = half(repeats, !is_odd_line(model)) + words->multiplied;
        groups[group].repeater.length += is_turned(model, "pattern_length");
    }
}

static bool is_gate_line(const struct model *model) {
    const uint32_t *field = ad9925_field_words(model, ad9925_of(model)->field.slot);
    return model->line == half(&field[6], 0) || model->line == half(&field[6], 1);
}

static struct line_state begin_line(struct model *model) {
    const struct line_words words = line_words(model);
    const uint32_t *sequence = words.sequence;
    struct line_state state = {.words = words,
                               .freeze = pattern_words(model, words.pattern) +
                                         (words.pattern < 8 ? 10 : 13),
                               .is_gate = is_gate_line(model),
                               .hblk = hblk_of(sequence, is_odd_line(model)),
                               .clpob = toggled_by(sequence[7], bits(sequence[0], 2, 2)),
                               .pblk = toggled_by(sequence[3], bits(sequence[0], 3, 3))};
    if (!words.continues_sweep) {
        start_groups(model, &words);
    }
    load_groups(state.second, model, bits(words.field[5], 3, 0));
    return state;
}

/* High at the top rail. One that is masked or silenced has no toggles. */
static struct output_pin gate_of(const struct model *model, int gate) {
    const struct ad9925 *chip = ad9925_of(model);
    const uint32_t word = ad9925_field_words(model, chip->field.slot)[5];
    const int override = ad9925_gate_override(model);
    const int mask = override == NO_OVERRIDE ? bits(word, 9, 4) : override;
    if (!is_gate_line(model) || chip->field.phase == PHASE_HELD || mask >> gate & 1) {
        return (struct output_pin){0};
    }
    const int pulse = bits(word >> 2 * gate, 11, 10);
    return toggled_by(chip->latched[0x51 + pulse], !(chip->latched[0x50] >> pulse & 1));
}

/* The low bits of a substrate pulse's edges change after the gate line, but their 13th at VD. */
static void add_top_bits(struct output_pin *pin, uint32_t top_bits) {
    const struct output_pin low = *pin;
    pin->count = 0;
    for (int edge = 0; edge < low.count; edge++) {
        add_toggle(pin, low.toggles[edge] | (int)(top_bits >> edge & 1) << 12);
    }
}

/* The substrate's counter as it acts in this line: a gate line and a held field have no pulses. */
static struct shutter_counter shutter_of(const struct model *model) {
    const struct ad9925 *chip = ad9925_of(model);
    struct shutter_counter counter = chip->shutter;
    counter.left = is_gate_line(model) || chip->field.phase == PHASE_HELD ? 0 : counter.left;
    add_top_bits(&counter.pulse, chip->latched[0x72]);
    add_top_bits(&counter.extra, chip->latched[0x72] >> 2);
    return counter;
}

static int pixel_if(bool due, uint32_t position, int line) {
    return due && bits(position, 11, 0) == line ? bits(position, 23, 12) : NO_EVENT;
}

static struct picture_events picture_events(const struct model *model) {
    const struct ad9925 *chip = ad9925_of(model);
    const uint32_t *control = chip->latched;
    const int line = model->line;
    const int field = chip->picture_field;
    const int since_origin = chip->origin == NOT_YET ? -1 : field - chip->origin;
    const bool vsub_field =
        control[0x67] & 1 ? field == bits(control[0x62], 11, 0) + 1 : since_origin == 0;
    const bool strobe = chip->trigger & 4;
    return (struct picture_events){
        pixel_if(chip->trigger & 1 && vsub_field, control[0x68] & 0xFFF, line),
        pixel_if(chip->opens_mshut, control[0x6A], line),
        pixel_if(chip->trigger & 2 && field == bits(control[0x6B], 11, 0), control[0x6C], line),
        pixel_if(strobe && since_origin == bits(control[0x6E], 11, 0), control[0x6F], line),
        pixel_if(strobe && since_origin == bits(control[0x70], 11, 0), control[0x71], line)};
}

static bool switched(bool level, int on, int off, int pixel) {
    return off <= pixel && (on > pixel || on <= off) ? false : level || on <= pixel;
}

static struct picture_pins picture_pins_at(const struct ad9925 *chip,
                                           const struct picture_events *events, int pixel) {
    return (struct picture_pins){
        switched(chip->pins.vsub, events->vsub_on, NO_EVENT, pixel),
        switched(chip->pins.mshut, events->mshut_on, events->mshut_off, pixel),
        switched(chip->pins.strobe, events->strobe_on, events->strobe_off, pixel)};
}

int ad9925_last_gate_line(const struct model *model, int slot) {
    const uint32_t *field = ad9925_field_words(model, slot);
    const int again = half(&field[6], 1);
    return again == NO_TOGGLE ? half(&field[6], 0) : (int)max(half(&field[6], 0), again);
}

void ad9925_log_line(const struct model *model, struct logged_line *line) {
    const struct ad9925 *chip = ad9925_of(model);
    const struct shutter_counter shutter = shutter_of(model);
    log_shutter_line(&shutter, line);
    for (int gate = 0; gate < 6 && is_gate_line(model); gate++) {
        log_pulses(line, gate_pins[gate], gate_of(model, gate));
    }
    line->in_picture = chip->field.phase > PHASE_TRIGGERED ||
                       (chip->field.phase == PHASE_TRIGGERED &&
                        model->line >= ad9925_last_gate_line(model, chip->field.slot));
    const struct picture_events events = picture_events(model);
    const struct picture_pins pins = picture_pins_at(chip, &events, line->length - 1);
    /* VSUB that is kept on depends on the pictures before, as it should. */
    const bool vsub = pins.vsub && !bits(chip->latched[0x67], 1, 1);
    const uint32_t shape[] = {(uint32_t)chip->field.slot,
                              chip->latched[0x22],
                              vsub,
                              pins.mshut,
                              pins.strobe,
                              (uint32_t)events.vsub_on,
                              (uint32_t)events.mshut_off,
                              (uint32_t)events.strobe_on,
                              (uint32_t)events.strobe_off};
    add_to_shape(line, shape, COUNT_OF(shape));
}

void ad9925_record_line(struct model *model) {
    struct ad9925 *chip = ad9925_of(model);
    const uint32_t *control = chip->latched;
    const int line = model->line;
    const int length = ad9925_line_length(model);
    const bool clamps = !skips_clamp(control, line, is_turned(model, "clamp_range_end"));
    const uint32_t high_mask = !is_turned(model, "hblk_level");
    const int retime = bits(control[0x34], 0, 0);
    const struct picture_events events = picture_events(model);
    struct line_state state = begin_line(model);
    struct shutter_counter shutter = shutter_of(model);
    struct output_pin gates[6];
    for (int gate = 0; gate < 6; gate++) {
        gates[gate] = gate_of(model, gate);
    }
    for (int pixel = 0; pixel < length; pixel++) {
        const bool hblk = run_pin(&state.hblk, pixel - retime);
        const struct picture_pins picture = picture_pins_at(chip, &events, pixel);
        uint32_t pins = clock_v_pins(chip, &state, pixel);
        for (int gate = 0; state.is_gate && gate < 6; gate++) {
            pins |= PIN_IF(run_pin(&gates[gate], pixel), gate_pins[gate]);
        }
        record(model->recording,
               pins | PIN_IF(picture.vsub, OUT_VSUB) | PIN_IF(picture.mshut, OUT_MSHUT) |
                   PIN_IF(picture.strobe, OUT_STROBE) |
                   PIN_IF(pixel < bits(control[0x22], 11, 0), OUT_HD) |
                   PIN_IF(line < bits(control[0x22], 17, 12), OUT_VD) | PIN_IF(hblk, OUT_HBLK) |
                   PIN_IF(hblk && (state.words.sequence[0] & 1) == high_mask, OUT_H1_HIGH) |
                   PIN_IF(!run_pin(&state.clpob, pixel) && clamps, OUT_CLPOB) |
                   PIN_IF(!run_pin(&state.pblk, pixel), OUT_PBLK) |
                   PIN_IF(shutter_level(&shutter, pixel) == (control[0x64] & 1), OUT_SUBSTRATE));
    }
}

static struct output_pin low_bits_of(uint32_t word) {
    return (struct output_pin){.count = 2, .toggles = {bits(word, 11, 0), bits(word, 23, 12)}};
}

void ad9925_step_counters(struct model *model) {
    struct ad9925 *chip = ad9925_of(model);
    const struct picture_events events = picture_events(model);
    chip->pins = picture_pins_at(chip, &events, ad9925_line_length(model) - 1);
    chip->opens_mshut &= events.mshut_on == NO_EVENT;
    end_shutter_line(&chip->shutter);
    if (!is_gate_line(model) || chip->field.phase == PHASE_HELD) {
        return;
    }
    chip->shutter.left = 0;
    if (model->line == ad9925_last_gate_line(model, chip->field.slot) &&
        chip->field.phase != PHASE_READOUT) {
        const uint32_t *now = model->words[0];
        chip->shutter = (struct shutter_counter){half(&now[0x63], 0), half(&now[0x63], 1),
                                                 low_bits_of(now[0x65]), low_bits_of(now[0x66])};
    }
}
