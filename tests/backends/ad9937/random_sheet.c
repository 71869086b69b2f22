/* Each feature keeps to its own part of a line of at least 520 pixels, so that any mixture is
 * valid: a line's pattern ends by 280, and the gate's runs from 300 to 480. */
#include "tests/backends/ad9937/random_sheet.h"

enum { PHASES = 4, MAX_PATTERNS = 3, MAX_MEMORIES = 2 };

struct author {
    struct dice dice;
    struct text text;
    enum fault fault;
    bool rests_high[PHASES]; /* In the first pattern, which the gate's line runs. */
    int patterns;
    int starts[MAX_PATTERNS];
    bool once[MAX_PATTERNS];
    int memories;
    int gate_pulses[2];
};

#define SAY(author, ...) text_format(&(author)->text, __VA_ARGS__)

static int pick(struct author *author, int low, int high) {
    return (int)roll(&author->dice, low, high);
}

static bool coin(struct author *author) {
    return pick(author, 0, 1);
}

/* `lead`, and then one of two endings. */
static void say_either(struct author *author, const char *lead, const char *one,
                       const char *other) {
    SAY(author, "%s%s; ", lead, coin(author) ? one : other);
}

static void say_number(struct author *author, const char *property, int low, int high) {
    SAY(author, "%s = %d; ", property, pick(author, low, high));
}

/* A range of at least two pixels between `low` and `high`. */
static void say_range(struct author *author, int low, int high) {
    const int start = pick(author, low, high - 2);
    SAY(author, "%d..%d", start, pick(author, start + 2, high));
}

static void say_settings(struct author *author) {
    const int megahertz = pick(author, 6, 12);
    SAY(author, "clock { pixel = %dMHz; input = %dMHz; }\n", megahertz, megahertz << coin(author));
    say_either(author, "board { driver = ", "direct", "inverting");
    say_either(author, "}\nsync { role = ", "master", "slave");
    say_either(author, "polarity = ", "high", "low");
    say_either(author, "}\nstandby { depth = ", "deep", coin(author) ? "light" : "medium");
    const int shp = pick(author, 0, 47);
    SAY(author, "}\nhorizontal { shp = %d; shd = %d; ", shp, (shp + pick(author, 20, 28)) % 48);
    for (int clock = 0; clock < 2; clock++) {
        const int rise = pick(author, 0, 47);
        SAY(author, "%s = %s ", clock ? "RG" : "H1", coin(author) ? "high" : "low");
        SAY(author, "%d..%d; ", rise, (rise + pick(author, 1, 47)) % 48);
    }
    say_number(author, "dout", 0, 47);
    say_either(author, "retime = ", "on", "off");
    SAY(author, "drive { H1 = %d * 1.75mA; } }\nafe { ", pick(author, 1, 7));
    say_number(author, "gain", 6, 41);
    say_number(author, "black_level", 0, 63);
    say_either(author, "blank_level = ", "zero", "black");
    say_either(author, "}\noutput { gray_code = ", "on", "off");
    say_either(author, "clock = ", "tracking", "off");
    SAY(author, "delay = %dns; }\n", 4 * pick(author, 0, 3));
}

/* Only a pattern that runs once may start late and also leave a pin away from rest. */
static void say_pattern(struct author *author, int index) {
    author->once[index] = index > 0 && coin(author);
    author->starts[index] = pick(author, 0, author->once[index] ? 200 : 9);
    SAY(author, "pattern p%d { ", index);
    say_number(author, "length", 35, 40);
    for (int pin = 0; pin < PHASES; pin++) {
        const bool rests_high = index == 0 ? author->rests_high[pin] : coin(author);
        const int shape = pick(author, 0, 5);
        SAY(author, "V%d = %s ", pin + 1, rests_high == (shape == 0) ? "high" : "low");
        if (shape == 1 && index > 0 && (author->once[index] || author->starts[index] == 0)) {
            SAY(author, "%d..", pick(author, 1, 25));
        } else if (shape != 0) {
            say_range(author, 0, 25);
        }
        SAY(author, "; ");
    }
    SAY(author, "}\n");
}

