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

/* `words` must stand in the one difference; NULL if there is to be none. It then starts afresh. */
static void expect_found(const char *words) {
    const struct differences found =
        compare_builds(test_arena(), build_from(test_arena(), original.programs, original.sheet),
                       build_from(test_arena(), edited, original.sheet));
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
    const struct chip_field *start = chip_field_named(edited->chip, "HMASKSTART_A");
    size_t place = 0;
    while (!patch_field(edited->chip, &program("init")->steps.items[place], start, 9)) {
        cr_assert_lt(++place, program("init")->steps.count);
    }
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
    const struct chip_field *length = chip_field_named(edited->chip, "VPATLEN_0");
    size_t place = 0;
    while (!patch_field(edited->chip, &program("init")->steps.items[place], length, 16)) {
        cr_assert_lt(++place, program("init")->steps.count);
    }
    expect_found("toggles past their pattern's length: V1 at 16, was none");
}
