/* Each test edits the programs of a build, and says all that the comparison should then find. */
#include "tests/codegen/reach/builds.h"

#include <string.h>

static const char camera[] =
    "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = low; }\n"
    "line row { length = 1000; pattern = rest; hblk = 0..200; }\n"
    "field frame { length = 100; region { line = row; } gate { at = 1; V1 = 500..540; } }\n"
    "field half : frame { length = 50; } substrate { pulse = 100..130; }\n"
    "mode live { fields = frame; } mode fast { fields = half; }\n"
    "shutter still { exposure = 35ms; readout = fast; }\n";

static struct compilation original;
static struct programs *edited;

static void begin(void) {
    original = build_text(camera, NULL);
    edited = copy_programs(original.programs);
}

static struct program *program(const char *title) {
    size_t index = 0;
    while (!same_string(program_title(test_arena(), &edited->list.items[index]), title)) {
        cr_assert_lt(++index, edited->list.count);
    }
    return &edited->list.items[index];
}

static void insert(struct program *into, size_t place, struct step step) {
    LIST_PUSH(test_arena(), into->steps, step);
    struct step *steps = into->steps.items;
    memmove(&steps[place + 1], &steps[place], (into->steps.count - 1 - place) * sizeof step);
    steps[place] = step;
}

static struct step take(struct program *from, size_t place) {
    struct step *steps = from->steps.items;
    const struct step step = steps[place];
    memmove(&steps[place], &steps[place + 1], (--from->steps.count - place) * sizeof step);
    return step;
}

/* A transfer of one word to bank 1: the address and 24 bits, each from its lowest bit. */
static struct step transfer(uint32_t address, uint32_t value) {
    const uint32_t wire = reverse_bits(value << 8 | address, 32);
    const uint8_t bytes[] = {(uint8_t)(wire >> 24), (uint8_t)(wire >> 16), (uint8_t)(wire >> 8),
                             (uint8_t)wire};
    return (struct step){.bytes = arena_copy(test_arena(), bytes, 4), .byte_count = 4};
}

static void append(const char *title, uint32_t address, uint32_t value) {
    insert(program(title), program(title)->steps.count, transfer(address, value));
}

static size_t find_step(const char *title, enum step_kind kind, enum action action) {
    size_t place = 0;
    const struct step *steps = program(title)->steps.items;
    while (steps[place].kind != kind || steps[place].action != action) {
        cr_assert_lt(++place, program(title)->steps.count);
    }
    return place;
}

static size_t find_write(const char *title, uint32_t address) {
    for (size_t place = 0;; place++) {
        cr_assert_lt(place, program(title)->steps.count, "%s has no 0x%02X", title, address);
        const struct step *step = &program(title)->steps.items[place];
        for (size_t i = 0; i < step->write_count; i++) {
            if (step->writes[i].address == address) {
                return place;
            }
        }
    }
}

/* Takes one word out of the first transfer that has it, and sends the others one by one. */
static struct step take_write(const char *title, uint32_t address) {
    size_t place = find_write(title, address);
    const struct step burst = take(program(title), place);
    struct step taken = {0};
    for (const struct write *write = burst.writes; write < burst.writes + burst.write_count;
         write++) {
        if (write->address == address) {
            taken = transfer(address, write->value);
        } else {
            insert(program(title), place++, transfer(write->address, write->value));
        }
    }
    return taken;
}

/* Changes a field in the first transfer of `init` that has it. */
static void patch_init(const char *name, uint32_t value) {
    const struct chip_field *field = chip_field_named(edited->chip, name);
    size_t place = 0;
    while (!patch_field(edited->chip, &program("init")->steps.items[place], field, value)) {
        cr_assert_lt(++place, program("init")->steps.count);
    }
}

static struct differences compare_edited(void) {
    return compare_builds(test_arena(), build_from(test_arena(), original.programs, original.sheet),
                          build_from(test_arena(), edited, original.sheet));
}

