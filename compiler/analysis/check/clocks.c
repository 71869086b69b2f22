/* The pixel clock, and the edges within one pixel. */
#include "compiler/analysis/check/checks.h"

static bool clock_exceeds(const struct sheet *sheet, struct rational limit) {
    return sheet->clock.pixel.origin.given && rational_compare(sheet->clock.pixel.value, limit) > 0;
}

void check_clock_limit(const struct checker *checker) {
    const struct sheet *sheet = checker->sheet;
    const struct chip_limit *of_chip = chip_limit(sheet->chip, "max_pixel_clock_hz");
    const struct exact *of_sensor = &sheet->sensor.max_clock;
    const bool sensor_is_slower =
        of_sensor->origin.given &&
        (!of_chip || rational_compare(of_sensor->value, of_chip->value) < 0);
    if (!of_chip && !sensor_is_slower) {
        return;
    }
    const struct rational limit = sensor_is_slower ? of_sensor->value : of_chip->value;
    if (!clock_exceeds(sheet, limit)) {
        return;
    }
    const char *most = describe_frequency(checker->arena, limit);
    struct diagnostic *diagnostic =
        report(checker->diagnostics, RULE_CLOCK_LIMIT, sheet->clock.pixel.origin.span,
               "the pixel clock is %s, but the %s runs at up to %s",
               describe_frequency(checker->arena, sheet->clock.pixel.value),
               sensor_is_slower ? "sensor" : sheet->chip->title, most);
    if (sensor_is_slower) {
        add_note(diagnostic, of_sensor->origin.span, "the sensor's limit is set here");
    }
    add_help(diagnostic, "slow the pixel clock to %s or less", most);
    add_fix(diagnostic, sheet->clock.pixel.origin.span, "%s",
            format_frequency(checker->arena, limit));
}

void check_slow_clock(const struct checker *checker) {
    const struct sheet *sheet = checker->sheet;
    const struct chip_limit *slowest = chip_limit(sheet->chip, "min_pixel_clock_hz");
    /* The stand-in for a faulty clock has no place in the text. */
    if (slowest && sheet->clock.pixel.origin.span.start &&
        rational_compare(sheet->clock.pixel.value, slowest->value) < 0) {
        const char *least = describe_frequency(checker->arena, slowest->value);
        struct diagnostic *diagnostic =
            report(checker->diagnostics, RULE_CLOCK_LIMIT, sheet->clock.pixel.origin.span,
                   "the pixel clock is %s, but the %s needs at least %s",
                   describe_frequency(checker->arena, sheet->clock.pixel.value), sheet->chip->title,
                   least);
        add_help(diagnostic, "raise the pixel clock to %s or more", least);
        add_fix(diagnostic, sheet->clock.pixel.origin.span, "%s",
                format_frequency(checker->arena, slowest->value));
    }
}

static int64_t steps_between(int64_t per_pixel, const struct number *from,
                             const struct number *to) {
    return (to->value - from->value + per_pixel) % per_pixel;
}

/* The chip needs the time of the limit `limit` from one sampling edge to the next. */
static void check_sample_interval(const struct checker *checker, const char *limit, bool from_shp) {
    const struct sheet *sheet = checker->sheet;
    const struct number *shp = &sheet->horizontal.shp;
    const struct number *shd = &sheet->horizontal.shd;
    const struct number *from = from_shp ? shp : shd;
    const struct number *to = from_shp ? shd : shp;
    const int64_t per_pixel = sheet->chip->edges.steps_per_pixel;
    const struct chip_limit *spacing = chip_limit(sheet->chip, limit);
    if (!spacing || !sheet->clock.pixel.origin.given || sheet->horizontal.sampling_faulty) {
        return;
    }
    /* A clock that is too fast has its own message: ask whether slowing it would be enough. */
    const struct chip_limit *fastest = chip_limit(sheet->chip, "max_pixel_clock_hz");
    const struct rational clock =
        fastest && clock_exceeds(sheet, fastest->value) ? fastest->value : sheet->clock.pixel.value;
    const struct rational steps_per_ns =
        rational_multiply(clock, rational_make(per_pixel, 1000000000));
    const struct rational needed = rational_multiply(spacing->value, steps_per_ns);
    /* A clock with too many decimal places to multiply exactly is taken to the next hertz. */
    const int64_t fewest = rational_ceiling(
        rational_valid(needed)
            ? needed
            : rational_multiply(spacing->value,
                                rational_make(rational_ceiling(clock) * per_pixel, 1000000000)));
    const int64_t steps = steps_between(per_pixel, from, to);
    if (steps >= fewest) {
        return;
    }
    const struct rational apart =
        rational_make(steps * 1000000000, rational_ceiling(clock) * per_pixel);
    const struct number *blamed = shd->origin.given && shd->value != 0 ? shd : shp;
    struct diagnostic *diagnostic =
        report(checker->diagnostics, RULE_SAMPLE_SPACING,
               span_or(blamed->origin.span, sheet->clock.pixel.origin.span),
               "%s comes %s (%s ns) after %s, but the %s needs %s ns", from_shp ? "SHD" : "SHP",
               counted(checker->arena, steps, "step"), rational_format(checker->arena, apart, 2),
               from_shp ? "SHP" : "SHD", sheet->chip->title,
               rational_format(checker->arena, spacing->value, 2));
    add_note(diagnostic, sheet->clock.pixel.origin.span, "at %s, that takes %s",
             describe_frequency(checker->arena, clock), counted(checker->arena, fewest, "step"));
    const int64_t earlier = floor_modulo(to->value - fewest, per_pixel);
    const int64_t later = (from->value + fewest) % per_pixel;
    add_help(diagnostic, "move %s back to step %" PRId64 ", or %s on to step %" PRId64,
             from_shp ? "shp" : "shd", earlier, from_shp ? "shd" : "shp", later);
    add_fix(diagnostic, blamed->origin.span, "%" PRId64, blamed == from ? earlier : later);
}

