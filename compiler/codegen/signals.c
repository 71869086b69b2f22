/* Lowers and lifts what several chips store alike: high-speed clocks, runs of toggles, standby
 * codes and the clock divider. */
#include "compiler/codegen/signals.h"

#include <inttypes.h>
#include <string.h>

int64_t step_code(const struct chip *chip, int64_t step) {
    const struct edge_coding *edges = &chip->edges;
    return step / edges->steps_per_quadrant * edges->codes_per_quadrant +
           step % edges->steps_per_quadrant;
}

static const char *list_step_codes(struct arena *arena, const struct chip *chip) {
    const int64_t steps = chip->edges.steps_per_quadrant;
    const size_t quadrants = (size_t)(chip->edges.steps_per_pixel / steps);
    struct text text = {.arena = arena};
    for (size_t quadrant = 0; quadrant < quadrants; quadrant++) {
        const int64_t first = step_code(chip, (int64_t)quadrant * steps);
        text_add_separator(&text, quadrant, quadrants, "and");
        text_format(&text, "%" PRId64 " to %" PRId64, first, first + steps - 1);
    }
    return text_string(&text);
}

struct number lift_number(const struct registers *registers, struct field_name name) {
    struct span span;
    const int64_t value = registers_get_with_span(registers, name, &span);
    return number_at(value, span);
}

struct number lift_step(const struct lifting *lifting, struct field_name name) {
    struct number number = lift_number(lifting->configuration->base, name);
    const struct chip *chip = lifting->sheet->chip;
    int64_t quadrant = number.value / chip->edges.codes_per_quadrant;
    int64_t step = number.value % chip->edges.codes_per_quadrant;
    if (step >= chip->edges.steps_per_quadrant) {
        add_help(report(lifting->diagnostics, RULE_OUT_OF_RANGE, number.origin.span,
                        "%s is %" PRId64 ", which is the code of none of a pixel's %" PRId64
                        " steps",
                        chip_field(chip, name)->name, number.value, chip->edges.steps_per_pixel),
                 "the codes are %s", list_step_codes(lifting->arena, chip));
    }
    number.value =
        quadrant * chip->edges.steps_per_quadrant + min(step, chip->edges.steps_per_quadrant - 1);
    return number;
}

void lower_clock(const struct lowering *lowering, const struct clock_fields *fields,
                 const struct waveform *clock) {
    struct registers *base = lowering->configuration->base;
    const struct sheet *sheet = lowering->sheet;
    /* A `registers` block that sets one of the three counts on the others being as written. */
    const bool inverted =
        clock->initial && fields->polarity &&
        (overrides_field(sheet, fields->rise) || overrides_field(sheet, fields->fall) ||
         overrides_field(sheet, fields->polarity));
    const bool swapped = clock->initial && !inverted;
    struct toggle rise = clock->toggles[swapped];
    struct toggle fall = clock->toggles[!swapped];
    registers_set(base, NAMED(fields->rise), step_code(lowering->sheet->chip, rise.at), rise.span);
    registers_set(base, NAMED(fields->fall), step_code(lowering->sheet->chip, fall.at), fall.span);
    if (fields->polarity) {
        registers_set(base, NAMED(fields->polarity), fields->upright ^ inverted,
                      clock->origin.span);
    }
}

struct waveform lift_clock(const struct lifting *lifting, const struct clock_fields *fields) {
    struct number rise = lift_step(lifting, NAMED(fields->rise));
    struct number fall = lift_step(lifting, NAMED(fields->fall));
    const struct toggle toggles[] = {{.at = rise.value, .span = rise.origin.span},
                                     {.at = fall.value, .span = fall.origin.span}};
    const struct registers *base = lifting->configuration->base;
    return (struct waveform){
        .origin = rise.origin,
        .initial =
            fields->polarity && registers_get(base, NAMED(fields->polarity)) != fields->upright,
        .toggles = arena_copy(lifting->arena, toggles, sizeof toggles),
        .count = COUNT_OF(toggles),
    };
}

struct field_name toggle_field(const struct toggle_fields *fields, size_t index) {
    struct field_name name = fields->first;
    name.numbers[fields->varying] += index;
    return name;
}

