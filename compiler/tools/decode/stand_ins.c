/* The plans are fitted to their pinned fields, and every entry that the compiler refuses is left
 * out. Neither takes a search. That is enough unless the block has changed what pinned fields or
 * waits follow from: a switch that hides them, the fields that a mode selects, or their sizes. The
 * registers no longer say what that was, so only then are a few kinds of change tried. */
#include "compiler/tools/decode/stand_ins.h"

#include "compiler/tools/decode/fit_plans.h"
#include "compiler/tools/decode/names.h"
#include "compiler/tools/decode/sheet_edits.h"

/* Work is counted in programs compiled. Unfolding so many of a sweep's repetitions, or of a plan's
 * held fields, takes about as long as one. */
enum { MAX_WORK = 8000, REPETITIONS_A_PROGRAM = 1000, HELD_FIELDS_A_PROGRAM = 100 };
/* A wrong register is worse than a wrong wait, and an error is worse than any number of those. */
enum { WAIT_DISTANCE = 1, FIELD_DISTANCE = 16, ERROR_DISTANCE = 1 << 24 };

/* A setting of so few bits selects a function, where a wider one is an amount. */
enum { WIDEST_CHOICE = 4 };

/* ---- The distance ---- */

static int64_t fields_waited(const struct program_state *state) {
    int64_t total = 0;
    for (size_t i = 0; i < state->batches.count; i++) {
        total += state->batches.items[i].fields_waited;
    }
    return total;
}

/* `standby` may turn a free field over, to stop the chip. */
static bool is_free(const struct configuration *file, const struct chip_field *field) {
    const uint32_t value = registers_inspect(file->base, field).value;
    bool is_same = true;
    for (size_t i = 0; is_same && i < file->states.count; i++) {
        const struct program_state *state = file->states.items[i];
        for (size_t k = 0; state->kind != PROGRAM_STANDBY && k < state->batches.count; k++) {
            is_same &= registers_inspect(state->batches.items[k].registers, field).value == value;
        }
    }
    return is_same;
}

/* Counts the pinned fields that `writer` writes, and that the two have other values in. */
static size_t count_mismatches(const struct configuration *file, const struct registers *writer,
                               const struct registers *other) {
    size_t count = 0;
    for (const struct chip_field *field = registers_next_set(writer, NULL); field;
         field = registers_next_set(writer, field)) {
        count += registers_inspect(writer, field).value != registers_inspect(other, field).value &&
                 !is_free(file, field);
    }
    return count;
}

/* The fields that only `standby` changes are pinned there, unless the block sets them. */
static size_t count_standby_mismatches(const struct configuration *file,
                                       const struct configuration *built) {
    const struct program_state *own = configuration_state(file, PROGRAM_STANDBY, 0);
    const struct program_state *other = configuration_state(built, PROGRAM_STANDBY, 0);
    size_t count = 0;
    for (const struct chip_field *field = own && other ? registers_next_set(state_last(own), NULL)
                                                       : NULL;
         field; field = registers_next_set(state_last(own), field)) {
        const uint32_t before = registers_inspect(file->base, field).value;
        const uint32_t after = registers_inspect(state_last(own), field).value;
        count += after != before && before == registers_inspect(built->base, field).value &&
                 after != registers_inspect(state_last(other), field).value;
    }
    return count;
}

/* Where the two have other waits, only their first batches and their last go together. */
static size_t distance_from_state(const struct configuration *file, const struct program_state *own,
                                  const struct program_state *other) {
    const bool in_step = own->batches.count == other->batches.count;
    size_t distance = own->actions != other->actions ? FIELD_DISTANCE : 0;
    for (size_t i = 0; i < own->batches.count; i++) {
        const struct write_batch *batch = &own->batches.items[i];
        const struct write_batch *beside =
            &other->batches.items[in_step || i == 0 ? i : other->batches.count - 1];
        if (in_step || i == 0 || i + 1 == own->batches.count) {
            distance +=
                FIELD_DISTANCE * count_mismatches(file, batch->registers, beside->registers);
        }
        distance += !in_step || batch->fields_waited != beside->fields_waited ? WAIT_DISTANCE : 0;
    }
    return distance;
}

