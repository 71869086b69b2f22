/* The build's bits are replayed into the chip with some readings turned over, and the capture is
 * held against the timing that this gives. Several can be wrong at once, so each set of them is
 * tried, the smallest first, and on the start of the capture before the whole of it. */
#include "compiler/tools/verify/other_readings.h"

#include "compiler/driver/readings.h"
#include "compiler/model/timeline/polarity.h"
#include "compiler/model/timeline/walk.h"

enum {
    MAX_SUSPECTS = 8,
    /* Two cycles of a mode have a whole one, wherever they begin. */
    OPENING_CYCLES = 2,
    /* A fault that comes only later leaves many sets that fit the start. */
    MAX_WHOLE_TRIALS = 3
};

struct reading_search {
    struct arena *arena;
    const struct compilation *compilation;
    const struct timeline *timeline;
    const struct pin_capture *capture;
    const struct wire_use *uses;
    /* The readings that make a difference on the captured pins. */
    LIST(const struct assumption *) suspects;
};

/* ---- The suspects ---- */

struct edge_hash {
    bool is_captured[SIGNAL_COUNT];
    uint64_t value;
};

static void add_to_hash(struct edge_hash *hash, int64_t number) {
    hash->value = (hash->value ^ (uint64_t)number) * UINT64_C(0x9E3779B97F4A7C15);
    hash->value ^= hash->value >> 32;
}

static void hash_change(void *context, const struct change *change) {
    struct edge_hash *hash = context;
    if (hash->is_captured[change->signal]) {
        add_to_hash(hash, (change->time * SIGNAL_COUNT + change->signal) * 2 + change->level);
    }
}

/* A hash of all that the captured pins do in a sheet's modes. */
static uint64_t hash_pins(const struct reading_search *search, struct arena *arena,
                          const struct sheet *sheet) {
    struct edge_hash hash = {.value = 1};
    for (size_t wire = 0; wire < search->capture->wire_count; wire++) {
        const enum signal signal = search->uses[wire].signal;
        hash.is_captured[signal] = search->capture->wires[wire].found;
    }
    /* HD and VD are the only signals whose polarity a reading can change. */
    add_to_hash(&hash, (hash.is_captured[SIGNAL_HD] || hash.is_captured[SIGNAL_VD]) &&
                           signal_is_active_low(sheet, SIGNAL_HD));
    for (size_t index = 0; index < sheet->modes.count; index++) {
        const struct timeline *timeline = outline_mode(arena, sheet, sheet->modes.items[index]);
        const int64_t lines = timeline_line_count(timeline);
        timeline_walk(arena, timeline, 0, lines, hash_change, &hash);
        add_to_hash(&hash, timeline_line_start(timeline, lines));
    }
    return hash.value;
}

static void find_suspects(struct reading_search *search) {
    const struct chip *chip = search->timeline->sheet->chip;
    const uint64_t expected =
        hash_pins(search, search->arena, timing_on(search->arena, search->compilation, chip));
    for (size_t index = 0; index < chip->assumption_count; index++) {
        const struct assumption *assumption = &chip->assumptions[index];
        if (!assumption->otherwise.reading || search->suspects.count == MAX_SUSPECTS) {
            continue;
        }
        struct arena scratch = arena_scratch(search->arena);
        const struct sheet *other =
            timing_on(&scratch, search->compilation, turn_over(&scratch, chip, assumption->name));
        const bool shows = other && hash_pins(search, &scratch, other) != expected;
        arena_release(&scratch);
        if (shows) {
            LIST_PUSH(search->arena, search->suspects, assumption);
        }
    }
}

/* ---- Trying a set of them, which has a bit for each ---- */

static const struct chip *chip_turning(const struct reading_search *search, struct arena *arena,
                                       unsigned set) {
    const struct chip *chip = search->timeline->sheet->chip;
    for (size_t index = 0; index < search->suspects.count; index++) {
        if (set >> index & 1U) {
            chip = turn_over(arena, chip, search->suspects.items[index]->name);
        }
    }
    return chip;
}

/* The mode or plan of the same name in another sheet, or NULL. */
static const struct timeline *timeline_like(struct arena *arena, const struct timeline *timeline,
                                            const struct sheet *sheet) {
    for (size_t index = 0; timeline->shutter && index < sheet->shutters.count; index++) {
        const struct shutter *plan = sheet->shutters.items[index];
        if (same_string(plan->heading.name, timeline->shutter->heading.name)) {
            return unfold_shutter(arena, sheet, plan);
        }
    }
    for (size_t index = 0; !timeline->shutter && index < sheet->modes.count; index++) {
        const struct mode *mode = sheet->modes.items[index];
        if (same_string(mode->heading.name, timeline->mode->heading.name)) {
            return unfold_mode(arena, sheet, mode);
        }
    }
    return NULL;
}

