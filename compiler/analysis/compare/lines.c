/* Compares what one signal does in two lines, and puts each difference into words. */
#include "compiler/analysis/compare/lines.h"

#include "compiler/base/text.h"

#include <inttypes.h>

/* A moved toggle moves an edge in every repetition; this many say enough. */
#define MAX_MOVED_EDGES 4
#define MAX_LISTED_EDGES 8

static void add_remark(struct remarks *remarks, const struct trace_reader *reader,
                       const char *text) {
    LIST_PUSH(remarks->arena, remarks->list,
              (struct remark){text, reader->edge != NULL ? reader->edge->span : NO_SPAN});
}

static bool has_levels(enum signal signal) {
    return signal_is_v(signal) || signal == SIGNAL_LM;
}

static const char *level_name(enum signal signal, bool level) {
    static const char *const names[2][2] = {{"inactive", "active"}, {"low", "high"}};
    return names[has_levels(signal)][level];
}

static const char *edge_verb(enum signal signal, bool level) {
    static const char *const verbs[2][2] = {{"ends", "starts"}, {"falls", "rises"}};
    return verbs[has_levels(signal)][level];
}

static size_t change_count(struct trace_reader reader) {
    size_t count = 0;
    while (trace_reader_advance(&reader)) {
        count++;
    }
    return count;
}

/* "active in ..20, 60..70", "low in 98..224", "high". */
static const char *describe_line(struct arena *arena, enum signal signal,
                                 struct trace_reader reader) {
    size_t count = change_count(reader);
    if (count == 0) {
        return level_name(signal, reader.level);
    }
    bool in_range = has_levels(signal) ? !reader.level : true;
    struct text text = {.arena = arena};
    text_format(&text, "%s in %s", level_name(signal, in_range),
                reader.level == in_range ? ".." : "");
    for (size_t index = 0; index < MAX_LISTED_EDGES && trace_reader_advance(&reader); index++) {
        bool opens = reader.level == in_range;
        text_format(&text, "%s%" PRId64 "%s", opens && index > 0 ? ", " : "", reader.pixel,
                    opens ? ".." : "");
    }
    if (count > MAX_LISTED_EDGES) {
        text_format(&text, " and so on (%zu edges)", count);
    }
    return text_string(&text);
}

/* For two lines with as many edges. */
static void remark_on_edges(struct remarks *remarks, enum signal signal, struct trace_reader older,
                            struct trace_reader newer) {
    int64_t moved = 0;
    while (trace_reader_advance(&older) && trace_reader_advance(&newer)) {
        if (older.pixel != newer.pixel && ++moved <= MAX_MOVED_EDGES) {
            add_remark(remarks, &newer,
                       format_string(remarks->arena, "%s %s at %" PRId64 ", was %" PRId64,
                                     remarks->subject, edge_verb(signal, newer.level), newer.pixel,
                                     older.pixel));
        }
    }
    if (moved > MAX_MOVED_EDGES) {
        add_remark(remarks, &newer,
                   format_string(remarks->arena, "%s has %s moved as well", remarks->subject,
                                 counted(remarks->arena, moved - MAX_MOVED_EDGES, "later edge")));
    }
}

static bool h1_level(const struct line_view *view) {
    return view->reader.edge != NULL && view->reader.edge->h1_high;
}

/* A clock that stops with H1, or opposite to it, unless the line gives it a level. */
struct second_clock {
    const char *pin;
    size_t in_line; /* The offset of that level. */
    bool is_inverse;
};

static const struct second_clock second_clocks[] = {{"H2", offsetof(struct line, h2_level), true},
                                                    {"H3", offsetof(struct line, h3_level), false},
                                                    {"HL", offsetof(struct line, hl_level), false}};

static const struct number *own_level(const struct line_view *view,
                                      const struct second_clock *clock) {
    return (const struct number *)((const char *)view->line + clock->in_line);
}

static bool level_of(const struct line_view *view, const struct second_clock *clock) {
    const struct number *own = own_level(view, clock);
    return own->origin.given ? own->value != 0 : h1_level(view) != clock->is_inverse;
}

static void remark_on_stop(struct remarks *remarks, const char *pin,
                           const struct trace_reader *reader, bool older, bool newer) {
    if (older != newer) {
        add_remark(remarks, reader,
                   format_string(remarks->arena, "%s stops %s at %" PRId64 ", was %s", pin,
                                 level_name(SIGNAL_V, newer), reader->pixel,
                                 level_name(SIGNAL_V, older)));
    }
}

/* The levels at which the H clocks stop, for two lines with as many HBLK edges. */
static void remark_on_stops(struct remarks *remarks, struct line_view older,
                            struct line_view newer) {
    do {
        if (newer.reader.level) {
            remark_on_stop(remarks, "H1", &newer.reader, h1_level(&older), h1_level(&newer));
        }
        for (const struct second_clock *clock = second_clocks;
             newer.reader.level && clock < second_clocks + COUNT_OF(second_clocks); clock++) {
            if (own_level(&older, clock)->origin.given || own_level(&newer, clock)->origin.given) {
                remark_on_stop(remarks, clock->pin, &newer.reader, level_of(&older, clock),
                               level_of(&newer, clock));
            }
        }
    } while (trace_reader_advance(&older.reader) && trace_reader_advance(&newer.reader));
}

/* The property that takes a signal from a pin, or NULL. */
static const struct waveform *external_source(const struct line *line, enum signal signal) {
    const struct waveform *waveform = signal == SIGNAL_HBLK    ? &line->by_parity[EVEN].hblk
                                      : signal == SIGNAL_CLPOB ? &line->clpob
                                      : signal == SIGNAL_PBLK  ? &line->pblk
                                      : signal == SIGNAL_CLPDM ? &line->clpdm
                                                               : NULL;
    return waveform != NULL && waveform->external ? waveform : NULL;
}

static const char *describe_view(struct arena *arena, enum signal signal,
                                 const struct line_view *view) {
    const struct waveform *source = external_source(view->line, signal);
    if (source == NULL) {
        return describe_line(arena, signal, view->reader);
    }
    return signal != SIGNAL_HBLK ? "external"
           : source->initial     ? "external with H1 high"
                                 : "external with H1 low";
}

static bool same_kind(enum signal signal, const struct line_view *older,
                      const struct line_view *newer) {
    const struct waveform *old_source = external_source(older->line, signal);
    const struct waveform *new_source = external_source(newer->line, signal);
    if (old_source != NULL || new_source != NULL) {
        return old_source != NULL && new_source != NULL &&
               (signal != SIGNAL_HBLK || old_source->initial == new_source->initial);
    }
    return older->reader.level == newer->reader.level &&
           change_count(older->reader) == change_count(newer->reader);
}

void compare_views(struct remarks *remarks, enum signal signal, const struct line_view *older,
                   const struct line_view *newer) {
    if (same_kind(signal, older, newer)) {
        remark_on_edges(remarks, signal, older->reader, newer->reader);
        if (signal == SIGNAL_HBLK) {
            remark_on_stops(remarks, *older, *newer);
        }
        return;
    }
    struct trace_reader first_edge = newer->reader;
    trace_reader_advance(&first_edge);
    add_remark(remarks, &first_edge,
               format_string(remarks->arena, "%s is %s, was %s", remarks->subject,
                             describe_view(remarks->arena, signal, newer),
                             describe_view(remarks->arena, signal, older)));
}
