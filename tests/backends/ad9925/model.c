/* The functions of model.h. Addresses and bits are typed in from the datasheet's Tables 37 to 93.
 */
#include "tests/backends/ad9925/model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void refuse(struct model *model, const char *fault) {
    model->fault = model->fault ? model->fault : fault;
}

static void append(char *text, size_t size, const char *word) {
    const size_t length = strlen(text);
    (void)snprintf(text + length, size - length, "%s%s", length ? " " : "", word);
}

uint32_t model_word(const struct model *model, unsigned bank, unsigned address) {
    return model->words[bank - 1][address];
}

unsigned model_bits(const struct model *model, unsigned bank, unsigned address, unsigned high,
                    unsigned low) {
    return model_word(model, bank, address) >> low & ((1U << (high - low + 1)) - 1);
}

static void reset(struct model *model) {
    static const uint32_t defaults[256] = {
        [0x00] = 7,        [0x02] = 0x80,     [0x03] = 4,        [0x0A] = 0x3FF8, [0x0B] = 0x3FF8,
        [0x0D] = 0x3FF8,   [0x12] = 1,        [0x16] = 1,        [0x31] = 0x1001, [0x32] = 0x1001,
        [0x33] = 0x1001,   [0x35] = 0x1249,   [0x36] = 0x24,     [0x37] = 0x100,  [0x40] = 0xFFFFFF,
        [0x41] = 0xFFFFFF, [0x42] = 0xFFF,    [0x43] = 0xFFF,    [0x50] = 0xF,    [0x51] = 0xFFFFFF,
        [0x52] = 0xFFFFFF, [0x53] = 0xFFFFFF, [0x54] = 0xFFFFFF, [0x61] = 2,      [0x64] = 1,
        [0x65] = 0xFFFFFF, [0x66] = 0xFFFFFF, [0x69] = 1,        [0x6D] = 1};
    memcpy(model->words[0], defaults, sizeof defaults);
    model->counting = model->new_cycle = model->new_trigger = false;
    model->held_left = model->readout_left = model->idle_due = 0;
}

struct model *model_create(const char *bits) {
    static struct model model;
    model = (struct model){.bits = bits, .bank = 1, .vdriver = true};
    reset(&model);
    const char *clock = strstr(bits, "# pixel_clock ");
    model.pixels_a_microsecond = clock ? strtod(clock + strlen("# pixel_clock "), NULL) / 1e6 : 1;
    return &model;
}

unsigned model_field_lines(const struct model *model, unsigned slot) {
    return model_bits(model, 2, 0xD4 + 8 * slot, 11, 0);
}

unsigned model_region_start(const struct model *model, unsigned slot, unsigned region) {
    static const unsigned addresses[] = {0, 0xD2, 0xD2, 0xD3, 0xD3, 0xD7, 0xD7};
    const unsigned low = region % 2 ? 0 : 12;
    return region ? model_bits(model, 2, addresses[region] + 8 * slot, low + 11, low)
                  : model_bits(model, 1, 0x23, 11, 0);
}

unsigned model_region_at(const struct model *model, unsigned slot, unsigned line) {
    unsigned region = 0;
    while (region < 6 && model_region_start(model, slot, region + 1) <= line) {
        region++;
    }
    return region;
}

unsigned model_region(const struct model *model, unsigned slot, unsigned region) {
    return model_bits(model, 2, 0xD0 + 8 * slot + region / 4, region % 4 * 6 + 5, region % 4 * 6);
}

unsigned model_line_length(const struct model *model, unsigned slot, unsigned line) {
    if (line + 1 == model_field_lines(model, slot)) {
        return model_bits(model, 2, 0xD4 + 8 * slot, 23, 12) +
               4096 * model_bits(model, 2, 0xD5 + 8 * slot, 22, 22);
    }
    const unsigned sequence = model_region(model, slot, model_region_at(model, slot, line)) & 15;
    return model_bits(model, 2, 0x82 + 8 * sequence, 23, 12) +
           4096 * model_bits(model, 2, 0x80 + 8 * sequence, 12, 12);
}

static double line_start(const struct model *model, unsigned slot, unsigned line) {
    double pixels = 0;
    for (unsigned before = 0; before < line && before < model_field_lines(model, slot); before++) {
        pixels += model_line_length(model, slot, before);
    }
    return pixels;
}

