/* An AD9925 as its datasheet describes it, written without any of ccdtc's code or data.
 *
 * It reads the text of the `bits` format, takes the frames bit by bit, and refuses what the
 * datasheet forbids. It also steps from field to field as a program waits, and keeps a record. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MODEL_MOST_FIELDS = 4200, MODEL_NO_OVERRIDE = -1 };

enum model_phase { PHASE_RUNNING, PHASE_TRIGGERED, PHASE_HELD, PHASE_READOUT };

struct model_field {
    unsigned slot;
    enum model_phase phase;
    unsigned hd_end;
    int gate_override; /* As the gate line went by. */
};

struct model {
    const char *bits;
    double pixels_a_microsecond;
    uint32_t words[3][256];
    bool known[3][256];
    unsigned bank; /* From 0. */
    bool vdriver;
    long settling; /* Microseconds until the oscillator is steady. */
    bool counting; /* A master has had its SYNC. */
    const char *fault;

    /* Of the last program. */
    size_t bit_count;
    size_t distinct_words;
    bool written[3][256];
    char steps[4096]; /* "1:0A-0D vdriver_on 500us ..." */

    bool new_cycle;
    bool new_trigger;
    uint32_t cycle;
    unsigned place;
    unsigned held_left;
    unsigned readout_left;
    unsigned idle_due;
    double pixel;
    struct model_field fields[MODEL_MOST_FIELDS];
    size_t field_count;
};

/* Just after power-on, with the V driver's supplies up and any bank selected. */
struct model *model_create(const char *bits);
/* NULL, or else what the program did wrong. */
const char *model_run(struct model *model, const char *program);
/* Banks count from 1, as in the datasheet. */
uint32_t model_word(const struct model *model, unsigned bank, unsigned address);
/* Bits `high` down to `low` of a word. */
unsigned model_bits(const struct model *model, unsigned bank, unsigned address, unsigned high,
                    unsigned low);

/* Of a field's slot in bank 2. */
unsigned model_field_lines(const struct model *model, unsigned slot);
unsigned model_region_start(const struct model *model, unsigned slot, unsigned region);
unsigned model_region_at(const struct model *model, unsigned slot, unsigned line);
/* Six bits: the sequence, then sweep, then multiplier. */
unsigned model_region(const struct model *model, unsigned slot, unsigned region);
unsigned model_line_length(const struct model *model, unsigned slot, unsigned line);

/* The fields that began during the last program, each as its slot and then t (triggered), h (held)
 * or r (readout); "*3" repeats one. */
const char *model_history(const struct model *model);
