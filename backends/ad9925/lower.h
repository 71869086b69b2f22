/* From a sheet to the AD9925's registers, one kind of block at a time. Each function reports what
 * the chip cannot hold, and has a file of its own. */
#pragma once

#include "backends/ad9925/layout.h"

void ad9925_lower_settings(const struct lowering *lowering);
bool ad9925_exceeds_sheet(const struct sheet *sheet, const struct chip_field *field, int64_t value);
void ad9925_lower_patterns(const struct lowering *lowering, const struct layout *layout);
void ad9925_lower_sequences(const struct lowering *lowering, const struct layout *layout);
void ad9925_lower_fields(const struct lowering *lowering, const struct layout *layout);
/* What `standby`, the modes and the shutter plans change. */
void ad9925_lower_programs(const struct lowering *lowering, const struct layout *layout);

/* Whether a still's program switches to the readout's fields as the exposure ends, in a stage of
 * its own. Otherwise one cycle holds the fields of both. */
bool readout_is_paced(const struct sheet *sheet, const struct shutter *shutter);
/* Warns of a line so long that its counter passes the position of the unused toggles. */
void warn_of_long_line(const struct lowering *lowering, struct number length);
