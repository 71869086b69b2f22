/* Landing `allow`, and the entries of `registers`. */
#include "compiler/front/resolve/landing.h"

#include "compiler/base/spelling.h"

#include <inttypes.h>

static bool allow_rule(const struct landing *landing, const struct piece *piece) {
    struct diagnostics *diagnostics = landing->resolver->diagnostics;
    if (!is_plain_value(piece) || piece->from.kind != DATUM_STRING) {
        add_help(report_shape(landing, piece, "the names of warnings"),
                 "put each in quotes: allow = \"clamp-narrow\";");
        return false;
    }
    const char *name = piece->from.text;
    const enum rule rule = rule_named(name);
    if (rule == RULE_COUNT) {
        struct diagnostic *diagnostic =
            report(diagnostics, RULE_UNKNOWN_NAME, piece->span, "there is no rule '%s'", name);
        add_help(diagnostic, "'ccdtc explain' lists the rules");
        add_suggestion(diagnostic, rule_suggestion(name));
        return false;
    }
    if (!rule_is_warning(rule)) {
        add_help(report(diagnostics, RULE_UNSUPPORTED, piece->span,
                        "'%s' is an error, and errors cannot be silenced", name),
                 "'ccdtc explain %s' shows how to mend it", name);
        return false;
    }
    landing->assignment->block->allowed |= RULE_BIT(rule);
    return true;
}

bool land_allow(const struct landing *landing) {
    bool sound = true;
    for (size_t index = 0; index < landing->list.list.count; index++) {
        sound = allow_rule(landing, &landing->list.list.pieces[index]) && sound;
    }
    return sound;
}

static void report_unknown_field(const struct landing *landing, struct span span) {
    const struct chip *chip = landing->resolver->sheet->chip;
    struct diagnostic *diagnostic =
        report(landing->resolver->diagnostics, RULE_UNKNOWN_NAME, span,
               "the %s has no register field '%s'", chip->title, landing->name);
    struct suggestion suggestion = suggestion_for(landing->name);
    for (size_t index = 0; diagnostic && index < chip->field_count; index++) {
        suggestion_consider(&suggestion, chip->fields[index].name);
    }
    add_help(diagnostic, "'ccdtc chips %s' lists its fields", chip->name);
    add_suggestion(diagnostic, suggestion.best);
}

bool land_override(const struct landing *landing) {
    struct resolver *resolver = landing->resolver;
    const struct name *name = &landing->assignment->definition.item->name;
    const struct chip_field *field = chip_field_named(resolver->sheet->chip, name->text);
    const struct piece *piece = landing->list.list.pieces;
    struct rational value;
    if (!field) {
        report_unknown_field(landing, name->span);
        return false;
    }
    void **earlier = table_slot(&resolver->overridden, field->name);
    if (*earlier) {
        report_duplicate(resolver, field->name, ((const struct name *)*earlier)->span, name->span);
        return false;
    }
    *earlier = (void *)name;
    if (landing->list.list.count > 1 || !is_plain_value(piece)) {
        add_help(report_shape(landing, NULL, "one number"), "give it the field's bits");
        return false;
    }
    if (!land_exact(landing, piece->from, piece->span, &value)) {
        return false;
    }
    const int64_t largest = ((int64_t)1 << field->width) - 1;
    if (value.denominator != 1 || value.numerator < 0 || value.numerator > largest) {
        add_help(report(resolver->diagnostics, RULE_OUT_OF_RANGE, piece->span,
                        "%s has %s, and %s does not fit them", field->name,
                        counted(resolver->arena, field->width, "bit"),
                        rational_format(resolver->arena, value, 6)),
                 "give it a whole number from 0 to %" PRId64, largest);
        return false;
    }
    LIST_PUSH(
        resolver->arena, resolver->sheet->overrides,
        (struct override){field, (uint32_t)value.numerator, span_join(name->span, piece->span)});
    return true;
}
