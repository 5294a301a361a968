/* Moves a control towards a goal that is measured anew in each frame, and then keeps it still. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { FOLLOWER_HISTORY = 12 };

typedef struct {
    double dead_band; /* a control at rest stays there while its error is smaller than this */
    double rate;      /* the share of a large error that one step takes away */
} FollowerTuning;

/* A zeroed one has seen nothing. */
typedef struct {
    double goals[FOLLOWER_HISTORY]; /* the newest comes first */
    int32_t count;
    bool moving;
} Follower;

/* Returns the control's next value. That is `present` itself if it should stay. */
double follower_step(Follower *follower, const FollowerTuning *tuning, double present, double goal);
