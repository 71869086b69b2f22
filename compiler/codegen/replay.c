/* Feeds transfers or table rows to a port, and keeps what it stores. */
#include "compiler/codegen/replay.h"

/* Each batch adds a layer that every read may have to pass through, so their number is bounded. */
enum { MAX_BATCHES = 256 };

struct replay {
    struct configuration *configuration;
    struct diagnostics *diagnostics;
    struct registers *registers;
    uint32_t port_state;
    const struct step *transfer;
    size_t next_bit;
    struct span span;
    bool refused;
    LIST(struct table_row) deferred; /* The last for each address. */
    uint32_t *deferred_places;       /* By address: its place in that list from 1, or else 0. */
    /* For a table: each word's last write, even across a reset, and where this section began. */
    struct table_row *last_writes;
    uint32_t section_start;
    bool has_warned_of_sections;
    bool has_warned_of_other_chip;
    struct port_events *events; /* NULL unless they are wanted. */
};

static void note_event(struct replay *replay, struct port_event event) {
    if (replay->events) {
        LIST_PUSH(replay->configuration->arena, replay->events->list, event);
    }
}

const struct chip *replay_chip(const struct replay *replay) {
    return replay->configuration->chip;
}

const struct registers *replay_registers(const struct replay *replay) {
    return replay->registers;
}

size_t replay_bits_left(const struct replay *replay) {
    const struct step *transfer = replay->transfer;
    return transfer ? 8 * transfer->byte_count - transfer->spare_bits - replay->next_bit : 0;
}

uint32_t replay_take_bits(struct replay *replay, unsigned count) {
    size_t left = replay_bits_left(replay);
    if (count > left) {
        replay_refuse(replay, "the frame ends %s too soon",
                      counted(replay->configuration->arena, (int64_t)(count - left), "bit"));
        replay->next_bit += left;
        return 0;
    }
    if (count == 0) {
        return 0;
    }
    size_t end = replay->next_bit + count;
    uint64_t bits = 0;
    for (size_t byte = replay->next_bit / 8; byte < (end + 7) / 8; byte++) {
        bits = bits << 8 | replay->transfer->bytes[byte];
    }
    bits = bits >> (8 - end % 8) % 8 & (((uint64_t)1 << count) - 1);
    replay->next_bit = end;
    return replay_chip(replay)->serial.lsb_first ? reverse_bits((uint32_t)bits, count)
                                                 : (uint32_t)bits;
}

/* The bits of a word that programs do not switch to and fro, as they do a reset or standby. */
static uint32_t timing_bits(const struct chip *chip, const struct chip_word *word) {
    uint32_t bits = 0;
    for (size_t i = 0; i < word->field_count; i++) {
        const struct chip_field *field = field_in_word(chip, word, i);
        for (const struct field_part *part = field->parts; part < field->parts + 2; part++) {
            if (field->role == ROLE_TIMING && part_lies_in(chip, part, word)) {
                bits |= part_ones(part) << part->shift;
            }
        }
    }
    return bits;
}

/* Sections that disagree may be the tables of different modes, and not one run of writes. An
 * earlier zero is no disagreement, since drivers clear registers first. `word` may be NULL. */
static void replace_write(struct replay *replay, struct table_row *last,
                          const struct chip_word *word, uint32_t value) {
    if (last->span.start < replay->section_start && !replay->has_warned_of_sections) {
        const uint32_t bits = word ? timing_bits(replay_chip(replay), word) : UINT32_MAX;
        replay->has_warned_of_sections = (last->value & bits) && ((last->value ^ value) & bits);
        if (replay->has_warned_of_sections) {
            struct diagnostic *warning =
                report(replay->diagnostics, RULE_ASSUMED, last->span,
                       "this value is not read, since a later part of the table replaces it");
            add_note(warning, replay->span, "this is the later row");
            add_help(warning, "if the parts are for different modes, decode each in a file of its "
                              "own; if not, delete the earlier row");
        }
    }
    last->value = value;
    last->span = replay->span;
}

void replay_store(struct replay *replay, const struct chip_word *word, uint32_t value) {
    unsigned word_bits = replay_chip(replay)->banks[word->bank].word_bits;
    if ((uint64_t)value >> word_bits) {
        replay_refuse(replay, "0x%X does not fit the %u bits of address 0x%02X", value, word_bits,
                      word->address);
    } else {
        if (replay->last_writes) {
            replace_write(replay, &replay->last_writes[word - replay_chip(replay)->words], word,
                          value);
        }
        registers_store_word(replay->registers, word, value, replay->span);
        note_event(replay, (struct port_event){.word = word, .value = value});
    }
}

void replay_defer(struct replay *replay, uint32_t address, uint32_t value) {
    struct arena *arena = replay->configuration->arena;
    if (!replay->deferred_places) {
        replay->deferred_places =
            NEW_ARRAY(arena, uint32_t, (size_t)1 << replay_chip(replay)->serial.address_bits);
    }
    uint32_t *place = &replay->deferred_places[address];
    if (*place == 0) {
        LIST_PUSH(arena, replay->deferred, (struct table_row){.address = address});
        *place = (uint32_t)replay->deferred.count;
    }
    replace_write(replay, &replay->deferred.items[*place - 1], NULL, value);
}

void replay_leave_out(struct replay *replay, const char *other_chip) {
    if (!replay->has_warned_of_other_chip) {
        report(replay->diagnostics, RULE_ASSUMED, replay->span,
               "this is sent to %s on the same wires, so it is left out, with all others like it",
               other_chip);
    }
    replay->has_warned_of_other_chip = true;
}

