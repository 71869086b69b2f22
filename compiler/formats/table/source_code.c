/* Finds the writes in a driver's source, in C or Python: one array, or one function's run of calls
 * with constant arguments.
 *
 * The code is not run. So a write that may be skipped, repeated or worked out is refused, as is
 * anything else that could be an address and a value. Beside an array of rows that gets only a
 * warning, since a driver has other functions than the one that starts the chip. */
#include "compiler/formats/table/array_uses.h"
#include "compiler/formats/table/code_array.h"
#include "compiler/formats/table/code_calls.h"
#include "compiler/formats/table/code_expression.h"
#include "compiler/formats/table/control_flow.h"
#include "compiler/formats/table/heading.h"
#include "compiler/formats/table/prose.h"

#include <string.h>

#define WHAT_TO_KEEP "keep only the writes that start the chip, in the order in which they are made"

struct code_reader {
    struct code_tokens code;
    struct control_flow flow;
    struct substring writer;        /* The function whose calls are writes. */
    struct substring first;         /* The array, or the first call. */
    bool expects_array;             /* The file has one somewhere. */
    bool expects_rows;              /* That one is laid out as a table, and not as a buffer. */
    bool has_array;                 /* It has been read. */
    struct substring object;        /* Of the first call: what stands before its '.' or '->', */
    struct substring leading;       /* and its arguments before the address. */
    size_t function;                /* The one that makes the calls. */
    struct substring value_first;   /* A member or parameter that comes before the address. */
    struct substring value_name;    /* The last that was declared in the current brackets. */
    const char *harmless_until;     /* The end of a call that writes nothing. */
    LIST(struct substring) doubted; /* What may write in ways that cannot be seen. */
    size_t doubted_function;
    struct array_uses uses;
    size_t transport; /* The last function that takes an address and a value. */
};

static bool follows_numpy_array(const struct code_tokens *code) {
    const size_t length = strlen(".array");
    return token_is(code->previous, "(") &&
           (size_t)(code->previous.start - code->reader->source->text) > length &&
           starts_with(code->previous.start - length, ".array");
}

static bool begins_array(const struct code_tokens *code) {
    return (code->previous.length == 0 && token_begins_with(code->token, "{[(")) ||
           ((token_is(code->previous, "=") || follows_numpy_array(code)) &&
            opens_table(code->token));
}

/* Whether an array's first row has brackets, or a line, of its own. */
static bool has_rows(struct substring opener) {
    const struct substring first = token_after(opener);
    const struct substring value = token_after(token_after(first));
    const struct substring next = token_after(token_after(value));
    return token_begins_with(first, "{[(") ||
           (!token_begins_with(token_after(value), "}])") && !token_begins_with(next, "}])") &&
            memchr(value.start, '\n', (size_t)(next.start - value.start)));
}

/* Looks ahead for an array, and for the first of the calls that are most like a write. */
static void survey_code(struct code_reader *source, struct input_reader *reader) {
    struct code_tokens code;
    struct code_call call;
    enum write_likeness best = UNLIKE_A_WRITE;
    for (start_tokens(&code, reader); code.token.length > 0 && !source->expects_rows;
         next_token(&code)) {
        if (begins_array(&code)) {
            source->expects_array = true;
            source->expects_rows = !code.may_be_python && has_rows(code.token);
        }
        if (best != LIKE_A_WRITE && scan_call(&code, &call) && write_likeness_of(&call) > best &&
            !is_harmless(call.name)) {
            best = write_likeness_of(&call);
            source->writer = call.name;
        }
    }
    source->expects_array &= source->expects_rows || best != LIKE_A_WRITE;
    source->writer = source->expects_array ? (struct substring){0} : source->writer;
}

static void refuse_second(const struct code_reader *source, struct substring place,
                          const char *fault) {
    struct diagnostic *message = refuse_token(source->code.reader, place, "%s", fault);
    const struct substring first = source->first.start ? source->first : source->writer;
    add_note(message, token_span(source->code.reader, first), "this is the other");
    add_help(message, WHAT_TO_KEEP);
}

/* Notes code that might write unseen. Only that in the function with the writes is reported, so
 * until that function is known, the notes of the current one replace those of the last. */
