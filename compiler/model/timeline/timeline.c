/* Modes and shutter plans, field by field: which fields come, and what a plan adds to each. */
#include "compiler/model/timeline/field.h"
#include "compiler/model/timeline/field_sequence.h"
#include "compiler/model/timeline/gpo.h"
#include "compiler/model/timeline/trace.h"

/* Where a plan flips VSUB, MSHUT or STROBE. */
struct plan_event {
    enum signal signal;
    struct position at;
    struct span span;
};

/* The substrate pulses that a gate has set off and that are still to come. */
struct burst {
    int64_t waiting; /* Lines before the first. */
    int64_t left;
};

/* A field that has been unfolded, with the marks that its plan gave it. */
struct known_field {
    const struct field_timeline *timeline;
    const struct mark *marks;
    size_t mark_count;
};

struct timeline_builder {
    struct unfolding unfolding;
    struct timeline *timeline;
    struct field_sequence sequence;
    struct schedule schedule;
    struct burst burst;
    uint64_t active; /* The events' signals that are on as the next field begins. */
    LIST(struct plan_event) events;
    struct marks marks; /* Of the field at hand. */
    LIST(struct known_field) known;
};

/* Lets the burst run through the lines from `first` to before `end`. */
static void run_burst(struct timeline_builder *builder, int64_t first, int64_t end) {
    struct burst *burst = &builder->burst;
    int64_t waited = min(burst->waiting, end - first);
    int64_t count = min(burst->left, end - first - waited);
    burst->waiting -= waited;
    burst->left -= count;
    first += waited;
    mark_lines(&builder->marks, TRACK_PULSED, first, first + count);
    if (count > 0 && burst->left == 0 && builder->schedule.extra.count > 0) {
        mark_lines(&builder->marks, TRACK_EXTRA_PULSE, first + count - 1, first + count);
    }
}

/* A gate line ends the burst before it, even where it sets off none of its own. */
static void mark_pulses(struct timeline_builder *builder, const struct field *field,
                        int64_t index) {
    struct gate_lines gates = gate_lines_of(field);
    run_burst(builder, 0, gates.first);
    if (gates.any) {
        bool sets_off = index == 0 || !builder->schedule.triggered;
        const struct mode *mode = builder->sequence.mode;
        int64_t afterwards = index < sequence_end(&builder->sequence) ? 0 : mode->pulses;
        builder->burst = (struct burst){mode->substrate.suppress.value,
                                        sets_off ? builder->schedule.pulses : afterwards};
        run_burst(builder, gates.last + 1, field->length.value);
    }
}

static void mark_events(struct timeline_builder *builder, int64_t index) {
    for (uint64_t active = builder->active; active; active &= active - 1) {
        add_mark(&builder->marks, (unsigned)__builtin_ctzll(active), 0, 0, NO_SPAN);
    }
    for (size_t number = 0; number < builder->events.count; number++) {
        const struct plan_event *event = &builder->events.items[number];
        if (event->at.field == index) {
            add_mark(&builder->marks, event->signal, event->at.line, event->at.pixel, event->span);
            builder->active ^= TRACK_BIT(event->signal);
        }
    }
}

static bool same_field(const struct known_field *known, const struct field_timeline *wanted,
                       const struct marks *marks) {
    if (known->timeline->field != wanted->field || known->timeline->mode != wanted->mode ||
        known->timeline->held != wanted->held || known->mark_count != marks->list.count) {
        return false;
    }
    for (size_t index = 0; index < known->mark_count; index++) {
        const struct mark *mark = &marks->list.items[index];
        if (known->marks[index].line != mark->line || known->marks[index].pixel != mark->pixel ||
            known->marks[index].track != mark->track) {
            return false;
        }
    }
    return true;
}

