/* The board's duties follow from the actions that the programs take, from how the sheet
 * synchronises the chip, and from the chip's limits. */
#include "compiler/formats/header/duties.h"

#include <inttypes.h>

static bool takes_action(const struct programs *programs, enum action action) {
    bool takes = false;
    for (size_t index = 0; index < programs->list.count; index++) {
        const struct program *program = &programs->list.items[index];
        for (size_t place = 0; place < program->steps.count; place++) {
            const struct step *step = &program->steps.items[place];
            takes = takes || (step->kind == STEP_ACTION && step->action == action);
        }
    }
    return takes;
}

static void add_sync_duties(struct text *duties, const struct emission *emission) {
    const struct chip *chip = emission->programs->chip;
    if (emission->sheet->sync.role.value == SYNC_SLAVE) {
        const int64_t delay = chip_count(chip, "slave_counter_delay_pixels");
        text_add(duties, " * - Send the chip its sync pulses, with the sheet's lengths, also while "
                         "a program runs.\n");
        if (delay > 0) {
            text_format(duties, " *   Pixel 0 comes %" PRId64 " clocks after the edge of HD.\n",
                        delay);
        }
    } else if (takes_action(emission->programs, ACTION_SYNC_PULSE)) {
        text_add(duties, " * - Rest SYNC at its inactive level, and pulse it for "
                         "CCDT_ACTION_SYNC_PULSE.\n");
    } else if (chip_property(chip, "sync", "start")) {
        text_add(duties, " * - Tie SYNC low, since the programs start the chip by software.\n"
                         " *   Use a resistor if the sheet makes that pin an output.\n");
    }
}

void add_board_duties(struct text *text, const struct emission *emission, bool camera_waits) {
    const struct programs *programs = emission->programs;
    const int64_t gap = chip_count(programs->chip, "min_transfer_gap_clocks");
    struct text duties = {.arena = emission->arena};
    if (takes_action(programs, ACTION_VDRIVER_OFF)) {
        text_add(&duties,
                 " * - Really switch the V driver's supplies, and return once they have settled.\n"
                 " *   While they are meant to be off, the pins can ask for the top rail.\n");
    }
    if (takes_action(programs, ACTION_RESET_PULSE)) {
        text_add(&duties, " * - Pulse the chip's reset pin for CCDT_ACTION_RESET_PULSE.\n");
    }
    add_sync_duties(&duties, emission);
    if (camera_waits || takes_action(programs, ACTION_WAIT_VD)) {
        text_add(&duties,
                 " * - Latch VD's leading edge in a flag, so that none is missed. Clear it at the "
                 "end of each\n"
                 " *   transfer. CCDT_ACTION_WAIT_VD waits until it is set, and clears it.\n");
        if (!takes_action(programs, ACTION_WAIT_VD)) {
            text_add(&duties, " *   Only ccdt_set_period and ccdt_take call for this.\n");
        }
    }
    if (gap > 0) {
        text_format(&duties,
                    " * - Between transfers, keep the chip select high for at least %s of SCK.\n",
                    counted(emission->arena, gap, "period"));
    }
    if (duties.length > 0) {
        text_format(text, " *\n * The board must:\n%s *\n", text_string(&duties));
    }
}
