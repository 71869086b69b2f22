/* Debug information: what a sheet said, and its programs do not show. A plan's waits may follow
 * from values that a `registers` block has since replaced, and no register holds a shutter's delay
 * or the lengths of an incoming HD and VD. It is lines of text, which man/ccdtc-formats.5 defines.
 * Only `decode` reads them. */
#pragma once

#include "compiler/formats/reader.h"
#include "compiler/model/sheet/sheet.h"

/* For a sheet that has built to those programs. Each line ends with a line feed. NULL if it would
 * be too long, or if the sheet's programs cannot be replayed without its block. */
const char *write_debug_info(struct arena *arena, const struct sheet *written,
                             const struct programs *programs, const struct configuration *replayed);

/* Whether a comment that begins with this word is one of those lines. */
bool is_debug_keyword(struct substring word);

struct debug_info {
    LIST(struct override) overrides;   /* The sheet's block. */
    const struct sheet *external_sync; /* As in `struct lift_context`. */
    struct exact pixel_clock;          /* Given only if the block has changed it. */
    struct number mshut_delay;
    struct exact *exposures; /* For each plan; given only for one with a mechanical shutter. */
};

/* Puts the values that the block replaced back into the replayed programs. NULL if the text is
 * malformed or does not suit them; the configuration is then of no more use. */
const struct debug_info *apply_debug_info(const char *text, const struct configuration *replayed);
