/* The photodiodes, the V register and the H register. */
#include "tests/analysis/charge/ccd.h"

#include <string.h>

/* One row's charge from one gate pulse. Rows count from the first active one. */
struct row_charge {
    int row;
    int64_t exposure;
    int64_t gated_at;
    bool shut;
};

struct packet {
    int tail, head; /* Its electrodes. They are numbered towards the output. */
    LIST(struct row_charge) rows;
    int clocks;   /* In the H register: how many of its columns have left. */
    bool mixed;   /* Other charge shares its active columns. */
    bool smeared; /* It entered the H register in a sweep, or while that ran. */
    bool cut_off; /* Another entered before its last column had left. */
    struct ccd_line readout;
};

struct state {
    const struct ccd *ccd;
    const struct ccd_run *run;
    struct ccd_output output;
    int64_t time, lit;              /* `lit` counts the pixel clocks in which light fell. */
    int64_t emptied[MOST_ROWS];     /* When each row's photodiodes last were, in that count. */
    struct packet v[MOST_ROWS + 2]; /* The nearest to the output is first. */
    int v_count;
    LIST(struct packet) h;
    bool delivered[MOST_ROWS];
    bool broken; /* The V register has spilt or lost its packets. */
};

static bool is_set(uint32_t pins, int pin) {
    return pins >> pin & 1;
}

static bool counts(const struct state *state) {
    return state->time >= state->run->from && state->time < state->run->to;
}

static void note(struct state *state, enum fault fault, bool happened) {
    state->output.faults |= happened && counts(state) ? fault : 0;
}

static bool is_active(const struct ccd *ccd, int row) {
    return row >= 0 && row < ccd->rows.active;
}

static bool is_wanted(const struct ccd *ccd, int row) {
    return row >= ccd->wanted_from && row < ccd->wanted_to;
}

static size_t wanted_in(const struct ccd *ccd, const struct packet *packet) {
    size_t count = 0;
    for (size_t index = 0; index < packet->rows.count; index++) {
        count += is_wanted(ccd, packet->rows.items[index].row);
    }
    return count;
}

static bool is_high(const struct ccd *ccd, uint32_t pins, int electrode) {
    const int count = ccd->phase_count;
    return is_set(pins, OUT_V1 + ccd->pins[(electrode % count + count) % count]);
}

/* False if the packet spills, splits or is lost. */
static bool move(const struct ccd *ccd, struct packet *packet, uint32_t pins) {
    if (ccd->phase_count == 2) {
        packet->tail = packet->head +=
            !is_high(ccd, pins, packet->head) && is_high(ccd, pins, packet->head + 1);
        return true;
    }
    const int old_head = packet->head;
    while (packet->tail <= old_head && !is_high(ccd, pins, packet->tail)) {
        packet->tail++;
    }
    if (packet->tail > old_head) {
        return false;
    }
    packet->head = packet->tail;
    while (packet->head - packet->tail < ccd->phase_count && is_high(ccd, pins, packet->head + 1)) {
        packet->head++;
    }
    while (packet->head - packet->tail < ccd->phase_count && is_high(ccd, pins, packet->tail - 1)) {
        packet->tail--;
    }
    for (int electrode = packet->head + 1; electrode <= old_head; electrode++) {
        if (is_high(ccd, pins, electrode)) {
            return false;
        }
    }
    return packet->head - packet->tail + 1 < ccd->phase_count;
}

static void enter_h(struct state *state, struct packet packet, uint32_t pins) {
    const struct ccd *ccd = state->ccd;
    const bool wanted = wanted_in(ccd, &packet) > 0;
    packet.smeared =
        !is_set(pins, OUT_HBLK) || state->run->sweeps[state->time % state->run->field_pixels];
    note(state, BAD_TRANSFER,
         wanted && !packet.smeared && is_set(pins, OUT_H1_HIGH) != ccd->h1_rests_high);
    for (size_t index = 0; index < state->h.count; index++) {
        struct packet *older = &state->h.items[index];
        note(state, STALE, wanted && (older->smeared || wanted_in(ccd, older) < older->rows.count));
        if (older->clocks == 0) {
            for (size_t row = 0; row < packet.rows.count; row++) {
                LIST_PUSH(test_arena(), older->rows, packet.rows.items[row]);
            }
            older->smeared |= packet.smeared;
            return;
        }
        const bool holds_light = older->clocks < extent_total(ccd->columns) - ccd->columns.rear;
        older->cut_off = true;
        older->mixed |= holds_light;
        packet.mixed |= holds_light && (older->rows.count > 0 || older->smeared);
    }
    LIST_PUSH(test_arena(), state->h, packet);
}

