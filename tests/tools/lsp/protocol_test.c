/* Bad messages, positions, includes and memory. The error codes are those of JSON-RPC 2.0. */
#include "tests/tools/lsp/client.h"

#include <stdlib.h>

#define SMALL "chip ad9849;\nclock { pixel = 10MHz; }\n"
#define GOOD "line video { length = 1000; }\n"
#define BAD "line video { length = 1000; hblk = 900..1200; }\n"

Test(protocol, a_bad_message_gets_an_error_and_the_server_goes_on) {
    struct text *script = start_script();
    send_open(script, "a.tdl", "a=1;");
    send_body(script, "{\"id\":");
    send_body(script, "\"\xFF\"");
    send_body(script, "");
    send_body(script, "[1]");
    send_body(script, "{\"id\":{},\"method\":\"shutdown\"}");
    send_body(script, "{\"id\":7,\"method\":\"nothing\"}");
    send_body(script, "{\"id\":7,\"method\":\"textDocument/hover\",\"params\":3}");
    send_request(script, "hover", "a.tdl", -1, 0);
    text_add(script, "Content-Length: many\r\n\r\n{}");
    text_add(script, "Content-Length: -4\r\n\r\n{}");
    text_add(script, "Content-Length: 99999999999999999999999\r\n\r\n");
    send_body(script, "{\"method\":\"$/cancelRequest\"}");
    send_body(script, "{\"method\":\"textDocument/didOpen\"}");
    send_request(script, "formatting", "a.tdl", 0, 0);
    cr_expect_str_eq(answers(script, "map(.error.code // empty), result[0].newText"),
                     "[-32700,-32700,-32700,-32600,-32600,-32601,-32602,-32602,-32700,-32700,"
                     "-32600]a = 1;\n");
}

Test(protocol, no_edit_is_offered_for_a_text_whose_change_was_too_large) {
    struct text huge = {.arena = test_arena()};
    text_add(&huge, "{\"method\":\"textDocument/didChange\",\"params\":\"");
    text_add_repeated(&huge, ' ', 17 << 20);
    text_add(&huge, "\"}");
    struct text *script = start_script();
    send_open(script, "a.tdl", "a=1;");
    send_body(script, text_string(&huge));
    send_request(script, "formatting", "a.tdl", 0, 0);
    send_change(script, "a.tdl", "b=2;");
    send_request(script, "formatting", "a.tdl", 0, 0);
    cr_expect_str_eq(answers(script, "map(.error.code // empty), result[0].newText"),
                     "[-32600,-32803]b = 2;\n");
}

Test(protocol, the_status_says_whether_it_was_shut_down) {
    cr_expect_eq(run("ccdtc lsp --stdio < /dev/null").status, 1);
    const struct outcome early = run(
        "printf 'Content-Length: 28\\r\\n\\r\\n{\"id\":1,\"method\":\"shutdown\"}' | ccdtc lsp");
    cr_expect_eq(early.status, 1);
    expect_contains(early.out, "-32002");
    expect_contains(run("ccdtc lsp a.tdl").err, "takes no operand");
}

/* Before the name stand 17 units of comment, among them a surrogate pair, a no-break space and a
 * zero-width space, and then 16 of code. */
#define WIDE "/* µ 😀\u00A0\u200B 中 é */ const A = 1µs + WRONG; const WRONG_ = 1;"

Test(protocol, positions_count_utf16_units) {
    struct text *script = start_script();
    send_open(script, "a.tdl", "\uFEFFchip ad9849;\r\nclock { pixel = 10MHz; }\r" GOOD WIDE);
    cr_expect_str_eq(answers(script, "shown(\"a.tdl\")[0][0].range | corners"), "[3,33,3,38]");
    send_request(script, "definition", "a.tdl", 3, 46);
    cr_expect_str_eq(answers(script, "result.range | corners"), "[3,46,3,52]");
}

