/* Chooses a block's name from the way in which the fields use it. */
#include "compiler/tools/decode/names.h"

#include "compiler/model/sheet/schema.h"

struct naming {
    struct arena *arena;
    struct sheet *sheet;
    struct table taken;
};

/* How the regions of all fields use a line, or the lines of a pattern. */
struct line_usage {
    int64_t plain_lines; /* Lines that are not in a sweep and have no gate pulse. */
    bool gates;
    bool sweeps;
    bool multiplied;
    bool fills_a_field; /* No other line has more of that field's plain lines. */
};

static bool claim(struct naming *naming, const char *name) {
    void **slot = table_slot(&naming->taken, name);
    bool was_free = *slot == NULL;
    *slot = naming;
    return was_free;
}

static void give_name(struct naming *naming, struct heading *heading, const char *wanted) {
    heading->name = wanted;
    for (unsigned number = 2; !claim(naming, heading->name); number++) {
        heading->name = format_string(naming->arena, "%s_%u", wanted, number);
    }
}

static int64_t gate_lines_in(const struct field *field, size_t region) {
    const struct number *lines[] = {&field->gate.at, &field->gate.again};
    int64_t count = 0;
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        count += lines[i]->origin.given && region_at(field, lines[i]->value) == region;
    }
    return count;
}

static int64_t plain_lines_in(const struct field *field, size_t index) {
    const struct region *region = &field->regions.items[index];
    return region->sweep.value || region->multiplier.value
               ? 0
               : max(0, region_line_count(field, index) - gate_lines_in(field, index));
}

static void add_usage(struct line_usage *usage, const struct field *field,
                      const struct line *line) {
    int64_t longest = 0;
    for (size_t i = 0; i < field->regions.count; i++) {
        longest = max(longest, plain_lines_in(field, i));
    }
    for (size_t i = 0; i < field->regions.count; i++) {
        const struct region *region = &field->regions.items[i];
        if (line_of(region->line) == line) {
            usage->plain_lines += plain_lines_in(field, i);
            usage->gates |= gate_lines_in(field, i) > 0;
            usage->sweeps |= region->sweep.value != 0;
            usage->multiplied |= region->multiplier.value != 0;
            usage->fills_a_field |= longest > 0 && plain_lines_in(field, i) == longest;
        }
    }
}

static void add_line_usage(struct line_usage *usage, const struct sheet *sheet,
                           const struct line *line) {
    for (size_t i = 0; i < sheet->fields.count; i++) {
        add_usage(usage, sheet->fields.items[i], line);
    }
}

static bool has_toggles(const struct pattern *pattern) {
    bool found = false;
    for (size_t pin = 0; pattern && pin < MAX_V_PINS; pin++) {
        found |= pattern->v[pin].count > 0;
    }
    return found;
}

static const char *pattern_name(const struct sheet *sheet, const struct pattern *pattern) {
    struct line_usage usage = {0};
    bool in_a_line = false;
    for (size_t i = 0; i < sheet->lines.count; i++) {
        if (pattern_of(sheet->lines.items[i]->pattern) == pattern) {
            add_line_usage(&usage, sheet, sheet->lines.items[i]);
            in_a_line = true;
        }
    }
    if (!has_toggles(pattern)) {
        return "rest";
    }
    if (!in_a_line) {
        return "gate_pattern";
    }
    if (usage.gates && !usage.fills_a_field) {
        return "transfer";
    }
    if (usage.plain_lines == 0 && usage.multiplied) {
        return "slow_shift";
    }
    return usage.plain_lines == 0 && usage.sweeps ? "fast_shift" : "shift";
}

static const char *line_name(const struct sheet *sheet, const struct line *line) {
    struct line_usage usage = {0};
    add_line_usage(&usage, sheet, line);
    int64_t shifts = max(line->by_parity[EVEN].repeat.value, line->by_parity[ODD].repeat.value);
    bool has_v_pins = chip_has_block(sheet->chip, "pattern");
    if (usage.plain_lines == 0 && (usage.sweeps || usage.multiplied)) {
        return usage.sweeps ? "sweeping" : "long_pulse";
    }
    if (usage.gates && !usage.fills_a_field) {
        return "gating";
    }
    if (has_v_pins && (shifts == 0 || !has_toggles(pattern_of(line->pattern)))) {
        return "idle";
    }
    if (usage.fills_a_field) {
        return shifts > 1 && sheet->fields.count > 1 ? "fast_readout" : "readout";
    }
    if (has_v_pins && shifts > 1) {
        return "skipping";
    }
    return line->clpob.count > 0 ? "clamping" : "blank";
}

/* After the first mode that shows it, unless it is the only one. */
static const char *field_name(const struct naming *naming, const struct field *field) {
    const struct sheet *sheet = naming->sheet;
    for (size_t i = 0; i < sheet->modes.count; i++) {
        const struct mode *mode = sheet->modes.items[i];
        for (size_t place = 0; place < mode->fields.count; place++) {
            if (field_of(mode->fields.items[place]) != field) {
                continue;
            }
            if (sheet->fields.count == 1 && !table_find(&naming->taken, "frame")) {
                return "frame";
            }
            return mode->fields.count == 1
                       ? format_string(naming->arena, "%s_field", mode->heading.name)
                       : format_string(naming->arena, "%s_%zu", mode->heading.name, place + 1);
        }
    }
    return "frame";
}

/* Names the modes and plans that no program's title has named. */
static void name_programs(struct naming *naming, const struct programs *programs) {
    const struct sheet *sheet = naming->sheet;
    struct table titled = {.arena = naming->arena};
    for (size_t i = 0; programs && i < programs->list.count; i++) {
        struct program *program = &programs->list.items[i];
        if (program->name) {
            claim(naming, program->name);
            *table_slot(&titled, program->name) = program;
        }
    }
    for (size_t i = 0; i < sheet->shutters.count; i++) {
        struct shutter *shutter = sheet->shutters.items[i];
        if (!table_find(&titled, shutter->heading.name)) {
            give_name(naming, &shutter->heading, "electronic");
        }
    }
    for (size_t i = 0; i < sheet->modes.count; i++) {
        struct heading *mode = &sheet->modes.items[i]->heading;
        if (!table_find(&titled, mode->name)) {
            give_name(naming, mode, sheet->implied_field ? "readout" : i == 0 ? "live" : "other");
        }
    }
}

void name_blocks(struct arena *arena, struct sheet *sheet, const struct programs *programs) {
    struct naming naming = {arena, sheet, {.arena = arena}};
    name_programs(&naming, programs);
    if (sheet->implied_field) {
        /* When the sheet is compiled, its one mode takes the name of its line. */
        sheet->lines.items[0]->heading.name = sheet->modes.items[0]->heading.name;
        return;
    }
    for (size_t i = 0; i < sheet->patterns.count; i++) {
        struct pattern *pattern = sheet->patterns.items[i];
        give_name(&naming, &pattern->heading, pattern_name(sheet, pattern));
    }
    for (size_t i = 0; i < sheet->memories.count; i++) {
        give_name(&naming, &sheet->memories.items[i]->heading, "memory_pulse");
    }
    for (size_t i = 0; i < sheet->lines.count; i++) {
        struct line *line = sheet->lines.items[i];
        give_name(&naming, &line->heading, line_name(sheet, line));
    }
    for (size_t i = 0; i < sheet->fields.count; i++) {
        struct field *field = sheet->fields.items[i];
        give_name(&naming, &field->heading, field_name(&naming, field));
    }
}
