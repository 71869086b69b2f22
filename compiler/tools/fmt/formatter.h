/* The one way to lay a sheet out. Only white space changes. ccdtc(1) describes the style. */
#pragma once

#include "compiler/base/diagnostic.h"

/* The source's text in that style. NULL, with an error reported, if it does not parse. */
const char *format_source(const struct source *source, struct diagnostics *diagnostics);

/* The same for a file's bytes, which keep their encoding and their line ends. Nothing of the result
 * may be used if an error was reported. */
struct text format_file(const char *path, struct file_contents contents,
                        struct diagnostics *diagnostics);

/* For a sheet that ccdtc itself has written. It comes back as it is if it does not parse. */
struct text format_text(struct text text);
