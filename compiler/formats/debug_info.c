/* The writer builds the sheet once more without its block, and notes how those programs differ from
 * the real ones when both are replayed. The reader undoes the differences.
 *
 * Each line is a keyword, a name, and pairs such as init=5. */
#include "compiler/formats/debug_info.h"

#include "compiler/base/units.h"
#include "compiler/codegen/backend.h"
#include "compiler/model/sheet/schema.h"

#include <inttypes.h>
#include <string.h>

/* Far more than any camera needs. It bounds what an image grows by, and the sheet made from it. */
enum { MAX_DEBUG_INFO_BYTES = 64 << 10 };

static const char *state_title(struct arena *arena, const struct program_state *state) {
    return program_title(arena, &(struct program){state->kind, .name = state->name});
}

static uint32_t value_in_batch(const struct program_state *state, size_t batch,
                               const struct chip_field *field) {
    return registers_inspect(state->batches.items[batch].registers, field).value;
}

/* ---- Writing ---- */

static bool differs_in(const struct program_state *plain, const struct program_state *built,
                       const struct chip_field *field) {
    const struct field_view last = registers_inspect(state_last(plain), field);
    bool differs = last.value != registers_inspect(state_last(built), field).value;
    for (size_t batch = 0; batch + 1 < plain->batches.count && batch + 1 < built->batches.count;
         batch++) {
        differs |= value_in_batch(plain, batch, field) != value_in_batch(built, batch, field);
    }
    return last.known && differs;
}

/* A program leaves out the slots that the block has made unused. */
static bool is_omitted(const struct configuration *plain, const struct configuration *built,
                       const struct chip_field *field) {
    bool differs = false;
    for (size_t i = 0; !differs && field->role != ROLE_SEQUENCER && i < plain->states.count; i++) {
        differs = differs_in(plain->states.items[i], built->states.items[i], field);
    }
    return differs;
}

/* A program has a value for each batch, up to the last that changes it. */
static void write_values(struct text *text, const char *keyword, const struct configuration *plain,
                         const struct chip_field *field) {
    const uint32_t initial = registers_inspect(plain->base, field).value;
    text_format(text, "%s %s init=%u", keyword, field->name, initial);
    for (size_t i = 0; i < plain->states.count; i++) {
        const struct program_state *state = plain->states.items[i];
        size_t count = state->batches.count;
        while (count > 0 && value_in_batch(state, count - 1, field) ==
                                (count > 1 ? value_in_batch(state, count - 2, field) : initial)) {
            count--;
        }
        if (count > 0) {
            text_format(text, " %s", state_title(text->arena, state));
        }
        for (size_t batch = 0; batch < count; batch++) {
            text_format(text, "%c%u", batch == 0 ? '=' : ',', value_in_batch(state, batch, field));
        }
    }
    text_add_char(text, '\n');
}

static void write_incoming(struct text *text, const struct sheet *sheet, const struct mode *mode,
                           const struct field *field) {
    text_format(text, "incoming %s", mode->heading.name);
    if (!sheet->implied_field) {
        text_format(text, " lines=%" PRId64, field->length.value);
    }
    int64_t pixels = 0;
    for (size_t i = 0; i < field->regions.count; i++) {
        const struct region *region = &field->regions.items[i];
        if (line_of(region->line)->length.value != pixels) {
            pixels = line_of(region->line)->length.value;
            text_format(text, " %" PRId64 "=%" PRId64, region->start.value, pixels);
        }
    }
    if (line_length_at(field, field->length.value - 1) != pixels) {
        text_format(text, " last_line=%" PRId64, field->last_line.value);
    }
    text_add_char(text, '\n');
}

static const struct configuration *replay_without_block(struct arena *arena,
                                                        const struct sheet *written) {
    const struct backend *backend = backend_of(written->chip);
    struct diagnostics *unheard = diagnostics_create(arena, "");
    const struct configuration *lowered = lower_sheet(arena, backend, written, unheard);
    return replay_programs(arena, serialise(arena, backend, written, lowered), &backend->port,
                           unheard);
}

