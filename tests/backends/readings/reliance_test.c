/* Bits that are right under both readings, and the report of the readings that are left. */
#include "compiler/driver/readings.h"
#include "tests/harness/bench.h"

#define CLOCK "clock { pixel = 10MHz; }\n"

/* The blocks of one sheet, each with what a case adds to it. */
struct parts {
    const char *pattern, *line, *field, *rest;
};

static const char *part_or(const char *part, const char *usual) {
    return part ? part : usual;
}

static const char *sheet_of(const char *chip, struct parts parts) {
    const bool has_v_pins = builtin_chip(chip)->pins.v_count > 0;
    const char *rest = part_or(parts.rest, "");
    return format_string(test_arena(),
                         "%s%s\nline l { length = 1000; %s %s }\nfield f { length = 100; region { "
                         "line = l; } %s }\n%s\n",
                         strstr(rest, "clock {") ? "" : CLOCK,
                         has_v_pins ? format_string(test_arena(), "pattern p { %s }",
                                                    part_or(parts.pattern, "V1 = high 10..20;"))
                                    : "",
                         has_v_pins ? "pattern = p;" : "",
                         part_or(parts.line, same_string(chip, "ad9937") ? "hblk = 0..50;" : ""),
                         part_or(parts.field, ""), rest);
}

static bool relies_on(const char *chip, struct parts parts, const char *name) {
    const struct compilation compilation = build_text(sheet_of(chip, parts), chip);
    const struct reliances reliances = find_reliances(&compilation);
    bool found = false;
    for (size_t i = 0; i < reliances.list.count; i++) {
        found |= same_string(reliances.list.items[i].assumption->name, name);
    }
    return found;
}

#define GATE "gate { at = 1; V2 = 500..600; }"
#define PULSES "substrate { pulse = 100..200; }"
#define SECOND(pin)                                                                                \
    .field = "gate { at = 1; again = 2; V2 = 500..600; pattern = q; start = 400; }",               \
    .rest = "pattern q { V2 = high 1..300; " pin " }"
#define GATED "V1 = high 10..20; V2 = high;"
#define STILL(settings)                                                                            \
    .pattern = GATED, .field = GATE,                                                               \
    .rest = PULSES "mode m { fields = f; } shutter s { " settings " }"
#define LONG_LINE(pixels)                                                                          \
    .field = "region { start = 5; line = long; }", .rest = "line long : l { length = " pixels "; " \
                                                           "}"
#define CYCLE .rest = "field g : f { length = 99; } mode m { fields = f, g; }"
#define TOP_GATE .pattern = "V1 = high;", .field = "gate { at = 1; V1A = 500..600; }"
#define MEMORY(settings)                                                                           \
    .line = "hblk = 0..50; memory = m; " settings,                                                 \
    .rest = "memory m { LM = high 5..55; length = 100; }"

/* For each reading that only some sheets depend on: one that does, and one that does not. Unless
 * it is given, that is the plainest sheet. */
