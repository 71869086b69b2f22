/* Making the results of expressions, and saying what one is when it is not what was wanted. */
#include "compiler/front/resolve/resolver.h"

struct datum word_datum(const char *word) {
    return (struct datum){.kind = DATUM_WORD, .text = word};
}

struct datum truth_datum(bool truth) {
    return word_datum(truth ? "on" : "off");
}

struct datum quantity_datum(struct resolver *resolver, struct quantity quantity, struct span span) {
    if (!rational_valid(quantity.size)) {
        add_help(report(resolver->diagnostics, RULE_OUT_OF_RANGE, span,
                        "this number overflows: it is too large or too fine to hold exactly"),
                 "as a fraction, its two parts may have 18 digits each");
        return FAULT;
    }
    return (struct datum){.kind = DATUM_QUANTITY, .quantity = quantity};
}

bool is_word(struct datum datum, const char *word) {
    return datum.kind == DATUM_WORD && same_word(datum.text, word);
}

int truth_of(struct resolver *resolver, struct datum datum, struct span span) {
    if (is_word(datum, "on") || is_word(datum, "off")) {
        return is_word(datum, "on");
    }
    if (datum.kind == DATUM_QUANTITY && is_bare(datum.quantity)) {
        return datum.quantity.size.numerator != 0;
    }
    add_help(report_mismatch(resolver, span, "a condition", datum),
             "compare it with something, or use 'on' or 'off'");
    return -1;
}

const char *describe_piece(struct resolver *resolver, const struct piece *piece) {
    if (piece->form == FORM_SINGLE) {
        return piece->level == LEVEL_NONE ? describe_datum(resolver, piece->from)
                                          : "a level and a value";
    }
    return piece->form == FORM_LEVEL    ? "a level"
           : piece->level == LEVEL_NONE ? "a range"
                                        : "a waveform";
}

const char *describe_datum(struct resolver *resolver, struct datum datum) {
    switch (datum.kind) {
    case DATUM_QUANTITY:
        return describe_dimension(datum.quantity);
    case DATUM_WORD:
        return format_string(resolver->arena, "the word '%s'", datum.text);
    case DATUM_BLOCK:
        return describe_block(resolver, datum.block);
    case DATUM_LIST:
        return datum.list.count > 1 ? format_string(resolver->arena, "%zu values", datum.list.count)
                                    : describe_piece(resolver, datum.list.pieces);
    default:
        return "a string";
    }
}

bool report_decimal_comma(struct resolver *resolver, struct datum list) {
    for (size_t index = 0; list.kind == DATUM_LIST && index + 1 < list.list.count; index++) {
        const struct piece *piece = &list.list.pieces[index];
        if (piece->tight_comma.start != 0 &&
            (piece->form == FORM_SINGLE || piece[1].form == FORM_SINGLE)) {
            add_help(report(resolver->diagnostics, RULE_SYNTAX, piece->tight_comma,
                            "this looks like a decimal comma, but a comma separates values"),
                     "write a point for a fraction (28.64), and nothing or '_' between thousands "
                     "(1_790)");
            return true;
        }
    }
    return false;
}

struct diagnostic *report_mismatch(struct resolver *resolver, struct span span, const char *wanted,
                                   struct datum found) {
    if (found.kind == DATUM_FAULT || report_decimal_comma(resolver, found)) {
        return NULL;
    }
    return report(resolver->diagnostics, RULE_WRONG_UNIT, span, "expected %s, not %s", wanted,
                  describe_datum(resolver, found));
}
