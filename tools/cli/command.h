/* What the subcommands of ccdtg share: options, errors and progress. */
#pragma once

#include "support/error.h"

typedef enum {
    STATUS_OK,
    STATUS_CHECK_FAILED, /* the work was done, and a result lies outside its limits */
    STATUS_ERROR,
    /* ccdtg run could not start its program. The numbers are those of a shell. */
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
    bool has_own_scenes; /* so its help leaves out the settings that choose one */
};

extern const Command ANALYZE_COMMAND, BENCH_COMMAND, CAPTURE_COMMAND, DATASET_COMMAND,
    DEFECTS_COMMAND, EMVA_COMMAND, FIT_COMMAND, LIST_COMMAND, MEASURE_COMMAND, REPLAY_COMMAND,
    RUN_COMMAND, SCORE_COMMAND, SET_COMMAND, TIMING_COMMAND, TRACE_COMMAND;

/* A value of `operands`: the operands are a program and its arguments, so the parsing of options
 * stops at the program's name. */
#define PROGRAM_OPERANDS G_MAXUINT
/* The same, but there may be no program. */
#define OPTIONAL_PROGRAM_OPERANDS (G_MAXUINT - 1)
/* One operand or more, among which options may stand. */
#define SOME_OPERANDS (G_MAXUINT - 2)

/* Parses and removes the options. `words` keeps the command's name, followed by exactly `operands`
 * other words. If `settings` is not NULL, every camera setting is an option too. */
bool command_parse(const Command *command, char ***words, const GOptionEntry *entries,
                   CcdtgSettings *settings, guint operands, GError **error);

/* Reads the X,Y,W,H of --region, which must lie within a picture of that size. */
bool command_parse_region(const char *text, int32_t width, int32_t height, CcdtgRectangle *region,
                          GError **error);

/* Plans the settings, and their registers unless that is NULL. It warns if the shutter speed had to
 * be clamped, or a setting lacks the mode in which it acts. */
bool command_plan(const CcdtgSettings *settings, CcdtgPlan *plan, CcdtgRegisters *registers,
                  GError **error);

/* Shows progress on standard error. A terminal gets one line that is rewritten, and anything else a
 * new line for each tenth of the work. */
void command_progress(const char *what, guint64 done, guint64 total);
