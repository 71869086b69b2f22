/* A configuration's setups, and their stages. */
#include "compiler/registers/configuration.h"

struct setup *configuration_add(struct configuration *configuration, enum program_kind kind,
                                const char *name, struct span span) {
    struct arena *arena = configuration->arena;
    struct setup *setup = NEW(arena, struct setup);
    *setup = (struct setup){
        .kind = kind, .index = configuration->by_kind[kind].count, .name = name, .span = span};
    LIST_PUSH(arena, setup->stages, (struct stage){registers_layer(configuration->base), 0});
    LIST_PUSH(arena, configuration->setups, setup);
    LIST_PUSH(arena, configuration->by_kind[kind], setup);
    return setup;
}

struct setup *configuration_setup(const struct configuration *configuration, enum program_kind kind,
                                  size_t index) {
    return index < configuration->by_kind[kind].count ? configuration->by_kind[kind].items[index]
                                                      : NULL;
}

struct registers *setup_wait(struct arena *arena, struct setup *setup, int64_t fields) {
    struct registers *layer = registers_layer(setup_last(setup));
    setup->stages.items[setup->stages.count - 1].fields_waited = fields;
    LIST_PUSH(arena, setup->stages, (struct stage){layer, 0});
    return layer;
}

struct registers *setup_first(const struct setup *setup) {
    return setup->stages.items[0].registers;
}

struct registers *setup_last(const struct setup *setup) {
    return setup->stages.items[setup->stages.count - 1].registers;
}
