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

/* A mode on its way into a bank. */
struct bank {
    size_t index;
    const struct mode *mode;
    const struct field *field;
    /* Those of the regions. Past the last region, its line is repeated, as it is at reset. */
    const struct line *lines[REGION_COUNT];
};

struct banks {
    struct bank items[BANK_COUNT];
    size_t count;
};

/* A sheet on its way out of the registers, with the block of each slot that is in use. */
struct reading {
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

/* lower.c and lift.c */
void ad9937_lower(const struct lowering *lowering);
void ad9937_lift(const struct lifting *lifting);

/* settings.c. Between the level of a V pin at the sensor and at the chip, in either direction. */
bool ad9937_through_driver(const struct sheet *sheet, bool level);
void ad9937_lower_settings(const struct lowering *lowering);
void ad9937_lift_settings(const struct lifting *lifting);
void ad9937_lower_sync(const struct lowering *lowering, const struct bank *bank);
struct sync_pulses ad9937_lift_sync(const struct reading *reading, size_t bank);

/* patterns.c */
void ad9937_lower_patterns(const struct lowering *lowering, const struct banks *banks);
void ad9937_lift_patterns(struct reading *reading, const bool lifted[BANK_COUNT]);
void ad9937_lift_line_pattern(const struct reading *reading, struct region_place place,
                              struct line *line);

/* counter.c. A counted waveform has the toggles that lie within its pattern's length. */
struct waveform ad9937_delayed(struct arena *arena, const struct waveform *waveform, int64_t delay);
void ad9937_lower_counted(const struct lowering *lowering, const struct toggle_fields *fields,
                          const struct waveform *waveform, struct number length);
struct waveform ad9937_lift_counted(const struct reading *reading,
                                    const struct toggle_fields *fields, bool initial,
                                    int64_t length);
/* A field that holds a count less one. */
void ad9937_lower_length(struct registers *registers, struct field_name name, struct number length);
struct number ad9937_lift_length(const struct registers *registers, struct field_name name);
bool ad9937_region_is_used(const struct registers *registers, struct region_place place);

/* gate.c. `control` has the words that a mode's program writes. */
void ad9937_lower_gates(const struct lowering *lowering, const struct banks *banks);
void ad9937_lift_gate(const struct reading *reading, size_t bank, const struct registers *control,
                      struct gate *gate);

/* single_pulses.c */
void ad9937_lower_single_pulses(const struct lowering *lowering, const struct banks *banks);
void ad9937_check_single_pulses(const struct lowering *lowering);
void ad9937_select_single_pulses(const struct sheet *sheet, const struct gate *gate,
                                 struct registers *control);
const struct pattern *ad9937_lift_single_pulses(const struct reading *reading,
                                                const struct registers *control);

/* memory.c and special_h.c */
const struct memory *ad9937_running_memory(const struct line *line);
void ad9937_lower_memories(const struct lowering *lowering, const struct banks *banks);
void ad9937_lift_memories(struct reading *reading, const bool lifted[BANK_COUNT]);
void ad9937_lift_line_memory(const struct reading *reading, struct region_place place,
                             struct line *line);
void ad9937_lower_special_h(const struct lowering *lowering, const struct banks *banks);
void ad9937_lift_special_h(const struct lifting *lifting);

/* blanking.c */
void ad9937_lower_blanking(const struct lowering *lowering, const struct bank *bank);
void ad9937_lift_line_blanking(const struct reading *reading, struct region_place place,
                               struct line *line);
void ad9937_lift_field_blanking(const struct reading *reading, size_t bank, struct field *field);

/* substrate.c. A plan of NULL ends any that ran. */
void ad9937_lower_substrate(const struct lowering *lowering, const struct banks *banks);
void ad9937_select_plan(const struct lowering *lowering, const struct shutter *plan,
                        struct registers *control);
struct waveform ad9937_lift_substrate(const struct reading *reading, size_t bank);
bool ad9937_pulses_substrate(const struct registers *control, const struct mode *mode);
void ad9937_lift_plan(const struct reading *reading, const struct registers *control,
                      struct shutter *plan);

/* check.c */
void ad9937_check(const struct lowering *lowering);

/* sequence.c */
void ad9937_sequence(struct program_builder *builder, const struct sheet *sheet,
                     const struct configuration *configuration, const struct program_state *state);
void ad9937_write_gain(struct program_builder *builder, const struct configuration *configuration);
void ad9937_write_exposure(struct program_builder *builder,
                           const struct configuration *configuration, size_t mode);

/* port.c. The control words are the first bank of the chip's description; pages are the rest. */
enum { CONTROL_WORDS = 0 };
/* The number of a page's last word; its first is 1. */
uint32_t ad9937_page_length(const struct chip *chip, size_t bank);
void ad9937_pack(struct program_builder *builder, const struct write *writes, size_t count);
void ad9937_unpack(struct replay *replay);
void ad9937_take_row(struct replay *replay, uint32_t address, uint32_t value);
void ad9937_end_table(struct replay *replay);
