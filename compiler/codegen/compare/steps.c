/* Two programs may be packed and ordered differently, and still do the same. So each is first put
 * into a normal form, a list of phrases, and the lists are compared.
 *
 * Delays, actions, resets, and writes that start or stop the chip keep their order. Between them
 * the other writes are sorted, and those that can change nothing are left out. In `init` the
 * order of those is of no account until the chip runs, or waits with only its outputs off. */
#include "compiler/codegen/compare/steps.h"

#include "compiler/codegen/backend.h"

#include <inttypes.h>

enum { MAX_PHRASES_QUOTED = 4 };

struct field_effect effect_on(const struct program_view *view, const struct chip_field *field) {
    const struct program_state *state = view->state;
    struct field_effect effect = {.value = registers_inspect(state_last(state), field).value};
    effect.changed =
        effect.value != registers_inspect(view->build->configuration->base, field).value;
    for (size_t i = 0; i < state->batches.count; i++) {
        const struct field_view cell = registers_inspect(state->batches.items[i].registers, field);
        effect.written |= cell.is_own;
        effect.lifted |= cell.is_own && cell.was_read && !view->build->is_source;
    }
    return effect;
}

struct phrases {
    LIST(const char *) list;
};

struct field_history {
    uint32_t value;
    bool is_guard;   /* It is a run condition. */
    bool is_settled; /* Its value no longer depends on which program ran before. */
    bool is_pending; /* It has changed, and has no phrase yet. */
    bool has_passed; /* A phrase says that `init` waits with it at this value. */
};

struct normaliser {
    struct arena *arena;
    const struct program_view *view;
    const struct chip *chip;
    bool in_outline;
    bool has_run; /* False in `init`, until the run conditions are met. */
    struct registers *registers;
    struct field_history *fields;
    struct phrases phrases;
    /* Waits of one kind in a row are one wait. */
    enum step_kind wait_kind;
    uint64_t waited;
};

static void end_wait(struct normaliser *normaliser) {
    if (normaliser->waited > 0 && !normaliser->in_outline) {
        LIST_PUSH(normaliser->arena, normaliser->phrases.list,
                  format_string(normaliser->arena, "%s %" PRIu64,
                                normaliser->wait_kind == STEP_DELAY ? "delay" : "wait_vd",
                                normaliser->waited));
    }
    normaliser->waited = 0;
}

static void add_phrase(struct normaliser *normaliser, const char *phrase) {
    end_wait(normaliser);
    LIST_PUSH(normaliser->arena, normaliser->phrases.list, phrase);
}

/* What becomes of the value that a field has just been given. */
enum write_fate { WRITE_PASSES, WRITE_STAYS, WRITE_IS_LIFTED };

static enum write_fate fate_of(const struct normaliser *normaliser,
                               const struct chip_field *field) {
    const struct program_state *state = normaliser->view->state;
    const uint32_t value = registers_inspect(normaliser->registers, field).value;
    enum write_fate fate = WRITE_PASSES;
    for (size_t i = 0; i < state->batches.count; i++) {
        const struct field_view cell = registers_inspect(state->batches.items[i].registers, field);
        if (cell.value == value && (cell.is_own || state->kind == PROGRAM_INIT) &&
            fate != WRITE_IS_LIFTED) {
            fate = cell.is_own && cell.was_read ? WRITE_IS_LIFTED : WRITE_STAYS;
        }
    }
    return fate;
}

/* The phrase leaves out a value that lifting has read, since the sheets are compared anyway and may
 * number their slots differently. It also leaves out one that restores what `init` set for good,
 * unless a trigger then uses it. */
static void add_write(struct normaliser *normaliser, const struct chip_field *field) {
    const struct program_view *view = normaliser->view;
    const size_t index = (size_t)(field - normaliser->chip->fields);
    const uint32_t value = registers_inspect(normaliser->registers, field).value;
    const uint32_t base = registers_inspect(view->build->configuration->base, field).value;
    const enum write_fate fate = fate_of(normaliser, field);
    const bool shows_value =
        fate == WRITE_PASSES || (fate == WRITE_STAYS && (value != base || view->is_triggered ||
                                                         normaliser->fields[index].is_guard));
    add_phrase(normaliser, shows_value
                               ? format_string(normaliser->arena, "%s = %u", field->name, value)
                               : format_string(normaliser->arena, "a write of %s", field->name));
    normaliser->fields[index].is_pending = false;
}

/* A guard can hold back only the writes that wait for VD. Those that fill slots share one phrase,
 * since their names depend on the slots' numbers. */
