/* Splits a mode's fields into regions wherever a band begins or the incoming lines change
 * length. */
#include "compiler/codegen/external_sync.h"
#include "compiler/codegen/change.h"

#include "compiler/model/sheet/schema.h"

/* How far back to look for an equal line, so that a great many modes stay cheap. */
enum { MAX_LINES_SEARCHED = 64 };

/* A region that has no line yet. */
struct pending_region {
    struct field *field;
    size_t region;
    const struct band *band;
    struct number length;
};

struct mode_builder {
    const struct lifting *lifting;
    struct table mode_names;
    struct bands bands;
    LIST(struct pending_region) pending_regions;
    LIST(size_t) used_lines; /* The first few lines that the current mode uses. */
};

struct number longest_line_of(const struct field *field) {
    struct number longest = field->last_line;
    for (size_t i = 0; i < field->regions.count; i++) {
        struct number length = line_of(field->regions.items[i].line)->length;
        longest = length.value > longest.value ? length : longest;
    }
    return longest;
}

static const char *fresh_name(const struct mode_builder *builder, const char *kind, size_t number) {
    struct arena *arena = builder->lifting->arena;
    const char *name = format_string(arena, "%s%zu", kind, number);
    while (table_find(&builder->mode_names, name)) {
        name = format_string(arena, "%s_", name);
    }
    return name;
}

/* In another mode the update line may come later, by less than a field. */
static int64_t fields_to_update(const struct sheet *sheet) {
    return sheet->sync.update_line.value > 0 ? 2 : 1;
}

/* A sheet without a field does not say how many lines arrive, so allow for the most. */
static int64_t wait_without_field(const struct sheet *sheet) {
    const struct field *field = field_of(sheet->modes.items[0]->fields.items[0]);
    return fields_to_update(sheet) * line_length_at(field, 0) *
           chip_property(sheet->chip, "field", "length")->maximum;
}

int64_t longest_update_wait(const struct sheet *sheet) {
    return sheet->implied_field ? wait_without_field(sheet)
                                : fields_to_update(sheet) * longest_field(sheet);
}

static int64_t standby_delay(const struct lifting *lifting) {
    const struct program_state *standby =
        configuration_state(lifting->configuration, PROGRAM_STANDBY, 0);
    return standby ? standby->microseconds : 0;
}

int64_t field_waited_for(const struct lifting *lifting) {
    const struct rational pixels = rational_multiply(
        rational_make(standby_delay(lifting), 1000000 * fields_to_update(lifting->sheet)),
        lifting->sheet->clock.pixel.value);
    return rational_valid(pixels) ? rational_floor(pixels) : 0;
}

static int64_t last_of(const struct waveform *waveform) {
    int64_t last = 0;
    for (size_t i = 0; i < waveform->count; i++) {
        last = max(last, waveform->toggles[i].at);
    }
    return last;
}

static int64_t last_toggle(const struct mode_builder *builder) {
    const struct bands *bands = &builder->bands;
    const struct gpo *gpos = builder->lifting->sheet->gpo;
    int64_t last = 0;
    for (const struct gpo *gpo = gpos; gpo < gpos + GPO_COUNT; gpo++) {
        last = max(last, max(gpo->start.pixel.value, gpo->end.pixel.value));
    }
    for (size_t i = 0; i < bands->list.count; i++) {
        const struct line *line = &bands->list.items[i].line;
        const struct waveform signals[] = {line->both.hblk, line->by_parity[ODD].hblk, line->clpob,
                                           line->clpdm, line->pblk};
        for (const struct waveform *signal = signals; signal < signals + COUNT_OF(signals);
             signal++) {
            last = max(last, last_of(signal));
        }
    }
    return last;
}

