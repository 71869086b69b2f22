/* Even stairs are one ramp, read off their slope. Any others are cut into the longest pieces that
 * a straight line, rounded down, passes through exactly. */
#include "compiler/formats/header/ramp.h"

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

/* Stairs narrower than one input may leave a ramp with no run, or with no inputs. */
static void add_ramp(struct ramps *ramps, struct ramp ramp) {
    if (ramp.run > 0 && ramp.first <= ramp.last) {
        ramp.code += ramp.direction * (ramp.offset / ramp.run);
        ramp.offset %= ramp.run;
        LIST_PUSH(ramps->arena, ramps->list, ramp);
    }
}

/* A stair's index and its first input, both counted from the start of a piece. */
struct point {
    int64_t index;
    int64_t input;
};

/* Points whose `run * index - rise * input - least` all lie from 0 to rise - 1. Those at either
 * bound are what the line leans on: it can only turn about the first of them. */
struct piece {
    int64_t rise;
    int64_t run;
    int64_t least;
    struct point first_above, last_above;
    struct point first_below, last_below;
};

static int64_t height_over(const struct piece *piece, struct point point) {
    return piece->run * point.index - piece->rise * point.input;
}

static void turn_about(struct piece *piece, struct point pivot, struct point point) {
    piece->rise = point.index - pivot.index;
    piece->run = point.input - pivot.input;
    piece->least = height_over(piece, point);
}

/* Debled-Rennesson and Reveilles's recognition of digital straight segments (1995). False if no
 * line passes through this point as well. */
static bool extend_piece(struct piece *piece, struct point point) {
    const int64_t remainder = height_over(piece, point) - piece->least;
    if (remainder < -1 || remainder > piece->rise) {
        return false;
    }
    if (remainder == -1) {
        turn_about(piece, piece->first_above, point);
        piece->first_below = piece->last_below;
    } else if (remainder == piece->rise) {
        turn_about(piece, piece->first_below, point);
        piece->least -= piece->rise - 1;
        piece->first_above = piece->last_above;
    }
    if (height_over(piece, point) == piece->least) {
        piece->last_above = point;
    }
    if (height_over(piece, point) == piece->least + piece->rise - 1) {
        piece->last_below = point;
    }
    return true;
}

void add_uneven_stairs(struct ramps *ramps, struct stairs stairs, const int64_t *starts) {
    for (int64_t first = 0, end = 1; first < stairs.count; first = end++) {
        const struct point second = {1, starts[end] - starts[first]};
        struct piece piece = {
            .rise = 1, .run = second.input, .last_above = second, .last_below = second};
        while (end < stairs.count &&
               extend_piece(&piece,
                            (struct point){end + 1 - first, starts[end + 1] - starts[first]})) {
            end++;
        }
        add_ramp(ramps, (struct ramp){.first = starts[first],
                                      .last = starts[end] - 1,
                                      .code = stairs.code + stairs.direction * first,
                                      .direction = stairs.direction,
                                      .rise = piece.rise,
                                      .run = piece.run,
                                      .offset = piece.least + piece.rise - 1});
    }
}

/* The first input nearer to stair `index` than to the one before it, within the stairs' own. */
static int64_t even_start(struct stairs stairs, int64_t index, struct rational lowest,
                          struct rational step, struct rational unit) {
    const struct rational halfway =
        rational_add(lowest, rational_multiply(step, rational_make(2 * index - 1, 2)));
    return min(max(first_input_from(halfway, unit), stairs.first), stairs.last + 1);
}

static void add_flat(struct ramps *ramps, int64_t first, int64_t last, int64_t code) {
    add_ramp(ramps, (struct ramp){.first = first, .last = last, .code = code, .run = 1});
}

void add_even_stairs(struct ramps *ramps, struct stairs stairs, struct rational lowest,
                     struct rational step, struct rational unit) {
    if (stairs.count == 1 || stairs.first > stairs.last) {
        add_flat(ramps, stairs.first, stairs.last, stairs.code);
        return;
    }
    const struct rational width = rational_divide(step, unit);
    if (!rational_valid(width) || max(width.numerator, width.denominator) > MAX_RAMP_TERM) {
        /* A clock of many digits: a simpler slope gives the same codes, but must be looked for. */
        int64_t *starts = NEW_ARRAY(ramps->arena, int64_t, (size_t)stairs.count + 1);
        for (int64_t index = 1; index < stairs.count; index++) {
            starts[index] = even_start(stairs, index, lowest, step, unit);
        }
        starts[0] = stairs.first;
        starts[stairs.count] = stairs.last + 1;
        add_uneven_stairs(ramps, stairs, starts);
        return;
    }
    const int64_t first = even_start(stairs, 0, lowest, step, unit);
    const int64_t end = even_start(stairs, stairs.count, lowest, step, unit);
    const struct rational stairs_below =
        rational_subtract(rational_divide(lowest, step), rational_make(1, 2));
    const int64_t origin =
        rational_ceiling(rational_multiply(stairs_below, rational_whole(width.numerator)));
    add_flat(ramps, stairs.first, first - 1, stairs.code);
    add_ramp(ramps, (struct ramp){.first = first,
                                  .last = end - 1,
                                  .code = stairs.code,
                                  .direction = stairs.direction,
                                  .rise = width.denominator,
                                  .run = width.numerator,
                                  .offset = first * width.denominator - origin});
    add_flat(ramps, end, stairs.last, stairs.code + stairs.direction * (stairs.count - 1));
}
