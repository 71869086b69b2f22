/* Writes a camera down as a sheet. */
#include "tests/backends/simulation/camera.h"

/* "..20, 60..70" */
static void add_ranges(struct text *text, const struct wave *wave, bool starts_open) {
    text_add(text, starts_open ? ".." : "");
    for (int index = 0; index < wave->count; index++) {
        bool opens = starts_open == (index % 2 == 1);
        text_format(text, "%s%d%s", opens && index > 0 ? ", " : "", wave->at[index],
                    opens ? ".." : "");
    }
}

static void add_property(struct text *text, const char *name, const char *level,
                         const struct wave *wave) {
    if (wave->count > 0) {
        text_format(text, " %s = %s", name, level);
        add_ranges(text, wave, wave->start && *level == '\0');
        text_add(text, ";");
    }
}

static void add_pattern(struct text *text, const struct camera *camera, const char *name,
                        int number, const struct test_pattern *pattern) {
    bool has_eight = camera->family == FAMILY_AD9925;
    text_format(text, "pattern %s%d { length = %d;", name, number, pattern->length);
    if (has_eight) {
        text_format(text, " v78_length = %d;", pattern->v78_length);
    }
    for (int pin = 0; pin < (has_eight ? 8 : 4); pin++) {
        const struct wave *wave = &pattern->v[pin];
        text_format(text, " V%d = %s ", pin + 1,
                    wave->start == (wave->count == 0) ? "high" : "low");
        add_ranges(text, wave, false);
        text_add(text, ";");
    }
    text_add(text, " }\n");
}

static void add_alternate(struct text *text, const struct camera *camera,
                          const struct test_line *line, int parity) {
    if (line->has_pattern) {
        text_format(text, " repeat = %d;", line->repeat[parity]);
    }
    if (line->has_pattern && camera->family == FAMILY_AD9925) {
        text_format(text, " v78_repeat = %d;", line->v78_repeat[parity]);
    }
    add_property(text, "hblk", line->h1_high ? "high " : "low ", &line->hblk[parity]);
}

static void add_line(struct text *text, const struct camera *camera, int kind) {
    const struct test_line *line = &camera->lines[kind];
    if (line->has_pattern) {
        add_pattern(text, camera, "p", kind, &line->pattern);
    }
    text_format(text, "line l%d { length = %d;", kind, line->length);
    if (line->has_pattern) {
        text_format(text, " pattern = p%d; start = %d;", kind, line->start);
    }
    if (camera->family == FAMILY_AD9925) {
        if (line->has_pattern) {
            text_format(text, " v78_start = %d; v78_hold = %s;", line->v78_start,
                        line->v78_hold ? "on" : "off");
        }
        for (int parity = 0; parity < 2; parity++) {
            text_add(text, parity ? " odd {" : " even {");
            add_alternate(text, camera, line, parity);
            text_add(text, " }");
        }
    } else {
        add_alternate(text, camera, line, 0);
    }
    add_property(text, "mask", "", &line->mask);
    add_property(text, "hold", "", &line->hold);
    add_property(text, "clpob", "", &line->clpob);
    add_property(text, "pblk", "", &line->pblk);
    add_property(text, "clpdm", "", &line->clpdm);
    if (line->memory != NONE) {
        const struct wave *starts = &camera->memory_starts;
        text_format(text, " memory = m%d; memory_repeat = %d; special_h = %s; memory_start = %d",
                    line->memory, line->memory_repeat, line->special_h ? "on" : "off",
                    starts->at[0]);
        text_add(text,
                 starts->count > 1 ? format_string(test_arena(), ", %d;", starts->at[1]) : ";");
    }
    text_add(text, " }\n");
}

static void add_gate(struct text *text, const struct test_field *field, int kind) {
    static const char *const pins[GATE_PINS] = {"V1",  "V1A", "V1B", "V2",
                                                "V3A", "V3B", "V5A", "V5B"};
    text_format(text, "    gate { at = %d;", field->gate);
    if (field->again != NONE) {
        text_format(text, " again = %d;", field->again);
    }
    for (int pin = 0; pin < GATE_PINS; pin++) {
        add_property(text, pins[pin], "", &field->gate_pins[pin]);
    }
    if (field->has_second) {
        text_format(text, " pattern = second%d; start = %d;", kind, field->second_start);
    }
    text_add(text, " }\n");
}

