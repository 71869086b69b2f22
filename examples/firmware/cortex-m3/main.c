/* Starts the camera on three GPIO pins, lets it sleep, and takes a still. What no pin shows, it
 * prints. */
#include "board.h"
#include "camera.h"

#define PULSE_US 10
#define POLL_US 20
#define STILL_US 200000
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

/* In one piece, so that nothing that an interrupt logs can come within the line. */
static void print_number(const char *label, uint32_t number) {
    char line[sizeof "# obtained 4294967295\n"];
    char *first = line + sizeof line;
    const char *end = label;
    *--first = '\0';
    *--first = '\n';
    do {
        *--first = (char)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    while (*end != '\0') {
        end++;
    }
    while (end > label) {
        *--first = *--end;
    }
    board_print(first);
}

static int wait(void *user, uint32_t microseconds) {
    (void)user;
    board_wait(microseconds);
    print_number("delay ", microseconds);
    return 0;
}

static void pulse_low(enum pin pin) {
    board_set(pin, false);
    board_wait(PULSE_US);
    board_set(pin, true);
}

/* A VD that has not come after two fields is an error. */
static int wait_for_vd(void) {
    for (uint32_t waited = 0; !board_saw_vd(); waited += POLL_US) {
        if (waited > 2 * CAMERA_PERIOD_US_LIVE) {
            return -1;
        }
        board_wait(POLL_US);
    }
    board_forget_vd();
    board_print("action wait_vd\n");
    return 0;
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
        return wait_for_vd();
    }
    return -1;
}

int main(void) {
    static const struct ccdt_bus bus = {send_frame, wait, act, NULL};
    struct ccdt_camera camera;
#ifdef EMULATED
    board_imitate_vd(CAMERA_PERIOD_US_LIVE);
#endif
    if (ccdt_start(&camera, &bus, &camera_timing) != 0 || ccdt_sleep(&camera) != 0 ||
        ccdt_wake(&camera) != 0 || ccdt_set_mode(&camera, CAMERA_MODE_LIVE) != 0) {
        return 1;
    }
    board_print("# a still\n");
    if (ccdt_take(&camera, CAMERA_PLAN_INDOOR, STILL_US) != 0) {
        return 1;
    }
    print_number("# obtained ", camera.still_us);
    return 0;
}
