/* The language's vocabulary: a table of properties for each kind of block. man/tdl.5 describes the
 * same rows in words. */
#include "compiler/model/sheet/schema.h"

/* The columns that every row has. IN is the structure of the table at hand. */
#define ROW(word, kind, member) .name = (word), .type = TYPE_##kind, .offset = offsetof(IN, member)
#define SWITCH(word, member) ROW(word, WORD, member), .words = switches
#define LEVEL(word, member) ROW(word, WORD, member), .words = levels
#define WORDS(...) .words = ((const char *const[]){__VA_ARGS__, NULL})
#define PROPERTIES(rows) .size = sizeof(IN), .properties = (rows), .property_count = COUNT_OF(rows)
#define CHILDREN(rows) .children = (rows), .child_count = COUNT_OF(rows)
#define NAMED_BLOCK .form = BLOCK_NAMED, .has_heading = true

/* A row for each place in a chip's table of pins. */
#define EACH_PIN(PIN)                                                                              \
    PIN(0), PIN(1), PIN(2), PIN(3), PIN(4), PIN(5), PIN(6), PIN(7), PIN(8), PIN(9), PIN(10),       \
        PIN(11), PIN(12), PIN(13), PIN(14), PIN(15)
static_assert(MAX_V_PINS == 16 && MAX_GATE_PINS == 16, "EACH_PIN lists every index");

static const char *const switches[] = {"off", "on", NULL};
static const char *const levels[] = {"low", "high", NULL};

#define IN struct clock
static const struct property_schema clock_rows[] = {
    {ROW("pixel", EXACT, pixel), .unit = UNIT_HERTZ, .flags = REQUIRED | EVERY_CHIP},
    {ROW("input", EXACT, input), .unit = UNIT_HERTZ, .like = "pixel"},
    {SWITCH("oscillator", oscillator), .flags = CHIP_DEFAULT},
    {SWITCH("ac_coupled", ac_coupled)},
};
static const struct block_schema clock_schema = {"clock", PROPERTIES(clock_rows)};
#undef IN

#define IN struct sync
static const struct property_schema sync_rows[] = {
    {ROW("role", WORD, role), WORDS("slave", "master")},
    {ROW("start", WORD, start), WORDS("software", "external")},
    {ROW("origin", WORD, origin), WORDS("counter", "hd"), .flags = EVERY_CHIP | NOT_IN_CHIP},
    {ROW("hd", PULSE, pulses.hd), .unit = UNIT_PIXELS, .fallback = 64},
    {ROW("vd", PULSE, pulses.vd), .unit = UNIT_LINES, .fallback = 1},
    {LEVEL("polarity", polarity)},
    {ROW("pin", WORD, pin), WORDS("input", "clpob", "pblk")},
    {LEVEL("pin_polarity", pin_polarity)},
    {SWITCH("suspend", suspend)},
    {ROW("update_line", NUMBER, update_line), .unit = UNIT_LINES},
    {SWITCH("half_lines", half_lines)},
    {ROW("next_field", WORD, next_field), WORDS("even", "odd")},
};
static const struct block_schema sync_schema = {"sync", PROPERTIES(sync_rows)};
#undef IN

#define IN struct drive
#define MILLIAMPS(word, member) ROW(word, SCALED, member), .unit = UNIT_MILLIAMPS
static const struct property_schema drive_rows[] = {
    {MILLIAMPS("H1", h[0]), .flags = CHIP_DEFAULT}, {MILLIAMPS("H2", h[1]), .like = "H1"},
    {MILLIAMPS("H3", h[2]), .like = "H1"},          {MILLIAMPS("H4", h[3]), .like = "H2"},
    {MILLIAMPS("HL", hl), .flags = CHIP_DEFAULT},   {MILLIAMPS("RG", rg), .flags = CHIP_DEFAULT},
};
static const struct block_schema drive_schema = {"drive", PROPERTIES(drive_rows)};
#undef IN

