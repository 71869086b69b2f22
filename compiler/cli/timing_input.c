/* Reads an operand, and compiles or decodes it according to its content. */
#include "compiler/cli/timing_input.h"

#include "compiler/base/utf8.h"
#include "compiler/tools/report/report.h"

#include <string.h>

/* An operand that has been read, and the options that bear on it. */
struct operand {
    const struct invocation *invocation;
    const char *path;
    struct input input;
    struct decode_options options;
    struct reader_options reading;
};

/* False unless the list has just `count` names. */
static bool split_names(struct arena *arena, const char *list, const char **names, size_t count) {
    for (size_t index = 0; index < count; index++) {
        list += strspn(list, " ");
        size_t length = strcspn(list, ",");
        if (length == 0 || (list[length] == ',') != (index + 1 < count)) {
            return false;
        }
        names[index] = arena_string(arena, list, length);
        list += length + 1;
    }
    return true;
}

static enum status take_options(struct operand *operand) {
    const struct invocation *invocation = operand->invocation;
    const char *clock = option_value(invocation, "--clock");
    const char *wires = option_value(invocation, "--wires");
    const char *columns = option_value(invocation, "--columns");
    operand->options.chip = invocation->sheet.chip;
    if (clock) {
        operand->options.pixel_clock = parse_frequency(invocation->arena, clock);
        if (!rational_valid(operand->options.pixel_clock)) {
            return usage_error(invocation, "--clock takes a frequency such as 28.64MHz, not '%s'",
                               clock);
        }
    }
    if (wires && !split_names(invocation->arena, wires, operand->reading.wires, CAPTURE_WIRES)) {
        return usage_error(invocation,
                           "--wires takes the load, clock and data wires, as in D0,D1,D2, not '%s'",
                           wires);
    }
    if (columns && !split_names(invocation->arena, columns, operand->reading.columns, 2)) {
        return usage_error(
            invocation,
            "--columns takes the address and value columns, as in Address,New or 2,4, not '%s'",
            columns);
    }
    return STATUS_DONE;
}

/* A command's operands are in memory together, so they share one limit. `taken` is the part of it
 * that the earlier ones have, and is increased by this one's. */
static enum status open_operand(const struct invocation *invocation, const char *path,
                                size_t *taken, struct operand *operand) {
    struct arena *arena = invocation->arena;
    struct file_contents contents = {0};
    *operand = (struct operand){.invocation = invocation, .path = path};
    enum status status = take_options(operand);
    if (status != STATUS_DONE) {
        return status;
    }
    arena_set_input(arena, path);
    const size_t room = MAX_RECORDING_BYTES - *taken;
    int error = file_read(arena, path, room, &contents);
    /* In UTF-8, a byte of another encoding may become three. */
    if (error == FILE_TOO_LARGE ||
        (contents.length > room / 3 && normalised_length(contents.bytes, contents.length) > room)) {
        struct diagnostics *diagnostics = diagnostics_create(arena, path);
        report(diagnostics, RULE_LIMIT, NO_SPAN, "%s more than the limit of %zu MiB%s",
               *taken > 0 ? "the two files together have" : "this file has",
               MAX_RECORDING_BYTES >> 20, error ? "" : ", once it is in UTF-8");
        return show_diagnostics(diagnostics);
    }
    if (error) {
        return fatal_error("cannot read '%s': %s", path, strerror(error));
    }
    struct input input = identify_input(arena, path, contents);
    *taken +=
        (size_t)max(input.source ? (int64_t)input.source->length : 0, (int64_t)contents.length);
    input.diagnostics->warnings_are_errors = invocation->sheet.warnings_are_errors;
    input.diagnostics->silenced = invocation->sheet.silenced;
    if (same_word(path_extension(path), ".tdl") && input.format >= INPUT_ARRAY) {
        input.format = INPUT_SHEET; /* Its first words have a mistake. */
    }
    operand->input = input;
    return STATUS_DONE;
}

static enum status decode_opened(const struct operand *operand, struct decoding *decoding) {
    struct recording *recording = read_recording(&operand->input, &operand->reading);
    *decoding = (struct decoding){0};
    if (recording && !knows_chip(recording, &operand->options)) {
        usage_error(operand->invocation, "'%s' does not name its chip: give --chip", operand->path);
        return STATUS_FATAL;
    }
    if (recording) {
        *decoding = decode(&operand->input, recording, &operand->options);
    }
    if (!decoding->sheet) {
        show_diagnostics(operand->input.diagnostics);
        return STATUS_FAULTY;
    }
    return STATUS_DONE;
}

