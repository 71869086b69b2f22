/* A back end is one constant descriptor: all that the compiler knows of a chip family beyond its
 * YAML. The functions after it run a back end, and do what is the same for every chip. */
#pragma once

#include "compiler/codegen/reliance.h"
#include "compiler/codegen/replay.h"
#include "compiler/model/sheet/sheet.h"
#include "runtime/operands.h"

struct lowering {
    struct arena *arena;
    const struct sheet *sheet;
    /* It already has a state for each program, and `base` has the properties that the chip's
     * description maps to a field. */
    struct configuration *configuration;
    struct diagnostics *diagnostics;
};

struct lifting {
    struct arena *arena;
    const struct configuration *configuration;
    /* It already has the pixel clock and the mapped properties. */
    struct sheet *sheet;
    struct diagnostics *diagnostics;
    const struct sheet *external_sync; /* As in `struct lift_context`. */
};

/* A value that a field must have for the pins to follow the timing. */
struct run_condition {
    const char *field;
    int64_t value;
    const char *otherwise; /* What another value does: "keeps the outputs off". */
};

/* A register field that takes one of the runtime's operands. With a `width`, only so many of its
 * bits do, from `first_bit`, and they take the operand's from `shift`. */
struct operand_field {
    const char *field;
    enum ccdt_operand operand;
    uint8_t first_bit;
    uint8_t width;
    uint8_t shift;
};

struct backend {
    const char *family;
    struct serial_port port;
    /* The sheet was resolved without errors, but may have failed its checks. */
    void (*lower)(const struct lowering *lowering);
    /* Faults that only the registers show, looked for after the `registers` block. May be NULL. */
    void (*check)(const struct lowering *lowering);
    /* Writes one program, in an order that is safe for the sensor. */
    void (*sequence)(struct program_builder *builder, const struct sheet *sheet,
                     const struct configuration *configuration, const struct program_state *state);
    /* Must accept any register values at all, and make a sheet that is valid as sheet.h
     * describes. A plan needs only its schedule: its exposure and strobe are measured
     * afterwards. */
    void (*lift)(const struct lifting *lifting);
    /* Says which assumed readings a build depends on. */
    void (*find_reliances)(const struct reliance_search *search);
    const struct run_condition *run_conditions; /* Ends with one that has no field. */
    /* The fields in which one timing can be laid out in many ways, such as those that select slots
     * and start regions: patterns for `names_field`, ending with NULL. `diff` leaves these to the
     * timelines, so lifting must follow every value exactly, report it or mark it partly lifted.
     * May be NULL. */
    const char *const *layout_fields;
    /* Whether a field holds a value that the lifted sheet's properties cannot express, so that
     * it needs an entry in a `registers` block. May be NULL. */
    bool (*needs_raw_override)(const struct sheet *sheet, const struct chip_field *field,
                               int64_t value);
    /* Writes the program of the header's exposure setter, with 0 in the field that firmware
     * patches. NULL where the chip has no substrate pulses. */
    void (*write_exposure)(struct program_builder *builder,
                           const struct configuration *configuration, size_t mode);
    const char *pulse_count_field;
    /* The other fields that depend on a plan's exposure, ending with one that has no name. Lowering
     * must give each the span of the exposure, the strobe or the extra pulse. NULL without plans.
     */
    const struct operand_field *plan_fields;
    /* What holds the length of the field at that place in a mode's cycle. NULL if the chip does not
     * make its own fields. */
    const struct chip_field *(*length_field)(const struct configuration *configuration, size_t mode,
                                             size_t place);
    /* The gate pulses that a mode's fields make in place of their own during a change of mode, in
     * words that do not depend on slots; "" if they keep their own. May be NULL. */
    const char *(*describe_passing_gates)(struct arena *arena,
                                          const struct configuration *configuration,
                                          const struct program_state *mode);
};

/* Ends with NULL. Defined in backends/. */
extern const struct backend *const backends[];

const struct backend *backend_of(const struct chip *chip);

/* Without the sheet's `registers` block, which `apply_overrides` adds. */
struct configuration *lower_sheet(struct arena *arena, const struct backend *backend,
                                  const struct sheet *sheet, struct diagnostics *diagnostics);
/* Whether that block sets a field. In the name, '#' stands for any number. */
bool overrides_field(const struct sheet *sheet, const char *name);
/* Puts the `registers` block into every program, and runs the back end's own checks. */
void apply_overrides(const struct backend *backend, const struct lowering *lowering);
struct programs *serialise(struct arena *arena, const struct backend *backend,
                           const struct sheet *sheet, const struct configuration *configuration);

/* What lifting needs to know, but the registers do not hold. */
struct lift_context {
    struct exact pixel_clock;
    struct number driver;
    struct number mshut_delay;
    struct sensor sensor;
    /* For a chip that makes no vertical timing, a sheet whose modes give the lengths of the lines
     * and fields that arrive. With NULL they are guessed. */
    const struct sheet *external_sync;
};

/* The context that a sheet gives. */
struct lift_context lift_context_of(const struct sheet *sheet);

/* A complete sheet whose spans are those of the registers. NULL if the registers describe no
 * timing at all, which is then reported. */
struct sheet *lift_configuration(struct arena *arena, const struct backend *backend,
                                 const struct configuration *configuration,
                                 const struct lift_context *context,
                                 struct diagnostics *diagnostics);

/* Whether a field's value is a raw override: one that no property of this sheet expresses, so
 * that only a `registers` block could give it. */
bool is_raw_override(const struct sheet *sheet, const struct chip_field *field, int64_t value);

/* A run condition that the registers do not meet. */
struct unmet_condition {
    const struct run_condition *condition;
    int64_t value;
    struct span span;
};

struct unmet_conditions {
    LIST(struct unmet_condition) list;
};

/* What keeps the chip from running once `init` has ended. */
struct unmet_conditions find_unmet_conditions(struct arena *arena,
                                              const struct configuration *configuration);
