/* A mode's `gates` go into the gate override, which acts at once, while its fields change at VD.
 * Where that could put a pulse on the wrong pin, or cost a readout its gate, the modes get copies
 * of their fields instead, so that both change together. */
#include "backends/ad9925/ad9925.h"

#include "compiler/model/timeline/field_sequence.h"

#include <stdlib.h>
#include <string.h>

/* Why the override is unsafe. At most one of `plan` and `field` is set. */
struct override_hazard {
    const struct mode *mode;    /* Whose `gates` are the cause; NULL if there is no hazard. */
    const struct shutter *plan; /* Must switch it between a late gate and the readout's. */
    const struct field *field;  /* Has no pulse on a pin that it unmasks. */
};

/* The pins that pulse in a field while a mode runs it; while any does, for NULL. */
static int64_t pulsed_pins(const struct field *field, const struct mode *mode) {
    int64_t pins = 0;
    for (size_t pin = 0; pin < GATE_OUTPUT_COUNT; pin++) {
        pins |=
            flag(pin, field->gate.pins[pin].count > 0 && (!mode || mode_passes_gate(mode, pin)));
    }
    return pins;
}

/* The program times the switch by a delay, which needs the rest of field 0 for a margin. */
static struct override_hazard find_late_gate(const struct sheet *sheet) {
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        const struct shutter *plan = sheet->shutters.items[index];
        const struct mode *mode = mode_of(plan->mode);
        const struct mode *readout = mode_of(plan->readout);
        const struct field *field = field_of(mode->fields.items[0]);
        if (readout && plan->schedule.held_fields == 0 && !modes_share_gates(mode, readout) &&
            line_start_at(field, gate_lines_of(field).last + 1) > field_duration(field) / 3) {
            return (struct override_hazard){mode->gates.origin.given ? mode : readout,
                                            .plan = plan};
        }
    }
    return (struct override_hazard){0};
}

static bool runs_field(const struct mode *mode, const struct field *field) {
    bool found = false;
    for (size_t place = 0; place < mode->fields.count; place++) {
        found |= field_of(mode->fields.items[place]) == field;
    }
    return found;
}

/* The same fault in one of a mode's own fields is an error, which lowering the fields reports. */
static struct override_hazard find_stray_pulse(const struct sheet *sheet) {
    for (size_t index = 0; index < sheet->modes.count; index++) {
        const struct mode *mode = sheet->modes.items[index];
        for (size_t nth = 0; mode->gates.origin.given && nth < sheet->fields.count; nth++) {
            const struct field *field = sheet->fields.items[nth];
            if (field->heading.reached && field->gate.at.origin.given && !runs_field(mode, field) &&
                (mode->gates.value & ~pulsed_pins(field, NULL)) != 0) {
                return (struct override_hazard){mode, .field = field};
            }
        }
    }
    return (struct override_hazard){0};
}

/* The field with just those pins, which is added to the sheet unless it is among those from `first`
 * on. */
static const struct field *field_with_pins(struct arena *arena, struct sheet *sheet, size_t first,
                                           const struct field *field, int64_t pins) {
    for (size_t index = first; index < sheet->fields.count; index++) {
        if (pulsed_pins(sheet->fields.items[index], NULL) == pins) {
            return sheet->fields.items[index];
        }
    }
    struct field *copy = arena_copy(arena, field, sizeof *field);
    for (size_t pin = 0; pin < GATE_OUTPUT_COUNT; pin++) {
        copy->gate.pins[pin] = has_flag(pins, pin) ? copy->gate.pins[pin] : (struct waveform){0};
    }
    LIST_PUSH(arena, sheet->fields, copy);
    return copy;
}

static void copy_field(struct arena *arena, struct sheet *sheet, const struct sheet *written,
                       const struct field *field) {
    const size_t first = sheet->fields.count;
    for (size_t index = 0; index < sheet->modes.count; index++) {
        struct reference_list *fields = &sheet->modes.items[index]->fields;
        struct reference *items = arena_copy(arena, fields->items, fields->count * sizeof *items);
        const int64_t pins = pulsed_pins(field, written->modes.items[index]);
        for (size_t place = 0; place < fields->count; place++) {
            if (field_of(items[place]) == field) {
                items[place].target = &field_with_pins(arena, sheet, first, field, pins)->heading;
            }
        }
        fields->items = items;
    }
}

static void follow_mode(struct reference *mode, const struct sheet *sheet,
                        const struct sheet *written) {
    for (size_t index = 0; index < written->modes.count; index++) {
        if (mode_of(*mode) == written->modes.items[index]) {
            mode->target = &sheet->modes.items[index]->heading;
        }
    }
}

static const struct sheet *with_gates_in_fields(struct arena *arena, const struct sheet *written) {
    struct sheet *sheet = arena_copy(arena, written, sizeof *written);
    sheet->fields.count = sheet->fields.capacity = 0;
    sheet->modes.count = sheet->modes.capacity = 0;
    sheet->shutters.count = sheet->shutters.capacity = 0;
    for (size_t index = 0; index < written->modes.count; index++) {
        struct mode *mode = arena_copy(arena, written->modes.items[index], sizeof *mode);
        mode->gates = (struct number){0};
        LIST_PUSH(arena, sheet->modes, mode);
    }
    for (size_t index = 0; index < written->fields.count; index++) {
        if (written->fields.items[index]->heading.reached) {
            copy_field(arena, sheet, written, written->fields.items[index]);
        }
    }
    for (size_t index = 0; index < written->shutters.count; index++) {
        struct shutter *plan = arena_copy(arena, written->shutters.items[index], sizeof *plan);
        follow_mode(&plan->mode, sheet, written);
        follow_mode(&plan->readout, sheet, written);
        LIST_PUSH(arena, sheet->shutters, plan);
    }
    return sheet;
}

