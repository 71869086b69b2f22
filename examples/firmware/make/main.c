/* A camera with auto-exposure. It runs on any computer: the bus only counts bytes, and the scene is
 * made up. On a board, the three callbacks and next_picture are all that change. */
#include "camera.h"

#include <stdio.h>

#define WANTED_BRIGHTNESS 400
#define FULL_SCALE 4095
#define LOW_GAIN 600 /* Hundredths of a dB. */
#define DOUBLING 602 /* Twice the signal. */
#define PICTURES_A_SCENE 6

/* An exposure that is set while one picture is read out first shows in the second picture after it.
 * A loop that judged the picture in between would correct the same error twice, and swing. */
#define EXPOSURE_DELAY 2

struct setting {
    uint32_t exposure_us;
    int doublings; /* Of the gain. */
};

struct board {
    int driver_on; /* The V driver has power. Without it there is no picture. */
    size_t bytes_sent;
    uint32_t exposing_us; /* The exposure of the picture that is being exposed. */
};

static int send_frame(void *user, const uint8_t *bytes, size_t count) {
    struct board *board = user;
    (void)bytes;
    board->bytes_sent += count;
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
    struct board *board = user;
    if (action != CCDT_ACTION_VDRIVER_ON && action != CCDT_ACTION_VDRIVER_OFF) {
        return -1;
    }
    board->driver_on = action == CCDT_ACTION_VDRIVER_ON;
    return 0;
}

/* The mean of the next picture's pixels. Like a real sensor, this one reads out what it exposed
 * during the picture before, at the gain that it has now. `light` is in counts a millisecond, at
 * the lowest gain. */
static uint32_t next_picture(struct board *board, struct setting setting, uint32_t light) {
    const uint32_t signal = board->driver_on ? board->exposing_us * light / 1000 : 0;
    const uint32_t brightness = signal << setting.doublings;
    board->exposing_us = setting.exposure_us;
    return brightness > FULL_SCALE ? FULL_SCALE : brightness;
}

/* Exposure comes before gain, which would amplify the noise too. */
static int adjust(struct ccdt_camera *camera, struct setting *setting, uint32_t brightness) {
    uint64_t needed = ((uint64_t)setting->exposure_us << setting->doublings) * WANTED_BRIGHTNESS /
                      (brightness > 0 ? brightness : 1);
    setting->doublings = 0;
    while (needed > camera->period_us &&
           LOW_GAIN + (setting->doublings + 1L) * DOUBLING <= CAMERA_GAIN_MAX) {
        needed /= 2;
        setting->doublings++;
    }
    needed = needed > camera->period_us ? camera->period_us : needed;
    needed = needed < CAMERA_EXPOSURE_MIN_US_LIVE ? CAMERA_EXPOSURE_MIN_US_LIVE : needed;

    const int error = ccdt_set_exposure(camera, (uint32_t)needed);
    setting->exposure_us =
        camera->exposure_us; /* What was obtained, which is to the nearest line. */
    return error != 0 ? error : ccdt_set_gain(camera, LOW_GAIN + setting->doublings * DOUBLING);
}

int main(void) {
    static const uint32_t scenes[] = {100, 800, 2};
    struct board board = {0};
    const struct ccdt_bus bus = {send_frame, wait, act, &board};
    struct ccdt_camera camera;
    struct setting setting = {.exposure_us = 10000};
    int pictures_to_wait = EXPOSURE_DELAY;

    int error = ccdt_start(&camera, &bus, &camera_timing);
    printf("%s, timing %08lX: init sent %zu bytes\n", CAMERA_CHIP, CAMERA_CRC32, board.bytes_sent);
    board.exposing_us = camera.exposure_us;
    if (error == 0) {
        error = adjust(&camera, &setting, WANTED_BRIGHTNESS);
    }
    for (size_t picture = 0;
         error == 0 && picture < PICTURES_A_SCENE * (sizeof scenes / sizeof *scenes); picture++) {
        const uint32_t light = scenes[picture / PICTURES_A_SCENE];
        const uint32_t brightness = next_picture(&board, setting, light);
        if (--pictures_to_wait == 0) {
            printf("light %lu: %lu us, gain x%d, brightness %lu\n", (unsigned long)light,
                   (unsigned long)setting.exposure_us, 1 << setting.doublings,
                   (unsigned long)brightness);
            error = adjust(&camera, &setting, brightness);
            pictures_to_wait = EXPOSURE_DELAY;
        }
    }
    return error != 0;
}
