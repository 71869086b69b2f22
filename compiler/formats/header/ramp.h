/* The header's setters turn a physical input, such as a gain, into the nearest register code.
 * Firmware must get exactly the compiler's answer with 32-bit integers, so the mapping is stored as
 * a short list of ramps: straight lines, rounded down. */
#pragma once

#include "compiler/model/sheet/sheet.h"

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
struct code_range {
    int64_t first;
    int64_t last;
    int64_t code; /* The code of the lowest inputs. */
    int64_t direction;
    int64_t count;
};

/* An input stands for input * unit. These give the first input that reaches `value`, and the last
 * that does not pass it. Both are kept within MAX_RAMP_TERM of zero. */
int64_t first_input_from(struct rational value, struct rational unit);
int64_t last_input_to(struct rational value, struct rational unit);

/* For codes that stand for `lowest`, `lowest + step` and so on. Each input takes the nearest,
 * and the higher of two as near. */
void add_even_codes(struct ramps *ramps, struct code_range codes, struct rational lowest,
                    struct rational step, struct rational unit);
/* For codes of any spacing: `starts` has the first input of each code, and then `last + 1`. */
void add_uneven_codes(struct ramps *ramps, struct code_range codes, const int64_t *starts);

/* These give the code that the compiler would choose for every input, and have no ramp for an
 * input that it would refuse. */

/* From multiples of `unit` to a code of the scale. */
struct ramps scale_ramps(struct arena *arena, const struct scale *scale, struct rational unit);
/* From microseconds to a number of substrate pulses. Empty if the mode has no such exposure. */
struct ramps exposure_ramps(struct arena *arena, const struct sheet *sheet,
                            const struct mode *mode);
