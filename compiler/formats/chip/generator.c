/* Run while ccdtc is built: loads the descriptions that its arguments name, and prints them as the
 * constant tables behind `builtin_chips`, so that using one costs no start-up time. */
#include "compiler/base/render.h"
#include "compiler/formats/chip/load.h"
#include "compiler/model/chip/assumptions.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static void print_string(struct text *out, const char *string) {
    if (!string) {
        text_add(out, "NULL, ");
        return;
    }
    text_add_char(out, '"');
    for (; *string; string++) {
        /* A question mark could begin a trigraph. */
        if (strchr("\"\\?", *string)) {
            text_add_char(out, '\\');
        }
        text_add_char(out, *string);
    }
    text_add(out, "\", ");
}

static void print_rational(struct text *out, struct rational value) {
    text_format(out, "{%" PRId64 ", %" PRId64 "}, ", value.numerator, value.denominator);
}

static void print_bound(struct text *out, int64_t bound) {
    if (bound == INT64_MIN) {
        text_add(out, "INT64_MIN, ");
    } else {
        text_format(out, "%" PRId64 ", ", bound);
    }
}

/* Every array ends with a spare entry, since C has no empty ones. */
static void begin_array(struct text *out, const struct chip *chip, const char *type,
                        const char *name) {
    text_format(out, "static const %s %s_%s[] = {\n", type, chip->name, name);
}

static void end_array(struct text *out) {
    text_add(out, "{0}};\n\n");
}

static void print_indexes(struct text *out, const struct chip *chip, const char *name,
                          const uint16_t *indexes, size_t count) {
    begin_array(out, chip, "uint16_t", name);
    for (size_t i = 0; i < count; i++) {
        text_format(out, "%u,%c", indexes[i], i % 16 == 15 ? '\n' : ' ');
    }
    text_add(out, "0};\n\n");
}

static void print_fields(struct text *out, const struct chip *chip) {
    begin_array(out, chip, "struct chip_field", "fields");
    for (size_t i = 0; i < chip->field_count; i++) {
        const struct chip_field *field = &chip->fields[i];
        const struct field_part *parts = field->parts;
        text_add(out, "{");
        print_string(out, field->name);
        print_string(out, field->meaning);
        print_string(out, field->reference);
        text_format(out,
                    ".parts = {{%u, %u, %u}, {%u, %u, %u}}, .width = %u, .update = %u, .role = %u, "
                    ".repeated = %d, .has_reset = %d, .slot = %u, .member = %u, .reset = %uU, "
                    ".initial = %uU},\n",
                    parts[0].word, parts[0].shift, parts[0].width, parts[1].word, parts[1].shift,
                    parts[1].width, field->width, field->update, field->role, field->repeated,
                    field->has_reset, field->slot, field->member, field->reset, field->initial);
    }
    end_array(out);
    print_indexes(out, chip, "field_index", chip->field_index, chip->field_index_size);
}

static void print_words(struct text *out, const struct chip *chip) {
    size_t part_count = 0;
    begin_array(out, chip, "struct chip_word", "words");
    for (size_t i = 0; i < chip->word_count; i++) {
        const struct chip_word *word = &chip->words[i];
        text_format(out, "{%u, %u, %u, %u},\n", word->bank, word->address, word->first_field,
                    word->field_count);
        part_count += word->field_count;
    }
    end_array(out);
    print_indexes(out, chip, "word_fields", chip->word_fields, part_count);
    begin_array(out, chip, "struct chip_bank", "banks");
    for (size_t i = 0; i < chip->bank_count; i++) {
        text_add(out, "{");
        print_string(out, chip->banks[i].name);
        text_format(out, "%uU, %u},\n", chip->banks[i].select, chip->banks[i].word_bits);
    }
    end_array(out);
}

