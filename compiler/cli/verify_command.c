/* ccdtc verify: compares a logic analyser's capture of the timing pins with a sheet. */
#include "compiler/cli/choose_timeline.h"
#include "compiler/cli/timing_input.h"
#include "compiler/tools/report/report.h"
#include "compiler/tools/verify/lay_over.h"
#include "compiler/tools/verify/other_readings.h"
#include "compiler/tools/wave/wave.h"

#include <string.h>

/* The wires to look for: one for each signal that the chip has. */
struct wire_list {
    struct wire_request requests[SIGNAL_COUNT];
    struct wire_use uses[SIGNAL_COUNT];
    size_t count;
};

static const char *trimmed(struct arena *arena, const char *start, size_t length) {
    for (; length > 0 && *start == ' '; length--) {
        start++;
    }
    while (length > 0 && start[length - 1] == ' ') {
        length--;
    }
    return arena_string(arena, start, length);
}

/* One PIN=WIRE of --wires. */
static enum status name_wire(const struct invocation *invocation, const struct chip *chip,
                             const char *entry, struct wire_list *wires) {
    struct arena *arena = invocation->arena;
    const size_t length = strcspn(entry, "=");
    const char *pin = trimmed(arena, entry, length);
    const char *wire = entry[length] ? entry + length + 1 + strspn(entry + length + 1, " ") : "";
    const bool inverted = *wire == '!';
    if (!*pin || !wire[inverted]) {
        return usage_error(invocation, "--wires takes PIN=WIRE, as in HD=D0,V1=!D2, not '%s'",
                           entry);
    }
    struct text pins = {.arena = arena};
    for (size_t index = 0; index < wires->count; index++) {
        const char *name = signal_name(chip, wires->uses[index].signal);
        if (same_word(name, pin) && wires->requests[index].required) {
            return usage_error(invocation, "--wires names %s twice", name);
        }
        if (same_word(name, pin)) {
            wires->requests[index] = (struct wire_request){wire + inverted, true};
            wires->uses[index].inverted = inverted;
            return STATUS_DONE;
        }
        text_add_separator(&pins, index, wires->count, "and");
        text_add(&pins, name);
    }
    return usage_error(invocation, "the %s has no pin '%s'; its pins are %s", chip->title, pin,
                       text_string(&pins));
}

/* A wire that --wires puts on one pin is not also on the pin that it is named after. */
static void drop_renamed_wires(struct wire_list *wires) {
    const struct wire_list all = *wires;
    wires->count = 0;
    for (size_t index = 0; index < all.count; index++) {
        bool is_taken = false;
        for (size_t other = 0; other < all.count && !all.requests[index].required; other++) {
            is_taken |= all.requests[other].required &&
                        same_word(all.requests[other].name, all.requests[index].name);
        }
        wires->requests[wires->count] = all.requests[index];
        wires->uses[wires->count] = all.uses[index];
        wires->count += !is_taken;
    }
}

static enum status list_wires(const struct invocation *invocation, const struct chip *chip,
                              struct wire_list *wires) {
    for (enum signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        if (chip_has_signal(chip, signal)) {
            wires->requests[wires->count].name = signal_name(chip, signal);
            wires->uses[wires->count++].signal = signal;
        }
    }
    enum status status = STATUS_DONE;
    for (const char *list = option_value(invocation, "--wires"); list && status == STATUS_DONE;) {
        const size_t length = strcspn(list, ",");
        status = name_wire(invocation, chip, trimmed(invocation->arena, list, length), wires);
        list = list[length] ? list + length + 1 : NULL;
    }
    drop_renamed_wires(wires);
    return status;
}

