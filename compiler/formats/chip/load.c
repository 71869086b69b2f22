/* Turns a description into a chip. Its pins, name, serial port, limits and banks are read here;
 * its registers, properties and assumptions have files of their own. */
#include "compiler/formats/chip/load.h"

#include "compiler/formats/chip/loader.h"

#include <string.h>

bool within_count(const struct loader *loader, size_t count, size_t most, struct span span) {
    if (count > most) {
        report(loader->diagnostics, RULE_LIMIT, span,
               "this list has %zu entries, but may have at most %zu", count, most);
    }
    return count <= most;
}

/* A back end is written for one set of pins and one way of dividing a pixel, so a user's
 * description may repeat them or leave them out, but not change them. */

enum { FORMAT_VERSION = 1, MAX_LIMITS = 256, QUADRANTS = 4, MAX_STEPS = 256 };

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

/* `family` is a chip whose back end this one shares, or NULL if it comes with its own. */
static void load_pins(struct loader *loader, const struct chip *family) {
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

static const struct chip no_base = {.name = ""};

/* The first of `known` with that name, or of that family. Any other is reported. */
static const struct chip *find_known(const struct loader *loader, const struct chip *const *known,
                                     struct scalar name, bool by_family) {
    LIST(const char *) names = {0};
    for (size_t i = 0; known[i]; i++) {
        const char *candidate = by_family ? known[i]->family : known[i]->name;
        if (same_word(candidate, name.text)) {
            return known[i];
        }
        if (names.count == 0 || !same_string(names.items[names.count - 1], candidate)) {
            LIST_PUSH(loader->arena, names, candidate);
        }
    }
    LIST_PUSH(loader->arena, names, NULL);
    read_choice(loader, name, names.items, 0);
    return NULL;
}

/* A key that only a derived description may leave out. */
static void require_or_inherit(const struct loader *loader, struct span owner, struct scalar value,
                               const char *key) {
    if (loader->base == &no_base) {
        require_key(loader, span_or(owner, loader->description->span), value, key);
    }
}

static void load_identity(struct loader *loader) {
    const struct description *description = loader->description;
    const struct chip *base = loader->base;
    struct chip *chip = loader->chip;
    require_key(loader, description->span, description->name, "name");
    require_or_inherit(loader, description->span, description->family, "family");
    require_or_inherit(loader, description->span, description->summary, "summary");
    require_or_inherit(loader, description->span, description->datasheet, "datasheet");
    chip->name = read_name(loader, description->name, "");
    if (strlen(chip->name) > MAX_CHIP_NAME_LENGTH) {
        report(loader->diagnostics, RULE_LIMIT, description->name.span,
               "a chip's name may have at most %d characters", MAX_CHIP_NAME_LENGTH);
    }
    char *title = arena_string(loader->arena, chip->name, strlen(chip->name));
    for (char *letter = title; *letter; letter++) {
        *letter = upper_case(*letter);
    }
    chip->title = title;
    chip->family = read_name(loader, description->family, base->family);
    if (base != &no_base && !same_string(chip->family, base->family)) {
        report(loader->diagnostics, RULE_UNSUPPORTED, description->family.span,
               "a derived description has the family of its base, which is %s", base->family);
    }
    chip->summary = read_text(description->summary, base->summary);
    chip->datasheet = read_text(description->datasheet, base->datasheet);
}

static void load_serial(struct loader *loader) {
    static const char *const orders[] = {"msb_first", "lsb_first", NULL};
    const struct serial_entry *entry = &loader->description->serial;
    const struct serial_framing *base = &loader->base->serial;
    require_or_inherit(loader, entry->span, (struct scalar){entry->span.start ? "" : NULL, NO_SPAN},
                       "serial");
    require_or_inherit(loader, entry->span, entry->bit_order, "bit_order");
    require_or_inherit(loader, entry->span, entry->address_bits, "address_bits");
    require_or_inherit(loader, entry->span, entry->spi_mode, "spi_mode");
    require_or_inherit(loader, entry->span, entry->max_clock_hz, "max_clock_hz");
    loader->chip->serial = (struct serial_framing){
        .lsb_first = read_choice(loader, entry->bit_order, orders, base->lsb_first),
        .address_bits = (uint8_t)read_whole(loader, entry->address_bits, 0, 32, base->address_bits),
        .spi_mode = (uint8_t)read_whole(loader, entry->spi_mode, 0, 3, base->spi_mode),
        .max_clock_hz =
            (uint32_t)read_whole(loader, entry->max_clock_hz, 1000, 100000000, base->max_clock_hz),
    };
}

static void read_limit(const struct loader *loader, const struct limit_entry *entry,
                       struct chip_limit *limit) {
    static const char *const truths[] = {"false", "true", NULL};
    /* Only a frequency may be large, because the checks use other limits as loop bounds. */
    bool is_frequency = strstr(limit->name, "_hz") != NULL;
    int most = is_frequency ? 1000000000 : 65535;
    limit->value = read_fraction(loader, entry->value, limit->value);
    if (entry->value.text &&
        (rational_floor(limit->value) < is_frequency || limit->value.denominator > 1000000 ||
         rational_compare(limit->value, rational_whole(most)) > 0)) {
        report(loader->diagnostics, RULE_OUT_OF_RANGE, entry->value.span,
               "'%s' must be from %d to %d, and no finer than a millionth", limit->name,
               is_frequency, most);
    }
    limit->meaning = read_text(entry->meaning, limit->meaning);
    limit->reference = read_text(entry->table, limit->reference);
    limit->fixed = read_choice(loader, entry->fixed, truths, limit->fixed);
}

static void load_limits(struct loader *loader) {
    const struct description *description = loader->description;
    const struct chip *base = loader->base;
    struct chip *chip = loader->chip;
    if (!within_count(loader, description->limits.count, MAX_LIMITS, description->limits.span)) {
        return;
    }
    struct chip_limit *limits =
        NEW_ARRAY(loader->arena, struct chip_limit, base->limit_count + description->limits.count);
    chip->limits = limits;
    for (; chip->limit_count < base->limit_count; chip->limit_count++) {
        limits[chip->limit_count] = base->limits[chip->limit_count];
    }
    for (size_t i = 0; i < description->limits.count; i++) {
        const struct limit_entry *entry = &description->limits.items[i];
        require_key(loader, entry->span, entry->name, "name");
        const char *name = read_name(loader, entry->name, NULL);
        if (!name || !claim_name(loader, "limit", entry->name)) {
            continue;
        }
        const struct chip_limit *inherited = chip_limit(base, name);
        struct chip_limit *limit =
            inherited ? &limits[inherited - base->limits] : &limits[chip->limit_count++];
        if (!inherited) {
            *limit = (struct chip_limit){.name = name, .value = {0, 1}, .reference = ""};
            require_key(loader, entry->span, entry->value, "value");
            require_key(loader, entry->span, entry->meaning, "meaning");
        }
        read_limit(loader, entry, limit);
    }
}

/* A description that is written out whole may be older than some of its back end's limits. */
static void inherit_limits(const struct loader *loader, const struct chip *builtin) {
    struct chip *chip = loader->chip;
    LIST(struct chip_limit) limits = {0};
    for (size_t i = 0; i < chip->limit_count; i++) {
        LIST_PUSH(loader->arena, limits, chip->limits[i]);
    }
    for (size_t i = 0; i < builtin->limit_count; i++) {
        if (!chip_limit(chip, builtin->limits[i].name)) {
            LIST_PUSH(loader->arena, limits, builtin->limits[i]);
        }
    }
    chip->limits = limits.items;
    chip->limit_count = limits.count;
}

static void load_banks(struct loader *loader) {
    const struct description *description = loader->description;
    size_t count = description->banks.count;
    if (loader->base != &no_base) {
        if (count > 0) {
            report(loader->diagnostics, RULE_UNSUPPORTED, description->banks.span,
                   "a derived description has the banks of its base");
        }
        loader->chip->banks = loader->base->banks;
        loader->chip->bank_count = loader->base->bank_count;
        return;
    }
    if (count == 0) {
        report(loader->diagnostics, RULE_MISSING,
               span_or(description->banks.span, description->span),
               "a chip needs at least one entry in 'banks'");
    }
    if (!within_count(loader, count, MAX_BANKS, description->banks.span)) {
        return;
    }
    struct chip_bank *banks = NEW_ARRAY(loader->arena, struct chip_bank, count);
    for (size_t i = 0; i < count; i++) {
        const struct bank_entry *entry = &description->banks.items[i];
        if (require_key(loader, entry->span, entry->name, "name")) {
            claim_name(loader, "bank", entry->name);
        }
        require_key(loader, entry->span, entry->word_bits, "word_bits");
        banks[i] = (struct chip_bank){
            .name = entry->name.text,
            .select = (uint32_t)read_whole(loader, entry->select, 0, UINT32_MAX, 0),
            .word_bits = (uint8_t)read_whole(loader, entry->word_bits, 1, 32, 1),
        };
    }
    loader->chip->banks = banks;
    loader->chip->bank_count = count;
}

static bool format_is_known(const struct loader *loader) {
    const struct description *description = loader->description;
    require_key(loader, description->span, description->format, "format");
    int64_t format = read_whole(loader, description->format, 1, INT32_MAX, 0);
    if (format > FORMAT_VERSION) {
        add_help(report(loader->diagnostics, RULE_UNSUPPORTED, description->format.span,
                        "this description is in format %s, but this ccdtc reads format %d",
                        description->format.text, FORMAT_VERSION),
                 "use a newer ccdtc");
    }
    return format == FORMAT_VERSION;
}

/* The registers need valid banks, and the properties valid registers, so a fault in one skips
 * the next. */
static bool build_chip(struct loader *loader, const struct source *source,
                       const struct chip *const *known) {
    struct diagnostics *diagnostics = loader->diagnostics;
    size_t faults = diagnostics->faults;
    loader->description = description_read(loader->arena, source, diagnostics);
    if (!loader->description || !format_is_known(loader)) {
        return false;
    }
    struct scalar base = loader->description->base;
    loader->base = base.text ? find_known(loader, known, base, false) : &no_base;
    if (!loader->base) {
        return false;
    }
    load_banks(loader);
    if (diagnostics->faults == faults) {
        load_fields(loader);
    }
    if (diagnostics->faults == faults) {
        load_words(loader);
        load_properties(loader);
    }
    load_identity(loader);
    load_serial(loader);
    load_limits(loader);
    return diagnostics->faults == faults;
}

static struct loader loader_for(struct arena *arena, struct diagnostics *diagnostics) {
    return (struct loader){.arena = arena,
                           .diagnostics = diagnostics,
                           .chip = NEW(arena, struct chip),
                           .spans = {.arena = arena}};
}

struct chip *chip_load_builtin(struct arena *arena, const struct source *source,
                               const struct chip *const *bases, struct diagnostics *diagnostics) {
    struct loader loader = loader_for(arena, diagnostics);
    size_t faults = diagnostics->faults;
    if (build_chip(&loader, source, bases)) {
        load_pins(&loader, loader.base != &no_base ? loader.base : NULL);
        load_assumptions(&loader, NULL);
        if (loader.description->turn_over.span.start) {
            report(diagnostics, RULE_UNSUPPORTED, loader.description->turn_over.span,
                   "only a description that is given to --chip-file can turn a reading over");
        }
    }
    return diagnostics->faults == faults ? loader.chip : NULL;
}

const struct chip *chip_load(struct arena *arena, const struct source *source,
                             const struct chip *const *known, struct diagnostics *diagnostics) {
    struct loader loader = loader_for(arena, diagnostics);
    size_t faults = diagnostics->faults;
    if (!build_chip(&loader, source, known)) {
        return NULL;
    }
    const struct chip *builtin = loader.base != &no_base
                                     ? loader.base
                                     : find_known(&loader, known, loader.description->family, true);
    if (builtin) {
        load_pins(&loader, builtin);
        inherit_limits(&loader, builtin);
        check_compatibility(&loader, builtin);
        load_assumptions(&loader, builtin);
    }
    if (builtin && diagnostics->faults == faults) {
        load_turn_over(&loader, builtin);
    }
    return diagnostics->faults == faults ? loader.chip : NULL;
}
