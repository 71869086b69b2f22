/* Makes cameras that a chip can run. Each line keeps its V pattern within pixels 1 to 105, a second
 * pattern within 110 to 140 and its gates within 150 to 175. */
#include "tests/backends/simulation/camera.h"

enum { SHORTEST_LINE = 200, LONGEST_LINE = 260, LAST_TOGGLE = SHORTEST_LINE - 19 };

static int pick(struct dice *dice, int low, int high) {
    return (int)roll(dice, low, high);
}

static bool one_in(struct dice *dice, int count) {
    return roll(dice, 1, count) == 1;
}

/* `count` toggles that rise by at least `gap`, from `low` to `high`. */
static struct wave rising(struct dice *dice, int count, int low, int high, int gap) {
    struct wave wave = {.count = count};
    for (int index = 0; index < count; index++) {
        int room = high - low - (count - 1 - index) * gap;
        wave.at[index] = low + pick(dice, 0, index + 1 < count ? room / 2 : room);
        low = wave.at[index] + gap;
    }
    return wave;
}

/* No pulse, a pulse, or one that is open at either end. */
static struct wave active_range(struct dice *dice) {
    struct wave wave = rising(dice, pick(dice, 0, 2), 30, LAST_TOGGLE - 30, 20);
    wave.start = wave.count == 1 && one_in(dice, 2);
    return wave;
}

static struct test_pattern random_pattern(struct dice *dice, int pins, int most, int step) {
    struct test_pattern pattern = {.length = pick(dice, 8, 20), .v78_length = pick(dice, 8, 20)};
    for (int pin = 0; pin < pins; pin++) {
        int length = pin < 6 ? pattern.length : pattern.v78_length;
        pattern.v[pin] = rising(dice, pick(dice, pin == 0, most), 1, length - 1, 1);
        pattern.v[pin].start = !one_in(dice, 3);
        for (int index = 0; index < pattern.v[pin].count; index++) {
            pattern.v[pin].at[index] *= step;
        }
    }
    pattern.length *= step;
    pattern.v78_length *= step;
    return pattern;
}

static void random_ad9925_blanking(struct dice *dice, struct test_line *line) {
    bool alternate = one_in(dice, 3);
    int first = pick(dice, 0, 1);
    line->hblk[first] = rising(dice, pick(dice, 1, alternate ? 2 : 6), 1, LAST_TOGGLE, 1);
    line->hblk[!first] =
        alternate ? rising(dice, pick(dice, 1, 4), 1, LAST_TOGGLE, 1) : line->hblk[first];
    line->h1_high = one_in(dice, 2);
    line->clpob = active_range(dice);
    line->pblk = active_range(dice);
}

/* The last kind of line sweeps, is multiplied, or both. */
static struct test_line random_ad9925_line(struct dice *dice, int kind) {
    struct test_line line = {.has_pattern = kind != 2 || one_in(dice, 2),
                             .start = pick(dice, 0, 15),
                             .v78_start = pick(dice, 0, 15),
                             .v78_hold = true};
    if (kind == LINE_KINDS - 1) {
        line.sweep = !one_in(dice, 4);
        line.multiplier = line.sweep && one_in(dice, 2) ? 0 : pick(dice, 2, line.sweep ? 15 : 4);
    }
    line.pattern = random_pattern(dice, 8, kind == 0 ? 4 : 3, (int)max(line.multiplier, 1));
    for (int parity = 0; parity < 2; parity++) {
        bool own = parity == 0 || (!line.sweep && one_in(dice, 2));
        int most = line.sweep ? 16 : 3;
        line.repeat[parity] = line.multiplier ? 1 : own ? pick(dice, 0, most) : line.repeat[0];
        line.v78_repeat[parity] = line.multiplier ? 1
                                  : own           ? pick(dice, 0, most)
                                                  : line.v78_repeat[0];
    }
    int interruption = line.has_pattern && !line.multiplier ? pick(dice, 0, 3) : 0;
    struct wave ranges = {.count = 2 * pick(dice, 1, 2)};
    for (int index = 0; index < ranges.count; index++) {
        ranges.at[index] =
            (index > 0 ? ranges.at[index - 1] : 0) + pick(dice, 1, index % 2 ? 8 : 25);
    }
    if (interruption == 1) {
        line.hold = ranges;
        line.v78_hold = one_in(dice, 2);
    } else if (interruption == 2) {
        line.mask = ranges;
        line.v78_repeat[0] = line.v78_repeat[1] = 0;
    }
    random_ad9925_blanking(dice, &line);
    return line;
}

