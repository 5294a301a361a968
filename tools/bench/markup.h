/* Writes HTML and XML in which users' text stays text. */
#pragma once

#include <glib.h>

/* As g_string_append_printf, but each argument is escaped, and a format may have no "*". Characters
 * that XML cannot hold, such as those of a terminal's colours, become U+FFFD. */
void markup_append(GString *page, const char *format, ...) G_GNUC_PRINTF(2, 3);
