/* Landing ranges: each bound that is written becomes one toggle. */
#include "compiler/front/resolve/landing.h"

struct toggles {
    struct toggle *items;
    size_t count;
    enum level level; /* The last that was written. */
    bool starts_on;
};

static void add_toggle(struct toggles *toggles, int64_t at, struct span span, bool blanking) {
    toggles->items[toggles->count++] =
        (struct toggle){at, span, blanking && toggles->level == LEVEL_HIGH};
}

static bool sets_h1(const struct property_schema *property) {
    return property->type == TYPE_BLANKING || (property->flags & TAKES_LEVEL) != 0;
}

static bool check_level(const struct landing *landing, const struct piece *piece,
                        struct toggles *toggles) {
    const struct property_schema *property = landing->property;
    const bool is_shape = property->type == TYPE_WAVEFORM || property->type == TYPE_CLOCK;
    const enum level before = piece == landing->list.list.pieces ? piece->level : toggles->level;
    toggles->level = piece->level == LEVEL_NONE ? toggles->level : piece->level;
    if (piece->level == LEVEL_NONE || sets_h1(property) ||
        (is_shape && (before == LEVEL_LOW) == (piece->level == LEVEL_LOW)) ||
        (property->type == TYPE_PULSE && piece->level == LEVEL_HIGH)) {
        return true;
    }
    add_help(report(landing->resolver->diagnostics, RULE_WRONG_UNIT, piece->span,
                    is_shape ? "'%s' takes one level, for all its ranges"
                             : "'%s' takes ranges with no level",
                    landing->name),
             is_shape ? "give the level once, before the first range"
                      : "leave the level out: the ranges say where it is active");
    return false;
}

static void report_not_range(const struct landing *landing, const struct piece *piece) {
    if (piece->form == FORM_SINGLE && piece->from.like_range) {
        add_help(report(landing->resolver->diagnostics, RULE_SYNTAX, piece->from_span,
                        "this is a subtraction, and '%s' takes a range", landing->name),
                 "write two points between the ends, as in 56..392");
    } else {
        add_help(report_shape(landing, piece, "ranges"), "write START..END, or START for WIDTH");
    }
}

static bool check_open_ends(const struct landing *landing, const struct piece *piece) {
    const enum property_type type = landing->property->type;
    const struct piece *first = landing->list.list.pieces;
    const bool no_start = piece->from_span.start == 0;
    const bool no_end = piece->to_span.start == 0;
    if ((no_start && piece > first) || (no_end && piece < first + landing->list.list.count - 1)) {
        add_help(report(landing->resolver->diagnostics,
                        type == TYPE_BLANKING ? RULE_HBLK_ORDER : RULE_TOGGLE_ORDER, piece->span,
                        "this open range of '%s' overlaps its neighbour", landing->name),
                 "only the first range may leave out its start, and only the last its end");
        return false;
    }
    if (no_end && type != TYPE_WAVEFORM && type != TYPE_RANGES && type != TYPE_BLANKING &&
        (type != TYPE_CLOCK || no_start)) {
        add_help(report(landing->resolver->diagnostics, RULE_MISSING, piece->span,
                        "this range of '%s' has no end", landing->name),
                 "write START..END, or START for WIDTH");
        return false;
    }
    return true;
}

/* A clock's range may run to the pixel's end, or by its width into the next pixel. */
static bool land_end(const struct landing *landing, const struct piece *piece, int64_t start,
                     int64_t *end) {
    if (!land_whole(landing, piece->to, piece->to_span, end)) {
        return false;
    }
    const bool is_clock = landing->property->type == TYPE_CLOCK;
    const int64_t steps = landing->resolver->sheet->chip->edges.steps_per_pixel;
    const bool wraps = is_clock && (piece->form == FORM_WIDTH ? *end < steps : *end == steps);
    if (piece->form == FORM_WIDTH && *end < 0) {
        add_help(report(landing->resolver->diagnostics, RULE_OUT_OF_RANGE, piece->to_span,
                        "this range of '%s' has a negative width", landing->name),
                 "make it at least 1");
        return false;
    }
    if (piece->form == FORM_WIDTH) {
        *end = *end > INT64_MAX - start ? *end : *end + start;
    }
    *end = wraps ? *end % steps : *end;
    return check_bounds(landing, *end, piece->to_span);
}

