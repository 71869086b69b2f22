/* Walks the vocabulary over a sheet, and decides what is worth saying: nothing that is a default,
 * and of a block that is much like an earlier one, only how it differs. */
#include "compiler/tools/decode/outline.h"

#include <string.h>

/* A copy is easier to read than the whole if it says at most half as much, and saves this many. */
enum { LEAST_SAVING = 2 };

static struct outline *outline_block(const struct spelling *spelling,
                                     const struct block_place *place, const char *title,
                                     void *base);

static bool is_given(const struct property_schema *property, const void *block) {
    return block && ((const struct origin *)property_of(property, block))->given;
}

/* Registers hold a value for each parity, where a person writes one for the line. */
static void merge_parities(struct line *line) {
    const struct block_schema *alternate = schema_child(&line_schema, "odd")->schema;
    for (size_t i = 0; i < alternate->property_count; i++) {
        const struct property_schema *property = &alternate->properties[i];
        const void *even = property_of(property, &line->by_parity[EVEN]);
        if (property_equal(property, even, property_of(property, &line->by_parity[ODD]))) {
            memcpy(property_in(property, &line->both), even, property_size(property));
        }
    }
    /* A parity can replace the line's HBLK, but cannot say that it has none. */
    for (enum parity parity = EVEN; parity <= ODD; parity++) {
        if (line->by_parity[parity].hblk.count == 0) {
            line->both.hblk = line->by_parity[parity].hblk;
        }
    }
}

static const char *remark_on(const struct spelling *spelling, const struct block_place *place,
                             const struct property_schema *property) {
    const struct sheet *sheet = place->sheet;
    const struct line *line = place->block;
    bool is_length = property->name && same_string(property->name, "length");
    if (is_length && (place->schema == &line_schema || place->schema == &field_schema) &&
        !chip_has_block(sheet->chip, "pattern")) {
        return "a guess: no register holds it";
    }
    if (property_of(property, place->block) == &sheet->board.mshut_delay) {
        return "to within a line, from how early MSHUT closes";
    }
    if (!spelling->clock_known) {
        return NULL;
    }
    if (is_length && place->schema == &line_schema) {
        return describe_time(spelling->arena, sheet, rational_whole(line->length.value));
    }
    if (is_length && place->schema == &field_schema) {
        return describe_time(spelling->arena, sheet, rational_whole(field_duration(place->block)));
    }
    return NULL;
}

/* Where a copy has the default and its base has not, the value itself says more than `none`. It
 * means the same, too, unless other values hang on whether this one is given. */
static bool can_restate(const struct block_place *place, const struct property_schema *property) {
    return place->schema->form == BLOCK_NAMED && !property->like && !(property->flags & OPTIONAL);
}

static void add_entry(const struct spelling *spelling, struct outline *outline,
                      const struct block_place *place, const struct property_schema *property,
                      const void *base) {
    bool given = is_given(property, place->block);
    bool inherited = is_given(property, base);
    bool restated = given || can_restate(place, property);
    if (inherited ? restated && property_equal(property, property_of(property, place->block),
                                               property_of(property, base))
                  : !given) {
        return;
    }
    LIST_PUSH(spelling->arena, outline->entries,
              (struct outline_entry){property_name(place->sheet->chip, property),
                                     restated ? spell_property(spelling, place, property) : "none",
                                     remark_on(spelling, place, property)});
}

/* V3A and V3B with one pulse are V3. */
static void merge_gate_pins(const struct pins *pins, struct outline *gate) {
    struct outline_entry *entries = gate->entries.items;
    size_t kept = 0;
    for (size_t i = 0; i < gate->entries.count; i++) {
        struct outline_entry entry = entries[i];
        const size_t pin = find_gate_pin(pins, entry.name);
        const char *phase = pin < MAX_GATE_PINS ? pins->v[pins->gates[pin].phase].name : NULL;
        if (phase && i + 1 < gate->entries.count &&
            same_string(entry.value, entries[i + 1].value) &&
            gate_pins_named(pins, phase) ==
                (pin_bit(pin) | pin_bit(find_gate_pin(pins, entries[i + 1].name)))) {
            entry.name = phase;
            i++;
        }
        entries[kept++] = entry;
    }
    gate->entries.count = kept;
}

static size_t count_entries(const struct outline *outline) {
    size_t count = outline->entries.count;
    for (size_t i = 0; i < outline->children.count; i++) {
        count += count_entries(outline->children.items[i]);
    }
    return count;
}

