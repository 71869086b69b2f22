/* The AD9940's back end. The chip makes three high-speed clocks and one HBLK. */
#include "backends/ad9940/ad9940.h"

#include "compiler/codegen/external_sync.h"
#include "compiler/codegen/signals.h"
#include "compiler/codegen/slots.h"
#include "compiler/model/chip/alternatives.h"

#include <inttypes.h>

enum { TOGGLE_COUNT = 6 };

static const struct clock_fields h1_fields = {"H1POSLOC", "H1NEGLOC", "H1H3POL", .upright = 0};
static const struct clock_fields hl_fields = {"HLPOSLOC", "HLNEGLOC", "HLPOL", .upright = 0};
static const struct clock_fields rg_fields = {"RGPOSLOC", "RGNEGLOC", "RGPOL", .upright = 0};

static struct field_name toggle_name(size_t index) {
    return FIELD("HBLKTOG#_#", index % 2 + 1, index / 2);
}

/* All six toggles must rise strictly, so those left over take the last pixels that there are. */
static int64_t parking_place(const struct chip *chip, size_t index) {
    int64_t last = field_ones(chip_field(chip, toggle_name(index)));
    return last - (int64_t)(TOGGLE_COUNT - 1 - index);
}

/* The chip counts no lines, so every line of a mode must blank as its first does. */
static const struct waveform *only_hblk(const struct lowering *lowering, const struct mode *mode) {
    const struct line *first = line_of(field_of(mode->fields.items[0])->regions.items[0].line);
    for (size_t i = 0; i < mode->fields.count; i++) {
        const struct field *field = field_of(mode->fields.items[i]);
        for (size_t k = 0; k < field->regions.count; k++) {
            const struct line *line = line_of(field->regions.items[k].line);
            if (!waveform_equal(&line->both.hblk, &first->both.hblk)) {
                struct diagnostic *message = refuse_difference(
                    lowering, span_or(line->both.hblk.origin.span, line->heading.span),
                    span_or(first->both.hblk.origin.span, first->heading.span),
                    "HBLK for all lines of a mode",
                    format_string(lowering->arena, "line '%s'", first->heading.name));
                note_chips_reaching(message, "sequences", 2);
                add_help(message, "give these lines the same hblk, or put them in separate modes");
            }
        }
    }
    return &first->both.hblk;
}

static void check_one_level(const struct lowering *lowering, const struct waveform *hblk) {
    for (size_t i = 2; i < hblk->count; i += 2) {
        if (hblk->toggles[i].h1_high != hblk->toggles[0].h1_high) {
            struct diagnostic *message =
                refuse_difference(lowering, hblk->toggles[i].span, hblk->toggles[0].span,
                                  "level of H1 within HBLK", "the first range");
            note_chips_reaching(message, "hblk_levels", 2);
            add_help(message, "write the level once, before the first range");
        }
    }
}

static void check_parking(const struct lowering *lowering, const struct mode *mode, size_t used) {
    const struct sheet *sheet = lowering->sheet;
    int64_t place = parking_place(sheet->chip, used);
    for (size_t i = 0; i < mode->fields.count; i++) {
        struct number length = longest_line_of(field_of(mode->fields.items[i]));
        if (length.value > place) {
            struct diagnostic *message = report_excess(
                lowering->diagnostics, RULE_OUT_OF_RANGE, length.origin.span, length.value - place,
                "a line of %" PRId64 " pixels reaches the %s's unused HBLK toggles, "
                "which begin at pixel %" PRId64,
                length.value, sheet->chip->title, place);
            add_help(message, "make the line at most %" PRId64 " pixels long", place);
            add_fix(message, length.origin.span, "%" PRId64, place);
        }
    }
}

static void lower_hblk(struct registers *registers, const struct waveform *hblk) {
    registers_set(registers, NAMED("HBLKMASKPOL"), hblk->count > 0 && hblk->toggles[0].h1_high,
                  hblk->count > 0 ? hblk->origin.span : NO_SPAN);
    for (size_t i = 0; i < TOGGLE_COUNT; i++) {
        struct toggle toggle =
            i < hblk->count ? hblk->toggles[i]
                            : (struct toggle){.at = parking_place(registers_chip(registers), i)};
        registers_set(registers, toggle_name(i), toggle.at, toggle.span);
    }
}

