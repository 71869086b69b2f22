/* Draws a block an entry at a time, and drops each entry that keeps the sheet from building. So a
 * block can be long, although most values break a rule. */
#include "tests/harness/random/overrides.h"

#include <stdlib.h>
#include <string.h>

/* Most of a chip's fields lie in slots that nothing uses, so a kind is drawn first. */
enum field_kind { ANY, SETTING, LOWERED, LIFTED, IN_PROGRAM, NEIGHBOUR, KIND_COUNT };
enum { MAX_DRAWS = 20000, NEIGHBOURHOOD = 4 };

struct override_draw {
    struct dice *dice;
    const struct compilation *plain;
    bool *is_taken; /* For each field. */
    const struct chip_field *last;
};

static bool is_in_a_program(const struct configuration *lowered, const struct chip_field *field) {
    for (size_t i = 0; i < lowered->states.count; i++) {
        const struct program_state *state = lowered->states.items[i];
        for (size_t k = 0; k < state->batches.count; k++) {
            if (registers_inspect(state->batches.items[k].registers, field).is_own) {
                return true;
            }
        }
    }
    return false;
}

static bool is_of_kind(const struct override_draw *draw, const struct chip_field *field,
                       enum field_kind kind) {
    switch (kind) {
    case SETTING:
        return !field->repeated;
    case LOWERED:
        return registers_inspect(draw->plain->configuration->base, field).is_own;
    case LIFTED:
        return registers_inspect(draw->plain->replayed->base, field).was_read;
    case IN_PROGRAM:
        return is_in_a_program(draw->plain->configuration, field);
    case NEIGHBOUR:
        return !draw->last || llabs(field - draw->last) <= NEIGHBOURHOOD;
    default:
        return true;
    }
}

/* NULL if no field of the kind turns up. */
static const struct chip_field *draw_field(const struct override_draw *draw, enum field_kind kind) {
    const struct chip *chip = draw->plain->sheet->chip;
    for (int left = MAX_DRAWS; left > 0; left--) {
        const int64_t index = roll(draw->dice, 0, (int64_t)chip->field_count - 1);
        const struct chip_field *field = &chip->fields[index];
        if (field->role != ROLE_SEQUENCER && !draw->is_taken[index] &&
            is_of_kind(draw, field, kind)) {
            return field;
        }
    }
    return NULL;
}

static int64_t draw_value(const struct override_draw *draw, const struct chip_field *field) {
    struct dice *dice = draw->dice;
    const struct registers *base = draw->plain->configuration->base;
    const struct chip_field *neighbour = draw_field(draw, NEIGHBOUR);
    const int64_t own = registers_inspect(base, field).value;
    const int64_t ones = field_ones(field);
    const int64_t anywhere = roll(dice, 0, ones);
    const int64_t small = roll(dice, 0, 20);
    const int64_t in_a_line = roll(dice, 0, 200);
    const int64_t one_bit_off = own ^ (int64_t)1 << roll(dice, 0, field->width - 1);
    const int64_t copied = neighbour ? registers_inspect(base, neighbour).value : 0;
    const int64_t values[] = {0,       ones,        anywhere, small,          in_a_line,
                              own + 1, one_bit_off, copied,   max(own - 1, 0)};
    return min(values[roll(dice, 0, COUNT_OF(values) - 1)], ones);
}

static const char *with_entries(struct arena *arena, const char *sheet, const char *entries) {
    return format_string(arena, "%sregisters { %s}\n", sheet, entries);
}

static struct compilation compile_in(struct arena *arena, const char *text) {
    const struct compilation compilation =
        compile(arena, "test.tdl", (struct file_contents){.bytes = text, .length = strlen(text)},
                &(struct sheet_options){0});
    cr_expect_eq(count_rule(&compilation, RULE_INTERNAL), 0, "%s\n%s", messages_of(&compilation),
                 text);
    return compilation;
}

static bool builds_with(const char *sheet, const char *entries) {
    struct arena scratch = arena_scratch(test_arena());
    const bool builds = compile_in(&scratch, with_entries(&scratch, sheet, entries)).programs;
    arena_release(&scratch);
    return builds;
}

const char *with_random_overrides(struct dice *dice, const char *sheet, int tries) {
    struct arena scratch = arena_scratch(test_arena());
    const struct compilation plain = compile_in(&scratch, sheet);
    cr_assert_not_null(plain.programs, "%s\n%s", messages_of(&plain), sheet);
    const struct chip *chip = plain.sheet->chip;
    struct override_draw draw = {dice, &plain, NEW_ARRAY(&scratch, bool, chip->field_count), NULL};
    const char *entries = "";
    for (; tries > 0; tries--) {
        const struct chip_field *field =
            draw_field(&draw, (enum field_kind)roll(dice, 0, KIND_COUNT - 1));
        if (!field) {
            continue;
        }
        draw.last = field;
        const char *more = format_string(&scratch, "%s%s = %d; ", entries, field->name,
                                         (int)draw_value(&draw, field));
        if (builds_with(sheet, more)) {
            entries = more;
            draw.is_taken[field - chip->fields] = true;
        }
    }
    const char *whole = with_entries(test_arena(), sheet, entries);
    arena_release(&scratch);
    return whole;
}
