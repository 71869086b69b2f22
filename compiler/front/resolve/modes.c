/* What holds a sheet together: it has a mode, or implies one. */
#include "compiler/front/resolve/resolver.h"

#include <string.h>

/* Enough for an even line and an odd one. */
enum { IMPLIED_FIELD_LINES = 2 };

static void imply_field(struct resolver *resolver, const struct heading *line) {
    struct field *field =
        sheet_add_block(resolver->arena, resolver->sheet, &field_schema, line->name, line->span);
    field->length = number_at(IMPLIED_FIELD_LINES, line->span);
    add_region(resolver, field, line);
    resolver->sheet->implied_field = true;
}

void imply_modes(struct resolver *resolver) {
    struct sheet *sheet = resolver->sheet;
    const bool needs_field = chip_has_block(sheet->chip, "pattern");
    if (sheet->modes.count > 0) {
        return;
    }
    if (sheet->fields.count == 0 && sheet->lines.count == 1 && !needs_field) {
        imply_field(resolver, &sheet->lines.items[0]->heading);
    }
    if (sheet->fields.count == 1) {
        const struct heading *field = &sheet->fields.items[0]->heading;
        const struct reference reference = reference_to(field, field->span);
        struct mode *mode =
            sheet_add_block(resolver->arena, sheet, &mode_schema, field->name, field->span);
        mode->fields = (struct reference_list){
            reference.origin, arena_copy(resolver->arena, &reference, sizeof reference), 1};
        resolver->implied_mode = mode;
    } else if (sheet->fields.count > 1) {
        report_missing(resolver, resolver->root, "mode to say which of its fields to run",
                       "mode NAME { fields = ...; }");
    } else if (sheet->lines.count == 0 && !needs_field) {
        report_missing(resolver, resolver->root, "line", "line NAME { length = ...; }");
    } else {
        report_missing(resolver, resolver->root, "field",
                       "field NAME { length = ...; region { line = ...; } }");
    }
}

/* Their names become upper-case macros in the header. */
static void check_letter_case(struct resolver *resolver, const struct block_schema *kind) {
    struct table seen = {.arena = resolver->arena};
    const size_t count = sheet_block_count(resolver->sheet, kind);
    for (size_t index = 0; count > 1 && index < count; index++) {
        struct heading *heading = sheet_block(resolver->sheet, kind, index);
        char *lower = arena_string(resolver->arena, heading->name, strlen(heading->name));
        for (char *character = lower; *character; character++) {
            *character = lower_case(*character);
        }
        void **slot = table_slot(&seen, lower);
        if (*slot) {
            report_duplicate(resolver,
                             format_string(resolver->arena, "%s '%s', but for letter case,",
                                           kind->name, heading->name),
                             ((const struct heading *)*slot)->span, heading->span);
        }
        *slot = heading;
    }
}

static bool is_sound(const struct mode *mode) {
    bool sound = !mode->heading.faulty;
    for (size_t index = 0; sound && index < mode->fields.count; index++) {
        const struct field *field = field_of(mode->fields.items[index]);
        sound = is_measurable(field) && !field->gate.heading.faulty;
    }
    return sound;
}

/* A plan cannot be judged while anything that it is measured by is wrong. */
static void mark_unplannable(struct resolver *resolver) {
    static const char *const bases[] = {"clock", "substrate", "board"};
    bool sound = true;
    for (size_t index = 0; index < COUNT_OF(bases); index++) {
        const struct block *block = single_block(resolver, resolver->root,
                                                 schema_child(&sheet_schema, bases[index]), false);
        sound = sound && !(block && block->has_fault);
    }
    for (size_t index = 0; index < resolver->sheet->shutters.count; index++) {
        struct shutter *shutter = resolver->sheet->shutters.items[index];
        const struct mode *readout = mode_of(shutter->readout);
        shutter->heading.faulty |= !sound || resolver->root->damaged || !mode_of(shutter->mode) ||
                                   !is_sound(mode_of(shutter->mode)) ||
                                   (readout && !is_sound(readout));
    }
}

void check_modes(struct resolver *resolver) {
    check_letter_case(resolver, &mode_schema);
    check_letter_case(resolver, &shutter_schema);
    mark_unplannable(resolver);
}
