/* A run's messages as one document for a machine to read. docs/ci.md describes the formats. */
#pragma once

#include "compiler/base/diagnostic.h"
#include "compiler/base/json.h"

/* Each writes to `json->out`, through `json` if it is JSON. `begin` and `end` may be NULL. */
struct log_format {
    const char *name;
    void (*begin)(struct json *json);
    void (*add)(struct json *json, const struct diagnostics *diagnostics,
                const struct diagnostic *diagnostic);
    /* `complete` is false if some file could not be read. */
    void (*end)(struct json *json, bool complete);
};

/* NULL if there is none. */
const struct log_format *log_format_named(const char *name);
