/* Runs a back end in each direction, and does the work that is the same for every chip: the
 * properties that the YAML maps to a register field, and the sheet's `registers` block. */
#include "compiler/codegen/backend.h"

#include "compiler/codegen/signals.h"
#include "compiler/codegen/slots.h"
#include "compiler/front/shutter/plan.h"
#include "compiler/model/chip/alternatives.h"
#include "compiler/model/chip/scale.h"
#include "compiler/model/sheet/defaults.h"
#include "compiler/model/sheet/schema.h"

#include <inttypes.h>

/* A property that has been lowered. Another that shares its field must have the same value. */
struct lowered_property {
    const struct chip_property *property;
    const struct number *number;
    const char *block;
    const char *name;
};

struct property_lowering {
    const struct lowering *lowering;
    LIST(struct lowered_property) stored;
};

static const struct chip_property *mapped_property(const struct chip *chip,
                                                   const struct block_schema *block,
                                                   const struct property_schema *schema) {
    const struct chip_property *property =
        property_storage(schema) == STORED_NUMBER ? property_on_chip(chip, block, schema) : NULL;
    return property && property->field ? property : NULL;
}

/* -1 for a word that the chip does not have. */
static int64_t code_of(const struct chip *chip, const struct property_schema *schema,
                       const struct chip_property *property, int64_t value) {
    if (schema->type == TYPE_WORD && property->word_count > 0) {
        return chip_property_word(property, schema->words[value]);
    }
    if (schema->type == TYPE_SCALED && value < 0) {
        return value + field_ones(property->field) + 1;
    }
    return schema->unit == UNIT_STEPS ? step_code(chip, value) : value;
}

/* Whether no property before it has the same field. If one has, the two must agree. */
static bool is_first_in_field(struct property_lowering *progress, struct lowered_property next) {
    const struct lowering *lowering = progress->lowering;
    for (size_t i = 0; i < progress->stored.count; i++) {
        struct lowered_property first = progress->stored.items[i];
        if (first.property->field != next.property->field) {
            continue;
        }
        if (first.number->value != next.number->value) {
            struct span first_span = first.number->origin.span;
            const char *what = format_string(lowering->arena, "setting for %s and %s",
                                             first.property->name, next.property->name);
            struct diagnostic *message =
                refuse_difference(lowering, span_or(next.number->origin.span, first_span),
                                  first_span, what, first.property->name);
            note_chips_separating(message, next.block, next.name, first.property->name);
            add_help(message, "give both the same value");
        }
        return false;
    }
    LIST_PUSH(lowering->arena, progress->stored, next);
    return true;
}

static void lower_property(void *context, const struct block_schema *block, size_t offset,
                           const struct property_schema *schema) {
    struct property_lowering *progress = context;
    const struct lowering *lowering = progress->lowering;
    const struct chip *chip = lowering->sheet->chip;
    const struct chip_property *property = mapped_property(chip, block, schema);
    if (!property) {
        return;
    }
    const struct number *number = property_of(schema, (const char *)lowering->sheet + offset);
    int64_t code = code_of(chip, schema, property, number->value);
    if (code < 0 && schema->type == TYPE_WORD) {
        const char *word = schema->words[number->value];
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_UNSUPPORTED, number->origin.span,
                   "the %s cannot have %s = %s", chip->title, property->name, word);
        note_chips_with(message, block->name, property_name(chip, schema), word);
        add_help(message, "set it to one of the words that the chip's description lists");
    } else if (is_first_in_field(progress,
                                 (struct lowered_property){property, number, block->name,
                                                           property_name(chip, schema)})) {
        registers_set(lowering->configuration->base, NAMED(property->field->name), code,
                      number->origin.span);
    }
}

static void lower_mapped_properties(const struct lowering *lowering) {
    schema_each_setting(lowering->sheet->chip, lower_property,
                        &(struct property_lowering){.lowering = lowering});
}

/* False if the code stands for nothing that the property can say. */
static bool decode(const struct lifting *lifting, const struct property_schema *schema,
                   const struct chip_property *property, struct number *number) {
    if (schema->type == TYPE_SCALED) {
        number->value = scale_code_of(&property->scale, property->field, (uint32_t)number->value);
        return number->value >= scale_first_code(&property->scale) &&
               number->value <= scale_last_code(&property->scale);
    }
    if (schema->type == TYPE_WORD) {
        for (int64_t word = 0; schema->words[word]; word++) {
            if (code_of(lifting->sheet->chip, schema, property, word) == number->value) {
                number->value = word;
                return true;
            }
        }
        return false;
    }
    int64_t minimum = max(property->minimum, schema->minimum);
    if (number->value < minimum || number->value > property->maximum) {
        add_help(report(lifting->diagnostics, RULE_OUT_OF_RANGE, number->origin.span,
                        "%s is %" PRId64 ", but %s runs from %" PRId64 " to %" PRId64,
                        property->field->name, number->value, property->name, minimum,
                        property->maximum),
                 "set %s instead", property->name);
        return false;
    }
    return true;
}

