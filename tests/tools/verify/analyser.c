/* Samples a recording with a clock of its own, and writes the changes. */
#include "tests/tools/verify/analyser.h"

#include <math.h>

struct recording run_chip(const char *sheet, const char *program, size_t fields) {
    struct bench *bench = power_up(sheet, NULL);
    struct model *model = bench->model;
    struct recording recording = {0};
    if (program) {
        model->recording = &recording;
        play(bench, program);
    }
    model->recording = &recording;
    while (recording.field_starts.count < fields || model->line < model->line_count) {
        model_run_field(model);
    }
    cr_assert_null(model->fault, "%s", model->fault);
    return recorded_fields(&recording, 0, fields);
}

static void write_heading(struct text *out, const struct analyser *analyser) {
    const bool is_vcd = analyser->kind == PLAIN_VCD;
    text_add(out, is_vcd ? "$timescale 1ns $end\n" : "Time [s]");
    for (int pin = 0, channel = 0; pin < OUT_COUNT; pin++) {
        if (analyser->pins & PIN(pin) && is_vcd) {
            text_format(out, "$var wire 1 %c %s $end\n", 'A' + pin, recorded_pin_name(pin));
        } else if (analyser->pins & PIN(pin)) {
            text_format(out, ",Channel %d", channel++);
        }
    }
    text_add(out, is_vcd ? "$enddefinitions $end\n" : "\r\n");
}

/* Saleae's times count from the trigger, and so may be negative. */
static void write_sample(struct text *out, const struct analyser *analyser, int64_t sample,
                         uint32_t levels, uint32_t changed) {
    const bool is_vcd = analyser->kind == PLAIN_VCD;
    const double seconds = (double)sample / analyser->sample_hertz;
    if (is_vcd) {
        text_format(out, "#%lld", llround(seconds * 1e9));
    } else {
        text_format(out, "%.9f", seconds - 0.001);
    }
    for (uint32_t rest = is_vcd ? changed : analyser->pins; rest; rest &= rest - 1) {
        const int pin = __builtin_ctz(rest);
        text_add_char(out, is_vcd ? ' ' : ',');
        text_add_char(out, (levels ^ analyser->inverted) & PIN(pin) ? '1' : '0');
        text_add_repeated(out, (char)('A' + pin), is_vcd);
    }
    text_add(out, is_vcd ? "\n" : "\r\n");
}

void capture(const char *path, struct recording recording, struct analyser analyser) {
    struct text out = {.arena = test_arena()};
    const uint32_t *pixels = recording.pixels.items;
    const double end = analyser.end > 0 ? analyser.end : (double)recording.pixels.count;
    const double step = analyser.pixel_hertz * (1 + analyser.ppm / 1e6) / analyser.sample_hertz;
    const int64_t samples = (int64_t)((end - analyser.first) / step) - 1;
    uint32_t levels = pixels[(size_t)analyser.first] & analyser.pins;
    write_heading(&out, &analyser);
    write_sample(&out, &analyser, 0, levels, analyser.pins);
    for (size_t pixel = (size_t)analyser.first + 1; pixel < (size_t)end; pixel++) {
        if ((pixels[pixel] & analyser.pins) == levels) {
            continue;
        }
        const int64_t sample = (int64_t)ceil(((double)pixel - analyser.first) / step);
        if (sample >= samples) {
            break;
        }
        const uint32_t seen =
            pixels[(size_t)(analyser.first + (double)sample * step + 1e-7)] & analyser.pins;
        if (seen != levels) {
            write_sample(&out, &analyser, sample, seen, seen ^ levels);
        }
        levels = seen;
        pixel = (size_t)(analyser.first + (double)sample * step + 1e-7);
    }
    write_sample(&out, &analyser, samples - 1, levels, 0);
    write_bytes(path, out.bytes, out.length);
}
