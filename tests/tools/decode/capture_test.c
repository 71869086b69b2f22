/* Captures of the three wires, written by hand and by sigrok. */
#include "tests/tools/decode/reading.h"

#include <string.h>

#define WIRES "$var wire 1 l SL $end $var wire 1 c SCK $end $var wire 1 d SDI $end\n"
#define BEGIN "$timescale 1 ns $end\n" WIRES "$enddefinitions $end\n"
/* The bits 1, 0 and 1. */
#define TRANSFER "#0 1l #1 0l 0c 1d #2 1c #3 0c 0d #4 1c #5 0c 1d #6 1c #7 1l\n"

Test(capture, bits_are_taken_at_rising_edges_while_the_load_wire_is_low) {
    static const struct example examples[] = {
        {BEGIN "#0 1l 0c 0d\n" TRANSFER, "init: A0/3;"},
        /* A clock that idles high, runs between transfers, and a load pulse without one. */
        {BEGIN "$dumpvars xl xc xd $end #0 1l 1c\n" TRANSFER "#8 0c #9 1c #10 0l #11 1l\n" TRANSFER,
         "init: A0/3 A0/3;"},
        /* Data that moves with the clock, listed after it and under a repeated time. */
        {BEGIN "1l #0 0l 0c 0d #1 1c #1 1d #2 0c #3 1c 0d #4 1l", "init: 80/2;"},
        {BEGIN "b1 l #0 b0 l b0 c b1 d b1010 w r0.5 v $comment 1l $end #1 b1 c #2 b1 l",
         "init: 80/1;"},
        /* VHDL's weak levels count, and its other levels may stand on any other wire. */
        {BEGIN "#0 Hl Lc Ud Ww -v #1 Ll Hd #2 Hc #3 Lc Ld #4 bH c #5 Hl", "init: 80/2;"},
        {"META samplerate: 1000\n$comment chip ad9849 $end $comment pixel_clock 20000000 Hz $end\n"
         "$var wire 1 l cs $end $var wire 1 c clk $end $var wire 1 d mosi $end\n"
         "$var wire 8 w SL $end $enddefinitions $end\n" TRANSFER,
         "ad9849 20000000 Hz init: A0/3;"},
    };
    expect_readings(examples, COUNT_OF(examples));
}

Test(capture, a_transfer_that_had_begun_is_left_out) {
    static const char text[] = BEGIN "#0 0l 0c 1d #1 1c #2 0c #3 1c #4 1l\n" TRANSFER;
    const char *read = reading_of(text, sizeof text - 1, NULL);
    expect_contains(read, "init: A0/3;in:4:13: warning: the capture begins inside a transfer");
    expect_contains(read, "with its 2 bits");
}

Test(capture, a_second_wire_with_a_usual_name_gets_a_warning) {
    static const char text[] = "$var wire 1 m MOSI $end $var wire 1 k CLK $end\n" BEGIN TRANSFER;
    const char *read = reading_of(text, sizeof text - 1, NULL);
    expect_contains(read, "the wire 'SDI' is read, though 'MOSI' could be meant");
    expect_lacks(read, "'CLK'");
    cr_expect_str_eq(reading_of(text, sizeof text - 1, (const char *[]){"SL", "SCK", "SDI"}),
                     "init: A0/3;");
}

Test(capture, wires_by_name_and_scope) {
    static const char text[] = "$scope module a $end $var wire 1 l Channel 0 $end\n"
                               "$var wire 1 c K $end $var wire 1 d D2 $end $upscope $end\n"
                               "$scope module b $end $var wire 1 e K $end $upscope $end\n"
                               "$enddefinitions $end\n" TRANSFER;
    size_t length = sizeof text - 1;
    cr_expect_str_eq(reading_of(text, length, (const char *[]){"Channel 0", "a.K", "d2"}),
                     "init: A0/3;");
    expect_contains(reading_of(text, length, (const char *[]){"Channel 0", "K", "D2"}),
                    "in:3:36: error: two wires are named 'K'");
    const char *unnamed = reading_of(text, length, NULL);
    expect_contains(unnamed, "the capture has no one-bit wire named 'SL'");
    expect_contains(unnamed, "it has Channel 0, K, D2 and K");
}

