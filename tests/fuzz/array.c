/* Fuzzes the reader of C arrays, and all of decode behind it. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_reader(INPUT_ARRAY, data, size);
    return 0;
}
