/* Which of the sensor's columns comes out at which pixel of a line. The first leaves at the end of
 * the last HBLK range, and the rest follow round the line's end wherever the H clocks run. */
#include "compiler/analysis/check/checks.h"

/* Pixels in which the H clocks run without a stop, and the column that the first brings out. */
struct h_burst {
    int64_t start;
    int64_t end;
    int64_t column;
};

struct line_readout {
    LIST(struct h_burst) bursts; /* In the order of their columns. */
    int64_t columns;
};

static void add_burst(struct arena *arena, struct line_readout *readout, int64_t start,
                      int64_t end) {
    if (end > start) {
        LIST_PUSH(arena, readout->bursts, (struct h_burst){start, end, readout->columns});
        readout->columns += end - start;
    }
}

/* No columns where the line is not read out, or the sheet does not say how. */
static struct line_readout readout_of(const struct checker *checker,
                                      const struct line_class *lines) {
    const struct line_shape *shape = lines->shape;
    const struct trace *hblk = &shape->traces[SIGNAL_HBLK];
    struct line_readout readout = {0};
    if (!lines->carries_image || !checker->sheet->sensor.columns.active.origin.given ||
        shape->line->by_parity[shape->parity].hblk.external) {
        return readout;
    }
    struct range range;
    int64_t last_end = 0;
    for (size_t cursor = 0; next_range(hblk, shape->length, &cursor, &range);) {
        last_end = range.end;
    }
    add_burst(checker->arena, &readout, last_end, shape->length);
    int64_t running_from = 0;
    for (size_t cursor = 0; next_range(hblk, shape->length, &cursor, &range);) {
        add_burst(checker->arena, &readout, running_from, range.start);
        running_from = range.end;
    }
    return readout;
}

void check_column_count(const struct checker *checker, const struct line_class *lines) {
    const struct line_shape *shape = lines->shape;
    const struct sensor *sensor = &checker->sheet->sensor;
    const struct span limit = sensor->columns.active.origin.span;
    const int64_t needed = extent_total(&sensor->columns);
    const int64_t columns = readout_of(checker, lines).columns;
    const bool is_odd_length = shape->length != shape->line->length.value;
    /* Without the rows, a last line of another length is taken for padding. */
    if (columns == 0 || columns >= needed || (is_odd_length && !sensor->rows.active.origin.given) ||
        allowed_at(checker, limit, RULE_SHORT_READOUT)) {
        return;
    }
    struct diagnostic *diagnostic =
        report(checker->diagnostics, RULE_SHORT_READOUT,
               (is_odd_length ? shape->field->last_line : shape->line->length).origin.span,
               "%s '%s' clocks out %s, but the sensor has %" PRId64,
               is_odd_length ? "the last line of field" : "line",
               is_odd_length ? shape->field->heading.name : shape->line->heading.name,
               counted(checker->arena, columns, "column"), needed);
    add_note(diagnostic, limit, "dummy, black and active columns all have to be clocked out");
    add_help(diagnostic, "make the line at least %" PRId64 " pixels long, or blank %s less",
             shape->length + needed - columns, counted(checker->arena, needed - columns, "pixel"));
}

/* What comes out at a pixel, as a message says it. NULL for a black pixel. */
static const char *other_than_black(const struct sensor_extent *columns,
                                    const struct line_readout *readout, int64_t pixel) {
    for (size_t i = 0; i < readout->bursts.count; i++) {
        const struct h_burst *burst = &readout->bursts.items[i];
        if (pixel < burst->start || pixel >= burst->end) {
            continue;
        }
        const int64_t column = burst->column + pixel - burst->start;
        const int64_t active = columns->dummy.value + columns->black_front.value;
        if (column < columns->dummy.value) {
            return "a dummy pixel comes out";
        }
        if (column >= active && column < active + columns->active.value) {
            return "an active pixel comes out";
        }
        return column < extent_total(columns) ? NULL : "the row is already over";
    }
    return "the H clocks are stopped";
}

/* Where the black columns come out, as seen from a clamp pulse. */
struct black_pixels {
    int64_t reach;     /* The first pixel from the pulse's start on that is not black. */
    struct range best; /* Those that the pulse touches, if they are enough, or else the widest. */
};

static struct black_pixels find_black(const struct sensor_extent *columns,
                                      const struct line_readout *readout, struct range clamp) {
    const int64_t total = extent_total(columns);
    const int64_t blocks[2][2] = {
        {columns->dummy.value, columns->dummy.value + columns->black_front.value},
        {total - columns->black_rear.value, total}};
    struct black_pixels black = {.reach = clamp.start};
    int64_t best_score = 0;
    for (size_t i = 0; i < readout->bursts.count * COUNT_OF(blocks); i++) {
        const struct h_burst *burst = &readout->bursts.items[i / COUNT_OF(blocks)];
        const int64_t *block = blocks[i % COUNT_OF(blocks)];
        const int64_t shift = burst->start - burst->column;
        const struct range range = {.start = max(block[0] + shift, burst->start),
                                    .end = min(block[1] + shift, burst->end)};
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

void check_clamp_black(const struct checker *checker, const struct line_class *lines) {
    const struct line_shape *shape = lines->shape;
    const struct sensor_extent *columns = &checker->sheet->sensor.columns;
    const struct line_readout readout = readout_of(checker, lines);
    struct range clamp;
    /* The columns of a last line of another length wrap round into a line of the usual one. */
    for (size_t cursor = 0;
         readout.columns > 0 && shape->length == shape->line->length.value &&
         next_range(&shape->traces[SIGNAL_CLPOB], shape->length, &cursor, &clamp);) {
        const struct black_pixels black = find_black(columns, &readout, clamp);
        if (black.reach >= clamp.end ||
            allowed_at(checker, columns->active.origin.span, RULE_CLAMP_NOT_BLACK)) {
            continue;
        }
        struct diagnostic *diagnostic = report(
            checker->diagnostics, RULE_CLAMP_NOT_BLACK,
            span_or(shape->line->clpob.origin.span, clamp.span),
            "CLPOB covers %" PRId64 "..%" PRId64 ", but at pixel %" PRId64 " %s", clamp.start,
            clamp.end, black.reach, other_than_black(columns, &readout, black.reach));
        add_note(diagnostic, columns->active.origin.span,
                 "line '%s' clocks these columns out from pixel %" PRId64 " on",
                 shape->line->heading.name, readout.bursts.items[0].start);
        const int64_t margin = chip_count(checker->sheet->chip, "inhibit_pixels");
        const int64_t end = min(black.best.end, shape->length - margin - 1);
        if (end > black.best.start) {
            add_help(diagnostic, "keep it within the black pixels at %" PRId64 "..%" PRId64,
                     black.best.start, end);
        } else {
            add_help(diagnostic, "no black pixel is in reach in this line: clamp in a region of "
                                 "black rows instead");
        }
    }
}
