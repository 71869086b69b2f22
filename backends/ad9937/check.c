/* Faults that a `registers` block can put into the AD9937, and that no sheet could show. */
#include "backends/ad9937/ad9937.h"

static void check_top_rail(const struct lowering *lowering) {
    const struct registers *base = lowering->configuration->base;
    const bool direct = lowering->sheet->board.driver.value == DRIVER_DIRECT;
    const struct number inverted = lift_number(base, NAMED("TGOFD_INVERT"));
    if (inverted.value != direct) {
        struct diagnostic *error =
            report(lowering->diagnostics, RULE_UNSAFE_STANDBY, inverted.origin.span,
                   "with %s driver, TGOFD_INVERT = %" PRId64 " would rest the gates and the "
                   "substrate at the top rail",
                   direct ? "a direct" : "an inverting", inverted.value);
        add_help(error, "leave it to `board { driver = %s; }`, if that is the board's driver",
                 direct ? "inverting" : "direct");
    }
}

static void check_bank(const struct lowering *lowering, size_t bank) {
    const struct registers *base = lowering->configuration->base;
    const struct number length = lift_number(base, OF_BANK(bank, "VDLEN"));
    if (length.value == 0) {
        struct diagnostic *error =
            report(lowering->diagnostics, RULE_OUT_OF_RANGE, length.origin.span,
                   "VDLEN_%s = 0 is a field of no lines", BANK_LABEL(bank));
        add_help(error, "make it at least 1");
    }
    for (size_t region = 0; region < REGION_COUNT; region++) {
        const struct number slot = lift_number(base, IN_BANK(bank, "VTPPATSEL#", region));
        if (slot.value >= PATTERN_SLOTS) {
            struct diagnostic *error = report(
                lowering->diagnostics, RULE_OUT_OF_RANGE, slot.origin.span,
                "VTPPATSEL%zu_%s = %" PRId64 " selects a V pattern that the %s does not have",
                region, BANK_LABEL(bank), slot.value, lowering->sheet->chip->title);
            add_help(error, "make it 0 to %d", PATTERN_SLOTS - 1);
        }
    }
}

void ad9937_check(const struct lowering *lowering) {
    check_top_rail(lowering);
    for (size_t bank = 0; bank < BANK_COUNT; bank++) {
        check_bank(lowering, bank);
    }
    if (lowering->sheet->overrides.count > 0 && lowering->diagnostics->faults == 0) {
        ad9937_check_single_pulses(lowering);
    }
}