static void add_pending_writes(struct normaliser *normaliser, bool at_guard) {
    bool fills_slots = false;
    for (size_t i = 0; i < normaliser->chip->field_count; i++) {
        const struct chip_field *field = &normaliser->chip->fields[i];
        if (!normaliser->fields[i].is_pending || (at_guard && field->update != UPDATE_AT_VD)) {
            continue;
        }
        if (field->repeated && fate_of(normaliser, field) != WRITE_PASSES) {
            fills_slots = true;
            normaliser->fields[i].is_pending = false;
        } else {
            add_write(normaliser, field);
        }
    }
    if (fills_slots) {
        add_phrase(normaliser, "writes to slots");
    }
}

/* False for a field of a slot that lifting never came to. */
static bool is_in_use(const struct normaliser *normaliser, const struct chip_field *field) {
    const struct program_view *view = normaliser->view;
    return !field->repeated || registers_in_use(state_last(view->state), field) ||
           registers_in_use(view->build->configuration->base, field);
}

static size_t count_unmet_conditions(const struct normaliser *normaliser) {
    const struct chip *chip = normaliser->chip;
    size_t count = 0;
    for (const struct run_condition *guard = backend_of(chip)->run_conditions; guard->field;
         guard++) {
        const size_t index = (size_t)(chip_field_named(chip, guard->field) - chip->fields);
        count += normaliser->fields[index].value != guard->value;
    }
    return count;
}

/* The values on which `init` lets the chip run, and which it then replaces. What they begin, such
 * as a mask, may outlast them. A port may hold words back until the program ends, and they are
 * unknown until then. */
static void add_passing_values(struct normaliser *normaliser) {
    const struct registers *base = normaliser->view->build->configuration->base;
    for (size_t i = 0; i < normaliser->chip->field_count; i++) {
        const struct chip_field *field = &normaliser->chip->fields[i];
        struct field_history *history = &normaliser->fields[i];
        if (!history->is_guard && !history->has_passed && is_in_use(normaliser, field) &&
            registers_inspect(normaliser->registers, field).known &&
            history->value != registers_inspect(base, field).value) {
            add_phrase(normaliser, format_string(normaliser->arena, "%s still at %u", field->name,
                                                 history->value));
            history->has_passed = true;
        }
    }
}

/* A test bit may do anything, even if it is put back. */
static bool is_transient_test_bit(const struct normaliser *normaliser,
                                  const struct chip_field *field, uint32_t value) {
    const struct registers *base = normaliser->view->build->configuration->base;
    return field->role == ROLE_RESERVED && !field->repeated && value != field->initial &&
           value != registers_inspect(base, field).value;
}

static void take_word(struct normaliser *normaliser, const struct chip_word *word, uint32_t value) {
    const struct chip *chip = normaliser->chip;
    const bool lists_writes = !normaliser->in_outline && normaliser->has_run;
    bool starts = false;
    registers_store_word(normaliser->registers, word, value, NO_SPAN);
    for (size_t i = 0; i < word->field_count; i++) {
        const size_t index = chip->word_fields[word->first_field + i];
        const struct chip_field *field = &chip->fields[index];
        struct field_history *history = &normaliser->fields[index];
        const uint32_t now = registers_inspect(normaliser->registers, field).value;
        const bool changes = !history->is_settled || now != history->value;
        history->is_settled = true;
        history->has_passed &= !changes;
        history->value = now;
        if (changes && history->is_guard) {
            add_pending_writes(normaliser, true);
            add_write(normaliser, field);
            starts |= !normaliser->has_run && count_unmet_conditions(normaliser) == 0;
        } else if (changes && is_transient_test_bit(normaliser, field, now)) {
            add_write(normaliser, field);
        } else if (changes && lists_writes && is_in_use(normaliser, field)) {
            history->is_pending = true;
        }
    }
    if (starts && !normaliser->in_outline) {
        add_passing_values(normaliser);
    }
    normaliser->has_run |= starts;
}

static void take_reset(struct normaliser *normaliser) {
    const struct phrases *phrases = &normaliser->phrases;
    registers_reset(normaliser->registers, NO_SPAN);
    for (size_t i = 0; i < normaliser->chip->field_count; i++) {
        normaliser->fields[i].is_settled = true;
        normaliser->fields[i].value =
            registers_inspect(normaliser->registers, &normaliser->chip->fields[i]).value;
    }
    if (phrases->list.count == 0 ||
        !same_string(phrases->list.items[phrases->list.count - 1], "a reset")) {
        add_phrase(normaliser, "a reset");
    }
}

/* A field that acts at once, and that the sheet would never have at this value, may do harm once
 * the V driver has its supplies: the standby levels after a reset are such. */
