/* Gives each shutter plan its schedule, or says why it can have none. */
#include "compiler/front/shutter/plan.h"
#include "compiler/front/shutter/search.h"

#include "compiler/model/chip/alternatives.h"

#include <inttypes.h>

struct shutter_planner {
    struct arena *arena;
    const struct sheet *sheet;
    struct planned_shutter *result;
    struct diagnostics *diagnostics;
    struct shutter *shutter;
    const struct mode *mode;
    struct rational asked;
    struct span span; /* Of the exposure. */
};

static const char *planned_time(const struct shutter_planner *planner, int64_t pixels) {
    return describe_time(planner->arena, planner->sheet, rational_whole(pixels));
}

static const char *asked_time(const struct shutter_planner *planner) {
    return describe_time(planner->arena, planner->sheet, planner->asked);
}

static bool is_full_frame(const struct shutter_planner *planner) {
    return planner->sheet->sensor.kind.value == SENSOR_FULL_FRAME;
}

/* Notes the limit that keeps the nearest exposure from the one that was asked for. */
static void explain_distance(const struct shutter_planner *planner, struct diagnostic *message,
                             struct choice nearest) {
    const struct chip *chip = planner->sheet->chip;
    const struct number *suppress = &planner->mode->substrate.suppress;
    bool too_long = rational_compare(planner->asked, rational_whole(nearest.exposure)) > 0;
    if (too_long && nearest.held_fields > 0 &&
        nearest.held_fields + (int64_t)planner->mode->fields.count >
            chip_count(chip, "max_held_fields")) {
        add_note(message, NO_SPAN, "the %s holds an exposure for at most %s", chip->title,
                 counted(planner->arena, chip_count(chip, "max_held_fields"), "field"));
    } else if (!too_long && nearest.pulses == chip_count(chip, "max_substrate_pulses")) {
        add_note(message, NO_SPAN, "the %s makes at most %s after a gate", chip->title,
                 counted(planner->arena, nearest.pulses, "substrate pulse"));
    } else if (suppress->value > 0 && nearest.pulses == (too_long ? 1 : 0)) {
        add_note(message, suppress->origin.span, "no exposure can begin in the %s after the gate",
                 counted(planner->arena, suppress->value, "suppressed line"));
    }
}

static struct diagnostic *refuse_exposure(const struct shutter_planner *planner,
                                          struct choice nearest) {
    if (!nearest.found) {
        struct diagnostic *message = report(planner->diagnostics, RULE_EXPOSURE_RANGE,
                                            planner->span, "mode '%s' can give no exposure near %s",
                                            planner->mode->heading.name, asked_time(planner));
        add_help(message, "give the plan a mode with other fields");
        return message;
    }
    const char *time = planned_time(planner, nearest.exposure);
    struct diagnostic *message =
        report(planner->diagnostics, RULE_EXPOSURE_RANGE, planner->span,
               "mode '%s' cannot give an exposure of %s; the nearest is %s",
               planner->mode->heading.name, asked_time(planner), time);
    explain_distance(planner, message, nearest);
    add_help(message, "ask for %s (%" PRId64 " px)", time, nearest.exposure);
    add_fix(message, planner->span, "%" PRId64 "px", nearest.exposure);
    return message;
}

static void refuse_in_cycle(const struct shutter_planner *planner, const struct gate_cycle *cycle,
                            struct choice nearest) {
    struct diagnostic *message = refuse_exposure(planner, nearest);
    const struct gate_interval *interval = &cycle->intervals.items[0];
    int64_t pulses = pulses_by(interval, interval->end - whole_pixels(planner->asked));
    int64_t spread = cycle_spread(cycle, min(pulses, cycle->max_pulses));
    if (spread > cycle->line || pulses > cycle->max_pulses) {
        add_note(message, planner->mode->fields.origin.span,
                 "one number of substrate pulses serves every gate of this cycle, and here their "
                 "exposures would differ by more than a line");
    }
    if (!nearest.found || nearest.held_fields > 0) {
        add_help(message, "space the gates evenly, or give the plan a readout, so that it takes "
                          "one picture");
    }
}

