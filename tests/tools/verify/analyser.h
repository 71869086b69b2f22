/* A logic analyser on the pins of a chip's model. */
#pragma once

#include "tests/harness/bench.h"

#define WORKED_EXAMPLE "\"$ROOT/tests/data/icx285.tdl\""
#define PIN(pin) ((uint32_t)1 << (pin))
#define SYNC_PINS (PIN(OUT_HD) | PIN(OUT_VD))
#define FOUR_PHASES (0xFU << OUT_V1)

enum file_kind { PLAIN_VCD, SALEAE_CSV };

struct analyser {
    uint32_t pins;     /* A bit for each `enum recorded_pin` that has a probe. */
    uint32_t inverted; /* The pins that are low while their bit of the recording is set. */
    double pixel_hertz;
    double sample_hertz;
    double ppm;   /* By which the camera's clock is fast. */
    double first; /* The pixels of the recording at which the capture begins and ends. */
    double end;   /* 0 for all that there is. */
    enum file_kind kind;
};

/* Whole fields of the chip's model, from the first after `init` and `program`, which may be NULL.
 */
struct recording run_chip(const char *sheet, const char *program, size_t fields);
/* The wires are named after their pins, or "Channel 0" and so on in a CSV. */
void capture(const char *path, struct recording recording, struct analyser analyser);
