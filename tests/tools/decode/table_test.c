/* Register tables, as people write them and as they get them wrong. */
#include "tests/tools/decode/reading.h"

#include <string.h>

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
        {"Address,Value,Note\n10,1,set bit 3 to 1\n1B,A0,0x00 - 0xFF; set to 0x10 in mode 2\n",
         ROWS},
        {"010 0000001\n01B a0\n056 f\n", ROWS " 56=F"},
        {"AB 123456\nAC 000001\nAD FFFFFF\n", "AB=123456 AC=1 AD=FFFFFF"},
        {"10 1\n14 Feb 2019\nMarch 12, 2019\n12.03.2019 14:05\n1B A0 a gain of\n   12 dB\n", ROWS},
        {"0x10 \u2192 0x000001\n0x1B \u2190 0xA0\n", ROWS},
        {"Data sheet register defaults\n10 1\nData from register dump\n1B A0\n", ROWS},
        {"# Register map: see data sheet\n# Address first, then the value\n0x10 0x1 # bank 1\n0x1B "
         "0xA0\n",
         ROWS},
        {"Register address followed by data\n10 1\n        1B 0000A0\n", ROWS},
        {"; from src/*.c\n0x10 0x1 must be 0x1\n0x1B 0xA0\n", ROWS},
        {"Address,Value (hex)\n0x10,20\n", "10=20"},
        {"Clock settings\nProgram for the camera\n10 1\n1B A0\n", ROWS},
    };
    expect_readings(examples, COUNT_OF(examples));
}

Test(table, columns_and_their_bases) {
    static const struct example examples[] = {
        {"Camera,,\nDate:,2024-03-01,\n,,\n,Address,Value\n,0x10,0x1\n,0x1B,0xA0\n", ROWS},
        {"Name,Address,Value\nSample #1,0x10,0x1\n#2,0x1B,0xA0\n", ROWS},
        {"#,Address,Value\n1,0x10,0x1\n2,0x1B,0xA0\n", ROWS},
        {";Address;Value\n;0x10;0x1\n;0x1B;0xA0\n", ROWS},
        {"Setting,Address,Value\nRG fall,0x10,0x1\nSHP,0x1B,0xA0\n", ROWS},
        {"RegValue,RegAddr\n0x1,0x10\n0xA0,0x1B\n", ROWS},
        {"Address (hex),Value (dec)\n10,1\n1B,160\n", ROWS},
        {"Address (dec),Value (bin)\n16,1\n27,10100000\n", ROWS},
        {"Address,Value (hex),Value (dec)\n0x10,1,1\n0x1B,A0,160\n", ROWS},
        {"Address,Value\n(hex),(dec)\n10,1\n1B,160\n", ROWS},
        {"(dec);(dec)\nAddress;Value\n16;1\n27;160\n", ROWS},
        {"Adresse;Wert (dezimal)\n0x10;1\n0x1B;160\n", ROWS},
        {"Address,Hex,Dec\n0x10,1,1\n0x1B,A0,160\n", ROWS},
        {"Address,Data bits,Mask,Value\n0x10,[0],0x01,0x1\n0x1B,[23:0],0xFF,0xA0\n", ROWS},
        {"Address A7-A0,Data D23-D0\n0x10,0x1\n0x1B,0xA0\n", ROWS},
        {"Address,Value,Wait (ms),Write order,Datasheet page\n10,01,10,1,7\n1B,A0,0,2,8\n", ROWS},
        {"Register set 2 for camera 7\n'h10 'h1\n'h1B 'hA0\n", ROWS},
        {"&H10 24'h1\n8'd27 8'b1010_0000\n", ROWS},
        {"| Reg | Data |\n|-|-|\n| `0x10` | **0x1** |\n<!--\n| 1 | 2 |\n-->\n| 1Bh | A0h |\n",
         ROWS},
        {"0x10, 0x1,\n#if 0\n0x16, 0x10,\n#else\n0x1B, 0xA0,\n#endif\n", ROWS},
    };
    expect_readings(examples, COUNT_OF(examples));
}

