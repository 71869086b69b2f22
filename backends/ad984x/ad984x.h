/* The AD9848 and AD9849: what the parts of their back end share. */
#pragma once

#include "compiler/codegen/signals.h"

enum {
    SIGNAL_COUNT = 4,
    FIRST_STANDBY_CODE = 1, /* In powerdown, the three depths follow full power in order. */
    SLOT_COUNT = 4          /* A signal has this many sequences, and as many regions (Table VI). */
};

/* One of the four horizontal signals, each with sequences and regions of its own. */
struct signal {
    const char *label; /* In the names of its fields, and as a line's property. */
    const char *title;
    const char *sequences_name; /* As a report lists its slots. */
    const char *regions_name;
    size_t offset;    /* Of its waveform in `struct line`. */
    bool is_blanking; /* HBLK has H1's level where the rest have a start level. */
};

extern const struct signal ad984x_signals[SIGNAL_COUNT];
extern const struct clock_fields ad984x_h1, ad984x_rg;
extern const struct backend ad984x_backend;

/* The bit before a sequence's toggles, and those toggles. */
struct field_name ad984x_level_field(const struct signal *signal, size_t sequence);
struct toggle_fields ad984x_toggle_fields(const struct signal *signal, size_t sequence);

void ad984x_lower(const struct lowering *lowering);
void ad984x_check(const struct lowering *lowering);
void ad984x_lift(const struct lifting *lifting);

void ad984x_pack(struct program_builder *builder, const struct write *writes, size_t count);
void ad984x_unpack(struct replay *replay);
void ad984x_take_row(struct replay *replay, uint32_t address, uint32_t value);
void ad984x_end_table(struct replay *replay);
