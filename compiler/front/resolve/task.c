/* Running tasks, and showing the loop when one needs itself. */
#include "compiler/front/resolve/resolver.h"

enum { MAX_NAMES_SHOWN = 8 };

static void report_cycle(struct resolver *resolver, const struct task *first) {
    struct diagnostic *diagnostic = report(resolver->diagnostics, RULE_CYCLE, first->name->span,
                                           "'%s' depends on itself", first->name->text);
    if (!diagnostic) {
        return;
    }
    /* The chain runs from callee to caller, so the loop comes out backwards. */
    LIST(const struct name *) loop = {0};
    for (const struct task *task = resolver->current; task != first; task = task->caller) {
        if (task->name != task->caller->name) {
            LIST_PUSH(resolver->arena, loop, task->name);
        }
    }
    struct text path = {.arena = resolver->arena};
    const struct name *user = first->name;
    for (size_t shown = 0; shown < loop.count && shown < MAX_NAMES_SHOWN; shown++) {
        const struct name *used = loop.items[loop.count - 1 - shown];
        add_note(diagnostic, used->span, "'%s' needs '%s'", user->text, used->text);
        text_format(&path, "%s -> ", used->text);
        user = used;
    }
    if (loop.count > MAX_NAMES_SHOWN) {
        text_format(&path, "(%zu more) -> ", loop.count - MAX_NAMES_SHOWN);
    }
    diagnostic->message = format_string(resolver->arena, "%s: %s -> %s%s", diagnostic->message,
                                        first->name->text, text_string(&path), first->name->text);
    add_help(diagnostic, "break the loop: give one of them a value of its own");
}

bool need(struct resolver *resolver, struct task *task) {
    if (task->state == TASK_WAITING) {
        task->state = TASK_RUNNING;
        task->caller = resolver->current;
        resolver->current = task;
        return false;
    }
    if (task->state == TASK_RUNNING) {
        report_cycle(resolver, task);
    }
    return true;
}

void run_task(struct resolver *resolver, struct task *task) {
    if (resolver->damage != DAMAGE_TOTAL) {
        need(resolver, task);
    }
    while (resolver->current && resolver->damage != DAMAGE_TOTAL) {
        struct task *running = resolver->current;
        if (running->step(resolver, running)) {
            running->state = TASK_DONE;
            resolver->current = running->caller;
        }
    }
}