/* The first packet leaves, and an empty one takes the last place. */
static void shift_out(struct state *state, uint32_t pins) {
    const struct packet last = state->v[state->v_count - 1];
    const int pitch = state->ccd->phase_count;
    enter_h(state, state->v[0], pins);
    memmove(state->v, state->v + 1, sizeof last * (size_t)(state->v_count - 1));
    state->v[state->v_count - 1] =
        (struct packet){.tail = last.tail - pitch, .head = last.head - pitch};
}

/* Stage 0 rests on the electrodes from 0. It drops into the H register once its middle is within
 * half an electrode of a whole stage further. */
static void clock_v(struct state *state, uint32_t pins) {
    const struct ccd *ccd = state->ccd;
    for (int index = 0; index < state->v_count; index++) {
        state->broken |= !move(ccd, &state->v[index], pins);
    }
    const int moved = state->v[0].tail + state->v[0].head - (ccd->well - 1);
    state->broken |= moved <= -2 * ccd->phase_count;
    if (!state->broken && moved >= 2 * ccd->phase_count - 1) {
        shift_out(state, pins);
    }
}

static void add_row(struct state *state, struct packet *packet, int row, uint32_t pins) {
    const struct row_charge charge = {row - state->ccd->rows.front,
                                      state->lit - state->emptied[row], state->time,
                                      !is_set(pins, OUT_MSHUT)};
    for (size_t index = 0; index < packet->rows.count; index++) {
        const struct row_charge *older = &packet->rows.items[index];
        if (older->gated_at != charge.gated_at) {
            packet->mixed = true;
            note(state, STALE, true);
        }
    }
    LIST_PUSH(test_arena(), packet->rows, charge);
    state->emptied[row] = state->lit;
}

/* Each row goes to the packet under its gate. With no gates, every row goes to its own stage. */
static void gate_rows(struct state *state, uint32_t ended, uint32_t pins) {
    const struct ccd *ccd = state->ccd;
    for (int row = 0; row < extent_total(ccd->rows) - ccd->rows.dummy; row++) {
        if (ccd->gate_count == 0) {
            add_row(state, &state->v[stage_for(ccd, row)], row, pins);
        } else if (is_set(ended, (int)ccd->gates[row % ccd->gate_count])) {
            const int electrode =
                ccd->gate_phases[row % ccd->gate_count] - stage_for(ccd, row) * ccd->phase_count;
            for (int index = 0; index < state->v_count; index++) {
                if (state->v[index].tail <= electrode && electrode <= state->v[index].head) {
                    add_row(state, &state->v[index], row, pins);
                }
            }
        }
    }
}

static void finish(struct state *state, struct packet *packet) {
    const struct ccd *ccd = state->ccd;
    struct ccd_line *readout = &packet->readout;
    readout->first_row = MOST_ROWS;
    readout->row_count = (int)packet->rows.count;
    readout->whole = packet->rows.count > 0 && !packet->mixed && !packet->smeared;
    for (size_t index = 0; index < packet->rows.count; index++) {
        const struct row_charge *charge = &packet->rows.items[index];
        readout->first_row = (int)min(readout->first_row, charge->row);
        readout->whole &= is_active(ccd, charge->row);
        readout->shut = charge->shut;
    }
    if (readout->time >= state->run->from && readout->time < state->run->to) {
        for (size_t index = 0; readout->whole && index < packet->rows.count; index++) {
            state->delivered[packet->rows.items[index].row] |= !packet->cut_off;
        }
        LIST_PUSH(test_arena(), state->output.lines, *readout);
    }
}

