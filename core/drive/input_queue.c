#include "core/drive/input_queue.h"

#include <string.h>

static bool comes_before(const QueuedInput *a, const QueuedInput *b)
{
    return a->input.time != b->input.time ? a->input.time < b->input.time : a->serial < b->serial;
}

static void make_room(InputArray *array)
{
    if (array->count < array->capacity)
        return;
    array->capacity = MAX(16, 2 * array->capacity);
    array->entries = g_renew(QueuedInput, array->entries, array->capacity);
}

/* Sifts an entry up the heap, from the empty `place` to where it belongs. */
static void heap_place(InputArray *heap, size_t place, QueuedInput entry)
{
    for (; place > 0 && comes_before(&entry, &heap->entries[(place - 1) / 2]);
         place = (place - 1) / 2)
        heap->entries[place] = heap->entries[(place - 1) / 2];
    heap->entries[place] = entry;
}

void input_queue_drop_heap_root(InputQueue *queue)
{
    InputArray *heap = &queue->heap;
    const QueuedInput last = heap->entries[--heap->count];
    size_t place = 0;
    for (size_t child = 1; child < heap->count; place = child, child = 2 * child + 1) {
        child += child + 1 < heap->count &&
                 comes_before(&heap->entries[child + 1], &heap->entries[child]);
        heap->entries[place] = heap->entries[child];
    }
    heap_place(heap, place, last);
}

Input *input_queue_make_room(InputQueue *queue, Ticks time)
{
    InputArray *run = &queue->run;
    if (queue->run_first == run->count)
        queue->run_first = run->count = 0;
    while (run->count > queue->run_first && run->entries[run->count - 1].input.time > time) {
        make_room(&queue->heap);
        heap_place(&queue->heap, queue->heap.count++, run->entries[--run->count]);
    }
    /* Once half of the array holds inputs that were taken, reuse that space instead of growing. */
    if (run->count == run->capacity && queue->run_first > run->count / 2) {
        run->count -= queue->run_first;
        memmove(run->entries, run->entries + queue->run_first, run->count * sizeof *run->entries);
        queue->run_first = 0;
    }
    make_room(run);
    run->entries[run->count].serial = queue->pushed++;
    return &run->entries[run->count++].input;
}

void input_queue_clear(InputQueue *queue)
{
    g_free(queue->run.entries);
    g_free(queue->heap.entries);
    *queue = (InputQueue){0};
}

static bool is_low_after(const Input *input, Pin pin, Ticks after)
{
    return input->pin == pin && !input->high && input->time > after;
}

static bool beats(const QueuedInput *entry, const QueuedInput *best, Ticks limit)
{
    return best ? comes_before(entry, best) : entry->input.time < limit;
}

const Input *input_queue_next_low(const InputQueue *queue, Pin pin, Ticks after, Ticks limit)
{
    const QueuedInput *best = NULL;
    const InputArray *run = &queue->run;
    for (size_t i = queue->run_first; i < run->count && beats(&run->entries[i], best, limit); i++) {
        if (is_low_after(&run->entries[i].input, pin, after))
            best = &run->entries[i];
    }

    /* Walk the heap depth first, and skip the subtree of any entry that is too late. Places count
     * from 1 here, so that the children of n are 2n and 2n + 1. */
    const InputArray *heap = &queue->heap;
    for (size_t place = heap->count > 0; place > 0;) {
        if (place <= heap->count && beats(&heap->entries[place - 1], best, limit)) {
            if (is_low_after(&heap->entries[place - 1].input, pin, after))
                best = &heap->entries[place - 1];
            place *= 2;
            continue;
        }
        while (place % 2 == 1)
            place /= 2;
        place += place > 0;
    }
    return best ? &best->input : NULL;
}
