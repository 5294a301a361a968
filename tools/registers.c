#include "tools/registers.h"

char *registers_text(const CcdtgRegisters *registers)
{
    GString *text = g_string_new(NULL);
    for (int32_t i = 0; i < registers->value_count; i++) {
        const uint32_t value = registers->values[i].value;
        g_string_append_printf(text, value < 10 ? "%s%s=%u" : "%s%s=%03Xh", i ? " " : "",
                               registers->values[i].name, value);
    }
    return g_string_free(text, FALSE);
}

char *exposure_text(uint64_t exposure_ns)
{
    const double seconds = (double)exposure_ns / 1e9;
    return seconds < 0.1 ? g_strdup_printf("%.3f us (1/%.0f)", seconds * 1e6, 1 / seconds)
                         : g_strdup_printf("%.6f s", seconds);
}
