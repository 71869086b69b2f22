/* The AD9925's serial port, and how it steps from field to field. Addresses and bits are those of
 * the datasheet's Tables 37 to 93. */
#include "tests/harness/models/ad9925.h"

#include <string.h>

static int control(const struct model *model, int address, int high, int low) {
    return bits(model->words[0][address], high, low);
}

static void stop_core(struct model *model) {
    struct ad9925 *chip = ad9925_of(model);
    chip->core_runs = chip->counting = false;
    chip->shutter = (struct shutter_counter){0};
    restart_counters(model);
}

static void reset(struct model *model) {
    static const uint32_t defaults[MODEL_ADDRESSES] = {
        [0x00] = 7,        [0x02] = 0x80,     [0x03] = 4,        [0x0A] = 0x3FF8, [0x0B] = 0x3FF8,
        [0x0D] = 0x3FF8,   [0x12] = 1,        [0x16] = 1,        [0x31] = 0x1001, [0x32] = 0x1001,
        [0x33] = 0x1001,   [0x35] = 0x1249,   [0x36] = 0x24,     [0x37] = 0x100,  [0x40] = 0xFFFFFF,
        [0x41] = 0xFFFFFF, [0x42] = 0xFFF,    [0x43] = 0xFFF,    [0x50] = 0xF,    [0x51] = 0xFFFFFF,
        [0x52] = 0xFFFFFF, [0x53] = 0xFFFFFF, [0x54] = 0xFFFFFF, [0x61] = 2,      [0x64] = 1,
        [0x65] = 0xFFFFFF, [0x66] = 0xFFFFFF, [0x69] = 1,        [0x6D] = 1};
    struct ad9925 *chip = ad9925_of(model);
    memcpy(model->words[0], defaults, sizeof defaults);
    memcpy(chip->latched, defaults, sizeof defaults);
    stop_core(model);
    chip->pins = (struct picture_pins){0};
    chip->new_cycle = chip->new_trigger = false;
    chip->held_left = chip->readout_left = chip->idle_due = chip->trigger = 0;
}

/* Banks 2 and 3 come up holding rubbish, and any bank may be selected. */
static void power_on(struct model *model) {
    model->state = NEW(test_arena(), struct ad9925);
    ad9925_of(model)->bank = 1;
    for (int address = 0; address < MODEL_ADDRESSES; address++) {
        model->words[1][address] = model->words[2][address] = 0x050505;
    }
    reset(model);
}

int ad9925_gate_override(const struct model *model) {
    return control(model, 0x55, 6, 6) ? control(model, 0x55, 5, 0) : NO_OVERRIDE;
}

static enum picture_phase next_phase(struct model *model, bool latches) {
    struct ad9925 *chip = ad9925_of(model);
    chip->picture_field++;
    if (latches && chip->new_trigger) {
        forbid(model, chip->held_left + chip->readout_left + chip->idle_due > 0,
               "a trigger without the idle fields before it");
        const bool switches_vsub = control(model, 0x60, 0, 0) > control(model, 0x67, 1, 1);
        chip->new_trigger = false;
        chip->trigger = control(model, 0x60, 4, 0);
        chip->picture_field = 0;
        chip->origin = NOT_YET;
        chip->held_left = control(model, 0x60, 3, 3) * control(model, 0x62, 11, 0);
        chip->readout_left = control(model, 0x60, 4, 4) * control(model, 0x61, 2, 0);
        chip->idle_due = switches_vsub ? 2 : 1;
        return PHASE_TRIGGERED;
    }
    if (chip->held_left > 0) {
        chip->held_left--;
        return PHASE_HELD;
    }
    if (chip->readout_left > 0) {
        chip->readout_left--;
        return PHASE_READOUT;
    }
    chip->idle_due -= chip->idle_due > 0;
    return PHASE_RUNNING;
}

/* False if PREVENTUPDATE holds the new values back. */
static bool latch(struct model *model) {
    struct ad9925 *chip = ad9925_of(model);
    if (control(model, 0x1A, 0, 0)) {
        return false;
    }
    memcpy(chip->latched, model->words[0], sizeof chip->latched);
    chip->opens_mshut |= chip->new_mshut && control(model, 0x69, 1, 1);
    chip->restarts_cycle |= chip->new_cycle;
    chip->new_cycle = chip->new_mshut = false;
    return true;
}

/* The strobe and VSUB count from the field of the last substrate pulse (Table 20). */
static void find_origin(struct model *model, int line_count) {
    struct ad9925 *chip = ad9925_of(model);
    const int count = control(model, 0x63, 23, 12);
    int end = chip->shutter.left > 0 ? chip->shutter.waiting + chip->shutter.left : 0;
    if (chip->field.phase == PHASE_TRIGGERED) {
        const int first = ad9925_last_gate_line(model, chip->field.slot) + 1;
        end = count > 0 ? first + control(model, 0x63, 11, 0) + count : 0;
    }
    if (chip->origin == NOT_YET && end <= line_count) {
        chip->origin = chip->picture_field;
    }
}

