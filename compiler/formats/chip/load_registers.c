/* Reads a description's `registers`. It unrolls the groups and repeats into single fields,
 * gathers those into words, sees that no two share a bit, and indexes them by name. */
#include "compiler/formats/chip/loader.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LOOPS = 3 };

struct repeat_loop {
    int64_t count;
    int64_t first;
    int64_t stride;
    int64_t bit_stride;
    int64_t bank_stride;
    const struct scalar *labels;
    int64_t index; /* Of the current copy. */
};

/* One entry of `fields` while its loops are unrolled into copies. */
struct unrolling {
    struct loader *loader;
    struct table *fields_read; /* By name, in lower case. */
    struct table *numbered;    /* For each slot and each member, a field that has its number. */
    const struct group_entry *group;
    const struct field_entry *entry;
    struct repeat_loop loops[2 * MAX_LOOPS]; /* The group's, and then the field's own. */
    size_t loop_count;
    size_t copy;
};

static void add_loops(struct unrolling *unrolling, const struct loop_entries *entries) {
    const struct loader *loader = unrolling->loader;
    if (entries->count > MAX_LOOPS) {
        report(loader->diagnostics, RULE_LIMIT, entries->span,
               "this repeat has %zu loops, but may have at most %d", entries->count, MAX_LOOPS);
        return;
    }
    for (size_t i = 0; i < entries->count; i++) {
        const struct loop_entry *entry = &entries->items[i];
        if ((entry->labels.count > 0) == (entry->count.text != NULL)) {
            report(loader->diagnostics, RULE_MISSING, entry->span,
                   "a loop needs either a 'count' or 'labels'");
        }
        unrolling->loops[unrolling->loop_count++] = (struct repeat_loop){
            .count = read_whole(loader, entry->count, 1, MAX_FIELDS, (int64_t)entry->labels.count),
            .first = read_whole(loader, entry->first, 0, MAX_FIELDS, 0),
            .stride = read_whole(loader, entry->stride, -LAST_ADDRESS, LAST_ADDRESS, 0),
            .bit_stride = read_whole(loader, entry->bit_stride, -LAST_ADDRESS, LAST_ADDRESS, 0),
            .bank_stride = read_whole(loader, entry->bank_stride, -MAX_BANKS, MAX_BANKS, 0),
            .labels = entry->labels.count ? entry->labels.items : NULL,
        };
    }
}

/* The loop that fills the next '#', or '@': the field's own come before its group's. */
static const struct repeat_loop *next_loop(const struct unrolling *unrolling, bool labelled,
                                           size_t *taken) {
    while (*taken < unrolling->loop_count) {
        size_t index = (unrolling->group->repeat.count + (*taken)++) % unrolling->loop_count;
        if ((unrolling->loops[index].labels != NULL) == labelled) {
            return &unrolling->loops[index];
        }
    }
    return NULL;
}

/* The current copy's name, with each '#' and '@' filled in. NULL, and reported, if it is not
 * valid. */
static const char *copy_name(const struct unrolling *unrolling) {
    const struct loader *loader = unrolling->loader;
    struct scalar pattern = unrolling->entry->name;
    struct text name = {.arena = loader->arena};
    size_t taken[2] = {0, 0};
    size_t filled = 0;
    for (const char *letter = pattern.text; *letter && name.length <= MAX_NAME_LENGTH; letter++) {
        bool labelled = *letter == '@';
        const struct repeat_loop *loop =
            labelled || *letter == '#' ? next_loop(unrolling, labelled, &taken[labelled]) : NULL;
        filled += loop != NULL;
        if (!loop) {
            text_add_char(&name, *letter);
        } else if (labelled) {
            text_add(&name, loop->labels[loop->index].text);
        } else {
            text_format(&name, "%" PRId64, loop->first + loop->index);
        }
    }
    if (!read_name(loader, (struct scalar){text_string(&name), pattern.span}, NULL)) {
        return NULL;
    }
    if (filled != unrolling->loop_count) {
        report(loader->diagnostics, RULE_MISSING, pattern.span,
               "'%s' needs a '#' for each loop with a count, and an '@' for each with labels",
               pattern.text);
        return NULL;
    }
    return text_string(&name);
}

