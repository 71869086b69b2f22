/* The readers of bits, bin and hex, on files made by hand from ccdtc-formats(5). */
#include "compiler/formats/image.h"
#include "tests/tools/decode/reading.h"

#include <string.h>

Test(bits, steps) {
    static const struct example examples[] = {
        {"program init\nframe 0000 1000 10000001  # a remark\n\naction wait_vd 3\r\ndelay 500\n"
         "program mode.live\n  action vdriver_on",
         "init: 0881/16 wait_vd*3 delay 500;mode.live: vdriver_on*1;"},
        {"# ccdtc bits 1\n# chip ad9925\n# pixel_clock 315000000/11 Hz\n# chip of the old block\n"
         "program wake\n# chip other\n# end\n",
         "ad9925 28636363.6 Hz wake:;"},
    };
    expect_readings(examples, COUNT_OF(examples));
}

Test(bits, refusals) {
    static const struct example examples[] = {
        {"# ccdtc bits 2\n", "in:1:14: error: this is version '2' of the bits format"},
        {"# ccdtc bits 1\nprogram init\ndelay 5\n", "in:3:8: error: the file is cut short"},
        {"# ccdtc bits 1\n# pixel_clock 28 MHz\n", "in:2:15: error: expected a pixel clock"},
        {"# ccdtc bits 1\n# pixel_clock 1/x Hz\n", "in:2:15: error: expected a pixel clock"},
        {"# ccdtc bits 1\ndelay 5\n", "in:2:1: error: expected 'program' before the first step"},
        {"program init\nframe 00001000 101\n", "in:2:1: error: this frame has 11 bits"},
        {"program init\nframe\n", "this frame has 0 bits"},
        {"program init\nframe 00002000\n", "in:2:11: error: a frame has only the bits 0 and 1"},
        {"program init\ndelay 5us\n", "in:2:7: error: expected microseconds"},
        {"program init\ndelay 5 us\n", "in:2:9: error: expected the end of the line, not 'us'"},
        {"program init\naction jump\n", "in:2:8: error: there is no action 'jump'"},
        {"program init\naction wait_vd 0\n", "in:2:16: error: expected a count, from 1"},
        {"program init\nsend 0\n", "in:2:1: error: expected 'program', 'frame', 'delay' or"},
        {"program init\nprogram sleep\n", "in:2:9: error: 'sleep' is not a program's title"},
        {"program mode.high\n", "'mode.high' is not a program's title"},
        {"program mode.a;b\n", "'mode.a;b' is not a program's title"},
        {"program mode.a\nprogram mode.A\n", "in:2:9: error: program 'mode.A' has the name of"},
        {"program mode.a\nprogram shutter.a\n", "in:2:9: error: program 'shutter.a' has the name"},
    };
    expect_refusals(examples, COUNT_OF(examples));
}

enum { SAMPLE_SIZE = 70, SAMPLE_STEPS_AT = 52 };

struct sample {
    uint8_t bytes[SAMPLE_SIZE];
};

// clang-format off
static const struct sample unsealed = {{
    'C', 'C', 'D', 'T', 0, 1, 0, 0, 0, 0, 0, SAMPLE_SIZE, 0, 0, 0, 44,
    0, 0, 0, 0, 0, 0, 0, 25, 0, 0, 0, 0, 0, 0, 0, 2,
    0, 0, 0, 1, 0, 0, 0, 47, 0, 0, 0, SAMPLE_STEPS_AT,
    'a', 'b', 0, 'i', 'n', 'i', 't', 0,
    0xF0, 0, 2, 0x08, 0xC1, 0xE0, 0x01, 0xF4, 0x50, 0, 3, 0, 0, 0,
}};
// clang-format on

#define SAMPLE_READING "ab 12.5 Hz init: 08C1/16 delay 500 wait_vd*3;"

/* The sample with one byte changed, and with a CRC that fits. */
static struct sample sample_with(size_t offset, uint8_t byte) {
    struct sample sample = unsealed;
    sample.bytes[offset] = byte;
    uint32_t crc = crc32_of(sample.bytes, SAMPLE_SIZE - 4);
    for (size_t i = 0; i < 4; i++) {
        sample.bytes[SAMPLE_SIZE - 4 + i] = (uint8_t)(crc >> (24 - 8 * i));
    }
    return sample;
}

static const char *reading_with(size_t offset, uint8_t byte) {
    return reading_of(sample_with(offset, byte).bytes, SAMPLE_SIZE, NULL);
}

Test(image, steps_in_either_bit_order) {
    cr_expect_str_eq(reading_with(0, 'C'), SAMPLE_READING);
    expect_contains(reading_with(7, 1), "init: 1083/16");
}

Test(image, a_number_of_more_than_20_bits) {
    /* The delay of 0x1F4 becomes the high bits of the count that follows it. */
    expect_contains(reading_with(SAMPLE_STEPS_AT + 5, 0xD0), "08C1/16 wait_vd*524288003;");
}

Test(image, erased_flash_after_it_is_ignored) {
    uint8_t sector[256];
    memset(sector, 0xFF, sizeof sector);
    memcpy(sector, sample_with(0, 'C').bytes, SAMPLE_SIZE);
    cr_expect_str_eq(reading_of(sector, sizeof sector, NULL), SAMPLE_READING);
}

