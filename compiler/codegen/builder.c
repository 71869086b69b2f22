/* Serialises a configuration. The back end queues each program's writes in a builder, which
 * hands them to the serial port and keeps the transfers that it makes. */
#include "compiler/codegen/builder.h"

#include "compiler/codegen/backend.h"

/* Firmware works a setter's number out in 32 bits, with a sign. */
enum { MAX_SETTER_BITS = 30 };

struct program_builder {
    struct arena *arena;
    const struct chip *chip;
    const struct serial_port *port;
    struct program program;
    LIST(struct write) queue;
    /* The transfer being built. Its last bits wait in `pending` until they fill a byte. */
    LIST(uint8_t) bytes;
    LIST(struct write) writes;
    uint64_t pending;
    unsigned pending_count;
};

struct program_builder *builder_begin(struct arena *arena, const struct chip *chip,
                                      const struct serial_port *port, enum program_kind kind,
                                      const char *name) {
    struct program_builder *builder = NEW(arena, struct program_builder);
    *builder = (struct program_builder){
        .arena = arena, .chip = chip, .port = port, .program = {.kind = kind, .name = name}};
    return builder;
}

struct program builder_end(struct program_builder *builder) {
    builder_flush(builder);
    return builder->program;
}

const struct chip *builder_chip(const struct program_builder *builder) {
    return builder->chip;
}

void builder_write_word(struct program_builder *builder, const struct registers *registers,
                        const struct chip_word *word) {
    LIST_PUSH(builder->arena, builder->queue,
              (struct write){.word = word,
                             .bank = word->bank,
                             .address = word->address,
                             .value = registers_word(registers, word),
                             .registers = registers});
}

static void queue_word(struct program_builder *builder, const struct registers *registers,
                       size_t index) {
    builder_write_word(builder, registers, &builder->chip->words[index]);
}

static size_t first_word(const struct chip_field *field) {
    const struct field_part *parts = field->parts;
    return parts[1].width && parts[1].word < parts[0].word ? parts[1].word : parts[0].word;
}

static size_t last_word(const struct chip_field *field) {
    const struct field_part *parts = field->parts;
    return parts[1].width && parts[1].word > parts[0].word ? parts[1].word : parts[0].word;
}

void builder_write(struct program_builder *builder, const struct registers *registers,
                   struct field_name name) {
    const struct chip_field *field = registers_field(registers, name);
    if (field) {
        queue_word(builder, registers, first_word(field));
        if (last_word(field) != first_word(field)) {
            queue_word(builder, registers, last_word(field));
        }
    }
}

void builder_write_range(struct program_builder *builder, const struct registers *registers,
                         struct field_name first, struct field_name last) {
    const struct chip_field *from = registers_field(registers, first);
    const struct chip_field *to = registers_field(registers, last);
    if (from && to) {
        for (size_t index = first_word(from); index <= last_word(to); index++) {
            queue_word(builder, registers, index);
        }
    }
}

void builder_write_bank(struct program_builder *builder, const struct registers *registers,
                        const char *bank) {
    const struct chip *chip = builder->chip;
    size_t wanted = 0;
    while (wanted < chip->bank_count && !same_word(chip->banks[wanted].name, bank)) {
        wanted++;
    }
    for (size_t index = 0; index < chip->word_count; index++) {
        if (chip->words[index].bank == wanted) {
            queue_word(builder, registers, index);
        }
    }
}

void builder_write_layer(struct program_builder *builder, const struct registers *layer) {
    bool *is_due = NEW_ARRAY(builder->arena, bool, builder->chip->word_count);
    for (const struct chip_field *field = registers_next_set(layer, NULL); field;
         field = registers_next_set(layer, field)) {
        is_due[first_word(field)] = is_due[last_word(field)] = true;
    }
    for (size_t index = 0; index < builder->chip->word_count; index++) {
        if (is_due[index]) {
            queue_word(builder, layer, index);
        }
    }
}

