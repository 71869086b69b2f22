/* What the models of the chips are made from. */
#pragma once

#include "tests/harness/models/model.h"

struct model_type {
    void (*power_on)(struct model *model);
    /* Calls `clock_bits` before it acts on each word. */
    void (*transfer)(struct model *model, const uint8_t *bytes, size_t bit_count);
    /* These two are NULL for a chip whose programs should have none. `action` is false for one
     * that the chip has no use for. A delay's time passes after the call. */
    void (*delay)(struct model *model, long microseconds);
    bool (*action)(struct model *model, const char *name, long count);
    void (*end_program)(struct model *model); /* Checks the state that is left. May be NULL. */
    /* While this is NULL, no time passes in a program. */
    struct model_status (*status)(const struct model *model);

    /* Latches what a new field does, and gives its number of lines. May be NULL, or give 0, if the
     * wiring decides that. */
    int (*begin_field)(struct model *model);
    /* The rest are about the line `model->line`, and all but `record_line` may be NULL. */
    int (*line_length)(const struct model *model); /* By default, the wiring's. */
    bool (*begins_vd)(const struct model *model);  /* By default, line 0 does. */
    /* Adds the line's pulses and `shape`. Called before `record_line`. */
    void (*log_line)(const struct model *model, struct logged_line *line);
    void (*record_line)(struct model *model);
    /* Steps the counters and latches what the next line needs, whether or not it was recorded. */
    void (*end_line)(struct model *model);
};

extern const struct model_type ad9925_model, ad9937_model, ad984x_model, ad9940_model, ad9979_model;

/* Keeps the first fault of a program. */
void forbid(struct model *model, bool broken, const char *fault);
void log_step(struct model *model, const char *format, ...) PRINTF_LIKE(2);
void store_word(struct model *model, int bank, int address, uint32_t value);
/* Runs what is left of the current field, and then begins the next. */
void next_field(struct model *model);
/* Abandons the current field, as a reset or a SYNC does. */
void restart_counters(struct model *model);
/* Lets the time of a transfer's next bits pass. Those that no call counts pass at its end. */
void clock_bits(struct model *model, size_t count);
/* For the action of that name. It is a fault if the VD may never come. */
void wait_for_vd(struct model *model);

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

/* Logs each time that a pin is high within the line. */
void log_pulses(struct logged_line *line, enum recorded_pin name, struct output_pin pin);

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
void log_shutter_line(const struct shutter_counter *counter, struct logged_line *line);
void end_shutter_line(struct shutter_counter *counter);
