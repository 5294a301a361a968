#include "v4l2/preload/inherited.h"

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

void inherited_adopt_message(struct msghdr *message)
{
    for (struct cmsghdr *part = CMSG_FIRSTHDR(message); part; part = CMSG_NXTHDR(message, part)) {
        if (part->cmsg_level != SOL_SOCKET || part->cmsg_type != SCM_RIGHTS)
            continue;
        const int *fds = (const int *)CMSG_DATA(part);
        for (size_t i = 0; CMSG_LEN((i + 1) * sizeof *fds) <= part->cmsg_len; i++)
            open_files_adopt(fds[i]);
    }
}