static enum status read_capture_operand(const struct invocation *invocation,
                                        const struct wire_list *wires,
                                        const struct pin_capture **capture) {
    struct arena *arena = invocation->arena;
    const char *path = invocation->operands.items[1];
    const char *given = option_value(invocation, "--sample-rate");
    const struct rational rate = given ? parse_frequency(arena, given) : rational_whole(0);
    if (!rational_valid(rate)) {
        return usage_error(invocation, "--sample-rate takes a frequency such as 100MHz, not '%s'",
                           given);
    }
    struct file_contents contents;
    arena_set_input(arena, path);
    const int error = file_read(arena, path, MAX_RECORDING_BYTES, &contents);
    if (error == FILE_TOO_LARGE) {
        struct diagnostics *diagnostics = diagnostics_create(arena, path);
        add_help(report(diagnostics, RULE_LIMIT, NO_SPAN,
                        "this file has more than the limit of %zu MiB", MAX_RECORDING_BYTES >> 20),
                 "a VCD holds only the edges, and is far smaller than a row for each sample");
        return show_diagnostics(diagnostics);
    }
    if (error != 0) {
        return fatal_error("cannot read '%s': %s", path, strerror(error));
    }
    const struct input input = identify_input(arena, path, contents);
    *capture = read_pin_capture(&input, wires->requests, wires->count, rational_to_double(rate));
    return show_diagnostics(input.diagnostics);
}

static enum status write_overlay_page(const struct invocation *invocation,
                                      const struct sources *sources, const struct verdict *verdict,
                                      const char *text) {
    const char *path = invocation->operands.items[0];
    struct text page = {.arena = invocation->arena};
    write_page(&page, &(struct wave_view){
                          .timeline = verdict->probes.timeline,
                          .sources = sources,
                          .name = same_string(path, "-") ? "standard input" : path_name(path),
                          .pin_levels = true,
                          .overlay = lay_capture_over(invocation->arena, verdict, text)});
    return write_output(invocation, sources, option_value(invocation, "--output"), &page);
}

static enum status run_verify(const struct invocation *invocation) {
    const char *output = option_value(invocation, "--output");
    if (output && !same_word(path_extension(output), ".html")) {
        return usage_error(invocation, "-o writes a page, so '%s' must end in .html", output);
    }
    struct compilation compilation;
    enum status status = compile_operand(invocation, invocation->operands.items[0], &compilation);
    if (status != STATUS_DONE) {
        return status;
    }
    const struct timeline *timeline = choose_timeline(invocation, reported_sheet(&compilation));
    struct wire_list wires = {0};
    const struct pin_capture *capture = NULL;
    status = timeline ? list_wires(invocation, timeline->sheet->chip, &wires) : STATUS_FATAL;
    status = status == STATUS_DONE ? read_capture_operand(invocation, &wires, &capture) : status;
    if (!capture) {
        return status;
    }
    if (capture_is_too_long(timeline, capture)) {
        fatal_error("the capture lasts %.3g s, which is more than the limit of %d lines",
                    (double)capture->duration * capture->tick, MAX_CAPTURED_LINES);
        return STATUS_FAULTY;
    }
    const struct verdict verdict = verify_capture(invocation->arena, timeline, capture, wires.uses);
    struct text text = {.arena = invocation->arena};
    write_verdict(&text, &verdict, compilation.diagnostics->sources);
    if (!verdict.agrees && !verdict.covers_nothing) {
        write_other_readings(&text, &compilation, timeline, capture, wires.uses);
    }
    status = write_output(invocation, NULL, "-", &text);
    if (status == STATUS_DONE && output) {
        status = write_overlay_page(invocation, compilation.diagnostics->sources, &verdict,
                                    text_string(&text));
    }
    return status == STATUS_DONE && !verdict.agrees ? STATUS_FAULTY : status;
}

static const struct option verify_options[] = {
    {"--output", 'o', "FILE.html", "also write a page with the capture laid over the sheet", false},
    {"--mode", 0, "NAME", "the mode that was running, if not the first", false},
    {"--shutter", 0, "NAME", "the shutter plan that was running", false},
    {"--wires", 0, "PIN=WIRE,...", "which wire is on which pin; PIN=!WIRE if it is inverted",
     false},
    {"--sample-rate", 0, "FREQUENCY", "the analyser's, for a file that does not give it", false},
};

const struct command verify_command = {
    .name = "verify",
    .operands = "SHEET CAPTURE",
    .summary = "compare a logic analyser's capture of the timing pins with a sheet",
    .min_operands = 2,
    .max_operands = 2,
    .options = verify_options,
    .option_count = COUNT_OF(verify_options),
    .reads_sheets = true,
    .run = run_verify,
};
