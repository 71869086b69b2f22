/* What is the same for every chip: reading a program's steps, and going from line to line. */
#include "tests/harness/models/parts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct model *model_create(const char *chip) {
    static const struct {
        const char *name;
        const struct model_type *type;
    } chips[] = {{"ad9925", &ad9925_model}, {"ad9937", &ad9937_model}, {"ad9848", &ad984x_model},
                 {"ad9849", &ad984x_model}, {"ad9940", &ad9940_model}, {"ad9979", &ad9979_model}};
    size_t index = 0;
    while (!same_string(chips[index].name, chip)) {
        cr_assert_lt(++index, COUNT_OF(chips), "there is no model of the %s", chip);
    }
    struct model *model = NEW(test_arena(), struct model);
    model->type = chips[index].type;
    model->vdriver = true;
    model->type->power_on(model);
    return model;
}

void forbid(struct model *model, bool broken, const char *fault) {
    if (broken && !model->fault) {
        model->fault = fault;
    }
}

void log_step(struct model *model, const char *format, ...) {
    char step[64];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(step, sizeof step, format, arguments);
    va_end(arguments);
    const size_t length = strlen(model->log);
    (void)snprintf(model->log + length, sizeof model->log - length, "%s%s", length ? " " : "",
                   step);
}

void store_word(struct model *model, int bank, int address, uint32_t value) {
    model->words[bank][address] = value;
    model->written[bank][address] = true;
}

size_t model_written_count(const struct model *model) {
    size_t count = 0;
    for (int bank = 0; bank < MODEL_BANKS; bank++) {
        for (int address = 0; address < MODEL_ADDRESSES; address++) {
            count += model->written[bank][address];
        }
    }
    return count;
}

struct model_status model_status(const struct model *model) {
    return model->type->status ? model->type->status(model) : (struct model_status){0};
}

static void check_outputs(struct model *model) {
    const struct model_status status = model_status(model);
    forbid(model, model->vdriver && status.outputs_on && !status.clocks_run,
           "the outputs are on while the clocks are stopped");
}

void clock_bits(struct model *model, size_t count) {
    model->bits_clocked += count;
    model_pass(model, (double)count * model->wiring.pixels_per_bit);
}

void model_transfer(struct model *model, const uint8_t *bytes, size_t bit_count) {
    model->bit_count += bit_count;
    model->type->transfer(model, bytes, bit_count);
    clock_bits(model, model->bit_count - model->bits_clocked);
}

void model_transfer_text(struct model *model, const char *digits) {
    const size_t length = strcspn(digits, "#\n");
    uint8_t *bytes = NEW_ARRAY(test_arena(), uint8_t, length / 8 + 1);
    size_t count = 0;
    for (size_t index = 0; index < length; index++) {
        bytes[count / 8] |= (uint8_t)((digits[index] == '1') << (7 - count % 8));
        count += digits[index] != ' ';
    }
    model_transfer(model, bytes, count);
}

void model_delay(struct model *model, long microseconds) {
    forbid(model, !model->type->delay, "a delay that this chip has no use for");
    if (model->type->delay) {
        model->type->delay(model, microseconds);
    }
    model_pass(model, (double)microseconds * model->wiring.pixels_per_microsecond +
                          model->wiring.overshoot);
}

void model_action(struct model *model, const char *name, long count) {
    if (starts_with(name, "vdriver_")) {
        model->vdriver = same_string(name, "vdriver_on");
    }
    forbid(model, !model->type->action || !model->type->action(model, name, count),
           "an action that this chip has no use for");
}

static void take_step(struct model *model, const char *line) {
    const char *rest = line + strcspn(line, " \n");
    if (starts_with(line, "frame ")) {
        model_transfer_text(model, rest);
    } else if (starts_with(line, "delay ")) {
        model_delay(model, strtol(rest, NULL, 10));
    } else if (starts_with(line, "action ")) {
        const size_t length = strcspn(++rest, " \n");
        model_action(model, arena_string(test_arena(), rest, length),
                     rest[length] == ' ' ? strtol(rest + length, NULL, 10) : 1);
    } else {
        forbid(model, *line != '#' && *line != '\n', "a line that is no step");
    }
}

