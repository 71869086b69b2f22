/* Carries each load's stages out through the H register, a readout at a time. Where the readouts
 * repeat, one period of them stands for the rest, so the work does not grow with the sensor. */
#include "compiler/analysis/charge/picture.h"

/* The last charge that entered the H register. */
struct last_charge {
    int64_t shift;
    int64_t clock;
};

struct h_register {
    struct arena *arena;
    struct picture *picture;
    const struct load *load;
    struct delivery *delivery;
    enum picture_detail detail;
    int64_t shift; /* The next. */
    int64_t end;
    struct last_charge charge;
    int64_t readouts;
    int64_t band_lines; /* Of all the bands together. */
};

static int64_t clock_at_shift(const struct picture *picture, int64_t shift) {
    return clocks_before(&picture->cycle, shift_time(&picture->shifts, shift));
}

/* ---- One readout ---- */

static struct readout next_readout(const struct h_register *h) {
    const struct picture *picture = h->picture;
    const struct shifts *shifts = &picture->shifts;
    struct readout readout = {.shifts = {h->shift, h->shift}};
    int64_t *end = &readout.shifts.end;
    do {
        const bool swept = run_of_shift(shifts, *end)->swept;
        const int64_t run_end = min(end_of_shift_run(shifts, *end), h->end);
        if (swept) {
            *end = run_end;
        } else if (*end == readout.shifts.first) {
            ++*end;
        } else {
            const int64_t first_clock = time_of_clock(&picture->cycle, readout.clock);
            *end = max(*end + 1, min(first_shift_from(shifts, first_clock + 1), run_end));
        }
        readout.swept |= swept;
        readout.time = shift_time(shifts, *end - 1);
        readout.clock = clocks_before(&picture->cycle, readout.time);
        readout.clocks = clock_at_shift(picture, *end) - readout.clock;
    } while (*end < h->end &&
             (readout.clocks == 0 || (readout.swept && run_of_shift(shifts, *end)->swept)));
    return readout;
}

static void add_harm(struct harm *harm, struct harm found) {
    if (harm->kind == HARM_NONE) {
        *harm = found;
    } else if (harm->kind == found.kind) {
        harm->rows.end = found.rows.end;
    }
}

/* A sweep delivers its rows only as one sum, of nothing but wanted rows. */
static bool is_thrown_away(const struct h_register *h, const struct readout *readout,
                           struct row_count rows) {
    return readout->swept &&
           (rows.count != readout->wanted.count || !h->picture->geometry.has_rows ||
            readout->shifts.end - h->load->first_shift > h->load->stages ||
            clock_at_shift(h->picture, readout->shifts.first) != readout->clock);
}

static enum harm_kind loss_in(const struct h_register *h, const struct readout *readout,
                              struct row_count rows) {
    if (is_thrown_away(h, readout, rows)) {
        return HARM_SWEPT;
    }
    if (readout->clocks == 0) {
        return HARM_LEFT_BEHIND;
    }
    return readout->clocks < h->picture->geometry.columns ? HARM_CUT_OFF : HARM_NONE;
}

/* Without the sensor's rows, a readout that is cut short may be of an empty stage. It is taken for
 * a real row only between two whole lines of the same kind. */
static bool may_be_padding(const struct picture *picture, const struct readout *readout) {
    const struct line_shape *shape = place_at(&picture->cycle, readout->time).shape;
    const int64_t next = shift_time(&picture->shifts, readout->shifts.end);
    return !picture->geometry.has_rows &&
           (next - readout->time != shape->line->length.value ||
            shape->length != shape->line->length.value ||
            place_at(&picture->cycle, next).shape->line != shape->line);
}