/* `words` must stand in the one difference; NULL if there is to be none. It then starts afresh. */
static void expect_found(const char *words) {
    const struct differences found = compare_edited();
    cr_expect_eq(found.list.count, words != NULL, "%zu for %s: %s", found.list.count,
                 words ? words : "nothing",
                 found.list.count ? found.list.items[0].description : "");
    if (words && found.list.count > 0) {
        expect_contains(found.list.items[0].description, words);
    }
    edited = copy_programs(original.programs);
}

Test(programs, what_each_leaves, .init = begin) {
    append("standby", 0x0C, 0);
    expect_found("standby: it leaves STBY3POL at 0x0, was 0x3FF8");
    append("wake", 0x11, 0);
    expect_found("wake: it leaves OUTCONTROL at 0x0, was 0x1");
    append("mode.fast", 0x64, 0);
    expect_found("mode.fast: it leaves SUBCKPOL at 0x0, was 0x1");
    append("mode.live", 0x01, 0x20);
    expect_found("mode.live: it leaves VGAGAIN at 0x20, was 0x0");
    append("mode.live", 0x1A, 1);
    expect_found("mode.live: it leaves PREVENTUPDATE at 0x1, was 0x0");
}

Test(programs, a_write_that_only_undoes_another_program, .init = begin) {
    take_write("wake", 0x11);
    expect_found("wake: it no longer sets OUTCONTROL");
    take_write("mode.live", 0x1B);
    expect_found("mode.live: it no longer sets MODE");
}

Test(programs, actions_and_waits, .init = begin) {
    take(program("init"), find_step("init", STEP_ACTION, ACTION_VDRIVER_ON));
    expect_found("init: it no longer has vdriver_on");
    program("shutter.still")
        ->steps.items[find_step("shutter.still", STEP_ACTION, ACTION_WAIT_VD)]
        .count = 9;
    expect_found("shutter.still: it has wait_vd 9, where it had wait_vd");
    program("init")->steps.items[find_step("init", STEP_DELAY, 0)].microseconds = 7;
    expect_found("init: it has delay 7, where it had delay 500");
    take(program("init"), find_write("init", 0x10));
    expect_found("a reset");
}

Test(programs, an_unsafe_order, .init = begin) {
    const struct step on = take(program("init"), find_step("init", STEP_ACTION, ACTION_VDRIVER_ON));
    insert(program("init"), find_write("init", 0x0A), on);
    expect_found("STBY3POL still at 0");
    const struct step cycle = take_write("mode.fast", 0x1B);
    insert(program("mode.fast"), 0, cycle);
    expect_found("a write of MODE");
}

Test(programs, packing_and_safe_order_do_not_count, .init = begin) {
    struct program *init = program("init");
    const struct step burst = take(init, find_write("init", 0x0A));
    for (size_t i = 0; i < burst.write_count; i++) {
        insert(init, find_write("init", 0x10) + 1,
               transfer(burst.writes[i].address, burst.writes[i].value));
    }
    expect_found(NULL);
    init = program("init");
    const size_t delay = find_step("init", STEP_DELAY, 0);
    init->steps.items[delay].microseconds = 200;
    insert(init, delay, (struct step){.kind = STEP_DELAY, .microseconds = 300});
    expect_found(NULL);
    append("mode.fast", 0x02, 0x80);
    expect_found(NULL);
    struct program *still = program("shutter.still");
    const size_t wait = find_step("shutter.still", STEP_ACTION, ACTION_WAIT_VD);
    cr_assert_gt(still->steps.items[wait].count--, 1);
    insert(still, wait, (struct step){.kind = STEP_ACTION, .action = ACTION_WAIT_VD, .count = 1});
    expect_found(NULL);
}

/* The still's cycle is 0, 0, 0, 0 and 1: its exposure's four fields, and then the readout. */
Test(programs, a_still_that_exposes_in_another_field, .init = begin) {
    const struct chip_field *cycle = chip_field_named(edited->chip, "MODE");
    struct step *step = &program("shutter.still")->steps.items[find_write("shutter.still", 0x1B)];
    cr_assert(patch_field(edited->chip, step, cycle, 5 << 21 | 1 << 12 | 1));
    expect_found("exposes in other fields");
}

