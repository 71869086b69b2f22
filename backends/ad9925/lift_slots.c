/* Fields, lines and patterns from their slots, each made when something first selects it. */
#include "backends/ad9925/ad9925.h"

static bool has_name(const struct lifted_blocks *blocks, const char *name) {
    for (size_t index = 0; index < blocks->list.count; index++) {
        if (same_word(blocks->list.items[index].heading->name, name)) {
            return true;
        }
    }
    return false;
}

static bool name_is_taken(const struct lifter *lifter, const char *name) {
    const struct configuration *configuration = lifter->lifting->configuration;
    for (size_t index = 0; index < configuration->states.count; index++) {
        const char *program = configuration->states.items[index]->name;
        if (program && same_word(program, name)) {
            return true;
        }
    }
    return has_name(&lifter->patterns, name) || has_name(&lifter->lines, name) ||
           has_name(&lifter->fields, name);
}

const char *fresh_name(const struct lifter *lifter, const char *kind, size_t number) {
    struct arena *arena = lifter->lifting->arena;
    const char *name = format_string(arena, "%s%zu", kind, number);
    for (size_t copy = 2; name_is_taken(lifter, name); copy++) {
        name = format_string(arena, "%s%zu_%zu", kind, number, copy);
    }
    return name;
}

size_t selected_slot(const struct lifter *lifter, struct field_name name, struct number selected,
                     const char *limit) {
    const struct chip *chip = lifter->lifting->configuration->chip;
    const int64_t count = chip_count(chip, limit);
    if (selected.value < count) {
        return (size_t)selected.value;
    }
    struct diagnostic *message =
        report(lifter->lifting->diagnostics, RULE_OUT_OF_RANGE, selected.origin.span,
               "%s selects number %" PRId64 ", but the %s's %s are 0 to %" PRId64,
               chip_field(chip, name)->name, selected.value, chip->title, limit, count - 1);
    add_help(message, "select one of those");
    return 0;
}

static size_t slot_in(const struct lifter *lifter, struct field_name name, const char *limit) {
    return selected_slot(lifter, name, lift_number(lifter->base, name), limit);
}

struct waveform pulse_between(struct arena *arena, struct number start, struct number end) {
    struct waveform pulse = {.origin = start.origin};
    if (start.value != NEVER || end.value != NEVER) {
        const struct toggle toggles[] = {
            {.at = start.value, .span = start.origin.span},
            {.at = end.value, .span = span_or(end.origin.span, start.origin.span)}};
        pulse.toggles = arena_copy(arena, toggles, sizeof toggles);
        pulse.count = COUNT_OF(toggles);
    }
    return pulse;
}

static void *find_block(const struct lifted_blocks *blocks, size_t slot, int64_t variant) {
    for (size_t index = 0; index < blocks->list.count; index++) {
        const struct lifted_block *block = &blocks->list.items[index];
        if (block->slot == slot && block->variant == variant) {
            return block->heading;
        }
    }
    return NULL;
}

static void add_block(struct lifter *lifter, struct lifted_blocks *blocks, const char *kind,
                      struct lifted_block block) {
    block.heading->name = fresh_name(lifter, kind, block.slot);
    LIST_PUSH(lifter->lifting->arena, blocks->list, block);
    size_t place = blocks->list.count - 1;
    for (; place > 0 && blocks->list.items[place - 1].slot > block.slot; place--) {
        blocks->list.items[place] = blocks->list.items[place - 1];
    }
    blocks->list.items[place] = block;
}

static struct number at_least_one(struct number number) {
    number.value = max(number.value, 1);
    return number;
}

/* As a multiplier, VPATLEN has only ten bits. */
static struct number step_in(const struct lifter *lifter, struct field_name name) {
    struct number step = lift_number(lifter->base, name);
    step.value %= MAX_STEP + 1;
    step.value += is_turned_over(registers_chip(lifter->base), "pattern_length");
    return at_least_one(step);
}