static void print_scale(struct text *out, const struct scale *scale) {
    text_add(out, ".scale = {(const struct scale_segment[]){");
    for (size_t i = 0; i < scale->segment_count; i++) {
        const struct scale_segment *segment = &scale->segments[i];
        text_format(out, "{%d, %d, ", segment->first_code, segment->last_code);
        print_rational(out, segment->offset);
        print_rational(out, segment->step);
        text_format(out, "%d}, ", segment->pole);
    }
    text_format(out, "}, %zu}, ", scale->segment_count);
}

static void print_strings(struct text *out, const char *member, const char *const *strings,
                          size_t count) {
    if (count > 0) {
        text_format(out, ".%ss = (const char *const[]){", member);
        for (size_t i = 0; i < count; i++) {
            print_string(out, strings[i]);
        }
        text_format(out, "}, .%s_count = %zu, ", member, count);
    }
}

static void print_property(struct text *out, const struct chip *chip,
                           const struct chip_property *property) {
    text_add(out, "{");
    print_string(out, property->name);
    print_bound(out, property->minimum);
    print_bound(out, property->maximum);
    print_bound(out, property->most);
    print_strings(out, "word", property->words, property->word_count);
    if (property->scale.segment_count > 0) {
        print_scale(out, &property->scale);
    }
    if (property->field) {
        text_format(out, ".field = &%s_fields[%td]", chip->name,
                    chip_field_named(chip, property->field->name) - chip->fields);
    }
    text_add(out, "},\n");
}

static void print_properties(struct text *out, const struct chip *chip) {
    begin_array(out, chip, "struct chip_property", "properties");
    for (size_t i = 0; i < chip->property_count; i++) {
        print_property(out, chip, &chip->properties[i]);
    }
    end_array(out);
}

static void print_limits(struct text *out, const struct chip *chip) {
    begin_array(out, chip, "struct chip_limit", "limits");
    for (size_t i = 0; i < chip->limit_count; i++) {
        const struct chip_limit *limit = &chip->limits[i];
        text_add(out, "{");
        print_string(out, limit->name);
        print_rational(out, limit->value);
        print_string(out, limit->meaning);
        print_string(out, limit->reference);
        text_format(out, "%d},\n", limit->fixed);
    }
    end_array(out);
}

static void print_assumptions(struct text *out, const struct chip *chip) {
    begin_array(out, chip, "struct assumption", "assumptions");
    for (size_t i = 0; i < chip->assumption_count; i++) {
        const struct assumption *assumption = &chip->assumptions[i];
        const struct alternative *otherwise = &assumption->otherwise;
        text_add(out, "{");
        print_string(out, assumption->name);
        print_string(out, assumption->subject);
        print_string(out, assumption->reading);
        print_string(out, assumption->evidence);
        print_string(out, assumption->bench);
        text_format(out, ".risk = %u, .always = %d, .otherwise = {", assumption->risk,
                    assumption->always);
        print_string(out, otherwise->reading);
        print_strings(out, "field", otherwise->fields, otherwise->field_count);
        text_format(out, ".decimal_addresses = %d, ", otherwise->decimal_addresses);
        text_format(out, ".coding = %u, .reverses_bit_order = %d, .property = ", otherwise->coding,
                    otherwise->reverses_bit_order);
        print_property(out, chip, &otherwise->property);
        text_add(out, "}},\n");
    }
    end_array(out);
}

static void print_pins(struct text *out, const struct pins *pins) {
    text_add(out, ".pins = {");
    for (size_t pin = 0; pin < MAX_V_PINS && pins->v[pin].name; pin++) {
        text_format(out, ".v[%zu] = {\"%s\", %d, %d},\n", pin, pins->v[pin].name,
                    pins->v[pin].on_second_counter, pins->v[pin].high_in_standby);
    }
    for (size_t pin = 0; pin < MAX_GATE_PINS && pins->gates[pin].name; pin++) {
        text_format(out, ".gates[%zu] = {\"%s\", \"%s\", %zu},\n", pin, pins->gates[pin].name,
                    pins->gates[pin].signal_name, pins->gates[pin].phase);
    }
    text_format(out, ".v_count = %zu, .gate_count = %zu},\n", pins->v_count, pins->gate_count);
}

