/* ---- The tables that describe a timing to the camera's calls. Times are in pixels ---- */

#ifndef CCDT_TABLES_VERSION
#define CCDT_TABLES_VERSION 1

#include "runtime/operands.h"
#include "runtime/player.h"

/* The most bytes in a program that is patched, which is done in a copy on the stack. */
enum { CCDT_SETTER_SIZE = 96, CCDT_PLAN_SIZE = 384 };

/* Those bits of a program take (operand + addend) >> shift. */
struct ccdt_patch {
    int32_t addend;
    uint8_t operand;
    uint8_t shift;
    struct ccdt_bits bits;
};

/* A program to be patched. The compiler has put its writes and waits in a safe order. */
struct ccdt_template {
    const uint8_t *program; /* Null if there is none. */
    const struct ccdt_patch *patches;
    uint16_t program_size;
    uint16_t patch_count;
};

/* A run of equal lines. */
struct ccdt_lines {
    uint16_t count;
    uint16_t pixels;
    uint16_t last_pixel; /* The last at which a substrate pulse can end. */
    uint16_t grows;      /* 1 if the lines of a longer period are added here, and otherwise 0. */
};

/* From one gate pulse to the next. */
struct ccdt_interval {
    /* The lines that can have substrate pulses: all between the next gate line and the last. */
    const struct ccdt_lines *runs;
    uint32_t pixels;
    uint32_t growth; /* What one more line in each field adds to `pixels`. */
    uint16_t run_count;
    uint16_t gate_end; /* Where the next gate pulse ends in its line. */
};

/* Lines that carry active rows at an even step. Lines and pixels are those of the chip's counters,
 * as the first active pixel leaves the sensor. */
struct ccdt_band {
    uint32_t field; /* Its place in the mode's cycle. */
    uint32_t first_line;
    uint32_t lines;
    uint32_t first_pixel;
    uint32_t pixels;
    uint32_t first_row; /* Among the active rows. */
    uint32_t row_step;
    uint32_t rows_per_line;
    uint32_t pipeline_delay; /* The clocks by which the ADC's data comes later than that. */
};

struct ccdt_mode {
    uint16_t interval_count;
    uint16_t band_count;
    uint16_t most_added_lines;
    uint16_t longest_line;
    uint16_t suppressed_lines;
    uint16_t pulse_end;
    uint16_t most_pulses;
    uint16_t own_pulses;   /* What the mode's program leaves; 0 but for a `registers` block. */
    uint16_t stops_pulses; /* 1 if there must be none while the period changes. */
    const uint8_t *program;
    struct ccdt_template set_pulses;
    struct ccdt_template set_lines; /* It ends in the first field that has the new length. */
    const struct ccdt_interval *intervals;
    const struct ccdt_band *bands;
    uint32_t period; /* 0 if the sheet does not give it. */
    uint32_t growth; /* What one more line in each field adds to the period. */
    /* In half pixels: the shortest exposure that may be asked for, and by how much the longest may
     * pass the first interval. */
    uint32_t shortest_request;
    uint32_t excess;
};

struct ccdt_field {
    const struct ccdt_lines *runs;
    uint32_t pixels;
    uint32_t gate_end; /* Of its first gate line's pulses, from the field's start; 0 for none. */
    uint16_t run_count;
    uint16_t lines;
    uint16_t gate_line; /* The first; `lines` if there is none. */
};

/* A plan's field 0 has a gate and then the substrate pulses. Held fields of its mode's cycle
 * follow, and then those of the readout, or else the next of the cycle. */
struct ccdt_plan {
    const struct ccdt_field *fields; /* The cycle's, and then the readout's. */
    /* The first holds no field. The rest go by the last held field's place in the cycle. */
    const struct ccdt_template *templates;
    uint64_t strobe_on, strobe_off; /* From the exposure's start; both 0 for no strobe. */
    uint64_t shutter_delay;         /* From MSHUT going inactive until the blades have shut. */
    uint32_t longest_us;            /* No longer exposure may be asked for. */
    uint32_t cycle_pixels;
    uint32_t cleared; /* When field 0's last gate pulse ends, or a full frame's MSHUT opens. */
    uint16_t mode;
    uint16_t cycle_fields, readout_fields, most_held_fields;
    uint16_t longest_line;
    uint16_t first_pulse_line, pulse_start, pulse_end, most_pulses;
    uint16_t no_extra;          /* The position of an extra pulse that is not used. */
    uint16_t last_switch_pixel; /* The last of a line at which MSHUT and the strobe can switch. */
    uint16_t vsub_line;         /* The field of the last substrate pulse must reach it. */
    uint8_t mechanical, full_frame, precise;
};

/* The gain or the black level. A chip that lacks it has no ramps. */
struct ccdt_level {
    struct ccdt_template set_code;
    const struct ccdt_ramp *ramps;
    unsigned ramp_count;
};

struct ccdt_timing {
    const uint8_t *init, *standby, *wake;
    const struct ccdt_mode *modes;
    const struct ccdt_plan *plans;
    struct ccdt_level gain, black_level;
    uint32_t clock_pixels, clock_us; /* So many pixels take so many microseconds. */
    int mode_count, plan_count;
};

#elif CCDT_TABLES_VERSION != 1
#error "This header and one before it come from versions of ccdtc that cannot be mixed."
#endif
