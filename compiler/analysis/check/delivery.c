/* Whether a mode's rows arrive, whole and unmixed. The charge model finds what happens to them, and
 * this puts the first of it into words: one mistake gives one warning. */
#include "compiler/analysis/check/checks.h"
#include "compiler/front/shutter/plan.h"

struct judge {
    const struct checker *checker;
    const struct picture *picture;
    const char *subject; /* "mode 'live'" */
    rule_set allowed;
    bool found; /* Even if the warning is allowed. */
};

static struct diagnostic *warn(struct judge *judge, enum rule rule, const struct line_shape *shape,
                               struct span span, const char *message) {
    const struct checker *checker = judge->checker;
    judge->found = true;
    if (((judge->allowed | (shape ? shape_allowed(shape) : 0)) & RULE_BIT(rule)) ||
        sensor_allows(checker, rule)) {
        return NULL;
    }
    return report(checker->diagnostics, rule, span, "%s", message);
}

/* Ends a message with the phases that the model assumed, and with the help. */
static void conclude(const struct judge *judge, struct diagnostic *diagnostic, const char *help) {
    note_phases(judge->checker, diagnostic);
    add_help(diagnostic, "%s", help);
}

#define SAY(...) format_string(judge->checker->arena, __VA_ARGS__)

/* "active rows 250 to 491", or "black rows". */
static const char *describe_rows(const struct judge *judge, struct interval rows) {
    const struct geometry *geometry = &judge->picture->geometry;
    const int64_t first =
        max(rows.first, geometry->active_rows.first) - geometry->active_rows.first;
    const int64_t last = min(rows.end, geometry->active_rows.end) - geometry->active_rows.first - 1;
    if (!rows_are_known(judge->picture)) {
        return "rows";
    }
    if (last < first) {
        return "black rows";
    }
    return first == last ? SAY("active row %" PRId64, first)
                         : SAY("active rows %" PRId64 " to %" PRId64, first, last);
}

/* Shifts as the rows that they move, which is how a region's `rows` counts them. */
static int64_t rows_moved(const struct judge *judge, int64_t shifts) {
    return shifts * judge->picture->geometry.gates.rows_per_stage;
}

static struct span mode_span(const struct mode *mode) {
    return mode->fields.count == 1 ? field_of(mode->fields.items[0])->heading.span
                                   : span_or(mode->fields.origin.span, mode->heading.span);
}

static struct span region_span(const struct line_shape *shape) {
    const struct region *region = shape->region;
    return span_or(region->sweep.value ? region->sweep.origin.span : region->line.origin.span,
                   span_or(region->heading.span, shape->line->heading.span));
}

static const char *describe_place(const struct judge *judge, const struct line_shape *shape) {
    return SAY("%s of field '%s'", describe_region(judge->checker, shape->field, shape->region),
               shape->field->heading.name);
}

static const struct line_shape *shape_at(const struct judge *judge, int64_t time) {
    return place_at(&judge->picture->cycle, time).shape;
}

/* ---- No picture at all ---- */

static void report_no_gate(struct judge *judge) {
    const struct mode *mode = judge->picture->mode;
    const struct number_list *gates = &judge->checker->sheet->sensor.gates;
    const char *reason = "has no gate pulse";
    const char *help = "give a field a gate, as in 'gate { at = 0; V2 = 800 for 3us; }'; if the "
                       "sensor has no photodiodes, write 'kind = full_frame;' in its block";
    struct span span = mode_span(mode);
    if (judge->picture->shifts.gates.count > 0) {
        reason = "pulses none of the gate pins that read the sensor's rows";
        help = "pulse the pins that the sensor's 'gates' lists";
    } else if (mode->gates.origin.given) {
        reason = "lets none of its fields' gate pins pulse";
        help = "list a pin that its fields pulse; if the mode only keeps the sensor clear, write "
               "'allow = \"no-picture\";' in it";
        span = mode->gates.origin.span;
    }
    struct diagnostic *diagnostic =
        warn(judge, RULE_NO_PICTURE, NULL, span,
             SAY("%s %s, so the charge stays in the photodiodes and the picture is black",
                 judge->subject, reason));
    if (judge->picture->shifts.gates.count > 0) {
        add_note(diagnostic, gates->origin.span, "the sensor's gate pins are listed here");
    }
    conclude(judge, diagnostic, help);
}