static void doubt(struct code_reader *source, struct substring place) {
    if (source->doubted_function != source->flow.function) {
        if (source->first.start && source->function != source->flow.function) {
            return;
        }
        source->doubted_function = source->flow.function;
        source->doubted.count = 0;
    }
    if (source->doubted.count < MAX_MESSAGES) {
        LIST_PUSH(source->code.reader->arena, source->doubted, place);
    }
}

static void report_doubts(const struct code_reader *source) {
    struct input_reader *reader = source->code.reader;
    if (source->has_array || source->doubted_function != source->function) {
        return;
    }
    for (size_t i = 0; i < source->doubted.count; i++) {
        add_help(report(reader->diagnostics, RULE_ASSUMED,
                        token_span(reader, source->doubted.items[i]),
                        "this is taken to write nothing to the chip"),
                 "if it does write, put its calls of %s here; if not, delete it",
                 token_quote(reader, source->writer));
    }
}

/* The "afe." or "self.afe->" before a function's name. */
static struct substring object_before(const struct code_tokens *code) {
    const char *start = code->token.start;
    while (start > code->reader->source->text &&
           (is_name_character(start[-1]) || strchr(".->:[]", start[-1]))) {
        start--;
    }
    return (struct substring){start, (size_t)(code->token.start - start)};
}

static bool same_but_for_blanks(struct substring left, struct substring right) {
    const char *cursors[] = {left.start, right.start};
    const char *ends[] = {left.start + left.length, right.start + right.length};
    for (;; cursors[0]++, cursors[1]++) {
        for (size_t i = 0; i < 2; i++) {
            while (cursors[i] < ends[i] && is_blank(*cursors[i])) {
                cursors[i]++;
            }
        }
        if (cursors[0] == ends[0] || cursors[1] == ends[1] || *cursors[0] != *cursors[1]) {
            return cursors[0] == ends[0] && cursors[1] == ends[1];
        }
    }
}

static bool read_argument(const struct code_tokens *code, const struct call_argument *argument,
                          uint32_t *value) {
    struct substring token = token_after((struct substring){argument->start, 0});
    *value = argument->number.value;
    return argument->number.result == DIGITS_READ ||
           (read_expression(code, &token, value) && token_begins_with(token, ",)"));
}

static bool is_literal_argument(const struct call_argument *argument) {
    return argument->number.result == DIGITS_READ && is_digit(argument->last.start[0]);
}

static void take_write(struct code_reader *source, const struct code_call *call) {
    struct input_reader *reader = source->code.reader;
    if (!source->first.start) {
        source->flow.early_exit = (struct substring){0}; /* It would skip every write alike. */
    }
    const struct substring governor =
        governor_of(&source->flow).start ? governor_of(&source->flow) : source->flow.early_exit;
    const bool is_returned = governor.start == source->code.previous.start;
    uint32_t address = 0;
    uint32_t value = 0;
    if (call->count < 2 || !read_argument(&source->code, &call->address, &address) ||
        !read_argument(&source->code, &call->value, &value) ||
        call->literals >
            (size_t)is_literal_argument(&call->address) + is_literal_argument(&call->value)) {
        add_help(
            refuse_token(reader, call->text,
                         "this call does not end with just two constants, an address and a value"),
            "write the two as plain numbers, or capture the wires as the chip starts");
    } else if (changes_some_bits(source->writer)) {
        add_help(
            refuse_token(reader, call->text, "this call may change only some bits of a register"),
            "list each register's whole value, or capture the wires as the chip starts");
    } else if (source->has_array) {
        refuse_second(source, call->text, "this could be a write, besides those of the array");
    } else if (source->first.start && source->function != source->flow.function) {
        refuse_second(source, call->text, "this write is in another function than the first");
    } else if (source->first.start &&
               !(same_but_for_blanks(object_before(&source->code), source->object) &&
                 same_but_for_blanks(call->leading, source->leading))) {
        refuse_second(source, call->text,
                      "this call differs from the first in more than its last two arguments, so it "
                      "may be for another chip, bank or register");
    } else if (governor.start && !(is_returned && token_is(governor, "return"))) {
        struct diagnostic *message =
            refuse_token(reader, call->text, "this write may be skipped or repeated");
        add_note(message, token_span(reader, governor), "that depends on this");
        add_help(message, WHAT_TO_KEEP);
    } else if (source->value_first.start) {
        refuse_order(reader, call->text, source->value_first);
    } else {
        if (!source->first.start) {
            source->first = call->text;
            source->object = object_before(&source->code);
            source->leading = call->leading;
        }
        source->function = source->flow.function;
        add_write(&source->code.writes, address, value, call->text);
    }
    source->harmless_until = call->text.start + call->text.length;
}

