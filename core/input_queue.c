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

const Input *input_queue_next_low(const InputQueue *queue, Pin pin, Ticks after, Ticks limit)
{
    for (size_t i = queue->count; i-- > 0 && queue->inputs[i].time < limit;) {
        const Input *input = &queue->inputs[i];
        if (input->pin == pin && !input->high && input->time > after)
            return input;
    }
    return NULL;
}
