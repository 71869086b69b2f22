/* The planner makes only some schedules: MSHUT closes as late as it can, the strobe follows the
 * exposure's start, and an extra pulse follows the mode's own and is as wide. So each free part is
 * put where those rules want it, and the planner is asked whether it agrees. */
#include "compiler/tools/decode/fit_plans.h"

#include "compiler/front/shutter/search.h"
#include "compiler/model/sheet/schema.h"
#include "compiler/tools/decode/raw_overrides.h"
#include "compiler/tools/decode/replan.h"

/* How far a free coordinate is moved from where it is wanted, to suit the pinned ones. */
enum { MAX_MOVE = 8 };
enum { FEW_HELD_FIELDS = 3, FEW_PULSES = 3 };

struct plan_fitter {
    struct arena *arena;
    const struct configuration *file;
    const struct sheet *lifted;
    struct sheet *sheet; /* The copy. */
    bool is_free[CCDT_OPERANDS];
};

static struct waveform pulse_from(struct arena *arena, int64_t start, int64_t width) {
    const struct toggle toggles[] = {{.at = start}, {.at = start + width}};
    return (struct waveform){.origin.given = true,
                             .toggles = arena_copy(arena, toggles, sizeof toggles),
                             .count = COUNT_OF(toggles)};
}

/* The first field that takes an operand, which has its low bits. NULL if the chip has none. */
static const struct chip_field *operand_field(const struct chip *chip, enum ccdt_operand operand) {
    const struct backend *backend = backend_of(chip);
    if (operand == CCDT_OPERAND_COUNT && backend->pulse_count_field) {
        return chip_field_named(chip, backend->pulse_count_field);
    }
    for (const struct operand_field *next = backend->plan_fields; next && next->field; next++) {
        if (next->operand == operand) {
            return chip_field_named(chip, next->field);
        }
    }
    return NULL;
}

const struct chip_field *free_operand_field(const struct configuration *file,
                                            enum ccdt_operand operand) {
    const struct chip_field *field = operand_field(file->chip, operand);
    return field && never_changes(file, field) ? field : NULL;
}

static struct field_view view_operand(const struct plan_fitter *fitter, size_t index,
                                      enum ccdt_operand operand) {
    const struct chip_field *field = operand_field(fitter->sheet->chip, operand);
    const struct program_state *state = configuration_state(fitter->file, PROGRAM_SHUTTER, index);
    return field && state ? registers_inspect(state_first(state), field) : (struct field_view){0};
}

/* The strobe's registers count their fields from this one. */
static int64_t strobe_origin(const struct shutter *plan) {
    const struct field_sequence sequence = sequence_of(plan, plan->schedule.held_fields);
    return last_pulse_field(&sequence, plan->schedule.pulses);
}

static bool has_strobe(const struct plan_fitter *fitter, size_t index) {
    const struct field_view view = view_operand(fitter, index, CCDT_OPERAND_STROBE_ON_LINE);
    const struct schedule *schedule = &fitter->lifted->shutters.items[index]->schedule;
    return (view.is_own && view.was_read) || schedule->strobe_off.line > 0 ||
           schedule->strobe_off.pixel > 0 || schedule->strobe_off.field > 0;
}

/* ---- Positions ---- */

/* -1 for a position that the counters never reach. */
static int64_t time_at(const struct chip *chip, const struct field_sequence *sequence,
                       struct position at) {
    if (at.field < 0 || at.line < 0 || at.pixel < 0) {
        return -1;
    }
    const struct field *field = sequence_at(sequence, at.field).field;
    return at.line < field->length.value && at.pixel < line_length_at(field, at.line) &&
                   at.pixel <= chip_count(chip, "max_moment_pixel")
               ? sequence_start(sequence, at.field) + line_start_at(field, at.line) + at.pixel
               : -1;
}