/* The fewest lines that hold every line that the registers name. */
static int64_t lines_needed(const struct mode_builder *builder) {
    const struct bands *bands = &builder->bands;
    const struct sheet *sheet = builder->lifting->sheet;
    int64_t last =
        max(bands->list.items[bands->list.count - 1].start.value, sheet->sync.update_line.value);
    for (const struct gpo *gpo = sheet->gpo; gpo < sheet->gpo + GPO_COUNT; gpo++) {
        last = max(last, max(gpo->start.line.value, gpo->end.line.value));
    }
    return max(last + 1, max(last_of(&bands->clamp_skip), last_of(&bands->pblk_skip)));
}

static void add_region(struct mode_builder *builder, struct field *field, struct number start,
                       const struct band *band, struct number length) {
    struct arena *arena = builder->lifting->arena;
    LIST_PUSH(arena, builder->pending_regions,
              (struct pending_region){field, field->regions.count, band, length});
    LIST_PUSH(arena, field->regions,
              (struct region){.heading.span = start.origin.span, .start = start});
}

/* Takes the regions of the incoming field, and splits each where a band begins inside it. */
static void copy_regions(struct mode_builder *builder, struct field *field,
                         const struct field *incoming) {
    const struct band *band = builder->bands.list.items;
    const struct band *last_band = band + builder->bands.list.count - 1;
    field->length = incoming->length;
    field->last_line = incoming->last_line;
    for (size_t i = 0; i < incoming->regions.count; i++) {
        const struct region *region = &incoming->regions.items[i];
        struct number length = line_of(region->line)->length;
        int64_t end = region->start.value + region_line_count(incoming, i);
        while (band < last_band && band[1].start.value <= region->start.value) {
            band++;
        }
        add_region(builder, field, number_at(region->start.value, region->start.origin.span), band,
                   length);
        while (band < last_band && band[1].start.value < end) {
            band++;
            add_region(builder, field, band->start, band, length);
        }
    }
}

/* Makes a field last as long as the programs show, with the line length nearest to `guess` that
 * allows `fewest_lines`; the last line takes what is left over. Gives that length, or 0. */
static int64_t fit_duration(const struct mode_builder *builder, struct field *field, int64_t guess,
                            int64_t fewest_lines) {
    const struct bands *bands = &builder->bands;
    const int64_t shortest =
        last_toggle(builder) + 1 + chip_count(builder->lifting->sheet->chip, "inhibit_pixels");
    const int64_t most_lines =
        chip_property(builder->lifting->sheet->chip, "field", "length")->maximum;
    for (int64_t step = 0; bands->duration > 0 && step < 2 * bands->longest_line; step++) {
        const int64_t length = guess + (step % 2 == 1 ? step / 2 + 1 : -step / 2);
        if (length < shortest) {
            continue;
        }
        const int64_t lines = min(bands->duration / length, most_lines);
        const int64_t last_line = bands->duration - (lines - 1) * length;
        if (lines >= fewest_lines && last_line <= bands->longest_line) {
            field->length.value = lines;
            field->last_line = number_at(last_line, NO_SPAN);
            return length;
        }
    }
    return 0;
}

/* Enough for an even line and an odd one in the last band, and after each mask. With fewer, two
 * files could differ in lines that neither sheet has. */
static int64_t lines_to_show_all(const struct mode_builder *builder) {
    const struct bands *bands = &builder->bands;
    const int64_t lines = 2 + max(bands->list.items[bands->list.count - 1].start.value,
                                  max(last_of(&bands->clamp_skip), last_of(&bands->pblk_skip)));
    return max(
        lines_needed(builder),
        min(lines, chip_property(builder->lifting->sheet->chip, "field", "length")->maximum));
}

static void guess_regions(struct mode_builder *builder, struct field *field) {
    const struct bands *bands = &builder->bands;
    field->length = number_at(lines_to_show_all(builder), NO_SPAN);
    /* A round number, with room for a clamp that stays on after the last toggle. */
    const int64_t guess = min(last_toggle(builder) / 100 * 100 + 200, bands->longest_line);
    int64_t fitted = fit_duration(builder, field, guess, field->length.value);
    fitted =
        fitted > 0 ? fitted : fit_duration(builder, field, guess, max(lines_needed(builder), 2));
    const struct number length = number_at(fitted > 0 ? fitted : guess, NO_SPAN);
    for (size_t i = 0; i < bands->list.count; i++) {
        add_region(builder, field, bands->list.items[i].start, &bands->list.items[i], length);
    }
}

