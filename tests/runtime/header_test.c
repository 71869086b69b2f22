/* The header: what it sends, where it compiles, and what it costs. */
#include "tests/runtime/recorder.h"

#include <stdlib.h>
#include <string.h>

#define WORKED_EXAMPLE "tests/data/icx285.tdl"
#define BUILD_CAMERA "ccdtc build \"$ROOT/" WORKED_EXAMPLE "\" --prefix camera -o camera.h"
#define WARNINGS                                                                                   \
    "-Wall -Wextra -pedantic -Wconversion -Wsign-conversion -Wshadow -Wundef -Wcast-qual -Werror "
#define STRICT_C "-std=c99 " WARNINGS "-Wstrict-prototypes -Wmissing-prototypes -Wvla "
#define STRICT_CXX "-x c++ -std=c++11 " WARNINGS "-Wold-style-cast -Wzero-as-null-pointer-constant "
#define FOR_CORTEX_M0                                                                              \
    "arm-none-eabi-gcc -mcpu=cortex-m0 -mthumb -Os -ffreestanding " STRICT_C "-I. "

static void expect_steps_of_bits(const char *path, const char *chip, bool lsb_first) {
    const struct programs *programs = compile_path(path, chip).programs;
    cr_assert_not_null(programs, "%s does not build for %s", path, chip);
    const struct loaded_header header =
        load_header(programs, path, lsb_first ? "--bit-order lsb" : "");
    struct recorder *recorder = new_recorder();
    recorder->lsb_first = lsb_first;
    for (size_t index = 0; index < programs->list.count; index++) {
        text_format(&recorder->steps, "program %s\n",
                    program_title(test_arena(), &programs->list.items[index]));
        cr_expect_eq(header.run(&recorder->bus, header.programs[index]), 0);
    }
    cr_expect_str_eq(text_string(&recorder->steps),
                     plain_steps(run_ok("ccdtc build '%s' --chip %s -f bits -o -", path, chip)));
}

Test(header, sends_the_steps_of_bits_on_every_chip) {
    for (const struct chip *const *chip = builtin_chips; *chip != NULL; chip++) {
        expect_steps_of_bits(source_path(EVERY_CHIP_SHEET), (*chip)->name, false);
    }
}

Test(header, packs_for_a_port_that_sends_the_low_bit_first) {
    expect_steps_of_bits(source_path(WORKED_EXAMPLE), "ad9925", true);
}

static const char *write_still(void) {
    write_file("still.tdl",
               format_string(test_arena(),
                             "%s\nshutter night { exposure = 20s; }"
                             "shutter quiet : night { silence_sync = on; readout = live; }",
                             read_file(source_path(WORKED_EXAMPLE)).bytes));
    return scratch_path("still.tdl");
}

Test(header, carries_counted_actions_and_long_delays) {
    expect_steps_of_bits(write_still(), "ad9925", false);
    run_ok("grep 'CCDT_ACT(WAIT_VD, [0-9][0-9][0-9])' loaded.h && grep 'CCDT_HIGH_BITS([0-9]' "
           "loaded.h");
}

Test(header, stops_at_the_first_error_and_returns_it) {
    const char *path = write_still();
    const struct programs *programs = compile_path(path, NULL).programs;
    const struct loaded_header header = load_header(programs, path, "");
    struct recorder *recorder = new_recorder();
    for (size_t index = 0; index < programs->list.count; index++) {
        recorder->failing_call = 0;
        rewind_recorder(recorder);
        header.run(&recorder->bus, header.programs[index]);
        for (size_t call = recorder->calls; call > 0; call--) {
            recorder->failing_call = call;
            rewind_recorder(recorder);
            cr_assert_eq(header.run(&recorder->bus, header.programs[index]), CALLBACK_ERROR);
            cr_assert_eq(recorder->calls, call);
        }
    }
    rewind_recorder(recorder);
    cr_expect_eq(header.set_gain(&recorder->bus, 1200), CALLBACK_ERROR);
    rewind_recorder(recorder);
    cr_expect_eq(header.set_exposure(&recorder->bus, 0, 10000), CALLBACK_ERROR);
}