static void print_chip(struct text *out, const struct chip *chip) {
    print_fields(out, chip);
    print_words(out, chip);
    print_properties(out, chip);
    print_indexes(out, chip, "property_index", chip->property_index, chip->property_index_size);
    print_limits(out, chip);
    print_assumptions(out, chip);
    text_format(out, "static const struct chip %s_chip = {\n", chip->name);
    const char *strings[] = {chip->name, chip->title, chip->family, chip->summary, chip->datasheet};
    for (size_t i = 0; i < COUNT_OF(strings); i++) {
        print_string(out, strings[i]);
    }
    text_format(out, "\n.serial = {%d, %u, %u, %u},\n", chip->serial.lsb_first,
                chip->serial.address_bits, chip->serial.spi_mode, chip->serial.max_clock_hz);
    text_format(out, ".edges = {%" PRId64 ", %" PRId64 ", %" PRId64 "},\n",
                chip->edges.steps_per_pixel, chip->edges.steps_per_quadrant,
                chip->edges.codes_per_quadrant);
    print_pins(out, &chip->pins);
    const struct {
        const char *array;
        const char *counter;
        size_t count;
    } arrays[] = {
        {"limits", "limit_count", chip->limit_count},
        {"properties", "property_count", chip->property_count},
        {"property_index", "property_index_size", chip->property_index_size},
        {"banks", "bank_count", chip->bank_count},
        {"words", "word_count", chip->word_count},
        {"fields", "field_count", chip->field_count},
        {"field_index", "field_index_size", chip->field_index_size},
        {"assumptions", "assumption_count", chip->assumption_count},
    };
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        text_format(out, ".%s = %s_%s, .%s = %zu,\n", arrays[i].array, chip->name, arrays[i].array,
                    arrays[i].counter, arrays[i].count);
    }
    text_format(out, ".word_fields = %s_word_fields};\n\n", chip->name);
}

static struct chip *load_file(struct arena *arena, const char *path,
                              const struct chip *const *bases) {
    struct file_contents contents;
    int error = file_read(arena, path, SIZE_MAX / 2, &contents);
    if (error) {
        fprintf(stderr, "%s: %s\n", path, strerror(error));
        return NULL;
    }
    struct diagnostics *diagnostics = diagnostics_create(arena, path);
    const struct source *source = sources_add(diagnostics->sources, path, contents);
    struct chip *chip = chip_load_builtin(arena, source, bases, diagnostics);
    struct text messages = {.arena = arena};
    diagnostics_sort(diagnostics);
    render_diagnostics(&messages, diagnostics, false);
    fputs(text_string(&messages), stderr);
    return chip;
}

static bool generate(struct arena *arena, char *const *paths, size_t count) {
    struct chip **chips = NEW_ARRAY(arena, struct chip *, count + 1);
    struct text out = {.arena = arena};
    text_add(&out, "/* Generated from the descriptions in backends/. */\n"
                   "#include \"compiler/model/chip/assumptions.h\"\n\n");
    for (size_t i = 0; i < count; i++) {
        chips[i] = load_file(arena, paths[i], (const struct chip *const *)chips);
        if (!chips[i]) {
            return false;
        }
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t other = 0; other < count; other++) {
            add_foreign_pins(&chips[i]->pins, &chips[other]->pins);
        }
        print_chip(&out, chips[i]);
    }
    text_add(&out, "const struct chip *const builtin_chips[] = {");
    for (size_t i = 0; i < count; i++) {
        text_format(&out, "&%s_chip, ", chips[i]->name);
    }
    text_add(&out, "NULL};\n");
    return file_replace(arena, "-", out.bytes, out.length) == 0;
}

int main(int argument_count, char **arguments) {
    struct arena arena = {0};
    bool generated = generate(&arena, arguments + 1, (size_t)argument_count - 1);
    arena_release(&arena);
    return generated ? 0 : 1;
}