static const struct {
    const char *chip, *name;
    struct parts with, without;
} cases[] = {
    {"ad9925", "no_substrate_pulses", .with = {.rest = PULSES}},
    {"ad9925",
     "double_clock",
     {.rest = "clock { pixel = 20MHz; input = 40MHz; }"},
     {.rest = "clock { pixel = 18MHz; input = 36MHz; }"}},
    {"ad9925", "sync_as_output", .with = {.rest = "sync { pin = clpob; }"}},
    {"ad9925", "pattern_length", .with = {.line = "repeat = 2;"}},
    {"ad9925",
     "toggle_at_zero",
     {"V1 = high 0..20;", .line = "mask = 30..40;"},
     {.pattern = "V1 = high 0..20;"}},
    {"ad9925", "hblk_level", .with = {.line = "hblk = 5..50;"}},
    {"ad9925",
     "inverted_hblk_level",
     {.line = "hblk = 5..50;", .rest = "registers { H1POL = 0; }"},
     {.line = "hblk = 5..50;", .rest = "horizontal { H1 = low 0..24; }"}},
    {"ad9925", "odd_lines", .with = {.line = "odd { repeat = 2; }"}},
    {"ad9925", "line_start", {.line = "hblk = 900..;"}, {.line = "hblk = 900..950;"}},
    {"ad9925", "unused_toggles", {LONG_LINE("4096")}, {LONG_LINE("4095")}},
    {"ad9925", "start_levels", .with = {.pattern = "V1 = high 10..;"}},
    {"ad9925", "no_second_pattern", {GATED, .field = GATE}, {SECOND("")}},
    {"ad9925", "v78_length", {SECOND("V7 = high 5..9;")}, {SECOND("")}},
    {"ad9925", "second_pattern", .with = {SECOND("")}},
    {"ad9925", "masks_and_holds", .with = {.line = "hold = 12..14;"}},
    {"ad9925",
     "sweep_parity",
     {.line = "odd { repeat = 2; }",
      .field = "region { start = 5; line = l; sweep = on; } region { start = 9; line = l; }"},
     {.line = "odd { repeat = 2; }"}},
    {"ad9925", "v78_hold", {.line = "mask = 30..40; v78_hold = on;"}, {.line = "mask = 30..40;"}},
    {"ad9925", "substrate_pulses", .with = {.rest = PULSES}},
    {"ad9925",
     "late_substrate_pulse",
     {.rest = "substrate { pulse = 4000..4200; } line long { length = 5000; } field g { length = "
              "9; region { line = long; } } mode m { fields = g; }"},
     {.rest = PULSES}},
    {"ad9925", "cycle_restart", .with = {CYCLE}},
    {"ad9925", "trigger", {STILL("exposure = 30ms;")}, {STILL("exposure = 3ms;")}},
    {"ad9925",
     "mechanical_shutter",
     {STILL("exposure = 30ms; mechanical = on; readout = m;")},
     {STILL("exposure = 30ms;")}},
    {"ad9925",
     "silenced_sync",
     {STILL("exposure = 35ms; silence_sync = on;")},
     {STILL("exposure = 35ms;")}},
    {"ad9925",
     "one_silenced_field",
     {STILL("exposure = 15ms; silence_sync = on;")},
     {STILL("exposure = 35ms; silence_sync = on;")}},
    {"ad9925", "half_lines", .with = {.rest = "sync { half_lines = on; }"}},
    {"ad9925", "field_pulse_count", .with = {.rest = "field_pulse { pin = vsub; end_line = 2; }"}},
    {"ad9925",
     "clamp_range_end",
     {.line = "clpob = 50..90;", .rest = "afe { clamp_skip = 10..17; }"},
     {.line = "clpob = 50..90;", .rest = "afe { clamp_skip = 10..14, 20..22; }"}},
    {"ad9925",
     "vsub",
     {STILL("exposure = 30ms; readout = m; vsub = readout;")},
     {STILL("exposure = 30ms;")}},

    {"ad9937",
     "pattern_length",
     {"V1 = high 10..20; length = 30;", .line = "hblk = 0..50; repeat = 2;"},
     {.pattern = "V1 = high 10..20; length = 30;"}},
    {"ad9937", "vd_pulse", .without = {.rest = "sync { role = slave; }"}},
    {"ad9937", "unused_toggles", {LONG_LINE("4096")}, {LONG_LINE("4095")}},
    {"ad9937", "line_start", .with = {.pattern = "V1 = high 10..;"}},
    {"ad9937", "before_hblk", .with = {.line = "hblk = 100..200;"}},
    {"ad9937", "vertical_masks", .with = {.field = "hblk_lines = 2..4;"}},
    {"ad9937",
     "carried_masks",
     {.field = "hblk_lines = 90..4;", .rest = "mode a { fields = f; } mode b { fields = f; }"},
     {.field = "hblk_lines = 90..4;"}},
    {"ad9937", "unused_regions", .with = {LONG_LINE("1200")}},
    {"ad9937", "single_pulses",
     .with = {.field = "gate { at = 1; V1A = 500..600; pattern = q; }",
              .rest = "pattern q { V1 = high 400..700; }"}},
    {"ad9937", "gate_mask", .with = {TOP_GATE}},
    {"ad9937", "substrate_pulses", {TOP_GATE, .rest = PULSES}, {TOP_GATE}},
    {"ad9937", "pattern_end", .with = {.pattern = "V1 = high 10..;"}},
    {"ad9937",
     "second_memory_start",
     {MEMORY("memory_start = 100, 300;")},
     {MEMORY("memory_start = 100;")}},
    {"ad9937", "long_last_line", {.field = "last_line = 1001;"}, {.field = "last_line = 999;"}},
    {"ad9937", "slave_delay", .with = {.rest = "sync { role = slave; }"}},
    {"ad9937",
     "standby_depths",
     {.rest = "standby { depth = medium; }"},
     {.rest = "standby { depth = deep; }"}},

    {"ad9848", "hblk_level", .with = {.line = "hblk = 5..50;"}},
    {"ad9848",
     "inverted_hblk_level",
     {.line = "hblk = 5..50;", .rest = "registers { h1pol = 1; }"},
     {.line = "hblk = 5..50;", .rest = "horizontal { H1 = low 0..24; }"}},
    {"ad9848", "line_start", .with = {.line = "pblk = 900..;"}},
    {"ad9848",
     "retiming",
     {.line = "hblk = 5..50;", .rest = "horizontal { retime = on; }"},
     {.line = "hblk = 5..50;"}},
    {"ad9848",
     "four_color",
     {.rest = "afe { steering = four_color; }"},
     {.rest = "afe { steering = three_color; }"}},
    {"ad9848", "pxga_curve", {.rest = "afe { gain1 = 7dB; }"}, {.rest = "afe { gain1 = 4dB; }"}},

    {"ad9940",
     "fastest_clock",
     {.rest = "clock { pixel = 55.6MHz; }"},
     {.rest = "clock { pixel = 55.5MHz; }"}},
    {"ad9940", "unused_toggles", .without = {.line = "hblk = 1..2, 3..4, 5..6;"}},
    {"ad9940", "line_start", .with = {.line = "hblk = 900..;"}},
    {"ad9940",
     "inverted_hblk_level",
     {.line = "hblk = 5..50;", .rest = "registers { H1H3POL = 1; }"},
     {.line = "hblk = 5..50;", .rest = "horizontal { H1 = low 0..24; }"}},
    {"ad9940", "slave_delay", .with = {.line = "hblk = 5..50;"}},

    {"ad9979", "divider", .with = {.rest = "clock { pixel = 10MHz; input = 20MHz; }"}},
    {"ad9979", "line_start", .with = {.line = "hblk = 900..;"}},
    {"ad9979", "odd_lines", {.line = "odd { hblk = 5..50; }"}, {.line = "hblk = 5..50;"}},
    {"ad9979", "hl_level", .with = {.line = "hblk = 5..50;"}},
    {"ad9979", "own_h3", .with = {.rest = "horizontal { H3 = high 8..40; }"}},
    {"ad9979",
     "inverted_hblk_level",
     {.line = "hblk = 5..50;", .rest = "registers { H1POL = 0; }"},
     {.line = "hblk = 5..50;", .rest = "horizontal { H1 = low 0..32; }"}},
    {"ad9979", "repeating_hblk",
     .with = {.line = "hblk = 100..110, 112..130, 132..150, 152..200;"}},
    {"ad9979", "repeat_areas",
     .with = {.line = "hblk = 100..110, 111..130, 132..150, 153..170, 174..200;"}},
    {"ad9979", "general_outputs", .with = {.rest = "gpo1 { signal = high; }"}},
    {"ad9979", "cycle_restart",
     .with = {.rest = "line k : l { hblk = 5..9; } field g { length = 99; region { line = k; } } "
                      "mode m { fields = f, g; }"}},
    {"ad9979",
     "count_trigger",
     {.rest = "gpo1 { signal = pulse; repeat = once; end_line = 2; }"},
     {.rest = "gpo1 { signal = pulse; end_line = 2; }"}},
    {"ad9979", "sync_polarity", .with = {.rest = "sync { polarity = high; }"}},
    {"ad9979", "dc_restore", .with = {.rest = "afe { dc_restore = off; }"}},
    {"ad9979",
     "black_level",
     {.rest = "afe { black_level = 256; }"},
     {.rest = "afe { black_level = 255; }"}},
};

