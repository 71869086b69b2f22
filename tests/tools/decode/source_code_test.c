/* Arrays, lists and runs of calls in a driver's source. */
#include "tests/tools/decode/reading.h"

Test(code, what_stands_beside_an_array_gets_only_a_warning) {
    static const struct example examples[] = {
        {"int t[][2] = {{1, 2}};\nvoid f(void) { t[0][1] = gain; }",
         "1=2in:2:16: warning: this changes the array"},
        {"int t[][2] = {{1, 2}};\nvoid f(void) { write(1, gain); }", "1=2in:2:16: warning"},
        {"int t[][2] = {{1, 2}};\nvoid f(void) { w(3, 4); }", "1=2in:2:16: warning"},
        {"int t[][2] = {{1, 2}};\nvoid f(void) {\nfor (int i = 1; i < n; i++)\nw(t[i][0], "
         "t[i][1]);\n}",
         "1=2in:4:3: warning: the whole array is read"},
        {"int t[][2] = {{1, 2}};\nvoid f(int i) {\nw(t[i][0], t[i][1] | 0x80);\n}",
         "1=2in:3:1: warning: the array's own numbers"},
        {"T = [(1, 2)]\nfor a, v in reversed(T):\n  w(a, v)\n", "1=2in:2:13: warning"},
        {"T = [(1, 2)]\nfor a, v in T[4:]:\n  w(a, v)\n", "1=2in:2:13: warning"},
        {"int t[][2] = {{1, 2}};\nvoid f(void) { w(0x35, 0x2924, 10); }", "1=2in:2:16: warning"},
        {"void off(void) { w(0x3, 0x4); }\nint t[] = {1, 2,\n5, 6};", "1=2 5=6in:1:18: warning"},
        {"int t[][2] = {{1, 2}};\nvoid put(int addr, int val) {\nw(0x7F, 1);\n}",
         "1=2in:3:1: warning"},
    };
    expect_warnings(examples, COUNT_OF(examples));
}

Test(code, calls_and_lists) {
    static const struct example examples[] = {
        {"#define MODE (0x1B)\nstatic int w(struct dev *d, int address, int value) { return "
         "spi(d); }\n"
         "int start(struct dev *d)\n{\n\tchar buffer[2] = {0, 0};\n\tHAL_GPIO_WritePin(PORT, PIN, "
         "0);\n"
         "\tif (w(d, 0x10, 1)) return -1;\n\tusleep_range(100, 200);\n"
         "#if 0\n\tw(d, 1, 2);\n#endif\n\treturn w(d, MODE, 160);\n}\n",
         ROWS},
        {"void f(void) {\nw(0x10, 1);\nw(0x1B, 0xA0);\n}\nMODULE_NAME(\"afe\");\n", ROWS},
        {"def f():\n  w(0x10, 1)\n  w(0x1B, 0xA0)\nf()\n", ROWS},
        {"afe_write(0x10, 1);\nafe_write(0x1B, 0xA0);\n", ROWS},
        {"import time\ndef start(spi):\n    \"\"\"Steps 1, 2.\"\"\"\n    spi.write(0x10, 1)\n"
         "    time.sleep(0.01)\n    spi.write(0x1B, 0xA0)\n",
         ROWS},
        {"TABLE = [(0x10, 1), [27, 0xA0]]\nfor a, v in TABLE:\n    spi.write(a, v)\n", ROWS},
        {"enum reg { RESET = 0x10, MODE = 27 };\nstatic const uint8_t ON = 1;\nint f(void){\n"
         "ret |= afe.w(d, RESET, ON);\nafe_delay(1);\nERROR_CHECK(afe.w( d , MODE, 160));\n}\n",
         ROWS},
        {"struct reg_default t[] = {{.reg = 0x10, .def = 1}, {.reg = 0x1B, .def = 0xA0}};", ROWS},
        {"T = [('reset', 0x10, 1), ('mode', 0x1B, 0xA0)]\n", ROWS},
        {"PINS = {'sl': 8}\ndef port(p):\n  spi.open(0, 0)\n  return p or 1\ndef f():\n  w(0x10, "
         "1)\n  w(0x1B, 0xA0)\n",
         ROWS},
        {"void g(void) {\n}\n#define CS 1 /* the\nAFE, 2 3 */\nvoid put(void) { struct x t = {.len "
         "= 4}; "
         "SPI_Transmit(b, 4, 100); }\n"
         "int f(void) {\nif (w(CS, 0x10, 1) != OK)\nreturn -1;\nDelay10ms(1);\nw(CS, 0x1B, "
         "0xA0);\n}\n",
         ROWS},
        {"int t[][2] = {{0x10, 1}, {0x1B, 0xA0}};\nvoid f(void) { cbi(PORTB, PB2); write(t[i][0], "
         "t[i][1]); }",
         ROWS},
        {"void put(u8 addr, u32 val) {\nXil_Out32(SPI_CTRL, 0x86);\n}\nint t[][2] = {{0x10, 1}, "
         "{0x1B, 0xA0}};\n"
         "void f(void) { Xil_Out32(0x40000060, 0x86); }\n",
         ROWS},
        {"void f(void) {\nafe_write(0x10, 1);\nafe_sleep(10);\nshadow.mode = "
         "0xA0;\nafe_write(0x1B, 0xA0);\n}",
         ROWS},
        {"t = np.array([[0x10, 1],\n# include \"mode\" below\n[0x1B, 0xA0]], dtype=np.uint32)\n",
         ROWS},
        {"int t[] = {0x10, 1,\n0x1B, 0xA0};\nvoid f(void) {\nfor (i = 0; i < 4; i += 2)\nw(t[i], "
         "t[i + 1] & 0xFFFFFF);\n}",
         ROWS},
        {"TABLE = {0x10: 1, 0x1B: 0b1010_0000}\n", ROWS},
        {"[{\"value\": 1, \"address\": 16}, {\"address\": 27, \"value\": 160}]", ROWS},
    };
    expect_readings(examples, COUNT_OF(examples));
}