#define IN struct horizontal
static const struct property_schema horizontal_rows[] = {
    {ROW("H1", CLOCK, h1), .unit = UNIT_STEPS, .fallback = 2},
    {ROW("H2", CLOCK, h2), .unit = UNIT_STEPS},
    {ROW("H3", CLOCK, h3), .unit = UNIT_STEPS, .like = "H1"},
    {ROW("HL", CLOCK, hl), .unit = UNIT_STEPS, .like = "H1"},
    {ROW("RG", CLOCK, rg), .unit = UNIT_STEPS, .fallback = 1},
    {ROW("shp", NUMBER, shp), .unit = UNIT_STEPS, .fallback = 2},
    {ROW("shp_width", NUMBER, shp_width), .unit = UNIT_STEPS, .fallback = 1},
    {ROW("shd", NUMBER, shd), .unit = UNIT_STEPS},
    {ROW("dout", NUMBER, dout), .unit = UNIT_STEPS, .like = "shp"},
    {SWITCH("retime", retime)},
    {ROW("hblk_divider", NUMBER, hblk_divider), .minimum = 1, .fallback = 1},
    {SWITCH("h3_through_hblk", h3_through_hblk)},
    {SWITCH("hl_through_hblk", hl_through_hblk)},
};
static const struct child_schema horizontal_children[] = {
    {"drive", &drive_schema, offsetof(IN, drive)},
};
static const struct block_schema horizontal_schema = {"horizontal", PROPERTIES(horizontal_rows),
                                                      CHILDREN(horizontal_children)};
#undef IN

#define IN struct afe
#define DECIBELS(word, member)                                                                     \
    ROW(word, SCALED, member), .unit = UNIT_DECIBELS, .flags = CHIP_DEFAULT
static const struct property_schema afe_rows[] = {
    {DECIBELS("gain", gain)},
    {ROW("black_level", SCALED, black_level), .flags = CHIP_DEFAULT},
    {DECIBELS("cds_gain", cds_gain)},
    {ROW("cds_mode", WORD, cds_mode), WORDS("inverting", "sample_hold", "noninverting")},
    {SWITCH("clamp", clamp), .flags = CHIP_DEFAULT},
    {ROW("clamp_speed", WORD, clamp_speed), WORDS("normal", "fast")},
    {SWITCH("clamp_after_gain", clamp_after_gain)},
    {ROW("clamp_skip", LINE_SET, clamp_skip), .unit = UNIT_LINES},
    {ROW("blank_level", WORD, blank_level), WORDS("zero", "black")},
    {SWITCH("dc_restore", dc_restore), .fallback = 1},
    {ROW("steering", WORD, steering),
     WORDS("off", "mosaic_separate", "mosaic_interlaced", "mosaic_repeat", "three_color",
           "three_color_2", "four_color", "four_color_2")},
    {DECIBELS("gain0", color_gains[0])},
    {DECIBELS("gain1", color_gains[1])},
    {DECIBELS("gain2", color_gains[2])},
    {DECIBELS("gain3", color_gains[3])},
    {SWITCH("pixel_gain", pixel_gain)},
};
static const struct block_schema afe_schema = {"afe", PROPERTIES(afe_rows)};
#undef IN

#define IN struct output
static const struct property_schema output_rows[] = {
    {SWITCH("enable", enable), .fallback = 1},
    {ROW("delay", SCALED, delay), .unit = UNIT_NANOSECONDS, .flags = CHIP_DEFAULT},
    {SWITCH("latch", latch), .flags = CHIP_DEFAULT},
    {ROW("clock", WORD, clock), WORDS("tracking", "fixed", "off")},
    {SWITCH("clock_inverted", clock_inverted), .flags = CHIP_DEFAULT},
    {SWITCH("gray_code", gray_code)},
};
static const struct block_schema output_schema = {"output", PROPERTIES(output_rows)};
#undef IN

