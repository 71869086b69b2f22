/* `ccdtc fmt` as a user runs it. iconv and sed make the expected bytes. */
#include "tests/harness/harness.h"

#define MESSY "a{\nb=1µs;// ±1\n}"
#define TIDY "a {\n    b = 1µs; // ±1\n}\n"

Test(fmt, the_examples_are_in_its_style) {
    const struct outcome outcome = run("ccdtc fmt --check \"$ROOT/examples\"");
    cr_expect_eq(outcome.status, 0, "%s%sRun 'ccdtc fmt examples'.", outcome.out, outcome.err);
}

Test(fmt, decode_writes_its_style) {
    run_ok("for sheet in six-phase/board ad9937-line-memory icx204-ad9849; do "
           "ccdtc build \"$ROOT/examples/$sheet.tdl\" -o a.bin && ccdtc decode a.bin -o a.tdl && "
           "ccdtc fmt --check a.tdl || exit; done");
}

Test(fmt, takes_included_files_too_and_check_changes_nothing) {
    write_file("d/a.tdl", "include \"in/b.tdl\";\n");
    write_file("d/in/b.tdl", MESSY);
    const struct outcome outcome = run("ccdtc fmt --check d");
    cr_expect_eq(outcome.status, 1);
    cr_expect_str_eq(outcome.out, "d/in/b.tdl is not formatted\n");
    cr_expect_str_eq(read_file("d/in/b.tdl").bytes, MESSY);
    cr_expect_str_eq(run_ok("touch -d @5 d/a.tdl && ccdtc fmt d && stat -c %%Y d/a.tdl"), "5\n");
    cr_expect_str_eq(read_file("d/in/b.tdl").bytes, TIDY);
    run_ok("ccdtc fmt --check d");
}

Test(fmt, leaves_a_file_with_a_syntax_error_and_goes_on) {
    write_file("a.tdl", "a  = 1\nb = 2;");
    write_file("b.tdl", MESSY);
    const struct outcome outcome = run("ccdtc fmt a.tdl b.tdl");
    cr_expect_eq(outcome.status, 1);
    expect_contains(outcome.err, "a.tdl:1:7: error: expected ';'");
    cr_expect_str_eq(read_file("a.tdl").bytes, "a  = 1\nb = 2;");
    cr_expect_str_eq(read_file("b.tdl").bytes, TIDY);
    cr_expect_eq(run("ccdtc fmt absent.tdl").status, 2);
    cr_expect_eq(run("mkdir empty && ccdtc fmt empty").status, 2);
}

Test(fmt, filters_standard_input) {
    write_file("a", MESSY);
    cr_expect_str_eq(run_ok("ccdtc fmt < a | ccdtc fmt -"), TIDY);
    cr_expect_str_eq(run("ccdtc fmt --check - < a").out, "<stdin> is not formatted\n");
    const struct outcome broken = run("printf 'a  {' | ccdtc fmt -");
    cr_expect_eq(broken.status, 1);
    cr_expect_str_eq(broken.out, "a  {");
}

Test(fmt, keeps_the_encoding_and_the_line_ends) {
    static const char *const encodings[] = {"UTF-8",    "CP1252", "UTF-16",
                                            "UTF-16BE", "UTF-32", "UTF-16LE"};
    static const char *const line_ends[] = {"\\n", "\\r\\n", "\\r"};
    write_file("messy", MESSY "// no\u00A0break\nc=\"\u00A0\";");
    write_file("tidy", "a {\n    b = 1µs; // ±1\n} // no\u00A0break\nc = \"\u00A0\";\n");
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        for (size_t j = 0; j < COUNT_OF(line_ends); j++) {
            run_ok(
                "for f in messy tidy; do sed -z 's/\\n/%s/g' $f | iconv -f UTF-8 -t %s > $f.tdl; "
                "done && ccdtc fmt messy.tdl && cmp messy.tdl tidy.tdl",
                line_ends[j], encodings[i]);
        }
    }
    cr_expect_str_eq(run_ok("printf '\\357\\273\\277 a=1;\\r\\n\\r\\n\\32' | ccdtc fmt"),
                     "\xEF\xBB\xBF"
                     "a = 1;\r\n\x1A");
}

Test(fmt, replaces_a_file_whole_or_not_at_all) {
    run_ok("seq -f 'a%%g=1;' 2000 > a.tdl && cp a.tdl before && chmod 640 a.tdl && ln -s a.tdl l");
    const struct outcome outcome = run("ulimit -f 4; \"$RELEASE\" fmt l");
    cr_expect_eq(outcome.status, 2);
    expect_contains(outcome.err, "cannot write 'l'");
    run_ok("cmp a.tdl before && ! ls -A | grep ccdtc-");
    cr_expect_str_eq(run_ok("ccdtc fmt l && test -L l && stat -c %%a a.tdl && head -1 a.tdl"),
                     "640\na1    = 1;\n");
}

Test(fmt, refuses_to_make_a_sheet_too_large_to_build) {
    run_ok("{ yes 'a{' | head -199; yes 'b=1;' | head -22000; yes '}' | head -199; } > a.tdl");
    const struct outcome outcome = run("ccdtc fmt a.tdl");
    cr_expect_eq(outcome.status, 1);
    expect_contains(outcome.err, "would be larger than 16 MiB");
}
