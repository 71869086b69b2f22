/* What the parts of the loader share while they turn a description into a chip. */
#pragma once

#include "compiler/formats/chip/description.h"
#include "compiler/model/chip/assumptions.h"

enum { MAX_BANKS = 16, MAX_FIELDS = 8192, LAST_ADDRESS = 4095 };
static_assert(2 * MAX_FIELDS <= UINT16_MAX && LAST_ADDRESS <= UINT16_MAX,
              "the 16-bit members of a chip_word hold every address and every part of a field");

/* A field as it is read, with its addresses. The words that its parts point to are made
 * afterwards. */
struct loaded_field {
    struct chip_field field;
    size_t bank;
    uint32_t addresses[2];
    struct span span;      /* Of its name; nowhere for one that the base alone has. */
    struct span bits_span; /* Of its bits, likewise. */
};

struct loader {
    struct arena *arena;
    struct diagnostics *diagnostics;
    const struct description *description;
    const struct chip *base; /* An empty chip if the description has no base. */
    struct chip *chip;
    LIST(struct loaded_field *) fields_read; /* In the order of the chip's fields. */
    /* For the names that the description gives, their spans. */
    struct table spans;
};

/* The steps, in the order in which they are taken. Each leaves its part of `chip` filled in. */
void load_fields(struct loader *loader);
void load_words(struct loader *loader);
void load_properties(struct loader *loader);
/* A hash table for the names that have these hashes, as `struct chip` has them. */
const uint16_t *index_hashes(struct arena *arena, const uint32_t *hashes, size_t count,
                             size_t *size);
/* `builtin` is the chip whose back end a user's description has, and otherwise NULL. */
void load_assumptions(struct loader *loader, const struct chip *builtin);
/* The last step, for a user's description alone. It may replace `chip`. */
void load_turn_over(struct loader *loader, const struct chip *builtin);

/* One entry of `properties`, without its name. */
struct chip_property read_property(const struct loader *loader, const struct property_entry *entry);
/* Reports a property that has more codes than the field that it is mapped to. */
void check_field_holds(const struct loader *loader, const struct chip_property *property,
                       struct span span);
/* The property with a name such as "line.hblk", or NULL. */
const struct chip_property *property_like(const struct loader *loader, const struct chip *chip,
                                          const char *name);
/* The key in which a property goes beyond a built-in one, or NULL. */
const char *wider_key(const struct chip_property *own, const struct chip_property *widest);

/* Reports whatever the back end that was written for `builtin` could not compile for. */
void check_compatibility(const struct loader *loader, const struct chip *builtin);

/* Each of these reads one value, and reports a bad one. It gives the fallback for a value that
 * is bad or was left out. */

/* Whether a list is short enough, which is reported if not. */
bool within_count(const struct loader *loader, size_t count, size_t most, struct span span);
/* Whether the mapping at `owner` has the key, which is reported if not. */
bool require_key(const struct loader *loader, struct span owner, struct scalar value,
                 const char *key);

int64_t read_whole(const struct loader *loader, struct scalar value, int64_t minimum,
                   int64_t maximum, int64_t fallback);
struct rational read_fraction(const struct loader *loader, struct scalar value,
                              struct rational fallback);
/* The index of one of the words, which end with NULL. */
int read_choice(const struct loader *loader, struct scalar value, const char *const *words,
                int fallback);
const char *read_text(struct scalar value, const char *fallback);
/* An identifier, in lower case. */
const char *read_name(const struct loader *loader, struct scalar value, const char *fallback);
/* The values on each side of a separator; without one, both are the whole value. */
void split_scalar(const struct loader *loader, struct scalar value, const char *separator,
                  struct scalar sides[2]);
bool is_identifier(const char *text);
const char *in_lower_case(struct arena *arena, const char *text);

/* Remembers where a name was given, and reports it if it had been given before. */
bool claim_name(struct loader *loader, const char *kind, struct scalar name);
bool name_is_claimed(const struct loader *loader, const char *kind, const char *name);
/* Where it was given, or else where the description begins. */
struct span span_of_name(const struct loader *loader, const char *kind, const char *name);
