/* Splits a command's arguments into options and operands, and reads the options that all commands
 * that take sheets share. */
#include "compiler/base/spelling.h"
#include "compiler/cli/command.h"
#include "compiler/formats/chip/load.h"

#include <string.h>

static const struct option sheet_options[] = {
    {"--chip", 0, "CHIP", "the chip to compile for, whatever the sheet says", true},
    {"--chip-file", 0, "FILE", "read the chip's description from a YAML file", true},
    {"--define", 'D', "NAME=VALUE", "give a constant another value", true},
    {"--include-dir", 'I', "DIR", "also look for included files here", true},
    {"--warning", 'W', "error|no-RULE", "-Werror makes warnings errors; -Wno-RULE silences one",
     true},
};

const struct option *command_option(const struct command *command, size_t index) {
    if (index < command->option_count) {
        return &command->options[index];
    }
    index -= command->option_count;
    return command->reads_sheets && index < COUNT_OF(sheet_options) ? &sheet_options[index] : NULL;
}

/* `*attached` is the argument that is part of the same word: -oFILE or --output=FILE. */
static const struct option *find_option(const struct invocation *invocation, const char *word,
                                        const char **attached) {
    const bool is_long = word[1] == '-';
    const size_t length = is_long ? strcspn(word, "=") : 2;
    const char *name = arena_string(invocation->arena, word, length);
    *attached = word[length] ? word + length + is_long : NULL;
    const struct option *option = NULL;
    for (size_t index = 0; (option = command_option(invocation->command, index)); index++) {
        if (is_long ? same_string(option->name, name) : option->letter == word[1]) {
            return option;
        }
    }
    struct suggestion suggestion = suggestion_for(is_long ? name : word);
    for (size_t index = 0; (option = command_option(invocation->command, index)); index++) {
        suggestion_consider(&suggestion, option->name);
    }
    usage_error(invocation, "'%s' has no option '%s'%s", invocation->command->name, word,
                did_you_mean(invocation->arena, suggestion.best));
    return NULL;
}

static enum status split_arguments(struct invocation *invocation, struct strings arguments) {
    bool options_ended = false;
    for (size_t index = 0; index < arguments.count; index++) {
        const char *word = arguments.items[index];
        if (options_ended || word[0] != '-' || word[1] == '\0') {
            LIST_PUSH(invocation->arena, invocation->operands, word);
            continue;
        }
        if (same_string(word, "--")) {
            options_ended = true;
            continue;
        }
        const char *argument = NULL;
        const struct option *option = find_option(invocation, word, &argument);
        if (!option) {
            return STATUS_FATAL;
        }
        if (option->argument && !argument && index + 1 < arguments.count) {
            argument = arguments.items[++index];
        }
        if (option->argument ? !argument || !argument[0] : argument != NULL) {
            return usage_error(invocation, "%s takes %s", option->name,
                               option->argument ? option->argument : "no argument");
        }
        if (!option->repeats && option_value(invocation, option->name)) {
            return usage_error(invocation, "%s is given twice", option->name);
        }
        LIST_PUSH(invocation->arena, invocation->options,
                  (struct given_option){option, argument ? argument : ""});
    }
    return STATUS_DONE;
}

static struct strings all_values(const struct invocation *invocation, const char *name) {
    LIST(const char *) values = {0};
    for (size_t index = 0; index < invocation->options.count; index++) {
        if (same_string(invocation->options.items[index].option->name, name)) {
            LIST_PUSH(invocation->arena, values, invocation->options.items[index].argument);
        }
    }
    return (struct strings){values.items, values.count};
}

static enum status read_warning_option(struct invocation *invocation, const char *word) {
    if (same_string(word, "error") || same_string(word, "no-error")) {
        invocation->sheet.warnings_are_errors = word[0] == 'e';
        return STATUS_DONE;
    }
    if (!starts_with(word, "no-")) {
        return usage_error(invocation, "'-W%s' is neither -Werror nor -Wno-RULE", word);
    }
    const char *name = word + strlen("no-");
    const enum rule rule = rule_named(name);
    if (rule == RULE_COUNT) {
        return usage_error(invocation, "there is no rule '%s'%s", name,
                           did_you_mean(invocation->arena, rule_suggestion(name)));
    }
    if (!rule_is_warning(rule)) {
        return usage_error(invocation, "'%s' is an error, and errors cannot be silenced", name);
    }
    invocation->sheet.silenced |= RULE_BIT(rule);
    return STATUS_DONE;
}

