/* Prints what `ccdtc chips` shows. */
#include "compiler/tools/chips/chips.h"

#include "compiler/model/chip/scale.h"

#include <inttypes.h>
#include <string.h>

enum { WRAP_WIDTH = 100, VALUE_PLACES = 4 };

void describe_chips(struct text *out, const struct chip *const *chips) {
    for (; *chips; chips++) {
        text_format(out, "%-8s %s\n", (*chips)->name, (*chips)->summary);
    }
}

static int wider_of(int width, const char *name) {
    return (int)max(width, (int64_t)strlen(name));
}

static void describe_limits(struct text *out, const struct chip *chip) {
    int width = 0;
    for (size_t i = 0; i < chip->limit_count; i++) {
        width = wider_of(width, chip->limits[i].name);
    }
    text_add(out, "\nLimits\n");
    for (size_t i = 0; i < chip->limit_count; i++) {
        const struct chip_limit *limit = &chip->limits[i];
        text_format(out, "  %-*s %9s  %s", width, limit->name,
                    rational_format(out->arena, limit->value, VALUE_PLACES), limit->meaning);
        if (limit->reference[0]) {
            text_format(out, " (%s)", limit->reference);
        }
        text_add_char(out, '\n');
    }
}

/* Puts a semicolon before every fact about a property but the first. */
static struct text *next_fact(struct text *facts) {
    text_add(facts, facts->length ? "; " : "");
    return facts;
}

const char *describe_chip_property(struct arena *arena, const struct chip_property *property) {
    struct text facts = {.arena = arena};
    const struct scale *scale = &property->scale;
    if (scale->segment_count > 0) {
        int32_t first = scale_first_code(scale);
        int32_t last = scale_last_code(scale);
        text_format(&facts, "%s to %s, as codes %d to %d",
                    rational_format(arena, scale_value(scale, first), VALUE_PLACES),
                    rational_format(arena, scale_value(scale, last), VALUE_PLACES), first, last);
    }
    if (property->minimum != INT64_MIN) {
        text_format(next_fact(&facts), "from %" PRId64, property->minimum);
    }
    /* A maximum that only repeats the register field's width is left to the list of fields. */
    if (property->maximum != INT64_MAX &&
        !(property->field && property->maximum == field_ones(property->field))) {
        text_format(next_fact(&facts), "up to %" PRId64, property->maximum);
    }
    if (property->most) {
        text_format(next_fact(&facts), "at most %" PRId64 " toggles or entries", property->most);
    }
    for (size_t i = 0; i < property->word_count; i++) {
        text_add_separator(i ? &facts : next_fact(&facts), i, property->word_count, "or");
        text_add(&facts, property->words[i]);
    }
    if (property->field) {
        text_format(next_fact(&facts), "in %s", property->field->name);
    }
    return text_string(&facts);
}

static void describe_properties(struct text *out, const struct chip *chip) {
    int width = 0;
    for (size_t i = 0; i < chip->property_count; i++) {
        width = wider_of(width, chip->properties[i].name);
    }
    text_add(out, "\nProperties\n");
    for (size_t i = 0; i < chip->property_count; i++) {
        const char *facts = describe_chip_property(out->arena, &chip->properties[i]);
        text_format(out, "  %-*s%s\n", facts[0] ? width + 2 : 0, chip->properties[i].name, facts);
    }
}

/* "0x02[5:0]", with a split field's high part first. */
static const char *place_of(struct arena *arena, const struct chip *chip,
                            const struct chip_field *field) {
    struct text place = {.arena = arena};
    for (size_t i = field->parts[1].width ? 2 : 1; i-- > 0;) {
        const struct field_part *part = &field->parts[i];
        text_format(&place, "0x%02X[", chip->words[part->word].address);
        if (part->width > 1) {
            text_format(&place, "%d:", part->shift + part->width - 1);
        }
        text_format(&place, "%u]%s", part->shift, i ? " " : "");
    }
    return text_string(&place);
}

static void describe_field(struct text *out, const struct chip *chip,
                           const struct chip_field *field, int width) {
    static const char *const updates[] = {"at once", "at VD", "after gate", "at region"};
    static const char *const roles[] = {"", "; the programs' own", "; reserved"};
    text_format(out, "  %-*s  %-22s %-9s %-11s %s (%s%s)\n", width, field->name,
                place_of(out->arena, chip, field),
                field->has_reset ? format_string(out->arena, "0x%X", field->reset) : "undefined",
                updates[field->update], field->meaning, field->reference, roles[field->role]);
}

static void describe_fields(struct text *out, const struct chip *chip) {
    int width = 0;
    for (size_t i = 0; i < chip->field_count; i++) {
        width = wider_of(width, chip->fields[i].name);
    }
    for (size_t index = 0; index < chip->word_count; index++) {
        const struct chip_word *word = &chip->words[index];
        if (index == 0 || word->bank != word[-1].bank) {
            text_format(out,
                        "\nFields of bank '%s', in %u-bit words\n  %-*s  %-22s %-9s %-11s %s\n",
                        chip->banks[word->bank].name, chip->banks[word->bank].word_bits, width,
                        "name", "address[bits]", "reset", "acts", "meaning");
        }
        for (size_t i = 0; i < word->field_count; i++) {
            const struct chip_field *field = field_in_word(chip, word, i);
            if (field->parts[0].word == index) {
                describe_field(out, chip, field, width);
            }
        }
    }
}

