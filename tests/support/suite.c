#include "tests/support/suite.h"

#include <stdlib.h>
#include <sys/wait.h>

static char *scratch_folder;
static GPtrArray *kept;
static TCase *long_case;

TCase *long_tests(void)
{
    return long_case;
}

void *keep(void *memory)
{
    g_ptr_array_add(kept, memory);
    return memory;
}

void check_near(double actual, double expected, double tolerance, const char *name,
                const char *file, int line)
{
    if (!(fabs(actual - expected) <= tolerance))
        ck_abort_msg("%s:%d: %s is %.9g, not %.9g within %.3g", file, line, name, actual, expected,
                     tolerance);
}

void check_contains(const char *text, const char *part, const char *file, int line)
{
    if (!text || !strstr(text, part))
        ck_abort_msg("%s:%d: no \"%s\" in: %.3000s", file, line, part, text ? text : "nothing");
}

const char *scratch_path(const char *name)
{
    return keep(g_build_filename(scratch_folder, name, NULL));
}

static Run run_command(const char *command)
{
    char *arguments[] = {"/bin/bash", "-o", "pipefail", "-c", (char *)command, NULL};
    char *out = NULL;
    char *err = NULL;
    int status = 0;
    ck_assert(g_spawn_sync(scratch_folder, arguments, NULL, G_SPAWN_DEFAULT, NULL, NULL, &out, &err,
                           &status, NULL));
    return (Run){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), keep(out),
                 keep(err)};
}

Run run(const char *format, ...)
{
    const char *command = FORMATTED(format);
    return run_command(command);
}

const char *run_ok(const char *format, ...)
{
    const char *command = FORMATTED(format);
    const Run result = run_command(command);
    ck_assert_msg(result.status == 0, "status %d from %.900s: %.1500s %.900s", result.status,
                  command, result.err, result.out);
    return result.out;
}

GBytes *read_file(const char *path)
{
    char *contents = NULL;
    gsize length = 0;
    ck_assert_msg(g_file_get_contents(path, &contents, &length, NULL), "cannot read %s", path);
    return g_bytes_new_take(contents, length);
}

int main(int argc, char **argv)
{
    (void)argc;
    kept = g_ptr_array_new_with_free_func(g_free);
    scratch_folder = g_dir_make_tmp("ccdtg-test-XXXXXX", NULL);
    /* So that each program has V4L2 devices of its own. */
    g_setenv("XDG_RUNTIME_DIR", scratch_folder, TRUE);
    Suite *suite = suite_create(keep(g_path_get_basename(argv[0])));
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 100);
    long_case = tcase_create("long");
    tcase_set_timeout(long_case, 200);
    tcase_set_tags(long_case, "long");
    add_tests(tests);
    suite_add_tcase(suite, tests);
    suite_add_tcase(suite, long_case);

    SRunner *runner = srunner_create(suite);
    srunner_set_tap(runner, "-");
    srunner_run_all(runner, CK_SILENT);
    const int failures = srunner_ntests_failed(runner);
    srunner_free(runner);

    char *removal[] = {"rm", "-rf", scratch_folder, NULL};
    g_spawn_sync(NULL, removal, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL, NULL, NULL);
    g_free(scratch_folder);
    g_ptr_array_unref(kept);
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
