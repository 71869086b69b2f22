/* Draws patterns, lines and regions that a chip can run. Each line keeps its V pattern within
 * pixels 0 to 105, which leaves 110 to 140 to a gate's second pattern and 150 to 175 to its pulses.
 */
#include "tests/harness/random/draw.h"

/* A chip with V pins has four kinds of line. The first two have a pattern, and the third may not.
 * The last has a pattern that a gate could not share, so it is kept out of a field's first lines.
 */
enum { LINE_KINDS = 4, LAST_KIND = LINE_KINDS - 1, GATE_LINES = 4, SHORTEST_FIELD = 12 };

struct wave rising(struct dice *dice, int count, int low, int high, int gap) {
    struct wave wave = {.count = count};
    for (int index = 0; index < count; index++) {
        const int room = high - low - (count - 1 - index) * gap;
        wave.at[index] = low + pick(dice, 0, index + 1 < count ? room / 2 : room);
        low = wave.at[index] + gap;
    }
    return wave;
}

/* The same wave, but on from the start of the line: each of its toggles then does the opposite. */
static struct wave opened(struct wave wave) {
    for (int index = wave.count++; index > 0; index--) {
        wave.at[index] = wave.at[index - 1];
    }
    wave.at[0] = 0;
    wave.open = true;
    return wave;
}

/* No pulse, a pulse, or one that is open at either end or at both. */
static struct wave active_range(struct dice *dice) {
    const struct wave wave = rising(dice, pick(dice, 0, 2), 30, LAST_TOGGLE - 30, 20);
    return one_in(dice, 3) ? opened(wave) : wave;
}

struct test_pattern random_pattern(struct dice *dice, int max_toggles, int step) {
    struct test_pattern pattern = {.pin_count = 8, .length = pick(dice, 8, 20)};
    const int v78_length = one_in(dice, 2) ? pattern.length : pick(dice, 8, 20);
    for (int pin = 0; pin < pattern.pin_count; pin++) {
        const int count = pick(dice, pin == 0, pin < 6 ? max_toggles : 4);
        pattern.v[pin] = rising(dice, count, 1, (pin < 6 ? pattern.length : v78_length) - 1, 1);
        pattern.v[pin].start = !one_in(dice, 3);
        for (int index = 0; index < count; index++) {
            pattern.v[pin].at[index] *= step;
        }
    }
    pattern.v78_length = v78_length == pattern.length ? NONE : v78_length * step;
    pattern.length *= step;
    return pattern;
}

struct test_pattern random_pulses(struct dice *dice, const struct test_pattern *levels) {
    struct test_pattern pattern = {
        .pin_count = 4, .length = pick(dice, 12, 14), .v78_length = NONE};
    for (int pin = 0; pin < pattern.pin_count; pin++) {
        pattern.v[pin] = rising(dice, pin == 0 ? 2 : 2 * pick(dice, 0, 1), 0, 7, 1);
        pattern.v[pin].start = levels ? levels->v[pin].start : one_in(dice, 2);
    }
    return pattern;
}

static struct test_line blank_line(struct dice *dice, const struct profile *profile) {
    const bool is_long = profile->long_line > 0 && one_in(dice, 30);
    return (struct test_line){.length = is_long ? profile->long_line + pick(dice, 0, 200)
                                                : pick(dice, SHORTEST_LINE, profile->longest_line),
                              .pattern = NONE,
                              .v78_start = NONE,
                              .v78_repeat = {NONE, NONE},
                              .memory = NONE};
}

static void draw_hblk(struct dice *dice, struct test_line *line, int max_toggles, int first,
                      int last) {
    line->hblk[0] = line->hblk[1] = rising(dice, pick(dice, 0, max_toggles), first, last, 1);
    line->h1_high[0] = line->h1_high[1] = one_in(dice, 2);
}

