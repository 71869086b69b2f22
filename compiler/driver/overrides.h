/* What a sheet comes to once its `registers` block is applied. */
#pragma once

#include "compiler/codegen/backend.h"

/* The registers of `lowering`, lifted to a sheet. Its blocks have the names, and all else that no
 * register holds, of those in the sheet as written. With `checked` it is held to the rules again,
 * and what the block has brought about is reported. NULL if the registers describe no timing. */
const struct sheet *lift_overridden(const struct backend *backend, const struct lowering *lowering,
                                    bool checked);
