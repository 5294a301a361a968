/* The camera's settings as options of a command. */
#pragma once

#include "ccdtg.h"

/* The group's texts belong to `texts`, which must outlive it. */
GOptionGroup *setting_options_new(CcdtgSettings *settings, GPtrArray *texts);

/* The few that most people need, for the end of --help. Free with g_free. */
char *setting_options_summary(bool has_own_scenes);
