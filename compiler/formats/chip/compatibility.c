/* Checks that a user's description is one that its back end can compile for. A back end was
 * written for its built-in chips: it names their fields and trusts their bounds. So the
 * description must keep within those of one built-in chip: its base, or else the first of its
 * family. */
#include "compiler/base/spelling.h"
#include "compiler/formats/chip/loader.h"
#include "compiler/model/chip/scale.h"

static void check_framing(const struct loader *loader, const struct chip *builtin) {
    const struct chip *chip = loader->chip;
    const struct description *description = loader->description;
    if (chip->serial.address_bits != builtin->serial.address_bits) {
        report(loader->diagnostics, RULE_UNSUPPORTED, description->serial.address_bits.span,
               "the %s back end sends %u address bits", builtin->family,
               builtin->serial.address_bits);
    }
    if (chip->bank_count != builtin->bank_count) {
        report(loader->diagnostics, RULE_UNSUPPORTED, description->banks.span,
               "the %s back end needs %s, not %zu", builtin->family,
               counted(loader->arena, (int64_t)builtin->bank_count, "bank"), chip->bank_count);
        return;
    }
    for (size_t i = 0; i < description->banks.count; i++) {
        const struct chip_bank *own = &chip->banks[i];
        const struct chip_bank *needed = &builtin->banks[i];
        if (!same_word(own->name, needed->name) || own->select != needed->select ||
            own->word_bits != needed->word_bits) {
            report(loader->diagnostics, RULE_UNSUPPORTED, description->banks.items[i].span,
                   "the %s back end needs this bank to be '%s', selected by %u, with %u-bit words",
                   builtin->family, needed->name, needed->select, needed->word_bits);
        }
    }
}

/* The names that a description lacks, gathered into one message at the list that should have them.
 */
struct missing_names {
    struct text names;
    size_t count;
};

static void note_missing(struct missing_names *missing, const char *name) {
    enum { MAX_SHOWN = 8 };
    if (missing->count++ < MAX_SHOWN) {
        text_format(&missing->names, "%s%s", missing->count > 1 ? ", " : "", name);
    } else if (missing->count == MAX_SHOWN + 1) {
        text_add(&missing->names, " and more");
    }
}

static void report_missing(const struct loader *loader, const struct chip *builtin,
                           const struct missing_names *missing, struct span list, const char *key) {
    if (missing->count > 0) {
        add_help(report(loader->diagnostics, RULE_MISSING, span_or(list, loader->description->span),
                        "'%s' lacks %s, which the %s back end needs", key,
                        text_string(&missing->names), builtin->family),
                 "with 'base: %s', a description gives only what differs", builtin->name);
    }
}

static void check_limits(const struct loader *loader, const struct chip *builtin) {
    for (size_t i = 0; i < builtin->limit_count; i++) {
        const struct chip_limit *needed = &builtin->limits[i];
        const struct chip_limit *own = chip_limit(loader->chip, needed->name);
        struct span span = span_of_name(loader, "limit", needed->name);
        if (needed->fixed && rational_compare(own->value, needed->value) != 0) {
            report(loader->diagnostics, RULE_UNSUPPORTED, span,
                   "the %s back end is built for a '%s' of %s", builtin->family, needed->name,
                   rational_format(loader->arena, needed->value, 6));
        }
    }
    for (size_t i = 0; i < loader->chip->limit_count; i++) {
        const char *name = loader->chip->limits[i].name;
        if (!chip_limit(builtin, name)) {
            struct suggestion suggestion = suggestion_for(name);
            for (size_t k = 0; k < builtin->limit_count; k++) {
                suggestion_consider(&suggestion, builtin->limits[k].name);
            }
            add_suggestion(report(loader->diagnostics, RULE_UNKNOWN_NAME,
                                  span_of_name(loader, "limit", name),
                                  "the %s back end has no limit '%s'", builtin->family, name),
                           suggestion.best);
        }
    }
}

