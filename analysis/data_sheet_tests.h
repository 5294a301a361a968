/* The ten measurement methods of the ICX057AK data sheet. */
#pragma once

#include "ccdtg.h"

typedef enum {
    RESULT_S,
    RESULT_YSAT,
    RESULT_SM,
    RESULT_SHY_INNER,
    RESULT_SHY_WHOLE,
    RESULT_DSR,
    RESULT_DSB,
    RESULT_YDT,
    RESULT_DYDT,
    RESULT_FY,
    RESULT_FCR,
    RESULT_FCB,
    RESULT_LCR,
    RESULT_LCG,
    RESULT_LCB,
    RESULT_LCW,
    RESULT_LAG,
    RESULTS
} Result;

/* `device` chooses the sensor and its flaws. The methods set the light, the lens and the drive.
 * Each result is named after its symbol in the data sheet. */
bool data_sheet_tests_run(const CcdtgSettings *device, double results[RESULTS], GError **error);
