/* A sheet: the timing in whole pixels, lines and steps, as the sensor sees it, with every default
 * filled in. It knows no register. `resolve` makes one from text and `lift` from registers.
 *
 * Even a sheet with errors is safe to unfold and check: every region has a line, every length is
 * at least 1, and no number is past what the chip takes. What was wrong is left at its default
 * and its block is marked faulty, so that one mistake does not give a second message. */
#pragma once

#include "compiler/base/rule.h"
#include "compiler/base/units.h"
#include "compiler/model/chip/chip.h"
#include "compiler/model/sheet/settings.h"

/* The first member of every block that has a name. */
struct heading {
    const char *name; /* NULL only for a region or a gate. */
    struct span span; /* Of the name, or else of the word that opens the block. */
    rule_set allowed;
    bool faulty;  /* An error was reported in it. For a line, only one that leaves its length
                     unknown. */
    bool reached; /* A mode uses it. What is not reached takes no slot. */
};

/* A property that names a block. `target` is that block's heading, or NULL. */
struct reference {
    struct origin origin;
    const struct heading *target;
};

struct reference_list {
    struct origin origin;
    const struct reference *items;
    size_t count;
};

struct pattern {
    struct heading heading;
    struct waveform v[MAX_V_PINS];
    struct number length;
    struct number counter2_length; /* For the pins on the chip's second counter. */
};

/* A pulse of the line memory. */
struct memory {
    struct heading heading;
    struct waveform lm;
    struct number length;
    struct number special_start;
};

/* What may differ between odd and even lines. */
struct alternate {
    struct number repeat;
    struct number counter2_repeat;
    struct waveform hblk;
};

struct line {
    struct heading heading;
    struct number length;
    struct reference pattern;
    struct number start;
    struct number counter2_start;
    struct alternate both; /* As written. Read `by_parity`, which defaults to it. */
    struct alternate by_parity[2];
    struct number h3_level; /* H3's level within HBLK. Unless given, it is H1's. */
    struct number hl_level; /* The same for HL. */
    struct number h2_level; /* Unless given, it is the inverse of H1's. */
    struct waveform clpob;
    struct waveform pblk;
    struct waveform clpdm;
    struct waveform mask;
    struct waveform hold;
    struct number counter2_hold;
    struct reference memory;
    struct number_list memory_start;
    struct number memory_repeat;
    struct number special_h;
    bool vertical_faulty; /* What its V pins do is unknown. */
};

struct region {
    struct heading heading;
    struct number start;
    struct reference line;
    struct number sweep;
    struct number multiplier; /* 0 for none. */
    struct number lines;      /* Its size as written. Read region_line_count instead. */
    struct number rows;
    struct number repeat; /* Given in a sweep of so many rows, where it replaces the line's. */
};

struct gate {
    struct heading heading;
    struct number at;    /* Not given in a field that has no gate. */
    struct number again; /* Counts only if given. */
    struct waveform pins[MAX_GATE_PINS];
    struct reference pattern;
    struct number start;
};

struct field {
    struct heading heading;
    struct number length;
    struct number last_line;
    struct waveform pblk_lines; /* PBLK stays on from its start in one to its end in the other. */
    struct waveform hblk_lines; /* The H clocks stop; `h1_high` gives their level. */
    struct waveform clamp_skip; /* Lines in which CLPOB stays inactive. */
    struct waveform pblk_skip;
    LIST(struct region) regions;
    struct gate gate;
};

struct mode {
    struct heading heading;
    struct reference_list fields;
    struct sync_pulses sync;
    struct substrate substrate;
    struct number gates;  /* If given, the only gate pins that pulse: a bit for each. */
    struct waveform rows; /* If given, the active rows that it is meant to deliver. */
    /* Only a lifted mode has these, as a `registers` block can leave them: substrate pulses after
     * each gate without any plan, and one more pulse in the last line of those or of a setter's. */
    int64_t pulses;
    struct waveform extra;
};

/* A place in a triggered plan, whose field 0 is that in which the substrate is pulsed. */
struct position {
    int64_t field;
    int64_t line;
    int64_t pixel;
};

