/* Contrast autofocus. It tries five places over the lens's whole travel, then three around the best
 * estimate, then three closer still. It asks for a new place in every frame, without waiting for
 * the last to show. Then it rests until the sharpness changes for good. */
#pragma once

#include "isp/auto/statistics.h"

enum { FOCUS_STAGES = 3, MOST_FOCUS_PLACES = 5 };

/* What is greatest in focus. Where a clipped lamp is all that there is to see, that is how small it
 * is. */
typedef enum { CLUE_SHARPNESS, CLUE_LAMP, CLUES } FocusClue;

/* Start it with the lens's place, and the rest zeroed. */
typedef struct {
    double lens_um; /* where it wants the lens */
    int32_t stage;  /* FOCUS_STAGES while it rests */
    double start_um, centre_um;
    int32_t asked;     /* how many places it has asked for in this stage */
    uint32_t measured; /* a bit for each place */
    double clues[CLUES][MOST_FOCUS_PLACES];
    FocusClue clue; /* that the first stage has chosen */
    /* While it rests. */
    double usual_sharpness, last_sharpness;
    int32_t odd_frames;
} AutoFocus;

/* Takes a frame's statistics, and where the lens stood for it. The lens can go as far as `reach_um`
 * to either side. Returns whether the loop has chosen another place. */
bool auto_focus_step(AutoFocus *loop, const Statistics *statistics, double frame_um,
                     double reach_um);

static inline bool auto_focus_rests(const AutoFocus *loop)
{
    return loop->stage == FOCUS_STAGES;
}

static inline bool auto_focus_moves(const AutoFocus *loop)
{
    return !auto_focus_rests(loop) && loop->asked > 0;
}
