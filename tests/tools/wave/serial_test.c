/* The serial wires as VCD, read back by sigrok's SPI decoder and by `ccdtc decode`. */
#include "tests/tools/wave/support.h"

#include <string.h>

static const char *const chips[] = {"ad9925", "ad9937", "ad9848", "ad9849", "ad9940", "ad9979"};

/* A program's frames in the `bits` format, as sigrok prints transfers of MSB-first bytes. */
static const char *transfers_of(const char *bits, const char *program) {
    struct text transfers = {.arena = test_arena()};
    const char *line = strstr(bits, format_string(test_arena(), "program %s\n", program));
    cr_assert_not_null(line);
    while (*(line = strchr(line, '\n') + 1) && !starts_with(line, "program ")) {
        if (!starts_with(line, "frame ")) {
            continue;
        }
        text_add(&transfers, "spi-1:");
        unsigned byte = 1;
        for (const char *bit = line; *bit != '\n' && *bit != '#'; bit++) {
            byte = *bit == '0' || *bit == '1' ? byte << 1 | (*bit == '1') : byte;
            if (byte > 0xFF) {
                text_format(&transfers, " %02X", byte & 0xFF);
                byte = 1;
            }
        }
        text_add_char(&transfers, '\n');
    }
    cr_assert_gt(transfers.length, 0);
    return text_string(&transfers);
}

static void expect_read_back(const char *sheet, const char *program, const char *spi_options) {
    const char *decoded =
        run_ok("ccdtc wave %s --serial %s -o wires.vcd && sigrok-cli -I vcd -i wires.vcd "
               "-P spi:clk=SCK:mosi=SDI:cs=SL%s -A spi=mosi-transfer",
               sheet, program, spi_options);
    cr_expect_str_eq(decoded, transfers_of(run_ok("ccdtc build %s -f bits -o -", sheet), program),
                     "%s of %s", program, sheet);
}

Test(serial, sigrok_reads_the_same_bytes_on_every_chip) {
    for (size_t index = 0; index < COUNT_OF(chips); index++) {
        const char *sheet =
            format_string(test_arena(), "\"$ROOT/examples/sensor.tdl\" --chip %s", chips[index]);
        expect_read_back(sheet, "init", "");
    }
    expect_read_back(BUSY_SHEET, "shutter.still", "");
}

Test(serial, follows_a_chip_files_spi_mode) {
    for (int mode = 1; mode <= 3; mode++) {
        run_ok("sed 's/spi_mode: 0/spi_mode: %d/' \"$ROOT/backends/ad9925/ad9925.yaml\" >chip.yaml",
               mode);
        expect_read_back(WORKED_EXAMPLE " --chip-file chip.yaml", "mode.live",
                         format_string(test_arena(), ":cpol=%d:cpha=%d", mode >> 1, mode & 1));
    }
}

Test(serial, keeps_to_the_clock_limit_and_the_delays) {
    const char *vcd = run_ok("ccdtc wave " WORKED_EXAMPLE " --serial init -o -");
    cr_expect_str_eq(wire_names(vcd), "SL SCK SDI ");
    expect_contains(vcd, " ns: action vdriver_on $end");
    /* Half a period of 36 MHz is 13.9 ns. */
    const struct wire clock = read_wire(vcd, "SCK");
    int64_t shortest = INT64_MAX;
    int64_t longest = 0;
    for (size_t index = 1; index < clock.changes.count; index++) {
        const int64_t lasted =
            clock.changes.items[index].time - clock.changes.items[index - 1].time;
        shortest = min(shortest, lasted);
        longest = max(longest, lasted);
    }
    cr_expect_eq(shortest, 14);
    cr_expect_geq(longest, 500000);
}

Test(serial, is_a_capture_that_ccdtc_reads) {
    run_ok("sed 's|28.64MHz|315MHz / 11|' " WORKED_EXAMPLE " >ntsc.tdl &&\n"
           "ccdtc wave ntsc.tdl --serial init -o wires.vcd &&\n"
           "ccdtc wave ntsc.tdl --lines 0..3 -o sheet.vcd &&\n"
           "ccdtc wave wires.vcd --lines 0..3 -o capture.vcd");
    const char *from_sheet = strstr(read_file("sheet.vcd").bytes, "$timescale");
    cr_expect_str_eq(strstr(read_file("capture.vcd").bytes, "$timescale"), from_sheet);
}
