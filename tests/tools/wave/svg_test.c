/* The SVG charts: what they say, read by an XML parser, and how a browser sets them. */
#include "tests/tools/wave/support.h"

#include <string.h>

/* The texts that an XPath picks from out.svg, each followed by a bar. */
static const char *texts(const char *path) {
    return run_ok("sed 's/ xmlns=\"[^\"]*\"//' out.svg | xmllint --xpath \"%s/text()\" - | "
                  "tr '\\n' '|'",
                  path);
}

/* The labels of a lane, in every chart that has it. */
static const char *labels(const char *lane) {
    return texts(format_string(
        test_arena(), "//g[text[@class='name']='%s']/text[@class='edge' or @class='count']", lane));
}

Test(svg, charts_the_field_each_distinct_line_and_a_pixel) {
    run_ok("ccdtc wave " WORKED_EXAMPLE " -o out.svg");
    cr_expect_str_eq(texts("//text[@class='caption']"),
                     "Field frame|Line readout|Line gating, with the gate|One pixel|");
    expect_contains(texts("//text[@class='details']"), "62.5 µs; line 0, lines 2 to 1067|");
    expect_contains(texts("//text[@class='cell']"), "|2 image|lines 2 to 1067|1066 × readout|");
    cr_expect_str_eq(labels("V1"), "140|350|140|802|");
    cr_expect_str_eq(labels("V2"), "98|224|98|224|800|900|");
    cr_expect_str_eq(labels("RG"), "0|12|");
    cr_expect_str_eq(labels("SHP"), "24|");
    cr_expect_str_eq(texts("//text[@class='warning']"),
                     "no toggles from 1772|no toggles from 1772|");
    /* Three levels: in the field's chart, and in that of the gate's line. */
    cr_expect_str_eq(texts("//g[path[@class='gate']]/text[@class='name' or @class='rail']"),
                     "V2|VL|VM|VH|V2|VL|VM|VH|");
}

Test(svg, keeps_to_the_lines_asked_for) {
    run_ok("ccdtc wave " WORKED_EXAMPLE " --lines 1 -o out.svg");
    cr_expect_str_eq(texts("//text[@class='caption']"), "Line gating, with the gate|");
    cr_expect_str_eq(texts("//text[@class='name']"), "VD|HD|V1|V2|V3|V4|H1|HBLK|CLPOB|PBLK|");
    run_ok("ccdtc wave " WORKED_EXAMPLE " --shutter indoor --lines 908..912 -o out.svg");
    cr_expect_str_eq(texts("//text[@class='caption']"),
                     "Field frame|Line readout, with the substrate pulse|Line readout|");
    expect_contains(texts("//text[@class='details']"),
                    "; lines 910 to 911; unlike its first chart in SUBSTRATE|");
}

Test(svg, tells_sweeps_parities_and_gate_pins_apart) {
    run_ok("ccdtc wave " BUSY_SHEET " --mode both -o out.svg");
    cr_expect_str_eq(texts("//text[@class='caption']"),
                     "Field first|Field second|Sweep of line flushing|"
                     "Line flushing, but for its V pins|Line plain|"
                     "Line plain, with the gate|Line binned|Line binned|"
                     "Line binned, last of its field|Line plain, with the gate|One pixel|");
    const char *details = texts("//text[@class='details']");
    expect_contains(details, "; even lines 8 to 38 of field 0, and in 1 later field|");
    expect_contains(details, "; odd lines 9 to 37 of field 0, and in 1 later field; "
                             "unlike its first chart in V1, V2, V3A, …|");
    /* 200 repetitions of 24 pixels: the last begins at 4776. */
    cr_expect(starts_with(labels("V1"), "8|23|32|47|+394|4784|4799|"), "%s", labels("V1"));
    expect_contains(labels("V3A"), "|100|130|600|700|");
    cr_expect_str_eq(labels("H2"), "12|36|");
}

Test(svg, stays_small_for_a_long_plan) {
    run_ok("ccdtc wave " BUSY_SHEET " -D LINES=4095 -D EXPOSURE=1000s --shutter timed -o out.svg");
    cr_expect_lt(read_file("out.svg").length, 200000);
}

Test(svg, keeps_a_files_name_text) {
    run_ok("name=$(printf '<b>&\"\\001\\377.tdl') && cp " WORKED_EXAMPLE " \"$name\" &&\n"
           "ccdtc wave \"$name\" -o out.svg");
    cr_expect_str_eq(run_ok("xmllint --xpath 'string(/*/*[1])' out.svg"),
                     "<b>&\"\uFFFD\uFFFD.tdl: mode live\n");
}

