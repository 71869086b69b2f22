/* Random valid sheets with one number changed. Each message is held to what it promises. */
#include "tests/harness/random/draw.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* SEEDS in the environment asks for more. */
enum { SEEDS = 6, CHANGES = 60 };

struct place {
    size_t start;
    size_t length;
};

struct places {
    LIST(struct place) list;
};

static struct places numbers_in(const char *text) {
    struct places places = {0};
    for (size_t at = 1; text[at]; at++) {
        const size_t length = strspn(text + at, "0123456789");
        if (length > 0 && !isalnum(text[at - 1]) && text[at - 1] != '_' &&
            text[at + length] != 'b' && text[at + length] != 'x' &&
            (text[at - 1] != '.' || text[at - 2] == '.')) {
            LIST_PUSH(test_arena(), places.list, (struct place){at, length});
        }
    }
    return places;
}

static const char *replace(const char *text, struct place place, const char *other) {
    return format_string(test_arena(), "%.*s%s%s", (int)place.start, text, other,
                         text + place.start + place.length);
}

static struct place any_number(const char *text, struct dice *dice) {
    const struct places places = numbers_in(text);
    return places.list.items[roll(dice, 0, (int64_t)places.list.count - 1)];
}

static const char *change_a_number(const char *text, struct dice *dice) {
    const struct place place = any_number(text, dice);
    const long old = strtol(text + place.start, NULL, 10);
    const long choices[] = {0,
                            old / 2,
                            old * 2,
                            old * 9,
                            old + roll(dice, 1, 40),
                            roll(dice, 0, 5000),
                            roll(dice, 0, 100000)};
    return replace(
        text, place,
        format_string(test_arena(), "%ld", choices[roll(dice, 0, COUNT_OF(choices) - 1)]));
}

static struct place place_of(const struct compilation *compilation, struct span span) {
    return (struct place){span.start - compilation->diagnostics->sources->files.items[0]->base,
                          span.length};
}

/* The message's words without its numbers, which is the same for the same error. */
static const char *kind_of(const struct diagnostic *message) {
    struct text kind = {.arena = test_arena()};
    for (const char *at = message->message; *at; at++) {
        if (*at == '(' && strchr(at, ')')) {
            at = strchr(at, ')');
        } else if (!strchr("0123456789. ", *at)) {
            text_add_bytes(&kind, at, 1);
        }
    }
    return text_string(&kind);
}

/* A change to a toggle can show that the next one is out of order too, but that has its own place.
 */
static void expect_fix_ends_it(const char *text, const struct compilation *before,
                               const struct diagnostic *message) {
    const struct place edit = place_of(before, message->fix.span);
    const struct compilation after = compile_text(replace(text, edit, message->fix.text), NULL);
    size_t start = place_of(before, message->span).start;
    start += start > edit.start ? strlen(message->fix.text) - edit.length : 0;
    cr_assert_eq(count_rule(&after, RULE_SYNTAX) + count_rule(&after, RULE_WRONG_UNIT),
                 count_rule(before, RULE_SYNTAX) + count_rule(before, RULE_WRONG_UNIT), "%s",
                 messages_of(&after));
    for (size_t i = 0; i < after.diagnostics->messages.count; i++) {
        const struct diagnostic *again = after.diagnostics->messages.items[i];
        cr_expect(place_of(&after, again->span).start != start || again->rule != message->rule ||
                      !same_string(kind_of(again), kind_of(message)),
                  "%s\nhelp: %s\nbut with '%s':\n%.1500s", message->message, message->help,
                  message->fix.text, messages_of(&after));
    }
}

static const char *sheet_of(const struct profile *profile, uint64_t seed) {
    return camera_sheet(seed % 2 ? random_working_camera(profile, seed)
                                 : random_camera(profile, seed));
}

static size_t seed_count(void) {
    const char *given = getenv("SEEDS");
    return given ? strtoul(given, NULL, 10) : SEEDS;
}

