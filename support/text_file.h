/* Small text files that people write or export, such as key files and tables. */
#pragma once

#include "ccdtg.h"

/* Reads a regular file whole. Anything else is refused at once, since a FIFO would hold up the
 * caller for ever. The message does not name the file. */
char *text_file_read(const char *path, size_t most_bytes, GError **error);

/* Splits at LF, CRLF or CR, so that line n is at index n - 1. A byte order mark is dropped. */
GStrv text_file_lines(const char *text, GError **error);
