/* Listing a device's folder: our nodes follow its real entries. */
#include "v4l2/preload/hook.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>

#include "v4l2/preload/nodes.h"

DECLARE_NEXT(readdir)
DECLARE_NEXT(rewinddir)
DECLARE_NEXT(closedir)

enum { MOST_LISTINGS = 64 };

/* A listing that has reached our nodes. */
typedef struct {
    DIR *_Atomic folder;
    size_t next_node;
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

static Listing *start_listing(DIR *folder)
{
    for (size_t i = 0; i < MOST_LISTINGS; i++) {
        DIR *none = NULL;
        if (atomic_compare_exchange_strong(&listings[i].folder, &none, folder))
            return &listings[i];
    }
    return NULL;
}

static struct dirent *next_node_entry(DIR *folder)
{
    Listing *listing = listing_of(folder);
    size_t index = listing ? listing->next_node : 0;
    while (node_at(index) && !node_is_in(node_at(index), dirfd(folder)))
        index++;
    if (node_at(index) && !listing)
        listing = start_listing(folder);
    if (!node_at(index) || !listing)
        return NULL;

    struct stat status;
    node_status(node_at(index), &status);
    listing->next_node = index + 1;
    listing->entry = (struct dirent){
        .d_ino = status.st_ino, .d_reclen = sizeof(struct dirent), .d_type = DT_CHR};
    snprintf(listing->entry.d_name, sizeof listing->entry.d_name, "%s", node_at(index)->name);
    return &listing->entry;
}

HOOK struct dirent *readdir(DIR *folder)
{
    struct dirent *entry = NEXT(readdir)(folder);
    return entry ? entry : next_node_entry(folder);
}

static void end_listing(const DIR *folder)
{
    Listing *listing = listing_of(folder);
    if (listing)
        listing->folder = NULL;
}

HOOK void rewinddir(DIR *folder)
{
    end_listing(folder);
    NEXT(rewinddir)(folder);
}

HOOK int closedir(DIR *folder)
{
    end_listing(folder);
    return NEXT(closedir)(folder);
}

TWIN(readdir64, readdir);
