/* The built-in chips, `ccdtc chips`, and --chip-file as a user meets them. */
#include "compiler/formats/chip/load.h"
#include "compiler/model/chip/alternatives.h"
#include "compiler/model/sheet/schema.h"
#include "tests/harness/harness.h"

#include <string.h>

#define ONE_LINE                                                                                   \
    "clock { pixel = 10MHz; } line l { length = 900; hblk = 1..90; }\n"                            \
    "field f { length = 50; region { line = l; } }\n"

static bool language_has(const struct chip *chip, const struct block_schema *block,
                         const char *name) {
    size_t length = strlen(block->name);
    if (starts_with(name, block->name) && name[length] == '.' &&
        (find_property(chip, block, name + length + 1) || schema_child(block, name + length + 1))) {
        return true;
    }
    for (size_t i = 0; i < block->child_count; i++) {
        if (language_has(chip, block->children[i].schema, name)) {
            return true;
        }
    }
    return false;
}

Test(builtin, each_has_a_back_end_and_only_the_languages_properties) {
    for (const struct chip *const *chip = builtin_chips; *chip; chip++) {
        cr_expect_not_null(backend_of(*chip));
        for (size_t i = 0; i < (*chip)->property_count; i++) {
            const char *name = (*chip)->properties[i].name;
            cr_expect(language_has(*chip, &sheet_schema, name), "%s: %s", (*chip)->name, name);
        }
    }
}

Test(builtin, a_copy_of_each_file_is_the_same_chip) {
    write_file("s.tdl", ONE_LINE);
    const struct strings files = source_files("backends/*/ad*.yaml");
    cr_assert_eq(files.count, 6);
    for (size_t i = 0; i < files.count; i++) {
        const char *name = path_stem(test_arena(), files.items[i]);
        write_file("copy.yaml", read_file(files.items[i]).bytes);
        cr_expect_str_eq(run_ok("ccdtc chips --chip-file copy.yaml"),
                         run_ok("ccdtc chips %s", name));
        cr_expect_str_eq(run_ok("ccdtc build s.tdl --chip-file copy.yaml -f bits -o -"),
                         run_ok("ccdtc build s.tdl --chip %s -f bits -o -", name));
    }
}

static const char *note_of(const struct diagnostic *diagnostic) {
    return diagnostic->notes.items[diagnostic->notes.count - 1].message;
}

Test(builtin, notes_name_the_chips_that_can) {
    struct diagnostic *message =
        report(diagnostics_create(test_arena(), "notes"), RULE_UNSUPPORTED, NO_SPAN, "no");
    note_chips_with(message, "pattern", NULL, NULL);
    cr_expect_str_eq(note_of(message), "the AD9925 and the AD9937 can do this");
    note_chips_with(message, "line", "hblk", "external");
    cr_expect_str_eq(note_of(message), "the AD9848, the AD9849 and the AD9979 can do this");
    note_chips_holding(message, "line", "hblk", 6);
    cr_expect_str_eq(note_of(message), "the AD9925, the AD9940 and the AD9979 can do this");
    note_chips_reaching(message, "max_pixel_clock_hz", 65000000);
    cr_expect_str_eq(note_of(message), "the AD9979 can do this");
    note_chips_reaching(message, "max_pixel_clock_hz", 65000001);
    cr_expect_str_eq(note_of(message), "none of the built-in chips can do this");
}

Test(command, it_lists_the_chips_and_describes_one) {
    cr_expect_str_eq(run_ok("ccdtc chips | cut -d' ' -f1"),
                     "ad9848\nad9849\nad9925\nad9937\nad9940\nad9979\n");
    const char *text = run_ok("ccdtc chips AD9849 | tr -s ' '");
    expect_contains(text, "Serial port: SPI mode 0, LSB first, 8 address bits, up to 10 MHz\n");
    expect_contains(text, " max_pixel_clock_hz 30000000 fastest pixel clock");
    expect_contains(text, " drive.RG 0 to 24.5, as codes 0 to 7; in rgdrv\n");
    expect_contains(text, " ccdgain 0x03[3:0] 0x02[5:0] 0x96 at VD VGA gain");
    expect_contains(text, " pxga_curve: PxGA curve; if wrong, a slight error\n");
}

Test(command, bad_requests_have_their_statuses) {
    write_file("mine.yaml", "format: 1\nname: mine\nbase: ad9940\n");
    write_file("bad.yaml", "format: 1\nname: mine\nbase: ad9940\nlimits: 3\n");
    cr_expect_eq(run("ccdtc chips ad1").status, 2);
    cr_expect_eq(run("ccdtc chips --chip-file absent.yaml").status, 2);
    cr_expect_eq(run("ccdtc chips ad9940 --chip-file mine.yaml").status, 2);
    expect_contains(run_ok("ccdtc chips mine --chip-file mine.yaml --assumptions"), "## MINE\n");
    const struct outcome outcome = run("ccdtc chips --chip-file bad.yaml");
    cr_expect_eq(outcome.status, 1);
    cr_expect_str_empty(outcome.out);
    expect_contains(outcome.err, "bad.yaml:4:9: error: 'limits' needs a list");
}

