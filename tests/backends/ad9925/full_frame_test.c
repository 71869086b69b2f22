/* Plans for a full-frame sensor, which the mechanical shutter alone times. */
#include "tests/backends/ad9925/words.h"
#include "tests/harness/changes.h"

/* A line takes 100 us and a field 2 ms. The blades take 500 us to close. */
#define CAMERA                                                                                     \
    CLOCK "sensor { kind = full_frame; } board { mshut_delay = 500us; }"                           \
          "pattern shift { V1 = high 1..41; V2 = high 21..61; V3 = low 11..51; }"                  \
          "line video { length = 1000; pattern = shift; hblk = 0..200; }"                          \
          "line still : video { pattern = none; }"                                                 \
          "field wait { length = 20; region { line = still; } }"                                   \
          "field read { length = 30; region { line = video; } }"                                   \
          "mode integrate { fields = wait; } mode readout { fields = read; }\n"

static const char *with_plan(int exposure, const char *more) {
    return format_string(test_arena(),
                         CAMERA "shutter s { exposure = %dpx; mechanical = on; readout = readout; "
                                "%s }",
                         exposure, more);
}

/* The first pixel at which a pin is high, and how many there are. */
static void expect_pulse(const struct recording *pins, enum recorded_pin pin, int start,
                         int width) {
    int first = -1;
    int count = 0;
    for (size_t pixel = 0; pixel < pins->pixels.count; pixel++) {
        const bool high = pins->pixels.items[pixel] >> pin & 1;
        first = high && first < 0 ? (int)pixel : first;
        count += high;
    }
    cr_expect(first == start && count == width, "%s: %d for %d, not %d for %d",
              recorded_pin_name(pin), first, count, start, width);
}

Test(full_frame, mshut_is_open_for_the_exposure_less_the_blades_delay) {
    static const struct {
        int exposure;
        const char *history;
    } cases[] = {{5001, "0 0t 1r 0"},
                 {16995, "0 0t 1r 0"},
                 {16996, "0 0t 0h 1r 0"},
                 {50000, "0 0t 0h*2 1r 0"},
                 {200000, "0 0t 0h*10 1r 0"}};
    for (size_t index = 0; index < 2 * COUNT_OF(cases); index++) {
        const int exposure = cases[index / 2].exposure;
        const char *sheet = with_plan(
            exposure, format_string(test_arena(),
                                    "reopen_line = 3; reopen_pixel = 4; strobe = 100px..300px; %s",
                                    index % 2 ? "silence_sync = on;" : ""));
        struct recording pins = {0};
        struct bench *bench = power_up(sheet, NULL);
        bench->model->recording = &pins;
        play(bench, "shutter.s");
        cr_expect_str_eq(ad9925_history(bench->model), cases[index / 2].history);
        model_run_field(bench->model);
        model_run_field(bench->model);
        pins = recorded_fields(&pins, 1, pins.field_starts.count - 1); /* From field 0 on. */
        expect_pulse(&pins, OUT_MSHUT, 3004, exposure - 5000);
        expect_pulse(&pins, OUT_STROBE, 3104, 200);
        expect_pulse(&pins, OUT_SUBSTRATE, -1, 0);
        expect_contains(expect_round_trip(sheet), "kind = full_frame");
    }
}

Test(full_frame, a_plan_is_the_same_after_every_other_program) {
    expect_safe_changes(&(struct change_trials){.sheet = with_plan(50000, "")});
    expect_safe_changes(&(struct change_trials){.sheet = with_plan(200000, "")});
}

Test(full_frame, the_report_measures_the_exposure) {
    write_file("s.tdl", with_plan(123000, "reopen_line = 7;"));
    expect_contains(run_ok("ccdtc report s.tdl | tr -s ' '"), "s integrate 12.3 ms 12.3 ms 0 6");
}

Test(full_frame, what_no_shutter_can_give_is_refused) {
    write_file("s.tdl", CAMERA "shutter s { exposure = 1s; readout = readout; }");
    expect_contains(run("ccdtc check s.tdl").err, "needs a mechanical shutter");
    write_file("s.tdl", with_plan(1000, ""));
    expect_contains(run("ccdtc check s.tdl").err, "the nearest is 500.1 us");
    write_file("s.tdl", with_plan(100000000, ""));
    expect_contains(run("ccdtc check s.tdl").err, "at most 4095 fields");
    write_file("s.tdl", with_plan(10000, "reopen_line = 20;"));
    expect_contains(run("ccdtc check s.tdl").err, "only counts to 19");
}
