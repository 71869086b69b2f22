/* Follows one packet through the edges of a cycle, and notes the time of each whole shift. */
#include "compiler/analysis/charge/shifts.h"

#include "compiler/model/timeline/trace.h"

struct packet_follower {
    struct arena *arena;
    const struct cycle *cycle;
    struct shifts *shifts;
    bool is_recording;
    struct packet packet;
    int64_t origin;   /* The packet's position at the last gate or whole shift. */
    int64_t furthest; /* The furthest electrode that the packet's rear has reached. */
    size_t next_gate;
    int64_t gate_line_end;
    LIST(int64_t) times; /* Of the shifts that are in no run yet. */
};

/* A line or a sweep, as far as it has been read. */
struct v_reader {
    struct pins_reader pins;
    struct v_step step;
    int64_t start; /* The time of its pixel 0. */
};

/* ---- Gates ---- */

static void add_gate(struct arena *arena, struct shifts *shifts, struct gate_pulse pulse) {
    LIST_PUSH(arena, shifts->gates, pulse);
    struct gate_pulse *at = &shifts->gates.items[shifts->gates.count - 1];
    for (; at > shifts->gates.items && at[-1].time > pulse.time; at--) {
        at[0] = at[-1];
        at[-1] = pulse;
    }
}

/* A gate line is a run of its own. */
static void find_gates(struct arena *arena, const struct cycle_run *run, struct shifts *shifts) {
    const struct line_shape *shape = run_shape(run->run, run->run->first_line);
    for (size_t pin = 0; shape->is_gate && pin < shape->chip->pins.gate_count; pin++) {
        const struct trace trace = trace_in_order(arena, shape->traces[SIGNAL_GATE + pin]);
        struct range pulse;
        size_t cursor = 0;
        if (next_range(&trace, shape->length, &cursor, &pulse) && pulse.start < shape->length) {
            add_gate(arena, shifts,
                     (struct gate_pulse){pin, run->time + pulse.start, run->time + pulse.end, 0});
        }
    }
}

/* Whole shifts count from where the packet lies at a gate pulse. */
static void pass_gates(struct packet_follower *follower, int64_t time) {
    struct shifts *shifts = follower->shifts;
    for (; follower->next_gate < shifts->gates.count &&
           shifts->gates.items[follower->next_gate].time < time;
         follower->next_gate++) {
        struct gate_pulse *gate = &shifts->gates.items[follower->next_gate];
        const struct cycle_place place = place_at(follower->cycle, gate->time);
        const size_t phase = place.shape->chip->pins.gates[gate->pin].phase;
        const int64_t electrode = electrode_of(&shifts->phases, phase);
        if (electrode >= 0 && follower->packet.high & pin_bit(phase)) {
            load_packet(&shifts->phases, &follower->packet, electrode);
        }
        gate->next_shift = shifts->count + (int64_t)follower->times.count;
        follower->origin = packet_position(&follower->packet);
        follower->furthest = follower->packet.rear;
        follower->gate_line_end = gate->time - place.pixel + place.shape->length;
    }
}

/* ---- One edge ---- */

static void add_fault(struct packet_follower *follower, enum transfer_fault_kind kind,
                      const struct v_step *step) {
    struct shifts *shifts = follower->shifts;
    const struct heading *pattern = step->shape->line->pattern.target;
    const bool rests_badly =
        step->pixel == 0 && pattern && (step->high == 0 || step->high == shifts->pins);
    const struct transfer_fault fault = {kind, *step, !step->toggled && !rests_badly};
    for (size_t index = 0; index < shifts->faults.count; index++) {
        const struct transfer_fault *known = &shifts->faults.items[index];
        if (known->step.shape->line->pattern.target == pattern &&
            (!known->by_jump || fault.by_jump)) {
            return;
        }
    }
    if (follower->is_recording) {
        LIST_PUSH(follower->arena, shifts->faults, fault);
    }
}

static void note_fate(struct packet_follower *follower, enum packet_fate fate,
                      const struct v_step *step) {
    if (fate != PACKET_HELD) {
        add_fault(follower, fate == PACKET_SPILT ? TRANSFER_SPILT : TRANSFER_LOST, step);
        follower->furthest = follower->packet.rear;
    }
}

static void take_step(struct packet_follower *follower, const struct v_step *step) {
    struct shifts *shifts = follower->shifts;
    struct packet *packet = &follower->packet;
    pass_gates(follower, step->time);
    note_fate(follower, move_packet(&shifts->phases, packet, step->high), step);
    /* Around a gate pulse, sensors rock the charge to and fro on purpose. */
    const bool may_rock = step->shape->is_gate && !step->run->run->sweep;
    const bool is_behind = packet->front < follower->furthest;
    if (is_behind && !may_rock) {
        add_fault(follower, TRANSFER_BACKWARDS, step);
    }
    follower->furthest =
        may_rock || is_behind ? packet->rear : max(follower->furthest, packet->rear);
    if (step->time < follower->gate_line_end) {
        follower->origin = min(follower->origin, packet_position(packet));
    }
    /* At a gate a packet may be an electrode wider than it ever is in a shift, which moves its
     * middle by half an electrode. */
    const int64_t stage = 2 * shifts->phases.count;
    if (packet_position(packet) >= follower->origin + stage - 1) {
        follower->origin += stage;
        follower->gate_line_end = INT64_MIN;
        LIST_PUSH(follower->arena, follower->times, step->time);
    }
    if (follower->is_recording && step->toggled) {
        LIST_PUSH(follower->arena, shifts->steps, *step);
    }
}

