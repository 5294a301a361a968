#include "sensor/optics/deferred_colour.h"

#include "scene/resample.h"
#include "support/rows.h"

/* A tiny picture counts as this much, so that a bound on memory also bounds the depth of blends. */
enum { LEAST_BYTES = 1 << 20 };

DeferredColour *deferred_colour_new(const Photo *photo, Lens lens, DeferredColour *spent)
{
    const DeferredColour deferred = {.photo = photo_copy(photo, spent ? spent->photo : NULL),
                                     .lens = lens,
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

/* NOLINTNEXTLINE(misc-no-recursion): LEAST_BYTES bounds the depth. */
float *deferred_colour_render(const DeferredColour *deferred, const View *view, int32_t stride,
                              InstructionSet instructions, Workers *workers)
{
    const int32_t rows = view->height * RGB_PLANES;
    if (deferred->photo) {
        const Projection projection = {.picture = resample_picture(deferred->photo),
                                       .view = *view,
                                       .lens = deferred->lens,
                                       .planes = RGB_PLANES,
                                       .image = rows_new(rows, stride),
                                       .stride = stride};
        projection_run(&projection, instructions, workers);
        return projection.image;
    }
    float *earlier = deferred_colour_render(deferred->earlier, view, stride, instructions, workers);
    float *later = deferred_colour_render(deferred->later, view, stride, instructions, workers);
    rows_blend(earlier, later, deferred->share, rows, stride);
    g_aligned_free(later);
    return earlier;
}
