/* A device's settings: those of its key file, with what ccdtg set has written since on top. */
#pragma once

#include "v4l2/state/shared.h"

/* Reads the key file of the device at that path, and checks that a device can have its settings. */
CcdtgSettings *device_settings_read(const char *path, const char *key_file, GError **error);

/* Brings settings up to date that have seen the writes up to `*revision`. It goes on past a write
 * whose file has gone, and reports the first. `state` gets the state that goes with them. */
bool device_settings_catch_up(Shared *shared, CcdtgSettings *settings, uint32_t *revision,
                              DeviceState *state, GError **error);

/* Writes all the settings or none. `pairs` has a name, its value, and so on up to a NULL name. */
bool device_settings_change(Shared *shared, const char *path, const char *const *pairs,
                            GError **error);
