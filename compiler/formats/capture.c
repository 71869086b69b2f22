/* Reads a logic analyser's capture of the three serial wires, as a VCD (IEEE 1364, clause 18).
 *
 * A VCD lists the changes of one time in no particular order, so the wires are sampled only after
 * all of them. Data that changes together with the clock is taken to have changed first. */
#include "compiler/formats/reader.h"

#include <string.h>

static const char *const usual_names[CAPTURE_WIRES][8] = {
    [CAPTURE_LOAD] = {"SL", "SLD", "SLOAD", "CS", "CS#", "SS", "NSS", NULL},
    [CAPTURE_CLOCK] = {"SCK", "SCLK", "CLK", NULL},
    [CAPTURE_DATA] = {"SDI", "SDA", "SDATA", "MOSI", NULL},
};

struct vcd_variable {
    struct substring code; /* Its identifier in the list of changes. */
    struct substring name;
    const char *scope; /* The innermost, or "". */
};

struct capture_reader {
    struct input_reader *reader;
    const char *cursor;
    const char *end;
    LIST(struct vcd_variable) variables; /* Only those that are one bit wide. */
    struct substring codes[CAPTURE_WIRES];
    char levels[CAPTURE_WIRES]; /* '0', '1', or anything else for unknown. */
    char clock_before;
    struct substring time;  /* The time stamp of the current changes. */
    struct substring began; /* The time stamp of the transfer's first bit. */
    struct text transfer;
    size_t bit_count;
    struct program *program;
};

static bool failed(const struct capture_reader *capture) {
    return capture->reader->diagnostics->errors > 0;
}

/* What stands between a keyword and its $end, without the blanks around it. */
static struct substring section_after(struct capture_reader *capture, struct substring keyword) {
    struct substring word = next_word(&capture->cursor, capture->end);
    struct substring body = {word.start, 0};
    while (word.length > 0 && !token_is(word, "$end")) {
        body.length = (size_t)(capture->cursor - body.start);
        word = next_word(&capture->cursor, capture->end);
    }
    if (word.length == 0) {
        refuse_token(capture->reader, keyword, "the file is cut short: this has no $end");
    }
    return body;
}

static void declare(struct capture_reader *capture, struct substring body, const char *scope) {
    const char *cursor = body.start;
    const char *end = body.start + body.length;
    next_word(&cursor, end);
    struct substring width = next_word(&cursor, end);
    struct substring code = next_word(&cursor, end);
    struct substring name = next_word(&cursor, end);
    name.length = (size_t)(end - name.start); /* Analysers allow spaces in a channel's name. */
    if (token_is(width, "1") && name.length > 0) {
        LIST_PUSH(capture->reader->arena, capture->variables,
                  (struct vcd_variable){code, name, scope});
    }
}

static void read_declarations(struct capture_reader *capture) {
    struct input_reader *reader = capture->reader;
    LIST(const char *) scopes = {0};
    LIST_PUSH(reader->arena, scopes, "");
    while (!failed(capture)) {
        struct substring keyword = next_word(&capture->cursor, capture->end);
        if (keyword.length == 0) {
            refuse_token(reader, end_of_text(reader),
                         "the file is cut short: it has no $enddefinitions");
        }
        if (keyword.start[0] != '$') {
            continue; /* sigrok writes its sample rate outside any section. */
        }
        struct substring body = section_after(capture, keyword);
        const char *cursor = body.start;
        const char *end = body.start + body.length;
        if (token_is(keyword, "$enddefinitions")) {
            return;
        }
        if (token_is(keyword, "$var")) {
            declare(capture, body, scopes.items[scopes.count - 1]);
        } else if (token_is(keyword, "$comment")) {
            read_statement(reader, cursor, end);
        } else if (token_is(keyword, "$scope")) {
            next_word(&cursor, end);
            struct substring name = next_word(&cursor, end);
            LIST_PUSH(reader->arena, scopes, arena_string(reader->arena, name.start, name.length));
        } else if (token_is(keyword, "$upscope") && scopes.count > 1) {
            scopes.count--;
        }
    }
}

static bool same_token(struct substring left, struct substring right) {
    return left.length == right.length && memcmp(left.start, right.start, left.length) == 0;
}

/* `name` may be NAME or SCOPE.NAME. */
static bool is_called(const struct vcd_variable *variable, const char *name) {
    size_t length = strnlen(variable->scope, strlen(name));
    return token_is(variable->name, name) ||
           (starts_with(name, variable->scope) && name[length] == '.' &&
            token_is(variable->name, name + length + 1));
}

static void report_no_wire(const struct capture_reader *capture, const char *name) {
    enum { MAX_LISTED_WIRES = 16 };
    struct input_reader *reader = capture->reader;
    struct diagnostic *message = report(reader->diagnostics, RULE_MISSING, NO_SPAN,
                                        "the capture has no one-bit wire named '%s'", name);
    struct text names = {.arena = reader->arena};
    size_t count = capture->variables.count;
    for (size_t i = 0; i < count && i < MAX_LISTED_WIRES; i++) {
        text_add_separator(&names, i, count, "and");
        text_add(&names, token_quote(reader, capture->variables.items[i].name));
    }
    add_note(message, NO_SPAN, "it has %s%s", count > 0 ? text_string(&names) : "none",
             count > MAX_LISTED_WIRES ? " and more" : "");
    add_help(message, "name the load, clock and data wires, in that order: --wires D0,D1,D2");
}

