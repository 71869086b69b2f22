/* The table of output formats, and the notation that the text formats share. */
#include "compiler/formats/format.h"

static const struct format formats[] = {
    {.name = "header", .extension = ".h", .write = write_header},
    {.name = "bits", .extension = ".bits", .write = write_bits},
    {.name = "regs", .extension = ".regs", .write = write_regs, .is_listing = true},
    {.name = "bin", .extension = ".bin", .write = write_bin},
    {.name = "hex", .extension = ".hex", .write = write_hex},
};

const struct format *default_format(void) {
    return &formats[0];
}

const struct format *format_named(const char *name) {
    for (size_t index = 0; index < COUNT_OF(formats); index++) {
        if (same_word(formats[index].name, name)) {
            return &formats[index];
        }
    }
    return NULL;
}

const struct format *format_with_extension(const char *extension) {
    for (size_t index = 0; index < COUNT_OF(formats); index++) {
        if (same_word(formats[index].extension, extension)) {
            return &formats[index];
        }
    }
    return NULL;
}

const char *list_formats(struct arena *arena) {
    struct text list = {.arena = arena};
    for (size_t index = 0; index < COUNT_OF(formats); index++) {
        text_add_separator(&list, index, COUNT_OF(formats), "or");
        text_add(&list, formats[index].name);
    }
    return text_string(&list);
}

void add_address(struct text *text, const struct write *write) {
    text_add(text, "0x");
    text_add_hex(text, write->address, address_digits(write));
}

void add_value(struct text *text, const struct chip *chip, const struct write *write) {
    text_add(text, "0x");
    text_add_hex(text, write->value, value_digits(chip, write));
}

void add_pause(struct text *text, const struct step *step) {
    if (step->kind == STEP_DELAY) {
        text_add(text, "delay ");
        text_add_decimal(text, step->microseconds);
        return;
    }
    text_add(text, "action ");
    text_add(text, action_name(step->action));
    if (step->count > 1) {
        text_add_char(text, ' ');
        text_add_decimal(text, step->count);
    }
}
