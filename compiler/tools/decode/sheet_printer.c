/* Drafts the decoded sheet, gives it a `registers` block for whatever compiling it shows to be
 * missing, and then builds the whole to see whether it does what the file does. */
#include "compiler/tools/decode/sheet_printer.h"

#include "compiler/codegen/compare/builds.h"
#include "compiler/formats/debug_info.h"
#include "compiler/tools/decode/raw_overrides.h"

/* A draft with its `registers` block, and what became of building it. */
struct rebuild {
    struct printed_block *draft;
    struct raw_overrides overrides;
    struct compilation compilation;
};

static struct rebuild rebuild_from_registers(const struct decoding *decoding) {
    struct arena *arena = decoding->diagnostics->arena;
    struct printed_block *draft = draft_sheet(arena, decoding, false);
    const struct raw_overrides overrides = find_raw_overrides(decoding, draft);
    for (size_t i = 0; i < overrides.fields.count; i++) {
        draft_override(arena, draft, overrides.fields.items[i]);
    }
    return (struct rebuild){draft, overrides,
                            compile_draft(arena, decoding, draft, (struct sheet_options){0})};
}

static struct rebuild rebuild_as_written(const struct decoding *written, bool restates) {
    struct arena *arena = written->diagnostics->arena;
    struct printed_block *draft = draft_sheet(arena, written, restates);
    return (struct rebuild){draft,
                            {.is_complete = true},
                            compile_draft(arena, written, draft, (struct sheet_options){0})};
}

static bool is_exact(const struct decoding *decoding, const struct rebuild *rebuild) {
    const struct programs *file = decoding->programs;
    const struct programs *built = rebuild->compilation.programs;
    bool same = file && built && file->list.count == built->list.count &&
                rational_compare(built->pixel_clock, decoding->context.pixel_clock.value) == 0;
    for (size_t i = 0; same && i < file->list.count; i++) {
        same = same_steps(&file->list.items[i], &built->list.items[i]);
    }
    return same;
}

/* Anyone can edit debug information, so it counts only if it leads to the very same steps. */
static struct rebuild closest_rebuild(const struct decoding *decoding) {
    const struct decoding written = decoding->from_build && decoding->programs->debug_info
                                        ? decode_as_written(decoding)
                                        : (struct decoding){0};
    for (int restates = 0; written.sheet && restates <= 1; restates++) {
        const struct rebuild rebuild = rebuild_as_written(&written, restates);
        if (is_exact(decoding, &rebuild)) {
            return rebuild;
        }
    }
    return rebuild_from_registers(decoding);
}

static int64_t standby_wait(const struct configuration *configuration) {
    const struct program_state *standby =
        configuration ? configuration_state(configuration, PROGRAM_STANDBY, 0) : NULL;
    return standby ? standby->microseconds : 0;
}

/* Its `standby` did not wait for the outputs to go off. No sheet gives that release's programs now,
 * so only the timing can be matched. */
static bool is_of_first_release(const struct decoding *decoding, const struct compilation *built) {
    return standby_wait(decoding->configuration) == 0 && standby_wait(built->replayed) > 0;
}

/* Other steps may still do the same, with the slots in another order. */
static struct differences differences_from_file(const struct decoding *decoding,
                                                const struct rebuild *rebuild) {
    const struct compilation *built = &rebuild->compilation;
    if (is_exact(decoding, rebuild)) {
        return (struct differences){0};
    }
    if (!decoding->from_build || !built->programs || rebuild->overrides.left.list.count > 0 ||
        is_of_first_release(decoding, built)) {
        return rebuild->overrides.left;
    }
    return compare_builds(
        decoding->diagnostics->arena,
        (struct build){decoding->sheet, decoding->configuration, .programs = decoding->programs},
        (struct build){built->effective, built->replayed, .programs = built->programs});
}

static void add_caveat(struct decoding *decoding, const char *caveat) {
    report(decoding->diagnostics, RULE_ASSUMED, NO_SPAN, "%s", caveat);
    LIST_PUSH(decoding->diagnostics->arena, decoding->caveats, caveat);
}

/* On a chip that is sent its VD, only a `standby` that waits for it shows how long a field is.
 * Nothing is wrong with a file that has none, so this is no warning. */
static const char *doubt_of_waits(const struct decoding *decoding, const struct rebuild *rebuild) {
    const int64_t wait = standby_wait(rebuild->compilation.replayed);
    return chip_has_block(decoding->sheet->chip, "pattern") || wait == 0 ||
                   wait == standby_wait(decoding->configuration)
               ? NULL
               : "the lengths are guesses, so 'standby' may wait too little: put in those of your "
                 "HD and VD";
}

struct printed_sheet print_sheet(struct decoding *decoding) {
    struct arena *arena = decoding->diagnostics->arena;
    const struct rebuild rebuild = closest_rebuild(decoding);
    if (!rebuild.overrides.is_complete) {
        add_caveat(decoding, "this sheet has errors that keep it from being checked against the "
                             "file: mend them, and then run 'ccdtc diff' on the two");
    }
    const struct differences differences = differences_from_file(decoding, &rebuild);
    for (size_t i = 0; i < differences.list.count; i++) {
        add_caveat(decoding, format_string(arena, "the sheet differs from the file: %s",
                                           differences.list.items[i].description));
    }
    const char *note = doubt_of_waits(decoding, &rebuild);
    if (note) {
        LIST_PUSH(arena, decoding->caveats, note);
    }
    return (struct printed_sheet){draft_text(arena, decoding, rebuild.draft),
                                  rebuild.compilation.diagnostics, note};
}

static bool decodes_exactly(const struct compilation *build) {
    struct arena scratch = arena_scratch(build->arena);
    const struct decoding decoding = decode_build(&scratch, build->programs);
    const struct rebuild rebuild =
        decoding.sheet ? rebuild_from_registers(&decoding) : (struct rebuild){0};
    const bool exact = is_exact(&decoding, &rebuild);
    arena_release(&scratch);
    return exact;
}

/* Decoding takes longer than the build, so it is spared where the registers hold the whole sheet.
 */
static bool says_more_than_registers(const struct sheet *sheet) {
    return sheet->overrides.count > 0 || sheet->has_mechanical_plan ||
           !chip_has_block(sheet->chip, "pattern");
}

const struct programs *with_debug_info(const struct compilation *build) {
    if (!says_more_than_registers(build->sheet) || decodes_exactly(build)) {
        return build->programs;
    }
    struct programs *programs = arena_copy(build->arena, build->programs, sizeof *programs);
    programs->debug_info =
        write_debug_info(build->arena, build->sheet, build->programs, build->replayed);
    return programs;
}
