/* Seeded random sheets: the model's counters must give the levels that each asked for, and a
 * decoded build must build to the same bits. */
#include "tests/backends/ad984x/model.h"

enum { MAX_MODES = 3, LINES = 24, PIXELS = 400 };

struct pulse {
    bool initial;
    bool h1_high;
    int64_t toggles[2]; /* PIXELS for one that never comes. */
};

struct design {
    struct text sheet;
    size_t mode_count;
    struct pulse pulses[MAX_MODES][LINES][MODEL_SIGNALS];
};

/* Pulses and gaps are wide enough for any clamp. */
static struct pulse roll_pulse(struct dice *dice, bool is_blanking) {
    int64_t shape = roll(dice, 0, 5);
    struct pulse pulse = {.initial = !is_blanking && roll(dice, 0, 2) == 0,
                          .h1_high = roll(dice, 0, 1),
                          .toggles = {PIXELS, PIXELS}};
    pulse.toggles[0] = shape > 0 ? 40 * roll(dice, 1, 3) : PIXELS;
    pulse.toggles[1] = shape > 1 ? 40 * roll(dice, 5, 7) + roll(dice, 0, 1) : PIXELS;
    return pulse;
}

static void print_pulse(struct text *sheet, enum model_signal signal, const struct pulse *pulse) {
    static const char *const names[] = {"clpdm", "clpob", "hblk", "pblk"};
    if (!pulse->initial && pulse->toggles[0] == PIXELS) {
        return;
    }
    text_format(sheet, " %s = %s%s", names[signal],
                signal != HBLK   ? ""
                : pulse->h1_high ? "high "
                                 : "low ",
                pulse->initial ? ".." : "");
    bool active = pulse->initial;
    for (size_t i = 0; i < 2 && pulse->toggles[i] < PIXELS; i++, active = !active) {
        text_format(sheet, "%s%d%s", !active && i > 0 ? ", " : "", (int)pulse->toggles[i],
                    active ? "" : "..");
    }
    text_add(sheet, ";");
}

static void roll_mode(struct dice *dice, struct design *design, size_t mode) {
    bool starts_region[LINES] = {true};
    for (enum model_signal signal = 0; signal < MODEL_SIGNALS; signal++) {
        struct pulse pulse = roll_pulse(dice, signal == HBLK);
        for (size_t line = 0, changes = 0; line < LINES; line++) {
            if (line > 0 && changes < 3 && roll(dice, 0, 7) == 0) {
                pulse = roll_pulse(dice, signal == HBLK);
                starts_region[line] = true;
                changes++;
            }
            design->pulses[mode][line][signal] = pulse;
        }
    }
    struct text *sheet = &design->sheet;
    size_t rotation = (size_t)roll(dice, 0, LINES - 1);
    for (size_t i = 0; i < LINES; i++) {
        size_t line = (7 * i + rotation) % LINES;
        if (starts_region[line]) {
            text_format(sheet, "line l%zu_%zu { length = %d;", mode, line,
                        PIXELS + (int)roll(dice, 0, 1));
            for (enum model_signal signal = 0; signal < MODEL_SIGNALS; signal++) {
                print_pulse(sheet, signal, &design->pulses[mode][line][signal]);
            }
            text_add(sheet, " }\n");
        }
    }
    text_format(sheet, "mode m%zu { fields = f%zu; }\nfield f%zu { length = %d;\n", mode, mode,
                mode, LINES);
    for (size_t line = 0; line < LINES; line++) {
        if (starts_region[line]) {
            text_format(sheet, "  region { start = %zu; line = l%zu_%zu; }\n", line, mode, line);
        }
    }
    text_add(sheet, "}\n");
}

static const struct design *roll_design(uint64_t seed) {
    struct dice dice = {seed};
    struct design *design = NEW(test_arena(), struct design);
    struct text *sheet = &design->sheet;
    sheet->arena = test_arena();
    text_format(sheet, "chip %s;\nclock { pixel = 18MHz; }\n", seed % 2 ? "ad9848" : "ad9849");
    text_format(sheet, "afe { gain = %ddB; ", (int)roll(&dice, 3, 36));
    text_format(sheet, "gain2 = %ddB; ", (int)roll(&dice, -2, 10));
    text_format(sheet, "black_level = %d; }\n", (int)roll(&dice, 0, 63));
    text_format(sheet, "standby { depth = %s; }\n", roll(&dice, 0, 1) ? "light" : "medium");
    text_format(sheet, "horizontal { H1 = %s ", roll(&dice, 0, 1) ? "high" : "low");
    text_format(sheet, "%d..24; }\n", (int)roll(&dice, 25, 70) % 48);
    design->mode_count = (size_t)roll(&dice, 1, MAX_MODES);
    for (size_t mode = 0; mode < design->mode_count; mode++) {
        roll_mode(&dice, design, mode);
    }
    return design;
}

static void expect_mode(const struct model *model, const struct design *design, size_t mode) {
    for (unsigned line = 0; line < LINES; line++) {
        for (enum model_signal signal = 0; signal < MODEL_SIGNALS; signal++) {
            const struct pulse *pulse = &design->pulses[mode][line][signal];
            bool right = signal != HBLK || pulse->toggles[0] == PIXELS ||
                         model->registers[model_sequence(model, signal, line)] == pulse->h1_high;
            /* Every toggle is at a multiple of 40, or one pixel later. */
            for (unsigned pixel = 39; pixel < PIXELS; pixel += pixel % 40 == 1 ? 38 : 1) {
                right = right && model_active(model, signal, line, pixel) ==
                                     (pulse->initial ^ (pixel >= pulse->toggles[0]) ^
                                      (pixel >= pulse->toggles[1]));
            }
            if (!right) {
                cr_assert_fail("signal %d in line %u of mode %zu:\n%s", signal, line, mode,
                               text_string(&design->sheet));
            }
        }
    }
}

Test(random, the_counters_give_what_each_mode_asked_for) {
    for (uint64_t seed = 1; seed <= 60; seed++) {
        const struct design *design = roll_design(seed);
        const struct programs *programs = build_text(text_string(&design->sheet), NULL).programs;
        struct model model = model_at_reset();
        model_run(&model, programs, "init");
        expect_mode(&model, design, 0);
        for (size_t mode = design->mode_count; mode-- > 0;) {
            model_run(&model, programs, format_string(test_arena(), "mode.m%zu", mode));
            expect_mode(&model, design, mode);
        }
    }
}

Test(random, a_decoded_build_builds_to_the_same_image) {
    for (uint64_t seed = 101; seed <= 160; seed++) {
        write_file("first.tdl", text_string(&roll_design(seed)->sheet));
        run_ok("%s build first.tdl -o first.bin && %s decode first.bin -o second.tdl && "
               "$RELEASE build second.tdl -o second.bin && cmp first.bin second.bin",
               "$RELEASE", seed % 20 ? "$RELEASE" : "ccdtc");
        expect_lacks(read_file("second.tdl").bytes, "registers {");
    }
}
