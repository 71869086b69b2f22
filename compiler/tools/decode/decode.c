/* Chooses the chip and the clock, replays the recording, and lifts the registers to a sheet. */
#include "compiler/tools/decode/decode.h"

#include "compiler/formats/debug_info.h"
#include "compiler/tools/decode/names.h"
#include "compiler/tools/decode/replan.h"

#include <inttypes.h>

/* For a file that gives no clock: obviously not a real value, and slow enough to break no limit. */
enum { PLACEHOLDER_CLOCK_HZ = 10000000 };

bool knows_chip(const struct recording *recording, const struct decode_options *options) {
    return recording->chip || options->chip || options->reference;
}

static const struct chip *choose_chip(const struct recording *recording,
                                      const struct decode_options *options,
                                      struct diagnostics *diagnostics) {
    const struct chip *chip = options->chip;
    if (!recording->chip) {
        return chip ? chip : options->reference->chip;
    }
    if (chip && !same_word(chip->name, recording->chip)) {
        add_help(report(diagnostics, RULE_UNSUPPORTED, recording->chip_span,
                        "this file is for the chip '%s', not for '%s'", recording->chip,
                        chip->name),
                 "leave --chip out: the file names its chip");
        return NULL;
    }
    chip = chip ? chip : builtin_chip(recording->chip);
    if (!chip) {
        add_help(report(diagnostics, RULE_UNKNOWN_NAME, recording->chip_span,
                        "this file is for the chip '%s', which is not built in", recording->chip),
                 "give its description with --chip-file");
    }
    return chip;
}

/* The file's clock, or else the user's, or else the reference sheet's. Invalid if there is none. */
static struct rational choose_clock(const struct recording *recording,
                                    const struct decode_options *options,
                                    struct diagnostics *diagnostics) {
    struct rational stated = recording->pixel_clock;
    struct rational asked = options->pixel_clock;
    if (!rational_valid(stated)) {
        return rational_valid(asked) || !options->reference ? asked
                                                            : options->reference->clock.pixel.value;
    }
    if (rational_valid(asked) && rational_compare(stated, asked) != 0) {
        add_help(report(diagnostics, RULE_UNSUPPORTED, recording->clock_span,
                        "this file is for a pixel clock of %s, not of %s",
                        format_frequency(diagnostics->arena, stated),
                        format_frequency(diagnostics->arena, asked)),
                 "leave --clock out: the file gives its clock");
    }
    return stated;
}

static struct lift_context make_lift_context(struct rational clock,
                                             const struct decode_options *options) {
    struct lift_context context = {.pixel_clock = {{.given = true}, clock}};
    if (options->reference) {
        context.mshut_delay = options->reference->board.mshut_delay;
        const bool has_lengths =
            !options->reference_is_decoded || chip_has_block(options->reference->chip, "pattern");
        context.external_sync = has_lengths ? options->reference : NULL;
        context.sensor = options->reference->sensor;
    }
    return context;
}

/* Copies the messages of replaying and lifting. If a sheet came out in spite of an error, such as
 * a register that was never written, the error becomes a warning and a comment in the sheet. */
static void copy_messages(struct decoding *decoding, const struct diagnostics *found) {
    struct diagnostics *diagnostics = decoding->diagnostics;
    for (size_t i = 0; i < found->messages.count; i++) {
        const struct diagnostic *original = found->messages.items[i];
        bool is_caveat = decoding->sheet && original->is_error;
        struct diagnostic *copy = report(diagnostics, is_caveat ? RULE_ASSUMED : original->rule,
                                         original->span, "%s", original->message);
        if (copy) {
            copy->notes = original->notes;
            copy->help = original->help;
        }
        if (is_caveat) {
            LIST_PUSH(diagnostics->arena, decoding->caveats, original->message);
        }
    }
    diagnostics->left_out += found->left_out;
}

/* A sheet's `init` always starts the chip, so the sheet cannot show that the file does not. */
static void warn_of_unmet_conditions(struct decoding *decoding) {
    struct arena *arena = decoding->diagnostics->arena;
    const struct unmet_conditions unmet = find_unmet_conditions(arena, decoding->configuration);
    struct diagnostic *warning = NULL;
    for (size_t i = 0; i < unmet.list.count; i++) {
        const struct unmet_condition *found = &unmet.list.items[i];
        const struct run_condition *condition = found->condition;
        const char *caveat = format_string(arena, "this file leaves %s at %" PRId64 ", which %s",
                                           condition->field, found->value, condition->otherwise);
        LIST_PUSH(arena, decoding->caveats, caveat);
        if (warning) {
            add_note(warning, found->span, "it also leaves %s at %" PRId64 ", which %s",
                     condition->field, found->value, condition->otherwise);
        } else {
            warning = report(decoding->diagnostics, RULE_ASSUMED, found->span, "%s", caveat);
        }
    }
    add_help(warning, "the timing is read as if the chip ran: add the writes that start it, if the "
                      "firmware makes them elsewhere");
}

