/* Lowers each mode into one of the AD9937's two banks, checks the banks, and lifts them back to
 * modes with their fields and lines. The other files each do the same for one feature. */
#include "backends/ad9937/ad9937.h"
#include "compiler/model/chip/alternatives.h"
#include "compiler/model/sheet/schema.h"

static struct bank bank_of(size_t index, const struct mode *mode) {
    struct bank bank = {.index = index, .mode = mode, .field = field_of(mode->fields.items[0])};
    const size_t last = bank.field->regions.count - 1;
    for (size_t region = 0; region < REGION_COUNT; region++) {
        bank.lines[region] = line_of(bank.field->regions.items[region < last ? region : last].line);
    }
    return bank;
}

/* A mode is a bank here. A chip with slots for fields has as many modes as it likes. */
static struct banks take_banks(const struct lowering *lowering) {
    const struct sheet *sheet = lowering->sheet;
    struct banks banks = {0};
    for (; banks.count < sheet->modes.count && banks.count < BANK_COUNT; banks.count++) {
        banks.items[banks.count] = bank_of(banks.count, sheet->modes.items[banks.count]);
    }
    record_slots(lowering, "modes", (int64_t)sheet->modes.count, BANK_COUNT);
    if (sheet->modes.count > BANK_COUNT) {
        const struct heading *mode = &sheet->modes.items[BANK_COUNT]->heading;
        struct diagnostic *error =
            report(lowering->diagnostics, RULE_CAPACITY, mode->span,
                   "no room for mode '%s': the sheet needs %zu modes, but the %s has %d",
                   mode->name, sheet->modes.count, sheet->chip->title, BANK_COUNT);
        note_chips_reaching(error, "fields", BANK_COUNT + 1);
        add_help(error, "choose among the modes with `if`, and make a build for each choice");
    }
    return banks;
}

/* The counter of so long a line reaches the value that unused toggles are parked at. */
static void warn_of_longest_line(const struct lowering *lowering, struct field_name name,
                                 struct number length) {
    if (length.value - 1 != field_ones(registers_field(lowering->configuration->base, name))) {
        return;
    }
    struct diagnostic *warning =
        report(lowering->diagnostics, RULE_ASSUMED, length.origin.span,
               "a line of %" PRId64 " pixels reaches pixel %" PRId64 ", where the %s keeps its "
               "unused toggles; that is assumed to be harmless",
               length.value, length.value - 1, lowering->sheet->chip->title);
    add_help(warning, "make the line one pixel shorter, or check HD and the H clocks on a bench");
}

static void lower_line_length(const struct lowering *lowering, struct field_name name,
                              struct number length) {
    ad9937_lower_length(lowering->configuration->base, name, length);
    warn_of_longest_line(lowering, name, length);
}

static void lower_geometry(const struct lowering *lowering, const struct bank *bank) {
    struct registers *base = lowering->configuration->base;
    const struct field *field = bank->field;
    registers_set(base, OF_BANK(bank->index, "VDLEN"), field->length.value,
                  field->length.origin.span);
    lower_line_length(lowering, OF_BANK(bank->index, "HDLASTLEN"), field->last_line);
    for (size_t region = 0; region < REGION_COUNT; region++) {
        lower_line_length(lowering, IN_BANK(bank->index, "HDLEN#", region),
                          bank->lines[region]->length);
    }
    for (size_t region = 1; region < REGION_COUNT; region++) {
        const struct number start = region < field->regions.count
                                        ? field->regions.items[region].start
                                        : (struct number){.value = UNUSED_REGION};
        registers_set(base, IN_BANK(bank->index, "SCP#", region), start.value, start.origin.span);
    }
}

/* Sets the control words that pick a mode and a plan. Only these wait for VD, so only these may
 * change while the chip runs. */
static void select_mode(const struct lowering *lowering, const struct bank *bank,
                        const struct shutter *plan, struct registers *control) {
    const struct gate *gate = &bank->field->gate;
    registers_set(control, NAMED("MODE"), (int64_t)bank->index, bank->mode->heading.span);
    registers_set(control, NAMED("TGEN"), gate->at.origin.given, gate->heading.span);
    ad9937_select_single_pulses(lowering->sheet, gate, control);
    ad9937_select_plan(lowering, plan, control);
}

static void lower_programs(const struct lowering *lowering, const struct banks *banks) {
    const struct configuration *configuration = lowering->configuration;
    const struct sheet *sheet = lowering->sheet;
    for (size_t index = 0; index < banks->count; index++) {
        const struct bank *bank = &banks->items[index];
        if (index == 0) {
            select_mode(lowering, bank, NULL, configuration->base);
        }
        select_mode(lowering, bank, NULL,
                    state_first(configuration_state(configuration, PROGRAM_MODE, index)));
        for (size_t nth = 0; nth < sheet->shutters.count; nth++) {
            const struct shutter *plan = sheet->shutters.items[nth];
            if (mode_of(plan->mode) == bank->mode && !plan->heading.faulty) {
                select_mode(lowering, bank, plan,
                            state_first(configuration_state(configuration, PROGRAM_SHUTTER, nth)));
            }
        }
    }
}