/* The field with the marks that the plan gave it, unfolded unless an equal one has been. */
static const struct field_timeline *share_field(struct timeline_builder *builder,
                                                struct field_timeline wanted) {
    struct unfolding *unfolding = &builder->unfolding;
    struct arena *arena = unfolding->arena;
    struct marks *marks = &builder->marks;
    for (size_t index = 0; index < builder->known.count; index++) {
        if (same_field(&builder->known.items[index], &wanted, marks)) {
            return builder->known.items[index].timeline;
        }
    }
    struct field_timeline *timeline = arena_copy(arena, &wanted, sizeof wanted);
    struct known_field known = {timeline, NULL, marks->list.count};
    if (known.mark_count > 0) {
        known.marks = arena_copy(arena, marks->list.items, known.mark_count * sizeof *known.marks);
    }
    LIST_PUSH(arena, builder->known, known);

    bool silent = wanted.held && builder->timeline->shutter->silence_sync.value;
    unfolding->hd = silent ? (struct trace){0} : trace_of(arena, &wanted.mode->sync.hd);
    if (!silent) {
        mark_vd(marks, unfolding->sheet, wanted.mode, wanted.field);
    }
    for (size_t pin = 0; pin < unfolding->sheet->chip->pins.gate_count; pin++) {
        bool pulses = !wanted.held && mode_passes_gate(wanted.mode, pin);
        unfolding->gates[pin] =
            pulses ? trace_of(arena, &wanted.field->gate.pins[pin]) : (struct trace){0};
    }
    mark_field(marks, wanted.field);
    mark_gpos(marks, unfolding->sheet);
    sort_marks(marks);
    unfold_runs(unfolding, timeline, marks);
    return timeline;
}

static void add_fields(struct timeline_builder *builder, int64_t count) {
    struct timeline *timeline = builder->timeline;
    timeline->fields.items =
        NEW_ARRAY(builder->unfolding.arena, const struct field_timeline *, (size_t)count);
    timeline->fields.count = timeline->fields.capacity = (size_t)count;
    for (int64_t index = 0; index < count; index++) {
        struct sequence_entry entry = sequence_at(&builder->sequence, index);
        builder->marks.list.count = 0;
        mark_pulses(builder, entry.field, index);
        mark_events(builder, index);
        mark_field_pulse(&builder->marks, timeline->sheet, entry.place);
        bool held = index > 0 && index <= builder->sequence.held_fields;
        timeline->fields.items[index] =
            share_field(builder, (struct field_timeline){.field = entry.field,
                                                         .mode = entry.mode,
                                                         .held = held,
                                                         .first_index = (size_t)index});
    }
}

static struct timeline_builder begin(struct arena *arena, const struct sheet *sheet,
                                     const struct mode *mode, bool is_outline) {
    struct timeline_builder builder = {
        .unfolding = {.arena = arena, .sheet = sheet, .is_outline = is_outline},
        .timeline = NEW(arena, struct timeline),
        .sequence = {.mode = mode},
        .marks = {.arena = arena}};
    *builder.timeline = (struct timeline){.sheet = sheet, .mode = mode, .repeats = true};
    /* A camera that has a mechanical shutter keeps it open between its pictures, unless its
     * sensor is a full-frame one, which nothing else shields from the light. */
    builder.active = sheet->has_mechanical_plan && sheet->sensor.kind.value != SENSOR_FULL_FRAME
                         ? TRACK_BIT(SIGNAL_MSHUT)
                         : 0;
    return builder;
}

static void set_schedule(struct timeline_builder *builder, const struct schedule *schedule) {
    struct unfolding *unfolding = &builder->unfolding;
    builder->schedule = *schedule;
    unfolding->pulse = trace_of(unfolding->arena, &builder->sequence.mode->substrate.pulse);
    unfolding->last_pulses = trace_merge(unfolding->arena, unfolding->pulse,
                                         trace_of(unfolding->arena, &schedule->extra));
}

/* The pulses of the cycle before may run on into the first field. */
static void add_cycle(struct timeline_builder *builder) {
    int64_t count = (int64_t)builder->sequence.mode->fields.count;
    for (int64_t index = 0; index < count; index++) {
        mark_pulses(builder, sequence_at(&builder->sequence, index).field, index);
    }
    add_fields(builder, count);
}

static const struct timeline *mode_timeline(struct arena *arena, const struct sheet *sheet,
                                            const struct mode *mode, bool is_outline) {
    struct timeline_builder builder = begin(arena, sheet, mode, is_outline);
    if (mode_can_run(mode)) {
        set_schedule(&builder, &(struct schedule){.pulses = mode->pulses, .extra = mode->extra});
        add_cycle(&builder);
    }
    return builder.timeline;
}