static bool read_bank(const struct unrolling *unrolling, struct loaded_field *loaded) {
    const struct loader *loader = unrolling->loader;
    const struct chip *chip = loader->chip;
    const char *names[MAX_BANKS + 1] = {NULL};
    for (size_t i = 0; i < chip->bank_count; i++) {
        names[i] = chip->banks[i].name;
    }
    struct scalar given = unrolling->group->bank;
    if (!given.text && loaded->field.width) {
        return true;
    }
    int64_t bank = read_choice(loader, given, names, 0);
    for (size_t i = 0; i < unrolling->loop_count; i++) {
        bank += unrolling->loops[i].index * unrolling->loops[i].bank_stride;
    }
    if (bank < 0 || bank >= (int64_t)chip->bank_count) {
        report(loader->diagnostics, RULE_OUT_OF_RANGE, unrolling->entry->name.span,
               "'bank_stride' takes %s out of the chip's %s", loaded->field.name,
               counted(loader->arena, (int64_t)chip->bank_count, "bank"));
        return false;
    }
    loaded->bank = (size_t)bank;
    return true;
}

/* A run of bits, counted through a bank's words from bit 0 of address 0. */
struct bit_run {
    int64_t start;
    int64_t width;
};

static struct bit_run read_run(const struct unrolling *unrolling, const struct place_entry *place,
                               int64_t word_bits) {
    const struct loader *loader = unrolling->loader;
    if (!require_key(loader, place->span, place->address, "address") ||
        !require_key(loader, place->span, place->bits, "bits")) {
        return (struct bit_run){0, 1};
    }
    struct scalar ends[2];
    split_scalar(loader, place->bits, ":", ends);
    int64_t top = read_whole(loader, ends[0], 0, 63, 0);
    int64_t bottom = read_whole(loader, ends[1], 0, word_bits - 1, 0);
    if (top < bottom) {
        add_help(report(loader->diagnostics, RULE_SYNTAX, place->bits.span,
                        "the higher bit comes first"),
                 "write %" PRId64 ":%" PRId64, bottom, top);
    }
    int64_t address = read_whole(loader, unrolling->group->address, 0, LAST_ADDRESS, 0) +
                      read_whole(loader, place->address, 0, LAST_ADDRESS, 0);
    struct bit_run run = {address * word_bits + bottom, max(top - bottom + 1, 1)};
    for (size_t i = 0; i < unrolling->loop_count; i++) {
        const struct repeat_loop *loop = &unrolling->loops[i];
        run.start += loop->index * (loop->stride * word_bits + loop->bit_stride);
    }
    return run;
}

static void read_place(const struct unrolling *unrolling, struct loaded_field *loaded) {
    const struct loader *loader = unrolling->loader;
    const struct field_entry *entry = unrolling->entry;
    int64_t word_bits = loader->chip->banks[loaded->bank].word_bits;
    struct place_entry low = {entry->span, entry->address, entry->bits};
    struct bit_run runs[2] = {read_run(unrolling, &low, word_bits), {0, 0}};
    int64_t excess = runs[0].start % word_bits + runs[0].width - word_bits;
    if (entry->high.span.start) {
        runs[1] = read_run(unrolling, &entry->high, word_bits);
    } else if (excess > 0) {
        runs[0].width -= excess;
        runs[1] = (struct bit_run){runs[0].start + runs[0].width, excess};
    }
    loaded->bits_span = entry->bits.span;
    for (size_t i = 0; i < 2; i++) {
        int64_t shift = runs[i].start % word_bits;
        if (runs[i].start < 0 || runs[i].start / word_bits > LAST_ADDRESS) {
            report(loader->diagnostics, RULE_OUT_OF_RANGE, entry->name.span,
                   "%s lies outside the addresses 0 to %d", loaded->field.name, LAST_ADDRESS);
            return;
        }
        if (shift + runs[i].width > word_bits || runs[0].width + runs[1].width > 32) {
            report(loader->diagnostics, RULE_OUT_OF_RANGE, entry->bits.span,
                   "%s does not fit: a field has at most 32 bits, in one or two runs, each "
                   "within a word of %" PRId64,
                   loaded->field.name, word_bits);
            return;
        }
        loaded->addresses[i] = (uint32_t)(runs[i].start / word_bits);
        loaded->field.parts[i] = (struct field_part){0, (uint8_t)shift, (uint8_t)runs[i].width};
    }
    loaded->field.width = (uint8_t)(runs[0].width + runs[1].width);
}

static struct scalar own_or(struct scalar own, struct scalar fallback) {
    return own.text ? own : fallback;
}