void builder_write_as(struct program_builder *builder, const struct registers *registers,
                      struct field_name name, int64_t value) {
    struct registers *layer = registers_layer(registers);
    registers_set(layer, name, value, NO_SPAN);
    builder_write(builder, layer, name);
}

void builder_flush(struct program_builder *builder) {
    if (builder->queue.count > 0) {
        /* Reserve room for the queued writes and two that the port may add, so that the list is
         * not copied as it grows. */
        const size_t room = builder->queue.count + 2;
        if (builder->writes.capacity < room) {
            builder->writes.items = NEW_ARRAY(builder->arena, struct write, room);
            builder->writes.capacity = room;
        }
        builder->port->pack(builder, builder->queue.items, builder->queue.count);
        builder->queue.count = 0;
    }
}

void builder_delay(struct program_builder *builder, uint32_t microseconds) {
    builder_flush(builder);
    LIST_PUSH(builder->arena, builder->program.steps,
              (struct step){.kind = STEP_DELAY, .microseconds = microseconds});
}

void builder_action(struct program_builder *builder, enum action action, uint32_t count) {
    builder_flush(builder);
    if (count > 0) {
        LIST_PUSH(builder->arena, builder->program.steps,
                  (struct step){.kind = STEP_ACTION, .action = action, .count = count});
    }
}

void transfer_put_bits(struct program_builder *builder, uint32_t value, unsigned count) {
    if (count == 0) {
        return;
    }
    uint64_t bits = builder->chip->serial.lsb_first ? reverse_bits(value, count)
                                                    : value & (((uint64_t)1 << count) - 1);
    builder->pending = builder->pending << count | bits;
    builder->pending_count += count;
    while (builder->pending_count >= 8) {
        builder->pending_count -= 8;
        LIST_PUSH(builder->arena, builder->bytes,
                  (uint8_t)(builder->pending >> builder->pending_count));
    }
}

void transfer_put_write(struct program_builder *builder, const struct write *write) {
    struct write placed = *write;
    placed.first_bit = 8 * builder->bytes.count + builder->pending_count;
    LIST_PUSH(builder->arena, builder->writes, placed);
    transfer_put_bits(builder, write->value, builder->chip->banks[write->bank].word_bits);
}

void transfer_end(struct program_builder *builder) {
    transfer_put_bits(builder, 0, (8 - builder->pending_count) % 8);
    struct step transfer = {.kind = STEP_TRANSFER,
                            .bytes = builder->bytes.items,
                            .byte_count = builder->bytes.count,
                            .writes = builder->writes.items,
                            .write_count = builder->writes.count};
    LIST_PUSH(builder->arena, builder->program.steps, transfer);
    /* The step now owns the used part of each buffer. The next transfer continues in the rest. */
    builder->bytes.items += transfer.byte_count;
    builder->bytes.capacity -= transfer.byte_count;
    builder->bytes.count = 0;
    if (transfer.write_count > 0) {
        builder->writes.items += transfer.write_count;
        builder->writes.capacity -= transfer.write_count;
        builder->writes.count = 0;
    }
}

/* A setter is a program with one field that firmware patches at run time, so the place of that
 * field's bits on the wire must be found. */

size_t place_in_transfer(const struct chip *chip, const struct write *write,
                         struct field_part part) {
    const size_t word_bits = chip->banks[write->bank].word_bits;
    return write->first_bit +
           (chip->serial.lsb_first ? part.shift : word_bits - part.shift - part.width);
}

/* The place in a transfer of a part's first bit on the wire, or -1 if the transfer does not
 * carry it. */
static int64_t part_position(const struct chip *chip, const struct step *transfer,
                             const struct field_part *part) {
    for (size_t i = 0; i < transfer->write_count; i++) {
        const struct write *write = &transfer->writes[i];
        if (write->word == &chip->words[part->word]) {
            return (int64_t)place_in_transfer(chip, write, *part);
        }
    }
    return -1;
}

/* The setter has no steps if the program does not write the field. It covers both parts of a split
 * field and what lies between them, unless `must_be_one_run` and the parts are not in order. */
