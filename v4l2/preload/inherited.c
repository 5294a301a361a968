/* At start-up, takes over the descriptors of the device that came through exec. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>

#include "v4l2/preload/open_files.h"
#include "v4l2/preload/stdio_hooks.h"

__attribute__((constructor)) static void adopt_after_exec(void)
{
    const int before = errno;
    DIR *folder = opendir("/proc/self/fd");
    for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));) {
        if (entry->d_type == DT_LNK)
            open_files_adopt((int)strtol(entry->d_name, NULL, 10));
    }
    if (folder)
        closedir(folder);
    stdio_hooks_wrap_standard_streams();
    errno = before;
}
