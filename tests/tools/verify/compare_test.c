/* Captures of the chips' models, as they should be and with faults planted in the model's sheet. */
#include "tests/harness/random/camera.h"
#include "tests/tools/verify/analyser.h"

#include <stdlib.h>
#include <string.h>

/* The worked example with a short field, whose numbers can be changed. */
static const char camera[] =
    "chip ad9925; clock { pixel = 28.64MHz; } sync { hd = 0..180; vd = 0..4; }\n"
    "pattern shift { length = 392; V1 = high 140..350; V2 = low 98..224;\n"
    "                V3 = low 182..308; V4 = high 56..266; }\n"
    "pattern transfer : shift { length = 900; V1 = high 140..802; }\n"
    "line readout { length = 1790; pattern = shift; hblk = 56..392; clpob = 25..50; }\n"
    "line gating : readout { pattern = transfer; }\n"
    "line dump : readout { repeat = 40; }\n"
    "field frame { length = 100; last_line = 1790; gate { at = 1; V2 = 800..900; }\n"
    "  region { line = readout; } region { start = 1; line = gating; }\n"
    "  region { start = 2; line = dump; sweep = on; } region { start = 12; line = readout; } }\n"
    "mode live { fields = frame; }\n"
    "substrate { pulse = 161..287; } shutter brief { exposure = 2ms; }\n"
    "shutter night { exposure = 22ms; }\n";

enum { LINE = 1790, FIELD = 100 * LINE };

static const struct analyser usual = {.pins = SYNC_PINS | FOUR_PHASES | PIN(OUT_GATE_V2),
                                      .inverted = SYNC_PINS,
                                      .pixel_hertz = 28.64e6,
                                      .sample_hertz = 100e6,
                                      .ppm = -130,
                                      .first = 40 * LINE + 200.3};

static const char *replaced(const char *text, const char *old, const char *new) {
    const char *found = strstr(text, old);
    cr_assert_not_null(found, "%s", old);
    return format_string(test_arena(), "%.*s%s%s", (int)(found - text), text, new,
                         strstr(found + strlen(old), old) == NULL
                             ? found + strlen(old)
                             : replaced(found + strlen(old), old, new));
}

static struct outcome verify(struct recording recording, struct analyser analyser,
                             const char *options) {
    write_file("camera.tdl", camera);
    capture("pins.vcd", recording, analyser);
    return run("ccdtc verify camera.tdl pins.vcd %s", options);
}

/* What comes before the summary, without the lines that say where. */
static const char *differences(struct outcome outcome) {
    cr_assert_eq(outcome.status, 1, "%s%s", outcome.out, outcome.err);
    write_file("said.txt", outcome.out);
    return run_ok("sed '/^$/,$d; /^ /d; /^help/d; s/ (camera.tdl:[0-9]*)//' said.txt");
}

Test(agrees, from_any_start_with_any_pins_and_any_clock) {
    const struct recording recording = run_chip(camera, NULL, 4);
    const double rates[] = {500e6, 100e6, 50e6, 24e6, 12e6, 4e6};
    const int pins[] = {OUT_HD,     OUT_VD,     OUT_V1,      OUT_V1 + 1,
                        OUT_V1 + 2, OUT_V1 + 3, OUT_GATE_V2, OUT_CLPOB};
    struct dice dice = {1};
    for (int round = 0; round < 60; round++) {
        struct analyser analyser = usual;
        analyser.pins = round < 8 ? PIN(pins[round]) : PIN(pins[roll(&dice, 2, 5)]);
        for (size_t index = 0; round >= 8 && index < COUNT_OF(pins); index++) {
            analyser.pins |= roll(&dice, 0, 2) == 0 ? PIN(pins[index]) : 0;
        }
        analyser.sample_hertz = rates[roll(&dice, 0, round < 8 ? 3 : 5)];
        analyser.ppm = round % 3 ? (double)roll(&dice, -200, 200) : round % 2 ? 200 : -200;
        analyser.first = (double)roll(&dice, 0, 10L * FIELD) / 10;
        analyser.end = analyser.first + (double)roll(&dice, round < 8 ? 2 * FIELD : 3 * LINE,
                                                     round % 2 && round >= 8 ? FIELD : 3 * FIELD);
        const struct outcome outcome = verify(recording, analyser, "");
        cr_expect_eq(outcome.status, 0,
                     "round %d: pins %x at %g Hz, %g ppm, from %.1f to %.1f\n%s%s", round,
                     analyser.pins, analyser.sample_hertz, analyser.ppm, analyser.first,
                     analyser.end, outcome.out, outcome.err);
    }
}

