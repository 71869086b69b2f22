/* A run's messages as one document for a machine to read. docs/ci.md describes the formats. */
#pragma once

#include "compiler/base/diagnostic.h"
#include "compiler/base/json.h"

/* Where a span lies. Lines and columns count from 1, and the end is the first character left out.
 * A span that points nowhere has line 0. */
struct place {
    const char *path;
    uint32_t line;
    uint32_t column;
    uint32_t end_line;
    uint32_t end_column;
};

/* Each writes to `json->out`, through `json` if it is JSON. `begin` and `end` may be NULL. */
struct log_format {
    const char *name;
    void (*begin)(struct json *json);
    void (*add)(struct json *json, const struct diagnostics *diagnostics,
                const struct diagnostic *diagnostic);
    /* `complete` is false if some file could not be read. */
    void (*end)(struct json *json, bool complete);
};

extern const struct log_format json_log, sarif_log, github_log;

/* NULL if there is none. */
const struct log_format *log_format_named(const char *name);

/* What the formats share. */

struct place place_of(const struct diagnostics *diagnostics, struct span span);
/* A path as a repository knows it: without "./", and with "a/../b" as "b". */
const char *tidy_path(struct arena *arena, const char *path);
/* A message with its notes and its help, one to a line. */
const char *whole_message(const struct diagnostics *diagnostics,
                          const struct diagnostic *diagnostic, bool with_placed_notes);
