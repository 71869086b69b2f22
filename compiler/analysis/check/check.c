/* The table of checks, and the loop that runs it: first on the sheet as written, then on the
 * timeline of each mode and each shutter plan. */
#include "compiler/analysis/check/check.h"

#include "compiler/analysis/check/checks.h"

#define FEW_TIMELINES 8
#define RULE(name) RULE_BIT(RULE_##name)

/* After one of these, some value stands at a default that the sheet's author never meant. */
#define WELL_FORMED                                                                                \
    (RULE(SYNTAX) | RULE(UNKNOWN_NAME) | RULE(DUPLICATE) | RULE(MISSING) | RULE(WRONG_UNIT) |      \
     RULE(CYCLE) | RULE(LIMIT) | RULE(OUT_OF_RANGE) | RULE(UNSUPPORTED) | RULE(CAPACITY))
#define LINE_END (RULE(TOGGLE_INHIBIT) | RULE(LINE_OVERRUN))
/* After one of these, the pins would not do what the timeline says. */
#define LEGAL_EDGES                                                                                \
    (WELL_FORMED | LINE_END | RULE(HBLK_ORDER) | RULE(TOGGLE_ORDER) | RULE(SCP_ORDER) |            \
     RULE(SWEEP_OVERRUN))
#define GATES_PULSE (LEGAL_EDGES | RULE(GATE_MASKED) | RULE(TOGGLE_ZERO))

struct check {
    rule_set rules; /* What it reports. */
    /* It is skipped once one of these has failed in the sheet, or in the timeline at hand. Errors
     * have none: such a check skips only the signal that is at fault, so that one error hides no
     * other. */
    rule_set prerequisites;
    sheet_check *on_sheet;
    timeline_check *on_mode;
    timeline_check *on_plan;
    line_check *on_mode_lines;
    line_check *on_plan_lines;
};

/* A check stands after its prerequisites. */
static const struct check checks[] = {
    {RULE(CLOCK_LIMIT), .on_sheet = check_clock_limit},
    {RULE(CLOCK_LIMIT), .on_sheet = check_slow_clock},
    {RULE(SAMPLE_SPACING), .on_sheet = check_sample_spacing},
    {RULE(TOGGLE_ORDER), .on_sheet = check_clock_edges},
    {RULE(HBLK_ORDER), .on_sheet = check_hblk_order},
    {RULE(TOGGLE_ORDER), .on_sheet = check_toggle_order, .on_mode_lines = check_second_pattern},
    {RULE(SCP_ORDER), .on_sheet = check_region_order},
    {RULE(TOGGLE_ZERO), .on_sheet = check_toggle_zero},
    {LINE_END, .on_mode = check_substrate_end, .on_mode_lines = check_line_end,
     .on_plan_lines = check_plan_line_end},
    {LINE_END, .on_mode_lines = check_plan_line_end}, /* For a mode that has pulses of its own. */
    {RULE(LINE_OVERRUN), .on_mode_lines = check_pause_ends},
    {RULE(SWEEP_OVERRUN), .on_mode_lines = check_sweep_end},
    {RULE(GATE_MASKED), .on_mode_lines = check_gate_masked},
    {RULE(OUT_OF_RANGE), .on_sheet = check_field_bounds, .on_mode_lines = check_clamp_minimum},
    {RULE(OUT_OF_RANGE), .on_sheet = check_sensor_bounds},
    {RULE(UNSUPPORTED) | RULE(OUT_OF_RANGE) | RULE(TOGGLE_ORDER) | LINE_END,
     .on_sheet = check_gpos},

    {RULE(DOUT_INHIBIT), WELL_FORMED | RULE(SAMPLE_SPACING), .on_sheet = check_dout_inhibit},
    {RULE(SAMPLE_INHIBIT), WELL_FORMED | RULE(SAMPLE_SPACING), .on_sheet = check_shp_inhibit},
    {RULE(SAMPLE_INHIBIT), WELL_FORMED | RULE(SAMPLE_SPACING) | RULE(TOGGLE_ORDER),
     .on_sheet = check_hblk_inhibit},
    {RULE(ASSUMED), LEGAL_EDGES, .on_mode_lines = check_sweep_margin},
    {RULE(UNSAFE_CHANGE), LEGAL_EDGES, .on_mode = check_other_setters},
    {RULE(CLAMP_NARROW), WELL_FORMED, .on_mode_lines = check_clamp_narrow},
    {RULE(SAMPLE_ORDER), WELL_FORMED | RULE(SAMPLE_SPACING) | RULE(TOGGLE_ORDER),
     .on_sheet = check_sample_order},
    {RULE(NO_PICTURE), WELL_FORMED, .on_sheet = check_drive},
    {RULE(SHORT_PULSE) | RULE(LONG_PULSE), WELL_FORMED, .on_sheet = check_pulse_widths},
    {RULE(SHORT_PULSE), LEGAL_EDGES, .on_mode = check_phase_overlap},
    {RULE(SHORT_PULSE), LEGAL_EDGES, .on_mode = check_v_to_h},
    {RULE(SHORT_PULSE), GATES_PULSE, .on_mode = check_gate_margins},
    {RULE(CLAMP_NOT_BLACK), LEGAL_EDGES, .on_mode = check_clamp_black},
    {RULE(NO_PICTURE) | RULE(SHORT_READOUT) | RULE(STALE_CHARGE) | RULE(PICTURE_DISTURBED),
     GATES_PULSE, .on_mode = check_mode_delivery, .on_plan = check_plan_delivery},
    {RULE(PICTURE_DISTURBED), LEGAL_EDGES | RULE(TOGGLE_ZERO), .on_mode = check_disturbance,
     .on_plan = check_disturbance, .on_mode_lines = check_clamp_blanked},
    {RULE(LEVEL_JUMP), LEGAL_EDGES, .on_mode = check_line_boundaries,
     .on_plan = check_line_boundaries, .on_mode_lines = check_jumps_within},
    {RULE(CHARGE_TRANSFER), LEGAL_EDGES, .on_mode = check_charge_transfer,
     .on_mode_lines = check_h1_rest},
    {RULE(SHIFT_OUTSIDE_HBLK), LEGAL_EDGES, .on_mode_lines = check_shift_in_hblk},
};