static int override_now(const struct model *model) {
    return model_bits(model, 1, 0x55, 6, 6) ? (int)model_bits(model, 1, 0x55, 5, 0)
                                            : MODEL_NO_OVERRIDE;
}

static enum model_phase next_phase(struct model *model, bool latched) {
    if (latched && model->new_trigger) {
        if (model->held_left + model->readout_left + model->idle_due > 0) {
            refuse(model, "a trigger without the idle fields before it");
        }
        const bool switches_vsub =
            model_bits(model, 1, 0x60, 0, 0) > model_bits(model, 1, 0x67, 1, 1);
        model->new_trigger = false;
        model->held_left = model_bits(model, 1, 0x60, 3, 3) * model_bits(model, 1, 0x62, 11, 0);
        model->readout_left = model_bits(model, 1, 0x60, 4, 4) * model_bits(model, 1, 0x61, 2, 0);
        model->idle_due = switches_vsub ? 2 : 1;
        return PHASE_TRIGGERED;
    }
    if (model->held_left > 0) {
        model->held_left--;
        return PHASE_HELD;
    }
    if (model->readout_left > 0) {
        model->readout_left--;
        return PHASE_READOUT;
    }
    model->idle_due -= model->idle_due > 0;
    return PHASE_RUNNING;
}

static struct model_field *begin_field(struct model *model) {
    const bool latched = !model_bits(model, 1, 0x1A, 0, 0);
    if ((model->new_cycle || model->new_trigger) && model_bits(model, 1, 0x19, 11, 0)) {
        refuse(model, model->fields[0].phase == PHASE_TRIGGERED || model->new_trigger
                          ? "a picture's writes wait for the update line"
                          : NULL);
    }
    model->place++;
    if (latched && model->new_cycle) {
        model->cycle = model_word(model, 1, 0x1B);
        model->place = 0;
        model->new_cycle = false;
    }
    model->place = model->place < model->cycle >> 21 ? model->place : 0;
    model->pixel = 0;
    model->field_count += model->field_count < MODEL_MOST_FIELDS;
    struct model_field *field = &model->fields[model->field_count - 1];
    *field = (struct model_field){model->cycle >> 3 * model->place & 7, next_phase(model, latched),
                                  model_bits(model, 1, 0x22, 11, 0), override_now(model)};
    return field;
}

/* The override acts at once, so a write before the gate line changes the field that is running. */
static void note_override(struct model *model) {
    struct model_field *field = model->field_count ? &model->fields[model->field_count - 1] : NULL;
    const unsigned gate = field ? model_bits(model, 2, 0xD6 + 8 * field->slot, 11, 0) : 0;
    if (field && model->pixel < line_start(model, field->slot, gate + 1)) {
        field->gate_override = override_now(model);
    }
}

static void wait_vd(struct model *model) {
    if (model_bits(model, 1, 0x00, 1, 0) ||
        (model_bits(model, 1, 0x20, 0, 0) && !model->counting)) {
        refuse(model, "a wait for a VD that never comes");
    }
    while (begin_field(model)->phase == PHASE_HELD && model_bits(model, 1, 0x62, 12, 12)) {
    }
}

static void delay(struct model *model, long microseconds) {
    model->settling -= microseconds;
    double pixel = model->pixel + (double)microseconds * model->pixels_a_microsecond;
    while (model->field_count > 0) {
        const double length = line_start(model, model->fields[model->field_count - 1].slot, 4096);
        if (pixel < length || length == 0) {
            break;
        }
        pixel -= length;
        begin_field(model);
    }
    model->pixel = pixel;
}

/* Table 35's order, from bit 17: XV1 XV8 XV3 XV7 XV6 XSG6 XV5 XV4 XSG5 XSG4 XV2 XSG3 XSG1 XSG2
 * SUBCK. The top rail comes when all of a pin's inputs are low (Tables 22 to 32). */
static bool gives_top_rail(uint32_t levels) {
    static const uint32_t inputs[] = {1 << 17 | 1 << 5,
                                      1 << 7 | 1 << 12,
                                      1 << 15 | 1 << 4,
                                      1 << 15 | 1 << 6,
                                      1 << 11 | 1 << 8,
                                      1 << 11 | 1 << 9,
                                      1 << 3};
    bool top = false;
    for (size_t pin = 0; pin < sizeof inputs / sizeof *inputs; pin++) {
        top = top || (levels & inputs[pin]) == 0;
    }
    return top;
}

