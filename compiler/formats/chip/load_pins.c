/* Reads a chip's pins and the way that it divides a pixel. A back end is built round both, so a
 * user's description may repeat them or leave them out, but not change them. */
#include "compiler/formats/chip/loader.h"

enum { QUADRANTS = 4, MAX_STEPS = 256 };

static void add_v_pin(const struct loader *loader, const struct pin_entry *entry,
                      struct pins *pins) {
    static const char *const levels[] = {"low", "high", NULL};
    if (within_count(loader, pins->v_count + 1, MAX_V_PINS, entry->span)) {
        pins->v[pins->v_count++] = (struct v_pin){
            .name = entry->name.text,
            .on_second_counter = read_whole(loader, entry->counter, 1, 2, 1) == 2,
            .high_in_standby = read_choice(loader, entry->standby, levels, 0),
        };
    }
}

static void add_gate_pin(const struct loader *loader, const struct pin_entry *entry,
                         struct pins *pins) {
    if (!require_key(loader, entry->span, entry->phase, "phase") ||
        !within_count(loader, pins->gate_count + 1, MAX_GATE_PINS, entry->span)) {
        return;
    }
    const size_t phase = find_v_pin(pins, entry->phase.text);
    if (phase == MAX_V_PINS) {
        add_help(report(loader->diagnostics, RULE_UNKNOWN_NAME, entry->phase.span,
                        "no V pin is named '%.60s'", entry->phase.text),
                 "list a V pin before the gate pins that lift it");
        return;
    }
    const char *name = entry->name.text;
    pins->gates[pins->gate_count++] =
        (struct gate_pin){name, format_string(loader->arena, "GATE_%s", name), phase};
}

static void read_pins(struct loader *loader, struct pins *pins) {
    enum { V, GATE };
    static const char *const kinds[] = {[V] = "v", [GATE] = "gate", NULL};
    for (size_t index = 0; index < loader->description->pins.count; index++) {
        const struct pin_entry *entry = &loader->description->pins.items[index];
        if (!require_key(loader, entry->span, entry->name, "name") ||
            !require_key(loader, entry->span, entry->kind, "kind") ||
            !read_name(loader, entry->name, NULL)) {
            continue;
        }
        const bool is_gate = read_choice(loader, entry->kind, kinds, V) == GATE;
        if (claim_name(loader, is_gate ? "gate pin" : "V pin", entry->name)) {
            (is_gate ? add_gate_pin : add_v_pin)(loader, entry, pins);
        }
    }
}

static bool same_pins(const struct pins *left, const struct pins *right) {
    bool same = left->v_count == right->v_count && left->gate_count == right->gate_count;
    for (size_t pin = 0; same && pin < left->v_count; pin++) {
        same = same_word(left->v[pin].name, right->v[pin].name) &&
               left->v[pin].on_second_counter == right->v[pin].on_second_counter &&
               left->v[pin].high_in_standby == right->v[pin].high_in_standby;
    }
    for (size_t pin = 0; same && pin < left->gate_count; pin++) {
        same = same_word(left->gates[pin].name, right->gates[pin].name) &&
               left->gates[pin].phase == right->gates[pin].phase;
    }
    return same;
}

static struct edge_coding read_edges(const struct loader *loader, struct edge_coding fallback) {
    const struct edges_entry *entry = &loader->description->edges;
    const int64_t steps =
        read_whole(loader, entry->steps_per_pixel, QUADRANTS, MAX_STEPS, fallback.steps_per_pixel);
    if (steps % QUADRANTS != 0) {
        report(loader->diagnostics, RULE_OUT_OF_RANGE, entry->steps_per_pixel.span,
               "a pixel has four quadrants, so its steps must be a multiple of 4");
    }
    const int64_t quadrant = steps / QUADRANTS;
    return (struct edge_coding){steps, quadrant,
                                read_whole(loader, entry->codes_per_quadrant, quadrant, MAX_STEPS,
                                           max(quadrant, fallback.codes_per_quadrant))};
}

void load_pins(struct loader *loader, const struct chip *family) {
    const struct description *description = loader->description;
    struct chip *chip = loader->chip;
    read_pins(loader, &chip->pins);
    if (!family) {
        require_key(loader, span_or(description->edges.span, description->span),
                    description->edges.steps_per_pixel, "steps_per_pixel");
        chip->edges = read_edges(loader, (struct edge_coding){0});
        return;
    }
    if (description->pins.span.start && !same_pins(&chip->pins, &family->pins)) {
        add_help(report(loader->diagnostics, RULE_UNSUPPORTED, description->pins.span,
                        "the %s back end is built for the pins of the %s", family->family,
                        family->title),
                 "leave 'pins' out");
    }
    const struct edge_coding edges = read_edges(loader, family->edges);
    if (edges.steps_per_pixel != family->edges.steps_per_pixel ||
        edges.codes_per_quadrant != family->edges.codes_per_quadrant) {
        add_help(report(loader->diagnostics, RULE_UNSUPPORTED, description->edges.span,
                        "the %s back end is built for the edge positions of the %s", family->family,
                        family->title),
                 "leave 'edges' out");
    }
    chip->pins = family->pins;
    chip->edges = family->edges;
}
