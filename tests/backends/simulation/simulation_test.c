/* Seeded random sheets build, and both the simulated chip and the timeline give, at every pixel,
 * the levels that the sheet asked for. SIMULATION_SEEDS in the environment runs more of them. */
#include "compiler/model/timeline/walk.h"
#include "tests/backends/simulation/chips.h"

#include <stdlib.h>

static const char *const pin_names[PIN_COUNT] = {
    "HD",        "VD",      "V1",       "V2",       "V3",        "V4",
    "V5",        "V6",      "V7",       "V8",       "GATE_V1",   "GATE_V1A",
    "GATE_V1B",  "GATE_V2", "GATE_V3A", "GATE_V3B", "GATE_V5A",  "GATE_V5B",
    "SUBSTRATE", "HBLK",    "CLPOB",    "PBLK",     "CLPDM",     "LM",
    "SPECIAL_H", "VSUB",    "MSHUT",    "STROBE",   "H1's level"};

struct playback {
    struct recording recording;
    uint32_t masks[SIGNAL_COUNT];
    uint32_t pins;
};

static void play_until(struct playback *playback, int64_t time) {
    while ((int64_t)playback->recording.pixels.count < time) {
        record(&playback->recording, playback->pins);
    }
}

static void play_change(void *context, const struct change *change) {
    struct playback *playback = context;
    uint32_t mask = playback->masks[change->signal];
    play_until(playback, change->time);
    playback->pins = change->level ? playback->pins | mask : playback->pins & ~mask;
}

static struct recording played(const struct timeline *timeline) {
    struct playback playback = {0};
    for (enum signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        for (int pin = 0; pin < PIN_COUNT; pin++) {
            playback.masks[signal] |= PIN_IF(same_string(signal_name(signal), pin_names[pin]), pin);
        }
    }
    int64_t lines = timeline_line_count(timeline);
    timeline_walk(test_arena(), timeline, 0, lines, play_change, &playback);
    play_until(&playback, timeline_line_start(timeline, lines));
    return playback.recording;
}

static void assert_as_asked(struct recording asked, struct recording given, uint32_t ignored,
                            const char *context) {
    cr_assert_eq(asked.pixels.count, given.pixels.count, "%zu pixels, not %zu, from %s",
                 given.pixels.count, asked.pixels.count, context);
    for (size_t time = 0; time < asked.pixels.count; time++) {
        uint32_t wrong = (asked.pixels.items[time] ^ given.pixels.items[time]) & ~ignored;
        if (wrong != 0) {
            int pin = __builtin_ctz(wrong);
            cr_assert_fail("%s is %u at time %zu, from %s", pin_names[pin],
                           given.pixels.items[time] >> pin & 1, time, context);
        }
    }
}

static const struct program *program_named(const struct programs *programs, const char *title) {
    for (size_t index = 0; index < programs->list.count; index++) {
        if (same_string(program_title(test_arena(), &programs->list.items[index]), title)) {
            return &programs->list.items[index];
        }
    }
    cr_assert_fail("there is no program %s", title);
    return NULL;
}

typedef struct recording simulator(const struct trial *trial);

static void check_seed(const char *chip, enum family family, simulator *simulate, uint64_t seed) {
    const struct camera *camera = random_camera(family, seed);
    const char *text = camera_sheet(camera);
    struct compilation compilation = compile_text(text, chip);
    cr_assert_not_null(compilation.programs, "seed %d:\n%s%s", (int)seed, text,
                       messages_of(&compilation));
    const struct sheet *sheet = compilation.sheet;
    uint32_t inputs = family > FAMILY_AD9937 ? PIN_IF(true, PIN_HD) | PIN_IF(true, PIN_VD) : 0;
    for (int index = 0; index < camera->mode_count + (camera->pulse.count > 0); index++) {
        bool is_plan = index == camera->mode_count;
        const char *title =
            is_plan ? "shutter.plan" : format_string(test_arena(), "mode.mode%d", index);
        struct trial trial = {.init = program_named(compilation.programs, "init"),
                              .program = program_named(compilation.programs, title),
                              .field_count =
                                  is_plan ? plan_field_count(camera) : camera->modes[index].count,
                              .once = is_plan && plan_is_triggered(camera),
                              .camera = camera};
        struct recording asked = is_plan ? asked_plan(camera) : asked_mode(camera, index);
        const struct timeline *timeline =
            is_plan ? unfold_shutter(test_arena(), sheet, sheet->shutters.items[0])
                    : unfold_mode(test_arena(), sheet, sheet->modes.items[index]);
        const char *context =
            format_string(test_arena(), "%s of seed %d:\n%s", title, (int)seed, text);
        assert_as_asked(asked, played(timeline), inputs | PIN_IF(true, PIN_H1_HIGH),
                        format_string(test_arena(), "the timeline, in %s", context));
        assert_as_asked(asked, simulate(&trial), 0,
                        format_string(test_arena(), "the chip, in %s", context));
    }
}

static void check_chip(const char *chip, enum family family, simulator *simulate, uint64_t first) {
    const char *wanted = getenv("SIMULATION_SEEDS");
    uint64_t count = wanted != NULL ? strtoull(wanted, NULL, 10) : 60;
    for (uint64_t seed = first; seed < first + count; seed++) {
        check_seed(chip, family, simulate, seed);
    }
}

Test(simulation, ad9925) {
    check_chip("ad9925", FAMILY_AD9925, simulate_ad9925, 1);
}

Test(simulation, ad9937) {
    check_chip("ad9937", FAMILY_AD9937, simulate_ad9937, 1);
}

Test(simulation, ad9848) {
    check_chip("ad9848", FAMILY_AD984X, simulate_ad984x, 1);
}

Test(simulation, ad9849) {
    check_chip("ad9849", FAMILY_AD984X, simulate_ad984x, 100001);
}

Test(simulation, ad9940) {
    check_chip("ad9940", FAMILY_AD9940, simulate_ad9940, 1);
}
