/* Each request, on whole and half-typed sheets. A pixel is 50 ns in all of them. */
#include "compiler/tools/lsp/manual.h"
#include "tests/tools/lsp/client.h"

static const char *hover(const char *text) {
    return ask_at_bar("hover", text, ".contents.value");
}

Test(hover, gives_pixels_time_meaning_limits_and_register_fields) {
    const char *text = hover(HEAD BODY "substrate { pu|lse = 100 for 2us; }");
    expect_contains(text, "100 px (5 µs) and 140 px (7 µs), which are 40 px (2 µs) apart");
    expect_contains(text, "the electronic shutter clears the sensor");
    expect_contains(text, "On the AD9925: ");
    expect_contains(text, "`SUBCK1TOG1` = 100");
    expect_contains(text, "`SUBCK1TOG2` = 140");
    expect_lacks(text, "HDLEN");
}

Test(hover, on_names_numbers_and_keywords) {
    static const char *const cases[][2] = {
        {HEAD BODY "const W = 1us + 3px; const X = |W;", "`const W`: 23 px (1.15 µs)"},
        {HEAD BODY "const W = high 1us for 4, 9..; const X = W|;",
         "high 20 px (1 µs) for 4, 9 .. "},
        {HEAD BODY "const W = 20|; a = ;", "20 px (1 µs)"},
        {HEAD BODY "const W = 1.5u|s * 2;", "`1.5us` is 30 px (1.5 µs)"},
        {HEAD BODY "const W = readout.le|ngth;", "`line.length`: 2000 px (100 µs)"},
        {HEAD BODY "field f : frame { len|gth = 20ms; }", "400000 px (20 ms)"},
        {HEAD BODY "mode m { fields = fr|ame; }", "lasts 200000 px (10 ms)"},
        {HEAD BODY "horizontal { sh|p = 24; }", "24 steps (25 ns)"},
        {HEAD BODY "afe { gain| = 12dB; }", "in VGAGAIN"},
        {HEAD BODY "afe { cds_g|ain = -2dB;", "dB. Default: 0dB."},
        {HEAD BODY "line a { clp|dm = 1..2; }", "The AD9925 does not take it."},
        {HEAD BODY "registers { VGAG|AIN = 1; }", "from 0 to 1023"},
        {HEAD BODY "al|low = \"unused\";", "`allow = \"clamp-narrow\", \"unused\";` silences"},
        {"chip ad9925; clock { pi|xel = 1s / 50ns * 1Hz; }", "20 MHz"},
        {"chip ad99|25;", "AD9925: "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_contains(hover(cases[i][0]), cases[i][1]);
    }
    cr_expect_str_eq(ask_at_bar("hover", HEAD "// no|thing", "."), "null");
}

static void expect_meanings(const struct block_schema *around, const struct block_schema *block) {
    for (size_t i = 0; i < block->property_count; i++) {
        const struct property_schema *property = &block->properties[i];
        const char *meaning = manual_on_property(test_arena(), around, block, property);
        cr_expect_not_null(meaning, "tdl(5) has no entry for %s.%s", block->name, property->name);
        expect_lacks(meaning ? meaning : "", "\\");
    }
    for (size_t i = 0; i < block->child_count; i++) {
        expect_meanings(block, block->children[i].schema);
    }
}

Test(hover, every_property_has_a_meaning) {
    expect_meanings(&sheet_schema, &sheet_schema);
}

Test(completion, offers_what_fits_the_place) {
    static const char *const cases[][3] = {
        /* The text, a word that is offered, and one that is not. */
        {"|", " pattern ", " length "},
        {"chip |", " ad9937 ", " pattern "},
        {"chip ad9849;\npa|", " line ", " pattern "},
        {HEAD BODY "line a {\n    le|", " length ", " clpdm "},
        {HEAD BODY "line a {\n    length = 5\n    |\n}", " hblk ", " px "},
        {HEAD BODY "line a { if 1 { pattern = |", " shift ", " readout "},
        {HEAD BODY "line a : |", " readout ", " shift "},
        {HEAD BODY "line a { length = 5|", " us ", " dB "},
        {HEAD BODY "const W = 1; line a { hblk = |; }", " W ", " on "},
        {HEAD BODY "field f { gate { |", " V3 ", " V4 "},
        {HEAD BODY "field f { region top { } gate { at = |", " top ", " image "},
        {HEAD BODY "mode m { gates = |", " V3A ", " high "},
        {HEAD BODY "sync { role = m|", " master ", " frame "},
        {HEAD BODY "assert frame.|", " image ", " width "},
        {HEAD BODY "const R = 1..2; assert R.|", " width ", " length "},
        {HEAD BODY "registers { |", " VGAGAIN ", " gain "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *labels = ask_at_bar("completion", cases[i][0], "\" \", (.[] | .label, \" \")");
        expect_contains(labels, cases[i][1]);
        expect_lacks(labels, cases[i][2]);
    }
    cr_expect_str_eq(ask_at_bar("completion", HEAD "// a |", "."), "[]");
    cr_expect_str_eq(ask_at_bar("completion", HEAD "include \"a|\";", "."), "[]");
}

Test(definition, follows_names_copies_and_members) {
    static const char *const cases[][2] = {
        {HEAD BODY "line a { pattern = shi|ft", "[2,8,2,13]"},
        {HEAD BODY "line a : read|out { }", "[3,5,3,12]"},
        {HEAD BODY "line a : readout { } const L = a.len|gth;", "[3,15,3,21]"},
        {HEAD BODY "const S = frame.ima|ge.start;", "[4,35,4,40]"},
        {"field f { region top { } gate { at = t|op.start; } }", "[0,17,0,20]"},
        {"line a { } field f { region a { line = |a; } }", "[0,5,0,6]"},
        {HEAD BODY "const C = clock.pi|xel;", "[1,8,1,13]"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_expect_str_eq(ask_at_bar("definition", cases[i][0], ".range | corners"), cases[i][1]);
    }
    cr_expect_str_eq(ask_at_bar("definition", "const ms = 1; const A = 5m|s;", "."), "null");
}

Test(outline, nests_blocks_even_if_one_is_not_closed) {
    cr_expect_str_eq(ask_at_bar("documentSymbol",
                                HEAD BODY "if 1 { const A = 1; }\nmode m { sync {|",
                                "map([.name, .children[].name] | join(\"/\")) | join(\" \")"),
                     "clock shift readout frame/image A m/sync");
}

Test(diagnostics, have_their_notes_help_and_fix) {
    struct text *script = start_script();
    send_open(script, "a.tdl", HEAD BODY "const shift = 1;\nafe { gian = 12dB; }");
    send_request(script, "codeAction", "a.tdl", 6, 0);
    cr_expect_str_eq(answers(script, "shown(\"a.tdl\")[0][0] | .code, .severity, "
                                     "(.relatedInformation[0].location.range | corners)"),
                     "duplicate1[2,8,2,13]");
    expect_contains(answers(script, "shown(\"a.tdl\")[0][1].message"), "\nhelp: did you mean");
    cr_expect_str_eq(answers(script, "result[].edit.changes[][] | .newText, (.range | corners)"),
                     "gain[6,6,6,10]");
}

Test(formatting, keeps_line_ends_and_leaves_a_syntax_error_alone) {
    cr_expect_str_eq(
        ask_at_bar("formatting", "|a=1;\r\nb=2;", ".[] | .newText, (.range | corners)"),
        "a = 1;\r\nb = 2;\r\n[0,0,1,4]");
    cr_expect_str_eq(ask_at_bar("formatting", "|a = 1;\n", "."), "[]");
    cr_expect_str_eq(ask_at_bar("formatting", "|a  {", "."), "null");
}
