/* Uses every call of the camera, but ccdt_take only if TAKE is defined, with values that the
 * compiler cannot foresee. It calls no library, so its size is the header's whole cost. */
#include "camera.h"

int use_camera(struct ccdt_camera *camera, const struct ccdt_bus *bus, struct ccdt_band *band,
               const int32_t *values);

int use_camera(struct ccdt_camera *camera, const struct ccdt_bus *bus, struct ccdt_band *band,
               const int32_t *values) {
    return ccdt_start(camera, bus, &camera_timing) || ccdt_set_mode(camera, (int)values[0]) ||
           ccdt_set_exposure(camera, (uint32_t)values[1]) ||
           ccdt_set_period(camera, (uint32_t)values[2]) || ccdt_set_gain(camera, values[3]) ||
           ccdt_set_black_level(camera, values[4]) ||
           ccdt_get_band(camera, (unsigned)values[5], band) || ccdt_sleep(camera) ||
#ifdef TAKE
           ccdt_take(camera, (int)values[6], (uint32_t)values[7]) ||
#endif
           ccdt_wake(camera);
}
