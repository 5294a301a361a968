#include "image/flat_frame.h"

#include <string.h>

#include "image/read/image_file.h"

enum { LONGEST_SIDE = 16384 };

FlatFrame *flat_frame_read(const char *path, GError **error)
{
    g_autofree char *name = g_filename_display_name(path);
    /* A FIFO would hold up whoever sets the property for ever. */
    if (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return RASTER_FAIL_NULL(error, "the flat frame \"%s\" is not a regular file", name);
    g_autoptr(Raster) raster = image_file_read(path, LONGEST_SIDE, error);
    if (!raster)
        return NULL;
    if (raster->channels != 1 || raster->type != SAMPLES_U16)
        return RASTER_FAIL_NULL(error,
                                "the flat frame \"%s\" is not raw: it must be 16-bit grey, as "
                                "ccdtg capture --scene flat writes it",
                                name);
    const size_t bytes = raster_sample_count(raster) * sizeof(uint16_t);
    FlatFrame *frame = g_atomic_rc_box_alloc(sizeof *frame + bytes);
    *frame = (FlatFrame){raster->width, raster->height};
    memcpy(frame->samples, raster->samples, bytes);
    return frame;
}

void flat_frame_replace(FlatFrame **held, FlatFrame *frame)
{
    FlatFrame *old = *held;
    *held = frame ? g_atomic_rc_box_acquire(frame) : NULL;
    if (old)
        g_atomic_rc_box_release(old);
}
