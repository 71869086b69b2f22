/* First decides what is worth saying of a sheet, as a tree of blocks, and then lays that out. */
#include "compiler/tools/decode/draft.h"

#include "compiler/tools/decode/format_value.h"
#include "compiler/tools/fmt/formatter.h"

#include <string.h>

struct printed_entry {
    const char *name;
    const char *value;
    const char *remark; /* A comment after it, or NULL. */
};

/* What the printed sheet will say of one block, before it is laid out. */
struct printed_block {
    const struct block_schema *schema;
    const char *title; /* "line gating : readout" */
    LIST(struct printed_entry) entries;
    LIST(struct printed_block *) children;
};

/* ---- What to say: no defaults, and of a near copy of a block only how it differs ---- */

/* A block is printed as a copy of an earlier one (`line b : a`) if that takes at most half as many
 * entries, and saves at least this many. */
enum { LEAST_SAVING = 2 };

static struct printed_block *describe_block(const struct value_style *style,
                                            const struct block_place *place, const char *title,
                                            void *base);

static bool is_given(const struct property_schema *property, const void *block) {
    return block && ((const struct origin *)property_of(property, block))->given;
}

/* Registers hold a value for odd lines and one for even lines. If they agree, it is said once. */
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

static const char *remark_on(const struct value_style *style, const struct block_place *place,
                             const struct property_schema *property) {
    const struct sheet *sheet = place->sheet;
    const struct line *line = place->block;
    bool is_length = property->name && same_string(property->name, "length");
    if (is_length && (place->schema == &line_schema || place->schema == &field_schema) &&
        !chip_has_block(sheet->chip, "pattern") && !style->is_as_written) {
        return "a guess: no register holds it";
    }
    if (property_of(property, place->block) == &sheet->board.mshut_delay) {
        return "to within a line, from how early MSHUT closes";
    }
    if (!style->clock_known) {
        return NULL;
    }
    if (is_length && place->schema == &line_schema) {
        return describe_time(style->arena, sheet, rational_whole(line->length.value));
    }
    if (is_length && place->schema == &field_schema) {
        return describe_time(style->arena, sheet, rational_whole(field_duration(place->block)));
    }
    return NULL;
}

/* Where a copy has the default and its base has not, the value itself is clearer than `none`. The
 * two mean the same, unless other values depend on whether this one is given. */
static bool can_restate(const struct block_place *place, const struct property_schema *property) {
    return place->schema->form == BLOCK_NAMED && !property->like && !(property->flags & OPTIONAL);
}

static void add_entry(const struct value_style *style, struct printed_block *printed,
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
    LIST_PUSH(style->arena, printed->entries,
              (struct printed_entry){property_name(place->sheet->chip, property),
                                     restated ? format_property(style, place, property)
                                              : format_word(style, place->sheet, "none"),
                                     remark_on(style, place, property)});
}