static void draw_ad9925_blanking(struct dice *dice, struct test_line *line) {
    draw_hblk(dice, line, 6, 1, LAST_TOGGLE);
    if (one_in(dice, 3)) {
        const int quieter = pick(dice, 0, 1);
        line->hblk[quieter] = rising(dice, pick(dice, 1, 2), 1, LAST_TOGGLE, 1);
        line->hblk[!quieter] = rising(dice, pick(dice, 1, 4), 1, LAST_TOGGLE, 1);
    }
    line->clpob = active_range(dice);
    line->pblk = active_range(dice);
    line->settings = choose(dice, "<| h3_level = <high|low>;>");
}

static void draw_repeats(struct dice *dice, const struct test_line *line, int repeat[2]) {
    const int most = line->sweep ? 16 : 3;
    repeat[0] = line->multiplier ? 1 : pick(dice, 0, most);
    repeat[1] = line->multiplier || one_in(dice, 2) ? repeat[0] : pick(dice, 0, most);
}

/* The datasheet does not settle whether a mask covers V7 and V8, so they rest while one is on. */
static void draw_mask_or_hold(struct dice *dice, struct test_line *line) {
    struct wave ranges = {.count = 2 * pick(dice, 1, 2)};
    for (int index = 0; index < ranges.count; index++) {
        ranges.at[index] =
            (index > 0 ? ranges.at[index - 1] : 0) + pick(dice, 1, index % 2 ? 8 : 25);
    }
    if (one_in(dice, 2)) {
        line->hold = ranges;
        line->frees_v78 = one_in(dice, 2);
    } else {
        line->mask = ranges;
        line->v78_start = ranges.at[ranges.count - 1] + pick(dice, 0, 15);
        line->v78_repeat[0] = line->v78_repeat[1] = pick(dice, 0, 1);
    }
}

/* The last kind of line sweeps, is multiplied, or both. */
static void draw_ad9925_line(struct dice *dice, struct camera *camera, int kind) {
    struct test_line *line = &camera->lines[kind];
    *line = blank_line(dice, camera->profile);
    draw_ad9925_blanking(dice, line);
    if (kind == 2 && one_in(dice, 2)) {
        return;
    }
    if (kind == LAST_KIND) {
        line->sweep = !one_in(dice, 4);
        line->multiplier = line->sweep && one_in(dice, 2) ? 0 : pick(dice, 2, line->sweep ? 15 : 4);
    }
    struct test_pattern *pattern = &camera->patterns[kind];
    *pattern = random_pattern(dice, kind == 0 ? 4 : 3, (int)max(line->multiplier, 1));
    if (line->multiplier && one_in(dice, 2)) {
        pattern->length = 0;
        pattern->v78_length = NONE;
    }
    line->pattern = kind;
    line->start = pick(dice, 0, 15);
    line->v78_start = one_in(dice, 2) ? NONE : pick(dice, 0, 15);
    draw_repeats(dice, line, line->repeat);
    if (one_in(dice, 2)) {
        draw_repeats(dice, line, line->v78_repeat);
    }
    if (!line->multiplier && one_in(dice, 2)) {
        draw_mask_or_hold(dice, line);
    }
}

/* One or two ranges, whose outer ends may be open. */
static struct wave ad9937_ranges(struct dice *dice) {
    const bool open = one_in(dice, 4);
    const struct wave wave = rising(dice, pick(dice, 2, 4) - open, 20, LAST_TOGGLE, 20);
    return open ? opened(wave) : wave;
}

/* The last pattern rests at levels of its own. It may leave a pin away from them if it starts at
 * once or runs only once, and then it may also start late. */
static void draw_ad9937_patterns(struct dice *dice, struct camera *camera, int starts[],
                                 bool *once) {
    camera->patterns[0] = random_pulses(dice, NULL);
    camera->patterns[1] = random_pulses(dice, &camera->patterns[0]);
    camera->patterns[LAST_KIND] = random_pulses(dice, NULL);
    *once = one_in(dice, 2);
    for (int kind = 0; kind < LINE_KINDS; kind++) {
        starts[kind] = pick(dice, 0, kind == LAST_KIND && *once ? 90 : 4);
    }
    for (int pin = 0; (*once || starts[LAST_KIND] == 0) && pin < 4; pin++) {
        struct wave *wave = &camera->patterns[LAST_KIND].v[pin];
        wave->count -= wave->count > 0 && wave->at[0] > 0 && one_in(dice, 3);
    }
}

