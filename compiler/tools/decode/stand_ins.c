/* Tries other values in one register field at a time, keeps the one that helps most, and goes
 * round again until the sheet is right or none helps. */
#include "compiler/tools/decode/stand_ins.h"

#include "compiler/analysis/check/check.h"
#include "compiler/tools/decode/names.h"
#include "compiler/tools/decode/raw_overrides.h"
#include "compiler/tools/decode/replan.h"

/* The search's work is counted in programs compiled. Unfolding so many of a sweep's repetitions, or
 * of a plan's held fields, takes about as long as one. */
enum { MAX_WORK = 8000, REPETITIONS_A_PROGRAM = 50, HELD_FIELDS_A_PROGRAM = 100 };
enum { MAX_NEAR_STEP = 16 };

#define EVERY_PROGRAM SIZE_MAX

struct stand_in {
    const struct chip_field *field;
    uint32_t value;
    size_t program; /* The index of the one state that gets it, or EVERY_PROGRAM. */
    const struct chip_field *later_edge; /* It gets one more than `value`. Or NULL. */
};

struct stand_in_search {
    const struct decoding *decoding;
    distance_measure *measure;
    LIST(struct stand_in) stand_ins;
    struct stand_in best; /* The next one, as far as this round has gone. */
    size_t distance;      /* With that. */
    int64_t work_left;
};

static void put_stand_in(const struct configuration *configuration, struct stand_in stand_in) {
    const struct field_name name = NAMED(stand_in.field->name);
    const bool everywhere = stand_in.program == EVERY_PROGRAM;
    if (everywhere) {
        registers_set_raw(configuration->base, name, stand_in.value, NO_SPAN);
    }
    for (size_t i = 0; i < configuration->states.count; i++) {
        const struct program_state *state = configuration->states.items[i];
        for (size_t k = 0; (everywhere || i == stand_in.program) && k < state->batches.count; k++) {
            if (registers_has(state->batches.items[k].registers, name)) {
                registers_set_raw(state->batches.items[k].registers, name, stand_in.value, NO_SPAN);
            }
        }
    }
}

static const struct sheet *lift_with_stand_ins(const struct stand_in_search *search,
                                               struct arena *arena) {
    const struct programs *programs = search->decoding->programs;
    const struct backend *backend = backend_of(programs->chip);
    struct diagnostics *unheard = diagnostics_create(arena, "");
    const struct configuration *configuration =
        replay_programs(arena, programs, &backend->port, unheard);
    for (size_t i = 0; i < search->stand_ins.count; i++) {
        const struct stand_in stand_in = search->stand_ins.items[i];
        put_stand_in(configuration, stand_in);
        if (stand_in.later_edge) {
            put_stand_in(configuration, (struct stand_in){stand_in.later_edge, stand_in.value + 1,
                                                          .program = stand_in.program});
        }
    }
    struct lift_context context = search->decoding->context;
    context.mshut_delay = (struct number){0};
    struct sheet *sheet = lift_configuration(arena, backend, configuration, &context, unheard);
    if (sheet) {
        infer_mshut_delay(arena, sheet);
        name_blocks(arena, sheet, programs);
    }
    return sheet;
}

/* A plan's error also ends if it loses its strobe, or gets a mode of its own. No `registers` block
 * can undo that. */
static bool changes_outline(const struct sheet *decoded, const struct sheet *trial) {
    bool changes = trial->modes.count > decoded->modes.count;
    for (size_t i = 0; i < decoded->shutters.count && i < trial->shutters.count; i++) {
        changes |=
            trial->shutters.items[i]->strobe.count < decoded->shutters.items[i]->strobe.count;
    }
    return changes;
}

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

static size_t measure_trial(struct stand_in_search *search) {
    struct arena scratch = arena_scratch(search->decoding->diagnostics->arena);
    struct decoding trial = *search->decoding;
    trial.diagnostics = diagnostics_create(&scratch, "");
    const struct sheet *sheet =
        search->stand_ins.count > 0 ? lift_with_stand_ins(search, &scratch) : trial.sheet;
    search->work_left -= (int64_t)trial.configuration->states.count +
                         max(unfolding_work(trial.sheet), sheet ? unfolding_work(sheet) : 0);
    const size_t distance =
        sheet && !changes_outline(trial.sheet, sheet) ? search->measure(&trial, sheet) : SIZE_MAX;
    arena_release(&scratch);
    return distance;
}

static void try_candidate(struct stand_in_search *search, struct stand_in candidate) {
    const struct registers *base = search->decoding->configuration->base;
    if (search->distance == 0 || search->work_left <= 0 ||
        (int64_t)candidate.value + (candidate.later_edge != NULL) > field_ones(candidate.field) ||
        candidate.value == registers_inspect(base, candidate.field).value) {
        return;
    }
    LIST_PUSH(search->decoding->diagnostics->arena, search->stand_ins, candidate);
    const size_t distance = measure_trial(search);
    if (distance < search->distance) {
        search->distance = distance;
        search->best = candidate;
    }
    search->stand_ins.count--;
}

static void try_stand_in(struct stand_in_search *search, const struct chip_field *field,
                         uint32_t value) {
    try_candidate(search, (struct stand_in){field, value, .program = EVERY_PROGRAM});
}

/* A field that bears on the sheet, and could have come from a `registers` block. */
struct suspect {
    const struct chip_field *field;
    uint32_t value;
    bool is_in_plan;
};

struct suspects {
    LIST(struct suspect) list;
};

