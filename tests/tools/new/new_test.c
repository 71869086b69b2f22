/* `ccdtc new`, as a newcomer meets it. */
#include "tests/harness/harness.h"

static const char *const sensors[] = {"icx285", "icx282", "icx204", "kai11002", "kaf0400", "blank"};

/* The AD9937 has no gate pulse on V2, two toggles on a V pin, and one field in a mode. */
static bool can_drive(const char *chip, const char *sensor) {
    return !same_string(chip, "ad9937") || same_string(sensor, "blank");
}

Test(new, every_project_is_clean_and_builds_and_runs) {
    for (size_t i = 0; i < COUNT_OF(sensors); i++) {
        for (const struct chip *const *chip = builtin_chips; *chip; chip++) {
            if (!can_drive((*chip)->name, sensors[i])) {
                continue;
            }
            const struct outcome outcome =
                run("rm -rf 'my cam' && ccdtc new 'my cam' --sensor %s --chip %s && cd 'my cam' && "
                    "cmp sensor.tdl \"$ROOT/examples/%s/sensor.tdl\" && "
                    "make -s CCDTC=\"$RELEASE\" CFLAGS='-std=c99 -Wall -Wextra -pedantic -Werror' "
                    "check camera && ./camera",
                    sensors[i], (*chip)->name, sensors[i]);
            cr_expect(outcome.status == 0 && !outcome.err[0], "%s on the %s:\n%s", sensors[i],
                      (*chip)->name, outcome.err);
            expect_contains(outcome.out, " is running");
        }
    }
}

Test(new, the_ad9925_gets_the_whole_example) {
    for (size_t i = 0; i < COUNT_OF(sensors); i++) {
        const char *output =
            run_ok("s=%s; ccdtc new $s --sensor $s --chip ad9925 && ccdtc diff $s/board.tdl "
                   "\"$ROOT/examples/$s/board.tdl\" && grep ^shutter $s/board.tdl",
                   sensors[i]);
        expect_contains(output, "full, window");
        expect_contains(output, "binned");
    }
}

