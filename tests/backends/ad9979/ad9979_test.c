/* The AD9979's words, against its datasheet's tables, figures and examples; and its programs,
 * against the model. */
#include "tests/harness/changes.h"

#define HEAD "chip ad9979; clock { pixel = 40MHz; }\n"
#define LINE "line row { length = 300; hblk = 10..60; }\n"
#define FIELD_OF(lines) LINE "field frame { length = " #lines "; region { line = row; } }\n"

enum { PARKED = 0x3FFFFFF };

static uint32_t pair(uint32_t low, uint32_t high) {
    return high << 13 | low;
}

static uint32_t word_at(const struct bench *bench, int address) {
    return bench->model->words[address < 0x800 ? 0 : 1 + (address - 0x800) / 256][address % 256];
}

#define EXPECT_WORD(bench, address, value)                                                         \
    cr_expect_eq(word_at(bench, address), (uint32_t)(value), "0x%03X is 0x%07X", address,          \
                 word_at(bench, address))

static struct bench *with(const char *text) {
    return power_up(format_string(test_arena(), HEAD "%s", text), NULL);
}

static void send_fields(struct model *model, int line_count, int length) {
    int *lengths = NEW_ARRAY(test_arena(), int, (size_t)line_count);
    for (int line = 0; line < line_count; line++) {
        lengths[line] = length;
    }
    model->wiring.line_count = line_count;
    model->wiring.line_lengths = lengths;
}

static struct recording record_fields(struct model *model, int count) {
    struct recording recording = {0};
    model->recording = &recording;
    while (count-- > 0) {
        model_run_field(model);
    }
    model->recording = NULL;
    cr_assert_null(model->fault, "%s", model->fault);
    return recording;
}

/* The times at which a pin changes, from a start of 0: "90 110". */
static const char *edges_of(struct recording recording, enum recorded_pin pin) {
    struct text text = {.arena = test_arena()};
    uint32_t level = 0;
    for (size_t time = 0; time < recording.pixels.count; time++) {
        if ((recording.pixels.items[time] >> pin & 1) != level) {
            text_format(&text, "%s%zu", text.length ? " " : "", time);
            level = !level;
        }
    }
    return text_string(&text);
}

/* ---- The maker's example, on page 36 ---- */

struct table_writer {
    struct text rows;
    struct model *model;
};

static void put(struct table_writer *writer, uint32_t address, uint32_t value) {
    char digits[41] = {0};
    for (int bit = 0; bit < 40; bit++) {
        digits[bit] = ((uint64_t)value << 12 | address) >> bit & 1 ? '1' : '0';
    }
    text_format(&writer->rows, "%03x %07x\n", address, value);
    model_transfer_text(writer->model, digits);
}

/* One pattern has HBLK in 0..50 and CLPOB in 90..110. One field parks its other regions and its
 * masks at line 2048, but leaves two of PBLK's masks at 0. */
static struct model *write_example(const char *path) {
    enum { SPARE = 2048 };
    const uint32_t spare = pair(SPARE, SPARE);
    uint32_t memory[32] = {[12] = pair(90, 110), [16] = pair(0, SPARE), [20] = SPARE};
    for (int i = 0; i < 3; i++) {
        memory[i] = memory[3 + i] = i == 0 ? pair(0, 50) : PARKED;
        memory[13 + i] = PARKED;
        memory[17 + i] = memory[25 + i] = spare;
    }
    memory[24] = memory[28] = 1;
    memory[29] = spare;
    struct table_writer writer = {{.arena = test_arena()}, model_create("ad9979")};
    put(&writer, 0x10, 1);
    put(&writer, 0x28, 1);
    for (uint32_t i = 0; i < COUNT_OF(memory); i++) {
        put(&writer, 0x800 + i, memory[i]);
    }
    for (uint32_t address = 0x2A; address <= 0x2C; address++) {
        put(&writer, address, address == 0x2A);
    }
    put(&writer, 0x00, 8);
    model_delay(writer.model, 100);
    put(&writer, 0x14, 1);
    put(&writer, 0x11, 1);
    write_file(path, text_string(&writer.rows));
    return writer.model;
}

