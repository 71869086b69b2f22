/* `ccdtc new`: writes a project for a sensor and a chip, whole or not at all. */
#include "compiler/cli/command.h"
#include "compiler/tools/new/project.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *list_chips_for(struct arena *arena, const struct known_sensor *sensor) {
    LIST(const char *) names = {0};
    for (const struct chip *const *chip = builtin_chips; *chip; chip++) {
        if (make_project(arena, sensor, *chip).sheet) {
            LIST_PUSH(arena, names, (*chip)->name);
        }
    }
    return list_names(arena, names.items, names.count, "and");
}

static enum status list_sensors(const struct invocation *invocation) {
    struct text text = {.arena = invocation->arena};
    for (const struct known_sensor *sensor = known_sensors; sensor->name; sensor++) {
        const char *summary = sensor->sensor + strlen("// ");
        text_format(&text, "%-9s %.*s\n%-9s With %s.\n", sensor->name, (int)strcspn(summary, "\n"),
                    summary, "", list_chips_for(text.arena, sensor));
    }
    text_add(&text, "\nTo make a project: ccdtc new DIRECTORY --sensor NAME --chip CHIP\n");
    return write_output(invocation, NULL, "-", &text);
}

static const struct known_sensor *find_sensor(const struct invocation *invocation,
                                              const char *name) {
    LIST(const char *) names = {0};
    for (const struct known_sensor *sensor = known_sensors; sensor->name; sensor++) {
        if (same_word(sensor->name, name)) {
            return sensor;
        }
        LIST_PUSH(invocation->arena, names, sensor->name);
    }
    usage_error(invocation, "there is no sensor '%s'; the sensors are %s, a skeleton for any other",
                name, list_names(invocation->arena, names.items, names.count, "and"));
    return NULL;
}

/* The files and directories that this run has made, in that order. */
struct made_paths {
    struct arena *arena;
    LIST(const char *) list;
};

/* Both give 0 or an `errno` value. */
static int make_directories_for(struct made_paths *made, const char *path) {
    for (const char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        const char *directory = arena_string(made->arena, path, (size_t)(slash - path));
        if (mkdir(directory, 0777) == 0) {
            LIST_PUSH(made->arena, made->list, directory);
        } else if (errno != EEXIST) {
            return errno;
        }
    }
    return 0;
}

static int create_file(struct made_paths *made, const char *path, const char *text) {
    const int error = make_directories_for(made, path);
    const int file = error ? -1 : open(path, O_WRONLY | O_CREAT | O_EXCL, 0666);
    if (file < 0) {
        return error ? error : errno;
    }
    (void)close(file); /* It only holds the name, so that nothing else is replaced. */
    LIST_PUSH(made->arena, made->list, path);
    return file_replace(made->arena, path, text, strlen(text));
}

static enum status write_project(struct arena *arena, const char *directory,
                                 const struct project *project) {
    struct made_paths made = {.arena = arena};
    for (size_t i = 0; i < project->files.count; i++) {
        const char *path = format_string(arena, "%s/%s", directory, project->files.items[i].path);
        const int error = create_file(&made, path, project->files.items[i].text);
        if (error != 0) {
            while (made.list.count > 0) {
                (void)remove(made.list.items[--made.list.count]);
            }
            return error == EEXIST ? fatal_error("'%s' is already there, so nothing was written; "
                                                 "name another directory",
                                                 path)
                                   : fatal_error("cannot write '%s': %s", path, strerror(error));
        }
    }
    return STATUS_DONE;
}

static enum status describe_project(const struct invocation *invocation, const char *directory,
                                    const struct project *project) {
    struct text text = {.arena = invocation->arena};
    const struct sheet *sheet = project->sheet;
    for (size_t i = 0; i < project->files.count; i++) {
        text_format(&text, "%s/%s\n", directory, project->files.items[i].path);
    }
    text_add(&text, sheet->modes.count > 1 ? "The modes are " : "The mode is ");
    for (size_t i = 0; i < sheet->modes.count; i++) {
        text_add_separator(&text, i, sheet->modes.count, "and");
        text_add(&text, sheet->modes.items[i]->heading.name);
    }
    text_add(&text, ".\n");
    if (sheet->patterns.count == 0) {
        text_format(&text,
                    "The %s makes no V clocks: windows, binning and the exposure are up to the "
                    "device that does.\n",
                    sheet->chip->title);
    }
    text_add(&text, "Next, in that directory: 'ccdtc report board.tdl', and 'make'.\n");
    return write_output(invocation, NULL, "-", &text);
}

static enum status create_project(const struct invocation *invocation) {
    struct arena *arena = invocation->arena;
    const char *sensor_name = option_value(invocation, "--sensor");
    const char *chip_name = option_value(invocation, "--chip");
    if (!sensor_name) {
        return list_sensors(invocation);
    }
    const struct known_sensor *sensor = find_sensor(invocation, sensor_name);
    if (!sensor) {
        return STATUS_FATAL;
    }
    const char *directory = invocation->operands.count > 0 ? invocation->operands.items[0] : "";
    if (!directory[0]) {
        return usage_error(invocation, "'new' needs DIRECTORY");
    }
    const struct chip *chip = chip_name ? builtin_chip(chip_name) : NULL;
    if (!chip) {
        return usage_error(invocation, "%s; the chips for this sensor are %s",
                           chip_name ? format_string(arena, "there is no chip '%s'", chip_name)
                                     : "'new' needs --chip",
                           list_chips_for(arena, sensor));
    }
    const struct project project = make_project(arena, sensor, chip);
    if (!project.sheet) {
        fatal_error("the %s cannot drive the sensor %s; the chips that can are %s", chip->title,
                    sensor->name, list_chips_for(arena, sensor));
        (void)fprintf(stderr, "note: %s\n", project.obstacle);
        return STATUS_FAULTY;
    }
    const enum status status = write_project(arena, directory, &project);
    return status == STATUS_DONE ? describe_project(invocation, directory, &project) : status;
}

static const struct option options[] = {
    {.name = "--sensor", .argument = "NAME", .help = "the sensor; without this, they are listed"},
    {.name = "--chip", .argument = "CHIP", .help = "the timing chip"},
};

const struct command new_command = {
    .name = "new",
    .operands = "DIRECTORY",
    .summary = "start a camera project for a sensor and a chip",
    .max_operands = 1,
    .options = options,
    .option_count = COUNT_OF(options),
    .run = create_project,
};
