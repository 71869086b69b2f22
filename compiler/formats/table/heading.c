/* Finds a heading's delimiter, and the meaning of each of its columns. */
#include "compiler/formats/table/heading.h"

#include "compiler/formats/table/prose.h"

#include <string.h>

static const char delimiters[] = {'\t', ';', ',', '|', ':', '=', WIDE_GAP, ANY_GAP};

/* The base that a column's title names, or 0. */
static unsigned base_named(struct substring text) {
    if (has_word_among(text, WORDS("hex", "hexadecimal", "0x", "h"))) {
        return 16;
    }
    if (has_word_among(text, WORDS("dec", "decimal", "dezimal")) ||
        (has_word_among(text, WORDS("base")) && has_word_among(text, WORDS("10")))) {
        return 10;
    }
    return has_word_among(text, WORDS("bin", "binary")) ? 2 : 0;
}

static enum column_use use_of(struct substring title) {
    /* Some words decide only if they stand alone: "No" numbers the rows, but "No binning" may head
     * a second column of values. */
    const struct {
        enum column_use use;
        bool alone;
        const char *const *words;
    } uses[] = {
        {USE_VALUE, false, WORDS("new", "override", "actual", "final", "written", "patched")},
        {USE_REMARK, false,
         WORDS("name", "note", "notes", "comment", "comments", "remark", "remarks", "description",
               "meaning", "function", "date")},
        {USE_MASK, false, WORDS("mask")},
        {USE_OTHER_NUMBER, false,
         WORDS("default", "reset", "por", "width", "length", "index", "readback", "old", "order",
               "dec", "decimal", "delay", "wait")},
        {USE_OTHER_NUMBER, true,
         WORDS("size", "no", "nr", "num", "step", "seq", "rev", "row", "line", "item", "id", "min",
               "max", "bin", "binary", "time")},
        {USE_BITS, false, WORDS("bits")},
        {USE_LOWEST_BIT, false, WORDS("bit", "shift", "lsb")},
        {USE_DIRECTION, false,
         WORDS("r", "rd", "rw", "op", "operation", "dir", "direction", "access", "action", "type",
               "command", "cmd")},
        {USE_SWITCH, true,
         WORDS("enable", "enabled", "use", "used", "active", "send", "sent", "status", "write",
               "load", "valid", "required", "skip", "ignore", "disable", "disabled", "apply",
               "include", "aktiv", "target", "ic", "part", "cs")},
        {USE_SWITCH, false, WORDS("applies", "variant")},
        {USE_DEVICE, true, WORDS("chip", "device")},
    };
    const enum column_role role = column_named(title);
    if (role == COLUMN_BANK) {
        return has_word_among(title, WORDS("datasheet", "sheet", "manual")) ? USE_OTHER_NUMBER
                                                                            : USE_BANK;
    }
    if (role != COLUMN_OTHER) {
        return role == COLUMN_VALUE ? USE_VALUE : USE_ADDRESS;
    }
    const bool is_one_word = !memchr(title.start, ' ', title.length) ||
                             starts_with(title.start, "In ") ||
                             has_word_among(title, WORDS("select", "id"));
    for (size_t i = 0; i < COUNT_OF(uses); i++) {
        if ((is_one_word || !uses[i].alone) && has_word_among(title, uses[i].words)) {
            return uses[i].use;
        }
    }
    return token_is(title, "#") ? USE_OTHER_NUMBER : USE_UNKNOWN;
}

/* As "Data bits" does, but not "Data (24 bits)". */
static bool names_bits(struct substring title) {
    return has_word_among(title, WORDS("bit", "bits")) && count_if(title, is_digit) == 0;
}

/* Of several columns that could be the address or the value, the plainest title is read and the
 * others are compared with it. */
static int plainness(struct substring title) {
    const enum column_role role = column_named(title);
    if (role == COLUMN_OTHER) {
        return 0;
    }
    return role == COLUMN_REGISTER ||
                   has_word_among(title, WORDS("setting", "content", "contents", "offset")) ||
                   names_bits(title)
               ? 1
               : 2;
}

static bool is_chosen(const struct table_heading *heading, size_t index, const char *chosen) {
    uint32_t number = 0;
    return token_is(heading->columns[index].title, chosen) ||
           (read_digits((struct substring){chosen, strlen(chosen)}, 10, &number) == DIGITS_READ &&
            number == index + 1);
}

/* The count of columns, if there is none. */
static size_t find_column(const struct table_heading *heading, enum column_use use,
                          const char *chosen) {
    size_t best = heading->count;
    for (size_t i = 0; i < heading->count; i++) {
        const struct table_column *column = &heading->columns[i];
        if (chosen && is_chosen(heading, i, chosen)) {
            return i;
        }
        if (!chosen && column->use == use &&
            (best == heading->count ||
             plainness(column->title) > plainness(heading->columns[best].title))) {
            best = i;
        }
    }
    return best;
}

