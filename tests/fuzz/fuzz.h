/* Each target gives its bytes to one parser, and aborts if a promise of that parser is broken. */
#pragma once

#include <glib.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
    const char *name; /* and the folder of its samples */
    void (*run)(const uint8_t *data, size_t size);
} FuzzTarget;

enum { FUZZ_TARGET_COUNT = 17 };
extern const FuzzTarget FUZZ_TARGETS[FUZZ_TARGET_COUNT];