static void check_rails(struct model *model) {
    for (unsigned address = 0x0A; model->vdriver && address <= 0x0D; address++) {
        if (gives_top_rail(model_word(model, 1, address))) {
            refuse(model, "the top rail is on the sensor");
        }
    }
}

static bool holds_something(unsigned bank, unsigned address) {
    if (bank == 2) {
        return address != 0x6F && address != 0x7F;
    }
    return address < 0x50 ? address % 8 < 5 : address < 0x78 && address % 4 < 3;
}

static void check_outputs_may_start(struct model *model) {
    for (unsigned address = 0; address < 256; address++) {
        if ((holds_something(2, address) && !model->known[1][address]) ||
            (holds_something(3, address) && !model->known[2][address])) {
            refuse(model, "the outputs start with bank 2 or 3 undefined");
        }
    }
    if (!model_bits(model, 1, 0x1B, 23, 21) || !model_bits(model, 1, 0x15, 0, 0)) {
        refuse(model, "the outputs start without a valid MODE and a running core");
    }
}

static bool is_step(uint32_t code) {
    return (code & 15) < 12;
}

static void check_control_word(struct model *model, unsigned address, uint32_t value) {
    if (address > 0x7F && address != 0xE7 && address != 0xEB &&
        (address < 0xF2 || address > 0xF6)) {
        refuse(model, "an undefined address above 0x7F in bank 1");
    }
    if ((address == 0x00 && value & 0x2C0) || (address == 0x03 && value & 7) ||
        (address == 0x18 && value) || (address == 0xE7 && value & 0xB7)) {
        refuse(model, "a test bit is set");
    }
    if ((address >= 0x31 && address <= 0x33 && !(is_step(value >> 1) && is_step(value >> 7))) ||
        (address == 0x36 && !(is_step(value) && is_step(value >> 6))) ||
        (address == 0x37 && !is_step(value))) {
        refuse(model, "an edge lies between two quadrants");
    }
    if (address == 0x15 && value && (model->settling > 0 || model_bits(model, 1, 0x00, 1, 0))) {
        refuse(model, "the core is released before the oscillator has settled");
    }
    if (address == 0x30 && model_bits(model, 1, 0x15, 0, 0) &&
        value != model_word(model, 1, 0x30)) {
        refuse(model, "the divider changes while the core runs");
    }
    if (address == 0x11 && value) {
        check_outputs_may_start(model);
    }
}

static void take_sync(struct model *model) {
    model->counting = model_bits(model, 1, 0x20, 0, 0) && model_bits(model, 1, 0x11, 0, 0) &&
                      model_bits(model, 1, 0x12, 0, 0) && model_bits(model, 1, 0x15, 0, 0);
}

static void take_control_word(struct model *model, unsigned address, uint32_t value) {
    check_control_word(model, address, value);
    const uint32_t before = model->words[0][address];
    model->words[0][address] = value;
    if (address == 0x10 && value & 1) {
        reset(model);
    } else if (address == 0x00 && (value & 3) != (before & 3)) {
        model->settling = 500;
        model->counting = false;
    } else if (address == 0x13 && value && !before) {
        take_sync(model);
    } else if (address == 0x55) {
        note_override(model);
    }
    model->new_cycle |= address == 0x1B;
    model->new_trigger = address == 0x60 ? value != 0 : model->new_trigger;
    if (address < 0x0A || address > 0x0D) {
        check_rails(model);
    }
}

static uint32_t take_bits(const char *bits, unsigned count) {
    uint32_t value = 0;
    for (unsigned bit = 0; bit < count; bit++) {
        value |= (uint32_t)(bits[bit] == '1') << bit;
    }
    return value;
}

