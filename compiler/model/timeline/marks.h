/* What changes from one line of a field to the next.
 *
 * A track is a signal that outlasts lines, such as VD, or a condition that whole lines are in, such
 * as having a substrate pulse. Each begins off and flips at its marks. Between two marks all lines
 * are alike, so the marks cut a field into its runs. */
#pragma once

#include "compiler/model/timeline/timeline.h"

/* The conditions. Their numbers follow those of the signals, so that a set of tracks is one word.
 */
enum track {
    TRACK_BOUNDARY = SIGNAL_COUNT, /* Cuts a run and means nothing more. */
    TRACK_LAST_LINE,
    TRACK_GATE_LINE,
    TRACK_PULSED,      /* The line has a substrate pulse. */
    TRACK_EXTRA_PULSE, /* It also has the extra pulse of a precise plan. */
    TRACK_CLAMP_SKIPPED,
    TRACK_PBLK_SKIPPED,
    TRACK_H_STOPPED,
    TRACK_PBLK_FROM_BEFORE, /* PBLK is still on from an earlier line. */
    TRACK_PBLK_INTO_NEXT    /* PBLK stays on into the next line. */
};

static_assert(TRACK_PBLK_INTO_NEXT < 64, "a set of tracks is one word");
#define TRACK_BIT(track) ((uint64_t)1 << (track))

struct mark {
    int64_t line;
    int64_t pixel;
    unsigned track; /* An `enum signal` or an `enum track`. */
    struct span span;
};

struct marks {
    struct arena *arena;
    LIST(struct mark) list;
};

void add_mark(struct marks *marks, unsigned track, int64_t line, int64_t pixel, struct span span);
/* Switches a track on for the lines from `first` to before `end`. */
void mark_lines(struct marks *marks, unsigned track, int64_t first, int64_t end);
/* Regions, gates, the last line and the field's ranges of lines. */
void mark_field(struct marks *marks, const struct field *field);
void mark_vd(struct marks *marks, const struct sheet *sheet, const struct mode *mode,
             const struct field *field);
/* The field pulse, if this place in a cycle has it. */
void mark_field_pulse(struct marks *marks, const struct sheet *sheet, size_t place);
void sort_marks(struct marks *marks);
