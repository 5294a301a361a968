/* The gains and the matrix that wb-mode and color-matrix lead to. */
#pragma once

#include "camera/resolve.h"
#include "isp/isp.h"

/* The camera's colour calibration. It is worked out only if `kept` has another camera's. */
const Locus *white_balance_locus(IspColour *kept, const CcdtgFormat *format,
                                 const Conditions *conditions);

/* Replaces the true light's gains and matrix in the facts. Under wb-mode=auto, wb-gains holds the
 * loop's choice. A list that does not fit the frame is passed over, as happens for the last frames
 * of an earlier mode. */
void white_balance_apply(IspColour *kept, const CcdtgSettings *settings, const CcdtgFormat *format,
                         const Conditions *conditions, CcdtgFacts *facts);

/* Puts the loop's choice into wb-gains. */
void white_balance_request(const AutoWhiteBalance *loop, CcdtgSettings *settings);