/* Gives how many fixes it followed. */
static size_t follow_help(const char *valid, uint64_t seed) {
    struct dice dice = {seed};
    size_t followed = 0;
    for (size_t change = 0; change < CHANGES; change++) {
        const char *text = change_a_number(valid, &dice);
        const struct compilation faulty = compile_text(text, NULL);
        cr_assert_eq(count_rule(&faulty, RULE_INTERNAL), 0, "%s\n%s", messages_of(&faulty), text);
        for (size_t i = 0; i < faulty.diagnostics->messages.count; i++) {
            const struct diagnostic *message = faulty.diagnostics->messages.items[i];
            if (message->fix.text) {
                expect_fix_ends_it(text, &faulty, message);
                followed++;
            }
        }
    }
    return followed;
}

Test(help, ends_the_error_when_it_is_followed) {
    size_t followed = 0;
    for (size_t n = 0; n < COUNT_OF(profiles) * seed_count(); n++) {
        followed +=
            follow_help(sheet_of(&profiles[n % COUNT_OF(profiles)], n / COUNT_OF(profiles)), n);
    }
    cr_expect_gt(followed, 50 * seed_count());
}

static const char *whole_example(const char *board) {
    return run_ok("sed '/^include/d; s|//.*||' '%s' '%s'", board,
                  path_beside(test_arena(), board, "sensor.tdl"));
}

/* These have what the random sheets lack: names, sums, times and rows. */
Test(help, ends_the_error_in_the_examples_too) {
    const struct strings boards = source_files("examples/*/board.tdl");
    size_t followed = 0;
    for (size_t i = 0; i < boards.count; i++) {
        const char *valid = whole_example(boards.items[i]);
        for (size_t seed = 0; seed < seed_count() / 3; seed++) {
            followed += follow_help(valid, seed);
        }
    }
    cr_expect_gt(followed, 10 * seed_count());
}

/* Faults that a changed number seldom makes. Each has one message, which its fix ends. */
Test(help, that_names_a_number_has_a_fix) {
    static const char *const vertical =
        "chip ad9925; clock { pixel = 10MHz; } pattern p { V1 = high 100..600; V2 = low; }\n"
        "line row { length = 1000; pattern = p; hblk = 50..700; }\n"
        "field f { length = 9; region { line = row; } gate { at = 1; V1 = %s; } } %s";
    static const char *const gates[][2] = {
        {"80..120", ""},
        {"590 for 2us", ""},
        {"80..120", "sync { role = slave; origin = hd; }"},
        {"200..210", "sensor { min_gate = 2us; }"},
        {"200..210",
         "pattern q { V1 = high 100..606; V2 = low; } line slow : row { pattern = q; }"
         "field g { region { lines = 1; line = slow; multiplier = 5; }"
         "region { lines = 1; line = slow; multiplier = 4; } } mode m { fields = f, g; }"},
        {"200..300", "sensor { max_gate = 2us; } sync { role = slave; origin = hd; }"},
        {"110..130", "sensor { min_gate_lead = 5us; }"},
        {"570..590", "sensor { min_gate_trail = 5us; }"}};
    static const char *const others[] = {
        "chip ad9979; line a { length = 1000; clpob = 100..110; }",
        "chip ad9979; line a { length = 1000; clpob = 100 for 1us; }",
        "chip ad9848; line a { length = 1000; clpob = 100..101; }",
        "chip ad9940; line a { length = 4095; hblk = 0..100; }",
        "chip ad9848; line a { length = 1000; clpob = 990..; }",
        "chip ad9979; line a { length = 1000; } horizontal { hblk_divider = 5; }",
        "chip ad9979; line a { length = 1000; } afe { cds_mode = sample_hold; }"
        "horizontal { shp = 32; shd = 60; }",
        "chip ad9979; line a { length = 1000; } gpo1 { signal = pulse; start_pixel = 9; "
        "end_pixel = 5; }",
        "chip ad9979; line a { length = 1000; } gpo1 { signal = pulse; end_pixel = 1500; }",
        "chip ad9979; line a { length = 1000; } field f { length = 9; region { line = a; } }"
        "gpo1 { signal = pulse; end_line = 12; }",
        "chip ad9979; line a { length = 1000; } gpo1 { signal = pulse; repeat = each_period; "
        "end_field = 3; period = 2; }"};
    for (size_t i = 0; i < COUNT_OF(gates) + COUNT_OF(others); i++) {
        const char *text = format_string(
            test_arena(), "allow = \"no-picture\", \"charge-transfer\"; %s",
            i < COUNT_OF(gates) ? format_string(test_arena(), vertical, gates[i][0], gates[i][1])
                                : format_string(test_arena(), "clock { pixel = 10MHz; } %s",
                                                others[i - COUNT_OF(gates)]));
        const struct compilation faulty = compile_text(text, NULL);
        cr_assert_eq(faulty.diagnostics->messages.count, 1, "%s\n%s", text, messages_of(&faulty));
        const struct fix fix = faulty.diagnostics->messages.items[0]->fix;
        cr_assert_not_null(fix.text, "%s", messages_of(&faulty));
        const struct compilation mended =
            compile_text(replace(text, place_of(&faulty, fix.span), fix.text), NULL);
        cr_expect_eq(count_rule(&mended, faulty.diagnostics->messages.items[0]->rule), 0, "%s",
                     messages_of(&mended));
        cr_expect_not_null(mended.programs, "%s", messages_of(&mended));
    }
}

