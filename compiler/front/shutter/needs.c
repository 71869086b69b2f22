/* What a plan needs of its modes and of the chip before any exposure can be looked for. */
#include "compiler/front/shutter/planner.h"
#include "compiler/model/chip/alternatives.h"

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

static bool has_gate_pulse(const struct planner *planner, const struct mode *mode) {
    struct field_sequence sequence = {.mode = mode};
    if (next_transfer(&sequence, 0, (int64_t)mode->fields.count) >= 0) {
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

bool plan_has_its_parts(const struct planner *planner) {
    const struct mode *readout = mode_of(planner->shutter->readout);
    if (!rational_valid(planner->asked) || mode_is_faulty(planner->mode) ||
        (readout != NULL && mode_is_faulty(readout))) {
        return false;
    }
    bool has_substrate = planner->mode->substrate.pulse.count > 0;
    if (!has_substrate) {
        struct diagnostic *message =
            report(planner->diagnostics, RULE_MISSING, planner->shutter->heading.span,
                   "shutter '%s' needs a substrate pulse to begin its exposure, and mode '%s' has "
                   "none",
                   planner->shutter->heading.name, planner->mode->heading.name);
        add_help(message, "add substrate { pulse = START..END; } to the sheet or to the mode");
    }
    return has_gate_pulse(planner, planner->mode) &&
           (readout == NULL || has_gate_pulse(planner, readout)) && has_substrate;
}

const struct origin *plan_trigger(const struct shutter *shutter) {
    return shutter->readout.target != NULL   ? &shutter->readout.origin
           : shutter->mechanical.value       ? &shutter->mechanical.origin
           : shutter->strobe.count > 0       ? &shutter->strobe.origin
           : shutter->vsub.value != VSUB_OFF ? &shutter->vsub.origin
                                             : NULL;
}

bool plan_can_trigger(const struct planner *planner, struct choice in_cycle) {
    const struct origin *trigger = plan_trigger(planner->shutter);
    const struct number *half_lines = &planner->sheet->sync.half_lines;
    const struct chip *chip = planner->sheet->chip;
    bool has_triggers = chip_count(chip, "max_held_fields") > 0;
    struct field_sequence sequence = {.mode = planner->mode};
    if (has_triggers && !half_lines->value && next_transfer(&sequence, 0, 1) == 0) {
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
    } else {
        add_help(message, "keep to an exposure within a field, with no readout, mechanical "
                          "shutter, strobe or VSUB");
    }
    return false;
}
