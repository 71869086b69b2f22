/* Finds a rule's explanation in the embedded text, and lays it out for a terminal or a manual. */
#include "compiler/tools/explain/explanation.h"

#include <string.h>

static const char rules[] = {'\n',
#include "compiler/tools/explain/embedded/form.txt.inc"
#include "compiler/tools/explain/embedded/timing.txt.inc"
#include "compiler/tools/explain/embedded/warnings.txt.inc"
                             '\n', '@', 'r', 'u', 'l', 'e', ' ', '\0'};

/* `entry` is a rule's text, which ends where the next rule begins. */
static const char *part_of(struct arena *arena, const char *entry, const char *name) {
    const char *heading = format_string(arena, "\n@%s\n", name);
    const char *start = entry ? strstr(entry, heading) : NULL;
    if (!start || start > strstr(entry + 1, "\n@rule ")) {
        return "";
    }
    start += strlen(heading);
    const char *end = strstr(start, "\n@");
    while (end[-1] == '\n') {
        end--;
    }
    return arena_string(arena, start, (size_t)(end - start));
}

/* The lines that begin with one of `marks`, less their first `skipped` characters. */
static const char *lines_marked(struct arena *arena, const char *sheet, const char *marks,
                                size_t skipped) {
    struct text text = {.arena = arena};
    while (*sheet) {
        const size_t length = strcspn(sheet, "\n");
        if (length > skipped && strchr(marks, sheet[0])) {
            text_add(&text, text.length > 0 ? "\n" : "");
            text_add_bytes(&text, sheet + skipped, length - skipped);
        }
        sheet += length + (sheet[length] == '\n');
    }
    return text_string(&text);
}

struct explanation explanation_of(struct arena *arena, enum rule rule) {
    const char *entry = strstr(rules, format_string(arena, "\n@rule %s\n", rule_name(rule)));
    const char *sheet = part_of(arena, entry, "sheet");
    return (struct explanation){.rule = rule,
                                .summary = part_of(arena, entry, "summary"),
                                .why = part_of(arena, entry, "why"),
                                .broken = lines_marked(arena, sheet, " -", 2),
                                .fix = part_of(arena, entry, "fix"),
                                .changes = lines_marked(arena, sheet, "-+", 0),
                                .fixed = lines_marked(arena, sheet, " +", 2),
                                .source = part_of(arena, entry, "source")};
}

static void write_indented(struct text *out, const char *lines) {
    text_add(out, *lines ? "\n    " : "");
    for (const char *character = lines; *character; character++) {
        text_add_char(out, *character);
        text_add(out, *character == '\n' ? "    " : "");
    }
    text_add(out, *lines ? "\n" : "");
}

void write_explanation(struct text *out, const struct explanation *explanation) {
    const bool is_warning = rule_is_warning(explanation->rule);
    const char *name = rule_name(explanation->rule);
    text_format(out, "%s (%s): %s\n\n%s\n", name, is_warning ? "warning" : "error",
                explanation->summary, explanation->why);
    text_add(out, *explanation->broken ? "\nThis sheet breaks the rule:\n" : "");
    write_indented(out, explanation->broken);
    text_format(out, "\nThe fix:\n%s\n", explanation->fix);
    write_indented(out, explanation->changes);
    if (is_warning) {
        text_format(
            out, "\nWhere it is meant, write 'allow = \"%s\";' in the block,\nor pass -Wno-%s.\n",
            name, name);
    }
    text_format(out, "\nSource:\n%s\n", explanation->source);
}

void write_rule_list(struct text *out) {
    for (enum rule rule = 0; rule < RULE_COUNT; rule++) {
        if (rule == 0 || rule_is_warning(rule) != rule_is_warning(rule - 1)) {
            text_add(out, rule_is_warning(rule) ? "\nWarnings:\n" : "Errors:\n");
        }
        text_format(out, "  %-20s%s\n", rule_name(rule), explanation_of(out->arena, rule).summary);
    }
    text_add(out, "\n'ccdtc explain RULE' says why one matters, and how to meet it.\n");
}

/* ---- The manual page, which `make rules-page` writes to man/ccdtc-rules.7 ---- */

static const char opening[] = {
#include "compiler/tools/explain/embedded/opening.7.inc"
    '\0'};

/* Escapes text for roff. With `is_literal` hyphens are escaped too, so that an example can be
 * copied from the page. */
static void add_roff(struct text *out, const char *lines, bool is_literal) {
    for (const char *character = lines; *character; character++) {
        const bool begins_line = character == lines || character[-1] == '\n';
        if (begins_line && *character == '\n') {
            text_add(out, ".PP");
        } else if (begins_line && (*character == '.' || *character == '\'')) {
            text_add(out, "\\&");
        } else if (*character == '\\' || (is_literal && *character == '-')) {
            text_add_char(out, '\\');
        }
        text_add_char(out, *character);
    }
    text_add_char(out, '\n');
}

static void add_display(struct text *out, const char *lines) {
    if (*lines) {
        text_add(out, ".RS 4\n.PP\n.nf\n");
        add_roff(out, lines, true);
        text_add(out, ".fi\n.RE\n");
    }
}

static void add_rule(struct text *out, const struct explanation *explanation) {
    text_format(out, ".SS %s\n.I\n", rule_name(explanation->rule));
    add_roff(out, explanation->summary, false);
    text_add(out, ".PP\n");
    add_roff(out, explanation->why, false);
    add_display(out, explanation->broken);
    text_add(out, ".PP\n.B Fix:\n");
    add_roff(out, explanation->fix, false);
    add_display(out, explanation->changes);
    text_add(out, ".PP\n.B Source:\n");
    add_roff(out, explanation->source, false);
}

void write_rules_manual(struct text *out) {
    text_add(out, opening);
    for (enum rule rule = 0; rule < RULE_COUNT; rule++) {
        if (rule == 0 || rule_is_warning(rule) != rule_is_warning(rule - 1)) {
            text_add(out, rule_is_warning(rule) ? ".SH WARNINGS\n" : ".SH ERRORS\n");
        }
        const struct explanation explanation = explanation_of(out->arena, rule);
        add_rule(out, &explanation);
    }
    text_add(out, ".SH SEE ALSO\n.BR ccdtc (1),\n.BR tdl (5)\n");
}
