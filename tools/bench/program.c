#include "tools/bench/program.h"

#include <glib-unix.h>
#include <poll.h>
#include <string.h>
#include <sys/wait.h>

#include "support/error.h"
#include "tools/cli/interrupt.h"

enum { KEPT_BYTES = 4000, POLL_MS = 5, MOST_LAST_READS = 256 };

static const char *const PLACEHOLDERS[CASE_FILES] = {
    [FILE_RAW] = "{raw}", [FILE_DNG] = "{dng}", [FILE_FACTS] = "{facts}", [FILE_OUT] = "{out}"};

bool program_uses(const Program *program, CaseFile file)
{
    char *const *word = program->words;
    while (*word && !strstr(*word, PLACEHOLDERS[file]))
        word++;
    return *word != NULL;
}

static const char *advice_for(const char *name)
{
    if (!g_file_test(name, G_FILE_TEST_IS_REGULAR))
        return strchr(name, ' ') ? "; no shell is used, so give each of its words apart" : "";
    return g_file_test(name, G_FILE_TEST_IS_EXECUTABLE)
               ? "; put ./ before a program in this folder"
               : "; that file is not executable, so name its interpreter first, such as python3";
}

bool program_check(const Program *program, GError **error)
{
    g_autofree char *found = g_find_program_in_path(program->words[0]);
    if (!found)
        return error_value(error, "there is no program \"%s\" that can be run%s", program->words[0],
                           advice_for(program->words[0]));
    if (!program_uses(program, FILE_RAW) && !program_uses(program, FILE_DNG))
        return error_value(error, "the command must name its input, as {raw} or {dng}");
    return program_uses(program, FILE_OUT) ||
           error_value(error, "the command must name the picture that it writes, as {out}");
}

/* In one pass, since a path may itself look like a placeholder. */
static char *fill_in(const char *word, char *const paths[CASE_FILES])
{
    GString *filled = g_string_new(NULL);
    while (*word) {
        CaseFile file = 0;
        while (file < CASE_FILES && !g_str_has_prefix(word, PLACEHOLDERS[file]))
            file++;
        if (file < CASE_FILES)
            g_string_append(filled, paths[file]);
        else
            g_string_append_c(filled, *word);
        word += file < CASE_FILES ? strlen(PLACEHOLDERS[file]) : 1;
    }
    return g_string_free(filled, FALSE);
}

static void start_own_group(G_GNUC_UNUSED gpointer unused)
{
    setpgid(0, 0);
    signal(SIGXFSZ, SIG_DFL);
}

/* Returns whether there was anything to read within that time. */
static bool read_some(struct pollfd *errors, int wait_ms, GString *tail)
{
    char bytes[KEPT_BYTES];
    const ssize_t count = poll(errors, 1, wait_ms) > 0 ? read(errors->fd, bytes, sizeof bytes) : -1;
    /* A closed pipe is always ready, and poll passes over a negative descriptor. */
    errors->fd = count == 0 ? -1 : errors->fd;
    g_string_append_len(tail, bytes, MAX(count, 0));
    if (tail->len > KEPT_BYTES)
        g_string_erase(tail, 0, (gssize)(tail->len - KEPT_BYTES));
    return count > 0;
}

/* False if its time ran out. It is left unreaped, so that its number still names its group. */
static bool wait_for(GPid child, double timeout_s, struct pollfd *errors, GString *tail)
{
    const gint64 start_us = g_get_monotonic_time();
    while (interrupt_check(NULL) && (double)(g_get_monotonic_time() - start_us) < timeout_s * 1e6) {
        siginfo_t ended = {0};
        if (waitid(P_PID, (id_t)child, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 || ended.si_pid)
            return true;
        read_some(errors, POLL_MS, tail);
    }
    return false;
}

char *program_run(const Program *program, char *const paths[CASE_FILES], char **said)
{
    g_auto(GStrv) words = g_new0(char *, g_strv_length((char **)program->words) + 1);
    for (size_t i = 0; program->words[i]; i++)
        words[i] = fill_in(program->words[i], paths);
    /* With SIGCHLD ignored, as a parent may leave it, the status would be lost. */
    signal(SIGCHLD, SIG_DFL);
    GPid child = 0;
    int pipe_end = -1;
    g_autoptr(GError) error = NULL;
    *said = NULL;
    if (!g_spawn_async_with_pipes(NULL, words, NULL,
                                  G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD |
                                      G_SPAWN_STDOUT_TO_DEV_NULL,
                                  start_own_group, NULL, &child, NULL, NULL, &pipe_end, &error))
        return g_strdup_printf("could not be started: %s", error->message);

    g_autoptr(GString) tail = g_string_new(NULL);
    struct pollfd errors = {.fd = pipe_end, .events = POLLIN};
    const bool ended = wait_for(child, program->timeout_s, &errors, tail);
    kill(-child, SIGKILL);
    kill(child, SIGKILL);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    for (int32_t i = 0; i < MOST_LAST_READS && read_some(&errors, 0, tail); i++)
        continue;
    close(pipe_end);
    *said = g_strchomp(g_utf8_make_valid(tail->str, (gssize)tail->len));

    if (!ended)
        return g_strdup_printf("hung, and was stopped after %g s", program->timeout_s);
    if (WIFSIGNALED(status))
        return g_strdup_printf("crashed: %s", g_strsignal(WTERMSIG(status)));
    return WEXITSTATUS(status) ? g_strdup_printf("exited with status %d", WEXITSTATUS(status))
                               : NULL;
}
