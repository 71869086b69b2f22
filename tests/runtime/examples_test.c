/* The projects in examples/firmware, each built from a copy and run. */
#include "tests/runtime/recorder.h"

#define STRICTLY "CFLAGS='-std=c99 -Wall -Wextra -pedantic -Werror'"
/* The sensor's file, with longer fields and a time after every product's. */
#define LENGTHEN_FIELD                                                                             \
    "sed -i s/1066/1098/ icx285/sensor.tdl && touch -d '1 hour' icx285/sensor.tdl"

static void copy_examples(void) {
    run_ok("cp -r \"$ROOT/examples/icx285\" . && cp -r \"$ROOT/examples/firmware\" 'my work' && "
           "for project in make cortex-m3 spidev arduino; "
           "do make -C \"my work/$project\" clean; done");
}

TestSuite(examples, .init = copy_examples);

static const char *camera_steps(void) {
    return plain_steps(run_ok("ccdtc build -Werror 'my work/timing/camera.tdl' -f bits -o -"));
}

Test(examples, make_project_settles_its_exposure_and_follows_an_include) {
    const char *output =
        run_ok("cd 'my work/make' && make -s " STRICTLY " && make -q && ./auto-exposure");
    /* An exposure is a whole number of lines of 62.5 us, and 21 us more. Each change of light takes
     * one step, or two from a picture that is nearly black, and does not swing. */
    expect_contains(output, "brightness 1002\n"
                            "light 100: 4021 us, gain x1, brightness 402\n"
                            "light 100: 4021 us, gain x1, brightness 402\n");
    expect_contains(output, "light 800: 521 us, gain x1, brightness 416\n"
                            "light 800: 521 us, gain x1, brightness 416\n");
    expect_contains(output, "light 2: 50084 us, gain x4, brightness 400\n");
    run_ok(LENGTHEN_FIELD
           " && cd 'my work/make' && make && grep 'CAMERA_LINES_LIVE  *1100UL' camera.h");
}

static void expect_cmake_project(const char *generator) {
    run_ok("cmake -G '%s' -S 'my work/cmake' -B 'my build' -DCcdtc_DIR=\"$ROOT/packaging\" "
           "-DCCDTC_EXECUTABLE=\"$(command -v ccdtc)\" && cmake --build 'my build'",
           generator);
    const char *output = run_ok("'my build/camera'");
    expect_contains(output, "1068 lines of 1790 pixels, every 66750 us\n");
    /* 18 dB is code 342, 0x156, at address 1; each goes out low bit first. */
    expect_contains(output, "frame 80 6A 80 00\n");
    expect_lacks(run_ok("cmake --build 'my build'"), "Generating");
    expect_contains(run_ok(LENGTHEN_FIELD " && cmake --build 'my build' && 'my build/camera'"),
                    "1100 lines");
}

Test(examples, cmake_project_follows_an_include_under_make) {
    expect_cmake_project("Unix Makefiles");
}

Test(examples, cmake_project_follows_an_include_under_ninja) {
    expect_cmake_project("Ninja");
}

Test(examples, cmake_function_takes_a_name_a_chip_and_options) {
    write_file("top.tdl", "include \"camera.tdl\";");
    write_file("main.c", "#include \"front.h\"\nint main(void) { return !FRONT_SPI_LSB_FIRST; }\n");
    write_file("CMakeLists.txt",
               "cmake_minimum_required(VERSION 3.20)\nproject(named C)\n"
               "find_package(Ccdtc REQUIRED)\nadd_executable(named main.c)\n"
               "ccdtc_add_header(named top.tdl NAME front CHIP ad9925\n"
               "                 OPTIONS -I \"my work/timing\" -Iother --bit-order lsb)\n");
    run_ok("cmake -G Ninja -B out -DCcdtc_DIR=\"$ROOT/packaging\" "
           "-DCCDTC_EXECUTABLE=\"$(command -v ccdtc)\" && ninja -C out && out/named");
    expect_contains(run_ok("ninja -C out"), "no work to do");
}

/* The steps of the programs whose titles match, with more text in the sheet. */
static const char *steps_of(const char *titles, const char *more) {
    write_file("more.tdl",
               format_string(test_arena(), "include \"my work/timing/camera.tdl\"; %s", more));
    return plain_steps(run_ok("ccdtc build more.tdl -f bits -o - | "
                              "awk '$1 == \"program\" { on = $2 ~ /^(%s)$/; next } on'",
                              titles));
}

#define FIRST_PROGRAMS "init|standby|wake|mode.live"
#define NIGHT "shutter night { exposure = 200ms; }"

/* 200 ms is three fields of 66.75 ms less four lines, and a pulse ends 21 us before the gate does.
 */
