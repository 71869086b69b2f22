/* Where MSHUT, STROBE and VSUB switch in a triggered plan. */
#include "compiler/front/shutter/planner.h"
#include "compiler/front/shutter/triggered.h"

#include <inttypes.h>

/* Places the strobe's two edges, which count from the exposure's `start`. */
static bool place_strobe(const struct planner *planner, const struct field_sequence *sequence,
                         int64_t start) {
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
    record_plan_rounding(planner, "shutter.strobe", "the strobe's start",
                         rational_whole(toggles[0].at), on - start, toggles[0].span);
    record_plan_rounding(planner, "shutter.strobe", "the strobe's end",
                         rational_whole(toggles[1].at), off - start, toggles[1].span);
    shutter->schedule.strobe_on = position_at(sequence, on);
    shutter->schedule.strobe_off = position_at(sequence, off);
    return true;
}

/* A position that the counters never reach would leave VSUB off, or the camera blind. */
static bool is_reached(const struct planner *planner, const char *property,
                       const struct number *position, int64_t end, const struct field *field) {
    if (position->value < end) {
        return true;
    }
    add_help(report(planner->diagnostics, RULE_OUT_OF_RANGE, position->origin.span,
                    "%s is %" PRId64 ", but field '%s' only counts to %" PRId64 " there", property,
                    position->value, field->heading.name, end - 1),
             "make it at most %" PRId64, end - 1);
    return false;
}

bool place_shutter_and_strobe(const struct planner *planner, struct choice choice) {
    struct shutter *shutter = planner->shutter;
    struct field_sequence sequence = sequence_of(shutter, choice.held_fields);
    struct stretch stretch = triggered_stretch(planner->sheet->chip, &sequence);
    int64_t start = stretch.end - choice.exposure;
    bool placed = true;
    if (shutter->mechanical.value) {
        start = exposure_start(&stretch, choice.pulses);
        shutter->schedule.close = position_at(
            &sequence, start + choice.exposure - planner->sheet->board.mshut_delay.value);
        const struct field *field = sequence_at(&sequence, sequence_end(&sequence)).field;
        placed =
            is_reached(planner, "reopen_line", &shutter->reopen_line, field->length.value, field) &&
            is_reached(planner, "reopen_pixel", &shutter->reopen_pixel,
                       line_length_at(field, shutter->reopen_line.value), field);
    }
    if (shutter->vsub.value != VSUB_OFF) {
        int64_t index = shutter->vsub.value == VSUB_FROM_EXPOSURE ? 0 : choice.held_fields + 1;
        const struct field *field = sequence_at(&sequence, index).field;
        placed &= is_reached(planner, "vsub_line", &shutter->vsub_line, field->length.value, field);
    }
    return (shutter->strobe.count < 2 || place_strobe(planner, &sequence, start)) && placed;
}
