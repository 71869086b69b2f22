/* Every sheet that builds, with or without a `registers` block, decodes to one that builds again
 * and does the same. REBUILD_SEEDS in the environment runs more random ones. */
#include "tests/harness/bench.h"
#include "tests/harness/random/camera.h"

#include <stdlib.h>

/* NULL if the two have the same value in every field, or else the first that differs. */
static const char *first_difference(const struct registers *first, const struct registers *second) {
    const struct chip *chip = registers_chip(first);
    for (size_t i = 0; i < chip->field_count; i++) {
        const uint32_t was = registers_inspect(first, &chip->fields[i]).value;
        const uint32_t now = registers_inspect(second, &chip->fields[i]).value;
        if (was != now) {
            return format_string(test_arena(), "%s is %u, was %u", chip->fields[i].name, now, was);
        }
    }
    return NULL;
}

/* Unless `exactly`, the timing and what each program leaves must be the same, but not the unused
 * slots nor the steps: those follow from the sheet as written, which the block had hidden. */
static const char *rebuild_fault(const struct compilation *first, bool exactly) {
    write_file("first.bits", bits_of(first));
    const struct outcome decoded = run("$RELEASE decode first.bits");
    if (decoded.status != 0) {
        return decoded.err;
    }
    const struct compilation second = compile_text(decoded.out, NULL);
    if (!second.programs) {
        const struct diagnostic *const *message = (void *)second.diagnostics->messages.items;
        while (!(*message)->is_error) {
            message++;
        }
        return (*message)->message;
    }
    write_file("second.bits", bits_of(&second));
    const struct outcome compared =
        run("$RELEASE diff first.bits second.bits >found; test $? -le 1 && ! grep -vE '%s' found",
            exactly ? "^$" : "^program [^:]*: it (now |no longer )?has ");
    if (compared.status != 0 || !exactly) {
        return compared.status != 0 ? compared.out : NULL;
    }
    const struct configuration *was = first->replayed;
    const struct configuration *now = second.replayed;
    const char *fault = was->states.count != now->states.count ? "other programs" : NULL;
    for (size_t i = 0; !fault && i < was->states.count; i++) {
        fault =
            first_difference(state_first(was->states.items[i]), state_first(now->states.items[i]));
        fault = fault ? fault
                      : first_difference(state_last(was->states.items[i]),
                                         state_last(now->states.items[i]));
    }
    return fault;
}

static void expect_rebuilt(const char *sheet) {
    const struct compilation first = build_text(sheet, NULL);
    const char *fault = rebuild_fault(&first, true);
    cr_expect_null(fault, "%s, from:\n%s", fault, sheet);
}

/* Half are fields that the sheet set, since most of the rest lie in slots that nothing uses. */
static const char *random_override(struct dice *dice, const struct configuration *lowered) {
    const struct chip *chip = lowered->chip;
    const int64_t kind = roll(dice, 0, 3);
    for (;;) {
        const struct chip_field *field =
            &chip->fields[roll(dice, 0, (int64_t)chip->field_count - 1)];
        const struct field_view view = registers_inspect(lowered->base, field);
        if (field->role == ROLE_SEQUENCER || (kind == 0 && field->repeated) ||
            (kind >= 2 && !view.is_own)) {
            continue;
        }
        const int64_t ones = field_ones(field);
        const int64_t values[] = {0,
                                  ones,
                                  roll(dice, 0, ones),
                                  roll(dice, 0, min(ones, 20)),
                                  min(view.value + 1, ones),
                                  max((int64_t)view.value - 1, 0)};
        return format_string(test_arena(), "%s = %d; ", field->name,
                             (int)values[roll(dice, 0, COUNT_OF(values) - 1)]);
    }
}

static void rebuild_seeds(const char *chip, uint64_t count) {
    const char *wanted = getenv("REBUILD_SEEDS");
    count = wanted ? strtoull(wanted, NULL, 10) : count;
    size_t built = 0;
    for (uint64_t seed = 1; seed <= count; seed++) {
        struct dice dice = {seed};
        const char *plain = camera_sheet(random_camera(profile_of(chip), seed));
        const struct configuration *lowered = build_text(plain, NULL).configuration;
        struct text entries = {.arena = test_arena()};
        for (int64_t left = roll(&dice, 1, 3); left > 0; left--) {
            text_add(&entries, random_override(&dice, lowered));
        }
        const char *sheet =
            format_string(test_arena(), "%sregisters { %s}\n", plain, text_string(&entries));
        const struct compilation first = compile_text(sheet, NULL);
        cr_expect_eq(count_rule(&first, RULE_INTERNAL), 0, "%s\n%s", messages_of(&first), sheet);
        const char *fault = first.programs ? rebuild_fault(&first, false) : NULL;
        cr_expect_null(fault, "%s, seed %d, with %s: %s", chip, (int)seed, text_string(&entries),
                       fault);
        built += first.programs != NULL;
    }
    cr_expect_geq(built, count / 4);
}

