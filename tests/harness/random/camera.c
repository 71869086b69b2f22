/* Draws a camera's gates, modes and plans, on top of its lines. */
#include "tests/harness/random/draw.h"

static bool is_ad9925(const struct camera *camera) {
    return camera->profile->family == FAMILY_AD9925;
}

/* A gate pulses only those pins whose phase is high around it, in both of its lines. Gives whether
 * any does. */
static bool draw_gate_pins(struct dice *dice, const struct camera *camera, struct test_field *field,
                           const struct wave *pulses) {
    static const int phases[GATE_PINS] = {0, 0, 0, 1, 2, 2, 4, 4};
    const uint32_t high = asked_v_pins(camera, field, field->gate)[150] &
                          asked_v_pins(camera, field, last_gate(field))[150];
    bool any = false;
    int pulse = 0;
    for (int pin = 0; pin < GATE_PINS; pin++) {
        /* The AD9937 has two pulses, and the halves of a phase take the same one. */
        if (is_ad9925(camera) || pin == 0 || phases[pin] != phases[pin - 1]) {
            pulse = pick(dice, 0, is_ad9925(camera) ? 3 : 1);
        }
        if ((camera->profile->gate_pins >> pin & 1) && (high >> (OUT_V1 + phases[pin]) & 1) &&
            one_in(dice, 2)) {
            field->gate_pins[pin] = pulses[pulse];
            any = true;
        }
    }
    return any;
}

static void draw_ad9925_gate(struct dice *dice, const struct camera *camera,
                             struct test_field *field, const struct wave *pulses) {
    field->gate = pick(dice, 0, 2);
    field->again = one_in(dice, 4) ? pick(dice, field->gate + 1, 3) : NONE;
    field->second_start = pick(dice, 110, 120);
    do {
        field->second = one_in(dice, 2) ? random_pattern(dice, 3, 1) : (struct test_pattern){0};
    } while (!draw_gate_pins(dice, camera, field, pulses));
}

/* The chip has one second pattern for both modes. Where neither gated phase rests high, that
 * pattern has to raise one of them for the pulses. */
static void draw_ad9937_gate(struct dice *dice, const struct camera *camera,
                             struct test_field *field, const struct wave *pulses) {
    const struct test_pattern *levels = &camera->patterns[0];
    if (field == camera->fields) {
        const bool raises = !levels->v[0].start && (!levels->v[2].start || one_in(dice, 2));
        field->gate = pick(dice, 0, 2);
        field->second_start = pick(dice, 110, 120);
        if (raises || one_in(dice, 2)) {
            field->second = random_pulses(dice, levels);
            field->second.length = 0;
            field->second.v[0].at[1] += raises ? 68 - field->second.v[0].at[1] : 0;
        }
    } else {
        field->second_start = camera->fields[0].second_start;
        field->second = camera->fields[0].second;
        do {
            field->gate = pick(dice, 0, field->length - 1);
        } while (line_in(camera, field, field->gate)->pattern == MAX_PATTERNS - 1);
    }
    while (!draw_gate_pins(dice, camera, field, pulses)) {
    }
}

static struct wave line_range(struct dice *dice, int length) {
    struct wave range = {.count = 2 * pick(dice, 0, 1)};
    range.at[0] = pick(dice, 0, length - 1);
    range.at[1] = (range.at[0] + pick(dice, 1, length - 1)) % length;
    return range;
}

/* The first field always has a gate, and so does the AD9925's second, which begins a readout. */
static void finish_field(struct dice *dice, struct camera *camera, int index,
                         const struct wave *pulses) {
    struct test_field *field = &camera->fields[index];
    field->last_line = field->gate = field->again = NONE;
    if (camera->profile->v_pins == 0) {
        return;
    }
    if (one_in(dice, 2)) {
        field->last_line = pick(dice, SHORTEST_LINE, camera->profile->longest_line);
    }
    if (index <= is_ad9925(camera) || !one_in(dice, 5)) {
        (is_ad9925(camera) ? draw_ad9925_gate : draw_ad9937_gate)(dice, camera, field, pulses);
    }
    if (!is_ad9925(camera)) {
        field->pblk_lines = line_range(dice, field->length);
        field->hblk_lines = line_range(dice, field->length);
        field->h1_high = one_in(dice, 2);
    }
}

