/* Reports a failure in the library's error domain. */
#pragma once

#include "ccdtg.h"

/* Sets the error and returns false. The message is made valid UTF-8, since it may quote a file. */
bool error_set(GError **error, CcdtgError code, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The analyser cannot see into error_set, and would follow paths on which it returns true. */
static inline bool error_failed(G_GNUC_UNUSED bool result)
{
    return false;
}

#define error_value(error, ...) error_failed(error_set(error, CCDTG_ERROR_VALUE, __VA_ARGS__))
#define error_combination(error, ...)                                                              \
    error_failed(error_set(error, CCDTG_ERROR_COMBINATION, __VA_ARGS__))
#define error_file(error, ...) error_failed(error_set(error, CCDTG_ERROR_FILE, __VA_ARGS__))
#define error_image(error, ...) error_failed(error_set(error, CCDTG_ERROR_IMAGE, __VA_ARGS__))
