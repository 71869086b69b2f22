/* The look-up among the built-in chips. It stands apart from chip.c so that the program that
 * generates their tables can link without them. */
#include "compiler/model/chip/chip.h"

const struct chip *builtin_chip(const char *name) {
    for (const struct chip *const *chip = builtin_chips; *chip; chip++) {
        if (compare_names((*chip)->name, name) == 0) {
            return *chip;
        }
    }
    return NULL;
}
