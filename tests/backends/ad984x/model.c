/* The register listing, and the four rules on double-wide registers that stand above it. */
#include "tests/backends/ad984x/model.h"

#include <string.h>

static const struct {
    unsigned first;
    /* A character an address: its width in bits, or L for the low half of a double-wide one. */
    const char *widths;
    uint8_t reset[33];
} listing[] = {
    {0x00, "L2L4L266666", {0x00, 0x00, 0x16, 0x02, 0x00, 0x02}},
    {0x16, "1L61161111", {0, 0, 0, 0, 0, 0, 0, 0, 1, 0}},
    {0x26, "1", {0}},
    {0x64, "111L6L61L6L61L6L61L6L62L62L62L62", {1, 0,  1,  0x2C, 0,  0x35, 0, 1,  0x3E, 2,  0x16,
                                                3, 0,  63, 63,   63, 63,   1, 63, 63,   63, 63,
                                                0, 63, 63, 0,    63, 63,   0, 63, 63,   0}},
    {0x84, "111L6L61L6L61L6L61L6L62L62L62L62", {1,  0, 1,  0x0E, 0,  0x2B, 0, 1,    0x2B, 6,  63,
                                                63, 0, 63, 63,   63, 63,   1, 63,   63,   63, 63,
                                                3,  1, 0,  1,    2,  0,    0, 0x37, 3,    3}},
    {0xA4, "1111L6L61L6L61L6L61L6L62L62L62L62", {1,    0, 1,  1,  0x3E, 0,  0x0D, 6, 1,  0x38, 0,
                                                 0x3C, 2, 0,  63, 63,   63, 63,   1, 63, 63,   63,
                                                 63,   0, 63, 63, 0,    63, 63,   0, 63, 63,   0}},
    {0xC5, "111L6L61L6L61L6L61L6L62L62L62L62", {1,  0, 1,  0x3D, 0,  0x2A, 6, 0,    0x2A, 6,  63,
                                                63, 0, 63, 63,   63, 63,   1, 63,   63,   63, 63,
                                                2,  1, 0,  1,    2,  0,    0, 0x37, 3,    2}},
    {0xE5, "1663333166366", {0, 0, 0x20, 3, 3, 3, 3, 0, 0, 0x10, 2, 0x24, 0}},
};

/* 0 where there is no register. */
static char width_at(int address) {
    for (size_t i = 0; i < COUNT_OF(listing); i++) {
        int offset = address - (int)listing[i].first;
        if (offset >= 0 && offset < (int)strlen(listing[i].widths)) {
            return listing[i].widths[offset];
        }
    }
    return 0;
}

struct model model_at_reset(void) {
    struct model model = {.waiting_address = -1, .log = {.arena = test_arena()}};
    for (size_t i = 0; i < COUNT_OF(listing); i++) {
        memcpy(&model.registers[listing[i].first], listing[i].reset, strlen(listing[i].widths));
    }
    return model;
}

static const char *take_word(struct model *model, int address, uint8_t value) {
    char width = width_at(address);
    bool is_high_half = width_at(address - 1) == 'L';
    if (!width) {
        return "a reserved address";
    }
    if (model->waiting_address != (is_high_half ? address - 1 : -1)) {
        return "half a double-wide write";
    }
    if (width != 'L' && value >> (width - '0')) {
        return "bits that the register does not have";
    }
    text_format(&model->log, "%02X=%02X ", address, value);
    model->written[address] = true;
    if (is_high_half) {
        model->registers[address - 1] = model->waiting_value;
    }
    if (width != 'L') {
        model->registers[address] = value;
    }
    model->waiting_address = width == 'L' ? address : -1;
    model->waiting_value = value;
    return NULL;
}

static unsigned bits_at(const uint8_t *bytes, size_t first, size_t count) {
    unsigned value = 0;
    for (size_t i = 0; i < count; i++) {
        value |= (bytes[(first + i) / 8] >> (7 - (first + i) % 8) & 1U) << i;
    }
    return value;
}

void model_take_frame(struct model *model, const uint8_t *bytes, size_t count) {
    int address = (int)bits_at(bytes, 0, 8);
    for (size_t bit = 8; bit + 6 <= 8 * count && !model->fault; bit += 6) {
        model->fault = take_word(model, address++, (uint8_t)bits_at(bytes, bit, 6));
    }
    if (!model->fault && model->waiting_address >= 0) {
        model->fault = "half a double-wide write";
    }
}

void model_run(struct model *model, const struct programs *programs, const char *title) {
    const struct program *program = programs->list.items;
    while (!same_string(program_title(test_arena(), program), title)) {
        cr_assert_lt(++program, programs->list.items + programs->list.count, "no program %s",
                     title);
    }
    model->log.length = 0;
    for (size_t i = 0; i < program->steps.count; i++) {
        cr_assert_eq(program->steps.items[i].kind, STEP_TRANSFER);
        model_take_frame(model, program->steps.items[i].bytes, program->steps.items[i].byte_count);
    }
    cr_assert_null(model->fault, "%s has %s, after %s", title, model->fault,
                   text_string(&model->log));
}

unsigned model_double(const struct model *model, unsigned low_address) {
    return model->registers[low_address] | (unsigned)model->registers[low_address + 1] << 6;
}

unsigned model_sequence(const struct model *model, enum model_signal signal, unsigned line) {
    static const unsigned first_sequences[] = {0x66, 0x86, 0xA7, 0xC7};
    unsigned pointers = first_sequences[signal] + 20;
    unsigned sequence = model->registers[pointers];
    for (unsigned counter = 0; counter <= line; counter++) {
        for (unsigned change = pointers + 1; change < pointers + 10; change += 3) {
            sequence =
                model_double(model, change) == counter ? model->registers[change + 2] : sequence;
        }
    }
    return first_sequences[signal] + 5 * sequence;
}

bool model_active(const struct model *model, enum model_signal signal, unsigned line,
                  unsigned pixel) {
    unsigned sequence = model_sequence(model, signal, line);
    bool active = signal != HBLK && !model->registers[sequence];
    return active ^ (pixel >= model_double(model, sequence + 1)) ^
           (pixel >= model_double(model, sequence + 3));
}
