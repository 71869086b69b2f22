/* Registers hold no names, so a lifted sheet's blocks are named after what they do. */
#pragma once

#include "compiler/program/program.h"
#include "compiler/sheet/sheet.h"

/* Whether a sheet may give a block this name. */
bool is_valid_name(const char *name);

/* Names every block but the modes and plans that one of `programs` (or NULL) has named. */
void name_blocks(struct arena *arena, struct sheet *sheet, const struct programs *programs);
