/* The table of formats. */
#include "compiler/formats/format.h"

static const struct format formats[] = {
    {.name = "header", .extension = ".h", .write = write_header},
    {.name = "bits", .extension = ".bits", .write = write_bits},
    {.name = "regs", .extension = ".regs", .write = write_regs},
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
