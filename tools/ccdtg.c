/* The ccdtg command: it finds the subcommand, runs it, and prints its error. */
#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>

#include "tools/cli/command.h"
#include "tools/cli/interrupt.h"

static const Command *const COMMANDS[] = {
    &LIST_COMMAND,    &CAPTURE_COMMAND, &SCORE_COMMAND,  &ANALYZE_COMMAND, &BENCH_COMMAND,
    &DATASET_COMMAND, &MEASURE_COMMAND, &EMVA_COMMAND,   &FIT_COMMAND,     &DEFECTS_COMMAND,
    &TIMING_COMMAND,  &TRACE_COMMAND,   &REPLAY_COMMAND,
#ifdef HAS_V4L2
    &RUN_COMMAND,     &SET_COMMAND,
#endif
};

static void print_usage(FILE *out)
{
    fprintf(out, "Usage: ccdtg COMMAND [OPTION...]\n\nA virtual CCD camera. Its commands:\n\n");
    for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++)
        fprintf(out, "  %-9s %s\n", COMMANDS[i]->name, COMMANDS[i]->summary);
    fprintf(
        out,
        "\n\"ccdtg COMMAND --help\" shows a command's options, and --help-all the camera's too.\n"
        "The exit status is 0 for success, 1 for a result outside its limits, 2 for an error.\n");
}

static Status run(char **arguments, GError **error)
{
    const char *name = arguments[0];
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0) {
        print_usage(stdout);
        return STATUS_OK;
    }
    if (strcmp(name, "--version") == 0) {
        printf("ccdtg %s\n", ccdtg_version());
        return STATUS_OK;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++) {
        if (strcmp(name, COMMANDS[i]->name) == 0) {
            g_autofree char *full_name = g_strconcat("ccdtg ", name, NULL);
            g_auto(GStrv) words = g_strdupv(arguments);
            g_set_prgname(full_name);
            return COMMANDS[i]->run(COMMANDS[i], &words, error);
        }
    }
    error_value(error, "there is no command \"%s\"; see ccdtg --help", name);
    return STATUS_ERROR;
}

int main(int argc, char **argv)
{
    /* Only the character set: numbers keep their decimal point everywhere. */
    setlocale(LC_CTYPE, "");
    if (argc < 2) {
        print_usage(stderr);
        return STATUS_ERROR;
    }
    g_autoptr(GError) error = NULL;
    const Status status = run(argv + 1, &error);
    if (!error && (fflush(stdout) != 0 || ferror(stdout)))
        error_value(&error, "cannot write the output: %s", g_strerror(errno));
    /* An interrupted wait looks like a failed read or write, or like the end of the input. So the
     * signal is reported instead of any such error. */
    if (!interrupt_check(NULL)) {
        g_clear_error(&error);
        interrupt_check(&error);
    }
    if (!error)
        return (int)status;
    fprintf(stderr, "ccdtg: %s\n", error->message);
    return STATUS_ERROR;
}
