/* The names of programs and actions, as every format spells them. */
#include "compiler/model/program.h"

#include <string.h>

/* Those that end with a point are followed by a name. */
static const char *const titles[] = {
    [PROGRAM_INIT] = "init",  [PROGRAM_STANDBY] = "standby",  [PROGRAM_WAKE] = "wake",
    [PROGRAM_MODE] = "mode.", [PROGRAM_SHUTTER] = "shutter.",
};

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
