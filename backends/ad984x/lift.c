/* From the registers to a sheet. A band begins wherever any of the four signals changes sequence.
 */
#include "backends/ad984x/ad984x.h"
#include "compiler/codegen/external_sync.h"

enum { MAX_BANDS = 1 + H_SIGNAL_COUNT * (SLOT_COUNT - 1), NO_SEQUENCE = SLOT_COUNT };

/* One signal's registers. */
struct signal_registers {
    struct number starts[SLOT_COUNT];
    size_t pointers[SLOT_COUNT];
    size_t region_count;
    /* A sequence is read only when a band has it, which tells `diff` that it is in use. */
    bool is_read[SLOT_COUNT];
    struct waveform sequences[SLOT_COUNT];
};

static struct waveform read_sequence(const struct lifting *lifting,
                                     const struct registers *registers,
                                     const struct h_signal *signal, size_t sequence) {
    bool level = registers_get(registers, ad984x_level_field(signal, sequence));
    struct toggle_fields toggles = ad984x_toggle_fields(registers, signal, sequence);
    struct waveform waveform =
        lift_toggles(lifting->arena, registers, &toggles, !signal->is_blanking && !level);
    if (signal->is_blanking) {
        set_blanking_level(lifting->arena, &waveform, level);
    }
    return waveform;
}

static struct signal_registers read_signal(const struct registers *registers,
                                           const struct h_signal *signal) {
    struct signal_registers stored = {.starts = {number_at(0, NO_SPAN)}};
    struct number is_external = lift_number(registers, LABELLED(signal->label, "@dir", 0));
    if (is_external.value) {
        stored.region_count = 1;
        stored.is_read[0] = true;
        stored.sequences[0] = (struct waveform){
            .origin = is_external.origin,
            .external = true,
            .initial = signal->is_blanking && registers_get(registers, NAMED("hblkextmask"))};
        return stored;
    }
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        struct field_name start = LABELLED(signal->label, "@scp#", slot);
        if (slot > 0 && registers_parked(registers, start)) {
            continue;
        }
        if (slot > 0) {
            stored.starts[stored.region_count] = lift_number(registers, start);
            /* The datasheet does not say which region runs after a start that is out of order. */
            if (stored.starts[stored.region_count].value <
                stored.starts[stored.region_count - 1].value) {
                registers_mark_partly_lifted(registers, start);
            }
        }
        stored.pointers[stored.region_count++] =
            (size_t)registers_get(registers, LABELLED(signal->label, "@sptr#", slot));
    }
    return stored;
}

/* The sequence of the region that began last. The starts may stand in any order. */
static size_t sequence_at(const struct signal_registers *stored, int64_t line) {
    size_t current = 0;
    for (size_t i = 1; i < stored->region_count; i++) {
        int64_t start = stored->starts[i].value;
        if (start <= line && start >= stored->starts[current].value) {
            current = i;
        }
    }
    return stored->pointers[current];
}

/* The first start of any signal's region after a line, or NULL. */
static const struct number *next_start(const struct signal_registers *signals, int64_t line) {
    const struct number *next = NULL;
    for (const struct signal_registers *stored = signals; stored < signals + H_SIGNAL_COUNT;
         stored++) {
        for (const struct number *start = stored->starts;
             start < stored->starts + stored->region_count; start++) {
            if (start->value > line && (!next || start->value < next->value)) {
                next = start;
            }
        }
    }
    return next;
}

/* Whether a band uses no sequence beyond the next that lowering would hand out. */
static bool comes_next(const size_t *sequences, const size_t *handed_out) {
    for (size_t i = 0; i < H_SIGNAL_COUNT; i++) {
        if (sequences[i] != NO_SEQUENCE && sequences[i] > handed_out[i]) {
            return false;
        }
    }
    return true;
}

/* Orders the lines so that lowering them again gives each sequence the number that it has now.
 * `sequences` has NO_SEQUENCE for a signal that never moves, whose number follows no order. */
static void rank_bands(struct bands *bands, size_t sequences[][H_SIGNAL_COUNT]) {
    size_t count = bands->list.count;
    size_t handed_out[H_SIGNAL_COUNT] = {0};
    bool is_ranked[MAX_BANDS] = {false};
    for (size_t rank = 0; rank < count; rank++) {
        size_t chosen = count;
        for (size_t i = count; i-- > 0;) {
            if (!is_ranked[i] && (chosen == count || comes_next(sequences[i], handed_out) ||
                                  !comes_next(sequences[chosen], handed_out))) {
                chosen = i;
            }
        }
        is_ranked[chosen] = true;
        bands->list.items[chosen].rank = rank;
        for (size_t i = 0; i < H_SIGNAL_COUNT; i++) {
            handed_out[i] += sequences[chosen][i] == handed_out[i];
        }
    }
}

static struct bands read_bands(const struct lifting *lifting, const struct registers *registers,
                               int64_t known_length) {
    (void)known_length;
    struct signal_registers signals[H_SIGNAL_COUNT];
    for (size_t i = 0; i < H_SIGNAL_COUNT; i++) {
        signals[i] = read_signal(registers, &ad984x_signals[i]);
    }
    struct bands bands = {.longest_line =
                              chip_property(lifting->sheet->chip, "line", "length")->maximum,
                          .duration = field_waited_for(lifting)};
    size_t sequences[MAX_BANDS][H_SIGNAL_COUNT];
    for (const struct number *start = &signals[0].starts[0]; start;
         start = next_start(signals, start->value)) {
        struct band band = {.start = *start};
        for (size_t i = 0; i < H_SIGNAL_COUNT; i++) {
            size_t sequence = sequence_at(&signals[i], start->value);
            struct waveform *waveform = &signals[i].sequences[sequence];
            if (!signals[i].is_read[sequence]) {
                *waveform = read_sequence(lifting, registers, &ad984x_signals[i], sequence);
                signals[i].is_read[sequence] = true;
            }
            *(struct waveform *)((char *)&band.line + ad984x_signals[i].offset) = *waveform;
            sequences[bands.list.count][i] = waveform->count > 0 ? sequence : NO_SEQUENCE;
        }
        LIST_PUSH(lifting->arena, bands.list, band);
    }
    rank_bands(&bands, sequences);
    return bands;
}

void ad984x_lift(const struct lifting *lifting) {
    struct sheet *sheet = lifting->sheet;
    sheet->horizontal.h1 = lift_clock(lifting, &ad984x_h1);
    sheet->horizontal.rg = lift_clock(lifting, &ad984x_rg);
    const struct program_state *standby =
        configuration_state(lifting->configuration, PROGRAM_STANDBY, 0);
    if (standby) {
        struct number code = lift_number(state_last(standby), NAMED("powerdown"));
        if (code.value > 0) {
            sheet->standby.depth = number_at(standby_depth_of(code.value), code.origin.span);
        }
    }
    lift_external_modes(lifting, read_bands);
}
