/* The HTML page: its template, with the style sheet, the scripts and the data put in. */
#include "compiler/tools/wave/page_data.h"
#include "compiler/tools/wave/wave.h"

#include <string.h>

static const unsigned char template[] = {
#include "compiler/tools/wave/embedded/page.html.inc"
    0};
static const unsigned char style_sheet[] = {
#include "compiler/tools/wave/embedded/page.css.inc"
};
static const unsigned char scripts[] = {
#include "compiler/tools/wave/embedded/timing.js.inc"

#include "compiler/tools/wave/embedded/screen.js.inc"

#include "compiler/tools/wave/embedded/rulers.js.inc"

#include "compiler/tools/wave/embedded/strip.js.inc"

#include "compiler/tools/wave/embedded/traces.js.inc"

#include "compiler/tools/wave/embedded/readout.js.inc"

#include "compiler/tools/wave/embedded/controls.js.inc"
};

/* Copies the template from `*cursor` up to a placeholder, and steps over that. */
static void copy_until(struct text *out, const char **cursor, const char *placeholder) {
    const char *found = strstr(*cursor, placeholder);
    text_add_bytes(out, *cursor, (size_t)(found - *cursor));
    *cursor = found + strlen(placeholder);
}

void write_page(struct text *out, const struct wave_view *view) {
    const char *cursor = (const char *)template;
    copy_until(out, &cursor, "{{style}}");
    text_add_bytes(out, style_sheet, sizeof style_sheet);
    copy_until(out, &cursor, "{{data}}");
    write_page_data(out, view);
    copy_until(out, &cursor, "{{scripts}}");
    text_add_bytes(out, scripts, sizeof scripts);
    text_add(out, cursor);
}
