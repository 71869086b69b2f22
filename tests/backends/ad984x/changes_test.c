/* The programs in time, on a model that takes most writes at VD or at the update line. */
#include "tests/harness/changes.h"

#define TWO_MODES                                                                                  \
    "clock { pixel = 20MHz; } line l { length = 500; hblk = 10..80; clpob = 100..130; }"           \
    "line m { length = 500; hblk = 20..90; pblk = 5..95; }"                                        \
    "field f { length = 8; region { line = l; } region { start = 3; line = m; } }"                 \
    "field g { length = 8; region { line = m; } } mode a { fields = f; } mode b { fields = g; }"

static struct change_trials trials_of(const char *chip, const char *more) {
    static const int lengths[] = {500, 500, 500, 500, 500, 500, 500, 500};
    return (struct change_trials){.sheet = format_string(test_arena(), TWO_MODES "%s", more),
                                  .chip = chip,
                                  .line_count = COUNT_OF(lengths),
                                  .line_lengths = lengths};
}

Test(changes, are_safe_at_each_depth_and_update_line) {
    static const char *const settings[] = {"", "standby { depth = light; }",
                                           "sync { update_line = 5; }"};
    for (size_t index = 0; index < 2 * COUNT_OF(settings); index++) {
        struct change_trials trials =
            trials_of(index % 2 ? "ad9848" : "ad9849", settings[index / 2]);
        trials.seed = index;
        expect_safe_changes(&trials);
    }
}

Test(changes, standby_would_stop_the_clocks_early_without_its_delay) {
    struct change_trials trials = trials_of("ad9849", "");
    write_file("all.bits", power_up(trials.sheet, trials.chip)->bits);
    /* One field is 8 lines of 500 pixels, at 20 MHz. */
    cr_expect_str_eq(run_ok("grep -o '^delay [0-9]*' all.bits"), "delay 200\n");
    trials.bits = run_ok("grep -v ^delay all.bits");
    const char *fault = find_unsafe_change(&trials);
    cr_assert_not_null(fault);
    expect_contains(fault, "the outputs are on while the clocks are stopped");
}
