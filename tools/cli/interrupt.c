#include "tools/cli/interrupt.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "tools/cli/command.h"

#define INTERRUPTED "interrupted; the files written so far are whole"

enum { GRACE_S = 1, MOST_TEMPORARY_FILES = 3 /* a trace, a picture and its facts */ };

static atomic_bool interrupted, is_postponed;
/* These are static, so that a signal handler can read them. An empty path is a free slot. */
static char temporary_paths[MOST_TEMPORARY_FILES][PATH_MAX];

static void remove_temporary_files(void)
{
    for (size_t i = 0; i < MOST_TEMPORARY_FILES; i++)
        unlink(temporary_paths[i]);
}

static void note_interrupt(G_GNUC_UNUSED int number)
{
    if (!atomic_exchange(&interrupted, true))
        alarm(GRACE_S);
}

/* The flag does not end a wait that began just after the signal, or one that a library
 * restarted. */
static void end_after_grace(G_GNUC_UNUSED int number)
{
    static const char MESSAGE[] = "ccdtg: " INTERRUPTED "\n";
    if (is_postponed) {
        alarm(GRACE_S);
        return;
    }
    remove_temporary_files();
    /* Standard error may be a full pipe, on which the write would block. */
    struct pollfd errors = {.fd = STDERR_FILENO, .events = POLLOUT};
    if (poll(&errors, 1, 0) > 0)
        (void)!write(STDERR_FILENO, MESSAGE, sizeof MESSAGE - 1);
    _exit(STATUS_ERROR);
}

static void die_of_signal(int number)
{
    remove_temporary_files();
    signal(number, SIG_DFL);
    raise(number);
}

/* Without SA_RESTART, so that a wait on a pipe ends. */
static void handle(int number, void (*handler)(int))
{
    sigaction(number, &(struct sigaction){.sa_handler = handler}, NULL);
}

static void handle_unless_ignored(int number, void (*handler)(int))
{
    struct sigaction inherited;
    if (sigaction(number, NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
        handle(number, handler);
}

void interrupt_catch(void)
{
    handle(SIGALRM, end_after_grace);
    /* A script's background jobs inherit an ignored SIGINT, and "kill -INT" must still end them. */
    handle(SIGINT, note_interrupt);
    handle_unless_ignored(SIGTERM, note_interrupt);
    handle_unless_ignored(SIGHUP, note_interrupt);
    static const int FATAL[] = {SIGPIPE, SIGQUIT, SIGXCPU, SIGUSR1, SIGUSR2};
    for (size_t i = 0; i < G_N_ELEMENTS(FATAL); i++)
        handle_unless_ignored(FATAL[i], die_of_signal);
    /* A limit on file size then shows as a failed write. */
    handle(SIGXFSZ, SIG_IGN);
}

bool interrupt_check(GError **error)
{
    return !interrupted || error_value(error, INTERRUPTED);
}

void interrupt_postpone(bool postponed)
{
    is_postponed = postponed;
}

int interrupt_open_temporary(const char *folder, int mode, char **path)
{
    size_t place = 0;
    while (place < MOST_TEMPORARY_FILES && temporary_paths[place][0])
        place++;
    g_assert(place < MOST_TEMPORARY_FILES);
    char *name = temporary_paths[place];
    errno = ENAMETOOLONG;
    const int descriptor = g_snprintf(name, PATH_MAX, "%s/ccdtg-XXXXXX.partial", folder) < PATH_MAX
                               ? g_mkstemp_full(name, O_RDWR | O_CLOEXEC, mode)
                               : -1;
    if (descriptor < 0)
        name[0] = '\0';
    else
        *path = name;
    return descriptor;
}

void interrupt_remove_temporary(char *path)
{
    unlink(path);
    path[0] = '\0';
}