/* There is one set of HBLK registers. If the modes differ, each one's program loads its own. */
static void lower_modes(const struct lowering *lowering) {
    const struct sheet *sheet = lowering->sheet;
    struct waveform *hblks = NEW_ARRAY(lowering->arena, struct waveform, sheet->modes.count);
    bool differ = false;
    int64_t most_toggles = 0;
    for (size_t i = 0; i < sheet->modes.count; i++) {
        hblks[i] = *only_hblk(lowering, sheet->modes.items[i]);
        check_one_level(lowering, &hblks[i]);
        if (hblks[i].count < TOGGLE_COUNT) {
            check_parking(lowering, sheet->modes.items[i], hblks[i].count);
        }
        differ = differ || !waveform_equal(&hblks[i], &hblks[0]);
        most_toggles = max(most_toggles, (int64_t)hblks[i].count);
    }
    lower_hblk(lowering->configuration->base, &hblks[0]);
    for (size_t i = 0; differ && i < sheet->modes.count; i++) {
        lower_hblk(state_first(configuration_state(lowering->configuration, PROGRAM_MODE, i)),
                   &hblks[i]);
    }
    record_slots(lowering, "HBLK ranges", (most_toggles + 1) / 2, TOGGLE_COUNT / 2);
}

static void lower(const struct lowering *lowering) {
    const struct horizontal *horizontal = &lowering->sheet->horizontal;
    lower_clock(lowering, &h1_fields, &horizontal->h1);
    lower_clock(lowering, &hl_fields, &horizontal->hl);
    lower_clock(lowering, &rg_fields, &horizontal->rg);
    lower_modes(lowering);
}

static struct bands read_bands(const struct lifting *lifting, const struct registers *registers,
                               int64_t known_length) {
    const struct chip *chip = lifting->sheet->chip;
    struct toggle *toggles = NEW_ARRAY(lifting->arena, struct toggle, TOGGLE_COUNT);
    for (size_t i = 0; i < TOGGLE_COUNT; i++) {
        struct number at = lift_number(registers, toggle_name(i));
        toggles[i] = (struct toggle){at.value, at.origin.span,
                                     registers_get(registers, NAMED("HBLKMASKPOL"))};
    }
    size_t count = TOGGLE_COUNT;
    while (count > 0 && toggles[count - 1].at == parking_place(chip, count - 1) &&
           toggles[count - 1].at >= known_length) {
        count--;
    }
    struct band band = {.start = number_at(0, NO_SPAN)};
    band.line.both.hblk =
        (struct waveform){{toggles[0].span, true}, .toggles = toggles, .count = count};
    struct bands bands = {.longest_line = max(parking_place(chip, 0) + (int64_t)count, 1)};
    LIST_PUSH(lifting->arena, bands.list, band);
    return bands;
}

static void lift(const struct lifting *lifting) {
    struct horizontal *horizontal = &lifting->sheet->horizontal;
    horizontal->h1 = lift_clock(lifting, &h1_fields);
    horizontal->hl = lift_clock(lifting, &hl_fields);
    horizontal->rg = lift_clock(lifting, &rg_fields);
    lift_external_modes(lifting, read_bands);
}

static void find_ad9940_reliances(const struct reliance_search *search) {
    enum { SHORTEST_PERIOD_NS = 18 }; /* Table 4. */
    const struct sheet *sheet = search->sheet;
    const struct rational fastest = rational_make(1000000000, SHORTEST_PERIOD_NS);
    rely_if(search, rational_compare(sheet->clock.pixel.value, fastest) > 0, "fastest_clock",
            sheet->clock.pixel.origin.span);
    rely_on_inverted_clock(search, &sheet->horizontal.h1);
    rely_on_line_start(search, "line_start");
    for (size_t i = 0; i < sheet->lines.count; i++) {
        const struct waveform *hblk = &sheet->lines.items[i]->both.hblk;
        rely_if(search, hblk->count < TOGGLE_COUNT, "unused_toggles", hblk->origin.span);
        rely_if(search, hblk->count > 0, "slave_delay", hblk->origin.span);
    }
}

/* The programs and the serial port. A transfer has no address: it is register 0, and then the
 * registers of the bank that this selects, from the bank's first. */

