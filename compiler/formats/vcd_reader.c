/* A dump lists the changes of one time in no particular order, so a sample is given only after all
 * of them. */
#include "compiler/formats/vcd_reader.h"

#include <assert.h>
#include <string.h>

static bool failed(const struct vcd_reader *vcd) {
    return vcd->reader->diagnostics->faults > 0;
}

/* ---- Declarations ---- */

/* What stands between a keyword and its $end, without the blanks around it. */
static struct substring section_after(struct vcd_reader *vcd, struct substring keyword) {
    struct substring word = next_word(&vcd->cursor, vcd->end);
    struct substring body = {word.start, 0};
    while (word.length > 0 && !token_is(word, "$end")) {
        body.length = (size_t)(vcd->cursor - body.start);
        word = next_word(&vcd->cursor, vcd->end);
    }
    if (word.length == 0) {
        refuse_token(vcd->reader, keyword, "the file is cut short: this has no $end");
    }
    return body;
}

static void declare(struct vcd_reader *vcd, const char *cursor, const char *end,
                    struct substring scope) {
    next_word(&cursor, end);
    struct substring width = next_word(&cursor, end);
    struct substring code = next_word(&cursor, end);
    struct substring name = next_word(&cursor, end);
    name.length = (size_t)(end - name.start); /* Analysers allow spaces in a channel's name. */
    if (token_is(width, "1") && name.length > 0) {
        LIST_PUSH(vcd->reader->arena, vcd->variables, (struct vcd_variable){code, name, scope});
    }
}

/* "10 ns" or "10ns", in seconds. */
static struct rational read_timescale(const char *cursor, const char *end) {
    static const char *const units[] = {"s", "ms", "us", "ns", "ps", "fs"};
    struct substring digits = {cursor, strspn(cursor, "0123456789")};
    cursor += digits.length;
    struct substring unit = next_word(&cursor, end);
    uint32_t count = 0;
    int64_t per_second = 1;
    for (size_t i = 0; i < COUNT_OF(units); i++, per_second *= 1000) {
        if (token_is(unit, units[i]) && read_digits(digits, 10, &count) == DIGITS_READ && count) {
            return rational_make(count, per_second);
        }
    }
    return (struct rational){0};
}

bool vcd_open(struct vcd_reader *vcd, struct input_reader *reader) {
    const char *text = reader->source->text;
    *vcd =
        (struct vcd_reader){.reader = reader, .cursor = text, .end = text + reader->source->length};
    LIST(struct substring) scopes = {0};
    LIST_PUSH(reader->arena, scopes, (struct substring){text, 0});
    while (!failed(vcd)) {
        struct substring keyword = next_word(&vcd->cursor, vcd->end);
        if (keyword.length == 0) {
            refuse_token(reader, end_of_text(reader),
                         "the file is cut short: it has no $enddefinitions");
        }
        if (keyword.start[0] != '$') {
            continue; /* sigrok writes its sample rate outside any section. */
        }
        struct substring body = section_after(vcd, keyword);
        const char *cursor = body.start;
        const char *end = body.start + body.length;
        if (token_is(keyword, "$enddefinitions")) {
            break;
        }
        if (vcd->variables.count + scopes.count > MAX_VCD_DECLARATIONS) {
            report(reader->diagnostics, RULE_LIMIT, token_span(reader, keyword),
                   "a capture may declare at most %d wires", MAX_VCD_DECLARATIONS);
        } else if (token_is(keyword, "$var")) {
            declare(vcd, cursor, end, scopes.items[scopes.count - 1]);
        } else if (token_is(keyword, "$comment")) {
            read_statement(reader, cursor, end);
        } else if (token_is(keyword, "$timescale")) {
            vcd->timescale = read_timescale(cursor, end);
        } else if (token_is(keyword, "$scope")) {
            next_word(&cursor, end);
            LIST_PUSH(reader->arena, scopes, next_word(&cursor, end));
        } else if (token_is(keyword, "$upscope") && scopes.count > 1) {
            scopes.count--;
        }
    }
    vcd->now.stamp = (struct substring){vcd->cursor, 0};
    return !failed(vcd);
}

/* ---- Choosing wires ---- */

static bool is_called(const struct vcd_variable *variable, const char *name) {
    const struct substring scope = variable->scope;
    return token_is(variable->name, name) ||
           (strncmp(name, scope.start, scope.length) == 0 && name[scope.length] == '.' &&
            token_is(variable->name, name + scope.length + 1));
}

