/* Pins and words that are written ahead of their time: what a million cost against a tenth of that,
 * and what frames cost while they wait. */
#include <stdio.h>
#include <time.h>

#include "ccdtg.h"
#include "tests/bench/bench.h"

enum { MANY = 1000000, FRAMES = 1000 };
typedef enum { RISING, FALLING, SHUFFLED, ONE_INSTANT } Order;
static const char *const ORDERS[] = {"rising", "falling", "shuffled", "one instant"};

static double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static CcdtgCamera *new_camera(void)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    return ccdtg_camera_new(settings, NULL);
}

/* Returns the time of the last. They are 4 us apart, so that words do not wait for each other. */
static int64_t write_ahead(CcdtgCamera *camera, bool words, Order order, int32_t count,
                           int64_t from_ns)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int32_t i = 0; i < count; i++) {
        const int64_t places[] = {i, count - i, g_rand_int_range(random, 0, count), 0};
        if (words)
            ccdtg_camera_write_word(camera, 0x4E6, from_ns + 4000 * places[order], NULL);
        else
            ccdtg_camera_set_pin(camera, "ED2", i % 2, from_ns + 4000 * places[order], NULL);
    }
    return from_ns + INT64_C(4000) * count;
}

static double seconds_to_write_and_run(bool words, Order order, int32_t count)
{
    g_autoptr(CcdtgCamera) camera = new_camera();
    const double start = cpu_seconds();
    const int64_t end_ns = write_ahead(camera, words, order, count, 10000000);
    while (ccdtg_camera_next_time_ns(camera) < end_ns || ccdtg_camera_has_waiting_words(camera))
        ccdtg_camera_advance(camera);
    return cpu_seconds() - start;
}

static double seconds_to_advance(CcdtgCamera *camera)
{
    const double start = cpu_seconds();
    for (int32_t i = 0; i < FRAMES; i++)
        ccdtg_camera_advance(camera);
    return cpu_seconds() - start;
}

static double cost_of_waiting(void)
{
    g_autoptr(CcdtgCamera) idle = new_camera();
    g_autoptr(CcdtgCamera) loaded = new_camera();
    for (int32_t words = 0; words < 2; words++)
        write_ahead(loaded, words, SHUFFLED, MANY, INT64_C(3600000000000));
    double ratios[ROUNDS];
    for (int round = 0; round < ROUNDS; round++)
        ratios[round] = seconds_to_advance(loaded) / seconds_to_advance(idle);
    return median(ratios);
}

void measure_queues(void)
{
    if (!is_wanted("queues of the library"))
        return;
    printf("queues of the library: a million writes / 100,000\n");
    for (int32_t words = 0; words < 2; words++) {
        for (Order order = RISING; order <= ONE_INSTANT; order++) {
            const double seconds = seconds_to_write_and_run(words, order, MANY);
            g_autofree char *name = g_strdup_printf("  %s, %s, in %.2f s", words ? "words" : "pins",
                                                    ORDERS[order], seconds);
            /* Linear is 10 and quadratic 100, so one round tells them apart. */
            print_cost(name, seconds / seconds_to_write_and_run(words, order, MANY / 10),
                       "times the time", 25);
        }
    }
    print_cost("  advance with a million of each waiting / with none", cost_of_waiting(),
               "times the time", 1.1);
}
