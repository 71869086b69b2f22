/* Decides which reports become messages: not the silenced, the repeated or the surplus. */
#include "compiler/base/diagnostic.h"

#include "compiler/base/rational.h"

#include <inttypes.h>
#include <string.h>

struct diagnostics *diagnostics_create(struct arena *arena, const char *subject) {
    struct diagnostics *diagnostics = NEW(arena, struct diagnostics);
    diagnostics->arena = arena;
    diagnostics->sources = NEW(arena, struct sources);
    diagnostics->sources->arena = arena;
    diagnostics->subject = same_string(subject, "-") ? "<stdin>" : subject;
    diagnostics->seen.arena = arena;
    return diagnostics;
}

static bool is_silenced(const struct diagnostics *diagnostics, enum rule rule, struct span span) {
    rule_set silenced = diagnostics->silenced;
    for (size_t index = 0; index < diagnostics->allowances.count; index++) {
        const struct allowance *allowance = &diagnostics->allowances.items[index];
        if (span.start - allowance->block.start < allowance->block.length) {
            silenced |= allowance->rules;
        }
    }
    return (silenced & RULE_BIT(rule)) != 0;
}

/* One mistake often breaks several rules, or one rule in many lines: a place gets only the first
 * error. What is missing has no place of its own, so there the words tell faults apart. */
static bool goes_by_words(enum rule rule, struct span span) {
    return span.start == 0 || rule == RULE_MISSING;
}

static void **slot_of_place(struct diagnostics *diagnostics, enum rule rule, struct span span,
                            const char *message) {

    return table_slot(&diagnostics->seen,
                      format_string(diagnostics->arena, "%u %u %s %s", span.start, span.length,
                                    rule_is_warning(rule) ? rule_name(rule) : "",
                                    goes_by_words(rule, span) ? message : ""));
}

/* Counts a new message, and tells whether there is room to keep it. */
static bool admit(struct diagnostics *diagnostics, bool is_error) {
    diagnostics->errors += is_error;
    diagnostics->warnings += !is_error;
    if (diagnostics->messages.count == MAX_MESSAGES) {
        diagnostics->left_out++;
        /* A build must not fail behind a hundred warnings without saying why. */
        if (!is_error || diagnostics->errors > 1) {
            return false;
        }
        diagnostics->messages.count--;
    }
    return true;
}

__attribute__((format(printf, 5, 0))) static struct diagnostic *
report_list(struct diagnostics *diagnostics, enum rule rule, struct span span, int64_t excess,
            const char *format, va_list arguments) {
    const bool is_warning = rule_is_warning(rule);
    if (is_warning && is_silenced(diagnostics, rule, span)) {
        return NULL;
    }
    diagnostics->faults += !is_warning;

    /* A message that will only be counted takes no memory for its words. */
    struct text message = {.arena = diagnostics->arena};
    if (diagnostics->left_out == 0 || diagnostics->errors == 0 || excess > 0 ||
        goes_by_words(rule, span)) {
        text_vformat(&message, format, arguments);
    }
    const struct diagnostic fresh = {.arena = diagnostics->arena,
                                     .rule = rule,
                                     .is_error = !is_warning || diagnostics->warnings_are_errors,
                                     .span = span,
                                     .message = text_string(&message),
                                     .excess = excess};
    void **slot = slot_of_place(diagnostics, rule, span, fresh.message);
    struct diagnostic *diagnostic = *slot;
    if (diagnostic && (diagnostic->excess == 0 || diagnostic->excess >= excess)) {
        return NULL;
    }
    if (diagnostic) {
        *diagnostic = fresh;
        return diagnostic;
    }
    if (!admit(diagnostics, fresh.is_error)) {
        static const struct diagnostic left_out = {0};
        *slot = (void *)&left_out;
        return NULL;
    }
    *slot = diagnostic = arena_copy(diagnostics->arena, &fresh, sizeof fresh);
    LIST_PUSH(diagnostics->arena, diagnostics->messages, diagnostic);
    return diagnostic;
}

