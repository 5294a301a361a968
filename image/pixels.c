#include "image/pixels.h"

#include "support/error.h"

static const int32_t BYTES_PER_PIXEL[] = {
    [CCDTG_PIXELS_RAW16] = 2,  [CCDTG_PIXELS_RAW_CODES] = 2,
    [CCDTG_PIXELS_RAW8] = 1,   [CCDTG_PIXELS_BGRX] = 4,
    [CCDTG_PIXELS_I420] = 1,   [CCDTG_PIXELS_YUYV] = 2,
    [CCDTG_PIXELS_UYVY] = 2,   [CCDTG_PIXELS_GREY] = 1,
    [CCDTG_PIXELS_RGBA64] = 8, [CCDTG_PIXELS_I420_PROGRESSIVE] = 1,
};

static bool pixels_are_raw(CcdtgPixels pixels)
{
    return pixels == CCDTG_PIXELS_RAW16 || pixels == CCDTG_PIXELS_RAW_CODES ||
           pixels == CCDTG_PIXELS_RAW8;
}

bool pixels_are_i420(CcdtgPixels pixels)
{
    return pixels == CCDTG_PIXELS_I420 || pixels == CCDTG_PIXELS_I420_PROGRESSIVE;
}

CcdtgOutput pixels_output(CcdtgOutput output, CcdtgPixels pixels)
{
    if (output != CCDTG_OUTPUT_AUTO)
        return output;
    return pixels_are_raw(pixels) ? CCDTG_OUTPUT_RAW : CCDTG_OUTPUT_PROCESSED;
}

size_t ccdtg_image_init(CcdtgImage *image, CcdtgPixels pixels, int32_t width, int32_t height,
                        void *data)
{
    *image = (CcdtgImage){.pixels = pixels, .width = width, .height = height};
    if ((size_t)pixels >= G_N_ELEMENTS(BYTES_PER_PIXEL) || width < 0 || height < 0)
        return 0;
    size_t bytes = 0;
    for (int32_t plane = 0; plane < (pixels_are_i420(pixels) ? 3 : 1); plane++) {
        image->planes[plane] = data ? (uint8_t *)data + bytes : NULL;
        image->strides[plane] =
            plane ? (width + 1) / 2 : (ptrdiff_t)width * BYTES_PER_PIXEL[pixels];
        bytes += (size_t)image->strides[plane] * (size_t)(plane ? (height + 1) / 2 : height);
    }
    return bytes;
}

static const char *fault_of(const CcdtgImage *image, CcdtgOutput output)
{
    CcdtgImage tight;
    if (ccdtg_image_init(&tight, image->pixels, image->width, image->height, NULL) == 0)
        return "the image's kind of pixels is unknown";
    if (output == CCDTG_OUTPUT_COMPOSITE && image->pixels != CCDTG_PIXELS_RAW16)
        return "composite output needs RAW16 pixels";
    if (pixels_are_raw(image->pixels) !=
        (output == CCDTG_OUTPUT_RAW || output == CCDTG_OUTPUT_COMPOSITE))
        return "raw output needs raw pixels, and no other output takes them";
    if (output == CCDTG_OUTPUT_TRUTH_LINEAR && image->pixels != CCDTG_PIXELS_RGBA64)
        return "truth-linear needs RGBA64 pixels";
    for (size_t plane = 0; plane < G_N_ELEMENTS(tight.strides) && tight.strides[plane]; plane++) {
        if (!image->planes[plane] || ABS(image->strides[plane]) < tight.strides[plane])
            return "a plane of the image is missing, or its stride is shorter than a row";
    }
    return NULL;
}

bool pixels_check(const CcdtgImage *image, CcdtgOutput output, int32_t width, int32_t height,
                  GError **error)
{
    if (image->width != width || image->height != height)
        return error_image(error, "the image is %dx%d, and must be %dx%d", image->width,
                           image->height, width, height);
    const char *fault = fault_of(image, output);
    return !fault || error_image(error, "%s", fault);
}

void pixels_tear(const CcdtgImage *image, uint64_t number)
{
    CcdtgImage tight;
    ccdtg_image_init(&tight, image->pixels, image->width, image->height, NULL);
    const int32_t eighths = (int32_t)(3 + number % 3);
    for (int32_t plane = 0; plane < (pixels_are_i420(image->pixels) ? 3 : 1); plane++) {
        const int32_t width = plane ? (image->width + 1) / 2 : image->width;
        const int32_t height = plane ? (image->height + 1) / 2 : image->height;
        const size_t bytes = (size_t)tight.strides[plane];
        const size_t shift = bytes / (size_t)width * (size_t)(image->width / 16 * (plane ? 2 : 4));
        g_autofree uint8_t *start = g_malloc(shift + 1);
        for (int32_t y = height * eighths / 8; y < height; y++) {
            uint8_t *row = pixels_row(image, plane, y);
            memcpy(start, row, shift);
            memmove(row, row + shift, bytes - shift);
            memcpy(row + bytes - shift, start, shift);
            if (y >= height * 7 / 8)
                memset(row, 0, bytes);
        }
    }
}
