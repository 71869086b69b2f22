/* Queues a program's writes, hands each run of them to the port, and keeps the frames it makes. */
#include "compiler/program/script.h"

#include "compiler/program/bit_order.h"

struct script {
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

struct script *script_begin(struct arena *arena, const struct chip *chip,
                            const struct serial_port *port, enum program_kind kind,
                            const char *name) {
    struct script *script = NEW(arena, struct script);
    *script = (struct script){
        .arena = arena, .chip = chip, .port = port, .program = {.kind = kind, .name = name}};
    return script;
}

struct program script_end(struct script *script) {
    script_flush(script);
    return script->program;
}

const struct chip *script_chip(const struct script *script) {
    return script->chip;
}

void script_write_word(struct script *script, const struct registers *registers,
                       const struct chip_word *word) {
    LIST_PUSH(script->arena, script->queue,
              (struct write){.word = word,
                             .bank = word->bank,
                             .address = word->address,
                             .value = registers_word(registers, word),
                             .registers = registers});
}

static void queue_word(struct script *script, const struct registers *registers, size_t index) {
    script_write_word(script, registers, &script->chip->words[index]);
}

static size_t first_word(const struct chip_field *field) {
    const struct field_part *parts = field->parts;
    return parts[1].width && parts[1].word < parts[0].word ? parts[1].word : parts[0].word;
}

static size_t last_word(const struct chip_field *field) {
    const struct field_part *parts = field->parts;
    return parts[1].width && parts[1].word > parts[0].word ? parts[1].word : parts[0].word;
}

void script_write(struct script *script, const struct registers *registers,
                  struct field_name name) {
    const struct chip_field *field = registers_field(registers, name);
    if (field) {
        queue_word(script, registers, first_word(field));
        if (last_word(field) != first_word(field)) {
            queue_word(script, registers, last_word(field));
        }
    }
}

void script_write_range(struct script *script, const struct registers *registers,
                        struct field_name first, struct field_name last) {
    const struct chip_field *from = registers_field(registers, first);
    const struct chip_field *to = registers_field(registers, last);
    if (from && to) {
        for (size_t index = first_word(from); index <= last_word(to); index++) {
            queue_word(script, registers, index);
        }
    }
}

void script_write_bank(struct script *script, const struct registers *registers, const char *bank) {
    const struct chip *chip = script->chip;
    size_t wanted = 0;
    while (wanted < chip->bank_count && !same_word(chip->banks[wanted].name, bank)) {
        wanted++;
    }
    for (size_t index = 0; index < chip->word_count; index++) {
        if (chip->words[index].bank == wanted) {
            queue_word(script, registers, index);
        }
    }
}

void script_write_layer(struct script *script, const struct registers *layer) {
    bool *is_due = NEW_ARRAY(script->arena, bool, script->chip->word_count);
    for (const struct chip_field *field = registers_next_set(layer, NULL); field;
         field = registers_next_set(layer, field)) {
        is_due[first_word(field)] = is_due[last_word(field)] = true;
    }
    for (size_t index = 0; index < script->chip->word_count; index++) {
        if (is_due[index]) {
            queue_word(script, layer, index);
        }
    }
}

void script_write_as(struct script *script, const struct registers *registers,
                     struct field_name name, int64_t value) {
    struct registers *layer = registers_layer(registers);
    registers_set(layer, name, value, NO_SPAN);
    script_write(script, layer, name);
}

void script_flush(struct script *script) {
    if (script->queue.count > 0) {
        /* Room for them all, and a few of the port's own, so that the list is not moved as it
         * grows. */
        const size_t room = script->queue.count + 2;
        if (script->writes.capacity < room) {
            script->writes.items = NEW_ARRAY(script->arena, struct write, room);
            script->writes.capacity = room;
        }
        script->port->pack(script, script->queue.items, script->queue.count);
        script->queue.count = 0;
    }
}

void script_delay(struct script *script, uint32_t microseconds) {
    script_flush(script);
    LIST_PUSH(script->arena, script->program.steps,
              (struct step){.kind = STEP_DELAY, .microseconds = microseconds});
}

void script_action(struct script *script, enum action action, uint32_t count) {
    script_flush(script);
    if (count > 0) {
        LIST_PUSH(script->arena, script->program.steps,
                  (struct step){.kind = STEP_ACTION, .action = action, .count = count});
    }
}

void frame_put_bits(struct script *script, uint32_t value, unsigned count) {
    if (count == 0) {
        return;
    }
    uint64_t bits = script->chip->serial.lsb_first ? reverse_bits(value, count)
                                                   : value & (((uint64_t)1 << count) - 1);
    script->pending = script->pending << count | bits;
    script->pending_count += count;
    while (script->pending_count >= 8) {
        script->pending_count -= 8;
        LIST_PUSH(script->arena, script->bytes,
                  (uint8_t)(script->pending >> script->pending_count));
    }
}

void frame_put_write(struct script *script, const struct write *write) {
    struct write placed = *write;
    placed.first_bit = 8 * script->bytes.count + script->pending_count;
    LIST_PUSH(script->arena, script->writes, placed);
    frame_put_bits(script, write->value, script->chip->banks[write->bank].word_bits);
}

void frame_end(struct script *script) {
    frame_put_bits(script, 0, (8 - script->pending_count) % 8);
    struct step frame = {.kind = STEP_FRAME,
                         .bytes = script->bytes.items,
                         .byte_count = script->bytes.count,
                         .writes = script->writes.items,
                         .write_count = script->writes.count};
    LIST_PUSH(script->arena, script->program.steps, frame);
    /* The step keeps what it took, and the next frame goes on in the room that is left. */
    script->bytes.items += frame.byte_count;
    script->bytes.capacity -= frame.byte_count;
    script->bytes.count = 0;
    if (frame.write_count > 0) {
        script->writes.items += frame.write_count;
        script->writes.capacity -= frame.write_count;
        script->writes.count = 0;
    }
}
