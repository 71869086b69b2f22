/* Prints a digest of all that a header and the image reader send, on a computer or on an AVR. */
#include "digest.h"
#include "camera.h"
#include "ccdt_image.h"

static const uint8_t image[] = {
#include "camera.inc"
};

int main(void) {
    uint32_t digest = 0;
    const struct ccdt_bus bus = {absorb_frame, absorb, absorb_action, &digest};
    ccdt_run(&bus, camera_init);
    absorb(&digest, (uint32_t)ccdt_image_play(&bus, image, sizeof image, CAMERA_CHIP, "init"));
    absorb(&digest, ccdt_image_crc(image) == CAMERA_CRC32);
    absorb(&digest, CAMERA_LINES_LIVE * CAMERA_LINE_PIXELS_LIVE);
    for (uint32_t exposure = 0; exposure < 2 * CAMERA_PERIOD_US_LIVE; exposure += 97) {
        absorb(&digest, (uint32_t)camera_set_exposure(&bus, CAMERA_MODE_LIVE, exposure));
    }
    for (int32_t gain = -7; gain < CAMERA_GAIN_MAX + 20; gain += 7) {
        absorb(&digest, (uint32_t)camera_set_gain(&bus, gain));
    }
    print_digest(digest);
    return 0;
}