/* A line whose pattern moves the phases, or NULL. Gate lines and sweeps are the last choice. */
static const struct line_shape *moving_line(const struct shifts *shifts) {
    const struct line_shape *shape = NULL;
    for (size_t index = 0; index < shifts->steps.count; index++) {
        const struct line_shape *other = shifts->steps.items[index].shape;
        const bool may_give_way = !shape || (shape->is_gate || shape->region->sweep.value);
        shape = other->line->pattern.target && may_give_way ? other : shape;
    }
    return shape;
}

/* Whether only sweeps make shifts, though other lines move the phases too. */
static bool only_sweeps_shift(const struct shifts *shifts) {
    const struct line_shape *shape = moving_line(shifts);
    bool only_sweeps = shape && !shape->is_gate && !shape->region->sweep.value;
    for (size_t index = 0; index < shifts->runs.count; index++) {
        only_sweeps &= shifts->runs.items[index].swept;
    }
    return only_sweeps;
}

static void report_no_shift(struct judge *judge) {
    const struct shifts *shifts = &judge->picture->shifts;
    const struct line_shape *shape = moving_line(shifts);
    if (!shape) {
        conclude(judge,
                 warn(judge, RULE_NO_PICTURE, NULL, mode_span(judge->picture->mode),
                      SAY("%s never shifts a row, so the picture is black", judge->subject)),
                 "give the lines that read the picture a pattern that moves the phases");
        return;
    }
    const struct heading *pattern = shape->line->pattern.target;
    conclude(judge,
             warn(judge, RULE_NO_PICTURE, shape, pattern->span,
                  SAY("pattern '%s' moves no charge, so the picture of %s is black", pattern->name,
                      judge->subject)),
             shifts->phases.count > 2
                 ? "let each phase in turn rise before the one behind it falls"
                 : "let each of two phases in turn be high while the other is low");
}

static void report_no_clock(struct judge *judge, const struct line_shape *shape) {
    const struct waveform *hblk = &shape->line->by_parity[shape->parity].hblk;
    conclude(judge,
             warn(judge, RULE_NO_PICTURE, shape, span_or(hblk->origin.span, region_span(shape)),
                  SAY("the H clocks never run after a shift in %s, so no pixel leaves the sensor "
                      "and the picture is black",
                      judge->subject)),
             "let hblk cover only the part of the line in which the V pins move");
}

/* A full-frame sensor may only gather light, or be swept clear. */
static bool is_meant_to_deliver(const struct picture *picture) {
    bool moves = picture->shifts.are_external || picture->mode->rows.origin.given;
    for (size_t index = 0; index < picture->shifts.steps.count; index++) {
        moves |= picture->shifts.steps.items[index].run->run->sweep == NULL;
    }
    return moves || picture->sheet->sensor.kind.value != SENSOR_FULL_FRAME;
}

static void judge_nothing_loaded(struct judge *judge) {
    const struct picture *picture = judge->picture;
    if (picture->cycle.clocks == 0) {
        report_no_clock(judge, shape_at(judge, picture->cycle.duration / 2));
    } else if (picture->shifts.count == 0) {
        report_no_shift(judge);
    } else {
        report_no_gate(judge);
    }
}

/* ---- Rows that do not arrive ---- */

static const char *with_window_hint(const struct judge *judge, const char *help) {
    return SAY("%s; if the mode is a window, give it 'rows'", help);
}

static void report_swept(struct judge *judge, const struct harm *harm, bool any_read) {
    const struct shifts *shifts = &judge->picture->shifts;
    int64_t shift = harm->readout.shifts.first;
    while (!run_of_shift(shifts, shift)->swept) {
        shift = end_of_shift_run(shifts, shift);
    }
    const struct line_shape *shape = shape_at(judge, shift_time(shifts, shift));
    const char *place = describe_place(judge, shape);
    if (!any_read) {
        conclude(judge,
                 warn(judge, RULE_NO_PICTURE, shape, region_span(shape),
                      SAY("%s sweeps all of the picture away, so %s gives a black one", place,
                          judge->subject)),
                 judge->picture->sheet->sensor.kind.value == SENSOR_FULL_FRAME
                     ? "clear the sensor before its exposure, and read the rows first after it"
                     : "put the sweep before the gate, and the lines that read the rows after it");
        return;
    }
    conclude(judge,
             warn(judge, RULE_SHORT_READOUT, shape, region_span(shape),
                  SAY("%s sweeps %s away, which leaves the picture of %s short", place,
                      describe_rows(judge, harm->rows), judge->subject)),
             with_window_hint(judge, "add lines that read those rows before the sweep"));
}