/* Every edge then lies on a whole pixel, as a simulator's would, but now and then one slips. */
Test(agrees, with_an_analyser_at_a_ratio_of_the_pixel_clock) {
    const struct recording recording = run_chip(camera, NULL, 3);
    const struct recording late = run_chip(replaced(camera, "182..308", "182..314"), NULL, 3);
    for (int round = 0; round < 12; round++) {
        struct analyser analyser = usual;
        analyser.sample_hertz = 14.32e6 * (1 << round % 3);
        analyser.ppm = round < 6 ? 180 : -7;
        analyser.pins = round % 2 ? usual.pins : FOUR_PHASES;
        const struct outcome outcome = verify(recording, analyser, "");
        cr_expect_eq(outcome.status, 0, "round %d:\n%s", round, outcome.out);
        const char *said = differences(verify(late, analyser, ""));
        cr_expect(starts_with(said, "V3 rises at 31"), "round %d:\n%s", round, said);
    }
}

Test(agrees, within_a_run_whose_lines_are_not_the_usual_length) {
    const char *text = replaced(
        replaced(camera, "repeat = 40;", "repeat = 40; } line shorter : readout { length = 1500;"),
        "start = 12; line = readout; }",
        "start = 12; line = shorter; } region { start = 45; line = readout; }");
    struct analyser analyser = usual;
    analyser.first = 13 * LINE;
    analyser.end = analyser.first + 30 * 1500;
    write_file("camera.tdl", text);
    capture("pins.vcd", run_chip(text, NULL, 1), analyser);
    expect_contains(run("ccdtc verify camera.tdl pins.vcd").out, "agrees with mode live");
}

static void check_random_cameras(const char *chip, uint64_t count) {
    const char *wanted = getenv("VERIFY_SEEDS");
    for (uint64_t seed = 1; seed <= (wanted ? strtoull(wanted, NULL, 10) : count); seed++) {
        const char *text = camera_sheet(random_camera(profile_of(chip), seed));
        const struct sheet *sheet = build_text(text, NULL).sheet;
        if (sheet->sync.role.value == SYNC_SLAVE || sheet->sync.half_lines.value) {
            continue;
        }
        struct dice dice = {seed};
        const struct recording recording =
            run_chip(text, NULL, 4 * sheet->modes.items[0]->fields.count);
        const struct rational hertz = sheet->clock.pixel.value;
        const double cycle = (double)recording.pixels.count / 4;
        const struct analyser analyser = {
            .pins = (seed % 3 ? PIN(OUT_HD) : 0) | (seed % 2 ? PIN(OUT_VD) : 0) | FOUR_PHASES,
            .inverted = sheet->sync.polarity.value ? 0 : SYNC_PINS,
            .pixel_hertz = (double)hertz.numerator / (double)hertz.denominator,
            .sample_hertz = seed % 4 ? 125e6 : 23.4567e6,
            .ppm = (double)roll(&dice, -200, 200),
            .first = cycle * (1 + (double)roll(&dice, 0, 999) / 1000)};
        write_file("camera.tdl", text);
        capture("pins.vcd", recording, analyser);
        const struct outcome outcome = run("$RELEASE verify camera.tdl pins.vcd");
        cr_expect(outcome.status == 0 || strstr(outcome.out, "covers nothing"),
                  "seed %d, from %.1f:\n%s\n%s", (int)seed, analyser.first, outcome.out, text);
    }
}

Test(agrees, with_random_cameras) {
    check_random_cameras("ad9925", 30);
    check_random_cameras("ad9937", 30);
}

