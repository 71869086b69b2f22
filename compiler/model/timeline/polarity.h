/* From a signal's level in a timeline to the level that a probe finds on its pin. */
#pragma once

#include "compiler/model/timeline/timeline.h"

/* Whether the pin is low while the signal is active. V pins, gates and the substrate pulse are
 * taken at the sensor, after the V driver, and so are never inverted; nor is a signal without a
 * pin. */
bool signal_is_active_low(const struct sheet *sheet, enum signal signal);