static void judge_readout(struct h_register *h, const struct readout *readout,
                          struct row_count rows) {
    struct picture *picture = h->picture;
    struct delivery *delivery = h->delivery;
    const struct row_count judged = readout->wanted.count > 0 ? readout->wanted : rows;
    struct harm harm = {.rows = {judged.first, judged.last + 1},
                        .readout = *readout,
                        .other_time = shift_time(&picture->shifts, h->charge.shift),
                        .clocks_since = readout->clock - h->charge.clock};
    const bool meets_charge = harm.clocks_since < picture->geometry.columns;
    if (readout->wanted.count == 0) {
        /* What a sweep before the gate has left also spoils the black rows that the clamp needs. */
        harm.kind = HARM_H_NOT_EMPTY;
        if (meets_charge && !readout->swept && rows.first < picture->geometry.active_rows.first &&
            h->charge.shift < h->load->first_shift &&
            run_of_shift(&picture->shifts, h->charge.shift)->swept) {
            add_harm(&delivery->mixing, harm);
        }
        return;
    }
    harm.kind = loss_in(h, readout, rows);
    if (harm.kind == HARM_NONE || harm.kind == HARM_CUT_OFF) {
        delivery->any_read = true;
        LIST_PUSH(h->arena, picture->readouts, *readout);
    }
    if (harm.kind == HARM_CUT_OFF && may_be_padding(picture, readout)) {
        return;
    }
    if (harm.kind != HARM_NONE) {
        /* Rows that are lost after the next gate were simply shifted too late.
         */
        const bool is_late = readout->shifts.first - h->load->first_shift >= h->load->shifts;
        harm.kind = is_late ? HARM_LEFT_BEHIND : harm.kind;
        add_harm(&delivery->loss, harm);
    } else if (meets_charge || rows.count > readout->wanted.count) {
        harm.kind = meets_charge ? HARM_H_NOT_EMPTY : HARM_BINNED_WITH_OTHERS;
        add_harm(&delivery->mixing, harm);
    }
}

static void add_to_bands(struct h_register *h, const struct readout *readout,
                         struct row_count rows) {
    struct picture *picture = h->picture;
    const struct geometry *geometry = &picture->geometry;
    const struct interval columns = geometry->active_columns;
    const struct cycle_place place =
        place_at(&picture->cycle, time_of_clock(&picture->cycle, readout->clock + columns.first));
    const int64_t row = rows.first - geometry->active_rows.first;
    struct picture_band *band =
        h->band_lines > 0 ? &picture->bands.items[picture->bands.count - 1] : NULL;
    if (band && band->field == place.run->field_index &&
        band->first_line + band->lines == place.line && band->first_pixel == place.pixel &&
        band->rows_per_line == rows.count &&
        (band->lines == 1 || row == band->first_row + band->lines * band->row_step)) {
        band->row_step = (row - band->first_row) / band->lines++;
    } else {
        LIST_PUSH(h->arena, picture->bands,
                  (struct picture_band){place.run->field_index, place.line, 1, place.pixel,
                                        columns.end - columns.first, row, rows.count, rows.count});
    }
    h->band_lines++;
}

/* Whether an unwanted row drops into running H clocks, and so is smeared. A wanted row that does is
 * left to the rule shift-outside-hblk. */
static bool is_skipped(const struct picture *picture, const struct readout *readout) {
    return readout->wanted.count == 0 && !picture->shifts.are_external &&
           clocks_before(&picture->cycle, readout->time + 1) > readout->clock;
}

/* The rear black columns of the row before may still be on their way: they hold no light. */
static bool is_whole_and_alone(const struct h_register *h, const struct readout *readout,
                               struct row_count rows) {
    const struct geometry *geometry = &h->picture->geometry;
    const int64_t lit_columns = geometry->active_columns.end;
    return rows.first >= geometry->active_rows.first && rows.last < geometry->active_rows.end &&
           !is_thrown_away(h, readout, rows) && !is_skipped(h->picture, readout) &&
           readout->clocks >= lit_columns && readout->clock - h->charge.clock >= lit_columns &&
           readout->shifts.first - h->load->first_shift >= h->load->stale;
}

