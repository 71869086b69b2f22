/* Reads a description's `assumptions`, and turns over those that its `turn_over` names. */
#include "compiler/base/spelling.h"
#include "compiler/formats/chip/loader.h"

enum { MAX_ASSUMPTIONS = 256, MAX_RECODED_NAMES = 16 };

static void read_recoded_fields(const struct loader *loader, const struct alternative_entry *entry,
                                struct alternative *alternative) {
    static const char *const codings[] = {"inverse", "one_less", "one_more", NULL};
    static const enum field_coding meanings[] = {CODING_INVERSE, CODING_ONE_LESS, CODING_ONE_MORE};
    if (!within_count(loader, entry->fields.count, MAX_RECODED_NAMES, entry->fields.span) ||
        !require_key(loader, entry->span, entry->hold, "hold")) {
        return;
    }
    const char **names = NEW_ARRAY(loader->arena, const char *, entry->fields.count);
    for (size_t i = 0; i < entry->fields.count; i++) {
        names[i] = entry->fields.items[i].text;
        bool is_known = false;
        for (size_t k = 0; k < loader->chip->field_count && !is_known; k++) {
            is_known = names_field(names[i], loader->chip->fields[k].name);
        }
        if (!is_known) {
            report(loader->diagnostics, RULE_MISSING, entry->fields.items[i].span,
                   "the field %.60s is missing from 'registers'", names[i]);
        }
    }
    alternative->fields = names;
    alternative->field_count = entry->fields.count;
    alternative->coding = meanings[read_choice(loader, entry->hold, codings, 0)];
}

static struct alternative read_alternative(const struct loader *loader,
                                           const struct alternative_entry *entry) {
    static const char *const orders[] = {"reversed", NULL};
    static const char *const radixes[] = {"decimal", NULL};
    require_key(loader, entry->span, entry->reading, "reading");
    struct alternative alternative = {
        .reading = entry->reading.text,
        .reverses_bit_order = read_choice(loader, entry->bit_order, orders, -1) == 0,
        .decimal_addresses = read_choice(loader, entry->addresses, radixes, -1) == 0};
    if (entry->fields.span.start || entry->hold.text) {
        read_recoded_fields(loader, entry, &alternative);
    }
    if (entry->property.span.start &&
        require_key(loader, entry->property.span, entry->property.name, "name")) {
        alternative.property = read_property(loader, &entry->property);
        alternative.property.name = entry->property.name.text;
        if (!property_like(loader, loader->chip, alternative.property.name)) {
            report(loader->diagnostics, RULE_MISSING, entry->property.name.span,
                   "%.60s is missing from 'properties'", alternative.property.name);
        }
    }
    return alternative;
}

static bool same_effect(const struct alternative *own, const struct alternative *known) {
    bool same = own->field_count == known->field_count && own->coding == known->coding &&
                own->reverses_bit_order == known->reverses_bit_order &&
                own->decimal_addresses == known->decimal_addresses &&
                same_word(own->property.name ? own->property.name : "",
                          known->property.name ? known->property.name : "");
    for (size_t i = 0; same && i < own->field_count; i++) {
        same = same_word(own->fields[i], known->fields[i]);
    }
    return same && known->reading && !wider_key(&own->property, &known->property);
}

/* `is_fixed` where the back end exists already, and so follows only the alternatives it knows. */
static void read_assumption(const struct loader *loader, const struct assumption_entry *entry,
                            bool is_fixed, struct assumption *assumption) {
    static const char *const truths[] = {"false", "true", NULL};
    assumption->name = read_name(loader, entry->name, assumption->name);
    assumption->subject = read_text(entry->subject, assumption->subject);
    assumption->reading = read_text(entry->reading, assumption->reading);
    assumption->evidence = read_text(entry->evidence, assumption->evidence);
    assumption->bench = read_text(entry->bench, assumption->bench);
    assumption->risk =
        (enum risk)read_choice(loader, entry->risk, risk_words, (int)assumption->risk);
    assumption->always = read_choice(loader, entry->always, truths, assumption->always);
    if (!entry->otherwise.span.start) {
        return;
    }
    const size_t faults = loader->diagnostics->faults;
    const struct alternative own = read_alternative(loader, &entry->otherwise);
    if (is_fixed && loader->diagnostics->faults == faults &&
        !same_effect(&own, &assumption->otherwise)) {
        add_help(report(loader->diagnostics, RULE_UNSUPPORTED, entry->otherwise.span,
                        "the %s back end cannot follow this alternative", loader->chip->family),
                 "leave 'otherwise' out");
    }
    if (!assumption->name) {
        require_key(loader, entry->span, entry->name, "name");
    }
    assumption->otherwise = own;
}

/* The entry's name tells which it is, or else its subject. */
static const struct assumption *inherited_from(const struct chip *base,
                                               const struct assumption_entry *entry) {
    for (size_t i = 0; !entry->name.text && i < base->assumption_count; i++) {
        if (same_word(base->assumptions[i].subject, read_text(entry->subject, ""))) {
            return &base->assumptions[i];
        }
    }
    return entry->name.text ? chip_assumption(base, entry->name.text) : NULL;
}

