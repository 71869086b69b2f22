/* Converting numbers, and ranges of them. A number takes its property's unit, is rounded once, and
 * is checked against the chip's limits. Each bound of a range becomes one toggle. */
#include "compiler/front/resolve/convert.h"

#include "compiler/model/chip/alternatives.h"
#include "compiler/model/chip/scale.h"

#include <inttypes.h>
#include <string.h>

/* Bounds for when the chip states none. No sum or product of such values overflows later. */
#define MAX_COUNT ((int64_t)1 << 24)
#define MAX_TIME ((int64_t)1 << 44)

static const char *describe_expected(enum unit unit) {
    return unit == UNIT_TIME ? "a time" : describe_dimension(quantity_of_unit(unit));
}

/* `1/60s` is a sixtieth of a hertz, and whoever writes it means "1s/60". Whoever writes `60Hz`
 * means its period, which is the same. */
static void suggest_time(struct resolver *resolver, struct diagnostic *diagnostic,
                         struct rational hertz, struct span span) {
    const char *written = sources_quote(resolver->diagnostics->sources, span);
    const bool is_rate =
        hertz.numerator >= hertz.denominator || strstr(lower_cased(resolver->arena, written), "hz");
    const char *time =
        is_rate ? format_string(resolver->arena, strpbrk(written, "+-*/") ? "1 / (%s)" : "1 / %s",
                                written)
                : format_string(resolver->arena, "%" PRId64 "s/%" PRId64, hertz.numerator,
                                hertz.denominator);
    add_help(diagnostic, "%s, write %s",
             is_rate ? "for its period" : "a unit belongs to the number before it: for a time",
             time);
    add_fix(diagnostic, span, "%s", time);
}

static void report_wrong_unit(const struct conversion *conversion, struct value value,
                              struct span span) {
    struct resolver *resolver = conversion->resolver;
    const enum unit unit = conversion->property ? conversion->property->unit : UNIT_NONE;
    const bool is_quantity = value.kind == VALUE_QUANTITY;
    const bool guessed = is_quantity && value.quantity.guessed;
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_WRONG_UNIT, span, "'%s' takes %s, not %s",
               conversion->name, describe_expected(unit),
               guessed ? "a time plus a bare number" : describe_value(resolver, value));
    const bool wants_time = same_dimension(quantity_of_unit(unit), quantity_of_unit(UNIT_PIXELS));
    if (!is_quantity) {
        add_help(diagnostic, "write a number");
    } else if (conversion->assignment->hidden_region && unit == UNIT_LINES) {
        const struct block *region = conversion->assignment->hidden_region;
        add_help(diagnostic,
                 "'%s' also names something outside the field; for the region, write %s.%s",
                 region->name.text, region->parent->name.text, region->name.text);
    } else if (guessed) {
        add_help(diagnostic, "give the bare number its unit, where the sum is written");
    } else if (is_bare(value.quantity)) {
        add_help(diagnostic, "times and frequencies always need their unit, as in %s",
                 unit == UNIT_HERTZ         ? "28.64MHz"
                 : unit == UNIT_NANOSECONDS ? "4ns"
                                            : "10ms");
    } else if (wants_time && same_dimension(value.quantity, quantity_of_unit(UNIT_HERTZ))) {
        suggest_time(resolver, diagnostic, value.quantity.size, span);
    } else if (wants_time || unit == UNIT_LINES) {
        add_help(diagnostic,
                 "only time, pixels and steps convert; go through a line's or a field's "
                 "duration, as in 100 * NAME.duration");
    } else {
        add_help(diagnostic, unit == UNIT_NONE ? "leave the unit out%s" : "write it in %s",
                 unit_symbol(unit));
    }
}

