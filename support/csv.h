/* One line of a table, as spreadsheets and instruments write it. */
#pragma once

#include "ccdtg.h"

/* A semicolon, a tab, a comma, or a space that stands for any run of spaces. A comma comes last,
 * since beside another separator it is a decimal mark. */
char csv_separator(const char *line);

/* The line's cells, without their quotes and the spaces around them. There is at least one. */
GStrv csv_cells(const char *line, char separator);

/* The last point or comma, or NULL. */
const char *csv_decimal_mark(const char *cell);

/* A finite number with a decimal point or a decimal comma, and then at most `unit`. */
bool csv_number(const char *cell, const char *unit, double *number);
