/* The machine-readable formats, read back by jq. */
#include "tests/tools/lint/sheets.h"

#define AWKWARD "a \"b\"\\,c:%41#?\n::error::\tµ.tdl"

static const char *query(const char *format, const char *filter) {
    return run_ok("ccdtc check --diagnostics %s . | jq -j '%s'", format, filter);
}

Test(json, a_clean_run_is_an_empty_array) {
    write_file("a.tdl", CLEAN);
    cr_expect_str_eq(query("json", "tojson"), "[]");
    cr_expect_str_eq(query("sarif", ".runs[0] | [.results, .invocations] | tojson"),
                     "[[],[{\"executionSuccessful\":true}]]");
    cr_expect_str_empty(run_ok("ccdtc check --diagnostics github ."));
}

Test(json, a_message_keeps_all_its_parts) {
    write_file("a.tdl", FAULTY);
    write_file("b.tdl", WARNED);
    cr_expect_str_eq(
        query("json",
              "map([.file, .line, .column, .end_line, .end_column, .severity, .rule]) | tojson"),
        "[[\"a.tdl\",3,41,3,45,\"error\",\"line-overrun\"],"
        "[\"b.tdl\",3,41,3,43,\"warning\",\"clamp-narrow\"]]");
    cr_expect_str_eq(query("json", ".[0] | .message, \"|\", .notes[0].column, \"|\", .help"),
                     "HBLK ends at pixel 1200, past the end of the line|23|"
                     "end it by 999, or make the line at least 1201 pixels long");
    cr_expect_str_eq(query("json -Werror", ".[1].severity"), "error");
}

Test(json, names_and_strings_stay_text) {
    write_file(AWKWARD, CLEAN "assert 1 > 2, \"50% </b> \x01 ü\";\n");
    cr_expect_str_eq(query("json", ".[0].file"), AWKWARD);
    expect_contains(query("json", ".[0].message"), "50% </b> \x01 ü");
    expect_contains(query("sarif", ".runs[0].results[0].message.text"), "50% </b> \x01 ü");
    cr_expect_str_eq(
        query("sarif", ".runs[0].results[0].locations[0].physicalLocation.artifactLocation.uri"),
        "a%20%22b%22%5C%2Cc%3A%2541%23%3F%0A%3A%3Aerror%3A%3A%09%C2%B5.tdl");
    const char *commands = run("ccdtc check --diagnostics github .").out;
    expect_contains(commands,
                    "::error file=a \"b\"\\%2Cc%3A%2541#?%0A%3A%3Aerror%3A%3A\tµ.tdl,line=4,");
    expect_contains(commands, "50%25 </b> \uFFFD ü");
    cr_expect_str_eq(run_ok("ccdtc check --diagnostics github . | wc -l"), "1\n");
}

Test(json, a_name_that_is_not_utf8_gives_valid_text) {
    write_file("\xB5.tdl", FAULTY);
    run_ok("for format in json sarif github; do ccdtc check --diagnostics $format . | "
           "iconv -f UTF-8 -t UTF-8 || exit; done");
    expect_contains(query("sarif", ".runs[0].results[0].locations | tojson"), "\"%B5.tdl\"");
}

Test(json, a_message_without_a_place_names_its_file) {
    run_ok("truncate -s 17M big.tdl");
    cr_expect_str_eq(query("json", ".[0] | [.file, .line] | tojson"), "[\"big.tdl\",0]");
    cr_expect_str_eq(query("sarif", ".runs[0].results[0].locations[0].physicalLocation | tojson"),
                     "{\"artifactLocation\":{\"uri\":\"big.tdl\"}}");
    expect_contains(run("ccdtc check --diagnostics github .").out,
                    "::error file=big.tdl,title=limit::");
}

Test(json, messages_past_the_hundredth_are_counted) {
    run_ok("{ printf '%%s' '" CLEAN "'; seq 130 | sed 's/.*/assert & < 0;/'; } > a.tdl");
    const struct outcome outcome = run("ccdtc check --diagnostics json . | jq -j length");
    cr_expect_str_eq(outcome.out, "100");
    expect_contains(outcome.err, "30 more messages");
    expect_contains(outcome.err, "130 errors");
}

Test(sarif, describes_each_rule_and_relates_the_notes) {
    write_file("a.tdl", FAULTY);
    cr_expect_str_eq(query("sarif", ".version"), "2.1.0");
    cr_expect_str_eq(
        query("sarif", "[.runs[0].tool.driver.rules[] | select(.shortDescription.text != \"\" and "
                       ".fullDescription.text != \"\" and .help.text != \"\")] | length"),
        format_string(test_arena(), "%d", RULE_COUNT));
    cr_expect_str_eq(query("sarif",
                           ".runs[0] | .results[0] as $result | [$result.ruleId, "
                           ".tool.driver.rules[$result.ruleIndex].id, $result.level] | tojson"),
                     "[\"line-overrun\",\"line-overrun\",\"error\"]");
    cr_expect_str_eq(query("sarif", ".runs[0].results[0].relatedLocations[0] | "
                                    "(.physicalLocation.region | tojson), .message.text"),
                     "{\"startLine\":3,\"startColumn\":23,\"endLine\":3,\"endColumn\":27}"
                     "line 'video' is 1000 pixels long, so its last pixel is 999");
}

Test(sarif, braces_are_doubled) {
    write_file("a.tdl", CLEAN "assert 1 > 2, \"{0} }\";\n");
    expect_contains(query("sarif", ".runs[0].results[0].message.text"), "{{0}} }}");
    expect_contains(query("json", ".[0].message"), "{0} }");
    cr_expect_str_eq(query("sarif", "[.. | .text? | strings | gsub(\"[{][{]|[}][}]\"; \"\") | "
                                    "select(test(\"[{}]\"))] | length"),
                     "0");
}

Test(sarif, says_when_a_file_was_not_read) {
    cr_expect_str_eq(query("sarif absent.tdl", ".runs[0].invocations[0].executionSuccessful"),
                     "false");
}

Test(sarif, paths_are_as_the_repository_knows_them) {
    write_file("top/common.tdl", FAULTY);
    write_file("top/a/one.tdl", "include \"./../common.tdl\";\n");
    static const char uri[] = "--diagnostics sarif | jq -j '.runs[0].results[0].locations[0]"
                              ".physicalLocation.artifactLocation.uri'";
    cr_expect_str_eq(run_ok("ccdtc check ./top//a %s", uri), "top/common.tdl");
    cr_expect_str_eq(run_ok("cd top/a; ccdtc check ../../top/a %s", uri), "../../top/common.tdl");
    expect_contains(run_ok("ccdtc check \"$PWD/top\" %s", uri), "file:///");
}

Test(github, a_message_is_one_command) {
    write_file("a.tdl", FAULTY);
    write_file("b.tdl", CLEAN "assert 1\n > 2;\n");
    const struct outcome outcome =
        run("ccdtc check --diagnostics github . --chip ad9849 --chip ad9937");
    cr_expect_eq(outcome.status, 1);
    expect_contains(outcome.out,
                    "::error file=a.tdl,line=3,col=41,endColumn=45,title=line-overrun::HBLK ends "
                    "at pixel 1200, past the end of the line%0Aa.tdl:3:23: note: line 'video' is "
                    "1000 pixels long, so its last pixel is 999%0A");
    expect_contains(outcome.out, "%0Anote: found when checking for the AD9");
    expect_contains(outcome.out, "::error file=b.tdl,line=4,endLine=5,title=assert::");
}