#define IN struct substrate
static const struct property_schema substrate_rows[] = {
    {ROW("pulse", PULSE, pulse), .unit = UNIT_PIXELS, .flags = POSITION},
    {ROW("suppress", NUMBER, suppress), .unit = UNIT_LINES},
};
static const struct block_schema substrate_schema = {"substrate", PROPERTIES(substrate_rows)};
#undef IN

#define IN struct standby
#define STANDBY_LEVEL(index)                                                                       \
    { LEVEL(NULL, v[index]), .flags = V_PIN, .pin = (index) }
static const struct property_schema standby_rows[] = {
    {ROW("depth", WORD, depth), WORDS("light", "medium", "deep"), .fallback = STANDBY_DEEP},
    EACH_PIN(STANDBY_LEVEL),
    {SWITCH("vsub", vsub)},
    {SWITCH("mshut", mshut)},
    {SWITCH("strobe", strobe)},
};
static const struct block_schema standby_schema = {"standby", PROPERTIES(standby_rows)};
#undef IN

#define IN struct field_pulse
static const struct property_schema field_pulse_rows[] = {
    {ROW("pin", WORD, pin), WORDS("off", "sync", "vsub", "with_vsub")},
    {ROW("field", NUMBER, field), .unit = UNIT_FIELDS, .needs = "pin"},
    {ROW("start_line", NUMBER, start_line), .unit = UNIT_LINES, .needs = "pin"},
    {ROW("start_pixel", NUMBER, start_pixel), .unit = UNIT_PIXELS, .flags = POSITION,
     .needs = "pin"},
    {ROW("end_line", NUMBER, end_line), .unit = UNIT_LINES, .like = "start_line", .needs = "pin"},
    {ROW("end_pixel", NUMBER, end_pixel), .unit = UNIT_PIXELS, .flags = POSITION, .needs = "pin"},
    {LEVEL("polarity", polarity), .fallback = 1, .needs = "pin"},
};
static const struct block_schema field_pulse_schema = {"field_pulse", PROPERTIES(field_pulse_rows)};
#undef IN

#define IN struct gpo
#define OF_PULSE(word, member, in_unit)                                                            \
    ROW(word, NUMBER, member), .unit = (in_unit), .needs = "signal"
static const struct property_schema gpo_rows[] = {
    {ROW("signal", WORD, signal), WORDS("off", "low", "high", "pulse", "clpob", "pblk",
                                        "input_clock", "data_clock", "shd", "shp")},
    {ROW("repeat", WORD, repeat), WORDS("each_field", "each_line", "each_period", "once"),
     .needs = "signal"},
    {OF_PULSE("start_field", start.field, UNIT_FIELDS)},
    {OF_PULSE("start_line", start.line, UNIT_LINES)},
    {OF_PULSE("start_pixel", start.pixel, UNIT_PIXELS), .flags = POSITION},
    {OF_PULSE("end_field", end.field, UNIT_FIELDS), .like = "start_field"},
    {OF_PULSE("end_line", end.line, UNIT_LINES), .like = "start_line"},
    {OF_PULSE("end_pixel", end.pixel, UNIT_PIXELS), .flags = POSITION},
    {LEVEL("polarity", polarity), .fallback = 1, .needs = "signal"},
    {OF_PULSE("period", period, UNIT_FIELDS), .minimum = 1},
    {OF_PULSE("delay", delay, UNIT_FIELDS)},
    {ROW("logic", WORD, logic), WORDS("off", "and", "or", "xor", "nand", "nor", "xnor"),
     .needs = "signal"},
};
static const struct block_schema gpo1_schema = {"gpo1", PROPERTIES(gpo_rows)};
static const struct block_schema gpo2_schema = {"gpo2", PROPERTIES(gpo_rows)};
#undef IN

