/* Seeded random cameras drive a plain simulation of their sensor, through the model of their chip.
 * The compiler's warnings, bands and pictures must agree with what comes out of it. PACKET_SEEDS in
 * the environment runs more of them. */
#include "compiler/tools/simulate/simulate.h"
#include "tests/analysis/charge/design.h"
#include "tests/harness/bench.h"
#include "tests/harness/models/ad9925.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    enum fault fault;
    enum rule rule;
} rules[] = {{BAD_TRANSFER, RULE_CHARGE_TRANSFER}, {NO_ROW, RULE_NO_PICTURE},
             {MISSING_ROW, RULE_SHORT_READOUT},    {STALE, RULE_STALE_CHARGE},
             {DISTURBED, RULE_PICTURE_DISTURBED},  {SHIFT_IN_PICTURE, RULE_SHIFT_OUTSIDE_HBLK}};

/* What an engineer would want to be told of each mistake. */
static const unsigned named_faults[MISTAKE_COUNT] = {[NO_GATE] = NO_ROW,
                                                     [GATE_LEFT_OUT] = MISSING_ROW,
                                                     [STUCK_PHASE] = BAD_TRANSFER | NO_ROW,
                                                     [WIRED_BACKWARDS] = BAD_TRANSFER,
                                                     [SWAPPED_PHASES] = BAD_TRANSFER,
                                                     [EDGE_MOVED] = BAD_TRANSFER | NO_ROW,
                                                     [H_NEVER_RUNS] = NO_ROW,
                                                     [H1_AT_WRONG_LEVEL] = BAD_TRANSFER,
                                                     [LINE_TOO_SHORT] = MISSING_ROW,
                                                     [FIELD_TOO_SHORT] = MISSING_ROW | STALE,
                                                     [SKIPS_TOO_MANY] = MISSING_ROW,
                                                     [H_NOT_EMPTIED] = STALE,
                                                     [REST_NOT_CLEARED] = STALE,
                                                     [HBLK_BEGINS_LATE] = SHIFT_IN_PICTURE,
                                                     [PBLK_ON_PICTURE] = DISTURBED,
                                                     [SUBSTRATE_ON_PICTURE] = DISTURBED};

struct trial {
    struct design design;
    struct bench *bench;
    struct gray_image scene;
    const char *context;
    int64_t cycle_pixels;
};

struct observation {
    struct ccd_output output;
    int64_t from;     /* Where the cycle that counts begins. */
    int64_t exposure; /* The one that gives the scene's own levels. */
};

/* Runs a program, or none, in the steady state. The sensor starts empty, and charge that is left
 * behind takes some cycles to come out, so it is the last cycle but one that counts. */
static struct observation observe(struct trial *trial, const char *program) {
    enum { CYCLES = 6 };
    const struct design *design = &trial->design;
    const bool still = program && design->plan == STILL_PLAN;
    struct model *model = trial->bench->model;
    struct recording pins = {0};
    model->recording = &pins;
    if (program) {
        play(trial->bench, program);
    }
    do {
        model_run_field(model);
    } while (pins.field_starts.count < CYCLES * (size_t)design->field_count);
    model->recording = NULL;
    const int64_t field_pixels = trial->cycle_pixels / design->field_count;
    const int64_t end = (int64_t)pins.pixels.count - trial->cycle_pixels;
    const struct ccd_run run = {.pins = &pins,
                                .scene = trial->scene.pixels,
                                .cycle = (size_t)design->field_count,
                                .from = still ? 0 : end - trial->cycle_pixels,
                                .to = end + (still ? trial->cycle_pixels : 0),
                                .sweeps = design->sweeps,
                                .field_pixels = field_pixels,
                                .has_shutter = still};
    return (struct observation){run_ccd(&design->ccd, &run), run.from,
                                still ? max(field_pixels, design->exposure) : trial->cycle_pixels};
}

static void expect_warning(const struct trial *trial, unsigned faults, enum mistake mistake) {
    const struct compilation *compilation = &trial->bench->compilation;
    size_t fitting = 0;
    for (size_t index = 0; index < COUNT_OF(rules); index++) {
        if (faults & named_faults[mistake] & rules[index].fault) {
            fitting += count_rule(compilation, rules[index].rule);
        }
    }
    const size_t due = faults != 0;
    cr_expect(fitting == due && compilation->diagnostics->messages.count == due,
              "the sensor had faults %#x, and the compiler says:\n%s\nof %s", faults,
              messages_of(compilation), trial->context);
}

