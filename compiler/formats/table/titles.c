/* Finds a row that stands out from the others as a title would, and a title that may do more. */
#include "compiler/formats/table/titles.h"

#include "compiler/formats/table/prose.h"

#include <string.h>

static bool is_marked(struct substring number) {
    return number.length > 0 && number_in_cell(number, 16).marked;
}

static bool is_padded(struct substring number) {
    enum { SHORTEST_PADDED = 6 };
    return number.length >= SHORTEST_PADDED && number.start[0] == '0' && !is_marked(number);
}

static bool is_all_letters(struct substring number) {
    size_t letters = 0;
    while (letters < number.length && digit_value(number.start[letters]) >= 10) {
        letters++;
    }
    return letters == number.length;
}

bool is_numbered_title(struct substring word, struct substring number, struct substring line) {
    if (number.length == 0 || is_marked(number) || is_number(word) ||
        likeness_of(word) != LIKE_A_WORD || memchr(word.start, '_', word.length)) {
        return false;
    }
    const bool is_emphasised =
        line.start[strspn(line.start, " \t")] == '*' && number.start[number.length] == '*';
    const bool is_ordinal = number.length <= 2 && (number.start[0] != '0' || number.length == 1);
    return is_emphasised || has_word_among(word, WORDS("total")) ||
           token_among(word, WORDS("delay", "wait", "sleep", "pause")) ||
           (is_ordinal && number.start == word.start + word.length + 1 && number.start[-1] == ' ' &&
            has_word_among(word, WORDS("bank", "page", "table", "section", "part", "step", "group",
                                       "field", "region", "pattern", "vpat", "sequence", "vseq")));
}

/* The number after the first word, if that is "bank". */
static bool names_bank(struct substring line, uint32_t *bank) {
    const char *word = line.start + strspn(line.start, " \t#/;*-=[|,\"");
    const size_t length = strnlen(word, strlen("bank"));
    if (!token_is((struct substring){word, length}, "bank")) {
        return false;
    }
    const char *digit = word + length + (word[length] == ' ');
    *bank = (uint32_t)(*digit - '0');
    return is_digit(*digit) && !is_name_character(digit[1]);
}

/* As "...", "(repeat for group 1)", "if binning:" and "Old values, do not use" do. */
static bool directs_rows(struct substring line) {
    const char *cursor = line.start + strspn(line.start, " \t|,;\"(");
    const bool is_gap =
        (starts_with(cursor, "...") && cursor[3] != '.') || starts_with(cursor, "\u2026");
    const struct substring first = next_word(&cursor, line.start + line.length);
    return is_gap || token_among(first, WORDS("if", "else", "else:", "repeat", "ditto")) ||
           (has_word_among(line, WORDS("not", "never")) &&
            has_word_among(line, WORDS("use", "send", "sent", "write", "written")));
}

void note_words(struct title_evidence *evidence, struct substring line, bool is_comment) {
    const char *mark = line.start + strspn(line.start, " \t");
    uint32_t bank = 0;
    if (!is_comment && directs_rows(line)) {
        evidence->direction = line;
    }
    if (names_bank(line, &bank)) {
        evidence->bank_title = line;
        evidence->titled_bank = bank;
    }
    if (*mark == '#' && digit_value(mark[1]) >= 0 && !evidence->hashed.start) {
        struct table_cells cells;
        split_one_line(mark + 1, ANY_SEPARATOR, &cells);
        if (likeness_of(cell_text(&cells, 0)) == LIKE_A_BARE_NUMBER &&
            is_number(cell_text(&cells, 1)) && could_hold_write(line)) {
            evidence->hashed = line;
        }
    }
}

/* The register that selects a bank has to be in every bank, so it takes the last address. Titles
 * count banks from 0 or from 1. */