Test(example, decodes_to_a_sheet_that_builds_to_the_same_timing) {
    struct model *makers = write_example("example.txt");
    const char *sheet = run_ok("ccdtc decode example.txt --chip ad9979 --clock 40MHz | tee a.tdl");
    expect_contains(sheet, "= 0..50;");
    expect_contains(sheet, "= 90..110;");
    run_ok("ccdtc diff example.txt a.tdl");

    struct bench *ours = power_up(sheet, NULL);
    send_fields(makers, 2049, 130);
    send_fields(ours->model, 2049, 130);
    const struct recording expected = record_fields(makers, 1);
    assert_same_pins(expected, record_fields(ours->model, 1), 0, sheet);
    cr_expect(starts_with(edges_of(expected, OUT_HBLK), "0 50 130 180 "));
    cr_expect(starts_with(edges_of(expected, OUT_CLPOB), "90 110 220 240 "));
    for (int address = 0; address < 0x60; address++) {
        EXPECT_WORD(ours, address, makers->words[0][address]);
    }
}

Test(example, a_plain_sheet_gives_its_words) {
    const struct bench *bench = with("line row { length = 200; hblk = 0..50; clpob = 90..110; }");
    EXPECT_WORD(bench, 0x000, 8);
    EXPECT_WORD(bench, 0x028, 1);
    EXPECT_WORD(bench, 0x02A, 1);
    EXPECT_WORD(bench, 0x800, 0x64000);
    EXPECT_WORD(bench, 0x801, PARKED);
    EXPECT_WORD(bench, 0x803, 0x64000);
    EXPECT_WORD(bench, 0x80C, 0xDC05A);
    EXPECT_WORD(bench, 0x80E, PARKED);
}

Test(example, its_rows_may_come_before_the_number_of_patterns) {
    write_example("example.txt");
    run_ok("(grep -v ^028 example.txt; echo 028 1) > late.txt\n"
           "ccdtc diff example.txt late.txt --chip ad9979 --clock 40MHz");
}

/* ---- Words ---- */

Test(words, settings_stand_where_the_register_map_has_them) {
    const struct bench *bench = with(
        LINE "clock { input = 80MHz; ac_coupled = on; } sync { polarity = high; }\n"
             "board { io_3v = on; data_3v = on; }\n"
             "afe { gain = 20dB; black_level = 700; cds_gain = 6dB; cds_mode = noninverting;\n"
             "      clamp = off; blank_level = black; dc_restore = off; }\n"
             "output { gray_code = on; delay = 4ns; clock = fixed; clock_inverted = on; }\n"
             "horizontal { H1 = high 2..35; HL = low 5..40; RG = high 60..9;\n"
             "  shp = 25; shd = 58; shp_width = 7; dout = 40; retime = on; hblk_divider = 30;\n"
             "  drive { H1 = 8.6mA; H2 = 12.9mA; H3 = 17.2mA; H4 = 21.5mA; HL = 25.8mA;\n"
             "          RG = 30.1mA; } }");
    EXPECT_WORD(bench, 0x00, 2 << 8 | 1 << 7 | 1 << 6);
    EXPECT_WORD(bench, 0x01, 1 << 2);
    EXPECT_WORD(bench, 0x04, 3);
    EXPECT_WORD(bench, 0x05, 398); /* (20 - 5.75) / 0.0358 */
    EXPECT_WORD(bench, 0x06, 700);
    EXPECT_WORD(bench, 0x0D, 1);
    EXPECT_WORD(bench, 0x15, 1);
    EXPECT_WORD(bench, 0x21, 1);
    EXPECT_WORD(bench, 0x23, 1 << 5 | 1 << 3 | 1 << 2);
    EXPECT_WORD(bench, 0x30, 1 << 16 | 35 << 8 | 2);
    EXPECT_WORD(bench, 0x32, 1 << 16 | 5 << 8 | 40);
    EXPECT_WORD(bench, 0x33, 1 << 16 | 9 << 8 | 60);
    EXPECT_WORD(bench, 0x34, 0xFF);
    EXPECT_WORD(bench, 0x35, 0x765432);
    EXPECT_WORD(bench, 0x36, 7 << 12 | 25 << 6 | 58);
    EXPECT_WORD(bench, 0x37, 1 << 15 | 1 << 13 | 1 << 12 | 8 << 6 | 40);
    EXPECT_WORD(bench, 0x800, pair(9, 59)); /* Retiming delays HBLK by a pixel. */
}