static uint32_t read_contents(const struct loader *loader, struct scalar value,
                              const struct chip_field *field, uint32_t fallback) {
    if (value.text && same_word(value.text, "ones")) {
        return field_ones(field);
    }
    return (uint32_t)read_whole(loader, value, 0, field_ones(field), fallback);
}

static void read_values(const struct unrolling *unrolling, struct chip_field *field, bool is_new) {
    const struct loader *loader = unrolling->loader;
    const struct field_entry *entry = unrolling->entry;
    const struct field_attributes *shared = &unrolling->group->attributes;
    struct scalar reset = entry->resets.count ? entry->resets.items[unrolling->copy]
                                              : own_or(entry->attributes.reset, shared->reset);
    bool follows_reset = field->initial == field->reset;
    if (reset.text) {
        field->has_reset = !same_word(reset.text, "undefined");
        field->reset = field->has_reset ? read_contents(loader, reset, field, 0) : 0;
    } else if (is_new) {
        require_key(loader, entry->span, reset, "reset");
    }
    field->initial = read_contents(loader, own_or(entry->attributes.initial, shared->initial),
                                   field, follows_reset ? field->reset : field->initial);
    if ((field->reset | field->initial) > field_ones(field)) {
        report(loader->diagnostics, RULE_OUT_OF_RANGE, entry->bits.span,
               "the base's reset or initial value of %s does not fit these bits", field->name);
    }
}

static void read_attributes(const struct unrolling *unrolling, struct chip_field *field,
                            bool is_new) {
    static const char *const updates[UPDATE_TIMING_COUNT + 1] = {[UPDATE_AT_ONCE] = "at_once",
                                                                 [UPDATE_AT_VD] = "vd",
                                                                 [UPDATE_AFTER_GATE] = "after_gate",
                                                                 [UPDATE_AT_REGION] = "region"};
    static const char *const roles[FIELD_ROLE_COUNT + 1] = {
        [ROLE_TIMING] = "timing", [ROLE_SEQUENCER] = "sequencer", [ROLE_RESERVED] = "reserved"};
    const struct loader *loader = unrolling->loader;
    const struct field_entry *entry = unrolling->entry;
    const struct field_attributes *own = &entry->attributes;
    const struct field_attributes *shared = &unrolling->group->attributes;
    if (is_new) {
        require_key(loader, entry->span, entry->meaning, "meaning");
        require_key(loader, entry->span, own_or(own->table, shared->table), "table");
        field->repeated = unrolling->group->repeat.count > 0;
    }
    field->meaning = read_text(entry->meaning, field->meaning);
    field->reference = read_text(own_or(own->table, shared->table), field->reference);
    field->update = (enum update_timing)read_choice(loader, own_or(own->update, shared->update),
                                                    updates, (int)field->update);
    field->role = (enum field_role)read_choice(loader, own_or(own->role, shared->role), roles,
                                               (int)field->role);
}

static struct loaded_field *field_named(struct loader *loader, struct table *fields_read,
                                        const char *name) {
    void **slot = table_slot(fields_read, in_lower_case(loader->arena, name));
    if (!*slot) {
        struct loaded_field *loaded = NEW(loader->arena, struct loaded_field);
        loaded->field.name = name;
        LIST_PUSH(loader->arena, loader->fields_read, loaded);
        *slot = loaded;
    }
    return *slot;
}

/* Loops `first` to `end` at their current copies, as text. */
static const char *loop_indexes(const struct unrolling *unrolling, size_t first, size_t end) {
    struct text text = {.arena = unrolling->loader->arena};
    for (const struct repeat_loop *loop = unrolling->loops + first; loop < unrolling->loops + end;
         loop++) {
        text_format(&text, " %" PRId64 "%s", loop->first + loop->index,
                    loop->labels ? loop->labels[loop->index].text : "");
    }
    return text_string(&text);
}

/* A slot or a member is numbered after its first field, so a base chip's numbers stay apart. A
 * member goes by its entry's name, since two groups may hold slots of one kind. */