static void add_event(struct timeline_builder *builder, enum signal signal, struct position at,
                      struct span span) {
    LIST_PUSH(builder->unfolding.arena, builder->events, (struct plan_event){signal, at, span});
}

static bool is_before(struct position left, struct position right) {
    return left.field != right.field ? left.field < right.field
           : left.line != right.line ? left.line < right.line
                                     : left.pixel < right.pixel;
}

static bool has_line(const struct timeline_builder *builder, struct position at) {
    return at.line < sequence_at(&builder->sequence, at.field).field->length.value;
}

/* A plan that was lifted has the strobe's positions before it has a `strobe` property, and they may
 * be anything. A strobe whose start never comes stays off, and one whose end does not follow stays
 * on. */
static void add_strobe(struct timeline_builder *builder, const struct shutter *shutter) {
    const struct position on = shutter->schedule.strobe_on;
    const struct position off = shutter->schedule.strobe_off;
    if ((!is_before(on, off) && !is_before(off, on)) || !has_line(builder, on)) {
        return;
    }
    add_event(builder, SIGNAL_STROBE, on, shutter->strobe.origin.span);
    if (is_before(on, off) && has_line(builder, off)) {
        add_event(builder, SIGNAL_STROBE, off, shutter->strobe.origin.span);
    }
}

static void add_events(struct timeline_builder *builder, const struct shutter *shutter) {
    const struct schedule *schedule = &shutter->schedule;
    int64_t end = sequence_end(&builder->sequence);
    if (shutter->mechanical.value) {
        struct position reopen = {end, shutter->reopen_line.value, shutter->reopen_pixel.value};
        add_event(builder, SIGNAL_MSHUT, schedule->close, shutter->exposure.origin.span);
        const bool opens_first = builder->timeline->sheet->sensor.kind.value == SENSOR_FULL_FRAME;
        add_event(builder, SIGNAL_MSHUT, opens_first ? schedule->open : reopen,
                  shutter->mechanical.origin.span);
    }
    add_strobe(builder, shutter);
    if (shutter->vsub.value != VSUB_OFF) {
        int64_t field = vsub_field(shutter);
        struct span span = shutter->vsub.origin.span;
        add_event(builder, SIGNAL_VSUB, (struct position){field, shutter->vsub_line.value, 0},
                  span);
        if (!shutter->keep_vsub.value) {
            add_event(builder, SIGNAL_VSUB, (struct position){.field = end}, span);
        }
    }
}

static const struct timeline *plan_timeline(struct arena *arena, const struct sheet *sheet,
                                            const struct shutter *shutter, bool is_outline) {
    const struct mode *mode = mode_of(shutter->mode);
    const struct mode *readout = mode_of(shutter->readout);
    struct timeline_builder builder = begin(arena, sheet, mode, is_outline);
    builder.timeline->shutter = shutter;
    if (!mode_can_run(mode) || (readout != NULL && !mode_can_run(readout))) {
        return builder.timeline;
    }
    set_schedule(&builder, &shutter->schedule);
    if (shutter->schedule.triggered) {
        builder.timeline->repeats = false;
        builder.sequence = sequence_of(shutter, shutter->schedule.held_fields);
        add_events(&builder, shutter);
        add_fields(&builder, sequence_end(&builder.sequence) + 1);
        return builder.timeline;
    }
    add_cycle(&builder);
    return builder.timeline;
}

const struct timeline *unfold_mode(struct arena *arena, const struct sheet *sheet,
                                   const struct mode *mode) {
    return mode_timeline(arena, sheet, mode, false);
}

const struct timeline *unfold_shutter(struct arena *arena, const struct sheet *sheet,
                                      const struct shutter *shutter) {
    return plan_timeline(arena, sheet, shutter, false);
}

const struct timeline *outline_mode(struct arena *arena, const struct sheet *sheet,
                                    const struct mode *mode) {
    return mode_timeline(arena, sheet, mode, true);
}

const struct timeline *outline_shutter(struct arena *arena, const struct sheet *sheet,
                                       const struct shutter *shutter) {
    return plan_timeline(arena, sheet, shutter, true);
}
