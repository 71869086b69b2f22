/* From the AD9925's registers back to a sheet. Lifting starts at the programs and follows their
 * cycles to fields, sequences and patterns, so slots that nothing selects are never read. */
#pragma once

#include "backends/ad9925/encoding.h"

/* A block that was made from a slot. One slot may give several: a pattern reads differently with a
 * multiplier, and a field under a gate override. */
struct lifted_block {
    size_t slot;
    int64_t variant;
    struct heading *heading;
};

struct lifted_blocks {
    LIST(struct lifted_block) list; /* In the order of their slots. */
};

struct lifter {
    const struct lifting *lifting;
    const struct registers *base;
    struct lifted_blocks patterns;
    struct lifted_blocks lines;
    struct lifted_blocks fields;
};

void ad9925_lift_settings(const struct lifting *lifting);
void ad9925_lift_programs(struct lifter *lifter);
/* The field in a slot, whose gate also has those of `unmasked_pins` that select a pulse. */
const struct field *ad9925_lift_field(struct lifter *lifter, size_t slot, int64_t unmasked_pins);
/* Adds the patterns, lines and fields to the sheet, in an order that gives them the same slots. */
void ad9925_declare_blocks(struct lifter *lifter);

/* A name such as "line3" that no program or block has yet. */
const char *fresh_name(const struct lifter *lifter, const char *kind, size_t number);
/* The slot that a field selects. One that the chip does not have is reported, and read as 0. */
size_t selected_slot(const struct lifter *lifter, struct field_name name, struct number selected,
                     const char *limit);
/* A range with both ends, or no toggles if neither is used. */
struct waveform pulse_between(struct arena *arena, struct number start, struct number end);
