/* What a sheet comes to: rates, exposures, roundings, slots and the programs' sizes. */
#pragma once

#include "compiler/driver/compile.h"

/* Both take a compilation that has its programs. */
void write_report(struct text *out, const struct compilation *compilation);
void write_json_report(struct text *out, const struct compilation *compilation);
