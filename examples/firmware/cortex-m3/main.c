/* Plays each of the camera's programs on three GPIO pins. What no pin shows, it prints. */
#include "board.h"
#include "camera.h"

#define PULSE_US 10
#define POLL_US 20
#define SUPPLY_US 1000 /* For the V driver's supplies to settle: measure your own. */

/* The chip takes SDI as SCK rises. At 25 MHz, these calls are slower than its fastest clock. */
static int send_frame(void *user, const uint8_t *bytes, size_t count) {
    (void)user;
    board_set(PIN_SL, false);
    for (size_t index = 0; index < count; index++) {
        for (unsigned mask = 0x80; mask != 0; mask >>= 1) {
            board_set(PIN_SDI, (bytes[index] & mask) != 0);
            board_set(PIN_SCK, true);
            board_set(PIN_SCK, false);
        }
    }
    board_set(PIN_SL, true);
    board_forget_vd();
    return 0;
}

static int wait(void *user, uint32_t microseconds) {
    char digits[sizeof "4294967295\n"];
    char *first = digits + sizeof digits;
    (void)user;
    board_wait(microseconds);
    *--first = '\0';
    *--first = '\n';
    do {
        *--first = (char)('0' + microseconds % 10);
        microseconds /= 10;
    } while (microseconds > 0);
    board_print("delay ");
    board_print(first);
    return 0;
}

static void pulse_low(enum pin pin) {
    board_set(pin, false);
    board_wait(PULSE_US);
    board_set(pin, true);
}

/* It gives up after a field's time, since the emulator has no chip to make VD. On a board, that
 * would be an error to return. */
static void wait_for_vd(void) {
    for (uint32_t waited = 0; waited <= CAMERA_PERIOD_US_LIVE && !board_saw_vd();
         waited += POLL_US) {
        board_wait(POLL_US);
    }
    board_forget_vd();
    board_print("action wait_vd\n");
}

static int act(void *user, enum ccdt_action action) {
    (void)user;
    switch (action) {
    case CCDT_ACTION_VDRIVER_ON:
    case CCDT_ACTION_VDRIVER_OFF:
        board_set(PIN_VDRIVER, action == CCDT_ACTION_VDRIVER_ON);
        board_wait(SUPPLY_US);
        return 0;
    case CCDT_ACTION_SYNC_PULSE:
        break; /* Only a sheet with `start = external` asks for it. */
    case CCDT_ACTION_RESET_PULSE:
        pulse_low(PIN_RESET);
        return 0;
    case CCDT_ACTION_WAIT_VD:
        wait_for_vd();
        return 0;
    }
    return -1;
}

int main(void) {
    static const struct ccdt_bus bus = {send_frame, wait, act, NULL};
    static const struct {
        const char *heading;
        const uint8_t *steps;
    } programs[] = {
        {"program init\n", camera_init},
        {"program standby\n", camera_standby},
        {"program wake\n", camera_wake},
        {"program mode.live\n", camera_mode_live},
        {"program shutter.indoor\n", camera_shutter_indoor},
    };
    int error = 0;
    for (size_t index = 0; error == 0 && index < sizeof programs / sizeof *programs; index++) {
        board_print(programs[index].heading);
        error = ccdt_run(&bus, programs[index].steps);
    }
    return error;
}
