/* The files that analysers write, sigrok's from sigrok-cli itself, and files that are faulty. */
#include "tests/tools/verify/analyser.h"

#define WIRES "--wires 'HD=Channel 0, VD=Channel 1,V1=Channel 2'"

static const char camera[] =
    "chip ad9925; clock { pixel = 28.64MHz; } sync { hd = 0..180; vd = 0..2; }\n"
    "pattern shift { V1 = high 140..350; V2 = low 98..224; V3 = low 182..308; V4 = high 56..266; "
    "}\n"
    "line readout { length = 1790; pattern = shift; }\n"
    "field frame { length = 10; region { line = readout; } }\n";

static void capture_camera(const char *path, enum file_kind kind, double sample_hertz) {
    write_file("camera.tdl", camera);
    run_ok("sed 's/140..350/140..353/' camera.tdl >other.tdl");
    capture(path, run_chip(camera, NULL, 3),
            (struct analyser){SYNC_PINS | PIN(OUT_V1), SYNC_PINS, 28.64e6, sample_hertz, 170,
                              .first = 5000, .kind = kind});
}

static void expect_read(const char *arguments) {
    const struct outcome same = run("ccdtc verify camera.tdl %s", arguments);
    cr_expect_eq(same.status, 0, "%s: %s%s", arguments, same.out, same.err);
    expect_contains(same.out, "from line 3\n");
    expect_contains(run("ccdtc verify other.tdl %s", arguments).out, "V1 falls at 350, not 353");
}

Test(files, saleae) {
    capture_camera("digital.csv", SALEAE_CSV, 24e6);
    expect_read("digital.csv " WIRES);
    run_ok("sed '1s/Time /Time/; s/,/, /g; 2,$s/,/000000,/' digital.csv >logic1.csv");
    expect_read("- <logic1.csv " WIRES);
}

/* The samples go in as raw bytes, so that sigrok-cli takes them for those of a 24 MHz analyser. */
Test(files, sigrok) {
    capture_camera("unused.vcd", PLAIN_VCD, 24e6);
    const struct recording recording = run_chip(camera, NULL, 3);
    struct text samples = {.arena = test_arena()};
    for (size_t sample = 0; sample < 40000; sample++) {
        const uint32_t pins = recording.pixels.items[5000 + sample * 28643 / 24000] ^ SYNC_PINS;
        text_add_char(&samples, (char)((pins & SYNC_PINS) | (pins >> OUT_V1 & 1) << 2));
    }
    write_bytes("samples.bin", samples.bytes, samples.length);
    run_ok("sigrok-cli -I binary:numchannels=3:samplerate=24000000 -i samples.bin -o session.sr");
    const char *const formats[] = {"vcd",           "csv",           "csv:label=channel",
                                   "csv:label=off", "csv:time=true", "csv:time=true:dedup=true"};
    for (size_t index = 0; index < COUNT_OF(formats); index++) {
        run_ok("sigrok-cli -i session.sr -O %s -o exported%zu", formats[index], index);
        expect_read(format_string(test_arena(), "exported%zu --wires HD=0,VD=1,V1=2", index));
    }
    run_ok("sigrok-cli -i session.sr -C 0=HD,1=VD,2=V1 -O csv:header=false:label=channel -o bare");
    expect_read("bare --sample-rate 24MHz");
    expect_contains(run("ccdtc verify camera.tdl bare").err, "give --sample-rate");
    expect_contains(run("ccdtc verify camera.tdl session.sr").err, "neither VCD nor CSV");
}

Test(files, that_are_faulty_get_a_message) {
#define HEAD "$timescale 1ns $end $var wire 1 ! HD $end $enddefinitions $end\n"
    const char *const cases[][2] = {
        {"", "no wire of the capture is named after a timing pin"},
        {"Time [s],D0,D1\n0.0,1,1\n", "it has D0 and D1"},
        {"Time [s],HD,hd\n0.0,1,1\n", "two columns are named 'HD'"},
        {"Time [s],HD\n0.0,1\n0.1,2\n", "capture:3:5: error: expected 0 or 1, not '2'"},
        {"Time [s],HD,VD\n0.0,1,1\n0.1,0", "this row has 2 columns, not 3"},
        {"Time [s],HD\n0.2,1\n0.1,0\n", "earlier than the one before it"},
        {"Time [s],HD\n2024-01-01T10:00:00,1\n", "not as dates"},
        {"Time [s],HD\n99999999999999999999,1\n", "expected a time"},
        {"$var wire 1 ! HD $end $enddefinitions $end #0 1!", "the unit of its times"},
        {HEAD "#0 1! #5 x! #9 0!", "wire 'HD' is neither high nor low"},
        {HEAD "#7 1! #5 0!", "earlier than the one before it"},
        {HEAD "#0 1! #9000000000000000000 0!", "this time is too large"},
        {HEAD "#0 1! #900000000000000 0!", "more than the limit of 10000000 lines"},
        {"$timescale 1ns $end $var wire", "cut short"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        write_file("capture", cases[index][0]);
        const struct outcome outcome = run("ccdtc verify " WORKED_EXAMPLE " capture");
        cr_expect_eq(outcome.status, 1, "%s", cases[index][0]);
        expect_contains(outcome.err, cases[index][1]);
    }
}

Test(command, refuses_bad_usage_with_a_way_out) {
    const char *const cases[][2] = {
        {"pins.vcd --wires D0,D1", "--wires takes PIN=WIRE"},
        {"pins.vcd --wires 'HD=!'", "--wires takes PIN=WIRE"},
        {"pins.vcd --wires HD=a,hd=b", "--wires names HD twice"},
        {"pins.vcd --wires V9=D0", "the AD9925 has no pin 'V9'; its pins are HD, VD, V1"},
        {"pins.vcd --sample-rate fast", "a frequency such as 100MHz"},
        {"pins.vcd --mode still", "there is no mode 'still'; choose frame"},
        {"pins.vcd -o page.svg", "'page.svg' must end in .html"},
        {"absent.vcd", "cannot read 'absent.vcd'"},
    };
    capture_camera("pins.vcd", PLAIN_VCD, 100e6);
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct outcome outcome = run("ccdtc verify camera.tdl %s", cases[index][0]);
        cr_expect_eq(outcome.status, 2, "%s", cases[index][0]);
        expect_contains(outcome.err, cases[index][1]);
    }
    expect_contains(run("ccdtc verify camera.tdl pins.vcd --wires V2=D7").err,
                    "no one-bit wire named 'D7'");
    const char *moved = run("ccdtc verify camera.tdl pins.vcd --wires V4=V1").out;
    expect_contains(moved, "V4 rises at 140, not 56");
    expect_contains(moved, "Pins not covered:   V1, V2 and V3");
}
