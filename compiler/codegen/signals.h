/* Lowering and lifting for the signals that several chips store in the same way. */
#pragma once

#include "compiler/codegen/backend.h"

/* What a register holds for a step within a pixel. */
int64_t step_code(const struct chip *chip, int64_t step);
/* The step that a field holds. A code between two quadrants is reported, and read as the last
 * step of the quadrant before. */
struct number lift_step(const struct lifting *lifting, struct field_name name);

/* A field's value, with its span. */
struct number lift_number(const struct registers *registers, struct field_name name);

/* The fields of a high-speed clock. A low pulse is stored as the high pulse that lies between two
 * of them, since no datasheet says all that the `polarity` affects. It may be NULL. */
struct clock_fields {
    const char *rise;
    const char *fall;
    const char *polarity;
    int64_t upright; /* The polarity with which the pin goes high at `rise`. */
};

void lower_clock(const struct lowering *lowering, const struct clock_fields *fields,
                 const struct waveform *clock);
struct waveform lift_clock(const struct lifting *lifting, const struct clock_fields *fields);

/* `count` fields whose names differ in one number, which rises from that in `first`. */
struct toggle_fields {
    struct field_name first;
    size_t varying; /* Which of the name's numbers, from 0. */
    size_t count;
    int64_t delay; /* Pixels by which the chip delays each toggle: the fields hold that less. */
};

struct field_name toggle_field(const struct toggle_fields *fields, size_t index);
/* Parks the fields that are left over. Reports a waveform with too many toggles, a toggle that
 * would read as parked, and one too early for the delay. */
void lower_toggles(const struct lowering *lowering, struct registers *registers,
                   const struct toggle_fields *fields, const struct waveform *waveform);
/* The toggles that are not parked, in the order of their fields. Each has `h1_high` false. */
struct waveform lift_toggles(struct arena *arena, const struct registers *registers,
                             const struct toggle_fields *fields, bool initial);
/* As lift_toggles, for a property whose ranges need both ends. A pulse that never ends is given
 * a parked toggle as its end, so that the checks report it as running past the line. */
struct waveform lift_pulses(struct arena *arena, const struct registers *registers,
                            const struct toggle_fields *fields);
/* Gives every range of a lifted HBLK that level of H1. */
void set_blanking_level(struct arena *arena, struct waveform *hblk, bool h1_high);

/* Between a line's parity in the sheet and in the chip, either way round. */
static inline enum parity parity_on_chip(const struct chip *chip, enum parity parity) {
    return is_turned_over(chip, "odd_lines") == (parity == EVEN) ? ODD : EVEN;
}

/* Several chips number their power states 0 for running, and 1 to 3 for ever deeper standby. Any
 * code but those of the two lighter depths is read as the deepest. */
int64_t standby_code(int64_t depth);
enum standby_depth standby_depth_of(int64_t code);

/* A field that is 1 where the input clock is twice the pixel clock. */
void lower_divider(const struct lowering *lowering, const char *field);
void lift_divider(const struct lifting *lifting, const char *field);