Test(agrees, with_shutter_plans) {
    struct analyser analyser = usual;
    analyser.pins |= PIN(OUT_SUBSTRATE);
    analyser.first += FIELD;
    const struct recording brief = run_chip(camera, "shutter.brief", 4);
    expect_contains(verify(brief, analyser, "--shutter brief").out,
                    "agrees with shutter plan brief");
    expect_contains(differences(verify(brief, analyser, "")),
                    "SUBSTRATE rises at 161, where the sheet has no edge\n");
    analyser.first = 0;
    expect_contains(verify(run_chip(camera, "shutter.night", 8), analyser, "--shutter night").out,
                    "agrees with shutter plan night");
    const char *longer = replaced(camera, "22ms", "28.25ms");
    expect_contains(
        differences(verify(run_chip(longer, "shutter.night", 8), analyser, "--shutter night")),
        "GATE_V2 does not rise at 800\n");
}

Test(agrees, with_a_still_amid_its_mode_but_not_with_the_mode_alone) {
    const struct recording mode = run_chip(camera, NULL, 5);
    const struct recording still = run_chip(camera, "shutter.night", 9);
    struct recording both = {0};
    for (size_t pixel = 0; pixel < mode.pixels.count + still.pixels.count; pixel++) {
        LIST_PUSH(test_arena(), both.pixels,
                  pixel < mode.pixels.count ? mode.pixels.items[pixel]
                                            : still.pixels.items[pixel - mode.pixels.count]);
    }
    struct analyser analyser = usual;
    analyser.pins |= PIN(OUT_SUBSTRATE);
    const char *said = verify(both, analyser, "--shutter night").out;
    expect_contains(said, "agrees with shutter plan night");
    expect_contains(said, " ms before the plan and ");
    expect_lacks(said, "Lines not covered");
    expect_contains(verify(both, usual, "--shutter night").out, " ms before the plan and ");
    cr_expect_eq(verify(mode, analyser, "--shutter night").status, 1);
    cr_expect_eq(verify(mode, usual, "--shutter night").status, 1);
}

/* So many fields, after the first, of a chip that is sent lines of those lengths. */
static struct recording record_slave(const char *sheet, const int *lengths, int lines, int fields) {
    struct model *model = power_up(sheet, NULL)->model;
    struct recording recording = {0};
    model->wiring.line_count = lines;
    model->wiring.line_lengths = lengths;
    model_run_field(model);
    model->recording = &recording;
    for (; fields > 0; fields--) {
        model_run_field(model);
    }
    model->recording = NULL;
    return recording;
}

Test(agrees, with_a_sheet_that_skips_the_clamp_in_fields_of_any_length) {
    static const char sheet[] =
        "chip ad9979; clock { pixel = 30MHz; } afe { clamp_skip = 0..3; }\n"
        "line image { length = 500; hblk = 50..90; odd { hblk = 50..99; } clpob = 200..220; }\n";
    static const int lengths[] = {500, 500, 500, 500, 500, 500, 500, 500, 500, 500, 500, 500};
    const struct recording recording = record_slave(sheet, lengths, COUNT_OF(lengths), 2);
    write_file("camera.tdl", sheet);
    capture("pins.vcd", recording,
            (struct analyser){.pins = PIN(OUT_HBLK) | PIN(OUT_CLPOB),
                              .pixel_hertz = 30e6,
                              .sample_hertz = 200e6});
    run_ok("ccdtc verify camera.tdl pins.vcd");
}

/* The AD9849's pixel 0 comes six clocks after HD, whose width is the board's to choose. */
Test(agrees, with_a_slave_whatever_the_width_of_its_sync) {
    static const char sheet[] = "chip ad9849; clock { pixel = 30MHz; }\n"
                                "line image { length = 1268; hblk = 50..212; }\n";
    static const int lengths[] = {1268, 1268, 1268, 1268, 1268, 1268, 1268, 1268};
    struct recording recording = record_slave(sheet, lengths, COUNT_OF(lengths), 1);
    for (size_t pixel = 0; pixel < recording.pixels.count; pixel++) {
        recording.pixels.items[pixel] &= ~PIN(OUT_HD);
        recording.pixels.items[pixel] |= PIN_IF((pixel + 6) % 1268 < 17, OUT_HD);
    }
    write_file("slave.tdl", sheet);
    capture(
        "pins.vcd", recording,
        (struct analyser){PIN(OUT_HD) | PIN(OUT_HBLK), PIN(OUT_HD), 30e6, 100e6, 90, .first = 99});
    expect_contains(run_ok("ccdtc verify slave.tdl pins.vcd"), "agrees with line image");
    expect_contains(run("ccdtc verify slave.tdl pins.vcd --wires 'HD=!HD'").out, "HD is inverted");
}