/* The AD9937 adds whole pulses to pins that rest at one level throughout. */
static void make_pulses(struct dice *dice, struct test_pattern *pattern,
                        const struct test_pattern *levels) {
    for (int pin = 0; pin < 4; pin++) {
        pattern->v[pin] = rising(dice, pin == 0 ? 2 : 2 * pick(dice, 0, 1), 1, 7, 1);
        pattern->v[pin].start = levels != NULL ? levels->v[pin].start : pin == 0 || one_in(dice, 2);
    }
}

/* Blanking belongs to the mode here, so every line has that of the first. */
static struct test_line random_ad9937_line(struct dice *dice, const struct camera *camera,
                                           int kind) {
    struct test_line line = camera->lines[0];
    if (kind == 0) {
        line.hblk[0] = rising(dice, 2 * pick(dice, 1, 2), 0, LAST_TOGGLE, 1);
        line.hblk[0].at[0] = 0;
        line.hblk[1] = line.hblk[0];
        line.h1_high = one_in(dice, 2);
        line.pblk = rising(dice, 2 * pick(dice, 1, 2), 1, LAST_TOGGLE, 1);
        line.clpob = rising(dice, 2 * pick(dice, 1, 2), 1, LAST_TOGGLE, 20);
    } else if (one_in(dice, 3)) {
        line.clpob = (struct wave){0};
    }
    line.has_pattern = kind != 2 || one_in(dice, 2);
    line.start = pick(dice, 0, 4);
    line.pattern.length = pick(dice, 12, 14);
    make_pulses(dice, &line.pattern, kind > 0 ? &camera->lines[0].pattern : NULL);
    line.repeat[0] = line.repeat[1] = pick(dice, 0, 7);
    line.memory = pick(dice, NONE, 1);
    line.memory_repeat = pick(dice, 1, 3);
    line.special_h = line.memory != NONE && one_in(dice, 2);
    return line;
}

static struct test_line random_line(struct dice *dice, const struct camera *camera, int kind) {
    struct test_line line = {0};
    if (camera->family == FAMILY_AD9925) {
        line = random_ad9925_line(dice, kind);
    } else if (camera->family == FAMILY_AD9937) {
        line = random_ad9937_line(dice, camera, kind);
    } else {
        int most = camera->family == FAMILY_AD9940 ? 6 : 2;
        line.hblk[0] = line.hblk[1] = rising(dice, pick(dice, 0, most), 0, LAST_TOGGLE, 1);
        line.h1_high = one_in(dice, 2);
    }
    if (camera->family == FAMILY_AD984X) {
        line.clpob = active_range(dice);
        line.pblk = active_range(dice);
        line.clpdm = active_range(dice);
    }
    line.memory = camera->family == FAMILY_AD9937 ? line.memory : NONE;
    line.length = pick(dice, SHORTEST_LINE, LONGEST_LINE);
    return line;
}

/* A gate pulses only those pins whose phase is high around it, in both of its lines. */
static bool is_high_for_gate(const struct camera *camera, const struct test_field *field, int pin) {
    static const int phases[GATE_PINS] = {0, 0, 0, 1, 2, 2, 4, 4};
    uint32_t high = asked_v_pins(camera, field, field->gate)[150] &
                    asked_v_pins(camera, field, last_gate(field))[150];
    return high >> (PIN_V1 + phases[pin]) & 1;
}

