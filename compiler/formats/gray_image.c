/* PGM is read and written here, and PNG through libpng. */
#include "compiler/formats/gray_image.h"

#include <inttypes.h>
#include <png.h>
#include <string.h>

struct gray_image black_image(struct arena *arena, int64_t width, int64_t height) {
    return (struct gray_image){width, height, NEW_ARRAY(arena, uint8_t, (size_t)(width * height))};
}

bool image_size_fits(int64_t width, int64_t height) {
    return width <= MAX_IMAGE_SIDE && height <= MAX_IMAGE_SIDE &&
           width * height <= MAX_IMAGE_PIXELS;
}

const char *describe_image_limits(struct arena *arena) {
    return format_string(arena, "%d pixels on a side and %d million in all", MAX_IMAGE_SIDE,
                         MAX_IMAGE_PIXELS / 1000000);
}

/* What is left of a file. */
struct gray_reader {
    struct arena *arena;
    const uint8_t *next;
    const uint8_t *end;
    const char *fault;
};

static bool begin_image(struct gray_reader *reader, int64_t width, int64_t height,
                        struct gray_image *image) {
    if (!image_size_fits(width, height)) {
        reader->fault =
            format_string(reader->arena, "is %" PRId64 " by %" PRId64 " pixels; the most is %s",
                          width, height, describe_image_limits(reader->arena));
        return false;
    }
    *image = black_image(reader->arena, width, height);
    return true;
}

/* ---- PGM ---- */

