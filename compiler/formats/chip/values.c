/* Reads a description's numbers, words and names from their strings, and remembers where each
 * name was given. */
#include "compiler/formats/chip/loader.h"

#include <inttypes.h>
#include <string.h>

bool require_key(const struct loader *loader, struct span owner, struct scalar value,
                 const char *key) {
    if (!value.text) {
        report(loader->diagnostics, RULE_MISSING, owner, "the key '%s' is missing here", key);
    }
    return value.text != NULL;
}

static bool parse_fraction(const char *text, struct rational *value) {
    bool negative = text[0] == '-';
    text += negative;
    size_t length = strcspn(text, "/");
    struct rational divisor = rational_whole(1);
    if (!rational_parse(text, length, value) ||
        (text[length] && !rational_parse(text + length + 1, strlen(text + length + 1), &divisor))) {
        return false;
    }
    *value = rational_divide(negative ? rational_negate(*value) : *value, divisor);
    return true;
}

struct rational read_fraction(const struct loader *loader, struct scalar value,
                              struct rational fallback) {
    struct rational number;
    if (!value.text) {
        return fallback;
    }
    if (!parse_fraction(value.text, &number)) {
        add_help(report(loader->diagnostics, RULE_SYNTAX, value.span, "'%.60s' is not a number",
                        value.text),
                 "write numbers as 1790, 0x6FE, 0b101, -2, 4.3 or 12/63, without a unit");
        return fallback;
    }
    if (!rational_valid(number)) {
        report(loader->diagnostics, RULE_OUT_OF_RANGE, value.span,
               "%.60s is too large or too fine to hold exactly", value.text);
        return fallback;
    }
    return number;
}

int64_t read_whole(const struct loader *loader, struct scalar value, int64_t minimum,
                   int64_t maximum, int64_t fallback) {
    struct rational number = read_fraction(loader, value, (struct rational){0, 0});
    if (!rational_valid(number)) {
        return fallback;
    }
    if (number.denominator != 1 || number.numerator < minimum || number.numerator > maximum) {
        report(loader->diagnostics, RULE_OUT_OF_RANGE, value.span,
               "%.60s is not a whole number from %" PRId64 " to %" PRId64, value.text, minimum,
               maximum);
        return fallback;
    }
    return number.numerator;
}

int read_choice(const struct loader *loader, struct scalar value, const char *const *words,
                int fallback) {
    if (!value.text) {
        return fallback;
    }
    size_t count = 0;
    for (; words[count]; count++) {
        if (same_word(words[count], value.text)) {
            return (int)count;
        }
    }
    report(loader->diagnostics, RULE_UNKNOWN_NAME, value.span, "expected %s, not '%.60s'",
           list_names(loader->arena, words, count, "or"), value.text);
    return fallback;
}

const char *read_text(struct scalar value, const char *fallback) {
    return value.text ? value.text : fallback;
}

bool is_identifier(const char *text) {
    size_t length = 0;
    for (; text[length]; length++) {
        char letter = lower_case(text[length]);
        bool digit = letter >= '0' && letter <= '9';
        if (!(letter >= 'a' && letter <= 'z') && letter != '_' && !(digit && length > 0)) {
            return false;
        }
    }
    return length > 0 && length <= MAX_NAME_LENGTH;
}

const char *in_lower_case(struct arena *arena, const char *text) {
    char *copy = arena_string(arena, text, strlen(text));
    for (char *letter = copy; *letter; letter++) {
        *letter = lower_case(*letter);
    }
    return copy;
}

const char *read_name(const struct loader *loader, struct scalar value, const char *fallback) {
    if (!value.text) {
        return fallback;
    }
    if (!is_identifier(value.text)) {
        add_help(report(loader->diagnostics, RULE_SYNTAX, value.span, "'%.60s' is not a name",
                        value.text),
                 "use up to %d letters, digits and underscores, and no digit first",
                 MAX_NAME_LENGTH);
        return fallback;
    }
    return in_lower_case(loader->arena, value.text);
}

void split_scalar(const struct loader *loader, struct scalar value, const char *separator,
                  struct scalar sides[2]) {
    const char *middle = strstr(value.text, separator);
    sides[0] = sides[1] = value;
    if (middle) {
        sides[0].text = arena_string(loader->arena, value.text, (size_t)(middle - value.text));
        sides[1].text = middle + strlen(separator);
    }
}

static const char *key_of(const struct loader *loader, const char *kind, const char *name) {
    return format_string(loader->arena, "%s %s", kind, in_lower_case(loader->arena, name));
}

bool claim_name(struct loader *loader, const char *kind, struct scalar name) {
    void **slot = table_slot(&loader->spans, key_of(loader, kind, name.text));
    const struct span *earlier = *slot;
    if (earlier) {
        add_note(report(loader->diagnostics, RULE_DUPLICATE, name.span,
                        "the %s '%s' is described twice", kind, name.text),
                 *earlier, "it was first described here");
        return false;
    }
    *slot = arena_copy(loader->arena, &name.span, sizeof name.span);
    return true;
}

bool name_is_claimed(const struct loader *loader, const char *kind, const char *name) {
    return table_find(&loader->spans, key_of(loader, kind, name)) != NULL;
}

struct span span_of_name(const struct loader *loader, const char *kind, const char *name) {
    const struct span *span = table_find(&loader->spans, key_of(loader, kind, name));
    return span ? *span : loader->description->span;
}
