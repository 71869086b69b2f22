/* The serial port: an address, then six-bit words for it and the addresses after it. A register of
 * more than six bits takes two, low half first, and changes when its high half arrives. */
#include "backends/ad984x/ad984x.h"

/* The double-wide field whose low (0) or high (1) half is in a word, or NULL. */
static const struct chip_field *double_wide(const struct chip *chip, const struct chip_word *word,
                                            size_t half) {
    for (size_t i = 0; i < word->field_count; i++) {
        const struct chip_field *field = &chip->fields[chip->word_fields[word->first_field + i]];
        if (field->parts[1].width > 0 && &chip->words[field->parts[half].word] == word) {
            return field;
        }
    }
    return NULL;
}

static void send_frame(struct program_builder *builder, const struct write *writes, size_t count) {
    transfer_put_bits(builder, writes[0].address, builder_chip(builder)->serial.address_bits);
    for (size_t i = 0; i < count; i++) {
        transfer_put_write(builder, &writes[i]);
    }
    transfer_end(builder);
}

/* Whether the zeros that fill a frame's last byte would make a word, and so write one more. */
static bool padding_makes_word(const struct chip *chip, size_t count) {
    size_t word_bits = chip->banks[0].word_bits;
    return (8 - (chip->serial.address_bits + count * word_bits) % 8) % 8 >= word_bits;
}

void ad984x_pack(struct program_builder *builder, const struct write *writes, size_t count) {
    const struct chip *chip = builder_chip(builder);
    while (count > 0) {
        size_t run = 1;
        while (run < count && writes[run].address == writes[run - 1].address + 1) {
            run++;
        }
        /* With its first register sent apart, a run of 3, 7, 11 ... words pads safely. */
        if (padding_makes_word(chip, run)) {
            run = double_wide(chip, writes[0].word, 0) ? 2 : 1;
        }
        send_frame(builder, writes, run);
        writes += run;
        count -= run;
    }
}

/* The port's state is 0, or a low half that waits for its high one: its word's index plus one,
 * above its value. */
enum { VALUE_BITS = 8 };

static const struct chip_word *waiting_word(struct replay *replay) {
    uint32_t state = *replay_port_state(replay);
    return state ? &replay_chip(replay)->words[(state >> VALUE_BITS) - 1] : NULL;
}

static void refuse_half(struct replay *replay, const struct chip_word *word, size_t half) {
    const struct chip *chip = replay_chip(replay);
    const struct chip_field *field = double_wide(chip, word, half);
    replay_refuse(replay,
                  "only the %s half of %s is written: it needs address 0x%02X and then 0x%02X",
                  half ? "high" : "low", field->name, chip->words[field->parts[0].word].address,
                  chip->words[field->parts[1].word].address);
}

void ad984x_end_table(struct replay *replay) {
    if (waiting_word(replay)) {
        refuse_half(replay, waiting_word(replay), 0);
        *replay_port_state(replay) = 0;
    }
}

void ad984x_take_row(struct replay *replay, uint32_t address, uint32_t value) {
    const struct chip *chip = replay_chip(replay);
    const struct chip_word *word = chip_word_at(chip, 0, address);
    const struct chip_word *low = waiting_word(replay);
    uint32_t *state = replay_port_state(replay);
    if (low && word == &chip->words[double_wide(chip, low, 0)->parts[1].word]) {
        replay_store(replay, low, *state & ((1U << VALUE_BITS) - 1));
        replay_store(replay, word, value);
        *state = 0;
        return;
    }
    ad984x_end_table(replay);
    if (!word) {
        replay_refuse(replay, "address 0x%02X is reserved: the %s has no register there", address,
                      chip->title);
    } else if (double_wide(chip, word, 1)) {
        refuse_half(replay, word, 1);
    } else if (double_wide(chip, word, 0) && value >> chip->banks[0].word_bits == 0) {
        *state = (uint32_t)(word - chip->words + 1) << VALUE_BITS | value;
    } else {
        replay_store(replay, word, value);
    }
}

void ad984x_unpack(struct replay *replay) {
    const struct chip *chip = replay_chip(replay);
    unsigned word_bits = chip->banks[0].word_bits;
    uint32_t address = replay_take_bits(replay, chip->serial.address_bits);
    bool is_register = true;
    do {
        is_register = chip_word_at(chip, 0, address) != NULL;
        ad984x_take_row(replay, address++, replay_take_bits(replay, word_bits));
    } while (is_register && replay_bits_left(replay) >= word_bits);
}
