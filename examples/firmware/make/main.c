/* A camera with auto-exposure. It runs on any computer: the bus only counts bytes, and the scene is
 * made up. On a board, the three callbacks and measure_brightness are all that change. */
#include "camera.h"

#include <stdio.h>

#define WANTED_BRIGHTNESS 400
#define FULL_SCALE 4095
#define LOW_GAIN 600 /* Hundredths of a dB. */
#define DOUBLING 602 /* Twice the signal. */

struct camera {
    uint32_t exposure; /* Microseconds. */
    int doublings;     /* Of the gain. */
    int driver_on;     /* The V driver has power. Without it there is no picture. */
    size_t bytes_sent;
};

static int send_frame(void *user, const uint8_t *bytes, size_t count) {
    struct camera *camera = user;
    (void)bytes;
    camera->bytes_sent += count;
    return 0;
}

static int wait(void *user, uint32_t microseconds) {
    (void)user;
    (void)microseconds;
    return 0;
}

/* On a board, this switches the supplies and waits for them to settle. An action that the board
 * cannot take is an error: to pass over one could harm the sensor. */
static int act(void *user, enum ccdt_action action) {
    struct camera *camera = user;
    if (action != CCDT_ACTION_VDRIVER_ON && action != CCDT_ACTION_VDRIVER_OFF) {
        return -1;
    }
    camera->driver_on = action == CCDT_ACTION_VDRIVER_ON;
    return 0;
}

/* The mean of a picture's pixels. `light` is in counts a millisecond, at the lowest gain. */
static uint32_t measure_brightness(const struct camera *camera, uint32_t light) {
    const uint32_t signal = camera->driver_on ? camera->exposure * light / 1000 : 0;
    const uint32_t brightness = signal << camera->doublings;
    return brightness > FULL_SCALE ? FULL_SCALE : brightness;
}

/* Exposure comes before gain, which would amplify the noise too. */
static int adjust(const struct ccdt_bus *bus, struct camera *camera, uint32_t brightness) {
    uint64_t needed = ((uint64_t)camera->exposure << camera->doublings) * WANTED_BRIGHTNESS /
                      (brightness > 0 ? brightness : 1);
    camera->doublings = 0;
    while (needed > CAMERA_EXPOSURE_MAX_US_LIVE &&
           LOW_GAIN + (camera->doublings + 1L) * DOUBLING <= CAMERA_GAIN_MAX) {
        needed /= 2;
        camera->doublings++;
    }
    needed = needed > CAMERA_EXPOSURE_MAX_US_LIVE ? CAMERA_EXPOSURE_MAX_US_LIVE : needed;
    needed = needed < CAMERA_EXPOSURE_MIN_US_LIVE ? CAMERA_EXPOSURE_MIN_US_LIVE : needed;
    camera->exposure = (uint32_t)needed;

    const int error = camera_set_exposure(bus, CAMERA_MODE_LIVE, camera->exposure);
    return error != 0 ? error : camera_set_gain(bus, LOW_GAIN + camera->doublings * DOUBLING);
}

int main(void) {
    static const uint32_t lights[] = {100, 100, 800, 800, 2, 2, 2};
    struct camera camera = {.exposure = 10000};
    const struct ccdt_bus bus = {send_frame, wait, act, &camera};

    int error = ccdt_run(&bus, camera_init);
    printf("%s, timing %08lX: init sent %zu bytes\n", CAMERA_CHIP, CAMERA_CRC32, camera.bytes_sent);
    if (error == 0) {
        error = adjust(&bus, &camera, WANTED_BRIGHTNESS);
    }
    for (size_t frame = 0; error == 0 && frame < sizeof lights / sizeof *lights; frame++) {
        const uint32_t brightness = measure_brightness(&camera, lights[frame]);
        printf("light %lu: %lu us, gain x%d, brightness %lu\n", (unsigned long)lights[frame],
               (unsigned long)camera.exposure, 1 << camera.doublings, (unsigned long)brightness);
        error = adjust(&bus, &camera, brightness);
    }
    return error != 0;
}
