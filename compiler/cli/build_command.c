/* ccdtc build: compiles a sheet and writes its programs in one of the formats. */
#include "compiler/cli/command.h"
#include "compiler/formats/depfile.h"
#include "compiler/formats/format.h"
#include "compiler/formats/header/c_source.h"
#include "compiler/tools/decode/sheet_printer.h"

#include <string.h>

/* What the command line asks for. All of it is checked before the sheet is read. */
struct build_request {
    const struct invocation *invocation;
    const char *sheet;
    const struct format *format;
    const char *output;
    const char *depfile; /* Or NULL. */
    struct emission emission;
};

static bool is_standard_stream(const char *path) {
    return same_string(path, "-");
}

static enum status choose_build_format(struct build_request *request) {
    const struct invocation *invocation = request->invocation;
    const char *name = option_value(invocation, "--format");
    const char *output = option_value(invocation, "--output");
    const char *extension = output == NULL ? "" : path_extension(output);
    if (name != NULL) {
        request->format = format_named(name);
    } else {
        request->format = *extension == '\0' ? default_format() : format_with_extension(extension);
    }
    if (request->format != NULL) {
        return STATUS_DONE;
    }
    const char *choices = list_formats(invocation->arena);
    if (name != NULL) {
        return usage_error(invocation, "there is no format '%s'; -f takes %s", name, choices);
    }
    return usage_error(invocation, "no format has the extension '%s'; name one with -f: %s",
                       extension, choices);
}

/* Whether two paths name one file. It need not exist yet, so the directories are compared. */
static bool same_place(struct arena *arena, const char *left, const char *right) {
    struct file_identity left_directory;
    struct file_identity right_directory;
    return same_string(path_name(left), path_name(right)) &&
           file_identify(path_beside(arena, left, "."), &left_directory) == 0 &&
           file_identify(path_beside(arena, right, "."), &right_directory) == 0 &&
           same_file(left_directory, right_directory);
}

static enum status choose_files(struct build_request *request) {
    const struct invocation *invocation = request->invocation;
    struct arena *arena = invocation->arena;
    request->output = option_value(invocation, "--output");
    request->depfile = option_value(invocation, "--depfile");
    if (request->output == NULL && is_standard_stream(request->sheet)) {
        request->output = "-";
    } else if (request->output == NULL) {
        request->output = format_string(arena, "%s%s", path_stem(arena, request->sheet),
                                        request->format->extension);
    }
    if (request->depfile != NULL && is_standard_stream(request->output)) {
        return usage_error(invocation, "--depfile needs a file to make the rule for; give -o FILE");
    }
    if (request->depfile != NULL && same_place(arena, request->depfile, request->output)) {
        return usage_error(invocation, "'%s' is both the output and the --depfile",
                           request->output);
    }
    return STATUS_DONE;
}

static enum status choose_prefix(struct build_request *request) {
    struct arena *arena = request->invocation->arena;
    const char *prefix = option_value(request->invocation, "--prefix");
    if (prefix != NULL && !is_prefix(prefix)) {
        return usage_error(request->invocation,
                           "--prefix '%s' cannot begin a C name; try '%s': a letter, then "
                           "letters, digits and underscores",
                           prefix, prefix_from(arena, prefix));
    }
    request->emission.prefix =
        prefix != NULL ? prefix : prefix_from(arena, path_stem(arena, request->sheet));
    return STATUS_DONE;
}

static enum status choose_base(struct build_request *request) {
    const char *base = option_value(request->invocation, "--base");
    struct rational address = rational_whole(0);
    if (base != NULL && (!rational_parse(base, strlen(base), &address) ||
                         address.denominator != 1 || address.numerator > UINT32_MAX)) {
        return usage_error(request->invocation,
                           "--base takes an address from 0 to 0xFFFFFFFF, not '%s'", base);
    }
    request->emission.base = (uint32_t)address.numerator;
    return STATUS_DONE;
}

static enum status choose_bit_order(struct build_request *request) {
    const char *order = option_value(request->invocation, "--bit-order");
    if (order == NULL || same_word(order, "msb")) {
        request->emission.bit_order = MSB_FIRST;
    } else if (same_word(order, "lsb")) {
        request->emission.bit_order = LSB_FIRST;
    } else {
        return usage_error(request->invocation, "--bit-order takes msb or lsb, not '%s'", order);
    }
    return STATUS_DONE;
}

