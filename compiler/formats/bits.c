/* The `bits` format: the serial bitstream as text, a step to a line. It names no file, so that two
 * sheets with the same effect give the same bytes. */
#include "compiler/formats/format.h"
#include "compiler/formats/notation.h"

#include <inttypes.h>

static void add_bits(struct text *text, const struct step *frame, size_t from, size_t to) {
    if (from == to) {
        return;
    }
    text_add_char(text, ' ');
    text_add_repeated(text, '0', to - from);
    char *digit = text->bytes + text->length - (to - from);
    for (size_t bit = from; bit < to; bit++) {
        *digit++ = (char)('0' + (frame->bytes[bit / 8] >> (7 - bit % 8) & 1));
    }
}

/* Whether the frame has a write at `index`, to the address after that of the one before. */
static bool follows_on(const struct step *frame, size_t index) {
    return index < frame->write_count &&
           frame->writes[index].address == frame->writes[index - 1].address + 1;
}

static void add_frame_comment(struct text *text, const struct chip *chip,
                              const struct step *frame) {
    const struct write *first = &frame->writes[0];
    text_add(text, "   # ");
    add_address(text, first);
    if (frame->write_count == 1) {
        text_add(text, " = ");
        add_value(text, chip, first);
    }
    for (size_t index = 1; index < frame->write_count; index++) {
        const bool begins_run = !follows_on(frame, index);
        if (begins_run || !follows_on(frame, index + 1)) {
            text_add(text, begins_run ? ", " : " to ");
            add_address(text, &frame->writes[index]);
        }
    }
}

/* Spaces set each register's bits apart from the address before it and the padding after. */
static void add_frame(struct text *text, const struct chip *chip, const struct step *frame) {
    size_t done = 0;
    text_add(text, "frame");
    for (size_t index = 0; index < frame->write_count; index++) {
        const struct write *write = &frame->writes[index];
        add_bits(text, frame, done, write->first_bit);
        done = write->first_bit + chip->banks[write->bank].word_bits;
        add_bits(text, frame, write->first_bit, done);
    }
    add_bits(text, frame, done, frame->byte_count * 8);
    if (frame->write_count > 0) {
        add_frame_comment(text, chip, frame);
    }
}

const char *write_bits(struct text *text, const struct emission *emission) {
    const struct programs *programs = emission->programs;
    text_format(text, "# ccdtc bits 1\n# chip %s\n# pixel_clock %" PRId64, programs->chip->name,
                programs->pixel_clock.numerator);
    if (programs->pixel_clock.denominator != 1) {
        text_format(text, "/%" PRId64, programs->pixel_clock.denominator);
    }
    text_add(text, " Hz\n");
    for (size_t index = 0; index < programs->list.count; index++) {
        const struct program *program = &programs->list.items[index];
        text_format(text, "\nprogram %s\n", program_title(emission->arena, program));
        for (size_t at = 0; at < program->steps.count; at++) {
            const struct step *step = &program->steps.items[at];
            if (step->kind == STEP_TRANSFER) {
                add_frame(text, programs->chip, step);
            } else {
                add_pause(text, step);
            }
            text_add_char(text, '\n');
        }
    }
    /* Without it, a file that was cut at a line's end would pass for a whole one. */
    text_add(text, "\n# end\n");
    return NULL;
}