/* V1 and V3 are high from 320 to 460, for the gate pulses. */
static void say_transfer(struct author *author) {
    SAY(author, "pattern transfer { ");
    for (int pin = 0; pin < PHASES; pin++) {
        SAY(author, "V%d = %s ", pin + 1, author->rests_high[pin] ? "low" : "high");
        if (pin % 2 == 0 && !author->rests_high[pin]) {
            SAY(author, "%d..170", pick(author, 0, 20));
        } else {
            say_range(author, 0, pin % 2 == 0 ? 20 : 180);
        }
        SAY(author, "; ");
    }
    SAY(author, "}\n");
}

static void say_memories(struct author *author) {
    static const char *const pins[] = {"H1A", "H1B", "H1C", "H1D", "H2A", "H2B"};
    const char *level = coin(author) ? "high" : "low";
    for (int index = 0; index < author->memories; index++) {
        SAY(author, "memory m%d { LM = %s ", index, level);
        say_range(author, 0, 29);
        SAY(author, "; ");
        say_number(author, "length", 30, 40);
        say_number(author, "special_start", 0, 29);
        SAY(author, "}\n");
    }
    SAY(author, "special_h { ");
    for (size_t pin = 0; pin < COUNT_OF(pins); pin++) {
        SAY(author, "%s = %s", pins[pin], coin(author) ? "high" : "low");
        for (int repetition = 0; repetition < 3; repetition++) {
            SAY(author, ", %d", pick(author, 0, 63));
        }
        SAY(author, "; ");
    }
    SAY(author, "}\n");
}

/* One or two ranges, whose outer ends may be open. */
static void say_ranges(struct author *author, const char *property, bool with_levels) {
    SAY(author, "%s = %s", property, with_levels && coin(author) ? "high " : "");
    if (pick(author, 0, 3) == 0) {
        SAY(author, "..%d", pick(author, 2, 250));
    } else {
        say_range(author, 0, 250);
    }
    if (coin(author)) {
        SAY(author, ", %s", !with_levels ? "" : coin(author) ? "high " : "low ");
        if (pick(author, 0, 3) == 0) {
            SAY(author, "%d..", pick(author, 260, 500));
        } else {
            say_range(author, 260, 500);
        }
    }
    SAY(author, "; ");
}

/* What the lines of a mode have in common. */
static void say_common_line(struct author *author, int mode) {
    SAY(author, "line common%d { length = 520; ", mode);
    if (author->fault == HBLK_OUT_OF_ORDER) {
        SAY(author, "hblk = 0..%d, 100..200; ", pick(author, 100, 150));
    } else {
        say_ranges(author, "hblk", true);
    }
    say_ranges(author, "pblk", false);
    if (author->fault == CLAMP_PAST_THE_END) {
        SAY(author, "clpob = 400..%d; ", pick(author, 701, 4094));
    } else {
        say_ranges(author, "clpob", false);
    }
    SAY(author, "}\nconst STARTS%d = %d", mode, pick(author, 0, 100));
    if (coin(author)) {
        SAY(author, ", %d", pick(author, 220, 390));
    }
    SAY(author, ";\n");
}

static void say_line(struct author *author, int mode, int region, bool has_gate) {
    const int pattern = pick(author, -1, has_gate ? 0 : author->patterns - 1);
    const int memory = pick(author, -1, author->memories - 1);
    SAY(author, "line l%d_%d : common%d { ", mode, region, mode);
    say_number(author, "length", 520, 600);
    if (pattern >= 0) {
        SAY(author, "pattern = p%d; start = %d; ", pattern, author->starts[pattern]);
        say_number(author, "repeat", 0, author->once[pattern] ? 1 : 7);
    }
    if (memory >= 0) {
        const int repeat = pick(author, 0, 3);
        SAY(author, "memory = m%d; memory_start = STARTS%d; memory_repeat = %d; ", memory, mode,
            repeat);
        say_either(author, "special_h = ", "off", repeat > 0 ? "on" : "off");
    }
    SAY(author, "%s", region > 0 && pick(author, 0, 3) == 0 ? "clpob = none; " : "");
    SAY(author, "%s}\n",
        author->fault == LINES_THAT_DISAGREE && region == 1 ? "pblk = 1..2; " : "");
}