Test(programs, slots_and_names_do_not_count) {
    write_file("a.tdl", format_string(test_arena(),
                                      "%sshutter b { exposure = 2ms; vsub = readout; }", camera));
    write_file(
        "b.tdl",
        "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = low; }\n"
        "line row { length = 1000; pattern = rest; hblk = 0..200; }\n"
        "field top : all { length = 50; } substrate { pulse = 100..130; }\n"
        "field all { length = 100; region { line = row; } gate { at = 1; V1 = 500..540; } }\n"
        "mode slow { fields = all; } mode quick { fields = top; }\n"
        "shutter x { exposure = 2ms; vsub = readout; }\n"
        "shutter y { exposure = 35ms; readout = quick; }\n");
    run_ok("ccdtc build a.tdl -o a.bin && ccdtc diff a.bin b.tdl");
}

Test(programs, an_edited_file_of_bits) {
    write_file("a.tdl", camera);
    const struct outcome outcome = run("ccdtc build a.tdl -o a.bits 2>/dev/null && sed "
                                       "/vdriver_on/d a.bits >b.bits && ccdtc diff a.tdl b.bits");
    cr_expect_eq(outcome.status, 1);
    cr_expect_str_eq(outcome.out, "program init: it no longer has vdriver_on\n");
}

/* What `diff` prints for two images, of a sheet with each of two texts at its %s. */
static const char *diff_of_images(const char *sheet, const char *older, const char *newer) {
    write_file("a.tdl", format_string(test_arena(), sheet, older));
    write_file("b.tdl", format_string(test_arena(), sheet, newer));
    run_ok("ccdtc build a.tdl -o a.bin && ccdtc build b.tdl -o b.bin");
    return run("ccdtc diff a.bin b.bin").out;
}

/* The override ends at once, and `a` runs on until VD. */
Test(programs, a_gate_pulse_that_only_a_change_of_mode_lets_through) {
    static const char sheet[] =
        "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = high; }\n"
        "line row { length = 1000; pattern = rest; hblk = 0..200; }\n"
        "field a { length = 100; region { line = row; } gate { at = 1; V1 = 500..540; V2 = %s; } "
        "}\n"
        "field b { length = 100; region { line = row; } gate { at = 1; V1 = 500..540; } }\n"
        "mode draft { fields = a; gates = V1; } mode full { fields = b; }\n";
    const char *expected = "program mode.draft: during a change of mode it may pulse "
                           "V1 at 500..540 with V2 at 600..650 in field 0; it was "
                           "V1 at 500..540 with V2 at 600..640 in field 0\n";
    cr_expect_str_eq(diff_of_images(sheet, "600..640", "600..650"), expected);
    cr_expect_str_eq(run("ccdtc diff a.tdl b.tdl").out, expected);
}

/* No image says how many lines arrive, so each must be read to beyond the last that it names. */
Test(programs, lines_past_those_that_the_registers_name) {
    static const char sheet[] = "chip ad9979; clock { pixel = 20MHz; }\n"
                                "line row { length = 1000; hblk = 0..200; } %s";
#define MASKED(range)                                                                              \
    "line dark : row { pblk = " range "; }\n"                                                      \
    "field f { length = 9; pblk_skip = 0..9; region { line = dark; } }"
#define LAST(range)                                                                                \
    "line last : row { odd { hblk = " range "; } }\n"                                              \
    "field f { length = 9; region { line = row; } region { start = 8; line = last; } }"
    expect_contains(diff_of_images(sheet, MASKED("10..90"), MASKED("11..90")),
                    "PBLK starts at 11, was 10");
    expect_contains(diff_of_images(sheet, LAST("0..300"), LAST("0..301")),
                    "HBLK ends at 301, was 300");
}

