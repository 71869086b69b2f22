/* The chips that are sent their HD and VD: the AD9848, AD9849 and AD9940. */
#include "tests/backends/simulation/chips.h"

static int double_wide(const uint32_t *low) {
    return bits(low[0], 5, 0) | bits(low[1], 5, 0) << 6;
}

/* One of the AD984x's four signals: four sequences of five words, and then the pointers. */
struct generator {
    int pin;
    int direction;
    int sequences;
};

static const struct generator generators[] = {{PIN_CLPDM, 0x64, 0x66},
                                              {PIN_CLPOB, 0x84, 0x86},
                                              {PIN_HBLK, 0xA4, 0xA7},
                                              {PIN_PBLK, 0xC5, 0xC7}};

static const uint32_t *sequence_in(const uint32_t *sequences, int line) {
    const uint32_t *pointer = &sequences[20];
    int chosen = bits(*pointer, 1, 0);
    for (int change = 1; change < 4; change++, pointer += 3) {
        chosen = double_wide(&pointer[1]) <= line ? bits(pointer[3], 1, 0) : chosen;
    }
    return &sequences[5 * (size_t)chosen];
}

struct recording simulate_ad984x(const struct trial *trial) {
    struct words *words = words_after_init(trial);
    store_program(words, trial->program);
    const struct test_field *field = &trial->camera->fields[0];
    struct recording recording = {0};
    for (int line = 0; line < field->length; line++) {
        struct output_pin outputs[COUNT_OF(generators)];
        bool h1_high = false;
        for (size_t index = 0; index < COUNT_OF(generators); index++) {
            const struct generator *generator = &generators[index];
            cr_assert_eq(words->at[0][generator->direction], 0, "a signal was left external");
            const uint32_t *sequence = sequence_in(&words->at[0][generator->sequences], line);
            /* The first word is H1's level for HBLK, and for the rest the start of a low pulse. */
            bool is_hblk = generator->pin == PIN_HBLK;
            h1_high |= is_hblk && (sequence[0] & 1);
            outputs[index] = (struct output_pin){
                .start = !is_hblk && !(sequence[0] & 1),
                .count = 2,
                .toggles = {double_wide(&sequence[1]), double_wide(&sequence[3])}};
        }
        for (int pixel = 0; pixel < length_in(trial->camera, field, line); pixel++) {
            uint32_t pins = 0;
            for (size_t index = 0; index < COUNT_OF(generators); index++) {
                pins |= PIN_IF(run_pin(&outputs[index], pixel), generators[index].pin);
            }
            record(&recording, pins | PIN_IF(h1_high && (pins >> PIN_HBLK & 1), PIN_H1_HIGH));
        }
    }
    return recording;
}

/* Table 7. */
struct recording simulate_ad9940(const struct trial *trial) {
    struct words *words = words_after_init(trial);
    store_program(words, trial->program);
    const uint32_t *bytes = words->at[0];
    struct output_pin hblk = {0};
    for (int address = 2; address < 14; address += 2) {
        hblk.toggles[hblk.count++] =
            bits(bytes[address], 3, 0) << 8 | bits(bytes[address + 1], 7, 0);
    }
    const struct test_field *field = &trial->camera->fields[0];
    struct recording recording = {0};
    for (int line = 0; line < field->length; line++) {
        for (int pixel = 0; pixel < length_in(trial->camera, field, line); pixel++) {
            bool blanked = run_pin(&hblk, pixel);
            record(&recording, PIN_IF(blanked, PIN_HBLK) |
                                   PIN_IF(blanked && bits(bytes[1], 7, 7), PIN_H1_HIGH));
        }
    }
    return recording;
}