/* The user's choice leaves no doubt about the other columns of that kind. */
static bool is_settled(enum column_use use, const char *const chosen[2]) {
    return (chosen[0] && use == USE_ADDRESS) ||
           (chosen[1] && (use == USE_VALUE || use == USE_LESSER_VALUE || use == USE_UNKNOWN));
}

bool names_default(struct substring title) {
    return has_word_among(title, WORDS("default", "reset", "por"));
}

/* What another column of addresses or values is, given the two that are read. */
static enum column_use use_beside(const struct table_heading *heading, size_t index) {
    const struct table_column *column = &heading->columns[index];
    const struct substring address = heading->columns[heading->address].title;
    const struct substring value = heading->columns[heading->value].title;
    const bool is_later = index > heading->value;
    if (column->use == USE_ADDRESS) {
        return plainness(column->title) < plainness(address) ? USE_UNKNOWN : USE_ADDRESS;
    }
    if (is_later && token_among(column->title, WORDS("dec", "decimal", "bin", "binary"))) {
        return plainness(value) > 0 ? USE_LESSER_VALUE : USE_VALUE;
    }
    if (names_default(value) && (column->use == USE_UNKNOWN || names_default(column->title))) {
        return USE_LESSER_VALUE; /* What is written may well stand beside the defaults. */
    }
    if (column->use != USE_VALUE) {
        return column->use;
    }
    if (names_bits(column->title)) {
        return USE_BITS;
    }
    if (is_later &&
        (names_default(column->title) ||
         has_word_among(column->title, WORDS("old", "read", "readback", "min", "max")))) {
        return USE_OTHER_NUMBER;
    }
    return is_later && plainness(column->title) == 1 && plainness(value) > 1 ? USE_UNKNOWN
                                                                             : USE_VALUE;
}

/* False unless the cells name a column of addresses and one of values. */
static bool name_columns(const struct table_cells *cells, char delimiter,
                         const char *const chosen[2], struct table_heading *heading) {
    heading->delimiter = heading->own_delimiter = delimiter;
    heading->count = 0;
    for (size_t i = 0; i < cells->count; i++) {
        struct substring title = cells->items[i].text;
        if (delimiter == ANY_GAP && i > 0 && (strchr("([", title.start[0]) || base_named(title))) {
            const char *start = heading->columns[--heading->count].title.start;
            title = (struct substring){start, (size_t)(title.start - start) + title.length};
        }
        heading->columns[heading->count++] =
            (struct table_column){.title = title, .use = use_of(title), .base = base_named(title)};
    }
    heading->address = find_column(heading, USE_ADDRESS, chosen[0]);
    heading->value = find_column(heading, USE_VALUE, chosen[1]);
    if (heading->value == heading->count && !chosen[1]) {
        heading->value = find_column(heading, USE_VALUE, "hex"); /* As in "Address,Hex,Dec". */
        heading->value = heading->value > heading->address ? heading->value : heading->count;
    }
    if (heading->address == heading->count || heading->value == heading->count ||
        heading->address == heading->value) {
        return false;
    }
    for (size_t i = 0; i < heading->count; i++) {
        struct table_column *column = &heading->columns[i];
        if (i != heading->address && i != heading->value) {
            column->use = use_beside(heading, i);
            column->use = is_settled(column->use, chosen) ? USE_OTHER_NUMBER : column->use;
        }
    }
    return true;
}

/* Whether one of the next few lines has numbers where the heading says. */
static bool fits_rows_below(const struct table_heading *heading, const char *line) {
    enum { LINES_TRIED = 8 };
    struct table_cells cells;
    for (size_t tried = 0; tried < LINES_TRIED && *line; tried++) {
        line = split_cells(line, heading->delimiter, &cells);
        if (likeness_of(cell_text(&cells, heading->address)) != LIKE_A_WORD &&
            likeness_of(cell_text(&cells, heading->value)) != LIKE_A_WORD) {
            return true;
        }
    }
    return false;
}

/* Two columns need no counting, and their rows may then be separated in any way. */
static void keep_two_columns(struct table_heading *heading) {
    const struct table_column address = heading->columns[heading->address];
    const struct table_column value = heading->columns[heading->value];
    const bool value_first = heading->value < heading->address;
    heading->delimiter = ANY_SEPARATOR;
    heading->count = 2;
    heading->columns[heading->address = value_first] = address;
    heading->columns[heading->value = !value_first] = value;
}

/* Blanks part the words of a remark too, so only columns of another kind are worth counting. */
static bool needs_counting(const struct table_heading *heading) {
    const bool lead = heading->address + heading->value == 1;
    return heading->count > 2 &&
           (heading->delimiter > ANY_GAP || !lead || heading->columns[2].use != USE_REMARK);
}