/* The VD that places this capture comes just after the second of a line's two HD pulses. */
Test(agrees, with_two_pulses_of_hd_in_a_line) {
    write_file("slave.tdl", "chip ad9937; clock { pixel = 12MHz; }\n"
                            "sync { role = slave; hd = 95..130, 830..865; vd = 0..4; }\n"
                            "line l { length = 1560; hblk = 1..133; } field f { length = 200; "
                            "region { line = l; } }\n");
    const char *said = run_ok(
        "ccdtc wave slave.tdl --pin-levels -o one.vcd\n"
        "awk '/^#/ { time = substr($0, 2) } NR == FNR && !begun { print; begun = /enddef/; next }\n"
        "  /^#/ { $0 = \"#\" time + (NR == FNR ? 0 : 26000000) } !/^[$]/' one.vcd one.vcd |\n"
        "awk '/^#/ && substr($0, 2) + 0 < 6550000 { $0 = \"#6550000\" } 1' >pins.vcd\n"
        "ccdtc verify slave.tdl pins.vcd");
    expect_contains(said, "from line 51\n");
}

struct planted {
    const char *old;
    const char *new;
    const char *said; /* Only its beginning, unless it ends a line. */
};

static void expect_found(const struct planted *faults, size_t count, struct analyser analyser) {
    for (size_t index = 0; index < count; index++) {
        const struct planted *fault = &faults[index];
        const struct recording recording =
            run_chip(replaced(camera, fault->old, fault->new), NULL, 4);
        const char *said = differences(verify(recording, analyser, ""));
        const bool is_whole = fault->said[strlen(fault->said) - 1] == '\n';
        cr_expect(is_whole ? same_string(said, fault->said) : starts_with(said, fault->said),
                  "%s gives\n%s", fault->new, said);
    }
}

Test(differs, in_the_sheets_terms) {
    static const struct planted faults[] = {
        {"182..308", "182..312", "V3 rises at 312, not 308\n"},
        {"800..900", "800..901", "GATE_V2 falls at 901, not 900\n"},
        {"hd = 0..180", "hd = 0..179", "HD rises at 179, not 180\n"},
        {"length = 100;", "length = 101;", "fields are 101 lines long, not 100\n"},
        {"length = 100;", "length = 97;", "fields are 97 lines long, not 100\n"},
        {"last_line = 1790", "last_line = 1789", "lines are 1789 pixels long, not 1790\n"},
        {"1790", "1791", "lines are 1791 pixels long, not 1790\n"},
        {"1790", "1850", "lines are 1850 pixels long, not 1790\n"},
        {"1790", "3100", "lines are 3100 pixels long, not 1790\n"},
        {"repeat = 40", "repeat = 39", "V1 does not rise at 1108\nV1 does not fall at 1318\nV2"},
        {"vd = 0..4", "vd = 0..5", "VD does not rise at 0\nVD rises at 0, where the sheet has no"},
        {"V2 = 800..900;", "V3A = 800..850;", "GATE_V2 stays low, but should have 6 edges\n"},
    };
    expect_found(faults, COUNT_OF(faults), usual);
}

Test(differs, without_hd_or_vd) {
    static const struct planted faults[] = {
        {"182..308", "182..312", "V3 rises at 312, not 308\n"},
        {"140..802", "140..803", "V1 falls at 803, not 802\n"},
        {"1790", "1791", "lines are 1791 pixels long, not 1790\n"},
    };
    struct analyser analyser = usual;
    analyser.pins = FOUR_PHASES;
    expect_found(faults, COUNT_OF(faults), analyser);
}

Test(differs, by_less_than_a_sample_if_it_does_so_in_every_line) {
    static const struct planted faults[] = {
        {"182..308", "182..309", "V3 rises at 309, not 308\n"},
        {"1790", "1791", "lines are 1791 pixels long, not 1790\n"},
    };
    struct analyser analyser = usual;
    analyser.sample_hertz = 24e6;
    expect_found(faults, COUNT_OF(faults), analyser);
}