static void report_cut_off(struct judge *judge, const struct harm *harm) {
    const struct picture *picture = judge->picture;
    const struct readout *readout = &harm->readout;
    const struct line_shape *shape = shape_at(judge, readout->time);
    const int64_t next_time = shift_time(&picture->shifts, readout->shifts.end);
    const int64_t needed = picture->geometry.columns;
    const int64_t missing = needed - readout->clocks;
    const bool is_odd_length = shape->length != shape->line->length.value;
    const bool is_whole_line = next_time - readout->time == shape->length;
    const struct line_shape *next = shape_at(judge, next_time);
    const char *effect = readout->clocks < picture->geometry.active_columns.end
                             ? "the end of each row is added to the start of the next"
                             : "the black columns at its end are lost";
    struct diagnostic *diagnostic =
        warn(judge, RULE_SHORT_READOUT, shape,
             is_odd_length   ? shape->field->last_line.origin.span
             : is_whole_line ? shape->line->length.origin.span
                             : region_span(next),
             is_odd_length || is_whole_line
                 ? SAY("%s '%s' clocks out %s, but the sensor has %" PRId64 ", so %s",
                       is_odd_length ? "the last line of field" : "line",
                       is_odd_length ? shape->field->heading.name : shape->line->heading.name,
                       counted(judge->checker->arena, readout->clocks, "column"), needed, effect)
                 : SAY("%s shifts again when only %" PRId64 " of the %" PRId64
                       " columns of %s are out, so %s",
                       describe_place(judge, next), readout->clocks, needed,
                       describe_rows(judge,
                                     (struct interval){harm->rows.first, readout->wanted.last + 1}),
                       effect));
    add_note(diagnostic, judge->checker->sheet->sensor.columns.active.origin.span,
             "dummy, black and active columns all have to be clocked out");
    conclude(judge, diagnostic,
             is_odd_length || is_whole_line
                 ? SAY("make the line at least %" PRId64 " pixels long, or blank %s less",
                       shape->length + missing, counted(judge->checker->arena, missing, "pixel"))
                 : SAY("let the H clocks run for %s more before that shift, or put a line that "
                       "does not shift in between",
                       counted(judge->checker->arena, missing, "pixel")));
}

static struct span length_span(const struct judge *judge) {
    const struct mode *mode = judge->picture->mode;
    const struct field *field = field_of(mode->fields.items[0]);
    return span_or(mode->fields.count == 1 ? field->length.origin.span : NO_SPAN, mode_span(mode));
}

static void report_left_behind(struct judge *judge, const struct load *load, struct interval rows) {
    const struct picture *picture = judge->picture;
    const int64_t missing = rows_moved(judge, load->stages - load->shifts);
    struct diagnostic *diagnostic = warn(
        judge, RULE_SHORT_READOUT, NULL, length_span(judge),
        SAY("%s shifts %s for a picture that needs %" PRId64 ", so %s behind and show at the "
            "top of the next",
            judge->subject, counted(judge->checker->arena, rows_moved(judge, load->shifts), "row"),
            rows_moved(judge, load->stages),
            rows_are_known(picture) ? SAY("%s are left", describe_rows(judge, rows))
                                    : "the rest are left"));
    add_note(diagnostic, judge->checker->sheet->sensor.rows.active.origin.span,
             "dummy, black and active rows all have to be shifted");
    const char *help =
        SAY("add lines that shift %s", counted(judge->checker->arena, missing, "more row"));
    conclude(judge, diagnostic,
             rows_are_known(picture)
                 ? SAY("%s, and sweep the rest out", with_window_hint(judge, help))
                 : SAY("%s; if the mode skips rows on purpose, write 'allow = \"short-readout\";' "
                       "in it",
                       help));
}

static void report_loss(struct judge *judge, const struct delivery *delivery, bool any_read) {
    const struct harm *harm = &delivery->loss;
    if (!any_read && only_sweeps_shift(&judge->picture->shifts)) {
        report_no_shift(judge);
    } else if (harm->kind == HARM_SWEPT) {
        report_swept(judge, harm, any_read);
    } else if (harm->kind == HARM_CUT_OFF) {
        report_cut_off(judge, harm);
    } else if (delivery->load->stages > delivery->load->shifts) {
        report_left_behind(judge, delivery->load, harm->rows);
    } else {
        const struct line_shape *shape = shape_at(judge, harm->readout.time);
        conclude(judge,
                 warn(judge, any_read ? RULE_SHORT_READOUT : RULE_NO_PICTURE, shape,
                      region_span(shape),
                      SAY("the H clocks do not run after %s shifts %s, so that charge is added to "
                          "the next picture",
                          describe_place(judge, shape), describe_rows(judge, harm->rows))),
                 "let the H clocks run after each row that is wanted");
    }
}

