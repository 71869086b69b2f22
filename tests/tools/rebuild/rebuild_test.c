/* Every sheet that builds, with or without a `registers` block, decodes to one that builds the same
 * bytes again. REBUILD_SEEDS in the environment runs more random ones. */
#include "tests/harness/bench.h"
#include "tests/harness/random/draw.h"
#include "tests/harness/random/overrides.h"

#include <stdlib.h>
#include <string.h>

/* Goes through the format with that extension. */
static const char *rebuild_fault(const char *sheet, const char *extension) {
    write_file("first.tdl", sheet);
    const struct outcome outcome =
        run("set -e; exec 2>messages; $RELEASE build first.tdl -o first.%s\n"
            "$RELEASE decode first.%s -o second.tdl\n"
            "if grep -E 'differs from the file|error' messages; then exit 1; fi\n"
            "$RELEASE build second.tdl -o second.%s; cmp first.%s second.%s",
            extension, extension, extension, extension, extension);
    return outcome.status == 0 ? NULL
                               : format_string(test_arena(), "%.500s%.500s", outcome.out,
                                               run("grep error: messages").out);
}

static void expect_rebuilt(const char *sheet) {
    const char *fault = rebuild_fault(sheet, "bits");
    cr_expect_null(fault, "%s, from:\n%s", fault, sheet);
}

/* Each of the blocks, which end with NULL, is tried with the sheet in turn. */
static void expect_rebuilt_with(const char *sheet, const char *const *blocks) {
    for (; *blocks; blocks++) {
        expect_rebuilt(format_string(test_arena(), "%s\nregisters { %s; }", sheet, *blocks));
    }
}

#define BLOCKS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* The random cameras have none, since the models do not make these pins. */
static const char *random_gpos(struct dice *dice) {
    static const char pulse[] = "signal = pulse; start_pixel = <0:80>; end_pixel = <81:180>;";
    static const char lines[] = "start_line = <0:4>; end_line = <4:9>;";
    return choose(
        dice,
        format_string(
            test_arena(),
            "gpo1 { <|signal = <low|high|clpob|shd>;|%s repeat = each_line; <polarity = low;|>|"
            "%s %s <repeat = each_period; period = <3:15>; end_field = <0:2>;|"
            "repeat = once; delay = <0:15>; end_field = <0:2>;|polarity = low;>> }\n"
            "gpo2 { <|signal = <low|high|pblk|input_clock>;|%s %s> }\n",
            pulse, pulse, lines, pulse, lines));
}

static void rebuild_seeds(const char *chip, uint64_t count) {
    enum { MAX_ENTRIES = 16 };
    static const char *const extensions[] = {"bits", "bin", "hex"};
    const char *wanted = getenv("REBUILD_SEEDS");
    count = wanted ? strtoull(wanted, NULL, 10) : count;
    size_t with_entries = 0;
    for (uint64_t seed = 1; seed <= count; seed++) {
        struct dice dice = {seed};
        const struct profile *profile = profile_of(chip);
        const char *plain =
            format_string(test_arena(), "%s%s", camera_sheet(random_camera(profile, seed)),
                          profile->family == FAMILY_AD9979 ? random_gpos(&dice) : "");
        const char *sheet = with_random_overrides(&dice, plain, pick(&dice, 1, MAX_ENTRIES));
        const char *block = sheet + strlen(plain);
        const char *fault = rebuild_fault(sheet, extensions[seed % COUNT_OF(extensions)]);
        cr_expect_null(fault, "%s, seed %d, with %s%s", chip, (int)seed, block, fault);
        with_entries += strchr(block, '=') != NULL;
    }
    cr_expect_geq(with_entries, count / 2);
}

Test(overridden, ad9925) {
    rebuild_seeds("ad9925", 60);
}

Test(overridden, ad9937) {
    rebuild_seeds("ad9937", 60);
}

Test(overridden, chips_without_v_pins) {
    for (size_t i = 0; i < COUNT_OF(profiles); i++) {
        if (profiles[i].v_pins == 0) {
            rebuild_seeds(profiles[i].chip, 30);
        }
    }
}

Test(rebuilt, an_override_in_the_slot_of_a_gate_without_a_pattern) {
    expect_rebuilt(
        "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = low; }\n"
        "line row { length = 1000; pattern = rest; hblk = 0..200; }\n"
        "field f { length = 100; region { line = row; } gate { at = 1; V1 = 500..540; } }\n"
        "registers { XV78LEN_1 = 2047; }");
}

Test(rebuilt, special_h_patterns_that_are_all_low) {
    expect_rebuilt("chip ad9937; clock { pixel = 10MHz; }\n"
                   "memory m { LM = high 3..20; } special_h { H1A = low; }\n"
                   "line row { length = 1000; hblk = 0..200; memory = m; special_h = on; }\n"
                   "field f { length = 100; region { line = row; } }");
}