/* How a plan meets its exposure.
 *
 * A plan that is not triggered pulses the substrate after every gate. A triggered one runs once:
 * field 0 has its gate and then the pulses; `held_fields` more of the mode's cycle have no gate,
 * and no pulses but the end of those; then come the readout mode's fields, or else the next of the
 * cycle, whose gate ends the exposure; and the mode runs on. */
struct schedule {
    bool triggered;
    int64_t pulses;        /* One a line, after the gate line and the suppressed lines. */
    struct waveform extra; /* One more pulse in the last of those lines, or no toggles. */
    int64_t held_fields;
    struct position open;  /* Where MSHUT goes active, in field 0, on a full-frame sensor. */
    struct position close; /* Where MSHUT goes inactive, in a mechanical plan. */
    struct position strobe_on;
    struct position strobe_off;
};

enum vsub_timing { VSUB_OFF, VSUB_FROM_EXPOSURE, VSUB_FROM_READOUT };

struct shutter {
    struct heading heading;
    struct reference mode;
    struct exact exposure; /* As asked. */
    struct number precise;
    struct reference readout;
    struct number mechanical;
    struct number reopen_line;
    struct number reopen_pixel;
    struct waveform strobe; /* Pixels from the exposure's start. */
    struct number vsub;
    struct number vsub_line;
    struct number keep_vsub;
    struct number silence_sync;
    struct schedule schedule;
};

/* An entry of the `registers` block. */
struct override {
    const struct chip_field *field;
    uint32_t value;
    struct span span;
};

/* A value that had to be rounded. */
struct rounding {
    const char *property; /* "gate.V2" */
    const char *unit;     /* "px" */
    struct rational asked;
    struct rational obtained;
    struct span span;
};

struct sheet {
    const struct chip *chip;
    struct clock clock;
    struct sync sync;
    struct horizontal horizontal;
    struct afe afe;
    struct output output;
    struct substrate substrate;
    struct standby standby;
    struct field_pulse field_pulse;
    struct gpo gpo[GPO_COUNT];
    struct special_h special_h;
    struct board board;
    struct sensor sensor;
    /* In the order of their declaration. A sheet without errors has at least one mode. */
    LIST(struct pattern *) patterns;
    LIST(struct memory *) memories;
    LIST(struct line *) lines;
    LIST(struct field *) fields;
    LIST(struct mode *) modes;
    LIST(struct shutter *) shutters;
    /* The sheet gave a line and no field, so its one field stands for any run of such lines. */
    bool implied_field;
    bool has_mechanical_plan;
    LIST(struct override) overrides;
    LIST(struct rounding) roundings;
};

/* What a reference names, or NULL. */
const struct pattern *pattern_of(struct reference reference);
const struct memory *memory_of(struct reference reference);
const struct line *line_of(struct reference reference);
const struct field *field_of(struct reference reference);
const struct mode *mode_of(struct reference reference);
struct reference reference_to(const struct heading *target, struct span span);

/* The level of a V pin in a line that has no pattern. */
bool resting_level(const struct sheet *sheet, size_t pin);

/* How often a line's pattern runs, on the first counter or the second. `of_sweep` is the region's
 * `repeat`. */
const struct number *line_repeat(const struct line *line, const struct number *of_sweep,
                                 enum parity parity, bool second_counter);
/* What was taken off the positions that the sheet gave, because it counts them from HD. */
int64_t origin_delay(const struct sheet *sheet);

/* Sizes, in lines and pixels. A region that starts out of order, or past the end, has no lines. */
int64_t region_line_count(const struct field *field, size_t region);
size_t region_at(const struct field *field, int64_t line);
int64_t line_length_at(const struct field *field, int64_t line);
/* Pixels from the field's start to that of `line`; for its length, the field's duration. */
int64_t line_start_at(const struct field *field, int64_t line);
int64_t field_duration(const struct field *field);
int64_t mode_duration(const struct mode *mode);
/* Pixels as seconds, and as a message shows them: "10.021 ms". */
struct rational pixels_to_seconds(const struct sheet *sheet, struct rational pixels);
const char *describe_time(struct arena *arena, const struct sheet *sheet, struct rational pixels);
