/* The whole pipeline is `compile`, at the bottom. */
#include "compiler/driver/compile.h"

#include "compiler/analysis/check/check.h"
#include "compiler/analysis/compare/compare.h"
#include "compiler/front/shutter/plan.h"

static struct resolve_request request_for(const char *path, struct file_contents contents,
                                          const struct sheet_options *options) {
    return (struct resolve_request){path, contents, options->chip, options->definitions,
                                    options->include_directories};
}

struct strings list_includes(struct arena *arena, const char *path, struct file_contents contents,
                             const struct sheet_options *options) {
    const struct resolve_request request = request_for(path, contents, options);
    return included_paths(arena, &request);
}

static const struct sheet *lift_beside(const struct lowering *lowering,
                                       const struct backend *backend,
                                       const struct configuration *configuration,
                                       struct diagnostics *diagnostics) {
    const struct sheet *sheet = lowering->sheet;
    const struct lift_context context = {sheet->clock.pixel, sheet->board.driver,
                                         sheet->board.mshut_delay, sheet->sensor, sheet};
    return lift_configuration(lowering->arena, backend, configuration, &context, diagnostics);
}

/* A `registers` block may change anything, so what the registers then say is checked afresh. The
 * warnings were given for the sheet as written, and are not repeated. */
static const struct sheet *check_overridden(const struct lowering *lowering,
                                            const struct backend *backend) {
    struct diagnostics *diagnostics = lowering->diagnostics;
    const rule_set silenced = diagnostics->silenced;
    diagnostics->silenced = ~(rule_set)0;
    const struct sheet *effective =
        lift_beside(lowering, backend, lowering->configuration, diagnostics);
    if (effective) {
        check_sheet(lowering->arena, effective, diagnostics);
    }
    diagnostics->silenced = silenced;
    return effective;
}

/* A chip file may describe a register that its back end never sends. */
static void check_overrides_sent(const struct lowering *lowering,
                                 const struct configuration *replayed) {
    for (size_t index = 0; index < lowering->sheet->overrides.count; index++) {
        const struct override *override = &lowering->sheet->overrides.items[index];
        const struct field_name name = NAMED(override->field->name);
        if (!registers_known(replayed->base, name) ||
            registers_get(replayed->base, name) != override->value) {
            add_help(report(lowering->diagnostics, RULE_UNSUPPORTED, override->span,
                            "%s is in a register that 'init' does not write",
                            override->field->name),
                     "remove it, and write that register from the firmware");
        }
    }
}

/* Replays the bitstream and lifts it: the timeline that comes out must be the one that went in. */
static void prove(const struct lowering *lowering, const struct backend *backend,
                  const struct programs *programs, const struct sheet *expected) {
    struct arena *arena = lowering->arena;
    struct diagnostics *aside = diagnostics_create(arena, lowering->diagnostics->subject);
    aside->silenced = ~(rule_set)0;
    const struct configuration *replayed = replay_programs(arena, programs, &backend->port, aside);
    const struct sheet *lifted = replayed ? lift_beside(lowering, backend, replayed, aside) : NULL;
    const char *flaw = aside->messages.count > 0 ? aside->messages.items[0]->message : NULL;
    if (lifted && !flaw) {
        check_overrides_sent(lowering, replayed);
        const struct differences differences = compare_sheets(arena, expected, lifted);
        flaw = differences.list.count > 0 ? differences.list.items[0].description : NULL;
    }
    if (flaw) {
        add_help(
            report(lowering->diagnostics, RULE_INTERNAL, NO_SPAN,
                   "internal error: the bitstream does not do what the sheet says: %s", flaw),
            "nothing was written. Unless a --chip-file is the cause, this is a fault in ccdtc: "
            "please report it, with the sheet");
    }
}

/* From the text to a sheet whose shutter plans have their schedules. */
static struct compilation read_sheet(struct arena *arena, const char *path,
                                     struct file_contents contents,
                                     const struct sheet_options *options) {
    struct diagnostics *diagnostics = diagnostics_create(arena, path);
    diagnostics->warnings_are_errors = options->warnings_are_errors;
    diagnostics->silenced = options->silenced;
    const struct resolve_request request = request_for(path, contents, options);
    const struct resolution resolution = resolve(arena, &request, diagnostics);
    if (resolution.sheet) {
        plan_shutters(arena, resolution.sheet, diagnostics);
    }
    return (struct compilation){arena, diagnostics, resolution.unreadable,
                                .sheet = resolution.sheet};
}

struct compilation compile_unchecked(struct arena *arena, const char *path,
                                     struct file_contents contents,
                                     const struct sheet_options *options) {
    struct compilation compilation = read_sheet(arena, path, contents, options);
    struct diagnostics *diagnostics = compilation.diagnostics;
    const struct sheet *sheet = compilation.sheet;
    if (!sheet || diagnostics->faults > 0) {
        return compilation;
    }
    const struct backend *backend = backend_of(sheet->chip);
    const struct lowering lowering = {arena, sheet, lower_sheet(arena, backend, sheet, diagnostics),
                                      diagnostics};
    if (diagnostics->faults == 0) {
        apply_overrides(backend, &lowering);
        compilation.configuration = lowering.configuration;
        compilation.effective =
            sheet->overrides.count > 0
                ? lift_beside(&lowering, backend, lowering.configuration, diagnostics)
                : sheet;
    }
    return compilation;
}

struct compilation compile(struct arena *arena, const char *path, struct file_contents contents,
                           const struct sheet_options *options) {
    struct compilation compilation = read_sheet(arena, path, contents, options);
    struct diagnostics *diagnostics = compilation.diagnostics;
    const struct sheet *sheet = compilation.sheet;
    if (!sheet) {
        return compilation;
    }
    const bool well_formed = diagnostics->faults == 0;
    check_sheet(arena, sheet, diagnostics);
    if (!well_formed) {
        return compilation;
    }

    const struct backend *backend = options->backend ? options->backend : backend_of(sheet->chip);
    const struct lowering lowering = {arena, sheet, lower_sheet(arena, backend, sheet, diagnostics),
                                      diagnostics};
    apply_overrides(backend, &lowering);
    const bool overridden = sheet->overrides.count > 0 && diagnostics->faults == 0;
    const struct sheet *effective = overridden ? check_overridden(&lowering, backend) : sheet;
    if (diagnostics->errors > 0) {
        return compilation;
    }
    compilation.configuration = lowering.configuration;
    compilation.effective = effective;

    const struct programs *programs = serialise(arena, backend, sheet, lowering.configuration);
    prove(&lowering, backend, programs, effective);
    compilation.programs = diagnostics->errors == 0 ? programs : NULL;
    return compilation;
}
