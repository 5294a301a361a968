/* A whole run of the bench, for the command and for Python. */
#pragma once

#include "tools/bench/trial.h"

#define SESSION_REPORT_FILE "report.html"

typedef struct {
    Bench bench; /* without its workers. With no folder, nothing is written */
    const char *baseline_path, *photos, *chosen;                         /* each may be NULL */
    void (*progress)(const CaseResult *result, guint done, guint total); /* or NULL */
} Session;

/* `results` has its camera and its command. */
bool session_run(const Session *session, Results *results, GError **error);