static struct waveform lift_pin(const struct lifter *lifter, size_t slot, size_t pin,
                                int64_t step) {
    struct arena *arena = lifter->lifting->arena;
    const struct registers *base = lifter->base;
    const bool inverted = pin < V16_PIN_COUNT
                              ? has_flag(registers_get(base, FIELD("VPOL_#", slot)), pin)
                              : registers_get(base, FIELD("XV#POL_#", pin + 1, slot)) != 0;
    const struct toggle_fields fields = v_toggle_fields(registers_chip(base), pin, slot);
    struct waveform waveform = lift_toggles(arena, base, &fields, !inverted);
    const bool ignores_zero = is_turned_over(registers_chip(base), "toggle_at_zero");
    struct toggle *toggles = NEW_ARRAY(arena, struct toggle, waveform.count);
    size_t count = 0;
    for (size_t index = 0; index < waveform.count; index++) {
        toggles[count] = waveform.toggles[index];
        toggles[count].at *= step;
        count += toggles[count].at > 0 || !ignores_zero;
    }
    waveform.toggles = toggles;
    waveform.count = count;
    return waveform;
}

/* A second pattern has a start for V1 to V6 and another for V7 and V8, but a gate has one. It is
 * the earlier, unless only the pins of the later one toggle. */
static struct number second_pattern_start(const struct lifter *lifter, size_t slot) {
    const struct number starts[] = {lift_number(lifter->base, FIELD("VPATLEN_#", slot)),
                                    lift_number(lifter->base, FIELD("XV78LEN_#", slot))};
    bool toggles[2] = {false};
    for (size_t pin = 0; pin < V_PIN_COUNT; pin++) {
        toggles[pin >= V16_PIN_COUNT] |= lift_pin(lifter, slot, pin, 1).count > 0;
    }
    return starts[toggles[0] == toggles[1] ? starts[1].value < starts[0].value : toggles[1]];
}

static struct pattern *read_pattern(const struct lifter *lifter, size_t slot,
                                    enum pattern_purpose purpose) {
    struct pattern *pattern = NEW(lifter->lifting->arena, struct pattern);
    const struct field_name lengths[] = {FIELD("VPATLEN_#", slot), FIELD("XV78LEN_#", slot)};
    pattern->heading.span = registers_span(lifter->base, FIELD("VPOL_#", slot));
    const int64_t start = purpose == PURPOSE_SECOND ? second_pattern_start(lifter, slot).value : 0;
    for (size_t pin = 0; pin < V_PIN_COUNT; pin++) {
        const struct field_name length = lengths[pin >= V16_PIN_COUNT];
        const int64_t step = purpose == PURPOSE_MULTIPLIED ? step_in(lifter, length).value : 1;
        pattern->v[pin] = lift_pin(lifter, slot, pin, step);
        if (purpose == PURPOSE_SECOND) {
            pattern->v[pin] = waveform_delayed(lifter->lifting->arena, &pattern->v[pin],
                                               registers_get(lifter->base, length) - start);
        }
    }
    if (purpose != PURPOSE_MULTIPLIED) {
        pattern->length = lift_number(lifter->base, lengths[0]);
        pattern->counter2_length = lift_number(lifter->base, lengths[1]);
        if (purpose == PURPOSE_REPEATED && !pattern_rests(pattern) &&
            is_turned_over(registers_chip(lifter->base), "pattern_length")) {
            pattern->length.value++;
            pattern->counter2_length.value++;
        }
        /* A length of 0 is left to its default. */
        pattern->length.origin.given = purpose == PURPOSE_REPEATED && pattern->length.value > 0;
        pattern->counter2_length.origin.given =
            purpose == PURPOSE_REPEATED && pattern->counter2_length.value > 0;
    }
    return pattern;
}

/* A gate's second pattern that only rests is no pattern at all. */
static struct reference lift_pattern(struct lifter *lifter, struct field_name selector,
                                     enum pattern_purpose purpose) {
    const size_t slot = slot_in(lifter, selector, "patterns");
    struct pattern *pattern = find_block(&lifter->patterns, slot, purpose);
    if (!pattern) {
        pattern = read_pattern(lifter, slot, purpose);
        if (purpose == PURPOSE_SECOND && pattern_rests(pattern)) {
            return (struct reference){0};
        }
        add_block(lifter, &lifter->patterns, "pattern",
                  (struct lifted_block){slot, purpose, &pattern->heading});
    }
    return reference_to(&pattern->heading, registers_span(lifter->base, selector));
}

