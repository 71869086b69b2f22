/* The order of each program's steps, and what its pictures do from field to field. */
#include "tests/backends/ad9925/words.h"

#include <string.h>

/* A line takes 100 us and a draft field 10 ms. The gate ends at pixel 500 of line 1; the nth
 * substrate pulse ends at pixel 100 of line 1 + n. */
#define CAMERA                                                                                     \
    CLOCK "pattern p { V1 = high; V2 = high; V3 = high; V5 = high; }"                              \
          "line l { length = 1000; pattern = p; } substrate { pulse = 50..100; }"                  \
          "field d { length = 100; region { line = l; } gate { at = 1; V1 = 400..500; V2 = "       \
          "400..500; } }"                                                                          \
          "field r1 : d { length = 201; } field r2 : d { length = 202; }"                          \
          "field r3 : d { length = 203; }"                                                         \
          "mode draft { fields = d; } mode still { fields = r1, r2, r3; }\n"

static struct bench *after_plan(const char *rest) {
    const char *sheet = format_string(test_arena(), CAMERA "%s", rest);
    expect_round_trip(sheet);
    struct bench *bench = power_up(sheet, NULL);
    play(bench, "shutter.s");
    return bench;
}

Test(program, power_up_follows_table_33) {
    const struct bench *bench = power_up(PLAIN "clock { input = 20MHz; }", NULL);
    cr_expect(starts_with(bench->model->log,
                          "vdriver_off 7F=0 10=1 0A-0D vdriver_on 00-03 500us 7F=1 "
                          "00-6E 70-7E 80-FF 7F=2 00-04 "),
              "%s", bench->model->log);
    cr_expect_str_eq(strstr(bench->model->log, "74-76"),
                     "74-76 7F=0 12-14 16-1F 21-23 30=1 15=1 31-38 40-43 50-55 60-72 E7=0 EB=0 "
                     "F2-F6 20=1 11=1 13=1");
    cr_expect(ad9925_of(bench->model)->counting);
}

Test(program, each_way_of_starting) {
    static const struct {
        const char *sync;
        const char *init_end;
        const char *wake;
    } cases[] = {{"", "20=1 11=1 13=1", "00=4 500us 15=1 11=1 13=1"},
                 {"start = external;", "20=1 11=1 sync_pulse",
                  "00=4 500us 11=0 10100us 15=0 13=0 15=1 11=1 sync_pulse"},
                 {"role = slave;", "20=0 11=1", "00=4 500us 15=1 11=1"},
                 {"pin = pblk;", "20=1 11=1 13=1 12=0", "00=4 500us 15=1 11=1 13=1 12=0"}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct bench *bench =
            power_up(format_string(test_arena(), PLAIN "sync { %s }", cases[index].sync), NULL);
        cr_expect_str_eq(strstr(bench->model->log, "20="), cases[index].init_end);
        cr_expect(ad9925_of(bench->model)->counting);
        play(bench, "standby");
        cr_expect_not(ad9925_of(bench->model)->counting);
        play(bench, "wake");
        cr_expect_str_eq(bench->model->log, cases[index].wake);
        cr_expect(ad9925_of(bench->model)->counting);
    }
}

Test(program, standby_depths_keep_the_front_end_s_settings) {
    static const char *const depths[] = {"light", "medium", "deep"};
    for (unsigned depth = 0; depth < COUNT_OF(depths); depth++) {
        const char *sheet =
            format_string(test_arena(), PLAIN "afe { clamp_speed = fast; } standby { depth = %s; }",
                          depths[depth]);
        struct bench *bench = power_up(sheet, NULL);
        play(bench, "standby");
        cr_expect_eq(bench->model->words[0][0x00], 0xC + depth + 1);
        play(bench, "wake");
        expect_words(bench, "1:00=C 1:11=1");
        expect_round_trip(sheet);
    }
}

Test(program, init_recovers_from_any_cut) {
    struct bench *bench =
        power_up(CAMERA "shutter s { exposure = 2.04ms; readout = still; }", NULL);
    const char *bits = bench->bits;
    static uint32_t clean[3][256];
    memcpy(clean, bench->model->words, sizeof clean);
    for (const char *cut = strstr(bits, "\nframe"); cut; cut = strstr(cut + 1, "\nframe")) {
        const char *start = cut;
        while (!starts_with(start, "program ")) {
            start--;
        }
        start = strchr(start, '\n');
        bench->bits = format_string(test_arena(), "program cut%.*s\n", (int)(cut - start), start);
        model_run(bench->model, bench->bits, "cut");
        bench->bits = bits;
        play(bench, "init");
        cr_assert_arr_eq(bench->model->words, clean, sizeof clean);
    }
}

