/* The HBLK of one H pattern. A sheet only lists the ranges in which the H clocks stop, and lowering
 * takes the first of the chip's three modes that makes exactly those:
 *
 * - six toggles;
 * - one long range, with up to three bursts of H clocks that repeat within it (Figure 26);
 * - one long range of up to six repeat areas. Each has bursts at the same three places, but of
 *   lengths of its own (Figures 28 and 29).
 *
 * The datasheet calls the last two its pixel-mixing modes. */
#include "backends/ad9979/ad9979.h"
#include "compiler/codegen/slots.h"
#include "compiler/model/chip/alternatives.h"

/* The values of HBLKMODE. */
enum { MODE_TOGGLES, MODE_REPEATS, MODE_AREAS };
enum { HBLK_TOGGLES = 6, MAX_REPEATS = 255, AREA_COUNT = 6, GROUP_COUNT = 3 };
enum { PULSE_BITS = 4, MAX_PULSES = 15 };

static const char *const groups[GROUP_COUNT] = {"A", "B", "C"};

/* With repeat areas, the odd lines' toggle fields hold H1's pulses instead, and the even lines'
 * hold H2's.
 */
static struct field_name toggle_name(enum parity parity, size_t index, size_t pattern) {
    return LABELLED(parity == ODD ? "O" : "E", "HBLKTOG@#_#", index + 1, pattern);
}

static struct toggle_fields toggle_fields_of(enum parity parity, size_t pattern, int64_t delay) {
    return (struct toggle_fields){toggle_name(parity, 0, pattern), .count = HBLK_TOGGLES,
                                  .delay = delay};
}

/* ---- The levels at which the clocks stop ---- */

/* The waveform that gives H1's level: that of even lines, unless they are never blanked. */
static const struct waveform *first_hblk(const struct line *line) {
    const struct waveform *even = &line->by_parity[EVEN].hblk;
    return even->count > 0 || even->external ? even : &line->by_parity[ODD].hblk;
}

static bool h1_level(const struct line *line) {
    const struct waveform *hblk = first_hblk(line);
    return hblk->external ? hblk->initial : hblk->count > 0 && hblk->toggles[0].h1_high;
}

static bool is_ever_blanked(const struct line *line) {
    return first_hblk(line)->count > 0 || first_hblk(line)->external;
}

/* A copy of a line may keep a level that it has no HBLK for. */
static bool level_or(const struct line *line, const struct number *level, bool otherwise) {
    return level->origin.given && is_ever_blanked(line) ? level->value != 0 : otherwise;
}

static bool h2_level(const struct line *line) {
    return level_or(line, &line->h2_level, !h1_level(line));
}

static bool hl_level(const struct line *line) {
    return level_or(line, &line->hl_level, h1_level(line));
}

bool ad9979_same_blanking(const struct line *left, const struct line *right) {
    return waveform_equal(&left->by_parity[EVEN].hblk, &right->by_parity[EVEN].hblk) &&
           waveform_equal(&left->by_parity[ODD].hblk, &right->by_parity[ODD].hblk) &&
           h2_level(left) == h2_level(right) && hl_level(left) == hl_level(right);
}

static void check_one_level(const struct lowering *lowering, const struct line *line) {
    for (enum parity parity = EVEN; parity <= ODD; parity++) {
        const struct waveform *hblk = &line->by_parity[parity].hblk;
        for (size_t i = 0; i < hblk->count; i += 2) {
            if (hblk->toggles[i].h1_high != h1_level(line)) {
                struct diagnostic *message = refuse_difference(
                    lowering, hblk->toggles[i].span, first_hblk(line)->origin.span,
                    "level of H1 for a line's HBLK", "the first range");
                note_chips_reaching(message, "hblk_levels", 2);
                add_help(message, "give every range of the line, odd and even, the same level");
                return;
            }
        }
    }
}

