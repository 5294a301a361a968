#include "v4l2/webcam/mjpeg.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>

enum { QUALITY = 85, LEVELS = 256 };

size_t mjpeg_encode(const CcdtgImage *picture, uint8_t *to, size_t room)
{
    /* JPEG uses all 256 levels, and the picture those of BT.601. */
    uint8_t luma[LEVELS];
    uint8_t chroma[LEVELS];
    for (int32_t i = 0; i < LEVELS; i++) {
        luma[i] = (uint8_t)lround(CLAMP((i - 16) * 255.0 / 219, 0, 255));
        chroma[i] = (uint8_t)lround(CLAMP((i - 128) * 255.0 / 224 + 128, 0, 255));
    }

    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct encoder = {.err = jpeg_std_error(&errors)};
    uint8_t *written = to;
    unsigned long bytes = room;
    jpeg_create_compress(&encoder);
    jpeg_mem_dest(&encoder, &written, &bytes);
    encoder.image_width = (JDIMENSION)picture->width;
    encoder.image_height = (JDIMENSION)picture->height;
    encoder.input_components = 3;
    encoder.in_color_space = JCS_YCbCr;
    jpeg_set_defaults(&encoder);
    jpeg_set_quality(&encoder, QUALITY, TRUE);
    encoder.comp_info[0].v_samp_factor = 1;
    jpeg_start_compress(&encoder, TRUE);

    g_autofree uint8_t *samples = g_malloc_n((size_t)picture->width, 3);
    for (int32_t y = 0; y < picture->height; y++) {
        const uint8_t *line = (const uint8_t *)picture->planes[0] + y * picture->strides[0];
        for (ptrdiff_t x = 0; x < picture->width; x++) {
            samples[3 * x] = luma[line[2 * x]];
            samples[3 * x + 1] = chroma[line[x / 2 * 4 + 1]];
            samples[3 * x + 2] = chroma[line[x / 2 * 4 + 3]];
        }
        jpeg_write_scanlines(&encoder, &samples, 1);
    }
    jpeg_finish_compress(&encoder);
    jpeg_destroy_compress(&encoder);
    if (written == to)
        return bytes;
    /* libjpeg ran out of room, and moved on to memory of its own. */
    free(written);
    return 0;
}
