/* The AD9848 and AD9849: what the parts of their back end share. */
#pragma once

#include "compiler/codegen/signals.h"

enum {
    H_SIGNAL_COUNT = 4,

    SLOT_COUNT = 4 /* A signal has this many sequences, and as many regions (Table VI). */
};

/* One of the four horizontal signals, each with sequences and regions of its own. */
struct h_signal {
    const char *label; /* In the names of its fields, and as a line's property. */
    const char *title;
    const char *sequences_name; /* As a report lists its slots. */
    const char *regions_name;
    size_t offset;    /* Of its waveform in `struct line`. */
    bool is_blanking; /* HBLK has H1's level where the rest have a start level. */
};

extern const struct h_signal ad984x_signals[H_SIGNAL_COUNT];
extern const struct clock_fields ad984x_h1, ad984x_rg;
extern const struct backend ad984x_backend;

/* The bit before a sequence's toggles, and those toggles. */
struct field_name ad984x_level_field(const struct h_signal *signal, size_t sequence);
struct toggle_fields ad984x_toggle_fields(const struct registers *registers,
                                          const struct h_signal *signal, size_t sequence);

void ad984x_lower(const struct lowering *lowering);
void ad984x_check(const struct lowering *lowering);
void ad984x_lift(const struct lifting *lifting);