static struct setter setter_of(struct program_builder *builder, const struct chip_field *field,
                               bool must_be_one_run) {
    const struct chip *chip = builder_chip(builder);
    const struct program program = builder_end(builder);
    for (size_t step = program.steps.count; field && step-- > 0;) {
        const struct field_part *low = &field->parts[0];
        const struct field_part *high = &field->parts[field->parts[1].width > 0];
        const int64_t low_at = part_position(chip, &program.steps.items[step], low);
        const int64_t high_at = part_position(chip, &program.steps.items[step], high);
        const int64_t first = min(low_at, high_at);
        const int64_t width = max(low_at + low->width, high_at + high->width) - first;
        const bool is_one_run =
            width == field->width && (chip->serial.lsb_first ? low_at : high_at) == first;
        if (first >= 0 && (is_one_run || (!must_be_one_run && width <= MAX_SETTER_BITS))) {
            return (struct setter){program, step, (size_t)first, (size_t)width};
        }
    }
    return (struct setter){0};
}

int64_t setter_number(const struct chip *chip, const struct setter *setter,
                      const struct chip_field *field, int64_t code) {
    const struct step *transfer = &setter->program.steps.items[setter->step];
    const bool lsb_first = chip->serial.lsb_first;
    uint64_t number = 0;
    for (size_t bit = 0; bit < setter->width; bit++) {
        const size_t at = setter->first_bit + (lsb_first ? bit : setter->width - 1 - bit);
        number |= (uint64_t)(transfer->bytes[at / 8] >> (7 - at % 8) & 1U) << bit;
    }
    uint64_t rest = (uint64_t)code;
    for (const struct field_part *part = field->parts; part < field->parts + 2 && part->width > 0;
         rest >>= part++->width) {
        const size_t before = (size_t)part_position(chip, transfer, part) - setter->first_bit;
        number |= (rest & ((1ULL << part->width) - 1))
                  << (lsb_first ? before : setter->width - before - part->width);
    }
    return (int64_t)number;
}

/* The setter of a property of `afe`. It has no steps unless the chip maps that to a field. */
static struct setter afe_setter(struct arena *arena, const struct backend *backend,
                                const struct configuration *configuration, const char *name) {
    const struct chip_property *property = chip_property(configuration->chip, "afe", name);
    if (!property || !property->field) {
        return (struct setter){0};
    }
    struct program_builder *builder =
        builder_begin(arena, configuration->chip, &backend->port, PROGRAM_INIT, NULL);
    builder_write_as(builder, configuration->base, NAMED(property->field->name), 0);
    return setter_of(builder, property->field, false);
}

struct programs *serialise(struct arena *arena, const struct backend *backend,
                           const struct sheet *sheet, const struct configuration *configuration) {
    const struct chip *chip = configuration->chip;
    struct programs *programs = NEW(arena, struct programs);
    programs->chip = chip;
    programs->pixel_clock = sheet->clock.pixel.value;
    for (size_t i = 0; i < configuration->states.count; i++) {
        const struct program_state *state = configuration->states.items[i];
        struct program_builder *builder =
            builder_begin(arena, chip, &backend->port, state->kind, state->name);
        backend->sequence(builder, sheet, configuration, state);
        LIST_PUSH(arena, programs->list, builder_end(builder));
    }
    programs->gain = afe_setter(arena, backend, configuration, "gain");
    programs->black_level = afe_setter(arena, backend, configuration, "black_level");
    for (size_t mode = 0; mode < configuration->by_kind[PROGRAM_MODE].count; mode++) {
        struct setter setter = {0};
        if (backend->write_exposure) {
            const char *name = sheet->modes.items[mode]->heading.name;
            struct program_builder *builder =
                builder_begin(arena, chip, &backend->port, PROGRAM_MODE, name);
            backend->write_exposure(builder, configuration, mode);
            setter = setter_of(builder, chip_field_named(chip, backend->pulse_count_field), true);
        }
        LIST_PUSH(arena, programs->exposure, setter);
    }
    return programs;
}
