/* Lowers and lifts the two general-purpose outputs, and the field counter that they share. */
#include "backends/ad9979/ad9979.h"
#include "compiler/codegen/slots.h"

/* The values of SEL_GPOx (Table 16). */
enum { SHOW_TOGGLES, SHOW_CLPOB, SHOW_PBLK, SHOW_CLOCK };

/* In the order of SEL_HS_GPOx. */
static const enum gpo_signal clocks[] = {GPO_INPUT_CLOCK, GPO_DATA_CLOCK, GPO_SHD, GPO_SHP};

static void set_number(const struct lowering *lowering, struct field_name name, int64_t value,
                       const struct number *cause) {
    registers_set(lowering->configuration->base, name, value, cause->origin.span);
}

enum counter_action ad9979_counter_action(const struct sheet *sheet) {
    enum counter_action action = COUNTER_IDLE;
    for (const struct gpo *gpo = sheet->gpo; gpo < sheet->gpo + GPO_COUNT; gpo++) {
        if (gpo_counts_fields(gpo) && gpo->repeat.value == GPO_EACH_PERIOD) {
            return COUNTER_REPEATING;
        }
        if (gpo_counts_fields(gpo)) {
            action = gpo->delay.value > 0 ? COUNTER_DELAYED : COUNTER_ONCE;
        }
    }
    return action;
}

/* Both outputs take `what` from one register, if they use it at all. */
static void check_shared(const struct lowering *lowering, const char *what,
                         const struct number *first, const struct number *second) {
    if (first->value != second->value) {
        add_help(refuse_difference(lowering, span_or(second->origin.span, first->origin.span),
                                   first->origin.span, what, "gpo1"),
                 "give gpo1 and gpo2 the same value");
    }
}

static void lower_counter(const struct lowering *lowering) {
    const struct gpo *gpos = lowering->sheet->gpo;
    const struct gpo *user = gpo_counts_fields(&gpos[0]) ? &gpos[0] : &gpos[1];
    if (gpo_counts_fields(&gpos[0]) && gpo_counts_fields(&gpos[1])) {
        check_shared(lowering, "period for both outputs", &gpos[0].period, &gpos[1].period);
        check_shared(lowering, "delay for both outputs", &gpos[0].delay, &gpos[1].delay);
    }
    if (gpo_counts_fields(user)) {
        set_number(lowering, NAMED("PRIMARY_ACTION"), ad9979_counter_action(lowering->sheet),
                   &user->repeat);
        set_number(lowering, NAMED("PRIMARY_MAX"), user->period.value, &user->period);
        set_number(lowering, NAMED("PRIMARY_DELAY"), user->delay.value, &user->delay);
    }
}

static void lower_edge(const struct lowering *lowering, size_t pin, size_t toggle,
                       const struct gpo_edge *edge) {
    set_number(lowering, FIELD("GPT#_TOG#_FIELD", pin, toggle), edge->field.value + 1,
               &edge->field);
    set_number(lowering, FIELD("GPT#_TOG#_LINE", pin, toggle), edge->line.value, &edge->line);
    set_number(lowering, FIELD("GPT#_TOG#_PIXEL", pin, toggle), edge->pixel.value, &edge->pixel);
}

static void lower_pulse(const struct lowering *lowering, size_t pin, const struct gpo *gpo) {
    const int64_t repeat = gpo->repeat.value;
    if (gpo_counts_fields(gpo) && !gpo->polarity.value) {
        add_help(report(lowering->diagnostics, RULE_UNSUPPORTED, gpo->polarity.origin.span,
                        "the %s cannot make a low pulse that counts fields",
                        lowering->sheet->chip->title),
                 "make it high, or give it 'logic = nor;' to invert it while the other output is "
                 "off");
    }
    set_number(lowering, FIELD("GP#_PROTOCOL", pin),
               repeat == GPO_EACH_PERIOD ? PROTOCOL_EACH_COUNT
               : repeat == GPO_ONCE      ? PROTOCOL_FIRST_COUNT
                                         : PROTOCOL_EACH_FIELD,
               &gpo->repeat);
    set_number(lowering, FIELD("GP#_LINE_MODE", pin), repeat == GPO_EACH_LINE, &gpo->repeat);
    set_number(lowering, FIELD("GP#_POL", pin), !gpo->polarity.value, &gpo->polarity);
    lower_edge(lowering, pin, 1, &gpo->start);
    lower_edge(lowering, pin, 2, &gpo->end);
}

