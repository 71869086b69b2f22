/* The firmware's image reader: it plays what `bits` says, and of a damaged image nothing. */
#include "tests/runtime/recorder.h"

#include "compiler/formats/image.h"

#include <string.h>

static struct text image_of(const char *path, const char *chip) {
    const struct programs *programs = compile_path(source_path(path), chip).programs;
    cr_assert_not_null(programs);
    return make_image(test_arena(), programs, MSB_FIRST);
}

/* Plays a copy of exactly that size, so that the sanitizer sees any read past it. */
static int play(struct recorder *recorder, const char *bytes, size_t size, const char *chip,
                const char *program) {
    struct arena arena = {0};
    const int error =
        ccdt_image_play(&recorder->bus, arena_copy(&arena, bytes, size), size, chip, program);
    arena_release(&arena);
    return error;
}

static void expect_steps(struct file_contents image, const char *chip, const char *bits) {
    const char *expected = plain_steps(bits);
    struct recorder *recorder = new_recorder();
    for (const char *next = expected; (next = strstr(next, "program ")) != NULL;) {
        next += strlen("program ");
        const char *name = arena_string(test_arena(), next, strcspn(next, "\n"));
        text_format(&recorder->steps, "program %s\n", name);
        cr_expect_eq(play(recorder, image.bytes, image.length, chip, name), 0);
    }
    cr_expect_gt(recorder->calls, 0);
    cr_expect_str_eq(text_string(&recorder->steps), expected);
}

Test(reader, plays_the_steps_of_bits_on_every_chip) {
    for (const struct chip *const *chip = builtin_chips; *chip != NULL; chip++) {
        const char *bits = run_ok("set -- build \"$ROOT/" EVERY_CHIP_SHEET
                                  "\" --chip %s; ccdtc \"$@\" -o a.bin && "
                                  "printf '\\377\\377' >> a.bin && ccdtc \"$@\" -f bits -o -",
                                  (*chip)->name);
        expect_steps(read_file("a.bin"), (*chip)->name, bits);
    }
}

Test(reader, plays_the_frozen_image_of_version_1) {
    expect_steps(read_file(source_path("tests/data/frozen/camera.bin")), "ad9925",
                 read_file(source_path("tests/data/frozen/camera.bits")).bytes);
}

Test(reader, passes_over_debug_information) {
    expect_steps(read_file(source_path("tests/data/frozen/debug-info.bin")), "ad9849",
                 read_file(source_path("tests/data/frozen/debug-info.bits")).bytes);
}

Test(reader, sends_nothing_of_an_image_that_is_cut_or_has_a_wrong_bit) {
    const struct text image = image_of(EVERY_CHIP_SHEET, "ad9940");
    struct recorder *recorder = new_recorder();
    size_t accepted = 0;
    for (size_t size = 0; size < image.length; size++) {
        accepted += play(recorder, image.bytes, size, "ad9940", "init") != CCDT_IMAGE_TRUNCATED;
    }
    for (size_t bit = 0; bit < image.length * 8; bit++) {
        uint8_t *byte = (uint8_t *)&image.bytes[bit / 8];
        *byte ^= 1U << bit % 8;
        accepted += play(recorder, image.bytes, image.length, "ad9940", "init") == 0;
        *byte ^= 1U << bit % 8;
    }
    cr_expect_eq(accepted, 0);
    cr_expect_eq(recorder->calls, 0);
}

/* The image with other bytes at one place, and a CRC to match. */
static const char *altered(const struct text *image, size_t at, const char *bytes, size_t count) {
    char *copy = arena_copy(test_arena(), image->bytes, image->length);
    memcpy(copy + at, bytes, count);
    const uint32_t crc = crc32_of(copy, image->length - 4);
    for (size_t index = 0; index < 4; index++) {
        copy[image->length - 1 - index] = (char)(crc >> 8 * index);
    }
    return copy;
}

Test(reader, a_good_crc_does_not_excuse_bad_contents) {
    const struct text image = image_of("tests/data/icx285.tdl", NULL);
    const size_t last_step = image.length - 4 - 3;
    const struct {
        size_t at;
        const char *bytes;
        size_t count;
        int error;
    } cases[] = {
        {0, "X", 1, CCDT_IMAGE_BAD_MAGIC},
        {5, "\2", 1, CCDT_IMAGE_BAD_VERSION},
        {7, "\2", 1, CCDT_IMAGE_BAD_VERSION},
        {7, "\1", 1, CCDT_IMAGE_WRONG_BIT_ORDER},
        {8, "\0\0\0\3", 4, CCDT_IMAGE_TRUNCATED},
        {8, "\0\0\0\x40", 4, CCDT_IMAGE_BAD_CRC},
        {12, "\xFF\xFF\xFF\xFF", 4, CCDT_IMAGE_MALFORMED},
        {32, "\x20", 1, CCDT_IMAGE_MALFORMED},
        {44, "\1", 1, CCDT_IMAGE_MALFORMED},
        {48, "\xFF\xFF\xFF\xFE", 4, CCDT_IMAGE_MALFORMED},
        {last_step, "\xF0\0\1", 3, CCDT_IMAGE_MALFORMED},
        {last_step, "\x60\0\1", 3, CCDT_IMAGE_MALFORMED},
        {last_step, "\xE0\0\1", 3, CCDT_IMAGE_MALFORMED},
        {last_step, "\xD0\x10\0", 3, CCDT_IMAGE_MALFORMED},
        {last_step, "\0\0\1", 3, CCDT_IMAGE_MALFORMED},
    };
    struct recorder *recorder = new_recorder();
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const char *bytes =
            altered(&image, cases[index].at, cases[index].bytes, cases[index].count);
        cr_expect_eq(play(recorder, bytes, image.length, "ad9925", "init"), cases[index].error,
                     "case %zu", index);
    }
    cr_expect_eq(play(recorder, image.bytes, image.length, "ad992", "init"), CCDT_IMAGE_WRONG_CHIP);
    cr_expect_eq(play(recorder, image.bytes, image.length, "ad9925", "initial"),
                 CCDT_IMAGE_NO_PROGRAM);
    cr_expect_eq(recorder->calls, 0);
}

Test(reader, stops_at_the_first_error_and_returns_it) {
    const struct text image = image_of("tests/data/icx285.tdl", NULL);
    struct recorder *recorder = new_recorder();
    play(recorder, image.bytes, image.length, "ad9925", "init");
    for (size_t call = recorder->calls; call > 0; call--) {
        recorder->failing_call = call;
        rewind_recorder(recorder);
        cr_assert_eq(play(recorder, image.bytes, image.length, "ad9925", "init"), CALLBACK_ERROR);
        cr_assert_eq(recorder->calls, call);
    }
    cr_expect_neq(recorder->failing_call, 0);
}

Test(reader, needs_no_library_and_no_variables) {
    cr_expect_str_eq(
        run_ok("arm-none-eabi-gcc -mcpu=cortex-m0 -mthumb -Os -std=c99 -ffreestanding -nostdlib "
               "-e ccdt_image_play \"$ROOT/examples/firmware/reader/ccdt_image.c\" && "
               "arm-none-eabi-size a.out | awk 'NR == 2 { print $1 < 1024, $2, $3 }'"),
        "1 0 0\n");
}
