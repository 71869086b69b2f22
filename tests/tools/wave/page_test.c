/* The HTML page, worked in headless Chromium by driver.js. */
#include "tests/tools/wave/support.h"

#include <stdlib.h>
#include <string.h>

Test(page, zooms_measures_and_shows_the_sheets_line) {
    run_ok("ccdtc wave " WORKED_EXAMPLE " -o page.html");
    cr_expect_str_eq(
        run_in_browser("page.html", "driver.js", "exploreWorkedExample();"),
        "icx285.tdl: mode live | AD9925 at 28.64 MHz, 1068 lines, 66.75 ms\n"
        "lanes: VD HD V1 V2 V3 V4 H1 RG HBLK CLPOB PBLK\n"
        "opened: 1790 for 1790\n"
        "#edge-a: V2 rises to the top rail | line 1 (gating), pixel 800 | icx285.tdl:50 | "
        "gate { at = 1; V2 = 800 for 3.5us; } | 800\n"
        "line 1: 1790 for 1790\n"
        "V2 is drawn at 0 1 2\n"
        "#edge-a: V4 rises | line 1 (gating), pixel 56 | icx285.tdl:26 | V4 = high 56..266; | 56\n"
        "#edge-b: V2 falls from the top rail | line 1 (gating), pixel 900 | icx285.tdl:50 | "
        "gate { at = 1; V2 = 800 for 3.5us; } | 3.5us\n"
        "#measure: 844 px | 29.469 µs\n"
        "pixel: 2689.5 for 2\n"
        "#edge-a: RG rises | line 1 (gating), pixel 900 | icx285.tdl:14 | RG  = high 0..12; | "
        "high 0..12\n"
        "#edge-b: H1 falls | line 1 (gating), pixel 900, step 24 | icx285.tdl:13 | "
        "H1  = high 0..24; | high 0..24\n"
        "#measure: 24 steps | 0.017 µs (17.46 ns)\n"
        "#measure: 662 px | 23.115 µs\n"
        "wheel: 1790 for 895\n"
        "dragged: 1969 for 895\n"
        "marks: 0\n"
        "all: 0 for 1911720\n");
}

/* A pin's three levels, from its two wires. */
static const char *gated_history(const char *vcd, const char *pin, const char *gate) {
    const struct wire wires[] = {read_wire(vcd, pin), read_wire(vcd, gate)};
    struct text history = {.arena = test_arena()};
    size_t next[] = {0, 1};
    bool levels[] = {false, false};
    while (next[0] < wires[0].changes.count) {
        const bool gates =
            next[1] < wires[1].changes.count &&
            wires[1].changes.items[next[1]].time < wires[0].changes.items[next[0]].time;
        const struct wire_change change = wires[gates].changes.items[next[gates]++];
        levels[gates] = change.level;
        text_format(&history, " %d@%lld", levels[0] + levels[1], (long long)change.time);
    }
    return text_string(&history);
}

Test(page, has_every_edge_that_the_vcd_has) {
    const char *vcd = run_ok("ccdtc wave " BUSY_SHEET " --shutter still -o page.html &&\n"
                             "ccdtc wave " BUSY_SHEET " --shutter still -f vcd -o -");
    const char *edges = run_in_browser("page.html", "driver.js", "listEdges();");
    const char *const plain[] = {"HD", "V1", "V4", "SUBSTRATE", "STROBE", "HBLK", "CLPOB"};
    for (size_t index = 0; index < COUNT_OF(plain); index++) {
        expect_contains(edges, format_string(test_arena(), "\n%s: %s\n", plain[index],
                                             wire_history(vcd, plain[index])));
    }
    const char *const gated[][3] = {
        {"V2", "V2", "GATE_V2"}, {"V3A", "V3", "GATE_V3A"}, {"V3B", "V3", "GATE_V3B"}};
    for (size_t index = 0; index < COUNT_OF(gated); index++) {
        expect_contains(edges, format_string(test_arena(), "\n%s:%s\n", gated[index][0],
                                             gated_history(vcd, gated[index][1], gated[index][2])));
    }
}

static void expect_true_pixels(const char *arguments) {
    const char *vcd =
        run_ok("ccdtc wave %s -o page.html && ccdtc wave %s -f vcd -o -", arguments, arguments);
    const char *said = run_in_browser("page.html", "pixels.js",
                                      format_string(test_arena(), "checkEveryZoom(`%s`);", vcd));
    cr_expect(same_string(said, "checked\n"), "%s:\n%s", arguments, said);
}

Test(page, draws_the_edges_of_the_vcd_at_every_zoom) {
    expect_true_pixels("\"$ROOT/examples/six-phase/board.tdl\"");
    expect_true_pixels("\"$ROOT/examples/icx282/board.tdl\" --shutter still");
    expect_true_pixels(BUSY_SHEET " --shutter still");
}

/* A column is four lines wide. The first gap fills columns, and the second does not. */
Test(page, shows_a_gap_that_is_narrower_than_a_column) {
    write_file("gaps.tdl",
               "chip ad9925; clock { pixel = 10MHz; }\n"
               "line clamped { length = 500; clpob = 10..40; } line bare { length = 500; }\n"
               "field f { length = 4095; region { lines = 1000; line = clamped; }\n"
               "  region { lines = 12; line = bare; } region { lines = 1000; line = clamped; }\n"
               "  region { lines = 1; line = bare; } region { line = clamped; } }\n");
    run_ok("ccdtc wave gaps.tdl --lines 0.. -o page.html");
    const char *look = run_in_browser("page.html", "pixels.js", "logLook('CLPOB');");
    cr_expect_str_eq(look, "CLPOB: |#=# #=-=#|\n");
}