static void lift_property(void *context, const struct block_schema *block, size_t offset,
                          const struct property_schema *schema) {
    const struct lifting *lifting = context;
    const struct chip_property *property = mapped_property(lifting->sheet->chip, block, schema);
    if (!property) {
        return;
    }
    struct number *target = property_in(schema, (char *)lifting->sheet + offset);
    struct field_name name = NAMED(property->field->name);
    if (schema->unit == UNIT_STEPS) {
        *target = lift_step(lifting, name);
        return;
    }
    struct number number = lift_number(lifting->configuration->base, name);
    if (decode(lifting, schema, property, &number)) {
        *target = number;
    }
}

/* A code that stands for no word, or lies off its scale, leaves its property not given. */
static void lift_mapped_properties(const struct lifting *lifting) {
    struct lifting context = *lifting;
    schema_each_setting(lifting->sheet->chip, lift_property, &context);
}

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

bool overrides_field(const struct sheet *sheet, const char *name) {
    bool overrides = false;
    for (size_t i = 0; i < sheet->overrides.count; i++) {
        overrides |= names_field(name, sheet->overrides.items[i].field->name);
    }
    return overrides;
}

/* The state kept while one entry of a `registers` block is applied to every program. */
struct override_progress {
    const struct lowering *lowering;
    const struct override *override;
    struct diagnostic *warning;
    int64_t last_replaced;
};

/* `state` is NULL for the registers of `init`. */
static void override_in(struct override_progress *progress, const struct program_state *state,
                        struct registers *registers) {
    const struct override *override = progress->override;
    struct field_name name = NAMED(override->field->name);
    struct span cause = registers_span(registers, name);
    int64_t lowered = registers_get_raw(registers, name);
    registers_set_raw(registers, name, override->value, override->span);
    if (!cause.start || lowered == override->value) {
        return;
    }
    if (!progress->warning) {
        progress->warning =
            report(progress->lowering->diagnostics, RULE_RAW_OVERRIDE, override->span,
                   "this makes %s %u, where the sheet had made it %" PRId64, override->field->name,
                   override->value, lowered);
        add_note(progress->warning, cause, "this had set it");
        add_help(progress->warning, "say it in one place only, or add allow = \"raw-override\";");
    } else if (state && state->name && lowered != progress->last_replaced) {
        add_note(progress->warning, cause, "it also replaces the %" PRId64 " of %s '%s'", lowered,
                 state->kind == PROGRAM_MODE ? "mode" : "shutter", state->name);
    }
    progress->last_replaced = lowered;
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
    struct override_progress progress = {.lowering = lowering, .override = override};
    override_in(&progress, NULL, configuration->base);
    for (size_t i = 0; i < configuration->states.count; i++) {
        const struct program_state *state = configuration->states.items[i];
        for (size_t k = 0; k < state->batches.count; k++) {
            if (registers_has(state->batches.items[k].registers, NAMED(field->name))) {
                override_in(&progress, state, state->batches.items[k].registers);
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

struct lift_context lift_context_of(const struct sheet *sheet) {
    return (struct lift_context){.pixel_clock = sheet->clock.pixel,
                                 .driver = sheet->board.driver,
                                 .mshut_delay = sheet->board.mshut_delay,
                                 .sensor = sheet->sensor,
                                 .external_sync = sheet};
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

bool is_raw_override(const struct sheet *sheet, const struct chip_field *field, int64_t value) {
    if (field->role == ROLE_RESERVED) {
        return !field->repeated && value != field->initial;
    }
    const struct backend *backend = backend_of(sheet->chip);
    return backend->needs_raw_override && backend->needs_raw_override(sheet, field, value);
}

struct unmet_conditions find_unmet_conditions(struct arena *arena,
                                              const struct configuration *configuration) {
    const struct registers *base = configuration->base;
    struct unmet_conditions unmet = {0};
    for (const struct run_condition *condition = backend_of(configuration->chip)->run_conditions;
         condition->field; condition++) {
        const struct field_name name = NAMED(condition->field);
        const int64_t value = registers_get(base, name);
        if (value != condition->value) {
            LIST_PUSH(arena, unmet.list,
                      (struct unmet_condition){condition, value, registers_span(base, name)});
        }
    }
    return unmet;
}