static void add_raw_values(struct normaliser *normaliser) {
    const struct build *build = normaliser->view->build;
    for (size_t i = 0; i < normaliser->chip->field_count; i++) {
        const struct chip_field *field = &normaliser->chip->fields[i];
        const uint32_t value = registers_inspect(normaliser->registers, field).value;
        if (field->update == UPDATE_AT_ONCE && field->role == ROLE_TIMING &&
            value != registers_inspect(build->configuration->base, field).value &&
            is_raw_override(build->sheet, field, value)) {
            add_phrase(normaliser,
                       format_string(normaliser->arena, "%s still at %u", field->name, value));
        }
    }
}

static void take_step(struct normaliser *normaliser, const struct step *step) {
    add_pending_writes(normaliser, false);
    if (step->kind == STEP_DELAY || step->action == ACTION_WAIT_VD) {
        /* With one condition unmet, the chip may already count with its outputs off. */
        if (!normaliser->has_run && !normaliser->in_outline &&
            count_unmet_conditions(normaliser) <= 1) {
            add_passing_values(normaliser);
        }
        if (step->kind != normaliser->wait_kind) {
            end_wait(normaliser);
        }
        normaliser->wait_kind = step->kind;
        normaliser->waited += step->kind == STEP_DELAY ? step->microseconds : step->count;
        return;
    }
    add_phrase(normaliser, step->count == 1
                               ? action_name(step->action)
                               : format_string(normaliser->arena, "%s %u",
                                               action_name(step->action), step->count));
    if (step->action == ACTION_VDRIVER_ON && !normaliser->in_outline) {
        add_raw_values(normaliser);
    }
}

static struct phrases normal_form(struct arena *arena, const struct program_view *view,
                                  bool in_outline) {
    const struct configuration *configuration = view->build->configuration;
    const struct chip *chip = configuration->chip;
    const struct backend *backend = backend_of(chip);
    const bool is_init = view->state->kind == PROGRAM_INIT;
    struct normaliser normaliser = {
        .arena = arena,
        .view = view,
        .chip = chip,
        .in_outline = in_outline,
        .has_run = !is_init,
        .registers = is_init ? registers_at_reset(arena, chip, diagnostics_create(arena, ""))
                             : registers_layer(configuration->base),
        .fields = NEW_ARRAY(arena, struct field_history, chip->field_count)};
    for (size_t i = 0; i < chip->field_count; i++) {
        normaliser.fields[i].is_settled = !is_init && !view->varies[i];
        normaliser.fields[i].value =
            registers_inspect(normaliser.registers, &chip->fields[i]).value;
    }
    for (const struct run_condition *guard = backend->run_conditions; guard->field; guard++) {
        normaliser.fields[chip_field_named(chip, guard->field) - chip->fields].is_guard = true;
    }
    const struct port_events events =
        replay_events(arena, view->build->programs, &backend->port, view->program);
    for (size_t i = 0; i < events.list.count; i++) {
        const struct port_event *event = &events.list.items[i];
        if (event->word) {
            take_word(&normaliser, event->word, event->value);
        } else if (event->step) {
            take_step(&normaliser, event->step);
        } else {
            take_reset(&normaliser);
        }
    }
    add_pending_writes(&normaliser, false);
    end_wait(&normaliser);
    return normaliser.phrases;
}

static const char *quote(struct arena *arena, const struct phrases *phrases, size_t first,
                         size_t end) {
    struct text text = {.arena = arena};
    for (size_t i = first; i < end && i < first + MAX_PHRASES_QUOTED; i++) {
        text_format(&text, "%s%s", i > first ? ", " : "", phrases->list.items[i]);
    }
    text_add(&text, end > first + MAX_PHRASES_QUOTED ? " and so on" : "");
    return text_string(&text);
}

const char *compare_steps(struct arena *arena, const struct program_view *older,
                          const struct program_view *newer, bool in_outline) {
    const struct phrases was = normal_form(arena, older, in_outline);
    const struct phrases now = normal_form(arena, newer, in_outline);
    size_t first = 0;
    size_t old_end = was.list.count;
    size_t new_end = now.list.count;
    while (first < old_end && first < new_end &&
           same_string(was.list.items[first], now.list.items[first])) {
        first++;
    }
    while (first < old_end && first < new_end &&
           same_string(was.list.items[old_end - 1], now.list.items[new_end - 1])) {
        old_end--;
        new_end--;
    }
    const char *old_steps = quote(arena, &was, first, old_end);
    const char *new_steps = quote(arena, &now, first, new_end);
    if (first == new_end) {
        return first == old_end ? NULL : format_string(arena, "it no longer has %s", old_steps);
    }
    return first == old_end
               ? format_string(arena, "it now has %s", new_steps)
               : format_string(arena, "it has %s, where it had %s", new_steps, old_steps);
}
