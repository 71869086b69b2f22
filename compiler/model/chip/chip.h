/* What a chip's YAML file says of it: its serial port, its limits, which of the language's
 * properties it takes, and every register field. Plain constant data, whether it was turned into
 * C tables while ccdtc was built or loaded by --chip-file. */
#pragma once

#include "compiler/base/rational.h"
#include "compiler/model/chip/pins.h"

enum { MAX_NAME_LENGTH = 63, MAX_CHIP_NAME_LENGTH = 15 };

/* When a written value begins to act. */
enum update_timing { UPDATE_AT_ONCE, UPDATE_AT_VD, UPDATE_AFTER_GATE, UPDATE_AT_REGION };
enum { UPDATE_TIMING_COUNT = 4, FIELD_ROLE_COUNT = 3 };

enum field_role {
    ROLE_TIMING,    /* A sheet reaches it through a named property. */
    ROLE_SEQUENCER, /* Set only by the programs: resets, bank selects, triggers. */
    ROLE_RESERVED   /* Test bits, always written with `initial`. */
};

/* What a register field holds, against the value that its back end gives it. Only a reading that
 * has been turned over makes it other than plain. */
enum field_coding { CODING_PLAIN, CODING_INVERSE, CODING_ONE_LESS, CODING_ONE_MORE };

/* A run of a field's bits within one word. */
struct field_part {
    uint16_t word; /* An index into the chip's words. */
    uint8_t shift;
    uint8_t width;
};

struct chip_field {
    const char *name;
    const char *meaning;
    const char *reference;      /* The datasheet's table. */
    struct field_part parts[2]; /* Low bits first; the second has no width unless it is split. */
    uint8_t width;
    enum update_timing update;
    enum field_role role;
    bool repeated;  /* One of a group of slots, such as the patterns. */
    bool has_reset; /* False where the chip powers up undefined. */
    /* Numbers that say which repeated fields belong together, and 0 for the rest. The fields of one
     * copy of a group share a `slot`; those that do the same in each copy share a `member`. */
    uint16_t slot;
    uint16_t member;
    uint32_t reset;
    uint32_t initial; /* Written when no property speaks for it; by default, `reset`. */
    enum field_coding coding;
};

/* A register: what one address holds. Words are sorted by bank and address. */
struct chip_word {
    uint16_t bank; /* An index into the chip's banks. */
    uint16_t address;
    uint16_t first_field; /* Its fields are `field_count` entries of `word_fields`, from here. */
    uint16_t field_count;
};

struct chip_bank {
    const char *name;
    uint32_t select; /* What the port sends to choose it. */
    uint8_t word_bits;
};

/* Part of a scale. Its value at a code is `offset + step * code`, unless it has a `pole`: then it
 * is `offset + 20 log10((pole + code) / (pole - code))`. */
struct scale_segment {
    int32_t first_code; /* Negative codes are stored as two's complement. */
    int32_t last_code;
    struct rational offset;
    struct rational step;
    int32_t pole;
};

/* The physical values (dB, mA, LSB, ns) of a run of codes. They rise, or fall, throughout. */
struct scale {
    const struct scale_segment *segments;
    size_t segment_count;
};

/* A property of the language that the chip takes. Any other is refused as unsupported. */
struct chip_property {
    const char *name; /* Its block's kind and its own name: "line.hblk". */
    int64_t minimum;  /* Of its number, or of each toggle. */
    int64_t maximum;
    int64_t most; /* Toggles, list entries or blocks; 0 where the chip sets no bound. */
    /* The words that it takes, if it takes words; with a field, each stands at its code. */
    const char *const *words;
    size_t word_count;
    struct scale scale;
    /* The register field that it is mapped to, or NULL. A mapped property is lowered and lifted
     * without any code in the back end. */
    const struct chip_field *field;
};

/* A named figure, in the unit that its name gives. */
struct chip_limit {
    const char *name;
    struct rational value;
    const char *meaning;
    const char *reference; /* Empty if there is none. */
    bool fixed;            /* The back end relies on it, so no description may change it. */
};