#define IN struct special_h
static const struct property_schema special_h_rows[] = {
    {ROW("H1A", LEVEL_AND_NUMBERS, pins[0])}, {ROW("H1B", LEVEL_AND_NUMBERS, pins[1])},
    {ROW("H1C", LEVEL_AND_NUMBERS, pins[2])}, {ROW("H1D", LEVEL_AND_NUMBERS, pins[3])},
    {ROW("H2A", LEVEL_AND_NUMBERS, pins[4])}, {ROW("H2B", LEVEL_AND_NUMBERS, pins[5])},
};
static const struct block_schema special_h_schema = {"special_h", PROPERTIES(special_h_rows)};
#undef IN

#define IN struct board
static const struct property_schema board_rows[] = {
    {ROW("driver", WORD, driver), WORDS("inverting", "direct"), .flags = NOT_IN_CHIP},
    {LEVEL("vsub", vsub), .fallback = 1},
    {LEVEL("mshut", mshut), .fallback = 1},
    {LEVEL("strobe", strobe), .fallback = 1},
    {ROW("mshut_delay", NUMBER, mshut_delay), .unit = UNIT_TIME, .flags = NOT_IN_CHIP},
    {LEVEL("clpob", clpob)},
    {LEVEL("clpdm", clpdm)},
    {LEVEL("pblk", pblk)},
    {LEVEL("hblk", hblk)},
    {SWITCH("io_3v", io_3v)},
    {SWITCH("data_3v", data_3v)},
};
static const struct block_schema board_schema = {"board", PROPERTIES(board_rows)};
#undef IN

#define OF_SENSOR .flags = (EVERY_CHIP | NOT_IN_CHIP | OPTIONAL)
#define IN struct sensor_extent
#define EXTENT_ROWS(in_unit)                                                                       \
    {ROW("dummy", NUMBER, dummy), .unit = (in_unit), OF_SENSOR},                                   \
        {ROW("black_front", NUMBER, black_front), .unit = (in_unit), OF_SENSOR},                   \
        {ROW("active", NUMBER, active), .unit = (in_unit), OF_SENSOR},                             \
        {ROW("black_rear", NUMBER, black_rear), .unit = (in_unit), OF_SENSOR},
static const struct property_schema columns_rows[] = {EXTENT_ROWS(UNIT_PIXELS){
    ROW("dummy_rear", NUMBER, dummy_rear), .unit = UNIT_PIXELS, OF_SENSOR}};
static const struct property_schema rows_rows[] = {EXTENT_ROWS(UNIT_LINES)};
static const struct block_schema columns_schema = {"columns", PROPERTIES(columns_rows)};
static const struct block_schema rows_schema = {"rows", PROPERTIES(rows_rows)};
#undef IN

#define IN struct sensor
static const struct property_schema sensor_rows[] = {
    {ROW("kind", WORD, kind), WORDS("interline", "full_frame"), OF_SENSOR},
    {ROW("phases", PHASES, phases), OF_SENSOR},
    {ROW("gates", ROW_GATES, gates), OF_SENSOR},
    {ROW("outputs", NUMBER, outputs), .minimum = 1, .fallback = 1, OF_SENSOR},
    {LEVEL("h1_rest", h1_rest), OF_SENSOR},
    {ROW("max_clock", EXACT, max_clock), .unit = UNIT_HERTZ, OF_SENSOR},
    {ROW("min_gate", EXACT, min_gate), .unit = UNIT_TIME, OF_SENSOR},
    {ROW("min_substrate", EXACT, min_substrate), .unit = UNIT_TIME, OF_SENSOR},
    {ROW("min_overlap", EXACT, min_overlap), .unit = UNIT_TIME, OF_SENSOR},
    {ROW("max_gate", EXACT, max_gate), .unit = UNIT_TIME, OF_SENSOR},
    {ROW("max_substrate", EXACT, max_substrate), .unit = UNIT_TIME, OF_SENSOR},
    {ROW("min_gate_lead", EXACT, min_gate_lead), .unit = UNIT_TIME, OF_SENSOR},
    {ROW("min_gate_trail", EXACT, min_gate_trail), .unit = UNIT_TIME, OF_SENSOR},
    {ROW("min_v_to_h", EXACT, min_v_to_h), .unit = UNIT_TIME, OF_SENSOR},
};
static const struct child_schema sensor_children[] = {
    {"columns", &columns_schema, offsetof(IN, columns)},
    {"rows", &rows_schema, offsetof(IN, rows)},
};
const struct block_schema sensor_schema = {"sensor", PROPERTIES(sensor_rows),
                                           CHILDREN(sensor_children)};
