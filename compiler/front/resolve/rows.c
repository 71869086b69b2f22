/* How many rows a line moves. That depends on the sensor's phases and gates, which a sheet may
 * leave to be inferred from the patterns and fields that its modes use. A field's size can be asked
 * for long before the sheet is finished, so this file visits just those blocks, and evaluates only
 * the properties that matter. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/model/sheet/defaults.h"
#include "compiler/model/timeline/packet.h"

/* What is known of the V register from some of the sheet's blocks. */
struct v_register {
    struct task task;
    unsigned mark;               /* Its bit in each block's `visited`. */
    LIST(struct block *) blocks; /* Those to visit; the task's progress counts through them. */
    struct phases phases;
    int64_t rows_per_stage;
    bool faulty;
};

static void add_block(struct resolver *resolver, struct v_register *v, struct block *block) {
    if (block && !(block->visited & v->mark)) {
        block->visited |= v->mark;
        LIST_PUSH(resolver->arena, v->blocks, block);
    }
}

static void add_targets(struct resolver *resolver, struct v_register *v,
                        const struct assignment *assignment) {
    const union any_value *value = &assignment->value;
    if (assignment->property->type == TYPE_REFERENCE) {
        add_block(resolver, v, block_of(resolver, value->reference.target));
    } else if (assignment->property->type == TYPE_REFERENCES) {
        for (size_t index = 0; index < value->references.count; index++) {
            add_block(resolver, v, block_of(resolver, value->references.items[index].target));
        }
    }
}

static bool bears_on_charge(const struct property_schema *property) {
    return property->target || property->flags & (V_PIN | GATE_PIN) ||
           property->type == TYPE_PHASES || property->type == TYPE_ROW_GATES;
}

static struct block *gate_of(struct resolver *resolver, struct block *field) {
    return single_block(resolver, field, schema_child(&field_schema, "gate"), false);
}

static bool visit_block(struct resolver *resolver, struct v_register *v, struct block *block) {
    if (!need(resolver, &block->bind)) {
        return false;
    }
    v->faulty |= block->damaged || block->bind.state != TASK_DONE;
    for (size_t index = 0; index < block->schema->property_count; index++) {
        const struct property_schema *property = &block->schema->properties[index];
        struct assignment *assignment = NULL;
        if (bears_on_charge(property) && !need_slot(resolver, block, property, &assignment)) {
            return false;
        }
        v->faulty |= is_faulty(assignment);
        if (has_value(assignment)) {
            add_targets(resolver, v, assignment);
        }
    }
    if (block->schema == &field_schema) {
        add_block(resolver, v, gate_of(resolver, block));
        for (const struct block_link *link = block->inner.next; link; link = link->next) {
            add_block(resolver, v, link->block);
        }
    }
    return true;
}

static void copy_what_bears(const struct block *block, void *structure) {
    for (size_t index = 0; block && index < block->schema->property_count; index++) {
        const struct property_schema *property = &block->schema->properties[index];
        if (bears_on_charge(property) && has_value(slot_of(block, property))) {
            store_value(property, slot_of(block, property), structure);
        }
    }
}

/* A sheet of the visited patterns and fields, with nothing in them but their pins. */
static const struct sheet *outline_sheet(struct resolver *resolver, const struct v_register *v) {
    struct sheet *sheet = NEW(resolver->arena, struct sheet);
    sheet->chip = resolver->sheet->chip;
    copy_what_bears(top_level_block(resolver, "sensor", false), &sheet->sensor);
    for (const struct block_link *link = resolver->root->inner.next; link; link = link->next) {
        struct block *block = link->block;
        if (!block || !(block->visited & v->mark)) {
            continue;
        }
        struct heading *heading =
            sheet_add_block(resolver->arena, sheet, block->schema, block->name.text, NO_SPAN);
        heading->reached = true;
        if (block->schema == &pattern_schema) {
            copy_what_bears(block, heading);
        } else if (block->schema == &field_schema) {
            copy_what_bears(gate_of(resolver, block), &((struct field *)heading)->gate);
        }
    }
    return sheet;
}

static bool infer_v_register(struct resolver *resolver, struct task *task) {
    struct v_register *v = OWNER(task, struct v_register, task);
    if (!need_declarations(resolver, "sensor", false)) {
        return false;
    }
    add_block(resolver, v, top_level_block(resolver, "sensor", false));
    for (; task->progress < v->blocks.count; task->progress++) {
        if (!visit_block(resolver, v, v->blocks.items[task->progress])) {
            return false;
        }
    }
    const struct sheet *sheet = outline_sheet(resolver, v);
    v->phases = sheet_phases(sheet);
    v->rows_per_stage = sheet_row_gates(resolver->arena, sheet, &v->phases).rows_per_stage;
    return true;
}

/* The V register as the modes use it, or else as all the fields do. `asker` names it in a cycle. */
static struct v_register *v_register_of(struct resolver *resolver, bool of_all_fields,
                                        const struct block *asker) {
    struct v_register **v = &resolver->v_registers[of_all_fields];
    if (*v) {
        return *v;
    }
    *v = NEW(resolver->arena, struct v_register);
    (*v)->task = (struct task){.step = infer_v_register, .name = &asker->name};
    (*v)->mark = of_all_fields ? 2 : 1;
    for (const struct block_link *link = resolver->root->inner.next; link; link = link->next) {
        if (link->block && link->block->schema == (of_all_fields ? &field_schema : &mode_schema)) {
            add_block(resolver, *v, link->block);
        }
    }
    return *v;
}

/* Finishes a block and fills in its defaults. Sets `*faulty` if it has an error. */
static bool need_whole(struct resolver *resolver, const struct heading *heading, bool *faulty) {
    struct block *block = block_of(resolver, heading);
    if (!need(resolver, &block->finish)) {
        return false;
    }
    if (block->finish.state == TASK_DONE && !heading->faulty) {
        block_finish(resolver->arena,
                     &(struct block_place){resolver->sheet, block->schema, block->structure, NULL});
    } else {
        *faulty = true;
    }
    return true;
}

bool need_rows_per_repetition(struct resolver *resolver, struct block *field,
                              const struct line *line, int64_t *rows) {
    struct v_register *v = v_register_of(resolver, false, field);
    if (!need(resolver, &v->task)) {
        return false;
    }
    if (!(field->visited & v->mark)) {
        v = v_register_of(resolver, true, field);
    }
    bool faulty = false;
    if (!need(resolver, &v->task) || !need_whole(resolver, &line->heading, &faulty) ||
        (line->pattern.target && !need_whole(resolver, line->pattern.target, &faulty))) {
        return false;
    }
    const struct pattern *pattern = pattern_of(line->pattern);
    if (faulty || line->vertical_faulty || v->faulty || v->task.state != TASK_DONE) {
        *rows = -1;
    } else if (!chip_has_block(resolver->sheet->chip, "pattern")) {
        *rows = v->rows_per_stage; /* Another device makes the V clocks, with a shift a line. */
    } else {
        const int64_t shifts = pattern ? pattern_shifts(resolver->arena, &v->phases, pattern) : 0;
        *rows = max(shifts, 0) * v->rows_per_stage;
    }
    return true;
}
