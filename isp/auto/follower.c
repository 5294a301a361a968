#include "isp/auto/follower.h"

#include <glib.h>
#include <math.h>
#include <string.h>

/* A goal that has turned round this often within the history is swinging, not moving. */
enum { RESTLESS_TURNS = 3 };

static int32_t count_turns(const Follower *follower, double least_swing)
{
    int32_t turns = 0;
    double direction = 0;
    double extreme = follower->goals[0];
    for (int32_t i = 1; i < follower->count; i++) {
        const double change = follower->goals[i] - extreme;
        if (change * direction <= 0 && fabs(change) <= least_swing)
            continue;
        turns += change * direction < 0;
        direction = change;
        extreme = follower->goals[i];
    }
    return turns;
}

/* The range of the goals, if they swing. A control acts frames later, so chasing a swing would only
 * add to it. */
static bool find_swing(const Follower *follower, double least_swing, double *low, double *high)
{
    *low = *high = follower->goals[0];
    for (int32_t i = 1; i < follower->count; i++) {
        *low = fmin(*low, follower->goals[i]);
        *high = fmax(*high, follower->goals[i]);
    }
    return count_turns(follower, least_swing) >= RESTLESS_TURNS;
}

double follower_step(Follower *follower, const FollowerTuning *tuning, double present, double goal)
{
    double low = 0;
    double high = 0;
    /* A goal far outside the swing is a real change. */
    if (find_swing(follower, tuning->dead_band, &low, &high) &&
        fmax(low - goal, goal - high) > high - low)
        follower->count = 0;
    memmove(follower->goals + 1, follower->goals, (FOLLOWER_HISTORY - 1) * sizeof goal);
    follower->goals[0] = goal;
    follower->count = MIN(follower->count + 1, FOLLOWER_HISTORY);

    double dead_band = tuning->dead_band / (follower->moving ? 3 : 1);
    if (find_swing(follower, tuning->dead_band, &low, &high)) {
        goal = (low + high) / 2;
        dead_band += (high - low) / 4;
    }
    const double error = goal - present;
    follower->moving = fabs(error) > dead_band;
    if (!follower->moving)
        return present;
    const bool at_once = follower->count == 1 || fabs(error) < 2 * tuning->dead_band;
    return at_once ? goal : present + tuning->rate * error;
}
