/* Fields are kept in small pages that exist only once one of their fields is set, so a layer costs
 * what it holds and fresh registers cost nothing. */
#include "compiler/model/registers.h"

#include <inttypes.h>
#include <string.h>

enum { PAGE_FIELDS = 16, BOTH_PARTS = 3 };

struct field_cell {
    uint32_t value;
    struct span span;
    bool is_set;
    bool was_read;
    bool is_partly_lifted;
    bool is_idle;
    uint8_t known_parts; /* A bit for each part: a replay may write only one half. */
};

struct registers {
    struct arena *arena;
    const struct chip *chip;
    struct diagnostics *diagnostics;
    const struct registers *beneath;
    bool from_reset; /* What was never set has its reset value, rather than its `initial`. */
    struct field_cell **pages;
    bool *missed;     /* For each word, whether it was read while unknown. All layers share it. */
    bool *read_unset; /* For each field, whether it was read at its reset value. Shared too. */
};

/* The longest name, one more number or label, and the zero that ends it. */
enum { NAME_BUFFER_SIZE = 2 * MAX_NAME_LENGTH + 2 };

/* Nearly every number has one digit. */
static inline char *put_number(char *end, size_t number) {
    char *last = end;
    for (size_t rest = number; rest >= 10; rest /= 10) {
        last++;
    }
    char *digit = last;
    for (; digit > end; number /= 10) {
        *digit-- = (char)('0' + number % 10);
    }
    *digit = (char)('0' + number);
    return last + 1;
}

static void format_name(struct field_name name, char text[NAME_BUFFER_SIZE]) {
    char *end = text;
    size_t taken = 0;
    for (const char *letter = name.pattern; *letter && end <= text + MAX_NAME_LENGTH; letter++) {
        if (*letter == '#' && taken < COUNT_OF(name.numbers)) {
            end = put_number(end, name.numbers[taken++]);
        } else if (*letter == '@' && name.label) {
            for (size_t i = 0; i < MAX_NAME_LENGTH && name.label[i]; i++) {
                *end++ = name.label[i];
            }
        } else {
            *end++ = *letter;
        }
    }
    *end = '\0';
}

const struct chip_field *chip_field(const struct chip *chip, struct field_name name) {
    if (!name.label && !strchr(name.pattern, '#')) {
        return chip_field_named(chip, name.pattern);
    }
    char text[NAME_BUFFER_SIZE];
    format_name(name, text);
    return chip_field_named(chip, text);
}

const struct chip_field *registers_field(const struct registers *registers,
                                         struct field_name name) {
    const struct chip_field *field = chip_field(registers->chip, name);
    if (!field) {
        char text[NAME_BUFFER_SIZE];
        format_name(name, text);
        report(registers->diagnostics, RULE_INTERNAL, NO_SPAN,
               "the back end asks for the field %s, which the %s does not have", text,
               registers->chip->title);
    }
    return field;
}

static size_t page_count(const struct chip *chip) {
    return (chip->field_count + PAGE_FIELDS - 1) / PAGE_FIELDS;
}

struct registers *registers_create(struct arena *arena, const struct chip *chip,
                                   struct diagnostics *diagnostics) {
    struct registers *registers = NEW(arena, struct registers);
    *registers =
        (struct registers){.arena = arena,
                           .chip = chip,
                           .diagnostics = diagnostics,
                           .pages = NEW_ARRAY(arena, struct field_cell *, page_count(chip))};
    return registers;
}

struct registers *registers_at_reset(struct arena *arena, const struct chip *chip,
                                     struct diagnostics *diagnostics) {
    struct registers *registers = registers_create(arena, chip, diagnostics);
    registers->from_reset = true;
    registers->missed = NEW_ARRAY(arena, bool, chip->word_count);
    registers->read_unset = NEW_ARRAY(arena, bool, chip->field_count);
    return registers;
}

struct registers *registers_layer(const struct registers *beneath) {
    struct registers *layer = registers_create(beneath->arena, beneath->chip, beneath->diagnostics);
    layer->beneath = beneath;
    layer->from_reset = beneath->from_reset;
    layer->missed = beneath->missed;
    layer->read_unset = beneath->read_unset;
    return layer;
}

const struct chip *registers_chip(const struct registers *registers) {
    return registers->chip;
}

/* NULL unless the field was set in this very layer. */
static struct field_cell *own_cell(const struct registers *layer, size_t index) {
    struct field_cell *page = layer->pages[index / PAGE_FIELDS];
    return page && page[index % PAGE_FIELDS].is_set ? &page[index % PAGE_FIELDS] : NULL;
}

static size_t index_of(const struct registers *registers, const struct chip_field *field) {
    return (size_t)(field - registers->chip->fields);
}

/* NULL if the field was set in no layer. */
static inline struct field_cell *find_cell(const struct registers *registers,
                                           const struct chip_field *field) {
    const size_t index = index_of(registers, field);
    struct field_cell *cell = own_cell(registers, index);
    for (const struct registers *layer = registers->beneath; layer && !cell;
         layer = layer->beneath) {
        cell = own_cell(layer, index);
    }
    return cell;
}

