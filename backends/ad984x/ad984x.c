/* The back end's descriptor, its names for the chip's signals, and its programs. */
#include "backends/ad984x/ad984x.h"

const struct signal ad984x_signals[SIGNAL_COUNT] = {
    {"clpdm", "CLPDM", "CLPDM sequences", "CLPDM regions", offsetof(struct line, clpdm), false},
    {"clpob", "CLPOB", "CLPOB sequences", "CLPOB regions", offsetof(struct line, clpob), false},
    {"hblk", "HBLK", "HBLK sequences", "HBLK regions", offsetof(struct line, both.hblk), true},
    {"pblk", "PBLK", "PBLK sequences", "PBLK regions", offsetof(struct line, pblk), false},
};

const struct clock_fields ad984x_h1 = {"h1posloc", "h1negloc", "h1pol", .upright = 0};
const struct clock_fields ad984x_rg = {"rgposloc", "rgnegloc", "rgpol", .upright = 0};

struct field_name ad984x_level_field(const struct signal *signal, size_t sequence) {
    return LABELLED(signal->label, signal->is_blanking ? "@mask#" : "@spol#", sequence);
}

struct toggle_fields ad984x_toggle_fields(const struct signal *signal, size_t sequence) {
    return (struct toggle_fields){.first = LABELLED(signal->label, "@tog#_#", 1, sequence),
                                  .count = 2};
}

static void restart_core(struct program_builder *builder, const struct registers *registers) {
    builder_write_as(builder, registers, NAMED("tgcore_rstb"), 0);
    builder_write_as(builder, registers, NAMED("tgcore_rstb"), 1);
}

/* Both halves of the double-wide oprmode. */
static void write_power_mode(struct program_builder *builder, const struct registers *registers) {
    builder_write_range(builder, registers, NAMED("powerdown"), NAMED("oprmode_test"));
}

/* Until preventupdate is written again, what waits for VD is held back, so that it all lands in one
 * field. Gives the registers as they are meanwhile. */
static const struct registers *hold_updates(struct program_builder *builder,
                                            const struct registers *registers) {
    struct registers *held = registers_layer(registers);
    registers_set(held, NAMED("preventupdate"), 1, NO_SPAN);
    builder_write(builder, held, NAMED("preventupdate"));
    return held;
}

/* The datasheet's power-up steps 3 to 7. */
static void write_init(struct program_builder *builder, const struct registers *base) {
    restart_core(builder, base);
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

static void carry_over(struct registers *layer, struct field_name name) {
    registers_set(layer, name, registers_get(layer, name), registers_span(layer, name));
}

/* A mode loads the signals that the chip makes itself, which a `registers` block may have changed
 * from those that the sheet gave it. */
static const struct registers *internal_signals(const struct registers *registers) {
    struct registers *layer = registers_layer(registers);
    for (const struct signal *signal = ad984x_signals; signal < ad984x_signals + SIGNAL_COUNT;
         signal++) {
        const bool is_external = registers_get(registers, LABELLED(signal->label, "@dir", 0));
        for (size_t slot = 0; !is_external && slot < SLOT_COUNT; slot++) {
            const struct toggle_fields toggles = ad984x_toggle_fields(signal, slot);
            carry_over(layer, ad984x_level_field(signal, slot));
            carry_over(layer, toggle_field(&toggles, 0));
            carry_over(layer, toggle_field(&toggles, 1));
            carry_over(layer, LABELLED(signal->label, "@sptr#", slot));
            if (slot > 0) {
                carry_over(layer, LABELLED(signal->label, "@scp#", slot));
            }
        }
    }
    return layer;
}

static void sequence(struct program_builder *builder, const struct sheet *sheet,
                     const struct configuration *configuration, const struct program_state *state) {
    const struct registers *registers = state_first(state);
    if (state->kind == PROGRAM_INIT) {
        write_init(builder, configuration->base);
    } else if (state->kind == PROGRAM_STANDBY) {
        builder_write(builder, registers, NAMED("out_cont"));
        write_power_mode(builder, registers);
    } else if (state->kind == PROGRAM_WAKE) {
        write_power_mode(builder, registers);
        restart_core(builder, registers);
        builder_write(builder, registers, NAMED("out_cont"));
    } else {
        /* There is one set of timing registers, so a mode loads all of its own. */
        hold_updates(builder, registers);
        builder_write_layer(builder,
                            sheet->overrides.count > 0 ? internal_signals(registers) : registers);
        builder_write(builder, registers, NAMED("preventupdate"));
    }
}

static void write_gain(struct program_builder *builder, const struct configuration *configuration) {
    builder_write_as(builder, configuration->base, NAMED("ccdgain"), 0);
}

/* The lowest codes of the gain are below its specified range, so no sheet can name them. */
static bool exceeds_sheet(const struct sheet *sheet, const struct chip_field *field,
                          int64_t value) {
    return field == chip_property(sheet->chip, "afe", "gain")->field &&
           value != sheet->afe.gain.value;
}

static const struct run_condition run_conditions[] = {
    {"powerdown", 0, "keeps the chip in standby"},
    {"out_cont", 1, "keeps the outputs off"},
    {"preventupdate", 0, "holds back the values that wait for VD"},
    {"tgcore_rstb", 1, "holds the timing core in reset"},
    {0},
};

const struct backend ad984x_backend = {
    .family = "ad984x",
    .port = {.pack = ad984x_pack,
             .unpack = ad984x_unpack,
             .take_row = ad984x_take_row,
             .end_table = ad984x_end_table},
    .lower = ad984x_lower,
    .check = ad984x_check,
    .sequence = sequence,
    .lift = ad984x_lift,
    .run_conditions = run_conditions,
    .exceeds_sheet = exceeds_sheet,
    .write_gain = write_gain,
};
