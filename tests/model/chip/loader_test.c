/* Chip descriptions: what a good one becomes, and the line and words of each fault's message. */
#include "compiler/base/render.h"
#include "compiler/formats/chip/load.h"
#include "tests/harness/harness.h"

#include <string.h>

/* These take six lines and five, which the expected line numbers below count on. */
#define HEAD                                                                                       \
    "format: 1\nname: toy\nfamily: toy\nsummary: a toy\ndatasheet: none\n"                         \
    "serial: {bit_order: msb_first, address_bits: 8, spi_mode: 3, max_clock_hz: 1_000_000}\n"
#define FIELDS                                                                                     \
    HEAD "banks: [{name: a, word_bits: 8}, {name: b, select: 0x15, word_bits: 32}]\n"              \
         "registers:\n- table: T\n  reset: 0\n  fields:\n"
/* Twelve lines, and then line 13 opens the list. */
#define PROPERTIES FIELDS "  - {name: F, address: 0, bits: 1:0, meaning: m}\nproperties:\n"
#define DERIVED "format: 1\nname: mine\nbase: ad9849\n"

struct loaded {
    const struct chip *chip;
    const char *messages;
};

static struct loaded load(const char *yaml, bool is_builtin) {
    struct diagnostics *diagnostics = diagnostics_create(test_arena(), "c.yaml");
    const struct source *source =
        sources_add(diagnostics->sources, "c.yaml",
                    (struct file_contents){.bytes = yaml, .length = strlen(yaml)});
    const struct chip *chip =
        is_builtin ? chip_load_builtin(test_arena(), source, builtin_chips, diagnostics)
                   : chip_load(test_arena(), source, builtin_chips, diagnostics);
    struct text messages = {.arena = test_arena()};
    diagnostics_sort(diagnostics);
    render_diagnostics(&messages, diagnostics, false);
    return (struct loaded){chip, text_string(&messages)};
}

static const struct chip *load_well(const char *yaml, bool is_builtin) {
    struct loaded loaded = load(yaml, is_builtin);
    cr_assert_not_null(loaded.chip, "%s", loaded.messages);
    return loaded.chip;
}

struct fault {
    const char *yaml;
    int line;
    const char *words;
};

static void expect_faults(const struct fault *faults, size_t count, bool is_builtin) {
    for (const struct fault *fault = faults; fault < faults + count; fault++) {
        struct loaded loaded = load(fault->yaml, is_builtin);
        const char *place = format_string(test_arena(), "c.yaml:%d:", fault->line);
        cr_expect(!loaded.chip && starts_with(loaded.messages, place) &&
                      strstr(loaded.messages, fault->words),
                  "expected '%s' at line %d, but got:\n%s", fault->words, fault->line,
                  loaded.messages);
    }
}

Test(loader, faults_of_yaml) {
    static const struct fault faults[] = {
        {"", 1, "is empty"},
        {"# only a comment\n", 1, "is empty"},
        {"format: 1\n---\nformat: 1\n", 2, "a second YAML document"},
        {"format: 1\nname: [a\nfamily: b\n", 3, "this is not YAML"},
        {"# µµµ\nname: a\x01\n", 2, "this is not YAML"},
        {"summary: µµµµµµµµµµµµµµµµ\nnme: a\n", 2, "did you mean 'name'"},
        {"format: 1\nname: \"a\\0b\"\n", 2, "control character"},
        {"limits: &a [x, x]\nbanks: &b [*a, *a]\n", 1, "anchors or aliases"},
        {"format: 1\nname: *a\n", 2, "anchors or aliases"},
        {"\nlimits: [[[[[[[[[[[[[[[[[[[[\n", 2, "nested more than 16 deep"},
        {"- a\n", 1, "needs keys with values, not a list"},
        {"format: 1\nname: {a: b}\n", 2, "'name' needs a single value"},
        {"format: 1\nname:\nfamily: a\n", 2, "'name' is empty"},
        {"name: a\nformat: 1\nName: b\n", 3, "'name' is given twice"},
        {"format: 1\n[a]: b\n", 2, "a key must be a word"},
        {"format: 1\nlimits:\n- {meaning: this, and that}\n", 3, "needs quotes"},
    };
    expect_faults(faults, COUNT_OF(faults), true);
}