static void lower_levels(const struct lowering *lowering, const struct line *line, size_t pattern) {
    struct registers *base = lowering->configuration->base;
    const struct span span = first_hblk(line)->origin.span;
    const struct number *hl_runs = &lowering->sheet->horizontal.hl_through_hblk;
    check_one_level(lowering, line);
    registers_set(base, FIELD("HBLKMASK_H1_#", pattern), h1_level(line), span);
    registers_set(base, FIELD("HBLKMASK_H2_#", pattern), h2_level(line),
                  span_or(line->h2_level.origin.span, span));
    if (!hl_runs->value) {
        registers_set(base, FIELD("HBLKMASK_HL_#", pattern), hl_level(line),
                      span_or(line->hl_level.origin.span, span));
    } else if (hl_level(line) != h1_level(line)) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_UNSUPPORTED, line->hl_level.origin.span,
                   "'hl_level' does nothing, because HL does not stop");
        add_note(message, hl_runs->origin.span, "this keeps HL running");
        add_help(message, "remove one of the two");
    }
}

static void lift_levels(const struct lifting *lifting, const struct registers *registers,
                        size_t pattern, struct line *line) {
    const bool h1_high = registers_get(registers, FIELD("HBLKMASK_H1_#", pattern));
    const struct number h2 = lift_number(registers, FIELD("HBLKMASK_H2_#", pattern));
    const struct number hl = lift_number(registers, FIELD("HBLKMASK_HL_#", pattern));
    for (enum parity parity = EVEN; parity <= ODD; parity++) {
        struct waveform *hblk = &line->by_parity[parity].hblk;
        set_blanking_level(lifting->arena, hblk, h1_high);
        hblk->initial = hblk->external && h1_high;
    }
    if (!is_ever_blanked(line)) {
        return;
    }
    if (h2.value == h1_high) {
        line->h2_level = h2;
    }
    if (hl.value != h1_high && registers_get(registers, NAMED("HL_HBLK_EN"))) {
        line->hl_level = hl;
    }
}

/* ---- Lowering the ranges ---- */

/* A line's HBLK as one long range, and the toggles within it. Each pair of those is a burst. */
struct long_range {
    struct waveform ends; /* One toggle, if it lasts to the end of the line. */
    int64_t start;
    int64_t width;
    const struct toggle *inner[2]; /* By parity. */
    size_t inner_count[2];
};

/* False unless odd and even lines begin and end their blanking together. */
static bool find_long_range(struct arena *arena, const struct line *line,
                            struct long_range *range) {
    const struct waveform *even = &line->by_parity[EVEN].hblk;
    const struct waveform *odd = &line->by_parity[ODD].hblk;
    const bool has_end = even->count % 2 == 0;
    if (even->count == 0 || odd->count == 0 || even->count % 2 != odd->count % 2 ||
        even->toggles[0].at != odd->toggles[0].at ||
        (has_end && even->toggles[even->count - 1].at != odd->toggles[odd->count - 1].at)) {
        return false;
    }
    const struct toggle ends[] = {even->toggles[0], even->toggles[even->count - 1]};
    *range = (struct long_range){
        .ends = {even->origin, .toggles = arena_copy(arena, ends, sizeof ends),
                 .count = 1U + has_end},
        .start = ends[0].at,
        .width = (has_end ? ends[1].at : UNREACHED) - ends[0].at,
        .inner = {[EVEN] = even->toggles + 1, [ODD] = odd->toggles + 1},
        .inner_count = {[EVEN] = even->count - 1 - has_end, [ODD] = odd->count - 1 - has_end}};
    return true;
}

static void lower_long_range(const struct lowering *lowering, const struct long_range *range,
                             size_t pattern, int64_t mode, int64_t length, size_t repeats) {
    struct registers *base = lowering->configuration->base;
    const struct span span = range->ends.origin.span;
    const int64_t delay = lowering->sheet->horizontal.retime.value;
    const struct field_name names[] = {FIELD("HBLKSTART_#", pattern), FIELD("HBLKEND_#", pattern)};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        lower_toggles(
            lowering, base, &(struct toggle_fields){names[i], .count = 1, .delay = delay},
            &(struct waveform){.toggles = range->ends.toggles + i, .count = i < range->ends.count});
    }
    registers_set(base, FIELD("HBLKMODE_#", pattern), mode, span);
    registers_set(base, FIELD("HBLKLEN_#", pattern), length, span);
    registers_set(base, FIELD("HBLKREP_#", pattern), (int64_t)repeats, span);
}