size_t distance_of_programs(const struct configuration *file, const struct configuration *built) {
    size_t distance = FIELD_DISTANCE * (count_mismatches(file, file->base, built->base) +
                                        count_standby_mismatches(file, built));
    for (size_t i = 0; i < built->states.count; i++) {
        const struct program_state *state = built->states.items[i];
        const struct program_state *own = configuration_state(file, state->kind, state->index);
        distance +=
            own ? distance_from_state(file, own, state) + distance_from_state(file, state, own)
                : FIELD_DISTANCE;
    }
    return distance;
}

/* ---- One trial ---- */

/* Another value in a free register field, or else an edit of what is lifted from the registers. */
struct stand_in {
    const struct chip_field *field;
    uint32_t value;
    const bool *in_program; /* For each state; the first is `init`. NULL for all of them. */
    struct sheet_edit edit;
};

struct stand_ins {
    LIST(struct stand_in) list;
};

struct stand_in_search {
    struct arena *arena;
    const struct decoding *decoding;
    const struct configuration *file;
    struct stand_ins changes;
    int64_t work_left;
};

struct trial {
    const struct sheet *sheet;
    struct printed_block *draft;
    const struct configuration *built; /* NULL if it has errors. */
    size_t distance;
};

static int64_t unfolding_work(const struct sheet *sheet) {
    int64_t work = 0;
    for (size_t i = 0; i < sheet->fields.count; i++) {
        const struct field *field = sheet->fields.items[i];
        for (size_t k = 0; k < field->regions.count; k++) {
            const struct region *region = &field->regions.items[k];
            work += line_repeat(line_of(region->line), &region->repeat, EVEN, false)->value /
                    REPETITIONS_A_PROGRAM;
        }
    }
    for (size_t i = 0; i < sheet->shutters.count; i++) {
        work += sheet->shutters.items[i]->schedule.held_fields / HELD_FIELDS_A_PROGRAM;
    }
    return work;
}

/* Each round leaves out an entry, so they come to an end. */
static struct trial try_sheet(struct stand_in_search *search, struct arena *arena,
                              const struct sheet *sheet) {
    const struct sheet_options options = {.silenced = ALL_RULES, .stop_after = STAGE_REPLAY};
    struct printed_block *draft = draft_sheet(arena, search->decoding, sheet);
    struct compilation compilation;
    do {
        compilation = compile_draft(arena, search->decoding, draft, options);
        search->work_left -= (int64_t)search->file->states.count + unfolding_work(sheet);
    } while (!compilation.replayed && leave_out_faults(draft, compilation.diagnostics));
    return (struct trial){sheet, draft, compilation.replayed,
                          compilation.replayed
                              ? distance_of_programs(search->file, compilation.replayed)
                              : ERROR_DISTANCE + compilation.diagnostics->faults};
}

static void put_value(struct registers *layer, const struct chip_field *field, uint32_t value) {
    registers_set_raw(layer, NAMED(field->name), value,
                      span_of_field(registers_chip(layer), field));
}

static void mark_spans(struct registers *layer) {
    for (const struct chip_field *field = registers_next_set(layer, NULL); field;
         field = registers_next_set(layer, field)) {
        const struct field_view view = registers_inspect(layer, field);
        if (view.known) {
            put_value(layer, field, view.value);
        }
    }
}

/* The programs that the change leaves out must not inherit it from `init`. */
static void change_registers(const struct configuration *registers, const struct stand_in *change) {
    for (size_t i = 0; i < registers->states.count; i++) {
        const struct program_state *state = registers->states.items[i];
        for (size_t k = 0; k < state->batches.count; k++) {
            struct registers *layer = state->batches.items[k].registers;
            put_value(layer, change->field,
                      !change->in_program || change->in_program[i]
                          ? change->value
                          : registers_inspect(layer, change->field).value);
        }
    }
    if (!change->in_program || change->in_program[0]) {
        put_value(registers->base, change->field, change->value);
    }
}