/* Blanking belongs to the mode, so each field has lines of its own that agree in it. */
static void draw_ad9937_lines(struct dice *dice, struct camera *camera) {
    int starts[LINE_KINDS];
    bool once = false;
    draw_ad9937_patterns(dice, camera, starts, &once);
    camera->memory_count = pick(dice, 0, 2);
    const bool lm_rests_high = one_in(dice, 2);
    for (int index = 0; index < camera->memory_count; index++) {
        struct test_memory *memory = &camera->memories[index];
        memory->lm = rising(dice, 2, 0, 14, 1);
        memory->lm.start = lm_rests_high;
        memory->length = pick(dice, 15, 25);
        memory->special_start = pick(dice, 0, 14);
    }
    struct test_line common = {0};
    for (int index = 0; index < LINE_KINDS * camera->field_count; index++) {
        const int kind = index % LINE_KINDS;
        if (kind == 0) {
            common = blank_line(dice, camera->profile);
            common.hblk[0] = common.hblk[1] = ad9937_ranges(dice);
            common.h1_high[0] = one_in(dice, 2);
            common.h1_high[1] = one_in(dice, 2);
            common.pblk = ad9937_ranges(dice);
            common.clpob = ad9937_ranges(dice);
            common.memory_starts = rising(dice, pick(dice, 1, 2), 0, 110, 80);
        }
        struct test_line *line = &camera->lines[index];
        *line = common;
        line->length = pick(dice, SHORTEST_LINE, camera->profile->longest_line);
        line->clpob.count *= !one_in(dice, 4);
        line->pattern = kind == 2 ? NONE : kind;
        line->start = starts[kind];
        line->repeat[0] = line->repeat[1] = pick(dice, 0, kind == LAST_KIND && once ? 1 : 7);
        line->memory = pick(dice, NONE, camera->memory_count - 1);
        line->memory_repeat = pick(dice, 0, 3);
        line->special_h = line->memory_repeat > 0 && one_in(dice, 2);
    }
}

/* Each region has a line of its own, and each signal changes in at most three of them. The lines
 * are declared out of order, since that order gives the sequences their numbers. */
static void draw_ad984x_lines(struct dice *dice, struct camera *camera, int index) {
    struct test_field *field = &camera->fields[index];
    struct test_line line = blank_line(dice, camera->profile);
    struct wave *const signals[] = {NULL, &line.clpob, &line.pblk, &line.clpdm};
    int changes[COUNT_OF(signals)] = {0};
    const int rotation = pick(dice, 0, MAX_REGIONS - 1);
    for (int region = 0; region < field->region_count; region++) {
        for (size_t signal = 0; signal < COUNT_OF(signals); signal++) {
            if (region > 0 && (!one_in(dice, 3) || ++changes[signal] > 3)) {
                continue;
            }
            if (signals[signal]) {
                *signals[signal] = active_range(dice);
            } else {
                draw_hblk(dice, &line, 2, 0, LAST_TOGGLE);
            }
        }
        line.length = pick(dice, SHORTEST_LINE, camera->profile->longest_line);
        field->lines[region] = MAX_REGIONS * index + (7 * region + rotation) % MAX_REGIONS;
        camera->lines[field->lines[region]] = line;
    }
}

static void add_gap(struct wave *hblk, int from, int to) {
    hblk->at[hblk->count++] = from;
    hblk->at[hblk->count++] = to;
}

/* One long HBLK, with gaps at the same places in each period. Either odd and even lines each have
 * gaps of their own, or the widths change from period to period and odd lines reverse their order.
 */
