/* Ramps, against plain searches that know nothing of slopes. */
#include "compiler/formats/header/ramp.h"
#include "tests/harness/harness.h"

#include "compiler/model/chip/scale.h"

#include <inttypes.h>

#define NO_CODE INT64_MIN

static int64_t code_at(const struct ramps *ramps, int64_t input) {
    for (size_t index = 0; index < ramps->list.count; index++) {
        const struct ramp *ramp = &ramps->list.items[index];
        if (input >= ramp->first && input <= ramp->last) {
            return ramp->code +
                   ramp->direction *
                       ((ramp->offset + (input - ramp->first) * ramp->rise) / ramp->run);
        }
    }
    return NO_CODE;
}

static void expect_sound(const struct ramps *ramps) {
    for (size_t index = 0; index < ramps->list.count; index++) {
        const struct ramp *ramp = &ramps->list.items[index];
        cr_assert(ramp->offset >= 0 && ramp->offset < ramp->run);
        cr_assert(ramp->run <= MAX_RAMP_TERM && ramp->rise <= MAX_RAMP_TERM);
        cr_assert(index == 0 || ramp->first == ramp[-1].last + 1);
    }
}

/* Criterion's assertions are slow even when they hold, so a sweep makes one only to fail. */
static void expect_code(const struct ramps *ramps, int64_t input, int64_t code) {
    if (code_at(ramps, input) != code) {
        cr_assert_fail("%" PRId64 " gives %" PRId64 ", not %" PRId64, input, code_at(ramps, input),
                       code);
    }
}

Test(ramp, uneven_codes_are_followed_exactly) {
    struct dice dice = {1};
    for (int round = 0; round < 300; round++) {
        int64_t starts[41] = {roll(&dice, -50, 50)};
        const int64_t least_width = roll(&dice, 0, 5);
        for (size_t index = 1; index < COUNT_OF(starts); index++) {
            starts[index] = starts[index - 1] + least_width + roll(&dice, 0, 1 + round % 2);
        }
        const struct code_range codes = {starts[0], starts[40] - 1, 100, round % 3 ? 1 : -1, 40};
        struct ramps ramps = {.arena = test_arena()};
        add_uneven_codes(&ramps, codes, starts);
        expect_sound(&ramps);
        expect_code(&ramps, starts[0] - 1, NO_CODE);
        expect_code(&ramps, starts[40], NO_CODE);
        for (int64_t rank = 0; rank < 40; rank++) {
            for (int64_t input = starts[rank]; input < starts[rank + 1]; input++) {
                expect_code(&ramps, input, 100 + codes.direction * rank);
            }
        }
    }
}

Test(ramp, a_straight_line_is_one_ramp) {
    int64_t starts[701];
    for (int64_t index = 0; index <= 700; index++) {
        starts[index] = (index * 1009 + 77) / 313;
    }
    struct ramps ramps = {.arena = test_arena()};
    add_uneven_codes(&ramps, (struct code_range){0, starts[700] - 1, 0, 1, 700}, starts);
    cr_assert_eq(ramps.list.count, 1);
    cr_expect_eq(ramps.list.items[0].rise, 313);
    cr_expect_eq(ramps.list.items[0].run, 1009);
}

Test(ramp, even_codes_give_the_nearest_and_the_higher_of_two) {
    /* Pixels to a microsecond: one with ties, one with none, and one too fine for 32 bits. */
    const struct rational units[] = {{20, 1}, {315, 11}, {28636363637, 1000000000}};
    struct dice dice = {2};
    for (size_t round = 0; round < 150; round++) {
        const struct rational unit = units[round % COUNT_OF(units)];
        const int64_t lowest = roll(&dice, 1, 900);
        const int64_t step = 10 * roll(&dice, 1, 40);
        const struct code_range codes = {roll(&dice, 0, 60), roll(&dice, 50, 400), 30, -1,
                                         roll(&dice, 1, 30)};
        struct ramps ramps = {.arena = test_arena()};
        add_even_codes(&ramps, codes, rational_whole(lowest), rational_whole(step), unit);
        expect_sound(&ramps);
        for (int64_t input = -1; input <= 401; input++) {
            int64_t rank = 0;
            while (rank + 1 < codes.count &&
                   2 * input * unit.numerator >=
                       (2 * lowest + (2 * rank + 1) * step) * unit.denominator) {
                rank++;
            }
            expect_code(&ramps, input,
                        input < codes.first || input > codes.last ? NO_CODE : 30 - rank);
        }
    }
}

Test(ramp, inputs_stay_within_what_firmware_can_hold) {
    const struct rational unit = {1, 100};
    cr_expect_eq(last_input_to(rational_whole(INT64_MAX), unit), MAX_RAMP_TERM);
    cr_expect_eq(first_input_from(rational_whole(-INT64_MAX), unit), -MAX_RAMP_TERM);
    cr_expect_eq(last_input_to(rational_make(-1, 1000), unit), -1);
    cr_expect_eq(first_input_from(rational_make(-1, 1000), unit), 0);
}

/* A chip file may describe a gain that no built-in chip has. */
Test(ramp, falling_and_signed_scales_agree_with_the_compiler) {
    const struct scale_segment falling[] = {{0, 9, {3, 1}, {-1, 10}, 0},
                                            {10, 40, {2, 1}, {-3, 50}, 0}};
    const struct scale_segment signed_codes[] = {{-32, 31, {4, 1}, {3, 16}, 0}};
    const struct scale_segment fine[] = {{0, 1023, {0, 1}, {1, 300}, 0}};
    const struct scale scales[] = {{falling, 2}, {signed_codes, 1}, {fine, 1}};
    for (size_t index = 0; index < COUNT_OF(scales); index++) {
        const struct ramps ramps = scale_ramps(test_arena(), &scales[index], rational_make(1, 100));
        expect_sound(&ramps);
        for (int64_t input = -300; input <= 1100; input++) {
            int32_t code = 0;
            const bool taken = scale_nearest(&scales[index], rational_make(input, 100), &code);
            expect_code(&ramps, input, taken ? code : NO_CODE);
        }
    }
}
