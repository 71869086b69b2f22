/* Which assumed readings a build depends on. A back end looks for those that only some sheets do,
 * unless turning the reading over shows it. */
#pragma once

#include "compiler/model/chip/assumptions.h"
#include "compiler/model/program.h"
#include "compiler/model/sheet/sheet.h"

struct reliance_search {
    /* Lifted from `base` and the programs, so it shows how the registers make the timing. */
    const struct sheet *sheet;
    const struct registers *base;
    /* One of each for each of the chip's assumptions. */
    bool *found;
    struct span *causes;
};

/* If `holds`, the build depends on the reading of that name, because of what stands at `cause`. */
void rely_if(const struct reliance_search *search, bool holds, const char *name, struct span cause);

/* The cases that several chips share. */

/* A signal that would begin at another level, were it to carry on from the line before. `first` is
 * the same signal in the sheet's first line or pattern. */
void rely_on_restart(const struct reliance_search *search, const char *name,
                     const struct waveform *signal, const struct waveform *first);
/* The same for HBLK, CLPOB, PBLK and CLPDM in every line. */
void rely_on_line_start(const struct reliance_search *search, const char *name);
/* An H clock that its polarity bit inverts, and that some line stops. */
void rely_on_inverted_clock(const struct reliance_search *search, const struct waveform *clock);
/* A line, or a field's last line, of more than so many pixels. */
void rely_on_long_lines(const struct reliance_search *search, const char *name, int64_t pixels);
/* A mode with several fields. */
void rely_on_cycles(const struct reliance_search *search, const char *name);

static inline bool has_hblk(const struct line *line) {
    return line->by_parity[EVEN].hblk.count > 0 || line->by_parity[ODD].hblk.count > 0 ||
           line->by_parity[EVEN].hblk.external;
}