static void add_wrapped(struct text *out, const char *indent, const char *paragraph) {
    size_t room = WRAP_WIDTH - strlen(indent);
    while (*paragraph) {
        size_t length = strcspn(paragraph, " ");
        while (paragraph[length] && length + 1 + strcspn(paragraph + length + 1, " ") <= room) {
            length += 1 + strcspn(paragraph + length + 1, " ");
        }
        text_format(out, "%s%.*s\n", indent, (int)length, paragraph);
        paragraph += length + (paragraph[length] != '\0');
    }
}

void describe_assumption(struct text *out, const struct assumption *assumption, const char *cause) {
    const char *name = assumption->name;
    const char *other = assumption->otherwise.reading;
    text_format(out, "  %s%s%s; if wrong, %s\n", name ? name : "", name ? ": " : "",
                assumption->subject, describe_risk(assumption->risk));
    const struct {
        const char *label;
        const char *text;
    } paragraphs[] = {
        {assumption->turned_over ? "Turned over: " : "",
         assumption->turned_over ? other : assumption->reading},
        {"Because of: ", cause},
        {"Evidence: ", assumption->turned_over ? NULL : assumption->evidence},
        {assumption->turned_over ? "The check of the usual reading: " : "To check: ",
         assumption->bench},
        {"Can be turned over to: ", assumption->turned_over ? NULL : other},
    };
    for (size_t i = 0; i < COUNT_OF(paragraphs); i++) {
        if (paragraphs[i].text && paragraphs[i].text[0]) {
            add_wrapped(out, "    ",
                        format_string(out->arena, "%s%s", paragraphs[i].label, paragraphs[i].text));
        }
    }
}

void describe_chip(struct text *out, const struct chip *chip) {
    const struct serial_framing *serial = &chip->serial;
    text_format(out, "%s: %s\nDatasheet: %s\n", chip->title, chip->summary, chip->datasheet);
    text_format(out, "Serial port: SPI mode %u, %s first, %u address bits, up to %s MHz\n",
                serial->spi_mode, serial->lsb_first ? "LSB" : "MSB", serial->address_bits,
                rational_format(out->arena, rational_make(serial->max_clock_hz, 1000000), 6));
    describe_limits(out, chip);
    describe_properties(out, chip);
    describe_fields(out, chip);
    text_add(out, "\nAssumptions\n");
    for (size_t i = 0; i < chip->assumption_count; i++) {
        describe_assumption(out, &chip->assumptions[i], NULL);
    }
}

static void add_cell(struct text *out, const char *cell) {
    text_add(out, "| ");
    for (; *cell; cell++) {
        text_add(out, *cell == '|' ? "\\" : "");
        text_add_char(out, *cell);
    }
    text_add_char(out, ' ');
}

static bool assume_the_same(const struct chip *left, const struct chip *right) {
    bool same = left->assumption_count == right->assumption_count &&
                same_string(left->datasheet, right->datasheet);
    for (size_t i = 0; same && i < left->assumption_count; i++) {
        same = same_string(left->assumptions[i].reading, right->assumptions[i].reading) &&
               left->assumptions[i].turned_over == right->assumptions[i].turned_over;
    }
    return same;
}

static void add_assumption_row(struct text *out, const struct assumption *assumption) {
    struct arena *arena = out->arena;
    const char *other = assumption->otherwise.reading;
    add_cell(out, assumption->name
                      ? format_string(arena, "%s (`%s`)", assumption->subject, assumption->name)
                      : assumption->subject);
    add_cell(out, describe_risk(assumption->risk));
    add_cell(out, assumption->evidence[0] ? format_string(arena, "%s *Evidence:* %s",
                                                          assumption->reading, assumption->evidence)
                                          : assumption->reading);
    add_cell(out, assumption->bench);
    add_cell(out, format_string(arena, "%s%s", assumption->turned_over ? "**In force:** " : "",
                                other ? other : ""));
    text_add(out, "|\n");
}

void describe_assumptions(struct text *out, const struct chip *const *chips) {
    static const char *const paragraphs[] = {
        "Where a datasheet is silent or contradicts itself, ccdtc takes the reading below. None "
        "has "
        "been tried on hardware, so each comes with a check that settles it on a bench. The "
        "evidence is from related chips: it weighs on a reading, but does not settle it. `ccdtc "
        "chips --assumptions` prints this page from the chips' descriptions.",
        "Most readings do not matter to a given sheet, and `ccdtc report` lists those that do. One "
        "with an entry in the last column can be turned over, by its name, in a chip file. `ccdtc "
        "verify` prints that file where it would explain a capture. Give it to every command, "
        "`decode` included, with `--chip-file`:"};
    text_add(out, "# Assumed readings of the datasheets\n\n");
    for (size_t i = 0; i < COUNT_OF(paragraphs); i++) {
        add_wrapped(out, "", paragraphs[i]);
        text_add_char(out, '\n');
    }
    text_add(out, "```yaml\nformat: 1\nname: CHIP\nbase: CHIP\nturn_over: [NAME, NAME]\n```\n");
    while (*chips) {
        const struct chip *chip = *chips;
        size_t count = 1;
        while (chips[count] && assume_the_same(chip, chips[count])) {
            count++;
        }
        text_add(out, "\n## ");
        for (size_t i = 0; i < count; i++) {
            text_add_separator(out, i, count, "and");
            text_add(out, (*chips++)->title);
        }
        text_format(out,
                    "\n\nDatasheet: %s.\n\n| Subject | If wrong | Reading | Check | Turned over |\n"
                    "| --- | --- | --- | --- | --- |\n",
                    chip->datasheet);
        for (size_t i = 0; i < chip->assumption_count; i++) {
            add_assumption_row(out, &chip->assumptions[i]);
        }
    }
}