static const struct configuration *changed_registers(const struct stand_in_search *search,
                                                     struct arena *arena) {
    const struct programs *programs = search->decoding->programs;
    const struct configuration *registers = replay_programs(
        arena, programs, &backend_of(programs->chip)->port, diagnostics_create(arena, ""));
    mark_spans(registers->base);
    for (size_t i = 0; i < registers->states.count; i++) {
        mark_spans(state_first(registers->states.items[i]));
    }
    for (size_t i = 0; i < search->changes.list.count; i++) {
        if (search->changes.list.items[i].field) {
            change_registers(registers, &search->changes.list.items[i]);
        }
    }
    return registers;
}

static struct trial try_changes(struct stand_in_search *search, struct arena *arena) {
    const struct decoding *decoding = search->decoding;
    struct lift_context context = decoding->context;
    context.mshut_delay = (struct number){0};
    struct sheet *sheet =
        lift_configuration(arena, backend_of(search->file->chip), changed_registers(search, arena),
                           &context, diagnostics_create(arena, ""));
    search->work_left -= sheet ? unfolding_work(sheet) + 1 : 1;
    for (size_t i = 0; sheet && i < search->changes.list.count; i++) {
        const struct sheet_edit *edit = &search->changes.list.items[i].edit;
        sheet = !edit->apply || apply_edit(arena, sheet, edit) ? sheet : NULL;
    }
    if (!sheet) {
        return (struct trial){.distance = SIZE_MAX};
    }
    drop_unused_modes(sheet, search->file->by_kind[PROGRAM_MODE].count);
    name_blocks(arena, sheet, decoding->programs);
    return try_sheet(search, arena, fit_plans(arena, search->file, sheet));
}

/* A plan's program waits for the fields that its sheet held, whatever the block made of them. */
static void hold_as_waited(struct stand_in_search *search, const struct trial *trial) {
    const struct configuration *file = search->file;
    const struct chip_field *field = free_operand_field(file, CCDT_OPERAND_HELD_FIELDS);
    for (size_t i = 0; field && trial->built && i < file->states.count; i++) {
        const struct program_state *own = file->states.items[i];
        const struct program_state *built =
            configuration_state(trial->built, own->kind, own->index);
        if (own->kind != PROGRAM_SHUTTER || !built || fields_waited(own) == fields_waited(built)) {
            continue;
        }
        const int64_t held = registers_inspect(state_first(built), field).value +
                             fields_waited(own) - fields_waited(built);
        if (held >= 0 && held <= field_ones(field)) {
            bool *in_program = NEW_ARRAY(search->arena, bool, file->states.count);
            in_program[i] = true;
            LIST_PUSH(search->arena, search->changes.list,
                      (struct stand_in){field, (uint32_t)held, .in_program = in_program});
        }
    }
}

static struct trial run_trial(struct stand_in_search *search, struct arena *arena) {
    const size_t count = search->changes.list.count;
    const struct trial first = try_changes(search, arena);
    hold_as_waited(search, &first);
    const struct trial second =
        search->changes.list.count > count ? try_changes(search, arena) : first;
    search->changes.list.count = count;
    return second.distance < first.distance ? second : first;
}

/* ---- The changes to try, in groups from the likeliest down ---- */

/* The programs in which a build leaves a pinned field wrong. NULL if there are none. */
static const bool *wrong_programs(const struct stand_in_search *search,
                                  const struct configuration *built) {
    const struct configuration *file = search->file;
    bool *is_wrong = NEW_ARRAY(search->arena, bool, file->states.count);
    bool any = false;
    for (size_t i = 0; built && i < file->states.count; i++) {
        const struct program_state *own = file->states.items[i];
        const struct program_state *other = configuration_state(built, own->kind, own->index);
        is_wrong[i] =
            own->kind == PROGRAM_INIT
                ? count_mismatches(file, file->base, built->base) > 0
                : other && count_mismatches(file, state_first(own), state_first(other)) > 0;
        any |= is_wrong[i];
    }
    return any ? is_wrong : NULL;
}

static bool is_free_setting(const struct configuration *file, const struct chip_field *field) {
    bool was_read = false;
    for (size_t i = 0; !field->repeated && i < file->states.count; i++) {
        was_read |= registers_inspect(state_first(file->states.items[i]), field).was_read;
    }
    return was_read && field->role != ROLE_SEQUENCER && is_free(file, field);
}