Test(table, no_line_that_could_be_a_write_is_passed_over) {
    static const struct example examples[] = {
        {"0x12 0x06\nafe_write(0x16, 0x14);\n", "in:2:1: error"},
        {"0x12 0x06\nOx16 Ox14\n", "in:2:1: error"},
        {"SHP,0x16,0x14\nName,Address,Value\nRG,0x12,0x06\n", "in:1:1: error"},
        {"0x12 0x06\n<!--\n0x16 0x14\n", "in:2:1: error: this comment is never closed"},
        {"Address,Value\n#REF!,0x14\n", "in:2:1: error: this cell has a spreadsheet's error"},
        {"0x12;0x06\n#N/A;0x14\n", "in:2:1: error: this cell has a spreadsheet's error"},
        {"Time [s],D0,D1,D2\n0.0,1,0,0\n", "or a capture as a VCD"},
        {"0x12 0x06\nSHP: write 14 to 16\n", "in:2:1: error"},
        {"0x12 0x06\n\uFF11\uFF16 \uFF11\uFF14\n", "in:2:1: error"},
        {"0x12 0x06\nthen R03 = 0x64\n", "in:2:1: error"},
        {"0x12 0x06\nNB use 64 for address 03\n", "in:2:1: error"},
        {"0x12 0x06\nNote: reg 03 is 2000 on rev B\n", "in:2:1: error"},
        {"0x12 0x06\nGain went from 0xA0 to 0xAB\n", "in:2:1: error"},
        {"0x0A 0x00\n2019-03-12 16 14\n", "in:2:1: error"},
        {"1A 06  RG fall    16 14  SHP\n", "in:1:8: error"},
        {"Name,Address,Value\nRG,0x12,0x06,,SHP,0x16,0x14\n", "in:2:1: error"},
        {"Name,Address,Value\nx,0x1,0x2\n// RG,0x12,0x06\n", "in:3:1: error"},
        {"Address;Value\n1A;6\n;1B;A0\n", "in:3:1: error"},
        {"Address,Value,Note\n0x12,0x06,\"\n0x16,0x14,\"\n", "in:3:1: error"},
        {"0x12 0x06\n#include \"more.inc\"\n", "in:2:1: error"},
    };
    expect_refusals(examples, COUNT_OF(examples));
}

Test(table, columns_that_could_be_read_two_ways) {
    static const struct example examples[] = {
        {"Address,Default Value,Value\n0x12,0x18,0x06\n",
         "either 'Default Value' or 'Value' could be the column of values"},
        {"Address,Value,,Address,Value\n0x12,0x06,,0x16,0x14\n",
         "could be the column of addresses"},
        {"Address (hex),Value\n0x12,6\n0x16,20\n", "in:3:6: error: '20' can be read two ways"},
        {"All in decimal\n0x12 06\n0x16 20\n", "in:3:6: error: '20' can be read two ways"},
        {"0x12 0x06\n0x01 0b1\n", "'0b1' can be read two ways: as hexadecimal or as binary"},
        {"Address,Bits,Value\n0x12,[7:4],0x60\n0x12,[3:0],0x1\n",
         "in:3:6: error: this row is for only"},
        {"Address,Value,New value\n0x12,0x06,0x07\n", "--columns 1,3 for 'New value'"},
        {"ADDRESS_RADIX=HEX;\nDATA_RADIX=UNS;\n0A : 16376;\n", "'16376' can be read two ways"},
        {"Address,Bits,Value\n0x12,[7:4],0x6\n", "is for only some bits of its register"},
        {"Address,Default value,Used\n0x12,0x18,0x06\n", "either 'Default value' or 'Used'"},
        {"Cmd,Address,Value\nDELAY,0,0x10\n", "this row may be a delay"},
        {"Address,Hex,Dec\n0x01,0xAB,200\n", "could be the column of values"},
        {"Address,Default value,After reset\n0x01,0xAB,0xC8\n", "could be the column of values"},
        {"Action,Address,Value\nRead,0x01,0x64\n", "this row may be a read"},
        {"0A 003FF8\n01 171d\n", "in:2:4: error: '171d' can be read two ways"},
        {"Address,Value,R/W\n0x12,0x6,R\n", "this row may be a read"},
        {"Address,Value,Enabled\n0x12,0x6,no\n", "this row may be switched off"},
        {"Chip,Address,Value\nAFE,0x12,0x6\nDAC,0x12,0x7\n",
         "in:3:1: error: this row may be for another"},
        {"Address,Value,Night\n0x12,0x06,0x07\n", "in:1:15: error"},
        {"Address,Value,No binning\n0x01,0xAB,0xC8\n", "in:1:15: error"},
        {"Address,Value,Dec\n0x01,0xAB,200\n", "in:1:15: error"},
        {"Address,Value,Night\n01,0000AB,0000C8\n", "in:1:15: error"},
        {"Address,Value (dec),Night\n0x1,17,17\n0x2,64,80\n", "in:1:21: error"},
        {"Address,Default value,Ours\n0x01,0x00,171\n", "in:1:23: error"},
    };
    expect_refusals(examples, COUNT_OF(examples));
}

