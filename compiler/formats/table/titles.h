/* Tells titles from rows. Some titles and headings are made of hexadecimal digits, as "CCD 2",
 * "D,A" and "0,1" are. Only the way in which the other rows are written tells them from rows. */
#pragma once

#include "compiler/formats/reader.h"

/* Empty when zeroed. Each pair has a row's two numbers, in the order of the text. */
struct title_evidence {
    size_t rows;
    size_t marked_rows;
    bool has_heading; /* Above the first row. */
    struct substring first[2];
    struct substring second[2];
    struct substring wordlike[2]; /* The shortest unmarked row with a number of only letters. */
    struct substring styled[2];   /* Of each column: the first with a mark or with padding. */
    /* The longest of the rows' first numbers: with a digit, and of letters alone. */
    struct substring longest[2];
    struct substring hashed;     /* The first comment such as "#35 2924". */
    struct substring direction;  /* A line below the last row that says what to send. */
    struct substring bank_title; /* One that names a bank, */
    uint32_t titled_bank;        /* and the number in it. */
    uint32_t selected_bank;      /* The last value that may have selected one. */
};

/* Whether a word and a number, as in "Field 2" and "delay 10", are known to name no register. */
bool is_numbered_title(struct substring word, struct substring number, struct substring line);
void note_row(struct title_evidence *evidence, const struct substring row[2], bool has_heading);
/* For a line that is passed over. */
void note_words(struct title_evidence *evidence, struct substring line, bool is_comment);
/* For each write. Warns of a line between it and the last one that says what to send, or that names
 * a bank which no row has selected. */
void check_lines_above(struct input_reader *reader, struct title_evidence *evidence,
                       uint32_t address, uint32_t value);
/* Warns of a row that could be a title, and of a comment that could be a row. */
void check_titles(struct input_reader *reader, const struct title_evidence *evidence);
