/* Whether the sensor's output stage is clocked and sampled so that it gives a video signal. */
#include "compiler/analysis/check/check.h"
#include "compiler/analysis/check/checks.h"
#include "compiler/model/chip/scale.h"

/* Whether a step lies in the range from `first` on to before `end`, which may wrap. */
static bool step_within(int64_t per_pixel, int64_t step, int64_t first, int64_t end) {
    return floor_modulo(step - first, per_pixel) < floor_modulo(end - first, per_pixel);
}

/* In each pixel RG resets the output, SHP samples that level, and SHD then samples the charge. A
 * sample-and-hold amplifier takes one sample, at SHP, so the place of its SHD does not matter. */
void check_sample_order(const struct checker *checker) {
    const struct horizontal *horizontal = &checker->sheet->horizontal;
    const int64_t per_pixel = checker->sheet->chip->edges.steps_per_pixel;
    if (horizontal->rg.count < 2 || horizontal->sampling_faulty) {
        return;
    }
    const int64_t rise = clock_rise(&horizontal->rg);
    const int64_t fall = clock_fall(&horizontal->rg);
    const struct number *shp = &horizontal->shp;
    const struct number *shd = &horizontal->shd;
    const bool in_reset = step_within(per_pixel, shp->value, rise, fall);
    if (!in_reset && (checker->sheet->afe.cds_mode.value == CDS_SAMPLE_HOLD ||
                      !step_within(per_pixel, shd->value, fall, shp->value))) {
        return;
    }
    const struct number *blamed = in_reset ? shp : shd;
    const bool blames_rg =
        horizontal->rg.origin.given && (!blamed->origin.given || horizontal->rg.initial);
    struct diagnostic *diagnostic = report(
        checker->diagnostics, RULE_SAMPLE_ORDER,
        blames_rg ? horizontal->rg.origin.span : span_or(blamed->origin.span, shp->origin.span),
        in_reset ? "SHP samples at step %" PRId64 ", while RG is high (%" PRId64 "..%" PRId64
                   "), so the reference level is wrong and the picture is black or flat"
                 : "SHD samples at step %" PRId64 ", after RG's pulse (%" PRId64 "..%" PRId64
                   ") but before SHP, so the picture is black or negative",
        blamed->value, rise, fall);
    add_help(diagnostic, "%skeep the order within a pixel: RG's pulse, then shp, then shd",
             horizontal->rg.initial
                 ? "RG resets the output while it is high, so write its pulse as 'high a..b', and "
                 : "");
}

static bool is_switched_off(const struct chip *chip, const char *pin, const struct number *drive) {
    const struct chip_property *property = chip_property(chip, "drive", pin);
    return property && drive->origin.given &&
           scale_value(&property->scale, (int32_t)drive->value).numerator == 0;
}

/* A board may clock its sensor from H3 and H4, in place of H1 and H2. */
void check_drive(const struct checker *checker) {
    const struct chip *chip = checker->sheet->chip;
    const struct drive *drive = &checker->sheet->horizontal.drive;
    const bool uses_h3 = drive->h[2].origin.given && !is_switched_off(chip, "H3", &drive->h[2]);
    const struct {
        const char *name;
        const struct number *drive;
        bool is_needed;
    } pins[] = {
        {"H1", &drive->h[0], !uses_h3}, {"H2", &drive->h[1], !uses_h3}, {"RG", &drive->rg, true}};
    const struct number *first = NULL;
    struct diagnostic *diagnostic = NULL;
    for (size_t index = 0; index < COUNT_OF(pins); index++) {
        const struct span span = pins[index].drive->origin.span;
        if (!pins[index].is_needed || !is_switched_off(chip, pins[index].name, pins[index].drive)) {
            continue;
        }
        if (!first) {
            first = pins[index].drive;
            diagnostic =
                report(checker->diagnostics, RULE_NO_PICTURE, span,
                       "%s's drive is 0 mA, which switches the pin off, so the picture is black",
                       pins[index].name);
        } else if (span.start != first->origin.span.start) {
            add_note(diagnostic, span, "%s is switched off too", pins[index].name);
        }
    }
    add_help(
        diagnostic,
        "give the pin the current that the sensor's capacitance needs, or leave it at its default");
}

bool clocks_give_video(struct arena *arena, const struct sheet *sheet) {
    const struct checker checker = {
        .arena = arena, .sheet = sheet, .diagnostics = diagnostics_create(arena, "")};
    check_sample_order(&checker);
    check_drive(&checker);
    return checker.diagnostics->warnings == 0;
}