/* A function's name follows its type, or `def`, where it is declared. */
static bool is_declared_here(const struct code_tokens *code, const struct code_call *call) {
    return call->constants == 0 && !code->begins_line &&
           (token_is(code->previous, "*") ||
            (is_name_character(code->previous.start[0]) &&
             !token_among(code->previous, WORDS("return", "else", "do", "await"))));
}

/* As ESP_ERROR_CHECK(write(...)) does. */
static bool wraps_write(const struct code_reader *source, const struct code_call *call) {
    if (call->count != 1 ||
        !has_word_among(source->code.token, WORDS("check", "try", "error", "err"))) {
        return false;
    }
    struct substring name = token_after((struct substring){call->value.start, 0});
    while (is_name_character(name.start[0]) && token_is(token_after(name), ".")) {
        name = token_after(token_after(name));
    }
    return source->writer.start && same_token(name, source->writer);
}

/* As Arduino's SPI.begin() does. */
static bool sets_up_port(const struct code_tokens *code) {
    return token_is(code->token, "begin") &&
           token_among(object_before(code), WORDS("Serial.", "SPI.", "Wire."));
}

static void doubt_beside_array(const struct code_reader *source, struct substring place) {
    doubt_token(source->code.reader, place, "this is taken to write nothing to the chip",
                "if it does write as the chip starts, add its rows to the array");
}

/* Beside an array, most calls are those that send it. A function that takes an address and a value
 * sends those, through the registers of the processor's own port. */
static void check_call_beside_array(struct code_reader *source, const struct code_call *call,
                                    bool is_declared) {
    enum { WIDEST_VALUE = 28 }; /* In bits. A wider number is a place in the processor's memory. */
    const enum column_role role = call->count < 2 ? COLUMN_OTHER : column_named(call->address.last);
    if (is_declared && (role == COLUMN_ADDRESS || role == COLUMN_REGISTER) &&
        token_is(token_after(call->text), "{")) {
        source->transport = source->flow.function + 1;
    }
    if (source->has_array) {
        check_sending_call(&source->uses, &source->code, call);
    }
    const bool sets =
        call->constants > 0 && has_word_among(call->name, WORDS("set")) &&
        has_word_among(call->name, WORDS("afe", "ccd", "gain", "exposure", "shutter", "clamp"));
    const bool has_address = call->address.number.result == DIGITS_READ;
    const bool is_for_port =
        has_address ? call->count == 2 && call->address.number.value >> WIDEST_VALUE != 0
                    : source->flow.function_depth > 0 && source->transport == source->flow.function;
    if (sets || (write_likeness_of(call) != UNLIKE_A_WRITE && !is_for_port)) {
        doubt_beside_array(source, call->text);
    }
    if (source->expects_rows && (sets || write_likeness_of(call) != UNLIKE_A_WRITE)) {
        source->harmless_until = call->text.start + call->text.length;
    }
}

static void take_call(struct code_reader *source, const struct code_call *call) {
    const struct substring name = call->name;
    const bool is_declared = is_declared_here(&source->code, call);
    if (source->writer.start && same_token(name, source->writer)) {
        if (is_declared && call->count >= 2 && column_named(call->address.last) == COLUMN_VALUE) {
            source->value_first = call->address.last;
        } else if (!is_declared &&
                   !(source->has_array && write_likeness_of(call) == UNLIKE_A_WRITE)) {
            take_write(source, call);
        }
    } else if (is_harmless(name)) {
        if (source->writer.start && may_write_despite_name(call, source->writer) && !is_declared) {
            doubt(source, call->text);
        }
        source->harmless_until =
            is_keyword(name) ? name.start : call->text.start + call->text.length;
    } else if (source->expects_array) {
        check_call_beside_array(source, call, is_declared);
    } else if (write_likeness_of(call) == LIKE_A_WRITE ||
               (write_likeness_of(call) == MAY_BE_A_WRITE && source->first.start &&
                source->function == source->flow.function)) {
        refuse_second(source, call->text, "this call of a second function could be a write too");
    } else if (!is_declared && name.start >= source->harmless_until && !wraps_write(source, call) &&
               !sets_up_port(&source->code)) {
        doubt(source, call->text);
    }
}

