/* The part of the header's first comment that says what the board must do for its programs. */
#pragma once

#include "compiler/formats/format.h"

/* Lines of a block comment. They list only what this chip and this sheet need. */
/* `camera_waits` says that a call of the camera waits for VD, even if no program does. */
void add_board_duties(struct text *text, const struct emission *emission, bool camera_waits);
