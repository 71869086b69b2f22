/* What the planner says of a time that it cannot meet, or cannot meet exactly. */
#include "compiler/front/shutter/planner.h"

#include <inttypes.h>

const char *planned_time(const struct planner *planner, int64_t pixels) {
    return describe_time(planner->arena, planner->sheet, rational_whole(pixels));
}

const char *asked_time(const struct planner *planner) {
    return describe_time(planner->arena, planner->sheet, planner->asked);
}

/* Says what stands between the exposure that was asked and the nearest. */
static void explain_distance(const struct planner *planner, struct diagnostic *message,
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

struct diagnostic *refuse_exposure(const struct planner *planner, struct choice nearest) {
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
    return message;
}

void refuse_in_cycle(const struct planner *planner, const struct cycle *cycle,
                     struct choice nearest) {
    struct diagnostic *message = refuse_exposure(planner, nearest);
    const struct stretch *stretch = &cycle->stretches.items[0];
    int64_t pulses = pulses_by(stretch, stretch->end - whole_pixels(planner->asked));
    int64_t spread = cycle_spread(cycle, min(pulses, cycle->room));
    if (spread > cycle->line || pulses > cycle->room) {
        add_note(message, planner->mode->fields.origin.span,
                 "one number of substrate pulses serves every gate of this cycle, and here their "
                 "exposures would differ by more than a line");
    }
    if (!nearest.found || nearest.held_fields > 0) {
        add_help(message, "space the gates evenly, or give the plan a readout, so that it takes "
                          "one picture");
    }
}

void record_plan_rounding(const struct planner *planner, const char *property, const char *what,
                          struct rational asked, int64_t obtained, struct span span) {
    if (rational_compare(asked, rational_whole(obtained)) == 0) {
        return;
    }
    LIST_PUSH(planner->arena, planner->sheet->roundings,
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
}
