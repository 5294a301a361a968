/* GLib's constructor makes a table that it later drops on purpose. LeakSanitizer is told to
 * overlook what libraries allocate before this program's own code starts. */
#include <sanitizer/lsan_interface.h>

static void overlook(void)
{
    __lsan_disable();
}

__attribute__((section(".preinit_array"), used)) static void (*const FIRST_OF_ALL)(void) = overlook;

__attribute__((constructor)) static void watch(void)
{
    __lsan_enable();
}