static void place_in_slot(const struct unrolling *unrolling, struct chip_field *field) {
    const struct loader *loader = unrolling->loader;
    const size_t outer =
        (size_t)min((int64_t)unrolling->group->repeat.count, (int64_t)unrolling->loop_count);
    void **slot = table_slot(unrolling->numbered,
                             format_string(loader->arena, "%td%s",
                                           unrolling->group - loader->description->registers.items,
                                           loop_indexes(unrolling, 0, outer)));
    const struct chip_field *first = *slot;
    field->slot = first ? first->slot : (uint16_t)loader->fields_read.count;
    *slot = field;
    void **member = table_slot(
        unrolling->numbered, format_string(loader->arena, "%s%s", unrolling->entry->name.text,
                                           loop_indexes(unrolling, outer, unrolling->loop_count)));
    first = *member;
    field->member = first ? first->member : (uint16_t)loader->fields_read.count;
    *member = field;
}

static void add_copy(const struct unrolling *unrolling) {
    struct loader *loader = unrolling->loader;
    const struct field_entry *entry = unrolling->entry;
    const char *name = copy_name(unrolling);
    if (!name || !claim_name(loader, "field", (struct scalar){name, entry->name.span})) {
        return;
    }
    struct loaded_field *loaded = field_named(loader, unrolling->fields_read, name);
    bool is_new = loaded->field.width == 0;
    size_t faults = loader->diagnostics->faults;
    loaded->span = entry->name.span;
    bool is_placed = is_new || entry->address.text || entry->bits.text || entry->high.span.start;
    if (is_placed && read_bank(unrolling, loaded)) {
        read_place(unrolling, loaded);
    }
    if (loader->diagnostics->faults == faults) {
        read_values(unrolling, &loaded->field, is_new);
    }
    read_attributes(unrolling, &loaded->field, is_new);
    if (is_new && loaded->field.repeated) {
        place_in_slot(unrolling, &loaded->field);
    }
}

/* How many copies the loops make, or 0 if that cannot be. */
static size_t count_copies(const struct unrolling *unrolling) {
    const struct loader *loader = unrolling->loader;
    const struct field_entry *entry = unrolling->entry;
    int64_t copies = 1;
    for (size_t i = 0; i < unrolling->loop_count; i++) {
        copies = min(copies * unrolling->loops[i].count, MAX_FIELDS + 1);
    }
    if (copies + (int64_t)loader->fields_read.count > MAX_FIELDS) {
        report(loader->diagnostics, RULE_LIMIT, entry->name.span,
               "with this, the chip has more than %d fields", MAX_FIELDS);
        return 0;
    }
    if (entry->resets.span.start &&
        (entry->attributes.reset.text || entry->resets.count != (size_t)copies)) {
        report(loader->diagnostics, RULE_OUT_OF_RANGE, entry->resets.span,
               "'resets' needs %s, one for each copy, and no 'reset' beside it",
               counted(loader->arena, copies, "value"));
        return 0;
    }
    return (size_t)copies;
}

static void unroll(struct unrolling *unrolling) {
    const struct loader *loader = unrolling->loader;
    const struct field_entry *entry = unrolling->entry;
    size_t faults = loader->diagnostics->faults;
    require_key(loader, entry->span, entry->name, "name");
    add_loops(unrolling, &unrolling->group->repeat);
    add_loops(unrolling, &entry->repeat);
    size_t copies = loader->diagnostics->faults == faults ? count_copies(unrolling) : 0;
    for (size_t copy = 0; copy < copies && loader->diagnostics->faults == faults; copy++) {
        int64_t rest = (int64_t)copy;
        for (size_t i = unrolling->loop_count; i-- > 0;) {
            unrolling->loops[i].index = rest % unrolling->loops[i].count;
            rest /= unrolling->loops[i].count;
        }
        unrolling->copy = copy;
        add_copy(unrolling);
    }
}

void load_fields(struct loader *loader) {
    struct table fields_read = {.arena = loader->arena};
    struct table numbered = {.arena = loader->arena};
    const struct chip *base = loader->base;
    for (size_t i = 0; i < base->field_count; i++) {
        const struct chip_field *field = &base->fields[i];
        const struct chip_word *low = &base->words[field->parts[0].word];
        *field_named(loader, &fields_read, field->name) = (struct loaded_field){
            .field = *field,
            .bank = low->bank,
            .addresses = {low->address, base->words[field->parts[1].word].address},
        };
    }
    const struct description *description = loader->description;
    for (size_t i = 0; i < description->registers.count; i++) {
        const struct group_entry *group = &description->registers.items[i];
        for (size_t k = 0; k < group->fields.count; k++) {
            unroll(&(struct unrolling){.loader = loader,
                                       .fields_read = &fields_read,
                                       .numbered = &numbered,
                                       .group = group,
                                       .entry = &group->fields.items[k]});
        }
    }
}