/* Records a time that could not be met exactly, and warns if it moved by more than 2%. */
static void record_rounding(const struct shutter_planner *planner, const char *property,
                            const char *what, struct rational asked, int64_t obtained,
                            struct span span) {
    if (rational_compare(asked, rational_whole(obtained)) == 0) {
        return;
    }
    LIST_PUSH(planner->arena, planner->result->roundings,
              (struct rounding){property, "px", asked, rational_whole(obtained), span});
    /* More than 2% of what was asked, without arithmetic on a fraction that may overflow. */
    if (rational_compare(asked, rational_make(obtained * 50, 51)) >= 0 &&
        rational_compare(asked, rational_make(obtained * 50, 49)) <= 0) {
        return;
    }
    struct diagnostic *message = report(
        planner->diagnostics, RULE_ROUNDED, span, "%s of %s becomes %s, more than 2%% away", what,
        describe_time(planner->arena, planner->sheet, asked), planned_time(planner, obtained));
    bool could_be_finer = span.start == planner->span.start && !planner->shutter->precise.value &&
                          !planner->shutter->mechanical.value;
    add_help(message, "ask for %s%s", planned_time(planner, obtained),
             could_be_finer ? ", or add precise = on; to come nearer than a line" : "");
    if (span.start == planner->span.start) {
        add_fix(message, span, "%" PRId64 "px", obtained);
    }
}

/* Whether planning with a mode would only repeat a fault that is reported elsewhere. */
static bool mode_is_faulty(const struct mode *mode) {
    if (!mode_can_run(mode) || mode->heading.faulty) {
        return true;
    }
    bool faulty = false;
    for (size_t index = 0; index < mode->fields.count; index++) {
        const struct field *field = field_of(mode->fields.items[index]);
        faulty |= field->heading.faulty || field->gate.heading.faulty ||
                  field->gate.at.value >= field->length.value;
        for (size_t number = 0; number < field->regions.count; number++) {
            const struct region *region = &field->regions.items[number];
            faulty |= region->heading.faulty || line_of(region->line)->heading.faulty;
        }
    }
    return faulty;
}

static bool has_gate_pulse(const struct shutter_planner *planner, const struct mode *mode) {
    struct field_sequence sequence = {.mode = mode};
    if (next_gated_field(&sequence, 0, (int64_t)mode->fields.count) >= 0) {
        return true;
    }
    struct diagnostic *message =
        report(planner->diagnostics, RULE_MISSING, planner->shutter->heading.span,
               "shutter '%s' needs a gate pulse to read its picture, and mode '%s' has none",
               planner->shutter->heading.name, mode->heading.name);
    if (mode->gates.origin.given) {
        add_note(message, mode->gates.origin.span, "only these gate pins pulse in that mode");
    }
    add_help(message, "give field '%s' a gate { at = LINE; } with a pulse on a pin",
             field_of(mode->fields.items[0])->heading.name);
    return false;
}

static bool has_mechanical_shutter(const struct shutter_planner *planner) {
    if (!planner->shutter->mechanical.value) {
        struct diagnostic *message =
            report(planner->diagnostics, RULE_MISSING, planner->shutter->heading.span,
                   "shutter '%s' needs a mechanical shutter: nothing else can time the exposure of "
                   "a full-frame sensor",
                   planner->shutter->heading.name);
        add_note(message, planner->sheet->sensor.kind.origin.span,
                 "the sensor's kind is given here");
        add_help(message, "add mechanical = on;");
    }
    return planner->shutter->mechanical.value != 0;
}

static bool has_required_pulses(const struct shutter_planner *planner) {
    const struct mode *readout = mode_of(planner->shutter->readout);
    if (!rational_valid(planner->asked) || mode_is_faulty(planner->mode) ||
        (readout != NULL && mode_is_faulty(readout))) {
        return false;
    }
    if (is_full_frame(planner)) {
        return has_mechanical_shutter(planner);
    }
    bool has_substrate = planner->mode->substrate.pulse.count > 0;
    if (!has_substrate) {
        struct diagnostic *message =
            report(planner->diagnostics, RULE_MISSING, planner->shutter->heading.span,
                   "shutter '%s' needs a substrate pulse to begin its exposure, and mode '%s' has "
                   "none",
                   planner->shutter->heading.name, planner->mode->heading.name);
        const struct field_sequence cycle = {.mode = planner->mode};
        if (next_gated_field(&cycle, 0, (int64_t)planner->mode->fields.count) < 0) {
            add_note(message, NO_SPAN,
                     "a full-frame sensor needs none, if its block says kind = full_frame;");
        }
        add_help(message, "add substrate { pulse = START..END; } to the sheet or to the mode");
    }
    return has_gate_pulse(planner, planner->mode) &&
           (readout == NULL || has_gate_pulse(planner, readout)) && has_substrate;
}