Test(svg, sets_no_text_over_another) {
    run_ok("draw() { ccdtc wave \"$@\" -f svg -o - >>charts.html; }\n"
           "long=$(printf 'and_a_long_name_%%.0s' 1 2 3 4 5 6 7 8)\n"
           "sed \"s/readout/$long/; s/gated/g$long/; s/live/m$long/\" " WORKED_EXAMPLE
           " >$long.tdl &&\n"
           "draw $long.tdl && draw " WORKED_EXAMPLE " --shutter indoor &&\n"
           "draw " BUSY_SHEET " --shutter still && draw " BUSY_SHEET " --lines 2..21 &&\n"
           "for chip in ad9925 ad9937 ad9849 ad9940; do\n"
           "  draw \"$ROOT/examples/sensor.tdl\" --chip $chip || exit\n"
           "done &&\n"
           "for sheet in $(grep -rl '^chip ' --include='*.tdl' \"$ROOT/examples\"); do\n"
           "  ! ccdtc check \"$sheet\" || draw \"$sheet\" || exit\n"
           "done");
    cr_expect_str_eq(run_in_browser("charts.html", "layout.js", "checkLayout();"), "measured\n");
}

Test(svg, in_the_readme_is_what_ccdtc_draws) {
    const char *command = "ccdtc wave examples/icx285/board.tdl --lines 1";
    const struct outcome outcome =
        run("cd \"$ROOT\" && %s -f svg -o - | cmp - docs/images/icx285-line.svg", command);
    cr_expect_eq(outcome.status, 0, "redraw it: %s -o docs/images/icx285-line.svg", command);
}

Test(svg, shows_h1_running_stopped_or_not_spelled_out) {
    write_file("line.tdl", "chip ad9849; const PIN = 0; clock { pixel = 10MHz; }\n"
                           "line l { length = 500;\n"
                           "  if PIN == 1 { hblk = external; } else { hblk = high 10..100; } }\n");
    const char *bands = "sed 's/ xmlns=\"[^\"]*\"//' out.svg | xmllint --xpath \"concat("
                        "count(//rect[@class='band']), ' ', count(//rect[@class='stripes']))\" -";
    cr_expect_str_eq(run_ok("ccdtc wave line.tdl -o out.svg && %s", bands), "2 2\n");
    cr_expect_str_eq(labels("H1"), "10|100|0|24|");
    cr_expect_str_eq(run_ok("ccdtc wave line.tdl -D PIN=1 -o out.svg && %s", bands), "1 0\n");
}

Test(svg, lists_scattered_lines_briefly) {
    write_file("skips.tdl", "chip ad9925; clock { pixel = 10MHz; }\n"
                            "afe { clamp_skip = 10, 12, 14, 30, 50, 70; }\n"
                            "line l { length = 500; clpob = 10..40; }\n"
                            "field f { length = 100; region { line = l; } }\n");
    run_ok("ccdtc wave skips.tdl -o out.svg");
    expect_contains(texts("//text[@class='details']"),
                    "; even lines 10 to 14, line 30, line 50 and others; "
                    "unlike its first chart in CLPOB|");
}

Test(svg, labels_a_crowd_of_edges_at_its_ends) {
    write_file("crowd.tdl", "chip ad9925; clock { pixel = 10MHz; }\n"
                            "pattern fast { length = 4; V1 = high 1..3; V2 = high 2..3; }\n"
                            "pattern slow { V3 = high 1..700; V4 = high 350..1000; }\n"
                            "line l { length = 2000; pattern = fast; repeat = 4; start = 200; }\n"
                            "field f { length = 9; region { line = l; }\n"
                            "  gate { at = 1; V3 = 1000..1300; pattern = slow; start = 700; } }\n");
    run_ok("ccdtc wave crowd.tdl --lines 1 -o out.svg");
    cr_expect_str_eq(labels("V1"), "201|215|");
}

/* page_test.c explains the camera's lines. Its plan's last substrate pulse is in line 99. */
Test(svg, marks_the_exposure_and_the_sensors_output) {
    run_ok("ccdtc wave " CAMERA_SHEET " --lines 25 -o out.svg");
    cr_expect_str_eq(labels("output"), "100|110|130|430|470|");
    cr_expect_str_eq(
        run_ok("sed -n '/>output</,/<.g>/s/<rect class=\"\\([a-z]*\\).*/\\1/p' out.svg"),
        "dummy\nblack\nactive\nblack\n");
    run_ok("ccdtc wave " CAMERA_SHEET " --shutter brief -o out.svg");
    expect_contains(texts("//text[@class='tick']"), "|1.02 ms|");
    expect_contains(texts("//text[@class='tick']"), "|19|20|21|22|23|24|25|74|75|79|80|98|99|");
    expect_contains(texts("//text[@class='key']"), "|in line 26|");
}
