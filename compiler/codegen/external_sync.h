/* Lifting for chips that make no vertical timing. HD and VD are inputs, so no register says how
 * long a line or a field is. Those lengths come from a given sheet, or are guessed. */
#pragma once

#include "compiler/codegen/backend.h"

/* A run of lines in which the chip's signals do not change, from `start` to the next band's
 * start. */
struct band {
    struct number start;
    struct line line; /* Without a heading or a length. */
    size_t rank;      /* Lines are declared in the order of their ranks. */
};

struct bands {
    LIST(struct band) list;     /* Their starts rise from 0. */
    int64_t longest_line;       /* The most pixels that a line may be taken to have. */
    int64_t duration;           /* The pixels in a field, if the programs show that; or 0. */
    struct waveform clamp_skip; /* As in a field. */
    struct waveform pblk_skip;
    const struct bands *next; /* Of the next field, if the chip runs a cycle of several. */
};

/* The bands that some registers describe, given the pixels in the longest line that is known to
 * arrive, or 0. */
typedef struct bands band_reader(const struct lifting *lifting, const struct registers *registers,
                                 int64_t known_length);

/* Adds a mode for each mode program, or one for `base` if there is none. Its lengths are those of
 * `lifting->external_sync`, or else guesses that leave room for every toggle and band. */
void lift_external_modes(const struct lifting *lifting, band_reader *read_bands);

/* The greatest of the lengths of a field's lines, with its span. */
struct number longest_line_of(const struct field *field);

/* The most pixels that a write may have to wait for the VD, or the update line, at which it acts.
 */
int64_t longest_update_wait(const struct sheet *sheet);
/* The pixels in the longest field that arrives, if `standby` has that wait; or 0. Nothing else in
 * the programs shows how long those fields are. */
int64_t field_waited_for(const struct lifting *lifting);