/* "Data sheet register defaults" and "# Address first, then the value" have a heading's words. */
static bool is_sentence(const struct table_heading *heading, bool is_comment) {
    const size_t last = (size_t)max((int64_t)heading->address, (int64_t)heading->value);
    const bool is_loose = heading->delimiter == ANY_GAP;
    bool found = false;
    size_t unknown = 0; /* Before the later of the two columns. */
    for (size_t i = 0; i < heading->count; i++) {
        const struct table_column *column = &heading->columns[i];
        const bool is_unknown = use_of(column->title) == USE_UNKNOWN &&
                                column->use != USE_OTHER_NUMBER && i != heading->address &&
                                i != heading->value &&
                                count_if(column->title, is_name_character) > 0;
        unknown += is_unknown && i < last;
        found |= is_loose && is_unknown &&
                 (heading->value < heading->address || unknown > (is_comment ? 0 : 1));
        found |= is_comment && (i == heading->address || i == heading->value) &&
                 count_if(column->title, is_blank) > 1 && !column->base;
    }
    return found;
}

static const char *try_delimiter(const char *line, char delimiter, bool is_comment,
                                 const char *const chosen[2], struct table_heading *heading) {
    enum { LONGEST_BARE_HEADING = 6 };
    struct table_cells cells;
    const char *next = split_cells(line, delimiter, &cells);
    if (cells.count < 2 || cells.unclosed.start ||
        !name_columns(&cells, delimiter, chosen, heading) || could_hold_write(cells.line) ||
        is_sentence(heading, is_comment)) {
        return NULL;
    }
    const bool is_sure = !is_comment && delimiter > ANY_GAP;
    if (is_sure || fits_rows_below(heading, next)) {
        if (!needs_counting(heading)) {
            keep_two_columns(heading);
        }
        return next;
    }
    /* A title may speak of "data" too, so this takes only a short line that begins as a heading. */
    const size_t first = heading->address < heading->value ? heading->address : heading->value;
    if (delimiter == ANY_GAP && heading->count <= (is_comment ? 2 : LONGEST_BARE_HEADING) &&
        first <= (heading->columns[0].use == USE_ADDRESS)) {
        keep_two_columns(heading);
        return next;
    }
    return NULL;
}

const char *read_heading_line(const char *line, bool is_comment, const char *const chosen[2],
                              struct table_heading *heading) {

    const struct substring whole = {line, strcspn(line, "\n")};
    if (!chosen[0] && !names_column(whole)) {
        return NULL;
    }
    /* A comment mark may be a column's title or a delimiter, or it may only be a mark. */
    const char *const starts[] = {line, line + strspn(line, " \t#;/-")};
    for (size_t i = 0; i < COUNT_OF(delimiters) * (1 + is_comment); i++) {
        const char delimiter = delimiters[i / (1 + is_comment)];
        const char *next =
            try_delimiter(starts[i % (1 + is_comment)], delimiter, is_comment, chosen, heading);
        if (next) {
            return next;
        }
    }
    return NULL;
}

bool number_columns(const char *line, const char *const chosen[2], struct table_heading *heading) {
    struct table_cells cells;
    for (size_t i = 0; i < COUNT_OF(delimiters); i++) {
        split_cells(line, delimiters[i], &cells);
        *heading = (struct table_heading){.delimiter = delimiters[i], .count = cells.count};
        for (size_t index = 0; index < cells.count; index++) {
            heading->columns[index] =
                (struct table_column){.title = {line, 0}, .use = USE_OTHER_NUMBER};
        }
        heading->address = find_column(heading, USE_ADDRESS, chosen[0]);
        heading->value = find_column(heading, USE_VALUE, chosen[1]);
        if (heading->address != heading->value && is_number(cell_text(&cells, heading->address)) &&
            is_number(cell_text(&cells, heading->value))) {
            return true;
        }
    }
    return false;
}

bool take_bases(const char *line, struct table_heading *heading) {
    struct table_cells cells;
    bool any = false;
    split_cells(line, heading->own_delimiter, &cells);
    for (size_t i = 0; i < heading->count && cells.count >= heading->count; i++) {
        const struct substring cell = cells.items[i].text;
        if (heading->columns[i].base == 0 && cell.length <= strlen("(hexadecimal)") &&
            count_if(cell, is_digit) == 0) {
            heading->columns[i].base = base_named(cell);
            any |= heading->columns[i].base != 0;
        }
    }
    return any;
}

bool may_be_other_heading(const char *line, char separator) {
    struct table_cells cells;
    const bool in_columns = separator != ' ' && separator != '=' && separator != ':';
    split_cells(line + (*line == '|'), (char)(in_columns ? separator : ANY_GAP), &cells);
    if (cells.count > 2 && !in_columns) {
        return use_of(cells.items[0].text) == USE_VALUE &&
               has_word_among(cells.line, WORDS("address", "addr"));
    }
    if (cells.count != 2 || cells.items[0].text.length == 0 || cells.items[1].text.length == 0) {
        return false;
    }
    const enum column_use first = use_of(cells.items[0].text);
    const enum column_use second = use_of(cells.items[1].text);
    return first != USE_ADDRESS && second != USE_VALUE &&
           (in_columns || first == USE_VALUE || second == USE_ADDRESS);
}

void default_heading(struct table_heading *heading) {
    *heading = (struct table_heading){.delimiter = ANY_SEPARATOR, .count = 2, .value = 1};
}
