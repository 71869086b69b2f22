/* Nearness is the number of insertions, deletions, changes and swaps, whatever the letter case. */
#include "compiler/base/spelling.h"

#include "compiler/base/text.h"

#include <string.h>

#define DIGITS "0123456789"

enum { MAX_EDITS = 3, LONGEST_WORD = 64 };

/* Whether so many edits turn one word into the other. The budget bounds the recursion. */
static bool within(const char *left, const char *right, size_t edits) {
    while (*left && lower_case(*left) == lower_case(*right)) {
        left++;
        right++;
    }
    if (!*left || !*right) {
        return strlen(left) + strlen(right) <= edits;
    }
    if (edits == 0) {
        return false;
    }
    const bool swapped =
        lower_case(left[0]) == lower_case(right[1]) && lower_case(left[1]) == lower_case(right[0]);
    return within(left + 1, right + 1, edits - 1) || within(left + 1, right, edits - 1) ||
           within(left, right + 1, edits - 1) ||
           (swapped && within(left + 2, right + 2, edits - 1));
}

struct suggestion suggestion_for(const char *word) {
    const size_t length = strlen(word);
    const size_t edits = length <= 4 ? 1 : length <= 9 ? 2 : MAX_EDITS;
    return (struct suggestion){
        .word = word, .length = length, .distance = length > LONGEST_WORD ? 0 : edits + 1};
}

static bool same_digits(const char *left, const char *right) {
    for (;; left++, right++) {
        left += strcspn(left, DIGITS);
        right += strcspn(right, DIGITS);
        if (!*left || *left != *right) {
            return *left == *right;
        }
    }
}

/* A number tells one pin or chip from the next, so V1A is no spelling of V2A. Nor is a name of two
 * letters, such as HL, one of H5. */
static bool may_mean(const char *word, const char *candidate, size_t length) {
    return same_digits(word, candidate) || (length > 2 && !strpbrk(candidate, DIGITS));
}

void suggestion_consider(struct suggestion *suggestion, const char *candidate) {
    const size_t length = strnlen(candidate, LONGEST_WORD + MAX_EDITS + 1);
    const size_t gap =
        length > suggestion->length ? length - suggestion->length : suggestion->length - length;
    const bool single_letters = length == 1 && suggestion->length == 1;
    while (suggestion->distance > gap &&
           within(suggestion->word, candidate, single_letters ? 0 : suggestion->distance - 1) &&
           may_mean(suggestion->word, candidate, length)) {
        suggestion->distance--;
        suggestion->best = candidate;
    }
}