Test(table, what_is_read_with_a_warning) {
    static const struct example examples[] = {
        {"int t[][2] = {{0x10, 1}, {0, 0}};",
         "10=1 0=0in:1:26: warning: this last row looks like an end"},
        {"int t[][2] = {{0x10, 1}, {}};", "10=1 0=0in:1:26: warning"},
        {"int t[][2] = {{0x10, 1}, {0},};", "10=1 0=0in:1:26: warning"},
        {"0x10 0x1\n0xFF 0xFF\n",
         "10=1in:2:1: warning: this last row looks like an end marker, so it"},
        {"int t[] = {1, 2, 3, 4};", "1=2 3=4in:1:18: warning: this array is read as pairs"},
        {"Valor;Lugar\n0x6;0x12\n", "6=12in:1:1: warning: this heading is not understood"},
        {"0x12 0x06 then write 0x14 to 0x16\n", "12=6in:1:11: warning: this is read as a remark"},
        {"Address,Value,Note\n0x12,0x06,set register 16 to 14\n",
         "12=6in:2:11: warning: this is read as a remark"},
        {"Address,Value,Note\n0x12,0x06,also 0x16 <- 0x14\n",
         "12=6in:2:11: warning: this is read as a remark"},
        {"0x16,0x10,changed to 0x14\n", "16=10in:1:11: warning: this is read as a remark"},
        {"0x16 0x10 do not write\n", "16=10in:1:11: warning: this is read as a remark"},
        {"|Reg|Data|\n|0x1|0x2|\n## Then write 0x16 = 0x14\n",
         "1=2in:3:1: warning: this is read as a"},
        {"Address,Value,Skip\n0x1,0x2,\n0x3,0x4,x\n",
         "1=2 3=4in:3:9: warning: every row is read as"},
        {"int t[][2] = {{0, 0}, /* end */\n{1, 2}};",
         "0=0 1=2in:1:15: warning: this row looks like"},
        {"void f(void) {\nafe_write(1, 2);\nafe_set_pin_drive(3);\n}", "1=2in:3:1: warning"},
        {"#define SHP w(3, 4)\nvoid f(void) {\nw(1, 2);\nSHP;\n}", "1=2in:4:1: warning"},
        {"void f(void) {\nw(1, 2);\nSPI1->DR = 0x35;\n}", "1=2in:3:7: warning"},
        {"#1 0x01 0xAB\n0x02 0x90\n", "2=90in:1:1: warning: this is read as a remark"},
        {"Address,Mask,Value\n0x16,0x30,0x10\n",
         "16=10in:2:6: warning: this row is read as a whole"},
        {"Address,Shift,Value\n0x16,4,0x1\n", "16=1in:2:6: warning: this row is read as a whole"},
        {"Name,Address,Value\nSHD[11:6],0x16,0x1\n",
         "16=1in:2:1: warning: this row is read as a whole"},
        {"Value followed by its address\n0x6 0x12\n",
         "6=12in:1:1: warning: this heading is not understood"},
        {"void f(void) {\nafe_write(1, 2);\nafe_h_delay(3);\n}", "1=2in:3:1: warning"},
        {"void f(void) {\nafe_write(1, 2);\nset_max_gain(3);\n}", "1=2in:3:1: warning"},
        {"int t[][2] = {{1, 2}};\nvoid f(void) { write(GAIN, 300); }", "1=2in:2:16: warning"},
        {"#define TABLE_END 1\nint t[][2] = {{1, 2}, {TABLE_END, 0}};", "1=2 1=0in:2:24: warning"},
        {"int t[][2] = {{0xFF, 10}, /* delay */\n{1, 2}};",
         "FF=A 1=2in:1:15: warning: this row looks like"},
        {"0x01=0xAB\n[Bank2]\n0x02=0x90\n", "1=AB 2=90in:2:1: warning: this title selects no bank"},
        {"void f(void) {\nafe_write(1, 2);\nafe_sleep(0);\n}", "1=2in:3:1: warning"},
        {"12 6\n", "12=6in:1:1: warning: '12' is read as hexadecimal"},
        {"0x12 06\n0x16 20\n", "12=6 16=20in:2:6: warning: '20' is read as hexadecimal"},
        {"void f(void) {\nreset();\nw(1, 2);\n}\nvoid g(void) { f(); }",
         "1=2in:2:1: warning: this is taken to write nothing"},
        {"void f(void) {\nw(1, 2);\nafe->r[22] = 20;\n}", "1=2in:3:8: warning"},
        {"void f(void) {\nw(1, 2);\n#include \"more.inc\"\n}", "1=2in:3:1: warning"},
    };
    expect_warnings(examples, COUNT_OF(examples));
}

