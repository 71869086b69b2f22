/* Most lines of a field are alike, and only the few around the ends of its runs say where one is.
 * So a captured edge is tried against each of those lines, and the capture is followed from the
 * ones that fit it best. Where the best of them still goes wrong, the capture may have come to such
 * a line itself, so the edge there is tried in the same way. */
#include "compiler/tools/verify/locate.h"

#include "compiler/model/timeline/walk.h"

#include <math.h>

enum {
    END_LINES = 3,        /* Lines at each end of a run that are tried. */
    END_EDGES = 64,       /* Edges at each end of such a line. */
    SLOW_SWEEP_EDGES = 8, /* A sweep's other lines are tried if they have no more than these. */
    NEARBY_LINES = 3,
    MAX_CANDIDATES = 128,
    MAX_ROUNDS = 6,
    MAX_LINES_FOLLOWED = 4000000
};

struct search {
    struct arena *arena;
    struct arena scratch;
    const struct probes *probes;
    struct capture_alignment best;
    int64_t lines_followed;
    /* The captured edge that is being tried, and the places that fit the lines around it best. */
    const struct probe *probe;
    size_t edge;
    double from;
    double until;
    int64_t nearby_cost;
    struct line_place candidates[MAX_CANDIDATES];
    size_t candidate_count;
};

static bool is_exhausted(const struct search *search) {
    return search->lines_followed > MAX_LINES_FOLLOWED;
}

struct capture_alignment try_start(struct arena *arena, const struct probes *probes,
                                   struct line_place start, int64_t max_cost) {
    const struct timeline *timeline = probes->timeline;
    const double cycle = (double)timeline_line_start(timeline, timeline_line_count(timeline));
    const double enough = 2.2 * cycle + 64 * (double)place_length(&(struct line_place){
                                                 .run = timeline->fields.items[0]->runs.items});
    const struct follow_request request = {
        .until = timeline->repeats ? fmin(enough, capture_end(probes)) : capture_end(probes),
        .max_cost = max_cost};
    return (struct capture_alignment){start, follow(arena, probes, start, &request), false};
}

static int64_t cost_nearby(struct search *search, struct line_place place, int64_t max_cost) {
    const struct follow_request request = {search->from, search->until, .max_cost = max_cost};
    place = rewind_to(&search->scratch, search->probes, place, search->from);
    const struct follow_result result = follow(&search->scratch, search->probes, place, &request);
    search->lines_followed += NEARBY_LINES + result.line_count;
    return result.cost;
}

/* Supposes that the captured edge is at that pixel of a line. */
static void consider(struct search *search, struct line_place place, int64_t pixel) {
    const struct probes *probes = search->probes;
    place.time = edge_time(probes, search->probe, search->edge) - (double)pixel;
    place.slack = probes->sampling / 2 + probes->drift * fabs((double)pixel);
    const int64_t cost = cost_nearby(search, place, search->nearby_cost);
    if (cost < search->nearby_cost) {
        search->nearby_cost = cost;
        search->candidate_count = 0;
    }
    if (cost == search->nearby_cost && search->candidate_count < MAX_CANDIDATES) {
        search->candidates[search->candidate_count++] = place;
    }
}

static void consider_line(struct search *search, struct line_place place, bool is_near_end) {
    int64_t pixel = 0;
    struct expected_edges edges = {0};
    const bool level = edge_level(search->probe, search->edge);
    /* A slave's HD may come before its line's pixel 0. With two pulses, either may be the edge. */
    const struct mode *mode = search->probes->timeline->fields.items[place.field]->mode;
    if (search->probe->signal == SIGNAL_HD && level &&
        mode->sync.hd.count + mode->sync.hd.initial <= 2 &&
        hd_pixel(search->probes, &place, &pixel)) {
        consider(search, place, pixel);
    } else {
        list_expected_edges(&search->scratch, search->probes, &place, search->probe,
                            is_near_end ? SIZE_MAX : SLOW_SWEEP_EDGES + 1, &edges);
    }
    const size_t count = is_near_end || edges.list.count <= SLOW_SWEEP_EDGES ? edges.list.count : 0;
    for (size_t index = 0; index < count; index++) {
        if (edges.list.items[index].level == level &&
            (index < END_EDGES || count - index <= END_EDGES)) {
            consider(search, place, edges.list.items[index].pixel);
        }
    }
    arena_clear(&search->scratch);
}