Test(differs, in_polarity) {
    const struct recording recording = run_chip(camera, NULL, 3);
    struct analyser analyser = usual;
    analyser.inverted = SYNC_PINS | PIN(OUT_V1 + 1);
    cr_expect_str_eq(differences(verify(recording, analyser, "")), "V2 is inverted\n");
    cr_expect_eq(verify(recording, analyser, "--wires 'v2=!V2'").status, 0);
    analyser.inverted = 0;
    cr_expect_str_eq(differences(verify(recording, analyser, "")),
                     "HD is inverted\nVD is inverted\n");
    analyser.pins = analyser.inverted = FOUR_PHASES;
    cr_expect_str_eq(differences(verify(recording, analyser, "")),
                     "V1 is inverted\nV2 is inverted\nV3 is inverted\nV4 is inverted\n");
    analyser = usual;
    analyser.pins |= PIN(OUT_SUBSTRATE);
    analyser.inverted |= PIN(OUT_SUBSTRATE);
    cr_expect_str_eq(differences(verify(recording, analyser, "")),
                     "SUBSTRATE stays high, but should be low\n");
}

Test(differs, in_its_clock) {
    const struct recording recording = run_chip(camera, NULL, 3);
    struct analyser analyser = usual;
    analyser.ppm = 0;
    analyser.pixel_hertz = 14.32e6;
    cr_expect_str_eq(differences(verify(recording, analyser, "")),
                     "the pixel clock is 14.32 MHz, not 28.64 MHz\n");
    analyser.pixel_hertz = 28.648e6;
    cr_expect_str_eq(differences(verify(recording, analyser, "")),
                     "the pixel clock is 28.648 MHz, not 28.64 MHz\n");
}

Test(differs, by_one_glitch_or_one_lost_pulse) {
    const struct recording recording = run_chip(camera, NULL, 4);
    recording.pixels.items[3 * FIELD + 70 * LINE + 1000] ^= PIN(OUT_V1 + 3);
    for (size_t pixel = 0; pixel < 180; pixel++) {
        recording.pixels.items[FIELD + 30 * LINE + pixel] ^= PIN(OUT_HD);
    }
    const struct outcome outcome = verify(recording, usual, "");
    cr_expect_str_eq(differences(outcome), "HD does not fall at 0\nHD does not rise at 180\n"
                                           "V4 rises at 1000, where the sheet has no edge\n"
                                           "V4 falls at 1001, where the sheet has no edge\n");
    expect_contains(outcome.out, "at 180 (camera.tdl:1)\n    once, in line 30, 5.62");
    expect_contains(outcome.out, "once, in line 70, 20.6");
}

Test(coverage, says_what_was_left_out) {
    const struct recording recording = run_chip(camera, NULL, 2);
    struct analyser analyser = usual;
    analyser.pins = SYNC_PINS | PIN(OUT_V1) | PIN(OUT_GATE_V2);
    analyser.end = FIELD + LINE + 20;
    const char *said = verify(recording, analyser, "").out;
    expect_contains(said, "The capture agrees with mode live.\n"
                          "  Lines compared:     60, from line 41\n"
                          "  Lines not covered:  line 1 to line 40\n"
                          "  Pins compared:      HD, VD and V1\n"
                          "  Pins not covered:   V2, V3, V4, HBLK and CLPOB\n"
                          "  No edge covered of: GATE_V2\n");
    analyser.end = 60 * LINE;
    expect_contains(verify(recording, analyser, "").out, " or another like it\n");
}

Test(coverage, of_nothing_is_no_pass) {
    const struct recording recording = run_chip(camera, NULL, 1);
    struct analyser analysers[] = {usual, usual, usual};
    analysers[0].end = usual.first + 300;
    analysers[1].pins = PIN(OUT_GATE_V2);
    analysers[2].pins = PIN(OUT_VD);
    analysers[2].first = 2 * LINE;
    for (size_t index = 0; index < COUNT_OF(analysers); index++) {
        const struct outcome outcome = verify(recording, analysers[index], "");
        cr_expect_eq(outcome.status, 1);
        expect_contains(outcome.out, "The capture covers nothing");
    }
}