/* Without its delay, as release 1.0.0 wrote it, a file has no trace of its field's length. */
Test(programs, a_region_past_the_guessed_end_of_the_other_field) {
#define ROW "chip ad9849; clock { pixel = 10MHz; } line row { length = 1000; hblk = 0..200; }\n"
    write_file("a.tdl", ROW);
    write_file(
        "b.tdl",
        ROW "line dark : row { clpob = 10..30; }\n"
            "field f { length = 99; region { line = row; } region { start = 50; line = dark; } }");
    run_ok("for name in a b; do ccdtc build $name.tdl -o whole.bits && "
           "sed /^delay/d whole.bits >$name.bits; done");
    expect_contains(run("ccdtc diff a.bits b.bits").out, "CLPOB is active in 10..30, was inactive");
    expect_contains(run("ccdtc diff a.tdl b.bits").out, "CLPOB is active in 10..30, was inactive");
}

/* The AD9937 counts while `init` waits, and a mask that begins then has nothing to end it. */
Test(programs, a_value_that_init_only_waits_with) {
    original = build_text("chip ad9937; clock { pixel = 10MHz; } pattern rest { V1 = high; }\n"
                          "line row { length = 1000; pattern = rest; hblk = 0..200; }\n"
                          "field f { length = 100; region { line = row; } }",
                          NULL);
    edited = copy_programs(original.programs);
    patch_init("HMASKSTART_A", 9);
    expect_found("init: it now has HMASKSTART_A still at 9");
}

/* The 99 lines after the gate all have a pulse, and the last has the extra one too. With a count of
 * 100 the next gate comes before the line that would have that. */
Test(programs, a_count_that_the_next_gate_cuts_short) {
    const char *found = diff_of_images(
        "chip ad9937; clock { pixel = 10MHz; } pattern rest { V1 = high; }\n"
        "line row { length = 1000; pattern = rest; hblk = 0..200; } substrate { pulse = 100..130; "
        "}\n"
        "field f { length = 100; region { line = row; } gate { at = 0; V1 = 150..190; } }\n"
        "shutter s { exposure = 600px; precise = on; } %s",
        "", "registers { OFDNUM = 100; }");
    expect_contains(
        found,
        "shutter s, line 99: SUBSTRATE is active in 100..130, was active in 100..130, 560..590");
}

/* A counter of length 16 never reaches 16, even in a pattern that runs once. */
Test(programs, a_length_that_cuts_off_a_toggle) {
    original = build_text("chip ad9925; clock { pixel = 10MHz; }\n"
                          "pattern p { length = 17; V1 = high 4..16; }\n"
                          "line row { length = 1000; pattern = p; hblk = 0..200; }\n"
                          "field f { length = 100; region { line = row; } }",
                          NULL);
    edited = copy_programs(original.programs);
    patch_init("VPATLEN_0", 16);
    expect_found("toggles past their pattern's length: V1 at 16, was none");
}

/* In a sheet the gate's pattern gives V2 its level, but the AD9937 only adds pulses to the line's.
 */
Test(programs, a_sheet_that_the_chip_cannot_do_proves_nothing) {
    original = build_text(
        "chip ad9937; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = high; }\n"
        "pattern other { V1 = high; V2 = low; } pattern second { V1 = low 40..90; V2 = high; }\n"
        "line first { length = 1000; pattern = rest; hblk = 0..200; }\n"
        "line row : first { pattern = other; }\n"
        "field f { length = 9; region { line = first; } region { start = 1; line = row; }\n"
        "gate { at = 0; V1 = 150..180; pattern = second; start = 0; } }",
        NULL);
    edited = copy_programs(original.programs);
    patch_init("VTPPATSEL0_A", 1);
    expect_found("after init: VTPPATSEL0_A is 0x1, was 0x0");
}

