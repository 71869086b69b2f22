/* Register tables and C arrays, as people write them and as they get them wrong. */
#include "tests/tools/decode/reading.h"

#define ROWS "10=1 1B=A0"

Test(table, separators_and_marks) {
    static const struct example examples[] = {
        {"10 000001\n1B 0000A0\n", ROWS},
        {"10\t\t000001\n1b\t0000a0", ROWS},
        {"0x10,0x1\r\n0X1B, 0xA0,\r\n\x1A", ROWS},
        {"10;1\r1B;A0\r", ROWS},
        {"$10 = $1\n1Bh: 0A0H\n", ROWS},
        {"0x10 1\n1B 0xA0\n", ROWS},
        {"\"10\",\"1\"\n'1B',=\"00A0\"\n", ROWS},
        {"\xEF\xBB\xBF  10\xC2\xA0"
         "1\n\n,,\n1B A0\n",
         ROWS},
        {"| Address | Value |\n|---|---|\n| 10 | 1 |\n| 1B | A0 |\n", ROWS},
        {"0x10 0\n0x11 9\n", "10=0 11=9"},
    };
    expect_readings(examples, COUNT_OF(examples));
}

Test(table, titles_headings_and_remarks) {
    static const struct example examples[] = {
        {"AD9925 register table\nRevision 3\nADD DATA\n-------\n10 1\nModes\n1B A0\n", ROWS},
        {"# 1 2\n// 3 4\n; 5 6\n-- 7 8\n/* 9 A\nB C */ 10 /* reset */ 1 # 2\n1B A0 // {\n", ROWS},
        {"10 1 AFE gain {fixed}\n1B A0 ; 12\n", ROWS},
        {"10,1,12 dB\n1B\tA0\t1/2\" sensor\n", ROWS},
        {"Value Address\n1 10\nA0 1B\n", ROWS},
        {"Data,Reg\n1,10\nA0,1B\n", ROWS},
        {"Name;Address (hex);Reset;Register value;Note\n"
         "soft reset;10;0;1;\"a;\"\"b\"\"\nc\"\n;;;;\nModes;;;;\n;1B;0;A0;3\n",
         ROWS},
        {"Address\tValue\tDecimal\n10\t1\t1\n1B\tA0\t160\nAddress\tValue\tDecimal\n", ROWS},
        {"Address,Value (hex)\n0x10,20\n", "10=20"},
        {"Clock settings\nProgram for the camera\n10 1\n1B A0\n", ROWS},
    };
    expect_readings(examples, COUNT_OF(examples));
}

Test(table, utf16) {
    static const char text[] = "\xFF\xFE"
                               "1\0B\0\t\0A\0"
                               "0\0\r\0\n";
    cr_expect_str_eq(reading_of(text, sizeof text, NULL), "1B=A0");
}

Test(table, rows_that_could_be_read_two_ways) {
    static const struct example examples[] = {
        {"10 1\n1 1B A0\n", "in:2:6: error: this row can be read two ways: it has a third number"},
        {"10 000 001\n", "in:1:8: error: this row can be read two ways"},
        {"01 AB 12 dB\n", "in:1:7: error: this row can be read two ways"},
        {"35,17 mA\n",
         "in:1:7: error: this row can be read two ways: this may be the value's unit"},
        {"10,,1\n", "in:1:5: error: this row can be read two ways: its second cell is empty"},
        {"\"10\" \"\" \"1\"\n", "its second cell is empty"},
        {"0x10 1\n0x11 128\n", "in:2:6: error: '128' can be read two ways"},
        {"16 17\n16 17\n16 17\n16 17\n16 17\n16 17\n16 17\n16 17\n16 17\n16 17\n16 17\n16 17\n",
         "no number in its column has a letter or a leading zero"},
        {"Address,Value (dec)\n10,12\n", "in:2:1: error: '10' can be read two ways"},
        {"Bank,Address,Value\n1,10,1\n", "in:1:1: error: a table has no column of banks"},
        {"10 1\nBank 2\n00 1\n", "in:2:1: error: expected a hexadecimal address, not 'Bank'"},
    };
    expect_refusals(examples, COUNT_OF(examples));
}

Test(table, mistyped_and_truncated_rows) {
    static const struct example examples[] = {
        {"l0 000001\n11 1\n", "in:1:1: error: expected a hexadecimal address, not 'l0'"},
        {"Ox10 0x1\n", "in:1:1: error: expected a hexadecimal address, not 'Ox10'"},
        {"10 0x1O\n", "in:1:4: error: expected a hexadecimal value, not '0x1O'"},
        {"10,6.00E+05\n", "a spreadsheet took it for a power of ten"},
        {"10 1\nFF\n", "in:2:3: error: this row has no value"},
        {"Name,Address,Value\ngain,,1\n", "in:2:6: error: this row has no address"},
        {"10 100000000\n", "in:1:4: error: this value has more than 32 bits"},
        {"10 000001\n11 000001\n12 0A0", "in:3:4: error: the file seems cut short"},
        {"10 1 /* reset\n11 1\n", "in:1:6: error: this comment is never closed"},
        {"10 1 \"reset\n11 1\n", "in:1:6: error: this quote is never closed"},
        {"1 This_is_a_name_that_goes_on_and_on_and_on_and_on\n", "on_and_o...'"},
        {"", "the file has no row"},
        {"Dear colleague,\nplease find the table attached.\n", "the file has no row"},
    };
    expect_refusals(examples, COUNT_OF(examples));
}

