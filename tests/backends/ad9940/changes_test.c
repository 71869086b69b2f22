/* The programs in time, on a model that takes each transfer as it ends. */
#include "tests/harness/changes.h"

Test(changes, any_program_may_follow_any_other_at_any_time) {
    static const int lengths[] = {1000, 1000, 1000, 1000};
    expect_safe_changes(
        &(struct change_trials){.sheet = "chip ad9940; clock { pixel = 56MHz; }"
                                         "line l { length = 1000; hblk = 0..200; }"
                                         "line m { length = 1000; hblk = high 1..300, 400..500; }"
                                         "field f { length = 4; region { line = l; } }"
                                         "field g { length = 4; region { line = m; } }"
                                         "mode a { fields = f; } mode b { fields = g; }",
                                .line_count = COUNT_OF(lengths),
                                .line_lengths = lengths,
                                .modes_wake = true});
}
