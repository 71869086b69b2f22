/* Puts a verdict into the sheet's terms. */
#include "compiler/model/timeline/polarity.h"
#include "compiler/model/timeline/walk.h"
#include "compiler/tools/verify/verify.h"

#include <math.h>

struct verdict_writer {
    struct text *out;
    struct arena *arena;
    const struct verdict *verdict;
    const struct timeline *timeline;
    const struct sources *sources;
};

/* ---- Words ---- */

/* "line 7", "line 7 of field 1". */
static const char *line_name(const struct verdict_writer *writer, size_t field, int64_t line) {
    return writer->timeline->fields.count > 1
               ? format_string(writer->arena, "line %lld of field %zu", (long long)line, field)
               : format_string(writer->arena, "line %lld", (long long)line);
}

/* The same for a line that is counted on through the fields, and round the cycle. */
static const char *timeline_line_name(const struct verdict_writer *writer, int64_t line) {
    const struct timeline *timeline = writer->timeline;
    size_t field = 0;
    for (line %= timeline_line_count(timeline);
         line >= timeline->fields.items[field]->field->length.value; field++) {
        line -= timeline->fields.items[field]->field->length.value;
    }
    return line_name(writer, field, line);
}

static const char *line_range(const struct verdict_writer *writer, int64_t first, int64_t count) {
    return count == 1 ? timeline_line_name(writer, first)
                      : format_string(writer->arena, "%s to %s", timeline_line_name(writer, first),
                                      timeline_line_name(writer, first + count - 1));
}

static const char *probe_name(const struct verdict_writer *writer, size_t probe) {
    return signal_name(writer->timeline->sheet->chip, writer->verdict->probes.list[probe].signal);
}

/* Whether the pin is high while the timeline has that level. */
static bool pin_is_high(const struct verdict_writer *writer, size_t probe, bool level) {
    return level != signal_is_active_low(writer->timeline->sheet,
                                         writer->verdict->probes.list[probe].signal);
}

/* A time of the capture, by the analyser's clock. */
static const char *captured_duration(const struct verdict_writer *writer, double pixels) {
    const double ratio = writer->verdict->clock_ratio > 0 ? writer->verdict->clock_ratio : 1;
    return describe_time(writer->arena, writer->timeline->sheet,
                         rational_whole(llround(fmax(0, pixels * ratio))));
}

/* ---- Differences ---- */

static double mean_offset(const struct mismatch *mismatch, int64_t *count) {
    const double near = mismatch->near_sum / (double)max(1, mismatch->near_count);
    const bool is_one_group = near * copysign(1, mismatch->offset_sum) >= 0.3;
    *count = mismatch->count + (is_one_group ? mismatch->near_count : 0);
    return (mismatch->offset_sum + (is_one_group ? mismatch->near_sum : 0)) / (double)*count;
}

/* Whole, unless that would hide the difference. */
static const char *offset_number(struct arena *arena, int64_t expected, double offset) {
    return format_string(arena, "%.*f", round(offset) == 0 && offset != 0 ? 1 : 0,
                         (double)expected + offset);
}

static void write_fault(const struct verdict_writer *writer, const struct mismatch *mismatch,
                        double offset, bool is_single) {
    struct text *out = writer->out;
    const long long expected = mismatch->expected;
    const char *seen = offset_number(writer->arena, mismatch->expected, offset);
    const char *name = probe_name(writer, mismatch->probe);
    const char *verb = pin_is_high(writer, mismatch->probe, mismatch->level) ? "rise" : "fall";
    switch (mismatch->kind) {
    case MISMATCH_MOVED:
        text_format(out, "%s %ss at %s, not %lld", name, verb, seen, expected);
        break;
    case MISMATCH_MISSING:
        text_format(out, "%s does not %s at %lld", name, verb, expected);
        break;
    case MISMATCH_EXTRA:
        text_format(out, "%s %ss at %.0f, where the sheet has no edge", name, verb, offset);
        break;
    case MISMATCH_LINE_LENGTH:
        text_format(out, "%s %s pixels long, not %lld", is_single ? "a line is" : "lines are", seen,
                    expected);
        break;
    case MISMATCH_LINE_START:
        text_format(out, "%s %s pixels %s", is_single ? "a line begins" : "lines begin",
                    offset_number(writer->arena, 0, fabs(offset)), offset > 0 ? "late" : "early");
        break;
    case MISMATCH_FIELD_LENGTH:
        text_format(out, "%s %s lines long, not %lld", is_single ? "a field is" : "fields are",
                    seen, expected);
        break;
    }
}

const char *describe_mismatch(struct arena *arena, const struct verdict *verdict,
                              const struct mismatch *mismatch) {
    struct text text = {.arena = arena};
    int64_t count = 0;
    const double offset = mean_offset(mismatch, &count);
    write_fault(&(struct verdict_writer){&text, arena, verdict, verdict->probes.timeline, NULL},
                mismatch, offset, count == 1);
    return text_string(&text);
}

