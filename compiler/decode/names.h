/* Registers hold no names, so a lifted sheet's blocks are named after what they do. */
#pragma once

#include "compiler/sheet/sheet.h"

/* Whether a sheet may give a block this name. */
bool is_valid_name(const char *name);

/* Names every pattern, memory, line and field. Modes and plans keep the names that they have. */
void name_blocks(struct arena *arena, struct sheet *sheet);
