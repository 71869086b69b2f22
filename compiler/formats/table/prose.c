/* Goes through a text word by word, and leaves out its dates, units and ranges of bits. */
#include "compiler/formats/table/prose.h"

#include <string.h>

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

bool is_unit(struct substring word) {
    return token_among(word, WORDS("MHz", "kHz", "Hz", "fps", "ms", "us", "ns", "dB", "mA", "px",
                                   "pixels", "lines", "bit", "bits", "dec", "decimal"));
}

/* Whether the word after a bare number shows it to be a quantity, or a day. */
static bool explains_number(const char *cursor, const char *end) {
    if (cursor == end || (*cursor != ' ' && *cursor != '-')) {
        return false;
    }
    const struct substring word = next_term(&cursor, end);
    return is_month(word) || is_unit(word) || token_among(word, WORDS("V", "x"));
}

bool begins_with_quantity(struct substring text) {
    const char *cursor = text.start + strspn(text.start, "0123456789");
    const char *end = text.start + text.length;
    return cursor > text.start && cursor < end &&
           (explains_number(cursor, end) ||
            same_token(next_term(&cursor, end), (struct substring){"dB", 2}));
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

/* As "R03" is. */
static bool is_numbered_register(struct substring word) {
    return word.length > 1 && word.start[0] == 'R' && is_digit(word.start[1]) &&
           is_number((struct substring){word.start + 1, word.length - 1});
}

/* Moves past the rest of "A7-A0" or "D23:D16". False if the term begins no such range. */
static bool skip_bit_range(struct substring term, const char **cursor, const char *end) {
    const bool is_range = strchr("AD", term.start[0]) && *cursor + 3 <= end &&
                          strchr("-:", **cursor) && (*cursor)[1] == term.start[0] &&
                          is_digit((*cursor)[2]);
    if (is_range) {
        next_term(cursor, end);
    }
    return is_range;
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
        enum likeness likeness =
            skip_bit_range(term, &cursor, end) ? LIKE_A_WORD : likeness_of(term);
        const bool is_time = after_date && (*cursor == ':' || term.start[-1] == ':');
        const bool is_year = term.length == 4 && (has_prefix(term, "19") || has_prefix(term, "20"));
        if (likeness == LIKE_A_BARE_NUMBER &&
            (is_time || (is_year && !any_marked && !instructs) || explains_number(cursor, end))) {
            likeness = LIKE_A_WORD;
        }
        likeness = is_numbered_register(term) && starts_with(cursor, " = ") ? LIKE_A_BARE_NUMBER
                                                                            : likeness;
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
        instructs |=
            !after_register && (is_instruction(term) || (numbers > 0 && token_is(term, "address")));
        after_register = token_is(term, "register");
        after_date |= is_date(term);
        after_plural |= token_among(term, plurals);
    }
    return count_wide_digits(text) > 1;
}

/* Whether only a separator stands between the end of one term and the next, as none of a range. */
static bool is_beside(const char *end, struct substring term, const char *separators) {
    return end && !starts_with(end, " - ") && end + strspn(end, separators) == term.start;
}

bool has_marked_pair(struct substring text) {
    const char *cursor = text.start;
    const char *marked_end = NULL;
    for (struct substring term; (term = next_term(&cursor, text.start + text.length)).length > 0;) {
        const bool is_marked = likeness_of(term) == LIKE_A_MARKED_NUMBER;
        if (is_marked && is_beside(marked_end, term, " \t,;:=|")) {
            return true;
        }
        marked_end = is_marked ? cursor : NULL;
    }
    return false;
}

/* Whether two numbers of a remark are the bit fields of its row's value. */
static bool spells_out(struct substring first, struct substring second, const uint32_t row[2]) {
    const uint32_t parts[] = {number_in_cell(first, 10).value, number_in_cell(second, 10).value};
    return row && parts[0] > 0 && parts[1] > 0 && packs(row[1], parts);
}

/* As "load 57, 392" and "toggles 0x039, 0x188" are. An address is narrower than its value. */
static bool is_list(const struct substring before[2], struct substring term) {
    if (!starts_with(before[0].start + before[0].length, ", ")) {
        return false;
    }
    if (!has_prefix(term, "0x") && !has_prefix(before[0], "0x")) {
        return token_among(before[1], WORDS("set", "load", "put"));
    }
    return term.length == before[0].length && term.length > strlen("0x00") &&
           before[1].length > 0 && !is_instruction(before[1]) &&
           !token_among(before[1], WORDS("also", "then", "and"));
}

/* As in "now 0x14" and "do not send". `before` has the last two terms, the later first. */
static bool is_correction(const struct substring before[2], struct substring term) {
    if (likeness_of(term) != LIKE_A_MARKED_NUMBER) {
        return token_is(before[0], "not") &&
               token_among(term, WORDS("write", "written", "send", "sent"));
    }
    return token_among(before[0], WORDS("now", "be")) ||
           (before[1].length == 0 && token_among(before[0], WORDS("through", "thru"))) ||
           (token_is(before[0], "to") && token_is(before[1], "changed")) ||
           (token_is(before[0], "for") && token_is(before[1], "same"));
}

/* Other numbers are usual in a remark, so this takes two marked ones side by side, or two after a
 * word such as "write", or a correction. */
static bool asks_for_write(struct substring remark, const uint32_t row[2]) {
    const char *cursor = remark.start;
    const char *end = remark.start + remark.length;
    const char *marked_end = NULL; /* Of the term before, if that is a marked number. */
    struct substring before[2] = {{"", 0}, {"", 0}};
    size_t wanted = 0; /* The numbers that an instruction still lacks. */
    for (struct substring term; (term = next_term(&cursor, end)).length > 0;) {
        const enum likeness likeness =
            explains_number(cursor, end) ? LIKE_A_WORD : likeness_of(term);
        const bool is_marked = likeness == LIKE_A_MARKED_NUMBER;
        const bool ends_pair = (likeness != LIKE_A_WORD && wanted > 0 && --wanted == 0) ||
                               (is_marked && is_beside(marked_end, term, " \t,:=<->"));
        if ((ends_pair && !is_list(before, term) && !spells_out(before[0], term, row)) ||
            is_correction(before, term)) {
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

static bool only_repeats(struct substring remark, const uint32_t row[2]) {
    const char *cursor = remark.start;
    size_t repeats = 0;
    for (struct substring term;
         (term = next_term(&cursor, remark.start + remark.length)).length > 0;) {
        const uint32_t number = number_in_cell(term, 16).value;
        if (likeness_of(term) != LIKE_A_WORD && number != row[0] && number != row[1]) {
            return false;
        }
        repeats += likeness_of(term) != LIKE_A_WORD;
    }
    return repeats > 0;
}

/* A register that has no use is still written, but with all zeros or all ones. */
static bool disowns_row(struct substring remark, uint32_t value) {
    return token_among(remark, WORDS("read only", "read-only", "deleted", "removed", "obsolete")) ||
           has_prefix(remark, "skip this") || token_is(remark, "do not use") ||
           (token_among(remark, WORDS("not used", "unused")) && (value & (value + 1)) != 0);
}

void check_remark(struct input_reader *reader, struct substring remark, const uint32_t row[2]) {
    if (row && disowns_row(remark, row[1])) {
        doubt_token(reader, remark, "this row is read as a write, though it may not be sent",
                    "delete the row if it is not sent, or else reword this");
    } else if (asks_for_write(remark, row) && !(row && only_repeats(remark, row))) {
        doubt_token(reader, remark, "this is read as a remark, though it may add or change a write",
                    "make the rows say what is sent");
    }
}
