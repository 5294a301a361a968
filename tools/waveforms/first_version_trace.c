#include "tools/waveforms/first_version_trace.h"

#include <string.h>

enum { HALF_LINE_NS = 32000 };

typedef struct {
    Stimulus base;
    Stimulus *trace;
    Event next, vd; /* each waits while the other is earlier */
    bool has_next;
} Migration;

static bool next(Stimulus *stimulus, Event *event, GError **error)
{
    Migration *migration = (Migration *)stimulus;
    while (true) {
        if (!migration->has_next &&
            !migration->trace->next(migration->trace, &migration->next, error))
            return false;
        const Event *coming = &migration->next;
        const bool is_vd = coming->kind == EVENT_LEVEL && strcmp(coming->pin, "VD") == 0;
        migration->has_next =
            migration->vd.kind != EVENT_NONE &&
            (is_vd || coming->kind == EVENT_NONE || migration->vd.time_ns < coming->time_ns);
        if (migration->has_next) {
            *event = migration->vd;
            event->time_ns = MIN(event->time_ns, coming->time_ns);
            migration->vd.kind = EVENT_NONE;
            return true;
        }
        if (!is_vd) {
            *event = *coming;
            return true;
        }
        migration->vd = *coming;
        migration->vd.time_ns += HALF_LINE_NS;
    }
}

static void free_migration(void *stimulus)
{
    Migration *migration = stimulus;
    migration->trace->free(migration->trace);
    g_free(migration);
}

Stimulus *first_version_trace_migrate(Stimulus *trace)
{
    Migration *migration = g_new(Migration, 1);
    *migration = (Migration){.base = *trace, .trace = trace};
    migration->base.next = next;
    migration->base.free = free_migration;
    return &migration->base;
}
