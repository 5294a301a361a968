#pragma once

/* Replaces each of stdin, stdout and stderr whose descriptor is the device's. */
void stdio_hooks_wrap_standard_streams(void);
