/* How an image's facts change when it is cropped, split, scaled or encoded. */
#pragma once

#include "ccdtg.h"

void reframe_crop(CcdtgFacts *facts, CcdtgRectangle area);

/* For the developed picture in these pixels. Gamma makes millivolts and noise meaningless: both are
 * 0. */
void reframe_encoded(CcdtgFacts *facts, CcdtgPixels pixels);
