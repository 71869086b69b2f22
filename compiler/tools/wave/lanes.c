/* Chooses the lanes of a drawing, and records their levels from a walk of the timeline. */
#include "compiler/tools/wave/lanes.h"

#include "compiler/model/timeline/gpo.h"
#include "compiler/model/timeline/polarity.h"
#include "compiler/tools/wave/output.h"
#include "compiler/tools/wave/overlay.h"

/* What a timeline ever does. */
struct activity {
    bool active[SIGNAL_COUNT];
    bool split[MAX_V_PINS]; /* The gate pins of a phase do not all pulse alike. */
};

static bool traces_equal(const struct trace *left, const struct trace *right) {
    bool equal = left->initial == right->initial && left->count == right->count;
    for (size_t index = 0; equal && index < left->count; index++) {
        equal = left->edges[index].pixel == right->edges[index].pixel;
    }
    return equal;
}

static void note_shape(struct activity *activity, const struct line_shape *shape,
                       const struct sweep *sweep) {
    for (enum signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        const bool swept = sweep && signal_is_v(signal);
        const struct trace *trace = swept ? &sweep->v[signal - SIGNAL_V] : &shape->traces[signal];
        activity->active[signal] |= trace->initial || trace->count > 0;
    }
    const struct trace *gates = &shape->traces[SIGNAL_GATE];
    const struct pins *pins = &shape->chip->pins;
    for (size_t pin = 0; pin < pins->gate_count; pin++) {
        const size_t phase = pins->gates[pin].phase;
        activity->split[phase] |=
            !traces_equal(&gates[pin], &gates[lowest_pin(gates_of_phase(pins, phase))]);
    }
}

static struct activity find_activity(const struct timeline *timeline) {
    struct activity activity = {0};
    for (struct slice slice = slices_of(timeline); next_slice(&slice);) {
        for (size_t parity = EVEN; slice.field_is_new && parity <= ODD; parity++) {
            if (slice.run->shapes[parity]) {
                note_shape(&activity, slice.run->shapes[parity], slice.run->sweep);
            }
        }
    }
    return activity;
}

/* A pin that was captured needs a lane, even if the sheet never moves it. */
static void note_overlay(struct activity *activity, const struct pins *pins,
                         const struct overlay *overlay) {
    for (enum signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        const bool is_captured = overlay->traces[signal].changes.count > 0;
        activity->active[signal] |= is_captured;
        if (is_captured && signal_is_gate(signal)) {
            const size_t phase = pins->gates[signal - SIGNAL_GATE].phase;
            activity->split[phase] |= gates_of_phase(pins, phase) != pin_bit(signal - SIGNAL_GATE);
        }
    }
}

struct chooser {
    struct arena *arena;
    const struct sheet *sheet;
    const struct chip *chip;
    struct activity activity;
    struct lanes lanes;
};

static void add_signal(struct chooser *chooser, enum signal signal, enum lane_kind kind) {
    if (!timeline_shows(chooser->sheet, signal)) {
        return;
    }
    if (!chooser->activity.active[signal]) {
        LIST_PUSH(chooser->arena, chooser->lanes.idle, signal_name(chooser->chip, signal));
        return;
    }
    const struct lane lane = {
        .name = signal_name(chooser->chip, signal),
        .kind = kind,
        .signal = signal,
        .gate = NO_SIGNAL,
        .is_slow = signal_has(signal, TRAIT_SLOW),
        .active_low = signal_is_active_low(chooser->sheet, signal),
    };
    LIST_PUSH(chooser->arena, chooser->lanes.list, lane);
}

/* One lane, or one for each of the phase's gate pins where they pulse differently. */
static void add_phase(struct chooser *chooser, size_t phase) {
    const struct pins *pins = &chooser->chip->pins;
    const enum signal signal = (enum signal)(SIGNAL_V + phase);
    const bool split = chooser->activity.split[phase];
    pin_set gates = gates_of_phase(pins, phase);
    if (!split && (!gates || !chooser->activity.active[SIGNAL_GATE + lowest_pin(gates)])) {
        add_signal(chooser, signal, KIND_PHASE);
        return;
    }
    for (; gates; gates = split ? gates & (gates - 1) : 0) {
        const enum signal gate = (enum signal)(SIGNAL_GATE + lowest_pin(gates));
        const struct lane lane = {
            .name = split ? pins->gates[lowest_pin(gates)].name : pins->v[phase].name,
            .kind = KIND_PHASE,
            .signal = signal,
            .gate = chooser->activity.active[gate] ? gate : NO_SIGNAL,
        };
        LIST_PUSH(chooser->arena, chooser->lanes.list, lane);
    }
}

