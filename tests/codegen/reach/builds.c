#include "tests/codegen/reach/builds.h"

struct build build_from(struct arena *arena, const struct programs *programs,
                        const struct sheet *reference) {
    const struct backend *backend = backend_of(programs->chip);
    struct lift_context context = lift_context_of(reference);
    context.driver = (struct number){0};
    /* The board may send any HD and VD, so no difference may hide behind the sheet's lengths. */
    context.external_sync = NULL;
    struct diagnostics *diagnostics = diagnostics_create(arena, "bits");
    const struct configuration *replayed =
        replay_programs(arena, programs, &backend->port, diagnostics);
    const struct sheet *sheet =
        replayed ? lift_configuration(arena, backend, replayed, &context, diagnostics) : NULL;
    LIST(const char *) caveats = {0};
    for (size_t i = 0; i < diagnostics->messages.count; i++) {
        if (diagnostics->messages.items[i]->is_error) {
            LIST_PUSH(arena, caveats, diagnostics->messages.items[i]->message);
        }
    }
    return (struct build){sheet, replayed, programs, .caveats = {caveats.items, caveats.count}};
}

struct programs *copy_programs(const struct programs *programs) {
    struct arena *arena = test_arena();
    struct programs *copy = arena_copy(arena, programs, sizeof *programs);
    copy->list.count = copy->list.capacity = 0;
    for (size_t i = 0; i < programs->list.count; i++) {
        struct program program = programs->list.items[i];
        program.steps.count = program.steps.capacity = 0;
        for (size_t k = 0; k < programs->list.items[i].steps.count; k++) {
            LIST_PUSH(arena, program.steps, programs->list.items[i].steps.items[k]);
        }
        LIST_PUSH(arena, copy->list, program);
    }
    return copy;
}

static const struct write *write_of(const struct step *transfer, const struct chip_word *word) {
    for (size_t i = 0; i < transfer->write_count; i++) {
        if (transfer->writes[i].word == word) {
            return &transfer->writes[i];
        }
    }
    return NULL;
}

bool patch_field(const struct chip *chip, struct step *transfer, const struct chip_field *field,
                 uint32_t value) {
    const struct write *writes[2] = {0};
    for (size_t half = 0; half < 2 && field->parts[half].width > 0; half++) {
        writes[half] = write_of(transfer, &chip->words[field->parts[half].word]);
        if (!writes[half]) {
            return false;
        }
    }
    uint8_t *bytes = arena_copy(test_arena(), transfer->bytes, transfer->byte_count);
    for (size_t half = 0; half < 2 && writes[half]; half++) {
        const struct field_part *part = &field->parts[half];
        const size_t word_bits = chip->banks[writes[half]->bank].word_bits;
        for (size_t bit = part->shift; bit < (size_t)part->shift + part->width;
             bit++, value >>= 1) {
            const size_t at =
                writes[half]->first_bit + (chip->serial.lsb_first ? bit : word_bits - 1 - bit);
            const unsigned mask = 0x80U >> at % 8;
            bytes[at / 8] = (uint8_t)(value & 1 ? bytes[at / 8] | mask : bytes[at / 8] & ~mask);
        }
    }
    transfer->bytes = bytes;
    return true;
}