/* The first position from `time` on, or with a `direction` of -1 the last up to it, that has the
 * pinned coordinates of `own`. It is `own` if there is none nearby. */
static struct position place_near(const struct plan_fitter *fitter,
                                  const struct field_sequence *sequence, struct position own,
                                  enum ccdt_operand first, int64_t time, int64_t direction) {
    const struct chip *chip = fitter->sheet->chip;
    const bool *is_free = &fitter->is_free[first];
    const struct position wanted = position_at(sequence, max(time, 0));
    for (int64_t fields = 0; fields < (is_free[0] ? MAX_MOVE : 1); fields++) {
        struct position at = {.field = is_free[0] ? max(wanted.field + direction * fields, 0)
                                                  : own.field};
        const struct field *field = sequence_at(sequence, max(at.field, 0)).field;
        const int64_t line = at.field == wanted.field ? wanted.line
                             : direction > 0          ? 0
                                                      : field->length.value - 1;
        for (int64_t lines = 0; lines < (is_free[1] ? MAX_MOVE : 1); lines++) {
            at.line = is_free[1] ? max(line + direction * lines, 0) : own.line;
            const int64_t pixel = at.field == wanted.field && at.line == wanted.line ? wanted.pixel
                                  : direction > 0                                    ? 0
                                                  : line_length_at(field, at.line) - 1;
            at.pixel = is_free[2] ? min(pixel, chip_count(chip, "max_moment_pixel")) : own.pixel;
            const int64_t found = time_at(chip, sequence, at);
            if (found >= 0 && (found - time) * direction >= 0) {
                return at;
            }
        }
    }
    return own;
}

static int64_t readout_start(const struct field_sequence *sequence) {
    return sequence_start(sequence, sequence->held_fields + 1);
}

static struct position latest_close(const struct plan_fitter *fitter, const struct shutter *plan,
                                    int64_t delay) {
    const struct field_sequence sequence = sequence_of(plan, plan->schedule.held_fields);
    return place_near(fitter, &sequence, plan->schedule.close, CCDT_OPERAND_CLOSE_FIELD,
                      readout_start(&sequence) - 1 - delay, -1);
}

/* Keeps each edge that can stay. False if no strobe lies between the exposure's start and the
 * plan's end. */
static bool place_strobe(const struct plan_fitter *fitter, struct shutter *plan,
                         struct exposure_window window) {
    const struct chip *chip = fitter->sheet->chip;
    struct schedule *schedule = &plan->schedule;
    const struct field_sequence sequence = sequence_of(plan, schedule->held_fields);
    const int64_t end = sequence_start(&sequence, sequence_end(&sequence));
    const struct position ons[] = {schedule->strobe_on,
                                   place_near(fitter, &sequence, schedule->strobe_on,
                                              CCDT_OPERAND_STROBE_ON_FIELD, window.start, 1)};
    const struct position offs[] = {schedule->strobe_off,
                                    place_near(fitter, &sequence, schedule->strobe_off,
                                               CCDT_OPERAND_STROBE_OFF_FIELD, window.end - 1, -1),
                                    place_near(fitter, &sequence, schedule->strobe_off,
                                               CCDT_OPERAND_STROBE_OFF_FIELD, end - 1, -1)};
    for (size_t i = 0; i < COUNT_OF(ons) * COUNT_OF(offs); i++) {
        const int64_t on = time_at(chip, &sequence, schedule->strobe_on = ons[i % 2]);
        const int64_t off = time_at(chip, &sequence, schedule->strobe_off = offs[i / 2]);
        if (on >= window.start && on < off && off < end) {
            plan->strobe = pulse_from(fitter->arena, on - window.start, off - on);
            return true;
        }
    }
    return false;
}

/* ---- Substrate pulses ---- */

/* Whether an edge of a plan's extra pulse is pinned, and not parked. */
static bool needs_edge(const struct plan_fitter *fitter, size_t index, enum ccdt_operand edge) {
    const struct chip_field *field = operand_field(fitter->sheet->chip, edge);
    return field && !fitter->is_free[edge] &&
           view_operand(fitter, index, edge).value != field_ones(field);
}

