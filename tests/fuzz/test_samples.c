/* The fuzzer's starting points, and the inputs with which it found faults. */
#include "tests/fuzz/fuzz.h"
#include "tests/support/suite.h"

START_TEST(each_sample_keeps_its_parsers_promises)
{
    const FuzzTarget *target = &FUZZ_TARGETS[_i];
    const char *folder =
        keep(g_build_filename(g_getenv("SOURCE_ROOT"), "tests/fuzz/samples", target->name, NULL));
    g_autoptr(GDir) samples = g_dir_open(folder, 0, NULL);
    ck_assert_ptr_nonnull(samples);
    int count = 0;
    for (const char *name = NULL; (name = g_dir_read_name(samples)); count++) {
        g_autoptr(GBytes) bytes = read_file(keep(g_build_filename(folder, name, NULL)));
        target->run(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    }
    ck_assert_int_gt(count, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, each_sample_keeps_its_parsers_promises, FUZZ_TARGETS);
}