/* The length of a repetition, if the bursts are that many repetitions of up to six toggles; or
 * else 0. */
static int64_t repetition_length(const struct long_range *range, size_t repeats) {
    const enum parity model = range->inner_count[EVEN] > 0 ? EVEN : ODD;
    const struct toggle *first = range->inner[model];
    const int64_t length =
        repeats == 1 ? range->width : first[range->inner_count[model] / repeats].at - first->at;
    for (enum parity parity = EVEN; parity <= ODD; parity++) {
        const struct toggle *inner = range->inner[parity];
        const size_t each = range->inner_count[parity] / repeats;
        if (range->inner_count[parity] % (2 * repeats) != 0 || each > HBLK_TOGGLES) {
            return 0;
        }
        for (size_t i = 0; i < range->inner_count[parity]; i++) {
            if (i < each ? inner[i].at - range->start >= length
                         : inner[i].at != inner[i - each].at + length) {
                return 0;
            }
        }
    }
    return length * (int64_t)repeats <= range->width ? length : 0;
}

static bool lower_repeats(const struct lowering *lowering, const struct long_range *range,
                          size_t pattern) {
    size_t repeats = 1;
    while (repeats <= MAX_REPEATS && repetition_length(range, repeats) == 0) {
        repeats++;
    }
    if (repeats > MAX_REPEATS) {
        return false;
    }
    lower_long_range(lowering, range, pattern, MODE_REPEATS, repetition_length(range, repeats),
                     repeats);
    for (enum parity parity = EVEN; parity <= ODD; parity++) {
        const struct toggle_fields fields = toggle_fields_of(parity, pattern, range->start);
        lower_toggles(lowering, lowering->configuration->base, &fields,
                      &(struct waveform){.toggles = range->inner[parity],
                                         .count = range->inner_count[parity] / repeats});
    }
    return true;
}

struct areas {
    int64_t length;
    int64_t lead; /* From the start of the range to the first area. */
    size_t count;
    int64_t starts[GROUP_COUNT]; /* Rising, from the start of an area. */
    size_t group_count;
    int64_t pulses[2][AREA_COUNT]; /* By parity: four bits for each group. */
    size_t odd_order[AREA_COUNT];
};

/* Finds a group's place among the rising starts, or makes one. False if there would be four. */
static bool add_group(struct areas *areas, int64_t start) {
    size_t place = 0;
    while (place < areas->group_count && areas->starts[place] < start) {
        place++;
    }
    if (place < areas->group_count && areas->starts[place] == start) {
        return true;
    }
    if (areas->group_count == GROUP_COUNT) {
        return false;
    }
    for (size_t i = areas->group_count++; i > place; i--) {
        areas->starts[i] = areas->starts[i - 1];
    }
    areas->starts[place] = start;
    return true;
}

/* False if the burst is too long, or reaches the next group or the next area. */
static bool add_burst(struct areas *areas, enum parity parity, int64_t from, int64_t pulses) {
    const size_t area = (size_t)(from / areas->length);
    size_t group = 0;
    while (areas->starts[group] != from % areas->length) {
        group++;
    }
    const int64_t next = group + 1 < areas->group_count ? areas->starts[group + 1] : areas->length;
    if (area >= AREA_COUNT || pulses > MAX_PULSES || areas->starts[group] + pulses >= next) {
        return false;
    }
    areas->pulses[parity][area] |= pulses << PULSE_BITS * group;
    areas->count = area < areas->count ? areas->count : area + 1;
    return true;
}

