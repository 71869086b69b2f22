/* Fuzzes the reader of the bits format, and all of decode behind it. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_reader(INPUT_BITS, data, size);
    return 0;
}