/* The first row, the lines and rows in a line, by the numbers in each board. */
Test(new, windows_and_bins_deliver_their_rows) {
    const char *const cases[][2] = {
        {"icx285", "[[0,1040,1]] [[420,200,1]] [[0,520,2]]"},
        {"icx204", "[[0,779,1]] [[292,200,1]] [[0,389,2],[778,1,1]]"},
        {"kai11002", "[[0,2688,1]] [[1104,480,1]] [[0,1344,2]]"},
        {"kaf0400", "[[0,512,1]] [[206,100,1]] [[0,256,2]]"},
        {"icx282", "[[0,972,1],[1,972,1]] [[732,240,1],[733,240,1]] [[0,486,2],[1,486,2]]"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_expect_str_eq(
            run_ok("ccdtc report --json \"$ROOT/examples/%s/board.tdl\" | jq -j '[.modes[] | "
                   "select(.name | IN(\"full\", \"window\", \"binned\")) | [.picture[] | "
                   "[.first_row, .lines, .rows_per_line]] | tojson] | join(\" \")'",
                   cases[i][0]),
            cases[i][1]);
    }
}

Test(new, a_slower_chip_gets_its_own_clock_and_what_modes_it_can) {
    expect_contains(run_ok("ccdtc new a --sensor icx285 --chip ad9848 && cat a/board.tdl"),
                    "pixel = 20MHz;");
    expect_contains(run_ok("ccdtc new b --sensor kaf0400 --chip ad9979 && cat b/board.tdl"),
                    "pixel = 8MHz;");
    expect_contains(run_ok("ccdtc new c --sensor blank --chip ad9937"), "full and binned");
    expect_lacks(read_file("c/board.tdl").bytes, "TOP");
}

Test(new, the_header_follows_the_sensor_s_file) {
    run_ok(
        "ccdtc new . --sensor icx285 --chip ad9925 && make -s && make -q && "
        "sed -i s/1066/1098/ sensor.tdl && touch -d '1 hour' sensor.tdl && make -s 2>/dev/null && "
        "grep 'CAM_LINES_FULL  *1100UL' cam.h");
}

Test(new, its_ci_job_passes_and_fails_with_the_sheet) {
    const char *job = "sed -n 's/^ *run: //p' .github/workflows/timing.yml | grep -v setup | sh -e";
    run_ok("ccdtc new . --sensor blank --chip ad9925 && mkdir -p tools/ccdtc/build && "
           "ln -s \"$RELEASE\" tools/ccdtc/build/ccdtc && %s && test -x camera",
           job);
    const struct outcome outcome = run("sed -i 's/300 for 3us/300 for 1us/' sensor.tdl; %s", job);
    cr_expect_neq(outcome.status, 0);
    expect_contains(outcome.out, "::error file=sensor.tdl");
}

Test(new, lists_the_sensors_and_writes_nothing) {
    const char *list = run_ok("ccdtc new cam");
    for (size_t i = 0; i < COUNT_OF(sensors); i++) {
        expect_contains(list, sensors[i]);
    }
    cr_expect_str_eq(run_ok("ccdtc new"), list);
    cr_expect_not(file_exists("cam"));
}

/* The first thing that its user does. The first sensor is the ICX418. */
Test(new, blank_stays_clean_with_another_geometry) {
    const char *const edits[] = {
        ("s/columns {.*/columns { dummy = 22; black_front = 3; active = 768; black_rear = 40; }/;"
         "s/rows    {.*/rows { black_front = 12; active = 494; black_rear = 2; }/"),
        "s/rows    {.*/rows { dummy = 1; black_front = 6; active = 779; black_rear = 2; }/",
        "s/rows    {.*/rows { active = 481; }/", "s/black_rear = 32/black_rear = 28/",
        "s/= 0[.][.]100/= 56..156/"};
    run_ok("ccdtc new cam --sensor blank --chip ad9925 && mv cam/sensor.tdl skeleton");
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        run_ok("sed '%s' skeleton > cam/sensor.tdl; ! cmp -s skeleton cam/sensor.tdl", edits[i]);
        const struct outcome outcome = run("ccdtc check -Werror cam/board.tdl");
        cr_expect_eq(outcome.status, 0, "%s\n%s", edits[i], outcome.err);
    }
}

Test(new, refuses_a_chip_with_those_that_can) {
    for (size_t i = 0; i + 1 < COUNT_OF(sensors); i++) {
        const struct outcome outcome = run("ccdtc new cam --sensor %s --chip ad9937", sensors[i]);
        cr_expect_eq(outcome.status, 1);
        expect_contains(outcome.err, "the chips that can are ad9848, ad9849, ad9925, ad9940");
    }
    const char *const misuses[] = {"cam --sensor icx999 --chip ad9925", "cam --sensor blank",
                                   "cam --sensor blank --chip ad9923",
                                   "--sensor blank --chip ad9925",
                                   "'' --sensor blank --chip ad9925"};
    for (size_t i = 0; i < COUNT_OF(misuses); i++) {
        cr_expect_eq(run("ccdtc new %s", misuses[i]).status, 2, "%s", misuses[i]);
    }
    cr_expect_not(file_exists("cam"));
}

Test(new, never_writes_over_a_file_and_leaves_nothing_half_made) {
    const char *const obstacles[] = {"echo mine > Makefile", "ln -s nowhere main.c",
                                     "echo mine > .github", "mkdir board.tdl"};
    for (size_t i = 0; i < COUNT_OF(obstacles); i++) {
        const char *const listing = "find cam -printf '%p %y\n'; cat cam/Makefile || true";
        run_ok("rm -rf cam; mkdir cam; cd cam; %s", obstacles[i]);
        const char *before = run_ok("%s", listing);
        cr_expect_eq(run("ccdtc new cam --sensor blank --chip ad9925").status, 2);
        cr_expect_str_eq(run_ok("%s", listing), before);
    }
}
