/* Emulates a driver's entries in /sys, which programs list to find cameras. The folder of the class
 * has a folder for each device, with a few attributes. Only absolute paths lead there. */
#pragma once

#include "v4l2/preload/nodes.h"

enum { SYSFS_PATH_BYTES = 128 };

typedef enum { SYSFS_NONE, SYSFS_CLASS, SYSFS_DEVICE, SYSFS_ATTRIBUTE } SysfsKind;

typedef struct {
    SysfsKind kind;
    const Node *node;
    size_t attribute;
} SysfsEntry;

/* It leaves errno as it was. */
SysfsEntry sysfs_find(const char *path);
/* SYSFS_NONE after the last. */
SysfsEntry sysfs_child(SysfsEntry folder, size_t index);
/* The file name of a device's folder or of an attribute. */
const char *sysfs_name(SysfsEntry entry);

/* Both are false for SYSFS_NONE. */
bool sysfs_status(SysfsEntry entry, struct stat *status);
bool sysfs_real_path(SysfsEntry entry, char path[SYSFS_PATH_BYTES]);

/* A descriptor, or -1 and errno. */
int sysfs_open(SysfsEntry attribute, int flags);
