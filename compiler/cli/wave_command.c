/* ccdtc wave: draws a mode or a shutter plan, or writes a program's serial wires. */
#include "compiler/cli/choose_timeline.h"
#include "compiler/cli/timing_input.h"
#include "compiler/model/timeline/walk.h"
#include "compiler/tools/wave/wave.h"

#include <string.h>

typedef void view_writer(struct text *out, const struct wave_view *view);

static const char *const formats[] = {"vcd", "svg", "html"};
static view_writer *const writers[] = {write_vcd, write_svg, write_page};

/* The argument of --lines: A..B, A.., ..B or A. */
struct line_choice {
    int64_t first;
    int64_t end; /* -1 where it is left open. */
};

/* What the options ask for. Each function that fills it in reports its own failure. */
struct wave_request {
    const struct invocation *invocation;
    const char *output;
    view_writer *write;
    const char *serial;
    const char *lines;
    struct line_choice choice;
};

static bool parse_line_number(const char *text, size_t length, int64_t *number) {
    struct rational value;
    if (!rational_parse(text, length, &value) || value.denominator != 1) {
        return false;
    }
    *number = value.numerator;
    return *number < INT64_MAX;
}

static enum status choose_lines(struct wave_request *request) {
    const char *text = request->lines;
    struct line_choice *choice = &request->choice;
    const char *dots = strstr(text, "..");
    bool valid;
    if (dots) {
        valid = (dots == text || parse_line_number(text, (size_t)(dots - text), &choice->first)) &&
                (!dots[2] || parse_line_number(dots + 2, strlen(dots + 2), &choice->end));
    } else {
        valid = parse_line_number(text, strlen(text), &choice->first);
        choice->end = valid ? choice->first + 1 : 0;
    }
    if (!valid) {
        return usage_error(request->invocation,
                           "--lines takes a range such as 0..4, or one line, not '%s'", text);
    }
    if (choice->end >= 0 && choice->end <= choice->first) {
        return usage_error(request->invocation,
                           "--lines %s holds no line: A..B leaves B out, so line %lld alone is "
                           "%lld..%lld",
                           text, (long long)choice->first, (long long)choice->first,
                           (long long)choice->first + 1);
    }
    return STATUS_DONE;
}

static enum status read_request(const struct invocation *invocation, struct wave_request *request) {
    static const char *const of_timing[] = {"--mode", "--shutter", "--lines", "--pin-levels"};
    *request = (struct wave_request){
        .invocation = invocation,
        .output = option_value(invocation, "--output"),
        .write = write_vcd,
        .serial = option_value(invocation, "--serial"),
        .lines = option_value(invocation, "--lines"),
        .choice = {.first = 0, .end = -1},
    };
    if (!request->output) {
        return usage_error(invocation, "wave needs -o FILE.vcd, -o FILE.svg or -o FILE.html");
    }
    for (size_t index = 0; request->serial && index < COUNT_OF(of_timing); index++) {
        if (option_value(invocation, of_timing[index])) {
            return usage_error(invocation, "--serial writes a whole program, and takes no %s",
                               of_timing[index]);
        }
    }
    const size_t format =
        choose_format(invocation, formats, COUNT_OF(formats), request->serial != NULL);
    if (format == COUNT_OF(formats)) {
        return STATUS_FATAL;
    }
    request->write = writers[format];
    if (request->serial && request->write != write_vcd) {
        return usage_error(invocation, "--serial writes vcd, not %s", formats[format]);
    }
    return request->lines ? choose_lines(request) : STATUS_DONE;
}

static enum status draw_timing(const struct wave_request *request, const struct timing_input *input,
                               struct text *out) {
    struct arena *arena = out->arena;
    const struct timeline *timeline = choose_timeline(request->invocation, input->sheet);
    if (!timeline) {
        return STATUS_FATAL;
    }
    const char *path = request->invocation->operands.items[0];
    const int64_t line_count = timeline_line_count(timeline);
    const struct wave_view view = {
        .timeline = timeline,
        .sources = input->sources,
        .name = same_string(path, "-") ? "standard input" : path_name(path),
        .first_line = request->choice.first,
        .end_line = request->choice.end < 0 ? line_count : request->choice.end,
        .lines_chosen = request->lines != NULL,
        .pin_levels = option_value(request->invocation, "--pin-levels") != NULL,
    };
    if (view.first_line >= line_count || view.end_line > line_count) {
        return fatal_error("--lines %s goes past the end of %s, whose lines are 0..%lld",
                           request->lines, view_subject(arena, &view), (long long)line_count);
    }
    const int64_t end_line =
        request->write == write_vcd ? vcd_end_line(arena, &view) : view.end_line;
    if (end_line < view.end_line) {
        return fatal_error(
            "%s of %s are too much for one VCD; take a part, up to --lines %lld..%lld, "
            "or write .html, which holds any length",
            counted(arena, view.end_line - view.first_line, "line"), view_subject(arena, &view),
            (long long)view.first_line, (long long)end_line);
    }
    request->write(out, &view);
    return STATUS_DONE;
}

static enum status draw_serial(const char *title, const struct programs *programs,
                               struct text *out) {
    if (!programs) {
        return fatal_error(
            "a register table has no programs for --serial; decode it to a sheet first");
    }
    const size_t count = programs->list.count;
    const char **titles = NEW_ARRAY(out->arena, const char *, count);
    for (size_t index = 0; index < count; index++) {
        titles[index] = program_title(out->arena, &programs->list.items[index]);
    }
    const size_t found = choose_name(out->arena, "program", title, titles, count);
    if (found == count) {
        return STATUS_FATAL;
    }
    write_serial_vcd(out, programs, &programs->list.items[found]);
    return STATUS_DONE;
}

static enum status run_wave(const struct invocation *invocation) {
    struct wave_request request;
    struct timing_input input;
    struct text out = {.arena = invocation->arena};
    enum status status = read_request(invocation, &request);
    if (status == STATUS_DONE) {
        status = read_timing(invocation, invocation->operands.items[0], &input);
    }
    if (status != STATUS_DONE) {
        return status;
    }
    if (input.breaks_rules && request.serial) {
        return STATUS_FAULTY;
    }
    status = request.serial ? draw_serial(request.serial, input.programs, &out)
                            : draw_timing(&request, &input, &out);
    if (status == STATUS_DONE) {
        status = write_output(invocation, input.sources, request.output, &out);
    }
    return status == STATUS_DONE && input.breaks_rules ? STATUS_FAULTY : status;
}

static const struct option wave_options[] = {
    {"--output", 'o', "FILE", "where to write; - is standard output", false},
    {"--format", 'f', "FORMAT", "vcd, svg or html, if not the extension of -o", false},
    {"--mode", 0, "NAME", "the mode to draw, if not the first", false},
    {"--shutter", 0, "NAME", "draw this shutter plan", false},
    {"--lines", 0, "A..B", "only lines A to B-1, counted on through the fields", false},
    {"--pin-levels", 0, NULL, "draw an active-low pin low while it is active", false},
    {"--serial", 0, "PROGRAM", "write a program's wires SL, SCK and SDI instead, as VCD", false},
    TIMING_INPUT_OPTIONS,
};

const struct command wave_command = {
    .name = "wave",
    .operands = "SHEET|FILE",
    .summary = "draw the timing as VCD, an SVG chart or an HTML page",
    .min_operands = 1,
    .max_operands = 1,
    .options = wave_options,
    .option_count = COUNT_OF(wave_options),
    .reads_sheets = true,
    .run = run_wave,
};
