/* Reads a description with libcyaml. The same schema is first used to check the YAML's outline,
 * so that a fault is reported with its line, and afterwards to give each value its span. */
#include "compiler/formats/chip/description.h"

#include "compiler/base/spelling.h"

#include <cyaml/cyaml.h>
#include <string.h>

#define STRING_VALUE                                                                               \
    CYAML_VALUE_STRING(CYAML_FLAG_POINTER | CYAML_FLAG_OPTIONAL, char, 0, UINT32_MAX)
#define ENTRY(type, fields)                                                                        \
    (&(const cyaml_schema_value_t){CYAML_VALUE_MAPPING(CYAML_FLAG_DEFAULT, type, fields)})

/* The rows of a mapping's schema. Each table defines IN as the structure that it fills. */
#define TEXT_AT(word, member)                                                                      \
    {                                                                                              \
        .key = (word), .data_offset = offsetof(IN, member), .value = { STRING_VALUE }              \
    }
#define TEXT(member) TEXT_AT(#member, member)
#define MAPPING(member, fields)                                                                    \
    CYAML_FIELD_MAPPING(#member, CYAML_FLAG_OPTIONAL, IN, member, fields)
#define SEQUENCE(member, type, entry)                                                              \
    {                                                                                              \
        .key = #member, .data_offset = offsetof(IN, member),                                       \
        .count_offset = offsetof(IN, member) + offsetof(struct scalars, count),                    \
        .count_size = sizeof(size_t), .value = {                                                   \
            CYAML_VALUE_SEQUENCE(CYAML_FLAG_POINTER | CYAML_FLAG_OPTIONAL, type, entry, 0,         \
                                 CYAML_UNLIMITED)                                                  \
        }                                                                                          \
    }
#define TEXTS(member) SEQUENCE(member, char *, &text_entry)
#define MAPPINGS(member, kind)                                                                     \
    SEQUENCE(member, struct kind##_entry, ENTRY(struct kind##_entry, kind##_keys))
#define ATTRIBUTE(member) TEXT_AT(#member, attributes.member)
#define ATTRIBUTES                                                                                 \
    ATTRIBUTE(table), ATTRIBUTE(update), ATTRIBUTE(role), ATTRIBUTE(reset), ATTRIBUTE(initial)

static const cyaml_schema_value_t text_entry = {STRING_VALUE};

#define IN struct serial_entry
static const cyaml_schema_field_t serial_keys[] = {
    TEXT(bit_order), TEXT(address_bits), TEXT(spi_mode), TEXT(max_clock_hz), CYAML_FIELD_END};
#undef IN

#define IN struct edges_entry
static const cyaml_schema_field_t edges_keys[] = {TEXT(steps_per_pixel), TEXT(codes_per_quadrant),
                                                  CYAML_FIELD_END};
#undef IN

#define IN struct pin_entry
static const cyaml_schema_field_t pin_keys[] = {TEXT(name),    TEXT(kind),  TEXT(counter),
                                                TEXT(standby), TEXT(phase), CYAML_FIELD_END};
#undef IN

#define IN struct limit_entry
static const cyaml_schema_field_t limit_keys[] = {TEXT(name),  TEXT(value), TEXT(meaning),
                                                  TEXT(table), TEXT(fixed), CYAML_FIELD_END};
#undef IN

#define IN struct segment_entry
static const cyaml_schema_field_t segment_keys[] = {TEXT(codes), TEXT(offset), TEXT(step),
                                                    TEXT(pole), CYAML_FIELD_END};
#undef IN

#define IN struct property_entry
static const cyaml_schema_field_t property_keys[] = {TEXT(name),
                                                     TEXTS(names),
                                                     TEXT(minimum),
                                                     TEXT(maximum),
                                                     TEXT(most),
                                                     TEXTS(words),
                                                     MAPPINGS(scale, segment),
                                                     TEXT(field),
                                                     CYAML_FIELD_END};
#undef IN

#define IN struct bank_entry
static const cyaml_schema_field_t bank_keys[] = {TEXT(name), TEXT(select), TEXT(word_bits),
                                                 CYAML_FIELD_END};
#undef IN

#define IN struct loop_entry
static const cyaml_schema_field_t loop_keys[] = {
    TEXT(count),      TEXT(first),       TEXTS(labels),  TEXT(stride),
    TEXT(bit_stride), TEXT(bank_stride), CYAML_FIELD_END};
#undef IN

#define IN struct place_entry
static const cyaml_schema_field_t place_keys[] = {TEXT(address), TEXT(bits), CYAML_FIELD_END};
#undef IN

#define IN struct field_entry
static const cyaml_schema_field_t field_keys[] = {
    TEXT(name),     TEXT(address), TEXT(bits),    MAPPING(high, place_keys),
    TEXT(meaning),  ATTRIBUTES,    TEXTS(resets), MAPPINGS(repeat, loop),
    CYAML_FIELD_END};
#undef IN

#define IN struct group_entry
static const cyaml_schema_field_t group_keys[] = {
    TEXT(bank),     TEXT(address), ATTRIBUTES, MAPPINGS(repeat, loop), MAPPINGS(fields, field),
    CYAML_FIELD_END};
#undef IN

#define IN struct alternative_entry
static const cyaml_schema_field_t alternative_keys[] = {
    TEXT(reading),   TEXTS(fields),   TEXT(hold),
    TEXT(bit_order), TEXT(addresses), MAPPING(property, property_keys),
    CYAML_FIELD_END};
#undef IN

#define IN struct assumption_entry
static const cyaml_schema_field_t assumption_keys[] = {
    TEXT(name),     TEXT(subject), TEXT(reading), TEXT(evidence),
    TEXT(bench),    TEXT(risk),    TEXT(always),  MAPPING(otherwise, alternative_keys),
    CYAML_FIELD_END};
#undef IN

#define IN struct description
static const cyaml_schema_field_t description_keys[] = {TEXT(format),
                                                        TEXT(name),
                                                        TEXT(base),
                                                        TEXT(family),
                                                        TEXT(summary),
                                                        TEXT(datasheet),
                                                        MAPPING(serial, serial_keys),
                                                        MAPPING(edges, edges_keys),
                                                        MAPPINGS(pins, pin),
                                                        MAPPINGS(limits, limit),
                                                        MAPPINGS(properties, property),
                                                        MAPPINGS(banks, bank),
                                                        MAPPINGS(registers, group),
                                                        MAPPINGS(assumptions, assumption),
                                                        TEXTS(turn_over),
                                                        CYAML_FIELD_END};
static const cyaml_schema_value_t description_schema = {
    CYAML_VALUE_MAPPING(CYAML_FLAG_POINTER, IN, description_keys)};
#undef IN

static const cyaml_schema_field_t *key_named(const cyaml_schema_value_t *schema, const char *name) {
    for (const cyaml_schema_field_t *key = schema->mapping.fields; key->key; key++) {
        if (same_word(key->key, name)) {
            return key;
        }
    }
    return NULL;
}

static void refuse_key(const cyaml_schema_value_t *schema, const struct yaml_node *key,
                       const char *owner, struct diagnostics *diagnostics) {
    struct diagnostic *message = report(diagnostics, RULE_UNKNOWN_NAME, key->span,
                                        "%s has no key '%.60s'", owner, key->text);
    struct suggestion suggestion = suggestion_for(key->text);
    for (const cyaml_schema_field_t *known = schema->mapping.fields; known->key; known++) {
        suggestion_consider(&suggestion, known->key);
    }
    const struct yaml_node *value = key + 1;
    if (value->kind == OUTLINE_SCALAR && !value->text[0]) {
        add_help(message, "within braces, a text with a comma in it needs quotes");
    } else {
        add_suggestion(message, suggestion.best);
    }
}

static void check_shape(const cyaml_schema_value_t *schema, const struct yaml_node *node,
                        const char *owner, struct diagnostics *diagnostics);

static void check_keys(const cyaml_schema_value_t *schema, const struct yaml_node *node,
                       const char *owner, struct diagnostics *diagnostics) {
    struct span seen[COUNT_OF(description_keys) + COUNT_OF(field_keys)] = {{0}};
    for (size_t i = 0; i < node->children.count; i += 2) {
        const struct yaml_node *key = &node->children.items[i];
        if (key->kind != OUTLINE_SCALAR) {
            report(diagnostics, RULE_SYNTAX, key->span, "a key must be a word");
            continue;
        }
        const cyaml_schema_field_t *known = key_named(schema, key->text);
        if (!known) {
            refuse_key(schema, key, owner, diagnostics);
            continue;
        }
        struct span *earlier = &seen[known - schema->mapping.fields];
        if (earlier->start) {
            add_note(
                report(diagnostics, RULE_DUPLICATE, key->span, "'%s' is given twice", known->key),
                *earlier, "it was first given here");
        }
        *earlier = key->span;
        check_shape(&known->value, key + 1, format_string(diagnostics->arena, "'%s'", known->key),
                    diagnostics);
    }
}

static void check_shape(const cyaml_schema_value_t *schema, const struct yaml_node *node,
                        const char *owner, struct diagnostics *diagnostics) {
    static const char *const shapes[] = {[OUTLINE_SCALAR] = "a single value",
                                         [OUTLINE_LIST] = "a list",
                                         [OUTLINE_MAPPING] = "keys with values"};
    enum yaml_node_kind wanted = schema->type == CYAML_STRING     ? OUTLINE_SCALAR
                                 : schema->type == CYAML_SEQUENCE ? OUTLINE_LIST
                                                                  : OUTLINE_MAPPING;
    if (node->kind == OUTLINE_SCALAR && !node->text[0]) {
        report(diagnostics, RULE_MISSING, node->span, "%s is empty, but needs %s", owner,
               shapes[wanted]);
    } else if (node->kind != wanted) {
        report(diagnostics, RULE_SYNTAX, node->span, "%s needs %s, not %s", owner, shapes[wanted],
               shapes[node->kind]);
    } else if (wanted == OUTLINE_MAPPING) {
        check_keys(schema, node, owner, diagnostics);
    } else if (wanted == OUTLINE_LIST) {
        const char *entry = format_string(diagnostics->arena, "an entry of %s", owner);
        for (size_t i = 0; i < node->children.count; i++) {
            check_shape(schema->sequence.entry, &node->children.items[i], entry, diagnostics);
        }
    }
}

/* Texts go into one-line comments and table cells. */
static const char *on_one_line(struct arena *arena, const char *text) {
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == '\n') {
        length--;
    }
    char *line = arena_string(arena, text, length);
    for (char *end = strchr(line, '\n'); end; end = strchr(end, '\n')) {
        *end = ' ';
    }
    return line;
}

/* What libcyaml has stored at the start of each of our lists. */
struct loaded_list {
    void *items;
    size_t count;
    struct span span;
};

static void copy_with_spans(struct arena *arena, const cyaml_schema_value_t *schema,
                            const struct yaml_node *node, void *value);

static void copy_list_with_spans(struct arena *arena, const cyaml_schema_value_t *entry,
                                 const struct yaml_node *key, void *value) {
    struct loaded_list list;
    memcpy(&list, value, sizeof list);
    bool of_texts = entry->type == CYAML_STRING;
    size_t loaded_size = of_texts ? sizeof(char *) : entry->data_size;
    size_t size = of_texts ? sizeof(struct scalar) : entry->data_size;
    char *items = arena_allocate(arena, list.count, size);
    for (size_t i = 0; i < list.count; i++) {
        memcpy(items + i * size, (char *)list.items + i * loaded_size, loaded_size);
        copy_with_spans(arena, entry, &key[1].children.items[i], items + i * size);
    }
    list = (struct loaded_list){items, list.count, key->span};
    memcpy(value, &list, sizeof list);
}

/* Gives a value its spans, and moves all that it points to from libcyaml's memory to the arena. */
static void copy_with_spans(struct arena *arena, const cyaml_schema_value_t *schema,
                            const struct yaml_node *node, void *value) {
    if (schema->type == CYAML_STRING) {
        struct scalar *scalar = value;
        *scalar = (struct scalar){on_one_line(arena, scalar->text), node->span};
        return;
    }
    *(struct span *)value = node->children.count ? node->children.items[0].span : node->span;
    for (size_t i = 0; i < node->children.count; i += 2) {
        const struct yaml_node *key = &node->children.items[i];
        const cyaml_schema_field_t *known = key_named(schema, key->text);
        void *member = (char *)value + known->data_offset;
        if (known->value.type == CYAML_SEQUENCE) {
            copy_list_with_spans(arena, known->value.sequence.entry, key, member);
        } else {
            copy_with_spans(arena, &known->value, key + 1, member);
        }
    }
}

static bool outline_fits(struct arena *arena, const struct yaml_text *yaml,
                         struct diagnostics *diagnostics, struct yaml_node *root) {
    size_t faults = diagnostics->faults;
    if (outline_read(arena, yaml, diagnostics, root)) {
        check_shape(&description_schema, root, "a chip description", diagnostics);
    }
    return diagnostics->faults == faults;
}

/* The width of a tab with which a file that is indented by tabs makes sense. */
static size_t tab_width_of(const struct arena *arena, const struct source *source) {
    size_t width = 8;
    for (bool fits = !strchr(source->text, '\t'); !fits && width > 2;) {
        struct arena scratch = arena_scratch(arena);
        struct yaml_text yaml = yaml_text_of(&scratch, source, width);
        struct yaml_node root;
        fits = outline_fits(&scratch, &yaml, diagnostics_create(&scratch, source->path), &root);
        arena_release(&scratch);
        width = fits ? width : width / 2;
    }
    return width;
}

const struct description *description_read(struct arena *arena, const struct source *source,
                                           struct diagnostics *diagnostics) {
    if (source->length > MAX_DESCRIPTION_BYTES) {
        report(diagnostics, RULE_LIMIT, source_span(source, 0, 1),
               "the chip description has %u bytes, but may have at most %u", source->length,
               MAX_DESCRIPTION_BYTES);
        return NULL;
    }
    struct yaml_text yaml = yaml_text_of(arena, source, tab_width_of(arena, source));
    struct yaml_node root;
    if (!outline_fits(arena, &yaml, diagnostics, &root)) {
        return NULL;
    }
    const cyaml_config_t config = {.mem_fn = cyaml_mem,
                                   .flags = CYAML_CFG_NO_ALIAS | CYAML_CFG_CASE_INSENSITIVE};
    cyaml_data_t *loaded = NULL;
    cyaml_err_t error = cyaml_load_data((const uint8_t *)yaml.text.bytes, yaml.text.length, &config,
                                        &description_schema, &loaded, NULL);
    if (error != CYAML_OK) {
        report(diagnostics, RULE_SYNTAX, root.span, "the chip description cannot be read: %s",
               cyaml_strerror(error));
        return NULL;
    }
    struct description *description = arena_copy(arena, loaded, sizeof *description);
    copy_with_spans(arena, &description_schema, &root, description);
    cyaml_free(&config, &description_schema, loaded, 0);
    return description;
}
