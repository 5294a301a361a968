/* Macros for hooks, which are functions that replace those of libc. Include this header first. On
 * the 64-bit systems that we build for, open64 and its like are aliases of the plain functions. */
#pragma once

#undef _FILE_OFFSET_BITS
#undef _FORTIFY_SOURCE

#include <dlfcn.h>
#include <stdatomic.h>

#define HOOK __attribute__((visibility("default")))
#define HOOK_ALIAS(other, name) extern HOOK __typeof__(other)(other) __attribute__((alias(#name)))

/* Declares NEXT(name), the function that a hook replaces: libc's, or that of a later preload. It is
 * looked up at start-up, because dlsym is not safe in a signal handler. If a library that starts
 * before us calls the hook, it is looked up then. */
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

/* Starts the definition of a hook that uses NEXT(name). */
#define CHAINED_HOOK(type, name, parameters) DECLARE_NEXT(name) HOOK type name parameters

/* Defines a hook that returns -1 if the expression `refused` is true, and otherwise passes the call
 * on. The expression must set errno. */
#define REFUSING_HOOK(type, name, refused, parameters, arguments)                                  \
    CHAINED_HOOK(type, name, parameters)                                                           \
    {                                                                                              \
        return (refused) ? -1 : NEXT(name) arguments; /* NOLINT(bugprone-macro-parentheses) */     \
    }
