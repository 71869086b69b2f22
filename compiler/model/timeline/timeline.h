/* The edges that a sheet produces. This is the one place that knows how repeats, masks, holds,
 * sweeps, gates and shutter plans unfold.
 *
 * A timeline is a list of fields, and a field is a list of runs of equal lines. The odd lines of
 * a run share one shape, and so do its even lines. So the work grows with the number of distinct
 * lines and their edges, never with the number of pixels. */
#pragma once

#include "compiler/model/sheet/sheet.h"
#include "compiler/model/timeline/signal.h"

struct edge {
    int64_t pixel;
    struct span span;    /* The toggle that made it. */
    uint16_t repetition; /* Of its pattern, from 0. */
    bool level;          /* After the edge: a V pin is high, anything else active. */
    bool is_jump; /* No toggle made it: a repetition or a second pattern begins at another level. */
    bool second;  /* It comes from the gate's second pattern. */
    bool h1_high; /* For HBLK: H1's level in the range that it begins or ends. */
};

/* One signal over one line or sweep; every edge flips it. An edge may lie at pixel 0, past the end
 * or out of order: the checks have to see what was asked for. Of the repetitions that begin past
 * the end, only the first is here. An external signal has no edges and is inactive. */
struct trace {
    bool initial;
    bool unordered; /* An edge lies at an earlier pixel than the one before it. */
    const struct edge *edges;
    size_t count;
};

/* What every signal does in one kind of line. Equal lines of a field share a shape. */
struct line_shape {
    const struct chip *chip;
    const struct field *field;
    const struct region *region;
    const struct line *line;
    enum parity parity;
    int64_t length; /* The field's `last_line`, in its last line. */
    bool is_last;
    bool is_gate;                      /* Even if a mode or a plan silences its gate pulses. */
    struct trace traces[SIGNAL_COUNT]; /* In a sweep, the V pins' are the sweep's instead. */
};

/* The repetitions of a sweep's pattern that an outline leaves out. */
struct omission {
    int64_t start; /* Of the first of them. */
    int64_t period;
    int64_t repetitions;
};

/* The V pins over a whole sweep region, in pixels from its start. */
struct sweep {
    const struct region *region;
    int64_t start; /* Pixels from the field's start. */
    int64_t duration;
    struct trace v[MAX_V_PINS];
    struct omission omitted;
};

struct line_run {
    int64_t first_line;
    int64_t line_count;
    int64_t start;                      /* Pixels from the field's start. */
    const struct line_shape *shapes[2]; /* By the line's parity; NULL if it has no such line. */
    const struct sweep *sweep;          /* NULL outside sweeps. */
};

struct field_timeline {
    const struct field *field;
    const struct mode *mode; /* The mode that gives its sync pulses and gate mask. */
    bool held;               /* A long exposure silences its gate. */
    size_t first_index;      /* Where it first comes among the fields of its timeline. */
    int64_t duration;
    LIST(struct line_run) runs; /* They cover every line, in order. */
};

struct timeline {
    const struct sheet *sheet;
    const struct mode *mode;
    const struct shutter *shutter; /* NULL for a mode alone. */
    /* One cycle of a mode, or of a plan that is not triggered; a triggered plan from its field 0
     * up to and including the first field in which its mode runs again. Equal fields share their
     * structure. */
    LIST(const struct field_timeline *) fields;
    bool repeats; /* The first field follows the last. */
};

/* The pixels by which HD and VD at the pins come before pixel 0. A master has none. */
int64_t counter_delay(const struct sheet *sheet);

/* A mode without a plan, as `init` and its own program leave it. */
const struct timeline *unfold_mode(struct arena *arena, const struct sheet *sheet,
                                   const struct mode *mode);
const struct timeline *unfold_shutter(struct arena *arena, const struct sheet *sheet,
                                      const struct shutter *shutter);

/* The same, but a sweep whose repetitions are all alike keeps only the first and the last few. A
 * sweep can have a hundred times as many edges as the rest of its field. */
const struct timeline *outline_mode(struct arena *arena, const struct sheet *sheet,
                                    const struct mode *mode);
const struct timeline *outline_shutter(struct arena *arena, const struct sheet *sheet,
                                       const struct shutter *shutter);
/* True only if two modes sweep the same lines of the same fields with the same edges. It goes by
 * how the sweeps are written, so it may be false of two that come to the same. */
bool sweeps_match(const struct pins *pins, const struct mode *left, const struct mode *right);