static void add_clock(struct chooser *chooser, const char *name, const struct waveform *clock,
                      enum signal stopped_by) {
    const struct lane lane = {
        .name = name, .kind = KIND_CLOCK, .signal = stopped_by, .gate = NO_SIGNAL, .clock = clock};
    LIST_PUSH(chooser->arena, chooser->lanes.list, lane);
}

struct lanes choose_lanes(struct arena *arena, const struct wave_view *view) {
    const struct sheet *sheet = view->timeline->sheet;
    struct chooser chooser = {
        .arena = arena,
        .sheet = sheet,
        .chip = sheet->chip,
        .activity = find_activity(view->timeline),
        .lanes = {.pin_levels = view->pin_levels, .output = trace_output(arena, view->timeline)}};
    if (view->overlay) {
        note_overlay(&chooser.activity, &sheet->chip->pins, view->overlay);
    }
    add_signal(&chooser, SIGNAL_VD, KIND_SYNC);
    add_signal(&chooser, SIGNAL_HD, KIND_SYNC);
    add_signal(&chooser, SIGNAL_FIELD_PULSE, KIND_SYNC);
    for (size_t phase = 0; phase < sheet->chip->pins.v_count; phase++) {
        add_phase(&chooser, phase);
    }
    add_signal(&chooser, SIGNAL_LM, KIND_PHASE);
    add_signal(&chooser, SIGNAL_SUBSTRATE, KIND_SHUTTER);
    add_signal(&chooser, SIGNAL_VSUB, KIND_SHUTTER);
    add_signal(&chooser, SIGNAL_MSHUT, KIND_SHUTTER);
    add_signal(&chooser, SIGNAL_STROBE, KIND_SHUTTER);
    for (size_t gpo = 0; gpo < GPO_COUNT; gpo++) {
        add_signal(&chooser, (enum signal)(SIGNAL_GPO + gpo), KIND_SHUTTER);
    }
    add_clock(&chooser, "H1", &sheet->horizontal.h1, SIGNAL_HBLK);
    add_clock(&chooser, "RG", &sheet->horizontal.rg, NO_SIGNAL);
    add_signal(&chooser, SIGNAL_SPECIAL_H, KIND_BLANKING);
    add_signal(&chooser, SIGNAL_HBLK, KIND_BLANKING);
    add_signal(&chooser, SIGNAL_CLPOB, KIND_BLANKING);
    add_signal(&chooser, SIGNAL_PBLK, KIND_BLANKING);
    add_signal(&chooser, SIGNAL_CLPDM, KIND_BLANKING);
    if (chooser.lanes.output) {
        LIST_PUSH(arena, chooser.lanes.list,
                  (struct lane){"output", KIND_OUTPUT, NO_SIGNAL, .gate = NO_SIGNAL});
    }
    return chooser.lanes;
}

const char *lane_kind_name(enum lane_kind kind) {
    static const char *const names[] = {
        [KIND_SYNC] = "sync",   [KIND_PHASE] = "phase",       [KIND_SHUTTER] = "shutter",
        [KIND_CLOCK] = "clock", [KIND_BLANKING] = "blanking", [KIND_OUTPUT] = "output",
    };
    return names[kind];
}

struct recorder {
    struct arena *arena;
    const struct lanes *lanes;
    struct lane_trace *tracks;
    bool levels[SIGNAL_COUNT + 1]; /* That of NO_SIGNAL stays 0. */
    bool h1_high;
    bool slow_bursts;
    bool external_blanking;
};

static enum lane_level clock_level(const struct recorder *recorder, const struct lane *lane) {
    if (lane->signal == NO_SIGNAL) {
        return LANE_CLOCKING;
    }
    if (recorder->external_blanking || recorder->levels[SIGNAL_SPECIAL_H]) {
        return LANE_IRREGULAR;
    }
    if (!recorder->levels[lane->signal]) {
        return recorder->slow_bursts ? LANE_IRREGULAR : LANE_CLOCKING;
    }
    return recorder->h1_high ? LANE_HIGH : LANE_LOW;
}

