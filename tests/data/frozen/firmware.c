/* Uses every name that a header of release 1.0.0 promises. */
#include "camera.h"

static int frame(void *user, const uint8_t *bytes, size_t count) {
    return user != NULL || bytes == NULL || count > CAMERA_SPI_LONGEST_FRAME;
}

static int delay(void *user, uint32_t microseconds) {
    return user != NULL || microseconds == 0;
}

static int action(void *user, enum ccdt_action which) {
    return user != NULL || which < CCDT_ACTION_VDRIVER_ON || which > CCDT_ACTION_WAIT_VD;
}

int main(void) {
    const struct ccdt_bus bus = {frame, delay, action, NULL};
    return CCDT_ACTION_VDRIVER_ON != 1 || CCDT_ACTION_VDRIVER_OFF != 2 ||
           CCDT_ACTION_SYNC_PULSE != 3 || CCDT_ACTION_RESET_PULSE != 4 || CCDT_ACTION_WAIT_VD != 5 ||
           CAMERA_CHIP[0] != 'a' || CAMERA_CRC32 == 0 || CAMERA_PIXEL_CLOCK_HZ != 28640000 ||
           CAMERA_SPI_MODE != 0 || CAMERA_SPI_MAX_HZ == 0 || CAMERA_SPI_LSB_FIRST ||
           CAMERA_ACTIVE_COLUMNS != 1392 || CAMERA_ACTIVE_ROWS != 1040 || CAMERA_MODES != 1 ||
           CAMERA_FIELDS_LIVE * CAMERA_LINES_LIVE * CAMERA_LINE_PIXELS_LIVE !=
               CAMERA_PERIOD_PIXELS_LIVE ||
           CAMERA_PERIOD_US_LIVE != 66750 || ccdt_run(&bus, camera_init) ||
           ccdt_run(&bus, camera_standby) || ccdt_run(&bus, camera_wake) ||
           ccdt_run(&bus, camera_mode_live) || ccdt_run(&bus, camera_shutter_indoor) ||
           camera_set_exposure(&bus, CAMERA_MODE_LIVE, CAMERA_EXPOSURE_MIN_US_LIVE) ||
           camera_set_exposure(&bus, CAMERA_MODE_LIVE, CAMERA_EXPOSURE_MAX_US_LIVE) ||
           camera_set_gain(&bus, CAMERA_GAIN_MIN) || camera_set_gain(&bus, CAMERA_GAIN_MAX) ||
           camera_set_gain(&bus, CAMERA_GAIN_MAX + 1) != CCDT_ERROR_RANGE;
}