Test(command, the_page_of_assumptions_is_current) {
    cr_expect(same_string(run_ok("ccdtc chips --assumptions"),
                          read_file(source_path("docs/assumptions.md")).bytes),
              "run: build/ccdtc chips --assumptions > docs/assumptions.md");
}

Test(chip_file, corrections_reach_the_bitstream) {
    write_file("s.tdl", ONE_LINE "afe { clamp = off; } registers { trim = 5; }");
    write_file("mine.yaml",
               "format: 1\nname: mine\nbase: ad9849\n"
               "properties: [{name: afe.clamp, field: disblack, words: [off, on]}]\n"
               "registers:\n- fields:\n"
               "  - {name: trim, address: 0x30, bits: 2:0, reset: 0, table: T, meaning: m}\n"
               "  - {name: rgdrv, address: 0xF5, bits: 2:0, reset: 7}\n");
    const char *bits = run_ok("ccdtc build s.tdl --chip-file mine.yaml -f bits -o - | tr -d ' '");
    expect_contains(bits, "frame00000000000010000000");
    expect_contains(bits, "frame0000110010100000");
    expect_contains(bits, "frame1010111111100000");
}

Test(chip_file, a_gap_in_a_bank_without_addresses_is_filled) {
    write_file("s.tdl", ONE_LINE);
    write_file("mine.yaml", "format: 1\nname: mine\nbase: ad9940\nregisters:\n"
                            "- fields: [{name: SHPLOC, address: 28, bits: 5:0}]\n");
    /* H1NEGLOC, which is 32; nothing from 22 to 27; and SHPLOC, which is 32 too. */
    expect_contains(run_ok("ccdtc build s.tdl --chip-file mine.yaml -f bits -o -"),
                    "00000100 00000000 00000000 00000000 00000000 00000000 00000000 00000100 ");
}

Test(chip_file, a_word_that_was_taken_away_is_refused) {
    write_file("s.tdl", ONE_LINE);
    write_file("mine.yaml",
               "format: 1\nname: mine\nbase: ad9849\n"
               "properties: [{name: sync.next_field, field: fieldval, words: [odd]}]\n");
    expect_contains(run("ccdtc check s.tdl --chip-file mine.yaml").err,
                    "the MINE cannot have sync.next_field = even");
}

/* The file with one of its numbers changed, most often among the limits and properties. */
static const char *damaged(struct dice *dice, struct file_contents file) {
    static const char *const numbers[] = {"0",  "1",   "2",    "3",     "7",  "31",
                                          "47", "255", "4095", "65535", "-1", "1/3"};
    const char *registers = strstr(file.bytes, "\nregisters:");
    int64_t end = registers && roll(dice, 0, 1) ? registers - file.bytes : (int64_t)file.length;
    const char *number = NULL;
    while (!number || *number < '0' || *number > '9' || number[-2] != ':') {
        number = file.bytes + roll(dice, 2, end - 1);
    }
    return format_string(test_arena(), "%.*s%s%s", (int)(number - file.bytes), file.bytes,
                         numbers[roll(dice, 0, COUNT_OF(numbers) - 1)],
                         number + strcspn(number, ",}:.\n"));
}

Test(chip_file, whatever_loads_builds_or_is_refused) {
    const struct strings files = source_files("backends/*/ad*.yaml");
    const struct file_contents sheet = read_file(source_path("examples/sensor.tdl"));
    struct dice dice = {1};
    size_t loaded = 0;
    for (size_t round = 0; round < 100; round++) {
        struct arena arena = {0};
        struct diagnostics *diagnostics = diagnostics_create(&arena, "c.yaml");
        const char *yaml = damaged(&dice, read_file(files.items[round % files.count]));
        const struct sheet_options options = {
            .chip = chip_load(&arena, sources_add_text(diagnostics->sources, "c.yaml", yaml),
                              builtin_chips, diagnostics)};
        cr_assert_eq(options.chip == NULL, diagnostics->errors > 0);
        if (options.chip) {
            const struct compilation built =
                compile(&arena, source_path("examples/sensor.tdl"), sheet, &options);
            cr_assert_eq(built.programs == NULL, built.diagnostics->errors > 0);
            loaded++;
        }
        arena_release(&arena);
    }
    cr_expect_gt(loaded, 30);
}
