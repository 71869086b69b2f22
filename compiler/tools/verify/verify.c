/* Before edges can be compared, three things must be found: where in the timeline the capture
 * begins, the analyser's clock, and which pins are inverted. Each is guessed, and a guess is kept
 * only if it leaves fewer mismatches.
 */
#include "compiler/tools/verify/verify.h"

#include "compiler/model/timeline/gpo.h"
#include "compiler/model/timeline/polarity.h"
#include "compiler/model/timeline/trace.h"
#include "compiler/model/timeline/walk.h"
#include "compiler/tools/verify/locate.h"
#include "compiler/tools/verify/sampling.h"

#include <math.h>
#include <stdlib.h>

#define MAX_DRIFT 210e-6 /* 200 ppm, and a margin. */
#define WANDER 2e-6      /* By which two crystals may move apart during a capture. */
enum { MEASURED_LINES = 16 };

struct fit {
    struct probes probes;
    struct capture_alignment alignment;
};

static double pixel_hertz(const struct timeline *timeline) {
    return rational_to_double(timeline->sheet->clock.pixel.value);
}

/* The line of the longest run. */
static const struct line_shape *usual_line(const struct timeline *timeline) {
    const struct line_run *longest = timeline->fields.items[0]->runs.items;
    for (struct slice slice = slices_of(timeline); next_slice(&slice);) {
        longest = slice.run->line_count > longest->line_count ? slice.run : longest;
    }
    return run_shape(longest, longest->first_line);
}

static bool is_too_long(const struct timeline *timeline, double pixels) {
    const int64_t lines = timeline_line_count(timeline);
    return pixels / (double)timeline_line_start(timeline, lines) * (double)lines >
           MAX_CAPTURED_LINES;
}

bool capture_is_too_long(const struct timeline *timeline, const struct pin_capture *capture) {
    return is_too_long(timeline, (double)capture->duration * capture->tick * pixel_hertz(timeline));
}

/* Whether the sheet says what a signal does. Without a field, it does not say how often the lines
 * of `clamp_skip` come. */
static bool is_specified(const struct timeline *timeline, enum signal signal) {
    const struct line *line = usual_line(timeline)->line;
    const struct sheet *sheet = timeline->sheet;
    const bool skips_clamp = sheet->implied_field && sheet->afe.clamp_skip.count > 0;
    return !(signal == SIGNAL_VD      ? sheet->implied_field
             : signal == SIGNAL_HBLK  ? line->by_parity[EVEN].hblk.external
             : signal == SIGNAL_CLPOB ? line->clpob.external || skips_clamp
             : signal == SIGNAL_PBLK  ? line->pblk.external
                                      : signal == SIGNAL_CLPDM && line->clpdm.external);
}

static struct probes attach_probes(const struct timeline *timeline,
                                   const struct pin_capture *capture, const struct wire_use *uses) {
    const struct sheet *sheet = timeline->sheet;
    const double hertz = pixel_hertz(timeline);
    struct probes probes = {.timeline = timeline,
                            .ticks = capture->duration,
                            .pixels_per_tick = capture->tick * hertz,
                            .drift = MAX_DRIFT,
                            .delay = counter_delay(sheet),
                            .usual_length = usual_line(timeline)->length};
    for (size_t index = 0; index < capture->wire_count; index++) {
        const enum signal signal = uses[index].signal;
        if (capture->wires[index].found && timeline_shows(sheet, signal) &&
            is_specified(timeline, signal)) {
            probes.list[probes.count++] = (struct probe){
                .signal = signal,
                .wire = &capture->wires[index],
                .inverted = uses[index].inverted != signal_is_active_low(sheet, signal),
                .leading_only =
                    signal_has(signal, TRAIT_SYNC) && sheet->sync.role.value == SYNC_SLAVE};
        }
    }
    return probes;
}

static int64_t cost_of(const struct fit *fit) {
    return fit->alignment.result.cost;
}

/* ---- Polarity ---- */

