/* Uses every program and both setters, with values that the compiler cannot foresee. It calls
 * no library, so its size is the header's whole cost. */
#include "camera.h"

int use_player(const struct ccdt_bus *bus, int mode, uint32_t exposure, int32_t gain);

int use_player(const struct ccdt_bus *bus, int mode, uint32_t exposure, int32_t gain) {
    return ccdt_run(bus, camera_init) || ccdt_run(bus, camera_standby) ||
           ccdt_run(bus, camera_wake) || ccdt_run(bus, camera_mode_live) ||
           ccdt_run(bus, camera_shutter_indoor) || camera_set_exposure(bus, mode, exposure) ||
           camera_set_gain(bus, gain);
}