/* Whatever used the number that is now unknown must stay silent. */
Test(messages, one_fault_gives_one) {
    for (size_t n = 0; n < COUNT_OF(profiles) * seed_count(); n++) {
        const char *valid = sheet_of(&profiles[n % COUNT_OF(profiles)], n / COUNT_OF(profiles));
        struct dice dice = {n};
        for (size_t change = 0; change < CHANGES; change++) {
            const struct compilation faulty =
                compile_text(replace(valid, any_number(valid, &dice), "(unknown)"), NULL);
            cr_expect_eq(faulty.diagnostics->errors, 1, "%.1500s", messages_of(&faulty));
        }
    }
}

Test(messages, a_list_of_edges_gives_one) {
    const struct compilation faulty = compile_text("pattern p { V1 = high 30, 80, 90; }", "ad9925");
    cr_expect_eq(count_rule(&faulty, RULE_WRONG_UNIT), 1, "%s", messages_of(&faulty));
}

/* What a slip of the hand leaves in place of one character. Braces and quotes stay paired. */
static const char *make_a_slip(const char *text, struct dice *dice) {
    static const char *const slips[] = {"@", " = ", ")", " : ", " else ", ";", "", " ", "\xC3\xA9"};
    size_t at = 0;
    do {
        at = (size_t)roll(dice, 0, (int64_t)strlen(text) - 1);
    } while (strchr("{}\"\n", text[at]));
    return replace(text, (struct place){at, 1}, slips[roll(dice, 0, COUNT_OF(slips) - 1)]);
}

/* Nothing may be checked against a default or a copied value that stands for the skipped text. */
static size_t expect_no_false_alarm(const char *valid, uint64_t seed) {
    const rule_set of_text = RULE_BIT(RULE_SYNTAX) | RULE_BIT(RULE_UNKNOWN_NAME) |
                             RULE_BIT(RULE_WRONG_UNIT) | RULE_BIT(RULE_DUPLICATE);
    struct dice dice = {seed};
    size_t checked = 0;
    for (size_t change = 0; change < CHANGES; change++) {
        const char *text = make_a_slip(valid, &dice);
        const struct compilation faulty = compile_text(text, NULL);
        const char *messages = messages_of(&faulty);
        if (count_rule(&faulty, RULE_SYNTAX) == 0 || strstr(messages, "expected ';' [") ||
            strstr(text, ";;")) {
            continue; /* The text may mean something else now. */
        }
        checked += faulty.sheet != NULL;
        cr_assert_null(faulty.programs);
        for (size_t i = 0; i < faulty.diagnostics->messages.count; i++) {
            const struct diagnostic *message = faulty.diagnostics->messages.items[i];
            cr_expect(!message->is_error || of_text & RULE_BIT(message->rule), "%.1500s", messages);
        }
    }
    return checked;
}

