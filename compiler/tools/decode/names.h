/* Registers hold no names, so a lifted sheet's blocks are named after what they do. */
#pragma once

#include "compiler/model/program.h"
#include "compiler/model/sheet/sheet.h"

/* Names every block but the modes and plans that one of `programs` (or NULL) has named. */
void name_blocks(struct arena *arena, struct sheet *sheet, const struct programs *programs);