/* Of the equal fields in a long exposure, only those near its ends can be told from the rest. */
static bool stands_out(const struct timeline *timeline, size_t index) {
    const size_t reach = timeline->mode->fields.count + 1;
    const struct field_timeline *const *fields = timeline->fields.items;
    return !fields[index]->held || index <= reach || !fields[index - reach]->held ||
           index + reach >= timeline->fields.count || !fields[index + reach]->held ||
           fields[index]->first_index == index;
}

static void find_candidates(struct search *search) {
    const struct timeline *timeline = search->probes->timeline;
    search->candidate_count = 0;
    for (struct slice slice = slices_of(timeline); next_slice(&slice) && !is_exhausted(search);) {
        const bool is_tried = stands_out(timeline, slice.field_index);
        for (int64_t line = slice.first_line; is_tried && line < slice.end_line; line++) {
            const bool is_near_end =
                line - slice.first_line < END_LINES || slice.end_line - line <= END_LINES;
            if (is_near_end || slice.run->sweep) {
                consider_line(search, (struct line_place){slice.field_index, slice.run, line, 0, 0},
                              is_near_end);
            }
        }
    }
}

/* Gives whether one of the candidates was better than the best. */
static bool try_candidates(struct search *search) {
    const struct probes *probes = search->probes;
    struct capture_alignment *best = &search->best;
    bool improved = false;
    for (size_t index = 0; index < search->candidate_count && !is_exhausted(search) &&
                           !(best->result.cost == 0 && best->is_ambiguous);
         index++) {
        const struct line_place start =
            rewind_to(&search->scratch, probes, search->candidates[index], 0);
        const int64_t cost = best->result.cost;
        const struct capture_alignment tried = try_start(search->arena, probes, start, cost);
        search->lines_followed +=
            tried.result.line_count +
            (int64_t)(search->candidates[index].time / (double)place_length(&start));
        if (tried.result.cost < cost) {
            *best = tried;
            improved = true;
        } else if (tried.result.cost == cost) {
            const double shift = (double)((start.line - best->start.line) * place_length(&start)) -
                                 (start.time - best->start.time);
            best->is_ambiguous |=
                fabs(shift) > (double)place_length(&start) / 2 && start.field == best->start.field;
        }
    }
    return improved;
}

/* Chooses the captured edge to try: one of `probe` near `time`, or better the HD before it. */
static bool choose_edge(struct search *search, const struct probe *probe, double time,
                        double line_length) {
    const struct probes *probes = search->probes;
    const struct probe *hd = probe_on(probes, SIGNAL_HD);
    const double lead = hd ? nearest_edge(probes, hd, true, time - line_length / 4) : INFINITY;
    if (hd && fabs(lead - time) < 2 * line_length) {
        probe = hd;
        time = lead;
    } else if (probe->wire->edge_count == 0) {
        return false;
    }
    search->probe = probe;
    search->edge = (size_t)min((int64_t)edges_before(probes, probe, time),
                               (int64_t)probe->wire->edge_count - 1);
    time = edge_time(probes, probe, search->edge);
    search->from = fmax(0, time - NEARBY_LINES * line_length);
    search->until = fmin(capture_end(probes), time + (NEARBY_LINES + 1) * line_length);
    return true;
}

