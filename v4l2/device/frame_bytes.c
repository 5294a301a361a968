#include "v4l2/device/frame_bytes.h"

#include "v4l2/webcam/mjpeg.h"
#include "v4l2/webcam/scaler.h"

static CcdtgImage yuyv_in(uint8_t **memory, CcdtgRectangle size)
{
    CcdtgImage image;
    *memory = g_realloc(*memory,
                        ccdtg_image_init(&image, CCDTG_PIXELS_YUYV, size.width, size.height, NULL));
    image.planes[0] = *memory;
    return image;
}

size_t frame_bytes_make(CcdtgCamera *camera, const CcdtgFrame *frame, const FormatEntry *entry,
                        FrameScratch *scratch, uint8_t *to)
{
    CcdtgImage image;
    const size_t bytes = ccdtg_image_init(&image, entry->encoding->pixels, entry->size.width,
                                          entry->size.height, to);
    if (!entry->is_webcam)
        return ccdtg_camera_read(camera, entry->output, entry->area, &image, NULL, NULL) ? bytes
                                                                                         : 0;

    const CcdtgImage unscaled =
        yuyv_in(&scratch->unscaled, ccdtg_format_area(&frame->format, entry->output, entry->area));
    if (!ccdtg_camera_read(camera, entry->output, entry->area, &unscaled, NULL, NULL))
        return 0;
    if (frame->format.interlaced)
        scaler_deinterlace(&unscaled);
    const bool jpeg = entry->encoding->fourcc == V4L2_PIX_FMT_MJPEG;
    if (jpeg)
        image = yuyv_in(&scratch->scaled, entry->size);
    scaler_fill(&image, &unscaled, frame->format.pixel_aspect);
    return jpeg ? mjpeg_encode(&image, to, bytes) : bytes;
}

void frame_bytes_clear(FrameScratch *scratch)
{
    g_free(scratch->unscaled);
    g_free(scratch->scaled);
}
