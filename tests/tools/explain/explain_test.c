/* Every rule has its words, and its two sheets do what the words say. */
#include "compiler/tools/explain/explanation.h"
#include "tests/harness/harness.h"

#include <string.h>

Test(explain, each_broken_sheet_gives_its_rule_and_each_mended_one_is_clean) {
    for (enum rule rule = 0; rule < RULE_COUNT; rule++) {
        const struct explanation explanation = explanation_of(test_arena(), rule);
        if (rule == RULE_INTERNAL) {
            cr_expect_str_empty(explanation.broken);
            continue;
        }
        const struct compilation broken = compile_text(explanation.broken, NULL);
        cr_expect(count_rule(&broken, rule) == 1 && broken.diagnostics->messages.count == 1,
                  "%s:\n%s", rule_name(rule), messages_of(&broken));
        const struct compilation fixed = compile_text(explanation.fixed, NULL);
        cr_expect(fixed.programs && fixed.diagnostics->messages.count == 0, "%s, mended:\n%s",
                  rule_name(rule), messages_of(&fixed));
    }
}

Test(explain, every_rule_has_every_part_and_is_listed) {
    const char *list = run_ok("ccdtc explain");
    for (enum rule rule = 0; rule < RULE_COUNT; rule++) {
        const struct explanation explanation = explanation_of(test_arena(), rule);
        cr_expect(*explanation.summary && *explanation.why && *explanation.fix &&
                      *explanation.source,
                  "%s", rule_name(rule));
        expect_contains(list, format_string(test_arena(), "\n  %-20s%s\n", rule_name(rule),
                                            explanation.summary));
    }
}

Test(explain, fits_a_terminal) {
    cr_expect_str_empty(run_ok(
        "$RELEASE explain | awk '/^  /{print $1}' | while read -r rule; do "
        "$RELEASE explain $rule; done | awk 'length > 80'; ccdtc explain | awk 'length > 80'"));
}

Test(explain, shows_the_sheet_the_fix_and_the_source) {
    const char *text = run_ok("ccdtc explain toggle-inhibit");
    expect_contains(text, "toggle-inhibit (error): ");
    expect_contains(text, "\n    line video { length = 1000; clpob = 950..982; }\n");
    expect_contains(text, "\n    + line video { length = 1000; clpob = 950..981; }\n");
    expect_contains(text, "Figures 70");
    expect_lacks(text, "-Wno-");
    cr_expect_str_eq(run_ok("ccdtc explain '[toggle-inhibit]'"), text);
    expect_contains(run_ok("ccdtc explain no-unused"), "-Wno-unused");
}

Test(explain, refuses_what_is_no_rule) {
    struct outcome outcome = run("ccdtc explain hblk-ordre");
    cr_expect_eq(outcome.status, 2);
    expect_contains(outcome.err, "did you mean 'hblk-order'?");
    outcome = run("ccdtc explain zzzzzzzzzz");
    cr_expect_eq(outcome.status, 2);
    expect_contains(outcome.err, "'ccdtc explain' lists them");
    cr_expect_eq(run("ccdtc explain --man unused").status, 2);
}

Test(explain, the_manual_page_is_current_and_well_formed) {
    cr_expect_eq(run("ccdtc explain --man | cmp - $ROOT/man/ccdtc-rules.7").status, 0,
                 "run 'make rules-page'");
    cr_expect_str_empty(run_ok("mandoc -T lint $ROOT/man/ccdtc-rules.7"));
    expect_contains(run_ok("mandoc -T ascii $ROOT/man/ccdtc-rules.7"),
                    "- line video { length = 1000; clpob = 950..982; }");
}
