#include "support/rows.h"

#include <string.h>
#include <sys/mman.h>

enum { HUGE_PAGE_BYTES = 2 << 20 };

/* A frame walks down several large arrays at once, and a line of each is a page or two. Huge pages
 * save those pages' look-ups, and most of the first frame's faults. */
void *rows_allocate(size_t bytes)
{
    if (bytes < HUGE_PAGE_BYTES)
        return g_aligned_alloc0(1, bytes, ROW_ALIGNMENT * sizeof(float));
    void *memory = g_aligned_alloc(1, bytes, HUGE_PAGE_BYTES);
    madvise(memory, bytes / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES, MADV_HUGEPAGE);
    return memset(memory, 0, bytes);
}
