/* The style, case by case, and the properties that hold for any sheet. */
#include "compiler/tools/fmt/formatter.h"
#include "tests/harness/bench.h"
#include "tests/harness/harness.h"
#include "tests/harness/random/camera.h"

#include <ctype.h>
#include <string.h>

static const char *formatted(const char *text) {
    struct diagnostics *diagnostics = diagnostics_create(test_arena(), "a.tdl");
    const char *result =
        format_source(sources_add_text(diagnostics->sources, "a.tdl", text), diagnostics);
    cr_assert_not_null(result, "%s in:\n%s", diagnostics->messages.items[0]->message, text);
    return result;
}

Test(style, cases) {
    static const char *const cases[][2] = {
        {"", ""},
        {"\n\n  chip  ad9925 ;include\"a\";\n\n\n", "chip ad9925;\ninclude \"a\";\n"},
        {"a=-(1_0+0x1F)*-b . c/min (1,2.50);", "a = -(1_0 + 0x1F) * -b.c / min(1, 2.50);\n"},
        {"a=0x10  dB+3µs+5%-((1));", "a = 0x10 dB + 3µs + 5% - ((1));\n"},
        {"a=high .. 3,4 .. 5,low 6 .. ;", "a = high ..3, 4..5, low 6..;\n"},
        {"assert!(chip==x)&&a<=1,\"a  b\";", "assert !(chip == x) && a <= 1, \"a  b\";\n"},
        {"a{b=1;cc=2;d{}}", "a { b = 1; cc = 2; d { } }\n"},
        {"a b:c\n{\n\nb=1;cc=2;\n\n\n\tddd=3;\n\n}",
         "a b : c {\n    b  = 1;\n    cc = 2;\n\n    ddd = 3;\n}\n"},
        {"const A=1;\nconst BB=2;\nc=3;", "const A  = 1;\nconst BB = 2;\nc = 3;\n"},
        {"V1=high 1 for 2;\nV2=low 100 for 3;", "V1 = high 1   for 2;\nV2 = low  100 for 3;\n"},
        {"clock{}\nafe{}\nmode a{}\nmode bb{}", "clock { }\nafe   { }\nmode a  { }\nmode bb { }\n"},
        {"region{}\nregion a{}\nregion{}\ngate{}",
         "region   { }\nregion a { }\nregion   { }\ngate { }\n"},
        {"line a:bb{}\nline aa:b{}", "line a  : bb { }\nline aa : b  { }\n"},
        {"if a{\nb=1;}\nelse\nif c{d=1;}", "if a {\n    b = 1;\n} else if c {\n    d = 1;\n}\n"},
        {"a=1;//x  \nb=1µs;   /*y*/\n  //z", "a = 1;   //x\nb = 1µs; /*y*/\n//z\n"},
        {"a{//x\n/* y\n  z */\nb=1;\n//w\n}",
         "a { //x\n    /* y\n  z */\n    b = 1;\n    //w\n}\n"},
        {"a=1,//x\n2,\n3\n;", "a = 1, //x\n    2,\n    3;\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_expect_str_eq(formatted(cases[i][0]), cases[i][1]);
        cr_expect_str_eq(formatted(cases[i][1]), cases[i][1]);
    }
}

Test(style, a_block_stays_on_one_line_up_to_100_columns) {
    const char *fits = format_string(test_arena(), "a { b = %089d; }\n", 1);
    cr_assert_eq(strlen(fits), 101);
    cr_expect_str_eq(formatted(fits), fits);
    cr_expect_str_eq(formatted(format_string(test_arena(), "a { b = %090d; }", 1)),
                     format_string(test_arena(), "a {\n    b = %090d;\n}\n", 1));
}

/* Random white space and numbered comments around the punctuation of a sheet. */
static const char *scramble(const char *sheet, struct dice *dice, int *comments) {
    static const char *const gaps[] = {"", " ", "\t ", "\n", "\n\n\n  "};
    static const char *const remarks[] = {" /*<%d>*/", " //<%d> {\n", "\n//<%d>\n",
                                          " /* ;\n<%d>*/"};
    struct text text = {.arena = test_arena()};
    const int64_t calm = roll(dice, 0, 30);
    bool in_string = false;
    for (const char *next = sheet; *next; next++) {
        in_string ^= *next == '"';
        const bool at_gap =
            strchr(" \n{};,()", *next) || (next > sheet && strchr("{};,(", next[-1]));
        if (at_gap && !in_string && *next != '"' && roll(dice, 0, calm) == 0) {
            text_add(&text, gaps[roll(dice, 0, COUNT_OF(gaps) - 1)]);
            if (roll(dice, 0, 2) == 0) {
                text_format(&text, remarks[roll(dice, 0, COUNT_OF(remarks) - 1)], (*comments)++);
            }
        }
        text_add_char(&text, *next);
    }
    return text_string(&text);
}

static const char *without_space(const char *text) {
    struct text result = {.arena = test_arena()};
    for (; *text; text++) {
        text_add_bytes(&result, text, !isspace((unsigned char)*text));
    }
    return text_string(&result);
}

Test(property, same_bits_every_comment_and_no_second_change) {
    int comments = 0;
    for (uint64_t seed = 1; seed <= 60; seed++) {
        struct dice dice = {seed};
        const struct profile *profile = &profiles[seed % COUNT_OF(profiles)];
        const char *sheet = camera_sheet(random_camera(profile, seed));
        const char *messy = scramble(sheet, &dice, &comments);
        const char *once = formatted(messy);
        cr_assert_str_eq(formatted(once), once, "seed %d", (int)seed);
        cr_assert_str_eq(without_space(once), without_space(messy), "seed %d", (int)seed);
        const struct compilation before = build_text(sheet, profile->chip);
        const struct compilation after = build_text(once, profile->chip);
        cr_assert_str_eq(bits_of(&after), bits_of(&before), "seed %d", (int)seed);
    }
    cr_expect_gt(comments, 500);
}
