/* An example's board is written for the chip that can do most. Its paragraphs are tried in turn,
 * and the new board gets those with which it still compiles without a message. */
#include "compiler/tools/new/project.h"

#include <string.h>

static const char icx285_sensor[] = {
#include "examples/icx285/sensor.tdl.inc"
    0};
static const char icx285_board[] = {
#include "examples/icx285/board.tdl.inc"
    0};
static const char icx282_sensor[] = {
#include "examples/icx282/sensor.tdl.inc"
    0};
static const char icx282_board[] = {
#include "examples/icx282/board.tdl.inc"
    0};
static const char icx204_sensor[] = {
#include "examples/icx204/sensor.tdl.inc"
    0};
static const char icx204_board[] = {
#include "examples/icx204/board.tdl.inc"
    0};
static const char kai11002_sensor[] = {
#include "examples/kai11002/sensor.tdl.inc"
    0};
static const char kai11002_board[] = {
#include "examples/kai11002/board.tdl.inc"
    0};
static const char kaf0400_sensor[] = {
#include "examples/kaf0400/sensor.tdl.inc"
    0};
static const char kaf0400_board[] = {
#include "examples/kaf0400/board.tdl.inc"
    0};
static const char blank_sensor[] = {
#include "examples/blank/sensor.tdl.inc"
    0};
static const char blank_board[] = {
#include "examples/blank/board.tdl.inc"
    0};
static const char main_file[] = {
#include "examples/project/main.c.inc"
    0};
static const char makefile[] = {
#include "examples/project/Makefile.inc"
    0};
static const char ci_job[] = {
#include "examples/project/timing.yml.inc"
    0};

const struct known_sensor known_sensors[] = {
    {"icx285", icx285_sensor, icx285_board},
    {"icx282", icx282_sensor, icx282_board},
    {"icx204", icx204_sensor, icx204_board},
    {"kai11002", kai11002_sensor, kai11002_board},
    {"kaf0400", kaf0400_sensor, kaf0400_board},
    {"blank", blank_sensor, blank_board},
    {NULL, NULL, NULL},
};

struct paragraph {
    const char *text; /* Without the empty line after it. */
    bool kept;
};

struct board_draft {
    struct arena *arena;
    const struct known_sensor *sensor;
    const struct chip *chip;
    LIST(struct paragraph) paragraphs;
};

/* Where `start` begins a line of the text, or NULL. */
static const char *find_line(const char *text, const char *start) {
    for (const char *at = strstr(text, start); at; at = strstr(at + 1, start)) {
        if (at == text || at[-1] == '\n') {
            return at;
        }
    }
    return NULL;
}

/* Replaces what stands between `start` and the next semicolon, if a line begins so. */
static const char *with_value(struct arena *arena, const char *text, const char *start,
                              const char *value) {
    const char *line = find_line(text, start);
    return line ? format_string(arena, "%.*s%s%s%s", (int)(line - text), text, start, value,
                                strchr(line, ';'))
                : text;
}

#define CLOCK_LINE "clock { pixel = "

/* The example's clock, or the nearest that the chip has. */
static const char *with_clock(const struct board_draft *draft, const char *board) {
    const char *value = find_line(board, CLOCK_LINE) + strlen(CLOCK_LINE);
    const struct rational clock =
        parse_frequency(draft->arena, arena_string(draft->arena, value, strcspn(value, ";")));
    const struct chip_limit *fastest = chip_limit(draft->chip, "max_pixel_clock_hz");
    const struct chip_limit *slowest = chip_limit(draft->chip, "min_pixel_clock_hz");
    const struct chip_limit *nearest =
        fastest && rational_compare(clock, fastest->value) > 0   ? fastest
        : slowest && rational_compare(clock, slowest->value) < 0 ? slowest
                                                                 : NULL;
    if (!nearest) {
        return board;
    }
    const char *text =
        with_value(draft->arena, board, CLOCK_LINE, format_frequency(draft->arena, nearest->value));
    const char *end = strchr(find_line(text, CLOCK_LINE), '\n');
    return format_string(draft->arena, "%.*s // The %s's %s.%s", (int)(end - text), text,
                         draft->chip->title, nearest == fastest ? "fastest" : "slowest", end);
}