/* ---- Lines and sweeps ---- */

static const struct trace *in_order(const struct packet_follower *follower,
                                    const struct trace *traces) {
    struct trace *ordered = NULL;
    for (pin_set pins = follower->shifts->pins; pins; pins &= pins - 1) {
        const size_t pin = lowest_pin(pins);
        if (traces[pin].unordered) {
            ordered = ordered ? ordered
                              : arena_copy(follower->arena, traces, MAX_V_PINS * sizeof *traces);
            ordered[pin] = trace_in_order(follower->arena, traces[pin]);
        }
    }
    return ordered ? ordered : traces;
}

/* Takes the step to the levels at which a line or a sweep begins. */
static struct v_reader begin_reading(struct packet_follower *follower, const struct cycle_run *run,
                                     int64_t line) {
    const struct line_shape *shape = run_shape(run->run, line);
    const struct trace *traces =
        in_order(follower, run->run->sweep ? run->run->sweep->v : &shape->traces[SIGNAL_V]);
    struct v_reader reader = {.pins = pins_reader_begin(traces, follower->shifts->pins),
                              .start = run->time + (line - run->run->first_line) * shape->length};
    pins_reader_advance(&reader.pins, 1);
    reader.step =
        (struct v_step){run, shape, traces, 0, reader.start, reader.pins.high, reader.pins.toggled};
    const pin_set high = reader.step.high;
    if (high != follower->packet.high || high == 0 || high == follower->shifts->pins) {
        take_step(follower, &reader.step);
    }
    return reader;
}

static void read_until(struct packet_follower *follower, struct v_reader *reader, int64_t end) {
    while (pins_reader_advance(&reader->pins, end)) {
        reader->step.pixel = reader->pins.pixel;
        reader->step.time = reader->start + reader->pins.pixel;
        reader->step.high = reader->pins.high;
        reader->step.toggled = reader->pins.toggled;
        take_step(follower, &reader->step);
    }
    pass_gates(follower, reader->start + end);
}

/* Makes a run of the shifts noted so far, which come `repeats` times in all. */
static void end_run(struct packet_follower *follower, int64_t repeats, int64_t period, bool swept) {
    struct shifts *shifts = follower->shifts;
    const int64_t count = (int64_t)follower->times.count;
    if (count > 0 && follower->is_recording) {
        const int64_t *times =
            arena_copy(follower->arena, follower->times.items, (size_t)count * sizeof *times);
        const struct shift_run run = {shifts->count, count * repeats, times, count, period, swept};
        LIST_PUSH(follower->arena, shifts->runs, run);
        shifts->count += run.count;
    }
    follower->times.count = 0;
}

/* The pixel at which a row enters the H register if the V pins do not say: the last of the last
 * range of HBLK that ends within the line. */
static int64_t usual_entry(const struct h_line *line) {
    return line->bursts.count > 0 ? max(line->bursts.items[line->bursts.count - 1].start - 1, 0)
                                  : 0;
}

static void follow_line(struct packet_follower *follower, const struct cycle_run *run,
                        int64_t index) {
    const int64_t line = run->run->first_line + index;
    const struct h_line *h_line = h_line_of(run, line);
    const int64_t entry = run->time + index * run->line_length + usual_entry(h_line);
    if (follower->shifts->are_external) {
        if (h_line->clocks > 0) {
            LIST_PUSH(follower->arena, follower->times, entry);
        }
        return;
    }
    size_t shift = follower->times.count;
    struct v_reader reader = begin_reading(follower, run, line);
    read_until(follower, &reader, run->line_length);
    /* A line memory holds the rows back until the H register is ready for them. */
    for (; reader.step.shape->line->memory.target && shift < follower->times.count; shift++) {
        follower->times.items[shift] = entry;
    }
}

/* The first lines settle the packet, and the last period stands for all the rest. */
static void follow_lines(struct packet_follower *follower, const struct cycle_run *run) {
    const int64_t count = run->run->line_count;
    const int64_t periods = max(count - run->period - 1, 0) / run->period;
    const int64_t first_lines = count - periods * run->period;
    for (int64_t line = 0; line < first_lines; line++) {
        follow_line(follower, run, line);
    }
    end_run(follower, 1, 0, false);
    for (int64_t line = count - run->period; periods > 0 && line < count; line++) {
        follow_line(follower, run, line);
    }
    const int64_t period = run->period * run->line_length;
    for (size_t index = 0; index < follower->times.count; index++) {
        follower->times.items[index] -= (periods - 1) * period;
    }
    end_run(follower, periods, period, false);
}