/* The property that makes a plan run once, whatever its exposure, or NULL. */
static const struct origin *plan_trigger(const struct shutter *shutter) {
    return shutter->readout.target != NULL   ? &shutter->readout.origin
           : shutter->mechanical.value       ? &shutter->mechanical.origin
           : shutter->strobe.count > 0       ? &shutter->strobe.origin
           : shutter->vsub.value != VSUB_OFF ? &shutter->vsub.origin
                                             : NULL;
}

/* Whether the chip and the mode can run a triggered plan; reports why not. If only the exposure's
 * length calls for a trigger, `in_cycle` is the longest exposure that needs none. */
static bool can_trigger(const struct shutter_planner *planner, struct choice in_cycle) {
    const struct origin *trigger = plan_trigger(planner->shutter);
    const struct number *half_lines = &planner->sheet->sync.half_lines;
    const struct chip *chip = planner->sheet->chip;
    bool has_triggers = chip_count(chip, "max_held_fields") > 0;
    struct field_sequence sequence = {.mode = planner->mode};
    if (has_triggers && !half_lines->value &&
        (is_full_frame(planner) || next_gated_field(&sequence, 0, 1) == 0)) {
        return true;
    }
    struct span span = trigger != NULL ? trigger->span : planner->span;
    const char *plan =
        trigger != NULL ? "a plan that takes one picture"
                        : format_string(planner->arena, "an exposure of %s, longer than a field,",
                                        asked_time(planner));
    struct diagnostic *message;
    if (!has_triggers) {
        message = report(planner->diagnostics, RULE_UNSUPPORTED, span,
                         "%s needs a trigger, which the %s does not have", plan, chip->title);
        note_chips_reaching(message, "max_held_fields", 1);
    } else if (half_lines->value) {
        message = report(planner->diagnostics, RULE_UNSUPPORTED, span,
                         "%s needs a trigger, which cannot count half-line fields", plan);
        add_note(message, half_lines->origin.span, "half-line fields are switched on here");
    } else {
        message = report(planner->diagnostics, RULE_MISSING, span,
                         "%s needs a gate pulse in the first field of mode '%s'", plan,
                         planner->mode->heading.name);
        add_note(message, planner->mode->fields.origin.span, "its cycle begins with field '%s'",
                 sequence_at(&sequence, 0).field->heading.name);
        add_help(message, "begin the cycle with a field that has one");
        return false;
    }
    if (in_cycle.found) {
        add_help(message, "ask for at most %s, or make the field longer",
                 planned_time(planner, in_cycle.exposure));
        if (span.start == planner->span.start) {
            add_fix(message, span, "%" PRId64 "px", in_cycle.exposure);
        }
    } else {
        add_help(message, "keep to an exposure within a field, with no readout, mechanical "
                          "shutter, strobe or VSUB");
    }
    return false;
}

/* Places the strobe's two edges, which count from the exposure's `start`. */
static bool place_strobe(const struct shutter_planner *planner,
                         const struct field_sequence *sequence, int64_t start) {
    struct shutter *shutter = planner->shutter;
    const struct toggle *toggles = shutter->strobe.toggles;
    int64_t end = sequence_start(sequence, sequence_end(sequence));
    if (toggles[1].at <= toggles[0].at) {
        add_help(report(planner->diagnostics, RULE_TOGGLE_ORDER, toggles[1].span,
                        "the strobe ends at %s, which is not after its start at %s",
                        planned_time(planner, toggles[1].at), planned_time(planner, toggles[0].at)),
                 "end it after it starts");
        return false;
    }
    if (toggles[1].at >= end - start) {
        add_help(report(planner->diagnostics, RULE_EXPOSURE_RANGE, toggles[1].span,
                        "the strobe ends %s after the exposure begins, when the plan is over; the "
                        "latest is %s",
                        planned_time(planner, toggles[1].at),
                        planned_time(planner, end - start - 1)),
                 "end it within the exposure, which is all the light that the picture gets");
        return false;
    }
    int64_t on = nearest_position(planner->sheet->chip, sequence, start + toggles[0].at, end);
    int64_t off = nearest_position(planner->sheet->chip, sequence, start + toggles[1].at, end);
    if (on == off || on < start) {
        add_help(report(planner->diagnostics, RULE_EXPOSURE_RANGE, shutter->strobe.origin.span,
                        "the strobe lies past pixel %" PRId64 " of a line, where it cannot switch",
                        chip_count(planner->sheet->chip, "max_moment_pixel")),
                 "start it later, or make it longer");
        return false;
    }
    record_rounding(planner, "shutter.strobe", "the strobe's start", rational_whole(toggles[0].at),
                    on - start, toggles[0].span);
    record_rounding(planner, "shutter.strobe", "the strobe's end", rational_whole(toggles[1].at),
                    off - start, toggles[1].span);
    shutter->schedule.strobe_on = position_at(sequence, on);
    shutter->schedule.strobe_off = position_at(sequence, off);
    return true;
}