/* V3A and V3B with one pulse are V3. */
static void merge_gate_pins(const struct pins *pins, struct printed_block *gate) {
    struct printed_entry *entries = gate->entries.items;
    size_t kept = 0;
    for (size_t i = 0; i < gate->entries.count; i++) {
        struct printed_entry entry = entries[i];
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

static size_t count_entries(const struct printed_block *printed) {
    size_t count = printed->entries.count;
    for (size_t i = 0; i < printed->children.count; i++) {
        count += count_entries(printed->children.items[i]);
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
static void add_named_blocks(const struct value_style *style, struct printed_block *printed,
                             const struct sheet *sheet, const struct block_schema *kind) {
    struct arena *arena = style->arena;
    LIST(struct heading *) originals = {0};
    for (size_t i = 0; i < sheet_block_count(sheet, kind); i++) {
        struct heading *heading = sheet_block(sheet, kind, i);
        struct block_place place = {sheet, kind, heading, sheet};
        const char *title = format_string(arena, "%s %s", kind->name, heading->name);
        struct printed_block *whole = describe_block(style, &place, title, NULL);
        struct printed_block *best = whole;
        for (size_t other = 0; other < originals.count; other++) {
            struct heading *base = originals.items[other];
            if (!may_copy(&place, base)) {
                continue;
            }
            struct printed_block *copy = describe_block(
                style, &place, format_string(arena, "%s : %s", title, base->name), base);
            size_t size = count_entries(copy);
            if (size < count_entries(best) && 2 * size <= count_entries(whole) &&
                size + LEAST_SAVING <= count_entries(whole)) {
                best = copy;
            }
        }
        if (best == whole && may_copy(&place, heading)) {
            LIST_PUSH(arena, originals, heading);
        }
        LIST_PUSH(arena, printed->children, best);
    }
}

static void add_children(const struct value_style *style, struct printed_block *printed,
                         const struct block_place *place, const struct child_schema *child,
                         void *base) {
    const struct block_schema *kind = child->schema;
    if (kind->form == BLOCK_NAMED) {
        if (!place->sheet->implied_field || kind == &line_schema) {
            add_named_blocks(style, printed, place->sheet, kind);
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
        struct printed_block *block = describe_block(style, &inner, child->name, inner_base);
        if (count_entries(block) > 0) {
            LIST_PUSH(style->arena, printed->children, block);
        }
    }
}

/* `base` is the structure of the block that this one copies, or NULL. */
static struct printed_block *describe_block(const struct value_style *style,
                                            const struct block_place *place, const char *title,
                                            void *base) {
    const struct block_schema *schema = place->schema;
    struct printed_block *printed = NEW(style->arena, struct printed_block);
    *printed = (struct printed_block){.schema = schema, .title = title};
    for (size_t i = 0; i < schema->property_count; i++) {
        add_entry(style, printed, place, &schema->properties[i], base);
    }
    if (schema == &gate_schema) {
        merge_gate_pins(&place->sheet->chip->pins, printed);
    }
    for (size_t i = 0; i < schema->child_count; i++) {
        add_children(style, printed, place, &schema->children[i], base);
    }
    return printed;
}

/* A line may use the special H patterns only if the sheet gives one, be it all low. */
static void keep_a_special_pattern(struct sheet *sheet) {
    bool is_needed = false;
    for (size_t i = 0; i < sheet->lines.count; i++) {
        is_needed |= sheet->lines.items[i]->special_h.value != 0;
    }
    for (size_t pin = 0; pin < COUNT_OF(sheet->special_h.pins); pin++) {
        is_needed &= !sheet->special_h.pins[pin].origin.given;
    }
    sheet->special_h.pins[0].origin.given |= is_needed;
}

/* A `registers` block counts on which way up an H clock is written, and changes the default of a
 * line's second hold. */
static void restate_for_block(struct sheet *sheet, const struct sheet *original) {
    const struct block_schema *horizontal = schema_child(&sheet_schema, "horizontal")->schema;
    for (size_t i = 0; i < horizontal->property_count; i++) {
        const struct property_schema *property = &horizontal->properties[i];
        struct origin *origin = property_in(property, &sheet->horizontal);
        origin->given |= property->type == TYPE_CLOCK && is_given(property, &original->horizontal);
    }
    for (size_t i = 0; i < sheet->lines.count; i++) {
        sheet->lines.items[i]->counter2_hold.origin.given |=
            original->lines.items[i]->counter2_hold.origin.given;
    }
}

struct printed_block *draft_sheet(struct arena *arena, const struct decoding *decoding,
                                  bool restates) {
    const struct value_style *style =
        &(struct value_style){arena, decoding->clock_known, decoding->is_as_written};
    struct sheet *sheet = sheet_copy(style->arena, decoding->sheet);
    for (size_t i = 0; i < sheet->lines.count; i++) {
        merge_parities(sheet->lines.items[i]);
    }
    sheet_forget_defaults(style->arena, sheet);
    keep_a_special_pattern(sheet);
    /* A block that changes the divider changes the pixel clock only if the input clock is given. */
    sheet->clock.input.origin.given |=
        decoding->is_as_written && decoding->sheet->clock.input.origin.given;
    if (restates) {
        restate_for_block(sheet, decoding->sheet);
    }
    struct printed_block *draft =
        describe_block(style, &(struct block_place){sheet, &sheet_schema, sheet, NULL}, "", NULL);
    for (size_t i = 0; i < sheet->overrides.count; i++) {
        draft_override(arena, draft, sheet->overrides.items[i]);
    }
    return draft;
}

/* ---- Line breaks. The formatter then indents and aligns. ---- */

enum { MAX_ENTRIES_ON_A_LINE = 2 };

static bool is_one_line(const struct printed_block *block, bool is_inner) {
    bool is_list = block->schema == &pattern_schema || block->schema == &registers_schema;
    size_t most = is_inner ? SIZE_MAX : is_list ? 1 : MAX_ENTRIES_ON_A_LINE;
    bool has_remark = false;
    for (size_t i = 0; i < block->entries.count; i++) {
        has_remark = has_remark || block->entries.items[i].remark;
    }
    return block->children.count == 0 && block->entries.count <= most && !has_remark;
}

static void lay_out_block(struct text *out, const struct printed_block *block, bool is_inner) {
    const char *gap = is_one_line(block, is_inner) ? " " : "\n";
    text_format(out, "%s {%s", block->title, gap);
    for (size_t i = 0; i < block->entries.count; i++) {
        const struct printed_entry *entry = &block->entries.items[i];
        text_format(out, "%s = %s;%s%s%s", entry->name, entry->value, entry->remark ? " // " : "",
                    entry->remark ? entry->remark : "", gap);
    }
    for (size_t i = 0; i < block->children.count; i++) {
        lay_out_block(out, block->children.items[i], true);
    }
    text_add(out, "}\n");
}

/* An empty line separates blocks, except one-line blocks that are of one kind or all unnamed. */
static void lay_out_blocks(struct text *out, const struct printed_block *sheet) {
    const struct printed_block *before = NULL; /* If it took one line. */
    for (size_t i = 0; i < sheet->children.count; i++) {
        const struct printed_block *block = sheet->children.items[i];
        bool is_short = is_one_line(block, false);
        if (!before || !is_short ||
            (block->schema != before->schema &&
             (block->schema->form == BLOCK_NAMED || before->schema->form == BLOCK_NAMED))) {
            text_add_char(out, '\n');
        }
        lay_out_block(out, block, false);
        before = is_short ? block : NULL;
    }
}

/* ---- The whole sheet ---- */

static struct text lay_out(struct arena *arena, const struct decoding *decoding,
                           const struct printed_block *draft) {
    const struct sheet *sheet = decoding->sheet;
    struct text text = {.arena = arena};
    text_format(&text, "// Decoded from the registers of an %s.\n", sheet->chip->title);
    text_add(&text, decoding->caveats.count > 0 ? "//\n// In doubt:\n" : "");
    for (size_t i = 0; i < decoding->caveats.count; i++) {
        text_format(&text, "// - %s\n", decoding->caveats.items[i]);
    }
    text_format(&text, "\nchip %s;\n", sheet->chip->name);
    if (!decoding->clock_known) {
        text_format(&text,
                    "\n// A stand-in: no register holds the pixel clock. Put the real one here.\n"
                    "const " CLOCK_CONSTANT " = %s;\n",
                    format_frequency(arena, sheet->clock.pixel.value));
    }
    lay_out_blocks(&text, draft);
    return text;
}

struct text draft_text(struct arena *arena, const struct decoding *decoding,
                       const struct printed_block *draft) {
    return format_text(lay_out(arena, decoding, draft));
}

struct compilation compile_draft(struct arena *arena, const struct decoding *decoding,
                                 const struct printed_block *draft, struct sheet_options options) {
    const struct text text = lay_out(arena, decoding, draft);
    options.chip = decoding->sheet->chip;
    return compile(arena, "decoded.tdl",
                   (struct file_contents){.bytes = text_string(&text), .length = text.length},
                   &options);
}

void draft_override(struct arena *arena, struct printed_block *draft, struct override override) {
    const size_t count = draft->children.count;
    if (count == 0 || draft->children.items[count - 1]->schema != &registers_schema) {
        struct printed_block *block = NEW(arena, struct printed_block);
        *block = (struct printed_block){&registers_schema, .title = registers_schema.name};
        LIST_PUSH(arena, draft->children, block);
    }
    const char *value = override.value < 10 ? format_string(arena, "%u", override.value)
                                            : format_string(arena, "0x%X", override.value);
    LIST_PUSH(
        arena, draft->children.items[draft->children.count - 1]->entries,
        (struct printed_entry){override.field->name, value, .remark = override.field->meaning});
}