static void run_on_timeline(const struct checker *checker, const struct check *check,
                            const struct line_index *index) {
    const bool is_plan = index->timeline->shutter != NULL;
    line_check *const on_lines = is_plan ? check->on_plan_lines : check->on_mode_lines;
    timeline_check *const on_timeline = is_plan ? check->on_plan : check->on_mode;
    for (size_t i = 0; on_lines && i < index->classes.count; i++) {
        const struct line_class *lines = &index->classes.items[i];
        if (check->rules & ~lines->allowed) {
            on_lines(checker, lines);
        }
    }
    if (on_timeline) {
        on_timeline(checker, index);
    }
}

/* Runs the table on a timeline, or for NULL on the sheet. Gives `failed`, with what failed here. */
static rule_set run_checks(const struct checker *checker, const struct line_index *index,
                           rule_set failed) {
    for (const struct check *check = checks; check < checks + COUNT_OF(checks); check++) {
        if (check->prerequisites & failed) {
            continue;
        }
        const size_t faults = checker->diagnostics->faults;
        if (index) {
            run_on_timeline(checker, check, index);
        } else if (check->on_sheet) {
            check->on_sheet(checker);
        }
        if (checker->diagnostics->faults > faults) {
            failed |= check->rules;
        }
    }
    return failed;
}

static rule_set failed_before(const struct diagnostics *diagnostics) {
    rule_set failed = diagnostics->left_out > 0 && diagnostics->faults > 0 ? WELL_FORMED : 0;
    for (size_t i = 0; i < diagnostics->messages.count; i++) {
        failed |= RULE_BIT(diagnostics->messages.items[i]->rule);
    }
    return failed;
}

bool timelines_are_exact(struct arena *arena, const struct sheet *sheet) {
    struct diagnostics *found = diagnostics_create(arena, "");
    found->silenced = ALL_RULES;
    check_sheet(arena, sheet, found);
    return !(failed_before(found) & GATES_PULSE);
}

void check_sheet(struct arena *arena, const struct sheet *sheet, struct diagnostics *diagnostics) {
    struct checker checker = {.arena = arena,
                              .sheet = sheet,
                              .diagnostics = diagnostics,
                              .phases = sheet_phases(sheet),
                              .spoilt_modes = NEW_ARRAY(arena, bool, sheet->modes.count),
                              .setter_counts = NEW_ARRAY(arena, int64_t, sheet->modes.count)};
    checker.phase_pins = phase_pins(&checker.phases);
    const rule_set failed = run_checks(&checker, NULL, failed_before(diagnostics));

    /* A sweep has tens of thousands of edges, so a sheet with many timelines keeps one at a time.
     * For a few, a second arena would cost more than it saves. */
    struct arena scratch = arena_scratch(arena);
    for (size_t i = 0; i < sheet->modes.count + sheet->shutters.count; i++) {
        checker.arena = i < FEW_TIMELINES ? arena : &scratch;
        const struct line_index *index =
            i < sheet->modes.count
                ? index_mode(checker.arena, sheet, sheet->modes.items[i])
                : index_plan(checker.arena, sheet, sheet->shutters.items[i - sheet->modes.count]);
        if (index) {
            run_checks(&checker, index, failed);
        }
        arena_clear(&scratch);
    }
    arena_release(&scratch);
}