/* Of the wires with more than that many edges, the one with the fewest; or NULL. */
static const struct probe *quietest_probe(const struct probes *probes, size_t more_than) {
    const struct probe *found = NULL;
    for (const struct probe *probe = probes->list; probe < probes->list + probes->count; probe++) {
        const size_t count = probe->wire->edge_count;
        found = count > more_than && (!found || count < found->wire->edge_count) ? probe : found;
    }
    return found;
}

static bool try_mismatch(struct search *search, const struct mismatch *mismatch) {
    const struct probes *probes = search->probes;
    const struct probe *probe = &probes->list[mismatch->probe];
    const double length = (double)place_length(&mismatch->place);
    if (!choose_edge(search, probe, mismatch->time, length)) {
        return false;
    }
    /* The present place is the one to beat, unless the edge lies too far from it to compare. */
    const bool is_near = mismatch->time > search->from && mismatch->time < search->until;
    search->nearby_cost = is_near ? cost_nearby(search, mismatch->place, INT64_MAX) - 1 : 0;
    find_candidates(search);
    return try_candidates(search);
}

struct capture_alignment improve_alignment(struct arena *arena, const struct probes *probes,
                                           struct capture_alignment best) {
    struct search search = {
        .arena = arena, .scratch = arena_scratch(arena), .probes = probes, .best = best};
    bool improved = true;
    for (int round = 0; round < MAX_ROUNDS && improved; round++) {
        const struct follow_result result = search.best.result;
        improved = false;
        for (size_t index = 0; index < result.mismatches.count && !improved; index++) {
            improved = try_mismatch(&search, &result.mismatches.items[index]);
        }
    }
    arena_release(&search.scratch);
    return search.best;
}

/* The edge that ends a wire's longest rest. */
static size_t after_longest_rest(const struct captured_wire *wire) {
    size_t found = 0;
    int64_t longest = 0;
    for (size_t index = 0; index < wire->edge_count; index++) {
        const int64_t rest =
            captured_edge(wire, index) - (index > 0 ? captured_edge(wire, index - 1) : 0);
        found = rest > longest ? index : found;
        longest = max(longest, rest);
    }
    return found;
}

static void try_edge(struct search *search, const struct probe *probe, size_t edge,
                     double line_length) {
    choose_edge(search, probe, edge_time(search->probes, probe, edge), line_length);
    search->nearby_cost = INT64_MAX;
    find_candidates(search);
    try_candidates(search);
}

struct capture_alignment locate(struct arena *arena, const struct probes *probes) {
    const struct line_place first = line_place_of(probes->timeline, 0, 0);
    struct search search = {.arena = arena,
                            .scratch = arena_scratch(arena),
                            .probes = probes,
                            .best = {.result = {.cost = INT64_MAX}}};
    /* A wire that seldom moves says most. If that leaves mismatches, it may be the faulty one. */
    size_t tries = 0;
    for (const struct probe *probe = quietest_probe(probes, 0);
         probe && search.best.result.cost > 0 && (tries < 2 || !search.best.start.run);
         probe = quietest_probe(probes, probe->wire->edge_count), tries++) {
        try_edge(&search, probe, 0, (double)place_length(&first));
    }
    /* A plan that runs once may lie anywhere in a capture of its mode. It shows where a pin that
     * only plans move, or the gate, ends its longest rest. */
    for (size_t index = 0;
         !probes->timeline->repeats && index < probes->count && search.best.result.cost > 0;
         index++) {
        const struct probe *probe = &probes->list[index];
        if (probe->wire->edge_count > 0 && !signal_has(probe->signal, TRAIT_SET_BY_LINE) &&
            probe->signal != SIGNAL_HD) {
            try_edge(&search, probe, after_longest_rest(probe->wire), (double)place_length(&first));
        }
    }
    arena_release(&search.scratch);
    if (!search.best.start.run) {
        search.best = try_start(arena, probes, first, INT64_MAX);
        search.best.is_ambiguous = true;
    }
    return improve_alignment(arena, probes, search.best);
}