/* Notices a structure whose value comes before its address. */
static void take_member(struct code_reader *source) {
    const struct code_tokens *code = &source->code;
    if (token_begins_with(code->token, "{}")) {
        source->value_name = (struct substring){0};
    } else if (token_is(code->token, ";") && source->flow.braces > 0 &&
               !source->flow.function_depth) {
        const enum column_role role = column_named(code->previous);
        if (role == COLUMN_VALUE) {
            source->value_name = code->previous;
        } else if (role != COLUMN_OTHER && source->value_name.start) {
            source->value_first = source->value_name;
        }
    }
}

/* A macro that stands alone, or a store such as `SPI1->DR = 0x35`, in a function. */
static void check_statement(struct code_reader *source) {
    const struct code_tokens *code = &source->code;
    if (source->flow.function_depth == 0 || !is_constant_name(code->token) ||
        !token_begins_with(code->previous, ";{})>.")) {
        return;
    }
    const struct substring next = token_after(code->token);
    if ((token_is(next, ";") && token_begins_with(code->previous, ";{})") &&
         constant_of(code, code->token).result != DIGITS_READ) ||
        (token_is(next, "=") && constant_of(code, token_after(next)).marked)) {
        doubt(source, code->token);
    }
}

/* Two numbers side by side, as in "0x12, 6" and "registers[0x12] = 6", that nothing accounts for.
 */
static void check_stray(struct code_reader *source) {
    const struct code_tokens *code = &source->code;
    if (token_begins_with(code->token, "#") && source->flow.function_depth > 0) {
        doubt(source, code->token);
    }
    const bool is_literal =
        is_digit(code->token.start[0]) ||
        (token_is(code->previous, "]") && likeness_of(code->token) == LIKE_A_MARKED_NUMBER);
    if (!is_literal || code->token.start < source->harmless_until) {
        return;
    }
    const struct substring next = token_after(code->token);
    struct substring value = next;
    if (token_is(next, ",")) {
        value = token_after(next);
    } else if (token_is(next, "]") && token_is(token_after(next), "=")) {
        value = token_after(token_after(next));
    }
    /* No operator stands before the number, so the line is not code. */
    const bool is_prose =
        !code->begins_line &&
        (is_name_character(code->previous.start[0]) || token_is(code->previous, "]")) &&
        !is_keyword(code->previous) &&
        !token_among(code->previous,
                     WORDS("case", "else", "and", "or", "not", "is", "assert", "yield"));
    const bool is_stray = is_prose ||
                          lower_case(code->token.start[code->token.length - 1]) == 'h' ||
                          (is_digit(value.start[0]) &&
                           (value.start == next.start || constant_of(code, code->token).marked));
    if (is_stray && source->expects_rows) {
        doubt_beside_array(source, code->token);
    } else if (is_stray) {
        add_help(refuse_token(code->reader, code->token,
                              "this could be an address and a value, but is in no array or call"),
                 "list each write as a row of one array, or as a call such as write(0x12, 0x06)");
    } else if (is_digit(value.start[0]) && token_is(next, "]")) {
        doubt(source, code->token);
    }
}

static void take_array(struct code_reader *source) {
    struct code_tokens *code = &source->code;
    if (source->first.start) {
        refuse_second(source, code->token,
                      source->has_array ? "this is a second array, and either could be the table"
                                        : "this array could hold writes, besides the calls");
        return;
    }
    source->first = code->token;
    source->has_array = true;
    if (code->previous.length > 0 || token_begins_with(token_after(code->token), "{[(")) {
        read_code_array(code, source->value_first);
    } else {
        read_code_rows(code);
    }
}

