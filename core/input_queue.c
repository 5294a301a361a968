#include "core/input_queue.h"

Input *input_queue_make_room(InputQueue *queue, Ticks time)
{
    if (queue->count == queue->capacity) {
        queue->capacity = MAX(16, 2 * queue->capacity);
        queue->inputs = g_renew(Input, queue->inputs, queue->capacity);
    }
    size_t place = queue->count++;
    for (; place > 0 && queue->inputs[place - 1].time <= time; place--)
        queue->inputs[place] = queue->inputs[place - 1];
    return &queue->inputs[place];
}

void input_queue_clear(InputQueue *queue)
{
    g_free(queue->inputs);
    *queue = (InputQueue){0};
}

const Input *input_queue_next_low(const InputQueue *queue, Pin pin, Ticks after, Ticks limit)
{
    for (size_t i = queue->count; i-- > 0 && queue->inputs[i].time < limit;) {
        const Input *input = &queue->inputs[i];
        if (input->pin == pin && !input->high && input->time > after)
            return input;
    }
    return NULL;
}
