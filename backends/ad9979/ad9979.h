/* The AD9979: what the parts of its back end share. */
#pragma once

#include "compiler/codegen/signals.h"

enum {
    SCP_COUNT = 9,
    CYCLE_PLACES = 7,
    SELECTABLE_SLOTS = 32, /* H patterns, or fields, that a five-bit select can name. */
    UNREACHED = 8191       /* A pixel or a line that the counters do not reach. */
};

/* The values of PRIMARY_ACTION (Table 15). */
enum counter_action {
    COUNTER_IDLE = 0,
    COUNTER_ONCE = 1,
    COUNTER_REPEATING = 2,
    COUNTER_DELAYED = 3,
    COUNTER_STOPPED = 7
};

/* The values of GPx_PROTOCOL (Table 16). */
enum gpo_protocol {
    PROTOCOL_IDLE = 0,
    PROTOCOL_EACH_FIELD = 1,
    PROTOCOL_FIRST_COUNT = 2,
    PROTOCOL_EACH_COUNT = 3
};

extern const struct backend ad9979_backend;

/* settings.c: the high-speed clocks, and standby. */
void ad9979_lower_settings(const struct lowering *lowering);
void ad9979_lift_settings(const struct lifting *lifting);
bool ad9979_needs_raw_override(const struct sheet *sheet, const struct chip_field *field,
                               int64_t value);

/* gpo.c: the general-purpose outputs. */
void ad9979_lower_gpos(const struct lowering *lowering);
void ad9979_lift_gpos(const struct lifting *lifting);
enum counter_action ad9979_counter_action(const struct sheet *sheet);

/* blanking.c: the HBLK of one H pattern. */
bool ad9979_same_blanking(const struct line *left, const struct line *right);
void ad9979_lower_blanking(const struct lowering *lowering, const struct line *written,
                           size_t pattern);
struct number ad9979_lift_hblk_divider(const struct lifting *lifting);
void ad9979_lift_blanking(const struct lifting *lifting, const struct registers *registers,
                          size_t pattern, struct line *line);
void ad9979_find_blanking_reliances(const struct reliance_search *search);

/* memory.c: H patterns, fields and modes. */
void ad9979_lower_modes(const struct lowering *lowering);
void ad9979_lift_modes(const struct lifting *lifting);