Test(overridden, ad9925) {
    rebuild_seeds("ad9925", 60);
}

Test(overridden, ad9937) {
    rebuild_seeds("ad9937", 100);
}

Test(overridden, chips_without_v_pins) {
    for (size_t i = 0; i < COUNT_OF(profiles); i++) {
        if (profiles[i].v_pins == 0) {
            rebuild_seeds(profiles[i].chip, 40);
        }
    }
}

Test(rebuilt, an_override_in_the_slot_of_a_gate_without_a_pattern) {
    expect_rebuilt(
        "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = low; }\n"
        "line row { length = 1000; pattern = rest; hblk = 0..200; }\n"
        "field f { length = 100; region { line = row; } gate { at = 1; V1 = 500..540; } }\n"
        "registers { XV78LEN_1 = 2047; }");
}

Test(rebuilt, special_h_patterns_that_are_all_low) {
    expect_rebuilt("chip ad9937; clock { pixel = 10MHz; }\n"
                   "memory m { LM = high 3..20; } special_h { H1A = low; }\n"
                   "line row { length = 1000; hblk = 0..200; memory = m; special_h = on; }\n"
                   "field f { length = 100; region { line = row; } }");
}

Test(rebuilt, an_update_line_without_a_field) {
    expect_rebuilt("chip ad9849; clock { pixel = 10MHz; } sync { update_line = 3; }\n"
                   "line row { length = 1000; hblk = 0..200; }\n"
                   "field f { length = 100; region { line = row; } }");
}

Test(rebuilt, an_update_line_in_a_field_of_guessed_length) {
    expect_rebuilt(
        "chip ad9849; clock { pixel = 10MHz; } sync { update_line = 30; }\n"
        "line row { length = 1000; hblk = 0..200; } line dark : row { clpob = 300..400; }\n"
        "field f { length = 100; region { line = dark; } region { start = 2; line = row; } }");
}

Test(rebuilt, a_slot_that_the_block_leaves_unused) {
    const struct compilation first = build_text(
        "chip ad9979; clock { pixel = 20MHz; }\n"
        "line row { length = 1000; hblk = 0..200; } line dark : row { hblk = 0..300; }\n"
        "field f { length = 100; region { line = row; } region { start = 5; line = dark; } }\n"
        "registers { SCP1_0 = 8191; }",
        NULL);
    const char *fault = rebuild_fault(&first, false);
    cr_expect_null(fault, "%s", fault);
}

/* Each block puts an edge of the strobe where no plan can ask for it. The pulses are shorter than a
 * line and far apart, so no one value in the sheet would suit them all. */
Test(rebuilt, a_strobe_that_the_block_moves_out_of_its_exposure) {
    static const char *const entries[] = {"STROBON_LN = 1", "STROBON_PX = 0", "STROBOFF_PX = 0",
                                          "STROBON_LN = 2; STROBOFF_LN = 3"};
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        const struct compilation first = build_text(
            format_string(
                test_arena(),
                "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = low; }\n"
                "line row { length = 1000; pattern = rest; hblk = 0..200; }\n"
                "field f { length = 100; region { line = row; } gate { at = 50; V1 = 500..600; } "
                "}\n"
                "substrate { pulse = 100..150; }\n"
                "shutter a { exposure = 2ms; strobe = 0us..1us; }\n"
                "shutter b { exposure = 4ms; strobe = 10us..50us; }\n"
                "shutter c { exposure = 5.15ms; strobe = 0us..200us; }\n"
                "registers { %s; }",
                entries[i]),
            NULL);
        const char *fault = rebuild_fault(&first, false);
        cr_expect_null(fault, "%s: %s", entries[i], fault);
    }
}

Test(rebuilt, skipped_lines_that_the_block_reverses_or_repeats) {
    static const char *const entries[] = {"CLPMASK3 = 0", "CLPMASK2 = 25", "CLPMASK1 = 90"};
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        expect_rebuilt(format_string(
            test_arena(),
            "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = low; }\n"
            "line row { length = 1000; pattern = rest; hblk = 0..200; clpob = 300..400; }\n"
            "field f { length = 100; region { line = row; } } afe { clamp_skip = 20..30, 60..70; "
            "}\n"
            "registers { %s; }",
            entries[i]));
    }
}