static void lower_toggle(const struct lowering *lowering, struct registers *registers,
                         struct field_name name, struct toggle toggle, int64_t delay) {
    const struct chip_field *field = registers_field(registers, name);
    const char *title = lowering->sheet->chip->title;
    if (toggle.at < delay) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_OUT_OF_RANGE, toggle.span,
                   "with 'retime' the %s delays HBLK by %s, so it cannot toggle at pixel "
                   "%" PRId64,
                   title, counted(lowering->arena, delay, "pixel"), toggle.at);
        add_help(message, "move this to pixel %" PRId64 " or later, or turn 'retime' off", delay);
        add_step_fix(lowering->diagnostics, message, toggle.span, delay - toggle.at);
    } else if (field && toggle.at - delay >= field_ones(field)) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_OUT_OF_RANGE, toggle.span,
                   "a toggle at %" PRId64 " is too late for the %s, whose last is at %" PRId64,
                   toggle.at, title, field_ones(field) - 1 + delay);
        const int64_t last = field_ones(field) - 1 + delay;
        add_help(message, "move it to %" PRId64 " or earlier", last);
        add_step_fix(lowering->diagnostics, message, toggle.span, last - toggle.at);
    } else {
        registers_set(registers, name, toggle.at - delay, toggle.span);
    }
}

void lower_toggles(const struct lowering *lowering, struct registers *registers,
                   const struct toggle_fields *fields, const struct waveform *waveform) {
    if (waveform->count > fields->count) {
        add_help(report(lowering->diagnostics, RULE_CAPACITY, waveform->toggles[fields->count].span,
                        "this makes %zu toggles, but the %s has room for %zu here", waveform->count,
                        lowering->sheet->chip->title, fields->count),
                 "use fewer ranges");
    }
    for (size_t i = 0; i < fields->count; i++) {
        struct field_name name = toggle_field(fields, i);
        if (i < waveform->count) {
            lower_toggle(lowering, registers, name, waveform->toggles[i], fields->delay);
        } else {
            registers_park(registers, name);
        }
    }
}

struct waveform lift_toggles(struct arena *arena, const struct registers *registers,
                             const struct toggle_fields *fields, bool initial) {
    struct toggle *toggles = NEW_ARRAY(arena, struct toggle, fields->count);
    struct waveform waveform = {.origin = {registers_span(registers, fields->first), true},
                                .initial = initial,
                                .toggles = toggles};
    for (size_t i = 0; i < fields->count; i++) {
        struct field_name name = toggle_field(fields, i);
        if (!registers_parked(registers, name)) {
            struct number at = lift_number(registers, name);
            toggles[waveform.count++] =
                (struct toggle){.at = at.value + fields->delay, .span = at.origin.span};
        }
    }
    return waveform;
}

struct waveform lift_pulses(struct arena *arena, const struct registers *registers,
                            const struct toggle_fields *fields) {
    struct waveform pulses = lift_toggles(arena, registers, fields, false);
    for (size_t i = 0; pulses.count % 2 == 1 && i < fields->count; i++) {
        if (registers_parked(registers, toggle_field(fields, i))) {
            struct number end = lift_number(registers, toggle_field(fields, i));
            struct toggle *toggles = NEW_ARRAY(arena, struct toggle, pulses.count + 1);
            memcpy(toggles, pulses.toggles, pulses.count * sizeof *toggles);
            toggles[pulses.count++] =
                (struct toggle){.at = end.value + fields->delay, .span = end.origin.span};
            pulses.toggles = toggles;
        }
    }
    return pulses;
}

void set_blanking_level(struct arena *arena, struct waveform *hblk, bool h1_high) {
    struct toggle *toggles = NEW_ARRAY(arena, struct toggle, hblk->count);
    for (size_t i = 0; i < hblk->count; i++) {
        toggles[i] = hblk->toggles[i];
        toggles[i].h1_high = h1_high;
    }
    hblk->toggles = toggles;
}

int64_t standby_code(int64_t depth) {
    return depth == STANDBY_LIGHT ? 1 : depth == STANDBY_MEDIUM ? 2 : 3;
}

enum standby_depth standby_depth_of(int64_t code) {
    return code == 1 ? STANDBY_LIGHT : code == 2 ? STANDBY_MEDIUM : STANDBY_DEEP;
}

void lower_divider(const struct lowering *lowering, const char *field) {
    const struct clock *clock = &lowering->sheet->clock;
    registers_set(lowering->configuration->base, NAMED(field),
                  rational_compare(clock->input.value, clock->pixel.value) != 0,
                  clock->input.origin.given ? clock->input.origin.span : NO_SPAN);
}

void lift_divider(const struct lifting *lifting, const char *field) {
    struct clock *clock = &lifting->sheet->clock;
    struct number divides = lift_number(lifting->configuration->base, NAMED(field));
    if (divides.value) {
        clock->input = (struct exact){divides.origin,
                                      rational_multiply(clock->pixel.value, rational_whole(2))};
    }
}
