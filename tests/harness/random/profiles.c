/* The profile of each chip, and the drawing of its settings. */
#include "tests/harness/random/draw.h"

#include <stdlib.h>
#include <string.h>

static const char *const ad9925_settings[] = {
    "clock { input = 2 * PIXEL; }",
    "clock { oscillator = off; }",
    "horizontal { H1 = <high|low> <<0:23>..<24:47>|<24:47>..<0:23>>; }",
    "horizontal { RG = <high|low> <<0:23>..<24:47>|<24:47>..<0:23>>; }",
    "horizontal { H3 = <high|low> <<0:23>..<24:47>|<24:47>..<0:23>>; }",
    "horizontal { shp = <22:27>; shd = <0:3>; }",
    "horizontal { dout = <0:47>; }",
    "horizontal { hblk_divider = <2|6|14>; }",
    "horizontal { h3_through_hblk = on; }",
    "horizontal { drive { <H1|H2|H3|H4|RG> = 21.5mA; } }",
    "afe { gain = <6:41>; black_level = <0:255>; }",
    "afe { cds_gain = <-2dB|-4dB>; <clamp|dc_restore> = off; }",
    "afe { <clamp_speed = fast;|> <clamp_after_gain = on;|> <blank_level = black;|> }",
    "output { <enable|latch> = off; <clock = fixed;|> }",
    "output { <clock_inverted|gray_code> = on; delay = <0|4|12>ns; }",
    "standby { depth = <light|medium>; <vsub|mshut|strobe> = on; }",
    "standby { <V1|V3|V7|V8> = low; <V2|V4|V5|V6> = high; }",
    "board { <vsub|mshut|strobe> = low; }",
    "sync { <polarity = high;|> <suspend = on;|> }",
    "sync { update_line = <1:11>; }",
    NULL};

static const char *const ad9937_settings[] = {
    "clock { input = 2 * PIXEL; }",
    "board { driver = <direct|direct|inverting>; }",
    "sync { polarity = <high|low>; }",
    "standby { depth = <deep|medium|light>; }",
    "const EDGE = <0:19>; horizontal { <shp = EDGE; shd|shd = EDGE; shp> = EDGE + <20:28>; }",
    "horizontal { H1 = <high|low> <<0:23>..<24:47>|<24:47>..<0:23>>; }",
    "horizontal { RG = <high|low> <<0:23>..<24:47>|<24:47>..<0:23>>; }",
    "horizontal { dout = <0:47>; retime = <on|off>; drive { H1 = <1:7> * 1.75mA; } }",
    "afe { gain = <6:41>; black_level = <0:63>; blank_level = <zero|black>; }",
    "output { gray_code = <on|off>; clock = <tracking|off>; delay = <0|4|8|12>ns; }",
    NULL};

static const char *const ad984x_settings[] = {
    "afe { gain = <3:36>dB; gain2 = <-2:10>dB; black_level = <0:63>; }",
    "standby { depth = <light|medium>; }",
    "horizontal { H1 = <high|low> <<0:23>..<24:47>|<24:47>..<0:23>>; }", NULL};

static const char *const ad9940_settings[] = {
    "horizontal { HL = <high|low> <<0:23>..<24:47>|<24:47>..<0:23>>; }",
    "horizontal { drive { H1 = <0:15> * 4.3mA; } }", NULL};

static const char *const ad9979_settings[] = {
    "clock { input = 2 * PIXEL; <ac_coupled = on;|> }",
    "board { <io_3v|data_3v> = on; }",
    "horizontal { H1 = <high|low> <<0:31>..<32:63>|<32:63>..<0:31>>; }",
    "horizontal { <H2|H3> = <high|low> <<0:31>..<32:63>|<32:63>..<0:31>>; }",
    "horizontal { <HL|RG> = <high|low> <<0:31>..<32:63>|<32:63>..<0:31>>; }",
    "horizontal { shp = <31:34>; shd = <0:2>; shp_width = <1:30>; dout = <0:63>; }",
    "horizontal { drive { <H1|H2|H3|H4|HL|RG> = <1:7> * 4.3mA; } }",
    "afe { gain = <6:42>; black_level = <0:1023>; cds_gain = <-3|3|6>dB; }",
    "afe { <cds_mode = noninverting;|> <clamp|dc_restore> = off; <blank_level = black;|> }",
    "output { <clock_inverted|gray_code> = on; delay = <0|4|12>ns; <clock = fixed;|> }",
    "standby { depth = medium; }",
    "sync { <polarity = high;|> <update_line = <1:11>;|> }",
    NULL};

#define GATE(name) (1U << (OUT_GATE_##name - OUT_GATE_V1))