static void random_gate(struct dice *dice, const struct camera *camera, struct test_field *field,
                        const struct wave *pulses) {
    bool is_ad9925 = camera->family == FAMILY_AD9925;
    field->gate = pick(dice, 0, 2);
    field->again = is_ad9925 && one_in(dice, 4) ? field->gate + 1 : NONE;
    if (is_ad9925 || field == &camera->fields[0]) {
        field->has_second = one_in(dice, 2);
        field->second_start = pick(dice, 110, 120);
        field->second = random_pattern(dice, is_ad9925 ? 8 : 0, 3, 1);
    }
    if (!is_ad9925 && field == &camera->fields[0]) {
        make_pulses(dice, &field->second, &camera->lines[0].pattern);
    } else if (!is_ad9925) {
        field->has_second = camera->fields[0].has_second;
        field->second_start = camera->fields[0].second_start;
        field->second = camera->fields[0].second;
    }
    for (bool any = false; !any;) {
        for (int pin = 0; pin < GATE_PINS; pin++) {
            bool exists =
                is_ad9925 ? pin != 1 && pin != 2 : pin == 1 || pin == 2 || pin == 4 || pin == 5;
            if (exists && is_high_for_gate(camera, field, pin) && one_in(dice, 2)) {
                field->gate_pins[pin] = pulses[is_ad9925 ? pick(dice, 0, 3) : pin / 4];
                any = true;
            }
        }
        if (!any && is_ad9925) {
            field->has_second = true;
            field->second = random_pattern(dice, 8, 3, 1);
        }
    }
}

static struct wave line_range(struct dice *dice, int length) {
    struct wave range = {.count = 2 * pick(dice, 0, 1), .at = {pick(dice, 0, length - 1)}};
    range.at[1] = (range.at[0] + pick(dice, 1, length - 1)) % length;
    return range;
}

static void random_field(struct dice *dice, const struct camera *camera, struct test_field *field,
                         const struct wave *pulses) {
    static const int most_regions[] = {7, 5, 4, 1};
    field->region_count = pick(dice, 1, most_regions[camera->family]);
    for (int index = 0; index < field->region_count; index++) {
        /* The gates stand in the first four lines, which no sweep reaches. */
        field->starts[index] = field->length;
        field->lines[index] =
            pick(dice, 0,
                 field->length < 4 ? (int)min(camera->line_count - 1, 2) : camera->line_count - 1);
        field->length += pick(dice, camera->lines[field->lines[index]].sweep ? 2 : 1, 3);
    }
    field->length = (int)max(field->length, 7);
    field->last_line = line_in(camera, field, field->length - 1)->length;
    field->gate = field->again = NONE;
    if (camera->family > FAMILY_AD9937) {
        return;
    }
    field->last_line = one_in(dice, 2) ? field->last_line : pick(dice, SHORTEST_LINE, LONGEST_LINE);
    random_gate(dice, camera, field, pulses);
    if (camera->family == FAMILY_AD9937) {
        field->pblk_lines = line_range(dice, field->length);
        field->hblk_lines = line_range(dice, field->length);
        field->hblk_lines.start = camera->lines[0].h1_high;
    }
}