static bool same_level(const struct number *left, const struct number *right) {
    return left->origin.given == right->origin.given && left->value == right->value;
}

static bool line_suits(const struct line *line, const struct pending_region *pending) {
    const struct line *wanted = &pending->band->line;
    return line->length.value == pending->length.value &&
           waveform_equal(&line->both.hblk, &wanted->both.hblk) &&
           waveform_equal(&line->by_parity[ODD].hblk, &wanted->by_parity[ODD].hblk) &&
           same_level(&line->h2_level, &wanted->h2_level) &&
           same_level(&line->hl_level, &wanted->hl_level) &&
           waveform_equal(&line->clpob, &wanted->clpob) &&
           waveform_equal(&line->clpdm, &wanted->clpdm) &&
           waveform_equal(&line->pblk, &wanted->pblk);
}

/* The index of a line that suits a region: one that the mode already uses, an equal one from
 * index `first` on, or else a new one. */
static size_t find_or_add_line(const struct mode_builder *builder,
                               const struct pending_region *pending, size_t first) {
    struct sheet *sheet = builder->lifting->sheet;
    size_t count = sheet->lines.count;
    for (size_t i = 0; i < builder->used_lines.count; i++) {
        if (line_suits(sheet->lines.items[builder->used_lines.items[i]], pending)) {
            return builder->used_lines.items[i];
        }
    }
    for (size_t i = count - first > MAX_LINES_SEARCHED ? count - MAX_LINES_SEARCHED : first;
         i < count; i++) {
        if (line_suits(sheet->lines.items[i], pending)) {
            return i;
        }
    }
    struct line *line = sheet_add_block(builder->lifting->arena, sheet, &line_schema,
                                        fresh_name(builder, "line", count),
                                        pending->band->line.both.hblk.origin.span);
    struct heading heading = line->heading;
    *line = pending->band->line;
    line->heading = heading;
    line->length = pending->length;
    return count;
}

static void assign_lines(struct mode_builder *builder) {
    const struct sheet *sheet = builder->lifting->sheet;
    size_t latest = 0;
    size_t last_rank = 0;
    for (size_t i = 0; i < builder->pending_regions.count; i++) {
        const size_t rank = builder->pending_regions.items[i].band->rank;
        last_rank = rank > last_rank ? rank : last_rank;
    }
    for (size_t rank = 0; rank <= last_rank; rank++) {
        size_t first = latest;
        for (size_t i = 0; i < builder->pending_regions.count; i++) {
            const struct pending_region *pending = &builder->pending_regions.items[i];
            if (pending->band->rank == rank) {
                size_t line = find_or_add_line(builder, pending, first);
                struct region *region = &pending->field->regions.items[pending->region];
                region->line =
                    reference_to(&sheet->lines.items[line]->heading, region->heading.span);
                if (builder->used_lines.count < MAX_LINES_SEARCHED) {
                    LIST_PUSH(builder->lifting->arena, builder->used_lines, line);
                }
                latest = line > latest ? line : latest;
            }
        }
    }
    builder->pending_regions.count = 0;
    builder->used_lines.count = 0;
}

static size_t cycle_length(const struct bands *first) {
    size_t count = 0;
    for (; first; first = first->next) {
        count++;
    }
    return count;
}

