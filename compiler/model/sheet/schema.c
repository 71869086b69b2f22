/* Finding things in the vocabulary, and reaching a sheet's values through it. */
#include "compiler/model/sheet/schema.h"

#include "compiler/base/text.h"

const struct chip_property *property_on_chip(const struct chip *chip,
                                             const struct block_schema *block,
                                             const struct property_schema *property) {
    const char *name = property_name(chip, property);
    return name ? chip_property(chip, block->name, name) : NULL;
}

const struct property_schema *find_property(const struct chip *chip,
                                            const struct block_schema *block, const char *name) {
    for (size_t index = 0; index < block->property_count; index++) {
        const char *own = property_name(chip, &block->properties[index]);
        if (own && same_word(own, name)) {
            return &block->properties[index];
        }
    }
    return NULL;
}

const struct property_schema *schema_property(const struct block_schema *block, const char *name) {
    for (size_t index = 0; index < block->property_count; index++) {
        if (block->properties[index].name && same_word(block->properties[index].name, name)) {
            return &block->properties[index];
        }
    }
    return NULL;
}

const struct child_schema *schema_child(const struct block_schema *block, const char *name) {
    for (size_t index = 0; index < block->child_count; index++) {
        if (same_word(block->children[index].name, name)) {
            return &block->children[index];
        }
    }
    return NULL;
}

void *property_in(const struct property_schema *property, void *block) {
    return (char *)block + property->offset;
}

const void *property_of(const struct property_schema *property, const void *block) {
    return (const char *)block + property->offset;
}

enum storage property_storage(const struct property_schema *property) {
    switch (property->type) {
    case TYPE_NUMBER:
    case TYPE_SCALED:
    case TYPE_WORD:
    case TYPE_GATE_PINS:
        return STORED_NUMBER;
    case TYPE_EXACT:
        return STORED_EXACT;
    case TYPE_NUMBERS:
    case TYPE_PHASES:
    case TYPE_ROW_GATES:
    case TYPE_LEVEL_AND_NUMBERS:
        return STORED_NUMBERS;
    case TYPE_REFERENCE:
        return STORED_REFERENCE;
    case TYPE_REFERENCES:
        return STORED_REFERENCES;
    default:
        return STORED_WAVEFORM;
    }
}

size_t property_size(const struct property_schema *property) {
    static const size_t sizes[] = {
        [STORED_NUMBER] = sizeof(struct number),
        [STORED_EXACT] = sizeof(struct exact),
        [STORED_WAVEFORM] = sizeof(struct waveform),
        [STORED_NUMBERS] = sizeof(struct number_list),
        [STORED_REFERENCE] = sizeof(struct reference),
        [STORED_REFERENCES] = sizeof(struct reference_list),
    };
    return sizes[property_storage(property)];
}

/* A pattern of zeros may as well be left off the end of a list that begins with a level. */
static bool numbers_equal(const struct number_list *left, const struct number_list *right,
                          bool pad_with_zeros) {
    bool equal = pad_with_zeros || left->count == right->count;
    for (size_t index = 0; equal && (index < left->count || index < right->count); index++) {
        equal = (index < left->count ? left->items[index].value : 0) ==
                (index < right->count ? right->items[index].value : 0);
    }
    return equal;
}

static bool references_equal(const struct reference_list *left,
                             const struct reference_list *right) {
    bool equal = left->count == right->count;
    for (size_t index = 0; equal && index < left->count; index++) {
        equal = left->items[index].target == right->items[index].target;
    }
    return equal;
}

static bool exact_equal(const struct exact *left, const struct exact *right) {
    return left->value.numerator == right->value.numerator &&
           left->value.denominator == right->value.denominator;
}

bool property_equal(const struct property_schema *property, const void *left, const void *right) {
    const struct origin *left_origin = left;
    const struct origin *right_origin = right;
    if (property->flags & OPTIONAL && !(left_origin->given && right_origin->given)) {
        return left_origin->given == right_origin->given;
    }
    if (property->type == TYPE_CLOCK) {
        return clock_rise(left) == clock_rise(right) && clock_fall(left) == clock_fall(right);
    }
    switch (property_storage(property)) {
    case STORED_NUMBER:
        return ((const struct number *)left)->value == ((const struct number *)right)->value;
    case STORED_EXACT:
        return exact_equal(left, right);
    case STORED_WAVEFORM:
        return waveform_equal(left, right);
    case STORED_NUMBERS:
        return numbers_equal(left, right, property->type == TYPE_LEVEL_AND_NUMBERS);
    case STORED_REFERENCE:
        return ((const struct reference *)left)->target ==
               ((const struct reference *)right)->target;
    default:
        return references_equal(left, right);
    }
}

int64_t property_word(const struct property_schema *property, const char *word) {
    for (int64_t index = 0; property->words && property->words[index]; index++) {
        if (same_word(property->words[index], word)) {
            return index;
        }
    }
    return -1;
}

/* The sheet's lists differ in type, so each use of them is spelt out once for all six. */
#define EACH_LIST(ACTION)                                                                          \
    ACTION(pattern_schema, patterns)                                                               \
    ACTION(memory_schema, memories)                                                                \
    ACTION(line_schema, lines)                                                                     \
    ACTION(field_schema, fields)                                                                   \
    ACTION(mode_schema, modes)                                                                     \
    ACTION(shutter_schema, shutters)

