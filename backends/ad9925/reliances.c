/* Finds which of the AD9925's assumed readings a build depends on. */
#include "backends/ad9925/ad9925.h"

static void search_line(const struct reliance_search *search, const struct line *line) {
    const struct pattern *pattern = pattern_of(line->pattern);
    const struct waveform *pauses = line_pauses(line);
    rely_if(search, pauses != NULL, "masks_and_holds", pauses ? pauses->origin.span : NO_SPAN);
    rely_if(search, line->mask.count > 0 && line->counter2_hold.value, "v78_hold",
            line->counter2_hold.origin.span);
    for (enum parity parity = EVEN; parity <= ODD; parity++) {
        const struct number repeat = line->by_parity[parity].repeat;
        rely_if(search, repeat.value == 0 && toggles_from(pattern, 0), "start_levels",
                repeat.origin.span);
    }
}

static void search_field(const struct reliance_search *search, const struct field *field) {
    for (size_t index = 0; index < field->regions.count; index++) {
        const struct region *region = &field->regions.items[index];
        const struct line *line = line_of(region->line);
        const struct alternate *odd = &line->by_parity[ODD];
        const struct alternate *even = &line->by_parity[EVEN];
        rely_if(search,
                region->sweep.value && (odd->repeat.value != even->repeat.value ||
                                        odd->counter2_repeat.value != even->counter2_repeat.value),
                "sweep_parity", region->sweep.origin.span);
        rely_if(search,
                region->multiplier.value > 0 &&
                    toggles_from(pattern_of(line->pattern), V16_PIN_COUNT),
                "v78_length", region->multiplier.origin.span);
    }
    const struct gate *gate = &field->gate;
    const struct pattern *second = pattern_of(gate->pattern);
    rely_if(search, gate->at.origin.given && !second, "no_second_pattern", gate->heading.span);
    if (!second) {
        return;
    }
    const struct region *gated = &field->regions.items[region_at(field, gate->at.value)];
    bool is_held = false;
    for (size_t index = 0; index < search->sheet->shutters.count; index++) {
        is_held |= search->sheet->shutters.items[index]->schedule.held_fields > 0;
    }
    rely_if(search, toggles_from(second, V16_PIN_COUNT), "v78_length", gate->pattern.origin.span);
    rely_if(search, gate->again.origin.given || is_held || line_pauses(line_of(gated->line)),
            "second_pattern", gate->pattern.origin.span);
}

static void search_pulse(const struct reliance_search *search, const struct waveform *pulse) {
    if (pulse->count > 0) {
        rely_if(search, true, "no_substrate_pulses", pulse->origin.span);
        rely_if(search, true, "substrate_pulses", pulse->origin.span);
        rely_if(search, pulse->toggles[pulse->count - 1].at > NEVER, "late_substrate_pulse",
                pulse->origin.span);
    }
}

static void search_plan(const struct reliance_search *search, const struct shutter *plan) {
    const int64_t silenced = plan->silence_sync.value ? plan->schedule.held_fields : 0;
    const struct span span = plan->heading.span;
    search_pulse(search, &plan->schedule.extra);
    rely_if(search, plan->schedule.triggered, "trigger", span);
    rely_if(search, plan->mechanical.value, "mechanical_shutter", span);
    rely_if(search, silenced > 0, "silenced_sync", span);
    rely_if(search, silenced == 1, "one_silenced_field", span);
    rely_if(search, plan->vsub.value != VSUB_OFF, "vsub", span);
}

static void search_settings(const struct reliance_search *search) {
    const struct sheet *sheet = search->sheet;
    const struct exact input = sheet->clock.input;
    const struct number is_input = lift_number(search->base, NAMED("SYNCENABLE"));
    rely_if(search,
            rational_compare(input.value, chip_limit(sheet->chip, "max_pixel_clock_hz")->value) > 0,
            "double_clock", input.origin.span);
    rely_if(search, sheet->sync.role.value == SYNC_MASTER && !is_input.value, "sync_as_output",
            is_input.origin.span);
    rely_if(search, sheet->sync.half_lines.value, "half_lines", sheet->sync.half_lines.origin.span);
    rely_on_inverted_clock(search, &sheet->horizontal.h1);
    rely_on_inverted_clock(search, &sheet->horizontal.h3);
}

void ad9925_find_reliances(const struct reliance_search *search) {
    const struct sheet *sheet = search->sheet;
    search_settings(search);
    rely_on_line_start(search, "line_start");
    rely_on_long_lines(search, "unused_toggles", NEVER);
    rely_on_cycles(search, "cycle_restart");
    for (size_t index = 0; index < sheet->patterns.count; index++) {
        for (size_t pin = 0; pin < V_PIN_COUNT; pin++) {
            rely_on_restart(search, "start_levels", &sheet->patterns.items[index]->v[pin],
                            &sheet->patterns.items[0]->v[pin]);
        }
    }
    for (size_t index = 0; index < sheet->lines.count; index++) {
        search_line(search, sheet->lines.items[index]);
    }
    for (size_t index = 0; index < sheet->fields.count; index++) {
        search_field(search, sheet->fields.items[index]);
    }
    for (size_t index = 0; index < sheet->modes.count; index++) {
        search_pulse(search, &sheet->modes.items[index]->substrate.pulse);
    }
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        search_plan(search, sheet->shutters.items[index]);
    }
}