/* Whether an error is more than a broken timing rule: a warning under -Werror, a fault in ccdtc, or
 * something that the chip cannot do. */
static bool has_final_error(const struct diagnostics *diagnostics) {
    for (size_t i = 0; i < diagnostics->messages.count; i++) {
        const struct diagnostic *message = diagnostics->messages.items[i];
        if (message->is_error &&
            (rule_is_warning(message->rule) || message->rule == RULE_INTERNAL ||
             message->rule == RULE_UNSUPPORTED)) {
            return true;
        }
    }
    return false;
}

/* A sheet that only breaks timing rules is still accepted, so that the fault can be looked at. */
static enum status read_sheet(const struct operand *operand, struct timing_input *input) {
    const struct invocation *invocation = operand->invocation;
    struct compilation compilation =
        compile(invocation->arena, operand->path, operand->input.contents, &invocation->sheet);
    const bool faulty = show_diagnostics(compilation.diagnostics) != STATUS_DONE;
    if (compilation.unreadable) {
        return STATUS_FATAL;
    }
    if (has_final_error(compilation.diagnostics)) {
        return STATUS_FAULTY;
    }
    if (faulty) {
        struct sheet_options options = invocation->sheet;
        options.unchecked = true;
        options.stop_after = STAGE_LIFT;
        compilation = compile(invocation->arena, operand->path, operand->input.contents, &options);
    }
    if (!compilation.effective) {
        return STATUS_FAULTY;
    }
    *input = (struct timing_input){.sheet = reported_sheet(&compilation),
                                   .programs = compilation.programs,
                                   .sources = compilation.diagnostics->sources,
                                   .configuration =
                                       faulty ? compilation.configuration : compilation.replayed,
                                   .breaks_rules = faulty,
                                   .is_whole = !faulty};
    return STATUS_DONE;
}

static enum status read_opened(const struct operand *operand, struct timing_input *input) {
    arena_set_input(operand->invocation->arena, operand->path);
    if (operand->input.format == INPUT_SHEET) {
        return read_sheet(operand, input);
    }
    struct decoding decoding;
    enum status status = decode_opened(operand, &decoding);
    if (status != STATUS_DONE) {
        return status;
    }
    *input = (struct timing_input){.sheet = decoding.sheet,
                                   .programs = decoding.programs,
                                   .sources = decoding.diagnostics->sources,
                                   .configuration = decoding.configuration,
                                   .is_whole = decoding.from_build,
                                   .caveats = {decoding.caveats.items, decoding.caveats.count}};
    return show_diagnostics(decoding.diagnostics);
}

enum status read_timing(const struct invocation *invocation, const char *path,
                        struct timing_input *input) {
    struct operand operand;
    enum status status = open_operand(invocation, path, &(size_t){0}, &operand);
    return status == STATUS_DONE ? read_opened(&operand, input) : status;
}

enum status read_two_timings(const struct invocation *invocation, struct timing_input inputs[2]) {
    struct operand operands[2];
    size_t taken = 0;
    for (size_t i = 0; i < COUNT_OF(operands); i++) {
        enum status status =
            open_operand(invocation, invocation->operands.items[i], &taken, &operands[i]);
        if (status != STATUS_DONE) {
            return status;
        }
    }
    size_t first = operands[1].input.format < operands[0].input.format;
    enum status status = read_opened(&operands[first], &inputs[first]);
    if (status != STATUS_DONE) {
        return status;
    }
    operands[1 - first].options.reference = inputs[first].sheet;
    operands[1 - first].options.reference_is_decoded = operands[first].input.format != INPUT_SHEET;
    return read_opened(&operands[1 - first], &inputs[1 - first]);
}

enum status decode_operand(const struct invocation *invocation, const char *path,
                           struct decoding *decoding) {
    struct operand operand;
    enum status status = open_operand(invocation, path, &(size_t){0}, &operand);
    return status == STATUS_DONE ? decode_opened(&operand, decoding) : status;
}
