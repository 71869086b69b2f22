/* Turns a gain scale, and a mode's table of exposures, into stairs. */
#include "compiler/formats/header/choices.h"

#include "compiler/front/shutter/plan.h"
#include "compiler/model/chip/scale.h"

static const struct rational hundredth = {1, 100};

static struct rational halfway(struct rational left, struct rational right) {
    return rational_divide(rational_add(left, right), rational_whole(2));
}

/* A scale in rising order of value: rank 0 is its lowest gain, whichever code that has. */
struct ranking {
    const struct scale *scale;
    int32_t lowest_code;
    int32_t direction;
};

static struct rational value_of_rank(const struct ranking *ranking, int32_t rank) {
    return scale_value(ranking->scale, ranking->lowest_code + ranking->direction * rank);
}

/* As scale_nearest has it, half way from the value before: a scale runs on past both of its ends.
 */
static int64_t start_of_rank(const struct ranking *ranking, int32_t rank) {
    return first_input_from(halfway(value_of_rank(ranking, rank - 1), value_of_rank(ranking, rank)),
                            hundredth);
}

static void add_piece(struct ramps *ramps, const struct ranking *ranking,
                      const struct scale_segment *piece) {
    const int32_t code = ranking->direction > 0 ? piece->first_code : piece->last_code;
    const int32_t rank = (code - ranking->lowest_code) * ranking->direction;
    const int32_t count = piece->last_code - piece->first_code + 1;
    const struct stairs stairs = {.first = start_of_rank(ranking, rank),
                                  .last = start_of_rank(ranking, rank + count) - 1,
                                  .code = code,
                                  .direction = ranking->direction,
                                  .count = count};
    if (piece->pole == 0) {
        add_even_stairs(ramps, stairs, value_of_rank(ranking, rank), rational_absolute(piece->step),
                        hundredth);
        return;
    }
    int64_t *starts = NEW_ARRAY(ramps->arena, int64_t, (size_t)count + 1);
    for (int32_t index = 0; index <= count; index++) {
        starts[index] = start_of_rank(ranking, rank + index);
    }
    add_uneven_stairs(ramps, stairs, starts);
}

struct ramps gain_ramps(struct arena *arena, const struct scale *scale) {
    const int32_t first = scale_first_code(scale);
    const int32_t last = scale_last_code(scale);
    const bool rises = rational_compare(scale_value(scale, first), scale_value(scale, last)) <= 0;
    const struct ranking ranking = {
        .scale = scale, .lowest_code = rises ? first : last, .direction = rises ? 1 : -1};
    struct ramps ramps = {.arena = arena};
    for (size_t index = 0; index < scale->piece_count; index++) {
        add_piece(&ramps, &ranking, &scale->pieces[rises ? index : scale->piece_count - 1 - index]);
    }
    return ramps;
}

static int64_t shortest_of(const struct exposure_run *run) {
    return run->first_exposure - (run->count - 1) * run->step;
}

/* A run takes the inputs that are nearer to it than to its neighbours, and near enough. */
static void add_run(struct ramps *ramps, const struct exposure_table *table, size_t index,
                    struct rational microsecond) {
    const struct exposure_run *run = &table->runs.items[index];
    const struct rational shortest = rational_whole(shortest_of(run));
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
        const struct rational longer = rational_whole(shortest_of(run - 1));
        last = min(last, first_input_from(halfway(longest, longer), microsecond) - 1);
    }
    const struct stairs stairs = {.first = max(first, 1),
                                  .last = min(last, MAX_RAMP_TERM - 1),
                                  .code = run->first_pulses + run->count - 1,
                                  .direction = -1,
                                  .count = run->count};
    add_even_stairs(ramps, stairs, shortest, rational_whole(run->step), microsecond);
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