static const char *describe_line(const struct picture_band *band, int64_t index) {
    return format_string(test_arena(), "(field %zu, line %d, pixel %d: row %d, %d added)",
                         band->field, (int)(band->first_line + index), (int)band->first_pixel,
                         (int)(band->first_row + index * band->row_step), (int)band->rows_per_line);
}

static bool continues(const struct picture_band *band, const struct picture_band *next) {
    return next->field == band->field && next->first_line == band->first_line + band->lines &&
           next->first_pixel == band->first_pixel && next->rows_per_line == band->rows_per_line &&
           (band->lines == 1 || next->first_row == band->first_row + band->lines * band->row_step);
}

/* The bands must hold just the lines that came out whole, and each must be as long as it can. */
static void expect_bands(const struct trial *trial, const struct observation *seen,
                         const struct timeline *timeline) {
    const struct design *design = &trial->design;
    const struct picture *picture = follow_charge(test_arena(), timeline, WITH_BANDS);
    struct text expected = {.arena = test_arena()};
    int64_t count = 0;
    for (size_t index = 0; index < seen->output.lines.count; index++) {
        const struct ccd_line *line = &seen->output.lines.items[index];
        const int64_t number = (line->time - seen->from) / design->line_length;
        const struct picture_band band = {.field = (size_t)(number / design->field_lines),
                                          .first_line = number % design->field_lines,
                                          .first_pixel =
                                              (line->time - seen->from) % design->line_length,
                                          .first_row = line->first_row,
                                          .rows_per_line = line->row_count};
        if (line->whole) {
            text_add(&expected, describe_line(&band, 0));
            count++;
        }
    }
    for (size_t index = 0; index < picture->bands.count; index++) {
        const struct picture_band *band = &picture->bands.items[index];
        for (int64_t line = 0; line < band->lines; line++) {
            cr_expect(strstr(text_string(&expected), describe_line(band, line)),
                      "%s is not among %s, in %s", describe_line(band, line),
                      text_string(&expected), trial->context);
            count--;
        }
        cr_expect(band->pixels == design->ccd.columns.active &&
                      !(index > 0 && continues(band - 1, band)),
                  "band %zu of %s", index, trial->context);
    }
    cr_expect_eq(count, 0, "the bands lack some of %s, in %s", text_string(&expected),
                 trial->context);
}

static int level_of(const struct observation *seen, int64_t light) {
    return (int)min(WHITE, light / seen->exposure);
}

static struct gray_image draw(const struct trial *trial, const struct timeline *timeline,
                              bool crop) {
    return simulate(test_arena(), &(struct simulation){timeline, &trial->scene, crop}).image;
}

static void expect_frame(const struct trial *trial, const struct observation *seen,
                         const struct timeline *timeline) {
    const struct gray_image image = draw(trial, timeline, false);
    cr_assert(image.width == trial->design.line_length &&
                  image.width * image.height == trial->cycle_pixels,
              "%s", trial->context);
    for (int64_t time = 0; time < trial->cycle_pixels; time++) {
        const struct sample *sample = &seen->output.samples[seen->from + time];
        if (!sample->spoilt && image.pixels[time] != level_of(seen, sample->light)) {
            cr_expect_fail("pixel %d of line %d is %d, not %d, in %s", (int)(time % image.width),
                           (int)(time / image.width), image.pixels[time],
                           level_of(seen, sample->light), trial->context);
            return;
        }
    }
}