static void lift_pauses(const struct lifter *lifter, struct line *line, size_t sequence) {
    const struct registers *base = lifter->base;
    const size_t pattern = slot_in(lifter, FIELD("VPATSEL_#", sequence), "patterns");
    const struct number enabled = lift_number(base, FIELD("VMASK_#", sequence));
    struct toggle *toggles = NEW_ARRAY(lifter->lifting->arena, struct toggle, 4);
    struct waveform pauses = {.origin = enabled.origin, .toggles = toggles};
    for (size_t range = 0; range < 2; range++) {
        if (!has_flag(enabled.value, range)) {
            continue;
        }
        const struct waveform pause = pulse_between(
            lifter->lifting->arena, lift_number(base, FIELD("FREEZE#_#", range + 1, pattern)),
            lift_number(base, FIELD("RESUME#_#", range + 1, pattern)));
        for (size_t index = 0; index < pause.count; index++) {
            toggles[pauses.count++] = pause.toggles[index];
        }
    }
    if (pauses.count > 0) {
        *(registers_get(base, FIELD("HOLD_#", sequence)) ? &line->hold : &line->mask) = pauses;
    }
    line->counter2_hold = lift_number(base, FIELD("XV78HOLDEN_#", sequence));
}

/* With a multiplier, the count of repetitions must reach the highest toggle (Table 16). */
static void check_multiplied_repeat(const struct lifter *lifter, struct field_name name,
                                    size_t sequence, bool of_v78) {
    const struct number repeat = lift_number(lifter->base, name);
    const size_t slot = slot_in(lifter, FIELD("VPATSEL_#", sequence), "patterns");
    int64_t highest = 0;
    for (size_t pin = of_v78 ? V16_PIN_COUNT : 0; pin < (of_v78 ? V_PIN_COUNT : V16_PIN_COUNT);
         pin++) {
        const struct waveform waveform = lift_pin(lifter, slot, pin, 1);
        for (size_t index = 0; index < waveform.count; index++) {
            highest = max(highest, waveform.toggles[index].at);
        }
    }
    if (repeat.value > 0 && repeat.value < highest) {
        add_help(report(lifter->lifting->diagnostics, RULE_OUT_OF_RANGE, repeat.origin.span,
                        "%s is %" PRId64 ", which stops a multiplied pattern before its toggle at "
                        "step %" PRId64,
                        registers_field(lifter->base, name)->name, repeat.value, highest),
                 "make it %" PRId64, highest);
    }
}

static struct number lift_repeat(const struct lifter *lifter, const char *field, size_t sequence,
                                 bool multiplied, bool of_v78) {
    struct number repeat = lift_number(lifter->base, FIELD(field, sequence));
    if (multiplied) {
        check_multiplied_repeat(lifter, FIELD(field, sequence), sequence, of_v78);
        repeat.value = repeat.value > 0;
    }
    return repeat;
}

static struct alternate lift_alternate(const struct lifter *lifter, size_t sequence,
                                       enum parity parity, bool multiplied) {
    struct arena *arena = lifter->lifting->arena;
    const struct registers *base = lifter->base;
    const int64_t alternation = registers_get(base, FIELD("HBLKALT_#", sequence));
    const struct toggle_fields fields =
        hblk_toggle_fields(sequence, (enum hblk_alternation)min(alternation, HBLK_EVEN_FIRST),
                           parity, lifter->lifting->sheet->horizontal.retime.value != 0);
    const bool odd = parity == ODD;
    struct alternate alternate = {
        .repeat =
            lift_repeat(lifter, odd ? "VPATREPO_#" : "VPATREPE_#", sequence, multiplied, false),
        .counter2_repeat =
            lift_repeat(lifter, odd ? "XV78REPO_#" : "XV78REPE_#", sequence, multiplied, true),
        .hblk = lift_toggles(arena, base, &fields, false)};
    set_blanking_level(arena, &alternate.hblk,
                       has_flag(registers_get(base, FIELD("HBLKMASK_#", sequence)), BLANKED_H1));
    return alternate;
}