/* The share of its first edges' time for which a wire is at 1, as the timeline counts levels. */
static double captured_duty(const struct probe *probe) {
    const size_t count = (size_t)min((int64_t)probe->wire->edge_count, 4096);
    double times[2] = {0, 0};
    for (size_t index = 0; index + 1 < count; index++) {
        times[edge_level(probe, index)] +=
            (double)(captured_edge(probe->wire, index + 1) - captured_edge(probe->wire, index));
    }
    return count > 2 ? times[1] / (times[0] + times[1]) : NAN;
}

static double usual_duty(struct arena *arena, const struct timeline *timeline, enum signal signal) {
    enum { POINTS = 16 };
    double high = 0;
    double all = 0;
    for (struct slice slice = slices_between(timeline, 0, 1 << 14); next_slice(&slice);) {
        const struct line_place place = {.run = slice.run, .line = slice.first_line};
        const double lines = (double)(slice.end_line - slice.first_line);
        for (int64_t point = 0; point < POINTS; point++) {
            const int64_t pixel = place_length(&place) * point / POINTS;
            high += expected_level(arena, &place, signal, pixel) ? lines : 0;
            all += lines;
        }
    }
    return high / all;
}

static void keep_better(struct fit *best, const struct fit *tried) {
    *best = cost_of(tried) < cost_of(best) ? *tried : *best;
}

/* With most pins upside down, no place fits until they are all turned over together. */
static void try_duties(struct arena *arena, struct fit *best) {
    struct fit tried = *best;
    bool differs = false;
    for (size_t index = 0; index < tried.probes.count; index++) {
        struct probe *probe = &tried.probes.list[index];
        const double usual = usual_duty(arena, tried.probes.timeline, probe->signal);
        const bool turns = (captured_duty(probe) - 0.5) * (usual - 0.5) < 0;
        probe->inverted ^= turns;
        differs |= turns;
    }
    if (differs) {
        tried.alignment = locate(arena, &tried.probes);
        keep_better(best, &tried);
    }
}

/* HD and VD time the other pins, so turning either over moves the place too. */
static void try_each_pin(struct arena *arena, struct fit *best) {
    for (size_t index = 0; index < best->probes.count && cost_of(best) > 0; index++) {
        struct fit tried = *best;
        struct probe *probe = &tried.probes.list[index];
        const struct probe_tally *tally = &best->alignment.result.tallies[index];
        if (probe->wire->edge_count == 0 ||
            (tally->wrong <= tally->matched && !probe->leading_only)) {
            continue;
        }
        probe->inverted = !probe->inverted;
        tried.alignment = signal_has(probe->signal, TRAIT_SYNC)
                              ? locate(arena, &tried.probes)
                              : try_start(arena, &tried.probes, best->alignment.start, INT64_MAX);
        tally = &tried.alignment.result.tallies[index];
        if (tally->matched >= tally->wrong && tally->matched > 0) {
            keep_better(best, &tried);
        }
    }
}

/* ---- The clock ---- */

