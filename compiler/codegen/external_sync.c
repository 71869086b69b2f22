/* Cuts a mode's fields into regions wherever a band begins or the lines that arrive change length.
 */
#include "compiler/codegen/external_sync.h"

#include "compiler/model/sheet/schema.h"

/* How far back to look for an equal line, so that a great many modes stay cheap. */
enum { MAX_LINES_SEARCHED = 64 };

/* A region that has no line yet. */
struct opening {
    struct field *field;
    size_t region;
    const struct band *band;
    struct number length;
};

struct assembly {
    const struct lifting *lifting;
    struct table mode_names;
    struct bands bands;
    LIST(struct opening) openings;
    LIST(size_t) used_lines; /* The first few that the mode at hand has taken. */
};

struct number longest_line_of(const struct field *field) {
    struct number longest = field->last_line;
    for (size_t i = 0; i < field->regions.count; i++) {
        struct number length = line_of(field->regions.items[i].line)->length;
        longest = length.value > longest.value ? length : longest;
    }
    return longest;
}

static const char *fresh_name(const struct assembly *assembly, const char *kind, size_t number) {
    struct arena *arena = assembly->lifting->arena;
    const char *name = format_string(arena, "%s%zu", kind, number);
    while (table_find(&assembly->mode_names, name)) {
        name = format_string(arena, "%s_", name);
    }
    return name;
}

/* A round number, with room for a clamp that stays on after the last toggle. */
static struct number guess_line_length(const struct bands *bands) {
    int64_t last = 0;
    for (size_t i = 0; i < bands->list.count; i++) {
        const struct line *line = &bands->list.items[i].line;
        const struct waveform signals[] = {line->both.hblk, line->clpob, line->clpdm, line->pblk};
        for (const struct waveform *signal = signals; signal < signals + COUNT_OF(signals);
             signal++) {
            for (size_t k = 0; k < signal->count; k++) {
                last = max(last, signal->toggles[k].at);
            }
        }
    }
    return number_at(min(last / 100 * 100 + 200, bands->longest_line), NO_SPAN);
}

static void open_region(struct assembly *assembly, struct field *field, struct number start,
                        const struct band *band, struct number length) {
    struct arena *arena = assembly->lifting->arena;
    LIST_PUSH(arena, assembly->openings,
              (struct opening){field, field->regions.count, band, length});
    LIST_PUSH(arena, field->regions,
              (struct region){.heading.span = start.origin.span, .start = start});
}

/* Walks the bands and the model's regions side by side. */
static void cut_by_model(struct assembly *assembly, struct field *field,
                         const struct field *model) {
    const struct band *band = assembly->bands.list.items;
    const struct band *last_band = band + assembly->bands.list.count - 1;
    field->length = model->length;
    field->last_line = model->last_line;
    for (size_t i = 0; i < model->regions.count; i++) {
        const struct region *region = &model->regions.items[i];
        struct number length = line_of(region->line)->length;
        int64_t end = region->start.value + region_line_count(model, i);
        while (band < last_band && band[1].start.value <= region->start.value) {
            band++;
        }
        open_region(assembly, field, number_at(region->start.value, region->start.origin.span),
                    band, length);
        while (band < last_band && band[1].start.value < end) {
            band++;
            open_region(assembly, field, band->start, band, length);
        }
    }
}

static void cut_by_guess(struct assembly *assembly, struct field *field) {
    const struct bands *bands = &assembly->bands;
    struct number length = guess_line_length(bands);
    for (size_t i = 0; i < bands->list.count; i++) {
        open_region(assembly, field, bands->list.items[i].start, &bands->list.items[i], length);
    }
    int64_t last_start = bands->list.items[bands->list.count - 1].start.value;
    field->length = number_at(max(last_start + 1, 2), NO_SPAN);
}

static bool line_suits(const struct line *line, const struct opening *opening) {
    const struct line *wanted = &opening->band->line;
    return line->length.value == opening->length.value &&
           waveform_equal(&line->both.hblk, &wanted->both.hblk) &&
           waveform_equal(&line->clpob, &wanted->clpob) &&
           waveform_equal(&line->clpdm, &wanted->clpdm) &&
           waveform_equal(&line->pblk, &wanted->pblk);
}

