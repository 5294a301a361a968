/* The hooks for stdio. libc's own streams call the kernel directly and bypass our hooks, so the
 * device gets custom streams that call the hooks. */
#pragma once

/* Replaces each of stdin, stdout and stderr whose descriptor is the device's. */
void stdio_hooks_wrap_standard_streams(void);
