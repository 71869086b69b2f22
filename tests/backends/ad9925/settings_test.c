/* Each setting, against words worked out by hand from the datasheet's Tables 37 to 46. */
#include "tests/backends/ad9925/words.h"

/* Also shows that the setting comes back from the registers. */
static void expect_setting(const char *setting, const char *words) {
    const char *sheet = format_string(test_arena(), PLAIN "%s", setting);
    expect_after_init(sheet, words);
    expect_round_trip(sheet);
}

Test(settings, defaults) {
    expect_setting("", "1:00=4 1:01=0 1:02=80 1:03=0 1:12=1 1:14=0 1:16=1 1:19=0 1:1D=0 1:1E=0 "
                       "1:1F=0 1:21=0 1:22=1040 1:23=0 1:30=0 1:34=0 1:35=1249 1:37=120 1:38=0 "
                       "1:40=FFFFFF 1:41=FFFFFF 1:42=FFF 1:43=FFF 1:55=0 1:68=1000 1:69=1 1:6D=1 "
                       "1:72=0 1:E7=0 1:EB=0");
}

Test(settings, high_speed_clocks) {
    /* Steps 11, 12, 35, 36 and 47 are codes 11, 16, 43, 48 and 59. A low pulse is written as the
     * high one between two of them. */
    expect_setting("horizontal { H1 = high 11..35; H3 = low 12..36; RG = high 47..12; "
                   "shp = 36; shd = 12; dout = 47; }",
                   "1:31=1597 1:32=0861 1:33=0877 1:36=430 1:37=13B");
    expect_setting("horizontal { drive { H1 = 4.3mA; H2 = 8.6mA; H3 = 12.9mA; H4 = 30.1mA; "
                   "RG = 0mA; } }",
                   "1:35=0ED1");
    expect_setting("horizontal { retime = on; hblk_divider = 14; h3_through_hblk = on; }",
                   "1:34=3 1:38=7 1:E7=40");
    expect_setting("horizontal { hblk_divider = 2; }", "1:38=1");
}

Test(settings, clock) {
    expect_setting("clock { input = 20MHz; oscillator = off; }", "1:30=1 1:16=0");
}

Test(settings, front_end) {
    expect_setting("afe { gain = 41.9073dB; black_level = 255; }", "1:01=3FF 1:02=FF");
    expect_setting("afe { clamp = off; }", "1:00=0");
    expect_setting("afe { clamp_speed = fast; blank_level = black; cds_gain = -2dB; }", "1:00=42C");
    expect_setting("afe { clamp_after_gain = on; dc_restore = off; cds_gain = -4dB; }", "1:00=914");
}

Test(settings, lines_without_a_clamp) {
    expect_setting("afe { clamp_skip = 0, 1, 5, 7, 9, 99; }",
                   "1:40=001000 1:41=007005 1:42=9 1:43=63");
    expect_setting("afe { clamp_skip = 2..5, 9, 20..100; }",
                   "1:40=004002 1:41=009009 1:42=14 1:43=1063");
}

Test(settings, data_output) {
    expect_setting("output { enable = off; gray_code = on; delay = 12ns; }", "1:03=28 1:37=1A0");
    expect_setting("output { latch = off; clock = fixed; clock_inverted = on; delay = 0ns; }",
                   "1:03=10 1:37=60 1:1F=1");
}

Test(settings, sync) {
    expect_setting("sync { hd = 0..900; vd = 0..40; polarity = high; suspend = on; "
                   "update_line = 77; half_lines = on; }",
                   "1:22=28384 1:21=1 1:14=1 1:19=4D 1:1E=1");
    expect_setting("sync { role = slave; }", "1:20=0 1:13=0");
    expect_setting("sync { role = slave; pin_polarity = high; }", "1:20=0 1:13=1");
    expect_setting("sync { start = external; }", "1:20=1 1:13=0");
    expect_setting("sync { start = external; pin_polarity = high; }", "1:13=1");
    expect_setting("sync { pin = clpob; }", "1:12=0 1:1D=0");
    expect_setting("sync { pin = pblk; }", "1:12=0 1:1D=1");
}

Test(settings, field_pulse) {
#define PULSE "start_line = 3; start_pixel = 40; end_line = 90; end_pixel = 500;"
    expect_setting("field_pulse { pin = sync; " PULSE " }",
                   "1:12=0 1:E7=0 1:EB=8 1:F2=0 1:F3=3 1:F4=28 1:F5=5A 1:F6=1F4");
    expect_setting("mode m { fields = f, f, f; } "
                   "field_pulse { pin = vsub; field = 2; polarity = low; " PULSE " }",
                   "1:12=1 1:E7=8 1:EB=A 1:F2=1");
    expect_setting("field_pulse { pin = with_vsub; " PULSE " }", "1:E7=100 1:EB=8");
}

Test(settings, standby_levels) {
    static const struct {
        const char *setting;
        uint32_t flips;
    } cases[] = {{"V1 = low", 1 << 17},  {"V8 = low", 1 << 16},  {"V3 = low", 1 << 15},
                 {"V7 = low", 1 << 14},  {"V6 = high", 1 << 13}, {"V5 = high", 1 << 11},
                 {"V4 = high", 1 << 10}, {"V2 = high", 1 << 7},  {"vsub = on", 4},
                 {"mshut = on", 2},      {"strobe = on", 1}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const uint32_t levels = 0x3FF8 ^ cases[index].flips;
        expect_setting(format_string(test_arena(), "standby { %s; }", cases[index].setting),
                       format_string(test_arena(), "1:0A=%X 1:0B=%X 1:0C=%X 1:0D=%X", levels,
                                     levels, levels, levels));
    }
}

Test(settings, shutter_pins_rest_inactive_whatever_their_polarity) {
    expect_setting("board { vsub = low; mshut = low; strobe = low; }",
                   "1:0C=3FFF 1:68=0 1:69=0 1:6D=0");
    expect_setting("board { mshut = low; } standby { mshut = on; }", "1:0C=3FF8");
}

Test(settings, registers_reach_every_program) {
    struct bench *bench = power_up(PLAIN "allow = \"raw-override\"; "
                                         "registers { SUBCKSUPPRESS = 3; HDLEN_9 = 0x123; }",
                                   NULL);
    expect_words(bench, "1:63=3 2:CA=123000");
    play(bench, "mode.f");
    expect_words(bench, "1:63=3");
}
