/* The back end of the AD9848 and AD9849: its names for the chip's signals, its programs, its
 * serial port, and the descriptor that the compiler is given. */
#include "backends/ad984x/ad984x.h"
#include "compiler/codegen/change.h"
#include "compiler/codegen/external_sync.h"

const struct h_signal ad984x_signals[H_SIGNAL_COUNT] = {
    {"clpdm", "CLPDM", "CLPDM sequences", "CLPDM regions", offsetof(struct line, clpdm), false},
    {"clpob", "CLPOB", "CLPOB sequences", "CLPOB regions", offsetof(struct line, clpob), false},
    {"hblk", "HBLK", "HBLK sequences", "HBLK regions", offsetof(struct line, both.hblk), true},
    {"pblk", "PBLK", "PBLK sequences", "PBLK regions", offsetof(struct line, pblk), false},
};

const struct clock_fields ad984x_h1 = {"h1posloc", "h1negloc", "h1pol", .upright = 0};
const struct clock_fields ad984x_rg = {"rgposloc", "rgnegloc", "rgpol", .upright = 0};

struct field_name ad984x_level_field(const struct h_signal *signal, size_t sequence) {
    return LABELLED(signal->label, signal->is_blanking ? "@mask#" : "@spol#", sequence);
}

struct toggle_fields ad984x_toggle_fields(const struct registers *registers,
                                          const struct h_signal *signal, size_t sequence) {
    const bool is_late = signal->is_blanking &&
                         is_turned_over(registers_chip(registers), "retiming") &&
                         registers_get(registers, NAMED("hblkretime"));
    return (struct toggle_fields){
        .first = LABELLED(signal->label, "@tog#_#", 1, sequence), .count = 2, .delay = is_late};
}

/* Both halves of the double-wide oprmode. */
static void write_power_mode(struct program_builder *builder, const struct registers *registers) {
    builder_write_range(builder, registers, NAMED("powerdown"), NAMED("oprmode_test"));
}

/* Holds back the values that wait for VD until preventupdate is written again, so that they all
 * take effect in one field. Gives the registers as they are meanwhile. */
static const struct registers *hold_updates(struct program_builder *builder,
                                            const struct registers *registers) {
    struct registers *held = registers_layer(registers);
    registers_set(held, NAMED("preventupdate"), 1, NO_SPAN);
    builder_write(builder, held, NAMED("preventupdate"));
    return held;
}

/* The datasheet's power-up steps 3 to 7. */
static void write_init(struct program_builder *builder, const struct registers *base) {
    builder_write_as(builder, base, NAMED("tgcore_rstb"), 0);
    builder_write_as(builder, base, NAMED("tgcore_rstb"), 1);
    const struct registers *held = hold_updates(builder, base);
    const struct chip *chip = builder_chip(builder);
    size_t core = chip_field_named(chip, "tgcore_rstb")->parts[0].word;
    size_t outputs = chip_field_named(chip, "out_cont")->parts[0].word;
    for (size_t word = 0; word < chip->word_count; word++) {
        if (word != core && word != outputs) {
            builder_write_word(builder, held, &chip->words[word]);
        }
    }
    builder_write(builder, held, NAMED("out_cont"));
    builder_write(builder, base, NAMED("preventupdate"));
}

static void copy_into_layer(struct registers *layer, struct field_name name) {
    registers_set(layer, name, registers_get(layer, name), registers_span(layer, name));
}

/* A mode loads the signals that the chip makes itself, which a `registers` block may have changed
 * from those that the sheet gave it. */
static const struct registers *internal_signals(const struct registers *registers) {
    struct registers *layer = registers_layer(registers);
    for (const struct h_signal *signal = ad984x_signals; signal < ad984x_signals + H_SIGNAL_COUNT;
         signal++) {
        const bool is_external = registers_get(registers, LABELLED(signal->label, "@dir", 0));
        for (size_t slot = 0; !is_external && slot < SLOT_COUNT; slot++) {
            const struct toggle_fields toggles = ad984x_toggle_fields(registers, signal, slot);
            copy_into_layer(layer, ad984x_level_field(signal, slot));
            copy_into_layer(layer, toggle_field(&toggles, 0));
            copy_into_layer(layer, toggle_field(&toggles, 1));
            copy_into_layer(layer, LABELLED(signal->label, "@sptr#", slot));
            if (slot > 0) {
                copy_into_layer(layer, LABELLED(signal->label, "@scp#", slot));
            }
        }
    }
    return layer;
}

/* out_cont waits for VD, while the core and the power stop at once. The core is left in reset, so
 * that `wake` restarts it only if it had stopped. */
static void write_standby(struct program_builder *builder, const struct sheet *sheet,
                          const struct registers *registers) {
    builder_write(builder, registers, NAMED("out_cont"));
    builder_wait(builder, sheet, longest_update_wait(sheet));
    builder_write(builder, registers, NAMED("tgcore_rstb"));
    write_power_mode(builder, registers);
}