Test(table, a_line_with_a_likely_reading_gets_only_a_warning) {
    static const struct example examples[] = {
        {"1A 0000A1\nAD9925\n", "1A=A1in:2:1: warning: this line is passed over"},
        {"0x1A 0x06 ; 0x16 0x14\n", "1A=6in:1:13: warning: this is read as a remark"},
        {"0x12 0x06\n#35 2924\n", "12=6in:2:1: warning: this line is read as a comment"},
        {"Address,Value (hex)\n10,1\n", "10=1in:2:1: warning: '10' is read as hexadecimal"},
        {"0x10 0x1\nBank 2\n0x00 0x1\n", "10=1 0=1in:2:1: warning: this title selects no bank"},
        {"0x10 0x1\n## Bank 2\n0x00 0x1\n", "10=1 0=1in:2:1: warning: this title selects no bank"},
        {"0x1 0x2\n...\n0x9 0x4\n", "1=2 9=4in:2:1: warning: this line is passed over"},
        {"0x1 0x2\n(repeat for group 1)\n0x9 0x4\n", "1=2 9=4in:2:1: warning"},
        {"0x1 0x2\nif binning:\n0x9 0x4\n", "1=2 9=4in:2:1: warning"},
        {"0x1 0x2\nOld values, do not use:\n0x9 0x4\n", "1=2 9=4in:2:1: warning"},
        {"0x40 0x0 ... through 0x4F\n", "40=0in:1:10: warning"},
        {"spi_hz = 1000000\n0x1 = 0x2\n", "1=2in:1:1: warning"},
        {"0x20 -> 0x36\n0x50 -> 0x02\n", "20=36 50=2in:1:1: warning: this is read as the address"},
        {"0: 32'hAB;\n1: 32'h90;\n", "0=AB 1=90in:1:1: warning: the first numbers are read as"},
        {"|Reg|Data|\n|0x1|0x2|\n\n|Lugar|Valor|\n|-|-|\n|0x3|0x4|\n",
         "1=2 3=4in:4:1: warning: this heading is not understood"},
    };
    expect_warnings(examples, COUNT_OF(examples));
}

Test(table, another_column_with_a_lesser_claim_gets_only_a_warning) {
    static const struct example examples[] = {
        {"Address,Value,Scaled value\n0x01,0xAB,12\n", "1=ABin:1:15: warning"},
        {"Address,Value,EEPROM address\n0x01,0xAB,0x40\n",
         "1=ABin:1:15: warning: the addresses are taken"},
        {"Aktiv,Address,Value\nWAHR,0x1,0x2\nFALSCH,0x3,0x4\n",
         "1=2 3=4in:3:1: warning: every row"},
        {"Address,Bits,Value\n0x12,[23:4],0x120\n",
         "12=120in:2:6: warning: this row is read as a whole"},
        {"Address,Value,Note\n0x03,0x64,not used\n",
         "3=64in:2:11: warning: this row is read as a write"},
        {"Address,Value,Note\n0x03,0x64,DELETED\n", "3=64in:2:11: warning"},
        {"Address,Value,Applies to\n0x1,0x2,all\n0x3,0x4,rev A only\n", "1=2 3=4in:3:9: warning"},
        {"0x03 0x00 read only\n", "3=0in:1:11: warning: this row is read as a write"},
    };
    expect_warnings(examples, COUNT_OF(examples));
}

