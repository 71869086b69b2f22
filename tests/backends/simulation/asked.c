/* What a camera's sheet asks of each pixel, as the manual words it. */
#include "tests/backends/simulation/camera.h"

#include <assert.h>

bool wave_at(const struct wave *wave, int position) {
    bool level = wave->start;
    for (int index = 0; index < wave->count; index++) {
        level ^= wave->at[index] <= position;
    }
    return level;
}

static int region_in(const struct test_field *field, int line) {
    int region = field->region_count - 1;
    while (field->starts[region] > line) {
        region--;
    }
    return region;
}

const struct test_line *line_in(const struct camera *camera, const struct test_field *field,
                                int line) {
    return &camera->lines[field->lines[region_in(field, line)]];
}

int length_in(const struct camera *camera, const struct test_field *field, int line) {
    return line == field->length - 1 ? field->last_line : line_in(camera, field, line)->length;
}

int start_in(const struct camera *camera, const struct test_field *field, int line) {
    int start = 0;
    while (line-- > 0) {
        start += length_in(camera, field, line);
    }
    return start;
}

int last_gate(const struct test_field *field) {
    return field->again != NONE ? field->again : field->gate;
}

static bool is_gate(const struct test_field *field, int line) {
    return line == field->gate || line == field->again;
}

bool plan_is_triggered(const struct camera *camera) {
    return camera->plan.readout || camera->plan.held_fields > 0;
}

int plan_field_count(const struct camera *camera) {
    const struct test_plan *plan = &camera->plan;
    return !plan_is_triggered(camera)
               ? 1
               : plan->held_fields + 2 + (plan->readout ? camera->modes[1].count : 1);
}

static bool is_readout(const struct camera *camera, int index) {
    return camera->plan.readout && index > camera->plan.held_fields &&
           index < plan_field_count(camera) - 1;
}

const struct test_field *plan_field(const struct camera *camera, int index) {
    int place = index - camera->plan.held_fields - 1;
    return &camera->fields[is_readout(camera, index) ? camera->modes[1].fields[place] : 0];
}

/* The start of a line, counted on through the plan's fields from that of one of them. */
static int plan_time(const struct camera *camera, int field, int line) {
    int time = 0;
    for (int index = 0; index < field || line >= plan_field(camera, index)->length; index++) {
        const struct test_field *passed = plan_field(camera, index);
        time += start_in(camera, passed, passed->length);
        line -= index < field ? 0 : passed->length;
        field = (int)max(field, index + 1);
    }
    return time + start_in(camera, plan_field(camera, field), line);
}

static int gate_end(const struct test_field *field) {
    int end = 0;
    for (int pin = 0; pin < GATE_PINS; pin++) {
        end = (int)max(end, field->gate_pins[pin].at[1]);
    }
    return end;
}

static int pulse_time(const struct camera *camera, int pulse) {
    return plan_time(camera, 0, last_gate(&camera->fields[0]) + camera->suppress + pulse);
}

int exposure_begins(const struct camera *camera) {
    const struct test_plan *plan = &camera->plan;
    if (plan->pulses == 0) {
        return plan_time(camera, 0, last_gate(&camera->fields[0])) + gate_end(&camera->fields[0]);
    }
    return pulse_time(camera, plan->pulses) +
           (plan->extra.count > 0 ? plan->extra : camera->pulse).at[1];
}

int exposure_ends(const struct camera *camera) {
    int index = camera->plan.held_fields + 1;
    const struct test_field *field = plan_field(camera, index);
    return camera->plan.close_early != NONE
               ? plan_time(camera, index, 0) - camera->plan.close_early
               : plan_time(camera, index, field->gate) + gate_end(field);
}

static void fill(uint32_t *pixels, int from, int to, int pin, bool level) {
    for (int pixel = from; pixel < to; pixel++) {
        pixels[pixel] = (pixels[pixel] & ~PIN_IF(true, pin)) | PIN_IF(level, pin);
    }
}

/* The pixel that is `count` pixels on, leaving out those in holds. */
static int after_holds(const struct test_line *line, int pin, int count) {
    int pixel = 0;
    bool waits = pin < 6 || line->v78_hold;
    for (; count > 0 || (waits && wave_at(&line->hold, pixel % line->length)); pixel++) {
        count -= !(waits && wave_at(&line->hold, pixel % line->length));
    }
    return pixel;
}

/* One pin over a line or a sweep, `size` pixels in all. */
static void paint_pattern(uint32_t *pixels, int size, const struct test_line *line, int parity,
                          int pin) {
    const struct wave *wave = &line->pattern.v[pin];
    int start = pin < 6 ? line->start : line->v78_start;
    int period = pin < 6 ? line->pattern.length : line->pattern.v78_length;
    int repeat = (pin < 6 ? line->repeat : line->v78_repeat)[parity];
    bool level = wave->start;
    int painted = 0;
    for (int repetition = 0; repetition < repeat; repetition++) {
        for (int index = -1; index < wave->count; index++) {
            int count = start + repetition * period + (index < 0 ? 0 : wave->at[index]);
            int pixel = line->hold.count > 0 ? after_holds(line, pin, count) : count;
            if (pin >= 6 || !wave_at(&line->mask, pixel % line->length)) {
                fill(pixels, painted, pixel, PIN_V1 + pin, level);
                painted = pixel;
                level = index < 0 ? wave->start : !level;
            }
        }
    }
    fill(pixels, painted, size, PIN_V1 + pin, level);
}