static void carry_until(struct h_register *h, int64_t end) {
    const struct picture *picture = h->picture;
    const struct geometry *geometry = &picture->geometry;
    const struct load *load = h->load;
    while (h->shift < min(end, h->end)) {
        struct readout readout = next_readout(h);
        const struct interval stages = {readout.shifts.first - load->first_shift,
                                        readout.shifts.end - load->first_shift};
        const struct row_count rows =
            rows_in(geometry, load, stages, (struct interval){0, geometry->rows});
        readout.wanted = rows_in(geometry, load, stages, picture->wanted_rows);
        if (rows.count > 0) {
            judge_readout(h, &readout, rows);
        }
        if (rows.count > 0 && h->detail == WITH_BANDS && geometry->has_columns &&
            is_whole_and_alone(h, &readout, rows)) {
            add_to_bands(h, &readout, rows);
        }
        if (rows.count > 0 || readout.swept) {
            h->charge = (struct last_charge){readout.shifts.end - 1, readout.clock};
        }
        h->shift = readout.shifts.end;
        h->readouts++;
    }
}

/* ---- Readouts that repeat ---- */

/* The next shift at which the lines change, or the kind of row. */
static int64_t next_change(const struct h_register *h) {
    const struct picture *picture = h->picture;
    const struct geometry *geometry = &picture->geometry;
    const struct load *load = h->load;
    const int64_t borders[] = {0, geometry->active_rows.first, picture->wanted_rows.first,
                               picture->wanted_rows.end, geometry->active_rows.end};
    int64_t change = min(end_of_shift_run(&picture->shifts, h->shift), h->end);
    for (size_t border = 0; border < COUNT_OF(borders); border++) {
        for (int64_t row = borders[border]; row < borders[border] + geometry->gates.count; row++) {
            const int64_t shift = load->first_shift + stage_of(geometry, load, row);
            change = shift > h->shift ? min(change, shift) : change;
        }
    }
    const int64_t stale_end = load->first_shift + load->stale;
    return stale_end > h->shift ? min(change, stale_end) : change;
}

/* Skips `repeats` periods like the one since `before`, unless that one began a band or only some of
 * its readouts added to one. */
static void repeat_period(struct h_register *h, const struct h_register *before,
                          size_t bands_before, int64_t repeats) {
    struct picture *picture = h->picture;
    const int64_t lines = h->band_lines - before->band_lines;
    if (lines > 0 &&
        (picture->bands.count > bands_before || lines != h->readouts - before->readouts)) {
        return;
    }
    if (lines > 0) {
        picture->bands.items[picture->bands.count - 1].lines += repeats * lines;
    }
    const int64_t shifts = repeats * (h->shift - before->shift);
    if (h->charge.shift != before->charge.shift) {
        h->charge.shift += shifts;
        h->charge.clock = clock_at_shift(picture, h->charge.shift);
    }
    h->shift += shifts;
}

/* The first and the last period border on other lines, so they are followed in full. The second
 * stands for all those between. */
static void carry_to_next_change(struct h_register *h) {
    const struct picture *picture = h->picture;
    const int64_t end = next_change(h);
    const int64_t period =
        run_of_shift(&picture->shifts, h->shift)->per_period * picture->geometry.gates.count;
    carry_until(h, min(h->shift + period, end));
    const struct h_register before = *h;
    const size_t bands_before = picture->bands.count;
    carry_until(h, min(h->shift + period, end));
    const int64_t repeats = (end - h->shift) / period - 1;
    if (h->shift - before.shift == period && repeats > 0 && h->detail != WITH_EVERY_READOUT) {
        repeat_period(h, &before, bands_before, repeats);
    }
    carry_until(h, end);
}

/* ---- Loads ---- */

