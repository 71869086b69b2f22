/* The `regs` format, for review: every write, its fields, and the sheet's line behind each. */
#include "compiler/formats/format.h"

#include <string.h>

enum { VALUE_COLUMN = 28, MEANING_COLUMN = 38, CAUSE_COLUMN = 96, MAX_QUOTED_BYTES = 80 };

/* The line is quoted from near the value, since a sheet may be all on one line. */
static void add_quotation(struct text *text, struct location place, uint32_t offset) {
    const char *value = place.source->text + (offset - place.source->base);
    const char *start = place.source->text + place.line_start;
    if (value - start > MAX_QUOTED_BYTES) {
        start = value;
    }
    start += strspn(start, " \t");
    for (const char *next = start; *next != '\n' && *next != '\0'; next++) {
        const unsigned char byte = (unsigned char)*next;
        const bool within_character = (byte & 0xC0) == 0x80;
        if (next - value >= MAX_QUOTED_BYTES && !within_character) {
            text_add(text, "...");
            return;
        }
        text_add_char(text, (char)(byte < ' ' ? ' ' : byte));
    }
}

/* A file is shown without its directory, which would differ from one machine to the next. */
static void add_cause(struct text *text, struct location place, uint32_t offset) {
    for (const char *next = path_name(place.source->path); *next != '\0'; next++) {
        text_add_char(text, (char)((unsigned char)*next < ' ' ? '?' : *next));
    }
    text_add_char(text, ':');
    text_add_decimal(text, place.line);
    text_add(text, ": ");
    add_quotation(text, place, offset);
}

/* A field that is split over two registers is shown a part at a time, as NAME[9:6]. */
static void add_field(struct text *text, const struct emission *emission, const struct write *write,
                      const struct chip_field *field) {
    const bool is_high_part = &emission->programs->chip->words[field->parts[0].word] != write->word;
    const struct field_part *part = &field->parts[is_high_part];
    const size_t line_start = text->length;
    text_add(text, "        ");
    text_add(text, field->name);
    if (part->width != field->width) {
        const int low = is_high_part ? field->parts[0].width : 0;
        text_format(text, "[%d:%d]", low + part->width - 1, low);
    }
    text_pad_to_column(text, line_start, VALUE_COLUMN);
    text_add_decimal(text, write->value >> part->shift & ((UINT64_C(1) << part->width) - 1));
    text_pad_to_column(text, line_start, MEANING_COLUMN);
    text_add(text, field->meaning);
    const struct span span = registers_span(write->registers, NAMED(field->name));
    const struct location place = sources_locate(emission->sources, span.start);
    if (place.source != NULL) {
        text_pad_to_column(text, line_start, CAUSE_COLUMN);
        add_cause(text, place, span.start);
    }
    text_add_char(text, '\n');
}

static void add_write(struct text *text, const struct emission *emission,
                      const struct write *write) {
    const struct chip *chip = emission->programs->chip;
    text_add(text, "    ");
    if (chip->bank_count > 1) {
        text_format(text, "bank %s, ", chip->banks[write->bank].name);
    }
    add_address(text, write);
    text_add(text, " = ");
    add_value(text, chip, write);
    text_add(text, write->word == NULL ? "   no register: it keeps the burst going\n" : "\n");
    for (size_t index = 0; write->word != NULL && index < write->word->field_count; index++) {
        add_field(text, emission, write, field_in_word(chip, write->word, index));
    }
}

static void add_step(struct text *text, const struct emission *emission, const struct step *step) {
    if (step->kind != STEP_TRANSFER) {
        add_pause(text, step);
        text_add_char(text, '\n');
        return;
    }
    text_format(text, "frame of %s\n", counted(emission->arena, (int64_t)step->byte_count, "byte"));
    for (size_t index = 0; index < step->write_count; index++) {
        add_write(text, emission, &step->writes[index]);
    }
}

const char *write_regs(struct text *text, const struct emission *emission) {
    const struct programs *programs = emission->programs;
    text_format(text,
                "# What each program writes to the %s, at a pixel clock of %s.\n"
                "# Under a register stand its fields: name, value, meaning, and the sheet's line "
                "that set it.\n",
                programs->chip->title, describe_frequency(emission->arena, programs->pixel_clock));
    for (size_t index = 0; index < programs->list.count; index++) {
        const struct program *program = &programs->list.items[index];
        text_format(text, "\nprogram %s\n", program_title(emission->arena, program));
        for (size_t step = 0; step < program->steps.count; step++) {
            add_step(text, emission, &program->steps.items[step]);
        }
    }
    return NULL;
}