static void report_ungated(struct judge *judge, pin_set gates) {
    const struct pins *pins = &judge->checker->sheet->chip->pins;
    const char *pin = pin_count(gates) == 1
                          ? pins->gates[lowest_pin(gates)].name
                          : v_name(judge->checker, pins->gates[lowest_pin(gates)].phase);
    const struct mode *mode = judge->picture->mode;
    struct diagnostic *diagnostic =
        warn(judge, RULE_SHORT_READOUT, NULL,
             span_or(mode->gates.origin.span, span_or(mode->fields.origin.span, mode_span(mode))),
             SAY("%s never pulses the gate on %s, so the rows that it reads are missing and the "
                 "picture is squashed",
                 judge->subject, pin));
    const struct number_list *listed = &judge->checker->sheet->sensor.gates;
    add_note(diagnostic, listed->origin.span,
             listed->origin.given
                 ? "the sensor's rows are read by these pins in turn"
                 : "other fields pulse it, so it is taken to read rows of its own");
    conclude(judge, diagnostic,
             SAY("add a field that gates %s; if the mode skips rows on purpose, write "
                 "'allow = \"short-readout\";' in it",
                 pin));
}

/* A row is delivered if any of the loads that gate it loses nothing. */
static void judge_rows_of_gate(struct judge *judge, int64_t index, bool any_read) {
    const struct picture *picture = judge->picture;
    const struct interval wanted = picture->wanted_rows;
    const struct delivery *lossy = NULL;
    for (size_t at = 0; at < picture->deliveries.count; at++) {
        const struct delivery *delivery = &picture->deliveries.items[at];
        if (delivery->load->leads[index] != NOT_GATED && delivery->loss.kind == HARM_NONE) {
            return;
        }
        lossy = !lossy && delivery->load->leads[index] != NOT_GATED ? delivery : lossy;
    }
    const int64_t first =
        wanted.first + floor_modulo(index - wanted.first, picture->geometry.gates.count);
    if (lossy && (rows_are_known(picture) || !any_read || lossy->loss.kind == HARM_CUT_OFF)) {
        report_loss(judge, lossy, any_read);
    } else if (!lossy && first < wanted.end && picture->geometry.has_rows) {
        report_ungated(judge, picture->geometry.gates.pins[index]);
    }
}

/* ---- Rows that arrive with other charge ---- */

static struct span gate_span(const struct judge *judge, const struct load *load) {
    const struct cycle_place place = place_at(&judge->picture->cycle, load->gate->time);
    const struct gate *gate = &place.shape->field->gate;
    return place.line == gate->at.value ? gate->at.origin.span : gate->again.origin.span;
}

static void report_stale_stages(struct judge *judge, const struct load *load) {
    const struct picture *picture = judge->picture;
    const struct geometry *geometry = &picture->geometry;
    const int64_t left = rows_moved(judge, load->stale - geometry->dummy_rows);
    const struct row_count spoilt =
        rows_in(geometry, load, (struct interval){0, load->stale}, picture->wanted_rows);
    const struct line_shape *shape = load->gate ? shape_at(judge, load->gate->time) : NULL;
    const struct interval stayed = {load->older->stages - load->stale + geometry->dummy_rows,
                                    load->older->stages};
    const char *effect =
        rows_in(geometry, load->older, stayed, geometry->active_rows).count == 0
            ? "add the dark charge of those black rows to its first rows"
        : spoilt.count > 0
            ? SAY("show as a ghost on %s",
                  describe_rows(judge, (struct interval){spoilt.first, spoilt.last + 1}))
            : "overfill the register where the scene is bright, and lift the black rows";
    conclude(judge,
             warn(judge, RULE_STALE_CHARGE, shape,
                  span_or(shape ? gate_span(judge, load) : NO_SPAN, length_span(judge)),
                  SAY("%s begins a picture while %s of the one before %s still in the V register, "
                      "which would %s",
                      judge->subject, counted(judge->checker->arena, left, "row"),
                      left == 1 ? "is" : "are", effect)),
             SAY("shift or sweep %s before the %s",
                 counted(judge->checker->arena, left, "more row"),
                 load->gate ? "gate" : "next picture"));
}

