/* The checks of a row under a heading of more than two columns. */
#pragma once

#include "compiler/formats/table/heading.h"

/* `address` and `value` are what was read from the row. A column that has had its warning is marked
 * in `heading`. False after a fault that every further row would repeat. */
bool check_columns(struct input_reader *reader, struct table_heading *heading,
                   const struct table_cells *cells, uint32_t address, uint32_t value);
/* For what only all the rows under a heading show. */
void finish_columns(struct input_reader *reader, const struct table_heading *heading);
