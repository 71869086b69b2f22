/* Precedence climbing, with one row of the table for each operator. */
#include "compiler/formats/table/code_expression.h"

#include <string.h>

enum { MAX_PARENTHESES = 16, NO_VALUE = -1 };

static const struct binary_operator {
    const char *spelling;
    int precedence;
} operators[] = {{"|", 1}, {"^", 2}, {"&", 3}, {"<<", 4}, {">>", 4}, {"+", 5}, {"-", 5}, {"*", 6}};

struct expression_reader {
    const struct code_tokens *code;
    struct substring token;
    size_t depth;
};

static int64_t read_operations(struct expression_reader *reader, int least_precedence);

static void advance(struct expression_reader *reader, size_t tokens) {
    for (; tokens > 0; tokens--) {
        reader->token = token_after(reader->token);
    }
}

static int64_t read_operand(struct expression_reader *reader) {
    const struct substring token = reader->token;
    advance(reader, 1);
    if (!token_is(token, "(")) {
        const struct cell_number number = constant_of(reader->code, token);
        return number.result == DIGITS_READ && number.value <= INT32_MAX ? (int64_t)number.value
                                                                         : NO_VALUE;
    }
    if (++reader->depth > MAX_PARENTHESES) {
        return NO_VALUE;
    }
    const uint32_t most = largest_of_type(reader->token);
    const bool is_cast = most > 0 && token_is(token_after(reader->token), ")");
    advance(reader, is_cast ? 2 : 0);
    const int64_t value = is_cast ? read_operand(reader) : read_operations(reader, 1);
    const bool is_sound = is_cast ? value <= most : token_is(reader->token, ")");
    advance(reader, is_cast ? 0 : 1);
    reader->depth--;
    return is_sound ? value : NO_VALUE;
}

static const struct binary_operator *operator_at(struct substring token) {
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        if (starts_with(token.start, operators[i].spelling)) {
            return &operators[i];
        }
    }
    return NULL;
}

static int64_t apply(char symbol, int64_t left, int64_t right) {
    switch (symbol) {
    case '|':
        return left | right;
    case '^':
        return left ^ right;
    case '&':
        return left & right;
    case '<':
        return right < 32 ? left << right : NO_VALUE;
    case '>':
        return right < 32 ? left >> right : NO_VALUE;
    case '+':
        return left + right;
    case '-':
        return left - right;
    default:
        return left * right;
    }
}

static int64_t read_operations(struct expression_reader *reader, int least_precedence) {
    int64_t left = read_operand(reader);
    for (const struct binary_operator *next; left >= 0 && (next = operator_at(reader->token)) &&
                                             next->precedence >= least_precedence;) {
        advance(reader, strlen(next->spelling));
        const int64_t right = read_operations(reader, next->precedence + 1);
        left = right >= 0 ? apply(next->spelling[0], left, right) : NO_VALUE;
        left = left <= INT32_MAX ? left : NO_VALUE;
    }
    return left;
}

bool read_expression(const struct code_tokens *code, struct substring *token, uint32_t *value) {
    struct expression_reader reader = {code, *token, 0};
    const int64_t result = read_operations(&reader, 1);
    if (result >= 0) {
        *token = reader.token;
        *value = (uint32_t)result;
    }
    return result >= 0;
}
