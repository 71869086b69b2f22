/* Fuzzes the reader of SPI exports, and all of decode behind it. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_reader(INPUT_SPI_EXPORT, data, size);
    return 0;
}
