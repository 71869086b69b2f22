/* Prints what the header knows of its camera, and what it would send to start it and set the gain.
 */
#include "camera.h"

#include <stdio.h>

static int print_frame(void *user, const uint8_t *bytes, size_t count) {
    (void)fputs("frame", user);
    for (size_t index = 0; index < count; index++) {
        (void)fprintf(user, " %02X", bytes[index]);
    }
    return fputc('\n', user) == EOF;
}

static int print_delay(void *user, uint32_t microseconds) {
    return fprintf(user, "delay %lu\n", (unsigned long)microseconds) < 0;
}

static int print_action(void *user, enum ccdt_action action) {
    return fprintf(user, "action %d\n", (int)action) < 0;
}

int main(void) {
    const struct ccdt_bus bus = {print_frame, print_delay, print_action, stdout};
    struct ccdt_camera camera;
    printf("%lu lines of %lu pixels, every %lu us\n", CAMERA_LINES_LIVE, CAMERA_LINE_PIXELS_LIVE,
           CAMERA_PERIOD_US_LIVE);
    return ccdt_start(&camera, &bus, &camera_timing) != 0 || ccdt_set_gain(&camera, 1800) != 0;
}
