/* When a chip cannot do something, the message names the chips that can. */
#pragma once

#include "compiler/base/diagnostic.h"
#include "compiler/model/chip/chip.h"

/* Each adds a note such as "the X and the Y can do this", or says that no chip can. */

/* Chips that take the property (any of the block, for NULL), and `word` as its value if given. */
void note_chips_with(struct diagnostic *diagnostic, const char *block, const char *property,
                     const char *word);
/* Chips whose property has a `most` of at least `count` toggles, entries or blocks. */
void note_chips_holding(struct diagnostic *diagnostic, const char *block, const char *property,
                        int64_t count);
/* Chips that can set the property apart from `other`, which is named with its block. */
void note_chips_separating(struct diagnostic *diagnostic, const char *block, const char *property,
                           const char *other);
/* Chips on which a property of a line may differ in each of that many regions of a field. */
void note_chips_varying(struct diagnostic *diagnostic, const char *property, int64_t regions);
/* Chips whose limit of that name is at least `needed`. A feature that only some chips have is
 * written as a limit of 1. */
void note_chips_reaching(struct diagnostic *diagnostic, const char *limit, int64_t needed);
