/* Runs the user's ISP on one frame. */
#pragma once

#include "ccdtg.h"

typedef enum { FILE_RAW, FILE_DNG, FILE_FACTS, FILE_OUT, CASE_FILES } CaseFile;

typedef struct {
    char *const *words; /* with {raw} and the other placeholders */
    double timeout_s;
} Program;

bool program_uses(const Program *program, CaseFile file);

/* Whether it can be found, and is given a frame and a place for its picture. */
bool program_check(const Program *program, GError **error);

/* Returns NULL if it ends well, and else what went wrong. `said` gets the end of its standard
 * error, as text. Free both with g_free. Nothing that it started is left running. */
char *program_run(const Program *program, char *const paths[CASE_FILES], char **said);