/* An outline timeline omits the middle repetitions of a sweep. The one before them stands for all.
 */
static void follow_sweep(struct packet_follower *follower, const struct cycle_run *run) {
    const struct sweep *sweep = run->run->sweep;
    const struct omission *omitted = &sweep->omitted;
    struct v_reader reader = begin_reading(follower, run, run->run->first_line);
    if (omitted->repetitions > 0) {
        read_until(follower, &reader, omitted->start - omitted->period);
        end_run(follower, 1, 0, true);
        read_until(follower, &reader, omitted->start);
        end_run(follower, 1 + omitted->repetitions, omitted->period, true);
    }
    read_until(follower, &reader, sweep->duration);
    end_run(follower, 1, 0, true);
}

static bool continues_sweep(const struct cycle_run *run) {
    return run->run->sweep && run->run->start > run->run->sweep->start;
}

static void follow_runs(struct packet_follower *follower, const struct cycle_run *run) {
    const struct cycle *cycle = follower->cycle;
    const struct shifts *shifts = follower->shifts;
    follower->gate_line_end = INT64_MIN;
    follower->next_gate = 0;
    while (follower->next_gate < shifts->gates.count &&
           shifts->gates.items[follower->next_gate].time < run->time) {
        follower->next_gate++;
    }
    for (; run < cycle->runs.items + cycle->runs.count; run++) {
        if (!run->run->sweep || shifts->are_external) {
            follow_lines(follower, run);
        } else if (!continues_sweep(run)) {
            follow_sweep(follower, run);
        }
    }
}

/* Where the packet lies as a round begins depends on the round before, from its last gate on. */
static void settle(struct packet_follower *follower) {
    const struct shifts *shifts = follower->shifts;
    const size_t gates = shifts->gates.count;
    const struct cycle_run *run =
        place_at(follower->cycle, gates > 0 ? shifts->gates.items[gates - 1].time : 0).run;
    while (continues_sweep(run)) {
        run--;
    }
    const struct trace *traces = run->run->sweep
                                     ? run->run->sweep->v
                                     : &run_shape(run->run, run->run->first_line)->traces[SIGNAL_V];
    place_packet(&shifts->phases, &follower->packet, pins_reader_begin(traces, shifts->pins).high);
    follower->origin = packet_position(&follower->packet);
    follower->furthest = follower->packet.rear;
    follow_runs(follower, run);
    if (gates == 0) {
        follower->origin = packet_position(&follower->packet);
    }
}

struct shifts follow_shifts(struct arena *arena, const struct sheet *sheet,
                            const struct cycle *cycle) {
    struct shifts shifts = {.phases = sheet_phases(sheet), .duration = cycle->duration};
    shifts.pins = phase_pins(&shifts.phases);
    shifts.are_external = sheet->patterns.count == 0 || shifts.pins == 0;
    struct packet_follower follower = {.arena = arena, .cycle = cycle, .shifts = &shifts};
    if (!shifts.are_external) {
        for (size_t index = 0; index < cycle->runs.count; index++) {
            find_gates(arena, &cycle->runs.items[index], &shifts);
        }
        settle(&follower);
    }
    follower.is_recording = true;
    follow_runs(&follower, cycle->runs.items);
    return shifts;
}

/* ---- Looking shifts up ---- */

const struct shift_run *run_of_shift(const struct shifts *shifts, int64_t shift) {
    shift = floor_modulo(shift, shifts->count);
    const struct shift_run *run = shifts->runs.items;
    for (size_t count = shifts->runs.count; count > 1;) {
        const size_t half = count / 2;
        run += run[half].first <= shift ? half : 0;
        count -= half;
    }
    return run;
}

int64_t end_of_shift_run(const struct shifts *shifts, int64_t shift) {
    const struct shift_run *run = run_of_shift(shifts, shift);
    return shift - floor_modulo(shift, shifts->count) + run->first + run->count;
}

int64_t shift_time(const struct shifts *shifts, int64_t shift) {
    const struct shift_run *run = run_of_shift(shifts, shift);
    const int64_t round = floor_divide(shift, shifts->count);
    const int64_t index = shift - round * shifts->count - run->first;
    return round * shifts->duration + run->times[index % run->per_period] +
           index / run->per_period * run->period;
}

int64_t first_shift_from(const struct shifts *shifts, int64_t time) {
    int64_t first = floor_divide(time, shifts->duration) * shifts->count;
    for (int64_t end = first + shifts->count; first < end;) {
        const int64_t middle = first + (end - first) / 2;
        if (shift_time(shifts, middle) < time) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    return first;
}

const struct edge *step_edge(const struct v_step *step, size_t pin) {
    const struct trace *trace = &step->traces[pin];
    size_t index = trace->count - 1;
    while (index > 0 && trace->edges[index].pixel > step->pixel) {
        index--;
    }
    return &trace->edges[index];
}
