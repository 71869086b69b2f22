/* The AD9925's back end: its descriptor, and the order in which a sheet is lowered and lifted. */
#include "backends/ad9925/ad9925.h"

#include "backends/ad9925/lift.h"
#include "backends/ad9925/lower.h"

void ad9925_lower(const struct lowering *lowering) {
    const struct layout layout = lay_out_slots(lowering);
    ad9925_lower_settings(lowering);
    ad9925_lower_patterns(lowering, &layout);
    ad9925_lower_sequences(lowering, &layout);
    ad9925_lower_fields(lowering, &layout);
    ad9925_lower_programs(lowering, &layout);
}

void ad9925_lift(const struct lifting *lifting) {
    struct lifter lifter = {.lifting = lifting, .base = lifting->configuration->base};
    ad9925_lift_settings(lifting);
    ad9925_lift_programs(&lifter);
    ad9925_declare_blocks(&lifter);
}

static const struct run_condition run_conditions[] = {
    {"PWRDOWN", 0, "keeps the chip in standby"},
    {"OUTCONTROL", 1, "keeps the outputs off"},
    {"TGCORE_RSTB", 1, "holds the timing core in reset"},
    {"PREVENTUPDATE", 0, "holds back the values that wait for VD"},
    {0},
};

const struct backend ad9925_backend = {
    .family = "ad9925",
    .port = {.pack = ad9925_pack, .unpack = ad9925_unpack, .take_row = ad9925_take_row},
    .lower = ad9925_lower,
    .check = ad9925_check,
    .sequence = ad9925_sequence,
    .lift = ad9925_lift,
    .run_conditions = run_conditions,
    .exceeds_sheet = ad9925_exceeds_sheet,
    .write_gain = ad9925_write_gain,
    .write_exposure = ad9925_write_exposure,
    .pulse_count_field = "SUBCKNUM",
};
