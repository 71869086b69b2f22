/* What the AD9925 packs into its fields: lists of pins, cycles of fields, and 13-bit numbers.
 * Each form is defined once here, for lowering and lifting alike. */
#pragma once

#include "compiler/codegen/signals.h"

#include <inttypes.h>

enum {
    NEVER = 4095,    /* A 12-bit position that is not used. */
    MAX_STEP = 1023, /* Of a multiplier (Table 16). */
    V_PIN_COUNT = 8,
    V16_PIN_COUNT = 6, /* V7 and V8, which follow these, have a counter of their own. */
    GATE_OUTPUT_COUNT = 6,
    FIELD_REGIONS = 7,
    MAX_CYCLE_FIELDS = 7,
    CLAMP_MASK_COUNT = 6
};

static_assert((int)V_PIN_COUNT <= MAX_V_PINS && (int)GATE_OUTPUT_COUNT <= MAX_GATE_PINS,
              "a sheet has room for every pin");

/* A field that lists equal items has the first in its lowest bits. These are the items' widths. */
enum item_width { FLAG_ITEM = 1, PULSE_ITEM = 2, FIELD_ITEM = 3 };

static inline int64_t item_weight(size_t place, enum item_width width) {
    return (int64_t)1 << (place * width);
}

static inline int64_t list_item(int64_t list, size_t place, enum item_width width) {
    return list / item_weight(place, width) % item_weight(1, width);
}

static inline int64_t list_with(int64_t list, size_t place, enum item_width width, int64_t item) {
    return list + (item - list_item(list, place, width)) * item_weight(place, width);
}

static inline bool has_flag(int64_t list, size_t place) {
    return list_item(list, place, FLAG_ITEM) != 0;
}

static inline int64_t flag(size_t place, bool set) {
    return set ? item_weight(place, FLAG_ITEM) : 0;
}

/* The flags of TRIGGER (Table 19) and of HBLKMASK, and the place of FG_TRIGEN's enable. */
enum trigger { TRIGGER_VSUB, TRIGGER_MSHUT, TRIGGER_STROBE, TRIGGER_EXPOSURE, TRIGGER_READOUT };
enum { BLANKED_H1, BLANKED_H3 };
enum { FIELD_PULSE_ENABLE = FIELD_ITEM };

/* HBLKALT: which lines have toggles 1 and 2 to themselves. The others then have 3 to 6. */
enum hblk_alternation { HBLK_ALIKE, HBLK_ODD_FIRST, HBLK_EVEN_FIRST };

/* The pins that XSG1 to XSG6 lift (Tables 22 to 28). */
size_t gate_output_pin(const struct chip *chip, size_t output);
/* Between a set of gate pins that pulse, and SGMASK, which lists the outputs that do not. */
int64_t gate_mask_of(const struct chip *chip, int64_t pins);
int64_t gate_pins_of(const struct chip *chip, int64_t mask);

/* Where the standby registers list each of the V driver's inputs (Table 35). */
enum { STANDBY_STROBE, STANDBY_MSHUT, STANDBY_VSUB, STANDBY_XSUBCK };
extern const size_t standby_v_places[V_PIN_COUNT];
extern const size_t standby_gate_places[GATE_OUTPUT_COUNT];
/* The levels for PWRDOWN = 1, 2 and 3, and then those for outputs that are off. */
extern const char *const standby_fields[4];

/* What MODE holds: the fields that the chip goes through, by their slots. */
struct slot_cycle {
    size_t slots[MAX_CYCLE_FIELDS];
    size_t count;
};

int64_t cycle_code(const struct slot_cycle *cycle);
struct slot_cycle cycle_from(int64_t code);

/* Sets a field to a number, with the number's span. */
static inline void set_number(struct registers *registers, struct field_name name,
                              struct number number) {
    registers_set(registers, name, number.value, number.origin.span);
}

/* A 13-bit number: 12 bits in one field, and the last as a flag of another. */
struct wide_field {
    struct field_name low;
    struct field_name top;
    size_t place;
};

struct wide_field line_length_field(size_t sequence);
struct wide_field last_line_field(size_t field);
/* `pulse` is 1 for the pulse of every line and 2 for the extra one; `edge` is 0 or 1. */
struct wide_field substrate_field(size_t pulse, size_t edge);
/* The top part is set only if it changes, so that a program need not write it. */
void set_wide(struct registers *registers, struct wide_field field, int64_t value,
              struct span span);
struct number get_wide(const struct registers *registers, struct wide_field field);

/* The toggles of a V pin, from 0, in a pattern's slot. */
struct toggle_fields v_toggle_fields(const struct chip *chip, size_t pin, size_t slot);
/* Those of a sequence's HBLK for lines of one parity. */
struct toggle_fields hblk_toggle_fields(size_t sequence, enum hblk_alternation alternation,
                                        enum parity parity, bool retimed);
/* Two toggles whose names take their number and then the slot's. */
struct toggle_fields toggle_pair(const char *pattern, size_t slot);

extern const struct clock_fields h1_fields, h3_fields, rg_fields;

/* Whether two modes have the same registers for their sync pulses, and for their gate override. */
bool modes_share_sync(const struct mode *left, const struct mode *right);
bool modes_share_gates(const struct mode *left, const struct mode *right);

/* Whether a master waits for a pulse on its SYNC pin, rather than making one by software. */
bool starts_externally(const struct configuration *configuration);

/* Bank 1 has all that a mode or a plan writes. Its words come first among the chip's. */
bool in_control_bank(const struct chip *chip, const struct chip_word *word);
/* From a field to its word, and from a word to a field that stands for it. */
const struct chip_word *word_holding(const struct chip *chip, const char *field);
struct field_name name_for_word(const struct chip *chip, const struct chip_word *word);