Test(code, what_only_running_it_would_show) {
    static const struct example examples[] = {
        {"void f(void) {\nw(1, 2);\nif (fast) { w(3, 4); }\n}",
         "in:3:13: error: this write may be skipped"},
        {"void f(void) {\nw(1, 2);\nfast && w(3, 4);\n}",
         "in:3:9: error: this write may be skipped"},
        {"void f(void) {\nw(1, 2);\nreturn;\nw(3, 4);\n}",
         "in:4:1: error: this write may be skipped"},
        {"def f():\n  w(1, 2)\n  for i in x:\n    w(3, 4)\n",
         "in:4:5: error: this write may be skipped"},
        {"void f(void) {\nw(1, 2);\nw(3, gain);\n}",
         "in:3:1: error: this call does not end with just"},
        {"void f(void) {\nw(1, 2);\nw(3, 4 | flag);\n}",
         "in:3:1: error: this call does not end with just"},
        {"void f(void) {\nw(1, 2);\n}\nvoid g(void) {\nw(3, 4);\n}",
         "in:5:1: error: this write is in another"},
        {"void f(void) {\nw(1, 2);\nwrite_delay(3, 4);\n}",
         "in:3:1: error: this call of a second function"},
        {"void f(void) {\nw(1, 2); // old \\\nw(3, 4);\n}", "in:2:17: error: this backslash makes"},
        {"void w(int value, int address);\nvoid f(void) {\nw(1, 2);\n}",
         "its value may come first"},
        {"struct w { int value; int address; };\nstruct w t[] = {{1, 2}};",
         "its value may come first"},
        {"void f(void) {\nw(afe, 1, 2);\nw(dac, 1, 3);\n}",
         "in:3:1: error: this call differs from"},
        {"void f(void) {\nafe.w(1, 2);\ndac.w(1, 3);\n}", "in:3:5: error: this call differs from"},
        {"void f(void) {\nupdate_bits(map, RG, 0x0F, 0x06);\n}", "may change only some bits"},
        {"const uint8_t V = 0x106;\nvoid f(void) {\nw(1, V);\nw(2, 3);\n}", "in:3:1: error"},
        {"enum { A = 1, B };\nvoid f(void) {\nw(A, 2);\nw(B, 3);\n}", "in:4:1: error"},
        {"T = {\n1: 40 // 2\n}\n", "in:2:7: error: this can be read two ways"},
        {"T = {1: 2, 3: 4}\ndel T[1]\n", "in:2:5: error: this changes the array"},
        {"T = {0x7F: 0, 1: 2, 0x7F: 1}\n",
         "in:1:21: error: this address is in the dictionary already"},
        {"void f(void) {\nafe_write(1, 2);\nafe_set_delay(0x16, 0x14);\n}",
         "in:3:1: error: this call of a second"},
        {"void f(void) {\nw(1, 2);\nif (!still) return;\nw(3, 4);\n}",
         "in:4:1: error: this write may be skipped"},
        {"def f():\n  w(1, 2)\n  if (a and\n      b):\n    x()\n    w(3, 4)\n",
         "in:6:5: error: this write may be skipped"},
        {"def f():\n  match m:\n    case 1:\n      w(3, 4)\n",
         "in:4:7: error: this write may be skipped"},
        {"void f() override {\nw(1, 2);\n}\nvoid g() override {\nw(1, 4);\n}",
         "in:5:1: error: this write is in another"},
        {"t = np.array([[1, 2], [3, 4]])[::-1]\n", "in:1:31: error: expected the end of the table"},
        {"void f(void) {\nchar b[] = {1, 2};\nw(0x3, 4);\n}", "besides those of the array"},
        {"T = [(1, 2)]\nT.append(last)\n", "in:2:1: error: this changes the array"},
        {"int t[][2] = {{1, 2}, {}, {3, 4}};", "expected the array's end after its end marker"},
    };
    expect_refusals(examples, COUNT_OF(examples));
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
        {"int t[][2] = {{0x10, 1 / 2}};", "in:1:24: error: expected '}', not '/'"},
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

/* The C compiler works out each expected value. */
#define WORKED_OUT(expression)                                                                     \
    { #expression, expression }

Test(code, constant_expressions) {
    // NOLINTBEGIN(clang-diagnostic-parentheses): the precedence is what is tested.
#pragma GCC diagnostic ignored "-Wparentheses"
    static const struct {
        const char *text;
        uint32_t value;
    } cases[] = {
        WORKED_OUT((4 << 12) | 180), WORKED_OUT(1 | 6 ^ 3 & 10 << 1 + 2 * 3 >> 8),
        WORKED_OUT(100 - 10 - 1),    WORKED_OUT(0xA0 + 3 * (2 + 010)),
        WORKED_OUT(12 ^ 10 & 6 | 1), WORKED_OUT((uint8_t)0xAB << 8 | (uint32_t)(1UL << 20))};
    // NOLINTEND(clang-diagnostic-parentheses)
    static const char *const forms[] = {"void f(void) {\nafe_write(0x22, %s);\n}",
                                        "int t[][2] = {{0x22, %s}};"};
    for (size_t i = 0; i < COUNT_OF(cases) * COUNT_OF(forms); i++) {
        const struct example example = {
            format_string(test_arena(), forms[i % 2], cases[i / 2].text),
            format_string(test_arena(), "22=%X", cases[i / 2].value)};
        expect_readings(&example, 1);
    }
}

Test(code, expressions_that_depend_on_the_compiler) {
    static const char *const values[] = {
        "1 - 2",  "1 << 31", "1 << 40", "(uint8_t)0x1AB", "(char)1", "~1", "7 / 2", "2 ** 3",
        "1 || 2", "1 < 2",   "1 +",     "gain | 1",       "(1 | 2"};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        const struct example examples[] = {
            {format_string(test_arena(), "void f(void) {\nafe_write(1, 2);\nafe_write(3, %s);\n}",
                           values[i]),
             "in:3:"},
            {format_string(test_arena(), "int t[][2] = {{1, 2},\n{3, %s}};", values[i]), "in:2:"}};
        expect_refusals(examples, COUNT_OF(examples));
    }
}

Test(code, rows_whose_value_is_said_to_come_first) {
    static const struct example examples[] = {
        {"/* {value, address} */\nint t[][2] = { {0x20, 0x36} };", "its value may come first"},
        {"T = [(0x20, 0x36)]\nfor value, addr in T:\n  write(addr, value)\n",
         "its value may come first"}};
    expect_refusals(examples, COUNT_OF(examples));
}

Test(code, a_row_that_waits_for_its_value) {
    expect_warnings(&(struct example){"int t[][2] = {\n{0, 100}, /* delay 100 ms */\n{1, 2}};",
                                      "0=64 1=2in:2:1: warning: this row looks like a marker"},
                    1);
    static const struct example plain[] = {
        {"int t[][2] = {\n{0, 4}, /* then wait 100 ms */\n{1, 2}};", "0=4 1=2"},
        {"void setup() {\nSerial.begin(115200);\nSPI.begin();\nwr(0x01, 0xAB);\n}", "1=AB"}};
    expect_readings(plain, COUNT_OF(plain));
}

Test(code, a_loop_that_stops_before_the_last_row) {
    static const char form[] = "int t[][2] = {{1, 2}, {3, 4}};\nvoid f(void) {\n"
                               "for (int i = 0; i %s; i++)\nw(t[i][0], t[i][1]);\n}";
    const struct example early[] = {
        {format_string(test_arena(), form, "< 1"), "1=2 3=4in:4:3: warning: the whole array"},
        {format_string(test_arena(), form, "<= 0"), "1=2 3=4in:4:3: warning: the whole array"}};
    const struct example whole[] = {{format_string(test_arena(), form, "< 2"), "1=2 3=4"},
                                    {format_string(test_arena(), form, "<= 1"), "1=2 3=4"},
                                    {format_string(test_arena(), form, "< 1 + n"), "1=2 3=4"}};
    expect_warnings(early, COUNT_OF(early));
    expect_readings(whole, COUNT_OF(whole));
}
