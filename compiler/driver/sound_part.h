/* The part of a sheet with errors that a back end can still be given, so that an error in one
 * block hides none that the back end would find in another. */
#pragma once

#include "compiler/driver/compile.h"

/* Lowers what is sound in the compilation's sheet, only for the errors that this finds. */
void check_sound_part(const struct compilation *compilation, const struct backend *backend);