bool convert_exact(const struct conversion *conversion, struct value value, struct span span,
                   struct rational *exact) {
    const enum unit unit = conversion->property ? conversion->property->unit : UNIT_NONE;
    const struct quantity one = quantity_of_unit(unit);
    const bool may_be_bare = unit != UNIT_TIME && unit != UNIT_HERTZ && unit != UNIT_NANOSECONDS;
    const bool takes_rows =
        unit != UNIT_NONE || (conversion->property && conversion->property->type == TYPE_NUMBER);
    if (value.kind == VALUE_QUANTITY && takes_rows) {
        value.quantity = rows_as_count(value.quantity, one);
    }
    if (value.kind == VALUE_QUANTITY && is_bare(value.quantity) && may_be_bare) {
        *exact = value.quantity.size;
        return true;
    }
    if (value.kind != VALUE_QUANTITY || !same_dimension(value.quantity, one) ||
        (value.quantity.guessed && unit != UNIT_PIXELS)) {
        report_wrong_unit(conversion, value, span);
        return false;
    }
    if (needs_clock(value.quantity, one) && !rational_valid(conversion->clock)) {
        return false;
    }
    *exact = rational_divide(in_measure(value.quantity, time_measure(one), conversion->clock,
                                        conversion->resolver->sheet->chip->edges.steps_per_pixel)
                                 .size,
                             one.size);
    return quantity_value(conversion->resolver, quantity_bare(*exact), span).kind != VALUE_ERROR;
}

static void note_rounding(const struct conversion *conversion, struct rational asked,
                          struct rational obtained, struct span span) {
    if (rational_compare(asked, obtained) != 0) {
        struct arena *arena = conversion->resolver->arena;
        const struct block *block = conversion->assignment->block;
        const struct rounding rounding = {
            .property = format_string(
                arena, "%s.%s", block->schema->name,
                property_name(conversion->resolver->sheet->chip, conversion->property)),
            .unit = unit_symbol(conversion->property->unit),
            .asked = asked,
            .obtained = obtained,
            .span = span};
        LIST_PUSH(arena, conversion->resolver->roundings,
                  (struct pending_rounding){rounding, conversion->assignment});
    }
}

bool convert_whole(const struct conversion *conversion, struct value value, struct span span,
                   int64_t *whole) {
    struct rational exact;
    if (!convert_exact(conversion, value, span, &exact)) {
        return false;
    }
    *whole = rational_round(exact);
    note_rounding(conversion, exact, rational_whole(*whole), span);
    return true;
}

static const char *with_unit(const struct conversion *conversion, struct rational value) {
    const bool counts_rows = same_word(conversion->name, "rows");
    return describe_amount(conversion->resolver->arena, value,
                           counts_rows ? "rows" : unit_symbol(conversion->property->unit));
}

static void offer_bound(const struct conversion *conversion, struct diagnostic *diagnostic,
                        struct span span, bool too_low, struct rational bound) {
    const enum unit unit = conversion->property->unit;
    const bool may_be_bare =
        unit == UNIT_PIXELS || unit == UNIT_STEPS || unit == UNIT_LINES || unit == UNIT_FIELDS;
    add_help(diagnostic, "make it at %s %s", too_low ? "least" : "most",
             with_unit(conversion, bound));
    struct arena *arena = conversion->resolver->arena;
    add_value_fix(conversion->resolver->diagnostics, diagnostic, span,
                  format_string(arena, "%s%s", rational_format(arena, bound, 3),
                                may_be_bare ? "" : unit_symbol(unit)));
}

static struct diagnostic *report_range(const struct conversion *conversion, struct span span,
                                       struct rational value, struct rational low,
                                       struct rational high) {
    const bool rises = rational_compare(low, high) <= 0;
    struct diagnostic *diagnostic =
        report(conversion->resolver->diagnostics, RULE_OUT_OF_RANGE, span,
               "'%s' comes to %s, and the %s takes %s to %s", conversion->name,
               with_unit(conversion, value), conversion->resolver->sheet->chip->title,
               rational_format(conversion->resolver->arena, rises ? low : high, 3),
               with_unit(conversion, rises ? high : low));
    const bool too_low = rational_compare(value, rises ? low : high) < 0;
    offer_bound(conversion, diagnostic, span, too_low, too_low == rises ? low : high);
    return diagnostic;
}

