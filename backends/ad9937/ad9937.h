/* What the files of the AD9937's back end share.
 *
 * The chip has two banks of mode registers, each one field of five regions, and a control word
 * that picks one. Patterns and pulses lie in slots that both banks draw on. Each feature has a
 * file, in which its lowering stands beside the lifting that undoes it. */
#pragma once

#include "compiler/codegen/signals.h"
#include "compiler/codegen/slots.h"

#include <inttypes.h>

enum {
    CONTROL_WORDS = 0, /* The first bank of the chip's description. */
    BANK_COUNT = 2,
    REGION_COUNT = 5,
    ALL_REGIONS = BANK_COUNT * REGION_COUNT,
    UNUSED_REGION = 0, /* The start of a region that never begins. */
    PHASE_COUNT = 4,
    PATTERN_SLOTS = 3,
    MEMORY_SLOTS = 2,
    PULSE_TOGGLES = 2, /* Of a V pin, LM, a gate or the substrate. */
    LINE_TOGGLES = 4   /* Of HD, HBLK, CLPOB or PBLK. */
};

#define BANK_LABEL(bank) ((bank) == 0 ? "A" : "B")
/* A field of a mode bank: IN_BANK(1, "HDTOG#", 3) is HDTOG3_B. */
#define IN_BANK(bank, pattern, ...) LABELLED(BANK_LABEL(bank), pattern "_@", __VA_ARGS__)
#define OF_BANK(bank, name) IN_BANK(bank, name, 0)

/* A mode that is being lowered into a bank. */
struct bank {
    size_t index;
    const struct mode *mode;
    const struct field *field;
    /* Each region's line. Unused regions repeat the last one, as they do at reset. */
    const struct line *lines[REGION_COUNT];
};

struct banks {
    struct bank items[BANK_COUNT];
    size_t count;
};

/* The state of a lift, with the block that was made from each slot in use. */
struct bank_lifter {
    const struct lifting *lifting;
    const struct registers *registers;
    struct pattern *patterns[PATTERN_SLOTS];
    struct memory *memories[MEMORY_SLOTS];
    struct memory *idle_memory; /* Holds LM high in a sheet whose lines never pulse it. */
};

/* One region word of a bank. */
struct region_place {
    size_t bank;
    size_t region;
};

extern const struct backend ad9937_backend;

/* ad9937.c. The number of a bank's last word. */
uint32_t ad9937_page_length(const struct chip *chip, size_t bank);

/* reliances.c */
void ad9937_find_reliances(const struct reliance_search *search);

/* programs.c */
/* The line of a mode's field in which the chip takes new values. */
int64_t ad9937_vd_line(const struct sheet *sheet, const struct mode *mode);
void ad9937_check_late_vd(const struct lowering *lowering, const struct banks *banks);
void ad9937_write_program(struct program_builder *builder, const struct sheet *sheet,
                          const struct configuration *configuration,
                          const struct program_state *state);
void ad9937_write_exposure(struct program_builder *builder,
                           const struct configuration *configuration, size_t mode);

/* modes.c */
void ad9937_check(const struct lowering *lowering);
void ad9937_lower(const struct lowering *lowering);
void ad9937_lift(const struct lifting *lifting);

/* settings.c. The first converts a V pin's level between the sensor and the chip, either way. */
bool ad9937_through_driver(const struct sheet *sheet, bool level);
void ad9937_lower_settings(const struct lowering *lowering);
void ad9937_lift_settings(const struct lifting *lifting);
void ad9937_lower_sync(const struct lowering *lowering, const struct bank *bank);
struct sync_pulses ad9937_lift_sync(const struct bank_lifter *lifter, size_t bank);

/* patterns.c */
void ad9937_lower_patterns(const struct lowering *lowering, const struct banks *banks);
void ad9937_lift_patterns(struct bank_lifter *lifter, const bool lifted[BANK_COUNT]);
/* Reports a region that selects a pattern past the last. */
void ad9937_check_selector(struct diagnostics *diagnostics, const struct registers *registers,
                           struct region_place place);
void ad9937_lift_line_pattern(const struct bank_lifter *lifter, struct region_place place,
                              struct line *line);

/* A counted waveform has the toggles that lie within its pattern's length. */
void ad9937_lower_counted(const struct lowering *lowering, const struct toggle_fields *fields,
                          const struct waveform *waveform, struct number length);
struct waveform ad9937_lift_counted(const struct bank_lifter *lifter,
                                    const struct toggle_fields *fields, bool initial,
                                    int64_t length);
/* A field that holds a count less one. */
void ad9937_lower_length(struct registers *registers, struct field_name name, struct number length);
struct number ad9937_lift_length(const struct registers *registers, struct field_name name);
bool ad9937_region_is_used(const struct registers *registers, struct region_place place);

/* gate.c. `control` has the words that a mode's program writes. */
void ad9937_lower_gates(const struct lowering *lowering, const struct banks *banks);
void ad9937_lift_gate(const struct bank_lifter *lifter, size_t bank,
                      const struct registers *control, struct gate *gate);

void ad9937_lower_single_pulses(const struct lowering *lowering, const struct banks *banks);
void ad9937_check_single_pulses(const struct lowering *lowering);
void ad9937_select_single_pulses(const struct sheet *sheet, const struct gate *gate,
                                 struct registers *control);

/* memory.c */
void ad9937_lower_memories(const struct lowering *lowering, const struct banks *banks);
void ad9937_lift_memories(struct bank_lifter *lifter, const bool lifted[BANK_COUNT]);
void ad9937_lift_line_memory(const struct bank_lifter *lifter, struct region_place place,
                             struct line *line);
void ad9937_lower_special_h(const struct lowering *lowering, const struct banks *banks);
void ad9937_lift_special_h(const struct lifting *lifting);

/* blanking.c */
void ad9937_lower_blanking(const struct lowering *lowering, const struct bank *bank);
/* Whether a range of lines, which may wrap, is still on as a line begins. */
bool ad9937_runs_into(const struct waveform *range, const struct field *field, int64_t line);
/* Sees to the masks that one mode leaves on as the other begins. */
void ad9937_end_carried_masks(const struct lowering *lowering, const struct banks *banks);
void ad9937_lift_line_blanking(const struct bank_lifter *lifter, struct region_place place,
                               struct line *line);
void ad9937_lift_field_blanking(const struct bank_lifter *lifter, size_t bank, struct field *field);

/* The substrate, in settings.c. Selecting a NULL plan ends any plan that is running. */
void ad9937_lower_substrate(const struct lowering *lowering, const struct banks *banks);
void ad9937_select_plan(const struct lowering *lowering, const struct shutter *plan,
                        struct registers *control);
struct waveform ad9937_lift_substrate(const struct bank_lifter *lifter, size_t bank);
bool ad9937_pulses_substrate(const struct registers *control, const struct mode *mode);
/* What a mode's own program leaves of them. */
void ad9937_lift_mode_pulses(const struct bank_lifter *lifter, const struct registers *control,
                             struct mode *mode);
void ad9937_lift_plan(const struct bank_lifter *lifter, const struct registers *control,
                      struct shutter *plan);