void ad9937_lower(const struct lowering *lowering) {
    const struct banks banks = take_banks(lowering);
    ad9937_lower_settings(lowering);
    for (size_t index = 0; index < banks.count; index++) {
        lower_geometry(lowering, &banks.items[index]);
        ad9937_lower_sync(lowering, &banks.items[index]);
        ad9937_lower_blanking(lowering, &banks.items[index]);
    }
    ad9937_end_carried_masks(lowering, &banks);
    ad9937_check_late_vd(lowering, &banks);
    ad9937_lower_patterns(lowering, &banks);
    ad9937_lower_gates(lowering, &banks);
    ad9937_lower_single_pulses(lowering, &banks);
    ad9937_lower_memories(lowering, &banks);
    ad9937_lower_special_h(lowering, &banks);
    ad9937_lower_substrate(lowering, &banks);
    lower_programs(lowering, &banks);
}

/* Checks on a `registers` block, for faults that a lifted sheet could not show. */

static void check_top_rail(const struct lowering *lowering) {
    const struct registers *base = lowering->configuration->base;
    const bool direct = lowering->sheet->board.driver.value == DRIVER_DIRECT;
    const struct number inverted = lift_number(base, NAMED("TGOFD_INVERT"));
    if (inverted.value != direct) {
        struct diagnostic *error = report(
            lowering->diagnostics, RULE_UNSAFE_STANDBY, inverted.origin.span,
            "with %s driver, TGOFD_INVERT = %" PRId64 " would rest the gates and the "
            "substrate at the top rail",
            direct ? "a direct" : "an inverting", registers_get_raw(base, NAMED("TGOFD_INVERT")));
        add_help(error, "leave it to `board { driver = %s; }`, if that is the board's driver",
                 direct ? "inverting" : "direct");
    }
}

static void check_bank(const struct lowering *lowering, size_t bank) {
    const struct registers *base = lowering->configuration->base;
    const struct number length = lift_number(base, OF_BANK(bank, "VDLEN"));
    if (length.value == 0) {
        struct diagnostic *error =
            report(lowering->diagnostics, RULE_OUT_OF_RANGE, length.origin.span,
                   "VDLEN_%s = 0 is a field of no lines", BANK_LABEL(bank));
        add_help(error, "make it at least 1");
    }
    for (size_t region = 0; region < REGION_COUNT; region++) {
        ad9937_check_selector(lowering->diagnostics, base, (struct region_place){bank, region});
    }
}

void ad9937_check(const struct lowering *lowering) {
    check_top_rail(lowering);
    for (size_t bank = 0; bank < BANK_COUNT; bank++) {
        check_bank(lowering, bank);
    }
    if (lowering->sheet->overrides.count > 0 && lowering->diagnostics->faults == 0) {
        ad9937_check_single_pulses(lowering);
    }
}

/* Lifting makes a mode for each program that selects a bank. */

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
    for (size_t index = 0; index < configuration->by_kind[PROGRAM_MODE].count; index++) {
        const struct program_state *state = configuration_state(configuration, PROGRAM_MODE, index);
        const struct registers *control = state_last(state);
        add_selection(
            lifting->arena, &selections,
            (struct selection){state->name, state->span, selected_bank(control), control});
    }
    if (selections.list.count == 0) {
        const size_t running = selected_bank(base);
        select_unless_selected(lifting->arena, &selections, running, base);
        if (registers_has(base, OF_BANK(1 - running, "VDLEN"))) {
            select_unless_selected(lifting->arena, &selections, 1 - running, base);
        }
    }
    for (size_t index = 0; index < configuration->by_kind[PROGRAM_SHUTTER].count; index++) {
        const struct program_state *state =
            configuration_state(configuration, PROGRAM_SHUTTER, index);
        select_unless_selected(lifting->arena, &selections, selected_bank(state_last(state)),
                               state_last(state));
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

static const struct line *lift_line(const struct bank_lifter *lifter, struct region_place place) {
    struct arena *arena = lifter->lifting->arena;
    const struct number length =
        ad9937_lift_length(lifter->registers, IN_BANK(place.bank, "HDLEN#", place.region));
    const char *name = format_string(arena, "line_%s%zu", bank_letter(place.bank), place.region);
    struct line *line =
        sheet_add_block(arena, lifter->lifting->sheet, &line_schema, name, length.origin.span);
    line->length = length;
    ad9937_lift_line_pattern(lifter, place, line);
    ad9937_lift_line_blanking(lifter, place, line);
    ad9937_lift_line_memory(lifter, place, line);
    return line;
}

/* Regions whose words are equal share a line. */
static void lift_regions(const struct bank_lifter *lifter, size_t bank, struct field *field) {
    const struct registers *registers = lifter->registers;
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
                                      : lift_line(lifter, place);
        struct region region = {.heading.span = line->heading.span,
                                .line = reference_to(&line->heading, line->heading.span)};
        if (index > 0) {
            region.start = lift_number(registers, IN_BANK(bank, "SCP#", index));
        }
        LIST_PUSH(lifter->lifting->arena, field->regions, region);
    }
}