void load_assumptions(struct loader *loader, const struct chip *builtin) {
    const struct description *description = loader->description;
    const struct chip *base = builtin ? builtin : loader->base;
    size_t count = base->assumption_count;
    if (!within_count(loader, description->assumptions.count, MAX_ASSUMPTIONS,
                      description->assumptions.span)) {
        return;
    }
    struct assumption *assumptions =
        NEW_ARRAY(loader->arena, struct assumption, count + description->assumptions.count);
    for (size_t i = 0; i < count; i++) {
        assumptions[i] = base->assumptions[i];
    }
    for (size_t i = 0; i < description->assumptions.count; i++) {
        const struct assumption_entry *entry = &description->assumptions.items[i];
        const struct assumption *inherited = inherited_from(base, entry);
        if ((!inherited && !(require_key(loader, entry->span, entry->subject, "subject") &&
                             require_key(loader, entry->span, entry->reading, "reading") &&
                             require_key(loader, entry->span, entry->bench, "bench"))) ||
            !claim_name(loader, "assumption", entry->name.text ? entry->name : entry->subject)) {
            continue;
        }
        struct assumption *assumption =
            &assumptions[inherited ? (size_t)(inherited - base->assumptions) : count++];
        if (!inherited) {
            *assumption =
                (struct assumption){.evidence = "", .risk = RISK_WRONG_PICTURE, .always = true};
        }
        read_assumption(loader, entry, builtin != NULL, assumption);
    }
    loader->chip->assumptions = assumptions;
    loader->chip->assumption_count = count;
}

static void refuse_name(const struct loader *loader, struct scalar name) {
    const struct chip *chip = loader->chip;
    if (chip_assumption(chip, name.text)) {
        add_help(report(loader->diagnostics, RULE_UNSUPPORTED, name.span,
                        "the reading '%s' has no alternative that ccdtc can compile for",
                        name.text),
                 "change the sheet so that 'ccdtc report' no longer lists it");
        return;
    }
    struct suggestion suggestion = suggestion_for(name.text);
    for (size_t i = 0; i < chip->assumption_count; i++) {
        if (chip->assumptions[i].otherwise.reading) {
            suggestion_consider(&suggestion, chip->assumptions[i].name);
        }
    }
    struct diagnostic *message = report(loader->diagnostics, RULE_UNKNOWN_NAME, name.span,
                                        "the %s has no reading '%.60s'", chip->title, name.text);
    if (suggestion.best) {
        add_suggestion(message, suggestion.best);
    } else {
        add_help(message, "'ccdtc chips --assumptions' lists the names");
    }
}

/* Where a derived description sets for itself what an alternative would replace, or nowhere. */
static struct span own_setting(const struct loader *loader, const struct alternative *alternative) {
    const char *property = alternative->property.name;
    if (!loader->description->base.text) {
        return NO_SPAN;
    }
    if (property && name_is_claimed(loader, "property", property)) {
        return span_of_name(loader, "property", property);
    }
    return alternative->reverses_bit_order ? loader->description->serial.bit_order.span : NO_SPAN;
}

/* A description may have put registers of its own where an alternative moves others. */
static void check_word_order(const struct loader *loader, struct scalar name) {
    const struct chip *chip = loader->chip;
    for (size_t i = 1; i < chip->word_count && chip->words[i].bank == 0; i++) {
        if (chip->words[i].address <= chip->words[i - 1].address) {
            report(
                loader->diagnostics, RULE_DUPLICATE, name.span,
                "turning '%s' over would move the register at 0x%02X onto or past that at 0x%02X",
                name.text, chip->as_described->words[i].address,
                chip->as_described->words[i - 1].address);
            return;
        }
    }
}

static void turn_over_named(struct loader *loader, struct scalar name) {
    const struct assumption *assumption = chip_assumption(loader->chip, name.text);
    if (!assumption || !assumption->otherwise.reading) {
        refuse_name(loader, name);
        return;
    }
    if (!claim_name(loader, "reading", name) || assumption->turned_over) {
        return;
    }
    const struct alternative *alternative = &assumption->otherwise;
    const struct span own = own_setting(loader, alternative);
    if (own.start) {
        struct diagnostic *message =
            report(loader->diagnostics, RULE_DUPLICATE, name.span,
                   "turning '%s' over would replace what this description sets", assumption->name);
        add_note(message, own, "it is set here");
        add_help(message, "keep one of the two");
    }
    loader->chip = turn_over(loader->arena, loader->chip, name.text);
    if (alternative->decimal_addresses) {
        check_word_order(loader, name);
    }
    if (alternative->property.name) {
        const struct chip_property *property =
            property_like(loader, loader->chip, alternative->property.name);
        check_field_holds(loader, property, name.span);
    }
}

void load_turn_over(struct loader *loader, const struct chip *builtin) {
    /* Giving the other bit order is one more way to turn that reading over. */
    for (size_t i = 0; i < loader->chip->assumption_count; i++) {
        const struct assumption *assumption = &loader->chip->assumptions[i];
        if (assumption->otherwise.reverses_bit_order &&
            loader->chip->serial.lsb_first != builtin->serial.lsb_first) {
            loader->chip->serial.lsb_first = builtin->serial.lsb_first;
            loader->chip = turn_over(loader->arena, loader->chip, assumption->name);
            break;
        }
    }
    for (size_t i = 0; i < loader->description->turn_over.count; i++) {
        turn_over_named(loader, loader->description->turn_over.items[i]);
    }
}
