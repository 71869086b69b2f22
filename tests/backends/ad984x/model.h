/* The AD9848/AD9849's serial port and horizontal counters, written from the datasheet with its own
 * addresses. It shares nothing with the back end or the YAML. */
#pragma once

#include "tests/harness/harness.h"

enum model_signal { CLPDM, CLPOB, HBLK, PBLK, MODEL_SIGNALS };

struct model {
    uint8_t registers[256];
    bool written[256];
    int waiting_address; /* The low half of a double-wide register, or -1. */
    uint8_t waiting_value;
    const char *fault; /* The first thing that the datasheet forbids, or NULL. */
    struct text log;   /* Every write, as "26=01 ". */
};

struct model model_at_reset(void);
void model_take_frame(struct model *model, const uint8_t *bytes, size_t count);
/* The test fails if there is no such program, or if the model finds a fault in it. */
void model_run(struct model *model, const struct programs *programs, const char *title);

unsigned model_double(const struct model *model, unsigned low_address);
/* The address of the sequence that a signal follows in a line. */
unsigned model_sequence(const struct model *model, enum model_signal signal, unsigned line);
bool model_active(const struct model *model, enum model_signal signal, unsigned line,
                  unsigned pixel);
