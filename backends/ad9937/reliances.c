/* Finds which of the AD9937's assumed readings a build depends on. */
#include "backends/ad9937/ad9937.h"

/* The value of an unused toggle. */
enum { LAST_PIXEL = 4095 };

static void search_line(const struct reliance_search *search, const struct line *line) {
    const struct waveform *hblk = &line->by_parity[EVEN].hblk;
    const struct pattern *pattern = pattern_of(line->pattern);
    const struct pattern *first = pattern_of(search->sheet->lines.items[0]->pattern);
    const struct memory *memory = memory_of(line->memory);
    rely_if(search, hblk->count == 0 || hblk->toggles[0].at > 0, "before_hblk", hblk->origin.span);
    rely_if(search, line->memory_start.count > 1, "second_memory_start",
            line->memory_start.origin.span);
    rely_if(search, memory && (line->special_h.value || memory->lm.count % 2 == 1), "pattern_end",
            line->memory.origin.span);
    for (size_t pin = 0; pattern && pin < PHASE_COUNT; pin++) {
        const struct waveform *own = &pattern->v[pin];
        rely_on_restart(search, "line_start", own, first ? &first->v[pin] : own);
        rely_if(search, own->count % 2 == 1, "pattern_end", own->origin.span);
    }
}

static void search_mask(const struct reliance_search *search, const struct mode *mode,
                        const struct waveform *mask) {
    const struct field *field = field_of(mode->fields.items[0]);
    rely_if(search, mask->count > 0, "vertical_masks", mask->origin.span);
    rely_if(search,
            search->sheet->modes.count > 1 &&
                ad9937_runs_into(mask, field, ad9937_vd_line(search->sheet, mode)),
            "carried_masks", mask->origin.span);
}

static void search_mode(const struct reliance_search *search, const struct mode *mode) {
    const struct field *field = field_of(mode->fields.items[0]);
    const struct gate *gate = &field->gate;
    const struct region *last = &field->regions.items[field->regions.count - 1];
    size_t pulsing = 0;
    for (size_t pin = 0; pin < MAX_GATE_PINS; pin++) {
        pulsing += gate->pins[pin].count > 0;
    }
    search_mask(search, mode, &field->hblk_lines);
    search_mask(search, mode, &field->pblk_lines);
    /* An unused region repeats the last, so with one region it does not matter if it begins. */
    rely_if(search, field->regions.count > 1 && field->regions.count < REGION_COUNT,
            "unused_regions", field->heading.span);
    rely_if(search, field->last_line.value > line_of(last->line)->length.value, "long_last_line",
            field->last_line.origin.span);
    rely_if(search, gate->pattern.target != NULL, "single_pulses", gate->pattern.origin.span);
    rely_if(search, pulsing > 0 && pulsing < search->sheet->chip->pins.gate_count, "gate_mask",
            gate->heading.span);
    rely_if(search, pulsing > 0 && mode->substrate.pulse.count > 0, "substrate_pulses",
            mode->substrate.pulse.origin.span);
}

void ad9937_find_reliances(const struct reliance_search *search) {
    const struct sheet *sheet = search->sheet;
    const struct number role = sheet->sync.role;
    rely_if(search, role.value == SYNC_MASTER, "vd_pulse", role.origin.span);
    rely_if(search, role.value == SYNC_SLAVE, "slave_delay", role.origin.span);
    rely_if(search, sheet->standby.depth.value != STANDBY_DEEP, "standby_depths",
            sheet->standby.depth.origin.span);
    rely_on_line_start(search, "line_start");
    rely_on_long_lines(search, "unused_toggles", LAST_PIXEL);
    for (size_t index = 0; index < sheet->lines.count; index++) {
        search_line(search, sheet->lines.items[index]);
    }
    for (size_t index = 0; index < sheet->modes.count; index++) {
        search_mode(search, sheet->modes.items[index]);
    }
}
