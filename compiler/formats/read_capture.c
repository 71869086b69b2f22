/* A logic analyser's capture of the three wires, as a value change dump (IEEE 1364, clause 18).
 *
 * A dump lists in no order what changed at one time, so the wires are looked at only once all of
 * a time's changes are in: data that moved together with the clock had been set up before it. */
#include "compiler/formats/reader.h"

#include <string.h>

static const char *const usual_names[WIRE_COUNT][8] = {
    [WIRE_LOAD] = {"SL", "SLD", "SLOAD", "CS", "CS#", "SS", "NSS", NULL},
    [WIRE_CLOCK] = {"SCK", "SCLK", "CLK", NULL},
    [WIRE_DATA] = {"SDI", "SDA", "SDATA", "MOSI", NULL},
};

struct variable {
    struct token code; /* What stands for it in the changes. */
    struct token name;
    const char *scope; /* The innermost, or "". */
};

struct capture {
    struct reader *reader;
    const char *cursor;
    const char *end;
    LIST(struct variable) variables; /* Those of one bit. */
    struct token codes[WIRE_COUNT];
    char levels[WIRE_COUNT]; /* '0', '1', or anything else for unknown. */
    char clock_before;
    struct token time;  /* The stamp of the changes at hand. */
    struct token began; /* That of the frame's first bit. */
    struct text frame;
    size_t bit_count;
    struct program *program;
};

static bool failed(const struct capture *capture) {
    return capture->reader->diagnostics->errors > 0;
}

/* What stands between a keyword and its $end, without the blanks around it. */
static struct token section_after(struct capture *capture, struct token keyword) {
    struct token word = next_word(&capture->cursor, capture->end);
    struct token body = {word.start, 0};
    while (word.length > 0 && !token_is(word, "$end")) {
        body.length = (size_t)(capture->cursor - body.start);
        word = next_word(&capture->cursor, capture->end);
    }
    if (word.length == 0) {
        refuse_token(capture->reader, keyword, "the file is cut short: this has no $end");
    }
    return body;
}

static void declare(struct capture *capture, struct token body, const char *scope) {
    const char *cursor = body.start;
    const char *end = body.start + body.length;
    next_word(&cursor, end);
    struct token width = next_word(&cursor, end);
    struct token code = next_word(&cursor, end);
    struct token name = next_word(&cursor, end);
    name.length = (size_t)(end - name.start); /* Analysers allow spaces in a channel's name. */
    if (token_is(width, "1") && name.length > 0) {
        LIST_PUSH(capture->reader->arena, capture->variables, (struct variable){code, name, scope});
    }
}

static void read_declarations(struct capture *capture) {
    struct reader *reader = capture->reader;
    LIST(const char *) scopes = {0};
    LIST_PUSH(reader->arena, scopes, "");
    while (!failed(capture)) {
        struct token keyword = next_word(&capture->cursor, capture->end);
        if (keyword.length == 0) {
            refuse_token(reader, end_of_text(reader),
                         "the file is cut short: it has no $enddefinitions");
        }
        if (keyword.start[0] != '$') {
            continue; /* sigrok writes its sample rate outside any section. */
        }
        struct token body = section_after(capture, keyword);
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
            struct token name = next_word(&cursor, end);
            LIST_PUSH(reader->arena, scopes, arena_string(reader->arena, name.start, name.length));
        } else if (token_is(keyword, "$upscope") && scopes.count > 1) {
            scopes.count--;
        }
    }
}

static bool same_token(struct token left, struct token right) {
    return left.length == right.length && memcmp(left.start, right.start, left.length) == 0;
}

/* As NAME, or as SCOPE.NAME. */
static bool is_called(const struct variable *variable, const char *name) {
    size_t length = strnlen(variable->scope, strlen(name));
    return token_is(variable->name, name) ||
           (starts_with(name, variable->scope) && name[length] == '.' &&
            token_is(variable->name, name + length + 1));
}