static inline struct field_cell read_cell(const struct registers *registers,
                                          const struct chip_field *field) {
    const struct field_cell *cell = find_cell(registers, field);
    if (cell) {
        return *cell;
    }
    bool is_reset = registers->from_reset && field->has_reset;
    return (struct field_cell){.value = is_reset ? field->reset : field->initial,
                               .known_parts = is_reset || !registers->from_reset ? BOTH_PARTS : 0};
}

static void write_cell(struct registers *registers, const struct chip_field *field, uint32_t value,
                       struct span span, unsigned known_parts) {
    size_t index = index_of(registers, field);
    struct field_cell **page = &registers->pages[index / PAGE_FIELDS];
    if (!*page) {
        *page = NEW_ARRAY(registers->arena, struct field_cell, PAGE_FIELDS);
    }
    (*page)[index % PAGE_FIELDS] =
        (struct field_cell){value, span, true, .known_parts = (uint8_t)known_parts};
}

static void store_bits(struct registers *registers, const struct chip_field *field, int64_t bits,
                       struct span span) {
    if (bits < 0 || bits > field_ones(field)) {
        add_help(report(registers->diagnostics, RULE_OUT_OF_RANGE, span,
                        "%" PRId64 " does not fit the %s's %s (%s), which holds 0 to %u", bits,
                        registers->chip->title, field->name, field->meaning, field_ones(field)),
                 "make it %s", bits < 0 ? "larger" : "smaller");
    } else {
        write_cell(registers, field, (uint32_t)bits, span, BOTH_PARTS);
    }
}

void registers_set(struct registers *registers, struct field_name name, int64_t value,
                   struct span span) {
    const struct chip_field *field = registers_field(registers, name);
    if (field) {
        store_bits(registers, field, field_encode(field, value), span);
    }
}

void registers_set_raw(struct registers *registers, struct field_name name, int64_t bits,
                       struct span span) {
    const struct chip_field *field = registers_field(registers, name);
    if (field) {
        store_bits(registers, field, bits, span);
    }
}

void registers_park(struct registers *registers, struct field_name name) {
    const struct chip_field *field = registers_field(registers, name);
    if (field) {
        write_cell(registers, field, field_ones(field), NO_SPAN, BOTH_PARTS);
    }
}

static uint32_t known_value(const struct registers *registers, const struct chip_field *field) {
    struct field_cell *stored = find_cell(registers, field);
    if (stored) {
        stored->was_read = true;
    } else if (registers->from_reset) {
        registers->read_unset[index_of(registers, field)] = true;
    }
    struct field_cell cell = stored ? *stored : read_cell(registers, field);
    if (cell.known_parts != BOTH_PARTS) {
        registers->missed[field->parts[cell.known_parts & 1U].word] = true;
    }
    return cell.value;
}

/* Whether a word and the one after it were both missed, and are neighbours in one bank. */
static bool missed_with_next(const struct registers *registers, size_t index) {
    const struct chip_word *word = &registers->chip->words[index];
    return index + 1 < registers->chip->word_count && registers->missed[index] &&
           registers->missed[index + 1] && word[1].bank == word->bank &&
           word[1].address == word->address + 1;
}

static void report_missed_in(const struct registers *registers, size_t bank) {
    const struct chip *chip = registers->chip;
    struct text ranges = {.arena = registers->arena};
    size_t count = 0;
    for (size_t i = 0; i < chip->word_count; i++) {
        if (!registers->missed[i] || chip->words[i].bank != bank) {
            continue;
        }
        if (count == 0 || !missed_with_next(registers, i - 1)) {
            text_format(&ranges, "%s0x%02X", count > 0 ? ", " : "", chip->words[i].address);
        } else if (!missed_with_next(registers, i)) {
            text_format(&ranges, " to 0x%02X", chip->words[i].address);
        }
        count++;
    }
    if (count > 0) {
        report(registers->diagnostics, RULE_MISSING, NO_SPAN,
               "%s %s of bank '%s' %s never written, and the %s powers up with %s undefined",
               count > 1 ? "addresses" : "address", text_string(&ranges), chip->banks[bank].name,
               count > 1 ? "are" : "is", chip->title, count > 1 ? "them" : "it");
    }
}

void registers_report_missed(const struct registers *registers) {
    for (size_t bank = 0; registers->missed && bank < registers->chip->bank_count; bank++) {
        report_missed_in(registers, bank);
    }
}

int64_t registers_get(const struct registers *registers, struct field_name name) {
    const struct chip_field *field = registers_field(registers, name);
    return field ? field_decode(field, known_value(registers, field)) : 0;
}

int64_t registers_get_with_span(const struct registers *registers, struct field_name name,
                                struct span *span) {
    const struct chip_field *field = registers_field(registers, name);
    *span = field ? read_cell(registers, field).span : NO_SPAN;
    return field ? field_decode(field, known_value(registers, field)) : 0;
}

int64_t registers_get_raw(const struct registers *registers, struct field_name name) {
    const struct chip_field *field = registers_field(registers, name);
    return field ? known_value(registers, field) : 0;
}