Test(examples, cortex_m3_pins_give_the_bits_and_a_still) {
    cr_expect_str_eq(run_ok("timeout 100 make -s -C 'my work/cortex-m3' run"),
                     format_string(test_arena(), "%s# a still\n%s# obtained 200021\n",
                                   steps_of(FIRST_PROGRAMS, ""), steps_of("shutter.night", NIGHT)));
    /* The first write leaves only SL and the reset pin high, so SYNC is low. */
    expect_contains(run_ok("grep -m1 'gpio:.*write' 'my work/cortex-m3/pins.log'"),
                    "value 0x00000021");
    /* Where no VD comes, the still fails. */
    cr_expect_neq(
        run("cd 'my work/cortex-m3' && make clean && timeout 100 make DEFINES= run").status, 0);
    run_ok("test -e 'my work/cortex-m3/firmware.elf'");
}

Test(examples, arduino_spi_gives_the_bits_with_the_tables_in_flash) {
    const char *output = run_ok("cd 'my work/arduino' && timeout 100 make -s run "
                                "COMMANDS='s w m0 t200000 m9' | tee ../../output");
    write_file("wanted", format_string(test_arena(), "%s%s", steps_of(FIRST_PROGRAMS, ""),
                                       steps_of("shutter.night", NIGHT)));
    cr_expect_str_eq(run_ok("grep -v '^#' output"), run_ok("grep -e ^frame -e vdriver wanted"));
    expect_contains(output, "# exposure 66750 us, period 66750 us\n# error -1000\n");
    expect_contains(
        run_ok("timeout 100 make -s -C 'my work/arduino' run COMMANDS='p100000 e80000'"),
        "# exposure 80021 us, period 100000 us\n");
    run_ok("avr-size 'my work/arduino/build/sketch.elf' | awk 'NR == 2 { exit $2 + $3 > 600 }'");
}

Test(examples, loader_prints_the_bits_in_a_dry_run) {
    cr_expect_str_eq(run_ok("cd 'my work/spidev' && make -s " STRICTLY
                            " && ./ccdt-load --dry-run ad9925 camera.bin "
                            "init standby wake mode.live shutter.indoor"),
                     camera_steps());
}

Test(examples, loader_sends_everything_or_nothing) {
    write_file("board", "#!/bin/sh\necho action $1\n");
    run_ok("chmod +x board && touch device && cd 'my work/spidev' && make " STRICTLY
           " LDFLAGS=-Wl,--wrap=ioctl,--wrap=poll "
           "LDLIBS=\"'$ROOT/tests/runtime/programs/spidev_mock.c'\" && cp ccdt-load camera.bin "
           "../.. && "
           "head -c 500 camera.bin > ../../cut.bin");
    write_file("steps", camera_steps());
    cr_expect_str_eq(run_ok("./ccdt-load -d device -s 2000000 -a ./board ad9925 camera.bin init "
                            "standby wake mode.live shutter.indoor"),
                     run_ok("grep -e ^frame -e ^action steps"));
    write_file("still.tdl",
               "include \"my work/timing/camera.tdl\"; shutter night { exposure = 200ms; }");
    write_file("still", plain_steps(run_ok("ccdtc build still.tdl -o still.bin && "
                                           "ccdtc build still.tdl -f bits -o -")));
    const char *night =
        run_ok("./ccdt-load -d device -s 2000000 -v device:17 ad9925 still.bin shutter.night");
    expect_contains(night, "action wait_vd");
    cr_expect_str_eq(night,
                     run_ok("sed -n '/shutter.night/,$p' still | grep -e ^frame -e ^action"));
    const struct {
        const char *arguments;
        const char *message;
    } refusals[] = {
        {"-a ./board ad9925 camera.bin init mode.absent",
         "mode.absent: the image has no such program"},
        {"-a ./board ad9937 camera.bin init", "for another chip"},
        {"-a ./board ad9925 cut.bin init", "damaged or cut short"},
        {"ad9925 camera.bin init", "give --actions"},
        {"-a false ad9925 camera.bin init", "vdriver_off: the script failed"},
        {"-a ./board ad9925 still.bin init shutter.night", "give --vd"},
        {"-v device ad9925 camera.bin init", "usage"},
        {"-s fast ad9925 camera.bin init", "usage"},
    };
    for (size_t index = 0; index < COUNT_OF(refusals); index++) {
        const struct outcome outcome =
            run("./ccdt-load -d device -s 2000000 %s", refusals[index].arguments);
        cr_expect_neq(outcome.status, 0);
        cr_expect_str_empty(outcome.out);
        expect_contains(outcome.err, refusals[index].message);
    }
}