static const struct vcd_variable *find_variable(const struct capture_reader *capture,
                                                const char *name) {
    const struct vcd_variable *found = NULL;
    for (size_t i = 0; i < capture->variables.count; i++) {
        const struct vcd_variable *variable = &capture->variables.items[i];
        if (!is_called(variable, name)) {
            continue;
        }
        if (found && !same_token(found->code, variable->code)) {
            struct diagnostic *message =
                refuse_token(capture->reader, variable->name, "two wires are named '%s'", name);
            add_note(message, token_span(capture->reader, found->name), "this is the other");
            add_help(message, "give --wires the scope too, as in SCOPE.%s", name);
            break;
        }
        found = variable;
    }
    return found;
}

static void find_wires(struct capture_reader *capture, const char *const wires[CAPTURE_WIRES]) {
    for (size_t wire = 0; wire < CAPTURE_WIRES && !failed(capture); wire++) {
        const char *const given[] = {wires[wire], NULL};
        const char *const *names = wires[wire] ? given : usual_names[wire];
        const struct vcd_variable *found = NULL;
        for (size_t i = 0; names[i] && !found; i++) {
            found = find_variable(capture, names[i]);
        }
        if (found) {
            capture->codes[wire] = found->code;
        } else {
            report_no_wire(capture, names[0]);
        }
    }
}

/* The chip takes a bit at each rising clock edge while its load wire is low. */
static void sample_wires(struct capture_reader *capture) {
    const char *levels = capture->levels;
    bool rose = capture->clock_before == '0' && levels[CAPTURE_CLOCK] == '1';
    capture->clock_before = levels[CAPTURE_CLOCK];
    if (levels[CAPTURE_LOAD] == '0' && rose) {
        if (levels[CAPTURE_DATA] != '0' && levels[CAPTURE_DATA] != '1') {
            refuse_token(capture->reader, capture->time,
                         "the data wire is neither high nor low at this rising clock edge");
        }
        capture->began = capture->bit_count == 0 ? capture->time : capture->began;
        add_transfer_bit(&capture->transfer, capture->bit_count++, levels[CAPTURE_DATA] == '1');
    } else if (levels[CAPTURE_LOAD] != '0' && capture->bit_count > 0) {
        struct span span = token_span(capture->reader, capture->began);
        LIST_PUSH(capture->reader->arena, capture->program->steps,
                  take_transfer(&capture->transfer, capture->bit_count, span));
        capture->bit_count = 0;
    }
}

static void change(struct capture_reader *capture, struct substring code, char level) {
    for (size_t wire = 0; wire < CAPTURE_WIRES; wire++) {
        if (same_token(code, capture->codes[wire])) {
            capture->levels[wire] = level;
        }
    }
}

static void read_change(struct capture_reader *capture, struct substring word) {
    char kind = lower_case(word.start[0]);
    if (kind == '#') {
        if (!same_token(word, capture->time)) {
            sample_wires(capture);
        }
        capture->time = word;
    } else if (token_is(word, "$comment")) {
        section_after(capture, word);
    } else if (strchr("brs", kind)) {
        change(capture, next_word(&capture->cursor, capture->end), word.start[word.length - 1]);
    } else if (strchr("01xzu", kind) && word.length > 1) {
        change(capture, (struct substring){word.start + 1, word.length - 1}, kind);
    } else if (kind != '$') {
        refuse_token(capture->reader, word, "expected a time or a change of level, not '%s'",
                     token_quote(capture->reader, word));
    }
}

static void read_changes(struct capture_reader *capture) {
    struct input_reader *reader = capture->reader;
    capture->time = (struct substring){capture->cursor, 0};
    capture->program = begin_program(reader, "init", NO_SPAN);
    for (struct substring word; (word = next_word(&capture->cursor, capture->end)).length > 0;) {
        read_change(capture, word);
        if (failed(capture)) {
            return;
        }
    }
    sample_wires(capture);
    if (capture->bit_count > 0) {
        refuse_token(reader, capture->began,
                     "the capture is cut short: it ends %s into the frame that begins here",
                     counted(reader->arena, (int64_t)capture->bit_count, "bit"));
    } else if (capture->program->steps.count == 0) {
        add_help(
            report(reader->diagnostics, RULE_MISSING, NO_SPAN,
                   "the capture has no frame: the clock never rises while the load wire is low"),
            "--wires takes the load, clock and data wires, in that order");
    }
}

void read_capture(struct input_reader *reader, const char *const wires[CAPTURE_WIRES]) {
    const char *text = reader->source->text;
    struct capture_reader capture = {.reader = reader,
                                     .cursor = text,
                                     .end = text + reader->source->length,
                                     .transfer = {.arena = reader->arena}};
    read_declarations(&capture);
    find_wires(&capture, wires);
    if (!failed(&capture)) {
        read_changes(&capture);
    }
}