/* Plans run in the first two modes, so those leave each of their fields a pin that pulses. */
static void draw_gate_mask(struct dice *dice, struct camera *camera, int index) {
    struct test_mode *mode = &camera->modes[index];
    mode->masked_gates = one_in(dice, 4) ? 0xFF : (unsigned)pick(dice, 0, 0xFF);
    mode->masked_gates &= camera->profile->gate_pins;
    for (int place = 0; index < 2 && place < mode->count; place++) {
        const struct test_field *field = &camera->fields[mode->fields[place]];
        int pin = 0;
        while (pin < GATE_PINS && field->gate_pins[pin].count == 0) {
            pin++;
        }
        mode->masked_gates &= ~(1U << pin);
    }
}

static void draw_mode(struct dice *dice, struct camera *camera, int index) {
    struct test_mode *mode = &camera->modes[index];
    *mode = (struct test_mode){.count = 1, .fields = {index}};
    if (camera->profile->v_pins == 0) {
        return;
    }
    mode->hd = rising(dice, is_ad9925(camera) ? 2 : 2 * pick(dice, 1, 2), 0, LAST_TOGGLE, 1);
    mode->vd = rising(dice, 2, 0, is_ad9925(camera) ? 5 : 9, 1);
    if (index > 0 && one_in(dice, 3)) {
        mode->settings =
            choose(dice, is_ad9925(camera) ? " substrate { pulse = 20..<21:90>; suppress = 1; }"
                                           : " substrate { pulse = <0:150> for 20; }");
    }
    if (!is_ad9925(camera)) {
        return;
    }
    mode->hd.at[0] = mode->vd.at[0] = 0;
    if (one_in(dice, 3)) {
        mode->hd.count = mode->vd.count = 0;
    }
    mode->count = index == 0 ? 1 : pick(dice, 1, index == 1 ? 3 : 7);
    for (int place = 0; index > 0 && place < mode->count; place++) {
        const bool begins_readout = index == 1 && place == 0;
        mode->fields[place] =
            pick(dice, 0, (int)min(camera->field_count - 1, begins_readout ? 1 : MAX_FIELDS));
    }
}

static void draw_plan(struct dice *dice, struct camera *camera) {
    struct test_plan *plan = &camera->plan;
    const struct test_field *field = &camera->fields[0];
    *plan = (struct test_plan){.given = true, .close_early = NONE, .vsub_field = NONE};
    camera->pulse = rising(dice, 2, 1, 40, 1);
    if (is_ad9925(camera)) {
        camera->suppress = pick(dice, 0, 2);
        camera->mshut_delay = pick(dice, 0, 500);
    }
    /* A triggered plan cannot count fields that end in a half line. */
    if (is_ad9925(camera) && !camera->half_lines) {
        plan->held_fields = one_in(dice, 2) ? 0 : pick(dice, 1, 2);
        plan->readout = one_in(dice, 2);
    }
    const int in_field = field->length - 1 - last_gate(field) - camera->suppress;
    if (plan_is_triggered(camera) && one_in(dice, 3)) {
        camera->has_blades = true;
        plan->close_early = pick(dice, 1, 100);
        plan->pulses = pick(dice, 1, in_field);
    } else {
        /* Pulses run on past VD, but not into a held field. */
        const int in_next = plan->held_fields > 0 ? 0 : plan_field(camera, 1)->gate;
        plan->pulses = pick(dice, 0, in_field + in_next);
        const int width = camera->pulse.at[1] - camera->pulse.at[0];
        const int start = pick(dice, camera->pulse.at[1] + 1, LAST_TOGGLE - width);
        if (plan->pulses > 0 && one_in(dice, 2)) {
            plan->extra = (struct wave){.count = 2, .at = {start, start + width}};
        }
    }
    if (plan_is_triggered(camera) && one_in(dice, 2)) {
        plan->strobe = rising(dice, 2, 0, 600, 1);
    }
    if (plan_is_triggered(camera) && !camera->vsub_taken && one_in(dice, 2)) {
        plan->vsub_from_readout = one_in(dice, 2);
        plan->vsub_field =
            plan->vsub_from_readout ? plan->held_fields + 1 : plan->pulses > in_field;
        plan->vsub_line = pick(dice, 0, 6);
    }
}

