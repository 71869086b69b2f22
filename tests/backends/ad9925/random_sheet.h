/* Seeded sheets that between them use every feature of the chip. Each is free of errors by the way
 * in which it is made, though it would move no sensor's charge. */
#pragma once

#include <stdint.h>

const char *random_sheet(uint64_t seed);