Test(rebuilt, an_update_line_without_a_field) {
    expect_rebuilt("chip ad9849; clock { pixel = 10MHz; } sync { update_line = 3; }\n"
                   "line row { length = 1000; hblk = 0..200; }\n"
                   "field f { length = 100; region { line = row; } }");
}

Test(rebuilt, an_update_line_in_a_field_of_guessed_length) {
    expect_rebuilt(
        "chip ad9849; clock { pixel = 10MHz; } sync { update_line = 30; }\n"
        "line row { length = 1000; hblk = 0..200; } line dark : row { clpob = 300..400; }\n"
        "field f { length = 100; region { line = dark; } region { start = 2; line = row; } }");
}

#define AD9979 "chip ad9979; clock { pixel = 20MHz; } line row { length = 1000; hblk = 0..200; }\n"

Test(rebuilt, a_slot_that_the_block_leaves_unused) {
    expect_rebuilt_with(
        AD9979
        "line dark : row { hblk = 0..300; } line idle : row { hblk = 0..400; }\n"
        "field f { length = 100; region { line = row; } region { start = 5; line = dark; } }\n"
        "field g { length = 100; region { line = idle; } }\n"
        "mode a { fields = f; } mode b { fields = g; }",
        BLOCKS("SCP1_0 = 8191", "FIELD_SEL1 = 1", "HPATNUM = 5"));
}

/* With one toggle of their first period moved, the gaps no longer repeat. */
Test(rebuilt, blanking_that_no_line_can_ask_for) {
    expect_rebuilt_with(
        AD9979 "line a : row { hblk = 100..108, 110..128, 130..148, 150..168, 170..200; }\n"
               "line b : row { hblk = 100..110, 111..130, 132..150, 153..170, 174..200; }\n"
               "field f { length = 100; region { line = row; } region { start = 5; line = a; } }\n"
               "field g { length = 100; region { line = b; } }\n"
               "mode one { fields = f; } mode two { fields = g; }",
        BLOCKS("HBLKTOGO2_1 = 0", "HBLKEND_1 = 165; HBLKTOGO2_1 = 15",
               "HBLKTOGO2_1 = 0; HPAT_SEL0_1 = 1",
               "HBLKREP_1 = 9; HBLKEND_1 = 269; HBLKTOGO2_1 = 0; HBLKTOGE2_1 = 12"));
}

Test(rebuilt, outputs_that_no_block_can_ask_for) {
    expect_rebuilt_with(AD9979 "field f { length = 100; region { line = row; } }\n"
                               "gpo1 { signal = pulse; repeat = once; delay = 2; end_field = 1; }\n"
                               "gpo2 { signal = pulse; repeat = once; delay = 2; end_field = 1; }",
                        BLOCKS("GP1_POL = 1", "GP2_PROTOCOL = 3", "GP1_LUT_EN = 1; GP12_LUT = 2"));
}

#define AD9925                                                                                     \
    "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = high; }\n"               \
    "line row { length = 1000; pattern = rest; hblk = 0..200; clpob = 300..400; }\n"               \
    "field f { length = 100; region { line = row; } gate { at = 50; V1 = 500..600; } }\n"          \
    "substrate { pulse = 100..150; }\n"

/* Each block puts an edge of the strobe where no plan can ask for it. The pulses are shorter than a
 * line and far apart, so no one value in the sheet would suit them all. */
Test(rebuilt, a_strobe_that_the_block_moves_out_of_its_exposure) {
    expect_rebuilt_with(AD9925 "shutter a { exposure = 2ms; strobe = 0us..1us; }\n"
                               "shutter b { exposure = 4ms; strobe = 10us..50us; }\n"
                               "shutter c { exposure = 5.15ms; strobe = 0us..200us; }",
                        BLOCKS("STROBON_LN = 1", "STROBON_PX = 0", "STROBOFF_PX = 0",
                               "STROBON_LN = 2; STROBOFF_LN = 3", "SUBCKSUPPRESS = 2000"));
}

/* The program's waits are those of the plan as written, whatever the block makes of its registers.
 */
Test(rebuilt, a_still_whose_schedule_the_block_changes) {
    expect_rebuilt_with(
        AD9925 "mode live { fields = f; } mode slow { fields = f, f; sync { hd = 0..90; } }\n"
               "shutter a { exposure = 33ms; readout = slow; mechanical = on; reopen_line = 3;\n"
               "            vsub = readout; vsub_line = 4; }\n"
               "shutter b { exposure = 24ms; readout = live; silence_sync = on; }",
        BLOCKS("EXPOSURE = 4095", "MSHUTOFF_FD = 9; MSHUTOFF_LN = 700",
               "VSUBON = 200; MSHUTON_LN = 300", "VDHDOFF = 1", "VSUBKEEPON = 1", "MASTER = 0",
               "HDRISE = 20", "MODE = 0x200000"));
}

