/* The model is only worth trusting if it refuses what the datasheet forbids. */
#include "tests/backends/ad9925/words.h"

#include <string.h>

static const char *frame(unsigned address, size_t count, uint32_t value) {
    struct text text = {.arena = test_arena()};
    text_add(&text, "frame ");
    for (size_t bit = 0; bit < 8 + 24 * count; bit++) {
        text_add_char(&text, (bit < 8 ? address >> bit : value >> (bit - 8) % 24) & 1 ? '1' : '0');
    }
    text_add_char(&text, '\n');
    return text_string(&text);
}

/* Runs `steps` on a chip that is up and running. */
static void expect_fault(const char *steps, const char *fault) {
    struct bench *bench = power_up(PLAIN, NULL);
    bench->bits = format_string(test_arena(), "program test\n%s", steps);
    const char *found = model_run(bench->model, bench->bits, "test");
    cr_assert_not_null(found, "%s", steps);
    expect_contains(found, fault);
}

static const char *both(const char *first, const char *second) {
    return format_string(test_arena(), "%s%s", first, second);
}

Test(model, takes_the_lowest_bit_first_and_counts_the_address_up) {
    struct bench *bench = power_up(PLAIN, NULL);
    bench->bits = "program test\n"
                  "frame 10000000 110000000000000000000000 000000010000000000000000\n";
    play(bench, "test");
    expect_words(bench, "1:01=3 1:02=80");
}

Test(model, refuses_bad_frames) {
    expect_fault("frame 10000000 1100000000000000\n", "whole words");
    expect_fault(frame(0x7E, 3, 0), "over the bank select");
    expect_fault(frame(0xFF, 2, 0), "last address");
    expect_fault(frame(0x80, 1, 0), "undefined address");
    expect_fault(frame(0x03, 1, 4), "test bit");
    expect_fault(frame(0x36, 1, 12), "between two quadrants");
    expect_fault(frame(0x7F, 1, 1), "another bank");
    expect_fault(frame(0x1A, 1, 1), "held back");
}

Test(model, refuses_an_unsafe_order) {
    expect_fault(frame(0x10, 1, 1), "top rail");
    expect_fault(frame(0x30, 1, 1), "divider");
    expect_fault(both(both(frame(0, 1, 7), frame(0, 1, 4)), both("delay 499\n", frame(0x15, 1, 1))),
                 "settled");
    expect_fault(both(frame(0, 1, 7), "action wait_vd\n"), "never comes");
    expect_fault(both(frame(0x1B, 1, 0), frame(0x11, 1, 1)), "valid MODE");
    const char *picture = both(frame(0x60, 1, 0x18), "action wait_vd 3\n");
    expect_fault(both(picture, picture), "idle fields");

    const char *early =
        both("program test\naction vdriver_off\n", both(frame(0x7F, 1, 0), frame(0x11, 1, 1)));
    expect_contains(model_run(model_create("ad9925"), early, "test"), "undefined");
}
