/* What a name in a value stands for. The user's names come first, and hide the language's words. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/base/spelling.h"

/* Whether a property of the block, or of one within it, takes the word. */
static bool in_vocabulary(const struct block_schema *schema, const char *word) {
    bool found = false;
    for (size_t index = 0; !found && index < schema->property_count; index++) {
        found = property_word(&schema->properties[index], word) >= 0;
    }
    for (size_t index = 0; !found && index < schema->child_count; index++) {
        found = in_vocabulary(schema->children[index].schema, word);
    }
    return found;
}

static bool is_known_word(const struct resolver *resolver, const char *word) {
    const struct chip *chosen = resolver->request->chip;
    return builtin_chip(word) || (chosen && same_word(chosen->name, word)) ||
           same_word(word, "none") || same_word(word, "external") ||
           gate_pins_named(&(chosen ? chosen : builtin_chips[0])->pins, word) != 0 ||
           in_vocabulary(&sheet_schema, word);
}

static void consider_chips(struct suggestion *suggestion) {
    for (size_t index = 0; builtin_chips[index]; index++) {
        suggestion_consider(suggestion, builtin_chips[index]->name);
    }
}

static void report_unknown(struct resolver *resolver, struct name name) {
    if (resolver->damage != DAMAGE_NONE) {
        return; /* Its declaration may be among what was lost. */
    }
    struct diagnostic *diagnostic = report(resolver->diagnostics, RULE_UNKNOWN_NAME, name.span,
                                           "nothing is named '%s'", name.text);
    if (!diagnostic) {
        return;
    }
    const struct property_schema *property = property_at_work(resolver);
    struct suggestion suggestion = suggestion_for(name.text);
    for (size_t index = 0; property && property->words && property->words[index]; index++) {
        suggestion_consider(&suggestion, property->words[index]);
    }
    for (size_t index = 0; index < resolver->declared.count; index++) {
        suggestion_consider(&suggestion, resolver->declared.items[index]->name.text);
    }
    consider_chips(&suggestion);
    suggestion_consider(&suggestion, "external");
    suggestion_consider(&suggestion, "none");
    if (suggestion.best) {
        add_suggestion(diagnostic, suggestion.best);
    } else if (property && property->words) {
        add_help(diagnostic, "write %s", list_words(resolver->arena, property->words));
    } else if (property && property->target) {
        add_help(diagnostic, "declare it: %s %s { ... }", property->target->name, name.text);
    } else {
        add_help(diagnostic, "declare it: const %s = ...;", name.text);
    }
}

bool look_up(struct resolver *resolver, struct name name, struct datum *result) {
    const struct symbol *symbol = table_find(&resolver->symbols, name.text);
    if (symbol && symbol->constant) {
        *result = symbol->constant->result;
        return need(resolver, &symbol->constant->task);
    }
    if (symbol) {
        *result =
            symbol->block ? (struct datum){.kind = DATUM_BLOCK, .block = symbol->block} : FAULT;
        return true;
    }
    const struct property_schema *property = property_at_work(resolver);
    const struct child_schema *kind = schema_child(&sheet_schema, name.text);
    const bool is_block = kind && kind->schema->form == BLOCK_SINGLE &&
                          !(property && property_word(property, name.text) >= 0);
    const bool is_plain_word = !is_block && is_known_word(resolver, name.text);
    if (!need_declarations(resolver, is_block ? kind->name : name.text, !is_plain_word)) {
        return false;
    }
    if (is_block) {
        *result = (struct datum){.kind = DATUM_BLOCK,
                                 .block = single_block(resolver, resolver->root, kind, true)};
    } else if (is_plain_word) {
        *result = word_datum(name.text);
    } else {
        report_unknown(resolver, name);
        *result = FAULT;
    }
    return true;
}

void choose_chip(struct resolver *resolver) {
    const struct item *item = resolver->chip_item;
    resolver->sheet->chip = item ? builtin_chip(item->name.text) : NULL;
    if (resolver->sheet->chip) {
        return;
    }
    const char *names = list_builtin_chips(resolver->arena);
    if (item) {
        struct diagnostic *diagnostic =
            report(resolver->diagnostics, RULE_UNKNOWN_NAME, item->name.span,
                   "there is no chip '%s'", item->name.text);
        struct suggestion suggestion = suggestion_for(item->name.text);
        consider_chips(&suggestion);
        add_note(diagnostic, NO_SPAN, "the chips are %s", names);
        add_help(diagnostic, "name one of them, or describe yours with --chip-file");
        add_suggestion(diagnostic, suggestion.best);
    } else if (resolver->damage == DAMAGE_NONE) {
        add_help(report(resolver->diagnostics, RULE_MISSING,
                        source_span(resolver->main_source, 0, 0), "the sheet names no chip"),
                 "add 'chip NAME;' or pass --chip NAME; the chips are %s", names);
    }
    resolver->damage = DAMAGE_TOTAL;
}

const char *list_builtin_chips(struct arena *arena) {
    size_t count = 0;
    while (builtin_chips[count]) {
        count++;
    }
    struct text text = {.arena = arena};
    for (size_t index = 0; index < count; index++) {
        text_add_separator(&text, index, count, "and");
        text_add(&text, builtin_chips[index]->name);
    }
    return text_string(&text);
}

const char *list_words(struct arena *arena, const char *const *words) {
    struct text text = {.arena = arena};
    for (size_t index = 0; words[index]; index++) {
        text_format(&text, "%s'%s'",
                    index == 0         ? ""
                    : words[index + 1] ? ", "
                                       : " or ",
                    words[index]);
    }
    return text_string(&text);
}
