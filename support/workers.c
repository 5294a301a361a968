#include "support/workers.h"

#include <glib.h>
#include <stdatomic.h>
#include <unistd.h>

enum { MOST_THREADS = 64, MOST_AUTOMATIC_THREADS = 8, CACHE_LINE_BYTES = 64 };
/* Only a wide blur needs more scratch than this, and it gives that back. */
enum { KEPT_SCRATCH_BYTES = 4 << 20 };

typedef struct {
    void *scratch;
    size_t scratch_bytes;
    GThread *thread; /* NULL for the first, which is the caller's */
} Worker;

struct Workers {
    /* GLib's own pools share their idle threads, and so hang in a forked process. */
    GAsyncQueue *waiting, *finished; /* of Worker. In the first, this struct itself ends a thread */
    int32_t threads;
    pid_t process; /* that has the threads */
    Worker workers[MOST_THREADS];

    Job job;
    const void *context;
    atomic_int count;
    atomic_int next;

    bool (*is_moot)(void *user);
    void *user;
    GThread *watcher;
    atomic_bool cancelled;
};

static void work(Workers *workers, const Worker *worker)
{
    const int32_t count = atomic_load(&workers->count);
    for (int32_t index = atomic_fetch_add(&workers->next, 1); index < count;
         index = atomic_fetch_add(&workers->next, 1))
        workers->job(workers->context, index, worker->scratch);
}

static gpointer help(gpointer data)
{
    Workers *workers = data;
    for (gpointer worker = NULL; (worker = g_async_queue_pop(workers->waiting)) != workers;) {
        work(workers, worker);
        g_async_queue_push(workers->finished, worker);
    }
    return NULL;
}

static void start_alone(Workers *workers)
{
    workers->threads = 1;
    workers->process = getpid();
    workers->waiting = g_async_queue_new();
    workers->finished = g_async_queue_new();
}

Workers *workers_new(void)
{
    Workers *workers = g_new0(Workers, 1);
    start_alone(workers);
    return workers;
}

/* A fork leaves the threads behind, perhaps with a queue locked. So those queues are given up. */
static void notice_fork(Workers *workers)
{
    if (workers->threads > 1 && workers->process != getpid())
        start_alone(workers);
}

static void end_threads(Workers *workers)
{
    for (int32_t i = 1; i < workers->threads; i++)
        g_async_queue_push(workers->waiting, workers);
    for (; workers->threads > 1; workers->threads--)
        g_thread_join(workers->workers[workers->threads - 1].thread);
}

void workers_free(Workers *workers)
{
    notice_fork(workers);
    end_threads(workers);
    g_async_queue_unref(workers->waiting);
    g_async_queue_unref(workers->finished);
    for (int32_t i = 0; i < MOST_THREADS; i++)
        g_aligned_free(workers->workers[i].scratch);
    g_free(workers);
}

void workers_set_threads(Workers *workers, uint32_t threads)
{
    notice_fork(workers);
    if (threads == 0)
        threads = MIN(g_get_num_processors(), MOST_AUTOMATIC_THREADS);
    const int32_t wanted = (int32_t)MIN(threads, MOST_THREADS);
    if (wanted == workers->threads)
        return;

    end_threads(workers);
    workers->process = getpid();
    /* If the system refuses threads, the work is done with those that it gave. */
    while (workers->threads < wanted && (workers->workers[workers->threads].thread =
                                             g_thread_try_new("ccdtg", help, workers, NULL)))
        workers->threads++;
}

int32_t workers_threads(const Workers *workers)
{
    return workers->threads;
}

static void reserve_scratch(Worker *worker, size_t bytes)
{
    if (worker->scratch_bytes >= bytes)
        return;
    g_aligned_free(worker->scratch);
    worker->scratch = g_aligned_alloc0(1, bytes, CACHE_LINE_BYTES);
    worker->scratch_bytes = bytes;
}

void workers_run(Workers *workers, Job job, const void *context, int32_t count,
                 size_t scratch_bytes)
{
    notice_fork(workers);
    const int32_t threads = MIN(workers->threads, count);
    for (int32_t i = 0; i < threads; i++)
        reserve_scratch(&workers->workers[i], scratch_bytes);
    workers->job = job;
    workers->context = context;
    atomic_store(&workers->next, 0);
    atomic_store(&workers->count, count);

    for (int32_t i = 1; i < threads; i++)
        g_async_queue_push(workers->waiting, &workers->workers[i]);
    work(workers, &workers->workers[0]);
    for (int32_t i = 1; i < threads; i++)
        g_async_queue_pop(workers->finished);
    /* The queue has ordered the other threads' writes, but ThreadSanitizer sees only this. */
    (void)atomic_load(&workers->next);
    for (int32_t i = 0; scratch_bytes > KEPT_SCRATCH_BYTES && i < threads; i++) {
        g_clear_pointer(&workers->workers[i].scratch, g_aligned_free);
        workers->workers[i].scratch_bytes = 0;
    }
}

void workers_watch(Workers *workers, bool (*is_moot)(void *user), void *user)
{
    workers->is_moot = is_moot;
    workers->user = user;
    workers->watcher = g_thread_self();
}

bool workers_are_cancelled(Workers *workers)
{
    if (workers->is_moot && !workers->cancelled && g_thread_self() == workers->watcher)
        workers->cancelled = workers->is_moot(workers->user);
    return workers->cancelled;
}

bool workers_end_watch(Workers *workers)
{
    workers->is_moot = NULL;
    return !atomic_exchange(&workers->cancelled, false);
}
