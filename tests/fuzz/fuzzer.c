/* The program for libFuzzer. FUZZ_TARGET in the environment names the target. */
#include <string.h>

#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (size_t i = 0; i < FUZZ_TARGET_COUNT; i++) {
        if (g_strcmp0(g_getenv("FUZZ_TARGET"), FUZZ_TARGETS[i].name) == 0) {
            FUZZ_TARGETS[i].run(data, size);
            return 0;
        }
    }
    g_error("FUZZ_TARGET must name a folder in tests/fuzz/samples");
}