/* An exposure must come within one of its mode's lines of what is asked. It cannot if it is to
 * begin in a far longer line of its readout. */
static bool suits_any_exposure(const struct camera *camera, const struct test_mode *readout) {
    const struct test_field *field = &camera->fields[readout->fields[0]];
    bool suits = true;
    for (int line = 0; line <= field->gate; line++) {
        suits &= length_in(camera, field, line) < camera->profile->long_line;
    }
    return suits;
}

static void add_triggered_plan(struct dice *dice, struct camera *camera, struct text *text) {
    const bool mechanical = one_in(dice, 2);
    camera->has_blades |= mechanical;
    text_add(text, " exposure = (<0|<1:9>> + <30:50> / 100) * f0.duration;");
    text_format(text, " readout = <mode0|mode%d>;", suits_any_exposure(camera, &camera->modes[1]));
    text_add(text, " <strobe = <0px for 300px|60px..400px>;|>");
    text_add(text, mechanical
                       ? " mechanical = on; <reopen_line = <0:11>;|> <reopen_pixel = <0:180>;|>"
                       : " <precise = on;|>");
    if (!camera->vsub_taken) {
        text_add(text, " <vsub = <exposure|readout>; <vsub_line = <0:11>;|> <keep_vsub = on;|>|>");
    }
    text_add(text, camera->slave ? "" : " <silence_sync = on;|>");
}

static void draw_other_plans(struct dice *dice, struct camera *camera) {
    struct text text = {.arena = test_arena()};
    for (int left = pick(dice, 0, 2); left > 0; left--) {
        text_format(&text, "shutter other%d {", left);
        if (is_ad9925(camera) && !camera->half_lines && !one_in(dice, 3)) {
            add_triggered_plan(dice, camera, &text);
        } else {
            const struct test_mode *last = &camera->modes[min(camera->mode_count - 1, 1)];
            const bool usable = last->count == 1 && camera->fields[last->fields[0]].gate != NONE;
            const struct test_mode *mode = usable ? last : camera->modes;
            text_format(&text,
                        " mode = mode%d; exposure = <30:50> / 100 * f%d.duration; <precise = on;|>",
                        (int)(mode - camera->modes), mode->fields[0]);
        }
        text_add(&text, " }\n");
    }
    camera->other_plans = choose(dice, text_string(&text));
}

/* Six lines, or three ranges of them. */
static struct wave random_clamp_skip(struct dice *dice) {
    const int count = pick(dice, 0, 6);
    struct wave skip = rising(dice, count > 3 ? count : 2 * count, 0, 11, 1);
    skip.start = count > 3;
    return skip;
}

struct camera *random_camera(const struct profile *profile, uint64_t seed) {
    struct dice *dice = &(struct dice){seed};
    struct camera *camera = NEW(test_arena(), struct camera);
    camera->profile = profile;
    camera->field_count = pick(dice, 1, profile->max_fields);
    camera->mode_count =
        is_ad9925(camera) ? pick(dice, 2, profile->max_modes) : camera->field_count;
    draw_settings(dice, camera);
    draw_lines(dice, camera);
    struct wave pulses[4];
    for (size_t index = 0; index < COUNT_OF(pulses); index++) {
        pulses[index] = rising(dice, 2, 151, 175, 1);
    }
    /* A mode that names its gate pins may need one of the four pulses to be left empty. */
    const bool masks_gates = is_ad9925(camera) && one_in(dice, 2);
    pulses[3] = pulses[masks_gates ? 2 : 3];
    for (int index = 0; index < camera->field_count; index++) {
        finish_field(dice, camera, index, pulses);
    }
    for (int index = 0; index < camera->mode_count; index++) {
        draw_mode(dice, camera, index);
        if (masks_gates && one_in(dice, 2)) {
            draw_gate_mask(dice, camera, index);
        }
    }
    if (is_ad9925(camera)) {
        camera->clamp_skip = random_clamp_skip(dice);
    }
    if (profile->v_pins > 0) {
        draw_plan(dice, camera);
        draw_other_plans(dice, camera);
    }
    return camera;
}
