/* Runs a back end in each direction, with what is the same for every chip round it. */
#include "compiler/codegen/backend.h"

#include "compiler/codegen/mapped.h"
#include "compiler/front/shutter/plan.h"
#include "compiler/model/sheet/defaults.h"

#include <inttypes.h>

const struct backend *backend_of(const struct chip *chip) {
    const struct backend *const *backend = backends;
    while (*backend && !same_string((*backend)->family, chip->family)) {
        backend++;
    }
    return *backend;
}

struct configuration *lower_sheet(struct arena *arena, const struct backend *backend,
                                  const struct sheet *sheet, struct diagnostics *diagnostics) {
    struct configuration *configuration = NEW(arena, struct configuration);
    *configuration =
        (struct configuration){.arena = arena,
                               .chip = sheet->chip,
                               .base = registers_create(arena, sheet->chip, diagnostics)};
    configuration_add(configuration, PROGRAM_INIT, NULL, NO_SPAN);
    configuration_add(configuration, PROGRAM_STANDBY, NULL, NO_SPAN);
    configuration_add(configuration, PROGRAM_WAKE, NULL, NO_SPAN);
    for (size_t i = 0; i < sheet->modes.count; i++) {
        const struct heading *mode = &sheet->modes.items[i]->heading;
        configuration_add(configuration, PROGRAM_MODE, mode->name, mode->span);
    }
    for (size_t i = 0; i < sheet->shutters.count; i++) {
        const struct heading *plan = &sheet->shutters.items[i]->heading;
        configuration_add(configuration, PROGRAM_SHUTTER, plan->name, plan->span);
    }
    const struct lowering lowering = {arena, sheet, configuration, diagnostics};
    lower_mapped_properties(&lowering);
    backend->lower(&lowering);
    return configuration;
}

/* One entry of a `registers` block on its way through the programs. */
struct overriding {
    const struct lowering *lowering;
    const struct override *override;
    struct diagnostic *warning;
    int64_t last_replaced;
};

/* `state` is NULL for the registers of `init`. */
static void override_in(struct overriding *overriding, const struct program_state *state,
                        struct registers *registers) {
    const struct override *override = overriding->override;
    struct field_name name = NAMED(override->field->name);
    struct span cause = registers_span(registers, name);
    int64_t lowered = registers_get(registers, name);
    registers_set(registers, name, override->value, override->span);
    if (!cause.start || lowered == override->value) {
        return;
    }
    if (!overriding->warning) {
        overriding->warning =
            report(overriding->lowering->diagnostics, RULE_RAW_OVERRIDE, override->span,
                   "this makes %s %u, where the sheet had made it %" PRId64, override->field->name,
                   override->value, lowered);
        add_note(overriding->warning, cause, "this had set it");
        add_help(overriding->warning, "say it in one place only, or add allow = \"raw-override\";");
    } else if (state && state->name && lowered != overriding->last_replaced) {
        add_note(overriding->warning, cause, "it also replaces the %" PRId64 " of %s '%s'", lowered,
                 state->kind == PROGRAM_MODE ? "mode" : "shutter", state->name);
    }
    overriding->last_replaced = lowered;
}

static void apply_override(const struct lowering *lowering, const struct override *override) {
    const struct configuration *configuration = lowering->configuration;
    const struct chip_field *field = override->field;
    if (field->role == ROLE_SEQUENCER) {
        add_help(report(lowering->diagnostics, RULE_UNSUPPORTED, override->span,
                        "%s (%s) belongs to the programs, which write it in a safe order",
                        field->name, field->meaning),
                 "remove this entry");
        return;
    }
    struct overriding overriding = {.lowering = lowering, .override = override};
    override_in(&overriding, NULL, configuration->base);
    for (size_t i = 0; i < configuration->states.count; i++) {
        const struct program_state *state = configuration->states.items[i];
        for (size_t k = 0; k < state->stages.count; k++) {
            if (registers_has(state->stages.items[k].registers, NAMED(field->name))) {
                override_in(&overriding, state, state->stages.items[k].registers);
            }
        }
    }
}

void apply_overrides(const struct backend *backend, const struct lowering *lowering) {
    for (size_t i = 0; i < lowering->sheet->overrides.count; i++) {
        apply_override(lowering, &lowering->sheet->overrides.items[i]);
    }
    if (backend->check) {
        backend->check(lowering);
    }
}

struct sheet *lift_configuration(struct arena *arena, const struct backend *backend,
                                 const struct configuration *configuration,
                                 const struct lift_context *context,
                                 struct diagnostics *diagnostics) {
    struct sheet *sheet = NEW(arena, struct sheet);
    sheet->chip = configuration->chip;
    sheet->clock.pixel = context->pixel_clock;
    sheet->board.driver = context->driver;
    sheet->board.mshut_delay = context->mshut_delay;
    sheet->sensor = context->sensor;
    const struct lifting lifting = {arena, configuration, sheet, diagnostics,
                                    context->external_sync};
    size_t faults = diagnostics->faults;
    lift_mapped_properties(&lifting);
    backend->lift(&lifting);
    registers_report_missed(configuration->base);
    if (sheet->lines.count == 0) {
        if (diagnostics->faults == faults) {
            report(diagnostics, RULE_MISSING, NO_SPAN, "the registers describe no timing");
        }
        return NULL;
    }
    sheet_finish(arena, sheet);
    measure_shutters(arena, sheet);
    return sheet;
}
