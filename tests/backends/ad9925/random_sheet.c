/* Every line has at least 600 pixels. Its own pattern ends by pixel 330, a gate's second pattern
 * starts from 360, and gate pulses lie between 420 and 560, so nothing collides. */
#include "tests/backends/ad9925/random_sheet.h"

#include "tests/harness/harness.h"

struct writer {
    struct dice dice;
    struct text text;
    bool master;
    bool half_lines; /* Triggered plans cannot count such fields. */
    bool pulse_on_vsub;
    int field_count;
};

#define SAY(...) text_format(&writer->text, __VA_ARGS__)
#define ONE_OF(...) one_of(writer, (const char *const[]){__VA_ARGS__, NULL})

static int between(struct writer *writer, int low, int high) {
    return (int)roll(&writer->dice, low, high);
}

static bool chance(struct writer *writer, int one_in) {
    return between(writer, 1, one_in) == 1;
}

static const char *one_of(struct writer *writer, const char *const *words) {
    int count = 0;
    while (words[count]) {
        count++;
    }
    return words[between(writer, 0, count - 1)];
}

/* Each draw is a statement of its own, since C leaves the order of arguments open. */
static void number(struct writer *writer, const char *name, int low, int high) {
    SAY(" %s = %d;", name, between(writer, low, high));
}

static void maybe_number(struct writer *writer, const char *name, int low, int high) {
    if (chance(writer, 2)) {
        number(writer, name, low, high);
    }
}

static void maybe_word(struct writer *writer, const char *name, const char *word) {
    if (chance(writer, 2)) {
        SAY(" %s = %s;", name, word);
    }
}

/* `count` rising toggles from `low` to `high` steps, as ranges. */
static void ranges(struct writer *writer, const char *name, const char *level, int count, int low,
                   int high, int step) {
    SAY(" %s = %s", name, level);
    for (int index = 0; index < count; index++) {
        low = between(writer, low, low + (high - low + 1) / (count - index) - 1);
        SAY("%s%d%s", index % 2 ? "" : index ? ", " : " ", low++ * step, index % 2 ? "" : "..");
    }
    SAY(";");
}

static void write_settings(struct writer *writer) {
    SAY("chip ad9925;\nclock { pixel = 20MHz;");
    maybe_word(writer, "input", "40MHz");
    maybe_word(writer, "oscillator", "off");
    SAY(" }\nhorizontal {");
    ranges(writer, "H1", ONE_OF("high", "low"), 2, 0, 47, 1);
    maybe_word(writer, "H3", ONE_OF("high 30..5", "low 3..29"));
    ranges(writer, "RG", ONE_OF("high", "low"), 2, 0, 47, 1);
    maybe_number(writer, "shp", 20, 30);
    maybe_number(writer, "shd", 0, 5);
    maybe_number(writer, "dout", 0, 47);
    maybe_word(writer, "retime", "on");
    maybe_word(writer, "hblk_divider", ONE_OF("2", "6", "14"));
    maybe_word(writer, "h3_through_hblk", "on");
    SAY(" drive {");
    maybe_word(writer, ONE_OF("H1", "H2", "H3", "H4", "RG"), "21.5mA");
    SAY(" } }\nafe {");
    maybe_number(writer, "gain", 6, 41);
    maybe_number(writer, "black_level", 0, 255);
    maybe_word(writer, "cds_gain", ONE_OF("-2dB", "-4dB"));
    maybe_word(writer, ONE_OF("clamp", "dc_restore"), "off");
    maybe_word(writer, "clamp_speed", "fast");
    maybe_word(writer, "clamp_after_gain", "on");
    maybe_word(writer, "blank_level", "black");
    maybe_word(writer, "clamp_skip", ONE_OF("3", "0, 1, 2, 4, 8, 16", "2..5, 7, 9..20"));
    SAY(" }\noutput {");
    maybe_word(writer, ONE_OF("enable", "latch"), "off");
    maybe_word(writer, ONE_OF("clock_inverted", "gray_code"), "on");
    maybe_word(writer, "delay", ONE_OF("0ns", "4ns", "12ns"));
    maybe_word(writer, "clock", "fixed");
    SAY(" }\nstandby {");
    maybe_word(writer, "depth", ONE_OF("light", "medium"));
    maybe_word(writer, ONE_OF("V1", "V3", "V7", "V8"), "low");
    maybe_word(writer, ONE_OF("V2", "V4", "V5", "V6"), "high");
    maybe_word(writer, ONE_OF("vsub", "mshut", "strobe"), "on");
    SAY(" }\nboard {");
    maybe_word(writer, ONE_OF("vsub", "mshut", "strobe"), "low");
    SAY(" }\nsubstrate { pulse = 50..100; }\n");
}

