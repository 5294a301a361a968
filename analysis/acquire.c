#include "analysis/acquire.h"

#include <string.h>

#include "camera/sensor_formats.h"

bool acquire_still(Still *still, CcdtgCamera *camera, const CcdtgFrame *frame, CcdtgOutput output,
                   CcdtgArea area, CcdtgPixels pixels, GError **error)
{
    const CcdtgFormat *format = &frame->format;
    const CcdtgRectangle size = ccdtg_format_area(format, output, area);
    void *old = still->image.planes[0];
    const size_t bytes = ccdtg_image_init(&still->image, pixels, size.width, size.height, NULL);
    ccdtg_image_init(&still->image, pixels, size.width, size.height, g_realloc(old, bytes));
    still->pixel_aspect = format->pixel_aspect;
    return ccdtg_camera_read(camera, output, area, &still->image, &still->facts, error);
}

void acquire_calibration(Still *still, const CcdtgExtraFacts *extra)
{
    static const char *const NAMES[DNG_ILLUMINANTS][2] = {
        {"white-balance-a", "color-matrix-a"}, {"white-balance-d65", "color-matrix-d65"}};
    DngCalibration *calibration = &still->calibration;
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    sensor_formats_adopt(settings, still->facts.sensor, still->facts.mode, still->facts.standard,
                         NULL);
    const double *binning = ccdtg_extra_facts_numbers(extra, "binning", NULL);
    ccdtg_settings_set(settings, "sensor-location",
                       ccdtg_extra_facts_text(extra, "sensor-location"), NULL);
    ccdtg_settings_set_number(settings, "binning", binning ? *binning : 1, NULL);
    for (int32_t i = 0; i < DNG_ILLUMINANTS; i++) {
        ccdtg_settings_set_number(settings, "color-temperature", DNG_ILLUMINANT_KELVIN[i], NULL);
        ccdtg_expected_facts(settings, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL, CCDTG_PIXELS_RAW16,
                             &calibration->facts[i], NULL);
        /* A frame states its own calibration if that differs from the plain camera's. */
        CcdtgFacts *fixed = &calibration->facts[i];
        const double *gains = ccdtg_extra_facts_numbers(extra, NAMES[i][0], NULL);
        if (!gains)
            continue;
        memcpy(fixed->white_balance, gains, sizeof fixed->white_balance);
        memcpy(fixed->color_matrix, ccdtg_extra_facts_numbers(extra, NAMES[i][1], NULL),
               sizeof fixed->color_matrix);
    }
    calibration->has_daylight = ccdtg_extra_facts_text(extra, "illuminant") != NULL;
    /* With the default settings, white develops to white. */
    const CcdtgFacts *usual = calibration->facts;
    calibration->white_lux_s = G_PI * usual->luminance / (4 * usual->f_number * usual->f_number) *
                               ccdtg_settings_get_number(settings, "exposure-time") / 1e9;
}

Rgb16 *acquire_picture(CcdtgCamera *camera, const CcdtgFrame *frame, CcdtgOutput output,
                       GError **error)
{
    g_auto(Still) still = {0};
    return acquire_still(&still, camera, frame, output, CCDTG_AREA_PICTURE, CCDTG_PIXELS_RGBA64,
                         error)
               ? rgb16_of_image(&still.image, 0, false)
               : NULL;
}
