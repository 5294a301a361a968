/* The hooks that list a device's folder, or one of our folders in /sys. Our entries follow the real
 * ones. */
#include "v4l2/preload/hook.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>

#include "v4l2/preload/sysfs.h"

enum { MOST_LISTINGS = 64 };

/* A listing that has reached our nodes, or that is of a folder in /sys. */
typedef struct {
    DIR *_Atomic folder;
    SysfsEntry in_sysfs;
    bool is_placeholder; /* the folder does not exist, so another was opened and is hidden */
    size_t next;
    struct dirent entry;
} Listing;

static Listing listings[MOST_LISTINGS];

static Listing *listing_of(const DIR *folder)
{
    for (size_t i = 0; i < MOST_LISTINGS; i++) {
        if (listings[i].folder == folder)
            return &listings[i];
    }
    return NULL;
}

static Listing *start_listing(DIR *folder, SysfsEntry in_sysfs, bool is_placeholder)
{
    for (size_t i = 0; i < MOST_LISTINGS; i++) {
        DIR *none = NULL;
        if (atomic_compare_exchange_strong(&listings[i].folder, &none, folder)) {
            listings[i].in_sysfs = in_sysfs;
            listings[i].is_placeholder = is_placeholder;
            listings[i].next = 0;
            return &listings[i];
        }
    }
    return NULL;
}

static struct dirent *give_entry(Listing *listing, const char *name, const struct stat *status)
{
    listing->entry = (struct dirent){.d_ino = status->st_ino,
                                     .d_reclen = sizeof(struct dirent),
                                     .d_type = IFTODT(status->st_mode)};
    snprintf(listing->entry.d_name, sizeof listing->entry.d_name, "%s", name);
    return &listing->entry;
}

static struct dirent *next_node_entry(DIR *folder, Listing *listing)
{
    size_t index = listing ? listing->next : 0;
    while (nodes_at(index) && !nodes_is_in_folder(nodes_at(index), dirfd(folder)))
        index++;
    if (nodes_at(index) && !listing)
        listing = start_listing(folder, (SysfsEntry){.kind = SYSFS_NONE}, false);
    if (!nodes_at(index) || !listing)
        return NULL;

    struct stat status;
    nodes_status(nodes_at(index), &status);
    listing->next = index + 1;
    return give_entry(listing, nodes_at(index)->name, &status);
}

static struct dirent *next_sysfs_entry(Listing *listing)
{
    const SysfsEntry child = sysfs_child(listing->in_sysfs, listing->next++);
    struct stat status;
    return sysfs_status(child, &status) ? give_entry(listing, sysfs_name(child), &status) : NULL;
}

CHAINED_HOOK(int, closedir, (DIR * folder))
{
    Listing *listing = listing_of(folder);
    if (listing)
        listing->folder = NULL;
    return NEXT(closedir)(folder);
}

CHAINED_HOOK(DIR *, opendir, (const char *path))
{
    DIR *real = NEXT(opendir)(path);
    const SysfsEntry entry = sysfs_find(path);
    if (entry.kind != SYSFS_CLASS && entry.kind != SYSFS_DEVICE)
        return real;
    /* If the folder does not really exist, we still need a DIR to return. This placeholder always
     * exists, and contains none of our names. */
    DIR *folder = real ? real : NEXT(opendir)("/proc/self/fdinfo");
    if (!folder || start_listing(folder, entry, !real))
        return folder;
    NEXT(closedir)(folder);
    errno = EMFILE;
    return NULL;
}

CHAINED_HOOK(struct dirent *, readdir, (DIR * folder))
{
    Listing *listing = listing_of(folder);
    struct dirent *entry = listing && listing->is_placeholder ? NULL : NEXT(readdir)(folder);
    if (entry)
        return entry;
    return listing && listing->in_sysfs.kind != SYSFS_NONE ? next_sysfs_entry(listing)
                                                           : next_node_entry(folder, listing);
}

CHAINED_HOOK(void, rewinddir, (DIR * folder))
{
    Listing *listing = listing_of(folder);
    if (listing)
        listing->next = 0;
    NEXT(rewinddir)(folder);
}

HOOK_ALIAS(readdir64, readdir);