/* The chip takes a new level only while it runs the output's toggles, so these must never come. */
static void lower_level(const struct lowering *lowering, size_t pin, const struct number *signal) {
    const struct gpo_edge never = {.line.value = UNREACHED, .pixel.value = UNREACHED};
    set_number(lowering, FIELD("GP#_PROTOCOL", pin), PROTOCOL_EACH_FIELD, signal);
    set_number(lowering, FIELD("GP#_POL", pin), signal->value == GPO_HIGH, signal);
    lower_edge(lowering, pin, 1, &never);
    lower_edge(lowering, pin, 2, &never);
}

static void lower_gpo(const struct lowering *lowering, size_t pin, const struct gpo *gpo) {
    const struct number *signal = &gpo->signal;
    set_number(lowering, FIELD("GPO#_OUTPUT_EN", pin), signal->value != GPO_OFF, signal);
    if (signal->value == GPO_PULSE) {
        lower_pulse(lowering, pin, gpo);
    } else if (signal->value == GPO_LOW || signal->value == GPO_HIGH) {
        lower_level(lowering, pin, signal);
    } else if (signal->value == GPO_CLPOB || signal->value == GPO_PBLK) {
        set_number(lowering, FIELD("SEL_GPO#", pin),
                   signal->value == GPO_CLPOB ? SHOW_CLPOB : SHOW_PBLK, signal);
    }
    for (size_t code = 0; code < COUNT_OF(clocks); code++) {
        if (signal->value == clocks[code]) {
            set_number(lowering, FIELD("SEL_GPO#", pin), SHOW_CLOCK, signal);
            set_number(lowering, FIELD("SEL_HS_GPO#", pin), (int64_t)code, signal);
        }
    }
    if (gpo->logic.value != LOGIC_OFF) {
        set_number(lowering, FIELD("GP#_LUT_EN", pin), 1, &gpo->logic);
        set_number(lowering, NAMED("GP12_LUT"), gpo_truth_table((enum gpo_logic)gpo->logic.value),
                   &gpo->logic);
    }
}

void ad9979_lower_gpos(const struct lowering *lowering) {
    const struct gpo *gpos = lowering->sheet->gpo;
    if (gpos[0].logic.value != LOGIC_OFF && gpos[1].logic.value != LOGIC_OFF) {
        check_shared(lowering, "logic function for both outputs", &gpos[0].logic, &gpos[1].logic);
    }
    for (size_t i = 0; i < GPO_COUNT; i++) {
        lower_gpo(lowering, i + 1, &gpos[i]);
    }
    lower_counter(lowering);
}

static struct gpo_edge lift_edge(const struct lifting *lifting, size_t pin, size_t toggle,
                                 const struct gpo *gpo) {
    const struct registers *base = lifting->configuration->base;
    struct gpo_edge edge = {.pixel = lift_number(base, FIELD("GPT#_TOG#_PIXEL", pin, toggle))};
    if (gpo->repeat.value != GPO_EACH_LINE) {
        edge.line = lift_number(base, FIELD("GPT#_TOG#_LINE", pin, toggle));
    }
    if (gpo_counts_fields(gpo)) {
        edge.field = lift_number(base, FIELD("GPT#_TOG#_FIELD", pin, toggle));
        if (edge.field.value == 0) {
            add_help(report(lifting->diagnostics, RULE_OUT_OF_RANGE, edge.field.origin.span,
                            "GPT%zu_TOG%zu_FIELD is 0, but the field counter begins at 1", pin,
                            toggle),
                     "make it 1 for the first field");
        }
        edge.field.value = max(edge.field.value - 1, 0);
    }
    return edge;
}

static enum gpo_repeat lift_repeat(const struct registers *base, size_t pin) {
    const int64_t protocol = registers_get(base, FIELD("GP#_PROTOCOL", pin));
    if (protocol == PROTOCOL_EACH_FIELD) {
        return registers_get(base, FIELD("GP#_LINE_MODE", pin)) ? GPO_EACH_LINE : GPO_EACH_FIELD;
    }
    return protocol == PROTOCOL_EACH_COUNT ? GPO_EACH_PERIOD : GPO_ONCE;
}

