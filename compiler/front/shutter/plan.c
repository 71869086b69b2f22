/* Gives each plan its schedule, or says why it can have none. */
#include "compiler/front/shutter/plan.h"

#include "compiler/front/shutter/planner.h"
#include "compiler/front/shutter/triggered.h"

static bool meets(const struct planner *planner, struct choice choice) {
    int64_t line = longest_line(planner->mode);
    bool is_long = choice.exposure > 0 &&
                   (planner->shutter->mechanical.value ||
                    rational_compare(planner->asked, least_to_ask(choice.exposure, line)) >= 0);
    return choice.found && is_long && planner->asked.numerator > 0 &&
           rational_compare(planner->asked, rational_whole(choice.exposure - line)) >= 0 &&
           rational_compare(planner->asked, rational_whole(choice.exposure + line)) <= 0;
}

static struct search search_for(const struct planner *planner) {
    return (struct search){.chip = planner->sheet->chip,
                           .sequence = sequence_of(planner->shutter, 0),
                           .asked = planner->asked,
                           .precise = planner->shutter->precise.value != 0};
}

/* Each of these two gives a choice that is not `found` once it has reported why. */

static struct choice choose_triggered(const struct planner *planner) {
    if (!plan_can_trigger(planner, (struct choice){0})) {
        return (struct choice){0};
    }
    struct search search = search_for(planner);
    const struct number *delay = &planner->sheet->board.mshut_delay;
    bool mechanical = planner->shutter->mechanical.value != 0;
    struct choice choice =
        mechanical ? nearest_mechanical(&search, delay->value) : nearest_triggered(&search);
    if (meets(planner, choice)) {
        return choice;
    }
    struct diagnostic *message = refuse_exposure(planner, choice);
    if (mechanical && delay->value > whole_pixels(planner->asked)) {
        add_note(message, delay->origin.span,
                 "MSHUT cannot go inactive before the plan begins, and the blades take %s",
                 planned_time(planner, delay->value));
    }
    return (struct choice){0};
}

static struct choice choose_by_length(const struct planner *planner) {
    struct search search = search_for(planner);
    struct cycle cycle = cycle_of(planner->arena, search.chip, planner->mode);
    struct choice choice = nearest_in_cycle(planner->arena, &cycle, planner->asked, search.precise);
    struct choice nearest = choice;
    int64_t gate_to_gate = plain_choice(&cycle.stretches.items[0], 0).exposure;
    struct rational longest = rational_whole(gate_to_gate);
    if (rational_compare(planner->asked, longest) > 0) {
        longest = cycle_longest(&cycle, search.precise);
    }
    bool is_longer = rational_compare(planner->asked, longest) > 0;
    search.fewest_held = 1;
    if (is_longer) {
        if (!plan_can_trigger(planner, choice)) {
            return (struct choice){0};
        }
        search.above = rational_floor(longest);
        choice = nearest_triggered(&search);
        nearest = nearer_choice(nearest, choice, planner->asked);
    }
    if (meets(planner, choice)) {
        return choice;
    }
    if (is_longer) {
        refuse_exposure(planner, nearest);
        return (struct choice){0};
    }
    /* Gates that no number of pulses suits leave only the exposures that are triggered. */
    if (!nearest.found && !planner->sheet->sync.half_lines.value) {
        search.above = rational_floor(cycle_longest(&cycle, search.precise));
        nearest = nearest_triggered(&search);
    }
    refuse_in_cycle(planner, &cycle, nearest);
    return (struct choice){0};
}

static struct waveform extra_pulse(const struct planner *planner, int64_t end) {
    const struct waveform *own = &planner->mode->substrate.pulse;
    int64_t width = own->toggles[own->count - 1].at - own->toggles[0].at;
    struct toggle toggles[] = {{.at = end - width, .span = planner->span},
                               {.at = end, .span = planner->span}};
    return (struct waveform){.origin = {planner->span, true},
                             .toggles = arena_copy(planner->arena, toggles, sizeof toggles),
                             .count = COUNT_OF(toggles)};
}

static bool plan(const struct planner *planner) {
    struct shutter *shutter = planner->shutter;
    if (!plan_has_its_parts(planner)) {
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
    record_plan_rounding(planner, "shutter.exposure", "the exposure", planner->asked,
                         choice.exposure, planner->span);
    return !triggered || place_shutter_and_strobe(planner, choice);
}

void plan_shutters(struct arena *arena, struct sheet *sheet, struct diagnostics *diagnostics) {
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        struct shutter *shutter = sheet->shutters.items[index];
        struct planner planner = {.arena = arena,
                                  .sheet = sheet,
                                  .diagnostics = diagnostics,
                                  .shutter = shutter,
                                  .mode = mode_of(shutter->mode),
                                  .asked = shutter->exposure.value,
                                  .span = shutter->exposure.origin.span};
        shutter->heading.faulty = shutter->heading.faulty || !plan(&planner);
    }
}