/* A line may be longer than a toggle can count. The clamp belongs on the black pixels, so the
 * nearest position that the chip takes is no remedy. */
static bool is_late_clamp(const struct conversion *conversion, int64_t value) {
    const struct chip_property *length =
        chip_property(conversion->resolver->sheet->chip, "line", "length");
    return conversion->assignment->block->schema == &line_schema &&
           same_string(conversion->property->name, "clpob") && conversion->on_chip && length &&
           value > conversion->on_chip->maximum && value <= length->maximum;
}

/* `base` is what has been added to the number at `span`: for a width, its range's start. */
static bool check_sum(const struct conversion *conversion, int64_t value, struct span span,
                      int64_t base) {
    const enum unit unit = conversion->property->unit;
    int64_t low = conversion->property->minimum;
    int64_t high = unit == UNIT_STEPS ? conversion->resolver->sheet->chip->edges.steps_per_pixel - 1
                   : unit == UNIT_TIME ? MAX_TIME
                                       : MAX_COUNT;
    if (conversion->on_chip) {
        low = max(low, conversion->on_chip->minimum);
        high = min(high, conversion->on_chip->maximum);
    }
    if (value >= low && value <= high) {
        return true;
    }
    struct diagnostic *diagnostic =
        value < low && high >= MAX_COUNT
            ? report(conversion->resolver->diagnostics, RULE_OUT_OF_RANGE, span,
                     "'%s' comes to %s, which is too little", conversion->name,
                     with_unit(conversion, rational_whole(value)))
            : report_range(conversion, span, rational_whole(value), rational_whole(low),
                           rational_whole(high));
    offer_bound(conversion, diagnostic, span, value < low,
                rational_whole((value < low ? low : high) - base));
    if (diagnostic && is_late_clamp(conversion, value)) {
        diagnostic->fix = (struct fix){0};
        add_help(diagnostic,
                 "to reach black pixels at the line's end, move 'hblk' and the pattern's "
                 "'start' later: the last columns then wrap round to the line's start, "
                 "where 'clpob' can take them");
    }
    return false;
}

bool check_bounds(const struct conversion *conversion, int64_t value, struct span span) {
    return check_sum(conversion, value, span, 0);
}

bool convert_scaled(const struct conversion *conversion, struct value value, struct span span,
                    int64_t *code) {
    struct rational exact;
    if (!convert_exact(conversion, value, span, &exact)) {
        return false;
    }
    if (!conversion->on_chip || conversion->on_chip->scale.segment_count == 0) {
        report_unsupported(conversion->resolver, conversion->assignment);
        return false;
    }
    const struct scale *scale = &conversion->on_chip->scale;
    int32_t nearest = 0;
    if (!scale_nearest(scale, exact, &nearest)) {
        report_range(conversion, span, exact, scale_value(scale, scale_first_code(scale)),
                     scale_value(scale, scale_last_code(scale)));
        return false;
    }
    note_rounding(conversion, exact, scale_value(scale, nearest), span);
    *code = nearest;
    return true;
}

bool check_count(const struct conversion *conversion, size_t count, const char *noun,
                 struct span excess) {
    const int64_t most = conversion->on_chip ? conversion->on_chip->most : 0;
    if (most == 0 || (int64_t)count <= most) {
        return true;
    }
    struct resolver *resolver = conversion->resolver;
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_CAPACITY, excess,
               "'%s' has %s, and the %s takes %" PRId64, conversion->name,
               counted(resolver->arena, (int64_t)count, noun), resolver->sheet->chip->title, most);
    note_chips_holding(diagnostic, conversion->assignment->block->schema->name,
                       property_name(conversion->resolver->sheet->chip, conversion->property),
                       (int64_t)count);
    add_help(diagnostic, "remove %s", counted(resolver->arena, (int64_t)count - most, noun));
    return false;
}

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