static struct waveform lift_low_pulse(const struct lifter *lifter, size_t sequence,
                                      const char *polarity, const char *toggles) {
    const struct toggle_fields fields = toggle_pair(toggles, sequence);
    return lift_toggles(lifter->lifting->arena, lifter->base, &fields,
                        !registers_get(lifter->base, FIELD(polarity, sequence)));
}

static const struct line *lift_line(struct lifter *lifter, size_t slot, bool multiplied) {
    const struct registers *base = lifter->base;
    struct line *line = find_block(&lifter->lines, slot, multiplied);
    if (line) {
        return line;
    }
    line = NEW(lifter->lifting->arena, struct line);
    line->length = at_least_one(get_wide(base, line_length_field(slot)));
    line->heading.span = line->length.origin.span;
    line->pattern = lift_pattern(lifter, FIELD("VPATSEL_#", slot),
                                 multiplied ? PURPOSE_MULTIPLIED : PURPOSE_REPEATED);
    line->start = lift_number(base, FIELD("VPATSTART_#", slot));
    line->counter2_start = lift_number(base, FIELD("XV78START_#", slot));
    for (enum parity parity = EVEN; parity <= ODD; parity++) {
        line->by_parity[parity_on_chip(registers_chip(base), parity)] =
            lift_alternate(lifter, slot, parity, multiplied);
    }
    line->both = line->by_parity[EVEN];
    line->clpob = lift_low_pulse(lifter, slot, "CLPOBPOL_#", "CLPOBTOG#_#");
    line->pblk = lift_low_pulse(lifter, slot, "PBLKPOL_#", "PBLKTOG#_#");
    lift_pauses(lifter, line, slot);

    const struct number levels = lift_number(base, FIELD("HBLKMASK_#", slot));
    const bool blanks = line->by_parity[ODD].hblk.count + line->by_parity[EVEN].hblk.count > 0;
    const bool h3_high = has_flag(levels.value, BLANKED_H3);
    if (h3_high != (blanks && has_flag(levels.value, BLANKED_H1))) {
        line->h3_level = number_at(h3_high, levels.origin.span);
    }
    add_block(lifter, &lifter->lines, "line",
              (struct lifted_block){slot, multiplied, &line->heading});
    return line;
}

static void lift_regions(struct lifter *lifter, struct field *field, size_t slot) {
    const struct registers *base = lifter->base;
    for (size_t index = 0; index < FIELD_REGIONS; index++) {
        const struct number start =
            lift_number(base, index == 0 ? NAMED("SCP0") : FIELD("SCP#_#", index, slot));
        if (index > 0 && start.value == NEVER) {
            continue;
        }
        const struct field_name selector = FIELD("VSEQSEL#_#", index, slot);
        const size_t sequence = slot_in(lifter, selector, "sequences");
        const bool multiplied = registers_get(base, FIELD("MULTI#_#", index, slot)) != 0;
        struct region region = {.heading.span = registers_span(base, selector),
                                .start = start,
                                .sweep = lift_number(base, FIELD("SWEEP#_#", index, slot))};
        region.line =
            reference_to(&lift_line(lifter, sequence, multiplied)->heading, region.heading.span);
        if (multiplied) {
            const size_t pattern = slot_in(lifter, FIELD("VPATSEL_#", sequence), "patterns");
            region.multiplier = step_in(lifter, FIELD("VPATLEN_#", pattern));
        }
        LIST_PUSH(lifter->lifting->arena, field->regions, region);
    }
}