/* Odd lines have no areas of their own: they take those of the even lines, in any order. */
static bool order_odd_areas(struct areas *areas) {
    for (size_t place = 0; place < areas->count; place++) {
        size_t step = 0;
        while (step < areas->count &&
               areas->pulses[EVEN][(place + step) % areas->count] != areas->pulses[ODD][place]) {
            step++;
        }
        if (step == areas->count) {
            return false;
        }
        areas->odd_order[place] = (place + step) % areas->count;
    }
    return true;
}

/* Whether the bursts fit areas of the length and the lead that `areas` has. */
static bool fill_areas(struct areas *areas, const struct long_range *range) {
    const int64_t origin = range->start + areas->lead;
    bool fits = true;
    for (enum parity parity = EVEN; parity <= ODD; parity++) {
        for (size_t i = 0; fits && i < range->inner_count[parity]; i += 2) {
            fits = add_group(areas, (range->inner[parity][i].at - origin) % areas->length);
        }
    }
    for (enum parity parity = EVEN; parity <= ODD; parity++) {
        const struct toggle *inner = range->inner[parity];
        for (size_t i = 0; fits && i < range->inner_count[parity]; i += 2) {
            fits = add_burst(areas, parity, inner[i].at - origin, inner[i + 1].at - inner[i].at);
        }
    }
    return fits && areas->length * (int64_t)areas->count <= range->width && order_odd_areas(areas);
}

/* The areas may also begin late, with one of the groups, as those of Figure 29 do. */
static bool fill_late_areas(struct areas *areas, const struct long_range *range) {
    struct areas plain = *areas;
    fill_areas(&plain, range);
    int64_t first = range->width;
    for (enum parity parity = EVEN; parity <= ODD; parity++) {
        if (range->inner_count[parity] > 0) {
            first = min(first, range->inner[parity]->at - range->start);
        }
    }
    for (size_t group = 0; group < plain.group_count; group++) {
        const int64_t before = (first + plain.length - plain.starts[group]) % plain.length;
        *areas = (struct areas){.length = plain.length, .lead = first - before};
        if (areas->lead > 0 && fill_areas(areas, range)) {
            return true;
        }
    }
    return false;
}

static bool find_areas(struct areas *areas, const struct long_range *range,
                       bool (*fill)(struct areas *, const struct long_range *)) {
    for (int64_t length = 1; length <= range->width; length++) {
        *areas = (struct areas){.length = length};
        if (fill(areas, range)) {
            return true;
        }
    }
    return false;
}

static bool lower_areas(const struct lowering *lowering, const struct long_range *range,
                        size_t pattern) {
    struct areas areas;
    if (!find_areas(&areas, range, fill_areas) && !find_areas(&areas, range, fill_late_areas)) {
        return false;
    }
    struct registers *base = lowering->configuration->base;
    const struct span span = range->ends.origin.span;
    lower_long_range(lowering, range, pattern, MODE_AREAS, areas.length, areas.count);
    for (size_t group = 0; group < GROUP_COUNT; group++) {
        registers_set(base, LABELLED(groups[group], "HBLKSTART@_#", pattern),
                      group < areas.group_count ? areas.lead + areas.starts[group] : UNREACHED,
                      span);
    }
    for (size_t area = 0; area < areas.count; area++) {
        registers_set(base, toggle_name(ODD, area, pattern), areas.pulses[EVEN][area], span);
        registers_set(base, toggle_name(EVEN, area, pattern), areas.pulses[EVEN][area], span);
        registers_set(base, FIELD("HBLKALT_PAT#_#", area + 1, pattern),
                      (int64_t)areas.odd_order[area], span);
    }
    return true;
}