Test(reliances, each_is_found_where_it_holds_and_only_there) {
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_expect(relies_on(cases[i].chip, cases[i].with, cases[i].name), "%s: %s is not found",
                  cases[i].chip, cases[i].name);
        cr_expect_not(relies_on(cases[i].chip, cases[i].without, cases[i].name),
                      "%s: %s is found without cause", cases[i].chip, cases[i].name);
    }
}

Test(reliances, every_reading_has_a_case_unless_no_bits_can_depend_on_it) {
    struct text without = {.arena = test_arena()};
    for (const struct chip *const *chip = builtin_chips; *chip; chip++) {
        for (size_t k = 0; k < (*chip)->assumption_count; k++) {
            const struct assumption *assumption = &(*chip)->assumptions[k];
            bool has_case = assumption->always;
            for (size_t i = 0; i < COUNT_OF(cases); i++) {
                has_case |= same_string(builtin_chip(cases[i].chip)->family, (*chip)->family) &&
                            same_string(cases[i].name, assumption->name);
            }
            if (!has_case) {
                text_format(&without, "%s ", assumption->name);
            }
        }
    }
    cr_expect_str_eq(text_string(&without), "v78_mask vsub_reset inhibit_ends sample_spacing ",
                     "%s", text_string(&without));
}

Test(report, lists_them_by_risk_with_cause_and_check) {
    write_file("s.tdl", sheet_of("ad9925", (struct parts){.line = "hblk = 5..50;"}));
    cr_expect_str_eq(run_ok("ccdtc report s.tdl --chip ad9925 --json | "
                            "jq -r '.assumptions[] | \"\\(.name) \\(.risk) \\(.line)\"'"),
                     "sync_direction sensor null\nupdate_timing sensor null\n"
                     "clock_polarity no_picture null\nwaking no_picture null\n"
                     "line_length wrong_picture null\nfield_length wrong_picture null\n"
                     "hblk_level wrong_picture 3\ngain_offset slight null\n");
    const char *text = run_ok("ccdtc report s.tdl --chip ad9925");
    expect_contains(text, "  hblk_level: Level of H1 within HBLK; if wrong, a wrong picture\n");
    expect_contains(text, "    Because of: s.tdl:3\n");
    expect_contains(text, "    To check: With `hblk = high 10..100;`, H1 must rest high");
    expect_lacks(text, "odd_lines");
    compile_turned("", "ad9925", "hblk_level");
    expect_contains(run_ok("ccdtc report s.tdl --chip-file turned.yaml"),
                    "    Turned over: HBLKMASK at 1 holds H1 low");
}