static void expect_strictly_valid(const char *file) {
    run_ok("gcc " STRICT_C "-Wunused-const-variable=2 -O1 -c %s && g++ " STRICT_CXX "-c %s && "
           "clang " STRICT_C "-fsyntax-only %s && clang++ " STRICT_CXX "-fsyntax-only %s",
           file, file, file, file);
}

Test(header, those_of_all_chips_meet_in_one_file_and_cost_nothing_unused) {
    for (const struct chip *const *chip = builtin_chips; *chip != NULL; chip++) {
        run_ok("name=%s; ccdtc build \"$ROOT/" EVERY_CHIP_SHEET
               "\" --chip $name --prefix $name -o $name.h && "
               "printf '#include \"%%s.h\"\\n' $name $name >> all.c",
               (*chip)->name);
    }
    run_ok("cp \"$ROOT/examples/firmware/reader/ccdt_image.h\" . && echo '#include "
           "\"ccdt_image.h\"' >> all.c");
    expect_strictly_valid("all.c");
    cr_expect_str_eq(
        run_ok(FOR_CORTEX_M0 "-c all.c && arm-none-eabi-size all.o | awk 'NR == 2 { print $4 }'"),
        "0\n");
}

/* Whichever comes first gives its player to both. */
Test(header, meets_one_of_the_first_release_in_either_order) {
    write_file(
        "main.c",
        "#include FIRST\n#include SECOND\n"
        "static int frame(void *user, const uint8_t *bytes, size_t count) {\n"
        "    uint32_t *sum = CCDT_CAST(uint32_t *, user);\n"
        "    while (count-- > 0) { *sum = *sum * 33 + *bytes++; }\n"
        "    return 0;\n}\n"
        "static int delay(void *user, uint32_t us) { return !user || !us; }\n"
        "static int act(void *user, enum ccdt_action action) { return !user || !action; }\n"
        "int main(void) {\n"
        "    uint32_t older = 0, newer = 0;\n"
        "    const struct ccdt_bus old_bus = {frame, delay, act, &older};\n"
        "    const struct ccdt_bus bus = {frame, delay, act, &newer};\n"
        "    struct ccdt_camera camera;\n"
        "    if (ccdt_run(&old_bus, old_init) || ccdt_start(&camera, &bus, &camera_timing) ||\n"
        "        ccdt_take(&camera, CAMERA_PLAN_INDOOR, 100000)) { return 1; }\n"
        "    older = newer = 0;\n"
        "    return old_set_gain(&old_bus, 1800) || old_set_gain(&old_bus, 900) ||\n"
        "        ccdt_set_gain(&camera, 1800) || camera_set_gain(&bus, 900) || !older ||\n"
        "        older != newer;\n}\n");
    run_ok(BUILD_CAMERA " && cp \"$ROOT/tests/data/release-1.0.0/old.h\" . && "
                        "for order in 'old camera' 'camera old'; do set -- $order; "
                        "set -- \"-DFIRST=<$1.h>\" \"-DSECOND=<$2.h>\" -I. main.c; "
                        "cc " STRICT_C "\"$@\" && ./a.out && clang++ " STRICT_CXX
                        "-fsyntax-only \"$@\" || exit 1; "
                        "! avr-gcc -mmcu=atmega328p -DCCDT_TABLES_IN_FLASH -c \"$@\" 2> refusal && "
                        "grep 'cannot be mixed' refusal || exit 1; done");
}

Test(header, a_modes_number_in_place_of_its_program_is_a_warning) {
    write_file("slip.c", "#include \"camera.h\"\nint slip(const struct ccdt_bus *bus) { return "
                         "ccdt_run(bus, CAMERA_MODE_LIVE); }\n");
    run_ok(BUILD_CAMERA);
    const char *const compilers[] = {"gcc -Wall", "g++ -Wall", "clang"};
    for (size_t index = 0; index < COUNT_OF(compilers); index++) {
        expect_contains(run("%s -fsyntax-only slip.c", compilers[index]).err, "-Wnonnull");
    }
}

Test(header, one_serves_many_files) {
    write_file("a.c", "#include \"camera.h\"\nint start(const struct ccdt_bus *bus) { return "
                      "ccdt_run(bus, camera_init); }\n");
    write_file("b.c", "#include \"camera.h\"\nint main(void) { return camera_set_gain(0, 0) != "
                      "CCDT_ERROR_RANGE; }\n");
    run_ok(BUILD_CAMERA " && cc a.c b.c && ./a.out");
}