Test(loader, faults_of_the_head) {
    static const struct fault faults[] = {
        {"name: a\n", 1, "'format' is missing"},
        {"\nformat: 2\n", 2, "use a newer ccdtc"},
        {"format: 1\nname: a\nbase: ad9999\n", 3, "ad9848, ad9849"},
        {"format: 1\nbase: ad9849\n", 1, "'name' is missing"},
        {"format: 1\nbase: ad9849\nname: a-b\n", 3, "is not a name"},
        {"format: 1\nbase: ad9849\nname: a234567890123456\n", 3, "at most 15 characters"},
        {"format: 1\nname: a\nbanks: [{name: a, word_bits: 8}]\n", 1, "'serial' is missing"},
        {HEAD, 1, "at least one entry in 'banks'"},
        {HEAD "banks:\n- {name: a, word_bits: 33}\n", 8, "from 1 to 32"},
        {HEAD "banks:\n- {name: a, word_bits: 8}\n- {name: A, word_bits: 8}\n", 9, "twice"},
        {HEAD "banks: [{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}]\n", 7, "at most 16"},
        {DERIVED "banks: [{name: a, word_bits: 8}]\n", 4, "the banks of its base"},
        {DERIVED "serial: {bit_order: middle}\n", 4, "expected msb_first or lsb_first"},
        {DERIVED "limits:\n- {name: a, value: 1}\n", 5, "'meaning' is missing"},
        {DERIVED "limits:\n- {value: 1}\n", 5, "'name' is missing"},
        {DERIVED "limits:\n- {name: sequences, value: -1}\n", 5, "from 0 to 65535"},
        {DERIVED "limits:\n- {name: sequences, fixed: flase}\n", 5, "expected false or true"},
        {DERIVED "assumptions:\n- {subject: a, reading: b}\n", 5, "'bench' is missing"},
    };
    expect_faults(faults, COUNT_OF(faults), true);
}

#define FIELD_WITH(keys) FIELDS "  - {name: F, meaning: m, " keys "}\n"
#define REPEATED(name, keys)                                                                       \
    FIELDS "  - {name: " name ", meaning: m, address: 1, bits: 0, " keys "}\n"

Test(loader, faults_of_fields) {
    static const struct fault faults[] = {
        {FIELD_WITH("address: 0xZZ, bits: 0"), 12, "'0xZZ' is not a number"},
        {FIELD_WITH("address: 12abc, bits: 0"), 12, "'12abc' is not a number"},
        {FIELD_WITH("address: 1.5, bits: 0"), 12, "not a whole number"},
        {FIELD_WITH("address: 1/0, bits: 0"), 12, "too large or too fine"},
        {FIELD_WITH("address: 99999999999999999999999, bits: 0"), 12, "too large"},
        {FIELD_WITH("address: 4096, bits: 0"), 12, "from 0 to 4095"},
        {FIELD_WITH("bits: 0"), 12, "'address' is missing"},
        {FIELD_WITH("address: 0, bits: 2:5"), 12, "write 5:2"},
        {FIELD_WITH("address: 0, bits: 8"), 12, "from 0 to 7"},
        {FIELD_WITH("address: 0, bits: 16:0"), 12, "does not fit"},
        {FIELD_WITH("address: 0, bits: 3:0, reset: 16"), 12, "from 0 to 15"},
        {FIELD_WITH("address: 0, bits: 0, update: soon"), 12, "expected at_once, vd"},
        {FIELD_WITH("address: 0, bits: 7:4") "  - {name: G, meaning: m, address: 0, bits: 4:0}\n",
         13, "G overlaps F, at bit 4 of address 0x00"},
        {FIELD_WITH("address: 0, bits: 0") "  - {name: f, meaning: m, address: 1, bits: 0}\n", 13,
         "described twice"},
        {FIELDS "  - {address: 0, bits: 0, meaning: m}\n", 12, "'name' is missing"},
        {DERIVED "registers:\n- fields:\n  - {name: x, address: 48, bits: 0, meaning: m}\n", 6,
         "'reset' is missing"},
        {DERIVED "registers:\n- fields:\n  - {name: refblack, address: 4, bits: 3:0}\n", 6,
         "the base's reset"},
        {DERIVED "registers:\n- fields:\n  - {name: rgpol, address: 6, bits: 0}\n", 6,
         "in the base"},
        {REPEATED("F", "repeat: [{count: 2, stride: 1}]"), 12, "needs a '#'"},
        {REPEATED("F#", "reset: 0"), 12, "'F#' is not a name"},
        {REPEATED("F#", "repeat: [{stride: 1}]"), 12, "either a 'count' or 'labels'"},
        {REPEATED("F#", "repeat: [{count: 2}]"), 12, "F1 overlaps F0"},
        {REPEATED("F#", "repeat: [{count: 3, stride: -1}]"), 12, "F2 lies outside the addresses"},
        {REPEATED("F#", "repeat: [{count: 3, bank_stride: 1}]"), 12, "takes F2 out of"},
        {REPEATED("F#", "repeat: [{count: 2, stride: 1}], resets: [0]"), 12, "needs 2 values"},
        {REPEATED("F#", "repeat: [{}, {}, {}, {}]"), 12, "at most 3"},
        {REPEATED("F#_#_#", "repeat: [{count: 8192}, {count: 8192}, {count: 8192}]"), 12,
         "more than 8192 fields"},
    };
    expect_faults(faults, COUNT_OF(faults), true);
}