Test(program, a_plan_within_a_field_lands_in_one_field) {
    /* 20 lines and 400 pixels before the gate's end, the 80th pulse ends in line 81. */
    const struct bench *bench = after_plan("shutter s { exposure = 2.04ms; }");
    cr_expect_str_eq(bench->model->log, "66=FFFFFF 65=64032 63=50000 1A-1B 1A=0");
    expect_words(bench, "1:1B=200000 1:65=064032 1:66=FFFFFF 1:60=0");
}

Test(program, precise_and_suppressed) {
    /* 200 pixels later, in the same line; two of the lines before it have no pulse. */
    expect_words(after_plan("substrate { suppress = 2; }"
                            "shutter s { exposure = 2.02ms; precise = on; }"),
                 "1:63=04E002 1:66=12C0FA");
}

/* Figure 51. The 49th pulse ends at pixel 100 of line 50, where the exposure begins; 12.01 ms
 * later is pixel 200 of line 70 of the next field. */
#define FIGURE_51                                                                                  \
    "shutter s { exposure = 12.01ms; readout = still; mechanical = on; strobe = 1ms for 2.005ms;"  \
    " vsub = exposure; vsub_line = 7; reopen_line = 3; reopen_pixel = 4; }"

Test(program, the_datasheet_s_exposure_example) {
    struct bench *bench = after_plan(FIGURE_51);
    cr_expect_str_eq(ad9925_history(bench->model), "0 0t 0h 1r 2r 3r 0*2");
    cr_expect_str_eq(bench->model->log,
                     "00=4 500us 15=1 11=1 13=1 "
                     "66=FFFFFF 65=64032 63=4E000 1A-1B 61-62 67-6C 6E-71 60=1F 1A=0 vd*5 "
                     "66=FFFFFF 63=0 1A-1B 69-6A 1A=0 vd*2");
    /* Step 9: the draft field alone, and the shutter open. */
    expect_words(bench, "1:1B=200000 1:69=3 1:6A=004003 1:63=0");

    /* Step 1: five fields, 0, 0, 1, 2 and 3. */
    const char *trigger = strstr(bench->bits, "program shutter.s\n");
    bench->bits =
        arena_string(test_arena(), trigger, (size_t)(strstr(trigger, "action") - trigger));
    play(bench, "shutter.s");
    expect_words(bench, "1:61=3 1:62=1 1:60=1F 1:1B=A03440 1:67=0 1:68=1007 1:69=1 1:6B=1");
    /* The exposure starts as late as it can: with pulse 78, at pixel 100 of line 79. */
    expect_words(bench, "1:63=04E000 1:6C=0C8063 1:6E=0 1:6F=064059 1:70=1 1:71=096009");
}

Test(program, a_long_exposure_without_a_readout_keeps_its_cycle) {
    const struct bench *bench = after_plan("shutter s { exposure = 1002.04ms; }");
    cr_expect_str_eq(ad9925_history(bench->model), "0 0t 0h*100 0r 0");
    expect_words(bench, "1:60=18 1:61=1 1:62=64 1:63=0");
}

Test(program, the_longest_exposure) {
    cr_expect_str_eq(
        ad9925_history(after_plan("shutter s { exposure = 40952.04ms; readout = still; }")->model),
        "0 0t 0h*4095 1r 2r 3r 0");
}

Test(program, a_still_of_seven_fields_is_one_cycle_and_one_of_eight_is_paced) {
    const struct bench *bench = after_plan("shutter s { exposure = 32.04ms; readout = still; }");
    cr_expect_str_eq(ad9925_history(bench->model), "0 0t 0h*3 1r 2r 3r 0");
    expect_contains(bench->model->log, "vd*7");
    bench = after_plan("shutter s { exposure = 42.04ms; readout = still; }");
    cr_expect_str_eq(ad9925_history(bench->model), "0 0t 0h*4 1r 2r 3r 0");
    expect_contains(bench->model->log, "vd*5 1A-1B 1A=0 vd*3");
}

Test(program, a_cycle_of_several_fields_runs_on_through_the_exposure) {
    const struct bench *bench = after_plan("mode pair { fields = d, r1; } shutter s { mode = pair; "
                                           "exposure = 35ms; readout = still; }");
    cr_expect_str_eq(ad9925_history(bench->model), "0 0t 1h 0h 1r 2r 3r 0");
}

Test(program, silenced_fields_are_not_waited_for) {
    const struct bench *bench =
        after_plan("shutter s { exposure = 22.04ms; readout = still; silence_sync = on; }");
    cr_expect_str_eq(ad9925_history(bench->model), "0 0t 0h*2 1r 2r 3r 0");
    expect_words(bench, "1:62=1002");
    bench = after_plan("shutter s { exposure = 1002.04ms; readout = still; silence_sync = on; }");
    cr_expect_str_eq(ad9925_history(bench->model), "0 0t 0h*100 1r 2r 3r 0");
    expect_contains(bench->model->log, "vd*1 1002500us 1A-1B");
}