void check_sample_spacing(const struct checker *checker) {
    const struct horizontal *horizontal = &checker->sheet->horizontal;
    check_sample_interval(checker, "min_sample_spacing_ns", true);
    if (horizontal->shp.value != horizontal->shd.value) {
        check_sample_interval(checker, "min_shd_to_shp_ns", false);
    }
}

void check_dout_inhibit(const struct checker *checker) {
    const struct horizontal *horizontal = &checker->sheet->horizontal;
    const int64_t per_pixel = checker->sheet->chip->edges.steps_per_pixel;
    const int64_t inhibited = chip_count(checker->sheet->chip, "dout_inhibit_steps");
    if (inhibited == 0 ||
        steps_between(per_pixel, &horizontal->shd, &horizontal->dout) > inhibited) {
        return;
    }
    const int64_t last = (horizontal->shd.value + inhibited) % per_pixel;
    struct diagnostic *diagnostic =
        report(checker->diagnostics, RULE_DOUT_INHIBIT,
               span_or(horizontal->dout.origin.span,
                       span_or(horizontal->shp.origin.span, horizontal->shd.origin.span)),
               "the data outputs switch at step %" PRId64 ", within %" PRId64 " steps after SHD",
               horizontal->dout.value, inhibited);
    add_note(diagnostic, horizontal->shd.origin.span,
             "SHD is at step %" PRId64 ", so %" PRId64 " to %" PRId64 " are out of bounds",
             horizontal->shd.value, horizontal->shd.value, last);
    add_help(diagnostic, "set dout to a step from %" PRId64 " on to %" PRId64,
             (last + 1) % per_pixel, (horizontal->shd.value + per_pixel - 1) % per_pixel);
    if (horizontal->dout.origin.given) {
        add_fix(diagnostic, horizontal->dout.origin.span, "%" PRId64, (last + 1) % per_pixel);
    }
}

/* HD is latched by the input clock and then by SHP, which must not come just before that clock. */
void check_shp_inhibit(const struct checker *checker) {
    const struct number *shp = &checker->sheet->horizontal.shp;
    const int64_t per_pixel = checker->sheet->chip->edges.steps_per_pixel;
    const int64_t inhibited = chip_count(checker->sheet->chip, "shp_inhibit_steps");
    if (inhibited > 0 && floor_modulo(-shp->value, per_pixel) <= inhibited) {
        struct diagnostic *diagnostic =
            report(checker->diagnostics, RULE_SAMPLE_INHIBIT, shp->origin.span,
                   "SHP is at step %" PRId64 ", among the steps from %" PRId64
                   " on to 0, so lines may jitter by a pixel",
                   shp->value, per_pixel - inhibited);
        add_help(diagnostic,
                 "put shp at a step from 1 to %" PRId64
                 ", and move the other edges with it if need be",
                 per_pixel - inhibited - 1);
        add_fix(diagnostic, shp->origin.span, "%" PRId64, per_pixel - inhibited - 1);
    }
}

/* An H clock with edges of its own, and the lines that stop it at each level. */
struct stopped_clock {
    const char *name;
    const struct waveform *clock;
    struct span stops[2];
};

/* The edge's own step is allowed: a chip's default edges latch HBLK there. */
static bool is_just_before(const struct chip *chip, const struct number *latch, int64_t edge) {
    const int64_t steps = floor_modulo(edge - latch->value, chip->edges.steps_per_pixel);
    return steps > 0 && steps <= chip_count(chip, "hblk_inhibit_steps");
}

