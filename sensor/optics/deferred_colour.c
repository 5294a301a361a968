#include "sensor/optics/deferred_colour.h"

#include <string.h>

#include "scene/resample.h"
#include "support/rows.h"

/* A tiny picture counts as this much, so that a bound on memory also bounds the depth of blends. */
enum { LEAST_BYTES = 1 << 20 };

/* Either a picture behind a blur, or a blend of two others. */
struct DeferredColour {
    Photo *photo;
    Blur blur;
    DeferredColour *earlier, *later;
    float share;
    size_t bytes;
};

typedef struct {
    float *colour;
    int32_t width, stride;
} Target;

DeferredColour *deferred_colour_new(const Photo *photo, Blur blur, DeferredColour *spent)
{
    const DeferredColour deferred = {.photo = photo_copy(photo, spent ? spent->photo : NULL),
                                     .blur = blur,
                                     .bytes = MAX(photo_bytes(photo), LEAST_BYTES)};
    g_clear_pointer(&spent, deferred_colour_free);
    return g_memdup2(&deferred, sizeof deferred);
}

DeferredColour *deferred_colour_blend(DeferredColour *earlier, DeferredColour *later, float share)
{
    const DeferredColour deferred = {
        .earlier = earlier, .later = later, .share = share, .bytes = earlier->bytes + later->bytes};
    return g_memdup2(&deferred, sizeof deferred);
}

/* NOLINTNEXTLINE(misc-no-recursion): LEAST_BYTES bounds the depth. */
void deferred_colour_free(DeferredColour *deferred)
{
    g_clear_pointer(&deferred->photo, photo_free);
    if (deferred->earlier) {
        deferred_colour_free(deferred->earlier);
        deferred_colour_free(deferred->later);
    }
    g_free(deferred);
}

size_t deferred_colour_bytes(const DeferredColour *deferred)
{
    return deferred->bytes;
}

static void take_row(void *context, int32_t y, const float *const planes[RGBA_PLANES])
{
    const Target *target = context;
    for (int32_t i = 0; i < RGB_PLANES; i++)
        memcpy(ROW(target->colour, y * RGB_PLANES + i, target->stride), planes[i],
               rows_bytes(1, target->width));
}

/* NOLINTNEXTLINE(misc-no-recursion): LEAST_BYTES bounds the depth. */
float *deferred_colour_render(const DeferredColour *deferred, const View *view, int32_t stride,
                              const SensorKernels *kernels, Workers *workers)
{
    const int32_t rows = view->height * RGB_PLANES;
    if (deferred->photo) {
        Target target = {rows_new(rows, stride), view->width, stride};
        const Projection projection = {
            photo_picture(deferred->photo), *view, deferred->blur, RGB_PLANES, take_row, &target};
        lens_project(&projection, kernels, workers);
        return target.colour;
    }
    float *earlier = deferred_colour_render(deferred->earlier, view, stride, kernels, workers);
    float *later = deferred_colour_render(deferred->later, view, stride, kernels, workers);
    rows_blend(earlier, later, deferred->share, rows, stride);
    g_aligned_free(later);
    return earlier;
}
