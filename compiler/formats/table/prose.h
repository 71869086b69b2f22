/* Whether a title, a remark or another line of words could hold a write. */
#pragma once

#include "compiler/formats/table/cells.h"

/* How much a word is like a number of a row, even a mistyped one such as Ox16 or l4. */
enum likeness { LIKE_A_WORD, LIKE_A_BARE_NUMBER, LIKE_A_MARKED_NUMBER };
enum likeness likeness_of(struct substring word);
/* Whether a line begins with a date or a gain, though "14 Feb" and "12 dB" are hexadecimal. */
bool begins_as_prose(struct substring line);
bool is_unit(struct substring word);
/* As "6 dB gain" and "6dB" do. */
bool begins_with_quantity(struct substring text);
/* Whether anything in the text could be an address and a value. */
bool could_hold_write(struct substring text);
/* Whether it has two marked numbers side by side, as a row or a call has. */
bool has_marked_pair(struct substring text);
/* Warns of a row's remark that seems to add a write, or to change one. `row` has the
 * row's own address and value, or is NULL. */
void check_remark(struct input_reader *reader, struct substring remark, const uint32_t row[2]);