/* Turns over each bit of the free settings that are from `narrowest` to `widest` bits wide. */
static void add_flips(const struct stand_in_search *search, struct stand_ins *changes,
                      unsigned narrowest, unsigned widest, const bool *in_program) {
    const struct chip *chip = search->file->chip;
    for (const struct chip_field *field = chip->fields; field < chip->fields + chip->field_count;
         field++) {
        if (field->width < narrowest || field->width > widest ||
            !is_free_setting(search->file, field)) {
            continue;
        }
        for (unsigned bit = 0; bit < field->width; bit++) {
            const uint32_t value = registers_inspect(search->file->base, field).value ^ 1U << bit;
            LIST_PUSH(search->arena, changes->list,
                      (struct stand_in){field, value, .in_program = in_program});
        }
    }
}

/* A switch that is off may hide what only some modes use. And lifting finds a readout in a plan's
 * cycle only after the right number of held fields. */
static void add_changes_where_wrong(const struct stand_in_search *search, struct stand_ins *changes,
                                    const struct trial *trial) {
    const struct chip_field *held = free_operand_field(search->file, CCDT_OPERAND_HELD_FIELDS);
    const bool *is_wrong = wrong_programs(search, trial->built);
    for (uint32_t value = 0; is_wrong && held && value < MAX_CYCLE; value++) {
        LIST_PUSH(search->arena, changes->list,
                  (struct stand_in){held, value, .in_program = is_wrong});
    }
    if (is_wrong) {
        add_flips(search, changes, 1, 1, is_wrong);
    }
}

enum { GROUP_SWITCHES, GROUP_READOUTS, GROUP_CHOICES, GROUP_SIZES, CHANGE_GROUPS };

static struct stand_ins list_changes(const struct stand_in_search *search,
                                     const struct trial *trial, int group) {
    struct stand_ins changes = {0};
    struct sheet_edits edits = {0};
    if (group == GROUP_SWITCHES) {
        add_flips(search, &changes, 1, 1, NULL);
        add_changes_where_wrong(search, &changes, trial);
        edits = plan_edits(search->arena, trial->sheet);
    } else if (group == GROUP_READOUTS) {
        edits = readout_edits(search->arena, trial->sheet);
    } else if (group == GROUP_CHOICES) {
        add_flips(search, &changes, 2, WIDEST_CHOICE, NULL);
    } else {
        edits = size_edits(search->arena, trial->sheet);
    }
    for (size_t i = 0; i < edits.list.count; i++) {
        LIST_PUSH(search->arena, changes.list, (struct stand_in){.edit = edits.list.items[i]});
    }
    return changes;
}

/* Makes the change that brings the sheet nearest, if any brings it nearer than `distance`. */
static bool make_best_change(struct stand_in_search *search, struct stand_ins changes,
                             size_t distance) {
    const struct stand_in *best = NULL;
    for (size_t i = 0; i < changes.list.count && distance > 0 && search->work_left > 0; i++) {
        struct arena scratch = arena_scratch(search->arena);
        LIST_PUSH(search->arena, search->changes.list, changes.list.items[i]);
        const size_t found = run_trial(search, &scratch).distance;
        search->changes.list.count--;
        arena_release(&scratch);
        best = found < distance ? &changes.list.items[i] : best;
        distance = found < distance ? found : distance;
    }
    if (best) {
        LIST_PUSH(search->arena, search->changes.list, *best);
    }
    return best != NULL;
}

struct printed_block *draft_with_stand_ins(const struct decoding *decoding) {
    struct arena *arena = decoding->diagnostics->arena;
    struct stand_in_search search = {arena, decoding, decoding->configuration,
                                     .work_left = MAX_WORK};
    /* Only the block makes `init` hold fields, and thousands of them would slow every trial. */
    const struct chip_field *held = free_operand_field(search.file, CCDT_OPERAND_HELD_FIELDS);
    if (held) {
        LIST_PUSH(arena, search.changes.list, (struct stand_in){held, .value = held->initial});
    }
    struct trial trial = run_trial(&search, arena);
    for (int group = 0; group < CHANGE_GROUPS && trial.sheet && trial.distance > 0;) {
        if (make_best_change(&search, list_changes(&search, &trial, group), trial.distance)) {
            trial = run_trial(&search, arena);
            group = 0;
        } else {
            group++;
        }
    }
    return trial.built ? trial.draft : NULL;
}