Test(messages, a_syntax_error_gives_no_timing_error) {
    const struct strings boards = source_files("examples/*/board.tdl");
    size_t checked = 0;
    for (size_t n = 0; n < COUNT_OF(profiles) * seed_count(); n++) {
        checked += expect_no_false_alarm(
            sheet_of(&profiles[n % COUNT_OF(profiles)], n / COUNT_OF(profiles)), n);
    }
    for (size_t n = 0; n < boards.count * seed_count() / 3; n++) {
        checked += expect_no_false_alarm(whole_example(boards.items[n % boards.count]), n);
    }
    cr_expect_gt(checked, 100 * seed_count());
}

Test(messages, a_syntax_error_hides_none_in_another_block) {
    static const char *const mistakes[] = {"afe { gain = 12 ~ 3; }",
                                           "afe { gain: 12dB; }",
                                           "afe { gain = }",
                                           "afe { };",
                                           "if on { };",
                                           "const A = (1; afe { black_level = A; }",
                                           "const = 4;",
                                           "# A comment.",
                                           "#define A 3\nafe { black_level = A; }",
                                           "#include \"other.tdl\"",
                                           "A = 3; afe { black_level = A; }",
                                           "line readout = { } line b : readout { }",
                                           "line b : row { length = 17;90; }",
                                           "pattern b { V1 = 30 to 80; }",
                                           "if chip = ad9925 { afe { } } else { }",
                                           "if unknown { const A = 3; } afe { black_level = A; }",
                                           "shutter s { exposure = .5ms; }"};
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        const struct compilation faulty = compile_text(
            format_string(test_arena(),
                          "chip ad9925; clock { pixel = 10MHz; } pattern p { V1 = high 5..600; }\n"
                          "%s\nline row { length = 1000; pattern = p; clpob = 960..990; }\n"
                          "field frame { length = 100; region { line = row; } }\n",
                          mistakes[i]),
            NULL);
        cr_expect_eq(count_rule(&faulty, RULE_TOGGLE_INHIBIT), 1, "%s", mistakes[i]);
        cr_expect_eq(faulty.diagnostics->errors, 2, "%s", messages_of(&faulty));
    }
}

/* Only the back end knows that the AD9925's HD must begin at pixel 0. */
Test(messages, an_error_in_one_block_hides_none_in_another) {
    static const char *const base =
        "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high 5..600; V2 = low; }\n"
        "line row { length = 1000; pattern = rest; hblk = 0..200; repeat = 1; }\n"
        "field frame { length = 100; region { start = 0; line = row; } gate { at = 1; V1 = "
        "500..540; } }\n"
        "substrate { pulse = 100..130; } afe { gain = 12dB; } shutter s { exposure = 2ms; }\n";
    const struct places places = numbers_in(base);
    for (size_t i = 0; i < places.list.count; i++) {
        const struct compilation faulty =
            compile_text(format_string(test_arena(), "%ssync { hd = 3..20; }",
                                       replace(base, places.list.items[i], "(unknown)")),
                         NULL);
        cr_expect_eq(faulty.diagnostics->errors, 2, "%s", messages_of(&faulty));
        expect_contains(messages_of(&faulty), "write 0..17");
    }
}

static void expect_mended(const char *faulty, const char *mended) {
    const struct compilation compilation = compile_text(faulty, "ad9925");
    for (size_t i = 0; i < compilation.diagnostics->messages.count; i++) {
        const struct fix fix = compilation.diagnostics->messages.items[i]->fix;
        if (fix.text) {
            cr_expect_str_eq(replace(faulty, place_of(&compilation, fix.span), fix.text), mended);
            return;
        }
    }
    cr_expect_fail("no fix for %s\n%s", faulty, messages_of(&compilation));
}

Test(help, mends_the_habits_of_c) {
    expect_mended("#include \"a.tdl\"\nafe { }", "include \"a.tdl\";\nafe { }");
    expect_mended("  #define N 5 // Rows.\n", "  const N = 5; // Rows.\n");
    expect_mended("#define FAST", "const FAST = on;");
    expect_mended("# The sensor's file.\n", "// The sensor's file.\n");
    expect_mended("const A = 1790U;", "const A = 1790;");
    expect_mended("const A = 0x6FEul;", "const A = 0x6FE;");
}