/* A position that the counters never reach would leave VSUB off, or the camera blind. */
static bool is_reached(const struct shutter_planner *planner, const char *property,
                       const struct number *position, int64_t end, const struct field *field) {
    if (position->value < end) {
        return true;
    }
    struct diagnostic *message =
        report(planner->diagnostics, RULE_OUT_OF_RANGE, position->origin.span,
               "%s is %" PRId64 ", but field '%s' only counts to %" PRId64 " there", property,
               position->value, field->heading.name, end - 1);
    add_help(message, "make it at most %" PRId64, end - 1);
    add_step_fix(planner->diagnostics, message, position->origin.span, end - 1 - position->value);
    return false;
}

static bool can_reopen(const struct shutter_planner *planner, const struct field *field) {
    const struct shutter *shutter = planner->shutter;
    return is_reached(planner, "reopen_line", &shutter->reopen_line, field->length.value, field) &&
           is_reached(planner, "reopen_pixel", &shutter->reopen_pixel,
                      line_length_at(field, shutter->reopen_line.value), field);
}

/* When MSHUT opens for a full-frame sensor, in pixels from the start of field 0. */
static int64_t opening_time(const struct shutter_planner *planner) {
    const struct shutter *shutter = planner->shutter;
    return line_start_at(field_of(planner->mode->fields.items[0]), shutter->reopen_line.value) +
           shutter->reopen_pixel.value;
}

static int64_t start_of_exposure(const struct shutter_planner *planner,
                                 const struct field_sequence *sequence, struct choice choice) {
    if (is_full_frame(planner)) {
        return opening_time(planner);
    }
    const struct gate_interval interval = triggered_interval(planner->sheet->chip, sequence);
    return planner->shutter->mechanical.value ? exposure_start(&interval, choice.pulses)
                                              : interval.end - choice.exposure;
}

/* Puts MSHUT and the strobe into the schedule, or reports why they do not fit. */
static bool place_shutter_and_strobe(const struct shutter_planner *planner, struct choice choice) {
    struct shutter *shutter = planner->shutter;
    struct field_sequence sequence = sequence_of(shutter, choice.held_fields);
    const int64_t start = start_of_exposure(planner, &sequence, choice);
    bool placed = true;
    if (shutter->mechanical.value) {
        shutter->schedule.close = position_at(
            &sequence, start + choice.exposure - planner->sheet->board.mshut_delay.value);
    }
    if (is_full_frame(planner)) {
        shutter->schedule.open = position_at(&sequence, start);
    } else if (shutter->mechanical.value) {
        placed = can_reopen(planner, sequence_at(&sequence, sequence_end(&sequence)).field);
    }
    if (shutter->vsub.value != VSUB_OFF) {
        const struct field *field = sequence_at(&sequence, vsub_field(shutter)).field;
        placed &= is_reached(planner, "vsub_line", &shutter->vsub_line, field->length.value, field);
    }
    return (shutter->strobe.count < 2 || place_strobe(planner, &sequence, start)) && placed;
}

static bool is_near_enough(const struct shutter_planner *planner, struct choice choice) {
    int64_t line = longest_line(planner->mode);
    bool is_long = choice.exposure > 0 &&
                   (planner->shutter->mechanical.value ||
                    rational_compare(planner->asked, shortest_request(choice.exposure, line)) >= 0);
    return choice.found && is_long && planner->asked.numerator > 0 &&
           rational_compare(planner->asked, rational_whole(choice.exposure - line)) >= 0 &&
           rational_compare(planner->asked, rational_whole(choice.exposure + line)) <= 0;
}

