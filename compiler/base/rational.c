/* Each operation is done in 128 bits, where it cannot overflow, and must then reduce to 64. */
#include "compiler/base/rational.h"

#include "compiler/base/text.h"

#include <inttypes.h>

__extension__ typedef __int128 wide;

static const struct rational invalid = {0, 0};

static wide greatest_divisor(wide left, wide right) {
    left = left < 0 ? -left : left;
    right = right < 0 ? -right : right;
    /* Dividing in 128 bits is slow, and seldom needed. */
    while (right != 0 && (left > INT64_MAX || right > INT64_MAX)) {
        const wide rest = left % right;
        left = right;
        right = rest;
    }
    if (right == 0) {
        return left;
    }
    int64_t divisor = (int64_t)left;
    for (int64_t next = (int64_t)right; next != 0;) {
        const int64_t rest = divisor % next;
        divisor = next;
        next = rest;
    }
    return divisor;
}

/* The range is symmetric, so that negating is always safe. */
static struct rational reduce(wide numerator, wide denominator) {
    if (denominator == 0) {
        return invalid;
    }
    if (denominator != 1) {
        const wide divisor = greatest_divisor(numerator, denominator) * (denominator < 0 ? -1 : 1);
        numerator /= divisor;
        denominator /= divisor;
    }
    if (numerator > INT64_MAX || numerator < -INT64_MAX || denominator > INT64_MAX) {
        return invalid;
    }
    return (struct rational){(int64_t)numerator, (int64_t)denominator};
}

struct rational rational_whole(int64_t value) {
    return value == INT64_MIN ? invalid : (struct rational){value, 1};
}

struct rational rational_make(int64_t numerator, int64_t denominator) {
    return reduce(numerator, denominator);
}

bool rational_valid(struct rational value) {
    return value.denominator != 0;
}

struct rational rational_add(struct rational left, struct rational right) {
    return reduce((wide)left.numerator * right.denominator +
                      (wide)right.numerator * left.denominator,
                  (wide)left.denominator * right.denominator);
}

struct rational rational_subtract(struct rational left, struct rational right) {
    return rational_add(left, rational_negate(right));
}

struct rational rational_multiply(struct rational left, struct rational right) {
    return reduce((wide)left.numerator * right.numerator,
                  (wide)left.denominator * right.denominator);
}

struct rational rational_divide(struct rational left, struct rational right) {
    if (!rational_valid(right)) {
        return invalid;
    }
    return reduce((wide)left.numerator * right.denominator,
                  (wide)left.denominator * right.numerator);
}

struct rational rational_negate(struct rational value) {
    return (struct rational){-value.numerator, value.denominator};
}

struct rational rational_absolute(struct rational value) {
    return value.numerator < 0 ? rational_negate(value) : value;
}

int rational_compare(struct rational left, struct rational right) {
    const wide difference =
        (wide)left.numerator * right.denominator - (wide)right.numerator * left.denominator;
    return (difference > 0) - (difference < 0);
}

int64_t rational_floor(struct rational value) {
    return floor_divide(value.numerator, value.denominator);
}

int64_t rational_ceiling(struct rational value) {
    return -rational_floor(rational_negate(value));
}

double rational_to_double(struct rational value) {
    return (double)value.numerator / (double)value.denominator;
}

int64_t rational_round(struct rational value) {
    if (value.denominator == 1) {
        return value.numerator;
    }
    const int64_t rest = floor_modulo(value.numerator, value.denominator);
    return rational_floor(value) + (rest >= value.denominator - rest);
}

const char *rational_format(struct arena *arena, struct rational value, unsigned places) {
    wide scale = 1;
    for (unsigned place = 0; place < places; place++) {
        scale *= 10;
    }
    const wide scaled = (2 * scale * rational_absolute(value).numerator + value.denominator) /
                        (2 * (wide)value.denominator);
    struct text text = {.arena = arena};
    text_format(&text, "%s%" PRId64, value.numerator < 0 && scaled > 0 ? "-" : "",
                (int64_t)(scaled / scale));
    wide fraction = scaled % scale;
    if (fraction > 0) {
        text_add_char(&text, '.');
    }
    for (; fraction > 0; fraction = fraction * 10 % scale) {
        text_add_char(&text, (char)('0' + fraction * 10 / scale));
    }
    return text_string(&text);
}

static int digit_value(char character) {
    const char lower = lower_case(character);
    if (lower >= '0' && lower <= '9') {
        return lower - '0';
    }
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : 16;
}

/* Nearly every number in a sheet is a few plain digits. */
static bool parse_plain(const char *text, size_t length, struct rational *value) {
    int64_t whole = 0;
    size_t index = 0;
    for (; index < length && index < 18 && text[index] >= '0' && text[index] <= '9'; index++) {
        whole = whole * 10 + (text[index] - '0');
    }
    *value = rational_whole(whole);
    return length > 0 && index == length;
}

bool rational_parse(const char *text, size_t length, struct rational *value) {
    if (parse_plain(text, length, value)) {
        return true;
    }
    const char marker = (char)(length > 2 && text[0] == '0' ? lower_case(text[1]) : '\0');
    const int base = marker == 'x' ? 16 : marker == 'b' ? 2 : 10;
    const wide most = (wide)1 << 120;
    wide numerator = 0;
    wide denominator = 1;
    bool after_digit = false;
    bool after_point = false;
    bool fits = true;
    for (size_t index = base == 10 ? 0 : 2; index < length; index++) {
        const int digit = digit_value(text[index]);
        if (digit < base) {
            fits = fits && numerator < most && denominator < most;
            numerator = fits ? numerator * base + digit : 0;
            denominator *= fits && after_point ? base : 1;
        } else if (after_digit && text[index] == '.' && base == 10 && !after_point) {
            after_point = true;
        } else if (!after_digit || text[index] != '_') {
            return false;
        }
        after_digit = digit < base;
    }
    *value = fits ? reduce(numerator, denominator) : invalid;
    return after_digit;
}