/* Whether a paragraph is one without which there is no camera. */
static bool is_essential(const char *paragraph) {
    return find_line(paragraph, "chip ") || find_line(paragraph, "if chip == ") ||
           find_line(paragraph, CLOCK_LINE) || find_line(paragraph, "mode full ");
}

static bool is_for_another_chip(const struct board_draft *draft, const char *paragraph) {
    return find_line(paragraph, "if chip == ") &&
           !find_line(paragraph, format_string(draft->arena, "if chip == %s ", draft->chip->name));
}

/* A constant or a field is not worth having without what follows and uses it, so the two count as
 * one paragraph. */
static bool needs_sequel(const char *paragraph) {
    return (find_line(paragraph, "const ") || find_line(paragraph, "field ")) &&
           !find_line(paragraph, "mode ") && !find_line(paragraph, "shutter ");
}

static const char *take_paragraph(struct arena *arena, const char **rest) {
    const char *start = *rest;
    const char *text = NULL;
    do {
        const char *gap = strstr(*rest, "\n\n");
        *rest = gap ? gap + 2 : *rest + strlen(*rest);
        text = arena_string(arena, start, (size_t)(*rest - start) - (gap != NULL));
    } while (**rest && needs_sequel(text));
    return text;
}

static void split_board(struct board_draft *draft) {
    const char *board = with_clock(
        draft, with_value(draft->arena, draft->sensor->board, "chip ", draft->chip->name));
    while (*board) {
        const char *text = take_paragraph(draft->arena, &board);
        if (!is_for_another_chip(draft, text)) {
            LIST_PUSH(draft->arena, draft->paragraphs,
                      (struct paragraph){text, is_essential(text)});
        }
    }
}

static const char *board_text(const struct board_draft *draft) {
    struct text text = {.arena = draft->arena};
    for (size_t i = 0; i < draft->paragraphs.count; i++) {
        if (draft->paragraphs.items[i].kept) {
            text_format(&text, "%s%s", text.length > 0 ? "\n" : "",
                        draft->paragraphs.items[i].text);
        }
    }
    return text_string(&text);
}

/* A board includes one file, which is its sensor's. */
static const struct file_identity sensor_identity = {.inode = 1};

static int identify_sensor(void *context, const char *path, struct file_identity *identity) {
    (void)context;
    (void)path;
    *identity = sensor_identity;
    return 0;
}

static int read_sensor(void *context, struct arena *arena, const char *path, size_t limit,
                       struct file_contents *contents) {
    const char *text = ((const struct board_draft *)context)->sensor->sensor;
    (void)arena;
    (void)path;
    (void)limit;
    *contents = (struct file_contents){text, strlen(text), sensor_identity};
    return 0;
}

static struct compilation compile_draft(struct board_draft *draft) {
    const struct include_reader reader = {identify_sensor, read_sensor, draft};
    const char *text = board_text(draft);
    return compile(draft->arena, "board.tdl",
                   (struct file_contents){.bytes = text, .length = strlen(text)},
                   &(struct sheet_options){.include_reader = &reader, .warnings_are_errors = true});
}

struct project make_project(struct arena *arena, const struct known_sensor *sensor,
                            const struct chip *chip) {
    struct board_draft draft = {.arena = arena, .sensor = sensor, .chip = chip};
    split_board(&draft);
    const struct compilation least = compile_draft(&draft);
    if (!least.programs) {
        diagnostics_sort(least.diagnostics);
        return (struct project){.obstacle = least.diagnostics->messages.items[0]->message};
    }
    struct project project = {.sheet = least.sheet};
    for (size_t i = 0; i < draft.paragraphs.count; i++) {
        struct paragraph *paragraph = &draft.paragraphs.items[i];
        if (!paragraph->kept) {
            paragraph->kept = true;
            const struct compilation trial = compile_draft(&draft);
            paragraph->kept = trial.programs != NULL;
            project.sheet = paragraph->kept ? trial.sheet : project.sheet;
        }
    }
    const struct project_file files[] = {{"sensor.tdl", sensor->sensor},
                                         {"board.tdl", board_text(&draft)},
                                         {"main.c", main_file},
                                         {"Makefile", makefile},
                                         {".github/workflows/timing.yml", ci_job}};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        LIST_PUSH(arena, project.files, files[i]);
    }
    return project;
}