static void add_mode(struct mode_builder *builder, band_reader *read_bands,
                     const struct program_state *state, const struct registers *registers) {
    const struct lifting *lifting = builder->lifting;
    struct sheet *sheet = lifting->sheet;
    const struct sheet *external_sync = lifting->external_sync;
    const struct reference_list *incoming_fields =
        external_sync && sheet->modes.count < external_sync->modes.count
            ? &external_sync->modes.items[sheet->modes.count]->fields
            : NULL;
    const size_t incoming_count = incoming_fields ? incoming_fields->count : 0;
    int64_t known_length = 0;
    for (size_t i = 0; i < incoming_count; i++) {
        known_length =
            max(known_length, longest_line_of(field_of(incoming_fields->items[i])).value);
    }
    const struct bands first = read_bands(lifting, registers, known_length);
    const size_t count = (size_t)max((int64_t)incoming_count, (int64_t)cycle_length(&first));
    struct reference *cycle = NEW_ARRAY(lifting->arena, struct reference, count);
    for (size_t i = 0; i < count; i++) {
        struct field *field =
            sheet_add_block(lifting->arena, sheet, &field_schema,
                            fresh_name(builder, "field", sheet->fields.count), state->span);
        builder->bands = i > 0 && builder->bands.next ? *builder->bands.next : first;
        field->clamp_skip = builder->bands.clamp_skip;
        field->pblk_skip = builder->bands.pblk_skip;
        if (incoming_count > 0) {
            struct field incoming = *field_of(incoming_fields->items[i % incoming_count]);
            /* A sheet without a field does not say that any line never arrives. */
            if (external_sync->implied_field) {
                incoming.length.value = max(incoming.length.value, lines_to_show_all(builder));
            }
            copy_regions(builder, field, &incoming);
        } else {
            guess_regions(builder, field);
        }
        cycle[i] = reference_to(&field->heading, state->span);
    }
    assign_lines(builder);
    struct mode *mode =
        sheet_add_block(lifting->arena, sheet, &mode_schema, state->name, state->span);
    mode->fields = (struct reference_list){{state->span, true}, cycle, count};
}

static bool needs_no_field(const struct mode_builder *builder) {
    const struct lifting *lifting = builder->lifting;
    if (lifting->external_sync) {
        return lifting->external_sync->implied_field;
    }
    const struct bands *bands = &builder->bands;
    return bands->pblk_skip.count == 0 &&
           (bands->duration == 0
                ? bands->clamp_skip.count == 0
                : standby_delay(lifting) ==
                      pixels_to_microseconds(lifting->sheet, wait_without_field(lifting->sheet)));
}

/* A sheet of one line needs no field, unless its duration matters. Its mode then has the line's
 * name. */
static void imply_field(const struct mode_builder *builder) {
    const struct lifting *lifting = builder->lifting;
    struct sheet *sheet = lifting->sheet;
    bool is_one_line = sheet->fields.count == 1 && sheet->fields.items[0]->regions.count == 1;
    if (is_one_line && needs_no_field(builder)) {
        sheet->implied_field = true;
        sheet->lines.items[0]->heading.name = sheet->modes.items[0]->heading.name;
        sheet->fields.items[0]->heading.name = sheet->modes.items[0]->heading.name;
    }
}

void lift_external_modes(const struct lifting *lifting, band_reader *read_bands) {
    const struct configuration *configuration = lifting->configuration;
    struct mode_builder builder = {.lifting = lifting, .mode_names = {.arena = lifting->arena}};
    for (size_t i = 0; i < configuration->by_kind[PROGRAM_MODE].count; i++) {
        struct program_state *state = configuration_state(configuration, PROGRAM_MODE, i);
        *table_slot(&builder.mode_names, state->name) = state;
    }
    for (size_t i = 0; i < configuration->by_kind[PROGRAM_MODE].count; i++) {
        const struct program_state *state = configuration_state(configuration, PROGRAM_MODE, i);
        add_mode(&builder, read_bands, state, state_last(state));
    }
    if (lifting->sheet->modes.count == 0) {
        add_mode(&builder, read_bands, &(struct program_state){.name = "main"},
                 configuration->base);
    }
    imply_field(&builder);
}
