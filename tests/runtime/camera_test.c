/* The camera's state: what each call sends, keeps and refuses, and runs of calls in time. */
#include "tests/harness/changes.h"
#include "tests/harness/random/camera.h"
#include "tests/runtime/rig.h"

#include <inttypes.h>
#include <string.h>

/* A line takes 100 us. The modes take 10 ms and 2 ms. */
#define TWO_RATES                                                                                  \
    "clock { pixel = 10MHz; } substrate { pulse = 100..200; }"                                     \
    "pattern rest { V3 = high; } line row { length = 1000; pattern = rest; }"                      \
    "field whole { length = 100; region { line = row; } gate { at = 1; V3 = 600..700; } }"         \
    "field window : whole { length = 20; }"                                                        \
    "mode live { fields = whole; } mode focus { fields = window; }"                                \
    "shutter indoor { exposure = 5050us; } shutter exact : indoor { precise = on; }"

enum { LIVE, FOCUS };

static const char *const vertical_chips[] = {"ad9925", "ad9937"};

Test(camera, sends_the_sheets_own_programs_on_every_chip) {
    for (const struct chip *const *chip = builtin_chips; *chip != NULL; chip++) {
        struct rig *rig = new_rig(read_file(source_path(EVERY_CHIP_SHEET)).bytes, (*chip)->name);
        cr_expect_eq(ccdt_sleep(&rig->camera) || ccdt_wake(&rig->camera) ||
                         ccdt_wake(&rig->camera) || ccdt_set_mode(&rig->camera, 0),
                     0);
        cr_expect_str_eq(text_string(&rig->recorder->steps),
                         plain_steps(run_ok("ccdtc build rig.tdl --chip %s -f bits -o - | sed -e "
                                            "'/^program shutter/,$d' -e '/^program/d'",
                                            (*chip)->name)));
    }
}

Test(camera, leaves_the_registers_as_a_sheet_with_those_values_would) {
    const char *const form =
        "%s afe { gain = %s; black_level = %d; } field longer : whole { length "
        "= %d; } mode slow { fields = longer; } shutter s { mode = slow; "
        "exposure = 3333us; }";
    for (size_t index = 0; index < COUNT_OF(vertical_chips); index++) {
        const char *chip = vertical_chips[index];
        const char *common = arena_string(test_arena(), TWO_RATES,
                                          (size_t)(strstr(TWO_RATES, "field window") - TWO_RATES));
        struct rig *rig = new_rig(format_string(test_arena(), form, common, "9dB", 5, 100), chip);
        const struct compilation wanted =
            build_text(format_string(test_arena(), form, common, "21.37dB", 44, 777), chip);
        connect_model(rig);
        cr_assert_eq(ccdt_set_exposure(&rig->camera, 3333) || ccdt_set_gain(&rig->camera, 2137) ||
                         ccdt_set_black_level(&rig->camera, 44) ||
                         ccdt_set_period(&rig->camera, 77700),
                     0);
        cr_expect_arr_eq(rig->model->words, model_after(&wanted, "shutter.s")->words,
                         sizeof rig->model->words, "%s", chip);
    }
}

