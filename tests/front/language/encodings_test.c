/* Files as people save them build to the same bits, and carets line up under any text. iconv and
 * sed make the variants, so ccdtc's own decoder has no part in them. */
#include "tests/harness/harness.h"

#include <string.h>

static const char *const ways[] = {
    "printf '\\357\\273\\277'; cat",
    "iconv -t UTF-16",
    "iconv -t UTF-16LE",
    "iconv -t UTF-16BE",
    "printf '\\376\\377'; iconv -t UTF-16BE",
    "iconv -t UTF-32",
    "iconv -t WINDOWS-1252",
    "sed 's/$/\\r/'",
    "sed 's/$/\\r/' | iconv -t UTF-16",
    "tr '\\n' '\\r'",
    "sed 's/ /\\xc2\\xa0/g'",
    "sed 's/ /\\xc2\\xa0/g' | iconv -t WINDOWS-1252",
    "head -c -1",
    "cat; printf '\\032'",
};

static void expect_same_bits(const char *way, const char *file, const char *arguments) {
    const char *clean =
        run_ok("cp clean %s; ccdtc build %s -f bin -o - | od -An -tx1", file, arguments);
    cr_assert_gt(strlen(clean), 100);
    const char *saved =
        run_ok("(%s) < clean > %s && ! cmp -s clean %s && ccdtc build %s -f bin -o - | od -An -tx1",
               way, file, file, arguments);
    cr_expect_str_eq(saved, clean, "after: %s", way);
}

Test(encodings, sheets) {
    run_ok("sed 's/3.5us/3.5µs/; s/^chip/\\/\\/ “Größe” – €\\nchip/' $ROOT/tests/data/icx285.tdl > "
           "clean");
    for (size_t index = 0; index < COUNT_OF(ways); index++) {
        expect_same_bits(ways[index], "saved.tdl", "saved.tdl");
    }
    expect_same_bits("sed 's/  */\\t/g'", "saved.tdl", "saved.tdl");
    expect_same_bits("sed -E 's/\\b(chip "
                     "ad9925|const|clock|high|low|for|length|region|assert|gate|afe)\\b|[0-9](ms|"
                     "µs|MHz|dB|mA)/\\U&/g'",
                     "saved.tdl", "saved.tdl");
}

Test(encodings, chip_files) {
    run_ok("(echo '# 10 µs'; cat $ROOT/backends/ad9940/ad9940.yaml) > clean");
    for (size_t index = 0; index < COUNT_OF(ways); index++) {
        expect_same_bits(ways[index], "chip.yaml",
                         "$ROOT/examples/sensor.tdl --chip-file chip.yaml");
    }
}

Test(encodings, characters_beyond_sixteen_bits_and_broken_ones) {
    expect_contains(
        run("echo 'assert 0, \"📷\";' | iconv -t UTF-16 | ccdtc check - --chip ad9940").err,
        "failed: 📷");
    expect_contains(run("printf '\\377\\376\\000\\330a\\000b' | ccdtc check -").err, "U+FFFD");
    expect_contains(run("printf 'chip ad9925;\\000' | ccdtc check -").err, "not text");
}

Test(encodings, carets_line_up) {
    /* A tab runs to the next multiple of 8; the two ideographs take two cells each. */
    write_file("a.tdl", "chip ad9940;\n\t/* µ 感度 */\tconst A = 2µs + oops;\n");
    const char *errors = run("ccdtc check a.tdl").err;
    expect_contains(errors, "a.tdl:2:29: error: nothing is named 'oops'");
    expect_contains(errors, "    2 |         /* µ 感度 */    const A = 2µs + oops;\n"
                            "      |                                         ^~~~\n");
}

Test(encodings, a_missing_semicolon_is_shown_where_it_belongs) {
    write_file("a.tdl", "chip ad9940;\r\nconst A = 1\r\n\r\nconst B = 2;\r\n");
    expect_contains(run("ccdtc check a.tdl").err, "a.tdl:2:12: error: expected ';' [syntax]\n"
                                                  "    2 | const A = 1\n"
                                                  "      |            ^\n");
}

Test(encodings, control_characters_do_not_reach_the_terminal) {
    write_file("a.tdl", "chip ad9940; assert 0, \"\033[2J\";");
    expect_lacks(run("ccdtc check a.tdl").err, "\033");
}