static int by_size(const void *left, const void *right) {
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

/* The median of HD's first periods, each averaged over several lines; or 0 without enough of them.
 */
static double captured_line_length(const struct probes *probes) {
    enum { PERIODS = 255 };
    const struct probe *hd = probe_on(probes, SIGNAL_HD);
    const size_t stride = MEASURED_LINES * usual_line(probes->timeline)->traces[SIGNAL_HD].count;
    double periods[PERIODS];
    size_t count = 0;
    for (size_t index = 0; hd && count < PERIODS && index + stride < hd->wire->edge_count;
         index += 8) {
        periods[count++] = edge_time(probes, hd, index + stride) - edge_time(probes, hd, index);
    }
    qsort(periods, count, sizeof *periods, by_size);
    return count > 0 ? periods[count / 2] / MEASURED_LINES : 0;
}

static int64_t wrong_edges(const struct fit *fit) {
    int64_t count = 0;
    for (size_t index = 0; index < fit->probes.count; index++) {
        count += fit->alignment.result.tallies[index].wrong;
    }
    return count;
}

static bool most_lines_misfit(const struct fit *fit) {
    const struct follow_result *result = &fit->alignment.result;
    int64_t count = 0;
    for (size_t index = 0; index < result->mismatches.count; index++) {
        const struct mismatch *mismatch = &result->mismatches.items[index];
        count += mismatch->kind == MISMATCH_LINE_LENGTH ? mismatch->count : 0;
    }
    return 2 * count > result->line_count;
}

static void rescale_time(struct fit *fit, double ratio) {
    fit->probes.pixels_per_tick /= ratio;
    fit->probes.sampling /= ratio;
    fit->alignment.start.time /= ratio;
}

/* The length of the capture's pixels over that which was supposed, and how far that may be out. */
static double measured_ratio(const struct probes *probes, const struct follow_result *result,
                             double *error) {
    const double span = result->expected_span;
    *error = span > 0 ? (probes->sampling + 1) * (double)result->span_breaks / span : INFINITY;
    return span > 0 ? result->captured_span / span : 1;
}

/* The length, among the timeline's, that a measured one is close to; or else the usual one. */
static int64_t intended_length(const struct probes *probes, double measured) {
    int64_t found = probes->usual_length;
    double least = fmin(fabs((double)found - measured), measured / 20);
    for (struct slice slice = slices_of(probes->timeline); next_slice(&slice);) {
        const int64_t length = run_shape(slice.run, slice.first_line)->length;
        if (slice.run->line_count >= MEASURED_LINES && fabs((double)length - measured) < least) {
            least = fabs((double)length - measured);
            found = length;
        }
    }
    return found;
}

/* Lines that are all too long or too short may have the wrong count of pixels; or the pixel clock
 * may be wrong, which moves every edge too. Coarse samples hide either in one line, but not in
 * many. */
static void try_other_lengths(struct arena *arena, struct fit *best) {
    const struct timeline *timeline = best->probes.timeline;
    const double measured = captured_line_length(&best->probes);
    best->probes.usual_length = intended_length(&best->probes, measured);
    const double length = (double)best->probes.usual_length;
    double error = best->probes.sampling / MEASURED_LINES / length;
    double ratio = measured / length;
    ratio = ratio > 0 ? ratio : measured_ratio(&best->probes, &best->alignment.result, &error);
    if (fabs(ratio - 1) <= MAX_DRIFT + error || ratio * length < 1 || ratio > 1000 ||
        is_too_long(timeline, capture_end(&best->probes) / ratio)) {
        return;
    }
    double doubt = 0;
    const double followed = measured_ratio(&best->probes, &best->alignment.result, &doubt);
    if (cost_of(best) == 0 && fabs(followed - 1) <= MAX_DRIFT + doubt &&
        doubt < fabs(ratio - 1) / 2) {
        return; /* HD's first periods were those of some other kind of line. */
    }
    struct fit longer = *best;
    struct fit slower = *best;
    longer.probes.excess = llround(length * (ratio - 1));
    if (fabs(ratio - 1 - (double)longer.probes.excess / length) <= ratio * MAX_DRIFT + error) {
        longer.alignment = locate(arena, &longer.probes);
        *best = cost_of(&longer) <= cost_of(best) || most_lines_misfit(best) ? longer : *best;
    }
    if (cost_of(best) > 0) {
        rescale_time(&slower, ratio);
        slower.alignment = locate(arena, &slower.probes);
        *best = 4 * cost_of(&slower) < wrong_edges(best) ||
                        (cost_of(&slower) == 0 && best->probes.excess == 0)
                    ? slower
                    : *best;
    }
}

/* Once the clock is measured, edges far from the last timed line can be held to a closer
 * tolerance. */
static void calibrate(struct arena *arena, struct fit *fit) {
    double error = 0;
    const double ratio = measured_ratio(&fit->probes, &fit->alignment.result, &error);
    if (fabs(ratio - 1) > MAX_DRIFT + error || error + WANDER >= MAX_DRIFT) {
        return;
    }
    const struct capture_alignment before = fit->alignment;
    rescale_time(fit, ratio);
    fit->probes.drift = error + WANDER;
    fit->alignment.start.slack +=
        fit->probes.sampling / 2 + fmax(0, -before.start.time) * MAX_DRIFT;
    fit->alignment = try_start(arena, &fit->probes, fit->alignment.start, INT64_MAX);
    fit->alignment.is_ambiguous = before.is_ambiguous;
    fit->alignment = improve_alignment(arena, &fit->probes, fit->alignment);
}

static void judge_clock(struct verdict *verdict, double supposed) {
    double error = 0;
    const double ratio = supposed * measured_ratio(&verdict->probes, &verdict->result, &error);
    bool explained = false;
    for (size_t index = 0; index < verdict->result.mismatches.count; index++) {
        explained |= verdict->result.mismatches.items[index].kind == MISMATCH_LINE_LENGTH;
    }
    const bool was_guessed = fabs(supposed - 1) > MAX_DRIFT;
    verdict->clock_is_off =
        fabs(ratio - 1) > MAX_DRIFT + (isinf(error) ? 0 : error) && (was_guessed || !explained);
    verdict->clock_ratio = error < MAX_DRIFT || verdict->clock_is_off ? ratio : 0;
}

/* ---- The verdict ---- */

struct coverage {
    struct arena *arena;
    struct verdict *verdict;
    bool first_levels[SIGNAL_COUNT]; /* By probe: as expected in the middle of the first line. */
};

static void cover_line(void *context, const struct line_place *place, double end) {
    struct coverage *coverage = context;
    struct verdict *verdict = coverage->verdict;
    const struct probes *probes = &verdict->probes;
    const double tolerance = edge_tolerance(probes) + probes->sampling;
    verdict->followed_until = end;
    if (place->time < -tolerance || end > capture_end(probes) + tolerance) {
        return;
    }
    if (verdict->line_count++ > 0) {
        return;
    }
    verdict->first_line = place->line;
    for (size_t index = 0; index < place->field; index++) {
        verdict->first_line += probes->timeline->fields.items[index]->field->length.value;
    }
    for (size_t index = 0; index < probes->count; index++) {
        coverage->first_levels[index] = expected_level(
            coverage->arena, place, probes->list[index].signal, place_length(place) / 2);
    }
}

static enum pin_fault judge_pin(const struct verdict *verdict, const struct probe *given,
                                size_t index, bool expected) {
    const struct probe *probe = &verdict->probes.list[index];
    const struct probe_tally *tally = &verdict->result.tallies[index];
    if (probe->wire->edge_count > 0) {
        return probe->inverted != given->inverted ? PIN_INVERTED : PIN_SOUND;
    }
    const bool is_wrong = (probe->wire->initial != probe->inverted) != expected &&
                          verdict->line_count > 0 && !probe->leading_only;
    return tally->expected > 0 || is_wrong ? PIN_STUCK : PIN_SOUND;
}

/* Much of a plan that runs once is like its mode, so a capture of that mode alone fits it too. */
static bool misses_plan(struct arena *arena, struct probes probes) {
    if (probes.timeline->repeats) {
        return false;
    }
    probes.timeline = unfold_mode(arena, probes.timeline->sheet, probes.timeline->mode);
    const struct capture_alignment alignment = locate(arena, &probes);
    const struct follow_request whole = {.until = capture_end(&probes)};
    return alignment.result.cost == 0 && follow(arena, &probes, alignment.start, &whole).cost == 0;
}

static struct fit find_fit(struct arena *arena, const struct probes *probes) {
    struct fit fit = {*probes, locate(arena, probes)};
    if (cost_of(&fit) > 0) {
        try_duties(arena, &fit);
    }
    try_other_lengths(arena, &fit);
    try_each_pin(arena, &fit);
    fit.alignment = improve_alignment(arena, &fit.probes, fit.alignment);
    calibrate(arena, &fit);
    return fit;
}

static struct verdict judge_capture(struct arena *arena, struct probes given) {
    const struct fit fit = find_fit(arena, &given);
    struct verdict verdict = {.probes = fit.probes,
                              .start = fit.alignment.start,
                              .is_ambiguous = fit.alignment.is_ambiguous};
    struct coverage coverage = {.arena = arena, .verdict = &verdict};
    const struct follow_request request = {0, capture_end(&fit.probes), INT64_MAX, cover_line,
                                           &coverage};
    verdict.result = follow(arena, &fit.probes, verdict.start, &request);
    judge_clock(&verdict, given.pixels_per_tick / fit.probes.pixels_per_tick);
    size_t edges = 0;
    int64_t matched = 0;
    bool is_sound = true;
    for (size_t index = 0; index < given.count; index++) {
        verdict.faults[index] =
            judge_pin(&verdict, &given.list[index], index, coverage.first_levels[index]);
        is_sound &= verdict.faults[index] == PIN_SOUND;
        edges += given.list[index].wire->edge_count;
        matched += verdict.result.tallies[index].matched;
    }
    is_sound &=
        verdict.result.mismatches.count == 0 && !verdict.clock_is_off && fit.probes.excess == 0;
    /* One edge fits anywhere. */
    verdict.covers_nothing = edges == 0 || verdict.line_count == 0 || (is_sound && matched < 2);
    verdict.misses_plan = is_sound && !verdict.covers_nothing && misses_plan(arena, given);
    verdict.covers_nothing |= verdict.misses_plan;
    verdict.agrees = is_sound && !verdict.covers_nothing;
    return verdict;
}

/* ---- Hidden sampling ---- */

/* About how many of the lines that were followed have a length. */
static double lines_of_length(const struct verdict *verdict, int64_t length) {
    const struct timeline *timeline = verdict->probes.timeline;
    const double followed = (double)verdict->result.line_count;
    double lines = 0;
    for (struct slice slice = slices_of(timeline); next_slice(&slice);) {
        const bool has_it = run_shape(slice.run, slice.first_line)->length == length;
        lines += has_it ? (double)slice.run->line_count : 0;
    }
    return fmax(fmin(lines, followed), followed * lines / (double)timeline_line_count(timeline));
}

/* As two nearly equal clocks drift apart, a line now and then gains or loses a sample. No chip does
 * that to some lines of a run and not to the others. Gives the error that such a slip shows, or 0.
 */
static double error_shown_by_slips(const struct verdict *verdict, double hidden) {
    double error = 0;
    for (size_t index = 0; index < verdict->result.mismatches.count; index++) {
        const struct mismatch *mismatch = &verdict->result.mismatches.items[index];
        const int64_t length = place_length(&mismatch->place);
        const double size =
            fabs(mismatch->offset -
                 (mismatch->kind == MISMATCH_LINE_LENGTH
                      ? (double)(captured_length(&verdict->probes, &mismatch->place) - length)
                      : 0));
        const double lines = lines_of_length(verdict, length);
        /* A slip within a line moves its later edges. HD shows it too, unless the capture ends. */
        const bool is_alone = !probe_on(&verdict->probes, SIGNAL_HD) ||
                              mismatch->time > capture_end(&verdict->probes) - 2 * (double)length;
        const bool may_be_slip =
            mismatch->kind == MISMATCH_MOVED
                ? is_alone && (double)mismatch->count <= 1 + lines / 20
                : mismatch->kind == MISMATCH_LINE_LENGTH || mismatch->kind == MISMATCH_LINE_START;
        if (may_be_slip && size <= 1.05 * hidden && mismatch->place.run->line_count > 2 &&
            (double)mismatch->count <= 1 + 0.75 * lines) {
            error = fmax(error, size < 0.6 ? 0.55 : fmin(hidden, 2.05 * size));
        }
    }
    return error;
}

struct verdict verify_capture(struct arena *arena, const struct timeline *timeline,
                              const struct pin_capture *capture, const struct wire_use *uses) {
    const double hertz = pixel_hertz(timeline);
    const struct sampling_error sampling = find_sampling(arena, capture, 1 / hertz);
    struct probes probes = attach_probes(timeline, capture, uses);
    probes.sampling = sampling.error * hertz;
    struct verdict verdict = judge_capture(arena, probes);
    const double hidden = sampling.hidden_error * hertz;
    probes.sampling = error_shown_by_slips(&verdict, hidden);
    if (probes.sampling > 0) {
        return judge_capture(arena, probes);
    }
    for (size_t index = 0; index < verdict.result.mismatches.count; index++) {
        const struct mismatch *mismatch = &verdict.result.mismatches.items[index];
        verdict.may_be_sampling |=
            (mismatch->kind == MISMATCH_MOVED || mismatch->kind == MISMATCH_LINE_LENGTH) &&
            fabs(mismatch->offset) <= 1.05 * hidden;
    }
    return verdict;
}
