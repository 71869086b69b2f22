/* Fuzzes the reader of images, and all of decode behind it: as they come, and with a good CRC. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct arena arena = {0};
    uint8_t *sealed = arena_copy(&arena, data, size);
    fuzz_seal_image(sealed, size);
    fuzz_reader(INPUT_IMAGE, data, size);
    fuzz_reader(INPUT_IMAGE, sealed, size);
    arena_release(&arena);
    return 0;
}