#define SCALE(segments) PROPERTIES "- {name: a.b, scale: [" segments "]}\n"

Test(loader, faults_of_properties) {
    static const struct fault faults[] = {
        {PROPERTIES "- {most: 1}\n", 14, "either a 'name' or 'names'"},
        {PROPERTIES "- {name: hblk}\n", 14, "not a block and a property"},
        {PROPERTIES "- {name: a.b}\n- {names: [a.c,\n    A.B]}\n", 16, "described twice"},
        {PROPERTIES "- {name: a.b, minimum: 5, maximum: 4}\n", 14, "from 5 to"},
        {PROPERTIES "- {name: a.b, field: FF}\n", 14, "the field FF is missing"},
        {PROPERTIES "- {name: a.b, words: [on, ON]}\n", 14, "listed twice"},
        {PROPERTIES "- {name: a.b, field: F, words: [a, b, c, d, e]}\n", 14, "too few"},
        {PROPERTIES "- {name: a.b, field: F, scale: [{codes: -2..2, step: 1}]}\n", 14, "too few"},
        {SCALE("{step: 1}"), 14, "'codes' is missing"},
        {SCALE("{codes: 0..3}"), 14, "either a 'step' or a 'pole'"},
        {SCALE("{codes: 0..9, pole: 10}"), 14, "from 11 to"},
        {SCALE("{codes: 0..3, step: 0}"), 14, "rise throughout"},
        {SCALE("{codes: 0..3, step: 1}, {codes: 5..6, step: 1}"), 14, "do not follow on"},
        {SCALE("{codes: 0..3, step: 2}, {codes: 4..6, step: 1}"), 14, "rise throughout"},
        {SCALE("{codes: 0..300, step: 1000}"), 14, "pass 100000"},
        {SCALE("{codes: 0..3, step: 1/1009, offset: 1/1013}"), 14, "common denominator"},
    };
    expect_faults(faults, COUNT_OF(faults), true);
}

#define PROPERTY(keys) DERIVED "properties:\n- {" keys "}\n"

Test(loader, a_description_must_suit_its_back_end) {
    static const struct fault faults[] = {
        {FIELDS "  - {name: F, address: 0, bits: 0, meaning: m}\n", 3, "ad984x, ad9925"},
        {DERIVED "family: ad9940\n", 4, "the family of its base"},
        {DERIVED "serial: {address_bits: 7}\n", 4, "sends 8 address bits"},
        {DERIVED "limits:\n- {name: sequences, value: 5}\n", 5, "built for a 'sequences' of 4"},
        {DERIVED "limits:\n- {name: max_pixel_clock, value: 5, meaning: m}\n", 5,
         "did you mean 'max_pixel_clock_hz'"},
        {DERIVED "registers:\n- fields:\n  - {name: rgdrv, address: 0xEF, bits: 3:0}\n", 6,
         "handles at most 3"},
        {PROPERTY("name: pattern.V1"), 5, "cannot compile pattern.V1"},
        {PROPERTY("name: mode.fields"), 5, "the 'most' of mode.fields"},
        {PROPERTY("name: line.length, maximum: 4096"), 5, "the 'maximum' of"},
        {PROPERTY("name: afe.gain, field: ccdgain"), 5, "the 'scale' of"},
        {PROPERTY("name: afe.clamp, words: [on, off]"), 5, "the 'field' of"},
        {PROPERTY("name: afe.clamp, field: disblack, words: [yes, no]"), 5, "the 'words' of"},
    };
    expect_faults(faults, COUNT_OF(faults), false);
}