static void write_fields(struct text *text, const struct sheet *written,
                         const struct configuration *plain, const struct configuration *built) {
    const struct chip *chip = written->chip;
    bool *is_replaced = NEW_ARRAY(text->arena, bool, chip->field_count);
    for (size_t i = 0; i < written->overrides.count; i++) {
        is_replaced[written->overrides.items[i].field - chip->fields] = true;
    }
    for (size_t i = 0; i < chip->field_count; i++) {
        if (is_replaced[i] || is_omitted(plain, built, &chip->fields[i])) {
            write_values(text, is_replaced[i] ? "replaced" : "omitted", plain, &chip->fields[i]);
        }
    }
}

/* The planner can arrive at other schedules from the exposure that was obtained. */
static void write_mechanical_plans(struct text *text, const struct sheet *written) {
    if (written->has_mechanical_plan && written->board.mshut_delay.value > 0) {
        text_format(text, "written mshut_delay %" PRId64 "\n", written->board.mshut_delay.value);
    }
    for (size_t i = 0; i < written->shutters.count; i++) {
        const struct shutter *plan = written->shutters.items[i];
        if (plan->mechanical.value) {
            text_format(text, "written exposure %s=%" PRId64 "/%" PRId64 "\n", plan->heading.name,
                        plan->exposure.value.numerator, plan->exposure.value.denominator);
        }
    }
}

static bool pulses_sync(const struct configuration *configuration) {
    return configuration_state(configuration, PROGRAM_INIT, 0)->actions >> ACTION_SYNC_PULSE & 1;
}

const char *write_debug_info(struct arena *arena, const struct sheet *written,
                             const struct programs *programs,
                             const struct configuration *replayed) {
    const struct chip *chip = written->chip;
    const struct configuration *plain =
        written->overrides.count > 0 ? replay_without_block(arena, written) : replayed;
    if (!plain) {
        return NULL;
    }
    struct text text = {.arena = arena};
    if (rational_compare(written->clock.pixel.value, programs->pixel_clock) != 0) {
        text_format(&text, "written pixel_clock %s\n",
                    format_hertz(arena, written->clock.pixel.value));
    }
    if (pulses_sync(replayed) && !pulses_sync(plain)) {
        text_add(&text, "written software_start\n");
    }
    write_mechanical_plans(&text, written);
    write_fields(&text, written, plain, replayed);
    for (size_t i = 0; !chip_has_block(chip, "pattern") && i < written->modes.count; i++) {
        const struct mode *mode = written->modes.items[i];
        for (size_t place = 0; place < mode->fields.count; place++) {
            write_incoming(&text, written, mode, field_of(mode->fields.items[place]));
        }
    }
    return text.length <= MAX_DEBUG_INFO_BYTES ? text_string(&text) : NULL;
}

/* ---- Reading ---- */

struct debug_reader {
    struct arena *arena;
    const struct configuration *replayed;
    struct debug_info *info;
    struct sheet *incoming;
    const char **titles; /* Of each program. */
    const struct chip_field *last_field;
    const char *cursor;
    const char *end; /* Of the line. */
};

struct pair {
    struct substring key; /* Empty at the end of the line. */
    struct substring value;
};

/* Takes what comes before the separator, or all if there is none. */
static struct substring split_off(struct substring *rest, char separator) {
    const char *found = memchr(rest->start, separator, rest->length);
    const struct substring first = {rest->start,
                                    found ? (size_t)(found - rest->start) : rest->length};
    const size_t taken = first.length + (found != NULL);
    *rest = (struct substring){rest->start + taken, rest->length - taken};
    return first;
}

static struct pair next_pair(struct debug_reader *reader) {
    struct pair pair = {.value = next_word(&reader->cursor, reader->end)};
    pair.key = split_off(&pair.value, '=');
    return pair;
}

static bool read_between(struct substring digits, int64_t least, int64_t most, uint32_t *value) {
    return read_digits(digits, 10, value) == DIGITS_READ && *value >= least && *value <= most;
}

static void put_back(struct registers *layer, const struct chip_field *field, uint32_t value) {
    registers_set_raw(layer, NAMED(field->name), value, registers_inspect(layer, field).span);
}

/* A batch that has no value in the list gets that of the batch before. The block may have changed
 * how often a program waits, so its last batch gets the last value. */