/* Gives whether any pin pulses. Without the second pattern, only a phase that rests high can. */
static bool say_gate(struct author *author, int line) {
    const bool transfers = pick(author, 0, 3) > 0;
    bool pulses = false;
    SAY(author, "gate { at = %d; %s", line, transfers ? "pattern = transfer; start = 300; " : "");
    for (int pin = 0; pin < PHASES; pin += 2) {
        static const char *const halves[] = {"", "A", "B"};
        if (transfers || author->rests_high[pin]) {
            SAY(author, "V%d%s = ", pin + 1, halves[pick(author, 0, 2)]);
            SAY(author, "%d for 30; ", author->gate_pulses[coin(author)]);
            pulses = true;
        }
    }
    SAY(author, "} ");
    return pulses;
}

static void say_masks(struct author *author, int length) {
    for (int mask = 0; mask < 2; mask++) {
        const int start = pick(author, 0, length - 1);
        const int end = (start + pick(author, 1, length - 1)) % length;
        if (coin(author)) {
            SAY(author, "%s %d..%d; ",
                mask           ? "pblk_lines ="
                : coin(author) ? "hblk_lines = high"
                               : "hblk_lines = low",
                start, end);
        }
    }
}

static void say_mode(struct author *author, int mode) {
    const int regions = pick(author, author->fault == NO_FAULT ? 1 : 2, 5);
    const int gate_region = pick(author, -1, regions - 1);
    const int length = pick(author, 10, 12);
    say_common_line(author, mode);
    for (int region = 0; region < regions; region++) {
        say_line(author, mode, region, region == gate_region);
    }
    SAY(author, "field f%d { length = %d; ", mode, length);
    if (coin(author)) {
        say_number(author, "last_line", 520, 700);
    }
    say_masks(author, length);
    for (int region = 0; region < regions; region++) {
        const bool planted = author->fault == REGION_PAST_THE_END && region == regions - 1;
        SAY(author, "region { start = %d; line = l%d_%d; } ", planted ? length : 2 * region, mode,
            region);
    }
    const bool gated = gate_region >= 0 && say_gate(author, 2 * gate_region + coin(author));
    SAY(author, "}\nmode mode%d { fields = f%d; sync { vd = ", mode, mode);
    say_range(author, 0, 9);
    SAY(author, "; hd = ");
    say_range(author, 0, 200);
    SAY(author, "%s; } ", coin(author) ? ", 300..340" : "");
    if (gated && pick(author, 0, 3) > 0) {
        SAY(author, "substrate { pulse = %d for 20; } }\n", pick(author, 0, 200));
        SAY(author, "shutter plan%d { mode = mode%d; ", mode, mode);
        SAY(author, "exposure = %dpx; ", pick(author, 1200, 4500));
        say_either(author, "precise = ", "on", "off");
    }
    SAY(author, "}\n");
}

const char *random_sheet(uint64_t seed, enum fault fault) {
    struct author author = {.dice = {seed}, .text = {.arena = test_arena()}, .fault = fault};
    author.patterns = pick(&author, 1, MAX_PATTERNS);
    author.memories = pick(&author, 0, MAX_MEMORIES);
    for (int pin = 0; pin < PHASES; pin++) {
        author.rests_high[pin] = coin(&author);
    }
    author.gate_pulses[0] = pick(&author, 320, 430);
    author.gate_pulses[1] = pick(&author, 320, 430);
    say_settings(&author);
    for (int index = 0; index < author.patterns; index++) {
        say_pattern(&author, index);
    }
    say_transfer(&author);
    say_memories(&author);
    const int modes = fault == THIRD_MODE ? 3 : pick(&author, 1, 2);
    for (int mode = 0; mode < modes; mode++) {
        say_mode(&author, mode);
    }
    return text_string(&author.text);
}