const struct profile profiles[6] = {
    {.chip = "ad9925",
     .family = FAMILY_AD9925,
     .max_khz = 36000,
     .sample_spacing_ps = 12500,
     .v_pins = 8,
     .gate_pins = GATE(V1) | GATE(V2) | GATE(V3A) | GATE(V3B) | GATE(V5A) | GATE(V5B),
     .max_regions = 7,
     .max_fields = 6,
     .max_modes = 4,
     .longest_line = 260,
     .long_line = 4090,
     .settings = ad9925_settings},
    {.chip = "ad9937",
     .family = FAMILY_AD9937,
     .max_khz = 12000,
     .sample_spacing_ps = 33340,
     .v_pins = 4,
     .gate_pins = GATE(V1A) | GATE(V1B) | GATE(V3A) | GATE(V3B),
     .max_regions = 5,
     .max_fields = 2,
     .max_modes = 2,
     .longest_line = 600,
     .settings = ad9937_settings},
    {.chip = "ad9848",
     .family = FAMILY_AD984X,
     .max_khz = 20000,
     .sample_spacing_ps = 20000,
     .max_regions = 12,
     .max_fields = 3,
     .max_modes = 3,
     .longest_line = 400,
     .settings = ad984x_settings},
    {.chip = "ad9849",
     .family = FAMILY_AD984X,
     .max_khz = 30000,
     .sample_spacing_ps = 13000,
     .max_regions = 12,
     .max_fields = 3,
     .max_modes = 3,
     .longest_line = 400,
     .settings = ad984x_settings},
    {.chip = "ad9940",
     .family = FAMILY_AD9940,
     .max_khz = 56000,
     .sample_spacing_ps = 7400,
     .max_regions = 1,
     .max_fields = 1,
     .max_modes = 1,
     .longest_line = 4090,
     .settings = ad9940_settings},
    {.chip = "ad9979",
     .family = FAMILY_AD9979,
     .min_khz = 8000,
     .max_khz = 65000,
     .sample_spacing_ps = 6900,
     .max_regions = 9,
     .max_fields = 3,
     .max_modes = 3,
     .longest_line = 400,
     .long_line = 7900,
     .settings = ad9979_settings},
};

const struct profile *profile_of(const char *chip) {
    size_t index = 0;
    while (!same_string(profiles[index].chip, chip)) {
        cr_assert_lt(++index, COUNT_OF(profiles), "there is no profile of the %s", chip);
    }
    return &profiles[index];
}

/* What stands for the text between a '<' and its '>', which holds no other choice. */
static const char *choose_one(struct dice *dice, const char *choice) {
    const char *colon = strchr(choice, ':');
    if (colon) {
        const int low = (int)strtol(choice, NULL, 10);
        return format_string(test_arena(), "%d", pick(dice, low, (int)strtol(colon + 1, NULL, 10)));
    }
    int bars = 0;
    for (const char *next = choice; *next; next++) {
        bars += *next == '|';
    }
    for (int skipped = pick(dice, 0, bars); skipped > 0; skipped--) {
        choice += strcspn(choice, "|") + 1;
    }
    return arena_string(test_arena(), choice, strcspn(choice, "|"));
}

/* The last '<' is always that of an innermost choice. */
const char *choose(struct dice *dice, const char *text) {
    for (const char *open = strrchr(text, '<'); open; open = strrchr(text, '<')) {
        const size_t length = strcspn(open + 1, ">");
        const char *chosen = choose_one(dice, arena_string(test_arena(), open + 1, length));
        text = format_string(test_arena(), "%.*s%s%s", (int)(open - text), text, chosen,
                             open + length + 2);
    }
    return text;
}

/* The AD9925's SYNC pin has one use at a time, and the field pulse may take VSUB's pin instead. */
static const char *ad9925_sync_pin(struct dice *dice, struct camera *camera) {
    static const char *const pulse_pins[] = {"sync", "sync", "vsub", "with_vsub"};
    const int use = pick(dice, 0, 5);
    if (use == 0 && !camera->slave) {
        return "sync { start = external; <pin_polarity = high;|> }";
    }
    if (use == 1) {
        return "sync { pin = <clpob|pblk>; }";
    }
    if (use == 2 || use == 3) {
        const char *pin = pulse_pins[pick(dice, 0, 3)];
        camera->vsub_taken = same_string(pin, "vsub");
        return format_string(test_arena(),
                             "field_pulse { pin = %s; <polarity = low;|> start_line = <0:5>; "
                             "start_pixel = <0:180>; end_line = <6:11>; end_pixel = <0:180>; }",
                             pin);
    }
    return "";
}

void draw_settings(struct dice *dice, struct camera *camera) {
    const struct profile *profile = camera->profile;
    struct text text = {.arena = test_arena()};
    camera->khz = 1000 * pick(dice, (int)max(6, profile->min_khz / 1000),
                              profile->max_khz / (profile->family == FAMILY_AD9925 ? 1500 : 1000));
    for (const char *const *setting = profile->settings; *setting; setting++) {
        if (one_in(dice, 2)) {
            text_format(&text, "%s\n", choose(dice, *setting));
        }
    }
    camera->slave = profile->v_pins > 0 && one_in(dice, 4);
    if (profile->family == FAMILY_AD9925) {
        camera->half_lines = one_in(dice, 6);
        camera->retime = one_in(dice, 2);
        text_format(&text, "%s\n", choose(dice, ad9925_sync_pin(dice, camera)));
    }
    camera->retime |= profile->family == FAMILY_AD9979 && one_in(dice, 2);
    for (int pin = 0; profile->family == FAMILY_AD9937 && pin < 6; pin++) {
        text_format(&text, "%s H%d%c = %s;%s", pin == 0 ? "special_h {" : "", 1 + pin / 4,
                    'A' + pin % 4, choose(dice, "<high|low>, <0:63>, <0:63>, <0:63>"),
                    pin == 5 ? " }\n" : "");
    }
    camera->settings = text_string(&text);
}
