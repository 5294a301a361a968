/* Converts a raster that has an ICC profile to sRGB's primaries, with Little CMS. */
#include <lcms2.h>
#include <math.h>

#include "image/read/formats.h"
#include "support/instruction_set.h"

enum { FAULT_BYTES = 200 };

typedef struct {
    cmsHTRANSFORM handle;
    RasterModel model; /* the profile's */
    bool has_tables;
} Transform;

static void note_fault(cmsContext context, G_GNUC_UNUSED cmsUInt32Number code, const char *message)
{
    g_strlcpy(cmsGetContextUserData(context), message, FAULT_BYTES);
}

static cmsHPROFILE linear_srgb_profile(cmsContext context)
{
    cmsToneCurve *line = cmsBuildGamma(context, 1);
    cmsHPROFILE profile = cmsCreateRGBProfileTHR(
        context, &(cmsCIExyY){0.3127, 0.3290, 1},
        &(cmsCIExyYTRIPLE){{0.64, 0.33, 1}, {0.30, 0.60, 1}, {0.15, 0.06, 1}},
        (cmsToneCurve *[]){line, line, line});
    cmsFreeToneCurve(line);
    return profile;
}

/* From floats to floats, which Little CMS neither rounds nor clips. */
static Transform transform_new(cmsContext context, GBytes *bytes)
{
    static const cmsUInt32Number FORMATS[] = {
        [MODEL_GREY] = TYPE_GRAY_FLT, [MODEL_RGB] = TYPE_RGB_FLT, [MODEL_CMYK] = TYPE_CMYK_FLT};
    Transform transform = {0};
    cmsHPROFILE from = cmsOpenProfileFromMemTHR(context, g_bytes_get_data(bytes, NULL),
                                                (cmsUInt32Number)g_bytes_get_size(bytes));
    if (!from)
        return transform;
    cmsHPROFILE to = linear_srgb_profile(context);
    const cmsColorSpaceSignature space = cmsGetColorSpace(from);
    transform.model = space == cmsSigGrayData   ? MODEL_GREY
                      : space == cmsSigCmykData ? MODEL_CMYK
                                                : MODEL_RGB;
    transform.has_tables = cmsIsTag(from, cmsSigAToB0Tag) || cmsIsTag(from, cmsSigAToB1Tag) ||
                           cmsIsTag(from, cmsSigDToB1Tag);
    transform.handle =
        cmsCreateTransformTHR(context, from, FORMATS[transform.model], to, TYPE_RGB_FLT,
                              INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_BLACKPOINTCOMPENSATION);
    cmsCloseProfile(to);
    cmsCloseProfile(from);
    return transform;
}

/* Tabulates one curve for all channels. That works only if equal codes give grey, and zero gives
 * black; otherwise it returns false. */
static bool find_curve(const Transform *transform, Raster *raster)
{
    const int32_t levels = raster_levels(raster->type);
    g_autofree float *curve = g_new(float, levels);
    for (int32_t i = 0; i < levels; i++) {
        const float code = (float)i / (float)(levels - 1);
        float light[MODEL_RGB];
        cmsDoTransform(transform->handle, (float[]){code, code, code}, light, 1);
        const float tolerance = 0.001F * light[1] + 1e-6F;
        if (!(fabsf(light[0] - light[1]) <= tolerance && fabsf(light[2] - light[1]) <= tolerance) ||
            (i == 0 && light[1] > 1e-5F))
            return false;
        curve[i] = simd_clamp(light[1], 0, RASTER_BRIGHTEST);
    }
    if (!(fabsf(curve[levels - 1] - 1) < 0.001F))
        return false;
    raster->to_linear = g_steal_pointer(&curve);
    return true;
}

static void find_matrix(const Transform *transform, Raster *raster)
{
    float columns[MODEL_RGB][MODEL_RGB];
    cmsDoTransform(transform->handle, (float[]){1, 0, 0, 0, 1, 0, 0, 0, 1}, columns, MODEL_RGB);
    raster->to_srgb = g_new(Matrix3, 1);
    for (int32_t i = 0; i < 9; i++)
        raster->to_srgb->rows[i / 3].v[i % 3] = columns[i % 3][i / 3];
}

static bool convert_samples(const Transform *transform, Raster *raster, GError **error)
{
    const bool alpha = raster_has_alpha(raster);
    g_autoptr(Raster) result = raster_new(raster->width, raster->height, SAMPLES_FLOAT, MODEL_RGB,
                                          alpha, INT32_MAX, error);
    if (!result)
        return false;
    float *out = result->samples;
    const ptrdiff_t count = (ptrdiff_t)raster_sample_count(raster);
    for (ptrdiff_t index = 0; index < count; index += raster->channels, out += result->channels) {
        float in[MODEL_CMYK];
        for (int32_t i = 0; i < (int32_t)transform->model; i++) {
            const float value = raster_value(raster, index + i % (int32_t)raster->model);
            /* Little CMS counts ink in per cent. */
            in[i] = raster->model == MODEL_CMYK ? 100 * (1 - value)
                    : isnan(value)              ? 0
                                   : simd_clamp(value, -RASTER_BRIGHTEST, RASTER_BRIGHTEST);
        }
        cmsDoTransform(transform->handle, in, out, 1);
        if (alpha)
            out[MODEL_RGB] = raster_value(raster, index + raster->channels - 1);
    }
    g_free(raster->samples);
    raster->samples = g_steal_pointer(&result->samples);
    raster->type = result->type;
    raster->model = result->model;
    raster->channels = result->channels;
    return true;
}

static bool apply(const Transform *transform, Raster *raster, GError **error)
{
    if (raster->type == SAMPLES_FLOAT || raster->model == MODEL_CMYK ||
        (raster->model == MODEL_RGB && transform->has_tables) || !find_curve(transform, raster))
        return convert_samples(transform, raster, error);
    if (raster->model == MODEL_RGB)
        find_matrix(transform, raster);
    return true;
}

bool icc_transform_apply(Raster *raster, GError **error)
{
    char fault[FAULT_BYTES] = "Little CMS cannot use it";
    cmsContext context = cmsCreateContext(NULL, fault);
    if (!context)
        return error_file(error, "there is not enough memory for its ICC profile");
    cmsSetLogErrorHandlerTHR(context, note_fault);
    const Transform transform = transform_new(context, raster->icc_profile);
    const bool good = transform.handle ? apply(&transform, raster, error)
                                       : error_file(error, DAMAGED_PROFILE, fault);
    if (transform.handle)
        cmsDeleteTransform(transform.handle);
    cmsDeleteContext(context);
    return good;
}
