/* Whole messages, and the checks on sheets that come from registers. */
#include "tests/harness/harness.h"

Test(message, has_the_value_the_limit_and_the_way_out) {
    write_file("cam.tdl", "clock { pixel = 28.64MHz; }\n"
                          "line readout {\n"
                          "    length = 1790;\n"
                          "    clpob = 1750..1780;\n"
                          "}\n"
                          "field frame { length = 100; region { line = readout; } }\n");
    const struct outcome outcome = run("ccdtc check --chip ad9925 cam.tdl");
    cr_expect_eq(outcome.status, 1);
    cr_expect_str_eq(
        outcome.err,
        "cam.tdl:4:19: error: CLPOB ends at pixel 1780, in the last 18 pixels of the line "
        "[toggle-inhibit]\n"
        "    4 |     clpob = 1750..1780;\n"
        "      |                   ^~~~\n"
        "cam.tdl:3:14: note: line 'readout' is 1790 pixels long, so 1772 to 1789 are out of "
        "bounds\n"
        "help: end it by 1771, or make the line at least 1799 pixels long\n");
}

Test(message, the_worked_example_has_none_even_with_its_sensor_described) {
    const char *sheet = format_string(
        test_arena(),
        "%s\nsensor {\n columns { dummy = 20; black_front = 2; active = 1392; black_rear = 40; }\n"
        " rows { black_front = 8; active = 1040; black_rear = 2; }\n"
        " max_clock = 28.64MHz; min_gate = 3us; min_substrate = 4us; min_overlap = 1us;\n}\n",
        read_file(source_path("tests/data/icx285.tdl")).bytes);
    const struct compilation compilation = build_text(sheet, NULL);
    cr_expect_str_empty(messages_of(&compilation), "%s", messages_of(&compilation));
}

static struct compilation with_registers(const char *sheet, const char *registers) {
    return compile_text(format_string(test_arena(), "%s\nregisters { %s }\n", sheet, registers),
                        "ad9925");
}

Test(lifted, a_registers_block_gets_past_no_check) {
    static const struct {
        const char *registers;
        enum rule rule;
    } cases[] = {
        {"CLPOBTOG2_0 = 1772;", RULE_TOGGLE_INHIBIT}, {"CLPOBTOG2_0 = 1790;", RULE_LINE_OVERRUN},
        {"HBLKTOG2_0 = 56;", RULE_HBLK_ORDER},        {"SHDLOC = 0x21;", RULE_SAMPLE_SPACING},
        {"SGTOG1_0 = 100;", RULE_GATE_MASKED},        {"SCP2_0 = 1;", RULE_SCP_ORDER},
    };
    const char *sheet = read_file(source_path("tests/data/icx285.tdl")).bytes;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct compilation compilation = with_registers(sheet, cases[i].registers);
        cr_expect(count_rule(&compilation, cases[i].rule) == 1 &&
                      compilation.diagnostics->errors == 1,
                  "%s\n%s", cases[i].registers, messages_of(&compilation));
    }
}

Test(lifted, a_warning_is_given_once_and_stays_allowed) {
    static const char sheet[] =
        "clock { pixel = 20MHz; }\n"
        "pattern shift { V1 = high 60..160; V2 = low 40..100; V3 = low 80..140; "
        "V4 = high 20..120; }\n"
        "line video { length = 1000; pattern = shift; hblk = 10..150; clpob = 300..310; %s }\n"
        "field frame { length = 100; region { line = video; } gate { at = 0; V2 = 400..500; } }\n";
    static const char *const allowances[] = {"",
                                             "allow = \"clamp-narrow\", \"shift-outside-hblk\";"};
    for (size_t i = 0; i < COUNT_OF(allowances); i++) {
        const struct compilation compilation =
            with_registers(format_string(test_arena(), sheet, allowances[i]), "VGAGAIN = 100;");
        cr_expect_eq(compilation.diagnostics->messages.count, 2 - 2 * i, "%s",
                     messages_of(&compilation));
    }
}
