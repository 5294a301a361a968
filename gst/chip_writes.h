/* The write-word and set-pin action signals. What they ask for waits for the streaming thread. */
#pragma once

#include "gst/controls.h"

/* A serial word, or with `pin` a level. */
typedef struct {
    char *pin;
    guint64 value;
    int64_t time_ns;
    CcdtgSettings *before; /* if they were changed before this write, the settings at the time */
} ChipWrite;

void chip_write_free(ChipWrite *write);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ChipWrite, chip_write_free)

void chip_writes_install(GObjectClass *klass);

/* The oldest that waits, or NULL. */
ChipWrite *chip_writes_take(Controls *controls);
