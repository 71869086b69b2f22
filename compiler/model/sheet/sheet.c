/* Making and comparing a sheet's values, following its references, and measuring its fields. */
#include "compiler/model/sheet/sheet.h"

struct number number_at(int64_t value, struct span span) {
    return (struct number){.origin = {.span = span, .given = true}, .value = value};
}

bool waveform_equal(const struct waveform *left, const struct waveform *right) {
    if (left->initial != right->initial || left->external != right->external ||
        left->count != right->count) {
        return false;
    }
    for (size_t index = 0; index < left->count; index++) {
        if (left->toggles[index].at != right->toggles[index].at ||
            left->toggles[index].h1_high != right->toggles[index].h1_high) {
            return false;
        }
    }
    return true;
}

bool waveform_rises(const struct waveform *waveform) {
    for (size_t i = 1; i < waveform->count; i++) {
        if (waveform->toggles[i].at <= waveform->toggles[i - 1].at) {
            return false;
        }
    }
    return true;
}

struct waveform waveform_delayed(struct arena *arena, const struct waveform *waveform,
                                 int64_t delay) {
    struct toggle *toggles = NEW_ARRAY(arena, struct toggle, waveform->count);
    for (size_t index = 0; index < waveform->count; index++) {
        toggles[index] = waveform->toggles[index];
        toggles[index].at += delay;
    }
    struct waveform delayed = *waveform;
    delayed.toggles = toggles;
    return delayed;
}

const char *level_word(bool high) {
    return high ? "high" : "low";
}

int64_t clock_rise(const struct waveform *clock) {
    return clock->toggles[clock->initial ? 1 : 0].at;
}

int64_t clock_fall(const struct waveform *clock) {
    return clock->toggles[clock->initial ? 0 : 1].at;
}

bool has_own_h2(const struct horizontal *horizontal) {
    return clock_rise(&horizontal->h2) != clock_fall(&horizontal->h1) ||
           clock_fall(&horizontal->h2) != clock_rise(&horizontal->h1);
}

bool has_own_h3(const struct horizontal *horizontal) {
    return clock_rise(&horizontal->h3) != clock_rise(&horizontal->h1) ||
           clock_fall(&horizontal->h3) != clock_fall(&horizontal->h1);
}

bool gpo_counts_fields(const struct gpo *gpo) {
    return gpo->signal.value == GPO_PULSE &&
           (gpo->repeat.value == GPO_EACH_PERIOD || gpo->repeat.value == GPO_ONCE);
}

unsigned gpo_truth_table(enum gpo_logic logic) {
    static const unsigned tables[] = {[LOGIC_AND] = 0x8,  [LOGIC_OR] = 0xE,  [LOGIC_XOR] = 0x6,
                                      [LOGIC_NAND] = 0x7, [LOGIC_NOR] = 0x1, [LOGIC_XNOR] = 0x9};
    return tables[logic];
}

/* A heading is the first member of its block, so each of these casts is sound. */
const struct pattern *pattern_of(struct reference reference) {
    return (const struct pattern *)reference.target;
}

const struct memory *memory_of(struct reference reference) {
    return (const struct memory *)reference.target;
}

const struct line *line_of(struct reference reference) {
    return (const struct line *)reference.target;
}

const struct field *field_of(struct reference reference) {
    return (const struct field *)reference.target;
}

const struct mode *mode_of(struct reference reference) {
    return (const struct mode *)reference.target;
}

struct reference reference_to(const struct heading *target, struct span span) {
    return (struct reference){.origin = {.span = span, .given = true}, .target = target};
}

bool resting_level(const struct sheet *sheet, size_t pin) {
    return sheet->patterns.count > 0 && sheet->patterns.items[0]->v[pin].initial;
}

const struct number *line_repeat(const struct line *line, const struct number *of_sweep,
                                 enum parity parity, bool second_counter) {
    const struct alternate *own = &line->by_parity[parity];
    const bool has_own_count = second_counter && (own->counter2_repeat.origin.given ||
                                                  line->both.counter2_repeat.origin.given);
    if (of_sweep->origin.given && !has_own_count) {
        return of_sweep;
    }
    return second_counter ? &own->counter2_repeat : &own->repeat;
}

int64_t origin_delay(const struct sheet *sheet) {
    return sheet->sync.origin.value == ORIGIN_HD && sheet->sync.role.value == SYNC_SLAVE
               ? chip_count(sheet->chip, "slave_counter_delay_pixels")
               : 0;
}

/* The first region covers line 0 wherever it says it starts, so that every line has a region. */
size_t region_at(const struct field *field, int64_t line) {
    size_t found = 0;
    int64_t latest = 0;
    for (size_t region = 1; region < field->regions.count; region++) {
        const int64_t start = field->regions.items[region].start.value;
        if (start > latest && start <= line) {
            found = region;
        }
        latest = max(latest, start);
    }
    return found;
}

int64_t region_line_count(const struct field *field, size_t region) {
    const int64_t start = region == 0 ? 0 : field->regions.items[region].start.value;
    if (start >= field->length.value || region_at(field, start) != region) {
        return 0;
    }
    for (size_t next = region + 1; next < field->regions.count; next++) {
        if (field->regions.items[next].start.value > start) {
            return min(field->regions.items[next].start.value, field->length.value) - start;
        }
    }
    return field->length.value - start;
}

static int64_t region_line_length(const struct field *field, size_t region) {
    return line_of(field->regions.items[region].line)->length.value;
}

int64_t line_length_at(const struct field *field, int64_t line) {
    if (line == field->length.value - 1 && field->last_line.origin.given) {
        return field->last_line.value;
    }
    return region_line_length(field, region_at(field, line));
}

int64_t line_start_at(const struct field *field, int64_t line) {
    const int64_t last = field->length.value - 1;
    int64_t pixels = line > last ? line_length_at(field, last) : 0;
    int64_t left = min(line, last);
    for (size_t region = 0; region < field->regions.count && left > 0; region++) {
        const int64_t lines = min(left, region_line_count(field, region));
        pixels += lines * region_line_length(field, region);
        left -= lines;
    }
    return pixels;
}

int64_t field_duration(const struct field *field) {
    return line_start_at(field, field->length.value);
}

int64_t mode_duration(const struct mode *mode) {
    int64_t pixels = 0;
    for (size_t index = 0; index < mode->fields.count; index++) {
        pixels += field_duration(field_of(mode->fields.items[index]));
    }
    return pixels;
}

struct rational pixels_to_seconds(const struct sheet *sheet, struct rational pixels) {
    return rational_divide(pixels, sheet->clock.pixel.value);
}

const char *describe_time(struct arena *arena, const struct sheet *sheet, struct rational pixels) {
    return describe_pixel_time(arena, pixels, sheet->clock.pixel.value, false);
}