static int begin_field(struct model *model) {
    struct ad9925 *chip = ad9925_of(model);
    const bool latches = control(model, 0x19, 11, 0) == 0 && latch(model);
    const uint32_t cycle = chip->latched[0x1B];
    forbid(model, bits(cycle, 23, 21) == 0, "the counters run without a valid MODE");
    const int next = chip->field.place + 1;
    const int place = !chip->restarts_cycle && next < bits(cycle, 23, 21) ? next : 0;
    chip->restarts_cycle = false;
    chip->field =
        (struct ad9925_field){bits(cycle >> 3 * place, 2, 0), place, next_phase(model, latches),
                              bits(chip->latched[0x22], 11, 0), ad9925_gate_override(model)};
    chip->pins.vsub &= chip->field.phase > PHASE_TRIGGERED || bits(chip->latched[0x67], 1, 1);
    chip->fields.count = model->field_count - 1;
    LIST_PUSH(test_arena(), chip->fields, chip->field);
    const int line_count = bits(ad9925_field_words(model, chip->field.slot)[4], 11, 0) +
                           is_turned(model, "field_length");
    find_origin(model, line_count);
    return line_count;
}

static void end_line(struct model *model) {
    ad9925_step_counters(model);
    if (model->line + 1 == control(model, 0x19, 11, 0) && latch(model)) {
        forbid(model, ad9925_of(model)->new_trigger, "a trigger waits for the update line");
    }
}

/* A write before the end of the gate line changes the field that is running. */
static void note_override(struct model *model) {
    struct ad9925 *chip = ad9925_of(model);
    if (model->field_count > 0 &&
        model->line <= bits(ad9925_field_words(model, chip->field.slot)[6], 11, 0)) {
        chip->fields.items[model->field_count - 1].gate_override = ad9925_gate_override(model);
    }
}

static struct model_status status(const struct model *model) {
    const struct ad9925 *chip = ad9925_of(model);
    return (struct model_status){chip->core_runs, chip->counting, chip->latched[0x11] & 1};
}

static bool begins_vd(const struct model *model) {
    const struct ad9925 *chip = ad9925_of(model);
    return model->line == 0 &&
           !(chip->field.phase == PHASE_HELD && bits(chip->latched[0x62], 12, 12));
}

static void delay(struct model *model, long microseconds) {
    log_step(model, "%ldus", microseconds);
    ad9925_of(model)->settling -= microseconds;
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
    for (int address = 0x0A; model->vdriver && address <= 0x0D; address++) {
        forbid(model, gives_top_rail(model->words[0][address]), "the top rail is on the sensor");
    }
}

static void check_outputs_may_start(struct model *model) {
    const struct ad9925 *chip = ad9925_of(model);
    for (int address = 0; address < MODEL_ADDRESSES; address++) {
        const bool in_bank_2 = address != 0x6F && address != 0x7F;
        const bool in_bank_3 = address < 0x50 ? address % 8 < 5 : address < 0x78 && address % 4 < 3;
        forbid(model,
               (in_bank_2 && !chip->known[1][address]) || (in_bank_3 && !chip->known[2][address]),
               "the outputs start with bank 2 or 3 undefined");
    }
    forbid(model, !control(model, 0x1B, 23, 21) || !control(model, 0x15, 0, 0),
           "the outputs start without a valid MODE and a running core");
}

static bool is_step(uint32_t code) {
    return (code & 15) < 12;
}

static void check_control_word(struct model *model, int address, uint32_t value) {
    forbid(model,
           address > 0x7F && address != 0xE7 && address != 0xEB &&
               (address < 0xF2 || address > 0xF6),
           "an undefined address above 0x7F in bank 1");
    forbid(model,
           (address == 0x00 && value & 0x2C0) || (address == 0x03 && value & 7) ||
               (address == 0x18 && value) || (address == 0xE7 && value & 0xB7),
           "a test bit is set");
    forbid(model,
           (address >= 0x31 && address <= 0x33 && !(is_step(value >> 1) && is_step(value >> 7))) ||
               (address == 0x36 && !(is_step(value) && is_step(value >> 6))) ||
               (address == 0x37 && !is_step(value)),
           "an edge lies between two quadrants");
    forbid(model,
           address == 0x15 && value &&
               (ad9925_of(model)->settling > 0 || control(model, 0x00, 1, 0)),
           "the core is released before the oscillator has settled");
    forbid(model, address == 0x30 && control(model, 0x15, 0, 0) && value != model->words[0][0x30],
           "the divider changes while the core runs");
    if (address == 0x11 && value) {
        check_outputs_may_start(model);
    }
}