static const char *edited(const char *text, const char *from, const char *to) {
    const char *place = strstr(text, from);
    cr_assert_not_null(place, "%s", from);
    return format_string(test_arena(), "%.*s%s%s", (int)(place - text), text, to,
                         place + strlen(from));
}

Test(loader, a_whole_description_needs_all_that_its_family_has) {
    static const char *const edits[][3] = {
        {"name: HLPOL", "name: OTHER", "'registers' lacks HLPOL"},
        {"name: field.region", "name: field.other", "'properties' lacks field.region"},
        {"name: min_sample_spacing_ns", "name: other", "has no limit 'other'"},
        {"family: ad9940", "family: ad984x", "needs 1 bank, not 2"},
        {"select: 1", "select: 2", "selected by 1"},
        {"bank: bank2", "bank: bank1", "needs RGDRV in bank 'bank2'"},
    };
    const char *yaml = read_file(source_path("tests/data/frozen/chip-format-1.yaml")).bytes;
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        expect_contains(load(edited(yaml, edits[i][0], edits[i][1]), false).messages, edits[i][2]);
    }
}

Test(loader, sizes_are_bounded) {
    struct text yaml = {.arena = test_arena()};
    text_add_repeated(&yaml, '#', (1 << 20) + 1);
    expect_contains(load(text_string(&yaml), true).messages, "at most 1048576");
    yaml.length = 0;
    text_add(&yaml, PROPERTIES "- {name: a.b, words: [");
    for (int i = 0; i < 65; i++) {
        text_format(&yaml, "w%d, ", i);
    }
    text_add(&yaml, "]}\n");
    expect_contains(load(text_string(&yaml), true).messages, "at most 64 words");
}

static void expect_place(const struct chip *chip, const char *name, const char *expected) {
    const struct chip_field *field = chip_field_named(chip, name);
    cr_assert_not_null(field, "%s", name);
    struct text place = {.arena = test_arena()};
    for (size_t i = 0; i < 2 && field->parts[i].width; i++) {
        const struct chip_word *word = &chip->words[field->parts[i].word];
        text_format(&place, "%s%u+%u:%u ", chip->banks[word->bank].name, word->address,
                    field->parts[i].shift, field->parts[i].width);
    }
    text_format(&place, "= %u", field->initial);
    cr_expect_str_eq(text_string(&place), expected, "%s is at %s", name, text_string(&place));
}

Test(loader, numbers_strides_and_splits_mean_what_the_manual_says) {
    const struct chip *chip = load_well(
        "edges: {steps_per_pixel: 48}\n" FIELDS
        "  - {name: TEN, address: 010, bits: 13:2, reset: 1_000, meaning: m}\n"
        "  - {name: SPLIT, address: 0b101, bits: 7:0, high: {address: 4, bits: 3:1},\n"
        "     initial: ones, meaning: m}\n"
        "- {bank: b, address: 2, table: T, repeat: [{labels: [x, y], stride: 16}], fields: [\n"
        "   {name: \"@#_#\", address: 1, bits: 31:16, meaning: m, resets: [1, 2, 3, 4, 5, 6, 7, "
        "8],\n"
        "    repeat: [{count: 2, first: 1, stride: 4}, {count: 2, bit_stride: 16}]},\n"
        "   {name: \"WHOLE@\", address: 0, bits: 31:0, reset: ones, meaning: m}]}\n",
        true);
    expect_place(chip, "ten", "a10+2:6 a11+0:6 = 1000");
    expect_place(chip, "SPLIT", "a5+0:8 a4+1:3 = 2047");
    expect_place(chip, "x1_0", "b3+16:16 = 1");
    expect_place(chip, "x1_1", "b4+0:16 = 2");
    expect_place(chip, "y2_0", "b23+16:16 = 7");
    expect_place(chip, "WHOLEy", "b18+0:32 = 4294967295");
    cr_expect(chip_field_named(chip, "x1_0")->repeated && !chip_field_named(chip, "TEN")->repeated);
    cr_expect_null(chip_field_named(chip, "x3_0"));
    cr_expect_str_eq(chip->title, "TOY");
}