static enum lane_level lane_level(const struct recorder *recorder, const struct lane *lane) {
    if (lane->kind == KIND_CLOCK) {
        return clock_level(recorder, lane);
    }
    /* The driver swallows a gate pulse on a pin that is at the negative rail. */
    if (recorder->levels[lane->signal] == (lane->active_low && recorder->lanes->pin_levels)) {
        return LANE_LOW;
    }
    return recorder->levels[lane->gate] ? LANE_TOP : LANE_HIGH;
}

void add_level_change(struct arena *arena, struct lane_trace *track, struct level_change change) {
    if (track->changes.items[track->changes.count - 1].time == change.time) {
        track->changes.count--;
    }
    const size_t count = track->changes.count;
    if (count == 0 || track->changes.items[count - 1].level != change.level) {
        LIST_PUSH(arena, track->changes, change);
    }
}

static void record_change(void *context, const struct change *change) {
    struct recorder *recorder = context;
    recorder->levels[change->signal] = change->level;
    if (change->signal == SIGNAL_HBLK) {
        recorder->h1_high = change->h1_high;
    }
    for (size_t index = 0; index < recorder->lanes->list.count; index++) {
        const struct lane *lane = &recorder->lanes->list.items[index];
        struct lane_trace *track = &recorder->tracks[index];
        const enum lane_level level = lane_level(recorder, lane);
        if (change->signal == lane->signal ||
            level != track->changes.items[track->changes.count - 1].level) {
            add_level_change(recorder->arena, track,
                             (struct level_change){change->time, level, change->span});
        }
    }
}

/* The chips that take HBLK from a pin do so in all lines alike. */
static bool blanking_is_external(const struct timeline *timeline) {
    const struct field *field = timeline->fields.items[0]->field;
    return line_of(field->regions.items[0].line)->by_parity[EVEN].hblk.external;
}

struct lane_traces record_lines(struct arena *arena, const struct timeline *timeline,
                                const struct lanes *lanes, int64_t first_line, int64_t end_line) {
    struct recorder recorder = {
        .arena = arena,
        .lanes = lanes,
        .tracks = NEW_ARRAY(arena, struct lane_trace, lanes->list.count),
        .slow_bursts = timeline->sheet->horizontal.hblk_divider.value > 1,
        .external_blanking = blanking_is_external(timeline),
    };
    for (size_t index = 0; index < lanes->list.count; index++) {
        LIST_PUSH(arena, recorder.tracks[index].changes, (struct level_change){0});
    }
    timeline_walk(arena, timeline, first_line, end_line, record_change, &recorder);
    const int64_t start = timeline_line_start(timeline, first_line);
    const int64_t end = timeline_line_start(timeline, end_line);
    if (lanes->output) {
        recorder.tracks[lanes->list.count - 1] = trace_between(arena, lanes->output, start, end);
    }
    return (struct lane_traces){.duration = end - start, .tracks = recorder.tracks};
}

size_t change_at(const struct lane_trace *track, int64_t time) {
    size_t index = 0;
    for (size_t count = track->changes.count; count > 1; count -= count / 2) {
        index += track->changes.items[index + count / 2].time <= time ? count / 2 : 0;
    }
    return index;
}

struct lane_trace trace_between(struct arena *arena, const struct lane_trace *track, int64_t from,
                                int64_t to) {
    struct lane_trace part = {0};
    for (size_t index = change_at(track, from);
         index < track->changes.count && track->changes.items[index].time < to; index++) {
        struct level_change change = track->changes.items[index];
        change.time = max(0, change.time - from);
        LIST_PUSH(arena, part.changes, change);
    }
    return part;
}

enum lane_level highest_between(const struct lane_trace *track, int64_t from, int64_t to) {
    int64_t highest = LANE_LOW;
    for (size_t index = change_at(track, from);
         index < track->changes.count && track->changes.items[index].time < to; index++) {
        highest = max(highest, track->changes.items[index].level);
    }
    return (enum lane_level)highest;
}

bool tracks_equal(const struct lane_trace *left, const struct lane_trace *right) {
    bool equal = left->changes.count == right->changes.count;
    for (size_t index = 0; equal && index < left->changes.count; index++) {
        equal = left->changes.items[index].time == right->changes.items[index].time &&
                left->changes.items[index].level == right->changes.items[index].level;
    }
    return equal;
}
