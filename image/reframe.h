/* How an image's facts change when it is cropped, split, scaled or encoded. */
#pragma once

#include "ccdtg.h"

void facts_crop(CcdtgFacts *facts, CcdtgRectangle area);

/* After gamma no figure in millivolts holds, so those become zero. */
void facts_encode(CcdtgFacts *facts, CcdtgPixels pixels);
