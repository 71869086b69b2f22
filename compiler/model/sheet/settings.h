/* The blocks that a sheet has one of. man/tdl.5 says what each property means. */
#pragma once

#include "compiler/model/chip/pins.h"
#include "compiler/model/sheet/value.h"

enum {
    H_PIN_COUNT = 6, /* H1A to H1D, H2A and H2B. */
    GPO_COUNT = 2,
    COLOUR_COUNT = 4
};

struct clock {
    struct exact pixel;
    struct exact input;
    struct number oscillator;
    struct number ac_coupled;
};

enum sync_role { SYNC_SLAVE, SYNC_MASTER };
enum sync_start { START_SOFTWARE, START_EXTERNAL };
enum sync_pin { SYNC_PIN_INPUT, SYNC_PIN_CLPOB, SYNC_PIN_PBLK };
enum sync_origin { ORIGIN_COUNTER, ORIGIN_HD };
enum parity { EVEN, ODD };

struct sync_pulses {
    struct waveform hd; /* Pixels. */
    struct waveform vd; /* Lines. */
};

struct sync {
    struct sync_pulses pulses; /* What a mode has unless it says otherwise. */
    struct number role;
    struct number start;
    struct number origin; /* Of the positions as written. Those in the sheet are the counter's. */
    struct number polarity;
    struct number pin;
    struct number pin_polarity;
    struct number suspend;
    struct number update_line;
    struct number half_lines; /* A field's lines are two halves, each with its own VD pulse. */
    struct number next_field; /* An `enum parity`. */
};

/* Codes on the chip's scales. */
struct drive {
    struct number h[4];
    struct number hl;
    struct number rg;
};

struct horizontal {
    struct waveform h1; /* Steps, as are the next eight. */
    struct waveform h2;
    struct waveform h3;
    struct waveform hl;
    struct waveform rg;
    struct number shp;
    struct number shp_width;
    struct number shd;
    struct number dout;
    struct number retime;
    struct number hblk_divider; /* How many times slower the H clocks run within HBLK. */
    struct number h3_through_hblk;
    struct number hl_through_hblk;
    struct drive drive;
    bool sampling_faulty; /* `shp` or `shd` was refused. */
};

/* Whether H2 is other than the inverse of H1, and H3 other than H1. */
bool has_own_h2(const struct horizontal *horizontal);
bool has_own_h3(const struct horizontal *horizontal);

enum clamp_speed { CLAMP_NORMAL, CLAMP_FAST };
enum cds_mode { CDS_INVERTING, CDS_SAMPLE_HOLD, CDS_NONINVERTING };
enum blank_level { BLANK_TO_ZERO, BLANK_TO_BLACK };

struct afe {
    struct number gain; /* Codes on the chip's scales, as are the next three. */
    struct number black_level;
    struct number cds_gain;
    struct number color_gains[COLOUR_COUNT];
    struct number cds_mode;
    struct number pixel_gain;
    struct number steering;
    struct number clamp;
    struct number clamp_speed;
    struct number clamp_after_gain;
    struct waveform clamp_skip; /* Lines of every field in which CLPOB stays inactive. */
    struct number blank_level;
    struct number dc_restore;
};

enum output_clock { OUTPUT_CLOCK_TRACKING, OUTPUT_CLOCK_FIXED, OUTPUT_CLOCK_OFF };

struct output {
    struct number enable;
    struct number delay; /* A code on the chip's scale. */
    struct number latch;
    struct number clock;
    struct number clock_inverted;
    struct number gray_code;
};

struct substrate {
    struct waveform pulse;
    struct number suppress;
};

enum standby_depth { STANDBY_LIGHT, STANDBY_MEDIUM, STANDBY_DEEP };

struct standby {
    struct number depth;
    struct number v[MAX_V_PINS]; /* Levels at the sensor. */
    struct number vsub;          /* Switches: on is active. */
    struct number mshut;
    struct number strobe;
};

enum field_pulse_pin { PULSE_NOWHERE, PULSE_ON_SYNC, PULSE_ON_VSUB, PULSE_WITH_VSUB };

/* One pulse in one field of a mode's cycle. */
struct field_pulse {
    struct number pin;
    struct number field; /* Its place in the cycle, from 0. */
    struct number start_line;
    struct number start_pixel;
    struct number end_line;
    struct number end_pixel;
    struct number polarity;
};

enum gpo_signal {
    GPO_OFF,
    GPO_LOW,
    GPO_HIGH,
    GPO_PULSE,
    GPO_CLPOB,
    GPO_PBLK,
    GPO_INPUT_CLOCK,
    GPO_DATA_CLOCK,
    GPO_SHD,
    GPO_SHP
};
enum gpo_repeat { GPO_EACH_FIELD, GPO_EACH_LINE, GPO_EACH_PERIOD, GPO_ONCE };
enum gpo_logic { LOGIC_OFF, LOGIC_AND, LOGIC_OR, LOGIC_XOR, LOGIC_NAND, LOGIC_NOR, LOGIC_XNOR };

/* Where a general-purpose output's pulse begins or ends. */
struct gpo_edge {
    struct number field;
    struct number line;
    struct number pixel;
};

/* A general-purpose output. */
struct gpo {
    struct number signal;
    struct number repeat;
    struct gpo_edge start;
    struct gpo_edge end;
    struct number polarity;
    struct number period; /* Fields, as is the next. */
    struct number delay;
    struct number logic; /* The pin shows this function of both outputs' signals. */
};

/* Whether it is a pulse that comes only in some fields. */
bool gpo_counts_fields(const struct gpo *gpo);
/* Bit N is the result where GPO1's level is bit 0 of N, and GPO2's is bit 1. */
unsigned gpo_truth_table(enum gpo_logic logic);

/* What the H pins do in place of their clocks while the line memory pulses. */
struct special_h {
    /* A start level, and then a six-bit pattern for each repetition of the pulse. */
    struct number_list pins[H_PIN_COUNT];
};

enum v_driver { DRIVER_INVERTING, DRIVER_DIRECT };

struct board {
    struct number driver;
    struct number vsub; /* The level at which each is active, down to `hblk`. */
    struct number mshut;
    struct number strobe;
    struct number clpob;
    struct number clpdm;
    struct number pblk;
    struct number hblk;
    struct number mshut_delay; /* Pixels from MSHUT going inactive until the blades have shut. */
    struct number io_3v;
    struct number data_3v;
};

/* In readout order. */
struct sensor_extent {
    struct number dummy;
    struct number black_front;
    struct number active;
    struct number black_rear;
    struct number dummy_rear; /* Only columns have these. */
};

enum sensor_kind { SENSOR_INTERLINE, SENSOR_FULL_FRAME };

struct sensor {
    struct number kind;
    struct number_list phases; /* V pins. */
    struct number_list gates;  /* A set of gate pins for each row. */
    struct number outputs;
    struct number h1_rest;
    struct sensor_extent columns;
    struct sensor_extent rows;
    struct exact max_clock;
    struct exact min_gate;
    struct exact min_substrate;
    struct exact min_overlap;
    struct exact max_gate;
    struct exact max_substrate;
    struct exact min_gate_lead;
    struct exact min_gate_trail;
    struct exact min_v_to_h;
};