static bool restore_program(const struct program_state *state, const struct chip_field *field,
                            uint32_t value, struct substring values) {
    for (size_t batch = 0; batch < state->batches.count; batch++) {
        const bool is_last = batch + 1 == state->batches.count;
        for (bool takes = true; takes && values.length > 0; takes = is_last) {
            if (!read_between(split_off(&values, ','), 0, field_ones(field), &value)) {
                return false;
            }
        }
        if (value_in_batch(state, batch, field) != value) {
            put_back(state->batches.items[batch].registers, field, value);
        }
    }
    return true;
}

/* The lines come in the chip's order of fields, and their pairs in the file's order of programs. */
static bool read_values(struct debug_reader *reader, const char *name, bool is_replaced) {
    const struct configuration *replayed = reader->replayed;
    const struct chip_field *field = chip_field_named(replayed->chip, name);
    struct pair pair = next_pair(reader);
    uint32_t initial = 0;
    if (!field || (reader->last_field && field <= reader->last_field) ||
        !token_is(pair.key, "init") || !read_between(pair.value, 0, field_ones(field), &initial)) {
        return false;
    }
    reader->last_field = field;
    if (is_replaced) {
        LIST_PUSH(
            reader->arena, reader->info->overrides,
            (struct override){field, registers_inspect(replayed->base, field).value, NO_SPAN});
    }
    put_back(replayed->base, field, initial);
    pair = next_pair(reader);
    for (size_t i = 0; i < replayed->states.count; i++) {
        const bool is_listed = token_is(pair.key, reader->titles[i]);
        if (!restore_program(replayed->states.items[i], field, initial,
                             is_listed ? pair.value : (struct substring){0})) {
            return false;
        }
        pair = is_listed ? next_pair(reader) : pair;
    }
    return pair.key.length == 0;
}

/* If the pair has that key, takes its value as that property of a field, and moves on. */
static bool read_length(struct debug_reader *reader, struct pair *pair, const char *key,
                        const char *property, struct number *length) {
    if (!token_is(pair->key, key)) {
        return true;
    }
    uint32_t value = 0;
    const bool is_read = read_between(
        pair->value, 1, chip_property(reader->replayed->chip, "field", property)->maximum, &value);
    *length = number_at(value, NO_SPAN);
    *pair = next_pair(reader);
    return is_read;
}

static bool read_region(const struct debug_reader *reader, struct pair pair, struct field *field) {
    const size_t count = field->regions.count;
    uint32_t start = 0;
    uint32_t pixels = 0;
    if (!read_between(pair.key, count > 0 ? field->regions.items[count - 1].start.value + 1 : 0,
                      count > 0 ? field->length.value - 1 : 0, &start) ||
        !read_between(pair.value, 1,
                      chip_property(reader->replayed->chip, "line", "length")->maximum, &pixels)) {
        return false;
    }
    struct line *line = sheet_add_block(reader->arena, reader->incoming, &line_schema, "", NO_SPAN);
    line->length = number_at(pixels, NO_SPAN);
    LIST_PUSH(reader->arena, field->regions,
              (struct region){.start = number_at(start, NO_SPAN),
                              .line = reference_to(&line->heading, NO_SPAN)});
    return true;
}

/* A mode's lines come together, one for each field of its cycle. */
static bool add_to_cycle(const struct debug_reader *reader, const char *name,
                         const struct field *field) {
    struct sheet *incoming = reader->incoming;
    const size_t count = incoming->modes.count;
    struct mode *mode =
        count > 0 && same_string(incoming->modes.items[count - 1]->heading.name, name)
            ? incoming->modes.items[count - 1]
            : sheet_add_block(reader->arena, incoming, &mode_schema, name, NO_SPAN);
    const size_t places = mode->fields.count;
    if (incoming->modes.count > reader->replayed->by_kind[PROGRAM_MODE].count ||
        (int64_t)places == chip_property(incoming->chip, "mode", "fields")->most) {
        return false;
    }
    struct reference *cycle = NEW_ARRAY(reader->arena, struct reference, places + 1);
    for (size_t place = 0; place < places; place++) {
        cycle[place] = mode->fields.items[place];
    }
    cycle[places] = reference_to(&field->heading, NO_SPAN);
    mode->fields = (struct reference_list){.items = cycle, .count = places + 1};
    return true;
}

