/* What each rule is for. The words are data, in embedded/, and serve `ccdtc explain`, the manual
 * and SARIF alike.
 *
 * There, "@rule NAME" opens a rule, and each of "@summary", "@why", "@sheet", "@fix" and "@source"
 * a part of it, on a line of its own. A line of a sheet begins with "- " if only the broken sheet
 * has it, with "+ " if only the fixed one has, and otherwise with two spaces. */
#pragma once

#include "compiler/base/rule.h"
#include "compiler/base/text.h"

/* Each part is lines of text without the last line break, or "" if the rule has no such part. */
struct explanation {
    enum rule rule;
    const char *summary;
    const char *why;
    const char *broken;
    const char *fix;
    const char *changes; /* The lines in which the two sheets differ, with their marks. */
    const char *fixed;
    const char *source;
};

struct explanation explanation_of(struct arena *arena, enum rule rule);

/* For a terminal. */
void write_explanation(struct text *out, const struct explanation *explanation);
void write_rule_list(struct text *out);
/* In man(7). */
void write_rules_manual(struct text *out);
