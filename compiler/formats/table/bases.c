/* Gathers the evidence on a column's base, and reports a number that it leaves in doubt. */
#include "compiler/formats/table/bases.h"

#include "compiler/formats/table/cells.h"

/* Among this many hexadecimal numbers of several digits, some would have a letter or a leading
 * zero. If none has, they may well be decimal. */
enum { DECIMAL_SAMPLE_SIZE = 24, SHORTEST_BARE_BINARY = 7 };

static void keep_first(struct substring *first, struct substring text) {
    *first = first->start ? *first : text;
}

static bool is_in_base(const char *start, size_t length, unsigned base) {
    uint32_t value = 0;
    return read_digits((struct substring){start, length}, base, &value) != DIGITS_MALFORMED;
}

static bool is_capital(char character) {
    return character >= 'A' && character <= 'Z';
}

void note_number(struct table_bases *bases, bool is_value, struct substring text, bool marked,
                 unsigned base) {
    struct base_evidence *column = &bases->columns[is_value];
    const char last = text.start[text.length - 1];
    if (marked || base != 0) {
        keep_first(&bases->stated, text);
        bases->has_hexadecimal_values |= is_value && base == 16;
        return;
    }
    const bool is_binary = is_in_base(text.start, text.length, 2);
    column->has_other_digits |= !is_binary;
    if (text.length == 1 && is_digit(last)) {
        return;
    }
    if (is_binary && text.length >= SHORTEST_BARE_BINARY &&
        !is_in_base(text.start, text.length - 1, 1)) {
        keep_first(&column->binary, text);
    }
    if (text.start[0] == '0' && is_in_base(text.start, text.length, 10) &&
        !is_in_base(text.start, text.length - 1, 1)) {
        keep_first(&column->decimal, text);
    }
    if (starts_with(text.start, "0b") && is_in_base(text.start + 2, text.length - 2, 2)) {
        keep_first(&column->prefixed, text);
    } else if ((last == 'd' || last == 'b') &&
               is_in_base(text.start, text.length - 1, last == 'd' ? 10 : 2)) {
        keep_first(&column->suffixed, text);
    } else if (text.start[0] == '0' || !is_in_base(text.start, text.length, 10)) {
        keep_first(&column->hexadecimal, text);
        column->has_capital |= count_if(text, is_capital) > 0;
        column->has_letter |= !is_in_base(text.start, text.length, 10);
    } else {
        keep_first(&column->decimal, text);
        column->decimal_count++;
        if (column->hexadecimal.start && bases->decimal_title.start &&
            bases->decimal_title.start > column->hexadecimal.start) {
            keep_first(&column->below_decimal_title, text);
        }
    }
}

/* With a number beside it, "Dec" is a month. A memory file says RADIX=UNS. */
void note_title(struct table_bases *bases, struct substring line) {
    if (has_word_among(line, WORDS("hex", "hexadecimal"))) {
        bases->has_hexadecimal_title = true;
    }
    if (has_word_among(line, WORDS("decimal", "dezimal", "uns")) ||
        (has_word_among(line, WORDS("dec")) && count_if(line, is_digit) == 0)) {
        keep_first(&bases->decimal_title, line);
    }
}

static struct diagnostic *refuse_number(struct input_reader *reader, struct substring number,
                                        const char *other_base) {
    const char *text = token_quote(reader, number);
    struct diagnostic *message = refuse_token(
        reader, number, "'%s' can be read two ways: as hexadecimal or as %s", text, other_base);
    add_help(message,
             "write '(hex)' or '(%.3s)' in its column's heading, or mark each number, as "
             "in 0x%s",
             other_base, text);
    return message;
}

static void assume_hexadecimal(struct input_reader *reader, struct substring number) {
    add_help(report(reader->diagnostics, RULE_ASSUMED, token_span(reader, number),
                    "'%s' is read as hexadecimal, though its whole column could be decimal",
                    token_quote(reader, number)),
             "say which with a heading, such as 'Address (hex), Value (dec)'");
}

/* For a column that has neither a letter nor a leading zero. */
static void doubt_decimal(struct input_reader *reader, const struct table_bases *bases,
                          struct substring number, size_t count) {
    if (bases->stated.start) {
        add_note(refuse_number(reader, number, "decimal"), token_span(reader, bases->stated),
                 "this number's base is given");
    } else if (bases->decimal_title.start) {
        add_note(refuse_number(reader, number, "decimal"), token_span(reader, bases->decimal_title),
                 "this line speaks of decimal");
    } else if (bases->has_hexadecimal_title) {
        return;
    } else if (count >= DECIMAL_SAMPLE_SIZE) {
        add_note(refuse_number(reader, number, "decimal"), NO_SPAN,
                 "no number in its column has a letter or a leading zero");
    } else {
        assume_hexadecimal(reader, number);
    }
}

/* Leading zeros speak for hexadecimal, but decimal numbers can be padded too. */
static void doubt_padding(struct input_reader *reader, const struct table_bases *bases,
                          const struct base_evidence *column) {
    if (column->has_letter || !column->decimal.start) {
        return;
    }
    if (bases->decimal_title.start) {
        add_note(refuse_number(reader, column->decimal, "decimal"),
                 token_span(reader, bases->decimal_title), "this line speaks of decimal");
    } else if (bases->stated.start && !bases->has_hexadecimal_title) {
        assume_hexadecimal(reader, column->decimal);
    }
}

void check_bases(struct input_reader *reader, const struct table_bases *bases) {
    size_t doubtful = 0;
    for (size_t i = 0; i < COUNT_OF(bases->columns); i++) {
        doubtful += bases->columns[i].hexadecimal.start ? 0 : bases->columns[i].decimal_count;
    }
    for (size_t i = 0; i < COUNT_OF(bases->columns); i++) {
        const struct base_evidence *column = &bases->columns[i];
        const struct substring suffixed = column->suffixed;
        if (column->prefixed.start && column->prefixed.length != column->hexadecimal.length) {
            refuse_number(reader, column->prefixed, "binary");
        } else if (column->binary.start && !column->has_other_digits) {
            refuse_number(reader, column->binary, "binary");
        } else if (column->below_decimal_title.start) {
            refuse_ambiguity(reader, column->below_decimal_title, "number",
                             "as hexadecimal, or as the decimal that a line above speaks of",
                             "write it in hexadecimal with 0x, or as Verilog does, as in 24'd171");
        } else if (column->hexadecimal.start && !(suffixed.start && column->has_capital)) {
            doubt_padding(reader, bases, column);
        } else if (suffixed.start && (bases->stated.start || column->has_capital)) {
            refuse_number(reader, suffixed,
                          suffixed.start[suffixed.length - 1] == 'd' ? "decimal" : "binary");
        } else if (i == 0 && column->decimal.start && bases->has_hexadecimal_values &&
                   !bases->decimal_title.start) {
            assume_hexadecimal(reader, column->decimal); /* Few give only the values in it. */
        } else if (column->decimal.start && !suffixed.start) {
            doubt_decimal(reader, bases, column->decimal, doubtful);
        }
    }
}