struct diagnostic *report(struct diagnostics *diagnostics, enum rule rule, struct span span,
                          const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    struct diagnostic *diagnostic = report_list(diagnostics, rule, span, 0, format, arguments);
    va_end(arguments);
    return diagnostic;
}

struct diagnostic *report_excess(struct diagnostics *diagnostics, enum rule rule, struct span span,
                                 int64_t excess, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    struct diagnostic *diagnostic = report_list(diagnostics, rule, span, excess, format, arguments);
    va_end(arguments);
    return diagnostic;
}

void report_again(struct diagnostics *diagnostics, const struct diagnostic *message) {
    struct diagnostic *copy =
        report(diagnostics, message->rule, message->span, "%s", message->message);
    if (copy) {
        copy->notes = message->notes;
        copy->help = message->help;
        copy->fix = message->fix;
    }
}

void add_note(struct diagnostic *diagnostic, struct span span, const char *format, ...) {
    if (diagnostic) {
        struct text message = {.arena = diagnostic->arena};
        va_list arguments;
        va_start(arguments, format);
        text_vformat(&message, format, arguments);
        va_end(arguments);
        LIST_PUSH(diagnostic->arena, diagnostic->notes, (struct note){span, text_string(&message)});
    }
}

void add_help(struct diagnostic *diagnostic, const char *format, ...) {
    if (diagnostic) {
        struct text help = {.arena = diagnostic->arena};
        va_list arguments;
        va_start(arguments, format);
        text_vformat(&help, format, arguments);
        va_end(arguments);
        diagnostic->help = text_string(&help);
    }
}

void add_fix(struct diagnostic *diagnostic, struct span span, const char *format, ...) {
    if (diagnostic && span.start != 0) {
        struct text text = {.arena = diagnostic->arena};
        va_list arguments;
        va_start(arguments, format);
        text_vformat(&text, format, arguments);
        va_end(arguments);
        diagnostic->fix = (struct fix){span, text_string(&text)};
    }
}

static bool is_number_or_sum(const char *text) {
    return ((text[0] >= '0' && text[0] <= '9') || strpbrk(text, "+-*/(")) && !strstr(text, "..") &&
           !strstr(text, " for ");
}

void add_value_fix(const struct diagnostics *diagnostics, struct diagnostic *diagnostic,
                   struct span span, const char *value) {
    if (diagnostic && is_number_or_sum(sources_quote(diagnostics->sources, span))) {
        add_fix(diagnostic, span, "%s", value);
    }
}

void add_step_fix(const struct diagnostics *diagnostics, struct diagnostic *diagnostic,
                  struct span span, int64_t step) {
    const char *text = diagnostic ? sources_quote(diagnostics->sources, span) : "";
    struct rational number;
    if (rational_parse(text, strlen(text), &number) && number.denominator == 1 &&
        number.numerator < INT32_MAX) {
        if (number.numerator + step >= 0) {
            add_fix(diagnostic, span, "%" PRId64, number.numerator + step);
        }
    } else if (is_number_or_sum(text)) {
        add_fix(diagnostic, span, "%s %c %" PRId64, text, step < 0 ? '-' : '+', max(step, -step));
    }
}

void add_suggestion(struct diagnostic *diagnostic, const char *word) {
    if (diagnostic && word) {
        add_help(diagnostic, "did you mean '%s'?", word);
        add_fix(diagnostic, diagnostic->span, "%s", word);
    }
}

void diagnostics_allow(struct diagnostics *diagnostics, struct span block, rule_set rules) {
    LIST_PUSH(diagnostics->arena, diagnostics->allowances, (struct allowance){block, rules});
}

/* An insertion sort, which is stable: messages at one place stay in the order of their reports. */
void diagnostics_sort(struct diagnostics *diagnostics) {
    struct diagnostic **messages = diagnostics->messages.items;
    for (size_t index = 1; index < diagnostics->messages.count; index++) {
        struct diagnostic *moving = messages[index];
        size_t place = index;
        for (; place > 0 && messages[place - 1]->span.start > moving->span.start; place--) {
            messages[place] = messages[place - 1];
        }
        messages[place] = moving;
    }
}
