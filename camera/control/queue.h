/* The control queue's state. queue.c takes writes from any thread, and frames.c hands them to the
 * camera, one frame at a time. */
#pragma once

#include "ccdtg.h"

/* Settings that wait for a frame. */
typedef struct {
    uint64_t sequence;
    GPtrArray *assignments;
} Scheduled;

/* A serial word, or with `pin` a level. */
typedef struct {
    char *pin;
    uint64_t value;
    int64_t time_ns;
    CcdtgSettings *before; /* if they were changed before this write, the settings at the time */
} ChipWrite;

typedef enum {
    QUEUE_STOPPED,
    QUEUE_AT_START, /* or after a seek: the next frame has all its settings, and does not wait */
    QUEUE_RUNNING,
    QUEUE_CHANGING_FORMAT, /* the frames have yet to follow the applied settings */
} QueueState;

/* For redraw_watch.c. It starts zeroed, and what other threads touch is under the queue's lock. */
typedef struct {
    GThread *thread; /* the camera's, except during a redraw, when its writes count as others' */
    uint64_t outdated_before; /* another thread has changed the scene that earlier frames show */

    bool may_lose_frame, yields; /* to a change */
    int64_t began_us, polled_us;
    int64_t starved_since_us; /* the first cancel since a redraw last came to its end; or 0 */
    int64_t starved_since_ns; /* the time of that frame */
    uint64_t stale_before;    /* earlier frames have the scene whose redraw a change cancelled */
} RedrawWatch;

struct CcdtgControls {
    CcdtgControlListener listener;
    GMutex lock;
    GCond wake;

    /* Under the lock. */
    CcdtgSettings *requested;
    bool changed;           /* since `requested` was last applied */
    GSequence *schedule;    /* of Scheduled */
    uint64_t open_sequence; /* the first frame that can still be controlled */
    GQueue chip_writes;
    GQueue faults; /* of Cue */
    bool lockstep;
    bool interrupted;
    RedrawWatch redraw;

    /* The camera's thread changes these under the lock. */
    CcdtgSettings *applied; /* NULL while stopped */
    GArray *refusals;       /* why `applied` falls short of `requested` */
    /* Where a word or a pin has overridden the settings; else zeroed. */
    uint64_t register_exposure_ns;
    CcdtgFormat register_format;

    /* For the camera's thread alone. */
    QueueState state;
    CcdtgCamera *camera;
    CcdtgPlan plan; /* of `applied` */
    CcdtgFrame frame;
    uint64_t next_sequence;
    int64_t last_write_ns; /* the latest time of a word or a pin; below 0 if there was none */
};

#define QUEUE_LOCK_UNTIL_RETURN(controls)                                                          \
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&(controls)->lock)

void queue_free_scheduled(Scheduled *scheduled);
void queue_free_chip_write(ChipWrite *write);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ChipWrite, queue_free_chip_write)

/* Call these with the lock held. */

bool queue_is_scheduled(const CcdtgControls *controls, uint64_t sequence);
/* Takes out the first entry, if it is for this frame or an earlier one. */
Scheduled *queue_take_due(CcdtgControls *controls, uint64_t sequence);
/* Makes an array of Assignment part of the requested settings. */
void queue_request(CcdtgControls *controls, const GPtrArray *assignments);
bool queue_plan(const CcdtgControls *controls, CcdtgPlan *plan);