/* The AD9979 runs its first field on the update line that `init` gives it meanwhile. */
Test(programs, a_value_that_init_starts_with_and_then_replaces) {
    original = build_text("chip ad9979; clock { pixel = 20MHz; } sync { update_line = 3; }\n"
                          "line row { length = 1000; hblk = 0..200; }\n"
                          "field f { length = 9; region { line = row; } }",
                          NULL);
    edited = copy_programs(original.programs);
    const struct chip_field *line = chip_field_named(edited->chip, "UPDATE");
    for (size_t place = 0; place + 1 < program("init")->steps.count; place++) {
        patch_field(edited->chip, &program("init")->steps.items[place], line, 35);
    }
    expect_found("init: it has UPDATE still at 35, where it had UPDATE still at 0");
}

/* 0x51 has the edges of gate pulse 0, and 0x54 those of pulse 3, which nothing uses. */
Test(programs, a_slot_that_is_spoilt_for_a_while, .init = begin) {
    const size_t delay = find_step("standby", STEP_DELAY, 0);
    insert(program("standby"), delay + 1, transfer(0x51, 540 << 12 | 500));
    insert(program("standby"), delay, transfer(0x51, 540 << 12 | 400));
    expect_found("SGTOG1_0 = 400");
    insert(program("standby"), delay, transfer(0x54, 540 << 12 | 400));
    expect_found(NULL);
}

/* What `diff` prints for two sheets. Their images must differ if they do, and only then. */
static const char *diff_of_sheets(const char *sheet, const char *older, const char *newer) {
    const char *of_images = diff_of_images(sheet, older, newer);
    const char *found = run("ccdtc diff a.tdl b.tdl").out;
    cr_expect_eq(*found != '\0', *of_images != '\0', "%s, but for the images %s", found, of_images);
    return found;
}

static const char gated[] =
    "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = low; }\n"
    "pattern second { V1 = low 10..30; V2 = low; }\n"
    "line row { length = 1000; pattern = rest; hblk = 0..200; }\n"
    "field f { length = 100; region { line = row; }\n"
    "gate { at = 1; V1 = 500..540; pattern = second; start = 300; } } registers { %s }";

/* V7 and V8 have a start of their own, which a gate cannot say. */
Test(programs, a_value_that_lifting_drops) {
    expect_contains(diff_of_sheets(gated, "", "XV78LEN_1 = 700;"), "XV78LEN_1 is 0x2BC, was 0x12C");
}

Test(programs, a_slot_that_nothing_uses_or_that_has_only_moved) {
    cr_expect_str_empty(diff_of_sheets(gated, "", "XV1TOG1_7 = 5; HDLEN_4 = 77; SGTOG1_2 = 9;"));
    cr_expect_str_empty(diff_of_sheets(gated, "",
                                       "VPATSECOND_0 = 8; VPOL_8 = 62; VPATLEN_8 = 300; XV1TOG1_8 "
                                       "= 10; XV1TOG2_8 = 30; XV78LEN_8 = 300;"));
}

/* A pattern that runs once may be of any length, and its start may be added to its toggles. */
Test(programs, one_timing_in_other_registers) {
    cr_expect_str_empty(diff_of_sheets(
        "chip ad9925; clock { pixel = 10MHz; } %s\n"
        "line row : plain { length = 1000; pattern = p; hblk = 0..200; }\n"
        "field f { length = 100; region { line = row; } }",
        "pattern p { length = 50; V1 = high 10..30; } line plain { length = 1000; start = 5; }",
        "pattern p { length = 90; V1 = high 15..35; } line plain { length = 1000; }"));
}

/* What `diff` prints for a sheet and the bits of another, after an edit by sed. */
static const char *diff_after_edit(const char *sheet, const char *older, const char *newer,
                                   const char *edit) {
    write_file("a.tdl", format_string(test_arena(), sheet, older));
    write_file("b.tdl", format_string(test_arena(), sheet, newer));
    run_ok("ccdtc build b.tdl -o whole.bits && sed '%s' whole.bits >b.bits", edit);
    return run("ccdtc diff a.tdl b.bits").out;
}