Test(table, plain_tables_get_no_message) {
    static const struct example examples[] = {
        {"0x10 0x1\nVPAT 0\nField 1 (preview)\nPage 2 of 3\n**Mode 2**\ndelay 500\n0x1B 0xA0\n",
         ROWS},
        {"0x10 0x1\n=== Bank 2 ===\n0x7F 0x1\n0x1B 0xA0\n0x7F 0x2\n**Bank 3**\n0x00 0x5\n",
         "10=1 7F=1 1B=A0 7F=2 0=5"},
        {"8-bit address, 24-bit data\n0x10 0x1 AFE\n0x1B 0xA0 6 dB\n", ROWS},
        {"0x10 0x1 6dB gain\n0x1B 0xA0 + 10 bits\n", ROWS},
        {"0x10 0x1 toggles 0x039, 0x188\n0x1B 0xA0 load 57, 392\n", ROWS},
        {"0x10 0x188039 toggles 0x39 0x188\n", "10=188039"},
        {"0x10 0x0 not used\n0x11 0xFFFFFF unused\n", "10=0 11=FFFFFF"},
        {"0x10 - 0x1\n0x1B - 0xA0 - gain\n", ROWS},
        {"- 0x10: 0x1\n- `0x1B`: `0xA0`\n", ROWS},
        {"[0x10] = 0x1\n[0x1B] = 0xA0\n", ROWS},
        {"0x10 0x1\n#0x16 0x14\n#include the rest later\n0x1B 0xA0\n", ROWS},
        {"10 01\n#16 14\n1B A0\n", ROWS},
        {"Valor;Lugar\n0x6;0x1200\n", "6=1200"},
        {"|Reg|Data|\n|-|-|\n|0x10|0x1|\n|~~0x16~~|~~0x14~~|\n|0x1B|0xA0|\n\n"
         "|Rev|Date|\n|-|-|\n|1|2019-03-04|\n",
         ROWS},
        {"Addr (hex),Data (hex),D15-D8,D7-D0\n10,0001,00,01\n1B,00A0,00,A0\n", ROWS},
        {"Addr,Data,Byte 0,Byte 1\n0x10,0x1234,0x34,0x12\n", "10=1234"},
        {"If in doubt, ask\nAddress,Value\n0x10,0x1\n0x1B,0xA0\nTotal rows:,2\n", ROWS},
        {"Address,Value,Setting,Status,CS\n0x10,0x1,12,0,0\n0x1B,0xA0,6 dB,0,0\n", ROWS},
        {"Content,Address,Value\nAFE,0x10,0x1\ngain,0x1B,0xA0\n", ROWS},
        {"Reg No,Address,Value\n1,0x10,0x1\n2,0x1B,0xA0\n", ROWS},
        {"Address,Value,SPI word\n0x10,0x01,0x00000110\n0x1B,0xA0,0x1B0000A0\n", ROWS},
        {"Address,Value,Changed,Modified,Tog2\n10,000001,190304,2019,392\n1B,0000A0,190305,2019,"
         "57\n",
         ROWS},
        {"Address,Value,Default value,Read value\n0x10,0x1,0x0,0x0\n0x1B,0xA0,0x0,0x0\n", ROWS},
        {"Address,Value,Use\n0x1,0x1,gain\n0x2,0x1,clamp\n0x3,0x1,RG\n0x4,0x1,H1\n0x5,0x1,SHP\n",
         "1=1 2=1 3=1 4=1 5=1"},
        {"Address,Value,Name\n0x10,0x1,SHPLOC[5:0]\n0x1B,0xA0,SHDLOC[11:6]\n", ROWS},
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
        {"0x35 0x00 2924 drive\n", "in:1:11: error: this row can be read two ways"},
        {"0x01 0xAB\n0x10 - 0x1F patterns\n", "in:2:1: error: this line can be read two ways"},
        {"0x01 0xAB\nGAIN 5\n", "in:2:1: error: expected a hexadecimal address, not 'GAIN'"},
        {"0x01 0xAB\nFIELD_SEL 1\n", "in:2:1: error"},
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
        {"0x35 0x2900 + 0x24\n", "in:1:13: error"},
        {"1\t0x01\t0xAB gain\n", "in:1:8: error"},
        {"3A\t2\t29 24\n", "in:1:6: error"},
        {"3A 1B mA\n", "in:1:7: error"},
        {"D,A\n0x05,0x01\n", "in:1:1: error"},
        {"Add Dec\n5 1\n", "in:1:1: error"},
        {"0,1\n0x05,0x01\n", "in:1:1: error"},
        {"A0,D0\n05,000001\n", "in:1:1: error"},
        {"0x800 0x1\nCCD 2\n0x801 0x2\n", "in:2:1: error"},
        {"Address Value\nAFE 1\n800 0000A1\n", "in:2:1: error"},
        {"1A 1\nAFE 2\n1B 2\n", "in:2:1: error"},
        {"01 0000AB\n2 CCD\n", "in:2:1: error"},
        {"01 0000AB\n1 A\n", "in:2:1: error"},
        {"0A 00 spare\n16 14 SHP, at steps\n        12 14\n", "in:3:9: error"},
        {"0A 00\n12:30\n", "in:2:1: error"},
        {"0A 003FF8\n01 171 (decimal)\n", "in:2:4: error"},
        {"0A 003FF8\n# decimal from here\n01 171\n", "in:3:4: error"},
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

Test(table, tables_side_by_side) {
    expect_refusals(&(struct example){"Addr,Value,,Addr,Value\n0x01,0xAB,,0x36,0x20\n",
                                      "put one below the other"},
                    1);
}