void read_source_code(struct input_reader *reader) {
    struct code_reader source = {.harmless_until = reader->source->text};
    survey_code(&source, reader);
    if (source.expects_array) {
        source.value_first = find_value_first(reader->source->text);
    }
    struct code_tokens *code = &source.code;
    start_tokens(code, reader);
    while (code->token.length > 0 && reader->diagnostics->faults == 0) {
        struct code_call call;
        if (begins_array(code)) {
            take_array(&source);
            continue;
        }
        follow_control(&source.flow, code);
        take_member(&source);
        check_statement(&source);
        check_stray(&source);
        follow_array(&source.uses, code, source.has_array);
        if (scan_call(code, &call)) {
            take_call(&source, &call);
        }
        next_token(code);
    }
    if (code->writes.count == 0 && reader->diagnostics->faults == 0) {
        add_help(report(reader->diagnostics, RULE_MISSING, NO_SPAN,
                        "the file has no array of addresses and values, and no calls with them"),
                 "have the program print its writes, or capture the wires as the chip starts");
    }
    if (reader->diagnostics->faults == 0) {
        report_doubts(&source);
    }
    finish_writes(&code->writes, source.has_array);
}

/* Whether the line, from a name on, is a whole call with several arguments. */
static bool is_call_statement(const char *line) {
    const char *open = line + strcspn(line, "(,;|#\n");
    const char *close = open + strcspn(open, ")\n");
    if (*open != '(' || open == line || *close != ')' ||
        !memchr(open, ',', (size_t)(close - open))) {
        return false;
    }
    const char *after = close + strspn(close, "); \t");
    return (is_name_character(open[-1]) || memchr(close, ';', (size_t)(after - close))) &&
           (strchr("\n#{", *after) || starts_with(after, "//") || starts_with(after, "/*"));
}

static bool begins_list(const char *line) {
    const char *equals = line + strcspn(line, "=,;|#\n");
    const char *open = *equals == '=' ? equals + 1 + strspn(equals + 1, " \t") : line;
    const char *inner = *open == '[' || *open == '(' ? skip_comments(open + 1, true) : "";
    const char *after = inner + strspn(inner, "0123456789ABCDEFabcdefx");
    return (*equals == '=' && (starts_with(open, "[\n") || starts_with(open, "np.array("))) ||
           (*inner && strchr("([{", *inner)) || (is_digit(*inner) && *after == ',');
}

static bool begins_as_row(const char *line) {
    struct table_cells cells;
    const size_t length = strcspn(line, "\n");
    split_cells(line, ANY_SEPARATOR, &cells);
    return (is_number(cell_text(&cells, 0)) && is_number(cell_text(&cells, 1)) &&
            is_digit(*line)) ||
           (strcspn(line, "([{\n") == length &&
            (!memchr(line, '=', length) || is_number(cell_text(&cells, 0))) &&
            could_hold_write((struct substring){line, length}));
}

bool looks_like_source_code(const char *text, bool has_initialiser) {
    enum { LINES_SEARCHED = 1000 };
    struct table_heading heading;
    const char *line = skip_comments(text, true);
    for (size_t tried = 0; *line && tried < LINES_SEARCHED; tried++) {
        if (starts_with(line, "\"\"\"") || starts_with(line, "import ") ||
            starts_with(line, "def ")) {
            return true;
        }
        if (begins_as_row(line) || starts_with(line, "{|")) { /* That opens a wiki's table. */
            return false;
        }
        const size_t length = strcspn(line, "\n");
        const char *next = skip_comments(line + length, true);
        if (begins_list(line) || (has_initialiser && memchr(line, '{', length)) ||
            (length > 3 &&
             (starts_with(line + length - 3, ") {") || starts_with(line + length - 2, "){")))) {
            return true;
        }
        if (is_call_statement(line)) {
            return !begins_as_row(next);
        }
        if (line[length - 1] != ';' &&
            read_heading_line(line, true, (const char *[2]){0}, &heading)) {
            return false;
        }
        line = next;
    }
    return has_initialiser;
}
