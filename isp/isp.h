/* The ISP's functions for the camera alone. They let it share its threads with the ISP, render
 * straight into the ISP's field store, and hand on its settings. */
#pragma once

#include "image/flat_frame.h"
#include "isp/auto/auto_white_balance.h"
#include "support/workers.h"

/* What the ISP keeps about colour from frame to frame. */
typedef struct {
    char locus_key[CCDTG_CFA_BYTES]; /* names the camera that the locus is of */
    Locus locus;
    AutoWhiteBalance automatic;
} IspColour;

CcdtgIsp *isp_new_sharing(Workers *workers);

/* Takes a raw frame's facts, and points `image` at the store. Returns a bit for each field that the
 * caller must now write there. */
uint32_t isp_begin_store(CcdtgIsp *isp, const CcdtgFacts *facts, CcdtgImage *image);

/* Those of the stored frame, whose colour the caller may change. NULL if there is none. */
CcdtgFacts *isp_stored_facts(CcdtgIsp *isp, GError **error);
IspColour *isp_colour(CcdtgIsp *isp);

/* Of the stored frame's picture area. */
void isp_measure(const CcdtgIsp *isp, Statistics *statistics);

/* Corrects shading by this frame from now on, or with NULL stops. */
void isp_set_flat_frame(CcdtgIsp *isp, FlatFrame *frame);