static void write_sync(struct writer *writer) {
    const int pin_use = between(writer, 0, 5);
    writer->master = !chance(writer, 4);
    SAY("sync { role = %s;", writer->master ? "master" : "slave");
    if (pin_use == 0 && writer->master) {
        SAY(" start = external;");
        maybe_word(writer, "pin_polarity", "high");
    } else if (pin_use == 1) {
        SAY(" pin = %s;", ONE_OF("clpob", "pblk"));
    }
    maybe_word(writer, "polarity", "high");
    maybe_word(writer, "suspend", "on");
    writer->half_lines = chance(writer, 6);
    SAY(" half_lines = %s;", writer->half_lines ? "on" : "off");
    maybe_number(writer, "update_line", 1, 20);
    SAY(" }\n");
    if (pin_use == 2 || pin_use == 3) {
        const char *pin = pin_use == 2 ? "sync" : ONE_OF("vsub", "with_vsub");
        writer->pulse_on_vsub = same_string(pin, "vsub");
        SAY("field_pulse { pin = %s;", pin);
        maybe_word(writer, "polarity", "low");
        number(writer, "start_line", 0, 5);
        number(writer, "start_pixel", 0, 500);
        number(writer, "end_line", 6, 20);
        number(writer, "end_pixel", 0, 500);
        SAY(" }\n");
    }
}

/* In a pattern for gates, the pins that have one are high but for an early dip. */
static void write_pattern(struct writer *writer, const char *name, int most, bool for_gates,
                          int last, int step) {
    static const char *const pins[] = {"V1", "V2", "V3", "V4", "V5", "V6", "V7", "V8"};
    SAY("pattern %s {", name);
    for (int pin = 0; pin < 8; pin++) {
        const int count = between(writer, 0, pin < 6 ? most : 4);
        if (for_gates && pin < 5 && pin != 3) {
            ranges(writer, pins[pin], count < 2 ? "high" : "low", count & 2, 1, 20, 1);
        } else {
            ranges(writer, pins[pin], ONE_OF("high", "low"), count, 1, last, step);
        }
    }
    if (step == 1) {
        number(writer, "length", last + 1, 60);
        maybe_number(writer, "v78_length", last + 1, 60);
    }
    SAY(" }\n");
}

static void write_blanking(struct writer *writer) {
    const char *level = ONE_OF("high", "low");
    if (chance(writer, 2)) {
        ranges(writer, "hblk", level, between(writer, 1, 6), 1, 560, 1);
    } else if (!chance(writer, 4)) {
        const bool odd_busier = chance(writer, 2);
        SAY(" odd {");
        ranges(writer, "hblk", level, between(writer, 1, odd_busier ? 4 : 2), 1, 560, 1);
        SAY(" } even {");
        ranges(writer, "hblk", level, between(writer, 1, odd_busier ? 2 : 4), 1, 560, 1);
        SAY(" }");
    }
    maybe_word(writer, "h3_level", ONE_OF("high", "low"));
    maybe_word(writer, "clpob", ONE_OF("10..40", "..30", "550..", "..20, 540.."));
    if (chance(writer, 2)) {
        ranges(writer, "pblk", "", between(writer, 1, 2), 0, 560, 1);
    }
}

static void begin_line(struct writer *writer, const char *name, const char *pattern) {
    SAY("line %s {", name);
    const bool long_line = chance(writer, 30);
    number(writer, "length", long_line ? 4090 : 600, long_line ? 4300 : 640);
    write_blanking(writer);
    if (pattern) {
        SAY(" pattern = %s;", pattern);
        maybe_number(writer, "start", 0, 30);
    }
}

static void write_repeats(struct writer *writer, int most, bool v78) {
    maybe_number(writer, "repeat", 0, most);
    if (chance(writer, 2)) {
        SAY(" %s {", ONE_OF("odd", "even"));
        number(writer, "repeat", 0, most);
        if (v78) {
            maybe_number(writer, "v78_repeat", 0, most);
        }
        SAY(" }");
    }
}

static void write_lines(struct writer *writer) {
    begin_line(writer, "plain", "gated");
    write_repeats(writer, 4, true);
    maybe_number(writer, "v78_start", 0, 60);
    SAY(" }\n");
    begin_line(writer, "masked", "three");
    write_repeats(writer, 4, false);
    ranges(writer, "mask", "", 2 * between(writer, 1, 2), 0, 190, 1);
    SAY(" v78_start = 200; v78_repeat = 2; }\n");
    begin_line(writer, "held", "three");
    write_repeats(writer, 4, true);
    ranges(writer, "hold", "", 2 * between(writer, 1, 2), 20, 60, 1);
    maybe_word(writer, "v78_hold", "off");
    SAY(" }\n");
    begin_line(writer, "busy", "four");
    write_repeats(writer, 4, true);
    SAY(" }\n");
    begin_line(writer, "quiet", NULL);
    SAY(" }\n");
    begin_line(writer, "swept", "three");
    write_repeats(writer, 25, true);
    maybe_word(writer, "hold", "100..140");
    SAY(" }\n");
    begin_line(writer, "slow", "wide");
    SAY(" }\n");
}