/* The index of a line for an opening: one that the mode has already, or else `first` or later. */
static size_t find_or_add_line(const struct assembly *assembly, const struct opening *opening,
                               size_t first) {
    struct sheet *sheet = assembly->lifting->sheet;
    size_t count = sheet->lines.count;
    for (size_t i = 0; i < assembly->used_lines.count; i++) {
        if (line_suits(sheet->lines.items[assembly->used_lines.items[i]], opening)) {
            return assembly->used_lines.items[i];
        }
    }
    for (size_t i = count - first > MAX_LINES_SEARCHED ? count - MAX_LINES_SEARCHED : first;
         i < count; i++) {
        if (line_suits(sheet->lines.items[i], opening)) {
            return i;
        }
    }
    struct line *line = sheet_add_block(assembly->lifting->arena, sheet, &line_schema,
                                        fresh_name(assembly, "line", count),
                                        opening->band->line.both.hblk.origin.span);
    struct heading heading = line->heading;
    *line = opening->band->line;
    line->heading = heading;
    line->length = opening->length;
    return count;
}

static void fill_openings(struct assembly *assembly) {
    const struct sheet *sheet = assembly->lifting->sheet;
    size_t latest = 0;
    for (size_t rank = 0; rank < assembly->bands.list.count; rank++) {
        size_t first = latest;
        for (size_t i = 0; i < assembly->openings.count; i++) {
            const struct opening *opening = &assembly->openings.items[i];
            if (opening->band->rank == rank) {
                size_t line = find_or_add_line(assembly, opening, first);
                struct region *region = &opening->field->regions.items[opening->region];
                region->line =
                    reference_to(&sheet->lines.items[line]->heading, region->heading.span);
                if (assembly->used_lines.count < MAX_LINES_SEARCHED) {
                    LIST_PUSH(assembly->lifting->arena, assembly->used_lines, line);
                }
                latest = line > latest ? line : latest;
            }
        }
    }
    assembly->openings.count = 0;
    assembly->used_lines.count = 0;
}

static void add_mode(struct assembly *assembly, band_reader *read_bands,
                     const struct program_state *state, const struct registers *registers) {
    const struct lifting *lifting = assembly->lifting;
    struct sheet *sheet = lifting->sheet;
    const struct sheet *external_sync = lifting->external_sync;
    const struct reference_list *models =
        external_sync && sheet->modes.count < external_sync->modes.count
            ? &external_sync->modes.items[sheet->modes.count]->fields
            : NULL;
    size_t count = models ? models->count : 1;
    int64_t known_length = 0;
    for (size_t i = 0; models && i < count; i++) {
        known_length = max(known_length, longest_line_of(field_of(models->items[i])).value);
    }
    assembly->bands = read_bands(lifting, registers, known_length);
    struct reference *cycle = NEW_ARRAY(lifting->arena, struct reference, count);
    for (size_t i = 0; i < count; i++) {
        struct field *field =
            sheet_add_block(lifting->arena, sheet, &field_schema,
                            fresh_name(assembly, "field", sheet->fields.count), state->span);
        if (models) {
            cut_by_model(assembly, field, field_of(models->items[i]));
        } else {
            cut_by_guess(assembly, field);
        }
        cycle[i] = reference_to(&field->heading, state->span);
    }
    fill_openings(assembly);
    struct mode *mode =
        sheet_add_block(lifting->arena, sheet, &mode_schema, state->name, state->span);
    mode->fields = (struct reference_list){{state->span, true}, cycle, count};
}

/* A sheet of one line needs no field, and its mode then has the line's name. */
static void imply_field(const struct lifting *lifting) {
    struct sheet *sheet = lifting->sheet;
    bool is_one_line = sheet->fields.count == 1 && sheet->fields.items[0]->regions.count == 1;
    if (is_one_line && (!lifting->external_sync || lifting->external_sync->implied_field)) {
        sheet->implied_field = true;
        sheet->lines.items[0]->heading.name = sheet->modes.items[0]->heading.name;
        sheet->fields.items[0]->heading.name = sheet->modes.items[0]->heading.name;
    }
}

void lift_external_modes(const struct lifting *lifting, band_reader *read_bands) {
    const struct configuration *configuration = lifting->configuration;
    struct assembly assembly = {.lifting = lifting, .mode_names = {.arena = lifting->arena}};
    for (size_t i = 0; i < configuration->states.count; i++) {
        struct program_state *state = configuration->states.items[i];
        if (state->kind == PROGRAM_MODE) {
            *table_slot(&assembly.mode_names, state->name) = state;
        }
    }
    for (size_t i = 0; i < configuration->states.count; i++) {
        const struct program_state *state = configuration->states.items[i];
        if (state->kind == PROGRAM_MODE) {
            add_mode(&assembly, read_bands, state, state_last(state));
        }
    }
    if (lifting->sheet->modes.count == 0) {
        add_mode(&assembly, read_bands, &(struct program_state){.name = "main"},
                 configuration->base);
    }
    imply_field(lifting);
}
