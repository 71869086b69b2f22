/* The syntax of a value change dump: see dump.h. */
#include "compiler/tools/wave/dump.h"

/* Letters, so that no identifier can be taken for the start of a keyword or of a time. */
static char wire_identifier(size_t wire) {
    return (char)(wire < 26 ? 'A' + wire : 'a' + (wire - 26));
}

struct dump dump_begin(struct text *out, const char *scope, const char *const *names,
                       size_t count) {
    struct dump dump = {.out = out, .stamped = -1};
    text_add(out, "$version ccdtc " CCDTC_VERSION " $end\n");
    text_format(out, "$timescale 1 ns $end\n$scope module %s $end\n", scope);
    for (size_t wire = 0; wire < count; wire++) {
        if (names[wire]) {
            text_format(out, "$var wire 1 %c %s $end\n", wire_identifier(wire), names[wire]);
        }
    }
    text_add(out, "$upscope $end\n$enddefinitions $end\n");
    return dump;
}

void dump_stamp(struct dump *dump, int64_t nanoseconds) {
    if (nanoseconds == dump->stamped) {
        return;
    }
    dump->stamped = nanoseconds;
    char line[24];
    size_t start = sizeof line;
    line[--start] = '\n';
    do {
        line[--start] = (char)('0' + nanoseconds % 10);
        nanoseconds /= 10;
    } while (nanoseconds > 0);
    line[--start] = '#';
    text_add_bytes(dump->out, line + start, sizeof line - start);
}

void dump_level(struct dump *dump, size_t wire, bool level) {
    const char line[] = {level ? '1' : '0', wire_identifier(wire), '\n'};
    text_add_bytes(dump->out, line, sizeof line);
}

void dump_comment(struct text *out, const char *comment) {
    text_add(out, "$comment ");
    for (const char *cursor = comment; *cursor; cursor++) {
        const bool plain = *cursor >= ' ' && *cursor <= '~' && *cursor != '$';
        text_add_char(out, (char)(plain ? *cursor : '?'));
    }
    text_add(out, " $end\n");
}