static enum status load_chip_file(struct invocation *invocation, const char *path) {
    struct diagnostics *diagnostics = diagnostics_create(invocation->arena, path);
    struct file_contents contents;
    arena_set_input(invocation->arena, path);
    const int error = file_read(invocation->arena, path, MAX_SHEET_BYTES, &contents);
    if (error == FILE_TOO_LARGE) {
        return show_diagnostics(report_too_large(invocation->arena, path));
    }
    if (error != 0) {
        return fatal_error("cannot read '%s': %s", path, strerror(error));
    }
    const struct chip *chip =
        chip_load(invocation->arena, sources_add(diagnostics->sources, path, contents),
                  builtin_chips, diagnostics);
    if (chip) {
        LIST_PUSH(invocation->arena, invocation->chips, chip);
        LIST_PUSH(invocation->arena, invocation->chip_files, path);
    }
    return show_diagnostics(diagnostics);
}

/* A --chip that names the chip of a --chip-file means that file. For a command that takes one
 * chip, so does a --chip of the same family, if the file describes a chip that is not built in. */
static enum status choose_chip(struct invocation *invocation, const char *name) {
    const struct chip *chip = builtin_chip(name);
    for (size_t index = 0; index < invocation->chips.count; index++) {
        const struct chip *chosen = invocation->chips.items[index];
        const bool replaces =
            !invocation->command->many_chips && index < invocation->chip_files.count && chip &&
            same_string(chosen->family, chip->family) && !builtin_chip(chosen->name);
        if (same_word(chosen->name, name) || replaces) {
            return STATUS_DONE;
        }
    }
    if (!chip) {
        return usage_error(invocation, "there is no chip '%s'; the chips are %s", name,
                           list_builtin_chips(invocation->arena));
    }
    LIST_PUSH(invocation->arena, invocation->chips, chip);
    return STATUS_DONE;
}

static enum status each_value(struct invocation *invocation, const char *name,
                              enum status (*read)(struct invocation *, const char *)) {
    const struct strings values = all_values(invocation, name);
    enum status status = STATUS_DONE;
    for (size_t index = 0; index < values.count && status == STATUS_DONE; index++) {
        status = read(invocation, values.items[index]);
    }
    return status;
}

static enum status check_definition(struct invocation *invocation, const char *definition) {
    return strchr(definition, '=')
               ? STATUS_DONE
               : usage_error(invocation, "-D takes NAME=VALUE, not '%s'", definition);
}

static enum status read_sheet_options(struct invocation *invocation) {
    static const struct {
        const char *name;
        enum status (*read)(struct invocation *invocation, const char *argument);
    } readers[] = {{"--define", check_definition},
                   {"--warning", read_warning_option},
                   {"--chip-file", load_chip_file},
                   {"--chip", choose_chip}};
    for (size_t index = 0; index < COUNT_OF(readers); index++) {
        const enum status status = each_value(invocation, readers[index].name, readers[index].read);
        if (status != STATUS_DONE) {
            return status;
        }
    }
    if (invocation->chips.count > 1 && !invocation->command->many_chips) {
        return usage_error(invocation, "'%s' takes one chip, but was given the %s and the %s",
                           invocation->command->name, invocation->chips.items[0]->title,
                           invocation->chips.items[1]->title);
    }
    invocation->sheet.chip = invocation->chips.count > 0 ? invocation->chips.items[0] : NULL;
    invocation->sheet.definitions = all_values(invocation, "--define");
    invocation->sheet.include_directories = all_values(invocation, "--include-dir");
    return STATUS_DONE;
}

enum status read_options(struct invocation *invocation, struct strings arguments) {
    const struct command *command = invocation->command;
    const enum status status = split_arguments(invocation, arguments);
    if (status != STATUS_DONE) {
        return status;
    }
    if (invocation->operands.count < command->min_operands) {
        return usage_error(invocation, "'%s' needs %s", command->name, command->operands);
    }
    if (invocation->operands.count > command->max_operands) {
        return usage_error(invocation, "'%s' takes %s, so '%s' is one too many", command->name,
                           command->operands[0] ? command->operands : "no operand",
                           invocation->operands.items[command->max_operands]);
    }
    return command->reads_sheets ? read_sheet_options(invocation) : STATUS_DONE;
}