Test(page, has_every_mode_and_plan_and_opens_each_on_its_gate_line) {
    run_ok("ccdtc wave " BUSY_SHEET " --mode both -o page.html");
    const char *log = run_in_browser("page.html", "driver.js", "exploreSelector();");
    expect_contains(log, "mode live [mode both] shutter plan timed shutter plan still\n"
                         "busy.tdl: mode live, 1 of 39990: 6000 for 1000\n"
                         "busy.tdl: mode both, 2 of 39990: 6000 for 1000\n"
                         "busy.tdl: shutter plan timed, 1 of 39990: 6000 for 1000\n"
                         "busy.tdl: shutter plan still, ");
}

/* The H clocks run from pixel 100, and line 20 brings the first row. The gate ends half way through
 * line 19, and a substrate pulse a tenth of the way through its line. A line is 50 us. */
Test(page, shows_the_field_the_output_and_the_exposure) {
    run_ok("ccdtc wave " CAMERA_SHEET " -o page.html");
    cr_expect_str_eq(run_in_browser("page.html", "driver.js pixels.js", "exploreCamera();"),
                     "strip: sweep@0 none@10 gate@19 none@20 active@25 none@75\n"
                     "line 19: none@0\n"
                     "line 20: none@0 dummy@100 none@470\n"
                     "line 22: none@0 dummy@100 black@110 none@470\n"
                     "line 25: none@0 dummy@100 black@110 active@130 black@430 none@470\n"
                     "line 74: none@0 dummy@100 black@110 active@130 black@430 none@470\n"
                     "line 75: none@0 dummy@100 black@110 none@470\n"
                     "line 80: none@0\n"
                     "brief: exposure@0 none@19 exposure@99\n"
                     "night: none@0 exposure@8 none@32\n"
                     "line after a click on the strip: 50\n");
}

Test(page, draws_pins_at_their_levels_when_asked) {
    run_ok("ccdtc wave " WORKED_EXAMPLE " -o page.html");
    cr_expect_str_eq(run_in_browser("page.html", "driver.js", "turnPinsOver();"), "1 1 0\n0 1 0\n");
}

/* The capture begins in line 40, and runs through three fields of a board on which V3 is late. */
Test(page, lays_a_capture_over_the_sheet) {
    run_ok("sed 's/20[.][.]30/20..34/; s/^mode live.*/mode live { fields = frame, frame, frame; "
           "}/' " CAMERA_SHEET
           " >board.tdl && ccdtc wave board.tdl --pin-levels --lines 40.. -o pins.vcd");
    cr_expect_eq(run("ccdtc verify " CAMERA_SHEET " pins.vcd -o page.html").status, 1);
    const char *log = run_in_browser("page.html", "driver.js", "exploreCapture();");
    expect_contains(log, "The capture differs from mode live. 3 fields\n"
                         "V3 rises at 54, not 50\n"
                         "opened on field 0 line 40\n"
                         "#edge-a: V3A rises | field 0, line 40 (video), pixel 50 | camera.tdl:");
    expect_contains(log, "#edge-b: V3 rises in the capture | field 0, line 40 (video), pixel 54 |");
    expect_contains(log, "#measure: 4 px | 0.4 µs");
}

Test(page, does_bounded_work_for_thousands_of_long_fields) {
    /* Over 2400 fields of 4095 lines: some 200 million edges. */
    run_ok("ccdtc wave " BUSY_SHEET
           " -D LINES=4095 -D EXPOSURE=1000s --shutter timed -o page.html");
    cr_expect_lt(read_file("page.html").length, 200000);
    const char *log = run_in_browser("page.html", "driver.js", "countWork();");
    expect_lacks(log, "error:");
    expect_contains(log, "span: 2\n");
    expect_contains(log, "| field 900, line 4094 (binned), pixel 50 |");
    const char *calls = strstr(log, "calls a column: ");
    cr_assert_not_null(calls);
    const double each = strtod(calls + strlen("calls a column: "), NULL);
    cr_expect(each > 1 && each < 40, "%s", log);
}

Test(page, keeps_names_and_source_text) {
    write_file(
        "<img src=x onerror=log(1)>{{data}}.tdl",
        "chip ad9849; clock { pixel = 10MHz; }\n"
        "line l { length = 500;\n"
        "  /*<!--<script>*/ clpob = 20..60; // </script><b>\\ \"é\" &amp; \u2028 {{scripts}}\n"
        "}\n");
    run_ok("ccdtc wave *.tdl -o page.html");
    cr_expect_str_eq(run_in_browser("page.html", "driver.js", "showHostileText();"),
                     "title: <img src=x onerror=log(1)>{{data}}.tdl: line l\n"
                     "#edge-a: CLPOB begins | line 0 (l), pixel 20 | "
                     "<img src=x onerror=log(1)>{{data}}.tdl:3 | /*<!--<script>*/ clpob = 20..60; "
                     "// </script><b>\\ \"é\" &amp; \u2028 {{scripts}} | 20\n"
                     "elements: 0\n");
}

Test(page, is_self_contained_and_quotes_only_part_of_a_long_line) {
    struct text sheet = {.arena = test_arena()};
    for (int index = 0; index < 20000; index++) {
        text_add(&sheet, index == 10000 ? "chip ad9940; clock { pixel = 10MHz; } "
                                          "line l { length = 500; hblk = 1..99; }"
                                        : "/*€€€*/");
    }
    write_file("wide.tdl", text_string(&sheet));
    const char *page = run_ok("ccdtc wave wide.tdl -f html -o -");
    cr_expect_lt(strlen(page), 80000);
    expect_contains(page, "hblk = 1..\",\"marked\":\"99\",\"after\":\"; }/*€€€*/");
    expect_lacks(page, "\uFFFD");
    expect_lacks(page, "://");
    expect_lacks(page, " src=");
}
