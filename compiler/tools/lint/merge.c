/* Messages are the same if they say the same words at the same place of the same file. */
#include "compiler/tools/lint/merge.h"

#include <inttypes.h>
#include <string.h>

struct first_message {
    struct diagnostic *diagnostic;
    LIST(const char *) chips;
};

static const char *key_of(const struct diagnostics *diagnostics,
                          const struct diagnostic *diagnostic) {
    const struct location place = sources_locate(diagnostics->sources, diagnostic->span.start);
    const struct file_identity file =
        place.source ? place.source->identity : (struct file_identity){0};
    const char *path = place.source ? place.source->path : diagnostics->subject;
    return format_string(diagnostics->arena, "%" PRIx64 " %" PRIx64 " %u %u %d %s\n%s", file.device,
                         file.inode, place.line, place.column, diagnostic->rule,
                         diagnostic->message, file.inode == 0 ? path : "");
}

static void note_chips(struct arena *arena, const struct first_message *first) {
    struct text names = {.arena = arena};
    for (size_t i = 0; i < first->chips.count; i++) {
        text_add_separator(&names, i, first->chips.count, "and");
        text_format(&names, "the %s", first->chips.items[i]);
    }
    add_note(first->diagnostic, NO_SPAN, "found when checking for %s", text_string(&names));
}

void merge_messages(struct message_totals *totals, const struct compilation *compilations,
                    const struct chip *const *chips, size_t count) {
    struct arena *arena = compilations->arena;
    struct table of_sheet = {.arena = arena};
    LIST(struct first_message *) firsts = {0};
    for (size_t chip = 0; chip < count; chip++) {
        struct diagnostics *diagnostics = compilations[chip].diagnostics;
        size_t kept = 0;
        totals->errors += diagnostics->errors;
        totals->warnings += diagnostics->warnings;
        diagnostics_sort(diagnostics);
        for (size_t i = 0; i < diagnostics->messages.count; i++) {
            struct diagnostic *diagnostic = diagnostics->messages.items[i];
            const char *key = key_of(diagnostics, diagnostic);
            if (table_find(&totals->seen, key)) {
                *(diagnostic->is_error ? &totals->errors : &totals->warnings) -= 1;
            } else {
                *table_slot(&totals->seen, arena_string(totals->seen.arena, key, strlen(key))) =
                    totals;
                diagnostics->messages.items[kept++] = diagnostic;
                struct first_message *first = NEW(arena, struct first_message);
                first->diagnostic = diagnostic;
                *table_slot(&of_sheet, key) = first;
                LIST_PUSH(arena, firsts, first);
            }
            struct first_message *first = table_find(&of_sheet, key);
            if (first && count > 1) {
                LIST_PUSH(arena, first->chips, chips[chip]->title);
            }
        }
        diagnostics->messages.count = kept;
    }
    for (size_t i = 0; count > 1 && i < firsts.count; i++) {
        if (firsts.items[i]->chips.count < count) {
            note_chips(arena, firsts.items[i]);
        }
    }
}