/* With a plan's exposure, each row's level is rounded. */
static void expect_crop(const struct trial *trial, const struct observation *seen,
                        const struct timeline *timeline, bool still) {
    const struct ccd *ccd = &trial->design.ccd;
    const struct gray_image image = draw(trial, timeline, true);
    int64_t height = 0;
    bool same = image.width == ccd->columns.active;
    for (int row = ccd->wanted_from; row < ccd->wanted_to; row++) {
        for (size_t index = 0; index < seen->output.lines.count; index++) {
            const struct ccd_line *line = &seen->output.lines.items[index];
            if (line->whole && line->first_row == row && (!still || line->shut)) {
                same &= height++ < image.height;
                for (int column = 0; same && column < image.width; column++) {
                    same = abs(image_row(&image, height - 1)[column] -
                               level_of(seen, line->light[column])) <=
                           (timeline->shutter ? line->row_count : 0);
                }
                break;
            }
        }
    }
    cr_expect(same && height == image.height, "the cropped picture differs, in %s", trial->context);
}

/* Gives whether the picture came to harm. */
static bool run_trial(struct trial *trial, enum mistake mistake) {
    const struct design *design = &trial->design;
    const struct sheet *sheet = trial->bench->compilation.sheet;
    const struct timeline *mode = unfold_mode(test_arena(), sheet, sheet->modes.items[0]);
    const struct observation seen = observe(trial, NULL);
    unsigned faults = seen.output.faults;
    /* The compiler still says where the rows would be if those two did no harm. */
    if (!(faults & (BAD_TRANSFER | SHIFT_IN_PICTURE)) || mistake == H1_AT_WRONG_LEVEL) {
        expect_bands(trial, &seen, mode);
        expect_frame(trial, &seen, mode);
    }
    if (mistake == NO_MISTAKE) {
        expect_crop(trial, &seen, mode, false);
    }
    if (design->plan != NO_PLAN) {
        const struct timeline *plan = unfold_shutter(test_arena(), sheet, sheet->shutters.items[0]);
        const struct observation taken = observe(trial, "shutter.p");
        faults |= taken.output.faults;
        if (mistake == NO_MISTAKE) {
            expect_crop(trial, &taken, plan, design->plan == STILL_PLAN);
        }
    }
    expect_warning(trial, faults, mistake);
    return faults != 0;
}

static bool try_camera(struct design design, uint64_t seed, enum mistake mistake) {
    struct dice dice = {seed};
    struct trial trial = {
        .design = design,
        .bench = power_up(design.sheet, NULL),
        .scene = black_image(test_arena(), design.ccd.columns.active, design.ccd.rows.active),
        .context = format_string(test_arena(), "seed %d with mistake %d:\n%s", (int)seed, mistake,
                                 design.sheet),
        .cycle_pixels = (int64_t)design.field_count * design.field_lines * design.line_length};
    const int brightest = (int)roll(&dice, 20, WHITE);
    for (int64_t index = 0; index < trial.scene.width * trial.scene.height; index++) {
        trial.scene.pixels[index] = (uint8_t)roll(&dice, 0, brightest);
    }
    struct model *model = trial.bench->model;
    int *lengths = NEW_ARRAY(test_arena(), int, (size_t)design.field_lines);
    for (int line = 0; line < design.field_lines; line++) {
        lengths[line] = design.line_length;
    }
    model->wiring.line_count = design.field_lines;
    model->wiring.line_lengths = lengths;
    /* On to the end of a cycle. */
    do {
        model_run_field(model);
    } while (design.field_count > 1 && ad9925_of(model)->field.place != design.field_count - 1);
    return run_trial(&trial, mistake);
}

/* A mistake that happens to do no harm must get no warning, and does not count. */
static void try_cameras(enum mistake mistake, int count) {
    const char *more = getenv("PACKET_SEEDS");
    count = more ? (int)strtol(more, NULL, 10) : count;
    enum { SEEDS_EACH = 1000000 };
    for (uint64_t seed = SEEDS_EACH * (uint64_t)mistake + 1; count > 0; seed++) {
        cr_assert_neq(seed % SEEDS_EACH, 0, "mistake %d seldom does harm", mistake);
        const struct design design = random_design(seed, mistake);
        if (design.planted) {
            count -= try_camera(design, seed, mistake) || mistake == NO_MISTAKE;
        }
    }
}

Test(packets, a_faultless_camera_is_quiet_and_gives_its_scene) {
    try_cameras(NO_MISTAKE, 100);
}

Test(packets, one_mistake_gives_one_warning) {
    for (enum mistake mistake = NO_MISTAKE + 1; mistake < MISTAKE_COUNT; mistake++) {
        try_cameras(mistake, 8);
    }
}