static void take_frame(struct model *model, const char *text) {
    static char bits[8 + 24 * 300];
    size_t count = 0;
    for (; *text && *text != '\n' && *text != '#' && count < sizeof bits; text++) {
        bits[count] = *text;
        count += *text == '0' || *text == '1';
    }
    model->bit_count += count;
    if (count < 32 || (count - 8) % 24) {
        refuse(model, "a frame that is not an address and whole words");
        return;
    }
    const unsigned first = take_bits(bits, 8);
    const unsigned last = first + (unsigned)(count - 32) / 24;
    if (last > 0xFF || (first != last && first <= 0x7F && last >= 0x7F)) {
        refuse(model, "a burst runs over the bank select or the last address");
        return;
    }
    char step[32];
    if (first == last) {
        (void)snprintf(step, sizeof step, "%02X=%X", first, take_bits(bits + 8, 24));
    } else {
        (void)snprintf(step, sizeof step, "%02X-%02X", first, last);
    }
    append(model->steps, sizeof model->steps, step);
    for (unsigned address = first; address <= last; address++) {
        const uint32_t value = take_bits(bits + 8 + (size_t)24 * (address - first), 24);
        if (address == 0x7F) {
            model->bank = (value & 3) % 3;
            continue;
        }
        model->distinct_words += !model->written[model->bank][address];
        model->written[model->bank][address] = model->known[model->bank][address] = true;
        if (model->bank == 0) {
            take_control_word(model, address, value);
        } else {
            model->words[model->bank][address] = value;
        }
    }
}

static void take_action(struct model *model, const char *text) {
    char step[32];
    (void)snprintf(step, sizeof step, "%.*s", (int)strcspn(text, " \n"), text);
    if (strcmp(step, "wait_vd") == 0) {
        const char *after = text + strlen(step);
        const long count = *after == ' ' ? strtol(after, NULL, 10) : 1;
        for (long wait = 0; wait < count; wait++) {
            wait_vd(model);
        }
        (void)snprintf(step, sizeof step, "vd*%ld", count);
    } else if (strcmp(step, "sync_pulse") == 0) {
        take_sync(model);
    } else if (strcmp(step, "vdriver_on") == 0 || strcmp(step, "vdriver_off") == 0) {
        model->vdriver = strcmp(step, "vdriver_on") == 0;
        check_rails(model);
    } else {
        refuse(model, "an action that this chip has no use for");
    }
    append(model->steps, sizeof model->steps, step);
}

static const char *after_word(const char *line, const char *word) {
    return strncmp(line, word, strlen(word)) == 0 ? line + strlen(word) : NULL;
}

const char *model_run(struct model *model, const char *program) {
    char step[80];
    (void)snprintf(step, sizeof step, "program %s\n", program);
    const char *line = strstr(model->bits, step);
    if (!line) {
        return "no such program";
    }
    model->fault = NULL;
    model->steps[0] = '\0';
    model->bit_count = model->distinct_words = model->field_count = 0;
    model->fields[0].phase = PHASE_RUNNING;
    memset(model->written, 0, sizeof model->written);
    while ((line = strchr(line, '\n')) && !after_word(++line, "program ")) {
        if (after_word(line, "frame ")) {
            take_frame(model, after_word(line, "frame "));
        } else if (after_word(line, "action ")) {
            take_action(model, after_word(line, "action "));
        } else if (after_word(line, "delay ")) {
            const long microseconds = strtol(after_word(line, "delay "), NULL, 10);
            delay(model, microseconds);
            (void)snprintf(step, sizeof step, "%ldus", microseconds);
            append(model->steps, sizeof model->steps, step);
        }
    }
    if (model->bank != 0 || model_bits(model, 1, 0x1A, 0, 0)) {
        refuse(model, "the program ends in another bank, or with updates held back");
    }
    return model->fault;
}

const char *model_history(const struct model *model) {
    static const char *const phases[] = {"", "t", "h", "r"};
    static char history[4096];
    history[0] = '\0';
    for (size_t index = 0; index < model->field_count;) {
        const struct model_field *field = &model->fields[index];
        size_t run = 0;
        for (; index < model->field_count && model->fields[index].slot == field->slot &&
               model->fields[index].phase == field->phase;
             index++) {
            run++;
        }
        char word[40];
        (void)snprintf(word, sizeof word, "%u%s*%zu", field->slot, phases[field->phase], run);
        word[run == 1 ? strcspn(word, "*") : sizeof word - 1] = '\0';
        append(history, sizeof history, word);
    }
    return history;
}
