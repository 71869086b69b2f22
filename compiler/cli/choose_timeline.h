/* The mode or the shutter plan that --mode and --shutter name. */
#pragma once

#include "compiler/cli/command.h"
#include "compiler/model/timeline/timeline.h"

/* With neither option, the first mode. NULL, after a message, if they name no timeline. */
const struct timeline *choose_timeline(const struct invocation *invocation,
                                       const struct sheet *sheet);
/* The index of `name` among `names`, or else their count, after a message. */
size_t choose_name(struct arena *arena, const char *noun, const char *name,
                   const char *const *names, size_t count);
