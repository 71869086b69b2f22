/* The readings of a datasheet that no document settles, and how one is turned over: replaced by
 * its alternative, so that all which is compiled for the chip follows that instead. */
#pragma once

#include "compiler/base/arena.h"
#include "compiler/model/chip/chip.h"

/* What happens if a reading is wrong, the worst first. */
enum risk { RISK_SENSOR, RISK_NO_PICTURE, RISK_WRONG_PICTURE, RISK_SLIGHT, RISK_COUNT };

/* The other reading. One that changes nothing here is followed by the back end's own code. */
struct alternative {
    const char *reading; /* NULL where there is no plain alternative. */
    /* The register fields that then have another coding. In a name, '#' stands for any number and
     * '@' for any label. */
    const char *const *fields;
    size_t field_count;
    enum field_coding coding;
    bool reverses_bit_order;
    bool decimal_addresses; /* In the first bank, 0x12 becomes 12. */
    /* Its words and scale replace those of the chip's property of that name, unless it has none. */
    struct chip_property property;
};

struct assumption {
    const char *name; /* NULL in a description that gives only subjects. */
    const char *subject;
    const char *reading;
    const char *evidence; /* What related chips say; empty if nothing is known. */
    const char *bench;    /* How someone with the chip can check it. */
    enum risk risk;
    bool always; /* Every sheet depends on it. */
    bool turned_over;
    struct alternative otherwise;
};

/* As a description spells them; ends with NULL. */
extern const char *const risk_words[RISK_COUNT + 1];
/* "no picture". */
const char *describe_risk(enum risk risk);

/* NULL if there is none. */
const struct assumption *chip_assumption(const struct chip *chip, const char *name);
bool is_turned_over(const struct chip *chip, const char *name);
/* A copy of the chip with one of its assumptions, which must have an alternative, turned over, or
 * turned back if it already was. */
struct chip *turn_over(struct arena *arena, const struct chip *chip, const char *name);

/* Whether a name from an alternative's `fields` stands for a field. */
bool names_field(const char *pattern, const char *field_name);