Test(help, mends_the_habits_of_a_chart) {
    expect_mended("pattern p { V1 = 30 to 80; }", "pattern p { V1 = 30 .. 80; }");
    expect_mended("afe { };", "afe { }");
    expect_mended("clock { pixel = 1MHz; } shutter s { exposure = 30Hz; }",
                  "clock { pixel = 1MHz; } shutter s { exposure = 1 / 30Hz; }");
    expect_mended("clock { pixel = 1MHz; } shutter s { exposure = 1Hz/2; }",
                  "clock { pixel = 1MHz; } shutter s { exposure = 1 / (1Hz/2); }");
    expect_mended("clock { pixel = 1MHz; } shutter s { exposure = 1/60s; }",
                  "clock { pixel = 1MHz; } shutter s { exposure = 1s/60; }");
}

Test(help, tells_a_colon_from_an_equals_sign) {
    const struct compilation faulty = compile_text("pattern p { V1: high 30..80; }", "ad9925");
    expect_contains(messages_of(&faulty), "write '='");
}

Test(help, says_where_a_rate_and_binning_come_from) {
    const struct compilation faulty = compile_text(
        "mode m { FPS = 30; binning = 2; roi = 4; exposure = 1ms; fields = readout; }", "ad9925");
    const char *const helps[] = {"length = 1s / 30", "repeat = 2", "sweep", "shutter NAME",
                                 "declare it: field readout"};
    for (size_t i = 0; i < COUNT_OF(helps); i++) {
        expect_contains(messages_of(&faulty), helps[i]);
    }
}

Test(help, closes_a_block_where_its_indentation_ends) {
    expect_mended("afe { gain = 12dB;\nsync { }\n", "afe { gain = 12dB; }\nsync { }\n");
    expect_mended("field f {\n    region { line = a;\n    gate { }\n}\n",
                  "field f {\n    region { line = a; }\n    gate { }\n}\n");
    expect_mended("field f {\n    region {\n        line = a;\n}\n",
                  "field f {\n    region {\n        line = a; }\n}\n");
    expect_mended("afe {\ngain = 12dB;\n}\nsync {\n    role = slave;\n",
                  "afe {\ngain = 12dB;\n}\nsync {\n    role = slave; }\n");
}

Test(messages, a_file_that_is_no_sheet_gets_one_line) {
    write_file("table.txt", "0x00 0x01\n0x02 0x03\n");
    write_file("table.tdl", "address,value\n00,01\n02,03\n");
    write_file("array.c", "static const int table[][2] = {\n    {0, 1},\n};\n");
    run_ok("for f in h bits bin hex; do ccdtc build $ROOT/examples/sensor.tdl -o built.$f; done");
    const char *const files[] = {"table.txt",  "table.tdl", "array.c",  "built.h",
                                 "built.bits", "built.bin", "built.hex"};
    for (size_t i = 0; i < 2 * COUNT_OF(files); i++) {
        const struct outcome outcome = run("ccdtc %s %s", i % 2 ? "check" : "report", files[i / 2]);
        cr_expect_eq(outcome.status, 1);
        expect_contains(outcome.err, "'ccdtc decode'");
        cr_expect_eq(strcspn(outcome.err, "\n") + 1, strlen(outcome.err), "%s", outcome.err);
    }
    write_file("typo.txt", "chpi ad9925;\nclock { pixel = 1MHz, 2; }\n");
    expect_lacks(run("ccdtc check typo.txt").err, "decode");
}

Test(messages, a_clock_has_no_space_within_its_number) {
    write_file("table.txt", "0x00 0x01\n");
    for (const char *const *clock = (const char *const[]){"28 64MHz", "28. 64MHz", "28M Hz", NULL};
         *clock; clock++) {
        expect_contains(run("ccdtc decode table.txt --chip ad9940 --clock '%s'", *clock).err,
                        "--clock takes");
    }
    expect_lacks(run("ccdtc decode table.txt --chip ad9940 --clock '57.28 MHz / 2'").err,
                 "--clock takes");
}
