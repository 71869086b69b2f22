/* Has a back end write every program, and finds the holes in those behind the header's setters. */
#include "compiler/codegen/backend.h"

/* The place in a frame of a part's first bit on the wire, or -1 if the frame does not carry it. */
static int64_t place_in_frame(const struct chip *chip, const struct step *frame,
                              const struct field_part *part) {
    for (size_t i = 0; i < frame->write_count; i++) {
        const struct write *write = &frame->writes[i];
        if (write->word == &chip->words[part->word]) {
            int word_bits = chip->banks[write->bank].word_bits;
            return (int64_t)write->first_bit +
                   (chip->serial.lsb_first ? part->shift : word_bits - part->shift - part->width);
        }
    }
    return -1;
}

/* The same for a whole field, whose bits must go out as one run. */
static int64_t hole_in_frame(const struct chip *chip, const struct step *frame,
                             const struct chip_field *field) {
    if (field->parts[1].width == 0) {
        return place_in_frame(chip, frame, &field->parts[0]);
    }
    const struct field_part *earlier = &field->parts[!chip->serial.lsb_first];
    const struct field_part *later = &field->parts[chip->serial.lsb_first];
    int64_t start = place_in_frame(chip, frame, earlier);
    return start >= 0 && place_in_frame(chip, frame, later) == start + earlier->width ? start : -1;
}

/* One with no steps, if the script does not write the field. */
static struct setter setter_of(struct program_builder *builder, const struct chip_field *field) {
    struct program program = builder_end(builder);
    for (size_t step = program.steps.count; field && step-- > 0;) {
        int64_t hole = hole_in_frame(builder_chip(builder), &program.steps.items[step], field);
        if (hole >= 0) {
            return (struct setter){program, step, (size_t)hole, field->width};
        }
    }
    return (struct setter){0};
}

struct programs *serialise(struct arena *arena, const struct backend *backend,
                           const struct sheet *sheet, const struct configuration *configuration) {
    const struct chip *chip = configuration->chip;
    struct programs *programs = NEW(arena, struct programs);
    programs->chip = chip;
    programs->pixel_clock = sheet->clock.pixel.value;
    for (size_t i = 0; i < configuration->states.count; i++) {
        const struct program_state *state = configuration->states.items[i];
        struct program_builder *builder =
            builder_begin(arena, chip, &backend->port, state->kind, state->name);
        backend->sequence(builder, sheet, configuration, state);
        LIST_PUSH(arena, programs->list, builder_end(builder));
    }
    if (backend->write_gain) {
        struct program_builder *builder =
            builder_begin(arena, chip, &backend->port, PROGRAM_INIT, NULL);
        backend->write_gain(builder, configuration);
        programs->gain = setter_of(builder, chip_property(chip, "afe", "gain")->field);
    }
    for (size_t mode = 0; mode < sheet->modes.count; mode++) {
        struct setter setter = {0};
        if (backend->write_exposure) {
            const char *name = sheet->modes.items[mode]->heading.name;
            struct program_builder *builder =
                builder_begin(arena, chip, &backend->port, PROGRAM_MODE, name);
            backend->write_exposure(builder, configuration, mode);
            setter = setter_of(builder, chip_field_named(chip, backend->pulse_count_field));
        }
        LIST_PUSH(arena, programs->exposure, setter);
    }
    return programs;
}
