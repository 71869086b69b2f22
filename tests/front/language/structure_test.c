/* Blocks, copies, conditions, includes, and how values are converted for the sheet. */
#include "tests/harness/harness.h"

#include <string.h>

#define PREAMBLE "chip ad9925; clock { pixel = 10MHz; }\n"
#define FRAME "field frame { length = 10; region { line = readout; } }\n"

/* The checks may object to these sheets; the resolver must not. */
static const struct sheet *resolved(const char *text) {
    struct diagnostics *diagnostics = diagnostics_create(test_arena(), "test.tdl");
    const struct resolve_request request = {.path = "test.tdl", .contents = {text, strlen(text)}};
    const struct sheet *sheet = resolve(test_arena(), &request, diagnostics).sheet;
    cr_assert_eq(diagnostics->errors, 0, "%s",
                 messages_of(&(struct compilation){.diagnostics = diagnostics}));
    return sheet;
}

/* "high 140 350": the level at the start, and each toggle. */
static const char *shape_of(const struct waveform *waveform) {
    struct text text = {.arena = test_arena()};
    text_add(&text, waveform->initial ? "high" : "low");
    for (size_t index = 0; index < waveform->count; index++) {
        text_format(&text, " %ld%s", (long)waveform->toggles[index].at,
                    waveform->toggles[index].h1_high ? "H" : "");
    }
    return text_string(&text);
}

Test(structure, waveforms) {
    const struct sheet *sheet = resolved(
        PREAMBLE FRAME
        "const OPEN = high 140..350;"
        "pattern p { V1 = OPEN; V2 = low 98..224, 300..400; V3 = high; V4 = ..20; V5 = low 1700..;"
        "            V6 = low OPEN.end + 1us for 126; V7 = low OPEN; V8 = 10.5 for 10.5; }"
        "line readout { length = 2000; pattern = p; pblk = ..; hblk = high ..133, 200..300, low "
        "825..; }"
        "horizontal { H1 = high 36..12; H3 = low 50%..100%; RG = 42 for 12; }");
    const char *const expected[] = {
        "low 140 350", "high 98 224 300 400", "high",         "high 20",
        "high 1700",   "high 360 486",        "high 140 350", "low 11 22"};
    for (size_t pin = 0; pin < sheet->chip->pins.v_count; pin++) {
        cr_expect_str_eq(shape_of(&sheet->patterns.items[0]->v[pin]), expected[pin]);
    }
    cr_expect_eq(sheet->patterns.items[0]->length.value, 1701);
    cr_expect_str_eq(shape_of(&sheet->lines.items[0]->pblk), "high");
    cr_expect_str_eq(shape_of(&sheet->lines.items[0]->by_parity[ODD].hblk),
                     "low 0H 133H 200H 300H 825");
    cr_expect_str_eq(shape_of(&sheet->horizontal.h1), "low 36 12");
    cr_expect_str_eq(shape_of(&sheet->horizontal.h3), "high 24 0");
    cr_expect_str_eq(shape_of(&sheet->horizontal.rg), "low 42 6");
}

Test(structure, copies) {
    const struct sheet *sheet = resolved(
        PREAMBLE "line b : a { length = 200; clpob = none; odd { hblk = 1..2; } }"
                 "line a { length = 100; clpob = 10..40; repeat = 2; odd { repeat = 3; } }"
                 "field f { length = 10; region { line = a; } region x { start = 5; line = b; }"
                 "          gate { at = 1; V3 = 20..30; } }"
                 "field g : f { gate { at = 2; } }"
                 "field h : f { region { line = b; } gate = none; }"
                 "mode m { fields = f, g, h; } assert g.x.start == 5 && g.gate.at == 2;");
    const struct line *copy = sheet->lines.items[0];
    cr_expect_eq(copy->length.value, 200);
    cr_expect_eq(copy->clpob.count, 0);
    cr_expect_eq(copy->by_parity[EVEN].repeat.value, 2);
    cr_expect_eq(copy->by_parity[ODD].repeat.value, 3);
    cr_expect_eq(copy->by_parity[ODD].counter2_repeat.value, 3);
    cr_expect_eq(copy->by_parity[ODD].hblk.count, 2);
    cr_expect_eq(sheet->lines.items[1]->by_parity[ODD].hblk.count, 0);
    const struct field *const *fields = (const struct field *const *)sheet->fields.items;
    cr_expect_eq(fields[1]->regions.count, 2);
    cr_expect_str_eq(shape_of(&fields[1]->gate.pins[find_gate_pin(&sheet->chip->pins, "V3B")]),
                     "low 20 30");
    cr_expect_eq(fields[1]->last_line.value, 200);
    cr_expect_eq(fields[2]->regions.count, 1);
    cr_expect(!fields[2]->gate.at.origin.given);
}

Test(structure, none_in_an_inner_block) {
    const struct sheet *sheet = resolved(
        PREAMBLE FRAME
        "line readout { length = 100; hblk = 1..2; odd { hblk = none; } even { hblk = 3..4; } }"
        "line copy : readout { even { hblk = none; } } substrate { pulse = 5..6; }"
        "mode m { fields = frame; substrate { pulse = none; } }");
    cr_expect_str_eq(shape_of(&sheet->lines.items[0]->by_parity[ODD].hblk), "low");
    cr_expect_str_eq(shape_of(&sheet->lines.items[1]->by_parity[EVEN].hblk), "low 1 2");
    cr_expect_str_eq(shape_of(&sheet->modes.items[0]->substrate.pulse), "low");
}