/* The last shift before a load's that brought charge: rows, or whatever a sweep has gathered. */
static int64_t last_charge_before(const struct picture *picture, const struct load *load) {
    const struct shifts *shifts = &picture->shifts;
    const struct load *first = picture->loads.list.items;
    const struct load *older = load > first ? load - 1 : &first[picture->loads.list.count - 1];
    const int64_t rows_end =
        older->first_shift + older->stages - (load > first ? 0 : shifts->count);
    int64_t shift = load->first_shift - 1;
    while (shift >= rows_end && !run_of_shift(shifts, shift)->swept) {
        shift = end_of_shift_run(shifts, shift) - run_of_shift(shifts, shift)->count - 1;
        shift = max(shift, rows_end - 1);
    }
    return shift;
}

static void carry_load(struct arena *arena, struct picture *picture, const struct load *load,
                       enum picture_detail detail) {
    struct delivery delivery = {.load = load};
    const int64_t charged = last_charge_before(picture, load);
    struct h_register h = {.arena = arena,
                           .picture = picture,
                           .load = load,
                           .delivery = &delivery,
                           .detail = detail,
                           .shift = load->first_shift,
                           .end = load->first_shift + load->room,
                           .charge = {charged, clock_at_shift(picture, charged)}};
    while (h.shift < min(h.end, load->first_shift + load->stages)) {
        carry_to_next_change(&h);
    }
    const struct row_count left =
        rows_in(&picture->geometry, load, (struct interval){load->room, load->stages},
                picture->wanted_rows);
    if (left.count > 0 && picture->geometry.has_rows) {
        /* In a field that is too short, a last line of half the length also cuts a row off. */
        delivery.loss.kind = delivery.loss.kind == HARM_CUT_OFF ? HARM_NONE : delivery.loss.kind;
        add_harm(&delivery.loss,
                 (struct harm){.kind = HARM_LEFT_BEHIND, .rows = {left.first, left.last + 1}});
    }
    LIST_PUSH(arena, picture->deliveries, delivery);
}

/* With V clocks from outside, the spare lines may come before the rows or after them. The checks
 * judge only the rows that are active either way; all else takes the rows to come first. */
static struct interval wanted_rows(const struct picture *picture, enum picture_detail detail) {
    const struct geometry *geometry = &picture->geometry;
    struct interval rows = rows_of_mode(geometry, picture->mode);
    if (geometry->has_rows && picture->shifts.are_external && detail == WITHOUT_BANDS) {
        const int64_t spare = picture->shifts.count - geometry->dummy_rows - geometry->rows;
        rows = geometry->active_rows;
        rows.first = min(rows.first + max(spare, 0), rows.end - 1);
    }
    return rows;
}

/* ---- Plans ---- */

/* A long exposure holds for thousands of equal fields. A few cycles of them show as much. */
static const struct timeline *shorten_plan(struct arena *arena, const struct timeline *timeline,
                                           int64_t *held_fields) {
    enum { CYCLES_KEPT = 2 };
    const int64_t cycle = (int64_t)timeline->mode->fields.count;
    const size_t dropped = (size_t)(max(*held_fields / cycle - CYCLES_KEPT, 0) * cycle);
    const size_t kept = 1 + (size_t)cycle;
    if (dropped == 0) {
        return timeline;
    }
    struct timeline *shorter = arena_copy(arena, timeline, sizeof *timeline);
    shorter->fields.count -= dropped;
    shorter->fields.items = NEW_ARRAY(arena, const struct field_timeline *, shorter->fields.count);
    for (size_t index = 0; index < shorter->fields.count; index++) {
        shorter->fields.items[index] = timeline->fields.items[index + (index < kept ? 0 : dropped)];
    }
    *held_fields -= (int64_t)dropped;
    return shorter;
}

