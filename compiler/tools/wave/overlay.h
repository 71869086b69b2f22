/* A capture of the pins, laid on the scale of a timeline so that the page can draw it there. */
#pragma once

#include "compiler/tools/wave/lanes.h"

struct overlay_note {
    int64_t time;
    enum signal signal;
    const char *text;
};

/* Times are steps from the timeline's start, and run on through its later cycles. */
struct overlay {
    const char *verdict; /* As it is printed. */
    bool is_whole;       /* False if the capture has too many edges, and only a part is here. */
    int64_t cycles;
    int64_t start; /* Of the part that is drawn. */
    /* With levels as the timeline counts them. A signal that was not captured has no changes. */
    struct lane_trace traces[SIGNAL_COUNT];
    LIST(struct overlay_note) differences;
};
