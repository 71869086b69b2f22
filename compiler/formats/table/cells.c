/* Splits lines as spreadsheets, Markdown and people write them, and tells numbers from words. */
#include "compiler/formats/table/cells.h"

#include <string.h>

/* ---- Splitting ---- */

static bool is_separator(char character) {
    return character == ',' || character == ';' || character == '|' || character == ':' ||
           character == '=';
}

/* In bytes, or 0 if no arrow begins here. */
static size_t arrow_length(const char *cursor) {
    if (cursor[0] == '\xE2') {
        return starts_with(cursor, "\u2192") || starts_with(cursor, "\u2190") ||
                       starts_with(cursor, "\u21D2")
                   ? 3
                   : 0;
    }
    return ((cursor[0] == '-' || cursor[0] == '=') && cursor[1] == '>') ||
                   (cursor[0] == '<' && (cursor[1] == '-' || cursor[1] == '='))
               ? 2
               : 0;
}

static bool ends_line(const char *cursor, char delimiter) {
    return *cursor == '\0' || *cursor == '\n' ||
           (delimiter == ANY_SEPARATOR && (*cursor == '#' || (*cursor == '/' && cursor[1] == '/')));
}

static bool opens_comment(const char *cursor) {
    return cursor[0] == '/' && cursor[1] == '*';
}

static bool ends_cell(const char *cursor, char delimiter) {
    switch (delimiter) {
    case ANY_SEPARATOR:
        return is_blank(*cursor) || is_separator(*cursor) || opens_comment(cursor) ||
               arrow_length(cursor) > 0;
    case WIDE_GAP:
        return *cursor == '\t' || (is_blank(cursor[0]) && is_blank(cursor[1]));
    case ANY_GAP:
        return is_blank(*cursor);
    default:
        return *cursor == delimiter;
    }
}

/* Past the closing `mark` of what opens at `start`, or else at the text's end. */
static const char *past_closing(struct table_cells *cells, const char *start, const char *mark) {
    const size_t length = strlen(mark);
    const char *close = start + length;
    while ((close = strchr(close, mark[0])) && !starts_with(close, mark)) {
        close++;
    }
    if (!close) {
        cells->unclosed = (struct substring){start, length};
    }
    return close ? close + length : start + strlen(start);
}

static const char *skip_padding(const char *cursor, char delimiter) {
    while (is_blank(*cursor) && *cursor != '\n' && *cursor != delimiter) {
        cursor++;
    }
    return cursor;
}

static const char *skip_separators(struct table_cells *cells, const char *cursor,
                                   struct table_cell *cell) {
    for (;;) {
        cursor = skip_padding(cursor, '\t');
        if (opens_comment(cursor)) {
            cursor = past_closing(cells, cursor, "*/");
        } else if (arrow_length(cursor) > 0) {
            cell->separator = '=';
            cursor += arrow_length(cursor);
        } else if (*cursor == '\t' || is_separator(*cursor)) {
            if (!is_separator(cell->separator)) {
                cell->separator = *cursor;
            } else if (*cursor == cell->separator && cursor[1] != '"') {
                cell->after_gap = true;
            }
            cursor++;
        } else {
            return cursor;
        }
    }
}

/* A spreadsheet marks text with an apostrophe, and Markdown marks code and emphasis. */
static bool is_padding(char character) {
    return is_blank(character) || character == '\'' || character == '`' || character == '*';
}

static struct substring trimmed(const char *start, const char *end) {
    /* Verilog's 'h1A keeps its apostrophe. */
    while (start < end && is_padding(*start) &&
           !(starts_with(start, "'h") && digit_value(start[2]) >= 0 && end[-1] != '\'')) {
        start++;
    }
    while (end > start && is_padding(end[-1])) {
        end--;
    }
    return (struct substring){start, (size_t)(end - start)};
}