static bool read_incoming(struct debug_reader *reader, const char *mode) {
    struct sheet *incoming = reader->incoming;
    struct field *field = sheet_add_block(reader->arena, incoming, &field_schema, "", NO_SPAN);
    struct pair pair = next_pair(reader);
    incoming->implied_field |= !token_is(pair.key, "lines");
    field->length = number_at(1, NO_SPAN);
    bool is_read = !chip_has_block(incoming->chip, "pattern") &&
                   read_length(reader, &pair, "lines", "length", &field->length);
    for (; is_read && pair.key.length > 0 && is_digit(*pair.key.start); pair = next_pair(reader)) {
        is_read = read_region(reader, pair, field);
    }
    reader->info->external_sync = incoming;
    return is_read && read_length(reader, &pair, "last_line", "last_line", &field->last_line) &&
           pair.key.length == 0 && field->regions.count > 0 && add_to_cycle(reader, mode, field);
}

static bool read_positive(struct substring fraction, struct exact *number) {
    *number = (struct exact){{.given = true}, parse_fraction(fraction.start, fraction.length)};
    return rational_valid(number->value) && number->value.numerator > 0;
}

static bool read_exposure(struct debug_reader *reader) {
    const struct pair pair = next_pair(reader);
    for (size_t i = 0; i < reader->replayed->by_kind[PROGRAM_SHUTTER].count; i++) {
        const char *name = configuration_state(reader->replayed, PROGRAM_SHUTTER, i)->name;
        if (token_is(pair.key, name)) {
            return read_positive(pair.value, &reader->info->exposures[i]);
        }
    }
    return false;
}

static bool read_written(struct debug_reader *reader, const char *name) {
    struct program_state *init = configuration_state(reader->replayed, PROGRAM_INIT, 0);
    if (init && same_string(name, "software_start")) {
        init->actions &= ~(1U << ACTION_SYNC_PULSE);
        return true;
    }
    if (same_string(name, "exposure")) {
        return read_exposure(reader);
    }
    const struct substring number = next_word(&reader->cursor, reader->end);
    uint32_t delay = 0;
    if (same_string(name, "mshut_delay") && read_between(number, 0, UINT32_MAX, &delay)) {
        reader->info->mshut_delay = number_at(delay, NO_SPAN);
        return true;
    }
    return same_string(name, "pixel_clock") && read_positive(number, &reader->info->pixel_clock);
}

bool is_debug_keyword(struct substring word) {
    return token_among(word, WORDS("written", "replaced", "omitted", "incoming"));
}

static bool read_debug_line(struct debug_reader *reader) {
    const struct substring keyword = next_word(&reader->cursor, reader->end);
    const struct substring word = next_word(&reader->cursor, reader->end);
    const char *name = arena_string(reader->arena, word.start, word.length);
    if (token_is(keyword, "written")) {
        return read_written(reader, name);
    }
    if (token_is(keyword, "incoming")) {
        return read_incoming(reader, name);
    }
    return is_debug_keyword(keyword) && read_values(reader, name, token_is(keyword, "replaced"));
}

const struct debug_info *apply_debug_info(const char *text, const struct configuration *replayed) {
    if (strlen(text) > MAX_DEBUG_INFO_BYTES) {
        return NULL;
    }
    struct arena *arena = replayed->arena;
    struct debug_reader reader = {arena,
                                  replayed,
                                  NEW(arena, struct debug_info),
                                  NEW(arena, struct sheet),
                                  NEW_ARRAY(arena, const char *, replayed->states.count),
                                  .cursor = text};
    reader.incoming->chip = replayed->chip;
    reader.info->exposures =
        NEW_ARRAY(arena, struct exact, replayed->by_kind[PROGRAM_SHUTTER].count);
    for (size_t i = 0; i < replayed->states.count; i++) {
        reader.titles[i] = state_title(arena, replayed->states.items[i]);
    }
    while (*reader.cursor) {
        reader.end = reader.cursor + strcspn(reader.cursor, "\n");
        if (!read_debug_line(&reader)) {
            return NULL;
        }
        reader.cursor = reader.end + (*reader.end != '\0');
    }
    return reader.info;
}