static void lift_toggled(const struct lifting *lifting, size_t pin, struct gpo *gpo) {
    const struct registers *base = lifting->configuration->base;
    const struct number protocol = lift_number(base, FIELD("GP#_PROTOCOL", pin));
    const struct number rest = lift_number(base, FIELD("GP#_POL", pin));
    if (protocol.value == PROTOCOL_IDLE ||
        (registers_parked(base, FIELD("GPT#_TOG1_PIXEL", pin)) &&
         registers_parked(base, FIELD("GPT#_TOG2_PIXEL", pin)))) {
        gpo->signal = number_at(rest.value ? GPO_HIGH : GPO_LOW, rest.origin.span);
        return;
    }
    gpo->signal = number_at(GPO_PULSE, protocol.origin.span);
    gpo->repeat = number_at(lift_repeat(base, pin), protocol.origin.span);
    gpo->polarity = number_at(!rest.value, rest.origin.span);
    gpo->start = lift_edge(lifting, pin, 1, gpo);
    gpo->end = lift_edge(lifting, pin, 2, gpo);
    if (gpo_counts_fields(gpo)) {
        gpo->period = lift_number(base, NAMED("PRIMARY_MAX"));
    }
    if (gpo->repeat.value == GPO_ONCE &&
        registers_get(base, NAMED("PRIMARY_ACTION")) == COUNTER_DELAYED) {
        gpo->delay = lift_number(base, NAMED("PRIMARY_DELAY"));
    }
}

/* A truth table that has no name leaves `logic` off, and so needs a raw override. */
static void lift_logic(const struct registers *base, size_t pin, struct gpo *gpo) {
    const struct number table = lift_number(base, NAMED("GP12_LUT"));
    for (enum gpo_logic logic = LOGIC_AND; logic <= LOGIC_XNOR; logic++) {
        if (registers_get(base, FIELD("GP#_LUT_EN", pin)) &&
            table.value == gpo_truth_table(logic)) {
            gpo->logic = number_at((int64_t)logic, table.origin.span);
        }
    }
}

/* The logic takes both outputs' toggles, whatever their pins show (Figure 40). A sheet has toggles
 * only for a pin that shows them. */
static void warn_of_hidden_input(const struct lifting *lifting, size_t pin, size_t other) {
    const struct registers *base = lifting->configuration->base;
    const struct gpo *gpos = lifting->sheet->gpo;
    const struct number protocol = lift_number(base, FIELD("GP#_PROTOCOL", pin));
    const int64_t signal = gpos[pin - 1].signal.value;
    if (gpos[other - 1].logic.value != LOGIC_OFF && protocol.value != PROTOCOL_IDLE &&
        (signal == GPO_OFF || signal > GPO_PULSE)) {
        add_help(report(lifting->diagnostics, RULE_ASSUMED, protocol.origin.span,
                        "the logic of GPO%zu takes toggles that GPO%zu does not show, so the "
                        "sheet's waveform of GPO%zu lacks them",
                        other, pin, other),
                 "to see them, set GPO%zu_OUTPUT_EN to 1 and SEL_GPO%zu to 0", pin, pin);
    }
}

void ad9979_lift_gpos(const struct lifting *lifting) {
    const struct registers *base = lifting->configuration->base;
    for (size_t pin = 1; pin <= GPO_COUNT; pin++) {
        struct gpo *gpo = &lifting->sheet->gpo[pin - 1];
        const struct number shown = lift_number(base, FIELD("SEL_GPO#", pin));
        if (!registers_get(base, FIELD("GPO#_OUTPUT_EN", pin))) {
            continue;
        }
        if (shown.value == SHOW_TOGGLES) {
            lift_toggled(lifting, pin, gpo);
            lift_logic(base, pin, gpo);
        } else if (shown.value == SHOW_CLOCK) {
            gpo->signal = number_at(clocks[registers_get(base, FIELD("SEL_HS_GPO#", pin))],
                                    shown.origin.span);
        } else {
            gpo->signal =
                number_at(shown.value == SHOW_CLPOB ? GPO_CLPOB : GPO_PBLK, shown.origin.span);
        }
    }
    warn_of_hidden_input(lifting, 1, 2);
    warn_of_hidden_input(lifting, 2, 1);
}