static const char *read_cell(struct table_cells *cells, const char *cursor, char delimiter,
                             struct substring *text) {
    cursor += cursor[0] == '=' && cursor[1] == '"'; /* How a spreadsheet keeps leading zeros. */
    const char *start = cursor;
    const char *quote_end = NULL;
    while (*cursor == '"') { /* Within quotes, two of them stand for one. */
        cursor = quote_end = past_closing(cells, cursor, "\"");
    }
    while (!ends_line(cursor, delimiter) && !ends_cell(cursor, delimiter)) {
        cursor += cursor[0] == '\\' && cursor[1] == '|' ? 2 : 1; /* Markdown's bar within a cell. */
    }
    bool quoted = quote_end && quote_end > start + 1 && trimmed(quote_end, cursor).length == 0;
    *text = quoted ? trimmed(start + 1, quote_end - 1) : trimmed(start, cursor);
    return cursor;
}

const char *split_cells(const char *cursor, char delimiter, struct table_cells *cells) {
    bool skipped_empty = false;
    cells->count = 0;
    cells->line.start = cursor;
    cells->unclosed = (struct substring){0};
    for (;;) {
        struct table_cell cell = {.separator = ' ', .after_gap = skipped_empty};
        cursor = delimiter == ANY_SEPARATOR ? skip_separators(cells, cursor, &cell)
                                            : skip_padding(cursor, delimiter);
        if (ends_line(cursor, delimiter) || cells->count == MAX_CELLS) {
            break;
        }
        cursor = read_cell(cells, cursor, delimiter, &cell.text);
        skipped_empty = delimiter == ANY_SEPARATOR && cell.text.length == 0;
        if (!skipped_empty) {
            cells->items[cells->count++] = cell;
        }
        cursor += delimiter > ANY_GAP && *cursor == delimiter;
    }
    while (*cursor && *cursor != '\n') {
        cursor++;
    }
    cells->line.length = (size_t)(cursor - cells->line.start);
    return cursor + (*cursor == '\n');
}

struct substring cell_text(const struct table_cells *cells, size_t index) {
    return index < cells->count ? cells->items[index].text
                                : (struct substring){cells->line.start + cells->line.length, 0};
}

size_t count_if(struct substring text, bool (*test)(char)) {
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++) {
        count += test(text.start[i]);
    }
    return count;
}

/* ---- Numbers ---- */

static bool has_prefix(struct substring text, const char *prefix) {
    const size_t length = strlen(prefix);
    return text.length > length && token_is((struct substring){text.start, length}, prefix);
}

static struct cell_number marked_number(struct substring text, size_t before, size_t after,
                                        unsigned base) {
    struct cell_number number = {.marked = true};
    struct substring digits = {text.start + before, text.length - before - after};
    number.result = read_grouped_digits(digits, base, &number.value);
    return number;
}

/* Verilog's 24'h1A, whose width is `quote` digits long. A number wider than that is no number. */
static struct cell_number sized_number(struct substring text, size_t quote) {
    static const char letters[] = "hdob";
    static const unsigned bases[] = {16, 10, 8, 2};
    const char *letter = strchr(letters, lower_case(text.start[quote + 1]));
    uint32_t width = 32;
    if (!letter || (quote > 0 && read_digits((struct substring){text.start, quote}, 10, &width) !=
                                     DIGITS_READ)) {
        return (struct cell_number){.result = DIGITS_MALFORMED};
    }
    struct cell_number number = marked_number(text, quote + 2, 0, bases[letter - letters]);
    number.result = width < 32 && number.value >> width ? DIGITS_MALFORMED : number.result;
    return number;
}

struct cell_number number_in_cell(struct substring text, unsigned base) {
    enum { HEXADECIMAL_DIGITS = 8 };
    struct cell_number number = {0};
    number.result = read_digits(text, base, &number.value);
    if (number.result == DIGITS_READ || text.length < 2) {
        return number;
    }
    const char last = lower_case(text.start[text.length - 1]);
    const char *quote = memchr(text.start, '\'', text.length - 1);
    if (has_prefix(text, "0x") || has_prefix(text, "&h")) {
        return marked_number(text, 2, 0, 16);
    }
    if (has_prefix(text, "0b") && (base != 16 || text.length > HEXADECIMAL_DIGITS) && last != 'h') {
        return marked_number(text, 2, 0, 2);
    }
    if (has_prefix(text, "x\"") && last == '"') {
        return marked_number(text, 2, 1, 16);
    }
    if (quote) {
        return sized_number(text, (size_t)(quote - text.start));
    }
    if (text.start[0] == '$' || last == 'h') {
        return marked_number(text, text.start[0] == '$', text.start[0] != '$', 16);
    }
    return number;
}