/* An exposure is a whole number of lines, and the 50 us from a pulse's end to the gate's. */
Test(camera, the_exposure_that_was_asked_for_outlasts_every_change) {
    for (size_t index = 0; index < COUNT_OF(vertical_chips); index++) {
        struct ccdt_camera *camera = &new_rig(TWO_RATES, vertical_chips[index])->camera;
#define EXPECT_AFTER(call, exposure, period)                                                       \
    cr_expect((call) == 0 && camera->exposure_us == (exposure) && camera->period_us == (period),   \
              "%s: %u us in %u", #call, camera->exposure_us, camera->period_us)
        EXPECT_AFTER(ccdt_set_period(camera, 0), 10000, 10000);
        EXPECT_AFTER(ccdt_set_period(camera, 20000), 20000, 20000);
        EXPECT_AFTER(ccdt_set_exposure(camera, 15020), 15050, 20000);
        EXPECT_AFTER(ccdt_set_mode(camera, FOCUS), 2000, 2000);
        EXPECT_AFTER(ccdt_set_period(camera, 30000), 15050, 30000);
        EXPECT_AFTER(ccdt_take(camera, 0, 1000), 15050, 30000);
        cr_expect(camera->still_us == 1050 && camera->mode == FOCUS);
        EXPECT_AFTER(ccdt_sleep(camera), 15050, 30000);
        EXPECT_AFTER(ccdt_set_period(camera, 9000), 9000, 9000);
        EXPECT_AFTER(ccdt_wake(camera), 9000, 9000);
        EXPECT_AFTER(ccdt_set_mode(camera, LIVE), 10000, 10000);
        EXPECT_AFTER(ccdt_set_period(camera, 16000), 15050, 16000);
    }
}

Test(camera, counts_what_a_registers_block_has_changed) {
    struct ccdt_camera *camera =
        &new_rig(TWO_RATES "registers { SUBCKSUPPRESS = 5; }", "ad9925")->camera;
    cr_expect(ccdt_set_exposure(camera, 9450) == 0 && camera->exposure_us == 9450);
    cr_expect_eq(ccdt_set_exposure(camera, 9750), CCDT_ERROR_RANGE);
    cr_expect(ccdt_take(camera, 0, 19450) == 0 && camera->still_us == 19450);
    cr_expect_eq(ccdt_take(camera, 0, 19750), CCDT_ERROR_RANGE);

    /* The 10th pulse is in line 11, which is 90 lines before the next gate. */
    camera = &new_rig(TWO_RATES "registers { SUBCKNUM = 10; }", "ad9925")->camera;
    cr_expect_eq(camera->exposure_us, 9050);
    cr_expect_eq(ccdt_take(camera, 0, 5050), CCDT_ERROR_RANGE);
}

/* After so late a gate, only a held field leaves time to switch to the readout's gates. */
Test(camera, takes_no_still_that_init_has_not_prepared_the_chip_for) {
    struct ccdt_camera *camera =
        &new_rig(
             "clock { pixel = 10MHz; } substrate { pulse = 100..200; }"
             "pattern rest { V1 = high; V2 = high; } line row { length = 1000; pattern = rest; }"
             "field late { length = 100; region { line = row; }"
             "    gate { at = 90; V1 = 600..700; V2 = 600..700; } }"
             "mode draft { fields = late; gates = V1; } mode full { fields = late; }"
             "shutter night { exposure = 1s; readout = full; }",
             "ad9925")
             ->camera;
    cr_expect_eq(ccdt_take(camera, 0, 20000), 0);
    cr_expect_eq(ccdt_take(camera, 0, 5050), CCDT_ERROR_RANGE);
}

Test(camera, patches_for_a_port_that_sends_the_low_bit_first) {
    struct rig *rig = new_rig(
        TWO_RATES "shutter quiet : exact { silence_sync = on; readout = focus; }", "ad9925");
    run_ok("ccdtc build rig.tdl --chip ad9925 --prefix cam -o rig.h --bit-order lsb");
    struct ccdt_camera cameras[2] = {rig->camera};
    struct recorder *low_first = new_recorder();
    low_first->lsb_first = true;
    cr_assert_eq(ccdt_start(&cameras[1], &low_first->bus,
                            *(const struct ccdt_timing *const *)load_exports("rig.c")),
                 0);
    for (struct ccdt_camera *camera = cameras; camera < cameras + 2; camera++) {
        cr_expect_eq(ccdt_set_exposure(camera, 777) || ccdt_set_period(camera, 33300) ||
                         ccdt_set_gain(camera, 1234) || ccdt_take(camera, 2, 30001234),
                     0);
    }
    cr_expect_str_eq(text_string(&low_first->steps), text_string(&rig->recorder->steps));
    /* Its silent fields are waited out by the clock: 3000 of them, and a quarter of one. */
    expect_contains(text_string(&low_first->steps), "delay 30002500\n");
}

/* ---- Refusals and failures ---- */

enum call_kind { MODE, EXPOSURE, PERIOD, GAIN, BLACK_LEVEL, TAKE, SLEEP, WAKE, CALL_KINDS };

struct call {
    enum call_kind kind;
    int64_t value;
    int plan;
};

static int make_call(struct ccdt_camera *camera, struct call call) {
    switch (call.kind) {
    case MODE:
        return ccdt_set_mode(camera, (int)call.value);
    case EXPOSURE:
        return ccdt_set_exposure(camera, (uint32_t)call.value);
    case PERIOD:
        return ccdt_set_period(camera, (uint32_t)call.value);
    case GAIN:
        return ccdt_set_gain(camera, (int32_t)call.value);
    case BLACK_LEVEL:
        return ccdt_set_black_level(camera, (int32_t)call.value);
    case TAKE:
        return ccdt_take(camera, call.plan, (uint32_t)call.value);
    case SLEEP:
        return ccdt_sleep(camera);
    default:
        return ccdt_wake(camera);
    }
}

static void expect_refusal(struct rig *rig, struct call call) {
    uint8_t before[sizeof rig->camera];
    memcpy(before, &rig->camera, sizeof before);
    rewind_recorder(rig->recorder);
    cr_expect_eq(make_call(&rig->camera, call), CCDT_ERROR_RANGE, "call %d with %" PRId64 " on %s",
                 call.kind, call.value, rig->chip);
    cr_expect_eq(rig->recorder->calls, 0);
    cr_expect_arr_eq(&rig->camera, before, sizeof before);
}

Test(camera, a_refused_call_sends_and_changes_nothing) {
    static const struct call calls[] = {
        {MODE, -1, 0},        {MODE, 2, 0},          {EXPOSURE, 0, 0}, {EXPOSURE, 20200, 0},
        {PERIOD, 9900, 0},    {PERIOD, 500000, 0},   {GAIN, 0, 0},     {GAIN, INT32_MAX, 0},
        {BLACK_LEVEL, -1, 0}, {BLACK_LEVEL, 256, 0}, {TAKE, 5000, 2},  {TAKE, 5000, -1},
        {TAKE, 10, 0},        {TAKE, 50000000, 0}};
    for (size_t index = 0; index < COUNT_OF(vertical_chips); index++) {
        struct rig *rig = new_rig(TWO_RATES, vertical_chips[index]);
        cr_assert_eq(ccdt_set_period(&rig->camera, 20000) || ccdt_set_exposure(&rig->camera, 900),
                     0);
        for (size_t call = 0; call < COUNT_OF(calls); call++) {
            expect_refusal(rig, calls[call]);
        }
        cr_assert_eq(ccdt_sleep(&rig->camera), 0);
        expect_refusal(rig, (struct call){TAKE, 5000, 0});
    }
}

Test(camera, a_camera_of_zeros_takes_only_a_start) {
    struct rig *rig = new_rig(TWO_RATES, "ad9925");
    memset(&rig->camera, 0, sizeof rig->camera);
    for (enum call_kind kind = 0; kind < CALL_KINDS; kind++) {
        expect_refusal(rig, (struct call){kind, 0, 0});
    }
    cr_expect_eq(ccdt_start(&rig->camera, &rig->recorder->bus, rig->timing), 0);
}

Test(camera, what_a_chip_lacks_is_out_of_range) {
    for (const struct chip *const *chip = builtin_chips; *chip != NULL; chip++) {
        if (!chip_has_block(*chip, "shutter")) {
            struct rig *rig =
                new_rig(read_file(source_path(EVERY_CHIP_SHEET)).bytes, (*chip)->name);
            expect_refusal(rig, (struct call){EXPOSURE, 1000, 0});
            expect_refusal(rig, (struct call){PERIOD, 100000, 0});
            expect_refusal(rig, (struct call){TAKE, 1000, 0});
            cr_expect_eq(ccdt_set_period(&rig->camera, 0), 0);
            /* 790 lines of 1268 pixels at 12 MHz. */
            cr_expect(rig->camera.exposure_us == 0 && rig->camera.period_us == 83477);
        }
    }
    expect_refusal(new_rig(TWO_RATES "sync { role = slave; }", "ad9925"),
                   (struct call){PERIOD, 20000, 0});
}

Test(camera, after_a_callback_fails_only_a_start_is_taken) {
    static const struct call calls[] = {{MODE, FOCUS, 0}, {EXPOSURE, 700, 0},  {PERIOD, 12000, 0},
                                        {GAIN, 1000, 0},  {BLACK_LEVEL, 9, 0}, {TAKE, 7000, 1},
                                        {SLEEP, 0, 0},    {WAKE, 0, 0}};
    for (size_t index = 0; index < COUNT_OF(vertical_chips) * COUNT_OF(calls); index++) {
        static struct rig *rig;
        const struct call call = calls[index % COUNT_OF(calls)];
        rig = call.kind == MODE ? new_rig(TWO_RATES, vertical_chips[index / COUNT_OF(calls)]) : rig;
        struct ccdt_camera *camera = &rig->camera;
        struct recorder *recorder = rig->recorder;
        for (size_t failing = 1;; failing++) {
            recorder->failing_call = 0;
            cr_assert_eq(ccdt_start(camera, &recorder->bus, rig->timing) ||
                             ccdt_set_exposure(camera, 900) || ccdt_set_period(camera, 20000) ||
                             (call.kind == WAKE && ccdt_sleep(camera)),
                         0);
            rewind_recorder(recorder);
            recorder->failing_call = failing;
            const int error = make_call(camera, call);
            if (recorder->calls < failing) {
                cr_assert(error == 0 && camera->started && failing > 1);
                break;
            }
            cr_assert(error == CALLBACK_ERROR && recorder->calls == failing && !camera->started);
            for (size_t next = 0; next < COUNT_OF(calls); next++) {
                expect_refusal(rig, calls[next]);
            }
        }
        rewind_recorder(recorder);
        recorder->failing_call = 3;
        cr_assert(ccdt_start(camera, &recorder->bus, rig->timing) != 0 && !camera->started);
    }
}

/* ---- The picture ---- */

Test(camera, picture_and_macros_have_the_bands_of_the_report) {
    struct rig *rig = new_rig(read_file(source_path(EVERY_CHIP_SHEET)).bytes, "ad9925");
    /* 1 dummy and 7 black rows follow the gate in line 0, and 32 columns the HBLK that ends at 162.
     * The datasheet's pipeline is 11 clocks long. */
    const struct ccdt_band band = {0, 9, 779, 194, 1034, 0, 1, 1, 11};
    struct ccdt_band copy;
    cr_expect(rig->camera.bands == 1 && ccdt_get_band(&rig->camera, 0, &copy) == 0);
    cr_expect_arr_eq(&rig->camera.picture, &band, sizeof band);
    cr_expect_arr_eq(&copy, &band, sizeof band);
    cr_expect_eq(ccdt_get_band(&rig->camera, 1, &copy), CCDT_ERROR_RANGE);

    run_ok(
        "sheet=\"$ROOT/examples/icx282/board.tdl\"; ccdtc build \"$sheet\" --prefix cam -o cam.h "
        "&& { echo '#include \"cam.h\"'; ccdtc report \"$sheet\" --json | jq -r '.modes[] "
        "| .name as $mode | \"CAM_BANDS_\\($mode) == \\(.picture | length)\", (.picture | "
        "to_entries[] | .key as $band | .value | to_entries[] | "
        "\"CAM_BAND\\($band)_\\(.key)_\\($mode) == \\(.value)\") | "
        "\"_Static_assert(\\(ascii_upcase), \\\"\\\");\"'; } > bands.c && "
        "grep CAM_BAND1_ROW_STEP_FULL bands.c && cc -c bands.c");
}

/* ---- Runs of calls, on a model that has time ---- */

struct session {
    struct rig *rig;
    struct dice dice;
    struct line_log log;
    struct sheet asked; /* With every field and plan that the calls have asked for. */
    struct text history;
    size_t measured;
    size_t pictures;
};

#define EXPECT_IN_RUN(session, condition, format, ...)                                             \
    cr_assert(condition, format ", after%s, in\n%s", __VA_ARGS__,                                  \
              text_string(&(session)->history), (session)->rig->text)

static const struct mode *running_mode(const struct session *session) {
    return session->asked.modes.items[session->rig->camera.mode];
}

static void note_period(struct session *session) {
    const struct reference_list *fields = &running_mode(session)->fields;
    for (size_t place = 0; place < fields->count; place++) {
        struct field *field =
            arena_copy(test_arena(), field_of(fields->items[place]), sizeof *field);
        field->length.value += session->rig->camera.added_lines;
        LIST_PUSH(test_arena(), session->asked.fields, field);
    }
}

/* A triggered picture, as a line of text for each of its lines. */
static const char *describe_picture(const struct line_log *log, size_t first) {
    struct text text = {.arena = test_arena()};
    for (size_t index = first; index < log->lines.count; index++) {
        const struct logged_line *line = &log->lines.items[index];
        if (line->in_picture) {
            text_format(&text, "%d: %d px, shape %" PRIX64, line->number, line->length,
                        line->shape);
            for (int pulse = 0; pulse < line->pulse_count; pulse++) {
                text_format(&text, ", %d to %d", line->pulses[pulse].pin, line->pulses[pulse].end);
            }
            text_add_char(&text, '\n');
        }
    }
    return text_string(&text);
}

/* The exposures that end in the logged lines: from the last pulse to the end of the next gate. */
static bool has_exposure(const struct session *session, size_t first, int64_t microseconds) {
    int64_t time = 0;
    int64_t cleared = -1;
    bool found = false;
    for (size_t index = first; index < session->log.lines.count; index++) {
        const struct logged_line *line = &session->log.lines.items[index];
        int gate = -1;
        int last = -1;
        for (const struct logged_pulse *pulse = line->pulses;
             pulse < line->pulses + line->pulse_count; pulse++) {
            gate = pulse->pin != OUT_SUBSTRATE && pulse->end > gate ? pulse->end : gate;
            last = pulse->end > last ? pulse->end : last;
        }
        found |= gate >= 0 && cleared >= 0 &&
                 microseconds_in(&session->asked, time + gate - cleared) == microseconds;
        cleared = last >= 0 ? time + last : cleared;
        time += line->length;
    }
    return found;
}

/* A still must be the picture that a sheet with that exposure gives. */
static void note_still(struct session *session, struct call call, size_t first_line) {
    const struct sheet *sheet = session->rig->compilation.sheet;
    const struct compilation wanted = compile_with_plan(
        test_arena(), sheet, *sheet->shutters.items[call.plan], call.value, STAGE_VERIFY);
    const struct ccdt_camera *camera = &session->rig->camera;
    EXPECT_IN_RUN(session,
                  sheet->shutters.items[call.plan]->mechanical.value || camera->still_assumed ||
                      has_exposure(session, first_line, camera->still_us),
                  "no still of %u us", camera->still_us);
    if (wanted.programs == NULL) {
        return;
    }
    LIST_PUSH(test_arena(), session->asked.shutters, (struct shutter *)asked_plan_of(&wanted));
    if (asked_plan_of(&wanted)->schedule.triggered) {
        struct bench bench = {wanted, bits_of(&wanted), model_after(&wanted, NULL)};
        struct line_log log = {0};
        model_run_field(bench.model);
        bench.model->line_log = &log;
        play(&bench, "shutter.asked");
        const char *planned = describe_picture(&log, 0);
        const char *taken = describe_picture(&session->log, first_line);
        EXPECT_IN_RUN(session, same_string(taken, planned), "the picture is %s and not %s", taken,
                      planned);
        session->pictures++;
    }
}

/* Once the chip has settled, its pins must have the period and the exposure that the camera gives.
 */
static void measure(struct session *session) {
    const struct ccdt_camera *camera = &session->rig->camera;
    const size_t cycle = running_mode(session)->fields.count;
    size_t first = 0;
    for (size_t field = 0; field < 3 + 3 * cycle; field++) {
        first = field == 3 + cycle ? session->log.lines.count : first;
        model_run_field(session->rig->model);
    }
    int64_t pixels = 0;
    for (size_t index = first; index < session->log.lines.count; index++) {
        pixels += session->log.lines.items[index].length;
        EXPECT_IN_RUN(session, session->log.lines.items[index].outputs_on, "%s", "no outputs");
    }
    EXPECT_IN_RUN(session, microseconds_in(&session->asked, pixels / 2) == camera->period_us,
                  "the period is %" PRId64 " pixels, not %u us", pixels / 2, camera->period_us);
    EXPECT_IN_RUN(session,
                  camera->exposure_us == 0 || has_exposure(session, first, camera->exposure_us),
                  "no exposure is %u us", camera->exposure_us);
    session->measured++;
}

/* The manual's promise, for a call in the middle of field n: the gate of field n + 1 still ends the
 * old exposure, and that of n + 2 the new one. */
Test(camera, an_exposure_first_shows_in_the_second_picture) {
    for (size_t index = 0; index < COUNT_OF(vertical_chips); index++) {
        struct session session = {.rig = new_rig(TWO_RATES, vertical_chips[index])};
        session.asked = *session.rig->compilation.sheet;
        connect_model(session.rig);
        model_run_field(session.rig->model);
        session.rig->model->line_log = &session.log;
        model_pass(session.rig->model, 50000);
        cr_assert_eq(ccdt_set_exposure(&session.rig->camera, 3050), 0);
        model_run_field(session.rig->model);
        model_run_field(session.rig->model);
        cr_expect(has_exposure(&session, 0, 10000) && !has_exposure(&session, 0, 3050));
        model_run_field(session.rig->model);
        cr_expect(has_exposure(&session, 0, 3050));
    }
}

static struct call random_call(struct session *session) {
    struct dice *dice = &session->dice;
    const struct sheet *sheet = session->rig->compilation.sheet;
    const int64_t own = microseconds_in(sheet, mode_duration(running_mode(session)));
    struct call call = {.kind = (enum call_kind)roll(dice, 0, CALL_KINDS - 1)};
    if (session->rig->camera.asleep && roll(dice, 0, 1)) {
        call.kind = WAKE;
    }
    call.plan = (int)roll(dice, 0, max((int64_t)sheet->shutters.count - 1, 0));
    call.value = call.kind == MODE       ? roll(dice, 0, (int64_t)sheet->modes.count - 1)
                 : call.kind == EXPOSURE ? roll(dice, 1, session->rig->camera.period_us)
                 : call.kind == PERIOD   ? (roll(dice, 0, 3) > 0) * roll(dice, own, 4 * own)
                 : call.kind == TAKE     ? roll(dice, 1, roll(dice, 0, 1) ? own : 9 * own)
                 : call.kind == GAIN     ? roll(dice, 600, 4000)
                                         : roll(dice, 0, 63);
    return call;
}

static void run_calls(struct session *session, int count) {
    struct rig *rig = session->rig;
    struct dice *dice = &session->dice;
    session->asked = *rig->compilation.sheet;
    session->asked.fields.capacity = session->asked.fields.count;
    session->asked.shutters.capacity = session->asked.shutters.count;
    session->history = (struct text){.arena = test_arena()};
    connect_model(rig);
    rig->model->line_log = &session->log;
    for (; count > 0; count--) {
        const struct call call = random_call(session);
        const int64_t cycle = mode_duration(running_mode(session));
        const bool slow = roll(dice, 0, 1);
        rig->model->wiring.pixels_per_bit = slow ? 1.5 : 0.1;
        rig->model->wiring.overshoot = slow ? 300 : 0;
        session->log.lines.count = 0;
        model_pass(rig->model, (double)(roll(dice, 0, 2) > 0 ? roll(dice, 0, cycle) : 0));
        const size_t first_line = session->log.lines.count;
        const int error = make_call(&rig->camera, call);
        text_format(&session->history, " %d(%" PRId64 ", %d)=%d", call.kind, call.value, call.plan,
                    error);
        EXPECT_IN_RUN(session, error == 0 || error == CCDT_ERROR_RANGE, "%s", rig->model->fault);
        note_period(session);
        if (call.kind == TAKE && error == 0) {
            note_still(session, call, first_line);
        }
        if (rig->camera.asleep) {
            const struct model_status status = model_status(rig->model);
            EXPECT_IN_RUN(session, !(status.outputs_on && status.clocks_run), "%s", "it is awake");
        } else if (roll(dice, 0, 2) == 0) {
            measure(session);
        }
        const char *fault = rig->model->fault;
        fault = fault != NULL ? fault : find_unasked_pulse(&session->asked, &session->log);
        EXPECT_IN_RUN(session, fault == NULL, "%s", fault);
    }
}

/* Some lines are too short for the substrate pulse, which would then stay at the top rail. */
#define SHORT_LINES                                                                                \
    "clock { pixel = 10MHz; } substrate { pulse = 550..900; }"                                     \
    "pattern rest { V3 = high; } line row { length = 1000; pattern = rest; }"                      \
    "line brief : row { length = 700; }"                                                           \
    "field whole { length = 30; last_line = 600; region { line = brief; }"                         \
    "    region { start = 12; line = row; } gate { at = 12; V3 = 300..400; } }"                    \
    "field window { length = 20; region { line = row; } gate { at = 1; V3 = 300..400; } }"         \
    "mode live { fields = whole; } mode focus { fields = window; }"                                \
    "shutter indoor { exposure = 2ms; precise = on; }"

Test(camera, runs_of_calls_are_safe_and_true) {
    const char *stills =
        format_string(test_arena(), "const CLOCK = 10MHz;\n%s",
                      read_file(source_path("tests/runtime/stills.inc.tdl")).bytes);
    const char *const sheets[][2] = {
        {TWO_RATES, "ad9925"},
        {TWO_RATES, "ad9937"},
        {SHORT_LINES, "ad9925"},
        {SHORT_LINES, "ad9937"},
        {stills, "ad9925"},
        {read_file(source_path("tests/runtime/full-frame.tdl")).bytes, "ad9925"},
        {TWO_RATES "sync { update_line = 9; }", "ad9925"}};
    for (size_t index = 0; index < COUNT_OF(sheets); index++) {
        struct session session = {.rig = new_rig(sheets[index][0], sheets[index][1])};
        for (uint64_t seed = 1; seed <= seed_count(8); seed++) {
            session.dice.state = seed;
            run_calls(&session, 50);
        }
        cr_expect_gt(session.measured, 30);
        cr_expect(sheets[index][0] != stills || session.pictures > 10);
    }
}

Test(camera, runs_of_calls_are_safe_and_true_on_random_cameras) {
    size_t measured = 0;
    for (uint64_t seed = 1; seed <= seed_count(16); seed++) {
        const struct camera *camera =
            random_camera(profile_of(seed % 3 ? "ad9925" : "ad9937"), seed);
        struct session session = {.rig = new_rig(camera_sheet(camera), NULL), .dice = {seed}};
        if (count_rule(&session.rig->compilation, RULE_UNSAFE_CHANGE) == 0) {
            run_calls(&session, 60);
            measured += session.measured;
        }
    }
    cr_expect_gt(measured, 50);
}
