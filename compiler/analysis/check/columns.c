/* Whether the clamp falls on black columns. A line's first column leaves after its last shift, and
 * the rest follow round the line's end wherever the H clocks run. */
#include "compiler/analysis/check/checks.h"

/* The bursts of H clocks in the order of their columns, which `clocks_before` counts. There are
 * none where the line is not read out, or the sheet does not say how. */
static struct h_line readout_of(const struct checker *checker, const struct line_class *lines,
                                const struct picture *picture) {
    struct h_line readout = {0};
    if (!lines->carries_image || !picture->geometry.has_columns) {
        return readout;
    }
    const struct h_line line = unfold_h_line(checker->arena, checker->sheet, lines->shape);
    const int64_t first = clocks_before_pixel(&line, lines->entry);
    for (size_t i = 0; i < 2 * line.bursts.count; i++) {
        const bool wraps = i >= line.bursts.count;
        struct h_burst burst = line.bursts.items[wraps ? i - line.bursts.count : i];
        burst.start = wraps ? burst.start : max(burst.start, lines->entry);
        burst.end = wraps ? min(burst.end, lines->entry) : burst.end;
        burst.clocks_before =
            clocks_before_pixel(&line, burst.start) - first + (wraps ? line.clocks : 0);
        if (burst.start < burst.end) {
            LIST_PUSH(checker->arena, readout.bursts, burst);
        }
    }
    readout.clocks = line.clocks;
    return readout;
}

/* What comes out at a pixel that is not black, as a message says it. */
static const char *other_than_black(const struct geometry *geometry,
                                    const struct sensor_extent *columns,
                                    const struct h_line *readout, int64_t pixel) {
    for (size_t i = 0; i < readout->bursts.count; i++) {
        const struct h_burst *burst = &readout->bursts.items[i];
        if (pixel < burst->start || pixel >= burst->end) {
            continue;
        }
        const int64_t column = burst->clocks_before + (pixel - burst->start) / burst->divider;
        if (column >= geometry->columns) {
            return "the row is already over";
        }
        return column < columns->dummy.value || column >= geometry->active_columns.end
                   ? "a dummy pixel comes out"
                   : "an active pixel comes out";
    }
    return "the H clocks are stopped";
}

/* Where the black columns come out, as seen from a clamp pulse. */
struct black_pixels {
    int64_t reach;     /* The first pixel from the pulse's start on that is not black. */
    struct range best; /* Those that the pulse touches, if they are enough, or else the widest. */
};

static struct black_pixels find_black(const struct geometry *geometry,
                                      const struct sensor_extent *columns,
                                      const struct h_line *readout, struct range clamp) {
    const struct interval active = geometry->active_columns;
    const struct interval blocks[] = {{columns->dummy.value, active.first},
                                      {active.end, active.end + columns->black_rear.value}};
    struct black_pixels black = {.reach = clamp.start};
    int64_t best_score = 0;
    for (size_t i = 0; i < readout->bursts.count * COUNT_OF(blocks); i++) {
        const struct h_burst *burst = &readout->bursts.items[i / COUNT_OF(blocks)];
        const struct interval block = blocks[i % COUNT_OF(blocks)];
        const int64_t origin = burst->start - burst->clocks_before * burst->divider;
        const struct range range = {.start =
                                        max(origin + block.first * burst->divider, burst->start),
                                    .end = min(origin + block.end * burst->divider, burst->end)};
        if (range.start <= black.reach && black.reach < range.end) {
            black.reach = range.end;
        }
        const bool is_at_hand = range.start < clamp.end && clamp.start < range.end &&
                                range.end - range.start >= USUAL_CLPOB_PIXELS;
        const int64_t score = is_at_hand ? INT64_MAX : range.end - range.start;
        if (score > best_score) {
            best_score = score;
            black.best = range;
        }
    }
    return black;
}

static void help_with_clamp(const struct checker *checker, struct diagnostic *diagnostic,
                            const struct line_shape *shape, struct range black) {
    const int64_t margin = chip_count(checker->sheet->chip, "inhibit_pixels");
    const int64_t end = min(black.end, shape->length - margin - 1);
    if (end < black.end && end - black.start < USUAL_CLPOB_PIXELS) {
        add_help(diagnostic,
                 "the black pixels come too near the line's end to be clamped; move the shift and "
                 "hblk %s later, which wraps them round to the line's start, and clamp there",
                 counted(checker->arena, shape->length - black.start, "pixel"));
    } else if (end > black.start) {
        add_help(diagnostic, "keep it within the black pixels at %" PRId64 "..%" PRId64,
                 black.start, end);
    } else {
        add_help(diagnostic, "no black pixel is in reach in this line: clamp in a region of "
                             "black rows instead");
    }
}

static void check_class(const struct checker *checker, const struct line_class *lines,
                        const struct picture *picture) {
    const struct line_shape *shape = lines->shape;
    const struct geometry *geometry = &picture->geometry;
    const struct sensor_extent *columns = &checker->sheet->sensor.columns;
    const struct h_line readout = readout_of(checker, lines, picture);
    struct range clamp;
    for (size_t cursor = 0;
         readout.bursts.count > 0 && readout.clocks >= geometry->active_columns.end &&
         next_range(&shape->traces[SIGNAL_CLPOB], shape->length, &cursor, &clamp);) {
        const struct black_pixels black = find_black(geometry, columns, &readout, clamp);
        if (black.reach >= clamp.end) {
            continue;
        }
        struct diagnostic *diagnostic =
            report(checker->diagnostics, RULE_CLAMP_NOT_BLACK,
                   span_or(shape->line->clpob.origin.span, clamp.span),
                   "CLPOB covers %" PRId64 "..%" PRId64 ", but at pixel %" PRId64
                   " %s, so the picture's black level is wrong",
                   clamp.start, clamp.end, black.reach,
                   other_than_black(geometry, columns, &readout, black.reach));
        add_note(diagnostic, columns->active.origin.span,
                 "line '%s' clocks these columns out from pixel %" PRId64 " on",
                 shape->line->heading.name, readout.bursts.items[0].start);
        help_with_clamp(checker, diagnostic, shape, black.best);
    }
}

/* The columns of a last line of another length wrap round into a line of the usual one. */
void check_clamp_black(const struct checker *checker, const struct line_index *index) {
    if (!index->picture || rows_are_cut_off(checker, index)) {
        return;
    }
    for (size_t i = 0; i < index->classes.count; i++) {
        const struct line_class *lines = &index->classes.items[i];
        if (lines->shape->length == lines->shape->line->length.value &&
            lines->shape->traces[SIGNAL_CLPOB].count + lines->shape->traces[SIGNAL_CLPOB].initial >
                0 &&
            !(lines->allowed & RULE_BIT(RULE_CLAMP_NOT_BLACK)) &&
            !sensor_allows(checker, RULE_CLAMP_NOT_BLACK) && !shifts_outside_hblk(checker, lines)) {
            check_class(checker, lines, index->picture);
        }
    }
}