/* What was in the V register before the fields that a long exposure dropped has long left it. */
static void forget_older_loads(struct picture *picture, int64_t start) {
    const struct shifts *shifts = &picture->shifts;
    const bool flushes =
        first_shift_from(shifts, start) > first_shift_from(shifts, field_time(&picture->cycle, 1));
    for (size_t index = 0; flushes && index < picture->loads.list.count; index++) {
        struct load *load = &picture->loads.list.items[index];
        if (load->older && load->older->gate && load->older->gate->time < start) {
            load->stale = 0;
            load->older = NULL;
        }
    }
}

static struct picture *lay_out(struct arena *arena, const struct timeline *timeline) {
    const struct shutter *plan = timeline->shutter;
    struct picture *picture = NEW(arena, struct picture);
    picture->sheet = timeline->sheet;
    picture->mode = timeline->mode;
    picture->fields = (struct interval){0, (int64_t)timeline->fields.count};
    if (plan && plan->schedule.triggered) {
        const struct mode *readout = mode_of(plan->readout);
        int64_t held = plan->schedule.held_fields;
        timeline = shorten_plan(arena, timeline, &held);
        picture->mode = readout ? readout : timeline->mode;
        picture->fields =
            (struct interval){held + 1, held + 1 + (readout ? (int64_t)readout->fields.count : 1)};
    }
    picture->cycle = lay_out_cycle(arena, timeline);
    picture->shifts = follow_shifts(arena, picture->sheet, &picture->cycle);
    picture->geometry = sheet_geometry(arena, picture->sheet, &picture->cycle, &picture->shifts);
    return picture;
}

const struct picture *follow_charge(struct arena *arena, const struct timeline *timeline,
                                    enum picture_detail detail) {
    struct picture *picture = lay_out(arena, timeline);
    picture->wanted_rows = wanted_rows(picture, detail);
    if (picture->shifts.count == 0 || picture->cycle.clocks == 0) {
        return picture;
    }
    const int64_t start = field_time(&picture->cycle, picture->fields.first);
    const int64_t end = field_time(&picture->cycle, picture->fields.end);
    picture->loads = find_loads(arena, picture->sheet, &picture->geometry, &picture->cycle,
                                &picture->shifts, start);
    if (timeline->shutter && timeline->shutter->schedule.held_fields >= picture->fields.first) {
        forget_older_loads(picture, start);
    }
    /* Rows that have spilt or are lost make no band. */
    detail = picture->shifts.faults.count > 0 && detail == WITH_BANDS ? WITHOUT_BANDS : detail;
    for (size_t index = 0; index < picture->loads.list.count; index++) {
        const struct load *load = &picture->loads.list.items[index];
        if (!load->gate || (load->gate->time >= start && load->gate->time < end)) {
            carry_load(arena, picture, load, detail);
        }
    }
    return picture;
}

bool rows_are_known(const struct picture *picture) {
    return picture->geometry.has_rows && !picture->shifts.are_external;
}

bool run_carries_picture(const struct picture *picture, const struct cycle_run *run) {
    if (!picture->geometry.has_rows || picture->shifts.faults.count > 0) {
        return !picture->geometry.has_rows;
    }
    const int64_t duration = picture->cycle.duration;
    const int64_t length = run->run->line_count * run->line_length;
    for (size_t index = 0; index < picture->deliveries.count; index++) {
        const struct load *load = picture->deliveries.items[index].load;
        const struct row_count rows = rows_in(
            &picture->geometry, load, (struct interval){0, load->shifts}, picture->wanted_rows);
        if (rows.count == 0) {
            continue;
        }
        const int64_t first = shift_time(
            &picture->shifts, load->first_shift + stage_of(&picture->geometry, load, rows.first));
        const int64_t last = shift_time(
            &picture->shifts, load->first_shift + stage_of(&picture->geometry, load, rows.last));
        /* The run's first round that ends after the first of those shifts. */
        const int64_t round = floor_divide(first - run->time - length, duration) + 1;
        if (run->time + round * duration <= last) {
            return true;
        }
    }
    return false;
}
