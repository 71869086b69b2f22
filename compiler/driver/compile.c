/* The pipeline. Each stage is one function, and the table `stages` at the bottom runs them in
 * order. A stage returns whether the next one can run. */
#include "compiler/driver/compile.h"

#include "compiler/analysis/check/check.h"
#include "compiler/codegen/compare/builds.h"
#include "compiler/driver/overrides.h"
#include "compiler/driver/sound_part.h"
#include "compiler/driver/wrong_file.h"
#include "compiler/front/shutter/plan.h"

/* A compilation in progress. */
struct pipeline {
    struct arena *arena;
    struct diagnostics *diagnostics;
    const struct sheet_options *options;
    struct resolve_request request;
    const struct backend *backend;
    struct lowering lowering;
    /* A fault in replaying ccdtc's own output is not the user's, so it is collected apart. */
    struct diagnostics *replay_faults;
    struct compilation result;
};

static bool resolve_stage(struct pipeline *pipeline) {
    const struct resolution resolution =
        resolve(pipeline->arena, &pipeline->request, pipeline->diagnostics);
    pipeline->result.unreadable = resolution.unreadable;
    pipeline->result.sheet = resolution.sheet;
    pipeline->result.resolver = resolution.resolver;
    if (!resolution.sheet) {
        blame_wrong_file(pipeline->diagnostics, pipeline->request.path, pipeline->request.contents);
    }
    return resolution.sheet != NULL;
}

static bool plan_stage(struct pipeline *pipeline) {
    pipeline->result.sheet =
        plan_shutters(pipeline->arena, pipeline->result.sheet, pipeline->diagnostics);
    return true;
}

static const struct backend *backend_for(const struct pipeline *pipeline) {
    const struct backend *replacement = pipeline->options->backend;
    return replacement ? replacement : backend_of(pipeline->result.sheet->chip);
}

/* A malformed sheet is still checked, and one that fails a check is still lowered, so that one run
 * finds as many faults as it can. */
static bool check_stage(struct pipeline *pipeline) {
    const bool well_formed = pipeline->diagnostics->faults == 0;
    if (!pipeline->options->unchecked) {
        check_sheet(pipeline->arena, pipeline->result.sheet, pipeline->diagnostics);
    }
    if (!well_formed && !pipeline->options->unchecked &&
        pipeline->options->stop_after != STAGE_CHECK && pipeline->result.resolver) {
        check_sound_part(&pipeline->result, backend_for(pipeline));
    }
    return well_formed;
}

static bool lower_stage(struct pipeline *pipeline) {
    const struct sheet *sheet = pipeline->result.sheet;
    const struct sheet_options *options = pipeline->options;
    pipeline->backend = backend_for(pipeline);
    struct configuration *configuration =
        lower_sheet(pipeline->arena, pipeline->backend, sheet, pipeline->diagnostics);
    pipeline->lowering =
        (struct lowering){pipeline->arena, sheet, configuration, pipeline->diagnostics};
    pipeline->result.configuration = configuration;
    return !options->unchecked || pipeline->diagnostics->faults == 0;
}

static bool override_stage(struct pipeline *pipeline) {
    apply_overrides(pipeline->backend, &pipeline->lowering);
    return pipeline->options->unchecked || pipeline->diagnostics->faults == 0;
}

static bool lift_stage(struct pipeline *pipeline) {
    const bool checked = !pipeline->options->unchecked;
    const struct sheet *effective = pipeline->result.sheet;
    if (effective->overrides.count > 0) {
        effective = lift_overridden(pipeline->backend, &pipeline->lowering, checked);
    }
    pipeline->result.effective = checked && pipeline->diagnostics->errors > 0 ? NULL : effective;
    return pipeline->result.effective != NULL;
}

/* A program's waits follow from the timing that the chip really runs. */
static bool serialise_stage(struct pipeline *pipeline) {
    struct compilation *result = &pipeline->result;
    result->programs =
        serialise(pipeline->arena, pipeline->backend, result->effective, result->configuration);
    return true;
}

static bool replay_stage(struct pipeline *pipeline) {
    pipeline->replay_faults = diagnostics_create(pipeline->arena, pipeline->diagnostics->subject);
    pipeline->replay_faults->silenced = ALL_RULES;
    pipeline->result.replayed = replay_programs(pipeline->arena, pipeline->result.programs,
                                                &pipeline->backend->port, pipeline->replay_faults);
    return true;
}