static bool check_level(const struct conversion *conversion, const struct element *element,
                        struct toggles *toggles) {
    const struct property_schema *property = conversion->property;
    const bool is_shape = property->type == TYPE_WAVEFORM || property->type == TYPE_CLOCK;
    const enum level before =
        element == conversion->list.list.elements ? element->level : toggles->level;
    toggles->level = element->level == LEVEL_NONE ? toggles->level : element->level;
    if (element->level == LEVEL_NONE || sets_h1(property) ||
        (is_shape && (before == LEVEL_LOW) == (element->level == LEVEL_LOW)) ||
        (property->type == TYPE_PULSE && element->level == LEVEL_HIGH)) {
        return true;
    }
    add_help(report(conversion->resolver->diagnostics, RULE_WRONG_UNIT, element->span,
                    is_shape ? "'%s' takes one level, for all its ranges"
                             : "'%s' takes ranges with no level",
                    conversion->name),
             is_shape ? "give the level once, before the first range"
                      : "leave the level out: the ranges say where it is active");
    return false;
}

static void report_not_range(const struct conversion *conversion, const struct element *element) {
    if (element->form == FORM_SINGLE && element->from.like_range) {
        add_help(report(conversion->resolver->diagnostics, RULE_SYNTAX, element->from_span,
                        "this is a subtraction, and '%s' takes a range", conversion->name),
                 "write two points between the ends, as in 56..392");
    } else if (element == conversion->list.list.elements || element->form != FORM_SINGLE ||
               element[-1].form != FORM_SINGLE) { /* A list of edges is one mistake. */
        add_help(report_wrong_type(conversion, element, "ranges"),
                 "write START..END, or START for WIDTH");
    }
}

static bool check_open_ends(const struct conversion *conversion, const struct element *element) {
    const enum property_type type = conversion->property->type;
    const struct element *first = conversion->list.list.elements;
    const bool no_start = element->from_span.start == 0;
    const bool no_end = element->to_span.start == 0;
    if ((no_start && element > first) ||
        (no_end && element < first + conversion->list.list.count - 1)) {
        add_help(report(conversion->resolver->diagnostics,
                        type == TYPE_BLANKING ? RULE_HBLK_ORDER : RULE_TOGGLE_ORDER, element->span,
                        "this open range of '%s' overlaps its neighbour", conversion->name),
                 "only the first range may leave out its start, and only the last its end");
        return false;
    }
    if (no_end && type != TYPE_WAVEFORM && type != TYPE_RANGES && type != TYPE_BLANKING &&
        (type != TYPE_CLOCK || no_start)) {
        add_help(report(conversion->resolver->diagnostics, RULE_MISSING, element->span,
                        "this range of '%s' has no end", conversion->name),
                 "write START..END, or START for WIDTH");
        return false;
    }
    return true;
}

/* A clock's range may run to the pixel's end, or by its width into the next pixel. */
static bool convert_end(const struct conversion *conversion, const struct element *element,
                        int64_t start, int64_t *end) {
    if (!convert_whole(conversion, element->to, element->to_span, end)) {
        return false;
    }
    const bool is_clock = conversion->property->type == TYPE_CLOCK;
    const int64_t steps = conversion->resolver->sheet->chip->edges.steps_per_pixel;
    const bool wraps = is_clock && (element->form == FORM_WIDTH ? *end < steps : *end == steps);
    if (element->form == FORM_WIDTH && *end < 0) {
        offer_bound(conversion,
                    report(conversion->resolver->diagnostics, RULE_OUT_OF_RANGE, element->to_span,
                           "this range of '%s' has a negative width", conversion->name),
                    element->to_span, true, rational_whole(1));
        return false;
    }
    if (element->form == FORM_WIDTH) {
        *end = *end > INT64_MAX - start ? *end : *end + start;
    }
    *end = wraps ? *end % steps : *end;
    return check_sum(conversion, *end, element->to_span,
                     element->form == FORM_WIDTH && !is_clock ? start : 0);
}