Test(header, another_timing_with_the_same_prefix_is_not_skipped) {
    write_file("both.c", "#include \"camera.h\"\n#include \"other.h\"\n");
    run_ok(BUILD_CAMERA " && ccdtc build \"$ROOT/" WORKED_EXAMPLE
                        "\" --prefix camera -o other.h -D EXPOSURE=1ms");
    expect_contains(run("cc -c both.c").err, "Another header has the prefix camera");
}

Test(header, any_names_give_valid_c) {
    const struct {
        const char *file;
        const char *prefix;
    } cases[] = {{"285.tdl", "ccd_285"}, {"my cam--2.v1.tdl", "my_cam_2_v1"},
                 {"é.tdl", "ccd"},       {"ccd t.tdl", "ccd_t"},
                 {"_int.tdl", "int"},    {"a*\n#error ?\?\\.tdl", "a_error"}};
    const char *sheet = format_string(test_arena(),
                                      "%s\n"
                                      "mode live_lines : live {} mode Lines_live : live {} mode "
                                      "count : live {} mode S : live {}\n"
                                      "mode NULL : live {} mode gain : live {} shutter init : "
                                      "indoor {} shutter mode_live : indoor {}",
                                      read_file(source_path(WORKED_EXAMPLE)).bytes);
    struct text source = {.arena = test_arena()};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        write_file(cases[index].file, sheet);
        run_ok("ccdtc build './%s' -o %zu.h", cases[index].file, index);
        text_format(&source, "#include \"%zu.h\"\ntypedef char used_%zu[sizeof %s_mode_NULL];\n",
                    index, index, cases[index].prefix);
    }
    write_file("names.c", text_string(&source));
    expect_strictly_valid("names.c");
}

Test(header, with_the_runtimes_own_prefix_has_only_the_player) {
    write_file("own.c", "#include \"own.h\"\ntypedef char used[sizeof ccdt_wake];\n");
    run_ok("ccdtc build \"$ROOT/" WORKED_EXAMPLE "\" --prefix ccdt -o own.h");
    expect_strictly_valid("own.c");
}

Test(header, macros_give_the_worked_examples_figures) {
    /* A line is 62.5 us. 6 dB less half a step of 0.0351 is 5.982; 1023.5 steps more is 41.925. */
    write_file("facts.c",
               "#include \"camera.h\"\n"
               "_Static_assert(CAMERA_MODES == 1 && CAMERA_MODE_LIVE == 0, \"\");\n"
               "_Static_assert(CAMERA_FIELDS_LIVE == 1 && CAMERA_LINES_LIVE == 1068, \"\");\n"
               "_Static_assert(CAMERA_LINE_PIXELS_LIVE == 1790, \"\");\n"
               "_Static_assert(CAMERA_PERIOD_PIXELS_LIVE == 1068 * 1790, \"\");\n"
               "_Static_assert(CAMERA_PERIOD_US_LIVE == 66750, \"\");\n"
               "_Static_assert(CAMERA_PIXEL_CLOCK_HZ == 28640000, \"\");\n"
               "_Static_assert(CAMERA_GAIN_MIN == 599 && CAMERA_GAIN_MAX == 4192, \"\");\n"
               "_Static_assert(CAMERA_SPI_MODE == 0 && CAMERA_SPI_MAX_HZ == 36000000, \"\");\n"
               "_Static_assert(!CAMERA_SPI_LSB_FIRST && sizeof CAMERA_CHIP == 7, \"\");\n"
               "_Static_assert(CAMERA_CRC32 == IMAGE_CRC, \"\");\n");
    run_ok(BUILD_CAMERA
           " && ccdtc build \"$ROOT/" WORKED_EXAMPLE "\" -o camera.bin && "
           "cc -c facts.c -DIMAGE_CRC=0x$(tail -c 4 camera.bin | od -An -tx1 | tr -d ' ')");
}

