/* A register table or a build's output that was given in place of a sheet. */
#pragma once

#include "compiler/base/diagnostic.h"

/* For a file that could not be parsed. If it is plainly no sheet, one message that says what it is
 * replaces all the others. */
void blame_wrong_file(struct diagnostics *diagnostics, const char *path,
                      struct file_contents contents);
