/* A back end was written for its built-in chips: it names their fields and trusts their bounds.
 * A description that keeps within those of one of them is therefore safe to compile for. */
#include "compiler/base/spelling.h"
#include "compiler/formats/chip/loader.h"
#include "compiler/model/chip/scale.h"

static void check_framing(const struct loader *loader, const struct chip *kin) {
    const struct chip *chip = loader->chip;
    const struct description *description = loader->description;
    if (chip->serial.address_bits != kin->serial.address_bits) {
        report(loader->diagnostics, RULE_UNSUPPORTED, description->serial.address_bits.span,
               "the %s back end sends %u address bits", kin->family, kin->serial.address_bits);
    }
    if (chip->bank_count != kin->bank_count) {
        report(loader->diagnostics, RULE_UNSUPPORTED, description->banks.span,
               "the %s back end needs %s, not %zu", kin->family,
               counted(loader->arena, (int64_t)kin->bank_count, "bank"), chip->bank_count);
        return;
    }
    for (size_t i = 0; i < description->banks.count; i++) {
        const struct chip_bank *own = &chip->banks[i];
        const struct chip_bank *needed = &kin->banks[i];
        if (!same_word(own->name, needed->name) || own->select != needed->select ||
            own->word_bits != needed->word_bits) {
            report(loader->diagnostics, RULE_UNSUPPORTED, description->banks.items[i].span,
                   "the %s back end needs this bank to be '%s', selected by %u, with %u-bit words",
                   kin->family, needed->name, needed->select, needed->word_bits);
        }
    }
}

/* The names that a description lacks, gathered into one message at the list that should have them.
 */
struct absences {
    struct text names;
    size_t count;
};

static void note_absence(struct absences *absences, const char *name) {
    enum { MAX_SHOWN = 8 };
    if (absences->count++ < MAX_SHOWN) {
        text_format(&absences->names, "%s%s", absences->count > 1 ? ", " : "", name);
    } else if (absences->count == MAX_SHOWN + 1) {
        text_add(&absences->names, " and more");
    }
}

static void report_absences(const struct loader *loader, const struct chip *kin,
                            const struct absences *absences, struct span list, const char *key) {
    if (absences->count > 0) {
        add_help(report(loader->diagnostics, RULE_MISSING, span_or(list, loader->description->span),
                        "'%s' lacks %s, which the %s back end needs", key,
                        text_string(&absences->names), kin->family),
                 "with 'base: %s', a description gives only what differs", kin->name);
    }
}

static void check_limits(const struct loader *loader, const struct chip *kin) {
    struct absences absences = {.names = {.arena = loader->arena}};
    for (size_t i = 0; i < kin->limit_count; i++) {
        const struct chip_limit *needed = &kin->limits[i];
        const struct chip_limit *own = chip_limit(loader->chip, needed->name);
        struct span span = span_of_name(loader, "limit", needed->name);
        if (!own) {
            note_absence(&absences, needed->name);
        } else if (needed->fixed && rational_compare(own->value, needed->value) != 0) {
            report(loader->diagnostics, RULE_UNSUPPORTED, span,
                   "the %s back end is built for a '%s' of %s", kin->family, needed->name,
                   rational_format(loader->arena, needed->value, 6));
        }
    }
    report_absences(loader, kin, &absences, loader->description->limits.span, "limits");
    for (size_t i = 0; i < loader->chip->limit_count; i++) {
        const char *name = loader->chip->limits[i].name;
        if (!chip_limit(kin, name)) {
            struct suggestion suggestion = suggestion_for(name);
            for (size_t k = 0; k < kin->limit_count; k++) {
                suggestion_consider(&suggestion, kin->limits[k].name);
            }
            add_suggestion(report(loader->diagnostics, RULE_UNKNOWN_NAME,
                                  span_of_name(loader, "limit", name),
                                  "the %s back end has no limit '%s'", kin->family, name),
                           suggestion.best);
        }
    }
}

/* A port numbers a bank's words from where the built-in chip has its first. */
static void check_addresses(const struct loader *loader, const struct chip *kin) {
    const unsigned bits = kin->serial.address_bits;
    const uint32_t last = bits > 0 ? (uint32_t)(((uint64_t)1 << bits) - 1) : LAST_ADDRESS;
    uint32_t firsts[MAX_BANKS] = {0};
    for (size_t i = kin->word_count; i-- > 0;) {
        firsts[kin->words[i].bank] = kin->words[i].address;
    }
    for (size_t i = 0; i < loader->drafts.count; i++) {
        const struct field_draft *draft = loader->drafts.items[i];
        for (size_t part = 0; part < 2 && draft->field.parts[part].width > 0; part++) {
            const uint32_t address = draft->addresses[part];
            if (address < firsts[draft->bank] || address > last) {
                report(loader->diagnostics, RULE_OUT_OF_RANGE, draft->span,
                       "%s is at address 0x%02X, but in bank '%s' the %s back end reaches only "
                       "0x%02X to 0x%02X",
                       draft->field.name, address, loader->chip->banks[draft->bank].name,
                       kin->family, firsts[draft->bank], last);
            }
        }
    }
}