static void write_gate(struct writer *writer) {
    static const char *const pins[] = {"V2", "V3A", "V3B", "V5A", "V5B"};
    const bool again = chance(writer, 3);
    SAY("  gate { at = %d; V1 = 420..480;", between(writer, 0, 1));
    if (again) {
        SAY(" again = 2;");
    }
    for (size_t pin = 0; pin < COUNT_OF(pins); pin++) {
        maybe_word(writer, pins[pin], ONE_OF("420..480", "430..500", "490..560"));
    }
    if (chance(writer, 2)) {
        SAY(" pattern = second; start = %s;", ONE_OF("360", "377"));
    }
    SAY(" }\n");
}

/* The gate lies in the first region, and every region has at least three lines. */
static void write_field(struct writer *writer, int index, int step) {
    SAY("field f%d {\n  region { line = plain; }\n", index);
    int start = between(writer, 3, 4);
    for (int left = between(writer, 0, 6); left > 0; left--) {
        const char *line = ONE_OF("plain", "masked", "held", "busy", "quiet", "swept", "slow");
        SAY("  region { start = %d; line = %s;", start, line);
        if (same_string(line, "slow")) {
            SAY(" multiplier = %d;", step);
        }
        SAY("%s }\n", line[0] == 's' ? " sweep = on;" : "");
        start += between(writer, 3, 4);
    }
    if (index == 0 || !chance(writer, 6)) {
        write_gate(writer);
    }
    number(writer, "length", 30, 36);
    maybe_number(writer, "last_line", 600, 700);
    SAY("\n}\n");
}

/* Plans run in the first two modes, whose one field has a gate. */
static void write_mode(struct writer *writer, int index) {
    SAY("mode m%d { fields = f%d", index,
        index < 2 ? 0 : between(writer, 0, writer->field_count - 1));
    for (int left = index < 2 ? 0 : between(writer, 0, 6); left > 0; left--) {
        SAY(", f%d", between(writer, 0, writer->field_count - 1));
    }
    SAY(";");
    if (chance(writer, 3)) {
        SAY(" gates = %s;", index < 2 ? ONE_OF("V1", "V1, V3A") : ONE_OF("off", "V2, V5", "V1"));
    }
    if (chance(writer, 3)) {
        SAY(" sync { hd = 0..%d; vd = 0..3; }", between(writer, 1, 200));
    }
    if (chance(writer, 3)) {
        SAY(" substrate { pulse = 20..%d; suppress = 1; }", between(writer, 21, 200));
    }
    SAY(" }\n");
}

static void write_plan(struct writer *writer, int index) {
    const int held = writer->half_lines || chance(writer, 2) ? 0 : between(writer, 1, 9);
    SAY("shutter s%d { mode = m%d;", index, between(writer, 0, 1));
    SAY(" exposure = (%d + %d / 100) * f0.duration;", held, between(writer, 30, 60));
    if (writer->half_lines || (held == 0 && chance(writer, 3))) {
        maybe_word(writer, "precise", "on");
        SAY(" }\n");
        return;
    }
    maybe_word(writer, "readout", ONE_OF("m0", "m1", "reader"));
    if (chance(writer, 2)) {
        SAY(" mechanical = on;");
        maybe_number(writer, "reopen_line", 0, 20);
        maybe_number(writer, "reopen_pixel", 0, 500);
    } else {
        maybe_word(writer, "precise", "on");
    }
    maybe_word(writer, "strobe", ONE_OF("0us for 100us", "20us..150us"));
    if (!writer->pulse_on_vsub && chance(writer, 2)) {
        SAY(" vsub = %s;", ONE_OF("exposure", "readout"));
        maybe_number(writer, "vsub_line", 0, 20);
        maybe_word(writer, "keep_vsub", "on");
    }
    if (writer->master) {
        maybe_word(writer, "silence_sync", "on");
    }
    SAY(" }\n");
}

const char *random_sheet(uint64_t seed) {
    struct writer *writer = &(struct writer){.dice = {seed}, .text = {.arena = test_arena()}};
    const int step = between(writer, 2, 9);
    write_settings(writer);
    write_sync(writer);
    write_pattern(writer, "gated", 3, true, 50, 1);
    write_pattern(writer, "four", 4, false, 50, 1);
    write_pattern(writer, "three", 3, false, 50, 1);
    write_pattern(writer, "wide", 3, false, 150, step);
    write_pattern(writer, "second", 3, true, 50, 1);
    write_lines(writer);
    writer->field_count = between(writer, 1, 6);
    for (int index = 0; index < writer->field_count; index++) {
        write_field(writer, index, step);
    }
    for (int index = 0, count = between(writer, 2, 4); index < count; index++) {
        write_mode(writer, index);
    }
    SAY("mode reader { fields = f0, f%d; }\n", writer->field_count - 1);
    for (int index = 0, count = between(writer, 0, 3); index < count; index++) {
        write_plan(writer, index);
    }
    return text_string(&writer->text);
}
