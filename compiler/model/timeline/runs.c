/* One pass down a field's marks, which makes a run of the lines between each two. */
#include "compiler/model/timeline/runs.h"

#include "compiler/model/timeline/sweep.h"
#include "compiler/model/timeline/trace.h"

struct known_shape {
    uint64_t tracks;
    const struct line_shape *shape;
};

struct pass {
    struct unfolding *unfolding;
    const struct field *field;
    const struct mark *mark; /* The first that has not been passed. */
    const struct mark *end;
    uint64_t tracks;
    size_t region;
    const struct sweep *sweep;
    LIST(struct known_shape) shapes; /* Of the region. */
};

static struct line_shape *new_shape(const struct pass *pass, enum parity parity) {
    struct line_shape *shape = NEW(pass->unfolding->arena, struct line_shape);
    *shape = plain_shape(pass->unfolding, pass->field, &pass->field->regions.items[pass->region],
                         parity);
    apply_tracks(pass->unfolding, shape, pass->tracks);
    return shape;
}

static const struct line_shape *shared_shape(struct pass *pass, enum parity parity) {
    uint64_t tracks = pass->tracks & ~TRACK_BIT(TRACK_BOUNDARY);
    for (size_t index = 0; index < pass->shapes.count; index++) {
        const struct known_shape *known = &pass->shapes.items[index];
        if (known->tracks == tracks && known->shape->parity == parity) {
            return known->shape;
        }
    }
    const struct line_shape *shape = new_shape(pass, parity);
    LIST_PUSH(pass->unfolding->arena, pass->shapes, (struct known_shape){tracks, shape});
    return shape;
}

/* The shape of a line within which a signal has marks, which are passed. */
static const struct line_shape *marked_shape(struct pass *pass, int64_t line) {
    struct arena *arena = pass->unfolding->arena;
    struct line_shape *shape = new_shape(pass, line % 2 == 1 ? ODD : EVEN);
    for (; pass->mark < pass->end && pass->mark->line == line; pass->mark++) {
        struct edge edge = {.pixel = pass->mark->pixel, .span = pass->mark->span};
        struct trace *trace = &shape->traces[pass->mark->track];
        *trace = trace_merge(arena, *trace, (struct trace){.edges = &edge, .count = 1});
        pass->tracks ^= TRACK_BIT(pass->mark->track);
    }
    return shape;
}

static void begin_line(struct pass *pass, int64_t line) {
    for (; pass->mark < pass->end &&
           (pass->mark->line < line || (pass->mark->line == line && pass->mark->pixel <= 0));
         pass->mark++) {
        pass->tracks ^= TRACK_BIT(pass->mark->track);
    }
    size_t region = region_at(pass->field, line);
    if (region != pass->region) {
        pass->region = region;
        pass->shapes.count = 0;
        pass->sweep = pass->field->regions.items[region].sweep.value
                          ? unfold_sweep(pass->unfolding, pass->field, region)
                          : NULL;
    }
}

static struct line_run next_run(struct pass *pass, int64_t line, int64_t start) {
    begin_line(pass, line);
    struct line_run run = {
        .first_line = line, .line_count = 1, .start = start, .sweep = pass->sweep};
    if (pass->mark < pass->end && pass->mark->line == line) {
        run.shapes[line % 2] = marked_shape(pass, line);
        return run;
    }
    int64_t length = pass->field->length.value;
    run.line_count = (pass->mark < pass->end ? min(pass->mark->line, length) : length) - line;
    for (int64_t at = line; at < line + min(run.line_count, 2); at++) {
        run.shapes[at % 2] = shared_shape(pass, at % 2 == 1 ? ODD : EVEN);
    }
    return run;
}

void unfold_runs(struct unfolding *unfolding, struct field_timeline *timeline,
                 const struct marks *marks) {
    struct pass pass = {.unfolding = unfolding,
                        .field = timeline->field,
                        .mark = marks->list.items,
                        .end = marks->list.items + marks->list.count,
                        .region = SIZE_MAX};
    for (int64_t line = 0; line < timeline->field->length.value;) {
        struct line_run run = next_run(&pass, line, timeline->duration);
        LIST_PUSH(unfolding->arena, timeline->runs, run);
        timeline->duration += run.line_count * run_shape(&run, line)->length;
        line += run.line_count;
    }
}
