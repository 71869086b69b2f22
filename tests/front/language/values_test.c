/* Numbers, units and operators. Each fact is a sheet's own assertion, worked out by hand. */
#include "tests/harness/harness.h"

#define SHEET "chip ad9940; clock { pixel = 10MHz; } line only { length = 1000; }\n"

/* The negation must fail too, or an assertion that never fires would pass. */
static void expect_facts(const char *declarations, const char *const *facts) {
    for (; *facts; facts++) {
        const char *format = SHEET "%s\nassert %s(%s);";
        struct compilation result =
            compile_text(format_string(test_arena(), format, declarations, "", *facts), NULL);
        cr_expect_eq(result.diagnostics->errors, 0, "%s\n%s", *facts, messages_of(&result));
        result = compile_text(format_string(test_arena(), format, declarations, "!", *facts), NULL);
        cr_expect_eq(count_rule(&result, RULE_ASSERT), 1, "not %s", *facts);
    }
}

#define FACTS(declarations, ...)                                                                   \
    expect_facts(declarations, (const char *const[]){__VA_ARGS__, NULL})

Test(values, numbers) {
    FACTS("", "1_790 == 1790", "0x6FE == 1790", "0X6fe == 1790", "0b101 == 5", "010 == 10",
          "28.64 * 100 == 2864", "0.1 + 0.2 == 0.3", "1 / 3 * 3 == 1",
          "1.500000000000000000000000 == 3 / 2");
}

Test(values, precedence) {
    FACTS("", "2 + 3 * 4 == 14", "(2 + 3) * 4 == 20", "10 - 4 - 3 == 3", "24 / 4 / 2 == 3",
          "-2 * -3 == +6", "1 < 2 == 2 < 3", "1 || 0 && 0", "!0 && !(1 > 2)", "2 <= 2 && 2 >= 2",
          "1 != 2");
}

Test(values, logic_looks_no_further_than_it_must) {
    FACTS("", "1 || 1 / 0", "!(0 && UNDECLARED)");
}

Test(values, units_convert_through_the_clock) {
    FACTS("", "1s == 1000ms", "1ms == 1000 us", "1µs == 1000ns", "1μs == 1US", "1MHz == 1000kHz",
          "1 pixel == 48 steps", "50% == 24 steps", "56px + 2.5us == 81px", "(1 + 1)us == 20px",
          "1s / 60 == 1 / 60Hz", "1ms * 10MHz == 10000", "1us / 1px == 10", "1 line + 2 == 3 lines",
          "12 steps + 3 == 15 steps", "2 fields == 2 field", "6dB * 2 == 12dB", "4.3mA > 4");
}

Test(values, functions) {
    FACTS("", "min(3, 1, 2) == 1", "MAX(1px, 1us) == 10px", "floor(-1.5) == -2", "ceil(1.01) == 2",
          "round(2.5) == 3", "round(-2.5) == -2", "ceil(1.01us) == 11px", "floor(7 / 2)us == 3us");
}

Test(values, words_and_strings) {
    FACTS("const ROLE = slave; const FAST = on; const NAME = \"a\\\"b\";", "chip == AD9940",
          "chip != ad9925", "ROLE == slave", "FAST", "NAME != \"A\\\"b\"", "only == only");
}

Test(values, named_pulses) {
    FACTS("const A = high 140..350; const B = 800 for 3.5us; const C = 1..2, 5 for 4;",
          "A.start == 140", "A.end == 350", "A.width == 210", "B.end == 835px", "B.width == 3.5us",
          "A.end + 1us == 360px", "C.width == 8");
    /* 100.5 is rounded to 101, and the width to 51, so the pulse ends at 152. */
    FACTS("const P = 100.5 for 50.5;", "round(P.end) == 152", "P.width == 51");
}

Test(values, members) {
    FACTS("sensor ccd { columns { active = 700.4; } } horizontal { H1 = high 2..26; }",
          "only.length == 1000", "only.duration == 100us", "only.rate == 10kHz", "only.repeat == 1",
          "clock.pixel == 10MHz", "clock.input == 10MHz", "horizontal.dout == 24",
          "horizontal.H3.end == 26", "ccd.columns.active == 700", "sensor.columns.dummy == 0",
          "sync.role == slave", "only.odd.repeat == 1");
}
