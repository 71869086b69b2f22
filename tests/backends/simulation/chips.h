/* The chips as counters and comparators that are clocked once a pixel. They are written from the
 * datasheets' register maps and the readings in the manual's list of assumptions, and are driven by
 * the words that the programs write: they use no field name, no sheet and no timeline. */
#pragma once

#include "tests/backends/simulation/camera.h"

/* Bank and address. */
struct words {
    uint32_t at[6][256];
};

struct trial {
    const struct program *init;
    const struct program *program;
    int field_count; /* To record. */
    bool once;       /* Record from the first field, not from the second cycle. */
    /* Gives the lengths to chips that are sent their HD and VD. */
    const struct camera *camera;
};

struct recording simulate_ad9925(const struct trial *trial);
struct recording simulate_ad9937(const struct trial *trial);
struct recording simulate_ad984x(const struct trial *trial);
struct recording simulate_ad9940(const struct trial *trial);

/* What they have in common. */

/* The words after `init`; those that it does not write hold rubbish. */
struct words *words_after_init(const struct trial *trial);
void store_step(struct words *words, const struct step *step);
void store_program(struct words *words, const struct program *program);

/* Bits [high:low], as a register map gives them. */
static inline int bits(uint32_t word, int high, int low) {
    return (int)(word >> low & ((1U << (high - low + 1)) - 1));
}

/* A level that flips whenever a counter meets one of its toggle positions. */
struct output_pin {
    bool start;
    int count;
    int toggles[6];
    bool level;
};

void clock_pin(struct output_pin *pin, int counter);
/* The same for a pin that goes back to its start level when the counter is 0. */
bool run_pin(struct output_pin *pin, int counter);
/* One with the two 12-bit toggles of a word. */
struct output_pin toggled_by(uint32_t word, bool start);

/* Counts up to `length` and round again, `repeat` times. */
struct repeater {
    int length;
    int repeat;
    int count;
    int done;
    bool running;
};

void start_repeater(struct repeater *repeater);
void clock_repeater(struct repeater *repeater);

/* Waits some lines after a gate, and then pulses in each of some more. */
struct shutter_counter {
    int waiting;
    int left;
    struct output_pin pulse;
    struct output_pin extra; /* In the last line alone. */
};

bool shutter_level(struct shutter_counter *counter, int pixel);
void end_shutter_line(struct shutter_counter *counter);
