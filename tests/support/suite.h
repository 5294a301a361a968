/* Each test program defines add_tests, and takes main from suite.c. */
#pragma once

#include <check.h>
#include <glib.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

void add_tests(TCase *tests);

#define ADD_TABLE_TEST(tests, test, table) tcase_add_loop_test(tests, test, 0, G_N_ELEMENTS(table))

/* The run under emulation leaves these out, with CK_EXCLUDE_TAGS=long. */
TCase *long_tests(void);

/* Cases from `quick` on are long tests. */
#define ADD_LONG_LOOP_TEST(tests, test, quick, end)                                                \
    (tcase_add_loop_test(tests, test, 0, quick),                                                   \
     tcase_add_loop_test(long_tests(), test, quick, end))

#define assert_near(actual, expected, tolerance)                                                   \
    check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)
#define assert_within_percent(actual, expected, percent)                                           \
    assert_near(actual, expected, fabs((double)(expected)) * (percent) / 100)
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)

void check_contains(const char *text, const char *part, const char *file, int line);
void check_near(double actual, double expected, double tolerance, const char *name,
                const char *file, int line);

/* A path in a folder that lasts as long as the test program. It needs no freeing. */
const char *scratch_path(const char *name);

typedef struct {
    int status; /* 128 and more for a signal */
    const char *out;
    const char *err;
} Run;

/* Runs a shell command in the scratch folder. The texts need no freeing. */
Run run(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* The same, and it must succeed. Returns its standard output. */
const char *run_ok(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Frees `memory` when the test ends, and returns it. */
void *keep(void *memory);

/* In a variadic function: its format filled in, as text that needs no freeing. */
#define FORMATTED(format)                                                                          \
    __extension__({                                                                                \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        char *text = g_strdup_vprintf(format, arguments);                                          \
        va_end(arguments);                                                                         \
        (const char *)keep(text);                                                                  \
    })

GBytes *read_file(const char *path);
