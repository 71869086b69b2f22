/* A configuration's setups, and their stages. */
#include "compiler/model/configuration.h"

struct program_state *configuration_add(struct configuration *configuration, enum program_kind kind,
                                        const char *name, struct span span) {
    struct arena *arena = configuration->arena;
    struct program_state *state = NEW(arena, struct program_state);
    *state = (struct program_state){
        .kind = kind, .index = configuration->by_kind[kind].count, .name = name, .span = span};
    LIST_PUSH(arena, state->stages, (struct stage){registers_layer(configuration->base), 0});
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
    state->stages.items[state->stages.count - 1].fields_waited = fields;
    LIST_PUSH(arena, state->stages, (struct stage){layer, 0});
    return layer;
}

struct registers *state_first(const struct program_state *state) {
    return state->stages.items[0].registers;
}

struct registers *state_last(const struct program_state *state) {
    return state->stages.items[state->stages.count - 1].registers;
}