#undef IN

#define IN struct pattern
#define V_WAVEFORM(index)                                                                          \
    { ROW(NULL, WAVEFORM, v[index]), .unit = UNIT_PIXELS, .flags = V_PIN, .pin = (index) }
static const struct property_schema pattern_rows[] = {
    {ROW("length", NUMBER, length), .unit = UNIT_PIXELS, .minimum = 1},
    EACH_PIN(V_WAVEFORM),
    {ROW("v78_length", NUMBER, counter2_length), .unit = UNIT_PIXELS, .minimum = 1,
     .like = "length"},
};
const struct block_schema pattern_schema = {"pattern", NAMED_BLOCK, PROPERTIES(pattern_rows)};
#undef IN

#define IN struct memory
static const struct property_schema memory_rows[] = {
    {ROW("length", NUMBER, length), .unit = UNIT_PIXELS, .minimum = 1},
    {ROW("LM", WAVEFORM, lm), .unit = UNIT_PIXELS, .flags = REQUIRED},
    {ROW("special_start", NUMBER, special_start), .unit = UNIT_PIXELS},
};
const struct block_schema memory_schema = {"memory", NAMED_BLOCK, PROPERTIES(memory_rows)};
#undef IN

#define IN struct alternate
static const struct property_schema alternate_rows[] = {
    {ROW("repeat", NUMBER, repeat), .flags = VERTICAL},
    {ROW("v78_repeat", NUMBER, counter2_repeat), .flags = VERTICAL},
    {ROW("hblk", BLANKING, hblk), .unit = UNIT_PIXELS, .flags = POSITION},
};
static const struct block_schema odd_schema = {"odd", PROPERTIES(alternate_rows)};
static const struct block_schema even_schema = {"even", PROPERTIES(alternate_rows)};
#undef IN

#define IN struct line
static const struct property_schema line_rows[] = {
    {ROW("length", NUMBER, length), .unit = UNIT_PIXELS, .flags = REQUIRED, .minimum = 1,
     .fallback = 1},
    {ROW("pattern", REFERENCE, pattern), .flags = VERTICAL, .target = &pattern_schema},
    {ROW("start", NUMBER, start), .unit = UNIT_PIXELS, .flags = VERTICAL},
    {ROW("repeat", NUMBER, both.repeat), .flags = VERTICAL, .fallback = 1},
    {ROW("hblk", BLANKING, both.hblk), .unit = UNIT_PIXELS, .flags = POSITION | MAY_BE_EXTERNAL},
    {LEVEL("h2_level", h2_level), .flags = OPTIONAL},
    {LEVEL("h3_level", h3_level), .flags = OPTIONAL},
    {LEVEL("hl_level", hl_level), .flags = OPTIONAL},
    {ROW("pblk", RANGES, pblk), .unit = UNIT_PIXELS, .flags = POSITION | MAY_BE_EXTERNAL},
    {ROW("clpob", RANGES, clpob), .unit = UNIT_PIXELS, .flags = POSITION | MAY_BE_EXTERNAL},
    {ROW("clpdm", RANGES, clpdm), .unit = UNIT_PIXELS, .flags = POSITION | MAY_BE_EXTERNAL},
    {ROW("mask", PULSE, mask), .unit = UNIT_PIXELS, .flags = POSITION | VERTICAL},
    {ROW("hold", PULSE, hold), .unit = UNIT_PIXELS, .flags = POSITION | VERTICAL},
    {ROW("v78_start", NUMBER, counter2_start), .unit = UNIT_PIXELS, .flags = VERTICAL,
     .like = "start"},
    {ROW("v78_repeat", NUMBER, both.counter2_repeat), .flags = VERTICAL, .like = "repeat"},
    {SWITCH("v78_hold", counter2_hold), .flags = VERTICAL},
    {ROW("memory", REFERENCE, memory), .target = &memory_schema},
    {ROW("memory_start", NUMBERS, memory_start), .unit = UNIT_PIXELS, .flags = POSITION},
    {ROW("memory_repeat", NUMBER, memory_repeat), .fallback = 1},
    {SWITCH("special_h", special_h)},
};
static const struct child_schema line_children[] = {
    {"odd", &odd_schema, offsetof(IN, by_parity[ODD])},
    {"even", &even_schema, offsetof(IN, by_parity[EVEN])},
};
const struct block_schema line_schema = {"line", NAMED_BLOCK, PROPERTIES(line_rows),
                                         CHILDREN(line_children)};
