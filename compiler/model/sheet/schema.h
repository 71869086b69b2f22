/* The language's vocabulary: every kind of block and every property, with its type, its default
 * and its place in `struct sheet`. The resolver, the printer and the comparison all walk these
 * tables, so a new property is one row here and one member there. */
#pragma once

#include "compiler/model/sheet/sheet.h"

enum property_type {
    /* struct number */
    TYPE_NUMBER,
    TYPE_SCALED, /* A physical value, held as its code on the chip's scale. */
    TYPE_WORD,   /* One of `words`; switches and levels are words too. */
    TYPE_GATE_PINS,
    /* struct exact */
    TYPE_EXACT,
    /* struct waveform */
    TYPE_WAVEFORM,   /* A level and ranges. */
    TYPE_RANGES,     /* Where a signal is active. */
    TYPE_PULSE,      /* Ranges with both ends. */
    TYPE_BLANKING,   /* Ranges, each with H1's level. */
    TYPE_CLOCK,      /* A level and one range of steps, which may wrap. */
    TYPE_LINE_RANGE, /* One range of lines, which may wrap. */
    TYPE_LINE_SET,   /* Single lines and ranges of them. */
    /* struct number_list */
    TYPE_NUMBERS,
    TYPE_PHASES,    /* V pins, in order. */
    TYPE_ROW_GATES, /* Gate pins, in order. */
    TYPE_LEVEL_AND_NUMBERS,
    /* struct reference, struct reference_list */
    TYPE_REFERENCE,
    TYPE_REFERENCES
};

/* The structure that holds a type's value. */
enum storage {
    STORED_NUMBER,
    STORED_EXACT,
    STORED_WAVEFORM,
    STORED_NUMBERS,
    STORED_REFERENCE,
    STORED_REFERENCES
};

/* Room for the value of any property. */
union any_value {
    struct origin origin;
    struct number number;
    struct exact exact;
    struct waveform waveform;
    struct number_list numbers;
    struct reference reference;
    struct reference_list references;
};

enum property_flag {
    REQUIRED = 1 << 0,
    CHIP_DEFAULT = 1 << 1, /* Its default is what the reset value of its field means. */
    EVERY_CHIP = 1 << 2,   /* No chip's description needs to list it. */
    OPTIONAL = 1 << 3,     /* It has no default: not given is not the same as any value. */
    NOT_IN_CHIP = 1 << 4,  /* It leaves no mark in the registers. */
    TAKES_LEVEL = 1 << 5,  /* A range of lines with H1's level. */
    MAY_BE_EXTERNAL = 1 << 6,
    V_PIN = 1 << 7,    /* It stands for the V pin at index `pin`, and has that pin's name. */
    GATE_PIN = 1 << 8, /* The same for a gate pin. */
    VERTICAL = 1 << 9, /* A fault in it leaves what the V pins do unknown. */
    POSITION = 1 << 10 /* Pixels from the line's origin, other than where a pattern starts. */
};

struct block_schema;

struct property_schema {
    const char *name; /* NULL for a pin: see property_name. */
    enum property_type type;
    size_t offset; /* Within its block's structure. */
    enum unit unit;
    unsigned flags;
    int64_t minimum;   /* Whatever the chip. */
    int64_t fallback;  /* The default; for a waveform, the end of a range from 0. Steps are given in
                          quadrants. */
    const char *like;  /* The property of the same block that it defaults to. */
    const char *needs; /* The property of the same block without which it would do nothing. */
    const char *const *words; /* Ends with NULL. */
    const struct block_schema *target;
    size_t pin;
};

enum block_form {
    BLOCK_SINGLE, /* A member of its parent; those of one kind merge. */
    BLOCK_NAMED,  /* In one of the sheet's lists. */
    BLOCK_REGION, /* In its field's list. */
};

/* A kind of block within another. */
struct child_schema {
    const char *name;
    const struct block_schema *schema;
    size_t offset; /* Of a BLOCK_SINGLE within its parent's structure. */
};

struct block_schema {
    const char *name; /* As a chip's description spells it. */
    enum block_form form;
    size_t size;
    bool has_heading;
    const struct property_schema *properties;
    size_t property_count;
    const struct child_schema *children;
    size_t child_count;
};

/* The top level: its structure is `struct sheet`, and its children are in a good order to print. */
extern const struct block_schema sheet_schema;
extern const struct block_schema pattern_schema, memory_schema, line_schema, region_schema,
    gate_schema, field_schema, mode_schema, shutter_schema, sensor_schema, registers_schema;

/* The chip names its pins. NULL for a pin's row that it has no use for. */
static inline const char *property_name(const struct chip *chip,
                                        const struct property_schema *property) {
    return property->flags & V_PIN      ? chip->pins.v[property->pin].name
           : property->flags & GATE_PIN ? chip->pins.gates[property->pin].name
                                        : property->name;
}

/* What the chip's description says of a property, or NULL if the chip does not take it. */
const struct chip_property *property_on_chip(const struct chip *chip,
                                             const struct block_schema *block,
                                             const struct property_schema *property);

/* In any letter case. NULL if there is none. Only the first finds pins. */
const struct property_schema *find_property(const struct chip *chip,
                                            const struct block_schema *block, const char *name);
const struct property_schema *schema_property(const struct block_schema *block, const char *name);
const struct child_schema *schema_child(const struct block_schema *block, const char *name);

/* A property's value within its block's structure. Every value begins with its origin. */
void *property_in(const struct property_schema *property, void *block);
const void *property_of(const struct property_schema *property, const void *block);
enum storage property_storage(const struct property_schema *property);
size_t property_size(const struct property_schema *property);
/* Whether two values of a property mean the same; references do if they name the same block. */
bool property_equal(const struct property_schema *property, const void *left, const void *right);
/* A word's index in the property's words, or -1. */
int64_t property_word(const struct property_schema *property, const char *word);

/* The sheet's blocks of a BLOCK_NAMED kind. */
size_t sheet_block_count(const struct sheet *sheet, const struct block_schema *kind);
struct heading *sheet_block(const struct sheet *sheet, const struct block_schema *kind,
                            size_t index);
void sheet_append(struct arena *arena, struct sheet *sheet, const struct block_schema *kind,
                  void *block);
/* Appends an empty one, and gives its structure. */
void *sheet_add_block(struct arena *arena, struct sheet *sheet, const struct block_schema *kind,
                      const char *name, struct span span);

/* A copy whose blocks can be changed without touching the original's. */
struct sheet *sheet_copy(struct arena *arena, const struct sheet *sheet);

/* The blocks of one kind within a block's structure, whatever their form. */
size_t child_block_count(const struct child_schema *child, const void *parent);
void *child_block(const struct child_schema *child, void *parent, size_t index);

/* Calls `visit` for each property of the blocks that a sheet has one of, `drive` and the like
 * included. `offset` is that of the block's structure within `struct sheet`. */
typedef void setting_visitor(void *context, const struct block_schema *block, size_t offset,
                             const struct property_schema *property);
void schema_each_setting(const struct chip *chip, setting_visitor *visit, void *context);
