/* The queue against a plain array, under random use. */
#include "core/drive/input_queue.h"
#include "tests/support/suite.h"

/* The index of the first input with the least time, or -1. PIN_NONE stands for any. */
static gint search(const GArray *plain, Pin low_pin, Ticks after, Ticks limit)
{
    gint found = -1;
    for (guint i = 0; i < plain->len; i++) {
        const Input *input = &g_array_index(plain, Input, i);
        if (input->time > after && input->time < limit &&
            (low_pin == PIN_NONE || (input->pin == low_pin && !input->high))) {
            found = (gint)i;
            limit = input->time;
        }
    }
    return found;
}

START_TEST(it_gives_inputs_by_time_and_then_by_age)
{
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
    g_autoptr(GArray) plain = g_array_new(FALSE, FALSE, sizeof(Input));
    InputQueue queue = {0};
    for (int64_t step = 0; step < 3000; step++) {
        const Ticks time = step / 8 + g_rand_int_range(random, 0, 1 << _i);
        Input input = {.time = time,
                       .time_ns = step,
                       .pin = (Pin)g_rand_int_range(random, PIN_HD, PIN_ED2),
                       .high = g_rand_boolean(random)};
        /* Pushes and pops take turns to be more likely, so the queue fills and drains. */
        if (g_rand_int_range(random, 0, 4) < (step / 500 % 2 ? 1 : 3)) {
            input_queue_push(&queue, input);
            g_array_append_val(plain, input);
            continue;
        }
        const gint low = search(plain, PIN_HD, time - 20, time);
        const Input *found = input_queue_next_low(&queue, PIN_HD, time - 20, time);
        ck_assert_int_eq(found ? found->time_ns : -1,
                         low < 0 ? -1 : g_array_index(plain, Input, low).time_ns);

        const gint first = search(plain, PIN_NONE, -1, time);
        ck_assert(input_queue_pop(&queue, time, &input) == (first >= 0));
        if (first >= 0) {
            ck_assert_int_eq(input.time_ns, g_array_index(plain, Input, first).time_ns);
            g_array_remove_index(plain, (guint)first);
        }
        ck_assert(input_queue_is_empty(&queue) == (plain->len == 0));
    }
    input_queue_clear(&queue);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, it_gives_inputs_by_time_and_then_by_age, 0, 10);
}
