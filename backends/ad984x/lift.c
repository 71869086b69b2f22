/* From the registers to a sheet. A band begins wherever any of the four signals changes sequence.
 */
#include "backends/ad984x/ad984x.h"
#include "compiler/codegen/external_sync.h"

enum { MAX_BANDS = 1 + SIGNAL_COUNT * (SLOT_COUNT - 1), NO_SEQUENCE = SLOT_COUNT };

/* One signal's registers. */
struct track {
    struct number starts[SLOT_COUNT];
    size_t pointers[SLOT_COUNT];
    size_t region_count;
    struct waveform sequences[SLOT_COUNT];
};

static struct waveform read_sequence(const struct lifting *lifting,
                                     const struct registers *registers, const struct signal *signal,
                                     size_t sequence) {
    bool level = registers_get(registers, ad984x_level_field(signal, sequence));
    struct toggle_fields toggles = ad984x_toggle_fields(signal, sequence);
    struct waveform waveform =
        lift_toggles(lifting->arena, registers, &toggles, !signal->is_blanking && !level);
    if (signal->is_blanking) {
        set_blanking_level(lifting->arena, &waveform, level);
    }
    return waveform;
}

static struct track read_track(const struct lifting *lifting, const struct registers *registers,
                               const struct signal *signal) {
    struct track track = {.starts = {number_at(0, NO_SPAN)}};
    struct number is_external = lift_number(registers, LABELLED(signal->label, "@dir", 0));
    if (is_external.value) {
        track.region_count = 1;
        track.sequences[0] = (struct waveform){
            .origin = is_external.origin,
            .external = true,
            .initial = signal->is_blanking && registers_get(registers, NAMED("hblkextmask"))};
        return track;
    }
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        track.sequences[slot] = read_sequence(lifting, registers, signal, slot);
        struct field_name start = LABELLED(signal->label, "@scp#", slot);
        if (slot > 0 && registers_parked(registers, start)) {
            continue;
        }
        if (slot > 0) {
            track.starts[track.region_count] = lift_number(registers, start);
        }
        track.pointers[track.region_count++] =
            (size_t)registers_get(registers, LABELLED(signal->label, "@sptr#", slot));
    }
    return track;
}

/* That of the region which began last, in whatever order the starts stand. */
static size_t sequence_at(const struct track *track, int64_t line) {
    size_t current = 0;
    for (size_t i = 1; i < track->region_count; i++) {
        int64_t start = track->starts[i].value;
        if (start <= line && start >= track->starts[current].value) {
            current = i;
        }
    }
    return track->pointers[current];
}

/* The first start of any signal's region after a line, or NULL. */
static const struct number *next_start(const struct track *tracks, int64_t line) {
    const struct number *next = NULL;
    for (const struct track *track = tracks; track < tracks + SIGNAL_COUNT; track++) {
        for (const struct number *start = track->starts;
             start < track->starts + track->region_count; start++) {
            if (start->value > line && (!next || start->value < next->value)) {
                next = start;
            }
        }
    }
    return next;
}

/* Whether a band uses no sequence beyond the next that lowering would hand out. */
static bool comes_next(const size_t *sequences, const size_t *handed_out) {
    for (size_t i = 0; i < SIGNAL_COUNT; i++) {
        if (sequences[i] != NO_SEQUENCE && sequences[i] > handed_out[i]) {
            return false;
        }
    }
    return true;
}

/* Orders the lines so that lowering them again gives each sequence the number that it has now.
 * `sequences` has NO_SEQUENCE for a signal that never moves, whose number follows no order. */
static void rank_bands(struct bands *bands, size_t sequences[][SIGNAL_COUNT]) {
    size_t count = bands->list.count;
    size_t handed_out[SIGNAL_COUNT] = {0};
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
        for (size_t i = 0; i < SIGNAL_COUNT; i++) {
            handed_out[i] += sequences[chosen][i] == handed_out[i];
        }
    }
}

static struct bands read_bands(const struct lifting *lifting, const struct registers *registers,
                               int64_t known_length) {
    (void)known_length;
    struct track tracks[SIGNAL_COUNT];
    for (size_t i = 0; i < SIGNAL_COUNT; i++) {
        tracks[i] = read_track(lifting, registers, &ad984x_signals[i]);
    }
    struct bands bands = {.longest_line =
                              chip_property(lifting->sheet->chip, "line", "length")->maximum};
    size_t sequences[MAX_BANDS][SIGNAL_COUNT];
    for (const struct number *start = &tracks[0].starts[0]; start;
         start = next_start(tracks, start->value)) {
        struct band band = {.start = *start};
        for (size_t i = 0; i < SIGNAL_COUNT; i++) {
            size_t sequence = sequence_at(&tracks[i], start->value);
            const struct waveform *waveform = &tracks[i].sequences[sequence];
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
        if (code.value >= FIRST_STANDBY_CODE) {
            sheet->standby.depth = number_at(code.value - FIRST_STANDBY_CODE, code.origin.span);
        }
    }
    lift_external_modes(lifting, read_bands);
}
