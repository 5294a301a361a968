/* The ISP's functions for the camera alone. They let it share its threads with the ISP, and render
 * straight into the ISP's field store. */
#pragma once

#include "ccdtg.h"
#include "support/workers.h"

CcdtgIsp *isp_new_sharing(Workers *workers);

/* Takes a raw frame's facts, and points `image` at the store. Returns a bit for each field that the
 * caller must now write there. */
uint32_t isp_begin_store(CcdtgIsp *isp, const CcdtgFacts *facts, CcdtgImage *image);
