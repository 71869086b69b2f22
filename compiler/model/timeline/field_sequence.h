/* The order in which fields follow each other, and where their gates stand. */
#pragma once

#include "compiler/model/sheet/sheet.h"

/* The fields of a mode's cycle, repeated for ever. If there is a readout mode, its fields come
 * once, after field 0 and `held_fields` more, and the cycle then begins anew. */
struct field_sequence {
    const struct mode *mode;
    const struct mode *readout;
    int64_t held_fields;
};

/* A field of a sequence. */
struct sequence_entry {
    const struct mode *mode;
    size_t place; /* In that mode's cycle. */
    const struct field *field;
};

/* Whether a mode has fields, and each of those a line. Only a faulty one does not. */
bool mode_can_run(const struct mode *mode);

/* The rest take only modes that can run. */

struct field_sequence sequence_of(const struct shutter *shutter, int64_t held_fields);
struct sequence_entry sequence_at(const struct field_sequence *sequence, int64_t index);
/* Pixels from the start of field 0 to that of another. */
int64_t sequence_start(const struct field_sequence *sequence, int64_t index);
/* The field in which a triggered plan switches VSUB on. */
int64_t vsub_field(const struct shutter *shutter);
/* The first field after a triggered plan's readout, in which its mode runs again. */
int64_t sequence_end(const struct field_sequence *sequence);

/* The field in which the substrate is last pulsed, when field 0's gate starts so many pulses; 0 if
 * there are none. An exposure begins in it, and the strobe and VSUB are counted from it. */
int64_t last_pulse_field(const struct field_sequence *sequence, int64_t pulses);

/* The lines of a field's gates, by position; both are the same if it has one. */
struct gate_lines {
    bool any;
    int64_t first; /* The length of a field that has none. */
    int64_t last;
};

struct gate_lines gate_lines_of(const struct field *field);
/* Whether a mode lets a gate pin pulse. */
bool mode_passes_gate(const struct mode *mode, size_t pin);
/* The pixel at which a field's latest gate pulse ends, or -1 if it has none. */
int64_t gate_pulse_end(struct sequence_entry entry);
