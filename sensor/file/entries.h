/* The keys of a sensor file, each with its line for messages. docs/sensor-files.md explains them.
 */
#pragma once

#include "support/key_file_syntax.h"

enum { SENSOR_FILE_VERSION = 1, SENSOR_FILE_MOST_BYTES = 32768 };

typedef struct {
    GArray *entries; /* of KeyFileEntry */
    GError **error;
} Entries;

/* The keys that are also settings of the camera, and give those their defaults. Up to a NULL. */
extern const char *const SENSOR_FILE_SETTINGS[];

/* It refuses a key that is unknown, and a file of a later version. */
bool entries_init(Entries *entries, const char *text, const char *folder, GError **error);
void entries_clear(Entries *entries);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Entries, entries_clear)

/* NULL if the file lacks the key, or leaves its value empty. */
const char *entries_text(const Entries *entries, const char *key);

/* Each leaves `number` as it is if there is no such key. */
bool entries_number(const Entries *entries, const char *key, double least, double most,
                    double *number);
bool entries_whole(const Entries *entries, const char *key, int32_t least, int32_t most,
                   int32_t *number);

/* Both return false, with the key's line, if it has one, in front of the error. The second is for
 * an error that is already set. */
bool entries_fail(const Entries *entries, const char *key, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
bool entries_blame(const Entries *entries, const char *key);
