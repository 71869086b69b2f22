/* What the models of the chips are made from. */
#pragma once

#include "tests/harness/models/model.h"

struct model_type {
    void (*power_on)(struct model *model);
    void (*transfer)(struct model *model, const uint8_t *bytes, size_t bit_count);
    /* These two are NULL for a chip whose programs should have none. `action` is false for one
     * that the chip has no use for. */
    void (*delay)(struct model *model, long microseconds);
    bool (*action)(struct model *model, const char *name, long count);
    void (*end_program)(struct model *model); /* Checks the state that is left. May be NULL. */
    /* Gives the number of lines in the field. NULL if the wiring decides that. */
    int (*begin_field)(struct model *model);
    void (*record_line)(struct model *model);
};

extern const struct model_type ad9925_model, ad9937_model, ad984x_model, ad9940_model;

/* Keeps the first fault of a program. */
void forbid(struct model *model, bool broken, const char *fault);
void log_step(struct model *model, const char *format, ...) PRINTF_LIKE(2);
void store_word(struct model *model, int bank, int address, uint32_t value);
/* Runs what is left of the current field, and then begins the next. */
void next_field(struct model *model);

/* A number from `count` bits of a transfer, for each order in which they may be sent. */
uint32_t lsb_first(const uint8_t *bytes, size_t first, size_t count);
uint32_t msb_first(const uint8_t *bytes, size_t first, size_t count);

/* A toggle position that no counter meets, even in a line of more pixels. */
enum { NO_TOGGLE = 0xFFF };

/* A level that flips whenever a counter meets one of its toggle positions. */
struct output_pin {
    bool start;
    int count;
    int toggles[6];
    bool level;
};

void add_toggle(struct output_pin *pin, int position);
/* A pin with the two 12-bit toggles of a word. */
struct output_pin toggled_by(uint32_t word, bool start);
void clock_pin(struct output_pin *pin, int counter);
/* The same for a pin that goes back to its start level when the counter is 0. */
bool run_pin(struct output_pin *pin, int counter);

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
