/* `ccdtc report`: a sheet's rates, exposures, roundings, slots and program sizes, and the assumed
 * readings that it depends on. */
#pragma once

#include "compiler/analysis/charge/picture.h"
#include "compiler/driver/compile.h"

/* Both take a compilation that has its programs. */
void write_report(struct text *out, const struct compilation *compilation);
void write_json_report(struct text *out, const struct compilation *compilation);

/* ---- The figures that both forms of the report show ---- */

/* The sheet as written, which has the user's names, unless its `registers` block changed the
 * timing: then the sheet that was lifted from the registers. */
const struct sheet *reported_sheet(const struct compilation *compilation);

/* A time of the sheet as written, in pixels of the clock that the chip really runs on. */
struct rational at_real_clock(const struct compilation *compilation, struct rational pixels);

/* A plan's exposure as the sheet asked for it, and as measured on the edges; both in pixels. */
struct exposure_figures {
    struct rational asked;
    struct rational obtained;
};

struct exposure_figures exposure_figures(const struct compilation *compilation,
                                         const struct sheet *sheet, const struct shutter *shutter);

/* The shortest and longest exposure of a mode within a field, in pixels. False if it has no
 * shutter. */
bool exposure_limits(struct arena *arena, const struct sheet *sheet, const struct mode *mode,
                     struct rational *shortest, struct rational *longest);

/* Where a mode's rows arrive, with the bands. */
const struct picture *mode_picture(struct arena *arena, const struct sheet *sheet,
                                   const struct mode *mode);

struct region_size {
    int64_t lines;
    int64_t line_length;
    struct rational pixels;
};

struct region_size region_size(const struct field *field, size_t region);
/* How often a second the mode runs through all its fields. */
struct rational mode_rate(const struct sheet *sheet, const struct mode *mode);

struct program_figures {
    int64_t transfers;
    int64_t bits;
    struct rational wire_seconds; /* At the serial port's top clock rate. */
    int64_t delay_microseconds;
    int64_t fields_waited;
};

struct program_figures program_figures(const struct chip *chip, const struct program *program);

/* How far rounding moved a value, in per cent; invalid for a value of 0. */
struct rational rounding_percent(const struct rounding *rounding);

struct roundings {
    LIST(struct rounding) list;
};

/* The values that the chip gets other than the sheet asked, in the order of its text. */
struct roundings find_roundings(const struct compilation *compilation);