static const struct field *lift_field(const struct bank_lifter *lifter,
                                      const struct selection *selection) {
    struct arena *arena = lifter->lifting->arena;
    const size_t bank = selection->bank;
    const struct number length = lift_number(lifter->registers, OF_BANK(bank, "VDLEN"));
    struct field *field =
        sheet_add_block(arena, lifter->lifting->sheet, &field_schema,
                        format_string(arena, "field_%s", bank_letter(bank)), length.origin.span);
    /* ad9937_check refuses a field of no lines, but a sheet cannot even hold one. */
    field->length = number_at(max(length.value, 1), length.origin.span);
    field->last_line = ad9937_lift_length(lifter->registers, OF_BANK(bank, "HDLASTLEN"));
    lift_regions(lifter, bank, field);
    ad9937_lift_field_blanking(lifter, bank, field);
    ad9937_lift_gate(lifter, bank, selection->control, &field->gate);
    return field;
}

static struct mode *lift_mode(const struct bank_lifter *lifter, const struct selection *selection) {
    struct arena *arena = lifter->lifting->arena;
    const struct field *field = lift_field(lifter, selection);
    const char *name = selection->name
                           ? selection->name
                           : format_string(arena, "mode_%s", bank_letter(selection->bank));
    struct mode *mode =
        sheet_add_block(arena, lifter->lifting->sheet, &mode_schema, name, selection->span);
    struct reference *reference = NEW(arena, struct reference);
    *reference = reference_to(&field->heading, field->heading.span);
    mode->fields = (struct reference_list){reference->origin, reference, 1};
    mode->sync = ad9937_lift_sync(lifter, selection->bank);
    mode->substrate.pulse = ad9937_lift_substrate(lifter, selection->bank);
    if (selection->name) {
        ad9937_lift_mode_pulses(lifter, selection->control, mode);
    }
    return mode;
}

/* Pulses that all modes share are moved to the sheet's own settings. */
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

static void lift_plan(const struct bank_lifter *lifter, const struct mode *mode, const char *name,
                      struct span span, const struct registers *control) {
    struct shutter *plan = sheet_add_block(lifter->lifting->arena, lifter->lifting->sheet,
                                           &shutter_schema, name, span);
    plan->mode = reference_to(&mode->heading, span);
    ad9937_lift_plan(lifter, control, plan);
}

/* A plan belongs to the first mode of the bank that it selects. A table may leave the substrate
 * pulsing, which `init` never does: that is a plan too. */
static void lift_plans(const struct bank_lifter *lifter,
                       const struct mode *const modes[BANK_COUNT]) {
    const struct configuration *configuration = lifter->lifting->configuration;
    for (size_t index = 0; index < configuration->states.count; index++) {
        const struct program_state *state = configuration->states.items[index];
        const struct registers *control = state_last(state);
        const struct mode *mode = modes[selected_bank(control)];
        if (state->kind == PROGRAM_SHUTTER) {
            lift_plan(lifter, mode, state->name, state->span, control);
        } else if (configuration->states.count == 1 && ad9937_pulses_substrate(control, mode)) {
            lift_plan(lifter, mode, "running", registers_span(control, NAMED("OFDNUM")), control);
        }
    }
}

void ad9937_lift(const struct lifting *lifting) {
    struct bank_lifter lifter = {.lifting = lifting, .registers = lifting->configuration->base};
    const struct selections selections = find_modes(lifting);
    const struct mode *first_modes[BANK_COUNT] = {0};
    ad9937_lift_settings(lifting);
    ad9937_lift_patterns(&lifter, selections.banks);
    ad9937_lift_memories(&lifter, selections.banks);
    for (size_t index = 0; index < selections.list.count; index++) {
        const struct selection *selection = &selections.list.items[index];
        const struct mode *mode = lift_mode(&lifter, selection);
        if (!first_modes[selection->bank]) {
            first_modes[selection->bank] = mode;
        }
    }
    share_pulses(lifting->sheet);
    ad9937_lift_special_h(lifting);
    lift_plans(&lifter, first_modes);
}