static void lower_mixing(const struct lowering *lowering, const struct line *line,
                         const struct waveform *longer, size_t pattern) {
    const bool is_divided = lowering->sheet->horizontal.hblk_divider.value > 1;
    struct long_range range;
    const bool shares_ends = find_long_range(lowering->arena, line, &range);
    if (shares_ends && (lower_repeats(lowering, &range, pattern) ||
                        (!is_divided && lower_areas(lowering, &range, pattern)))) {
        return;
    }
    struct diagnostic *message = report(
        lowering->diagnostics, RULE_CAPACITY, longer->toggles[HBLK_TOGGLES].span,
        "this HBLK has %zu ranges, but the %s makes more than three only if the gaps between "
        "them repeat",
        (longer->count + 1) / 2, lowering->sheet->chip->title);
    if (is_divided) {
        add_note(message, lowering->sheet->horizontal.hblk_divider.origin.span,
                 "with this divider, the gaps must also be the same in every period");
    }
    add_help(message, "%s",
             shares_ends ? "put up to three gaps at the same places in each period, with a whole "
                           "number of periods from the start of the first range; ccdtc-ad9979(7) "
                           "has the details"
                         : "begin and end the blanking at the same pixels in odd and even lines");
}

void ad9979_lower_blanking(const struct lowering *lowering, const struct line *written,
                           size_t pattern) {
    struct line *line = arena_copy(lowering->arena, written, sizeof *line);
    for (enum parity parity = EVEN; parity <= ODD; parity++) {
        line->by_parity[parity_on_chip(lowering->sheet->chip, parity)] = written->by_parity[parity];
    }
    const struct waveform *even = &line->by_parity[EVEN].hblk;
    const struct waveform *odd = &line->by_parity[ODD].hblk;
    const struct waveform *longer = odd->count > even->count ? odd : even;
    lower_levels(lowering, line, pattern);
    if (longer->count <= HBLK_TOGGLES) {
        for (enum parity parity = EVEN; parity <= ODD; parity++) {
            const struct toggle_fields fields =
                toggle_fields_of(parity, pattern, lowering->sheet->horizontal.retime.value);
            lower_toggles(lowering, lowering->configuration->base, &fields,
                          &line->by_parity[parity].hblk);
        }
    } else if (waveform_rises(even) &&
               waveform_rises(odd)) { /* Otherwise hblk-order has been reported. */
        lower_mixing(lowering, line, longer, pattern);
    }
}

/* ---- Lifting the ranges ---- */

/* One parity's HBLK, while it is read from a pattern. */
struct hblk_reader {
    const struct lifting *lifting;
    const struct registers *registers;
    size_t pattern;
    enum parity parity;
    LIST(struct toggle) toggles;
};

static struct number read_number(const struct hblk_reader *reader, const char *name) {
    return lift_number(reader->registers, FIELD(name, reader->pattern));
}

static void add_toggle(struct hblk_reader *reader, int64_t at, struct span span) {
    LIST_PUSH(reader->lifting->arena, reader->toggles, (struct toggle){.at = at, .span = span});
}

/* The datasheet's example lets a toggle that is not needed be 0 as well as 8191. */
static bool is_unused(const struct hblk_reader *reader, size_t index) {
    const struct registers *registers = reader->registers;
    const int64_t at =
        registers_get(registers, toggle_name(reader->parity, index, reader->pattern));
    const int64_t second =
        registers_get(registers, toggle_name(reader->parity, 1, reader->pattern));
    return at == UNREACHED || (at == 0 && (index > 0 || second == 0));
}

/* Adds the six toggles, moved on by `from`, as far as they lie before `end`. */
static void read_toggles(struct hblk_reader *reader, int64_t from, int64_t end) {
    for (size_t i = 0; i < HBLK_TOGGLES; i++) {
        const struct number at =
            lift_number(reader->registers, toggle_name(reader->parity, i, reader->pattern));
        if (!is_unused(reader, i) && from + at.value < end) {
            add_toggle(reader, from + at.value, at.origin.span);
        }
    }
}

