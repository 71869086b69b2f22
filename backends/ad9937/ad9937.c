/* The AD9937's entry in the table of back ends. */
#include "backends/ad9937/ad9937.h"

static const struct run_condition run_conditions[] = {
    {"OUTCONT_REG", 1, "keeps the outputs off"},
    {"AFE_STBY", 1, "keeps the front end in standby"},
    {"DIG_STBY", 1, "keeps the digital core in standby"},
    {0},
};

const struct backend ad9937_backend = {
    .family = "ad9937",
    .port = {.pack = ad9937_pack,
             .unpack = ad9937_unpack,
             .take_row = ad9937_take_row,
             .end_table = ad9937_end_table},
    .lower = ad9937_lower,
    .check = ad9937_check,
    .sequence = ad9937_sequence,
    .lift = ad9937_lift,
    .run_conditions = run_conditions,
    .write_gain = ad9937_write_gain,
    .write_exposure = ad9937_write_exposure,
    .pulse_count_field = "OFDNUM",
};
