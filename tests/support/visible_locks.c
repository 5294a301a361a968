/* ThreadSanitizer cannot see into GLib's locks. These stand-ins tell it of them. */
#include <dlfcn.h>
#include <glib.h>
#include <sanitizer/tsan_interface.h>

#define STANDS_IN __attribute__((visibility("default")))

static void (*real_lock)(GMutex *);
static gboolean (*real_trylock)(GMutex *);
static void (*real_unlock)(GMutex *);
static void (*real_recursive_lock)(GRecMutex *);
static void (*real_recursive_unlock)(GRecMutex *);
static void (*real_wait)(GCond *, GMutex *);
static gboolean (*real_wait_until)(GCond *, GMutex *, gint64);

/* The first call comes from a library's constructor, while there is one thread. */
static void find_real(void)
{
    if (real_lock)
        return;
    *(void **)&real_lock = dlsym(RTLD_NEXT, "g_mutex_lock");
    *(void **)&real_trylock = dlsym(RTLD_NEXT, "g_mutex_trylock");
    *(void **)&real_unlock = dlsym(RTLD_NEXT, "g_mutex_unlock");
    *(void **)&real_recursive_lock = dlsym(RTLD_NEXT, "g_rec_mutex_lock");
    *(void **)&real_recursive_unlock = dlsym(RTLD_NEXT, "g_rec_mutex_unlock");
    *(void **)&real_wait = dlsym(RTLD_NEXT, "g_cond_wait");
    *(void **)&real_wait_until = dlsym(RTLD_NEXT, "g_cond_wait_until");
}

STANDS_IN void g_mutex_lock(GMutex *mutex)
{
    find_real();
    real_lock(mutex);
    __tsan_acquire(mutex);
}

STANDS_IN gboolean g_mutex_trylock(GMutex *mutex)
{
    find_real();
    const gboolean locked = real_trylock(mutex);
    if (locked)
        __tsan_acquire(mutex);
    return locked;
}

STANDS_IN void g_mutex_unlock(GMutex *mutex)
{
    __tsan_release(mutex);
    real_unlock(mutex);
}

STANDS_IN void g_rec_mutex_lock(GRecMutex *rec_mutex)
{
    find_real();
    real_recursive_lock(rec_mutex);
    __tsan_acquire(rec_mutex);
}

STANDS_IN void g_rec_mutex_unlock(GRecMutex *rec_mutex)
{
    __tsan_release(rec_mutex);
    real_recursive_unlock(rec_mutex);
}

STANDS_IN void g_cond_wait(GCond *cond, GMutex *mutex)
{
    __tsan_release(mutex);
    real_wait(cond, mutex);
    __tsan_acquire(mutex);
}

STANDS_IN gboolean g_cond_wait_until(GCond *cond, GMutex *mutex, gint64 end_time)
{
    __tsan_release(mutex);
    const gboolean signalled = real_wait_until(cond, mutex, end_time);
    __tsan_acquire(mutex);
    return signalled;
}