Test(words, the_defaults_are_those_of_figure_19) {
    const struct bench *bench = with(LINE);
    EXPECT_WORD(bench, 0x30, 1 << 16 | 32 << 8);
    EXPECT_WORD(bench, 0x33, 1 << 16 | 16 << 8);
    EXPECT_WORD(bench, 0x36, 16 << 12 | 32 << 6);
    EXPECT_WORD(bench, 0x37, 2 << 13 | 32);
}

Test(words, the_h_clock_mode_follows_from_the_edges) {
    EXPECT_WORD(with(LINE "horizontal { H2 = low 0..32; H3 = high 0..32; }"), 0x23, 1 << 5);
    const struct bench *own_h2 = with(LINE "horizontal { H2 = high 34..3; }");
    EXPECT_WORD(own_h2, 0x23, 2 << 5);
    EXPECT_WORD(own_h2, 0x31, 1 << 16 | 3 << 8 | 34);
    const struct bench *own_h3 = with(LINE "horizontal { H3 = high 4..36; }");
    EXPECT_WORD(own_h3, 0x23, 4 << 5);
    EXPECT_WORD(own_h3, 0x31, 1 << 16 | 36 << 8 | 4);
}

Test(words, each_clock_stops_at_its_own_level) {
    EXPECT_WORD(with(LINE), 0x809, 1 << 22);
    EXPECT_WORD(with("line row { length = 300; hblk = high 10..60; }"), 0x809, 1 << 23 | 1 << 21);
    EXPECT_WORD(with("line row { length = 300; hblk = 10..60; h2_level = low; hl_level = high; }"),
                0x809, 1 << 23);
}

Test(words, positions_from_hd_are_those_of_figure_30) {
    const struct bench *bench =
        with("sync { origin = hd; } line row { length = 300; hblk = 60..100; clpob = 103..112; }");
    EXPECT_WORD(bench, 0x803, pair(48, 88));
    EXPECT_WORD(bench, 0x80C, pair(91, 100));
}

Test(words, masks_are_those_of_figure_22) {
    const struct bench *bench = with(FIELD_OF(601) "afe { clamp_skip = 6..9, 600..601; }");
    EXPECT_WORD(bench, 0x819, pair(6, 8));
    EXPECT_WORD(bench, 0x81A, pair(600, 600));
    EXPECT_WORD(bench, 0x81B, pair(8191, 0));
}

Test(words, a_sheet_without_a_field_skips_the_clamp) {
    static const struct {
        const char *lines, *edges;
        uint32_t first, last;
    } cases[] = {{"0..3", "1000 1020", 0, 2},
                 {"1", "100 120 700 720 1000 1020", 1, 1},
                 {"2..8191", "100 120 400 420", 2, 8190}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *sheet = format_string(
            test_arena(),
            HEAD "line row { length = 300; clpob = 100..120; } afe { clamp_skip = %s; }",
            cases[i].lines);
        const struct bench *bench = power_up(sheet, NULL);
        EXPECT_WORD(bench, 0x819, pair(cases[i].first, cases[i].last));
        send_fields(bench->model, 4, 300);
        record_fields(bench->model, 1);
        cr_expect_str_eq(edges_of(record_fields(bench->model, 1), OUT_CLPOB), cases[i].edges);
        expect_round_trip(sheet);
    }
}

#define SKIPPING(name, skips)                                                                      \
    "field " name " { length = 9; " skips " region { line = row; } }"                              \
    "mode " name "_mode { fields = " name ", a; }\n"
