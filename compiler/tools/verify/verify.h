/* Compares a capture of the timing pins with a mode or a shutter plan. */
#pragma once

#include "compiler/base/text.h"
#include "compiler/tools/verify/follow.h"

#define MAX_CAPTURED_LINES 10000000

/* What a wire of the capture is on. */
struct wire_use {
    enum signal signal;
    bool inverted; /* The user says that the wire has the opposite of the pin's level. */
};

enum pin_fault { PIN_SOUND, PIN_INVERTED, PIN_STUCK };

struct verdict {
    bool agrees;
    bool covers_nothing;
    bool misses_plan;     /* It covers nothing, since the plan's mode alone would give the same. */
    struct probes probes; /* With the polarities and the clock that fit the capture best. */
    enum pin_fault faults[SIGNAL_COUNT]; /* By probe. */
    struct line_place start;
    bool is_ambiguous; /* The capture would fit at another line too. */
    struct follow_result result;
    /* The length of the capture's pixels over that of the sheet's; 0 if it cannot be told. */
    double clock_ratio;
    bool clock_is_off;
    bool may_be_sampling; /* Edges were taken for exact, but a slow analyser could explain them. */
    /* The whole lines that were compared. They count on through the fields.
     */
    int64_t first_line;
    int64_t line_count;
    double followed_until; /* Before the capture's end, if a plan that runs once is over by then. */
};

/* Whether a capture spans too many lines to follow. verify_capture takes any other. */
bool capture_is_too_long(const struct timeline *timeline, const struct pin_capture *capture);

/* `uses` has an entry for each wire that was asked of the capture, each on another signal. Nothing
 * is changed, so one capture can be held against several timelines. */
struct verdict verify_capture(struct arena *arena, const struct timeline *timeline,
                              const struct pin_capture *capture, const struct wire_use *uses);

/* Each difference on a line of its own, and then what was and was not covered. */
void write_verdict(struct text *out, const struct verdict *verdict, const struct sources *sources);
/* "V3 rises at 312, not 308". */
const char *describe_mismatch(struct arena *arena, const struct verdict *verdict,
                              const struct mismatch *mismatch);
