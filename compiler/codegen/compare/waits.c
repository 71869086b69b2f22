/* Each step gets words of its own, so that one which follows from another difference can be told
 * from its neighbour which does not. */
#include "compiler/codegen/compare/waits.h"

#include "compiler/codegen/backend.h"

#include <inttypes.h>

struct wait {
    const char *name; /* "delay", "vdriver_on", "a reset" */
    uint64_t amount;  /* Microseconds, or how often. */
    bool is_timed;    /* It is a delay or a wait for VD. */
};

struct waits {
    LIST(struct wait) list;
};

static struct wait wait_of(const struct step *step) {
    if (!step) {
        return (struct wait){"a reset", 1, false};
    }
    return step->kind == STEP_DELAY ? (struct wait){"delay", step->microseconds, true}
                                    : (struct wait){action_name(step->action), step->count,
                                                    step->action == ACTION_WAIT_VD};
}

/* Waits of one kind in a row are one wait, and so are resets. */
static struct waits list_waits(struct arena *arena, const struct programs *programs,
                               const struct program *program) {
    const struct port_events events =
        replay_events(arena, programs, &backend_of(programs->chip)->port, program);
    struct waits waits = {0};
    struct wait *last = NULL;
    for (size_t i = 0; i < events.list.count; i++) {
        const struct port_event *event = &events.list.items[i];
        const struct wait wait = wait_of(event->step);
        const bool repeats = last && same_string(last->name, wait.name);
        if (event->word) {
            last = NULL;
        } else if (repeats && wait.is_timed) {
            last->amount += wait.amount;
        } else if (wait.amount > 0 && (event->step || !repeats)) {
            LIST_PUSH(arena, waits.list, wait);
            last = &waits.list.items[waits.list.count - 1];
        }
    }
    return waits;
}

static const char *describe(struct arena *arena, const struct wait *wait) {
    return wait->is_timed || wait->amount != 1
               ? format_string(arena, "%s %" PRIu64, wait->name, wait->amount)
               : wait->name;
}

static bool same_wait(const struct wait *left, const struct wait *right) {
    return same_string(left->name, right->name) && left->amount == right->amount;
}

/* Steps of one kind are paired. Where the kinds differ, the longer program has one to spare. */
struct strings compare_waits(struct arena *arena, const struct programs *old_programs,
                             const struct program *older, const struct programs *new_programs,
                             const struct program *newer) {
    struct waits was = list_waits(arena, old_programs, older);
    struct waits now = list_waits(arena, new_programs, newer);
    while (was.list.count > 0 && now.list.count > 0 &&
           same_wait(&was.list.items[was.list.count - 1], &now.list.items[now.list.count - 1])) {
        was.list.count--;
        now.list.count--;
    }
    LIST(const char *) changes = {0};
    for (size_t i = 0, k = 0; i < was.list.count || k < now.list.count;) {
        const size_t old_left = was.list.count - i;
        const size_t new_left = now.list.count - k;
        const char *change = NULL;
        if (old_left == new_left || (old_left > 0 && new_left > 0 &&
                                     same_string(was.list.items[i].name, now.list.items[k].name))) {
            const struct wait *old_wait = &was.list.items[i++];
            const struct wait *new_wait = &now.list.items[k++];
            change = same_wait(old_wait, new_wait)
                         ? NULL
                         : format_string(arena, "it has %s, where it had %s",
                                         describe(arena, new_wait), describe(arena, old_wait));
        } else if (old_left > new_left) {
            change =
                format_string(arena, "it no longer has %s", describe(arena, &was.list.items[i++]));
        } else {
            change = format_string(arena, "it now has %s", describe(arena, &now.list.items[k++]));
        }
        if (change) {
            LIST_PUSH(arena, changes, change);
        }
    }
    return (struct strings){changes.items, changes.count};
}
