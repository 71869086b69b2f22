/* Evenly spaced codes make one ramp, whose slope is their spacing. Other codes are cut into the
 * longest segments that a straight line, rounded down, passes through exactly. */
#include "compiler/formats/header/ramp.h"

#include "compiler/front/shutter/plan.h"
#include "compiler/model/chip/scale.h"

__extension__ typedef __int128 wide;

int64_t last_input_to(struct rational value, struct rational unit) {
    const wide dividend = (wide)value.numerator * unit.denominator;
    const wide divisor = (wide)value.denominator * unit.numerator;
    const wide input = dividend / divisor - (dividend % divisor < 0);
    if (input > MAX_RAMP_TERM || input < -MAX_RAMP_TERM) {
        return input < 0 ? -MAX_RAMP_TERM : MAX_RAMP_TERM;
    }
    return (int64_t)input;
}

int64_t first_input_from(struct rational value, struct rational unit) {
    return -last_input_to(rational_negate(value), unit);
}

/* Codes that are less than one input apart may leave a ramp with no run, or with no inputs. */
static void add_ramp(struct ramps *ramps, struct ramp ramp) {
    if (ramp.run > 0 && ramp.first <= ramp.last) {
        ramp.code += ramp.direction * (ramp.offset / ramp.run);
        ramp.offset %= ramp.run;
        LIST_PUSH(ramps->arena, ramps->list, ramp);
    }
}

/* A code's index and its first input, both counted from the start of a segment. */
struct code_point {
    int64_t index;
    int64_t input;
};

/* Points whose `run * index - rise * input - least` all lie from 0 to rise - 1. The first and last
 * points at each bound are kept, since the line can pivot only on those. */
struct line_segment {
    int64_t rise;
    int64_t run;
    int64_t least;
    struct code_point first_above, last_above;
    struct code_point first_below, last_below;
};

static int64_t height_over(const struct line_segment *segment, struct code_point point) {
    return segment->run * point.index - segment->rise * point.input;
}

static void pivot_segment(struct line_segment *segment, struct code_point pivot,
                          struct code_point point) {
    segment->rise = point.index - pivot.index;
    segment->run = point.input - pivot.input;
    segment->least = height_over(segment, point);
}

/* Debled-Rennesson and Reveilles's recognition of digital straight segments (1995). False if no
 * line passes through this point as well. */
static bool extend_segment(struct line_segment *segment, struct code_point point) {
    const int64_t remainder = height_over(segment, point) - segment->least;
    if (remainder < -1 || remainder > segment->rise) {
        return false;
    }
    if (remainder == -1) {
        pivot_segment(segment, segment->first_above, point);
        segment->first_below = segment->last_below;
    } else if (remainder == segment->rise) {
        pivot_segment(segment, segment->first_below, point);
        segment->least -= segment->rise - 1;
        segment->first_above = segment->last_above;
    }
    if (height_over(segment, point) == segment->least) {
        segment->last_above = point;
    }
    if (height_over(segment, point) == segment->least + segment->rise - 1) {
        segment->last_below = point;
    }
    return true;
}

void add_uneven_codes(struct ramps *ramps, struct code_range codes, const int64_t *starts) {
    for (int64_t first = 0, end = 1; first < codes.count; first = end++) {
        const struct code_point second = {1, starts[end] - starts[first]};
        struct line_segment segment = {
            .rise = 1, .run = second.input, .last_above = second, .last_below = second};
        while (end < codes.count &&
               extend_segment(&segment, (struct code_point){end + 1 - first,
                                                            starts[end + 1] - starts[first]})) {
            end++;
        }
        add_ramp(ramps, (struct ramp){.first = starts[first],
                                      .last = starts[end] - 1,
                                      .code = codes.code + codes.direction * first,
                                      .direction = codes.direction,
                                      .rise = segment.rise,
                                      .run = segment.run,
                                      .offset = segment.least + segment.rise - 1});
    }
}

/* The first input nearer to code `index` than to the one before it, kept within the range. */
static int64_t even_start(struct code_range codes, int64_t index, struct rational lowest,
                          struct rational step, struct rational unit) {
    const struct rational halfway =
        rational_add(lowest, rational_multiply(step, rational_make(2 * index - 1, 2)));
    return min(max(first_input_from(halfway, unit), codes.first), codes.last + 1);
}

static void add_flat(struct ramps *ramps, int64_t first, int64_t last, int64_t code) {
    add_ramp(ramps, (struct ramp){.first = first, .last = last, .code = code, .run = 1});
}

void add_even_codes(struct ramps *ramps, struct code_range codes, struct rational lowest,
                    struct rational step, struct rational unit) {
    if (codes.count == 1 || codes.first > codes.last) {
        add_flat(ramps, codes.first, codes.last, codes.code);
        return;
    }
    const struct rational width = rational_divide(step, unit);
    if (!rational_valid(width) || max(width.numerator, width.denominator) > MAX_RAMP_TERM) {
        /* The exact slope is too fine for 32 bits, so search for a simpler one with the same codes.
         */
        int64_t *starts = NEW_ARRAY(ramps->arena, int64_t, (size_t)codes.count + 1);
        for (int64_t index = 1; index < codes.count; index++) {
            starts[index] = even_start(codes, index, lowest, step, unit);
        }
        starts[0] = codes.first;
        starts[codes.count] = codes.last + 1;
        add_uneven_codes(ramps, codes, starts);
        return;
    }
    const int64_t first = even_start(codes, 0, lowest, step, unit);
    const int64_t end = even_start(codes, codes.count, lowest, step, unit);
    const struct rational codes_below =
        rational_subtract(rational_divide(lowest, step), rational_make(1, 2));
    const int64_t origin =
        rational_ceiling(rational_multiply(codes_below, rational_whole(width.numerator)));
    add_flat(ramps, codes.first, first - 1, codes.code);
    add_ramp(ramps, (struct ramp){.first = first,
                                  .last = end - 1,
                                  .code = codes.code,
                                  .direction = codes.direction,
                                  .rise = width.denominator,
                                  .run = width.numerator,
                                  .offset = first * width.denominator - origin});
    add_flat(ramps, end, codes.last, codes.code + codes.direction * (codes.count - 1));
}

