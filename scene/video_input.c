#include "scene/video_input.h"

#include <string.h>

#include "image/pixels.h"
#include "image/read/colour_space.h"
#include "support/portable_math.h"
#include "support/rows.h"

/* Scaled to put the reference white of ITU-R BT.2408 at 1. */
static double hlg_to_linear(double signal)
{
    const double per_octave = 0.17883277 * G_LN2;
    const double light =
        signal <= 0.5 ? signal * signal / 3
                      : (portable_exp2((signal - 0.55991073) / per_octave) + 0.28466892) / 12;
    return light / 0.26496256;
}

static double to_linear(const CcdtgFootage *footage, double signal)
{
    switch (footage->transfer) {
    case CCDTG_TRANSFER_BT709:
        return colour_space_bt709_curve(signal, 0);
    case CCDTG_TRANSFER_POWER:
        return portable_pow(signal, footage->power);
    case CCDTG_TRANSFER_PQ:
        return colour_space_pq_curve(signal, 0);
    case CCDTG_TRANSFER_HLG:
        return hlg_to_linear(signal);
    default:
        return colour_decode_srgb(signal);
    }
}

static bool same_kind(const CcdtgFootage *a, const CcdtgFootage *b)
{
    return a->image.pixels == b->image.pixels && a->image.width == b->image.width &&
           a->image.height == b->image.height && a->transfer == b->transfer && a->power == b->power;
}

/* The curves are fitted to within 0.06 of an 8-bit code. */
static VideoDecoding decoding_of(const CcdtgFootage *footage)
{
    static const VideoDecoding SRGB = {
        .knee = 0.04045F,
        .slope = 1 / 12.92F,
        .curve = {0.0010612147F, 0.027952479F, 0.56383344F, 0.51827407F, -0.1111212F}};
    static const VideoDecoding BT709 = {
        .knee = 0.081F,
        .slope = 1 / 4.5F,
        .curve = {0.0050665249F, 0.099471884F, 0.71885892F, 0.22393679F, -0.047334114F}};
    VideoDecoding decoding = footage->transfer == CCDTG_TRANSFER_BT709 ? BT709 : SRGB;
    const float red = footage->matrix == CCDTG_MATRIX_BT709 ? 0.2126F : 0.299F;
    const float blue = footage->matrix == CCDTG_MATRIX_BT709 ? 0.0722F : 0.114F;
    const float chroma_range = footage->full_range ? 255 : 224;
    decoding.luma_gain = 1.0F / (footage->full_range ? 255 : 219);
    decoding.luma_offset = footage->full_range ? 0 : -16 * decoding.luma_gain;
    decoding.red_per_cr = 2 * (1 - red) / chroma_range;
    decoding.blue_per_cb = 2 * (1 - blue) / chroma_range;
    decoding.green_per_cr = -decoding.red_per_cr * red / (1 - red - blue);
    decoding.green_per_cb = -decoding.blue_per_cb * blue / (1 - red - blue);
    return decoding;
}

/* Its samples are not yet filled. NULL if there is no memory for it. */
static Photo *photo_for(const CcdtgFootage *footage)
{
    const bool planar = footage->image.pixels == CCDTG_PIXELS_I420;
    const bool deep = footage->image.pixels == CCDTG_PIXELS_RGBA64;
    Raster raster = {.width = footage->image.width,
                     .height = footage->image.height,
                     .pixel_aspect = 1,
                     .orientation = ORIENTATION_UPRIGHT,
                     .type = planar ? SAMPLES_I420
                             : deep ? SAMPLES_U16
                                    : SAMPLES_U8,
                     .channels = planar ? RGB_PLANES : RGBA_PLANES};
    const gsize height = (gsize)raster.height;
    raster.samples =
        planar ? g_try_malloc0_n((gsize)rows_stride(raster.width), height + (height + 1) / 2)
               : g_try_malloc_n(height * (gsize)raster.width,
                                raster_sample_bytes(raster.type) * RGBA_PLANES);
    Photo *photo = raster.samples ? photo_from_raster(g_memdup2(&raster, sizeof raster)) : NULL;
    if (!photo || planar)
        return photo;
    const int32_t top = deep ? UINT16_MAX : UINT8_MAX;
    for (int32_t i = 0; i <= top; i++)
        photo->to_linear[i] = (float)to_linear(footage, (double)i / top);
    /* The fourth sample is skipped, and BGRx is read backwards. */
    photo->channels = RGB_PLANES;
    photo->origin = deep ? 0 : 2;
    photo->channel_step = deep ? 1 : -1;
    return photo;
}

static const char *fault_of(const CcdtgFootage *footage)
{
    const CcdtgPixels pixels = footage->image.pixels;
    if (pixels != CCDTG_PIXELS_BGRX && pixels != CCDTG_PIXELS_RGBA64 && pixels != CCDTG_PIXELS_I420)
        return "footage must be BGRx, RGBA64 or I420";
    if (footage->pixel_aspect.numerator < 1 || footage->pixel_aspect.denominator < 1)
        return "footage needs a pixel aspect above zero";
    if (pixels == CCDTG_PIXELS_I420 && footage->transfer != CCDTG_TRANSFER_SRGB &&
        footage->transfer != CCDTG_TRANSFER_BT709)
        return "I420 footage must have the transfer function of sRGB or BT.709";
    if (footage->transfer == CCDTG_TRANSFER_POWER && !(footage->power > 0 && footage->power <= 10))
        return "the power of the footage's transfer function must be above 0, and 10 at most";
    return NULL;
}

static void copy_samples(const Photo *photo, const CcdtgImage *image)
{
    CcdtgImage tight;
    ccdtg_image_init(&tight, image->pixels, image->width, image->height, photo->samples);
    const bool planar = image->pixels == CCDTG_PIXELS_I420;
    for (int32_t plane = 0; plane < (planar ? 3 : 1); plane++) {
        for (int32_t y = 0; y < (plane ? (image->height + 1) / 2 : image->height); y++)
            memcpy(planar ? photo_i420_row(photo, plane, y) : pixels_row(&tight, 0, y),
                   pixels_row(image, plane, y), (size_t)tight.strides[plane]);
    }
}

bool video_input_take(VideoInput *video, const CcdtgFootage *footage, InstructionSet instructions,
                      GError **error)
{
    const CcdtgImage *image = &footage->image;
    if (fault_of(footage))
        return error_image(error, "%s", fault_of(footage));
    if (!pixels_check(image, CCDTG_OUTPUT_PROCESSED, image->width, image->height, error))
        return false;
    if (!video->photo || !same_kind(footage, &video->kind)) {
        Photo *photo = photo_for(footage);
        if (!photo)
            return error_image(error, "there is not enough memory for footage of %dx%d",
                               image->width, image->height);
        g_clear_pointer(&video->photo, photo_free);
        video->photo = photo;
        video->kind = *footage;
    }

    copy_samples(video->photo, image);
    video->photo->decoding = decoding_of(footage);
    video->photo->kernels = scene_kernels(instructions);
    video->photo->pixel_aspect =
        (double)footage->pixel_aspect.numerator / footage->pixel_aspect.denominator;
    return true;
}