struct serial_framing {
    bool lsb_first;
    uint8_t address_bits;
    uint8_t spi_mode;
    uint32_t max_clock_hz;
};

/* How a chip places the edges of its high-speed clocks within a pixel. A register holds a step as
 * its quadrant times `codes_per_quadrant`, plus its place in that quadrant. */
struct edge_coding {
    int64_t steps_per_pixel;
    int64_t steps_per_quadrant;
    int64_t codes_per_quadrant;
};

struct chip {
    const char *name;   /* As in --chip: lower case. */
    const char *title;  /* As messages say it: upper case. */
    const char *family; /* Its back end. */
    const char *summary;
    const char *datasheet;
    struct serial_framing serial;
    struct edge_coding edges;
    struct pins pins;
    const struct chip_limit *limits;
    size_t limit_count;
    const struct chip_property *properties; /* Sorted by name. */
    size_t property_count;
    const uint16_t *property_index; /* As `field_index`, below. */
    size_t property_index_size;
    const struct chip_bank *banks;
    size_t bank_count;
    const struct chip_word *words;
    size_t word_count;
    const struct chip_field *fields;
    size_t field_count;
    const uint16_t *word_fields; /* Indexes into `fields`. */
    const uint16_t *field_index; /* A hash table of names: an index into `fields` plus one. */
    size_t field_index_size;
    const struct assumption *assumptions; /* See assumptions.h. */
    size_t assumption_count;
    const struct chip *as_described; /* Before any reading was turned over; NULL if none was. */
};

/* Ends with NULL. Generated from the YAML files in backends/. */
extern const struct chip *const builtin_chips[];

/* Each of these gives NULL when there is none. Chip and field names match in any letter case. */
const struct chip *builtin_chip(const char *name);
const struct chip_field *chip_field_named(const struct chip *chip, const char *name);
const struct chip_word *chip_word_at(const struct chip *chip, size_t bank, uint32_t address);
const struct chip_limit *chip_limit(const struct chip *chip, const char *name);
const struct chip_property *chip_property(const struct chip *chip, const char *block,
                                          const char *property);
/* A limit that is a whole number, or 0 for one that the chip does not have. */
int64_t chip_count(const struct chip *chip, const char *name);
/* Whether the chip takes any property of that kind of block. */
bool chip_has_block(const struct chip *chip, const char *block);
/* A word's place among those that a property lists, or -1. */
int64_t chip_property_word(const struct chip_property *property, const char *word);

/* The `index`th field of a register. */
static inline const struct chip_field *field_in_word(const struct chip *chip,
                                                     const struct chip_word *word, size_t index) {
    return &chip->fields[chip->word_fields[word->first_field + index]];
}

static inline uint32_t part_ones(const struct field_part *part) {
    return (uint32_t)(((uint64_t)1 << part->width) - 1);
}

static inline bool part_lies_in(const struct chip *chip, const struct field_part *part,
                                const struct chip_word *word) {
    return part->width > 0 && &chip->words[part->word] == word;
}

/* The largest value that a field holds. */
static inline uint32_t field_ones(const struct chip_field *field) {
    return (uint32_t)(((uint64_t)1 << field->width) - 1);
}

/* What a field holds for a value, which may not fit it; and the value that it then stands for. */
static inline int64_t field_encode(const struct chip_field *field, int64_t value) {
    return field->coding == CODING_INVERSE
               ? field_ones(field) - value
               : value + (field->coding == CODING_ONE_MORE) - (field->coding == CODING_ONE_LESS);
}

static inline int64_t field_decode(const struct chip_field *field, int64_t held) {
    return field->coding == CODING_INVERSE ? field_encode(field, held)
                                           : held - field_encode(field, 0);
}

/* The order of `properties`, and the hashes of the indexes. None sees letter case. */
int compare_names(const char *left, const char *right);
uint32_t hash_name(const char *name);
uint32_t hash_property_name(const char *name);
