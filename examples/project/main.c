/* Starts the camera that board.tdl describes. As it stands it runs on any computer, and only prints
 * what a board would do: fill in the three callbacks for yours. */
#include "cam.h"

#include <stdio.h>

/* Fill in: take SL low, send the bytes, and take SL high. The top of cam.h gives the SPI mode, the
 * bit order and the fastest clock. */
static int send_transfer(void *user, const uint8_t *bytes, size_t count) {
    (void)user;
    printf("send");
    for (size_t i = 0; i < count; i++) {
        printf(" %02X", bytes[i]);
    }
    printf("\n");
    return 0;
}

/* Fill in: wait at least this long. */
static int delay(void *user, uint32_t microseconds) {
    (void)user;
    printf("wait %lu us\n", (unsigned long)microseconds);
    return 0;
}

/* Fill in: do each of these, and return once it is done. Return an error for one that the board
 * cannot do, since to pass over it could harm the sensor. */
static int act(void *user, enum ccdt_action action) {
    (void)user;
    switch (action) {
    case CCDT_ACTION_VDRIVER_ON:
        printf("power the V driver, and let its supplies settle\n");
        return 0;
    case CCDT_ACTION_VDRIVER_OFF:
        printf("cut the V driver's power\n");
        return 0;
    case CCDT_ACTION_SYNC_PULSE:
        printf("pulse SYNC\n");
        return 0;
    case CCDT_ACTION_RESET_PULSE:
        printf("pulse the reset pin\n");
        return 0;
    case CCDT_ACTION_WAIT_VD:
        printf("wait for the next VD\n");
        return 0;
    default:
        return -1;
    }
}

/* Not every chip has an exposure or a gain to set. Such a call sends nothing. */
static int if_possible(const char *what, int error) {
    if (error == CCDT_ERROR_RANGE) {
        printf("this camera cannot set that %s\n", what);
        return 0;
    }
    return error;
}

int main(void) {
    static const struct ccdt_bus bus = {send_transfer, delay, act, NULL};
    struct ccdt_camera camera;

    int error = ccdt_start(&camera, &bus, &cam_timing);
    if (error == 0) {
        error = ccdt_set_mode(&camera, CAM_MODE_FULL);
    }
    if (error == 0) {
        error = if_possible("exposure", ccdt_set_exposure(&camera, 10000)); /* Microseconds. */
    }
    if (error == 0) {
        error = if_possible("gain", ccdt_set_gain(&camera, 1200)); /* Hundredths of a dB. */
    }
    if (error != 0) {
        printf("failed, with error %d\n", error);
        return 1;
    }
    printf("the %s is running: period %lu us, exposure %lu us\n", CAM_CHIP,
           (unsigned long)camera.period_us, (unsigned long)camera.exposure_us);
    return 0;
}