/* A chip file may describe a register that its back end never sends. */
static void check_overrides_sent(const struct compilation *result) {
    const struct registers *sent = result->replayed->base;
    for (size_t index = 0; index < result->sheet->overrides.count; index++) {
        const struct override *override = &result->sheet->overrides.items[index];
        const struct field_view view = registers_inspect(sent, override->field);
        if (!view.known || view.value != override->value) {
            add_help(report(result->diagnostics, RULE_UNSUPPORTED, override->span,
                            "%s is in a register that 'init' does not write",
                            override->field->name),
                     "remove it, and write that register from the firmware");
        }
    }
}

/* Lifted back to a sheet, the replayed registers must give the timeline that went in, and each
 * program must leave the registers as they were lowered. */
static bool verify_stage(struct pipeline *pipeline) {
    struct compilation *result = &pipeline->result;
    struct diagnostics *faults = pipeline->replay_faults;
    const struct lift_context context = lift_context_of(result->effective);
    const struct sheet *lifted = result->replayed
                                     ? lift_configuration(pipeline->arena, pipeline->backend,
                                                          result->replayed, &context, faults)
                                     : NULL;
    const char *flaw = faults->messages.count > 0 ? faults->messages.items[0]->message : NULL;
    if (lifted && !flaw) {
        check_overrides_sent(result);
    }
    if (lifted && !flaw && pipeline->diagnostics->errors == 0) {
        const struct differences differences = compare_builds(
            pipeline->arena,
            (struct build){result->effective, result->configuration, .is_source = true},
            (struct build){lifted, result->replayed, .programs = result->programs});
        flaw = differences.list.count > 0 ? differences.list.items[0].description : NULL;
    }
    if (flaw) {
        add_help(
            report(pipeline->diagnostics, RULE_INTERNAL, NO_SPAN,
                   "internal error: the bitstream does not do what the sheet says: %s", flaw),
            "nothing was written. Unless a --chip-file is the cause, this is a fault in ccdtc: "
            "please report it, with the sheet");
    }
    if (pipeline->diagnostics->errors > 0) {
        result->programs = NULL;
    }
    return result->programs != NULL;
}

static bool (*const stages[])(struct pipeline *pipeline) = {
    [STAGE_RESOLVE] = resolve_stage,     /* compiler/front/resolve, grammar */
    [STAGE_PLAN] = plan_stage,           /* compiler/front/shutter */
    [STAGE_CHECK] = check_stage,         /* compiler/analysis/check */
    [STAGE_LOWER] = lower_stage,         /* compiler/codegen, backends */
    [STAGE_OVERRIDE] = override_stage,   /* compiler/codegen */
    [STAGE_LIFT] = lift_stage,           /* compiler/driver/overrides.c */
    [STAGE_SERIALISE] = serialise_stage, /* compiler/codegen, backends */
    [STAGE_REPLAY] = replay_stage,       /* compiler/codegen, backends */
    [STAGE_VERIFY] = verify_stage,       /* compiler/codegen/compare */
};

static struct compilation run_stages(struct pipeline *pipeline, enum compile_stage first) {
    for (size_t stage = first; stage < COUNT_OF(stages); stage++) {
        if (!stages[stage](pipeline) || stage == pipeline->options->stop_after) {
            break;
        }
    }
    return pipeline->result;
}

static struct pipeline start_pipeline(struct arena *arena, const char *path,
                                      const struct sheet_options *options) {
    struct diagnostics *diagnostics = diagnostics_create(arena, path);
    diagnostics->warnings_are_errors = options->warnings_are_errors;
    diagnostics->silenced = options->silenced;
    return (struct pipeline){arena, diagnostics, options,
                             .result = {.arena = arena, .diagnostics = diagnostics}};
}

static struct resolve_request request_for(const char *path, struct file_contents contents,
                                          const struct sheet_options *options) {
    return (struct resolve_request){path,
                                    contents,
                                    options->chip,
                                    options->definitions,
                                    options->include_directories,
                                    options->include_reader};
}

struct compilation compile(struct arena *arena, const char *path, struct file_contents contents,
                           const struct sheet_options *options) {
    struct pipeline pipeline = start_pipeline(arena, path, options);
    pipeline.request = request_for(path, contents, options);
    return run_stages(&pipeline, STAGE_RESOLVE);
}

struct compilation compile_sheet(struct arena *arena, const struct sheet *sheet,
                                 const struct sheet_options *options) {
    struct pipeline pipeline = start_pipeline(arena, "", options);
    pipeline.result.sheet = sheet;
    return run_stages(&pipeline, STAGE_CHECK);
}

struct strings list_includes(struct arena *arena, const char *path, struct file_contents contents,
                             const struct sheet_options *options) {
    const struct resolve_request request = request_for(path, contents, options);
    return included_paths(arena, &request);
}
