#include "core/input_queue.h"

void input_queue_push(InputQueue *queue, Input input)
{
    if (queue->count == queue->capacity) {
        queue->capacity = MAX(16, 2 * queue->capacity);
        queue->inputs = g_renew(Input, queue->inputs, queue->capacity);
    }
    size_t place = queue->count++;
    for (; place > 0 && queue->inputs[place - 1].time <= input.time; place--)
        queue->inputs[place] = queue->inputs[place - 1];
    queue->inputs[place] = input;
}

void input_queue_clear(InputQueue *queue)
{
    g_free(queue->inputs);
    *queue = (InputQueue){0};
}

Ticks input_queue_next(const InputQueue *queue, InputKind kind, Ticks after)
{
    for (size_t i = queue->count; i-- > 0;) {
        if (queue->inputs[i].kind == kind && queue->inputs[i].time > after)
            return queue->inputs[i].time;
    }
    return NEVER;
}
