/* Signals while a command writes files, and the temporary files that none may leave behind. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* From here on SIGINT, SIGTERM and SIGHUP raise a flag and cut a wait short. A command that has not
 * ended a second later is ended from the handler, with the same message and status. */
void interrupt_catch(void);
bool interrupt_check(GError **error);

/* While set, the handler lets the command go on, since a file is being overwritten in place. */
void interrupt_postpone(bool postponed);

/* Makes a file in `folder` that is removed if a signal ends the command. Returns its descriptor and
 * sets `path`, which holds until interrupt_remove_temporary; or returns -1 and leaves errno. */
int interrupt_open_temporary(const char *folder, int mode, char **path);
/* Call it for a file that has been renamed too. */
void interrupt_remove_temporary(char *path);