uint32_t *asked_v_pins(const struct camera *camera, const struct test_field *field, int line) {
    const struct test_line *kind = line_in(camera, field, line);
    int first = kind->sweep ? field->starts[region_in(field, line)] : line;
    int offset = (line - first) * kind->length;
    int size = offset + 2 * kind->length;
    uint32_t *pixels = NEW_ARRAY(test_arena(), uint32_t, (size_t)size);
    for (int pin = 0; camera->family <= FAMILY_AD9937 && pin < 8; pin++) {
        if (kind->has_pattern) {
            paint_pattern(pixels, size, kind, first % 2, pin);
        } else {
            fill(pixels, 0, size, PIN_V1 + pin, camera->lines[0].pattern.v[pin].start);
        }
        for (int pixel = field->second_start;
             field->has_second && is_gate(field, line) && pixel < size; pixel++) {
            fill(pixels, pixel, pixel + 1, PIN_V1 + pin,
                 wave_at(&field->second.v[pin], pixel - field->second_start));
        }
    }
    return pixels + offset;
}

/* Whether `position` is in a range that may wrap. */
static bool within(int position, int from, int to) {
    return from <= to ? position >= from && position < to : position >= from || position < to;
}

static uint32_t asked_blanking(const struct camera *camera, const struct test_field *field,
                               int line, int pixel) {
    const struct test_line *kind = line_in(camera, field, line);
    const struct wave *stopped = &field->hblk_lines;
    const struct wave *blanked = &field->pblk_lines;
    bool hblk = wave_at(&kind->hblk[line % 2], pixel) ||
                (stopped->count > 0 && within(line, stopped->at[0], stopped->at[1])) ||
                (camera->family == FAMILY_AD9937 && length_in(camera, field, line) > kind->length);
    bool pblk =
        wave_at(&kind->pblk, pixel) ||
        (blanked->count > 0 && within(line * 1000 + pixel, blanked->at[0] * 1000 + kind->pblk.at[0],
                                      blanked->at[1] * 1000 + kind->pblk.at[1]));
    uint32_t pins =
        PIN_IF(hblk, PIN_HBLK) | PIN_IF(hblk && kind->h1_high, PIN_H1_HIGH) |
        PIN_IF(pblk, PIN_PBLK) | PIN_IF(wave_at(&kind->clpdm, pixel), PIN_CLPDM) |
        PIN_IF(wave_at(&kind->clpob, pixel) && !wave_at(&camera->clamp_skip, line), PIN_CLPOB);
    for (int index = 0; kind->memory != NONE && index < camera->memory_starts.count; index++) {
        const struct test_memory *memory = &camera->memories[kind->memory];
        int count = pixel - camera->memory_starts.at[index];
        if (count >= 0 && count < kind->memory_repeat * memory->length) {
            pins |= PIN_IF(wave_at(&memory->lm, count % memory->length), PIN_LM) |
                    PIN_IF(kind->special_h && count >= memory->special_start, PIN_SPECIAL_H);
        }
    }
    return pins;
}

static void ask_field(struct recording *recording, const struct camera *camera,
                      const struct test_mode *mode, const struct test_field *field, bool held) {
    for (int line = 0; line < field->length; line++) {
        const uint32_t *v_pins = asked_v_pins(camera, field, line);
        int length = length_in(camera, field, line);
        for (int pixel = 0; pixel < length; pixel++) {
            uint32_t pins =
                v_pins[pixel] | asked_blanking(camera, field, line, pixel) |
                PIN_IF(wave_at(&mode->hd, pixel), PIN_HD) |
                PIN_IF(wave_at(&mode->vd, line), PIN_VD) |
                PIN_IF(camera->pulse.count > 0 && camera->plan.close_early != NONE, PIN_MSHUT);
            for (int pin = 0; !held && is_gate(field, line) && pin < GATE_PINS; pin++) {
                pins |= PIN_IF(wave_at(&field->gate_pins[pin], pixel), PIN_GATE_V1 + pin);
            }
            record(recording, pins);
        }
    }
}

struct recording asked_mode(const struct camera *camera, int mode) {
    struct recording recording = {0};
    const struct test_mode *cycle = &camera->modes[mode];
    for (int place = 0; place < cycle->count; place++) {
        ask_field(&recording, camera, cycle, &camera->fields[cycle->fields[place]], false);
    }
    return recording;
}

struct recording asked_plan(const struct camera *camera) {
    const struct test_plan *plan = &camera->plan;
    struct recording recording = {0};
    int count = plan_field_count(camera);
    for (int index = 0; index < count; index++) {
        ask_field(&recording, camera, &camera->modes[is_readout(camera, index)],
                  plan_field(camera, index), index > 0 && index <= plan->held_fields);
    }
    uint32_t *pixels = recording.pixels.items;
    assert(pixels != NULL && recording.pixels.count > 0);
    for (int pulse = 1; pulse <= plan->pulses; pulse++) {
        int time = pulse_time(camera, pulse) % (int)recording.pixels.count;
        fill(pixels, time + camera->pulse.at[0], time + camera->pulse.at[1], PIN_SUBSTRATE, true);
        if (pulse == plan->pulses) {
            fill(pixels, time + plan->extra.at[0], time + plan->extra.at[1], PIN_SUBSTRATE, true);
        }
    }
    int begins = exposure_begins(camera);
    int over = plan_time(camera, count - 1, 0);
    fill(pixels, begins + plan->strobe.at[0], begins + plan->strobe.at[1], PIN_STROBE, true);
    if (plan->vsub_field != NONE) {
        fill(pixels, plan_time(camera, plan->vsub_field, plan->vsub_line), over, PIN_VSUB, true);
    }
    if (plan->close_early != NONE) {
        fill(pixels, exposure_ends(camera) - camera->mshut_delay, over, PIN_MSHUT, false);
    }
    return recording;
}
