/* Prints a digest of all that the camera's calls send and obtain, on a computer or on an AVR. */
#include "camera.h"
#include "digest.h"

static void absorb_call(uint32_t *digest, const struct ccdt_camera *camera, int error) {
    absorb(digest, (uint32_t)error);
    absorb(digest, camera->exposure_us);
    absorb(digest, camera->period_us);
}

int main(void) {
    uint32_t digest = 0;
    const struct ccdt_bus bus = {absorb_frame, absorb, absorb_action, &digest};
    struct ccdt_camera camera;
    absorb_call(&digest, &camera, ccdt_start(&camera, &bus, &camera_timing));
    for (int mode = 0; mode < CAMERA_MODES; mode++) {
        absorb_call(&digest, &camera, ccdt_set_mode(&camera, mode));
        for (uint32_t time = 1; time < 2000000; time += time / 2 + 7) {
            absorb_call(&digest, &camera, ccdt_set_period(&camera, 2 * time));
            absorb_call(&digest, &camera, ccdt_set_exposure(&camera, time));
        }
        absorb_call(&digest, &camera, ccdt_sleep(&camera));
        absorb_call(&digest, &camera, ccdt_set_gain(&camera, 700 + 611 * mode));
        absorb_call(&digest, &camera, ccdt_set_black_level(&camera, mode * INT32_C(70)));
        absorb_call(&digest, &camera, ccdt_wake(&camera));
    }
    for (int plan = 0; plan < CAMERA_PLANS; plan++) {
        for (uint32_t time = 40; time < 10000000; time = time * 4 + 13) {
            const int error = ccdt_take(&camera, plan, time);
            absorb(&digest, error == 0 ? camera.still_us : 0);
        }
    }
    absorb(&digest, (uint32_t)camera_set_exposure(&bus, CAMERA_MODE_LIVE, 300));
    absorb(&digest, (uint32_t)camera_set_gain(&bus, 1234));
    print_digest(digest);
    return 0;
}
