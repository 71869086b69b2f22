/* Writes a camera down as a sheet. Most properties are left out where they have their default. */
#include "tests/harness/random/camera.h"

#include <string.h>

static bool same_wave(const struct wave *left, const struct wave *right) {
    return left->count == right->count && memcmp(left->at, right->at, sizeof left->at) == 0;
}

static void add_number(struct text *text, const char *name, int value, int left_out) {
    if (value != left_out) {
        text_format(text, " %s = %d;", name, value);
    }
}

/* "high ..20, low 60..70" */
static void add_ranges(struct text *text, const char *name, const struct wave *wave,
                       const char *first_level, const char *later_level) {
    if (wave->count == 0) {
        return;
    }
    text_format(text, " %s = %s", name, first_level);
    for (int index = 0; index < wave->count; index++) {
        if (index > 0 && index % 2 == 0) {
            text_format(text, ", %s", later_level);
        }
        if (index > 0 || !wave->open) {
            text_format(text, "%d", wave->at[index]);
        }
        text_add(text, index % 2 == 0 ? ".." : "");
    }
    text_add(text, ";");
}

static void add_wave(struct text *text, const char *name, const struct wave *wave) {
    add_ranges(text, name, wave, "", "");
}

static void add_list(struct text *text, const char *name, const struct wave *wave) {
    for (int index = 0; index < wave->count; index++) {
        text_format(text, "%s %d%s", index > 0 ? "" : format_string(test_arena(), " %s =", name),
                    wave->at[index], index + 1 < wave->count ? "," : ";");
    }
}

static const char *level(bool high) {
    return high ? "high " : "low ";
}

static const char *or_nothing(const char *text) {
    return text ? text : "";
}

static void add_pattern(struct text *text, const char *name, int number,
                        const struct test_pattern *pattern) {
    if (pattern->pin_count == 0) {
        return;
    }
    text_format(text, "pattern %s%d {", name, number);
    add_number(text, "length", pattern->length, 0);
    add_number(text, "v78_length", pattern->v78_length, NONE);
    for (int pin = 0; pin < pattern->pin_count; pin++) {
        const struct wave *wave = &pattern->v[pin];
        if (wave->count == 0) {
            text_format(text, " V%d = %s;", pin + 1, level(wave->start));
        }
        add_ranges(text, recorded_pin_name(OUT_V1 + pin), wave, level(!wave->start), "");
    }
    text_add(text, " }\n");
}

/* A number that odd and even lines may each have their own of. */
static void add_alternates(struct text *odd, struct text *both, const char *name,
                           const int values[2], int left_out) {
    add_number(both, name, values[0], left_out);
    add_number(odd, name, values[1], values[1] == NONE ? NONE : values[0]);
}

static void add_hblk(struct text *text, const struct test_line *line, int parity) {
    add_ranges(text, "hblk", &line->hblk[parity], level(line->h1_high[0]),
               line->h1_high[0] == line->h1_high[1] ? "" : level(line->h1_high[1]));
}

static void add_line(struct text *text, const struct test_line *line, int number) {
    struct text odd = {.arena = test_arena()};
    text_format(text, "line l%d { length = %d;", number, line->length);
    if (line->pattern != NONE) {
        text_format(text, " pattern = p%d;", line->pattern);
        add_number(text, "start", line->start, 0);
        add_number(text, "v78_start", line->v78_start, NONE);
        add_alternates(&odd, text, "repeat", line->repeat, 1);
        add_alternates(&odd, text, "v78_repeat", line->v78_repeat, NONE);
    }
    if (same_wave(&line->hblk[0], &line->hblk[1])) {
        add_hblk(text, line, 0);
    } else {
        text_add(text, " even {");
        add_hblk(text, line, 0);
        text_add(text, " }");
        add_hblk(&odd, line, 1);
    }
    if (odd.length > 0) {
        text_format(text, " odd {%s }", text_string(&odd));
    }
    add_wave(text, "mask", &line->mask);
    add_wave(text, "hold", &line->hold);
    text_add(text, line->frees_v78 ? " v78_hold = off;" : "");
    add_wave(text, "clpob", &line->clpob);
    add_wave(text, "pblk", &line->pblk);
    add_wave(text, "clpdm", &line->clpdm);
    if (line->memory != NONE) {
        text_format(text, " memory = m%d; memory_repeat = %d; special_h = %s;", line->memory,
                    line->memory_repeat, line->special_h ? "on" : "off");
        add_list(text, "memory_start", &line->memory_starts);
    }
    text_format(text, "%s }\n", or_nothing(line->settings));
}

static const char *gate_name(int pin) {
    return recorded_pin_name(OUT_GATE_V1 + pin) + strlen("GATE_");
}

/* Where the halves A and B of a phase have the same pulse, it is given to the phase. */
static void add_gate(struct text *text, const struct test_field *field, int number) {
    text_format(text, "    gate { at = %d;", field->gate);
    add_number(text, "again", field->again, NONE);
    for (int pin = 0; pin < GATE_PINS; pin++) {
        const struct wave *pulse = &field->gate_pins[pin];
        const bool whole = gate_name(pin)[2] == 'A' && same_wave(pulse, pulse + 1);
        add_wave(text, whole ? arena_string(test_arena(), gate_name(pin), 2) : gate_name(pin),
                 pulse);
        pin += whole;
    }
    if (field->second.pin_count > 0) {
        text_format(text, " pattern = second%d; start = %d;", number, field->second_start);
    }
    text_add(text, " }\n");
}