/* ---- Bits that are right either way ---- */

/* The second field, since the first may begin anywhere. */
static struct recording pins_of(struct compilation compilation, const char *readings) {
    struct model *model = power_up_turned(compilation, readings)->model;
    struct recording recording = {0};
    model->recording = &recording;
    while (recording.field_starts.count < 2 || model->line < model->line_count) {
        model_run_field(model);
    }
    return recorded_fields(&recording, 1, 1);
}

/* A `registers` block keeps the toggles as they are written, for a chip that does as they say. */
Test(either_way, a_v_toggle_at_0_is_not_needed) {
    static const struct parts sheets[] = {
        {.pattern = "V1 = high 0..20; V2 = low 0..5, 9..; V3 = high 3..7;"},
        {"V1 = high 0..20; V7 = high 0..; length = 30;", .line = "repeat = 3; hold = 10..15;"},
        {"V1 = high 0..20; V2 = high 5..;", .line = "start = 40;"},
        {"V1 = high 0..20; V7 = high 0..9; length = 30;",
         .line = "start = 1; v78_start = 0; odd { repeat = 3; }"},
        {"V1 = high 0..20; length = 30;", .line = "start = 7; even { repeat = 0; } hold = 6..9;"},
        {"V1 = high 0..20; length = 30;", "start = 7; repeat = 30;",
         .field = "region { start = 5; line = l; sweep = on; }  region { start = 9; line = l; }"},
        {"V1 = high 0..20;", .field = "region { start = 5; line = l; multiplier = 10; }"},
        {.field = "gate { at = 1; V2 = 500..600; pattern = q; start = 400; }",
         .rest = "pattern q { V2 = high 0..300; }"},
    };
    for (size_t i = 0; i < COUNT_OF(sheets); i++) {
        const char *sheet = sheet_of("ad9925", sheets[i]);
        const struct compilation rewritten = build_text(sheet, "ad9925");
        const struct compilation literal =
            build_text(format_string(test_arena(), "%s registers { TEST = 0; }", sheet), "ad9925");
        cr_expect_eq(count_rule(&rewritten, RULE_ASSUMED), 0, "%s", sheet);
        cr_expect_gt(count_rule(&literal, RULE_ASSUMED), 0, "%s", sheet);
        assert_same_pins(pins_of(literal, NULL), pins_of(rewritten, NULL), 0, sheet);
        assert_same_pins(pins_of(literal, NULL), pins_of(rewritten, "toggle_at_zero"), 0, sheet);
        expect_round_trip(format_string(test_arena(), "chip ad9925; %s", sheet));
    }
}

