/* From a physical value to the nearest code, in a form that firmware can work out exactly with
 * 32-bit integers: a short list of ramps. */
#pragma once

#include "compiler/base/rational.h"

/* Neither `rise` nor `run` is above this, so that firmware can add four of them. */
#define MAX_RAMP_TERM (INT64_C(1) << 30)

/* An input from `first` to `last` has the code
 * code + direction * floor((offset + (input - first) * rise) / run), where offset < run. */
struct ramp {
    int64_t first;
    int64_t last;
    int64_t code;
    int64_t direction;
    int64_t rise;
    int64_t run;
    int64_t offset;
};

/* In rising order of input. Start one as `struct ramps ramps = {.arena = arena};`. */
struct ramps {
    struct arena *arena;
    LIST(struct ramp) list;
};

/* `count` neighbouring codes that share the inputs from `first` to `last` among them. */
struct stairs {
    int64_t first;
    int64_t last;
    int64_t code; /* That of the lowest inputs. */
    int64_t direction;
    int64_t count;
};

/* With `unit` as the worth of an input of 1: the first input that reaches a value, and the last
 * that does not pass it. Both are kept within MAX_RAMP_TERM of zero. */
int64_t first_input_from(struct rational value, struct rational unit);
int64_t last_input_to(struct rational value, struct rational unit);

/* Stairs whose codes stand for `lowest`, `lowest + step` and so on. Each input takes the nearest,
 * and the higher of two as near. */
void add_even_stairs(struct ramps *ramps, struct stairs stairs, struct rational lowest,
                     struct rational step, struct rational unit);
/* Any stairs: `starts` has the first input of each code, and then `last + 1`. */
void add_uneven_stairs(struct ramps *ramps, struct stairs stairs, const int64_t *starts);