static void expect_flash_within(const char *program, const char *options, long most) {
    run_ok(FOR_CORTEX_M0 "%s -c \"$ROOT/tests/runtime/programs/%s.c\" -o used.o", options, program);
    cr_expect_str_empty(run_ok("arm-none-eabi-nm --undefined-only used.o"));
    char *rest = (char *)run_ok("arm-none-eabi-size used.o | tail -n 1");
    const long flash = strtol(rest, &rest, 10);
    cr_expect(flash > 1500 && flash <= most, "%s: %ld bytes of flash", program, flash);
    cr_expect_eq(strtol(rest, &rest, 10), 0, "initialised variables");
    cr_expect_eq(strtol(rest, &rest, 10), 0, "zeroed variables");
}

Test(header, the_worked_example_fits_a_small_cortex_m0) {
    run_ok(BUILD_CAMERA);
    expect_flash_within("use_player", "", 2560);
    expect_flash_within("use_camera", "", 4096);
    expect_flash_within("use_camera", "-DTAKE", 8192);
}

Test(header, sends_the_same_where_int_has_16_bits) {
    run_ok(
        BUILD_CAMERA
        " && ccdtc build \"$ROOT/" WORKED_EXAMPLE "\" -o camera.bin && "
        "od -An -v -tu1 camera.bin | sed 's/[0-9][0-9]*/&,/g' > camera.inc && "
        "cp \"$ROOT\"/tests/runtime/programs/digest.[ch] \"$ROOT\"/examples/firmware/reader/* . && "
        "cc " STRICT_C "-o digest digest.c ccdt_image.c && "
        "avr-gcc -mmcu=atmega1284p -Os " STRICT_C "-o digest.elf digest.c ccdt_image.c");
    const char *digest = run_ok("./digest | tr -d '\\n'");
    cr_assert_eq(strlen(digest), strlen("digest 01234567"));
    expect_contains(run_ok("timeout 100 simavr -m atmega1284p -f 16000000 digest.elf 2>&1"),
                    digest);
}

/* The smaller AVR could not hold these tables in its RAM. */
Test(header, the_camera_sends_the_same_where_int_has_16_bits_and_from_flash) {
    run_ok("{ echo 'const CLOCK = 315MHz / 11;'; cat \"$ROOT/tests/runtime/stills.inc.tdl\"; } > "
           "camera.tdl && ccdtc build camera.tdl && "
           "cp \"$ROOT\"/tests/runtime/programs/*digest.[ch] . && "
           "cc " STRICT_C "-o digest camera_digest.c && "
           "avr-gcc -mmcu=atmega1284p -Os " STRICT_C "-o atmega1284p.elf camera_digest.c && "
           "avr-gcc -mmcu=atmega328p -Os " STRICT_C "-DCCDT_TABLES_IN_FLASH -o atmega328p.elf "
           "camera_digest.c");
    const char *digest = run_ok("./digest | tr -d '\\n'");
    const char *const processors[] = {"atmega1284p", "atmega328p"};
    cr_assert_eq(strlen(digest), strlen("digest 01234567"));
    for (size_t index = 0; index < COUNT_OF(processors); index++) {
        expect_contains(run_ok("timeout 100 simavr -m %s -f 16000000 %s.elf 2>&1",
                               processors[index], processors[index]),
                        digest);
    }
    cr_expect_str_empty(run_ok("avr-nm atmega328p.elf | grep -i ' d camera_' || true"));
}

Test(header, a_chip_file_may_have_negative_gains_and_codes) {
    write_file("chip.yaml",
               "format: 1\nname: signed_gain\nbase: ad9849\nproperties:\n"
               "  - {name: afe.gain, field: ccdgain, scale: [{codes: -20..20, step: 0.1}]}\n");
    write_file("cam.tdl",
               "clock { pixel = 10MHz; } line all { length = 900; } afe { gain = 0dB; }");
    /* Code -1 is ten ones after the address, 2; all go out low bit first. */
    write_file(
        "main.c",
        "#include \"cam.h\"\n"
        "static int frame(void *user, const uint8_t *bytes, size_t count) {\n"
        "    return user || count != 3 || bytes[0] != 0x40 || bytes[1] != 0xFF || bytes[2] != "
        "0xC0;\n}\n"
        "int main(void) {\n"
        "    const struct ccdt_bus bus = {frame, 0, 0, 0};\n"
        "    return CAM_GAIN_MIN != -205 || CAM_GAIN_MAX != 204 || cam_set_gain(&bus, -10);\n}\n");
    run_ok("ccdtc build cam.tdl --chip-file chip.yaml && cc " STRICT_C "main.c && ./a.out");
}