/* ---- The ramps of a scale, and of the exposures of a mode ---- */

static struct rational halfway(struct rational left, struct rational right) {
    return rational_divide(rational_add(left, right), rational_whole(2));
}

/* A scale in rising order of value: rank 0 is its lowest gain, whichever code that has. */
struct scale_ranking {
    const struct scale *scale;
    struct rational unit;
    int32_t lowest_code;
    int32_t direction;
};

static struct rational value_of_rank(const struct scale_ranking *ranking, int32_t rank) {
    return scale_value(ranking->scale, ranking->lowest_code + ranking->direction * rank);
}

/* A code begins half way from the value before it, as in scale_nearest. That holds for the first
 * code too, since scale_value extrapolates. */
static int64_t start_of_rank(const struct scale_ranking *ranking, int32_t rank) {
    return first_input_from(halfway(value_of_rank(ranking, rank - 1), value_of_rank(ranking, rank)),
                            ranking->unit);
}

static void add_scale_segment(struct ramps *ramps, const struct scale_ranking *ranking,
                              const struct scale_segment *segment) {
    const int32_t code = ranking->direction > 0 ? segment->first_code : segment->last_code;
    const int32_t rank = (code - ranking->lowest_code) * ranking->direction;
    const int32_t count = segment->last_code - segment->first_code + 1;
    const struct code_range codes = {.first = start_of_rank(ranking, rank),
                                     .last = start_of_rank(ranking, rank + count) - 1,
                                     .code = code,
                                     .direction = ranking->direction,
                                     .count = count};
    if (segment->pole == 0) {
        add_even_codes(ramps, codes, value_of_rank(ranking, rank), rational_absolute(segment->step),
                       ranking->unit);
        return;
    }
    int64_t *starts = NEW_ARRAY(ramps->arena, int64_t, (size_t)count + 1);
    for (int32_t index = 0; index <= count; index++) {
        starts[index] = start_of_rank(ranking, rank + index);
    }
    add_uneven_codes(ramps, codes, starts);
}

struct ramps scale_ramps(struct arena *arena, const struct scale *scale, struct rational unit) {
    const int32_t first = scale_first_code(scale);
    const int32_t last = scale_last_code(scale);
    const bool rises = rational_compare(scale_value(scale, first), scale_value(scale, last)) <= 0;
    const struct scale_ranking ranking = {.scale = scale,
                                          .unit = unit,
                                          .lowest_code = rises ? first : last,
                                          .direction = rises ? 1 : -1};
    struct ramps ramps = {.arena = arena};
    for (size_t index = 0; index < scale->segment_count; index++) {
        add_scale_segment(&ramps, &ranking,
                          &scale->segments[rises ? index : scale->segment_count - 1 - index]);
    }
    return ramps;
}

/* A run takes the inputs that are nearer to it than to its neighbours, and within the tolerance. */
static void add_run(struct ramps *ramps, const struct exposure_table *table, size_t index,
                    struct rational microsecond) {
    const struct exposure_run *run = &table->runs.items[index];
    const struct rational shortest = rational_whole(shortest_in_run(run));
    const struct rational longest = rational_whole(run->first_exposure);
    int64_t first =
        max(first_input_from(table->shortest, microsecond),
            first_input_from(rational_subtract(shortest, table->tolerance), microsecond));
    int64_t last = min(last_input_to(table->longest, microsecond),
                       last_input_to(rational_add(longest, table->tolerance), microsecond));
    if (index + 1 < table->runs.count) {
        const struct rational shorter = rational_whole(run[1].first_exposure);
        first = max(first, first_input_from(halfway(shorter, shortest), microsecond));
    }
    if (index > 0) {
        const struct rational longer = rational_whole(shortest_in_run(run - 1));
        last = min(last, first_input_from(halfway(longest, longer), microsecond) - 1);
    }
    const struct code_range codes = {.first = max(first, 1),
                                     .last = min(last, MAX_RAMP_TERM - 1),
                                     .code = most_pulses_in_run(run),
                                     .direction = -1,
                                     .count = run->count};
    add_even_codes(ramps, codes, shortest, rational_whole(run->step), microsecond);
}

struct ramps exposure_ramps(struct arena *arena, const struct sheet *sheet,
                            const struct mode *mode) {
    const struct exposure_table table = mode_exposures(arena, sheet, mode);
    const struct rational microsecond =
        rational_divide(sheet->clock.pixel.value, rational_whole(1000000));
    struct ramps ramps = {.arena = arena};
    for (size_t index = table.runs.count; index-- > 0 && rational_valid(microsecond);) {
        add_run(&ramps, &table, index, microsecond);
    }
    return ramps;
}
