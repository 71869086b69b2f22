/* What the parts of the `header` format share. header.c puts them in order. */
#pragma once

#include "compiler/analysis/charge/picture.h"
#include "compiler/codegen/template.h"
#include "compiler/formats/header/c_source.h"
#include "compiler/formats/header/ramp.h"

struct header_writer {
    struct arena *arena;
    struct text *text;
    const struct emission *emission;
    struct built_sheet built;
    const char *prefix;       /* "cam" */
    const char *macro_prefix; /* "CAM" */
    uint32_t crc;
    /* Each is empty where there is no setter. */
    struct ramps gain;
    struct ramps black_level;
    struct ramps *exposures;         /* One for each mode. */
    bool sets_exposure;              /* Some mode has an exposure setter. */
    const struct picture **pictures; /* One for each mode. */
    const char *obstacle;            /* Why the header cannot be written, or NULL. */
};

/* "cam_mode_live". */
const char *program_array_name(const struct header_writer *header, const struct program *program);
/* PREFIX_KIND_for_SUBJECT: "cam_ramps_for_gain". */
const char *table_name(const struct header_writer *header, const char *kind, const char *subject);

/* macros.c */
void add_header_macros(const struct header_writer *header);

/* setters.c */
void choose_ramps(struct header_writer *header);
void add_setters(const struct header_writer *header);
/* The members of a struct ccdt_bits, for a number that goes out from `first_bit` of a transfer. */
void add_bits_members(const struct header_writer *header, const struct program *program,
                      size_t step, size_t first_bit, size_t width);

/* camera_tables.c */
void add_camera_tables(struct header_writer *header);
