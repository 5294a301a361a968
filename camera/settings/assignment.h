/* One value for one setting, checked and with its file read. Making it may fail or take time, and
 * applying it does neither, so it can wait for its frame. */
#pragma once

#include "camera/settings/setting_table.h"

typedef struct {
    const Setting *setting;
    bool given; /* else the setting returns to the preset's value, or to the table's */
    double number;
    char *text; /* of a path or a list */
    FileContents files;
    GPtrArray *supplied; /* of preset, as in CcdtgSettings */
} Assignment;

/* It takes text as ccdtg_settings_set does, but leaves a preset unread. */
Assignment *assignment_from_text(const char *name, const char *text, GError **error);
Assignment *assignment_from_number(const char *name, double number, GError **error);
void assignment_free(Assignment *assignment);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Assignment, assignment_free)

/* An empty array that owns its assignments. */
GPtrArray *assignment_list_new(void);

void assignment_apply(const Assignment *assignment, CcdtgSettings *settings);
