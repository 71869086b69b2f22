/* Running the resolver's tasks, and the order of its work. resolver.h explains the design. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/model/sheet/defaults.h"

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

static void run_task(struct resolver *resolver, struct task *task) {
    if (!resolver->abandoned) {
        need(resolver, task);
    }
    while (resolver->current && !resolver->abandoned) {
        struct task *running = resolver->current;
        if (running->step(resolver, running)) {
            running->state = TASK_DONE;
            resolver->current = running->caller;
        }
    }
}

/* The lists grow while their tasks run: a branch may hold an `if`, and a copy makes blocks. */
static void bind_blocks(struct resolver *resolver) {
    for (size_t index = 0; index < resolver->conditions.count; index++) {
        run_task(resolver, resolver->conditions.items[index]);
    }
    top_level_block(resolver, "clock", true);
    for (size_t index = 0; index < resolver->blocks.count; index++) {
        run_task(resolver, &resolver->blocks.items[index]->bind);
    }
    for (const struct block_link *link = resolver->root->inner.next; link; link = link->next) {
        if (link->block) {
            sheet_append(resolver->arena, resolver->sheet, link->block->schema,
                         link->block->structure);
        }
    }
}

/* Unused constants and blocks are evaluated too, so that their mistakes are found now. */
static void evaluate_all(struct resolver *resolver) {
    for (size_t index = 0; index < resolver->declared.count; index++) {
        if (resolver->declared.items[index]->constant) {
            run_task(resolver, &resolver->declared.items[index]->constant->task);
        }
    }
    for (size_t index = 0; index < resolver->assertions.count; index++) {
        run_task(resolver, resolver->assertions.items[index]);
    }
    for (size_t index = 0; index < resolver->blocks.count; index++) {
        struct block *block = resolver->blocks.items[index];
        run_task(resolver, &block->finish);
        for (struct assignment *each = block->written; each; each = each->next) {
            if (!each->property && (block->schema == &registers_schema ||
                                    same_word(each->definition.item->name.text, "allow"))) {
                run_task(resolver, &each->definition.task);
            }
        }
    }
}

static void finish_sheet(struct resolver *resolver, size_t faults_before) {
    struct sheet *sheet = resolver->sheet;
    sheet_finish(resolver->arena, sheet);
    check_support(resolver);
    if (!sheet->clock.pixel.origin.given) {
        /* Its absence has been reported. A placeholder of 1 Hz is too slow to cause further errors.
         */
        sheet->clock.pixel = (struct exact){{NO_SPAN, true}, rational_whole(1)};
    }
    if (resolver->diagnostics->faults != faults_before) {
        sheet_finish(resolver->arena, sheet); /* What was refused goes back to its default. */
    }
    count_from_counter(resolver);
    check_modes(resolver);
    apply_allowances(resolver);
    report_roundings(resolver);
    if (resolver->diagnostics->faults == faults_before) {
        report_unused(resolver);
    }
}

static const struct resolver *kept(const struct resolver *resolver) {
    return arena_copy(resolver->arena, resolver, sizeof *resolver);
}

struct resolution resolve(struct arena *arena, const struct resolve_request *request,
                          struct diagnostics *diagnostics) {
    const size_t faults_before = diagnostics->faults;
    struct resolver resolver = {
        .arena = arena,
        .request = request,
        .diagnostics = diagnostics,
        .sheet = NEW(arena, struct sheet),
        .symbols = {.arena = arena},
        .replacements = {.arena = arena},
        .declarers = {.arena = arena},
        .overridden = {.arena = arena},
        .skipped_words = {.arena = arena},
        .files = {.arena = arena},
    };
    resolver.sheet->chip = request->chip;
    resolver.root = new_block(&resolver, NULL, NULL, (struct name){"sheet", NO_SPAN});

    const struct item *items = read_main_file(&resolver);
    read_definitions(&resolver);
    gather_sheet(&resolver, items);
    bind_blocks(&resolver);
    if (!resolver.abandoned) {
        imply_modes(&resolver);
        evaluate_all(&resolver);
        fit_implied_field(resolver.sheet);
    }
    /* With no block but the top level and its clock, the file may well be no sheet at all. */
    if (resolver.abandoned || (resolver.root->has_skipped && resolver.blocks.count <= 2)) {
        return (struct resolution){.unreadable = resolver.unreadable, .resolver = kept(&resolver)};
    }
    check_definitions(&resolver);
    finish_sheet(&resolver, faults_before);
    return (struct resolution){.sheet = resolver.sheet, .resolver = kept(&resolver)};
}

bool is_in_faulty_block(const struct resolver *resolver, struct span span) {
    for (size_t index = 0; index < resolver->blocks.count; index++) {
        const struct block *block = resolver->blocks.items[index];
        for (const struct extent *extent = block->extents; block->has_fault && extent;
             extent = extent->next) {
            if (span.start - extent->span.start < extent->span.length) {
                return true;
            }
        }
    }
    return resolver->root->has_fault;
}

bool has_faulty_timing(const struct resolver *resolver) {
    bool found = false;
    for (size_t index = 0; index < resolver->blocks.count; index++) {
        const struct block *block = resolver->blocks.items[index];
        found |= block->has_fault && block->schema->has_heading && block->schema != &shutter_schema;
    }
    return found;
}