static bool convert_range(const struct conversion *conversion, const struct element *element,
                          struct toggles *toggles) {
    const enum property_type type = conversion->property->type;
    const bool blanking = sets_h1(conversion->property);
    const bool is_one_line =
        type == TYPE_LINE_SET && element->form == FORM_SINGLE && !element->from.like_range;
    if (element->form != FORM_RANGE && element->form != FORM_WIDTH && !is_one_line) {
        report_not_range(conversion, element);
        return false;
    }
    if (!check_level(conversion, element, toggles) ||
        (!is_one_line && !check_open_ends(conversion, element))) {
        return false;
    }
    int64_t start = 0;
    int64_t end = 0;
    const bool has_start = element->from_span.start != 0;
    const bool start_valid =
        !has_start || (convert_whole(conversion, element->from, element->from_span, &start) &&
                       check_bounds(conversion, start, element->from_span));
    if (!start_valid && is_late_clamp(conversion, start)) {
        return false;
    }
    if (has_start || (type != TYPE_WAVEFORM && type != TYPE_RANGES)) {
        add_toggle(toggles, start, span_or(element->from_span, element->span), blanking);
    } else {
        toggles->starts_on = true;
    }
    if (element->to_span.start != 0) {
        if (!convert_end(conversion, element, start_valid ? start : 0, &end)) {
            return false;
        }
        add_toggle(toggles, end, element->to_span, blanking);
    } else if (is_one_line || type == TYPE_CLOCK) {
        add_toggle(toggles, is_one_line && start_valid ? start + 1 : 0, element->span, blanking);
    }
    return start_valid;
}

static bool convert_external(const struct conversion *conversion, struct waveform *waveform) {
    const struct element *element = conversion->list.list.elements;
    waveform->external = true;
    waveform->initial = element->level == LEVEL_HIGH;
    return check_level(conversion, element, &(struct toggles){0}) &&
           check_word(conversion, "external", element->from_span);
}

bool convert_waveform(const struct conversion *conversion, struct waveform *waveform) {
    const enum property_type type = conversion->property->type;
    const struct element *elements = conversion->list.list.elements;
    const size_t count = conversion->list.list.count;
    if (count == 1 && elements->form == FORM_LEVEL && type == TYPE_WAVEFORM) {
        waveform->initial = elements->level == LEVEL_HIGH;
        return true;
    }
    if (count == 1 && conversion->property->flags & MAY_BE_EXTERNAL &&
        elements->form == FORM_SINGLE && is_word(elements->from, "external")) {
        return convert_external(conversion, waveform);
    }
    if (count > 1 && (type == TYPE_CLOCK || type == TYPE_LINE_RANGE)) {
        add_help(report_wrong_type(conversion, NULL, "one range"),
                 "write START..END, which may wrap round");
        return false;
    }
    if (type != TYPE_LINE_SET && report_decimal_comma(conversion->resolver, conversion->list)) {
        return false;
    }
    struct toggles toggles = {.items =
                                  NEW_ARRAY(conversion->resolver->arena, struct toggle, 2 * count)};
    bool valid = true;
    for (size_t index = 0; index < count; index++) {
        valid = convert_range(conversion, &elements[index], &toggles) && valid;
    }
    const bool rests_high = toggles.level == LEVEL_LOW && !sets_h1(conversion->property);
    waveform->initial = toggles.starts_on != rests_high;
    waveform->toggles = toggles.items;
    waveform->count = toggles.count;
    const size_t most = conversion->on_chip ? (size_t)conversion->on_chip->most : 0;
    return valid && (type == TYPE_LINE_SET || most >= toggles.count ||
                     check_count(conversion, toggles.count, "toggle", toggles.items[most].span));
}
