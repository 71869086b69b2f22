/* Prints, compiles what was printed, and prints again with what that showed to be missing. */
#include "compiler/tools/decode/print.h"

#include "compiler/driver/compile.h"
#include "compiler/tools/decode/outline.h"
#include "compiler/tools/decode/quantity.h"
#include "compiler/tools/decode/residue.h"

static struct text write_text(const struct decoding *decoding, const struct outline *outline) {
    struct arena *arena = decoding->diagnostics->arena;
    const struct sheet *sheet = decoding->sheet;
    struct text text = {.arena = arena};
    text_format(&text, "// Decoded from the registers of an %s.\n", sheet->chip->title);
    text_add(&text, decoding->doubts.count > 0 ? "//\n// In doubt:\n" : "");
    for (size_t i = 0; i < decoding->doubts.count; i++) {
        text_format(&text, "// - %s\n", decoding->doubts.items[i]);
    }
    text_format(&text, "\nchip %s;\n", sheet->chip->name);
    if (!decoding->clock_known) {
        text_format(&text,
                    "\n// A stand-in: no register holds the pixel clock. Put the real one here.\n"
                    "const " CLOCK_CONSTANT " = %s;\n",
                    spell_frequency(arena, sheet->clock.pixel.value));
    }
    lay_out_blocks(&text, outline);
    return text;
}

static struct file_contents contents_of(struct text text) {
    return (struct file_contents){.bytes = text_string(&text), .length = text.length};
}

static struct outline *outline_residue(struct arena *arena, struct residue residue) {
    struct outline *block = NEW(arena, struct outline);
    *block = (struct outline){.schema = &registers_schema, .title = registers_schema.name};
    for (size_t i = 0; i < residue.fields.count; i++) {
        const struct override *item = &residue.fields.items[i];
        const char *value = item->value < 10 ? format_string(arena, "%u", item->value)
                                             : format_string(arena, "0x%X", item->value);
        LIST_PUSH(arena, block->entries,
                  (struct outline_entry){item->field->name, value, item->field->meaning});
    }
    return block;
}

static void add_doubt(struct decoding *decoding, const char *doubt) {
    report(decoding->diagnostics, RULE_ASSUMED, NO_SPAN, "%s", doubt);
    LIST_PUSH(decoding->diagnostics->arena, decoding->doubts, doubt);
}

struct printed_sheet print_sheet(struct decoding *decoding) {
    struct arena *arena = decoding->diagnostics->arena;
    struct outline *outline =
        outline_sheet(&(struct spelling){arena, decoding->clock_known}, decoding->sheet);
    struct residue residue = find_residue(decoding, contents_of(write_text(decoding, outline)));
    if (residue.fields.count > 0) {
        LIST_PUSH(arena, outline->children, outline_residue(arena, residue));
    }
    if (!residue.is_complete) {
        add_doubt(decoding, "this sheet has errors that keep it from being checked against the "
                            "file: mend them, and then run 'ccdtc diff' on the two");
    }
    for (size_t i = 0; i < residue.left.list.count; i++) {
        add_doubt(decoding, format_string(arena, "the sheet differs from the file: %s",
                                          residue.left.list.items[i].description));
    }
    struct text text = write_text(decoding, outline);
    struct sheet_options options = {.chip = decoding->sheet->chip};
    return (struct printed_sheet){
        text, compile(arena, "decoded.tdl", contents_of(text), &options).diagnostics};
}