static void add_field(struct text *text, const struct camera *camera, int kind) {
    const struct test_field *field = &camera->fields[kind];
    if (field->has_second) {
        add_pattern(text, camera, "second", kind, &field->second);
    }
    text_format(text, "field f%d { length = %d; last_line = %d;", kind, field->length,
                field->last_line);
    add_property(text, "pblk_lines", "", &field->pblk_lines);
    add_property(text, "hblk_lines", field->hblk_lines.start ? "high " : "low ",
                 &field->hblk_lines);
    text_add(text, "\n");
    for (int index = 0; index < field->region_count; index++) {
        const struct test_line *line = &camera->lines[field->lines[index]];
        text_format(text, "    region { start = %d; line = l%d;%s", field->starts[index],
                    field->lines[index], line->sweep ? " sweep = on;" : "");
        if (line->multiplier > 0) {
            text_format(text, " multiplier = %d;", line->multiplier);
        }
        text_add(text, " }\n");
    }
    if (field->gate != NONE) {
        add_gate(text, field, kind);
    }
    text_add(text, "}\n");
}

static void add_mode(struct text *text, const struct test_mode *mode, int number) {
    text_format(text, "mode mode%d { fields = ", number);
    for (int place = 0; place < mode->count; place++) {
        text_format(text, "%sf%d", place > 0 ? ", " : "", mode->fields[place]);
    }
    text_add(text, ";");
    if (mode->hd.count > 0) {
        text_add(text, " sync {");
        add_property(text, "hd", "", &mode->hd);
        add_property(text, "vd", "", &mode->vd);
        text_add(text, " }");
    }
    text_add(text, " }\n");
}

static void add_plan(struct text *text, const struct camera *camera) {
    const struct test_plan *plan = &camera->plan;
    text_format(text, "substrate { pulse = %d..%d; suppress = %d; }\n", camera->pulse.at[0],
                camera->pulse.at[1], camera->suppress);
    text_format(text, "shutter plan { exposure = %dpx;%s%s",
                exposure_ends(camera) - exposure_begins(camera),
                plan->extra.count > 0 ? " precise = on;" : "",
                plan->readout ? " readout = mode1;" : "");
    if (plan->strobe.count > 0) {
        text_format(text, " strobe = %dpx..%dpx;", plan->strobe.at[0], plan->strobe.at[1]);
    }
    if (plan->vsub_field != NONE) {
        text_format(text, " vsub = %s; vsub_line = %d;", plan->vsub_field ? "readout" : "exposure",
                    plan->vsub_line);
    }
    if (plan->close_early != NONE) {
        text_format(text, " mechanical = on; }\nboard { mshut_delay = %dpx;", camera->mshut_delay);
    }
    text_add(text, " }\n");
}

const char *camera_sheet(const struct camera *camera) {
    struct text text = {.arena = test_arena()};
    text_add(&text, "clock { pixel = 10MHz; }\n");
    text_add(&text, camera->retime ? "horizontal { retime = on; }\n" : "");
    if (camera->clamp_skip.count > 0) {
        text_add(&text, "afe {");
        add_property(&text, "clamp_skip", "", &camera->clamp_skip);
        text_add(&text, " }\n");
    }
    for (int kind = 0; camera->family == FAMILY_AD9937 && kind < 2; kind++) {
        const struct test_memory *memory = &camera->memories[kind];
        text_format(&text, "memory m%d { length = %d; LM = high %d..%d; special_start = %d; }\n",
                    kind, memory->length, memory->lm.at[0], memory->lm.at[1],
                    memory->special_start);
        text_add(&text, kind == 0 ? "special_h { H1A = low, 1, 2, 3; }\n" : "");
    }
    for (int kind = 0; kind < camera->line_count; kind++) {
        add_line(&text, camera, kind);
    }
    for (int kind = 0; kind < camera->field_count; kind++) {
        add_field(&text, camera, kind);
    }
    for (int mode = 0; mode < camera->mode_count; mode++) {
        add_mode(&text, &camera->modes[mode], mode);
    }
    if (camera->pulse.count > 0) {
        add_plan(&text, camera);
    }
    return text_string(&text);
}