Test(program, a_readout_has_its_own_sync_and_gates_in_just_its_fields) {
    const struct bench *bench =
        after_plan("mode own { fields = r1, r2; gates = V2; sync { hd = 0..99; } }"
                   "shutter s { exposure = 2.04ms; readout = own; }");
    cr_assert_str_eq(ad9925_history(bench->model), "0 0t 1r 2r 0");
    static const int overrides[] = {NO_OVERRIDE, NO_OVERRIDE, 0x1F, 0x1F, NO_OVERRIDE};
    static const int hd_ends[] = {64, 64, 99, 99, 64};
    for (size_t index = 0; index < COUNT_OF(overrides); index++) {
        cr_expect_eq(ad9925_of(bench->model)->fields.items[index].gate_override, overrides[index],
                     "field %zu", index);
        cr_expect_eq(ad9925_of(bench->model)->fields.items[index].hd_end, hd_ends[index],
                     "field %zu", index);
    }
}

Test(program, a_picture_sets_the_update_line_aside) {
    const struct bench *bench =
        after_plan("sync { update_line = 9; } shutter s { exposure = 2.04ms; readout = still; }");
    cr_expect(starts_with(bench->model->log, "00=4 500us 19=0 "), "%s", bench->model->log);
    expect_words(bench, "1:19=9");
}

Test(program, vsub_that_is_kept_on_needs_one_idle_field) {
    struct bench *bench = after_plan(
        "shutter s { exposure = 2.04ms; readout = still; vsub = readout; keep_vsub = on; }");
    cr_expect_str_eq(ad9925_history(bench->model), "0 0t 1r 2r 3r 0");
    expect_words(bench, "1:60=19 1:67=3");
    play(bench, "mode.draft");
    expect_words(bench, "1:60=0 1:67=0");
}

#define EVERY_KIND                                                                                 \
    CAMERA FIGURE_51                                                                               \
        "sync { update_line = 5; }"                                                                \
        "mode odd { fields = r2; gates = V1; sync { vd = 0..3; }"                                  \
        " substrate { pulse = 60..200; suppress = 1; } }"                                          \
        "shutter quick { mode = odd; exposure = 1ms; precise = on; }"                              \
        "shutter slow { exposure = 1s; readout = odd; silence_sync = on; vsub = readout;"          \
        " keep_vsub = on; }"

Test(program, each_leaves_the_same_registers_whichever_ran_before) {
    static const char *const programs[] = {"mode.draft", "mode.still",    "mode.odd",
                                           "shutter.s",  "shutter.quick", "shutter.slow"};
    struct bench *bench = power_up(EVERY_KIND, NULL);
    for (size_t last = 0; last < COUNT_OF(programs); last++) {
        uint32_t alone[256];
        play(bench, "init");
        play(bench, programs[last]);
        memcpy(alone, bench->model->words[0], sizeof alone);
        for (size_t before = 0; before < COUNT_OF(programs); before++) {
            play(bench, "init");
            play(bench, programs[before]);
            if (before % 2 == last % 2) {
                play(bench, "standby");
                play(bench, "wake");
            }
            play(bench, programs[last]);
            cr_expect_arr_eq(bench->model->words[0], alone, sizeof alone, "%s after %s",
                             programs[last], programs[before]);
        }
    }
}

Test(program, modes_and_plans_do_not_wake_the_chip) {
    struct bench *bench = power_up(EVERY_KIND, NULL);
    play(bench, "standby");
    play(bench, "mode.odd");
    play(bench, "shutter.quick");
    expect_words(bench, "1:00=7 1:11=0 1:1B=200002");
    play(bench, "wake");
    expect_words(bench, "1:00=4 1:1B=200002");
}

Test(program, the_setters_write_only_gain_and_exposure) {
    const struct compilation compilation = build_text(EVERY_KIND, NULL);
    const struct setter *gain = &compilation.programs->gain;
    cr_assert_eq(gain->program.steps.count, 1);
    cr_expect_arr_eq(gain->program.steps.items[0].bytes, "\x80\0\0\0", 4);
    cr_expect(gain->first_bit == 8 && gain->width == 10);

    /* No extra pulse in 0x66; then 0x62 and 0x63, with the third mode's `suppress`. */
    const struct setter *exposure = &compilation.programs->exposure.items[2];
    cr_assert_eq(exposure->program.steps.count, 2);
    cr_expect_arr_eq(exposure->program.steps.items[1].bytes, "\x46\0\0\0\x80\0\0", 7);
    cr_expect_arr_eq(exposure->program.steps.items[0].bytes, "\x66\xFF\xFF\xFF", 4);
    cr_expect(exposure->step == 1 && exposure->first_bit == 8 + 24 + 12 && exposure->width == 12);
}