static void report_mixing(struct judge *judge, const struct harm *harm) {
    const struct line_shape *shape = shape_at(judge, harm->readout.time);
    const int64_t last =
        harm->readout.wanted.count > 0 ? harm->readout.wanted.last : harm->rows.first;
    const char *rows = describe_rows(judge, (struct interval){harm->rows.first, last + 1});
    if (harm->kind == HARM_BINNED_WITH_OTHERS) {
        conclude(judge,
                 warn(judge, RULE_STALE_CHARGE, shape, region_span(shape),
                      SAY("%s adds %s to rows that are not wanted, so a line at the edge of the "
                          "picture has the wrong brightness",
                          describe_place(judge, shape), rows)),
                 "shift a row more or fewer before these lines, or set the mode's 'rows' to what "
                 "they read");
        return;
    }
    const struct line_shape *other = shape_at(judge, harm->other_time);
    struct diagnostic *diagnostic =
        warn(judge, RULE_STALE_CHARGE, shape, region_span(shape),
             SAY("%s shifts %s into an H register that still holds other charge, so the %s",
                 describe_place(judge, shape), rows,
                 harm->readout.wanted.count > 0
                     ? "picture begins with a bright line"
                     : "frame begins with a bright line, which upsets the black level"));
    add_note(diagnostic, region_span(other), "%s puts it there, and %s follow",
             describe_place(judge, other),
             harm->clocks_since == 0
                 ? "no H clocks"
                 : SAY("only %" PRId64 " of the %" PRId64 " H clocks that it needs",
                       harm->clocks_since, judge->picture->geometry.columns));
    conclude(judge, diagnostic,
             "between the two, put a line that runs the H clocks and does not shift");
}

static void judge_mixing(struct judge *judge) {
    const struct picture *picture = judge->picture;
    for (size_t index = 0; rows_are_known(picture) && index < picture->deliveries.count; index++) {
        const struct delivery *delivery = &picture->deliveries.items[index];
        if (!judge->found && delivery->load->stale > picture->geometry.dummy_rows) {
            report_stale_stages(judge, delivery->load);
        } else if (!judge->found && delivery->mixing.kind != HARM_NONE) {
            report_mixing(judge, &delivery->mixing);
        }
    }
}

/* ---- A mode, and a plan ---- */

/* A line that is too short puts its last columns under the next line's pulses. The checks of those
 * pulses ask this and keep quiet, unless the sheet has silenced short-readout. */
bool rows_are_cut_off(const struct checker *checker, const struct line_index *index) {
    const struct picture *picture = index->picture;
    rule_set allowed = checker->diagnostics->silenced;
    bool cut = false;
    for (size_t at = 0; at < picture->deliveries.count; at++) {
        cut |= picture->deliveries.items[at].loss.kind == HARM_CUT_OFF;
    }
    for (size_t at = 0; rows_are_known(picture) && at < picture->readouts.count; at++) {
        cut |= picture->readouts.items[at].clocks < picture->geometry.columns;
    }
    for (size_t at = 0; cut && at < index->classes.count; at++) {
        allowed |= index->classes.items[at].allowed;
    }
    return cut && !(allowed & RULE_BIT(RULE_SHORT_READOUT)) &&
           !sensor_allows(checker, RULE_SHORT_READOUT);
}

/* With V clocks from outside, all that can be said is whether the lines are enough. The rows round
 * a window may be swept away in no line of their own. */
static void judge_line_count(struct judge *judge) {
    const struct picture *picture = judge->picture;
    const struct interval window = rows_of_mode(&picture->geometry, picture->mode);
    const struct interval active = picture->geometry.active_rows;
    struct load load = *picture->deliveries.items[0].load;
    if (window.end - window.first < active.end - active.first) {
        load.stages = window.end - window.first;
    }
    if (load.stages > picture->shifts.count) {
        report_left_behind(judge, &load, window);
    }
}

static void judge_losses(struct judge *judge) {
    const struct picture *picture = judge->picture;
    bool any_read = false;
    for (size_t index = 0; index < picture->deliveries.count; index++) {
        any_read |= picture->deliveries.items[index].any_read;
    }
    for (int64_t index = 0; !judge->found && index < picture->geometry.gates.count; index++) {
        judge_rows_of_gate(judge, index, any_read);
    }
    if (!judge->found && picture->shifts.are_external && picture->geometry.has_rows) {
        judge_line_count(judge);
    }
}