static const char *example(const char *path) {
    return format_string(test_arena(), "include \"%s\";", source_path(path));
}

/* Its three stills share one delay of the blades. */
Test(rebuilt, stills_that_the_block_closes_elsewhere) {
    expect_rebuilt_with(example("examples/six-phase/board.tdl"),
                        BLOCKS("MSHUTOFF_FD = 4095; MSHUTOFF_PX = 0"));
}

Test(rebuilt, a_full_frame_shutter_that_the_block_never_opens) {
    expect_rebuilt_with(example("examples/kaf0400/board.tdl"), BLOCKS("MSHUTON_LN = 4095"));
}

Test(rebuilt, an_extra_pulse_that_the_block_makes_unlike_the_others) {
    expect_rebuilt_with(
        AD9925 "shutter a { exposure = 2.012ms; precise = on; }",
        BLOCKS("SUBCK1TOG1 = 120", "SUBCK1TOG2 = 400", "SUBCK2TOG1 = 300; SUBCK2TOG2 = 320"));
}

Test(rebuilt, gates_that_the_block_hides) {
    expect_rebuilt_with(
        AD9925 "field g : f { gate { V2 = 500..600; } }\n"
               "mode a { fields = g; gates = V2; } mode b { fields = g; } mode c { fields = f; }",
        BLOCKS("SGMASKOVR_EN = 0", "SGMASK_1 = 63"));
}

/* Software starts the chip by turning SYNCPOL over, so with a 0 there it seems to wait for the pin.
 */
Test(rebuilt, a_sync_pin_that_the_block_makes_both_input_and_output) {
    expect_rebuilt_with(AD9925 "sync { pin = pblk; }", BLOCKS("SYNCPOL = 0"));
    expect_rebuilt_with(AD9925 "sync { start = external; }", BLOCKS("SYNCENABLE = 0"));
}

/* Six lines are stored singly, unless the block names one of these fields. */
Test(rebuilt, skipped_lines_that_a_block_makes_ranges) {
    expect_rebuilt(AD9925 "afe { clamp_skip = 1..2, 4..7, 8..11; } registers { CLPMASK0 = 4095; }");
}

Test(rebuilt, pulses_of_an_ad9937_that_the_block_switches_off_or_cuts_short) {
    expect_rebuilt_with(
        "chip ad9937; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = low; }\n"
        "pattern lift { V1 = high; V2 = high 0..50; }\n"
        "line row { length = 1000; pattern = rest; hblk = 0..200; }\n"
        "field f { length = 100; region { line = row; } gate { at = 50; V1 = 500..600; } }\n"
        "field g : f { gate { pattern = lift; start = 700; } }\n"
        "substrate { pulse = 100..150; } mode a { fields = g; } mode b { fields = f; }\n"
        "shutter s { exposure = 2.012ms; precise = on; }",
        BLOCKS("SPEN = 0", "OFDEN = 0", "VDLEN_A = 60; OFDHPTOG1 = 4095; OFDHPTOG2 = 4095",
               "OFDEN = 0; OFDNUM = 0", "OFDTOG1_0 = 120; DIG_STBY = 0"));
}

Test(rebuilt, skipped_lines_that_the_block_reverses_or_repeats) {
    static const char *const entries[] = {"CLPMASK3 = 0", "CLPMASK2 = 25", "CLPMASK1 = 90"};
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        expect_rebuilt(format_string(
            test_arena(),
            "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = low; }\n"
            "line row { length = 1000; pattern = rest; hblk = 0..200; clpob = 300..400; }\n"
            "field f { length = 100; region { line = row; } } afe { clamp_skip = 20..30, 60..70; "
            "}\n"
            "registers { %s; }",
            entries[i]));
    }
}

Test(rebuilt, a_block_that_replaces_all_that_a_plan_follows_from) {
    expect_rebuilt_with(example("examples/six-phase/board.tdl"),
                        BLOCKS("MODE = 0x200000; EXPOSURE = 0; SUBCKSUPPRESS = 3"));
}

Test(rebuilt, a_pixel_clock_that_the_block_changes) {
    expect_rebuilt_with(AD9925 "clock { input = 10MHz; }", BLOCKS("CLIDIVIDE = 1"));
    expect_rebuilt_with(AD9925 "clock { input = 20MHz; } shutter a { exposure = 33ms; }",
                        BLOCKS("CLIDIVIDE = 0; EXPOSURE = 0"));
}

