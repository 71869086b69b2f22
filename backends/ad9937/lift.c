/* From the AD9937's registers back to a sheet: a mode for each program that selects a bank, with
 * its field and lines. The features have files of their own. */
#include "backends/ad9937/ad9937.h"

#include "compiler/model/sheet/schema.h"

/* A mode that is to be lifted. */
struct selection {
    const char *name; /* NULL where no program names it. */
    struct span span;
    size_t bank;
    const struct registers *control;
};

struct selections {
    LIST(struct selection) list;
    bool banks[BANK_COUNT];
};

static size_t selected_bank(const struct registers *control) {
    return (size_t)registers_get(control, NAMED("MODE"));
}

static void add_selection(struct arena *arena, struct selections *selections,
                          struct selection selection) {
    selections->banks[selection.bank] = true;
    LIST_PUSH(arena, selections->list, selection);
}

static void select_unless_selected(struct arena *arena, struct selections *selections, size_t bank,
                                   const struct registers *control) {
    if (!selections->banks[bank]) {
        const struct span span = registers_span(control, OF_BANK(bank, "VDLEN"));
        add_selection(arena, selections, (struct selection){NULL, span, bank, control});
    }
}

/* A table has no programs. It has the mode that it leaves running, and the other bank's too if it
 * wrote that field's length. */
static struct selections find_modes(const struct lifting *lifting) {
    const struct configuration *configuration = lifting->configuration;
    const struct registers *base = configuration->base;
    struct selections selections = {0};
    for (size_t index = 0; index < configuration->states.count; index++) {
        const struct program_state *state = configuration->states.items[index];
        if (state->kind == PROGRAM_MODE) {
            const struct registers *control = state_last(state);
            add_selection(
                lifting->arena, &selections,
                (struct selection){state->name, state->span, selected_bank(control), control});
        }
    }
    if (selections.list.count == 0) {
        const size_t running = selected_bank(base);
        select_unless_selected(lifting->arena, &selections, running, base);
        if (registers_has(base, OF_BANK(1 - running, "VDLEN"))) {
            select_unless_selected(lifting->arena, &selections, 1 - running, base);
        }
    }
    for (size_t index = 0; index < configuration->states.count; index++) {
        const struct program_state *state = configuration->states.items[index];
        if (state->kind == PROGRAM_SHUTTER) {
            select_unless_selected(lifting->arena, &selections, selected_bank(state_last(state)),
                                   state_last(state));
        }
    }
    return selections;
}

static const char *bank_letter(size_t bank) {
    return bank == 0 ? "a" : "b";
}

static uint32_t region_word(const struct registers *registers, struct region_place place) {
    const struct chip *chip = registers_chip(registers);
    const struct chip_field *field = chip_field(chip, IN_BANK(place.bank, "HDLEN#", place.region));
    return registers_word(registers, &chip->words[field->parts[0].word]);
}

static const struct line *lift_line(const struct reading *reading, struct region_place place) {
    struct arena *arena = reading->lifting->arena;
    const struct number length =
        ad9937_lift_length(reading->registers, IN_BANK(place.bank, "HDLEN#", place.region));
    const char *name = format_string(arena, "line_%s%zu", bank_letter(place.bank), place.region);
    struct line *line =
        sheet_add_block(arena, reading->lifting->sheet, &line_schema, name, length.origin.span);
    line->length = length;
    ad9937_lift_line_pattern(reading, place, line);
    ad9937_lift_line_blanking(reading, place, line);
    ad9937_lift_line_memory(reading, place, line);
    return line;
}

/* Regions whose words are equal share a line. */
static void lift_regions(const struct reading *reading, size_t bank, struct field *field) {
    const struct registers *registers = reading->registers;
    uint32_t words[REGION_COUNT];
    for (size_t index = 0; index < REGION_COUNT; index++) {
        const struct region_place place = {bank, index};
        if (!ad9937_region_is_used(registers, place)) {
            continue;
        }
        words[field->regions.count] = region_word(registers, place);
        size_t twin = 0;
        while (words[twin] != words[field->regions.count]) {
            twin++;
        }
        const struct line *line = twin < field->regions.count
                                      ? line_of(field->regions.items[twin].line)
                                      : lift_line(reading, place);
        struct region region = {.heading.span = line->heading.span,
                                .line = reference_to(&line->heading, line->heading.span)};
        if (index > 0) {
            region.start = lift_number(registers, IN_BANK(bank, "SCP#", index));
        }
        LIST_PUSH(reading->lifting->arena, field->regions, region);
    }
}

