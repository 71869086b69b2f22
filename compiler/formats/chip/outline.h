/* Where everything in a YAML document stands. libcyaml keeps no positions, and those in its
 * messages are wrong, so they come from a pass with libyaml itself. */
#pragma once

#include "compiler/base/diagnostic.h"

enum yaml_node_kind { OUTLINE_SCALAR, OUTLINE_LIST, OUTLINE_MAPPING };

struct yaml_node {
    enum yaml_node_kind kind;
    struct span span; /* A scalar's text; the first character of the rest. */
    const char *text;
    LIST(struct yaml_node) children; /* A mapping's are each key followed by its value. */
};

/* A source with its tabs, which YAML forbids as indentation, turned into spaces. */
struct yaml_text {
    const struct source *source;
    struct text text;
    LIST(uint32_t) offsets; /* For each character and for the end, its offset in the source. */
};

struct yaml_text yaml_text_of(struct arena *arena, const struct source *source, size_t tab_width);

/* False, with a message, unless the text is exactly one document with no anchors or aliases. */
bool outline_read(struct arena *arena, const struct yaml_text *yaml,
                  struct diagnostics *diagnostics, struct yaml_node *root);