#define SPELLINGS                                                                                  \
    HEAD LINE SKIPPING("a", "clamp_skip = 0..2; pblk_skip = 4..6;")                                \
        SKIPPING("b", "clamp_skip = 0, 1; pblk_skip = 4, 5;")                                      \
            SKIPPING("c", "clamp_skip = 0..2; pblk_skip = 4, 5;")                                  \
                SKIPPING("d", "clamp_skip = 0, 1; pblk_skip = 4..6;")

/* After one pattern, each field has 16 words (Figure 59). */
Test(words, fields_that_list_the_same_lines_differently_keep_their_slots) {
    const struct bench *bench = power_up(SPELLINGS, NULL);
    for (int slot = 0; slot < 4; slot++) {
        EXPECT_WORD(bench, 0x819 + 16 * slot, pair(0, 1));
        EXPECT_WORD(bench, 0x81D + 16 * slot, pair(4, 5));
    }
    expect_round_trip(SPELLINGS);
    write_file("a.tdl", SPELLINGS "registers { SCP4_2 = 3; FIELD_SEL1 = 3; }");
    run_ok("ccdtc build a.tdl -o a.bits && ccdtc decode a.bits -o b.tdl && "
           "ccdtc build b.tdl -o b.bits && cmp a.bits b.bits");
}

#define THREE_PATTERNS                                                                             \
    "line a { length = 300; hblk = 1..10; clpob = 100..120; } line b : a { hblk = 2..20; }\n"      \
    "line c : a { hblk = 3..30; } line d : c { clpob = 200..220; }\n"                              \
    "field one { length = 8; region { line = a; } region { start = 5; line = b; } }\n"             \
    "field two { length = 8; region { line = c; } region { start = 6; line = d; } }\n"             \
    "mode first { fields = one; } mode cycle { fields = two, two, one; }\n"

Test(words, the_fields_follow_the_patterns_as_in_figure_59) {
    const struct bench *bench = with(THREE_PATTERNS);
    EXPECT_WORD(bench, 0x028, 3);
    EXPECT_WORD(bench, 0x820, pair(3, 30));
    EXPECT_WORD(bench, 0x82D, pair(200, 220));
    EXPECT_WORD(bench, 0x830, pair(0, 5));
    EXPECT_WORD(bench, 0x840, pair(0, 6));
    EXPECT_WORD(bench, 0x845, 2 << 5 | 2);
    cr_expect(bench->model->written[1][0x4F] && !bench->model->written[1][0x50]);
}

Test(words, gaps_that_repeat_take_hblk_mode_1) {
    const struct bench *bench = with("line row { length = 300; hblk = 100..108, 110..114, "
                                     "116..128, 130..134, 136..148, 150..154, 156..170; }");
    EXPECT_WORD(bench, 0x803, pair(8, 10));
    EXPECT_WORD(bench, 0x804, pair(14, 16));
    EXPECT_WORD(bench, 0x808, 1 << 18);
    EXPECT_WORD(bench, 0x809, 1 << 22 | 3 << 13 | 20);
    EXPECT_WORD(bench, 0x80A, pair(100, 170));
}

Test(words, gaps_of_changing_width_take_hblk_mode_2) {
    const struct bench *bench =
        with("line row { length = 300; hblk = 100..110, 111..130, 132..150, 153..170, 174..200; }");
    cr_expect_eq(bits(word_at(bench, 0x808), 19, 18), 2);
    send_fields(bench->model, 1, 300);
    cr_expect_str_eq(edges_of(record_fields(bench->model, 1), OUT_HBLK),
                     "100 110 111 130 132 150 153 170 174 200");
}

/* Figure 29 has these pulses in its groups A, B and C. In its proportions, C lies further from
 * HBLKSTART than an area is long. */
static const uint32_t figure_29[6] = {0x213, 0x214, 0x210, 0x204, 0x214, 0x213};
#define FIGURE_29_RANGES                                                                           \
    "100..126, 129..154, 155..168, 170..182, 186..210, 211..224, 226..266, 267..280, 282..294, "   \
    "298..336, 338..350, 354..378, 379..392, 394..406, 409..434, 435..448, 450..482"