static void write_mismatch(const struct verdict_writer *writer, const struct mismatch *mismatch) {
    struct text *out = writer->out;
    const struct line_place *place = &mismatch->place;
    const struct location location = sources_locate(writer->sources, mismatch->span.start);
    int64_t count = 0;
    const double offset = mean_offset(mismatch, &count);
    write_fault(writer, mismatch, offset, count == 1);
    if (location.source) {
        text_format(out, " (%s:%u)", location.source->path, location.line);
    }
    text_format(out, "\n    %s, ", count == 1 ? "once" : counted(writer->arena, count, "time"));
    if (!writer->timeline->sheet->implied_field && mismatch->kind != MISMATCH_FIELD_LENGTH) {
        text_format(out, "%sin %s, ", count == 1 ? "" : "as ",
                    line_name(writer, place->field, place->line));
    } else if (count > 1) {
        text_add(out, "from ");
    }
    text_format(out, "%s into the capture", captured_duration(writer, mismatch->time));
    text_add_char(out, '\n');
}

static void write_pin(const struct verdict_writer *writer, size_t index) {
    const struct verdict *verdict = writer->verdict;
    const struct probe *probe = &verdict->probes.list[index];
    const struct probe_tally *tally = &verdict->result.tallies[index];
    const char *name = probe_name(writer, index);
    if (verdict->faults[index] == PIN_STUCK) {
        const bool high = pin_is_high(writer, index, probe->wire->initial != probe->inverted);
        text_format(writer->out, "%s stays %s, but should %s\n", name, level_word(high),
                    tally->expected > 0
                        ? format_string(writer->arena, "have %s",
                                        counted(writer->arena, tally->expected, "edge"))
                    : high ? "be low"
                           : "be high");
        return;
    }
    if (verdict->faults[index] == PIN_INVERTED) {
        text_format(writer->out, "%s is inverted\n", name);
    }
    for (size_t each = 0; each < verdict->result.mismatches.count; each++) {
        const struct mismatch *mismatch = &verdict->result.mismatches.items[each];
        if (mismatch->kind <= MISMATCH_EXTRA && mismatch->probe == index) {
            write_mismatch(writer, mismatch);
        }
    }
    if (tally->unlisted > 0) {
        text_format(writer->out, "%s differs in %s\n", name,
                    counted(writer->arena, tally->unlisted, "more edge"));
    }
}

static const char *measured_clock(const struct verdict_writer *writer) {
    const struct rational hertz = writer->timeline->sheet->clock.pixel.value;
    const double measured = rational_to_double(hertz) / writer->verdict->clock_ratio;
    const double unit = pow(10, fmax(0, floor(log10(measured)) - 4));
    return describe_frequency(writer->arena,
                              rational_whole(llround(fmin(round(measured / unit) * unit, 1e15))));
}

static void write_differences(const struct verdict_writer *writer) {
    const struct verdict *verdict = writer->verdict;
    bool inverted = false;
    if (verdict->clock_is_off) {
        text_format(writer->out, "the pixel clock is %s, not %s\n", measured_clock(writer),
                    describe_frequency(writer->arena, writer->timeline->sheet->clock.pixel.value));
    }
    if (verdict->probes.excess != 0) {
        text_format(writer->out, "lines are %lld pixels long, not %lld\n",
                    (long long)verdict->probes.usual_length + verdict->probes.excess,
                    (long long)verdict->probes.usual_length);
    }
    for (size_t each = 0; each < verdict->result.mismatches.count; each++) {
        if (verdict->result.mismatches.items[each].kind > MISMATCH_EXTRA) {
            write_mismatch(writer, &verdict->result.mismatches.items[each]);
        }
    }
    for (size_t index = 0; index < verdict->probes.count; index++) {
        write_pin(writer, index);
        inverted |= verdict->faults[index] == PIN_INVERTED;
    }
    if (verdict->may_be_sampling) {
        text_add(
            writer->out,
            "help: the capture does not give its sample rate, and its edges were taken for exact; "
            "if an analyser took it, give --sample-rate\n");
    }
    if (inverted) {
        text_add(writer->out, "help: if a probe is on the other side of an inverting driver, mark "
                              "its wire with '!', as in --wires 'V1=!D2'\n");
    }
}

/* ---- Coverage ---- */

struct names {
    LIST(const char *) list;
};

static void write_names(struct text *out, const char *label, const struct names *names) {
    for (size_t index = 0; index < names->list.count; index++) {
        text_add(out, index == 0 ? label : "");
        text_add_separator(out, index, names->list.count, "and");
        text_add(out, names->list.items[index]);
    }
    text_add(out, names->list.count > 0 ? "\n" : "");
}

static bool ever_moves(const struct timeline *timeline, enum signal signal) {
    for (struct slice slice = slices_of(timeline); next_slice(&slice);) {
        const struct line_run *run = slice.run;
        for (size_t parity = EVEN; parity <= ODD; parity++) {
            const struct line_shape *shape = run->shapes[parity];
            if (shape && (shape->traces[signal].count > 0 || shape->traces[signal].initial)) {
                return true;
            }
        }
        if (run->sweep && signal_is_v(signal) && run->sweep->v[signal - SIGNAL_V].count > 0) {
            return true;
        }
    }
    return false;
}

