/* Counts slots, and reports a sheet that needs too many. */
#include "compiler/codegen/slots.h"

#include "compiler/model/chip/alternatives.h"

#include <inttypes.h>

static int64_t slots_available(const struct slots *slots) {
    return chip_count(slots->lowering->sheet->chip, slots->limit);
}

bool slots_take(struct slots *slots, const char *kind, const struct heading *heading,
                size_t *slot) {
    bool fits = (int64_t)slots->used < slots_available(slots);
    if (fits) {
        *slot = slots->used;
    } else if (!slots->refused_kind) {
        slots->first_refused = heading->span;
        slots->refused_kind = kind;
        slots->refused_name = heading->name;
    }
    slots->used++;
    return fits;
}

bool slots_finish(struct slots *slots) {
    const struct lowering *lowering = slots->lowering;
    int64_t available = slots_available(slots);
    record_slots(lowering, slots->name, (int64_t)slots->used, available);
    if (!slots->refused_kind) {
        return true;
    }
    const char *block =
        slots->refused_name
            ? format_string(lowering->arena, "%s '%s'", slots->refused_kind, slots->refused_name)
            : format_string(lowering->arena, "this %s", slots->refused_kind);
    struct diagnostic *message =
        report(lowering->diagnostics, RULE_CAPACITY, slots->first_refused,
               "no room for %s: the sheet needs %zu %s, but the %s has %" PRId64, block,
               slots->used, slots->name, lowering->sheet->chip->title, available);
    note_chips_reaching(message, slots->limit, (int64_t)slots->used);
    if (slots->help) {
        add_help(message, "%s", slots->help);
    }
    return false;
}

void record_slots(const struct lowering *lowering, const char *name, int64_t used,
                  int64_t available) {
    LIST_PUSH(lowering->arena, lowering->configuration->slots,
              (struct slot_use){name, used, available});
}

struct diagnostic *refuse_difference(const struct lowering *lowering, struct span span,
                                     struct span other_span, const char *what, const char *other) {
    struct diagnostic *message = report(lowering->diagnostics, RULE_UNSUPPORTED, span,
                                        "the %s has one %s, but this differs from the one for %s",
                                        lowering->sheet->chip->title, what, other);
    if (other_span.start && other_span.start != span.start) {
        add_note(message, other_span, "the one for %s is here", other);
    }
    return message;
}