/* `standby` waits for a field and 1% more, and `init` and `wake` 500 us for the oscillator. */
Test(programs, a_wait_beside_another_difference) {
    static const char sheet[] =
        "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = low; }\n"
        "line row { length = 1000; pattern = rest; hblk = 0..200; }\n"
        "field f { length = %s; region { line = row; } }";
#define LONGER "field frame: length is 200 lines, was 100\n"
    cr_expect_str_eq(diff_after_edit(sheet, "100", "200", ""), LONGER);
    cr_expect_str_eq(diff_after_edit(sheet, "100", "200", "s/^delay 20200/delay 9/"),
                     LONGER "program standby: it has delay 9, where it had delay 10100\n");
    cr_expect_str_eq(diff_after_edit(sheet, "100", "200", "s/^delay 500/delay 7/; /vdriver_on/d"),
                     LONGER "program init: it no longer has vdriver_on\n"
                            "program init: it has delay 7, where it had delay 500\n"
                            "program wake: it has delay 7, where it had delay 500\n");
}

Test(programs, a_wait_beside_what_its_own_program_leaves, .init = begin) {
    append("shutter.still", 0x01, 0x20);
    program("shutter.still")
        ->steps.items[find_step("shutter.still", STEP_ACTION, ACTION_WAIT_VD)]
        .count = 9;
    const struct differences found = compare_edited();
    cr_assert_eq(found.list.count, 2);
    expect_contains(found.list.items[0].description, "it leaves VGAGAIN at 0x20");
    expect_contains(found.list.items[1].description, "it has wait_vd 9, where it had wait_vd");
}

/* The field's length is in no register here, so its wait is not the consequence of a line above. */
Test(programs, a_wait_that_follows_from_the_board) {
    const char *found = diff_of_sheets(
        "chip ad9849; clock { pixel = 10MHz; } line row { length = 1000; hblk = 0..200; } %s",
        "field f { length = 100; region { line = row; } } afe { black_level = 10; }",
        "field f { length = 200; region { line = row; } } afe { black_level = 20; }");
    expect_contains(found, "black_level is 20");
    expect_contains(found, "program standby: it has delay 20000, where it had delay 10000");
}

/* The substrate pulses of the header's exposure setter begin after the gate line all the same. */
Test(programs, a_gate_line_whose_pins_are_all_masked) {
    expect_contains(
        diff_of_sheets(
            "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = high; }\n"
            "line row { length = 1000; pattern = rest; hblk = 0..200; } substrate { pulse = "
            "100..130; }\n"
            "field a { length = 100; region { line = row; } gate { at = 1; V1 = 500..540; } }\n"
            "field b { length = 100; region { line = row; } gate { at = %s; V2 = 500..540; } }\n"
            "mode m { fields = a, b; } registers { SGMASK_1 = 63; }",
            "1", "7"),
        "field b: the gate lines, which start and stop the substrate pulses: 7, was 1");
}

/* The strobe counts from the last of 4095 pulses, which is 40 fields after the trigger. */
Test(programs, a_strobe_after_the_picture) {
    static const char sheet[] =
        "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = low; }\n"
        "line row { length = 1000; pattern = rest; hblk = 0..200; } substrate { pulse = 100..130; "
        "}\n"
        "field f { length = 100; region { line = row; } gate { at = 1; V1 = 500..540; } }\n"
        "shutter s { exposure = 5ms; strobe = 0us..%s; } registers { SUBCKNUM = 4095; }";
    expect_contains(diff_of_sheets(sheet, "10us", "20us"), "a strobe after the picture: field 40");
    run_ok("ccdtc decode a.bin >again.tdl && ccdtc diff a.bin again.tdl");
}

Test(programs, a_count_of_pulses_that_are_switched_off) {
    cr_expect_str_empty(diff_of_sheets(
        "chip ad9937; clock { pixel = 10MHz; } pattern rest { V1 = high; }\n"
        "line row { length = 1000; pattern = rest; hblk = 0..200; } substrate { pulse = 100..130; "
        "}\n"
        "field f { length = 100; region { line = row; } gate { at = 0; V1 = 150..190; } }\n"
        "shutter s { exposure = %s; } registers { OFDEN = 0; }",
        "2ms", "5ms"));
}