static void write_pins(const struct verdict_writer *writer) {
    const struct verdict *verdict = writer->verdict;
    const struct chip *chip = writer->timeline->sheet->chip;
    struct names compared = {0};
    struct names still = {0};
    struct names absent = {0};
    struct names too_short = {0};
    for (enum signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        const struct probe *probe = probe_on(&verdict->probes, signal);
        const bool moves = chip_has_signal(chip, signal) && ever_moves(writer->timeline, signal);
        if (!probe && moves) {
            LIST_PUSH(writer->arena, absent.list, signal_name(chip, signal));
        } else if (probe) {
            const struct probe_tally *tally =
                &verdict->result.tallies[probe - verdict->probes.list];
            struct names *names = moves && tally->expected + tally->wrong == 0 ? &still : &compared;
            LIST_PUSH(writer->arena, names->list, signal_name(chip, signal));
            if (tally->too_short > 0) {
                LIST_PUSH(writer->arena, too_short.list, signal_name(chip, signal));
            }
        }
    }
    write_names(writer->out, "  Pins compared:      ", &compared);
    write_names(writer->out, "  Pins not covered:   ", &absent);
    write_names(writer->out, "  No edge covered of: ", &still);
    write_names(writer->out, "  Pulses too short for the sampling, and not seen, on: ", &too_short);
}

static void write_lines(const struct verdict_writer *writer) {
    const struct verdict *verdict = writer->verdict;
    const int64_t all = timeline_line_count(writer->timeline);
    const int64_t first = verdict->first_line;
    const int64_t count = verdict->line_count;
    struct names left = {0};
    text_format(writer->out, "  Lines compared:     %lld", (long long)count);
    if (!writer->timeline->sheet->implied_field) {
        text_format(writer->out, ", from %s%s", timeline_line_name(writer, first),
                    verdict->is_ambiguous ? " or another like it" : "");
    }
    text_add_char(writer->out, '\n');
    if (count >= all || writer->timeline->sheet->implied_field) {
        return;
    }
    const int64_t wrapped = max(0, first + count - all);
    if (first > wrapped) {
        LIST_PUSH(writer->arena, left.list, line_range(writer, wrapped, first - wrapped));
    }
    if (first + count < all) {
        LIST_PUSH(writer->arena, left.list, line_range(writer, first + count, all - first - count));
    }
    write_names(writer->out, "  Lines not covered:  ", &left);
}

static void write_time_outside_plan(const struct verdict_writer *writer) {
    const struct verdict *verdict = writer->verdict;
    const double outside[] = {verdict->start.time,
                              capture_end(&verdict->probes) - verdict->followed_until};
    const double line = (double)place_length(&verdict->start);
    struct names parts = {0};
    for (size_t side = 0; side < COUNT_OF(outside); side++) {
        if (outside[side] > line) {
            LIST_PUSH(writer->arena, parts.list,
                      format_string(writer->arena, "%s %s the plan",
                                    captured_duration(writer, outside[side]),
                                    side == 0 ? "before" : "after"));
        }
    }
    write_names(writer->out, "  Not compared:       ", &parts);
}

static void write_accuracy(const struct verdict_writer *writer) {
    const struct verdict *verdict = writer->verdict;
    text_format(writer->out, "  Edges are known to: %.2g px\n",
                fmax(verdict->probes.sampling, edge_tolerance(&verdict->probes)));
    if (verdict->agrees && verdict->clock_ratio > 0) {
        text_format(writer->out, "  Pixel clock:        %+lld ppm, by the analyser's\n",
                    llround((1 / verdict->clock_ratio - 1) * 1e6));
    }
}

void write_verdict(struct text *out, const struct verdict *verdict, const struct sources *sources) {
    const struct timeline *timeline = verdict->probes.timeline;
    const struct verdict_writer writer = {out, out->arena, verdict, timeline, sources};
    const char *subject = timeline->shutter                ? "shutter plan"
                          : timeline->sheet->implied_field ? "line"
                                                           : "mode";
    const char *name =
        timeline->shutter ? timeline->shutter->heading.name : timeline->mode->heading.name;
    if (verdict->misses_plan) {
        text_format(out,
                    "The capture covers nothing of %s %s: mode %s alone would give the same.\n",
                    subject, name, timeline->mode->heading.name);
        return;
    }
    if (verdict->covers_nothing) {
        text_format(out,
                    "The capture covers nothing of %s %s: it needs a whole line, and two edges on "
                    "pins that the sheet drives.\n",
                    subject, name);
        return;
    }
    write_differences(&writer);
    text_format(out, "%sThe capture %s %s %s.\n", verdict->agrees ? "" : "\n",
                verdict->agrees ? "agrees with" : "differs from", subject, name);
    write_lines(&writer);
    if (!timeline->repeats) {
        write_time_outside_plan(&writer);
    }
    write_pins(&writer);
    write_accuracy(&writer);
}