static void write_program(struct program_builder *builder, const struct sheet *sheet,
                          const struct configuration *configuration,
                          const struct program_state *state) {
    const struct registers *registers = state_first(state);
    if (state->kind == PROGRAM_INIT) {
        write_init(builder, configuration->base);
    } else if (state->kind == PROGRAM_STANDBY) {
        write_standby(builder, sheet, registers);
    } else if (state->kind == PROGRAM_WAKE) {
        write_power_mode(builder, registers);
        builder_write(builder, registers, NAMED("tgcore_rstb"));
        builder_write(builder, registers, NAMED("out_cont"));
    } else {
        /* There is one set of timing registers, so a mode loads all of its own. */
        hold_updates(builder, registers);
        builder_write_layer(builder,
                            sheet->overrides.count > 0 ? internal_signals(registers) : registers);
        builder_write(builder, registers, NAMED("preventupdate"));
    }
}

/* The lowest codes of the gain are below its specified range, so no sheet can name them. */
static bool needs_raw_override(const struct sheet *sheet, const struct chip_field *field,
                               int64_t value) {
    return field == chip_property(sheet->chip, "afe", "gain")->field &&
           value != sheet->afe.gain.value;
}

static void find_ad984x_reliances(const struct reliance_search *search) {
    const struct afe *afe = &search->sheet->afe;
    rely_on_inverted_clock(search, &search->sheet->horizontal.h1);
    rely_on_line_start(search, "line_start");
    for (size_t colour = 0; colour < COLOUR_COUNT; colour++) {
        const struct number gain = afe->color_gains[colour];
        rely_if(search, afe->pixel_gain.value && gain.value != 0, "pxga_curve", gain.origin.span);
    }
}

/* The serial port takes an address, then six-bit words for it and the addresses after it. A
 * register of more than six bits takes two, low half first, and changes when its high half
 * arrives. */

/* The double-wide field whose low (0) or high (1) half is in a word, or NULL. */
static const struct chip_field *double_wide(const struct chip *chip, const struct chip_word *word,
                                            size_t half) {
    for (size_t i = 0; i < word->field_count; i++) {
        const struct chip_field *field = field_in_word(chip, word, i);
        if (field->parts[1].width > 0 && &chip->words[field->parts[half].word] == word) {
            return field;
        }
    }
    return NULL;
}

static void send_transfer(struct program_builder *builder, const struct write *writes,
                          size_t count) {
    transfer_put_bits(builder, writes[0].address, builder_chip(builder)->serial.address_bits);
    for (size_t i = 0; i < count; i++) {
        transfer_put_write(builder, &writes[i]);
    }
    transfer_end(builder);
}

/* Whether the zeros that fill a transfer's last byte would make a word, and so write one more. */
static bool padding_makes_word(const struct chip *chip, size_t count) {
    size_t word_bits = chip->banks[0].word_bits;
    return (8 - (chip->serial.address_bits + count * word_bits) % 8) % 8 >= word_bits;
}

static void pack(struct program_builder *builder, const struct write *writes, size_t count) {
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
        send_transfer(builder, writes, run);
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

static void end_table(struct replay *replay) {
    if (waiting_word(replay)) {
        refuse_half(replay, waiting_word(replay), 0);
        *replay_port_state(replay) = 0;
    }
}

static void take_row(struct replay *replay, uint32_t address, uint32_t value) {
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
    end_table(replay);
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

static void unpack(struct replay *replay) {
    const struct chip *chip = replay_chip(replay);
    unsigned word_bits = chip->banks[0].word_bits;
    uint32_t address = replay_take_bits(replay, chip->serial.address_bits);
    bool is_register = true;
    do {
        is_register = chip_word_at(chip, 0, address) != NULL;
        take_row(replay, address++, replay_take_bits(replay, word_bits));
    } while (is_register && replay_bits_left(replay) >= word_bits);
}

/* A sequence is a level and two toggles, which go into the sheet as they are. */
static const char *const layout_fields[] = {
    "clpdmscp#",  "clpdmsptr#",  "clpdmspol#", "clpdmtog#_#", "clpobscp#", "clpobsptr#",
    "clpobspol#", "clpobtog#_#", "hblkscp#",   "hblksptr#",   "hblkmask#", "hblktog#_#",
    "pblkscp#",   "pblksptr#",   "pblkspol#",  "pblktog#_#",  NULL};

static const struct run_condition run_conditions[] = {
    {"powerdown", 0, "keeps the chip in standby"},
    {"out_cont", 1, "keeps the outputs off"},
    {"preventupdate", 0, "holds back the values that wait for VD"},
    {"tgcore_rstb", 1, "holds the timing core in reset"},
    {0},
};

const struct backend ad984x_backend = {
    .family = "ad984x",
    .port = {.pack = pack, .unpack = unpack, .take_row = take_row, .end_table = end_table},
    .lower = ad984x_lower,
    .check = ad984x_check,
    .sequence = write_program,
    .lift = ad984x_lift,
    .find_reliances = find_ad984x_reliances,
    .run_conditions = run_conditions,
    .layout_fields = layout_fields,
    .needs_raw_override = needs_raw_override,
};