Test(capture, refusals) {
    static const struct example examples[] = {
        {"$timescale 1 ns", "in:1:1: error: the file is cut short: this has no $end"},
        {WIRES, "in:1:68: error: the file is cut short: it has no $enddefinitions"},
        {BEGIN TRANSFER "#8 0l 0c #9 1c",
         "in:5:10: error: the capture is cut short: it ends 1 bit"},
        {BEGIN "#0 0l 0c zd #1 1c #2 1l", "in:4:13: error: the data wire is neither high nor low"},
        {BEGIN "#0 0l ?c", "in:4:7: error: expected a time or a change of level, not '?c'"},
        {BEGIN "#0 1l 0c #1 1c", "the capture has no frame"},
    };
    expect_refusals(examples, COUNT_OF(examples));
}

/* A byte a sample, with the load, clock and data wires in bits 0, 1 and 2. */
static void add_transfer(struct text *samples, const char *bits) {
    text_add_repeated(samples, 1, 4);
    for (; *bits; bits++) {
        char data = *bits == '1' ? 4 : 0;
        text_add_repeated(samples, data, 2);
        text_add_repeated(samples, (char)(data | 2), 2);
    }
    text_add_repeated(samples, 0, 2);
    text_add_repeated(samples, 1, 4);
}

static void capture_with_sigrok(const char *const *transfers) {
    struct text samples = {.arena = test_arena()};
    for (; *transfers; transfers++) {
        add_transfer(&samples, *transfers);
    }
    write_bytes("samples.raw", samples.bytes, samples.length);
    run_ok("sigrok-cli -I binary:numchannels=4:samplerate=24000000 -i samples.raw -O vcd "
           ">capture.vcd");
}

Test(capture, from_sigrok) {
    capture_with_sigrok((const char *[]){"0000100011", "11111111", NULL});
    struct file_contents vcd = read_file("capture.vcd");
    cr_expect_str_eq(reading_of(vcd.bytes, vcd.length, (const char *[]){"0", "1", "2"}),
                     "init: 08C0/10 FF/8;");
}

#define NUMBERED "Time [s],Packet ID,MOSI,MISO\n"
#define TYPED "name,type,start_time,duration,\"mosi\",\"miso\"\n"

static const char *export_reading(const char *text) {
    return reading_of(text, strlen(text), NULL);
}

Test(spi_export, packets_are_transfers) {
    expect_contains(export_reading(NUMBERED "0.1,0,0x80,0xFF\n0.2,0,0xD5,0xFF\n0.3,1,0x01,0xFF\n"),
                    "init: 80D5/16 01/8;in:1:20: warning: the top bit of each byte");
    expect_contains(export_reading("Packet;MOSI\n0;0x80\n;\n1;0x01\n"), "init: 80/8 01/8;");
    const char *read = export_reading(
        TYPED "SPI,result,0,1,0x11,\nSPI,disable,1,1,,\nSPI,enable,2,1,,\nSPI,result,3,1,0x80,\n"
              "SPI,result,4,1,0xD5,\nSPI,disable,5,1,,\n");
    expect_contains(read, "init: 80D5/16;");
    expect_contains(read, "in:2:5: warning: the capture begins inside a transfer");
}

Test(spi_export, bytes_before_the_first_packet_are_left_out) {
    static const char text[] = NUMBERED "0.1,,0x11,0xFF\n0.2,0,0x80,0xFF\n";
    expect_contains(reading_of(text, sizeof text - 1, NULL),
                    "init: 80/8;in:2:6: warning: the capture begins inside a transfer");
}

Test(spi_export, refusals) {
    static const struct example examples[] = {
        {"Time [s],MOSI,MISO\n0.1,0x80,0xFF\n", "help: give the analyser the load wire"},
        {NUMBERED "0.1,0,0x80,0xFF\n0.2,,0x80,0xFF\n",
         "in:3:5: error: this byte has no packet number"},
        {NUMBERED "0.1,0,128,255\n", "in:2:7: error: expected a byte such as 0x1A, not '128'"},
        {NUMBERED "0.1,0,0x0080,0xFF\n", "expected a byte"},
        {NUMBERED, "this export has no whole transfer"},
        {TYPED "SPI,enable,2,1,,\nSPI,result,3,1,0x80,\n", "the capture is cut short"},
        {TYPED "SPI,error,2,1,,\n", "expected 'enable', 'result' or 'disable'"},
    };
    expect_refusals(examples, COUNT_OF(examples));
}

Test(spi_export, a_byte_may_have_one_digit_unless_the_file_ends_there) {
    expect_contains(export_reading(NUMBERED "0.1,0,0x5,0x0\n0.2,0,0x1A,0x0\n"), "init: 051A/16;");
    expect_contains(export_reading(NUMBERED "0.1,0,0x1A,0x0\n0.2,0,0x5"), "in:3:7: error");
}
