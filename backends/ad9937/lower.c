/* From a sheet to the AD9937's registers: each mode into a bank, and the control words that each
 * program writes. The features have files of their own. */
#include "backends/ad9937/ad9937.h"

#include "compiler/model/chip/alternatives.h"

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
    if (!registers_parked(lowering->configuration->base, name)) {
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

/* The words that pick a mode and a plan. They alone wait for VD, so they alone change while the
 * chip runs. */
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
    ad9937_lower_patterns(lowering, &banks);
    ad9937_lower_gates(lowering, &banks);
    ad9937_lower_single_pulses(lowering, &banks);
    ad9937_lower_memories(lowering, &banks);
    ad9937_lower_special_h(lowering, &banks);
    ad9937_lower_substrate(lowering, &banks);
    lower_programs(lowering, &banks);
}
