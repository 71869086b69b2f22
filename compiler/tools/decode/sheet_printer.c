/* Drafts the decoded sheet, gives it a `registers` block for whatever compiling it shows to be
 * missing, and then builds the whole to see whether it does what the file does. */
#include "compiler/tools/decode/sheet_printer.h"

#include "compiler/analysis/check/check.h"
#include "compiler/codegen/compare/builds.h"
#include "compiler/tools/decode/raw_overrides.h"
#include "compiler/tools/decode/stand_ins.h"

enum fidelity { UNLIKE, SAME_TIMING, SAME_PROGRAMS };

/* A draft with its `registers` block, and what became of building it. */
struct rebuild {
    struct printed_block *draft;
    bool is_compared;
    struct differences differences; /* From the file. */
    struct compilation compilation;
    enum fidelity fidelity;
};

static int64_t standby_wait(const struct configuration *configuration) {
    const struct program_state *standby =
        configuration ? configuration_state(configuration, PROGRAM_STANDBY, 0) : NULL;
    return standby ? standby->microseconds : 0;
}

/* Its `standby` did not wait for the outputs to go off. No sheet gives that release's programs now,
 * so only the timing can be matched, and stand-ins for its waits would be made up. */
static bool is_of_first_release(const struct decoding *decoding, const struct compilation *built) {
    return standby_wait(decoding->configuration) == 0 && standby_wait(built->replayed) > 0;
}

static struct rebuild rebuild_draft(const struct decoding *decoding, struct printed_block *draft) {
    struct arena *arena = decoding->diagnostics->arena;
    const struct raw_overrides overrides = find_raw_overrides(decoding, draft);
    for (size_t i = 0; i < overrides.fields.count; i++) {
        draft_override(arena, draft, overrides.fields.items[i]);
    }
    struct rebuild rebuild = {draft, overrides.is_complete, overrides.left,
                              compile_draft(arena, decoding, draft, (struct sheet_options){0}),
                              UNLIKE};
    const struct compilation *built = &rebuild.compilation;
    if (!decoding->from_build || !built->programs || overrides.left.list.count > 0) {
        return rebuild;
    }
    /* Programs that leave other values may still do the same, with their slots in another order. */
    if (!is_of_first_release(decoding, built) &&
        distance_of_programs(decoding->configuration, built->replayed) > 0) {
        rebuild.differences = compare_builds(
            arena,
            (struct build){decoding->sheet, decoding->configuration,
                           .programs = decoding->programs},
            (struct build){built->effective, built->replayed, .programs = built->programs});
    }
    rebuild.fidelity = rebuild.differences.list.count > 0 ? SAME_TIMING : SAME_PROGRAMS;
    return rebuild;
}

/* A build lifts and checks what its `registers` block leaves. So no sheet gives a file that fails
 * there, and stand-ins would only hide what is wrong with it. */
static bool could_have_been_built(const struct decoding *decoding) {
    struct diagnostics *diagnostics = diagnostics_create(decoding->diagnostics->arena, "");
    /* A block may stop the chip. Any other caveat was an error in lifting. */
    if (!decoding->from_build ||
        decoding->caveats.count >
            find_unmet_conditions(diagnostics->arena, decoding->configuration).list.count) {
        return false;
    }
    check_sheet(diagnostics->arena, decoding->sheet, diagnostics);
    return diagnostics->errors == 0;
}

static struct rebuild closest_rebuild(struct decoding *decoding) {
    const struct rebuild plain = rebuild_draft(
        decoding, draft_sheet(decoding->diagnostics->arena, decoding, decoding->sheet));
    struct printed_block *draft = plain.fidelity != SAME_PROGRAMS && could_have_been_built(decoding)
                                      ? draft_with_stand_ins(decoding)
                                      : NULL;
    if (!draft) {
        return plain;
    }
    const struct rebuild other = rebuild_draft(decoding, draft);
    if (other.fidelity <= plain.fidelity) {
        return plain;
    }
    LIST_PUSH(
        decoding->diagnostics->arena, decoding->caveats,
        "some properties only stand in for what 'registers' sets: 'ccdtc wave' shows the timing");
    return other;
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
    if (!rebuild.is_compared) {
        add_caveat(decoding, "this sheet has errors that keep it from being checked against the "
                             "file: mend them, and then run 'ccdtc diff' on the two");
    }
    for (size_t i = 0; i < rebuild.differences.list.count; i++) {
        add_caveat(decoding, format_string(arena, "the sheet differs from the file: %s",
                                           rebuild.differences.list.items[i].description));
    }
    const char *note = doubt_of_waits(decoding, &rebuild);
    if (note) {
        LIST_PUSH(arena, decoding->caveats, note);
    }
    return (struct printed_sheet){draft_text(arena, decoding, rebuild.draft),
                                  rebuild.compilation.diagnostics, note};
}
