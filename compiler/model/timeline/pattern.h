/* How patterns unfold: repetitions, masks and holds, a gate's second pattern, the line memory. */
#pragma once

#include "compiler/model/timeline/timeline.h"

/* One use of a line's pattern: in a single line, or across all those of a sweep. */
struct pattern_use {
    const struct line *line;
    int64_t repeat;
    int64_t counter2_repeat;
    int64_t line_count;
    int64_t duration; /* The pixels that it has to run in. */
};

struct pattern_use pattern_use_of(const struct region *region, enum parity parity,
                                  int64_t line_count, int64_t duration);
/* True only if two uses, which may be of different sheets for one chip, give the same edges. */
bool pattern_uses_match(const struct pins *pins, const struct pattern_use *left,
                        const struct pattern_use *right);

/* Whether the repetitions are all alike and all begin in time, so that a few can stand for them. */
bool repeats_evenly(const struct sheet *sheet, const struct pattern_use *use);

/* Fills in the traces of all the V pins. */
void unfold_pattern(struct arena *arena, const struct sheet *sheet, const struct pattern_use *use,
                    struct trace *pins);
/* Adds the gate's second pattern, if it has one, to a line that begins at `origin` of the traces
 * and is `length` pixels long. */
void add_second_pattern(struct arena *arena, const struct gate *gate, int64_t origin,
                        int64_t length, struct trace *pins, size_t count);

/* A line's LM pulses, and the windows in which the H pins leave their clocks for special patterns.
 */
struct trace unfold_memory(struct arena *arena, const struct sheet *sheet, const struct line *line);
struct trace unfold_special_h(struct arena *arena, const struct line *line);