#undef IN

#define IN struct region
static const struct property_schema region_rows[] = {
    {ROW("start", NUMBER, start), .unit = UNIT_LINES},
    {ROW("lines", NUMBER, lines), .unit = UNIT_LINES, .minimum = 1,
     .flags = EVERY_CHIP | NOT_IN_CHIP | OPTIONAL},
    {ROW("rows", NUMBER, rows), .unit = UNIT_LINES, .minimum = 1,
     .flags = EVERY_CHIP | NOT_IN_CHIP | OPTIONAL},
    {ROW("line", REFERENCE, line), .flags = REQUIRED | EVERY_CHIP, .target = &line_schema},
    {SWITCH("sweep", sweep)},
    {ROW("multiplier", NUMBER, multiplier), .unit = UNIT_PIXELS, .minimum = 1},
};
const struct block_schema region_schema = {"region", BLOCK_REGION, .has_heading = true,
                                           PROPERTIES(region_rows)};
#undef IN

#define IN struct gate
#define GATE_PULSE(index)                                                                          \
    {                                                                                              \
        ROW(NULL, PULSE, pins[index]), .unit = UNIT_PIXELS, .flags = POSITION | GATE_PIN,          \
                                       .pin = (index)                                              \
    }
static const struct property_schema gate_rows[] = {
    {ROW("at", NUMBER, at), .unit = UNIT_LINES, .flags = REQUIRED | OPTIONAL},
    {ROW("again", NUMBER, again), .unit = UNIT_LINES, .flags = OPTIONAL},
    EACH_PIN(GATE_PULSE),
    {ROW("pattern", REFERENCE, pattern), .target = &pattern_schema},
    {ROW("start", NUMBER, start), .unit = UNIT_PIXELS, .needs = "pattern"},
};
const struct block_schema gate_schema = {"gate", .has_heading = true, PROPERTIES(gate_rows)};
#undef IN

#define IN struct field
static const struct property_schema field_rows[] = {
    {ROW("length", NUMBER, length), .unit = UNIT_LINES, .flags = REQUIRED, .minimum = 1,
     .fallback = 1},
    {ROW("last_line", NUMBER, last_line), .unit = UNIT_PIXELS, .minimum = 1},
    {ROW("pblk_lines", LINE_RANGE, pblk_lines), .unit = UNIT_LINES},
    {ROW("hblk_lines", LINE_RANGE, hblk_lines), .unit = UNIT_LINES, .flags = TAKES_LEVEL},
    {ROW("clamp_skip", LINE_SET, clamp_skip), .unit = UNIT_LINES},
    {ROW("pblk_skip", LINE_SET, pblk_skip), .unit = UNIT_LINES},
};
static const struct child_schema field_children[] = {
    {"region", &region_schema, 0},
    {"gate", &gate_schema, offsetof(IN, gate)},
};
const struct block_schema field_schema = {"field", NAMED_BLOCK, PROPERTIES(field_rows),
                                          CHILDREN(field_children)};
