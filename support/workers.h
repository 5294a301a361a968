/* Runs independent jobs on several threads. Which thread takes a job must not change its result. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Workers Workers;

/* `scratch` belongs to the running thread, and holds whatever its last job left there. */
typedef void (*Job)(const void *context, int32_t index, void *scratch);

Workers *workers_new(void);
void workers_free(Workers *workers);

/* 0 picks a number to suit the machine. */
void workers_set_threads(Workers *workers, uint32_t threads);
int32_t workers_threads(const Workers *workers);

/* Returns when jobs 0 to count - 1 are done. The calling thread takes its share. */
void workers_run(Workers *workers, Job job, const void *context, int32_t count,
                 size_t scratch_bytes);

/* Until the watch ends, long jobs may give up. They ask workers_are_cancelled now and then, which
 * asks `is_moot`, on this thread alone. */
void workers_watch(Workers *workers, bool (*is_moot)(void *user), void *user);
bool workers_are_cancelled(Workers *workers);
/* Returns whether all the work was done. */
bool workers_end_watch(Workers *workers);
