/* Handles signals while a command writes files, so that none leaves a temporary file behind. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* From here on, SIGINT, SIGTERM and SIGHUP set a flag and interrupt any wait. If the command has
 * not ended a second later, a signal handler ends it with the same message and status. */
void interrupt_catch(void);
/* Fails once such a signal has come. */
bool interrupt_check(GError **error);

/* While this is set, the handler does not end the command. It protects a file that is being
 * overwritten in place. */
void interrupt_postpone(bool postponed);

/* Makes a file in `folder` that is removed if a signal ends the command. Returns its descriptor, or
 * -1 with errno set. `path` stays valid until interrupt_remove_temporary. */
int interrupt_open_temporary(const char *folder, int mode, char **path);
/* Call this even if the file has been renamed, to free its slot. */
void interrupt_remove_temporary(char *path);
