/* Which of the chip's slots each pattern, line and field takes.
 *
 * A slot holds more than the block that it is named after. A pattern's also has its line's masks
 * or holds, and one register that is a length, a multiplier or a start. So a block that is used
 * in several ways takes several slots. */
#pragma once

#include "backends/ad9925/encoding.h"

enum pattern_purpose {
    PURPOSE_REPEATED,   /* In a line; VPATLEN is its length. */
    PURPOSE_MULTIPLIED, /* In a region with a multiplier; VPATLEN is the step. */
    PURPOSE_SECOND,     /* In a gate; VPATLEN is its start. */
    PURPOSE_RESTING     /* No toggles: for a line or a gate that has no pattern. */
};

/* The number of a block that found no room. It has been reported, and is not lowered. */
#define NO_SLOT SIZE_MAX

struct pattern_slot {
    size_t number;
    const struct pattern *pattern; /* NULL if it only rests. */
    enum pattern_purpose purpose;
    struct number parameter;       /* The step or the start. */
    const struct waveform *pauses; /* The masks or holds of its lines, or NULL. */
    int64_t levels;                /* A flag for each V pin that begins high. */
    const char *user_kind;         /* What needs it, for a message. */
    const struct heading *user;
};

struct sequence_slot {
    size_t number;
    const struct line *line;
    struct number multiplier;
    bool swept; /* Some region sweeps it. */
    const struct pattern_slot *pattern;
};

struct field_slot {
    const struct field *field;
    const struct sequence_slot *sequences[REGION_COUNT];
    const struct pattern_slot *second; /* NULL without a gate. */
};

struct layout {
    LIST(struct pattern_slot *) patterns;
    LIST(struct sequence_slot *) sequences;
    LIST(struct field_slot) fields; /* Each stands at its number. */
};

/* Reports what does not fit. */
struct layout lay_out_slots(const struct lowering *lowering);
/* The slots of a mode's fields; 0 for one that found no room. */
struct cycle layout_cycle(const struct layout *layout, const struct mode *mode);
/* A line's holds, or else its masks. NULL if it has neither, or no pattern for them to act on. */
const struct waveform *line_pauses(const struct line *line);
/* A flag for each V pin that begins high. */
int64_t pattern_levels(const struct pattern *pattern);
/* Whether a pattern comes out as a slot that only rests does. */
bool pattern_rests(const struct pattern *pattern);
