#include "image/reframe.h"

#include "image/mosaic.h"
#include "image/pixels.h"

#define RECTANGLES_OF(facts)                                                                       \
    {                                                                                              \
        &(facts)->effective, &(facts)->picture, &(facts)->ob_columns, &(facts)->ob_lines           \
    }

static void crop_mosaic(CcdtgFacts *facts, int32_t x, int32_t y, int32_t row_step)
{
    Mosaic mosaic;
    if (mosaic_parse(&mosaic, facts->cfa, NULL)) {
        mosaic = mosaic_crop(&mosaic, x, y, row_step);
        mosaic_print(&mosaic, facts->cfa, NULL);
    }
}

void reframe_crop(CcdtgFacts *facts, CcdtgRectangle area)
{
    CcdtgRectangle *rectangles[] = RECTANGLES_OF(facts);
    for (size_t i = 0; i < G_N_ELEMENTS(rectangles); i++) {
        const CcdtgRectangle whole = *rectangles[i];
        const int32_t left = MAX(whole.x - area.x, 0);
        const int32_t top = MAX(whole.y - area.y, 0);
        const int32_t width = MIN(whole.x + whole.width - area.x, area.width) - left;
        const int32_t height = MIN(whole.y + whole.height - area.y, area.height) - top;
        *rectangles[i] = width > 0 && height > 0 ? (CcdtgRectangle){left, top, width, height}
                                                 : (CcdtgRectangle){0};
    }
    facts->width = area.width;
    facts->height = area.height;
    crop_mosaic(facts, area.x, area.y, 1);
}

void ccdtg_facts_keep_field(CcdtgFacts *facts, int32_t field)
{
    field &= 1;
    CcdtgRectangle *rectangles[] = RECTANGLES_OF(facts);
    for (size_t i = 0; i < G_N_ELEMENTS(rectangles); i++) {
        const int32_t end = (rectangles[i]->y + rectangles[i]->height + 1 - field) / 2;
        rectangles[i]->y = (rectangles[i]->y + 1 - field) / 2;
        rectangles[i]->height = end - rectangles[i]->y;
    }
    facts->height = (facts->height + 1 - field) / 2;
    crop_mosaic(facts, 0, field, 2);
    facts->field[0] = facts->field[MIN(field, MAX(facts->fields - 1, 0))];
    facts->field[1] = (CcdtgFieldFacts){0};
    facts->fields = 1;
    facts->interlaced = false;
}

static int32_t rescaled(int32_t value, int32_t to, int32_t from)
{
    return from > 0 ? (int32_t)(((int64_t)value * to + from / 2) / from) : 0;
}

void ccdtg_facts_resize(CcdtgFacts *facts, int32_t width, int32_t height)
{
    CcdtgRectangle *rectangles[] = RECTANGLES_OF(facts);
    for (size_t i = 0; i < G_N_ELEMENTS(rectangles); i++) {
        const CcdtgRectangle old = *rectangles[i];
        const int32_t left = rescaled(old.x, width, facts->width);
        const int32_t top = rescaled(old.y, height, facts->height);
        *rectangles[i] =
            (CcdtgRectangle){left, top, rescaled(old.x + old.width, width, facts->width) - left,
                             rescaled(old.y + old.height, height, facts->height) - top};
    }
    facts->width = width;
    facts->height = height;
}

void reframe_encoded(CcdtgFacts *facts, CcdtgPixels pixels)
{
    const bool limited =
        pixels_are_i420(pixels) || pixels == CCDTG_PIXELS_YUYV || pixels == CCDTG_PIXELS_UYVY;
    facts->black_level = limited ? 16 : 0;
    facts->white_level = limited ? 235 : UINT8_MAX;
    if (pixels == CCDTG_PIXELS_RGBA64)
        facts->white_level = UINT16_MAX;
    facts->nominal_white = facts->white_level - facts->black_level;
    facts->millivolts_per_code = facts->noise_shot = facts->noise_read = 0;
}
