/* Fuzzes the readers of PNG and PGM, and the stretching of a scene. */
#include "compiler/tools/simulate/scene.h"
#include "tests/fuzz/fuzz.h"

#include <string.h>
#include <zlib.h>

/* libpng stops at a chunk whose CRC is wrong, and no mutation would find the right one. */
static void mend_png_checksums(uint8_t *bytes, size_t size) {
    enum { SIGNATURE = 8, LENGTH = 4, TYPE = 4, CHECKSUM = 4 };
    for (size_t at = SIGNATURE; at + LENGTH + TYPE + CHECKSUM <= size;) {
        size_t length = 0;
        for (size_t index = 0; index < LENGTH; index++) {
            length = length << 8 | bytes[at++];
        }
        if (length > size - at - TYPE - CHECKSUM) {
            return;
        }
        const uLong checksum = crc32(0, bytes + at, (uInt)(TYPE + length));
        at += TYPE + length;
        for (size_t index = CHECKSUM; index-- > 0;) {
            bytes[at++] = (uint8_t)(checksum >> 8 * index);
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct arena arena = {0};
    uint8_t *bytes = NEW_ARRAY(&arena, uint8_t, size + 1);
    memcpy(bytes, data, size);
    if (bytes[0] != 'P') {
        mend_png_checksums(bytes, size);
    }
    struct gray_image image;
    if (!read_gray_image(&arena, fuzz_contents(&arena, bytes, size), &image)) {
        stretch_scene(&arena, &image, 31, 17);
    }
    arena_release(&arena);
    return 0;
}
