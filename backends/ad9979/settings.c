/* Lowers and lifts the settings that the description cannot map to a single field. */
#include "backends/ad9979/ad9979.h"

#include <inttypes.h>

/* The values of HCLKMODE (Table 8). */
enum { ONLY_H1 = 1, OWN_H2 = 2, OWN_H3 = 4 };
/* The values of STANDBY. */
enum { RUNNING = 0, REFERENCE_STANDBY = 1, TOTAL_SHUTDOWN = 3 };

static const struct clock_fields h1_fields = {"H1POSLOC", "H1NEGLOC", "H1POL", .upright = 1};
/* These serve H2 or H3, as HCLKMODE says. */
static const struct clock_fields h2_fields = {"H2POSLOC", "H2NEGLOC", "H2POL", .upright = 1};
static const struct clock_fields hl_fields = {"HLPOSLOC", "HLNEGLOC", "HLPOL", .upright = 1};
static const struct clock_fields rg_fields = {"RGPOSLOC", "RGNEGLOC", "RGPOL", .upright = 1};

static int64_t half_pixel_after(const struct chip *chip, int64_t step) {
    return (step + chip->edges.steps_per_pixel / 2) % chip->edges.steps_per_pixel;
}

static void lower_h_clocks(const struct lowering *lowering) {
    const struct horizontal *horizontal = &lowering->sheet->horizontal;
    const bool own_h2 = has_own_h2(horizontal);
    const bool own_h3 = has_own_h3(horizontal);
    if (own_h2 && own_h3) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_UNSUPPORTED, horizontal->h3.origin.span,
                   "the %s can give H2 or H3 edges of its own, but not both",
                   lowering->sheet->chip->title);
        add_note(message, horizontal->h2.origin.span, "this H2 is not the inverse of H1");
        add_help(message, "leave out H2, which is then the inverse of H1, or H3, which is then H1");
    }
    lower_clock(lowering, &h1_fields, &horizontal->h1);
    if (own_h2 || own_h3) {
        const struct waveform *second = own_h2 ? &horizontal->h2 : &horizontal->h3;
        registers_set(lowering->configuration->base, NAMED("HCLKMODE"), own_h2 ? OWN_H2 : OWN_H3,
                      second->origin.span);
        lower_clock(lowering, &h2_fields, second);
    }
}

static void lower_hblk_divider(const struct lowering *lowering) {
    const struct number *divider = &lowering->sheet->horizontal.hblk_divider;
    if (divider->value > 1 && divider->value % 2 == 1) {
        struct diagnostic *diagnostic =
            report(lowering->diagnostics, RULE_OUT_OF_RANGE, divider->origin.span,
                   "the %s cannot slow its H clocks %" PRId64 " times",
                   lowering->sheet->chip->title, divider->value);
        add_help(diagnostic, "make it 1 or an even number, such as %" PRId64 " or %" PRId64,
                 divider->value - 1, divider->value + 1);
        add_fix(diagnostic, divider->origin.span, "%" PRId64, divider->value - 1);
    }
    registers_set(lowering->configuration->base, NAMED("HCLK_WIDTH"), divider->value / 2,
                  divider->origin.span);
}

static void check_sample_hold(const struct lowering *lowering) {
    const struct sheet *sheet = lowering->sheet;
    const struct number *shd = &sheet->horizontal.shd;
    const int64_t wanted = half_pixel_after(sheet->chip, sheet->horizontal.shp.value);
    if (sheet->afe.cds_mode.value == CDS_SAMPLE_HOLD && shd->value != wanted) {
        struct diagnostic *diagnostic =
            report(lowering->diagnostics, RULE_OUT_OF_RANGE,
                   span_or(shd->origin.span, sheet->afe.cds_mode.origin.span),
                   "with 'cds_mode = sample_hold' the %s needs SHD half a pixel after SHP",
                   sheet->chip->title);
        add_help(diagnostic, "set shd to %" PRId64, wanted);
        add_fix(diagnostic, shd->origin.span, "%" PRId64, wanted);
    }
}

/* Reference standby keeps the timing core on (Table 22), and the H pins float until that runs
 * (Figure 52). So only total shutdown puts it into reset. */