/* Each block takes the middle region away, and leaves its slot behind. */
Test(programs, a_region_that_the_registers_take_away) {
#define THREE_LINES                                                                                \
    "clock { pixel = 20MHz; } line a { length = 1000; hblk = 0..200; }\n"                          \
    "line b : a { hblk = 0..210; } line c : a { hblk = 0..220; }\n"                                \
    "field f { length = 20; region { line = a; } %s"
#define LAST_REGION "region { start = 9; line = c; } }"
#define BOTH_REGIONS "region { start = 5; line = b; }" LAST_REGION
    cr_expect_str_empty(diff_of_sheets("chip ad9849;" THREE_LINES, LAST_REGION,
                                       BOTH_REGIONS "registers { hblksptr1 = 0; }"));
    cr_expect_str_empty(diff_of_sheets("chip ad9979;" THREE_LINES, LAST_REGION,
                                       BOTH_REGIONS "registers { HPAT_SEL1_0 = 0; }"));
    cr_expect_str_empty(diff_of_sheets("chip ad9979;" THREE_LINES, LAST_REGION,
                                       BOTH_REGIONS "registers { SCP1_0 = 9; }"));
}

Test(programs, a_sheet_that_keeps_the_chip_in_standby_is_the_same_as_its_image) {
    write_file("a.tdl",
               "chip ad9937; clock { pixel = 10MHz; } pattern rest { V1 = high; }\n"
               "line row { length = 1000; pattern = rest; hblk = 0..200; }\n"
               "field f { length = 100; region { line = row; } } registers { AFE_STBY = 0; }");
    run_ok("ccdtc build a.tdl -o a.bin && ccdtc diff a.tdl a.bin");
}

/* The AD9937 has three patterns. Lifting has to take a fourth for no pattern at all. */
Test(programs, a_pattern_that_the_chip_does_not_have) {
    original = build_text(
        "chip ad9937; clock { pixel = 10MHz; } pattern p { V1 = high 9..30; }\n"
        "line row { length = 1000; pattern = p; hblk = 0..200; }\n"
        "line idle : row { pattern = none; }\n"
        "field f { length = 9; region { line = row; } region { start = 5; line = idle; } }",
        NULL);
    edited = copy_programs(original.programs);
    patch_init("VTPPATSEL1_A", 3);
    expect_found("VTPPATSEL1_A = 3 selects a V pattern that the AD9937 does not have");
}

/* Region 1 is like region 0, but without its start the AD9925 may never come to region 2. */
Test(programs, a_region_after_one_that_never_starts) {
    expect_contains(
        diff_of_sheets(
            "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high; }\n"
            "line a { length = 1000; pattern = rest; hblk = 0..200; } line b : a { hblk = 0..300; "
            "}\n"
            "field f { length = 20; region { line = a; } region { start = 5; line = a; }\n"
            "region { start = 9; line = b; } } registers { %s }",
            "", "SCP1_0 = 4095;"),
        "SCP1_0 is 0xFFF, was 0x5");
}

/* Region 2 is like region 0, but a chip that takes the last region to have begun never runs 1. */
Test(programs, a_region_that_starts_out_of_order) {
    original =
        build_text("chip ad9849; clock { pixel = 10MHz; }\n"
                   "line a { length = 1000; hblk = 0..200; } line b : a { hblk = 0..300; }\n"
                   "field f { length = 20; region { line = a; } region { start = 5; line = b; } }\n"
                   "registers { hblksptr2 = 0; }",
                   NULL);
    edited = copy_programs(original.programs);
    const struct chip_field *start = chip_field_named(edited->chip, "hblkscp2");
    for (struct program *each = edited->list.items; each < edited->list.items + edited->list.count;
         each++) {
        for (size_t place = 0; place < each->steps.count; place++) {
            patch_field(edited->chip, &each->steps.items[place], start, 0);
        }
    }
    const struct differences found = compare_edited();
    cr_assert_gt(found.list.count, 0);
    expect_contains(found.list.items[0].description, "hblkscp2");
}