static void check_stop(const struct checker *checker, const struct stopped_clock *stopped,
                       bool high) {
    const struct horizontal *horizontal = &checker->sheet->horizontal;
    const int64_t per_pixel = checker->sheet->chip->edges.steps_per_pixel;
    const int64_t inhibited = chip_count(checker->sheet->chip, "hblk_inhibit_steps");
    const bool retimed = horizontal->retime.value;
    const struct number *latch = retimed ? &horizontal->shp : &horizontal->shd;
    const struct number *other = retimed ? &horizontal->shd : &horizontal->shp;
    const int64_t edge = high ? clock_rise(stopped->clock) : clock_fall(stopped->clock);
    if (!stopped->stops[high].start || !is_just_before(checker->sheet->chip, latch, edge)) {
        return;
    }
    struct diagnostic *diagnostic =
        report(checker->diagnostics, RULE_SAMPLE_INHIBIT,
               span_or(latch->origin.span, stopped->stops[high]),
               "%s latches HBLK at step %" PRId64 ", within %" PRId64
               " steps before %s %s at %" PRId64 ", so HBLK may jitter by a pixel",
               retimed ? "SHP" : "SHD", latch->value, inhibited, stopped->name,
               high ? "rises" : "falls", edge);
    if (latch->origin.span.start) {
        add_note(diagnostic, stopped->stops[high], "this stops %s %s", stopped->name,
                 level_word(high));
    }
    add_help(diagnostic, "keep %s out of the steps from %" PRId64 " on to %" PRId64 "%s",
             retimed ? "shp" : "shd", floor_modulo(edge - inhibited, per_pixel),
             floor_modulo(edge - 1, per_pixel),
             is_just_before(checker->sheet->chip, other, edge) ? ""
             : retimed ? ", or write 'retime = off;' so that SHD latches HBLK"
                       : ", or write 'retime = on;' so that SHP latches HBLK");
}

/* HBLK must not change just before the edge that takes a clock to the level at which it stops. */
void check_hblk_inhibit(const struct checker *checker) {
    const struct sheet *sheet = checker->sheet;
    const struct horizontal *horizontal = &sheet->horizontal;
    if (chip_count(sheet->chip, "hblk_inhibit_steps") == 0) {
        return;
    }
    struct stopped_clock h1 = {"H1", .clock = &horizontal->h1};
    struct stopped_clock h2 = {"H2", .clock = &horizontal->h2};
    for (size_t index = 0; index < sheet->lines.count; index++) {
        const struct line *line = sheet->lines.items[index];
        for (size_t parity = EVEN; line->heading.reached && parity <= ODD; parity++) {
            const struct waveform *hblk = &line->by_parity[parity].hblk;
            if (hblk->count == 0 && !hblk->external) {
                continue;
            }
            const bool h1_high = hblk->external ? hblk->initial : hblk->toggles[0].h1_high;
            const bool h2_high = line->h2_level.origin.given ? line->h2_level.value : !h1_high;
            const struct span span = span_or(hblk->origin.span, line->heading.span);
            h1.stops[h1_high] = span_or(h1.stops[h1_high], span);
            h2.stops[h2_high] = span_or(h2.stops[h2_high], span);
        }
    }
    const struct stopped_clock h3 = {"H3", &horizontal->h3, {h1.stops[0], h1.stops[1]}};
    for (int high = 0; high <= 1; high++) {
        check_stop(checker, &h1, high);
        if (has_own_h2(horizontal) || has_own_h3(horizontal)) {
            check_stop(checker, has_own_h2(horizontal) ? &h2 : &h3, high);
        }
    }
}

/* With both edges on one step, the registers cannot say whether a clock is high or low. */
void check_clock_edges(const struct checker *checker) {
    const struct horizontal *horizontal = &checker->sheet->horizontal;
    const struct {
        const char *name;
        const struct waveform *clock;
    } pins[] = {{"H1", &horizontal->h1},
                {"H2", &horizontal->h2},
                {"H3", &horizontal->h3},
                {"HL", &horizontal->hl},
                {"RG", &horizontal->rg}};
    for (size_t index = 0; index < COUNT_OF(pins); index++) {
        const struct waveform *clock = pins[index].clock;
        if (clock->origin.given && clock_rise(clock) == clock_fall(clock)) {
            add_help(report(checker->diagnostics, RULE_TOGGLE_ORDER,
                            span_or(clock->toggles[1].span, clock->origin.span),
                            "%s rises and falls at the same step, %" PRId64, pins[index].name,
                            clock_rise(clock)),
                     "make it from 1 to %" PRId64 " steps wide",
                     checker->sheet->chip->edges.steps_per_pixel - 1);
        }
    }
}
