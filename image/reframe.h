/* How an image's facts change when it is cropped, split, scaled or encoded. */
#pragma once

#include "ccdtg.h"

void reframe_crop(CcdtgFacts *facts, CcdtgRectangle area);

/* After gamma no figure in millivolts holds, so those become zero. */
void reframe_encoded(CcdtgFacts *facts, CcdtgPixels pixels);