static int64_t width_of(const struct waveform *pulse) {
    return pulse->count == 2 ? pulse->toggles[1].at - pulse->toggles[0].at : 0;
}

/* Lifting leaves out an extra pulse that never comes, but its registers may be pinned all the same.
 * It is needed only for the bits that the first field of an operand does not have. */
static int64_t extra_edge(const struct plan_fitter *fitter, size_t index, size_t edge) {
    const enum ccdt_operand operand = edge == 0 ? CCDT_OPERAND_EXTRA_START : CCDT_OPERAND_EXTRA_END;
    const struct waveform *lifted = &fitter->lifted->shutters.items[index]->schedule.extra;
    const int64_t low_bits = view_operand(fitter, index, operand).value;
    const struct chip_field *field = operand_field(fitter->sheet->chip, operand);
    return field && lifted->count == 2 && (lifted->toggles[edge].at & field_ones(field)) == low_bits
               ? lifted->toggles[edge].at
               : low_bits;
}

/* An extra pulse as wide as the mode's own, or none if no pinned edge calls for one. */
static struct waveform fit_extra(const struct plan_fitter *fitter, size_t index) {
    const int64_t start = extra_edge(fitter, index, 0);
    const int64_t end = extra_edge(fitter, index, 1);
    const int64_t width =
        width_of(&mode_of(fitter->sheet->shutters.items[index]->mode)->substrate.pulse);
    const bool keeps_start = needs_edge(fitter, index, CCDT_OPERAND_EXTRA_START);
    const bool keeps_end = needs_edge(fitter, index, CCDT_OPERAND_EXTRA_END);
    if (!keeps_start && !keeps_end) {
        return (struct waveform){0};
    }
    return pulse_from(fitter->arena, keeps_start ? start : end - width,
                      keeps_start && keeps_end ? end - start : width);
}

/* Makes a mode's pulse as wide as a plan's extra one, or narrow enough to end before it. */
static void fit_own_pulse(const struct plan_fitter *fitter, size_t index, struct waveform *own) {
    const struct chip *chip = fitter->sheet->chip;
    const struct waveform extra = fit_extra(fitter, index);
    const int64_t first_pixel = max(chip_count(chip, "first_pulse_pixel"), 1);
    if (own->count != 2) {
        *own = pulse_from(fitter->arena, first_pixel, 1);
        return;
    }
    if (width_of(own) > 0 && (extra.count == 0 || (width_of(own) == width_of(&extra) &&
                                                   own->toggles[1].at < extra.toggles[0].at))) {
        return;
    }
    bool is_free[2];
    for (size_t edge = 0; edge < 2; edge++) {
        const struct chip_field *field = field_of_span(chip, own->toggles[edge].span);
        is_free[edge] = !field || never_changes(fitter->file, field);
    }
    const bool has_width = needs_edge(fitter, index, CCDT_OPERAND_EXTRA_START) &&
                           needs_edge(fitter, index, CCDT_OPERAND_EXTRA_END);
    const int64_t width = has_width ? width_of(&extra) : 1;
    if (is_free[0] || is_free[1]) {
        *own = pulse_from(fitter->arena,
                          !is_free[0]   ? own->toggles[0].at
                          : !is_free[1] ? own->toggles[1].at - width
                                        : first_pixel,
                          width);
    }
}

/* ---- Whole plans ---- */