static void draw_pixel_mixing(struct dice *dice, struct test_line *line) {
    const int start = pick(dice, 1, 10);
    const int period = pick(dice, 22, 27);
    const int periods = pick(dice, 3, 6);
    const int gaps = pick(dice, 1, 3);
    const bool has_areas = one_in(dice, 2);
    const int lead = has_areas ? pick(dice, 0, 6 * 27 - periods * period) : 0;
    const struct wave places = rising(dice, gaps, 1, period - 6, 6);
    int widths[6][3];
    for (int index = 0; index < 6 * 3; index++) {
        widths[index / 3][index % 3] = pick(dice, has_areas ? 0 : 1, 5);
    }
    for (int parity = 0; parity < 2; parity++) {
        struct wave *hblk = &line->hblk[parity];
        *hblk = (struct wave){.count = 1, .at = {start}};
        for (int index = 0; index < periods * gaps; index++) {
            const int nth = index / gaps;
            const int from = start + lead + nth * period + places.at[index % gaps];
            const int width = widths[!has_areas ? parity
                                     : parity   ? periods - 1 - nth
                                                : nth][index % gaps];
            if (width > 0) {
                add_gap(hblk, from, from + width);
            }
        }
        hblk->at[hblk->count++] = start + lead + periods * period + 5;
    }
}

/* Each region has a line of its own. Some keep the HBLK of the one before, and so can share its H
 * pattern. */
static void draw_ad9979_lines(struct dice *dice, struct camera *camera, int index) {
    struct test_field *field = &camera->fields[index];
    for (int region = 0; region < field->region_count; region++) {
        field->lines[region] = MAX_REGIONS * index + region;
        struct test_line *line = &camera->lines[field->lines[region]];
        *line = blank_line(dice, camera->profile);
        draw_hblk(dice, line, 6, camera->retime, LAST_TOGGLE);
        const int kind = pick(dice, 0, 4);
        if (kind == 0) {
            draw_pixel_mixing(dice, line);
        } else if (kind == 1) {
            line->hblk[pick(dice, 0, 1)] = rising(dice, pick(dice, 0, 6), 1, LAST_TOGGLE, 1);
        } else if (kind > 2 && region > 0) {
            *line = line[-1];
        }
        line->clpob = one_in(dice, 3) ? line->clpob : active_range(dice);
        line->pblk = one_in(dice, 3) ? line->pblk : active_range(dice);
        line->settings = choose(dice, "<|| <h2_level|hl_level> = <high|low>;>");
    }
    field->clamp_skip = rising(dice, 2 * pick(dice, 0, 3), 0, field->length, 1);
    field->pblk_skip = rising(dice, 2 * pick(dice, 0, 3), 0, field->length, 1);
}

static void draw_regions(struct dice *dice, struct camera *camera, int index) {
    const struct profile *profile = camera->profile;
    struct test_field *field = &camera->fields[index];
    const int first_line = profile->family == FAMILY_AD9937 ? LINE_KINDS * index : 0;
    field->region_count = pick(dice, 1, profile->max_regions);
    for (int region = 0; region < field->region_count; region++) {
        field->starts[region] = field->length;
        if (profile->v_pins > 0) {
            field->lines[region] =
                first_line + pick(dice, 0, LAST_KIND - (field->length < GATE_LINES));
        }
        field->length += pick(dice, camera->lines[field->lines[region]].sweep ? 2 : 1, 3);
    }
    field->length = (int)max(field->length, pick(dice, SHORTEST_FIELD, SHORTEST_FIELD + 2));
}

void draw_lines(struct dice *dice, struct camera *camera) {
    const enum family family = camera->profile->family;
    for (int kind = 0; family == FAMILY_AD9925 && kind < LINE_KINDS; kind++) {
        draw_ad9925_line(dice, camera, kind);
    }
    if (family == FAMILY_AD9937) {
        draw_ad9937_lines(dice, camera);
    } else if (family == FAMILY_AD9940) {
        camera->lines[0] = blank_line(dice, camera->profile);
        draw_hblk(dice, &camera->lines[0], 6, 0, camera->lines[0].length - 10);
    }
    for (int index = 0; index < camera->field_count; index++) {
        draw_regions(dice, camera, index);
        if (family == FAMILY_AD984X) {
            draw_ad984x_lines(dice, camera, index);
        } else if (family == FAMILY_AD9979) {
            draw_ad9979_lines(dice, camera, index);
        }
    }
    /* LM takes its resting level only from a memory that some field uses. */
    if (camera->memory_count > 0) {
        camera->lines[camera->fields[0].lines[0]].memory = pick(dice, 0, camera->memory_count - 1);
    }
}