Test(either_way, a_v_toggle_at_0_stays_where_nothing_else_will_do) {
    static const struct parts sheets[] = {
        {"V1 = high 0..20;", .line = "odd { repeat = 0; }"},
        {"V1 = high 0..20;", .line = "hold = 0..5;"},
        {"V1 = high 0..20;", .line = "start = 5; repeat = 2;"},
        {"V1 = high 0..; length = 30;", .line = "start = 5; repeat = 2;"},
        {"V1 = high 0..;", "start = 5;",
         .field = "region { start = 5; line = l; multiplier = 2; }"},
        {.field = "gate { at = 1; V2 = 500..600; pattern = q; start = 400; }",
         .rest = "pattern q { V2 = high 0..; }"},
        {"V1 = high 0..;", .field = "gate { at = 1; V2 = 500..600; pattern = q; }",
         .rest = "pattern q { V2 = high 1..900; }"},
        {"V1 = high 0..; length = 30;", "repeat = 3;",
         "gate { at = 1; V2 = 500..600; pattern = q; start = 5; }",
         "pattern q { V2 = high 1..900; }"},
    };
    for (size_t i = 0; i < COUNT_OF(sheets); i++) {
        const struct compilation compilation = build_text(sheet_of("ad9925", sheets[i]), "ad9925");
        cr_expect_eq(count_rule(&compilation, RULE_ASSUMED), 1, "case %zu", i);
    }
}

Test(either_way, a_few_lines_without_clpob_are_single_ones) {
    const struct compilation compilation = build_text(
        sheet_of("ad9925", (struct parts){.line = "clpob = 50..90;",
                                          .rest = "afe { clamp_skip = 10..13, 20..23; }"}),
        "ad9925");
    const uint32_t *words = power_up_turned(compilation, NULL)->model->words[0];
    cr_expect(words[0x40] == (11 << 12 | 10) && words[0x41] == (20 << 12 | 12) &&
              words[0x42] == 21 && words[0x43] == 22);
    assert_same_pins(pins_of(compilation, NULL), pins_of(compilation, "clamp_range_end"), 0,
                     "CLPOB");
}

Test(either_way, a_registers_block_finds_a_clock_as_it_was_written) {
    const char *sheet = sheet_of(
        "ad9925",
        (struct parts){.rest = "horizontal { H1 = low 2..8; } registers { H1NEGLOC = 9; }"});
    cr_expect_eq(power_up(sheet, "ad9925")->model->words[0][0x31], 9 << 7 | 2 << 1 | 0);
}
