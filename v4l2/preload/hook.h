/* Standing in for libc's functions. Include it first. On the 64-bit systems that we build for, each
 * function's twin with 64 in its name is the same function. */
#pragma once

#undef _FILE_OFFSET_BITS
#undef _FORTIFY_SOURCE

#include <dlfcn.h>
#include <stdatomic.h>

#define HOOK __attribute__((visibility("default")))
#define HOOK_ALIAS(other, name) extern HOOK __typeof__(other)(other) __attribute__((alias(#name)))

/* Declares NEXT(name): libc's function, or that of a later preload. It is found at start-up, since
 * dlsym is not safe in a signal handler, or on first use by a library that starts before us. */
#define DECLARE_NEXT(name)                                                                         \
    static __typeof__(name) *next_##name(void)                                                     \
    {                                                                                              \
        static void *_Atomic found;                                                                \
        if (!found)                                                                                \
            found = dlsym(RTLD_NEXT, #name);                                                       \
        return (__typeof__(name) *)found;                                                          \
    }                                                                                              \
    __attribute__((constructor)) static void find_##name(void)                                     \
    {                                                                                              \
        next_##name();                                                                             \
    }

#define NEXT(name) next_##name()

/* A whole stand-in, which fails if `refused` holds. That must have set errno. */
#define REFUSING_HOOK(type, name, refused, parameters, arguments)                                  \
    DECLARE_NEXT(name)                                                                             \
    HOOK type name parameters                                                                      \
    {                                                                                              \
        return (refused) ? -1 : NEXT(name) arguments; /* NOLINT(bugprone-macro-parentheses) */     \
    }
