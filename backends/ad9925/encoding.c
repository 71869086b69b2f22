/* Packs and unpacks the AD9925's compound register fields. */
#include "backends/ad9925/encoding.h"

enum { LOW_PART_RANGE = NEVER + 1, USUAL_TOGGLES = 3, MAX_TOGGLES = 4 };

const size_t standby_v_places[V_PIN_COUNT] = {17, 7, 15, 10, 11, 13, 14, 16};
const size_t standby_gate_places[GATE_OUTPUT_COUNT] = {5, 4, 6, 8, 9, 12};
const char *const standby_fields[4] = {"STBY1POL", "STBY2POL", "STBY3POL", "OCONTPOL"};

const struct clock_fields h1_fields = {"H1POSLOC", "H1NEGLOC", "H1POL", .upright = 1};
const struct clock_fields h3_fields = {"H3POSLOC", "H3NEGLOC", "H3POL", .upright = 1};
const struct clock_fields rg_fields = {"RGPOSLOC", "RGNEGLOC", "RGPOL", .upright = 1};

size_t gate_output_pin(const struct chip *chip, size_t output) {
    static const char *const names[GATE_OUTPUT_COUNT] = {"V1", "V3A", "V3B", "V5A", "V5B", "V2"};
    return find_gate_pin(&chip->pins, names[output]);
}

int64_t gate_mask_of(const struct chip *chip, int64_t pins) {
    int64_t mask = 0;
    for (size_t output = 0; output < GATE_OUTPUT_COUNT; output++) {
        mask |= flag(output, !has_flag(pins, gate_output_pin(chip, output)));
    }
    return mask;
}

int64_t gate_pins_of(const struct chip *chip, int64_t mask) {
    int64_t pins = 0;
    for (size_t output = 0; output < GATE_OUTPUT_COUNT; output++) {
        pins |= flag(gate_output_pin(chip, output), !has_flag(mask, output));
    }
    return pins;
}

int64_t cycle_code(const struct slot_cycle *cycle) {
    int64_t code = list_with(0, MAX_CYCLE_FIELDS, FIELD_ITEM, (int64_t)cycle->count);
    for (size_t place = 0; place < cycle->count; place++) {
        code = list_with(code, place, FIELD_ITEM, (int64_t)cycle->slots[place]);
    }
    return code;
}

struct slot_cycle cycle_from(int64_t code) {
    struct slot_cycle cycle = {.count = (size_t)list_item(code, MAX_CYCLE_FIELDS, FIELD_ITEM)};
    for (size_t place = 0; place < cycle.count; place++) {
        cycle.slots[place] = (size_t)list_item(code, place, FIELD_ITEM);
    }
    return cycle;
}

struct wide_field line_length_field(size_t sequence) {
    return (struct wide_field){FIELD("HDLEN_#", sequence), FIELD("HDLEN13_#", sequence), 0};
}

struct wide_field last_line_field(size_t field) {
    return (struct wide_field){FIELD("HDLAST_#", field), FIELD("HDLAST13_#", field), 0};
}

struct wide_field substrate_field(size_t pulse, size_t edge) {
    return (struct wide_field){FIELD("SUBCK#TOG#", pulse, edge + 1), NAMED("SUBCKTOG13"),
                               2 * (pulse - 1) + edge};
}

void set_wide(struct registers *registers, struct wide_field field, int64_t value,
              struct span span) {
    const int64_t before = registers_get(registers, field.top);
    const int64_t held = field_encode(registers_field(registers, field.low), value);
    const int64_t top = list_with(before, field.place, FLAG_ITEM, held / LOW_PART_RANGE);
    registers_set_raw(registers, field.low, held % LOW_PART_RANGE, span);
    if (top != before) {
        registers_set(registers, field.top, top, span);
    }
}

struct number get_wide(const struct registers *registers, struct wide_field field) {
    struct number number = lift_number(registers, field.low);
    number.value +=
        LOW_PART_RANGE * list_item(registers_get(registers, field.top), field.place, FLAG_ITEM);
    return number;
}

struct toggle_fields v_toggle_fields(const struct chip *chip, size_t pin, size_t slot) {
    const bool has_fourth = chip_field(chip, FIELD("XV#TOG#_#", pin + 1, MAX_TOGGLES, slot));
    return (struct toggle_fields){.first = FIELD("XV#TOG#_#", pin + 1, 1, slot),
                                  .varying = 1,
                                  .count = has_fourth ? MAX_TOGGLES : USUAL_TOGGLES};
}

struct toggle_fields hblk_toggle_fields(size_t sequence, enum hblk_alternation alternation,
                                        enum parity parity, bool retimed) {
    struct toggle_fields fields = {FIELD("HBLKTOG#_#", 1, sequence), .count = 6, .delay = retimed};
    if (alternation != HBLK_ALIKE) {
        const bool first = (alternation == HBLK_ODD_FIRST) == (parity == ODD);
        fields.first.numbers[0] = first ? 1 : 3;
        fields.count = first ? 2 : 4;
    }
    return fields;
}

struct toggle_fields toggle_pair(const char *pattern, size_t slot) {
    return (struct toggle_fields){FIELD(pattern, 1, slot), .count = 2};
}

bool modes_share_sync(const struct mode *left, const struct mode *right) {
    return waveform_equal(&left->sync.hd, &right->sync.hd) &&
           waveform_equal(&left->sync.vd, &right->sync.vd);
}

bool modes_share_gates(const struct mode *left, const struct mode *right) {
    return left->gates.origin.given == right->gates.origin.given &&
           left->gates.value == right->gates.value;
}

/* A software SYNC ends with SYNCPOL at 1, so a master that leaves it at 0 has made none. */
bool starts_externally(const struct configuration *configuration) {
    const struct program_state *init = configuration_state(configuration, PROGRAM_INIT, 0);
    const bool pulsed = init && has_flag(init->actions, ACTION_SYNC_PULSE);
    return registers_get(configuration->base, NAMED("MASTER")) &&
           (pulsed || !registers_get(configuration->base, NAMED("SYNCPOL")));
}

bool in_control_bank(const struct chip *chip, const struct chip_word *word) {
    return word < chip->words + chip->word_count && word->bank == 0;
}

const struct chip_word *word_holding(const struct chip *chip, const char *field) {
    return &chip->words[chip_field_named(chip, field)->parts[0].word];
}

struct field_name name_for_word(const struct chip *chip, const struct chip_word *word) {
    return NAMED(field_in_word(chip, word, 0)->name);
}
