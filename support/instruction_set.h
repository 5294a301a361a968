/* Each file of kernels is compiled once for each instruction set, and one is chosen at run time.
 * All give the same bytes. */
#pragma once

#include "support/simd.h"

typedef enum {
    INSTRUCTIONS_PLAIN,    /* no vectors: the reference */
    INSTRUCTIONS_BASELINE, /* what every CPU of the architecture has: SSE2 or NEON */
#ifdef __x86_64__
    INSTRUCTIONS_AVX2,
    INSTRUCTIONS_AVX512,
#endif
    INSTRUCTION_SETS
} InstructionSet;

const char *instruction_set_name(InstructionSet set);

/* The best that this CPU has, but no better than CCDTG_CPU names. */
InstructionSet instruction_set_best(void);

#define KERNELS_JOIN(table, set) table##_on_##set
#define KERNELS_NAMED(table, set) KERNELS_JOIN(table, set)

/* The name under which a file of kernels defines its table. */
#define KERNEL_TABLE(table) KERNELS_NAMED(table, KERNEL_SET)

#ifdef __x86_64__
#define KERNEL_TABLES(name) name##_plain, name##_baseline, name##_avx2, name##_avx512
#else
#define KERNEL_TABLES(name) name##_plain, name##_baseline
#endif

/* Declares the tables, and a function `table(set)` that returns the one for an instruction set. */
#define DECLARE_KERNEL_TABLES(Type, table)                                                         \
    extern const Type KERNEL_TABLES(table##_on);                                                   \
    static inline const Type *table(InstructionSet set)                                            \
    {                                                                                              \
        static const Type *const TABLES[] = {KERNEL_TABLES(&table##_on)};                          \
        return TABLES[set];                                                                        \
    }
