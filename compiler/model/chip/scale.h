/* Between a physical value and the nearest code that a chip has for it. */
#pragma once

#include "compiler/model/chip/chip.h"

int32_t scale_first_code(const struct scale *scale);
int32_t scale_last_code(const struct scale *scale);
/* Exact on a straight segment, and to a millionth on a curved one. Beyond an end, the segment
 * there goes on. */
struct rational scale_value(const struct scale *scale, int32_t code);
/* The nearest code, halves up. False if the value rounds to a code beyond either end; `*code` is
 * then that end. */
bool scale_nearest(const struct scale *scale, struct rational value, int32_t *code);
/* The code that a field's bits stand for, on a scale that may have negative codes. */
int32_t scale_code_of(const struct scale *scale, const struct chip_field *field, uint32_t bits);