static struct suspects find_suspects(struct arena *arena, const struct configuration *decoded) {
    const struct chip *chip = decoded->chip;
    struct suspects suspects = {0};
    for (const struct chip_field *field = chip->fields; field < chip->fields + chip->field_count;
         field++) {
        bool was_read = false;
        bool is_in_plan = false;
        for (size_t i = 0; i < decoded->states.count; i++) {
            const struct program_state *state = decoded->states.items[i];
            const struct field_view first = registers_inspect(state_first(state), field);
            was_read |= first.was_read || registers_inspect(state_last(state), field).was_read;
            is_in_plan |= first.is_own && state->kind == PROGRAM_SHUTTER;
        }
        if (was_read && field->role != ROLE_SEQUENCER && never_changes(decoded, field)) {
            LIST_PUSH(
                arena, suspects.list,
                (struct suspect){field, registers_inspect(decoded->base, field).value, is_in_plan});
        }
    }
    return suspects;
}

/* However short a pulse is, and wherever a plan has it, one edge can lie next to the other, or at
 * an end of a field. If neither edge is the plan's own, both can lie at the end of a field or line.
 */
static void try_edge(struct stand_in_search *search, struct stand_in edge,
                     const struct chip_field *other, uint32_t other_value) {
    const struct sheet *sheet = search->decoding->sheet;
    const bool moves_both =
        other > edge.field && never_changes(search->decoding->configuration, other);
    const uint32_t values[] = {other_value - 1, other_value, other_value + 1, 0};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        edge.value = values[i];
        try_candidate(search, edge);
    }
    for (size_t i = 0; i < sheet->fields.count; i++) {
        const struct field *field = sheet->fields.items[i];
        edge.value = (uint32_t)field->length.value - 1;
        try_candidate(search, edge);
        const int64_t ends[] = {field->length.value, line_length_at(field, 0)};
        for (size_t k = 0; moves_both && k < COUNT_OF(ends); k++) {
            try_candidate(
                search, (struct stand_in){edge.field, (uint32_t)ends[k] - 2, edge.program, other});
        }
    }
}

/* The two edges of a plan's pulse are fields of one meaning. */
static void try_in_each_plan(struct stand_in_search *search, const struct chip_field *field) {
    const struct configuration *decoded = search->decoding->configuration;
    const struct chip *chip = decoded->chip;
    for (const struct chip_field *other = chip->fields; other < chip->fields + chip->field_count;
         other++) {
        const bool is_edge = other != field && same_string(other->meaning, field->meaning);
        for (size_t i = 0; is_edge && i < decoded->states.count; i++) {
            const struct program_state *state = decoded->states.items[i];
            const struct field_view view = registers_inspect(state_first(state), other);
            if (state->kind == PROGRAM_SHUTTER && view.is_own) {
                try_edge(search, (struct stand_in){field, .program = i}, other, view.value);
            }
        }
    }
}

/* The likeliest values come first, after the few that are each plan's own. What an unused field
 * holds will do for most, but a plan's lines and counts must lie within its fields, so those are
 * tried from small to large. Last come the values near the field's own. */
static void try_round(struct stand_in_search *search, struct suspects suspects) {
    const struct suspect *end = suspects.list.items + suspects.list.count;
    const size_t distance = search->distance;
    for (const struct suspect *suspect = suspects.list.items; suspect < end; suspect++) {
        if (suspect->is_in_plan) {
            try_in_each_plan(search, suspect->field);
        }
    }
    if (search->distance < distance) {
        return;
    }
    for (const struct suspect *suspect = suspects.list.items; suspect < end; suspect++) {
        try_stand_in(search, suspect->field, suspect->field->initial);
    }
    for (uint32_t value = 0; value <= UINT16_MAX; value += value / 8 + 1) {
        for (const struct suspect *suspect = suspects.list.items; suspect < end; suspect++) {
            if (value != suspect->field->initial && (suspect->is_in_plan || value == 0)) {
                try_stand_in(search, suspect->field, value);
            }
        }
    }
    for (uint32_t step = 1; step <= MAX_NEAR_STEP; step++) {
        for (const struct suspect *suspect = suspects.list.items; suspect < end; suspect++) {
            try_stand_in(search, suspect->field, suspect->value + step);
            try_stand_in(search, suspect->field, suspect->value - step);
        }
    }
}

/* A build lifts and checks what its `registers` block leaves. So no sheet gives a file that fails
 * there, and a damaged one is not worth a search. */
static bool could_have_been_built(const struct decoding *decoding) {
    struct diagnostics *diagnostics = diagnostics_create(decoding->diagnostics->arena, "");
    if (decoding->caveats.count > 0) {
        return false;
    }
    check_sheet(diagnostics->arena, decoding->sheet, diagnostics);
    return diagnostics->errors == 0;
}

const struct sheet *find_stand_ins(const struct decoding *decoding, distance_measure *measure) {
    struct arena *arena = decoding->diagnostics->arena;
    const struct configuration *decoded = decoding->configuration;
    struct stand_in_search search = {
        .decoding = decoding, .measure = measure, .work_left = MAX_WORK};
    if (!could_have_been_built(decoding)) {
        return decoding->sheet;
    }
    search.distance = measure_trial(&search);
    if (search.distance == 0) {
        return decoding->sheet;
    }
    const struct suspects suspects = find_suspects(arena, decoded);
    while (search.distance > 0 && suspects.list.count > 0) {
        search.best.field = NULL;
        try_round(&search, suspects);
        if (!search.best.field) {
            break;
        }
        LIST_PUSH(arena, search.stand_ins, search.best);
    }
    return search.distance == 0 ? lift_with_stand_ins(&search, arena) : decoding->sheet;
}
