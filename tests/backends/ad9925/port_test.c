/* Tables and frames as other people wrote them, read back through the port and lifted. */
#include "tests/backends/ad9925/words.h"

/* A table that sets up one plain field, then `rows`. Banks 2 and 3 are filled from end to end,
 * unused addresses too, as a burst would do it. */
static struct outcome decode_table(const char *rows) {
    struct text table = {.arena = test_arena()};
    const struct bench *bench = power_up(PLAIN, NULL);
    text_add(&table, "10 1\n05 0\n");
    for (unsigned bank = 2; bank <= 3; bank++) {
        text_format(&table, "7F %X\n", bank - 1);
        for (unsigned address = 0; address < (bank == 2 ? 0x100 : 0x78); address++) {
            if (address != 0x7F) {
                text_format(&table, "%02X %06X\n", address, bench->model->words[bank - 1][address]);
            }
        }
    }
    text_format(&table, "7F 3\n0C 3FF8\n00 4\n03 0\n1B 200000\n68 1000\n%s", rows);
    write_file("table.txt", text_string(&table));
    return run("ccdtc decode table.txt --chip ad9925 --clock 10MHz -o -");
}

static const char *decoded(const char *rows) {
    const struct outcome outcome = decode_table(rows);
    cr_assert_eq(outcome.status, 0, "%s", outcome.err);
    return outcome.out;
}

Test(port, rows_follow_the_bank_select) {
    const char *sheet = decoded("7F 1\n82 4D2000\n7F 0\n02 40\n");
    expect_contains(sheet, "1234");
    expect_contains(sheet, "black_level = 64");
    expect_contains(sheet, "role = slave");
}

Test(port, a_software_reset_undoes_bank_1_alone) {
    const char *sheet = decoded("02 40\n10 1\n0C 3FF8\n1B 200000\n");
    expect_lacks(sheet, "black_level");
    expect_contains(sheet, "1000");
}

Test(port, an_undefined_address_above_the_select_is_refused) {
    const struct outcome outcome = decode_table("80 0\n");
    cr_expect_eq(outcome.status, 1);
    expect_contains(outcome.err, "address 0x80 of bank 1");
}

Test(port, a_frame_cut_short_is_refused) {
    write_file("cut.bits", "program init\nframe 10000000 1100000000000000\n");
    const struct outcome outcome = run("ccdtc decode cut.bits --chip ad9925 --clock 10MHz -o -");
    cr_expect_eq(outcome.status, 1);
    expect_contains(outcome.err, "a frame of 24 bits");
}

Test(port, a_master_without_a_software_sync_waits_for_one) {
    expect_contains(decoded("20 1\n22 1040\n"), "external");
    expect_lacks(decoded("20 1\n22 1040\n13 1\n"), "external");
}

Test(port, masked_clamp_lines_come_out_in_order) {
    expect_contains(decoded("40 003009\n42 5\n"), "3, 5, 9");
}

/* Field 1 is filled like field 0, with 77 lines and a gate in its second line register alone. */
#define SPARE_FIELD "7F 1\nDC 3E804D\nDE 005FFF\n7F 0\n"

Test(port, a_field_that_firmware_selects_later_becomes_a_mode) {
    const char *sheet = decoded(SPARE_FIELD);
    expect_contains(sheet, "77");
    expect_contains(sheet, "at = 5");
}

/* V1 rests high, and pulses at 400..500 of line 1; the 80th substrate pulse is 2.04 ms before. */
#define SHUTTERED "51 1F4190\n65 064032\n7F 1\n00 FFF03E\nD5 3E0\nD6 001001\n7F 0\n"

Test(port, a_table_s_substrate_pulses_become_a_plan) {
    const char *sheet = decoded(SHUTTERED "63 050000\n");
    expect_contains(sheet, "exposure = 2");
    expect_lacks(sheet, "again");
}

Test(port, an_override_may_unmask_a_pin_that_its_field_masks) {
    expect_contains(decoded(SHUTTERED "55 5E\n"), "V2 = 400..500");
}

Test(port, names_that_lifting_makes_up_avoid_those_of_the_programs) {
    expect_round_trip(PLAIN "mode line0 { fields = f; } mode field0 { fields = f, f; }");
}

Test(port, init_may_run_a_mode_that_no_program_selects) {
    write_file("two.tdl", PLAIN "mode first { fields = f; } mode second { fields = f, f; }");
    const char *sheet = run_ok("ccdtc build two.tdl -f bits -o - |"
                               " sed '/^program mode.first/,/^$/d' > one.bits &&"
                               " ccdtc decode one.bits -o - | grep -c '^mode'");
    cr_expect_str_eq(sheet, "2\n");
}
