/* The rules as a manual page. `make rules-page` writes it to man/ccdtc-rules.7. */
#include "compiler/tools/explain/explanation.h"

static const char opening[] = {
#include "compiler/tools/explain/embedded/opening.7.inc"
    '\0'};

/* In a sheet, a hyphen has to stay the character that one would type. */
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