static struct exposure_search search_for(const struct shutter_planner *planner) {
    return (struct exposure_search){.chip = planner->sheet->chip,
                                    .sequence = sequence_of(planner->shutter, 0),
                                    .asked = planner->asked,
                                    .precise = planner->shutter->precise.value != 0};
}

static struct choice nearest_once(const struct shutter_planner *planner,
                                  const struct exposure_search *search) {
    const int64_t delay = planner->sheet->board.mshut_delay.value;
    return is_full_frame(planner) ? nearest_full_frame(search, opening_time(planner), delay)
           : planner->shutter->mechanical.value ? nearest_mechanical(search, delay)
                                                : nearest_triggered(search);
}

/* The datasheet says that a held field has no substrate pulses, but not whether that also stops
 * those that the gate before it began. So a schedule that gives the same exposure without them is
 * preferred to `choice`. `in_cycle` is the nearest exposure that needs no trigger, if the plan may
 * have that. */
static struct choice spare_held_fields(const struct shutter_planner *planner,
                                       struct exposure_search search, struct choice choice,
                                       struct choice in_cycle) {
    const struct field_sequence sequence = sequence_of(planner->shutter, choice.held_fields);
    if (choice.held_fields == 0 || last_pulse_field(&sequence, choice.pulses) == 0) {
        return choice;
    }
    search.spares_held_fields = true;
    struct choice spared = nearest_once(planner, &search);
    if (spared.found && spared.exposure == choice.exposure) {
        return spared;
    }
    struct diagnostic *warning =
        report(planner->diagnostics, RULE_ASSUMED, planner->span,
               "an exposure of %s needs substrate pulses in a held field, where the %s may make "
               "none",
               asked_time(planner), planner->sheet->chip->title);
    add_note(warning, sequence_at(&sequence, 0).field->gate.at.origin.span,
             "the pulses begin after this gate, and run on past the end of its field");
    spared = nearer_choice(spared, in_cycle, planner->asked);
    add_help(warning, "ask for %s (%" PRId64 " px), the nearest that does without them",
             planned_time(planner, spared.exposure), spared.exposure);
    add_fix(warning, planner->span, "%" PRId64 "px", spared.exposure);
    return choice;
}

/* The next two functions report why when they return a choice that is not `found`. */

static struct choice choose_triggered(const struct shutter_planner *planner) {
    if (!can_trigger(planner, (struct choice){0}) ||
        (is_full_frame(planner) &&
         !can_reopen(planner, field_of(planner->mode->fields.items[0])))) {
        return (struct choice){0};
    }
    struct exposure_search search = search_for(planner);
    const struct number *delay = &planner->sheet->board.mshut_delay;
    bool mechanical = planner->shutter->mechanical.value != 0;
    struct choice choice = nearest_once(planner, &search);
    if (is_near_enough(planner, choice)) {
        return spare_held_fields(planner, search, choice, (struct choice){0});
    }
    struct diagnostic *message = refuse_exposure(planner, choice);
    if (mechanical && delay->value > whole_pixels(planner->asked)) {
        add_note(message, delay->origin.span,
                 "MSHUT cannot go inactive before the plan begins, and the blades take %s",
                 planned_time(planner, delay->value));
    }
    return (struct choice){0};
}

static struct choice choose_by_length(const struct shutter_planner *planner) {
    struct exposure_search search = search_for(planner);
    struct gate_cycle cycle = cycle_of(planner->arena, search.chip, planner->mode);
    struct choice choice = nearest_in_cycle(planner->arena, &cycle, planner->asked, search.precise);
    const struct choice in_cycle = choice;
    struct choice nearest = choice;
    int64_t gate_to_gate = plain_choice(&cycle.intervals.items[0], 0).exposure;
    struct rational longest = rational_whole(gate_to_gate);
    if (rational_compare(planner->asked, longest) > 0) {
        longest = cycle_longest(&cycle, search.precise);
    }
    bool is_longer = rational_compare(planner->asked, longest) > 0;
    search.fewest_held = 1;
    if (is_longer) {
        if (!can_trigger(planner, choice)) {
            return (struct choice){0};
        }
        search.above = rational_floor(longest);
        choice = nearest_triggered(&search);
        nearest = nearer_choice(nearest, choice, planner->asked);
    }
    if (is_near_enough(planner, choice)) {
        return spare_held_fields(planner, search, choice, in_cycle);
    }
    if (is_longer) {
        refuse_exposure(planner, nearest);
        return (struct choice){0};
    }
    /* If the gates are too uneven for any number of pulses, only triggered exposures remain. */
    if (!nearest.found && !planner->sheet->sync.half_lines.value) {
        search.above = rational_floor(cycle_longest(&cycle, search.precise));
        nearest = nearest_triggered(&search);
    }
    refuse_in_cycle(planner, &cycle, nearest);
    return (struct choice){0};
}

