/* Looks the names up, and lists the choices when one is wrong. */
#include "compiler/cli/choose_timeline.h"

#include "compiler/model/sheet/schema.h"

size_t choose_name(struct arena *arena, const char *noun, const char *name,
                   const char *const *names, size_t count) {
    for (size_t index = 0; index < count; index++) {
        if (same_string(names[index], name)) {
            return index;
        }
    }
    fatal_error("there is no %s '%s'; %s%s", noun, name, count ? "choose " : "the input has none",
                list_names(arena, names, count, "or"));
    return count;
}

static const void *find_block(struct arena *arena, const struct sheet *sheet,
                              const struct block_schema *kind, const char *name) {
    const size_t count = sheet_block_count(sheet, kind);
    const char **names = NEW_ARRAY(arena, const char *, count);
    for (size_t index = 0; index < count; index++) {
        names[index] = sheet_block(sheet, kind, index)->name;
    }
    const size_t found = choose_name(arena, kind->name, name, names, count);
    return found < count ? sheet_block(sheet, kind, found) : NULL;
}

const struct timeline *choose_timeline(const struct invocation *invocation,
                                       const struct sheet *sheet) {
    struct arena *arena = invocation->arena;
    const char *mode_name = option_value(invocation, "--mode");
    const char *shutter_name = option_value(invocation, "--shutter");
    const struct mode *mode =
        mode_name ? find_block(arena, sheet, &mode_schema, mode_name) : sheet->modes.items[0];
    if (!mode || !shutter_name) {
        return mode ? unfold_mode(arena, sheet, mode) : NULL;
    }
    const struct shutter *shutter = find_block(arena, sheet, &shutter_schema, shutter_name);
    if (shutter && mode_name && mode != mode_of(shutter->mode)) {
        fatal_error("shutter '%s' runs in mode '%s', not '%s'; leave --mode out", shutter_name,
                    mode_of(shutter->mode)->heading.name, mode_name);
        return NULL;
    }
    return shutter ? unfold_shutter(arena, sheet, shutter) : NULL;
}
