#include "support/instruction_set.h"

#include <glib.h>

const char *instruction_set_name(InstructionSet set)
{
    static const char *const NAMES[] = {"plain", "baseline", "avx2", "avx512"};
    return NAMES[set];
}

static InstructionSet best_of_cpu(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        return INSTRUCTIONS_AVX512;
    if (__builtin_cpu_supports("avx2"))
        return INSTRUCTIONS_AVX2;
#endif
    return INSTRUCTIONS_BASELINE;
}

InstructionSet instruction_set_best(void)
{
    const InstructionSet best = best_of_cpu();
    const char *cap = g_getenv("CCDTG_CPU");
    for (InstructionSet set = INSTRUCTIONS_PLAIN; cap && set < best; set++) {
        if (g_ascii_strcasecmp(cap, instruction_set_name(set)) == 0)
            return set;
    }
    return best;
}
