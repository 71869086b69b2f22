/* Chips' descriptions as people read them. */
#pragma once

#include "compiler/base/text.h"
#include "compiler/model/chip/assumptions.h"

/* Lists of chips end with NULL. */

/* A line for each chip. */
void describe_chips(struct text *out, const struct chip *const *chips);
/* Its serial port, limits, properties, fields and assumptions. */
void describe_chip(struct text *out, const struct chip *chip);
/* Its limits, words and register field on one line, or "". */
const char *describe_chip_property(struct arena *arena, const struct chip_property *property);
/* One of them, indented. `cause` says what in a sheet depends on it, or is NULL. */
void describe_assumption(struct text *out, const struct assumption *assumption, const char *cause);
/* A Markdown page of every chip's assumptions. */
void describe_assumptions(struct text *out, const struct chip *const *chips);