/* A port numbers a bank's words from where the built-in chip has its first. */
static void check_addresses(const struct loader *loader, const struct chip *builtin) {
    const unsigned bits = builtin->serial.address_bits;
    const uint32_t last = bits > 0 ? (uint32_t)(((uint64_t)1 << bits) - 1) : LAST_ADDRESS;
    uint32_t firsts[MAX_BANKS] = {0};
    for (size_t i = builtin->word_count; i-- > 0;) {
        firsts[builtin->words[i].bank] = builtin->words[i].address;
    }
    for (size_t i = 0; i < loader->fields_read.count; i++) {
        const struct loaded_field *loaded = loader->fields_read.items[i];
        for (size_t part = 0; part < 2 && loaded->field.parts[part].width > 0; part++) {
            const uint32_t address = loaded->addresses[part];
            if (address < firsts[loaded->bank] || address > last) {
                report(loader->diagnostics, RULE_OUT_OF_RANGE, loaded->span,
                       "%s is at address 0x%02X, but in bank '%s' the %s back end reaches only "
                       "0x%02X to 0x%02X",
                       loaded->field.name, address, loader->chip->banks[loaded->bank].name,
                       builtin->family, firsts[loaded->bank], last);
            }
        }
    }
}

static void check_fields(const struct loader *loader, const struct chip *builtin) {
    const struct chip *chip = loader->chip;
    struct missing_names missing = {.names = {.arena = loader->arena}};
    for (size_t i = 0; i < builtin->field_count; i++) {
        const struct chip_field *needed = &builtin->fields[i];
        const struct chip_field *own = chip_field_named(chip, needed->name);
        if (!own) {
            note_missing(&missing, needed->name);
            continue;
        }
        const struct loaded_field *loaded = loader->fields_read.items[own - chip->fields];
        size_t bank = builtin->words[needed->parts[0].word].bank;
        if (own->width > needed->width) {
            report(loader->diagnostics, RULE_UNSUPPORTED, loaded->bits_span,
                   "%s has %u bits, but the %s back end handles at most %u", own->name, own->width,
                   builtin->family, needed->width);
        } else if (loaded->bank != bank) {
            report(loader->diagnostics, RULE_UNSUPPORTED, loaded->span,
                   "the %s back end needs %s in bank '%s'", builtin->family, own->name,
                   builtin->banks[bank].name);
        }
    }
    report_missing(loader, builtin, &missing, loader->description->registers.span, "registers");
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
    if (own->scale.segment_count == 0 || widest->scale.segment_count == 0) {
        return own->scale.segment_count == widest->scale.segment_count;
    }
    return own->field || (scale_first_code(&own->scale) >= scale_first_code(&widest->scale) &&
                          scale_last_code(&own->scale) <= scale_last_code(&widest->scale));
}

const char *wider_key(const struct chip_property *own, const struct chip_property *widest) {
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

const struct chip_property *property_like(const struct loader *loader, const struct chip *chip,
                                          const char *name) {
    struct scalar sides[2];
    split_scalar(loader, (struct scalar){.text = name}, ".", sides);
    return chip_property(chip, sides[0].text, sides[1].text);
}

static void check_properties(const struct loader *loader, const struct chip *builtin) {
    const struct chip *chip = loader->chip;
    struct missing_names missing = {.names = {.arena = loader->arena}};
    for (size_t i = 0; i < builtin->property_count; i++) {
        if (!property_like(loader, chip, builtin->properties[i].name)) {
            note_missing(&missing, builtin->properties[i].name);
        }
    }
    report_missing(loader, builtin, &missing, loader->description->properties.span, "properties");
    for (size_t i = 0; i < chip->property_count; i++) {
        const struct chip_property *own = &chip->properties[i];
        const struct chip_property *widest = property_like(loader, builtin, own->name);
        const char *key = widest ? wider_key(own, widest) : NULL;
        struct span span = span_of_name(loader, "property", own->name);
        if (!widest) {
            report(loader->diagnostics, RULE_UNSUPPORTED, span, "the %s back end cannot compile %s",
                   builtin->family, own->name);
        } else if (key) {
            add_help(report(loader->diagnostics, RULE_UNSUPPORTED, span,
                            "the '%s' of %s goes beyond what the %s back end can compile", key,
                            own->name, builtin->family),
                     "keep within what 'ccdtc chips %s' shows", builtin->name);
        }
    }
}

void check_compatibility(const struct loader *loader, const struct chip *builtin) {
    check_framing(loader, builtin);
    check_limits(loader, builtin);
    check_addresses(loader, builtin);
    check_fields(loader, builtin);
    check_properties(loader, builtin);
}