/* Returns `decoding->sheet`, still writable so that `decode` can finish making it. */
static struct sheet *replay_and_lift(struct decoding *decoding, const struct chip *chip,
                                     struct recording *recording) {
    struct arena *arena = decoding->diagnostics->arena;
    const struct backend *backend = backend_of(chip);
    struct diagnostics *found = diagnostics_create(arena, decoding->diagnostics->subject);
    found->sources = decoding->diagnostics->sources;
    if (recording->rows.count > 0) {
        decoding->configuration =
            replay_table(arena, chip, &recording->rows, &backend->port, found);
    } else {
        decoding->programs = &recording->programs;
        decoding->configuration = replay_programs(arena, decoding->programs, &backend->port, found);
    }
    struct sheet *sheet = NULL;
    if (decoding->configuration) {
        decoding->sheet = sheet =
            lift_configuration(arena, backend, decoding->configuration, &decoding->context, found);
    }
    copy_messages(decoding, found);
    if (decoding->sheet) {
        warn_of_unmet_conditions(decoding);
    }
    return sheet;
}

static const char *tally_of(const struct input *input, const struct recording *recording) {
    struct arena *arena = input->diagnostics->arena;
    if (input->format < INPUT_CAPTURE) {
        return NULL;
    }
    const char *read =
        recording->rows.count > 0
            ? counted(arena, (int64_t)recording->rows.count, "write")
            : counted(arena, (int64_t)recording->programs.list.items[0].steps.count, "transfer");
    return input->format == INPUT_CAPTURE
               ? format_string(arena, "read %s", read)
               : format_string(arena, "read %s, and passed over %s", read,
                               counted(arena, (int64_t)recording->lines_passed_over, "line"));
}

struct decoding decode(const struct input *input, struct recording *recording,
                       const struct decode_options *options) {
    struct diagnostics *diagnostics = input->diagnostics;
    struct decoding decoding = {.diagnostics = diagnostics, .tally = tally_of(input, recording)};
    const struct chip *chip = choose_chip(recording, options, diagnostics);
    struct rational clock = choose_clock(recording, options, diagnostics);
    if (!chip || diagnostics->errors > 0) {
        return decoding;
    }
    recording->programs.chip = chip;
    recording->programs.pixel_clock = clock;
    decoding.from_build = recording->chip && input->format != INPUT_CAPTURE;
    decoding.clock_known = rational_valid(clock);
    clock = decoding.clock_known ? clock : rational_whole(PLACEHOLDER_CLOCK_HZ);
    decoding.context = make_lift_context(clock, options);
    struct sheet *sheet = replay_and_lift(&decoding, chip, recording);
    if (decoding.sheet && !decoding.clock_known) {
        add_help(report(diagnostics, RULE_ASSUMED, NO_SPAN,
                        "this file does not give the pixel clock, so %s stands in for it",
                        format_frequency(diagnostics->arena, clock)),
                 "give the real one, as in --clock 28.64MHz");
    }
    if (!decoding.sheet || diagnostics->errors > 0) {
        decoding.sheet = NULL;
        return decoding;
    }
    if (!options->reference) {
        infer_mshut_delay(diagnostics->arena, sheet);
        decoding.context.mshut_delay = decoding.sheet->board.mshut_delay;
    }
    name_blocks(diagnostics->arena, sheet, decoding.programs);
    return decoding;
}

struct decoding decode_build(struct arena *arena, const struct programs *programs) {
    struct recording *recording = NEW(arena, struct recording);
    *recording = (struct recording){
        .chip = programs->chip->name, .pixel_clock = programs->pixel_clock, .programs = *programs};
    return decode(&(struct input){INPUT_BITS, .diagnostics = diagnostics_create(arena, "")},
                  recording, &(struct decode_options){.chip = programs->chip});
}

/* A field's own skipped lines must lie within it, so any that do not are those of the whole sheet.
 */
static void share_long_skips(struct sheet *sheet) {
    for (size_t i = 0; i < sheet->fields.count; i++) {
        const struct field *field = sheet->fields.items[i];
        const struct waveform *lines = &field->clamp_skip;
        if (lines->count > 0 && lines->toggles[lines->count - 1].at > field->length.value) {
            sheet->afe.clamp_skip = *lines;
        }
    }
}

static void finish_as_written(struct arena *arena, struct sheet *sheet,
                              const struct debug_info *info, size_t plans) {
    sheet->clock.input.origin.given = info->pixel_clock.origin.given;
    for (size_t i = 0; i < plans && i < sheet->shutters.count; i++) {
        if (info->exposures[i].origin.given) {
            sheet->shutters.items[i]->exposure = info->exposures[i];
        }
    }
    if (info->external_sync) {
        share_long_skips(sheet);
    }
    for (size_t i = 0; i < info->overrides.count; i++) {
        LIST_PUSH(arena, sheet->overrides, info->overrides.items[i]);
    }
}

struct decoding decode_as_written(const struct decoding *file) {
    struct arena *arena = file->diagnostics->arena;
    struct diagnostics *unheard = diagnostics_create(arena, "");
    const struct backend *backend = backend_of(file->sheet->chip);
    const struct configuration *registers =
        replay_programs(arena, file->programs, &backend->port, unheard);
    const struct debug_info *info = apply_debug_info(file->programs->debug_info, registers);
    struct decoding written = *file;
    written.sheet = NULL;
    written.is_as_written = true;
    if (!info) {
        return written;
    }
    written.context = (struct lift_context){
        info->pixel_clock.origin.given ? info->pixel_clock : file->context.pixel_clock,
        .mshut_delay = info->mshut_delay, .external_sync = info->external_sync};
    struct sheet *sheet = lift_configuration(arena, backend, registers, &written.context, unheard);
    if (sheet) {
        finish_as_written(arena, sheet, info, registers->by_kind[PROGRAM_SHUTTER].count);
        name_blocks(arena, sheet, file->programs);
    }
    written.sheet = sheet;
    return written;
}