/* The maker's example, with that figure for its HBLK. */
static void write_figure_29(const char *more_rows) {
    write_example("example.txt");
    struct text rows = {.arena = test_arena()};
    text_add(&rows, read_file("example.txt").bytes);
    for (size_t i = 0; i < 6; i++) {
        text_format(&rows, "80%zx %x\n", i, pair(figure_29[i % 3 * 2], figure_29[i % 3 * 2 + 1]));
    }
    text_format(&rows, "806 %x\n807 %x\n808 %x\n809 %x\n80a %x\n%s", pair(26, 54), 68,
                2 << 18 | 0543210, pair(56, 6), pair(100, 482), more_rows);
    write_file("example.txt", text_string(&rows));
}

Test(words, the_repeat_areas_are_those_of_figure_29) {
    const struct bench *bench = with("line row { length = 600; hblk = " FIGURE_29_RANGES "; }");
    for (size_t i = 0; i < 6; i++) {
        EXPECT_WORD(bench, 0x800 + (int)i, pair(figure_29[i % 3 * 2], figure_29[i % 3 * 2 + 1]));
    }
    EXPECT_WORD(bench, 0x806, pair(26, 54));
    EXPECT_WORD(bench, 0x807, 68);
    EXPECT_WORD(bench, 0x809, 1 << 22 | pair(56, 6));
    send_fields(bench->model, 1, 600);
    expect_contains(edges_of(record_fields(bench->model, 1), OUT_HBLK), " 155 168 170 182 186 ");

    write_figure_29("");
    write_file("b.tdl", run_ok("ccdtc decode example.txt --chip ad9979 --clock 40MHz"));
    expect_contains(run_ok("tr -s ' \\n' ' ' < b.tdl"), FIGURE_29_RANGES);
}

/* Page 20: the wide H clock is not for HBLK mode 2. */
Test(words, hclk_width_does_not_slow_repeat_areas) {
    write_figure_29("034 10\n");
    const char *sheet = run_ok("ccdtc decode example.txt --chip ad9979 --clock 40MHz | tee a.tdl");
    expect_lacks(sheet, "hblk_divider");
    EXPECT_WORD(power_up(sheet, NULL), 0x34, 0x10);
    run_ok("ccdtc diff example.txt a.tdl");

    write_file("b.tdl",
               HEAD "line a { length = 600; hblk = " FIGURE_29_RANGES "; }\n"
                    "line b : a { hblk = 10..20, 30..40; } registers { HCLK_WIDTH = 1; }\n"
                    "field f { length = 4; region { line = a; } region { start = 2; line = b; } }");
    expect_contains(run_ok("ccdtc build b.tdl -o b.bin; ccdtc decode b.bin 2>&1"),
                    "not of those in HBLK mode 2");
}

/* ---- The general-purpose outputs ---- */

Test(gpo, the_words_are_those_of_pages_29_and_30) {
    const struct bench *each =
        with(FIELD_OF(200) "gpo1 { signal = pulse; start_line = 5; end_line = 15; }");
    EXPECT_WORD(each, 0x52, 1);
    EXPECT_WORD(each, 0x54, 0xA001);
    EXPECT_WORD(each, 0x55, 0x2000);
    EXPECT_WORD(each, 0x56, 0xF);
    const struct bench *once =
        with(FIELD_OF(200) "gpo1 { signal = pulse; repeat = once;\n"
                           "start_field = 1; start_line = 98; end_line = 179; }");
    EXPECT_WORD(once, 0x50, 1);
    EXPECT_WORD(once, 0x52, 2);
    EXPECT_WORD(once, 0x54, 0xC4002);
    EXPECT_WORD(once, 0x55, 0x4000);
    EXPECT_WORD(once, 0x56, 0xB3);
    const struct bench *late =
        with(FIELD_OF(200) "gpo1 { signal = pulse; repeat = once; delay = 3;\n"
                           "start_line = 5; end_field = 1; end_line = 15; }");
    EXPECT_WORD(late, 0x50, 3);
    EXPECT_WORD(late, 0x51, 0x32);
}

/* Five fields, each of four lines of 300 pixels. */
static const char *gpo2_edges(const char *blocks) {
    const char *sheet = format_string(test_arena(), HEAD FIELD_OF(4) "%s", blocks);
    struct bench *bench = power_up(sheet, NULL);
    expect_round_trip(sheet);
    send_fields(bench->model, 4, 300);
    return edges_of(record_fields(bench->model, 5), OUT_GPO2);
}