static void check_fields(const struct loader *loader, const struct chip *kin) {
    const struct chip *chip = loader->chip;
    struct absences absences = {.names = {.arena = loader->arena}};
    for (size_t i = 0; i < kin->field_count; i++) {
        const struct chip_field *needed = &kin->fields[i];
        const struct chip_field *own = chip_field_named(chip, needed->name);
        if (!own) {
            note_absence(&absences, needed->name);
            continue;
        }
        const struct field_draft *draft = loader->drafts.items[own - chip->fields];
        size_t bank = kin->words[needed->parts[0].word].bank;
        if (own->width > needed->width) {
            report(loader->diagnostics, RULE_UNSUPPORTED, draft->bits_span,
                   "%s has %u bits, but the %s back end handles at most %u", own->name, own->width,
                   kin->family, needed->width);
        } else if (draft->bank != bank) {
            report(loader->diagnostics, RULE_UNSUPPORTED, draft->span,
                   "the %s back end needs %s in bank '%s'", kin->family, own->name,
                   kin->banks[bank].name);
        }
    }
    report_absences(loader, kin, &absences, loader->description->registers.span, "registers");
}

static bool words_are_within(const struct chip_property *own, const struct chip_property *widest) {
    for (size_t i = 0; i < own->word_count; i++) {
        if (chip_property_word(widest, own->words[i]) < 0) {
            return false;
        }
    }
    return (own->word_count > 0) == (widest->word_count > 0);
}

static bool scale_is_within(const struct chip_property *own, const struct chip_property *widest) {
    if (own->scale.piece_count == 0 || widest->scale.piece_count == 0) {
        return own->scale.piece_count == widest->scale.piece_count;
    }
    return own->field || (scale_first_code(&own->scale) >= scale_first_code(&widest->scale) &&
                          scale_last_code(&own->scale) <= scale_last_code(&widest->scale));
}

/* The key in which a property goes beyond the built-in one, or NULL. */
static const char *wider_key(const struct chip_property *own, const struct chip_property *widest) {
    if (!same_word(own->field ? own->field->name : "", widest->field ? widest->field->name : "")) {
        return "field";
    }
    if (!words_are_within(own, widest)) {
        return "words";
    }
    if (!scale_is_within(own, widest)) {
        return "scale";
    }
    if (own->minimum < widest->minimum) {
        return "minimum";
    }
    if (own->maximum > widest->maximum) {
        return "maximum";
    }
    return widest->most && (!own->most || own->most > widest->most) ? "most" : NULL;
}

static const struct chip_property *property_like(const struct loader *loader,
                                                 const struct chip *chip, const char *name) {
    struct scalar sides[2];
    split_scalar(loader, (struct scalar){.text = name}, ".", sides);
    return chip_property(chip, sides[0].text, sides[1].text);
}

static void check_properties(const struct loader *loader, const struct chip *kin) {
    const struct chip *chip = loader->chip;
    struct absences absences = {.names = {.arena = loader->arena}};
    for (size_t i = 0; i < kin->property_count; i++) {
        if (!property_like(loader, chip, kin->properties[i].name)) {
            note_absence(&absences, kin->properties[i].name);
        }
    }
    report_absences(loader, kin, &absences, loader->description->properties.span, "properties");
    for (size_t i = 0; i < chip->property_count; i++) {
        const struct chip_property *own = &chip->properties[i];
        const struct chip_property *widest = property_like(loader, kin, own->name);
        const char *key = widest ? wider_key(own, widest) : NULL;
        struct span span = span_of_name(loader, "property", own->name);
        if (!widest) {
            report(loader->diagnostics, RULE_UNSUPPORTED, span, "the %s back end cannot compile %s",
                   kin->family, own->name);
        } else if (key) {
            add_help(report(loader->diagnostics, RULE_UNSUPPORTED, span,
                            "the '%s' of %s goes beyond what the %s back end can compile", key,
                            own->name, kin->family),
                     "keep within what 'ccdtc chips %s' shows", kin->name);
        }
    }
}

void check_kinship(const struct loader *loader, const struct chip *kin) {
    check_framing(loader, kin);
    check_limits(loader, kin);
    check_addresses(loader, kin);
    check_fields(loader, kin);
    check_properties(loader, kin);
}
