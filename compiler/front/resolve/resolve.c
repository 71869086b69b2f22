/* The order of the resolver's work. resolver.h says how the parts fit together. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/model/sheet/defaults.h"

/* The lists grow while their tasks run: a branch may hold an `if`, and a copy makes blocks. */
static void settle_structure(struct resolver *resolver) {
    for (size_t index = 0; index < resolver->conditions.count; index++) {
        run_task(resolver, resolver->conditions.items[index]);
    }
    single_block(resolver, resolver->root, schema_child(&sheet_schema, "clock"), true);
    for (size_t index = 0; index < resolver->blocks.count; index++) {
        run_task(resolver, &resolver->blocks.items[index]->seal);
    }
    for (const struct link *link = resolver->root->inner.next; link; link = link->next) {
        if (link->block) {
            sheet_append(resolver->arena, resolver->sheet, link->block->schema,
                         link->block->structure);
        }
    }
}

/* Even what nothing uses is worked out, so that no mistake lies in wait. */
static void work_out_values(struct resolver *resolver) {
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
        run_task(resolver, &block->complete);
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
        /* Its absence has been reported. A slow stand-in breaks no limit of its own. */
        sheet->clock.pixel = (struct exact){{NO_SPAN, true}, rational_whole(1)};
    }
    if (resolver->diagnostics->faults != faults_before) {
        sheet_finish(resolver->arena, sheet); /* What was refused goes back to its default. */
    }
    check_modes(resolver);
    apply_allowances(resolver);
    report_roundings(resolver);
    if (resolver->diagnostics->faults == faults_before) {
        report_unused(resolver);
    }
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
        .files = {.arena = arena},
    };
    resolver.sheet->chip = request->chip;
    resolver.root = new_block(&resolver, NULL, NULL, (struct name){"sheet", NO_SPAN});

    const struct item *items = read_main_file(&resolver);
    read_definitions(&resolver);
    gather_sheet(&resolver, items);
    settle_structure(&resolver);
    if (resolver.damage != DAMAGE_TOTAL) {
        imply_modes(&resolver);
        work_out_values(&resolver);
    }
    if (resolver.damage != DAMAGE_NONE) {
        return (struct resolution){.unreadable = resolver.unreadable};
    }
    check_definitions(&resolver);
    finish_sheet(&resolver, faults_before);
    return (struct resolution){.sheet = resolver.sheet};
}
