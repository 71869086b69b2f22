/* Keeps the differences that a comparison finds. */
#include "compiler/analysis/compare/comparison.h"

void add_difference(struct comparison *comparison, struct span span, const char *format, ...) {
    struct text text = {.arena = comparison->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&text, format, arguments);
    va_end(arguments);
    comparison->found++;
    const char *description = text_string(&text);
    void **said = table_slot(&comparison->said, description);
    if (*said == NULL) {
        *said = comparison;
        LIST_PUSH(comparison->arena, comparison->differences.list,
                  (struct difference){description, span});
    }
}