static void add_field(struct text *text, const struct camera *camera, int number) {
    const struct test_field *field = &camera->fields[number];
    add_pattern(text, "second", number, &field->second);
    text_format(text, "field f%d { length = %d;", number, field->length);
    add_number(text, "last_line", field->last_line, NONE);
    add_wave(text, "clamp_skip", &field->clamp_skip);
    add_wave(text, "pblk_skip", &field->pblk_skip);
    add_wave(text, "pblk_lines", &field->pblk_lines);
    add_ranges(text, "hblk_lines", &field->hblk_lines, level(field->h1_high), "");
    text_add(text, "\n");
    for (int index = 0; index < field->region_count; index++) {
        const struct test_line *line = &camera->lines[field->lines[index]];
        text_format(text, "    region { line = l%d;%s", field->lines[index],
                    line->sweep ? " sweep = on;" : "");
        add_number(text, "start", field->starts[index], 0);
        add_number(text, "multiplier", line->multiplier, 0);
        text_add(text, " }\n");
    }
    if (field->gate != NONE) {
        add_gate(text, field, number);
    }
    text_add(text, "}\n");
}

static void add_mode(struct text *text, const struct camera *camera, int number) {
    const struct test_mode *mode = &camera->modes[number];
    text_format(text, "mode mode%d { fields = ", number);
    for (int place = 0; place < mode->count; place++) {
        text_format(text, "%sf%d", place > 0 ? ", " : "", mode->fields[place]);
    }
    if (mode->masked_gates != 0) {
        const unsigned passed = camera->profile->gate_pins & ~mode->masked_gates;
        text_add(text, passed ? "; gates = " : "; gates = off");
        for (int pin = 0; pin < GATE_PINS; pin++) {
            if (passed >> pin & 1) {
                text_format(text, "%s%s", gate_name(pin), passed >> (pin + 1) ? ", " : "");
            }
        }
    }
    text_add(text, ";");
    if (mode->hd.count > 0) {
        text_add(text, " sync {");
        add_wave(text, "hd", &mode->hd);
        add_wave(text, "vd", &mode->vd);
        text_add(text, " }");
    }
    text_format(text, "%s }\n", or_nothing(mode->settings));
}

static void add_plan(struct text *text, const struct camera *camera) {
    const struct test_plan *plan = &camera->plan;
    text_format(text, "shutter plan { exposure = %dpx;%s%s", plan_exposure(camera),
                plan->extra.count > 0 ? " precise = on;" : "",
                plan->readout ? " readout = mode1;" : "");
    if (plan->strobe.count > 0) {
        text_format(text, " strobe = %dpx..%dpx;", plan->strobe.at[0], plan->strobe.at[1]);
    }
    if (plan->vsub_field != NONE) {
        text_format(text, " vsub = %s; vsub_line = %d;",
                    plan->vsub_from_readout ? "readout" : "exposure", plan->vsub_line);
    }
    text_add(text, plan->close_early != NONE ? " mechanical = on; }\n" : " }\n");
}

static void add_sensor(struct text *text, const struct test_sensor *sensor) {
    text_format(text, "horizontal { shp = %d;", sensor->shp);
    add_number(text, "dout", sensor->dout, NONE);
    text_format(text, " }\nsensor { columns { black_front = %d; active = %d; }",
                sensor->black_columns, sensor->active_columns);
    if (sensor->rows > 0) {
        text_format(text, " rows { active = %d; }", sensor->rows);
    }
    if (sensor->min_gate > 0) {
        text_format(text, " min_gate = %dpx;", sensor->min_gate);
    }
    text_add(text, " }\n");
}

static void add_settings(struct text *text, const struct camera *camera) {
    text_format(text, "chip %s;\nconst PIXEL = %dkHz;\nclock { pixel = PIXEL; }\n%s",
                camera->profile->chip, camera->khz, or_nothing(camera->settings));
    text_add(text, camera->slave ? "sync { role = slave; }\n" : "");
    text_add(text, camera->half_lines ? "sync { half_lines = on; }\n" : "");
    text_add(text, camera->retime ? "horizontal { retime = on; }\n" : "");
    if (camera->sensor.active_columns > 0) {
        add_sensor(text, &camera->sensor);
    }
    if (camera->clamp_skip.count > 0) {
        text_add(text, "afe {");
        (camera->clamp_skip.start ? add_list : add_wave)(text, "clamp_skip", &camera->clamp_skip);
        text_add(text, " }\n");
    }
    if (camera->pulse.count > 0) {
        text_add(text, "substrate {");
        add_wave(text, "pulse", &camera->pulse);
        add_number(text, "suppress", camera->suppress, 0);
        text_add(text, " }\n");
    }
    if (camera->mshut_delay > 0) {
        text_format(text, "board { mshut_delay = %dpx; }\n", camera->mshut_delay);
    }
}

const char *camera_sheet(const struct camera *camera) {
    struct text text = {.arena = test_arena()};
    add_settings(&text, camera);
    for (int number = 0; number < camera->memory_count; number++) {
        const struct test_memory *memory = &camera->memories[number];
        text_format(&text, "memory m%d { length = %d; special_start = %d;", number, memory->length,
                    memory->special_start);
        add_ranges(&text, "LM", &memory->lm, level(!memory->lm.start), "");
        text_add(&text, " }\n");
    }
    for (int number = 0; number < MAX_PATTERNS; number++) {
        add_pattern(&text, "p", number, &camera->patterns[number]);
    }
    for (int number = 0; number < MAX_LINES; number++) {
        if (camera->lines[number].length > 0) {
            add_line(&text, &camera->lines[number], number);
        }
    }
    for (int number = 0; number < camera->field_count; number++) {
        add_field(&text, camera, number);
    }
    for (int number = 0; number < camera->mode_count; number++) {
        add_mode(&text, camera, number);
    }
    if (camera->plan.given) {
        add_plan(&text, camera);
    }
    text_add(&text, or_nothing(camera->other_plans));
    return text_string(&text);
}