static void write_program(struct program_builder *builder, const struct sheet *sheet,
                          const struct configuration *configuration,
                          const struct program_state *state) {
    (void)sheet;
    const struct registers *base = configuration->base;
    if (state->kind == PROGRAM_INIT) {
        builder_action(builder, ACTION_RESET_PULSE, 1);
        builder_write_bank(builder, base, "bank1");
        builder_flush(builder);
        builder_write_as(builder, base, NAMED("WRITEMODE"), 1);
        builder_write_bank(builder, base, "bank2");
    } else if (state->kind != PROGRAM_MODE) {
        builder_write_as(builder, base, NAMED("STANDBY"), state->kind == PROGRAM_STANDBY);
    } else if (registers_has(state_first(state), NAMED("HBLKMASKPOL"))) {
        /* One transfer, so all of it acts at once. Its register 0 also ends a standby. */
        builder_write_bank(builder, state_first(state), "bank1");
    }
}

/* The programs queue one transfer at a time. Its bytes have no addresses, so a gap needs
 * fillers. */
static void pack(struct program_builder *builder, const struct write *writes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        for (uint32_t address = i > 0 ? writes[i - 1].address + 1 : writes[i].address;
             address < writes[i].address && writes[i - 1].bank == writes[i].bank; address++) {
            transfer_put_write(builder,
                               &(struct write){.bank = writes[i].bank, .address = address});
        }
        transfer_put_write(builder, &writes[i]);
    }
    transfer_end(builder);
}

static bool control_bit(const struct replay *replay, const char *field, uint32_t control) {
    return control >> chip_field_named(replay_chip(replay), field)->parts[0].shift & 1U;
}

/* Stores register 0, unless PARTSEL addresses the other chip on the same wires. The port's state
 * records that, so that all is ignored up to the next register 0. */
static void take_control(struct replay *replay, uint32_t control) {
    *replay_port_state(replay) = control_bit(replay, "PARTSEL", control);
    if (*replay_port_state(replay)) {
        replay_leave_out(replay, "an AD9941");
    } else {
        replay_store(replay, &replay_chip(replay)->words[0], control);
    }
}

static void finish_reset(struct replay *replay) {
    if (registers_get(replay_registers(replay), NAMED("SW_RESET"))) {
        replay_reset(replay);
    }
}

static void unpack(struct replay *replay) {
    const struct chip *chip = replay_chip(replay);
    unsigned word_bits = chip->banks[0].word_bits;
    uint32_t control = replay_take_bits(replay, word_bits);
    take_control(replay, control);
    if (*replay_port_state(replay)) {
        return;
    }
    size_t bank = control_bit(replay, "WRITEMODE", control);
    for (size_t i = 1; i < chip->word_count && replay_bits_left(replay) > 0; i++) {
        const struct chip_word *word = &chip->words[i];
        if (word->bank == bank) {
            unsigned fillers = word[-1].bank == bank ? word->address - word[-1].address - 1U : 0;
            for (; fillers > 0; fillers--) {
                replay_take_bits(replay, word_bits);
            }
            replay_store(replay, word, replay_take_bits(replay, word_bits));
        }
    }
    if (replay_bits_left(replay) > 0) {
        replay_refuse(replay, "the frame runs %zu bits past the last register of bank %zu",
                      replay_bits_left(replay), bank + 1);
    }
    finish_reset(replay);
}

/* The two banks share one run of addresses, so a table needs no bank. */
static void take_row(struct replay *replay, uint32_t address, uint32_t value) {
    const struct chip *chip = replay_chip(replay);
    const struct chip_word *word = chip_word_at(chip, 0, address);
    word = word ? word : chip_word_at(chip, 1, address);
    if (word == &chip->words[0]) {
        take_control(replay, value);
        finish_reset(replay);
    } else if (*replay_port_state(replay)) {
        return;
    } else if (word) {
        replay_store(replay, word, value);
    } else {
        replay_refuse(replay,
                      "the %s has no address 0x%02X; its last is 0x%02X, which is %u in the "
                      "datasheet's decimal",
                      chip->title, address, chip->words[chip->word_count - 1].address,
                      chip->words[chip->word_count - 1].address);
    }
}

static const struct run_condition run_conditions[] = {
    {"STANDBY", 0, "keeps the chip in standby"},
    {0},
};

const struct backend ad9940_backend = {
    .family = "ad9940",
    .port = {.pack = pack, .unpack = unpack, .take_row = take_row},
    .lower = lower,
    .sequence = write_program,
    .lift = lift,
    .find_reliances = find_ad9940_reliances,
    .run_conditions = run_conditions,
};