static void report_no_wire(const struct capture *capture, const char *name) {
    enum { MAX_LISTED = 16 };
    struct reader *reader = capture->reader;
    struct diagnostic *message = report(reader->diagnostics, RULE_MISSING, NO_SPAN,
                                        "the capture has no one-bit wire named '%s'", name);
    struct text names = {.arena = reader->arena};
    size_t count = capture->variables.count;
    for (size_t i = 0; i < count && i < MAX_LISTED; i++) {
        text_add_separator(&names, i, count, "and");
        text_add(&names, token_quote(reader, capture->variables.items[i].name));
    }
    add_note(message, NO_SPAN, "it has %s%s", count > 0 ? text_string(&names) : "none",
             count > MAX_LISTED ? " and more" : "");
    add_help(message, "name the load, clock and data wires, in that order: --wires D0,D1,D2");
}

static const struct variable *find_variable(const struct capture *capture, const char *name) {
    const struct variable *found = NULL;
    for (size_t i = 0; i < capture->variables.count; i++) {
        const struct variable *variable = &capture->variables.items[i];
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

static void find_wires(struct capture *capture, const char *const wires[WIRE_COUNT]) {
    for (size_t wire = 0; wire < WIRE_COUNT && !failed(capture); wire++) {
        const char *const given[] = {wires[wire], NULL};
        const char *const *names = wires[wire] ? given : usual_names[wire];
        const struct variable *found = NULL;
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
static void settle(struct capture *capture) {
    const char *levels = capture->levels;
    bool rose = capture->clock_before == '0' && levels[WIRE_CLOCK] == '1';
    capture->clock_before = levels[WIRE_CLOCK];
    if (levels[WIRE_LOAD] == '0' && rose) {
        if (levels[WIRE_DATA] != '0' && levels[WIRE_DATA] != '1') {
            refuse_token(capture->reader, capture->time,
                         "the data wire is neither high nor low at this rising clock edge");
        }
        capture->began = capture->bit_count == 0 ? capture->time : capture->began;
        add_frame_bit(&capture->frame, capture->bit_count++, levels[WIRE_DATA] == '1');
    } else if (levels[WIRE_LOAD] != '0' && capture->bit_count > 0) {
        struct span span = token_span(capture->reader, capture->began);
        LIST_PUSH(capture->reader->arena, capture->program->steps,
                  take_frame(&capture->frame, capture->bit_count, span));
        capture->bit_count = 0;
    }
}

static void change(struct capture *capture, struct token code, char level) {
    for (size_t wire = 0; wire < WIRE_COUNT; wire++) {
        if (same_token(code, capture->codes[wire])) {
            capture->levels[wire] = level;
        }
    }
}

static void read_change(struct capture *capture, struct token word) {
    char kind = lower_case(word.start[0]);
    if (kind == '#') {
        if (!same_token(word, capture->time)) {
            settle(capture);
        }
        capture->time = word;
    } else if (token_is(word, "$comment")) {
        section_after(capture, word);
    } else if (strchr("brs", kind)) {
        change(capture, next_word(&capture->cursor, capture->end), word.start[word.length - 1]);
    } else if (strchr("01xzu", kind) && word.length > 1) {
        change(capture, (struct token){word.start + 1, word.length - 1}, kind);
    } else if (kind != '$') {
        refuse_token(capture->reader, word, "expected a time or a change of level, not '%s'",
                     token_quote(capture->reader, word));
    }
}

static void read_changes(struct capture *capture) {
    struct reader *reader = capture->reader;
    capture->time = (struct token){capture->cursor, 0};
    capture->program = begin_program(reader, "init", NO_SPAN);
    for (struct token word; (word = next_word(&capture->cursor, capture->end)).length > 0;) {
        read_change(capture, word);
        if (failed(capture)) {
            return;
        }
    }
    settle(capture);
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

void read_capture(struct reader *reader, const char *const wires[WIRE_COUNT]) {
    const char *text = reader->source->text;
    struct capture capture = {.reader = reader,
                              .cursor = text,
                              .end = text + reader->source->length,
                              .frame = {.arena = reader->arena}};
    read_declarations(&capture);
    find_wires(&capture, wires);
    if (!failed(&capture)) {
        read_changes(&capture);
    }
}