/* Gives the pins that pulse. A second line that equals the first is none (Table 68). */
static int64_t read_gate(const struct lifter *lifter, struct gate *gate, size_t slot,
                         int64_t unmasked_pins) {
    const struct registers *base = lifter->base;
    const struct number first = lift_number(base, FIELD("SGLINE1_#", slot));
    const struct number second = lift_number(base, FIELD("SGLINE2_#", slot));
    if (first.value == NEVER && second.value == NEVER) {
        return 0;
    }
    gate->at = first.value != NEVER ? first : second;
    gate->heading.span = gate->at.origin.span;
    if (second.value != NEVER && second.value != gate->at.value) {
        gate->again = second;
    }
    const int64_t unmasked =
        unmasked_pins |
        gate_pins_of(lifter->lifting->sheet->chip, registers_get(base, FIELD("SGMASK_#", slot)));
    const int64_t choices = registers_get(base, FIELD("SGPATSEL_#", slot));
    int64_t pins = 0;
    for (size_t output = 0; output < GATE_OUTPUT_COUNT; output++) {
        const size_t pin = gate_output_pin(lifter->lifting->sheet->chip, output);
        const size_t pulse = (size_t)list_item(choices, output, PULSE_ITEM);
        if (has_flag(unmasked, pin)) {
            gate->pins[pin] =
                pulse_between(lifter->lifting->arena, lift_number(base, FIELD("SGTOG1_#", pulse)),
                              lift_number(base, FIELD("SGTOG2_#", pulse)));
            pins |= flag(pin, gate->pins[pin].count > 0);
        }
    }
    return pins;
}

static void lift_second_pattern(struct lifter *lifter, struct gate *gate, size_t slot) {
    const struct field_name selector = FIELD("VPATSECOND_#", slot);
    gate->pattern = lift_pattern(lifter, selector, PURPOSE_SECOND);
    if (gate->pattern.target) {
        const size_t pattern = slot_in(lifter, selector, "patterns");
        gate->start = second_pattern_start(lifter, pattern);
    }
}

const struct field *ad9925_lift_field(struct lifter *lifter, size_t slot, int64_t unmasked_pins) {
    struct gate gate = {.heading.name = NULL};
    const int64_t pins = read_gate(lifter, &gate, slot, unmasked_pins);
    struct field *field = find_block(&lifter->fields, slot, pins);
    if (field) {
        return field;
    }
    field = NEW(lifter->lifting->arena, struct field);
    field->length = at_least_one(lift_number(lifter->base, FIELD("VDLEN_#", slot)));
    field->heading.span = field->length.origin.span;
    field->last_line = at_least_one(get_wide(lifter->base, last_line_field(slot)));
    lift_regions(lifter, field, slot);
    if (gate.at.origin.given) {
        lift_second_pattern(lifter, &gate, slot);
    }
    field->gate = gate;
    add_block(lifter, &lifter->fields, "field", (struct lifted_block){slot, pins, &field->heading});
    return field;
}

/* Whether a pattern is only the resting slot that lowering gives to lines without a pattern. */
static bool is_placeholder(const struct sheet *sheet, const struct pattern *pattern) {
    return sheet->patterns.count > 0 && pattern != sheet->patterns.items[0] &&
           pattern_rests(pattern) &&
           pattern_levels(pattern) == pattern_levels(sheet->patterns.items[0]);
}

void ad9925_declare_blocks(struct lifter *lifter) {
    struct arena *arena = lifter->lifting->arena;
    struct sheet *sheet = lifter->lifting->sheet;
    for (size_t index = 0; index < lifter->patterns.list.count; index++) {
        struct pattern *pattern = (struct pattern *)lifter->patterns.list.items[index].heading;
        if (!is_placeholder(sheet, pattern)) {
            LIST_PUSH(arena, sheet->patterns, pattern);
        }
    }
    for (size_t index = 0; index < lifter->lines.list.count; index++) {
        struct line *line = (struct line *)lifter->lines.list.items[index].heading;
        if (is_placeholder(sheet, pattern_of(line->pattern))) {
            line->pattern = (struct reference){0};
        }
        LIST_PUSH(arena, sheet->lines, line);
    }
    for (size_t index = 0; index < lifter->fields.list.count; index++) {
        LIST_PUSH(arena, sheet->fields, (struct field *)lifter->fields.list.items[index].heading);
    }
}
