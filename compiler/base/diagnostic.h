/* The messages of one compilation, gathered so that any format can show them afterwards.
 *
 * A stage reports what it finds and carries on. This module does the rest: a place gets one
 * error, and each warning once; silenced warnings vanish; past the first hundred, messages are
 * only counted. */
#pragma once

#include "compiler/base/rule.h"
#include "compiler/base/source.h"
#include "compiler/base/table.h"
#include "compiler/base/text.h"

#define MAX_MESSAGES 100

struct note {
    struct span span;
    const char *message;
};

/* The help as an edit, which an editor can apply: `text` takes the place of `span`. */
struct fix {
    struct span span; /* Of no length for an insertion. It points nowhere if there is no fix. */
    const char *text;
};

struct diagnostic {
    struct arena *arena;
    enum rule rule;
    bool is_error; /* Also for a warning under -Werror. */
    struct span span;
    const char *message; /* The value and the limit, without a capital or a full stop. */
    LIST(struct note) notes;
    const char *help; /* How to fix it. */
    struct fix fix;
    int64_t excess; /* See report_excess. */
};

struct allowance {
    struct span block;
    rule_set rules;
};

struct diagnostics {
    struct arena *arena;
    struct sources *sources;
    const char *subject; /* The file named by a message that has no span. */
    bool warnings_are_errors;
    rule_set silenced;
    LIST(struct allowance) allowances;
    LIST(struct diagnostic *) messages;
    size_t errors; /* These two include the messages left out. */
    size_t warnings;
    size_t left_out;
    size_t faults; /* Errors reported, even repeats, so it rises whenever a step fails. */
    struct table seen;
};

/* No messages yet, and an empty set of sources of its own. */
struct diagnostics *diagnostics_create(struct arena *arena, const char *subject);

/* Gives NULL for a message that is not kept; the functions below take that too. */
struct diagnostic *report(struct diagnostics *diagnostics, enum rule rule, struct span span,
                          const char *format, ...) PRINTF_LIKE(4);
/* For a value that several lines or fields use, each with a limit of its own. Of such reports at
 * one place, the one with the greatest `excess` is kept, so that its help satisfies them all. */
struct diagnostic *report_excess(struct diagnostics *diagnostics, enum rule rule, struct span span,
                                 int64_t excess, const char *format, ...) PRINTF_LIKE(5);
/* Reports a message that was made for other diagnostics of the same arena and sources. */
void report_again(struct diagnostics *diagnostics, const struct diagnostic *message);
/* A note whose span points nowhere is shown without a place. */
void add_note(struct diagnostic *diagnostic, struct span span, const char *format, ...)
    PRINTF_LIKE(3);
void add_help(struct diagnostic *diagnostic, const char *format, ...) PRINTF_LIKE(2);
/* Does nothing if the span points nowhere. */
void add_fix(struct diagnostic *diagnostic, struct span span, const char *format, ...)
    PRINTF_LIKE(3);
/* A fix that adds `step` to the number or the sum at `span`. It needs no knowledge of what that
 * counts from: a pattern's start, HD, or a range's other end. There is none for a lone name, which
 * may stand for whole ranges. */
void add_step_fix(const struct diagnostics *diagnostics, struct diagnostic *diagnostic,
                  struct span span, int64_t step);
/* A fix that puts a value in place of a number or a sum. There is none for a lone name either. */
void add_value_fix(const struct diagnostics *diagnostics, struct diagnostic *diagnostic,
                   struct span span, const char *value);
/* "did you mean" as the help, and a fix that puts `word` at the message's span; unless `word` is
 * NULL. */
void add_suggestion(struct diagnostic *diagnostic, const char *word);

/* Silences warnings whose span lies within `block`. */
void diagnostics_allow(struct diagnostics *diagnostics, struct span block, rule_set rules);
/* Puts the messages in the order of their places. */
void diagnostics_sort(struct diagnostics *diagnostics);