void check_lines_above(struct input_reader *reader, struct title_evidence *evidence,
                       uint32_t address, uint32_t value) {
    const bool was_selected = evidence->titled_bank - evidence->selected_bank <= 1;
    evidence->selected_bank = address == INT8_MAX ? value : evidence->selected_bank;
    if (evidence->bank_title.start && evidence->rows > 0 && !was_selected &&
        evidence->titled_bank - evidence->selected_bank > 1) {
        doubt_token(reader, evidence->bank_title, "this title selects no bank",
                    "if the chip has a bank select, add the row that writes it");
    }
    if (evidence->direction.start && evidence->rows > 0) {
        doubt_token(reader, evidence->direction,
                    "this line is passed over, though it may say which rows are sent",
                    "list just the rows that are sent, and put '#' before a remark");
    }
    evidence->bank_title = evidence->direction = (struct substring){0};
}

void note_row(struct title_evidence *evidence, const struct substring row[2], bool has_heading) {
    const struct substring *shortest = evidence->wordlike;
    const bool is_numbered_word = row[0].length == 1 && is_all_letters(row[1]);
    const bool is_word = is_all_letters(row[0]);
    const bool has_mark = is_marked(row[0]) || is_marked(row[1]);
    if (evidence->rows < 2) {
        memcpy(evidence->rows == 0 ? evidence->first : evidence->second, row, 2 * sizeof *row);
    }
    if (evidence->rows++ == 0) {
        evidence->has_heading = has_heading;
    }
    if ((is_word || is_numbered_word) && !has_mark &&
        (!shortest[0].start ||
         row[0].length + row[1].length < shortest[0].length + shortest[1].length)) {
        memcpy(evidence->wordlike, row, 2 * sizeof *row);
    }
    struct substring *longest = &evidence->longest[is_word];
    *longest = row[0].length > longest->length ? row[0] : *longest;
    evidence->marked_rows += has_mark;
    for (size_t i = 0; i < 2; i++) {
        if (!evidence->styled[i].start && (is_marked(row[i]) || is_padded(row[i]))) {
            evidence->styled[i] = row[i];
        }
    }
}

/* Whether a row lacks the marks or the padding of others. One that begins with a digit may simply
 * leave a small second number unmarked. */
static bool stands_out(const struct substring row[2], const struct substring others[2],
                       bool marks_are_usual) {
    bool differs = marks_are_usual &&
                   (is_marked(others[0]) || (is_marked(others[1]) && is_all_letters(row[0])));
    for (size_t i = 0; i < 2; i++) {
        differs |= is_padded(others[i]) && row[i].length < others[i].length;
    }
    return differs && !is_marked(row[0]) && !is_marked(row[1]);
}

void check_titles(struct input_reader *reader, const struct title_evidence *evidence) {
    const struct substring *first = evidence->first;
    const bool marks_are_usual = 2 * evidence->marked_rows >= evidence->rows;
    const struct substring *title = NULL;
    /* A padded table may still select its bank with a lone digit. */
    const bool is_usual = !marks_are_usual && first[0].length == evidence->second[0].length &&
                          first[1].length == 1 && !is_all_letters(first[0]);
    if (!evidence->has_heading && !is_usual &&
        ((is_all_letters(first[0]) && is_all_letters(first[1])) ||
         stands_out(first, evidence->second, marks_are_usual))) {
        title = first;
    } else if (evidence->wordlike[0].start &&
               stands_out(evidence->wordlike, evidence->styled, marks_are_usual)) {
        title = evidence->wordlike;
    } else if (evidence->longest[1].length == strlen("CCD") && evidence->longest[0].length == 2) {
        title = &evidence->longest[1];
    }
    if (title) {
        refuse_ambiguity(
            reader, title[0], "line", "as a row, or as a title",
            "write 0x before the numbers of a row, put '#' before a title, or head the "
            "columns 'Address' and 'Value'");
    }
    /* A row that has been commented out is written as the others are. */
    if (evidence->hashed.start && is_marked(evidence->styled[0])) {
        doubt_token(reader, evidence->hashed,
                    "this line is read as a comment, though '#' could mark a number",
                    "write a row as the others are written, or put a space after '#'");
    }
}
