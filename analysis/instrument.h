/* Does the work of the data sheet's analogue test equipment: it averages raw frames, and reads luma
 * (Y) and chroma from them. */
#pragma once

#include "image/write/still.h"

typedef enum { SIGNAL_Y, SIGNAL_CR, SIGNAL_CB } Signal;

enum { BOTH_FIELDS = -1, AVERAGED_FRAMES = 16 };

/* The picture area in mV, with defects replaced by their neighbours. */
typedef struct {
    CcdtgFacts facts;
    double *millivolts;
    int32_t frames;
    /* For each place in the mosaic, its weight in R - Y and in B - Y. */
    double chroma_weights[2][4][2];
} Reading;

typedef enum { FROM_OPTICAL_BLACK, FROM_PEDESTAL } Reference;

/* Takes a raw frame of the total area. A zeroed reading is empty. */
void instrument_add(Reading *reading, const Still *still, Reference reference,
                    const GArray *defects);
void instrument_clear(Reading *reading);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reading, instrument_clear)

/* The centred part of the picture with this share of its width and height. */
CcdtgRectangle instrument_zone(const Reading *reading, double share);

double instrument_mean(const Reading *reading, Signal signal, CcdtgRectangle zone, int32_t field);

/* The mean Y of every fourth line of the picture, starting at `line`. */
double instrument_line_mean(const Reading *reading, int32_t line);

typedef struct {
    double least, most;
} Extremes;

/* The lowest and the highest mean among the zone's blocks of 8 by 8 pixels. */
Extremes instrument_extremes(const Reading *reading, Signal signal, CcdtgRectangle zone);