static void random_plan(struct dice *dice, struct camera *camera) {
    struct test_plan *plan = &camera->plan;
    const struct test_field *field = &camera->fields[0];
    camera->pulse = rising(dice, 2, 1, 40, 1);
    *plan = (struct test_plan){.close_early = NONE, .vsub_field = NONE};
    if (camera->family == FAMILY_AD9925) {
        camera->suppress = pick(dice, 0, 2);
        plan->held_fields = pick(dice, 0, 1) * pick(dice, 1, 2);
        plan->readout = one_in(dice, 2);
    }
    int in_field = field->length - 1 - last_gate(field) - camera->suppress;
    if (plan_is_triggered(camera) && one_in(dice, 3)) {
        plan->close_early = pick(dice, 1, 100);
        camera->mshut_delay = pick(dice, 0, 500);
        plan->pulses = pick(dice, 1, in_field);
    } else {
        plan->pulses = pick(dice, 0, in_field + plan_field(camera, 1)->gate);
        int width = camera->pulse.at[1] - camera->pulse.at[0];
        int start = pick(dice, camera->pulse.at[1] + 1, LAST_TOGGLE - width);
        if (plan->pulses > 0 && one_in(dice, 2)) {
            plan->extra = (struct wave){.count = 2, .at = {start, start + width}};
        }
    }
    if (plan_is_triggered(camera) && one_in(dice, 2)) {
        plan->strobe = rising(dice, 2, 0, 600, 1);
    }
    if (plan_is_triggered(camera) && one_in(dice, 2)) {
        plan->vsub_field = pick(dice, 0, 1) * (plan->held_fields + 1);
        plan->vsub_line = pick(dice, 0, 6);
    }
}

static void random_modes(struct dice *dice, struct camera *camera) {
    bool is_ad9925 = camera->family == FAMILY_AD9925;
    camera->mode_count = camera->family <= FAMILY_AD9937 ? 2 : 1;
    for (int index = 0; index < camera->mode_count; index++) {
        struct test_mode *mode = &camera->modes[index];
        mode->count = is_ad9925 && index == 1 ? pick(dice, 1, 3) : 1;
        for (int place = 0; place < mode->count; place++) {
            mode->fields[place] = is_ad9925 && index == 1 ? pick(dice, 0, FIELD_KINDS - 1) : index;
        }
        if (camera->family <= FAMILY_AD9937) {
            mode->hd = rising(dice, is_ad9925 ? 2 : 2 * pick(dice, 1, 2), 0, LAST_TOGGLE, 1);
            mode->vd = rising(dice, 2, 0, 5, 1);
        }
        if (is_ad9925) {
            mode->hd.at[0] = mode->vd.at[0] = 0;
        }
    }
}

struct camera *random_camera(enum family family, uint64_t seed) {
    static const int line_counts[] = {LINE_KINDS, 3, LINE_KINDS, 1};
    static const int field_counts[] = {FIELD_KINDS, 2, 1, 1};
    struct dice dice = {seed};
    struct camera *camera = NEW(test_arena(), struct camera);
    *camera = (struct camera){.family = family,
                              .retime = family == FAMILY_AD9925 && one_in(&dice, 2),
                              .line_count = line_counts[family],
                              .field_count = field_counts[family]};
    for (int kind = 0; kind < camera->line_count; kind++) {
        camera->lines[kind] = random_line(&dice, camera, kind);
    }
    struct wave pulses[4];
    for (size_t index = 0; index < COUNT_OF(pulses); index++) {
        pulses[index] = rising(&dice, 2, 151, 175, 1);
    }
    for (int kind = 0; kind < camera->field_count; kind++) {
        random_field(&dice, camera, &camera->fields[kind], pulses);
    }
    random_modes(&dice, camera);
    if (family == FAMILY_AD9925) {
        camera->clamp_skip = rising(&dice, 2 * pick(&dice, 0, 3), 0, 7, 1);
    }
    for (int kind = 0; family == FAMILY_AD9937 && kind < 2; kind++) {
        camera->memories[kind] = (struct test_memory){rising(&dice, 2, 1, 14, 1),
                                                      pick(&dice, 15, 25), pick(&dice, 0, 14)};
        camera->memory_starts = rising(&dice, pick(&dice, 1, 2), 1, 110, 80);
    }
    if (family <= FAMILY_AD9937) {
        random_plan(&dice, camera);
    }
    return camera;
}