bool is_number(struct substring text) {
    return number_in_cell(text, 16).result != DIGITS_MALFORMED;
}

/* ---- What could be a write ---- */

enum likeness likeness_of(struct substring word) {
    size_t digits = 0;
    size_t capitals = 0;
    size_t others = 0; /* Neither hexadecimal digits, nor letters that are mistaken for 0 or 1. */
    for (size_t i = 0; i < word.length; i++) {
        digits += is_digit(word.start[i]);
        capitals += word.start[i] >= 'A' && word.start[i] <= 'F';
        others += digit_value(word.start[i]) < 0 && !strchr("OolI", word.start[i]);
    }
    const struct cell_number number = number_in_cell(word, 16);
    if (has_prefix(word, "0x") || (has_prefix(word, "ox") && others == 1) ||
        (number.marked && number.result != DIGITS_MALFORMED && !token_is(word, "each"))) {
        return LIKE_A_MARKED_NUMBER;
    }
    const bool all_letters = capitals == word.length && (capitals == 2 || has_prefix(word, "FF"));
    return (digits > 0 && others == 0) || all_letters ? LIKE_A_BARE_NUMBER : LIKE_A_WORD;
}

/* The next word, with what is joined to it as in 2024-03-01 and 28.64. Bits such as [7:0] are
 * skipped. */
static struct substring next_term(const char **cursor, const char *end) {
    const char *start = *cursor;
    while (start < end && !is_name_character(*start) && *start != '$' && *start != '&') {
        const size_t digits = *start == '[' ? strspn(start + 1, "0123456789") : 0;
        start += digits > 0 && start[digits + 1] == ':' ? strspn(start + 1, "0123456789:") + 1 : 1;
    }
    const char *after = start + (start < end);
    while (after < end && (is_name_character(*after) || (*after == '\'' && is_digit(*start)) ||
                           (strchr(".-/", *after) && is_digit(*start) && is_digit(after[1])))) {
        after++;
    }
    *cursor = after;
    return (struct substring){start, (size_t)(after - start)};
}

static bool is_date(struct substring term) {
    const size_t digits = count_if(term, is_digit);
    return digits > 0 && digits + 2 == term.length && count_if(term, is_name_character) == digits;
}

static bool is_month(struct substring word) {
    return token_among(word,
                       WORDS("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct",
                             "Nov", "Dec", "January", "February", "March", "April", "June", "July",
                             "August", "September", "October", "November", "December"));
}

/* Whether the word after a bare number shows it to be a quantity, or a day. */
static bool explains_number(const char *cursor, const char *end) {
    if (cursor == end || *cursor != ' ') {
        return false;
    }
    const struct substring word = next_term(&cursor, end);
    return is_month(word) ||
           token_among(word, WORDS("MHz", "kHz", "Hz", "fps", "ms", "us", "ns", "dB", "mA", "V",
                                   "px", "pixels", "lines", "x", "bit", "bits"));
}

bool begins_as_prose(struct substring line) {
    const char *cursor = line.start;
    const struct substring first = next_term(&cursor, line.start + line.length);
    const bool is_spaced = *cursor == ' ';
    const struct substring second = next_term(&cursor, line.start + line.length);
    const bool is_small_number = first.length > 0 && first.length <= 2 &&
                                 is_digit(first.start[0]) &&
                                 is_digit(first.start[first.length - 1]);
    return (is_date(first) && first.length >= strlen("1.3.24")) ||
           (is_month(first) && first.start[1] >= 'a' && is_digit(second.start[0])) ||
           (is_small_number && is_spaced &&
            (same_token(second, (struct substring){"dB", 2}) ||
             (is_month(second) && second.start[0] < 'a' && second.start[1] >= 'a')));
}

/* Counts the full-width digits of East Asian scripts, U+FF10 to U+FF19. */
static size_t count_wide_digits(struct substring text) {
    size_t count = 0;
    for (size_t i = 0; i + 2 < text.length; i++) {
        const unsigned char last = (unsigned char)text.start[i + 2];
        count +=
            text.start[i] == '\xEF' && text.start[i + 1] == '\xBC' && last >= 0x90 && last <= 0x99;
    }
    return count;
}