struct span registers_span(const struct registers *registers, struct field_name name) {
    const struct chip_field *field = registers_field(registers, name);
    return field ? read_cell(registers, field).span : NO_SPAN;
}

bool registers_parked(const struct registers *registers, struct field_name name) {
    const struct chip_field *field = registers_field(registers, name);
    return !field || known_value(registers, field) == field_ones(field);
}

bool registers_known(const struct registers *registers, struct field_name name) {
    const struct chip_field *field = registers_field(registers, name);
    return field && read_cell(registers, field).known_parts == BOTH_PARTS;
}

bool registers_has(const struct registers *registers, struct field_name name) {
    const struct chip_field *field = registers_field(registers, name);
    return field && own_cell(registers, index_of(registers, field));
}

bool registers_has_word(const struct registers *registers, const struct chip_word *word) {
    const uint16_t *fields = &registers->chip->word_fields[word->first_field];
    for (size_t index = 0; index < word->field_count; index++) {
        if (own_cell(registers, fields[index])) {
            return true;
        }
    }
    return false;
}

struct field_view registers_inspect(const struct registers *registers,
                                    const struct chip_field *field) {
    const struct field_cell *own = own_cell(registers, index_of(registers, field));
    const struct field_cell cell = own ? *own : read_cell(registers, field);
    return (struct field_view){cell.value,  cell.span,     cell.known_parts == BOTH_PARTS,
                               own != NULL, cell.was_read, cell.is_partly_lifted};
}

bool registers_in_use(const struct registers *registers, const struct chip_field *field) {
    const struct field_cell *cell = find_cell(registers, field);
    return cell ? cell->was_read && !cell->is_idle
                : registers->from_reset && registers->read_unset[index_of(registers, field)];
}

void registers_mark_idle(const struct registers *registers, struct field_name name) {
    const struct chip_field *field = registers_field(registers, name);
    struct field_cell *cell = field ? find_cell(registers, field) : NULL;
    if (cell) {
        cell->is_idle = true;
    }
}

void registers_mark_partly_lifted(const struct registers *registers, struct field_name name) {
    const struct chip_field *field = registers_field(registers, name);
    struct field_cell *cell = field ? find_cell(registers, field) : NULL;
    if (cell) {
        cell->is_partly_lifted = true;
    }
}

const struct chip_field *registers_next_set(const struct registers *layer,
                                            const struct chip_field *previous) {
    size_t index = previous ? index_of(layer, previous) + 1 : 0;
    while (index < layer->chip->field_count) {
        if (own_cell(layer, index)) {
            return &layer->chip->fields[index];
        }
        index += layer->pages[index / PAGE_FIELDS] ? 1 : PAGE_FIELDS - index % PAGE_FIELDS;
    }
    return NULL;
}

void registers_reset(struct registers *registers, struct span span) {
    for (const struct registers *layer = registers; layer; layer = layer->beneath) {
        for (const struct chip_field *field = registers_next_set(layer, NULL); field;
             field = registers_next_set(layer, field)) {
            if (field->has_reset && registers->beneath) {
                write_cell(registers, field, field->reset, span, BOTH_PARTS);
            } else if (field->has_reset) {
                own_cell(registers, index_of(registers, field))->is_set = false;
            }
        }
    }
}

uint32_t registers_word(const struct registers *registers, const struct chip_word *word) {
    const struct chip *chip = registers->chip;
    uint32_t bits = 0;
    for (size_t i = 0; i < word->field_count; i++) {
        const struct chip_field *field = field_in_word(chip, word, i);
        uint64_t value = read_cell(registers, field).value;
        if (field->parts[1].width == 0) {
            bits |= (uint32_t)value << field->parts[0].shift;
            continue;
        }
        for (const struct field_part *part = field->parts; part < field->parts + 2; part++) {
            if (part_lies_in(chip, part, word)) {
                bits |= ((uint32_t)value & part_ones(part)) << part->shift;
            }
            value >>= part->width;
        }
    }
    return bits;
}

void registers_store_word(struct registers *registers, const struct chip_word *word, uint32_t value,
                          struct span span) {
    const struct chip *chip = registers->chip;
    for (size_t i = 0; i < word->field_count; i++) {
        const struct chip_field *field = field_in_word(chip, word, i);
        if (field->parts[1].width == 0) {
            write_cell(registers, field, value >> field->parts[0].shift & field_ones(field), span,
                       BOTH_PARTS);
            continue;
        }
        struct field_cell cell = read_cell(registers, field);
        for (unsigned k = 0; k < 2; k++) {
            const struct field_part *part = &field->parts[k];
            unsigned place = k ? field->parts[0].width : 0;
            if (part_lies_in(chip, part, word)) {
                cell.value &= ~(part_ones(part) << place);
                cell.value |= (value >> part->shift & part_ones(part)) << place;
                cell.known_parts |= (uint8_t)(1U << k);
            }
        }
        write_cell(registers, field, cell.value, span, cell.known_parts);
    }
}