static const struct field *lift_field(const struct reading *reading,
                                      const struct selection *selection) {
    struct arena *arena = reading->lifting->arena;
    const size_t bank = selection->bank;
    const struct number length = lift_number(reading->registers, OF_BANK(bank, "VDLEN"));
    struct field *field =
        sheet_add_block(arena, reading->lifting->sheet, &field_schema,
                        format_string(arena, "field_%s", bank_letter(bank)), length.origin.span);
    /* ad9937_check refuses a field of no lines, but a sheet cannot even hold one. */
    field->length = number_at(max(length.value, 1), length.origin.span);
    field->last_line = ad9937_lift_length(reading->registers, OF_BANK(bank, "HDLASTLEN"));
    lift_regions(reading, bank, field);
    ad9937_lift_field_blanking(reading, bank, field);
    ad9937_lift_gate(reading, bank, selection->control, &field->gate);
    return field;
}

static struct mode *lift_mode(const struct reading *reading, const struct selection *selection) {
    struct arena *arena = reading->lifting->arena;
    const struct field *field = lift_field(reading, selection);
    const char *name = selection->name
                           ? selection->name
                           : format_string(arena, "mode_%s", bank_letter(selection->bank));
    struct mode *mode =
        sheet_add_block(arena, reading->lifting->sheet, &mode_schema, name, selection->span);
    struct reference *reference = NEW(arena, struct reference);
    *reference = reference_to(&field->heading, field->heading.span);
    mode->fields = (struct reference_list){reference->origin, reference, 1};
    mode->sync = ad9937_lift_sync(reading, selection->bank);
    mode->substrate.pulse = ad9937_lift_substrate(reading, selection->bank);
    return mode;
}

/* What all modes have alike is said once, for the sheet. */
static void share_pulses(struct sheet *sheet) {
    const struct mode *first = sheet->modes.items[0];
    sheet->sync.pulses = first->sync;
    sheet->substrate.pulse = first->substrate.pulse;
    for (size_t index = 1; index < sheet->modes.count; index++) {
        if (!waveform_equal(&sheet->modes.items[index]->substrate.pulse, &first->substrate.pulse)) {
            sheet->substrate.pulse = (struct waveform){0};
        }
    }
}

static void lift_plan(const struct reading *reading, const struct mode *mode, const char *name,
                      struct span span, const struct registers *control) {
    struct shutter *plan = sheet_add_block(reading->lifting->arena, reading->lifting->sheet,
                                           &shutter_schema, name, span);
    plan->mode = reference_to(&mode->heading, span);
    ad9937_lift_plan(reading, control, plan);
}

/* A plan belongs to the first mode of the bank that it selects. A table may leave the substrate
 * pulsing, which `init` never does: that is a plan too. */
static void lift_plans(const struct reading *reading, const struct mode *const modes[BANK_COUNT]) {
    const struct configuration *configuration = reading->lifting->configuration;
    for (size_t index = 0; index < configuration->states.count; index++) {
        const struct program_state *state = configuration->states.items[index];
        const struct registers *control = state_last(state);
        const struct mode *mode = modes[selected_bank(control)];
        if (state->kind == PROGRAM_SHUTTER) {
            lift_plan(reading, mode, state->name, state->span, control);
        } else if (configuration->states.count == 1 && ad9937_pulses_substrate(control, mode)) {
            lift_plan(reading, mode, "running", registers_span(control, NAMED("OFDNUM")), control);
        }
    }
}

void ad9937_lift(const struct lifting *lifting) {
    struct reading reading = {.lifting = lifting, .registers = lifting->configuration->base};
    const struct selections selections = find_modes(lifting);
    const struct mode *first_modes[BANK_COUNT] = {0};
    ad9937_lift_settings(lifting);
    ad9937_lift_patterns(&reading, selections.banks);
    ad9937_lift_memories(&reading, selections.banks);
    for (size_t index = 0; index < selections.list.count; index++) {
        const struct selection *selection = &selections.list.items[index];
        const struct mode *mode = lift_mode(&reading, selection);
        if (!first_modes[selection->bank]) {
            first_modes[selection->bank] = mode;
        }
    }
    share_pulses(lifting->sheet);
    ad9937_lift_special_h(lifting);
    lift_plans(&reading, first_modes);
}