static void take_sync(struct model *model) {
    struct ad9925 *chip = ad9925_of(model);
    if (control(model, 0x20, 0, 0) &&
        control(model, 0x12, 0, 0) != is_turned(model, "sync_direction")) {
        forbid(model, status(model).outputs_on, "a SYNC cuts a field short");
        chip->counting = chip->core_runs && control(model, 0x11, 0, 0);
        restart_counters(model);
    }
}

static void take_control_word(struct model *model, int address, uint32_t value) {
    struct ad9925 *chip = ad9925_of(model);
    check_control_word(model, address, value);
    const uint32_t before = model->words[0][address];
    store_word(model, 0, address, value);
    if (address == 0x10 && value & 1) {
        reset(model);
    } else if (address == 0x00 && (value & 3) != (before & 3)) {
        chip->settling = 500;
        stop_core(model);
    } else if (address == 0x15 && !value) {
        stop_core(model);
    } else if (address == 0x15 && !before) {
        chip->core_runs = true;
        chip->counting = !control(model, 0x20, 0, 0);
    } else if (address == 0x20 && value && !before) {
        chip->counting = false;
        restart_counters(model);
    } else if (address == 0x13 && value != before && value != model->wiring.sync_idles_high) {
        take_sync(model);
    } else if (address == 0x55) {
        note_override(model);
    }
    chip->new_cycle |= address == 0x1B;
    chip->new_mshut |= address == 0x69;
    chip->new_trigger = address == 0x60 ? value != 0 : chip->new_trigger;
    if (address < 0x0A || address > 0x0D) {
        check_rails(model);
    }
}

static void take_word(struct model *model, int address, uint32_t value) {
    struct ad9925 *chip = ad9925_of(model);
    if (address == 0x7F) {
        chip->bank = bits(value, 1, 0) % 3;
    } else if (chip->bank == 0) {
        take_control_word(model, address, value);
    } else {
        store_word(model, chip->bank, address, value);
        chip->known[chip->bank][address] = true;
    }
}

static void transfer(struct model *model, const uint8_t *bytes, size_t bit_count) {
    if (bit_count < 32 || (bit_count - 8) % 24) {
        forbid(model, true, "a transfer that is not an address and whole words");
        return;
    }
    const int first = (int)lsb_first(bytes, 0, 8);
    const int last = first + (int)(bit_count - 32) / 24;
    if (last > 0xFF || (first != last && first <= 0x7F && last >= 0x7F)) {
        forbid(model, true, "a burst runs over the bank select or the last address");
        return;
    }
    if (first == last) {
        log_step(model, "%02X=%X", first, lsb_first(bytes, 8, 24));
    } else {
        log_step(model, "%02X-%02X", first, last);
    }
    clock_bits(model, 8);
    for (int address = first; address <= last; address++) {
        clock_bits(model, 24);
        take_word(model, address, lsb_first(bytes, 8 + 24 * (size_t)(address - first), 24));
    }
}

static bool action(struct model *model, const char *name, long count) {
    if (same_string(name, "wait_vd")) {
        log_step(model, "vd*%ld", count);
        for (long wait = 0; wait < count; wait++) {
            wait_for_vd(model);
        }
        return true;
    }
    log_step(model, "%s", name);
    if (same_string(name, "sync_pulse")) {
        take_sync(model);
        return true;
    }
    check_rails(model);
    return starts_with(name, "vdriver_");
}

static void end_program(struct model *model) {
    forbid(model, ad9925_of(model)->bank != 0 || control(model, 0x1A, 0, 0),
           "the program ends in another bank, or with updates held back");
}

const struct model_type ad9925_model = {.power_on = power_on,
                                        .transfer = transfer,
                                        .delay = delay,
                                        .action = action,
                                        .end_program = end_program,
                                        .status = status,
                                        .begin_field = begin_field,
                                        .line_length = ad9925_line_length,
                                        .begins_vd = begins_vd,
                                        .log_line = ad9925_log_line,
                                        .record_line = ad9925_record_line,
                                        .end_line = end_line};

const char *ad9925_history(const struct model *model) {
    static const char *const phases[] = {"", "t", "h", "r"};
    const struct ad9925_field *fields = ad9925_of(model)->fields.items;
    struct text history = {.arena = test_arena()};
    for (size_t first = 0, end = 0; first < model->field_count; first = end) {
        while (end < model->field_count && fields[end].slot == fields[first].slot &&
               fields[end].phase == fields[first].phase) {
            end++;
        }
        text_format(&history, "%s%d%s", first ? " " : "", fields[first].slot,
                    phases[fields[first].phase]);
        if (end - first > 1) {
            text_format(&history, "*%zu", end - first);
        }
    }
    return text_string(&history);
}
