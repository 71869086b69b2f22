/* Chooses the lanes of a drawing, and records their levels from a walk of the timeline. */
#include "compiler/tools/wave/lanes.h"

#include "compiler/model/timeline/walk.h"
#include "compiler/tools/wave/view.h"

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

struct chooser {
    struct arena *arena;
    const struct chip *chip;
    struct activity activity;
    struct lanes lanes;
};

static void add_signal(struct chooser *chooser, enum signal signal, enum lane_kind kind) {
    if (!chip_has_signal(chooser->chip, signal)) {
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

struct lanes choose_lanes(struct arena *arena, const struct timeline *timeline) {
    const struct sheet *sheet = timeline->sheet;
    struct chooser chooser = {
        .arena = arena, .chip = sheet->chip, .activity = find_activity(timeline)};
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
    add_clock(&chooser, "H1", &sheet->horizontal.h1, SIGNAL_HBLK);
    add_clock(&chooser, "RG", &sheet->horizontal.rg, NO_SIGNAL);
    add_signal(&chooser, SIGNAL_SPECIAL_H, KIND_BLANKING);
    add_signal(&chooser, SIGNAL_HBLK, KIND_BLANKING);
    add_signal(&chooser, SIGNAL_CLPOB, KIND_BLANKING);
    add_signal(&chooser, SIGNAL_PBLK, KIND_BLANKING);
    add_signal(&chooser, SIGNAL_CLPDM, KIND_BLANKING);
    return chooser.lanes;
}

const char *lane_kind_name(enum lane_kind kind) {
    static const char *const names[] = {
        [KIND_SYNC] = "sync",   [KIND_PHASE] = "phase",       [KIND_SHUTTER] = "shutter",
        [KIND_CLOCK] = "clock", [KIND_BLANKING] = "blanking",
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
    if (!recorder->levels[lane->signal]) {
        return LANE_LOW;
    }
    return recorder->levels[lane->gate] ? LANE_TOP : LANE_HIGH;
}

/* Signals that change at one time arrive one after another: only the last level counts. */
static void track_add(struct arena *arena, struct lane_trace *track, struct level_change change) {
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
            track_add(recorder->arena, track,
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
    return (struct lane_traces){
        .duration =
            timeline_line_start(timeline, end_line) - timeline_line_start(timeline, first_line),
        .tracks = recorder.tracks,
    };
}

bool tracks_equal(const struct lane_trace *left, const struct lane_trace *right) {
    bool equal = left->changes.count == right->changes.count;
    for (size_t index = 0; equal && index < left->changes.count; index++) {
        equal = left->changes.items[index].time == right->changes.items[index].time &&
                left->changes.items[index].level == right->changes.items[index].level;
    }
    return equal;
}
