/* ccdtc simulate: draws the picture that a mode or a shutter plan would give. */
#include "compiler/cli/choose_timeline.h"
#include "compiler/cli/timing_input.h"
#include "compiler/tools/simulate/simulate.h"

#include <stdio.h>
#include <string.h>

typedef void image_writer(struct text *out, const struct gray_image *image);

static const char *const formats[] = {"png", "pgm"};
static image_writer *const writers[] = {write_png, write_pgm};

static enum status read_scene(const struct invocation *invocation, const char *path,
                              struct gray_image *scene) {
    struct file_contents file;
    struct file_identity output;
    const int error = file_read(invocation->arena, path, MAX_IMAGE_FILE_BYTES, &file);
    if (error == FILE_TOO_LARGE) {
        return fatal_error("the scene '%s' is larger than %d MiB", path,
                           MAX_IMAGE_FILE_BYTES >> 20);
    }
    if (error != 0) {
        return fatal_error("cannot read '%s': %s", path, strerror(error));
    }
    if (file_identify(option_value(invocation, "--output"), &output) == 0 &&
        same_file(output, file.identity)) {
        return fatal_error("'%s' is the scene, and is not overwritten; name another file with -o",
                           path);
    }
    const char *fault = read_gray_image(invocation->arena, file, scene);
    return fault ? fatal_error("the scene '%s' %s", path, fault) : STATUS_DONE;
}

static enum status draw_picture(const struct invocation *invocation,
                                const struct timing_input *input, image_writer *write) {
    const char *scene_path = option_value(invocation, "--scene");
    struct gray_image scene;
    const struct simulation simulation = {.timeline = choose_timeline(invocation, input->sheet),
                                          .scene = scene_path ? &scene : NULL,
                                          .crop = option_value(invocation, "--crop") != NULL};
    if (!simulation.timeline ||
        (scene_path && read_scene(invocation, scene_path, &scene) != STATUS_DONE)) {
        return STATUS_FATAL;
    }
    const struct simulated_picture picture = simulate(invocation->arena, &simulation);
    if (picture.refusal) {
        return fatal_error("cannot draw '%s': %s", invocation->operands.items[0], picture.refusal);
    }
    if (picture.assumption) {
        (void)fprintf(stderr, "ccdtc: note: %s\n", picture.assumption);
    }
    struct text out = {.arena = invocation->arena};
    write(&out, &picture.image);
    return write_output(invocation, input->sources, option_value(invocation, "--output"), &out);
}

static enum status run_simulate(const struct invocation *invocation) {
    const char *output = option_value(invocation, "--output");
    if (!output) {
        return usage_error(invocation, "simulate needs -o FILE.png or -o FILE.pgm");
    }
    const size_t format = choose_format(invocation, formats, COUNT_OF(formats), false);
    struct timing_input input;
    const enum status status = format < COUNT_OF(formats)
                                   ? read_timing(invocation, invocation->operands.items[0], &input)
                                   : STATUS_FATAL;
    if (status != STATUS_DONE) {
        return status;
    }
    return input.breaks_rules ? STATUS_FAULTY : draw_picture(invocation, &input, writers[format]);
}

static const struct option simulate_options[] = {
    {"--output", 'o', "FILE", "where to write; - is standard output", false},
    {"--format", 'f', "FORMAT", "png or pgm, if not the extension of -o", false},
    {"--mode", 0, "NAME", "the mode to draw, if not the first", false},
    {"--shutter", 0, "NAME", "draw the picture that this shutter plan takes", false},
    {"--scene", 0, "FILE", "a PNG or PGM to show the sensor, in place of the test chart", false},
    {"--crop", 0, NULL, "keep the picture alone, with its fields woven", false},
    TIMING_INPUT_OPTIONS,
};

const struct command simulate_command = {
    .name = "simulate",
    .operands = "SHEET|FILE",
    .summary = "draw the picture that the camera would give, as PNG or PGM",
    .min_operands = 1,
    .max_operands = 1,
    .options = simulate_options,
    .option_count = COUNT_OF(simulate_options),
    .reads_sheets = true,
    .run = run_simulate,
};
