/* Seeded random sheets that are valid for the AD9937, and between them use all its features. */
#pragma once

#include "tests/harness/harness.h"

/* What may be planted in an otherwise valid sheet. */
enum fault {
    NO_FAULT,
    HBLK_OUT_OF_ORDER,
    REGION_PAST_THE_END,
    CLAMP_PAST_THE_END,
    LINES_THAT_DISAGREE,
    THIRD_MODE,
    FAULT_COUNT
};

const char *random_sheet(uint64_t seed, enum fault fault);
