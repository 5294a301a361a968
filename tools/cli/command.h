/* What the subcommands of ccdtg share: options, errors and progress. */
#pragma once

#include "ccdtg.h"

typedef enum {
    STATUS_OK,
    STATUS_CHECK_FAILED, /* the work was done, and a result lies outside its limits */
    STATUS_ERROR,
    /* For the program of ccdtg run, as a shell has them. */
    STATUS_CANNOT_RUN = 126,
    STATUS_NO_PROGRAM,
} Status;

typedef struct Command Command;

struct Command {
    const char *name;
    const char *arguments;
    const char *summary;
    const char *details;
    /* On STATUS_ERROR it has set `error`. */
    Status (*run)(const Command *command, char ***words, GError **error);
};

extern const Command CAPTURE_COMMAND, DEFECTS_COMMAND, EMVA_COMMAND, LIST_COMMAND, MEASURE_COMMAND,
    REPLAY_COMMAND, RUN_COMMAND, SCORE_COMMAND, TIMING_COMMAND, TRACE_COMMAND;

/* For `operands`: a program, after whose name no word is an option of ours. */
#define PROGRAM_OPERANDS G_MAXUINT

/* Leaves the words that are not options, of which there must be `operands`, after the first. With
 * `settings`, every camera setting is an option too. */
bool command_parse(const Command *command, char ***words, const GOptionEntry *entries,
                   CcdtgSettings *settings, guint operands, GError **error);

/* Sets the error and returns false. */
bool command_fail(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Plans the settings, and warns of a speed that had to be clamped. */
bool command_plan(const CcdtgSettings *settings, CcdtgPlan *plan, CcdtgRegisters *registers,
                  GError **error);

/* On standard error: one line that rewrites itself on a terminal, else a line for each tenth. */
void command_progress(const char *what, guint64 done, guint64 total);