static void read_area(struct hblk_reader *reader, size_t place, int64_t from, int64_t end) {
    const struct registers *registers = reader->registers;
    const size_t area =
        reader->parity == EVEN
            ? place
            : (size_t)registers_get(registers, FIELD("HBLKALT_PAT#_#", place + 1, reader->pattern));
    if (area >= AREA_COUNT) {
        add_help(report(reader->lifting->diagnostics, RULE_OUT_OF_RANGE,
                        read_number(reader, "HBLKMODE_#").origin.span,
                        "HBLKALT_PAT%zu_%zu is %zu, which is no repeat area", place + 1,
                        reader->pattern, area),
                 "the areas are 0 to %d", AREA_COUNT - 1);
        return;
    }
    const struct number h1 = lift_number(registers, toggle_name(ODD, area, reader->pattern));
    const struct number h2 = lift_number(registers, toggle_name(EVEN, area, reader->pattern));
    if (reader->parity == EVEN && h1.value != h2.value) {
        add_help(report(reader->lifting->diagnostics, RULE_ASSUMED, h2.origin.span,
                        "in repeat area %zu of H pattern %zu, H2 has other pulses than H1, which "
                        "'hblk' cannot say",
                        area, reader->pattern),
                 "the sheet shows those of H1; set HBLKTOGE%zu_%zu in a 'registers' block",
                 area + 1, reader->pattern);
    }
    for (size_t group = 0; group < GROUP_COUNT; group++) {
        const int64_t pulses = h1.value >> PULSE_BITS * group & MAX_PULSES;
        const int64_t start =
            from +
            registers_get(registers, LABELLED(groups[group], "HBLKSTART@_#", reader->pattern));
        if (pulses > 0 && start < end) {
            add_toggle(reader, start, h1.origin.span);
        }
        if (pulses > 0 && start + pulses < end) {
            add_toggle(reader, start + pulses, h1.origin.span);
        }
    }
}

/* Two toggles at one pixel cancel, as where bursts meet each other or an end of the range. */
static void cancel_pairs(struct hblk_reader *reader) {
    struct toggle *toggles = reader->toggles.items;
    size_t kept = 0;
    for (size_t i = 0; i < reader->toggles.count; i++) {
        if (kept > 0 && toggles[kept - 1].at == toggles[i].at) {
            kept--;
        } else {
            toggles[kept++] = toggles[i];
        }
    }
    reader->toggles.count = kept;
}

static void read_long_range(struct hblk_reader *reader, bool has_areas) {
    const struct number start = read_number(reader, "HBLKSTART_#");
    const struct number end = read_number(reader, "HBLKEND_#");
    const int64_t length = read_number(reader, "HBLKLEN_#").value;
    const int64_t repeats = read_number(reader, "HBLKREP_#").value;
    if (start.value == UNREACHED) {
        return;
    }
    if (has_areas && repeats > AREA_COUNT && reader->parity == EVEN) {
        add_help(report(reader->lifting->diagnostics, RULE_OUT_OF_RANGE,
                        read_number(reader, "HBLKREP_#").origin.span,
                        "HBLKREP_%zu asks for more repeat areas than HBLK mode 2 has",
                        reader->pattern),
                 "make it %d or less", AREA_COUNT);
    }
    add_toggle(reader, start.value, start.origin.span);
    for (int64_t i = 0; i < (has_areas ? min(repeats, AREA_COUNT) : repeats); i++) {
        const int64_t from = start.value + i * length;
        /* A group may lie further from HBLKSTART than an area is long (Figure 29). */
        const int64_t until = has_areas ? end.value : min(from + length, end.value);
        if (has_areas) {
            read_area(reader, (size_t)i, from, until);
        } else {
            read_toggles(reader, from, until);
        }
        if (reader->toggles.count % 2 == 0 && until < UNREACHED) {
            add_toggle(reader, until, start.origin.span);
        }
    }
    if (end.value != UNREACHED) {
        add_toggle(reader, end.value, end.origin.span);
    }
    cancel_pairs(reader);
}

