/* What a camera's sheet asks of each pixel, as the manual words it. */
#include "tests/harness/random/camera.h"

#include <assert.h>

static bool wave_at(const struct wave *wave, int position) {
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
    return line == field->length - 1 && field->last_line != NONE
               ? field->last_line
               : line_in(camera, field, line)->length;
}

/* Pixels from a field's start to that of a line, which may be the one after its last. */
static int start_in(const struct camera *camera, const struct test_field *field, int line) {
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

static struct wave gate_pulse(const struct test_mode *mode, const struct test_field *field,
                              int pin) {
    return mode->masked_gates >> pin & 1 ? (struct wave){0} : field->gate_pins[pin];
}

static int gate_end(const struct test_mode *mode, const struct test_field *field) {
    int end = 0;
    for (int pin = 0; pin < GATE_PINS; pin++) {
        end = (int)max(end, gate_pulse(mode, field, pin).at[1]);
    }
    return end;
}

static int pulse_time(const struct camera *camera, int pulse) {
    return plan_time(camera, 0, last_gate(&camera->fields[0]) + camera->suppress + pulse);
}

static int exposure_begins(const struct camera *camera) {
    const struct test_plan *plan = &camera->plan;
    if (plan->pulses == 0) {
        return plan_time(camera, 0, last_gate(&camera->fields[0])) +
               gate_end(camera->modes, camera->fields);
    }
    return pulse_time(camera, plan->pulses) +
           (plan->extra.count > 0 ? plan->extra : camera->pulse).at[1];
}

static int exposure_ends(const struct camera *camera) {
    int index = camera->plan.held_fields + 1;
    const struct test_field *field = plan_field(camera, index);
    return camera->plan.close_early != NONE
               ? plan_time(camera, index, 0) - camera->plan.close_early
               : plan_time(camera, index, field->gate) +
                     gate_end(&camera->modes[is_readout(camera, index)], field);
}

int plan_exposure(const struct camera *camera) {
    return exposure_ends(camera) - exposure_begins(camera);
}

static void fill(uint32_t *pixels, int from, int to, int pin, bool level) {
    for (int pixel = from; pixel < to; pixel++) {
        pixels[pixel] = (pixels[pixel] & ~PIN_IF(true, pin)) | PIN_IF(level, pin);
    }
}

/* The pixel that is `count` pixels on, leaving out those in holds. */
static int after_holds(const struct test_line *line, int pin, int count) {
    int pixel = 0;
    bool waits = pin < 6 || !line->frees_v78;
    for (; count > 0 || (waits && wave_at(&line->hold, pixel % line->length)); pixel++) {
        count -= !(waits && wave_at(&line->hold, pixel % line->length));
    }
    return pixel;
}

/* V7 and V8 may have a number of their own. */
static int for_pin(int pin, int value, int v78_value) {
    return pin >= 6 && v78_value != NONE ? v78_value : value;
}

/* One pin over a line or a sweep, `size` pixels in all. */
static void paint_pattern(uint32_t *pixels, int size, const struct test_pattern *pattern,
                          const struct test_line *line, int parity, int pin) {
    const struct wave *wave = &pattern->v[pin];
    int start = for_pin(pin, line->start, line->v78_start);
    int period = for_pin(pin, pattern->length, pattern->v78_length);
    int repeat = for_pin(pin, line->repeat[parity], line->v78_repeat[parity]);
    bool level = wave->start;
    int painted = 0;
    for (int repetition = 0; repetition < repeat; repetition++) {
        for (int index = -1; index < wave->count; index++) {
            int count = start + repetition * period + (index < 0 ? 0 : wave->at[index]);
            int pixel = line->hold.count > 0 ? after_holds(line, pin, count) : count;
            if (pin >= 6 || !wave_at(&line->mask, pixel % line->length)) {
                fill(pixels, painted, pixel, OUT_V1 + pin, level);
                painted = pixel;
                level = index < 0 ? wave->start : !level;
            }
        }
    }
    fill(pixels, painted, size, OUT_V1 + pin, level);
}

uint32_t *asked_v_pins(const struct camera *camera, const struct test_field *field, int line) {
    const struct test_line *kind = line_in(camera, field, line);
    int first = kind->sweep ? field->starts[region_in(field, line)] : line;
    int offset = (line - first) * kind->length;
    int size = offset + kind->length + length_in(camera, field, line);
    uint32_t *pixels = NEW_ARRAY(test_arena(), uint32_t, (size_t)size);
    for (int pin = 0; pin < camera->profile->v_pins; pin++) {
        if (kind->pattern != NONE) {
            paint_pattern(pixels, size, &camera->patterns[kind->pattern], kind, first % 2, pin);
        } else {
            fill(pixels, 0, size, OUT_V1 + pin, camera->patterns[0].v[pin].start);
        }
        for (int pixel = field->second_start;
             field->second.pin_count > 0 && is_gate(field, line) && pixel < size; pixel++) {
            fill(pixels, pixel, pixel + 1, OUT_V1 + pin,
                 wave_at(&field->second.v[pin], pixel - field->second_start));
        }
    }
    return pixels + offset;
}

/* Whether `position` is in a range that may wrap. */
static bool within(int position, int from, int to) {
    return from <= to ? position >= from && position < to : position >= from || position < to;
}

static bool skips_clamp(const struct wave *skip, int line) {
    bool listed = false;
    for (int index = 0; index < skip->count; index++) {
        listed |= skip->at[index] == line;
    }
    return skip->start ? listed : wave_at(skip, line);
}

/* The AD9937 stops the H clocks throughout a last line that is longer than its region's. */
static uint32_t asked_hblk(const struct camera *camera, const struct test_field *field, int line,
                           int pixel) {
    const struct test_line *kind = line_in(camera, field, line);
    const struct wave *stopped = &field->hblk_lines;
    const struct wave *hblk = &kind->hblk[line % 2];
    if (stopped->count > 0 && within(line, stopped->at[0], stopped->at[1])) {
        return PIN_IF(true, OUT_HBLK) | PIN_IF(field->h1_high, OUT_H1_HIGH);
    }
    if (camera->profile->family == FAMILY_AD9937 && length_in(camera, field, line) > kind->length) {
        return PIN_IF(true, OUT_HBLK) |
               PIN_IF(stopped->count > 0 ? field->h1_high : kind->h1_high[0], OUT_H1_HIGH);
    }
    bool h1_high = kind->h1_high[hblk->count > 2 && pixel >= hblk->at[2]];
    return wave_at(hblk, pixel) ? PIN_IF(true, OUT_HBLK) | PIN_IF(h1_high, OUT_H1_HIGH) : 0;
}

static uint32_t asked_clamps(const struct camera *camera, const struct test_field *field, int line,
                             int pixel) {
    enum { LINE = 10000 }; /* More pixels than any line has. */
    const struct test_line *kind = line_in(camera, field, line);
    const struct wave *blanked = &field->pblk_lines;
    bool pblk =
        wave_at(&kind->pblk, pixel) ||
        (blanked->count > 0 && within(line * LINE + pixel, blanked->at[0] * LINE + kind->pblk.at[0],
                                      blanked->at[1] * LINE + kind->pblk.at[1]));
    return PIN_IF(pblk && !wave_at(&field->pblk_skip, line), OUT_PBLK) |
           PIN_IF(wave_at(&kind->clpdm, pixel), OUT_CLPDM) |
           PIN_IF(wave_at(&kind->clpob, pixel) && !skips_clamp(&camera->clamp_skip, line) &&
                      !wave_at(&field->clamp_skip, line),
                  OUT_CLPOB);
}

static uint32_t asked_memory(const struct camera *camera, const struct test_line *kind, int pixel) {
    for (int index = 0; kind->memory != NONE && index < kind->memory_starts.count; index++) {
        const struct test_memory *memory = &camera->memories[kind->memory];
        int count = pixel - kind->memory_starts.at[index];
        if (count >= 0 && count < kind->memory_repeat * memory->length) {
            return PIN_IF(wave_at(&memory->lm, count % memory->length), OUT_LM) |
                   PIN_IF(kind->special_h && count >= memory->special_start, OUT_SPECIAL_H);
        }
    }
    return PIN_IF(camera->memories[0].lm.start, OUT_LM);
}

/* A mode that gives no sync pulses has an HD of 64 pixels and a VD of one line. */
static uint32_t asked_sync(const struct test_mode *mode, int line, int pixel) {
    return PIN_IF(mode->hd.count > 0 ? wave_at(&mode->hd, pixel) : pixel < 64, OUT_HD) |
           PIN_IF(mode->vd.count > 0 ? wave_at(&mode->vd, line) : line < 1, OUT_VD);
}

static void ask_field(struct recording *recording, const struct camera *camera,
                      const struct test_mode *mode, const struct test_field *field, bool held) {
    for (int line = 0; line < field->length; line++) {
        const uint32_t *v_pins = asked_v_pins(camera, field, line);
        int length = length_in(camera, field, line);
        for (int pixel = 0; pixel < length; pixel++) {
            uint32_t pins = v_pins[pixel] | asked_hblk(camera, field, line, pixel) |
                            asked_clamps(camera, field, line, pixel) |
                            asked_memory(camera, line_in(camera, field, line), pixel) |
                            PIN_IF(camera->has_blades, OUT_MSHUT);
            pins |= camera->profile->v_pins > 0 ? asked_sync(mode, line, pixel) : 0;
            for (int pin = 0; !held && is_gate(field, line) && pin < GATE_PINS; pin++) {
                const struct wave pulse = gate_pulse(mode, field, pin);
                pins |= PIN_IF(wave_at(&pulse, pixel), OUT_GATE_V1 + pin);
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
        fill(pixels, time + camera->pulse.at[0], time + camera->pulse.at[1], OUT_SUBSTRATE, true);
        if (pulse == plan->pulses) {
            fill(pixels, time + plan->extra.at[0], time + plan->extra.at[1], OUT_SUBSTRATE, true);
        }
    }
    int begins = exposure_begins(camera);
    int over = plan_time(camera, count - 1, 0);
    fill(pixels, begins + plan->strobe.at[0], begins + plan->strobe.at[1], OUT_STROBE, true);
    if (plan->vsub_field != NONE) {
        fill(pixels, plan_time(camera, plan->vsub_field, plan->vsub_line), over, OUT_VSUB, true);
    }
    if (plan->close_early != NONE) {
        fill(pixels, exposure_ends(camera) - camera->mshut_delay, over, OUT_MSHUT, false);
    }
    return recording;
}
