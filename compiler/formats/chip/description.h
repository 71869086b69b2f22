/* A chip's YAML as it was written: the shape that man/ccdtc-chip.5 gives it, with every value
 * still a string. libcyaml silently misreads numbers and booleans, so it is asked for none. */
#pragma once

#include "compiler/base/diagnostic.h"

#define MAX_DESCRIPTION_BYTES (1U << 20)

/* `text` is NULL where the key was left out. */
struct scalar {
    const char *text;
    struct span span;
};

/* Every list has this shape; `span` is that of its key, and points nowhere if it was left out. */
// NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses.
#define ENTRIES(type)                                                                              \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count;                                                                              \
        struct span span;                                                                          \
    }
// NOLINTEND(bugprone-macro-parentheses)

struct scalars {
    struct scalar *items;
    size_t count;
    struct span span;
};

/* Every mapping begins with the span of its first key. */

struct serial_entry {
    struct span span;
    struct scalar bit_order, address_bits, spi_mode, max_clock_hz;
};

struct edges_entry {
    struct span span;
    struct scalar steps_per_pixel, codes_per_quadrant;
};

struct pin_entry {
    struct span span;
    struct scalar name, kind, counter, standby, phase;
};

struct limit_entry {
    struct span span;
    struct scalar name, value, meaning, table, fixed;
};

struct segment_entry {
    struct span span;
    struct scalar codes, offset, step, pole;
};

struct property_entry {
    struct span span;
    struct scalar name, minimum, maximum, most, field;
    struct scalars names, words;
    ENTRIES(struct segment_entry) scale;
};

struct bank_entry {
    struct span span;
    struct scalar name, select, word_bits;
};

struct loop_entry {
    struct span span;
    struct scalar count, first, stride, bit_stride, bank_stride;
    struct scalars labels;
};

struct loop_entries {
    struct loop_entry *items;
    size_t count;
    struct span span;
};

struct place_entry {
    struct span span;
    struct scalar address, bits;
};

/* What a field takes from its group unless it has its own. */
struct field_attributes {
    struct scalar table, update, role, reset, initial;
};

struct field_entry {
    struct span span;
    struct scalar name, address, bits, meaning;
    struct place_entry high;
    struct field_attributes attributes;
    struct scalars resets;
    struct loop_entries repeat;
};

struct group_entry {
    struct span span;
    struct scalar bank, address;
    struct field_attributes attributes;
    struct loop_entries repeat;
    ENTRIES(struct field_entry) fields;
};

struct alternative_entry {
    struct span span;
    struct scalar reading, hold, bit_order, addresses;
    struct scalars fields;
    struct property_entry property;
};

struct assumption_entry {
    struct span span;
    struct scalar name, subject, reading, evidence, bench, risk, always;
    struct alternative_entry otherwise;
};

struct description {
    struct span span;
    struct scalar format, name, base, family, summary, datasheet;
    struct serial_entry serial;
    struct edges_entry edges;
    ENTRIES(struct pin_entry) pins;
    ENTRIES(struct limit_entry) limits;
    ENTRIES(struct property_entry) properties;
    ENTRIES(struct bank_entry) banks;
    ENTRIES(struct group_entry) registers;
    ENTRIES(struct assumption_entry) assumptions;
    struct scalars turn_over;
};

/* NULL if the text is not YAML of that shape, which is then reported. Which keys are required is
 * for the caller to say. */
const struct description *description_read(struct arena *arena, const struct source *source,
                                           struct diagnostics *diagnostics);

/* The outline is a tree of where everything in the YAML stands. libcyaml keeps no positions, and
 * those in its messages are wrong, so they come from a pass with libyaml itself. */

enum yaml_node_kind { OUTLINE_SCALAR, OUTLINE_LIST, OUTLINE_MAPPING };

struct yaml_node {
    enum yaml_node_kind kind;
    struct span span; /* A scalar's text; the first character of the rest. */
    const char *text;
    LIST(struct yaml_node) children; /* A mapping's are each key followed by its value. */
};

/* A source with its tabs, which YAML forbids as indentation, turned into spaces. */
struct yaml_text {
    const struct source *source;
    struct text text;
    LIST(uint32_t) offsets; /* For each character and for the end, its offset in the source. */
};

struct yaml_text yaml_text_of(struct arena *arena, const struct source *source, size_t tab_width);

/* False, with a message, unless the text is exactly one document with no anchors or aliases. */
bool outline_read(struct arena *arena, const struct yaml_text *yaml,
                  struct diagnostics *diagnostics, struct yaml_node *root);