Test(loader, frozen_samples_of_format_1_still_load) {
    const struct chip *whole =
        load_well(read_file(source_path("tests/data/frozen/chip-format-1.yaml")).bytes, false);
    expect_place(whole, "HBLKTOG2_1", "bank19+0:8 bank18+0:4 = 64");
    const struct chip *derived = load_well(
        read_file(source_path("tests/data/frozen/chip-format-1-derived.yaml")).bytes, false);
    expect_place(derived, "left_trim2", "registers48+3:3 = 2");
    expect_place(derived, "right_trim2", "registers50+3:3 = 7");
    expect_place(derived, "refblack", "registers4+0:6 registers5+0:2 = 64");
    cr_expect_not(chip_field_named(derived, "right_trim1")->has_reset);
    cr_expect_eq(chip_count(derived, "max_pixel_clock_hz"), 33000000);
    cr_expect_eq(chip_count(derived, "min_sample_spacing_ns"), 13);
    cr_expect_eq(chip_property(derived, "afe", "black_level")->field,
                 chip_field_named(derived, "refblack"));
    cr_expect(derived->serial.lsb_first && derived->serial.max_clock_hz == 5000000);
}

Test(loader, files_load_as_people_save_them) {
    static const char *const files[] = {
        "\xEF\xBB\xBF"
        "format: 1\r\nname: mine\r\nbase: ad9849\r\nlimits:\r\n  - name: min_clpob_pixels\r\n    "
        "value: 7",
        "FORMAT: 1\rName:\xA0MINE\rbase: AD9849\rLimits:\r  - NAME: MIN_CLPOB_PIXELS\r    value: 7 "
        "# \xB5s\r",
        DERIVED "limits:\n\t- name:\tmin_clpob_pixels\n\t  value: 7\n",
        DERIVED "limits:\n\t- name: min_clpob_pixels\n\t\tvalue: 7\n",
        DERIVED "limits:\n  - name: min_clpob_pixels\n\tvalue: 7\n",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const struct chip *chip = load_well(files[i], false);
        cr_expect_eq(chip_count(chip, "min_clpob_pixels"), 7);
        cr_expect_str_eq(chip->name, "mine");
    }
}

Test(loader, addresses_that_the_port_cannot_reach) {
    static const struct fault faults[] = {
        {DERIVED "registers:\n- fields:\n  - {name: rgpol, address: 0x1D8, bits: 0}\n", 6,
         "rgpol is at address 0x1D8, but in bank 'registers' the ad984x back end reaches only 0x00 "
         "to 0xFF"},
        {"format: 1\nname: mine\nbase: ad9937\nregisters:\n- bank: vtp\n  fields:\n"
         "  - {name: VTPLEN_0, address: 0, bits: 8:0}\n",
         7, "reaches only 0x01 to 0xFF"},
    };
    expect_faults(faults, COUNT_OF(faults), false);
}

Test(loader, a_users_description_keeps_the_pins_and_edges_of_its_back_end) {
    static const struct fault faults[] = {
        {"format: 1\nname: x\nbase: ad9925\npins: [{name: V1, kind: v}]\n", 4,
         "built for the pins of the AD9925"},
        {"format: 1\nname: x\nbase: ad9925\nedges: {steps_per_pixel: 64}\n", 4,
         "built for the edge positions"},
        {"format: 1\nname: x\nbase: ad9925\npins:\n- {name: G, kind: gate, phase: V1}\n", 4,
         "no V pin is named 'V1'"},
    };
    expect_faults(faults, COUNT_OF(faults), false);
    cr_expect_eq(load_well("format: 1\nname: x\nbase: ad9925\n", false)->pins.v_count, 8);
}