static void clock_h(struct state *state, uint32_t pins, bool v_moved) {
    const struct ccd *ccd = state->ccd;
    struct sample *sample = &state->output.samples[state->time];
    size_t kept = 0;
    for (size_t index = 0; index < state->h.count; index++) {
        struct packet *packet = &state->h.items[index];
        const int column = packet->clocks++ - ccd->columns.dummy - ccd->columns.front;
        const bool active = column >= 0 && column < ccd->columns.active;
        const bool wanted = wanted_in(ccd, packet) > 0;
        for (size_t each = 0; active && each < packet->rows.count; each++) {
            const struct row_charge *charge = &packet->rows.items[each];
            if (is_active(ccd, charge->row)) {
                const int64_t light = charge->exposure *
                                      state->run->scene[charge->row * ccd->columns.active + column];
                packet->readout.light[column] += light;
                sample->light += is_set(pins, OUT_PBLK) ? 0 : light;
            }
        }
        packet->readout.time = column == 0 ? state->time : packet->readout.time;
        sample->spoilt |= packet->smeared;
        note(state, DISTURBED,
             wanted && active && (is_set(pins, OUT_PBLK) || is_set(pins, OUT_SUBSTRATE)));
        note(state, SHIFT_IN_PICTURE, wanted && v_moved);
        if (packet->clocks == extent_total(ccd->columns)) {
            finish(state, packet);
        } else if (kept++ != index) {
            state->h.items[kept - 1] = *packet;
        }
    }
    state->h.count = kept;
}

static void take_pixel(struct state *state, uint32_t before, uint32_t pins) {
    const struct ccd *ccd = state->ccd;
    const uint32_t gate_pins = (1U << OUT_SUBSTRATE) - (1U << OUT_GATE_V1);
    bool v_moved = false;
    for (int phase = 0; phase < ccd->phase_count; phase++) {
        v_moved |= is_set(before ^ pins, OUT_V1 + ccd->pins[phase]);
    }
    if (before & ~pins & gate_pins) {
        gate_rows(state, before & ~pins, pins);
    }
    if (v_moved && !state->broken) {
        clock_v(state, pins);
    } else if (ccd->phase_count == 0 && is_set(~before & pins, OUT_HBLK)) {
        shift_out(state, pins);
    }
    if (!is_set(pins, OUT_HBLK)) {
        clock_h(state, pins, v_moved);
    }
    state->output.samples[state->time].spoilt |= is_set(pins, OUT_SUBSTRATE);
    state->lit += !state->run->has_shutter || is_set(pins, OUT_MSHUT);
    for (int row = 0; is_set(pins, OUT_SUBSTRATE) && row < MOST_ROWS; row++) {
        state->emptied[row] = state->lit;
    }
}

struct ccd_output run_ccd(const struct ccd *ccd, const struct ccd_run *run) {
    const struct recording *pins = run->pins;
    struct state *state = NEW(test_arena(), struct state);
    state->ccd = ccd;
    state->run = run;
    state->output.samples = NEW_ARRAY(test_arena(), struct sample, pins->pixels.count);
    state->v_count = stage_count(ccd) + 1;
    for (int index = 0; index < state->v_count; index++) {
        state->v[index].tail = -index * ccd->phase_count;
        state->v[index].head = state->v[index].tail + ccd->well - 1;
    }
    size_t next_cycle = 0;
    for (size_t time = 0; time < pins->pixels.count; time++) {
        state->time = (int64_t)time;
        if (next_cycle < pins->field_starts.count && time == pins->field_starts.items[next_cycle]) {
            next_cycle += run->cycle;
            if (ccd->gate_count == 0) {
                gate_rows(state, 0, pins->pixels.items[time]);
            }
        }
        take_pixel(state, time > 0 ? pins->pixels.items[time - 1] : 0, pins->pixels.items[time]);
    }
    int delivered = 0;
    for (int row = ccd->wanted_from; row < ccd->wanted_to; row++) {
        delivered += state->delivered[row];
    }
    state->output.faults |= (state->broken ? BAD_TRANSFER : 0) | (delivered == 0 ? NO_ROW : 0) |
                            (delivered < ccd->wanted_to - ccd->wanted_from ? MISSING_ROW : 0);
    return state->output;
}