static bool land_range(const struct landing *landing, const struct piece *piece,
                       struct toggles *toggles) {
    const enum property_type type = landing->property->type;
    const bool blanking = sets_h1(landing->property);
    const bool is_one_line =
        type == TYPE_LINE_SET && piece->form == FORM_SINGLE && !piece->from.like_range;
    if (piece->form != FORM_RANGE && piece->form != FORM_WIDTH && !is_one_line) {
        report_not_range(landing, piece);
        return false;
    }
    if (!check_level(landing, piece, toggles) ||
        (!is_one_line && !check_open_ends(landing, piece))) {
        return false;
    }
    int64_t start = 0;
    int64_t end = 0;
    const bool has_start = piece->from_span.start != 0;
    const bool start_landed =
        !has_start || (land_whole(landing, piece->from, piece->from_span, &start) &&
                       check_bounds(landing, start, piece->from_span));
    if (has_start || (type != TYPE_WAVEFORM && type != TYPE_RANGES)) {
        add_toggle(toggles, start, span_or(piece->from_span, piece->span), blanking);
    } else {
        toggles->starts_on = true;
    }
    if (piece->to_span.start != 0) {
        if (!land_end(landing, piece, start_landed ? start : 0, &end)) {
            return false;
        }
        add_toggle(toggles, end, piece->to_span, blanking);
    } else if (is_one_line || type == TYPE_CLOCK) {
        add_toggle(toggles, is_one_line && start_landed ? start + 1 : 0, piece->span, blanking);
    }
    return start_landed;
}

static bool land_external(const struct landing *landing, struct waveform *waveform) {
    const struct piece *piece = landing->list.list.pieces;
    waveform->external = true;
    waveform->initial = piece->level == LEVEL_HIGH;
    return check_level(landing, piece, &(struct toggles){0}) &&
           check_word(landing, "external", piece->from_span);
}

bool land_waveform(const struct landing *landing, struct waveform *waveform) {
    const enum property_type type = landing->property->type;
    const struct piece *pieces = landing->list.list.pieces;
    const size_t count = landing->list.list.count;
    if (count == 1 && pieces->form == FORM_LEVEL && type == TYPE_WAVEFORM) {
        waveform->initial = pieces->level == LEVEL_HIGH;
        return true;
    }
    if (count == 1 && landing->property->flags & MAY_BE_EXTERNAL && pieces->form == FORM_SINGLE &&
        is_word(pieces->from, "external")) {
        return land_external(landing, waveform);
    }
    if (count > 1 && (type == TYPE_CLOCK || type == TYPE_LINE_RANGE)) {
        add_help(report_shape(landing, NULL, "one range"),
                 "write START..END, which may wrap round");
        return false;
    }
    if (type != TYPE_LINE_SET && report_decimal_comma(landing->resolver, landing->list)) {
        return false;
    }
    struct toggles toggles = {.items =
                                  NEW_ARRAY(landing->resolver->arena, struct toggle, 2 * count)};
    bool sound = true;
    for (size_t index = 0; index < count; index++) {
        sound = land_range(landing, &pieces[index], &toggles) && sound;
    }
    const bool rests_high = toggles.level == LEVEL_LOW && !sets_h1(landing->property);
    waveform->initial = toggles.starts_on != rests_high;
    waveform->toggles = toggles.items;
    waveform->count = toggles.count;
    const size_t most = landing->taken ? (size_t)landing->taken->most : 0;
    return sound && (type == TYPE_LINE_SET || most >= toggles.count ||
                     check_count(landing, toggles.count, "toggle", toggles.items[most].span));
}
