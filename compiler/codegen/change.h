/* Safe changes. A chip takes some writes at once, some at VD and some after the gate line, so on
 * the way from one program to the next it runs on a mixture of the two. A program knows neither
 * which one ran before it, nor where in a field it starts, nor whether the chip is awake and makes
 * any VD. So it allows for every other program, and it waits by delays. */
#pragma once

#include "compiler/codegen/builder.h"
#include "compiler/model/sheet/sheet.h"

/* In pixels: the longest field of any mode, and so the longest time from one VD to the next. */
int64_t longest_field(const struct sheet *sheet);
/* Pixels as the microseconds of a delay, rounded up. */
int64_t pixels_to_microseconds(const struct sheet *sheet, int64_t pixels);
/* Adds a delay of at least so many pixels; none for 0. */
void builder_wait(struct program_builder *builder, const struct sheet *sheet, int64_t pixels);
/* The same with 1% more, for something that must be over by then, though the firmware's timer and
 * the pixel clock do not quite agree. */
void builder_wait_out(struct program_builder *builder, const struct sheet *sheet, int64_t pixels);

/* When a word begins to act: the earliest timing of any of its fields. */
enum update_timing word_timing(const struct chip *chip, const struct chip_word *word);

/* What a change needs on a chip that takes its substrate pulses after a gate, but its fields at VD.
 * A pulse that meets a line too short for it would leave the substrate at the top rail. */
struct pulse_change {
    bool stops_old_pulses; /* They must have ended before the new fields begin. */
    bool holds_new_pulses; /* They may not be written until the old fields have ended. */
};

/* For the program that selects `mode`, with that extra pulse in the last line of its pulses. */
struct pulse_change plan_pulse_change(const struct sheet *sheet, const struct mode *mode,
                                      const struct waveform *extra);
/* In pixels: the longest that substrate pulses go on after a count of 0 is written, even if another
 * change of mode is still due. */
int64_t longest_pulse_run(const struct sheet *sheet);