static bool same_regions(const struct field *left, const struct field *right) {
    bool same = right && left->regions.count == right->regions.count;
    for (size_t i = 0; same && i < left->regions.count; i++) {
        for (size_t row = 0; same && row < region_schema.property_count; row++) {
            const struct property_schema *property = &region_schema.properties[row];
            same = property_equal(property, property_of(property, &left->regions.items[i]),
                                  property_of(property, &right->regions.items[i]));
        }
    }
    return same;
}

/* Modes and plans are short, and a gate cannot be taken out of a copy. */
static bool may_copy(const struct block_place *place, const void *base) {
    if (place->schema == &field_schema) {
        return ((const struct field *)place->block)->gate.at.origin.given ||
               !((const struct field *)base)->gate.at.origin.given;
    }
    return place->schema != &mode_schema && place->schema != &shutter_schema;
}

/* Only a block that is written out whole is copied, so no reader has to follow a chain. */
static void add_named_blocks(const struct spelling *spelling, struct outline *outline,
                             const struct sheet *sheet, const struct block_schema *kind) {
    struct arena *arena = spelling->arena;
    LIST(struct heading *) originals = {0};
    for (size_t i = 0; i < sheet_block_count(sheet, kind); i++) {
        struct heading *heading = sheet_block(sheet, kind, i);
        struct block_place place = {sheet, kind, heading, sheet};
        const char *title = format_string(arena, "%s %s", kind->name, heading->name);
        struct outline *whole = outline_block(spelling, &place, title, NULL);
        struct outline *best = whole;
        for (size_t other = 0; other < originals.count; other++) {
            struct heading *base = originals.items[other];
            if (!may_copy(&place, base)) {
                continue;
            }
            struct outline *copy = outline_block(
                spelling, &place, format_string(arena, "%s : %s", title, base->name), base);
            size_t size = count_entries(copy);
            if (size < count_entries(best) && 2 * size <= count_entries(whole) &&
                size + LEAST_SAVING <= count_entries(whole)) {
                best = copy;
            }
        }
        if (best == whole && may_copy(&place, heading)) {
            LIST_PUSH(arena, originals, heading);
        }
        LIST_PUSH(arena, outline->children, best);
    }
}

static void add_children(const struct spelling *spelling, struct outline *outline,
                         const struct block_place *place, const struct child_schema *child,
                         void *base) {
    const struct block_schema *kind = child->schema;
    if (kind->form == BLOCK_NAMED) {
        if (!place->sheet->implied_field || kind == &line_schema) {
            add_named_blocks(spelling, outline, place->sheet, kind);
        }
        return;
    }
    if (kind->form == BLOCK_REGION && same_regions(place->block, base)) {
        return;
    }
    for (size_t i = 0; i < child_block_count(child, place->block); i++) {
        struct block_place inner = {place->sheet, kind, child_block(child, place->block, i),
                                    place->block};
        void *inner_base = base && kind->form == BLOCK_SINGLE ? child_block(child, base, 0) : NULL;
        struct outline *block = outline_block(spelling, &inner, child->name, inner_base);
        if (count_entries(block) > 0) {
            LIST_PUSH(spelling->arena, outline->children, block);
        }
    }
}

/* `base` is the structure of the block that this one copies, or NULL. */
static struct outline *outline_block(const struct spelling *spelling,
                                     const struct block_place *place, const char *title,
                                     void *base) {
    const struct block_schema *schema = place->schema;
    struct outline *outline = NEW(spelling->arena, struct outline);
    *outline = (struct outline){.schema = schema, .title = title};
    for (size_t i = 0; i < schema->property_count; i++) {
        add_entry(spelling, outline, place, &schema->properties[i], base);
    }
    if (schema == &gate_schema) {
        merge_gate_pins(&place->sheet->chip->pins, outline);
    }
    for (size_t i = 0; i < schema->child_count; i++) {
        add_children(spelling, outline, place, &schema->children[i], base);
    }
    return outline;
}

struct outline *outline_sheet(const struct spelling *spelling, struct sheet *sheet) {
    for (size_t i = 0; i < sheet->lines.count; i++) {
        merge_parities(sheet->lines.items[i]);
    }
    sheet_forget_defaults(spelling->arena, sheet);
    return outline_block(spelling, &(struct block_place){sheet, &sheet_schema, sheet, NULL}, "",
                         NULL);
}