static void lower_power(const struct lowering *lowering) {
    struct registers *base = lowering->configuration->base;
    registers_set(base, NAMED("STANDBY"), RUNNING, NO_SPAN);
    registers_set(base, NAMED("REFBUF_PWRDN"), 0, NO_SPAN);
    registers_set(base, NAMED("TGCORE_RST"), 1, NO_SPAN);
    registers_set(base, NAMED("OUT_CONTROL"), 1, NO_SPAN);
    const struct number *depth = &lowering->sheet->standby.depth;
    const bool is_deep = depth->value == STANDBY_DEEP;
    struct registers *standby =
        state_first(configuration_state(lowering->configuration, PROGRAM_STANDBY, 0));
    registers_set(standby, NAMED("OUT_CONTROL"), 0, NO_SPAN);
    registers_set(standby, NAMED("TGCORE_RST"), !is_deep, depth->origin.span);
    registers_set(standby, NAMED("STANDBY"), is_deep ? TOTAL_SHUTDOWN : REFERENCE_STANDBY,
                  depth->origin.span);
    registers_set(standby, NAMED("REFBUF_PWRDN"), is_deep, depth->origin.span);
}

void ad9979_lower_settings(const struct lowering *lowering) {
    const struct horizontal *horizontal = &lowering->sheet->horizontal;
    struct registers *base = lowering->configuration->base;
    lower_divider(lowering, "CLIDIVIDE");
    lower_h_clocks(lowering);
    lower_clock(lowering, &hl_fields, &horizontal->hl);
    lower_clock(lowering, &rg_fields, &horizontal->rg);
    lower_hblk_divider(lowering);
    const struct number *retime = &horizontal->retime;
    registers_set(base, NAMED("H2BLKRETIME"), retime->value, retime->origin.span);
    registers_set(base, NAMED("HLBLKRETIME"), retime->value, retime->origin.span);
    registers_set(base, NAMED("DOUTPHASEN"),
                  half_pixel_after(lowering->sheet->chip, horizontal->dout.value),
                  horizontal->dout.origin.span);
    check_sample_hold(lowering);
    lower_power(lowering);
}

static void lift_h_clocks(const struct lifting *lifting) {
    struct horizontal *horizontal = &lifting->sheet->horizontal;
    const struct number mode = lift_number(lifting->configuration->base, NAMED("HCLKMODE"));
    horizontal->h1 = lift_clock(lifting, &h1_fields);
    if (mode.value == OWN_H2) {
        horizontal->h2 = lift_clock(lifting, &h2_fields);
    } else if (mode.value == OWN_H3) {
        horizontal->h3 = lift_clock(lifting, &h2_fields);
    } else if (mode.value != ONLY_H1) {
        add_help(report(lifting->diagnostics, RULE_OUT_OF_RANGE, mode.origin.span,
                        "HCLKMODE is %" PRId64 ", which is none of the %s's H clock modes",
                        mode.value, lifting->sheet->chip->title),
                 "the modes are 1, 2 and 4");
    }
}

void ad9979_lift_settings(const struct lifting *lifting) {
    struct sheet *sheet = lifting->sheet;
    lift_divider(lifting, "CLIDIVIDE");
    lift_h_clocks(lifting);
    sheet->horizontal.hl = lift_clock(lifting, &hl_fields);
    sheet->horizontal.rg = lift_clock(lifting, &rg_fields);
    sheet->horizontal.hblk_divider = ad9979_lift_hblk_divider(lifting);
    const struct program_state *standby =
        configuration_state(lifting->configuration, PROGRAM_STANDBY, 0);
    if (standby) {
        const struct number code = lift_number(state_last(standby), NAMED("STANDBY"));
        sheet->standby.depth = number_at(
            code.value == REFERENCE_STANDBY ? STANDBY_MEDIUM : STANDBY_DEEP, code.origin.span);
    }
}

/* A sheet has one `retime` for three bits, and one `dout` for two edges. It has no word for the
 * fourth CDS mode, and always starts the field counter that its pulses need. */
bool ad9979_needs_raw_override(const struct sheet *sheet, const struct chip_field *field,
                               int64_t value) {
    if (same_word(field->name, "H2BLKRETIME") || same_word(field->name, "HLBLKRETIME")) {
        return value != sheet->horizontal.retime.value;
    }
    if (same_word(field->name, "DOUTPHASEN")) {
        return value != half_pixel_after(sheet->chip, sheet->horizontal.dout.value);
    }
    if (same_word(field->name, "PRIMARY_ACTION")) {
        return value != ad9979_counter_action(sheet);
    }
    return same_word(field->name, "CDSMODE") && value != sheet->afe.cds_mode.value;
}