Test(gpo, the_pin_does_what_its_block_says) {
    static const char *const cases[][2] = {
        {"gpo2 { signal = high; }", "0"},
        {"gpo2 { signal = pulse; polarity = low; start_line = 1; end_pixel = 7; }",
         "0 300 307 1500 1507 2700 2707 3900 3907 5100 5107"},
        {"gpo2 { signal = pulse; repeat = each_period; start_line = 3; end_field = 1; end_line = 0;"
         "end_pixel = 9; }",
         "900 1209 3300 3609 5700"},
        {"gpo2 { signal = pulse; repeat = once; delay = 2; start_pixel = 5; end_line = 2; }",
         "2405 3000"},
        {"gpo1 { signal = pulse; repeat = once; end_line = 3; }\n"
         "gpo2 { signal = pulse; repeat = each_line; end_pixel = 20; logic = and; }",
         "0 20 300 320 600 620"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_expect_str_eq(gpo2_edges(cases[i][0]), cases[i][1]);
    }
}

Test(gpo, a_waveform_has_only_the_outputs_that_it_can_follow) {
    write_file("a.tdl", HEAD FIELD_OF(4) "gpo1 { signal = pulse; end_line = 2; }\n"
                                         "gpo2 { signal = pulse; repeat = once; end_line = 2; }");
    const char *wires = run_ok("ccdtc wave a.tdl -f vcd -o - | grep '^$var'");
    expect_contains(wires, " GPO1 ");
    expect_lacks(wires, " GPO2 ");
    expect_contains(run_ok("ccdtc wave a.tdl -f svg -o -"), "GPO1");
}

/* Figure 40: GPO1's pin is off, but its toggles reach GPO2 through the XOR of Figure 41. */
Test(gpo, toggles_that_only_the_logic_takes_are_pointed_out) {
    write_example("example.txt");
    run_ok("printf '052 1a01\\n053 2\\n054 a001\\n055 2000\\n056 f\\n' >> example.txt");
    expect_contains(run_ok("ccdtc decode example.txt --chip ad9979 --clock 40MHz 2>&1"),
                    "takes toggles that GPO1 does not show");
}

/* ---- Programs ---- */

Test(programs, keep_the_power_up_order) {
    struct bench *bench = with(FIELD_OF(20));
    cr_expect(starts_with(bench->model->log, "10=1 17=2000 "), "%s", bench->model->log);
    expect_contains(bench->model->log, " 00=8 100us 14=1 11=1 17=0");
    play(bench, "standby");
    cr_expect_str_eq(bench->model->log, "11=0 150us 14=0 00=F"); /* 20 * 300 / 40 MHz */
    play(bench, "wake");
    cr_expect_str_eq(bench->model->log, "00=8 100us 14=1 11=1");
}

Test(programs, reference_standby_leaves_the_core_on_as_in_table_22) {
    struct bench *bench = with(FIELD_OF(20) "standby { depth = medium; }");
    play(bench, "standby");
    EXPECT_WORD(bench, 0x00, 9);
    EXPECT_WORD(bench, 0x14, 1);
    play(bench, "wake");
    cr_expect(model_status(bench->model).clocks_run);
}

Test(programs, a_mode_runs_its_cycle) {
    struct bench *bench = with(THREE_PATTERNS);
    send_fields(bench->model, 8, 300);
    record_fields(bench->model, 1);
    play(bench, "mode.cycle");
    cr_expect_str_eq(bench->model->log, "17=2000 2A=3 2B=21 2C=0 17=0");
    for (int field = 0; field < 6; field++) {
        const char *edges = edges_of(record_fields(bench->model, 1), OUT_HBLK);
        cr_expect(starts_with(edges, field % 3 == 2 ? "1 10 " : "3 30 "), "%d: %s", field, edges);
    }
    expect_round_trip(HEAD THREE_PATTERNS);
}

Test(programs, any_may_follow_any_other) {
    static const int lengths[8] = {300, 300, 300, 300, 300, 300, 300, 300};
    static const char *const extras[] = {
        "", "standby { depth = medium; } sync { update_line = 3; }",
        "gpo1 { signal = pulse; repeat = each_period; period = 3; end_line = 2; }",
        "sync { update_line = 7; } gpo2 { signal = pulse; repeat = once; end_line = 2; }"};
    for (size_t i = 0; i < COUNT_OF(extras); i++) {
        expect_safe_changes(&(struct change_trials){
            .sheet = format_string(test_arena(), HEAD THREE_PATTERNS "%s", extras[i]),
            .line_count = 8,
            .line_lengths = lengths,
            .seed = i});
    }
}

/* ---- The header's camera ---- */

/* Prints what each call sends as a program in the `bits` format, and fails if one is refused that
 * should not be, or the other way round. */
static const char steering_firmware[] =
    "#include \"cam.h\"\n"
    "#include <stdio.h>\n"
    "static int frame(void *user, const uint8_t *bytes, size_t count) {\n"
    "    printf(\"frame \");\n"
    "    for (size_t bit = 0; bit < 8 * count; bit++) putchar('0' + (bytes[bit / 8] >> (7 - bit % "
    "8) & 1));\n"
    "    return putchar('\\n') < 0;\n"
    "}\n"
    "static int delay(void *user, uint32_t us) { return printf(\"delay %u\\n\", us) < 0; }\n"
    "static int action(void *user, enum ccdt_action action) { return 1; }\n"
    "#define SEND(name, call) if (puts(\"program \" name) < 0 || (call) != 0) return __LINE__\n"
    "#define REFUSE(call) if ((call) != CCDT_ERROR_RANGE) return __LINE__\n"
    "int main(void) {\n"
    "    const struct ccdt_bus bus = {frame, delay, action, NULL};\n"
    "    struct ccdt_camera camera;\n"
    "    SEND(\"start\", ccdt_start(&camera, &bus, &cam_timing));\n"
    "    SEND(\"gain\", ccdt_set_gain(&camera, 3000));\n"
    "    SEND(\"sleep\", ccdt_sleep(&camera));\n"
    "    SEND(\"black\", ccdt_set_black_level(&camera, 1023));\n"
    "    SEND(\"cycle\", ccdt_set_mode(&camera, CAM_MODE_CYCLE));\n"
    "    SEND(\"wake\", ccdt_wake(&camera));\n"
    "    SEND(\"refused\", camera.period_us != 180);\n" /* 3 * 8 * 300 / 40 MHz */
    "    REFUSE(ccdt_set_gain(&camera, 4300));\n"
    "    REFUSE(ccdt_set_black_level(&camera, 1024));\n"
    "    REFUSE(ccdt_set_exposure(&camera, 30));\n"
    "    REFUSE(ccdt_set_period(&camera, 1000));\n"
    "    REFUSE(ccdt_take(&camera, 0, 1000));\n"
    "    return 0;\n"
    "}\n";

Test(camera, steers_the_chip_and_refuses_what_it_lacks) {
    write_file("cam.tdl", HEAD THREE_PATTERNS);
    write_file("main.c", steering_firmware);
    struct bench bench = {.bits = run_ok("ccdtc build cam.tdl && cc main.c && ./a.out"),
                          .model = model_create("ad9979")};
    bench.model->wiring.pixels_per_microsecond = 40;
    send_fields(bench.model, 8, 300);
    static const char *const calls[] = {"start", "gain", "sleep", "black", "cycle", "wake"};
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        play(&bench, calls[i]);
        model_run_field(bench.model);
        model_run_field(bench.model);
        cr_expect_eq(model_status(bench.model).outputs_on, i < 2 || i == 5, "%s", calls[i]);
    }
    EXPECT_WORD(&bench, 0x05, 677); /* (30 - 5.75) / 0.0358 */
    EXPECT_WORD(&bench, 0x06, 1023);
    EXPECT_WORD(&bench, 0x2A, 3);
    play(&bench, "refused");
    cr_expect_eq(bench.model->bit_count, 0);
}
