/* A faulty value stands at its default, so most blocks are as if the author had left that value
 * out, and can be lowered. A block whose size or V pins are unknown is dropped, with whatever needs
 * it. A message that points into a faulty block may only be about such a default, and is not kept.
 */
#include "compiler/driver/sound_part.h"

#include "compiler/model/sheet/defaults.h"

/* Within every chip's limits. */
enum { STAND_IN_PIXELS = 2000, STAND_IN_LINES = 100 };

static bool names_faulty(struct reference reference) {
    return reference.target && reference.target->faulty;
}

static bool is_complete_line(const struct line *line) {
    return !line->heading.faulty && !line->vertical_faulty && !names_faulty(line->pattern) &&
           !names_faulty(line->memory);
}

static bool is_complete_field(const struct field *field) {
    bool complete = field->length.origin.given && !field->gate.heading.faulty &&
                    !names_faulty(field->gate.pattern);
    for (size_t i = 0; complete && i < field->regions.count; i++) {
        const struct region *region = &field->regions.items[i];
        complete = !region->heading.faulty && is_complete_line(line_of(region->line));
    }
    return complete;
}

static bool is_complete_mode(const struct mode *mode) {
    bool complete = true;
    for (size_t i = 0; complete && i < mode->fields.count; i++) {
        complete = is_complete_field(field_of(mode->fields.items[i]));
    }
    return complete;
}

static bool is_complete_shutter(const struct shutter *shutter) {
    return !shutter->heading.faulty && is_complete_mode(mode_of(shutter->mode)) &&
           (!shutter->readout.target || is_complete_mode(mode_of(shutter->readout)));
}

/* A back end needs a mode, even to lower the settings. Every span in this one is `span`. */
static void add_stand_in_mode(struct arena *arena, struct sheet *sheet, struct span span) {
    struct line *line = sheet_add_block(arena, sheet, &line_schema, "?", span);
    struct field *field = sheet_add_block(arena, sheet, &field_schema, "?", span);
    struct mode *mode = sheet_add_block(arena, sheet, &mode_schema, "?", span);
    const struct reference only = reference_to(&field->heading, span);
    line->length = number_at(STAND_IN_PIXELS, span);
    field->length = number_at(STAND_IN_LINES, span);
    LIST_PUSH(
        arena, field->regions,
        (struct region){.heading = {.span = span}, .line = reference_to(&line->heading, span)});
    mode->fields = (struct reference_list){only.origin, arena_copy(arena, &only, sizeof only), 1};
    line->heading.reached = field->heading.reached = mode->heading.reached = true;
    block_finish(arena, &(struct block_place){sheet, &line_schema, line, NULL});
    block_finish(arena, &(struct block_place){sheet, &field_schema, field, NULL});
    block_finish(arena, &(struct block_place){sheet, &mode_schema, mode, NULL});
}

#define KEEP_IF(is_complete, list)                                                                 \
    part->list.count = part->list.capacity = 0;                                                    \
    for (size_t i = 0; i < sheet->list.count; i++) {                                               \
        if (is_complete(sheet->list.items[i])) {                                                   \
            LIST_PUSH(arena, part->list, sheet->list.items[i]);                                    \
        }                                                                                          \
    }

static const struct sheet *sound_part(struct arena *arena, const struct sheet *sheet,
                                      struct span stand_in) {
    struct sheet *part = arena_copy(arena, sheet, sizeof *sheet);
    KEEP_IF(is_complete_line, lines)
    KEEP_IF(is_complete_field, fields)
    KEEP_IF(is_complete_mode, modes)
    KEEP_IF(is_complete_shutter, shutters)
    if (part->modes.count == 0) {
        add_stand_in_mode(arena, part, stand_in);
    }
    return part;
}

static bool is_in_doubt(const struct compilation *compilation, struct span span,
                        struct span stand_in) {
    return span.start == stand_in.start || is_in_faulty_block(compilation->resolver, span);
}

void check_sound_part(const struct compilation *compilation, const struct backend *backend) {
    struct arena *arena = compilation->arena;
    struct diagnostics *found = diagnostics_create(arena, compilation->diagnostics->subject);
    found->sources = compilation->diagnostics->sources;
    found->silenced = ALL_RULES;
    const struct span stand_in = {UINT32_MAX, 0}; /* In no file. */
    const struct sheet *part = sound_part(arena, compilation->sheet, stand_in);
    apply_overrides(
        backend, &(struct lowering){arena, part, lower_sheet(arena, backend, part, found), found});
    for (size_t i = 0; i < found->messages.count; i++) {
        const struct diagnostic *message = found->messages.items[i];
        /* What fits the chip, or is missing, depends on many blocks together. */
        const bool is_joint = message->rule == RULE_CAPACITY || message->rule == RULE_MISSING;
        bool in_doubt = (is_joint && has_faulty_timing(compilation->resolver)) ||
                        !message->span.start || is_in_doubt(compilation, message->span, stand_in);
        for (size_t note = 0; note < message->notes.count; note++) {
            in_doubt |= is_in_doubt(compilation, message->notes.items[note].span, stand_in);
        }
        if (!in_doubt) {
            report_again(compilation->diagnostics, message);
        }
    }
}