static bool is_pgm_space(uint8_t byte) {
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

static void skip_pgm_comment(struct gray_reader *reader) {
    if (reader->next < reader->end && *reader->next == '#') {
        while (reader->next < reader->end && *reader->next != '\n' && *reader->next != '\r') {
            reader->next++;
        }
    }
}

/* A decimal number and the one space that ends it, or -1. */
static int64_t read_pgm_number(struct gray_reader *reader) {
    for (skip_pgm_comment(reader); reader->next < reader->end && is_pgm_space(*reader->next);) {
        reader->next++;
        skip_pgm_comment(reader);
    }
    int64_t number = -1;
    while (reader->next < reader->end && *reader->next >= '0' && *reader->next <= '9' &&
           number <= INT32_MAX) {
        number = (number < 0 ? 0 : number * 10) + (*reader->next++ - '0');
    }
    skip_pgm_comment(reader);
    return reader->next == reader->end || is_pgm_space(*reader->next++) ? number : -1;
}

static int64_t read_pgm_bytes(struct gray_reader *reader, int64_t count) {
    const uint8_t *bytes = reader->next;
    reader->next += count;
    return count == 1 ? bytes[0] : bytes[0] << 8 | bytes[1];
}

static void read_pgm(struct gray_reader *reader, struct gray_image *image) {
    const bool is_text = reader->next[1] == '2';
    reader->next += 2;
    const int64_t width = read_pgm_number(reader);
    const int64_t height = read_pgm_number(reader);
    const int64_t white = read_pgm_number(reader);
    const int64_t bytes_each = white > WHITE && !is_text ? 2 : 1;
    if (width < 1 || height < 1 || white < 1 || white > UINT16_MAX) {
        reader->fault =
            "is a damaged PGM: its header must give a width, a height and a white level";
        return;
    }
    if (image_size_fits(width, height) &&
        reader->end - reader->next < width * height * bytes_each) {
        reader->fault = "is a damaged PGM: it ends before its last pixel";
        return;
    }
    if (!begin_image(reader, width, height, image)) {
        return;
    }
    if (!is_text && white == WHITE) {
        memcpy(image->pixels, reader->next, (size_t)(width * height));
        return;
    }
    for (int64_t index = 0; index < width * height; index++) {
        const int64_t level =
            is_text ? read_pgm_number(reader) : read_pgm_bytes(reader, bytes_each);
        if (level < 0 || level > white) {
            reader->fault = format_string(reader->arena,
                                          "is a damaged PGM: row %" PRId64 ", column %" PRId64
                                          " has no level from 0 to %" PRId64,
                                          index / width, index % width, white);
            return;
        }
        image->pixels[index] = (uint8_t)((level * WHITE + white / 2) / white);
    }
}

void write_pgm(struct text *out, const struct gray_image *image) {
    text_format(out, "P5\n%" PRId64 " %" PRId64 "\n%d\n", image->width, image->height, WHITE);
    text_add_bytes(out, image->pixels, (size_t)(image->width * image->height));
}

/* ---- PNG ---- */

/* libpng takes its memory from the arena, so that there is one way to run out of it. */
static png_voidp allocate_for_png(png_structp png, png_alloc_size_t size) {
    return arena_allocate(png_get_mem_ptr(png), 1, size);
}

static void free_for_png(png_structp png, png_voidp memory) {
    (void)png;
    (void)memory;
}

static void note_png_error(png_structp png, png_const_charp message) {
    struct gray_reader *reader = png_get_error_ptr(png);
    reader->fault = format_string(reader->arena, "is a damaged PNG: %s", message);
    png_longjmp(png, 1);
}

static void ignore_png_warning(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

static void take_png_bytes(png_structp png, png_bytep bytes, size_t count) {
    struct gray_reader *reader = png_get_io_ptr(png);
    if ((size_t)(reader->end - reader->next) < count) {
        png_error(png, "it ends too soon");
    }
    memcpy(bytes, reader->next, count);
    reader->next += count;
}

/* Every chunk but the pixels' own is passed over, so that no gamma changes a level. */
static void read_png_pixels(png_structp png, struct gray_reader *reader, struct gray_image *image) {
    png_infop info = png_create_info_struct(png);
    png_set_read_fn(png, reader, take_png_bytes);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, info);
    if (!begin_image(reader, png_get_image_width(png, info), png_get_image_height(png, info),
                     image)) {
        return;
    }
    png_set_expand(png);
    png_set_scale_16(png);
    png_set_strip_alpha(png);
    png_set_rgb_to_gray_fixed(png, PNG_ERROR_ACTION_NONE, PNG_RGB_TO_GRAY_DEFAULT,
                              PNG_RGB_TO_GRAY_DEFAULT);
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    for (int64_t row = 0; row < passes * image->height; row++) {
        png_read_row(png, image_row(image, row % image->height), NULL);
    }
    png_read_end(png, NULL);
}

static void read_png(struct gray_reader *reader, struct gray_image *image) {
    png_structp png =
        png_create_read_struct_2(PNG_LIBPNG_VER_STRING, reader, note_png_error, ignore_png_warning,
                                 reader->arena, allocate_for_png, free_for_png);
    if (setjmp(png_jmpbuf(png)) == 0) {
        read_png_pixels(png, reader, image);
    }
}

static void give_png_bytes(png_structp png, png_bytep bytes, size_t count) {
    text_add_bytes(png_get_io_ptr(png), bytes, count);
}

static void flush_png(png_structp png) {
    (void)png;
}

/* Writing to memory leaves libpng no error to report. */
void write_png(struct text *out, const struct gray_image *image) {
    png_structp png = png_create_write_struct_2(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL, out->arena,
                                                allocate_for_png, free_for_png);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(png, out, give_png_bytes, flush_png);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png, info, (png_uint_32)image->width, (png_uint_32)image->height, 8,
                 PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, info);
    for (int64_t row = 0; row < image->height; row++) {
        png_write_row(png, image_row(image, row));
    }
    png_write_end(png, NULL);
}

const char *read_gray_image(struct arena *arena, struct file_contents file,
                            struct gray_image *image) {
    const uint8_t *bytes = (const uint8_t *)file.bytes;
    struct gray_reader reader = {arena, bytes, bytes + file.length, NULL};
    if (starts_with(file.bytes, "P5") || starts_with(file.bytes, "P2")) {
        read_pgm(&reader, image);
    } else if (starts_with(file.bytes, "\x89PNG")) {
        read_png(&reader, image);
    } else {
        reader.fault = "is neither a PNG nor a PGM; save it as one of those";
    }
    return reader.fault;
}
