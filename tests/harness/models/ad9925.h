/* The AD9925. Its banks 1 to 3 are the model's banks 0 to 2. */
#pragma once

#include "tests/harness/models/parts.h"

enum { NO_OVERRIDE = -1, NOT_YET = -1 };

enum picture_phase { PHASE_RUNNING, PHASE_TRIGGERED, PHASE_HELD, PHASE_READOUT };

struct ad9925_field {
    int slot;
    int place; /* In MODE's cycle. */
    enum picture_phase phase;
    int hd_end;
    int gate_override; /* As the gate line went by. */
};

/* V1 to V6, or V7 and V8, with their counter. */
struct v_group {
    int pin_count;
    struct output_pin pins[6];
    struct repeater repeater;
    int start;
    int position; /* Pixels since the line or sweep began, but for those in holds. */
    bool multiplied;
};

struct picture_pins {
    bool vsub, mshut, strobe;
};

struct ad9925 {
    int bank;
    bool known[3][MODEL_ADDRESSES]; /* Written since power-on. */
    long settling;                  /* Microseconds until the oscillator is steady. */
    bool core_runs;                 /* It has been released since the last standby or reset. */
    bool counting;                  /* It runs, and a master has had its SYNC. */

    uint32_t latched[MODEL_ADDRESSES];      /* Bank 1 as it was at VD, or at the update line. */
    bool new_cycle, new_trigger, new_mshut; /* Written since then. */
    bool restarts_cycle;                    /* MODE has been latched since the last VD. */
    LIST(struct ad9925_field) fields;       /* Those that began during or since the last program. */
    struct ad9925_field field;              /* The one that is running. */

    int trigger;       /* TRIGGER's bits, */
    int picture_field; /* and the fields since they took effect. */
    int origin;        /* That of them with the last substrate pulse, or NOT_YET. */
    int held_left, readout_left, idle_due;
    bool opens_mshut;
    struct picture_pins pins; /* As the line begins. */
    struct shutter_counter shutter;
    struct v_group groups[2];
};

static inline struct ad9925 *ad9925_of(const struct model *model) {
    return model->state;
}

/* The eight words of a field's slot in bank 2. */
const uint32_t *ad9925_field_words(const struct model *model, int slot);
/* Of the line that runs next. */
int ad9925_line_length(const struct model *model);
/* The gate mask that replaces the field's own, or NO_OVERRIDE. It acts at once. */
int ad9925_gate_override(const struct model *model);
/* The line after which the substrate's pulses are counted, or NO_TOGGLE. */
int ad9925_last_gate_line(const struct model *model, int slot);
void ad9925_log_line(const struct model *model, struct logged_line *line);
void ad9925_record_line(struct model *model);
void ad9925_step_counters(struct model *model);

/* The fields that began during the last program, each as its slot and then t (triggered), h (held)
 * or r (readout); "*3" repeats one. */
const char *ad9925_history(const struct model *model);
