/* What the files of the AD9925's back end share. Lowering first allocates the chip's slots to
 * the sheet's blocks, and then fills them. Lifting goes from the registers back to a sheet. */
#pragma once

#include "backends/ad9925/encoding.h"

extern const struct backend ad9925_backend;

/* Slot allocation. A slot holds more than the block that it is named after: a pattern's slot
 * also has its line's masks or holds, and one register that is a length, a multiplier or a
 * start. So a block that is used in several ways takes several slots. */

enum pattern_purpose {
    PURPOSE_REPEATED,   /* In a line; VPATLEN is its length. */
    PURPOSE_MULTIPLIED, /* In a region with a multiplier; VPATLEN is the step. */
    PURPOSE_SECOND,     /* In a gate; VPATLEN is its start. */
    PURPOSE_RESTING     /* No toggles: for a line or a gate that has no pattern. */
};

/* The slot number of a block that did not fit. That has been reported, and the block is not
 * lowered. */
#define NO_SLOT SIZE_MAX

struct pattern_slot {
    size_t number;
    const struct pattern *pattern; /* NULL if it only rests. */
    enum pattern_purpose purpose;
    struct number parameter;       /* The step or the start. */
    const struct waveform *pauses; /* The masks or holds of its lines, or NULL. */
    int64_t levels;                /* A flag for each V pin that begins high. */
    int64_t lead, v78_lead;        /* Pixels by which each counter starts before its line says. */
    const char *user_kind;         /* What needs it, for a message. */
    const struct heading *user;
};

struct sequence_slot {
    size_t number;
    const struct line *line;
    struct number multiplier;
    struct number repeat; /* That of its regions, if they are sweeps of so many rows. */
    bool swept;           /* Some region sweeps it. */
    const struct pattern_slot *pattern;
};

struct field_slot {
    const struct field *field;
    const struct sequence_slot *sequences[FIELD_REGIONS];
    const struct pattern_slot *second; /* NULL without a gate. */
};

struct allocation {
    LIST(struct pattern_slot *) patterns;
    LIST(struct sequence_slot *) sequences;
    LIST(struct field_slot) fields; /* Indexed by slot number. */
};

/* Reports what does not fit. */
struct allocation allocate_slots(const struct lowering *lowering);
/* Rewrites the patterns' slots, where it can, so that none has a toggle at pixel 0. */
void avoid_zero_toggles(const struct lowering *lowering, const struct allocation *allocation);
/* The slots of a mode's fields; 0 for one that found no room. */
struct slot_cycle cycle_of_mode(const struct allocation *allocation, const struct mode *mode);
/* A line's holds, or else its masks. NULL if it has neither, or no pattern for them to act on. */
const struct waveform *line_pauses(const struct line *line);
/* A flag for each V pin that begins high. */
int64_t pattern_levels(const struct pattern *pattern);
/* Whether any of its pins from that one on has a toggle. The pattern may be NULL. */
bool toggles_from(const struct pattern *pattern, size_t first_pin);
/* Whether a pattern lowers to the same registers as a slot of PURPOSE_RESTING. */
bool pattern_rests(const struct pattern *pattern);

/* Lowering. Each function reports what the chip cannot hold. */
void ad9925_lower_settings(const struct lowering *lowering);
void ad9925_check(const struct lowering *lowering);
bool ad9925_needs_raw_override(const struct sheet *sheet, const struct chip_field *field,
                               int64_t value);
void ad9925_lower_patterns(const struct lowering *lowering, const struct allocation *allocation);
void ad9925_lower_sequences(const struct lowering *lowering, const struct allocation *allocation);
void ad9925_lower_fields(const struct lowering *lowering, const struct allocation *allocation);
/* What `standby`, the modes and the shutter plans change. */
void ad9925_lower_programs(const struct lowering *lowering, const struct allocation *allocation);

/* The sheet to lower: the one written, unless its modes' `gates` must go into copies of their
 * fields. */
const struct sheet *ad9925_with_safe_gates(const struct lowering *lowering);
const char *ad9925_describe_passing_gates(struct arena *arena,
                                          const struct configuration *configuration,
                                          const struct program_state *mode);

/* The distinct gate pulses, indexed by slot number. */
struct gate_pulses {
    LIST(const struct waveform *) list;
    size_t room;
};

/* Those of the fields that some mode runs, even if they are more than there is room for. */
struct gate_pulses find_gate_pulses(const struct lowering *lowering);
/* Warns of a line so long that its counter passes the position of the unused toggles. */
void warn_of_long_line(const struct lowering *lowering, struct number length);

/* The programs and setters, as `struct backend` describes them. */
void ad9925_write_program(struct program_builder *builder, const struct sheet *sheet,
                          const struct configuration *configuration,
                          const struct program_state *state);
void ad9925_write_exposure(struct program_builder *builder,
                           const struct configuration *configuration, size_t mode);

void ad9925_find_reliances(const struct reliance_search *search);

/* Lifting starts at the programs and follows their cycles to fields, sequences and patterns, so
 * slots that nothing selects are never read. */

/* A block that was made from a slot. One slot may give several: a pattern reads differently with a
 * multiplier, and a field under a gate override. */
struct lifted_block {
    size_t slot;
    int64_t variant;
    struct heading *heading;
};

struct lifted_blocks {
    LIST(struct lifted_block) list; /* In the order of their slots. */
};

struct lifter {
    const struct lifting *lifting;
    const struct registers *base;
    struct lifted_blocks patterns;
    struct lifted_blocks lines;
    struct lifted_blocks fields;
};

void ad9925_lift_settings(const struct lifting *lifting);
void ad9925_lift_programs(struct lifter *lifter);
/* The field in a slot, whose gate also has those of `unmasked_pins` that select a pulse. */
const struct field *ad9925_lift_field(struct lifter *lifter, size_t slot, int64_t unmasked_pins);
/* Adds the patterns, lines and fields to the sheet, in an order that gives them the same slots. */
void ad9925_declare_blocks(struct lifter *lifter);

/* A name such as "line3" that no program or block has yet. */
const char *fresh_name(const struct lifter *lifter, const char *kind, size_t number);
/* The slot that a field selects. One that the chip does not have is reported, and read as 0. */
size_t selected_slot(const struct lifter *lifter, struct field_name name, struct number selected,
                     const char *limit);
/* A range with both ends, or no toggles if neither is used. */
struct waveform pulse_between(struct arena *arena, struct number start, struct number end);
