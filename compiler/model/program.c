/* Builds a configuration, and names programs and actions as every format writes them. */
#include "compiler/model/program.h"

#include <string.h>

struct program_state *configuration_add(struct configuration *configuration, enum program_kind kind,
                                        const char *name, struct span span) {
    struct arena *arena = configuration->arena;
    struct program_state *state = NEW(arena, struct program_state);
    *state = (struct program_state){
        .kind = kind, .index = configuration->by_kind[kind].count, .name = name, .span = span};
    LIST_PUSH(arena, state->batches, (struct write_batch){registers_layer(configuration->base), 0});
    LIST_PUSH(arena, configuration->states, state);
    LIST_PUSH(arena, configuration->by_kind[kind], state);
    return state;
}

struct program_state *configuration_state(const struct configuration *configuration,
                                          enum program_kind kind, size_t index) {
    return index < configuration->by_kind[kind].count ? configuration->by_kind[kind].items[index]
                                                      : NULL;
}

struct registers *state_wait(struct arena *arena, struct program_state *state, int64_t fields) {
    struct registers *layer = registers_layer(state_last(state));
    state->batches.items[state->batches.count - 1].fields_waited = fields;
    LIST_PUSH(arena, state->batches, (struct write_batch){layer, 0});
    return layer;
}

struct registers *state_first(const struct program_state *state) {
    return state->batches.items[0].registers;
}

const struct registers *state_written(const struct program_state *state, size_t nth) {
    for (size_t i = 0; i < state->batches.count; i++) {
        const struct registers *layer = state->batches.items[i].registers;
        if (registers_next_set(layer, NULL) && nth-- == 0) {
            return layer;
        }
    }
    return NULL;
}

struct registers *state_last(const struct program_state *state) {
    return state->batches.items[state->batches.count - 1].registers;
}

/* Those that end with a point are followed by a name. */
static const char *const titles[] = {
    [PROGRAM_INIT] = "init",  [PROGRAM_STANDBY] = "standby",  [PROGRAM_WAKE] = "wake",
    [PROGRAM_MODE] = "mode.", [PROGRAM_SHUTTER] = "shutter.",
};
static_assert(COUNT_OF(titles) == PROGRAM_KIND_COUNT, "every kind of program is counted");

const char *program_title(struct arena *arena, const struct program *program) {
    struct text title = {.arena = arena};
    text_add(&title, titles[program->kind]);
    text_add(&title, program->name ? program->name : "");
    return text_string(&title);
}

bool program_from_title(const char *title, struct program *program) {
    for (size_t kind = 0; kind < COUNT_OF(titles); kind++) {
        bool is_named = strchr(titles[kind], '.') != NULL;
        size_t length = strlen(titles[kind]);
        if (starts_with(title, titles[kind]) && is_named == (title[length] != '\0')) {
            program->kind = (enum program_kind)kind;
            program->name = is_named ? title + length : NULL;
            return true;
        }
    }
    return false;
}

const char *action_name(enum action action) {
    static const char *const names[ACTION_END] = {
        [ACTION_VDRIVER_ON] = "vdriver_on", [ACTION_VDRIVER_OFF] = "vdriver_off",
        [ACTION_SYNC_PULSE] = "sync_pulse", [ACTION_RESET_PULSE] = "reset_pulse",
        [ACTION_WAIT_VD] = "wait_vd",
    };
    return names[action];
}

size_t program_bit_count(const struct program *program) {
    size_t bytes = 0;
    for (size_t i = 0; i < program->steps.count; i++) {
        bytes += program->steps.items[i].byte_count;
    }
    return 8 * bytes;
}

static bool same_step(const struct step *left, const struct step *right) {
    return left->kind == right->kind && left->microseconds == right->microseconds &&
           left->action == right->action && left->count == right->count &&
           left->byte_count == right->byte_count &&
           (left->byte_count == 0 || memcmp(left->bytes, right->bytes, left->byte_count) == 0);
}

bool same_steps(const struct program *left, const struct program *right) {
    bool same = left->steps.count == right->steps.count;
    for (size_t i = 0; same && i < left->steps.count; i++) {
        same = same_step(&left->steps.items[i], &right->steps.items[i]);
    }
    return same;
}