Test(protocol, positions_go_beyond_16_bits) {
    struct text text = {.arena = test_arena()};
    text_add_repeated(&text, '\n', 70000);
    text_add_repeated(&text, ' ', 70000);
    text_add(&text, "const A = B;\n" SMALL GOOD);
    struct text *script = start_script();
    send_open(script, "a.tdl", text_string(&text));
    cr_expect_str_eq(answers(script, "shown(\"a.tdl\")[0][0].range | corners"),
                     "[70000,70010,70000,70011]");
}

Test(includes, a_fragment_is_checked_through_its_sheet_with_unsaved_text) {
    write_file("boards/far/board.tdl", SMALL "include \"../../parts/a b.tdl\";\n");
    write_file("parts/a b.tdl", GOOD);
    struct text *script = start_script();
    send_open(script, "parts/a%20b.tdl", GOOD);
    send_change(script, "parts/a%20b.tdl", BAD);
    send_change(script, "parts/a%20b.tdl", GOOD);
    cr_expect_str_eq(answers(script, "shown(\"a%20b.tdl\") | map(map(.code))"),
                     "[[],[\"line-overrun\"],[]]");
}

Test(includes, a_fault_in_a_closed_file_is_shown_there_until_its_sheet_is_closed) {
    write_file("part.tdl", BAD);
    struct text *script = start_script();
    send_open(script, "unsaved.tdl", SMALL "include \"part.tdl\";\n");
    send_request(script, "definition", "unsaved.tdl", 2, 10);
    send_close(script, "unsaved.tdl");
    cr_expect_str_eq(answers(script, "shown(\"part.tdl\") | map(map(.code))"),
                     "[[\"line-overrun\"],[]]");
    expect_contains(answers(script, "result.uri"), "/part.tdl");
}

Test(includes, a_broken_sheet_leaves_its_fragment_with_only_its_own_syntax_errors) {
    struct text *script = start_script();
    send_open(script, "part.tdl", GOOD);
    send_open(script, "board.tdl", SMALL "include \"part.tdl\";\n");
    send_change(script, "board.tdl", SMALL "include \"part.tdl\";\nafe {");
    send_change(script, "part.tdl", GOOD "a = ;");
    cr_expect_str_eq(answers(script, "shown(\"part.tdl\") | map(map(.code))"),
                     "[[\"missing\"],[],[],[\"syntax\"]]");
}

Test(includes, a_ring_ends) {
    struct text *script = start_script();
    send_open(script, "a.tdl", SMALL "include \"b.tdl\";\n");
    send_open(script, "b.tdl", BAD "include \"a.tdl\";\n");
    send_request(script, "documentSymbol", "b.tdl", 0, 0);
    cr_expect_str_eq(answers(script, "(shown(\"b.tdl\") | last | map(.code)), result[].name"),
                     "[\"line-overrun\"]video");
}

static long peak_kib_after(int edits) {
    struct text *script = start_script();
    send_open(script, "part.tdl", GOOD);
    for (int i = 0; i < edits; i++) {
        send_change(script, "part.tdl",
                    format_string(test_arena(), "line l%d { length = %d;%s", i, 1000 + i % 1000,
                                  i % 16 == 0 ? "}"
                                  : i % 2     ? "\n"
                                              : " nothing }"));
        if (i % 50 == 0) {
            send_request(script, i % 100 ? "hover" : "completion", "part.tdl", 0, 14);
        }
    }
    save_script(script);
    return atol(run_ok("/usr/bin/time -f %%M \"$RELEASE\" lsp < script 2>&1 > /dev/null"));
}

/* A leak of 32 bytes an edit, the least that malloc takes, would be 300 KiB. */
Test(memory, does_not_grow_over_10000_edits) {
    write_file("board.tdl", SMALL "include \"part.tdl\";\n");
    const long few = peak_kib_after(400);
    cr_assert_gt(few, 0);
    cr_expect_lt(peak_kib_after(10000), few + 256);
}
