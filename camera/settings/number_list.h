/* The value of a setting that is a list of numbers, such as wb-gains. */
#pragma once

#include "ccdtg.h"

enum { MOST_LISTED = 3 * CCDTG_MOST_CHANNELS };

typedef struct {
    int32_t count;
    double values[MOST_LISTED];
} NumberList;

/* Commas, semicolons or spaces part the numbers. Brackets count as spaces, so a list can be pasted
 * from JSON or Python. */
bool number_list_from_text(const CcdtgSettingInfo *info, const char *text, NumberList *list,
                           GError **error);

/* NULL for an empty list. Free with g_free. */
char *number_list_to_text(const NumberList *list);
/* For what that gave. */
NumberList number_list_of(const char *text);
