/* Pictures in shades of gray, and the PNG and PGM files that hold them. */
#pragma once

#include "compiler/base/file.h"
#include "compiler/base/text.h"

enum {
    WHITE = 255,
    MAX_IMAGE_SIDE = 16384,
    MAX_IMAGE_PIXELS = 100000000,
    MAX_IMAGE_FILE_BYTES = 256 << 20
};

struct gray_image {
    int64_t width;
    int64_t height;
    uint8_t *pixels; /* Row by row, from the top left. */
};

struct gray_image black_image(struct arena *arena, int64_t width, int64_t height);

static inline uint8_t *image_row(const struct gray_image *image, int64_t row) {
    return image->pixels + row * image->width;
}

bool image_size_fits(int64_t width, int64_t height);
/* The limits above, as a message gives them. */
const char *describe_image_limits(struct arena *arena);

/* Reads either format, by its content. Colour becomes gray, and any depth 8 bits. Gives NULL, or
 * what is wrong with the file, in words that follow its name. */
const char *read_gray_image(struct arena *arena, struct file_contents file,
                            struct gray_image *image);

void write_pgm(struct text *out, const struct gray_image *image);
void write_png(struct text *out, const struct gray_image *image);