static struct waveform read_hblk(struct hblk_reader reader) {
    const struct number is_external = lift_number(reader.registers, NAMED("HBLK_EXT"));
    if (is_external.value) {
        return (struct waveform){.origin = is_external.origin, .external = true};
    }
    const struct number mode = read_number(&reader, "HBLKMODE_#");
    if (mode.value == MODE_TOGGLES) {
        read_toggles(&reader, 0, UNREACHED);
    } else if (mode.value <= MODE_AREAS) {
        read_long_range(&reader, mode.value == MODE_AREAS);
    } else if (reader.parity == EVEN) {
        add_help(report(reader.lifting->diagnostics, RULE_OUT_OF_RANGE, mode.origin.span,
                        "HBLKMODE_%zu is 3, which is a test mode", reader.pattern),
                 "the modes are 0, 1 and 2");
    }
    for (size_t i = 0; i < reader.toggles.count; i++) {
        reader.toggles.items[i].at += reader.lifting->sheet->horizontal.retime.value;
    }
    const struct span span = reader.toggles.count ? reader.toggles.items->span : mode.origin.span;
    return (struct waveform){
        {span, true}, .toggles = reader.toggles.items, .count = reader.toggles.count};
}

/* HCLK_WIDTH slows the H clocks between two ranges of HBLK, except in the mode with repeat areas. A
 * sheet's divider slows them in every line, so it must be 1 where a pattern has that mode. */
struct number ad9979_lift_hblk_divider(const struct lifting *lifting) {
    const struct registers *base = lifting->configuration->base;
    const struct number width = lift_number(base, NAMED("HCLK_WIDTH"));
    const size_t count = width.value > 0 ? (size_t)registers_get(base, NAMED("HPATNUM")) : 0;
    bool has_areas = false;
    bool has_slow_gaps = false;
    for (size_t pattern = 0; pattern < count; pattern++) {
        const struct field_name name = FIELD("HBLKMODE_#", pattern);
        const int64_t mode = registers_known(base, name) ? registers_get(base, name) : -1;
        has_areas |= mode == MODE_AREAS;
        has_slow_gaps |= mode == MODE_REPEATS;
        for (enum parity parity = EVEN; mode == MODE_TOGGLES && parity <= ODD; parity++) {
            has_slow_gaps |= !is_unused(
                &(struct hblk_reader){.registers = base, .pattern = pattern, .parity = parity}, 2);
        }
    }
    if (has_areas && has_slow_gaps) {
        add_help(
            report(lifting->diagnostics, RULE_ASSUMED, width.origin.span,
                   "HCLK_WIDTH slows the H clocks of some H patterns, but not of those in HBLK "
                   "mode 2, which 'hblk_divider' cannot say"),
            "the sheet shows them all at full speed; set HCLK_WIDTH in a 'registers' block");
    }
    return number_at(has_areas ? 1 : max(2 * width.value, 1), width.origin.span);
}

void ad9979_lift_blanking(const struct lifting *lifting, const struct registers *registers,
                          size_t pattern, struct line *line) {
    for (enum parity parity = EVEN; parity <= ODD; parity++) {
        line->by_parity[parity_on_chip(lifting->sheet->chip, parity)].hblk =
            read_hblk((struct hblk_reader){
                .lifting = lifting, .registers = registers, .pattern = pattern, .parity = parity});
    }
    lift_levels(lifting, registers, pattern, line);
    line->both.hblk = line->by_parity[EVEN].hblk;
}

void ad9979_find_blanking_reliances(const struct reliance_search *search) {
    const struct sheet *sheet = search->sheet;
    for (size_t i = 0; i < sheet->lines.count; i++) {
        const struct line *line = sheet->lines.items[i];
        rely_if(search, has_hblk(line) && !sheet->horizontal.hl_through_hblk.value, "hl_level",
                first_hblk(line)->origin.span);
    }
    for (size_t pattern = 0; pattern < (size_t)chip_count(sheet->chip, "h_patterns"); pattern++) {
        const struct number mode = lift_number(search->base, FIELD("HBLKMODE_#", pattern));
        rely_if(search, mode.value == MODE_REPEATS, "repeating_hblk", mode.origin.span);
        rely_if(search, mode.value == MODE_AREAS, "repeat_areas", mode.origin.span);
    }
}