Test(image, every_truncation_and_flipped_bit_is_refused) {
    struct sample sample = sample_with(0, 'C');
    for (size_t length = 4; length < SAMPLE_SIZE; length++) {
        expect_contains(
            reading_of(sample.bytes, length, NULL),
            format_string(test_arena(), "byte %zu of the image: it is cut short", length));
    }
    for (size_t bit = 0; bit < (size_t)8 * SAMPLE_SIZE; bit++) {
        struct sample damaged = sample;
        damaged.bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
        expect_contains(reading_of(damaged.bytes, SAMPLE_SIZE, NULL),
                        bit / 8 >= IMAGE_CHIP_AT ? "at byte 66 of the image: it is damaged"
                                                 : "error: ");
    }
}

Test(image, a_good_crc_does_not_excuse_a_bad_layout) {
    expect_contains(reading_with(5, 2), "at byte 4 of the image: its format is version 2");
    expect_contains(reading_with(7, 2), "at byte 6 of the image: it has a flag");
    expect_contains(reading_with(11, 39), "at byte 8 of the image: its length is less");
    expect_contains(reading_with(15, 66), "at byte 12 of the image: this name does not end");
    expect_contains(reading_with(31, 0), "at byte 16 of the image: its pixel clock is not");
    expect_contains(reading_with(35, 4), "at byte 32 of the image: its directory is larger");
    expect_contains(reading_with(39, 44), "'ab' is not a program's title");
    expect_contains(reading_with(43, 40), "at byte 40 of the image: this program overlaps");
    expect_contains(reading_with(43, 64), "at byte 64 of the image: a program runs past the end");
    expect_contains(reading_with(SAMPLE_STEPS_AT, 0x60), "at byte 52 of the image: this is not a");
    expect_contains(reading_with(SAMPLE_STEPS_AT + 2, 12),
                    "at byte 52 of the image: this is not a");
}

Test(hex, as_another_tool_writes_it) {
    static const char *const layouts[] = {
        "-offset 0xFFE0 -o - -intel -line-length=27",
        "-offset 0x1FFF0 -execution-start-address 4 -o - -intel -address-length=3",
        "-offset 0x08000000 -execution-start-address 4 -o - -intel",
    };
    write_bytes("sample.bin", sample_with(0, 'C').bytes, SAMPLE_SIZE);
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        const char *hex = run_ok("srec_cat sample.bin -binary %s", layouts[i]);
        cr_expect_str_eq(reading_of(hex, strlen(hex), NULL), SAMPLE_READING);
    }
}

Test(hex, among_other_records) {
    write_bytes("sample.bin", sample_with(0, 'C').bytes, SAMPLE_SIZE);
    const char *hex = run_ok("srec_cat sample.bin -binary -offset 0x100 -generate 0 4 -constant 7 "
                             "-generate 0x8000000 0x8000004 -constant 9 -o - -intel");
    cr_expect_str_eq(reading_of(hex, strlen(hex), NULL), SAMPLE_READING);
    hex = run_ok("srec_cat sample.bin -binary sample.bin -binary -offset 0x100 -o - -intel");
    expect_contains(reading_of(hex, strlen(hex), NULL), "error: a second image begins here");
}

Test(hex, a_gap_is_erased_memory_if_the_crc_agrees) {
    run_ok(
        "ccdtc build $ROOT/tests/data/icx285.tdl -o whole.bin && ccdtc decode whole.bin >whole && "
        "srec_cat whole.bin -binary -unfill 0xFF 4 -o gaps.hex -intel && "
        "srec_info gaps.hex -intel | grep -c ' - ' | grep -vx 1");
    run_ok("ccdtc decode gaps.hex | tail -n +3 >gaps && tail -n +3 whole | cmp - gaps");
    expect_contains(run("sed 4d gaps.hex | ccdtc decode -").err, "CRC");
}

Test(hex, a_damaged_image_is_reported_at_its_record) {
    write_bytes("sample.bin", sample_with(SAMPLE_STEPS_AT, 0x60).bytes, SAMPLE_SIZE);
    const char *hex = run_ok("srec_cat sample.bin -binary -o - -intel -obs=16 -address-length=2");
    expect_contains(reading_of(hex, strlen(hex), NULL), "in:4:1: error: at byte 52 of the image");
}

Test(hex, refusals) {
    static const struct example examples[] = {
        {":0100000043BD\n", "in:1:12: error: this record is damaged: its checksum is BD, but its "
                            "bytes give BC"},
        {":0100000043BC\n", "in:1:14: error: the file is cut short: it has no end-of-file record"},
        {":0100000043BC\n:02000100", "in:2:1: error: this record is cut short"},
        {":0100000043BC00\n", "in:1:1: error: this record is too long"},
        {":01000000G3BC\n", "in:1:10: error: expected two hexadecimal digits"},
        {":0100000043BC\n0100010043BB\n", "in:2:1: error: expected a record"},
        {":00000001FF\n:00000001FF\n", "in:2:1: error: expected nothing after"},
        {":00000006FA\n", "Intel HEX has no record of type 06"},
        {":0100000044BB\n:00000001FF\n",
         "in:1:1: error: at byte 0 of the image: expected \"CCDT\""},
        {":00000001FF\n", "it is cut short, within its heading"},
    };
    expect_refusals(examples, COUNT_OF(examples));
}
