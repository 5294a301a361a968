/* Frames from the public library, for tests. Settings are written as on a command line. */
#pragma once

#include "ccdtg.h"
#include "tests/support/suite.h"

/* Its pixels last until the test ends. */
typedef struct {
    CcdtgImage image;
    CcdtgFacts facts;
    size_t bytes;
} Shot;

CcdtgSettings *settings_of(const char *format, ...) G_GNUC_PRINTF(1, 2);
CcdtgCamera *camera_of(const char *format, ...) G_GNUC_PRINTF(1, 2);
void configure(CcdtgCamera *camera, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Of the next frame. */
Shot shoot(CcdtgCamera *camera, CcdtgOutput output, CcdtgArea area, CcdtgPixels pixels);
Shot shoot_raw(CcdtgCamera *camera);

/* The first frame: unshifted codes of the total area, or the processed picture in BGRx. */
Shot first_raw(const char *format, ...) G_GNUC_PRINTF(1, 2);
Shot first_picture(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Of the effective area, in 16 bits a sample: RAW16 for raw, and else RGBA64. */
Shot shoot_deep(CcdtgCamera *camera, CcdtgOutput output);

void assert_finite_facts(const CcdtgFacts *facts);
bool same_pixels(const Shot *a, const Shot *b);

double raw_at(const Shot *shot, int32_t x, int32_t y);
double millivolts_at(const Shot *shot, int32_t x, int32_t y);

/* Over every `step`th column and line. */
double mean_millivolts(const Shot *shot, CcdtgRectangle area, int32_t x_step, int32_t y_step);

/* 64 by 32, with the effective area's phase. */
CcdtgRectangle centre_of(const Shot *shot);

/* `channel` is 0 for red. Takes BGRx or RGBA64, and gives the sample's own units. */
double colour_at(const Shot *shot, int32_t x, int32_t y, int32_t channel);

/* Saves a sensor file with these keys, split by "|", in the scratch folder. Returns the setting
 * that names it. */
const char *sensor_file_of(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* The keys of a small progressive sensor. */
#define SMALL_SENSOR "timing=progressive|width=320|height=240|frame-rate=50|"