/* H3 follows H1, but only the one that the block names is stored upside down. */
Test(rebuilt, an_edge_of_an_inverted_clock) {
    expect_rebuilt_with(
        AD9925 "horizontal { H1 = low 13..38; } shutter a { exposure = 33ms; }",
        BLOCKS("H3NEGLOC = 42; EXPOSURE = 0", "H1POL = 1; H3POL = 1; EXPOSURE = 0"));
}

#define AD9849                                                                                     \
    "chip ad9849; clock { pixel = 10MHz; } line row { length = 1000; clpob = 300..400; }\n"        \
    "line dark : row { clpob = 10..900; } line late : row { length = 700; clpob = 500..600; }\n"   \
    "field f { length = 100; region { line = row; } region { start = 5; line = dark; } }\n"        \
    "field g { length = 20; last_line = 650; region { line = late; } }\n"                          \
    "mode a { fields = f; } mode b { fields = g, g; }"

Test(rebuilt, timing_in_lines_that_never_arrive) {
    expect_rebuilt_with(AD9849, BLOCKS("clpobscp1 = 2787", "clpobscp1 = 2787; clpobtog2_1 = 5"));
}

Test(rebuilt, sequences_that_the_block_keeps_a_mode_from_sending) {
    expect_rebuilt_with(AD9849, BLOCKS("clpobdir = 1; clpobtog2_0 = 8", "clpobsptr0 = 3"));
}

/* No delay in round numbers gives these schedules, nor does the exposure that each one obtains. */
Test(rebuilt, mechanical_shutters_whose_pulses_cross_vd) {
    expect_rebuilt(
        "chip ad9925; clock { pixel = 20MHz; } pattern p { V1 = high; } line l { length = 1000; }\n"
        "field f { length = 500; region { line = l; } gate { at = 499; V1 = 300..350; } }\n"
        "substrate { pulse = 100..150; } board { mshut_delay = 30ms; }\n"
        "shutter s { exposure = 40ms; mechanical = on; }\n"
        "shutter t { exposure = 1s / 30; mechanical = on; }");
    expect_rebuilt(
        "chip ad9925; clock { pixel = 8MHz; } pattern p { V3 = high; } line l { length = 400; }\n"
        "field f { length = 2; region { line = l; } gate { at = 0; again = 1; V3 = 310..360; } }\n"
        "field g { length = 5; region { line = l; } } substrate { pulse = 200..230; }\n"
        "mode a { fields = f, g; } mode b { fields = f; }\n"
        "shutter s { exposure = 5395px; mechanical = on; readout = b; }");
}

Test(rebuilt, incoming_lengths_that_no_guess_fits) {
    expect_rebuilt("chip ad9979; clock { pixel = 10MHz; } line l { length = 8191; }");
    expect_rebuilt(
        "chip ad9979; clock { pixel = 10MHz; } line l { length = 600; }\n"
        "line k { length = 1000; clpob = 800..900; }\n"
        "field f { length = 500; region { line = l; } region { start = 490; line = k; } }");
    expect_rebuilt(
        "chip ad9849; clock { pixel = 10MHz; } line l { length = 600; clpob = 500..580; }\n"
        "field f { length = 1; region { line = l; } }");
    expect_rebuilt("chip ad9849; clock { pixel = 10MHz; } sync { update_line = 4095; }\n"
                   "line l { length = 600; }");
}

Test(rebuilt, skipped_lines_of_the_sheet_that_a_short_field_lacks) {
    expect_rebuilt_with(AD9979
                        "afe { clamp_skip = 18..25; }\n"
                        "field f { length = 266; region { line = row; } }\n"
                        "field g { length = 20; pblk_skip = 2..10; region { line = row; } }\n"
                        "mode a { fields = f, g; }",
                        BLOCKS("SCP1_0 = 4679", "SCP1_1 = 4679"));
}

Test(rebuilt, a_default_that_the_block_changes) {
    expect_rebuilt_with(
        AD9925 "line still : row { v78_hold = off; } field g : f { region { line = still; } }\n"
               "mode a { fields = f; } mode b { fields = g; } shutter s { exposure = 33ms; }",
        BLOCKS("HOLD_0 = 1; EXPOSURE = 0"));
}

Test(rebuilt, names_that_hide_a_word_of_the_language) {
    expect_rebuilt(
        "chip ad9849; clock { pixel = 10MHz; } line external { length = 600; hblk = EXTERNAL; }");
    expect_rebuilt(
        "chip ad9925; clock { pixel = 10MHz; }\n"
        "line a { length = 600; clpob = 10..50; pblk = 10..60; hblk = 1..9; }\n"
        "line b { length = 600; clpob = 10..50; hblk = 1..9; }\n"
        "field none { length = 20; region { line = a; } region { start = 5; line = b; } }");
}