static struct judge begin_judging(const struct checker *checker, const struct line_index *index) {
    const struct shutter *plan = index->timeline->shutter;
    const struct mode *mode = index->picture->mode;
    const struct heading *heading = plan ? &plan->heading : &mode->heading;
    const char *kind = plan ? "shutter" : checker->sheet->implied_field ? "line" : "mode";
    struct judge judge = {checker, index->picture,
                          format_string(checker->arena, "%s '%s'", kind, heading->name),
                          heading->allowed | mode->heading.allowed, false};
    for (size_t at = 0; at < mode->fields.count; at++) {
        judge.allowed |= field_of(mode->fields.items[at])->heading.allowed;
    }
    return judge;
}

static bool *is_spoilt(const struct checker *checker, const struct mode *mode) {
    size_t index = 0;
    while (checker->sheet->modes.items[index] != mode) {
        index++;
    }
    return &checker->spoilt_modes[index];
}

/* Other checks report charge that spills or is shifted into running H clocks, so this one says
 * nothing more of such a mode. */
void check_mode_delivery(const struct checker *checker, const struct line_index *index) {
    const struct picture *picture = index->picture;
    if (!picture || !is_meant_to_deliver(picture)) {
        return;
    }
    struct judge judge = begin_judging(checker, index);
    judge.found = picture->shifts.faults.count > 0;
    if (!judge.found && picture->deliveries.count == 0) {
        judge_nothing_loaded(&judge);
    }
    for (size_t at = 0; !judge.found && at < index->classes.count; at++) {
        judge.found = shifts_outside_hblk(checker, &index->classes.items[at]);
    }
    if (!judge.found) {
        judge_losses(&judge);
        judge_mixing(&judge);
    }
    *is_spoilt(checker, picture->mode) = judge.found;
}

/* The rows of a full-frame sensor must stand still while light falls on them. */
static void judge_exposure(struct judge *judge, const struct timeline *timeline) {
    const struct picture *picture = judge->picture;
    const struct exposure_window open = find_exposure(timeline, 0);
    if (picture->shifts.count == 0) {
        return;
    }
    const int64_t time =
        shift_time(&picture->shifts, first_shift_from(&picture->shifts, open.start));
    if (time >= min(open.end, field_time(&picture->cycle, picture->fields.first))) {
        return;
    }
    const struct shutter *plan = timeline->shutter;
    const struct line_shape *shape = shape_at(judge, time);
    struct diagnostic *diagnostic = warn(
        judge, RULE_PICTURE_DISTURBED, shape, span_or(plan->mode.origin.span, plan->heading.span),
        SAY("%s exposes the sensor while mode '%s' shifts its rows, which smears the picture "
            "along its columns",
            judge->subject, timeline->mode->heading.name));
    add_note(diagnostic, region_span(shape), "%s shifts while MSHUT is open",
             describe_place(judge, shape));
    conclude(judge, diagnostic,
             "give the plan a 'mode' whose lines have no pattern, and a 'readout'");
}

/* A readout mode that is right by itself may still sweep a plan's picture away, or leave it. */
static void judge_full_frame_readout(struct judge *judge, const struct shutter *plan) {
    const struct picture *picture = judge->picture;
    const int64_t start = field_time(&picture->cycle, picture->fields.first);
    const int64_t end = field_time(&picture->cycle, picture->fields.end);
    if (picture->deliveries.count > 0 &&
        first_shift_from(&picture->shifts, start) < first_shift_from(&picture->shifts, end)) {
        judge_losses(judge);
        return;
    }
    conclude(judge,
             warn(judge, RULE_NO_PICTURE, NULL, plan->readout.origin.span,
                  SAY("%s is read out by mode '%s', which shifts no row, so the picture is black",
                      judge->subject, picture->mode->heading.name)),
             "name a mode that reads the rows");
}

/* Each mode has been checked alone. A plan adds only that its readout follows another mode. */
void check_plan_delivery(const struct checker *checker, const struct line_index *index) {
    const struct picture *picture = index->picture;
    const struct shutter *plan = index->timeline->shutter;
    if (!picture || picture->shifts.faults.count > 0 || *is_spoilt(checker, picture->mode)) {
        return;
    }
    struct judge judge = begin_judging(checker, index);
    const bool is_full_frame =
        checker->sheet->sensor.kind.value == SENSOR_FULL_FRAME && !picture->shifts.are_external;
    if (is_full_frame) {
        judge_exposure(&judge, index->timeline);
    }
    if (is_full_frame && plan->readout.target && !judge.found) {
        judge_full_frame_readout(&judge, plan);
    }
    if (plan->readout.target) {
        judge_mixing(&judge);
    }
}
