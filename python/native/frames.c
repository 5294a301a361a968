#include "camera/camera.h"
#include "camera/metadata/regions.h"
#include "camera/settings/built_in_files.h"
#include "python/native/native.h"
#include "tools/output/json.h"

struct PyFrame {
    CcdtgArea area;
    CcdtgFacts facts;
    CcdtgExtraFacts *extra;
    RegionSource regions;
    GError *fault; /* why it has no facts */
};

void ccdtg_py_camera_set_picture(CcdtgCamera *camera, Raster *raster)
{
    camera_set_picture(camera, raster);
}

PyFrame *ccdtg_py_frame_new(CcdtgCamera *camera)
{
    PyFrame *frame = g_new0(PyFrame, 1);
    frame->area = (CcdtgArea)camera->asked->area;
    regions_take_source(&frame->regions, camera);
    if (ccdtg_camera_facts(camera, CCDTG_OUTPUT_RAW, frame->area, CCDTG_PIXELS_RAW16, &frame->facts,
                           &frame->fault))
        frame->extra = ccdtg_camera_extra_facts(camera);
    return frame;
}

void ccdtg_py_frame_free(PyFrame *frame)
{
    g_clear_pointer(&frame->extra, ccdtg_extra_facts_free);
    g_clear_error(&frame->fault);
    g_free(frame);
}

char *ccdtg_py_frame_facts(const PyFrame *frame, GError **error)
{
    if (frame->fault) {
        g_propagate_error(error, g_error_copy(frame->fault));
        return NULL;
    }
    JsonObject *object = json_of_facts(&frame->facts, frame->extra);
    g_autoptr(GArray) regions = regions_locate(&frame->regions, CCDTG_OUTPUT_RAW, frame->area);
    json_add_regions(object, regions, &frame->regions.format);
    return json_text(object, false);
}

void ccdtg_py_frame_size(const PyFrame *frame, CcdtgOutput output, int32_t size[2])
{
    const CcdtgRectangle area = ccdtg_format_area(&frame->regions.format, output, frame->area);
    size[0] = area.height;
    size[1] = area.width;
}

bool ccdtg_py_frame_read(const PyFrame *frame, CcdtgCamera *camera, CcdtgOutput output,
                         void *samples, GError **error)
{
    const CcdtgRectangle area = ccdtg_format_area(&frame->regions.format, output, frame->area);
    CcdtgImage image;
    ccdtg_image_init(&image,
                     output == CCDTG_OUTPUT_RAW || output == CCDTG_OUTPUT_COMPOSITE
                         ? CCDTG_PIXELS_RAW16
                         : CCDTG_PIXELS_RGBA64,
                     area.width, area.height, samples);
    return ccdtg_camera_read(camera, output, frame->area, &image, NULL, error);
}

size_t ccdtg_py_facts_bytes(void)
{
    return sizeof(CcdtgFacts);
}

bool ccdtg_py_is_built_in_file(const char *name, const char *value)
{
    return built_in_file_text(setting_named(name), value) != NULL;
}
