/* The rows of check.c's table, by the file that holds them. Each looks at one subject: the sheet
 * as written, a whole timeline, or one class of its lines. */
#pragma once

#include "compiler/analysis/check/checker.h"

/* Enough to clamp on, unless the chip's description recommends another width. */
#define USUAL_CLPOB_PIXELS 20

typedef void sheet_check(const struct checker *checker);
typedef void timeline_check(const struct checker *checker, const struct line_index *index);
typedef void line_check(const struct checker *checker, const struct line_class *lines);

/* clocks.c */
sheet_check check_clock_limit, check_clock_edges, check_sample_spacing, check_dout_inhibit;
sheet_check check_slow_clock, check_shp_inhibit, check_hblk_inhibit;

/* output_stage.c */
sheet_check check_sample_order, check_drive;
/* order.c */
sheet_check check_hblk_order, check_toggle_order, check_region_order;
line_check check_second_pattern;
/* field_bounds.c */
sheet_check check_field_bounds, check_sensor_bounds;
/* gpo.c */
sheet_check check_gpos;
/* line_end.c */
line_check check_line_end, check_plan_line_end, check_pause_ends;
line_check check_sweep_end, check_sweep_margin;
timeline_check check_substrate_end;
/* setters.c */
timeline_check check_other_setters;
/* pulses.c */
sheet_check check_toggle_zero, check_pulse_widths;
line_check check_gate_masked;
timeline_check check_gate_margins;
/* clamp.c */
line_check check_clamp_minimum, check_clamp_narrow;
/* columns.c */
timeline_check check_clamp_black;
/* delivery.c */
timeline_check check_mode_delivery, check_plan_delivery;
bool rows_are_cut_off(const struct checker *checker, const struct line_index *index);
/* disturbance.c */
timeline_check check_disturbance;
line_check check_clamp_blanked;
/* transfer.c */
timeline_check check_charge_transfer, check_phase_overlap, check_v_to_h;
line_check check_h1_rest, check_shift_in_hblk;
const struct transfer_fault *bad_transfer(const struct line_index *index);
bool shifts_outside_hblk(const struct checker *checker, const struct line_class *lines);
/* level_jumps.c */
line_check check_jumps_within;
timeline_check check_line_boundaries;