const char *model_run(struct model *model, const char *bits, const char *program) {
    const char *clock = strstr(bits, "# pixel_clock ");
    if (clock) {
        model->wiring.pixels_per_microsecond = strtod(clock + strlen("# pixel_clock "), NULL) / 1e6;
    }
    model->fault = NULL;
    model->log[0] = '\0';
    model->bit_count = model->bits_clocked = model->field_count = 0;
    memset(model->written, 0, sizeof model->written);
    const char *line = strstr(bits, format_string(test_arena(), "program %s\n", program));
    forbid(model, !line, "no such program");
    while (line && (line = strchr(line, '\n')) && *++line && !starts_with(line, "program ")) {
        take_step(model, line);
    }
    if (model->type->end_program) {
        model->type->end_program(model);
    }
    return model->fault;
}

static int line_length(const struct model *model) {
    return model->type->line_length ? model->type->line_length(model)
                                    : model->wiring.line_lengths[model->line];
}

static bool begins_vd(const struct model *model) {
    return model->type->begins_vd ? model->type->begins_vd(model) : model->line == 0;
}

static void log_line(struct model *model) {
    struct logged_line line = {.number = model->line,
                               .field_length = model->line_count,
                               .length = line_length(model),
                               .begins_vd = begins_vd(model),
                               .outputs_on = model_status(model).outputs_on};
    if (model->type->log_line) {
        model->type->log_line(model, &line);
    }
    line.pulse_count = line.outputs_on ? line.pulse_count : 0;
    LIST_PUSH(test_arena(), model->line_log->lines, line);
}

static void run_line(struct model *model) {
    if (model->line_log) {
        log_line(model);
    }
    if (model->recording) {
        model->type->record_line(model);
    }
    if (model->type->end_line) {
        model->type->end_line(model);
    }
    model->line++;
    model->pixel = 0;
}

static void finish_field(struct model *model) {
    while (model->line < model->line_count) {
        run_line(model);
    }
}

void restart_counters(struct model *model) {
    model->line = model->line_count = 0;
    model->pixel = 0;
}

void next_field(struct model *model) {
    finish_field(model);
    if (model->recording) {
        LIST_PUSH(test_arena(), model->recording->field_starts, model->recording->pixels.count);
    }
    model->field_count++;
    model->line = 0;
    const int own_count = model->type->begin_field ? model->type->begin_field(model) : 0;
    model->line_count = own_count > 0 ? own_count : model->wiring.line_count;
}

/* False if there is no line to run, as in a slave that the board sends no fields. */
static bool find_line(struct model *model) {
    if (model->line >= model->line_count) {
        next_field(model);
    }
    return model->line_count > 0;
}

void model_pass(struct model *model, double pixels) {
    check_outputs(model);
    while (pixels > 0 && model_status(model).counting && find_line(model)) {
        const double left = line_length(model) - model->pixel;
        if (pixels < left) {
            model->pixel += pixels;
        } else {
            run_line(model);
        }
        pixels -= left;
    }
}

void wait_for_vd(struct model *model) {
    enum { MAX_SILENT_FIELDS = 4096 };
    const size_t last_field = model->field_count + MAX_SILENT_FIELDS;
    bool comes = model_status(model).counting;
    while (comes) {
        if (model->line < model->line_count) {
            run_line(model);
        }
        comes = find_line(model) && model->field_count <= last_field;
        if (comes && begins_vd(model)) {
            return;
        }
    }
    forbid(model, true, "a wait for a VD that never comes");
}

void model_run_line(struct model *model) {
    if (find_line(model)) {
        run_line(model);
    }
}

void model_run_field(struct model *model) {
    model_run_line(model);
    finish_field(model);
}