#undef IN

#define IN struct sync_pulses
static const struct property_schema mode_sync_rows[] = {
    {ROW("hd", PULSE, hd), .unit = UNIT_PIXELS},
    {ROW("vd", PULSE, vd), .unit = UNIT_LINES},
};
static const struct block_schema mode_sync_schema = {"sync", PROPERTIES(mode_sync_rows)};
#undef IN

#define IN struct mode
static const struct property_schema mode_rows[] = {
    {ROW("fields", REFERENCES, fields), .flags = REQUIRED, .target = &field_schema},
    {ROW("gates", GATE_PINS, gates), .flags = OPTIONAL},
    {ROW("rows", LINE_RANGE, rows), .unit = UNIT_LINES, OF_SENSOR},
};
static const struct child_schema mode_children[] = {
    {"sync", &mode_sync_schema, offsetof(IN, sync)},
    {"substrate", &substrate_schema, offsetof(IN, substrate)},
};
const struct block_schema mode_schema = {"mode", NAMED_BLOCK, PROPERTIES(mode_rows),
                                         CHILDREN(mode_children)};
#undef IN

#define IN struct shutter
static const struct property_schema shutter_rows[] = {
    {ROW("mode", REFERENCE, mode), .target = &mode_schema},
    {ROW("exposure", EXACT, exposure), .unit = UNIT_TIME, .flags = REQUIRED},
    {SWITCH("precise", precise)},
    {ROW("readout", REFERENCE, readout), .target = &mode_schema},
    {SWITCH("mechanical", mechanical)},
    {ROW("reopen_line", NUMBER, reopen_line), .unit = UNIT_LINES, .needs = "mechanical"},
    {ROW("reopen_pixel", NUMBER, reopen_pixel), .unit = UNIT_PIXELS, .flags = POSITION,
     .needs = "mechanical"},
    {ROW("strobe", PULSE, strobe), .unit = UNIT_TIME},
    {ROW("vsub", WORD, vsub), WORDS("off", "exposure", "readout")},
    {ROW("vsub_line", NUMBER, vsub_line), .unit = UNIT_LINES, .needs = "vsub"},
    {SWITCH("keep_vsub", keep_vsub), .needs = "vsub"},
    {SWITCH("silence_sync", silence_sync)},
};
const struct block_schema shutter_schema = {"shutter", NAMED_BLOCK, PROPERTIES(shutter_rows)};
#undef IN

/* Its properties are the chip's register fields. */
const struct block_schema registers_schema = {.name = "registers"};

#define IN struct sheet
static const struct child_schema sheet_children[] = {
    {"clock", &clock_schema, offsetof(IN, clock)},
    {"sensor", &sensor_schema, offsetof(IN, sensor)},
    {"board", &board_schema, offsetof(IN, board)},
    {"sync", &sync_schema, offsetof(IN, sync)},
    {"horizontal", &horizontal_schema, offsetof(IN, horizontal)},
    {"afe", &afe_schema, offsetof(IN, afe)},
    {"output", &output_schema, offsetof(IN, output)},
    {"standby", &standby_schema, offsetof(IN, standby)},
    {"field_pulse", &field_pulse_schema, offsetof(IN, field_pulse)},
    {"gpo1", &gpo1_schema, offsetof(IN, gpo[0])},
    {"gpo2", &gpo2_schema, offsetof(IN, gpo[1])},
    {"special_h", &special_h_schema, offsetof(IN, special_h)},
    {"substrate", &substrate_schema, offsetof(IN, substrate)},
    {"pattern", &pattern_schema, 0},
    {"memory", &memory_schema, 0},
    {"line", &line_schema, 0},
    {"field", &field_schema, 0},
    {"mode", &mode_schema, 0},
    {"shutter", &shutter_schema, 0},
    {"registers", &registers_schema, 0},
};
const struct block_schema sheet_schema = {"sheet", .size = sizeof(IN), CHILDREN(sheet_children)};