static enum status write_dependencies(const struct build_request *request) {
    const struct invocation *invocation = request->invocation;
    const struct sources *sources = request->emission.sources;
    LIST(const char *) inputs = {0};
    for (size_t index = is_standard_stream(request->sheet); index < sources->files.count; index++) {
        /* The text of a -D is a source too, but not a file. */
        const struct source *source = sources->files.items[index];
        if (!same_file(source->identity, (struct file_identity){0})) {
            LIST_PUSH(invocation->arena, inputs, source->path);
        }
    }
    for (size_t index = 0; index < invocation->chip_files.count; index++) {
        LIST_PUSH(invocation->arena, inputs, invocation->chip_files.items[index]);
    }
    for (size_t index = 0; index <= inputs.count; index++) {
        const char *path = index < inputs.count ? inputs.items[index] : request->output;
        const char *misread = misread_character(path);
        if (misread) {
            return fatal_error("cannot write '%s': Make or Ninja would misread the %s in '%s'; "
                               "rename it, or use a "
                               "relative path without that part",
                               request->depfile,
                               strchr("\r\n", *misread)
                                   ? "line break"
                                   : format_string(invocation->arena, "'%c'", *misread),
                               path);
        }
    }
    struct text rule = {.arena = invocation->arena};
    write_depfile(&rule, request->output, inputs.items, inputs.count);
    return write_output(invocation, sources, request->depfile, &rule);
}

/* The output is written last, so that after any failure Make still sees it as out of date. */
static enum status write_products(const struct build_request *request) {
    struct text product = {.arena = request->invocation->arena};
    const char *obstacle = request->format->write(&product, &request->emission);
    if (obstacle != NULL) {
        return fatal_error("%s", obstacle);
    }
    if (request->depfile != NULL && write_dependencies(request) != STATUS_DONE) {
        return STATUS_FATAL;
    }
    return write_output(request->invocation, request->emission.sources, request->output, &product);
}

static enum status build(const struct invocation *invocation) {
    arena_start_large(invocation->arena);
    struct build_request request = {.invocation = invocation,
                                    .sheet = invocation->operands.items[0],
                                    .emission = {.arena = invocation->arena}};
    if (choose_build_format(&request) != STATUS_DONE || choose_files(&request) != STATUS_DONE ||
        choose_prefix(&request) != STATUS_DONE || choose_base(&request) != STATUS_DONE ||
        choose_bit_order(&request) != STATUS_DONE) {
        return STATUS_FATAL;
    }
    struct compilation compilation;
    const enum status status = compile_operand(invocation, request.sheet, &compilation);
    if (status != STATUS_DONE) {
        return status;
    }
    request.emission.programs =
        request.format->is_listing ? compilation.programs : with_debug_info(&compilation);
    request.emission.sheet = compilation.effective;
    request.emission.written = compilation.sheet;
    request.emission.configuration = compilation.configuration;
    request.emission.sources = compilation.diagnostics->sources;
    request.emission.sheet_name = path_name(request.sheet);
    return write_products(&request);
}

static const struct option options[] = {
    {.name = "--format",
     .letter = 'f',
     .argument = "FORMAT",
     .help = "header, bits, regs, bin or hex (default: by -o's extension)"},
    {.name = "--output",
     .letter = 'o',
     .argument = "FILE",
     .help = "where to write, or - (default: SHEET's name with .h)"},
    {.name = "--prefix",
     .argument = "NAME",
     .help = "begin the header's names with NAME (default: SHEET's)"},
    {.name = "--base", .argument = "ADDRESS", .help = "where hex puts the image (default: 0)"},
    {.name = "--bit-order",
     .argument = "ORDER",
     .help = "pack bytes for an SPI port that sends the msb or lsb first"},
    {.name = "--depfile",
     .argument = "FILE",
     .help = "write the files that were read, for Make or Ninja"},
};

const struct command build_command = {
    .name = "build",
    .operands = "SHEET",
    .summary = "compile a sheet into a C header, a bitstream or an image",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .option_count = COUNT_OF(options),
    .reads_sheets = true,
    .run = build,
};