/* Measures what to ask for. False if the planner would make another schedule of that. */
static bool ask_for_schedule(const struct plan_fitter *fitter, size_t index, struct shutter *plan) {
    struct arena scratch = arena_scratch(fitter->arena);
    const struct exposure_window window =
        find_exposure(outline_shutter(&scratch, fitter->sheet, plan), 0);
    arena_release(&scratch);
    plan->exposure.value = rational_whole(window.end - window.start);
    plan->precise = number_at(plan->schedule.extra.count > 0, NO_SPAN);
    if (has_strobe(fitter, index) && !place_strobe(fitter, plan, window)) {
        return false;
    }
    /* These do not bear on the schedule, and are left out later if they are refused. */
    struct shutter bare = *plan;
    bare.vsub_line.value = 0;
    if (fitter->sheet->sensor.kind.value != SENSOR_FULL_FRAME) {
        bare.reopen_line.value = bare.reopen_pixel.value = 0;
    }
    return keeps_schedule(fitter->arena, fitter->sheet, &bare, plan->exposure.value);
}

/* On a full-frame sensor, the exposure begins where MSHUT opens. */
static void open_within_field(const struct plan_fitter *fitter, struct shutter *plan) {
    const struct field *field = field_of(mode_of(plan->mode)->fields.items[0]);
    if (fitter->sheet->sensor.kind.value != SENSOR_FULL_FRAME) {
        return;
    }
    if (plan->reopen_line.value >= field->length.value) {
        plan->reopen_line.value = 0;
    }
    if (plan->reopen_pixel.value >= line_length_at(field, plan->reopen_line.value)) {
        plan->reopen_pixel.value = 0;
    }
    plan->schedule.open = (struct position){0, plan->reopen_line.value, plan->reopen_pixel.value};
}

static bool try_counts(const struct plan_fitter *fitter, size_t index, int64_t held_fields,
                       int64_t pulses) {
    const struct shutter *lifted = fitter->lifted->shutters.items[index];
    struct shutter plan = *fitter->sheet->shutters.items[index];
    plan.schedule = lifted->schedule;
    plan.schedule.held_fields = held_fields;
    plan.schedule.pulses = pulses;
    open_within_field(fitter, &plan);
    if (has_strobe(fitter, index)) {
        const int64_t origin = strobe_origin(&plan);
        plan.schedule.strobe_on.field =
            origin + view_operand(fitter, index, CCDT_OPERAND_STROBE_ON_FIELD).value;
        plan.schedule.strobe_off.field =
            origin + view_operand(fitter, index, CCDT_OPERAND_STROBE_OFF_FIELD).value;
    }
    const struct position closes[] = {
        plan.schedule.close,
        plan.mechanical.value ? latest_close(fitter, &plan, fitter->sheet->board.mshut_delay.value)
                              : plan.schedule.close};
    const struct waveform fitted = fit_extra(fitter, index);
    const struct waveform extras[] = {fitted.count > 0 ? fitted : plan.schedule.extra, fitted};
    for (size_t i = 0; i < COUNT_OF(closes); i++) {
        struct shutter trial = plan;
        trial.schedule.close = closes[i];
        trial.schedule.extra = extras[i];
        if (ask_for_schedule(fitter, index, &trial)) {
            *fitter->sheet->shutters.items[index] = trial;
            return true;
        }
    }
    return false;
}

/* Few pulses give the longest exposure, and so the most room for a strobe. But the strobe's fields
 * count from the last pulse, so it may also need pulses that run on into the next field. */
static bool fit_pulses(const struct plan_fitter *fitter, size_t index, int64_t held_fields) {
    const struct shutter *plan = fitter->lifted->shutters.items[index];
    const struct mode *mode = mode_of(plan->mode);
    const struct field *field = field_of(mode->fields.items[0]);
    const int64_t in_field = max(
        field->length.value - 1 - gate_lines_of(field).last - mode->substrate.suppress.value, 0);
    /* Lifting may have cut the count down to a field that the block has shortened. */
    bool fits = try_counts(fitter, index, held_fields,
                           view_operand(fitter, index, CCDT_OPERAND_COUNT).value);
    for (int64_t few = 0; !fits && fitter->is_free[CCDT_OPERAND_COUNT] && few <= FEW_PULSES;
         few++) {
        fits = try_counts(fitter, index, held_fields, few) ||
               try_counts(fitter, index, held_fields, in_field + few);
    }
    return fits;
}

