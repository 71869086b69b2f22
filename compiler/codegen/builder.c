/* Queues a program's writes, hands each run of them to the port, and keeps the frames it makes. */
#include "compiler/codegen/builder.h"

#include "compiler/codegen/bit_order.h"

struct program_builder {
    struct arena *arena;
    const struct chip *chip;
    const struct serial_port *port;
    struct program program;
    LIST(struct write) queue;
    /* The frame at hand. Its last bits wait in `pending` until they fill a byte. */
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
        /* Room for them all, and a few of the port's own, so that the list is not moved as it
         * grows. */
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
    struct step frame = {.kind = STEP_TRANSFER,
                         .bytes = builder->bytes.items,
                         .byte_count = builder->bytes.count,
                         .writes = builder->writes.items,
                         .write_count = builder->writes.count};
    LIST_PUSH(builder->arena, builder->program.steps, frame);
    /* The step keeps what it took, and the next frame goes on in the room that is left. */
    builder->bytes.items += frame.byte_count;
    builder->bytes.capacity -= frame.byte_count;
    builder->bytes.count = 0;
    if (frame.write_count > 0) {
        builder->writes.items += frame.write_count;
        builder->writes.capacity -= frame.write_count;
        builder->writes.count = 0;
    }
}