static bool explains(const struct reading_search *search, unsigned set,
                     const struct pin_capture *capture) {
    struct arena scratch = arena_scratch(search->arena);
    const struct sheet *sheet =
        timing_on(&scratch, search->compilation, chip_turning(search, &scratch, set));
    const struct timeline *timeline =
        sheet ? timeline_like(&scratch, search->timeline, sheet) : NULL;
    bool fits = timeline && !capture_is_too_long(timeline, capture);
    if (fits) {
        const struct verdict verdict = verify_capture(&scratch, timeline, capture, search->uses);
        fits = verdict.agrees || (verdict.covers_nothing && capture != search->capture);
    }
    arena_release(&scratch);
    return fits;
}

/* The capture's first cycles, or all of it if it is short. */
static const struct pin_capture *opening_of(const struct reading_search *search) {
    const struct pin_capture *whole = search->capture;
    const struct sheet *sheet = search->timeline->sheet;
    const struct rational cycle =
        pixels_to_seconds(sheet, rational_whole(mode_duration(search->timeline->mode)));
    const double ticks = OPENING_CYCLES * rational_to_double(cycle) / whole->tick;
    if (!(2 * ticks < (double)whole->duration)) {
        return whole;
    }
    struct pin_capture *opening = arena_copy(search->arena, whole, sizeof *whole);
    opening->duration = (int64_t)ticks;
    opening->wires =
        arena_copy(search->arena, whole->wires, whole->wire_count * sizeof *whole->wires);
    for (struct captured_wire *wire = opening->wires; wire < opening->wires + whole->wire_count;
         wire++) {
        size_t count = 0;
        while (count < wire->edge_count && captured_edge(wire, count) < opening->duration) {
            count++;
        }
        wire->edge_count = count;
    }
    return opening;
}

/* The smallest set of suspects that explains the capture, or 0. */
static unsigned find_explanation(const struct reading_search *search) {
    const struct pin_capture *opening = opening_of(search);
    int trials_left = MAX_WHOLE_TRIALS;
    for (int size = 1; size <= (int)search->suspects.count; size++) {
        for (unsigned set = 1; set < 1U << search->suspects.count && trials_left > 0; set++) {
            if (__builtin_popcount(set) != size || !explains(search, set, opening)) {
                continue;
            }
            if (opening == search->capture || explains(search, set, search->capture)) {
                return set;
            }
            trials_left--;
        }
    }
    return 0;
}

/* ---- What is printed ---- */

static void write_turn_over(struct text *out, const struct chip *chip) {
    const char *separator = "";
    text_add(out, "turn_over: [");
    for (size_t index = 0; index < chip->assumption_count; index++) {
        if (chip->assumptions[index].turned_over) {
            text_format(out, "%s%s", separator, chip->assumptions[index].name);
            separator = ", ";
        }
    }
    text_add(out, "]\n");
}

void write_other_readings(struct text *out, const struct compilation *compilation,
                          const struct timeline *timeline, const struct pin_capture *capture,
                          const struct wire_use *uses) {
    struct reading_search search = {out->arena, compilation, timeline, capture, .uses = uses};
    find_suspects(&search);
    const unsigned set = find_explanation(&search);
    if (set == 0) {
        return;
    }
    const struct chip *chip = timeline->sheet->chip;
    text_format(out,
                "\nThe sheet's bits would make this capture if the %s's datasheet is to be read "
                "otherwise:\n",
                chip->title);
    for (size_t index = 0; index < search.suspects.count; index++) {
        const struct assumption *suspect = search.suspects.items[index];
        if (set >> index & 1U) {
            text_format(out, "  %s: %s\n", suspect->name,
                        suspect->turned_over ? suspect->reading : suspect->otherwise.reading);
        }
    }
    if (chip == builtin_chip(chip->name)) {
        text_format(out,
                    "To build for such a chip, give every command this file with --chip-file:\n\n"
                    "format: 1\nname: %s\nbase: %s\n",
                    chip->name, chip->name);
    } else {
        text_add(out, "To build for such a chip, make this the 'turn_over' of your chip file:\n\n");
    }
    write_turn_over(out, chip_turning(&search, out->arena, set));
}