const struct vcd_variable *vcd_find(const struct vcd_reader *vcd, const char *name) {
    const struct vcd_variable *found = NULL;
    for (size_t i = 0; i < vcd->variables.count; i++) {
        const struct vcd_variable *variable = &vcd->variables.items[i];
        if (!is_called(variable, name)) {
            continue;
        }
        if (found && !same_token(found->code, variable->code)) {
            struct diagnostic *message =
                refuse_token(vcd->reader, variable->name, "two wires are named '%s'", name);
            add_note(message, token_span(vcd->reader, found->name), "this is the other");
            add_help(message, "give --wires the scope too, as in SCOPE.%s", name);
            break;
        }
        found = variable;
    }
    return found;
}

void vcd_note_wires(const struct vcd_reader *vcd, struct diagnostic *message) {
    enum { MAX_LISTED_WIRES = 16 };
    struct text names = {.arena = vcd->reader->arena};
    size_t count = vcd->variables.count;
    for (size_t i = 0; i < count && i < MAX_LISTED_WIRES; i++) {
        text_add_separator(&names, i, count, "and");
        text_add(&names, token_quote(vcd->reader, vcd->variables.items[i].name));
    }
    add_note(message, NO_SPAN, "it has %s%s", count > 0 ? text_string(&names) : "none",
             count > MAX_LISTED_WIRES ? " and more" : "");
}

uint64_t vcd_watch(struct vcd_reader *vcd, const struct vcd_variable *variable) {
    assert(vcd->watched < MAX_WATCHED_WIRES);
    const uint64_t bit = (uint64_t)1 << vcd->watched;
    vcd->codes[vcd->watched++] = variable->code;
    vcd->by_initial[(uint8_t)variable->code.start[0]] |= bit;
    return bit;
}

/* ---- Changes ---- */

static void change(struct vcd_reader *vcd, struct substring code, char level) {
    for (uint64_t rest = vcd->by_initial[(uint8_t)code.start[0]]; rest != 0; rest &= rest - 1) {
        const int wire = __builtin_ctzll(rest);
        const uint64_t bit = (uint64_t)1 << wire;
        if ((code.length == 1 && vcd->codes[wire].length == 1) ||
            same_token(code, vcd->codes[wire])) {
            vcd->now.high = (vcd->now.high & ~bit) | (level == '1' || level == 'h' ? bit : 0);
            vcd->now.low = (vcd->now.low & ~bit) | (level == '0' || level == 'l' ? bit : 0);
        }
    }
}

/* The standard has whole times only. The fraction that some analysers add is not counted. */
static bool read_time(struct vcd_reader *vcd, struct substring word) {
    uint64_t time = 0;
    size_t at = 1;
    for (; at < word.length && is_digit(word.start[at]) && time < UINT64_MAX / 10; at++) {
        time = 10 * time + (uint64_t)(word.start[at] - '0');
    }
    vcd->now.time = time;
    vcd->now.stamp = word;
    return at > 1 && (at == word.length || word.start[at] == '.');
}

/* False if the word is nothing that a dump may hold. */
static bool read_change(struct vcd_reader *vcd, struct substring word) {
    const char kind = lower_case(word.start[0]);
    if (kind == '#') {
        return read_time(vcd, word);
    }
    if (kind == '0' || kind == '1' || strchr("xzuwlh-", kind)) {
        change(vcd, (struct substring){word.start + 1, word.length - 1}, kind);
        return word.length > 1;
    }
    if (strchr("brs", kind)) {
        change(vcd, next_word(&vcd->cursor, vcd->end), lower_case(word.start[word.length - 1]));
        return true;
    }
    if (token_is(word, "$comment")) {
        section_after(vcd, word);
    }
    return kind == '$';
}

bool vcd_next(struct vcd_reader *vcd, struct vcd_sample *sample) {
    const uint64_t high = vcd->now.high;
    const uint64_t low = vcd->now.low;
    for (;;) {
        const struct substring word = next_word(&vcd->cursor, vcd->end);
        const bool changed = vcd->now.high != high || vcd->now.low != low;
        if (word.length == 0 ||
            (changed && word.start[0] == '#' && !same_token(word, vcd->now.stamp))) {
            vcd->cursor = word.start;
            *sample = vcd->now;
            return changed && !failed(vcd);
        }
        if (!read_change(vcd, word)) {
            refuse_token(vcd->reader, word, "expected a time or a change of level, not '%s'",
                         token_quote(vcd->reader, word));
            return false;
        }
    }
}