static bool is_instruction(struct substring word) {
    return token_among(word, WORDS("write", "set", "load", "put", "send", "poke", "reg"));
}

bool could_hold_write(struct substring text) {
    enum { LONGEST_BARE_ADDRESS = 4 };
    static const char *const plurals[] = {"registers", "addresses", NULL};
    const char *cursor = text.start;
    const char *end = text.start + text.length;
    size_t numbers = 0;
    bool any_marked = false;
    bool instructs = false;
    bool after_register = false; /* As in "Register set 2". */
    bool after_address = false;
    bool after_date = false;   /* The time of day may follow. */
    bool after_plural = false; /* As in "Registers 0x10 to 0x1F". */
    for (struct substring term; (term = next_term(&cursor, end)).length > 0;) {
        enum likeness likeness = likeness_of(term);
        const bool is_time = after_date && (*cursor == ':' || term.start[-1] == ':');
        const bool is_year = term.length == 4 && (has_prefix(term, "19") || has_prefix(term, "20"));
        if (likeness == LIKE_A_BARE_NUMBER &&
            (is_time || (is_year && !any_marked) || explains_number(cursor, end))) {
            likeness = LIKE_A_WORD;
        }
        numbers += likeness != LIKE_A_WORD;
        any_marked |= likeness == LIKE_A_MARKED_NUMBER;
        if (likeness != LIKE_A_WORD &&
            (after_address || ((any_marked || instructs) && numbers > 1))) {
            return true;
        }
        if (after_plural && token_is(term, "to")) {
            next_term(&cursor, end);
        }
        after_address = likeness == LIKE_A_WORD
                            ? after_address && column_named(term) == COLUMN_VALUE
                            : term.length <= LONGEST_BARE_ADDRESS;
        instructs |= !after_register && is_instruction(term);
        after_register = token_is(term, "register");
        after_date |= is_date(term);
        after_plural |= token_among(term, plurals);
    }
    return count_wide_digits(text) > 1;
}

/* Other numbers are usual in a remark, so this takes two marked ones side by side, or two after a
 * word such as "write", or a correction such as "now 0x14". */
static bool asks_for_write(struct substring remark) {
    const char *cursor = remark.start;
    const char *end = remark.start + remark.length;
    const char *marked_end = NULL; /* Of the term before, if that is a marked number. */
    struct substring before[2] = {{"", 0}, {"", 0}}; /* The last two terms, the later first. */
    size_t wanted = 0; /* The numbers that an instruction still lacks. */
    for (struct substring term; (term = next_term(&cursor, end)).length > 0;) {
        const enum likeness likeness =
            explains_number(cursor, end) ? LIKE_A_WORD : likeness_of(term);
        const bool is_marked = likeness == LIKE_A_MARKED_NUMBER;
        if (is_marked && marked_end && !starts_with(marked_end, " - ") && /* That is a range. */
            marked_end + strspn(marked_end, " \t,:=<->") == term.start) {
            return true;
        }
        if (likeness != LIKE_A_WORD && wanted > 0 && --wanted == 0) {
            return true;
        }
        if ((is_marked && (token_among(before[0], WORDS("now", "be")) ||
                           (token_is(before[0], "to") && token_is(before[1], "changed")) ||
                           (token_is(before[0], "for") && token_is(before[1], "same")))) ||
            (token_is(before[0], "not") &&
             token_among(term, WORDS("write", "written", "send", "sent")))) {
            return true;
        }
        before[1] = before[0];
        before[0] = term;
        if (is_instruction(term)) {
            wanted = 2;
        } else if (likeness == LIKE_A_WORD && column_named(term) == COLUMN_OTHER &&
                   !(wanted == 1 && token_among(term, WORDS("to", "into", "at", "with")))) {
            wanted = 0;
        }
        marked_end = is_marked ? cursor : NULL;
    }
    return false;
}

void check_remark(struct input_reader *reader, struct substring remark) {
    if (asks_for_write(remark)) {
        add_help(report(reader->diagnostics, RULE_ASSUMED, token_span(reader, remark),
                        "this is read as a remark, though it may add or change a write"),
                 "make the rows say what is sent");
    }
}