Test(table, every_bad_row_is_reported) {
    const char text[] = "10 x\n11 1\n12 y\n";
    const char *messages = reading_of(text, sizeof text - 1, NULL);
    expect_contains(messages, "in:1:4: error");
    expect_contains(messages, "in:3:4: error");
}

Test(array, numbers_follow_the_rules_of_c) {
    static const struct example examples[] = {
        {"int t[][2] = {{16, 1}, {033, 0b10100000}};", ROWS},
        {"int t[][2] = {{0x10u, 1UL}, {0X1B, 160}, {0, 1u},};", ROWS " 0=1"},
    };
    expect_readings(examples, COUNT_OF(examples));
}

Test(array, within_a_source_file) {
    static const struct example examples[] = {
        {"#include <stdint.h>\n#define A \\\n = {\nstruct w { uint8_t a; uint32_t v; };\n"
         "const char *name = \"= { \\\" \xC2\xB5\"; const char c = '{'; int \xC2\xB5 = 1;\n"
         "static const struct w table[] =\n{\n  /* reset */ {0x10, 1}, // {9, 9},\n"
         "  {0x1B, 0xA0, \"mode\"}\n};\nvoid send(void) { int i = 0; }\n",
         ROWS},
        {"const uint32_t flat[] = {0x10, 1,\n0x1B, 0xA0};", ROWS},
        {"struct w t[] = {{.addr = 0x10, .data = 1}, {.value = 0xA0, .reg = 0x1B}};", ROWS},
        {"{0x10, 1},\n{0x1B, 0xA0},\n", ROWS},
        {"{\n{0x10, 1},\n{0x1B, 0xA0}\n};\n", ROWS},
    };
    expect_readings(examples, COUNT_OF(examples));
}

Test(array, refusals) {
    static const struct example examples[] = {
        {"int t[][2] = {{0x10, 08}};", "in:1:22: error: '08' is not a number in C"},
        {"int t[][2] = {{0x10, 1B}};", "in:1:22: error: '1B' is not a number in C"},
        {"int t[][2] = {{0x10, 0x100000000}};", "has more than 32 bits"},
        {"int t[][2] = {{RESET, 1}};", "in:1:16: error: expected a number, not 'RESET'"},
        {"int t[][2] = {{0x10, 1 << 2}};", "in:1:24: error: expected '}', not '<'"},
        {"int t[][3] = {{1, 0x10, 1}};", "in:1:25: error: expected '}', not '1'"},
        {"int t[] = {0x10, 1, 0x11};", "in:1:25: error: expected ',', not '}'"},
        {"int t[][2] = {{1, 1},\n#if X\n{1, 2},\n#endif\n};",
         "in:2:1: error: only a compiler knows"},
        {"int t[][2] = {{0x10, 1},\n{0x11, 1},\n", "in:2:11: error: the file is cut short"},
        {"int t[][2] = {{0x10, 1}, /* next", "in:1:26: error: this comment is never closed"},
        {"int a[] = {1, 2};\nint b[] = {3, 4};", "in:2:11: error: this is a second array"},
        {"struct w t[] = {{.x = 1, .y = 2}};", "in:1:19: error: expected a member such as"},
        {"struct w t[] = {{.value 1, 2}};", "expected '=', not '1'"},
        {"struct w t[] = {{.value = 1, 2}};", "this row needs one address and one value"},
        {"int t[][2] = {};", "the file has no array of addresses and values"},
    };
    expect_refusals(examples, COUNT_OF(examples));
}

Test(form, what_is_not_a_recording) {
    static const struct example examples[] = {
        {"// A camera.\nchip ad9925;", "this file is a sheet already"},
        {"const A = 1;", "a sheet already"},
        {"include \"board.tdl\";", "a sheet already"},
        {"if chip == ad9925 { }", "a sheet already"},
        {"line gating : readout { }", "a sheet already"},
        {"struct ccdt_bus { int a; };\nint t[] = {1, 2};", "a header that ccdtc wrote"},
    };
    expect_refusals(examples, COUNT_OF(examples));
    expect_contains(reading_of("\177ELF\2\1\1\0\0\0\0\0\0\0\0\0\3", 17, NULL),
                    "neither text, since it has a zero byte, nor an image");
}
