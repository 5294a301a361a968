/* What the camera uses of the ISP beyond its public functions, to save threads and a copy. */
#pragma once

#include "ccdtg.h"
#include "support/workers.h"

CcdtgIsp *isp_new_sharing(Workers *workers);

/* Notes a raw frame's facts, and returns a bit for each field that must now be written to `image`.
 */
uint32_t isp_begin_store(CcdtgIsp *isp, const CcdtgFacts *facts, CcdtgImage *image);