size_t sheet_block_count(const struct sheet *sheet, const struct block_schema *kind) {
    size_t count = 0;
#define COUNT(schema, list) count = kind == &(schema) ? sheet->list.count : count;
    EACH_LIST(COUNT)
    return count;
}

struct heading *sheet_block(const struct sheet *sheet, const struct block_schema *kind,
                            size_t index) {
    struct heading *heading = NULL;
#define HEADING(schema, list)                                                                      \
    heading = kind == &(schema) ? &sheet->list.items[index]->heading : heading;
    EACH_LIST(HEADING)
    return heading;
}

void sheet_append(struct arena *arena, struct sheet *sheet, const struct block_schema *kind,
                  void *block) {
#define APPEND(schema, list)                                                                       \
    if (kind == &(schema)) {                                                                       \
        LIST_PUSH(arena, sheet->list, block);                                                      \
    }
    EACH_LIST(APPEND)
}

void *sheet_add_block(struct arena *arena, struct sheet *sheet, const struct block_schema *kind,
                      const char *name, struct span span) {
    void *block = arena_allocate(arena, 1, kind->size);
    *(struct heading *)block = (struct heading){.name = name, .span = span};
    sheet_append(arena, sheet, kind, block);
    return block;
}

size_t child_block_count(const struct child_schema *child, const void *parent) {
    if (child->schema->form == BLOCK_NAMED) {
        return sheet_block_count(parent, child->schema);
    }
    return child->schema->form == BLOCK_REGION ? ((const struct field *)parent)->regions.count : 1;
}

void *child_block(const struct child_schema *child, void *parent, size_t index) {
    if (child->schema->form == BLOCK_NAMED) {
        return sheet_block(parent, child->schema, index);
    }
    if (child->schema->form == BLOCK_REGION) {
        return &((struct field *)parent)->regions.items[index];
    }
    return (char *)parent + child->offset;
}

struct sheet_pair {
    struct arena *arena;
    const struct sheet *original;
    struct sheet *copy;
};

/* Points a reference to one of the original's blocks at the copy's block instead. */
static void retarget(const struct sheet_pair *pair, const struct block_schema *kind,
                     struct reference *reference) {
    for (size_t index = 0; index < sheet_block_count(pair->original, kind); index++) {
        if (reference->target == sheet_block(pair->original, kind, index)) {
            reference->target = sheet_block(pair->copy, kind, index);
        }
    }
}

static void retarget_block(const struct sheet_pair *pair, const struct block_schema *schema,
                           void *block) {
    for (size_t index = 0; index < schema->property_count; index++) {
        const struct property_schema *property = &schema->properties[index];
        if (property->type == TYPE_REFERENCE) {
            retarget(pair, property->target, property_in(property, block));
        } else if (property->type == TYPE_REFERENCES) {
            struct reference_list *list = property_in(property, block);
            struct reference *items = NEW_ARRAY(pair->arena, struct reference, list->count);
            for (size_t nth = 0; nth < list->count; nth++) {
                items[nth] = list->items[nth];
                retarget(pair, property->target, &items[nth]);
            }
            list->items = items;
        }
    }
    for (size_t index = 0; index < schema->child_count; index++) {
        const struct child_schema *child = &schema->children[index];
        for (size_t nth = 0; nth < child_block_count(child, block); nth++) {
            retarget_block(pair, child->schema, child_block(child, block, nth));
        }
    }
}

struct sheet *sheet_copy(struct arena *arena, const struct sheet *sheet) {
    struct sheet *copy = arena_copy(arena, sheet, sizeof *sheet);
#define COPY(schema, list)                                                                         \
    copy->list.count = copy->list.capacity = 0;                                                    \
    for (size_t index = 0; index < sheet->list.count; index++) {                                   \
        sheet_append(arena, copy, &(schema),                                                       \
                     arena_copy(arena, sheet->list.items[index], (schema).size));                  \
    }
    EACH_LIST(COPY)
    for (size_t index = 0; index < copy->fields.count; index++) {
        struct field *field = copy->fields.items[index];
        field->regions.items =
            arena_copy(arena, field->regions.items, field->regions.count * sizeof(struct region));
        field->regions.capacity = field->regions.count;
    }
    retarget_block(&(struct sheet_pair){arena, sheet, copy}, &sheet_schema, copy);
    return copy;
}

static void visit_settings(const struct chip *chip, const struct block_schema *block, size_t offset,
                           setting_visitor *visit, void *context) {
    for (size_t index = 0; index < block->property_count; index++) {
        if (property_name(chip, &block->properties[index])) {
            visit(context, block, offset, &block->properties[index]);
        }
    }
    for (size_t index = 0; index < block->child_count; index++) {
        const struct child_schema *child = &block->children[index];
        if (child->schema->form == BLOCK_SINGLE) {
            visit_settings(chip, child->schema, offset + child->offset, visit, context);
        }
    }
}

void schema_each_setting(const struct chip *chip, setting_visitor *visit, void *context) {
    visit_settings(chip, &sheet_schema, 0, visit, context);
}