Test(structure, a_bare_number_counts_in_the_unit_of_its_property) {
    const struct sheet *sheet = resolved(
        PREAMBLE FRAME
        "line readout { length = 4000 + 100%; } horizontal { shp = 12 + 0.25px; shd = 1 + 25ns; }");
    cr_expect_eq(sheet->lines.items[0]->length.value, 4001);
    cr_expect_eq(sheet->horizontal.shp.value, 24);
    cr_expect_eq(sheet->horizontal.shd.value, 13);
}

Test(structure, durations) {
    /* 5 lines of 100, 4 of 200 and one of 50 are 1350 pixels; the mode has that twice. */
    const struct sheet *sheet = resolved(
        PREAMBLE "assert m.duration == 270us && f.rate == 1 / 135us && p.duration == 2.1us;"
                 "assert f.last_line == 50 && afe.gain == 6dB && b.pattern == p;"
                 "pattern p { V1 = 10..20; }"
                 "line a { length = 100; } line b { length = 2 * a.length; pattern = p; }"
                 "field f { length = 10; last_line = 50; region { line = a; } region { start = 5; "
                 "line = b; } }"
                 "mode m { fields = f, f; }");
    cr_expect_eq(mode_duration(sheet->modes.items[0]), 2700);
}

Test(structure, conditions_keep_the_order_of_the_text) {
    const struct sheet *sheet =
        resolved("if LATER { line first { length = 1; } }"
                 "line second { length = 2; }"
                 "if chip == ad9937 { line no { } } else if 0 { line nor { "
                 "} } else { line third { length = 3; } }"
                 "line readout { length = 4; }"
                 "if readout.length == 4 { const LATER = on; } if 1 { chip ad9925; }"
                 "if 1 { if 1 { clock { pixel = 10MHz; } } }" FRAME);
    cr_assert_eq(sheet->lines.count, 4);
    for (size_t index = 0; index < 4; index++) {
        cr_expect_eq(sheet->lines.items[index]->length.value, (int64_t)index + 1);
    }
}

Test(structure, names_hide_words_but_not_properties_or_units) {
    const struct sheet *sheet = resolved(
        PREAMBLE FRAME
        "const exposure = 2 ms; const ms = 3; const slave = master; const min = 4;"
        "line readout { length = 100 * ms + min(min, 9); }"
        "sync { role = slave; } shutter s { exposure = exposure; vsub = readout; mode = frame; }");
    cr_expect_eq(sheet->lines.items[0]->length.value, 304);
    cr_expect_eq(sheet->sync.role.value, SYNC_MASTER);
    cr_expect_eq(sheet->shutters.items[0]->exposure.value.numerator, 20000);
    cr_expect_eq(sheet->shutters.items[0]->vsub.value, VSUB_FROM_READOUT);
    cr_expect_str_eq(mode_of(sheet->shutters.items[0]->mode)->heading.name, "frame");
}

Test(structure, defaults_follow_one_another) {
    const struct sheet *sheet = resolved(
        PREAMBLE FRAME
        "line readout { length = 100; } sync { hd = 0..10; }"
        "horizontal { shp = 20; drive { H1 = 8.6mA; } } horizontal { drive { H2 = 12.9mA; } }"
        "mode a { fields = frame; } mode b : a { sync { hd = 0..20; } }");
    const int64_t codes[] = {2, 3, 2, 3};
    for (size_t pin = 0; pin < 4; pin++) {
        cr_expect_eq(sheet->horizontal.drive.h[pin].value, codes[pin]);
    }
    cr_expect_eq(sheet->horizontal.dout.value, 20);
    cr_expect_str_eq(shape_of(&sheet->modes.items[0]->sync.hd), "low 0 10");
    cr_expect_str_eq(shape_of(&sheet->modes.items[1]->sync.hd), "low 0 20");
    cr_expect_str_eq(shape_of(&sheet->modes.items[1]->sync.vd), "low 0 1");
}

Test(structure, includes_look_beside_the_file_and_then_along_the_path) {
    write_file("main.tdl", "chip ad9940; include \"a/one.tdl\"; include \"three.tdl\";"
                           "clock { pixel = 10MHz; } line only { include \"body.tdl\"; }"
                           "assert TWO == 2 && THREE == 3 && only.length == LENGTH;");
    write_file("a/one.tdl", "include \"two.tdl\"; include \"../main.tdl\"; include \"./two.tdl\";");
    write_file("a/two.tdl", "const TWO = 2; const LENGTH = 100;");
    write_file("b/two.tdl", "const TWO = 0;");
    write_file("b/three.tdl", "const THREE = 3;");
    write_file("c/three.tdl", "const THREE = 0;");
    write_file("c/body.tdl", "length = LENGTH;");
    run_ok("ccdtc check main.tdl -I b -Ic -DLENGTH=5 -D 'LENGTH = TWO * 100'");
    cr_expect_eq(run("ccdtc check main.tdl -I c -I b").status, 1);
}