/* A plan that holds other fields has other waits. */
enum plan_fit { FIT_NONE, FIT_OTHER_WAITS, FIT_WHOLE };

static enum plan_fit fit_plan(const struct plan_fitter *fitter, size_t index) {
    const struct schedule *own = &fitter->lifted->shutters.items[index]->schedule;
    if (fit_pulses(fitter, index, own->held_fields)) {
        return FIT_WHOLE;
    }
    bool fits = false;
    if (own->triggered && fitter->is_free[CCDT_OPERAND_HELD_FIELDS]) {
        const int64_t last =
            max(fitter->is_free[CCDT_OPERAND_CLOSE_FIELD] ? 0 : own->close.field,
                fitter->is_free[CCDT_OPERAND_STROBE_OFF_FIELD] ? 0 : own->strobe_off.field);
        for (int64_t few = 0; !fits && few <= FEW_HELD_FIELDS; few++) {
            fits = fit_pulses(fitter, index, few) ||
                   (last > FEW_HELD_FIELDS && fit_pulses(fitter, index, last + few - 1));
        }
    }
    return fits ? FIT_OTHER_WAITS : FIT_NONE;
}

/* Gives the sum of how well the plans fit, with that delay of the mechanical shutter's blades. */
static size_t fit_with_delay(struct plan_fitter *fitter, int64_t delay) {
    struct sheet *sheet = fitter->sheet = sheet_copy(fitter->arena, fitter->lifted);
    sheet->board.mshut_delay = delay > 0 ? number_at(delay, NO_SPAN) : (struct number){0};
    for (size_t i = 0; i < sheet->shutters.count; i++) {
        for (size_t k = 0; sheet->sensor.kind.value != SENSOR_FULL_FRAME && k < sheet->modes.count;
             k++) {
            if (mode_of(sheet->shutters.items[i]->mode) == sheet->modes.items[k]) {
                fit_own_pulse(fitter, i, &sheet->modes.items[k]->substrate.pulse);
            }
        }
    }
    size_t fitted = 0;
    for (size_t i = 0; i < sheet->shutters.count; i++) {
        fitted += fit_plan(fitter, i);
    }
    return fitted;
}

/* The longest delay that one plan allows, where it closes as late as its pinned fields let it. */
static int64_t delay_for(const struct plan_fitter *fitter, const struct shutter *plan) {
    const struct field_sequence sequence = sequence_of(plan, plan->schedule.held_fields);
    const int64_t close = time_at(fitter->sheet->chip, &sequence, latest_close(fitter, plan, 0));
    return close >= 0 ? readout_start(&sequence) - 1 - close : 0;
}

const struct sheet *fit_plans(struct arena *arena, const struct configuration *file,
                              const struct sheet *lifted) {
    struct plan_fitter fitter = {arena, file, .lifted = lifted};
    for (enum ccdt_operand operand = 0; operand < CCDT_OPERANDS; operand++) {
        fitter.is_free[operand] = free_operand_field(file, operand) != NULL;
    }
    size_t most = fit_with_delay(&fitter, 0);
    const struct sheet *best = fitter.sheet;
    /* Two plans may close a whole line apart, and then only a pixel more suits both. */
    const size_t count = lifted->shutters.count;
    for (size_t i = 0; most < FIT_WHOLE * count && i < 2 * count; i++) {
        const struct shutter *plan = lifted->shutters.items[i % count];
        const size_t fitted = plan->mechanical.value
                                  ? fit_with_delay(&fitter, delay_for(&fitter, plan) + (i >= count))
                                  : 0;
        best = fitted > most ? fitter.sheet : best;
        most = fitted > most ? fitted : most;
    }
    return best;
}
