/* Holds the registers of the model against words that are written as text. */
#include "tests/backends/ad9925/words.h"

#include <stdlib.h>

void expect_words(const struct bench *bench, const char *words) {
    for (char *next = NULL; *words; words = next) {
        const unsigned bank = (unsigned)strtoul(words, &next, 10);
        const unsigned address = (unsigned)strtoul(next + 1, &next, 16);
        const unsigned long value = strtoul(next + 1, &next, 16);
        cr_expect_eq(bench->model->words[bank - 1][address], value,
                     "bank %u address %02X is %06X, not %06lX", bank, address,
                     bench->model->words[bank - 1][address], value);
    }
}

void expect_after_init(const char *sheet, const char *words) {
    expect_words(power_up(sheet, NULL), words);
}