static void warn_of_hazard(const struct lowering *lowering, struct override_hazard hazard,
                           size_t slots_needed) {
    const struct span gates = hazard.mode->gates.origin.span;
    struct diagnostic *warning =
        hazard.plan
            ? report(lowering->diagnostics, RULE_UNSAFE_CHANGE, gates,
                     "shutter '%s' has too little time to switch to its readout's gates, so "
                     "it may read the wrong rows",
                     hazard.plan->heading.name)
            : report(lowering->diagnostics, RULE_UNSAFE_CHANGE, gates,
                     "on a change to or from mode '%s', field '%s' may pulse one of these "
                     "pins, though its gate has no pulse on it",
                     hazard.mode->heading.name, hazard.field->heading.name);
    add_note(warning, NO_SPAN,
             "with a field for each set of gates the change would be safe, but that takes %zu "
             "fields, and the %s holds %" PRId64,
             slots_needed, lowering->sheet->chip->title,
             chip_count(lowering->sheet->chip, "fields"));
    add_help(warning, "use fewer fields, or %s",
             hazard.plan ? "move the gate of the plan's first field to the first third of it"
                         : "fewer distinct gate pulses");
}

const struct sheet *ad9925_with_safe_gates(const struct lowering *lowering) {
    const struct sheet *written = lowering->sheet;
    const int64_t slots = chip_count(written->chip, "fields");
    int64_t used = 0;
    for (size_t index = 0; index < written->fields.count; index++) {
        used += written->fields.items[index]->heading.reached;
    }
    if (used > slots) {
        return written;
    }
    struct override_hazard hazard = find_late_gate(written);
    /* While a gate pulse is left over, the pins that have none in a field point at that. */
    const struct gate_pulses pulses = find_gate_pulses(lowering);
    if (!hazard.mode && pulses.list.count == pulses.room) {
        hazard = find_stray_pulse(written);
    }
    if (!hazard.mode) {
        return written;
    }
    const struct sheet *sheet = with_gates_in_fields(lowering->arena, written);
    if ((int64_t)sheet->fields.count <= slots) {
        return sheet;
    }
    warn_of_hazard(lowering, hazard, sheet->fields.count);
    return written;
}

/* Unlike `registers_get`, this leaves no sign that lifting has read the field. */
static int64_t peek(const struct registers *registers, struct field_name name) {
    const struct chip_field *field = chip_field(registers_chip(registers), name);
    return field ? registers_inspect(registers, field).value : 0;
}

/* The gate pulses of the field in a slot, under the override that some registers have or lack. */
static const char *describe_gates(struct arena *arena, const struct registers *registers,
                                  size_t slot) {
    const struct chip *chip = registers_chip(registers);
    const bool overrides = peek(registers, NAMED("SGMASKOVR_EN"));
    const int64_t pins = gate_pins_of(
        chip, peek(registers, overrides ? NAMED("SGMASK_OVR") : FIELD("SGMASK_#", slot)));
    struct text text = {.arena = arena};
    for (size_t output = 0; output < GATE_OUTPUT_COUNT; output++) {
        const size_t pin = gate_output_pin(chip, output);
        const size_t pulse =
            (size_t)list_item(peek(registers, FIELD("SGPATSEL_#", slot)), output, PULSE_ITEM);
        const int64_t start = peek(registers, FIELD("SGTOG1_#", pulse));
        const int64_t end = peek(registers, FIELD("SGTOG2_#", pulse));
        if (has_flag(pins, pin) && (start != NEVER || end != NEVER)) {
            text_format(&text, "%s%s at %" PRId64 "..%" PRId64, text.length > 0 ? " with " : "",
                        chip->pins.gates[pin].name, start, end);
        }
    }
    return text.length > 0 ? text_string(&text) : "no pin";
}

static int compare_words(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static bool has_gate(const struct registers *registers, size_t slot) {
    return slot < (size_t)chip_count(registers_chip(registers), "fields") &&
           (peek(registers, FIELD("SGLINE1_#", slot)) != NEVER ||
            peek(registers, FIELD("SGLINE2_#", slot)) != NEVER);
}

/* Sorted, since the order of the modes makes no difference. */
const char *ad9925_describe_passing_gates(struct arena *arena,
                                          const struct configuration *configuration,
                                          const struct program_state *mode) {
    const struct registers *own = state_last(mode);
    const struct slot_cycle cycle = cycle_from(peek(own, NAMED("MODE")));
    LIST(const char *) found = {0};
    for (size_t i = 0; i < configuration->by_kind[PROGRAM_MODE].count; i++) {
        const struct registers *other =
            state_last(configuration_state(configuration, PROGRAM_MODE, i));
        if (!peek(own, NAMED("SGMASKOVR_EN")) && !peek(other, NAMED("SGMASKOVR_EN"))) {
            continue;
        }
        for (size_t place = 0; place < cycle.count; place++) {
            const size_t slot = cycle.slots[place];
            const char *gates = has_gate(own, slot) ? describe_gates(arena, other, slot) : NULL;
            if (gates && !same_string(gates, describe_gates(arena, own, slot))) {
                LIST_PUSH(arena, found, format_string(arena, "%s in field %zu", gates, place));
            }
        }
    }
    if (found.count > 1) {
        qsort((void *)found.items, found.count, sizeof *found.items, compare_words);
    }
    struct text text = {.arena = arena};
    for (size_t i = 0; i < found.count; i++) {
        text_format(&text, "%s%s", i > 0 ? ", or " : "", found.items[i]);
    }
    return text_string(&text);
}
