/* The image and its Intel HEX, against bytes laid out by hand and against srec_cat. */
#include "compiler/formats/format.h"
#include "tests/harness/harness.h"

#include <string.h>

#define EXAMPLE "\"$ROOT/tests/data/icx285.tdl\""

static struct programs small_programs(void) {
    static const struct chip chip = {.name = "ad1"};
    static const uint8_t transfer[] = {0x80, 0x35};
    struct program init = {.kind = PROGRAM_INIT};
    struct program mode = {.kind = PROGRAM_MODE, .name = "a"};
    struct programs programs = {.chip = &chip, .pixel_clock = {315000000, 11}};
    LIST_PUSH(test_arena(), init.steps,
              (struct step){.kind = STEP_TRANSFER, .bytes = transfer, .byte_count = 2});
    LIST_PUSH(test_arena(), init.steps,
              (struct step){.kind = STEP_DELAY, .microseconds = 0x100001});
    LIST_PUSH(test_arena(), mode.steps,
              (struct step){.kind = STEP_ACTION, .action = ACTION_WAIT_VD, .count = 3});
    LIST_PUSH(test_arena(), programs.list, init);
    LIST_PUSH(test_arena(), programs.list, mode);
    return programs;
}

Test(image, crc_has_the_published_check_value) {
    cr_expect_eq(crc32_of("123456789", 9), 0xCBF43926);
}

Test(image, is_laid_out_as_the_manual_says) {
    static const char expected[] = "CCDT\0\1\0\0"             /* Version, flags. */
                                   "\0\0\0\x5C\0\0\0\x34"     /* Length, chip. */
                                   "\0\0\0\0\x12\xC6\x84\xC0" /* 315000000 */
                                   "\0\0\0\0\0\0\0\x0B"       /* over 11. */
                                   "\0\0\0\2"                 /* Programs. */
                                   "\0\0\0\x38\0\0\0\x44"     /* init */
                                   "\0\0\0\x3D\0\0\0\x52"     /* mode.a */
                                   "ad1\0init\0mode.a\0"      /* From 0x34. */
                                   "\xF0\0\2\x80\x35"         /* From 0x44. */
                                   "\xD0\0\1\xE0\0\1\0\0\0"   /* A delay with high bits. */
                                   "\x50\0\3\0\0\0";          /* From 0x52. */
    const struct programs programs = small_programs();
    const struct text image = make_image(test_arena(), &programs, MSB_FIRST);
    cr_assert_eq(image.length, sizeof expected - 1 + 4);
    cr_expect_arr_eq(image.bytes, expected, sizeof expected - 1);

    write_bytes("body", expected, sizeof expected - 1);
    run_ok("srec_cat body -binary -crc32-big-endian 0x58 -o whole -binary");
    cr_expect_arr_eq(image.bytes, read_file("whole").bytes, image.length);
}

Test(image, lsb_order_mirrors_the_transfers_and_says_so) {
    const struct programs programs = small_programs();
    const struct text image = make_image(test_arena(), &programs, LSB_FIRST);
    cr_expect_arr_eq(image.bytes + 6, "\0\1", 2);
    cr_expect_arr_eq(image.bytes + 0x44, "\xF0\0\2\x01\xAC\xD0", 6);
}

Test(image, bits_gives_the_exact_clock_and_counts) {
    const struct programs programs = small_programs();
    struct text text = {.arena = test_arena()};
    write_bits(&text, &(struct emission){.arena = test_arena(), .programs = &programs});
    cr_expect_str_eq(text_string(&text),
                     "# ccdtc bits 1\n# chip ad1\n# pixel_clock 315000000/11 Hz\n"
                     "\nprogram init\nframe 1000000000110101\ndelay 1048577\n"
                     "\nprogram mode.a\naction wait_vd 3\n"
                     "\n# end\n");
}

Test(hex, srec_cat_reads_it_back_into_the_bin) {
    const char *const bases[] = {"0", "0xFF00", "0x0800FFF9", "0xFFFF0000"};
    run_ok("ccdtc build " EXAMPLE " -o a.bin");
    for (size_t index = 0; index < COUNT_OF(bases); index++) {
        const struct outcome outcome =
            run("ccdtc build " EXAMPLE " -o a.hex --base %s && "
                "srec_cat a.hex -intel -offset - %s -o back.bin -binary && cmp a.bin back.bin",
                bases[index], bases[index]);
        cr_expect_eq(outcome.status, 0, "%s: %s", bases[index], outcome.out);
        cr_expect_str_empty(outcome.err);
    }
}

Test(hex, no_record_runs_over_64_kib) {
    const char *hex = run_ok("ccdtc build " EXAMPLE " -f hex -o - --base 0x1FFFC");
    cr_expect(starts_with(hex, ":020000040001F9\n:04FFFC0043434454E3\n:020000040002F8\n:10000000"),
              "%.80s", hex);
    cr_expect_str_eq(hex + strlen(hex) - 12, ":00000001FF\n");
}

Test(hex, the_last_byte_may_be_at_the_last_address) {
    run_ok("ccdtc build " EXAMPLE " -o a.bin");
    const size_t highest = 0x100000000 - read_file("a.bin").length;
    run_ok("ccdtc build " EXAMPLE " -o fits.hex --base %zu", highest);
    const struct outcome outcome = run("ccdtc build " EXAMPLE " -o a.hex --base %zu", highest + 1);
    cr_expect_eq(outcome.status, 2);
    expect_contains(outcome.err, format_string(test_arena(), "0x%zX at most", highest));
    cr_expect_not(file_exists("a.hex"));
}
