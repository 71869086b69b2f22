/* The header's first comment lists the board's duties: all that apply, and no others. */
#include "tests/harness/harness.h"

#include <string.h>

enum { DRIVER, RESET, TIE_SYNC, PULSE_SYNC, SEND_SYNC, LATCH, GAP, DUTY_COUNT };

static const char *const duties[DUTY_COUNT] = {"Really switch the V driver",
                                               "Pulse the chip's reset pin",
                                               "Tie SYNC low",
                                               "pulse it for CCDT_ACTION_SYNC_PULSE",
                                               "Send the chip its sync pulses",
                                               "Latch VD",
                                               "chip select high for at least 1 period of SCK"};

static const char *expect_duties(const char *example, const char *more, unsigned wanted) {
    write_file("camera.tdl", format_string(test_arena(), "include \"%s\"; %s", example, more));
    const char *comment = run_ok("ccdtc build camera.tdl -I \"$ROOT/examples\" && "
                                 "sed '/\\*\\//q' camera.h");
    for (int duty = 0; duty < DUTY_COUNT; duty++) {
        cr_expect_eq(strstr(comment, duties[duty]) != NULL, wanted >> duty & 1, "\"%s\", in\n%s",
                     duties[duty], comment);
    }
    return comment;
}

Test(duties, of_an_ad9925_follow_its_start_and_its_plans) {
    const char *camera = "firmware/timing/camera.tdl";
    const char *only_calls = "Only ccdt_set_period and ccdt_take";
    expect_contains(expect_duties(camera, "", 1 << DRIVER | 1 << TIE_SYNC | 1 << LATCH),
                    only_calls);
    expect_duties(camera, "sync { start = external; }", 1 << DRIVER | 1 << PULSE_SYNC | 1 << LATCH);
    expect_lacks(expect_duties(camera, "shutter night { exposure = 2s; }",
                               1 << DRIVER | 1 << TIE_SYNC | 1 << LATCH),
                 only_calls);
    expect_contains(
        expect_duties(camera, "sync { role = slave; }", 1 << DRIVER | 1 << SEND_SYNC | 1 << LATCH),
        "Pixel 0 comes 23 clocks after");
}

Test(duties, of_the_other_chips) {
    expect_duties("ad9937-line-memory.tdl", "",
                  1 << DRIVER | 1 << SEND_SYNC | 1 << LATCH | 1 << GAP);
    expect_contains(expect_duties("icx204-ad9849.tdl", "", 1 << SEND_SYNC),
                    "Pixel 0 comes 6 clocks after");
    expect_duties("kai11002-ad9940.tdl", "", 1 << RESET | 1 << SEND_SYNC);
}