void replay_reset(struct replay *replay) {
    registers_reset(replay->registers, replay->span);
    note_event(replay, (struct port_event){0});
}

uint32_t *replay_port_state(struct replay *replay) {
    return &replay->port_state;
}

void replay_refuse(struct replay *replay, const char *format, ...) {
    struct text message = {.arena = replay->configuration->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&message, format, arguments);
    va_end(arguments);
    report(replay->diagnostics, RULE_UNSUPPORTED, replay->span, "%s", text_string(&message));
    replay->refused = true;
}

/* Input that is wrong throughout need not be read to its end. */
static bool has_too_many_errors(const struct replay *replay) {
    return replay->refused && replay->diagnostics->errors > MAX_MESSAGES;
}

static void take_deferred(struct replay *replay, const struct serial_port *port) {
    for (size_t i = 0; i < replay->deferred.count && !has_too_many_errors(replay); i++) {
        const struct table_row *word = &replay->deferred.items[i];
        replay->span = word->span;
        replay->deferred_places[word->address] = 0;
        port->take_deferred(replay, word->address, word->value);
    }
    replay->deferred.count = 0;
}

static struct replay replay_begin(struct arena *arena, const struct chip *chip,
                                  struct diagnostics *diagnostics) {
    struct configuration *configuration = NEW(arena, struct configuration);
    *configuration = (struct configuration){
        .arena = arena, .chip = chip, .base = registers_at_reset(arena, chip, diagnostics)};
    return (struct replay){.configuration = configuration,
                           .diagnostics = diagnostics,
                           .registers = configuration->base};
}

static void take_action(struct replay *replay, struct program_state *state,
                        const struct step *step) {
    state->actions |= 1U << step->action;
    if (step->action == ACTION_RESET_PULSE) {
        replay_reset(replay);
        replay->port_state = 0;
    } else if (step->action != ACTION_WAIT_VD || state->kind == PROGRAM_INIT) {
        return;
    } else if (state->batches.count < MAX_BATCHES) {
        replay->registers = state_wait(replay->configuration->arena, state, step->count);
    } else {
        report(replay->diagnostics, RULE_LIMIT, step->span,
               "a program may wait for VD in at most %d places", MAX_BATCHES - 1);
        replay->refused = true;
    }
}

static void replay_program(struct replay *replay, const struct serial_port *port,
                           const struct program *program) {
    struct span span = program->steps.count ? program->steps.items[0].span : NO_SPAN;
    struct program_state *state =
        configuration_add(replay->configuration, program->kind, program->name, span);
    if (program->kind != PROGRAM_INIT) {
        replay->registers = state_first(state);
    }
    for (size_t i = 0; i < program->steps.count && !has_too_many_errors(replay); i++) {
        const struct step *step = &program->steps.items[i];
        replay->span = step->span;
        if (step->kind != STEP_TRANSFER) {
            note_event(replay, (struct port_event){.step = step});
        }
        if (step->kind == STEP_TRANSFER) {
            replay->transfer = step;
            replay->next_bit = 0;
            port->unpack(replay);
        } else if (step->kind == STEP_ACTION) {
            take_action(replay, state, step);
        } else {
            state->microseconds += step->microseconds;
        }
    }
    take_deferred(replay, port);
}

struct configuration *replay_programs(struct arena *arena, const struct programs *programs,
                                      const struct serial_port *port,
                                      struct diagnostics *diagnostics) {
    struct replay replay = replay_begin(arena, programs->chip, diagnostics);
    for (size_t i = 0; i < programs->list.count; i++) {
        if (programs->list.items[i].kind == PROGRAM_INIT) {
            replay_program(&replay, port, &programs->list.items[i]);
        }
    }
    uint32_t state_after_init = replay.port_state;
    for (size_t i = 0; i < programs->list.count; i++) {
        if (programs->list.items[i].kind != PROGRAM_INIT) {
            replay.port_state = state_after_init;
            replay_program(&replay, port, &programs->list.items[i]);
        }
    }
    return replay.refused ? NULL : replay.configuration;
}

struct port_events replay_events(struct arena *arena, const struct programs *programs,
                                 const struct serial_port *port, const struct program *program) {
    struct port_events events = {0};
    struct replay replay = replay_begin(arena, programs->chip, diagnostics_create(arena, ""));
    for (size_t i = 0; i < programs->list.count && program->kind != PROGRAM_INIT; i++) {
        if (programs->list.items[i].kind == PROGRAM_INIT) {
            replay_program(&replay, port, &programs->list.items[i]);
        }
    }
    replay.events = &events;
    replay_program(&replay, port, program);
    return events;
}

struct configuration *replay_table(struct arena *arena, const struct chip *chip,
                                   const struct table_rows *rows, const struct serial_port *port,
                                   struct diagnostics *diagnostics) {
    struct replay replay = replay_begin(arena, chip, diagnostics);
    struct row_cursor cursor = {.block = rows->first};
    struct table_row row = {0};
    bool more = rows_next(&cursor, &row);
    configuration_add(replay.configuration, PROGRAM_INIT, NULL, row.span);
    replay.last_writes = NEW_ARRAY(arena, struct table_row, chip->word_count);
    for (; more && !has_too_many_errors(&replay); more = rows_next(&cursor, &row)) {
        replay.span = row.span;
        replay.section_start = row.begins_section ? row.span.start : replay.section_start;
        port->take_row(&replay, row.address, row.value);
    }
    take_deferred(&replay, port);
    if (port->end_table && !replay.refused) {
        port->end_table(&replay);
    }
    return replay.refused ? NULL : replay.configuration;
}