/* One part of one field. */
struct placed_part {
    size_t bank;
    uint32_t address;
    struct field_part *part;
    size_t field;
};

static uint64_t rank_of(const struct placed_part *placement) {
    return (uint64_t)placement->bank << 48 | (uint64_t)placement->address << 32 |
           (uint64_t)placement->part->shift << 16 | placement->field;
}

static int compare_placements(const void *left, const void *right) {
    return (rank_of(left) > rank_of(right)) - (rank_of(left) < rank_of(right));
}

static void refuse_overlap(const struct loader *loader, const struct placed_part *lower,
                           const struct placed_part *upper) {
    const struct loaded_field *earlier = loader->fields_read.items[lower->field];
    const struct loaded_field *later = loader->fields_read.items[upper->field];
    if (later->bits_span.start < earlier->bits_span.start) {
        const struct loaded_field *swapped = later;
        later = earlier;
        earlier = swapped;
    }
    struct diagnostic *message = report(loader->diagnostics, RULE_DUPLICATE, later->bits_span,
                                        "%s overlaps %s, at bit %u of address 0x%02X in bank '%s'",
                                        later->field.name, earlier->field.name, upper->part->shift,
                                        upper->address, loader->chip->banks[upper->bank].name);
    add_note(message, earlier->bits_span, "%s has these bits%s", earlier->field.name,
             earlier->bits_span.start ? "" : " in the base");
}

static void gather_words(struct loader *loader, const struct placed_part *placements,
                         size_t count) {
    struct chip_word *words = NEW_ARRAY(loader->arena, struct chip_word, count);
    uint16_t *word_fields = NEW_ARRAY(loader->arena, uint16_t, count);
    size_t word_count = 0;
    for (size_t i = 0; i < count; i++) {
        const struct placed_part *next = &placements[i];
        const struct placed_part *last = i > 0 ? next - 1 : NULL;
        if (!last || last->bank != next->bank || last->address != next->address) {
            words[word_count++] = (struct chip_word){.bank = (uint16_t)next->bank,
                                                     .address = (uint16_t)next->address,
                                                     .first_field = (uint16_t)i};
        } else if (last->part->shift + last->part->width > next->part->shift) {
            refuse_overlap(loader, last, next);
        }
        next->part->word = (uint16_t)(word_count - 1);
        words[word_count - 1].field_count++;
        word_fields[i] = (uint16_t)next->field;
    }
    loader->chip->words = words;
    loader->chip->word_count = word_count;
    loader->chip->word_fields = word_fields;
}

const uint16_t *index_hashes(struct arena *arena, const uint32_t *hashes, size_t count,
                             size_t *size) {
    *size = 1;
    while (*size <= 2 * count) {
        *size *= 2;
    }
    uint16_t *index = NEW_ARRAY(arena, uint16_t, *size);
    for (size_t i = 0; i < count; i++) {
        size_t place = hashes[i] & (*size - 1);
        while (index[place]) {
            place = (place + 1) & (*size - 1);
        }
        index[place] = (uint16_t)(i + 1);
    }
    return index;
}

void load_words(struct loader *loader) {
    size_t field_count = loader->fields_read.count;
    struct chip_field *fields = NEW_ARRAY(loader->arena, struct chip_field, field_count);
    struct placed_part *placements = NEW_ARRAY(loader->arena, struct placed_part, 2 * field_count);
    size_t count = 0;
    for (size_t i = 0; i < field_count; i++) {
        const struct loaded_field *loaded = loader->fields_read.items[i];
        fields[i] = loaded->field;
        fields[i].parts[1].word = 0;
        for (size_t k = 0; k < 2 && fields[i].parts[k].width; k++) {
            placements[count++] =
                (struct placed_part){loaded->bank, loaded->addresses[k], &fields[i].parts[k], i};
        }
    }
    qsort(placements, count, sizeof *placements, compare_placements);
    loader->chip->fields = fields;
    loader->chip->field_count = field_count;
    gather_words(loader, placements, count);
    uint32_t *hashes = NEW_ARRAY(loader->arena, uint32_t, field_count);
    for (size_t i = 0; i < field_count; i++) {
        hashes[i] = hash_name(fields[i].name);
    }
    loader->chip->field_index =
        index_hashes(loader->arena, hashes, field_count, &loader->chip->field_index_size);
}