static struct waveform extra_pulse(const struct shutter_planner *planner, int64_t end) {
    const struct waveform *own = &planner->mode->substrate.pulse;
    int64_t width = own->toggles[own->count - 1].at - own->toggles[0].at;
    struct toggle toggles[] = {{.at = end - width, .span = planner->span},
                               {.at = end, .span = planner->span}};
    return (struct waveform){.origin = {planner->span, true},
                             .toggles = arena_copy(planner->arena, toggles, sizeof toggles),
                             .count = COUNT_OF(toggles)};
}

static bool plan_exposure(const struct shutter_planner *planner) {
    struct shutter *shutter = planner->shutter;
    if (!has_required_pulses(planner)) {
        return false;
    }
    bool triggered = plan_trigger(shutter) != NULL;
    struct choice choice = triggered ? choose_triggered(planner) : choose_by_length(planner);
    if (!choice.found) {
        return false;
    }
    shutter->schedule = (struct schedule){.triggered = triggered || choice.held_fields > 0,
                                          .pulses = choice.pulses,
                                          .held_fields = choice.held_fields};
    if (choice.extra_end > 0) {
        shutter->schedule.extra = extra_pulse(planner, choice.extra_end);
    }
    record_rounding(planner, "shutter.exposure", "the exposure", planner->asked, choice.exposure,
                    planner->span);
    return !triggered || place_shutter_and_strobe(planner, choice);
}

struct planned_shutter plan_shutter(struct arena *arena, const struct sheet *sheet,
                                    const struct shutter *shutter,
                                    struct diagnostics *diagnostics) {
    struct planned_shutter result = {.shutter = *shutter};
    const struct shutter_planner planner = {.arena = arena,
                                            .sheet = sheet,
                                            .result = &result,
                                            .diagnostics = diagnostics,
                                            .shutter = &result.shutter,
                                            .mode = mode_of(shutter->mode),
                                            .asked = shutter->exposure.value,
                                            .span = shutter->exposure.origin.span};
    result.shutter.heading.faulty = shutter->heading.faulty || !plan_exposure(&planner);
    return result;
}

void check_plan_pulses(struct arena *arena, const struct sheet *sheet,
                       const struct shutter *shutter, struct diagnostics *diagnostics) {
    struct shutter copy = *shutter;
    has_required_pulses(&(struct shutter_planner){.arena = arena,
                                                  .sheet = sheet,
                                                  .diagnostics = diagnostics,
                                                  .shutter = &copy,
                                                  .mode = mode_of(shutter->mode),
                                                  .asked = shutter->exposure.value});
}

const struct sheet *plan_shutters(struct arena *arena, const struct sheet *sheet,
                                  struct diagnostics *diagnostics) {
    if (sheet->shutters.count == 0) {
        return sheet;
    }
    /* Nothing refers to a plan, so the new sheet can share every other block with the old. */
    struct sheet *planned = arena_copy(arena, sheet, sizeof *sheet);
    planned->shutters.count = planned->shutters.capacity = 0;
    planned->roundings.count = planned->roundings.capacity = 0;
    for (size_t index = 0; index < sheet->roundings.count; index++) {
        LIST_PUSH(arena, planned->roundings, sheet->roundings.items[index]);
    }
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        const struct planned_shutter plan =
            plan_shutter(arena, sheet, sheet->shutters.items[index], diagnostics);
        LIST_PUSH(arena, planned->shutters, arena_copy(arena, &plan.shutter, sizeof plan.shutter));
        for (size_t nth = 0; nth < plan.roundings.count; nth++) {
            LIST_PUSH(arena, planned->roundings, plan.roundings.items[nth]);
        }
    }
    return planned;
}
