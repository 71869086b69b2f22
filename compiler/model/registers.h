/* The values of a chip's register fields, each with the span that caused it.
 *
 * Back ends name fields and never compute an address or a shift. A layer holds only the fields
 * that were set in it, and reads the rest from the registers beneath. */
#pragma once

#include "compiler/base/diagnostic.h"
#include "compiler/model/chip/chip.h"

/* A field's name, with a number for each '#': FIELD("XV#TOG#_#", 1, 2, 0) is XV1TOG2_0.
 * A label replaces '@': LABELLED("clpob", "@tog#_#", 1, 0) is clpobtog1_0. */
struct field_name {
    const char *pattern;
    size_t numbers[3];
    const char *label;
};

#define FIELD(pattern, ...) ((struct field_name){pattern, {__VA_ARGS__}, NULL})
#define LABELLED(label, pattern, ...) ((struct field_name){pattern, {__VA_ARGS__}, label})
#define NAMED(name) ((struct field_name){name, {0}, NULL})

/* NULL if the chip has no such field. */
const struct chip_field *chip_field(const struct chip *chip, struct field_name name);

struct registers;

/* Every field at its `initial` value: where lowering starts. */
struct registers *registers_create(struct arena *arena, const struct chip *chip,
                                   struct diagnostics *diagnostics);
/* Every field at its reset value, and unknown if it has none: where a replay starts. */
struct registers *registers_at_reset(struct arena *arena, const struct chip *chip,
                                     struct diagnostics *diagnostics);
struct registers *registers_layer(const struct registers *beneath);
const struct chip *registers_chip(const struct registers *registers);
/* As chip_field, but a name that the chip does not have is reported as an internal error. */
const struct chip_field *registers_field(const struct registers *registers, struct field_name name);

/* Setting and getting go through the field's coding, so a back end need not know which readings
 * have been turned over. All else here has the bits as they are.
 *
 * A value that does not fit is reported as out of range, and not stored. */
void registers_set(struct registers *registers, struct field_name name, int64_t value,
                   struct span span);
/* The same for the very bits, as a `registers` block gives them. */
void registers_set_raw(struct registers *registers, struct field_name name, int64_t bits,
                       struct span span);
/* Parks a toggle: sets its field to all ones, a position that the counter never reaches. */
void registers_park(struct registers *registers, struct field_name name);

/* Reports the addresses that were read while unknown, in any layer: a message for each bank. */
void registers_report_missed(const struct registers *registers);

/* Reading a field that is unknown gives its `initial` value, and is remembered. */
int64_t registers_get(const struct registers *registers, struct field_name name);
int64_t registers_get_with_span(const struct registers *registers, struct field_name name,
                                struct span *span);
int64_t registers_get_raw(const struct registers *registers, struct field_name name);
struct span registers_span(const struct registers *registers, struct field_name name);
bool registers_parked(const struct registers *registers, struct field_name name);
bool registers_known(const struct registers *registers, struct field_name name);
/* Whether it was set in this very layer. */
bool registers_has(const struct registers *registers, struct field_name name);
/* Whether any field of a word was. */
bool registers_has_word(const struct registers *registers, const struct chip_word *word);

/* A field as a layer has it. Looking at it in this way is not a read. */
struct field_view {
    uint32_t value;
    struct span span;
    bool known;
    bool is_own;   /* It was set in this very layer. */
    bool was_read; /* Since it was set. */
    bool is_partly_lifted;
};

struct field_view registers_inspect(const struct registers *registers,
                                    const struct chip_field *field);

/* Whether a field has been read, even at a reset value that nothing set, and is not marked idle. */
bool registers_in_use(const struct registers *registers, const struct chip_field *field);
/* Notes that a field which lifting has read can have no effect, since another switches it off. */
void registers_mark_idle(const struct registers *registers, struct field_name name);
/* Notes that the lifted sheet may not show all that a field does, so `diff` compares its value. */
void registers_mark_partly_lifted(const struct registers *registers, struct field_name name);

/* The first field after `previous` (NULL to begin) that was set in this very layer, or NULL. */
const struct chip_field *registers_next_set(const struct registers *layer,
                                            const struct chip_field *previous);
/* Gives every field that has a reset value that value again. */
void registers_reset(struct registers *registers, struct span span);

/* Whole words, as the serial port moves them. Bits that no field covers are not kept. */
uint32_t registers_word(const struct registers *registers, const struct chip_word *word);
void registers_store_word(struct registers *registers, const struct chip_word *word, uint32_t value,
                          struct span span);
