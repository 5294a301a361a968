#include "image/read/icc_profile.h"

#include <string.h>

#include "image/read/colour_space.h"
#include "support/portable_math.h"

/* Byte offsets in the header, and in the tag table after it. */
enum {
    SPACE_AT = 16,
    CONNECTION_SPACE_AT = 20,
    MAGIC_AT = 36,
    ID_AT = 84,
    TAG_COUNT_AT = 128,
    TAGS_AT = 132,
    TAG_BYTES = 12
};
/* Byte offsets in a tag's data. */
enum { XYZ_AT = 8, CURVE_KIND_AT = 8, CURVE_AT = 12 };

static const Vector3 CONNECTION_WHITE = {{0.9642, 1, 0.8249}};
/* The ICC's own sRGB_v4_ICC_preference.icc has only lookup tables, so we recognise it by its ID. */
static const char SRGB_V4_ID[] = "\x34\x56\x2a\xbf\x99\x4c\xcd\x06\x6d\x2c\x57\x21\xd0\xd6\x8c\x5d";

typedef struct {
    const uint8_t *data;
    size_t size;
} Span;

/* Big-endian. Beyond the end there are zeros. */
static uint32_t unsigned_at(Span span, size_t at, size_t bytes)
{
    uint32_t value = 0;
    for (size_t i = at; i < at + bytes; i++)
        value = value << 8 | (i < span.size ? span.data[i] : 0);
    return value;
}

static double fixed_at(Span span, size_t at)
{
    return (int32_t)unsigned_at(span, at, 4) / 65536.0;
}

static bool has_at(Span span, size_t at, const char *text)
{
    return at + strlen(text) <= span.size && memcmp(span.data + at, text, strlen(text)) == 0;
}

/* Empty if the profile lacks it. */
static Span find_tag(Span profile, const char *name)
{
    const uint32_t count = unsigned_at(profile, TAG_COUNT_AT, 4);
    for (size_t i = 0, at = TAGS_AT; i < count && at < profile.size; i++, at += TAG_BYTES) {
        const uint64_t offset = unsigned_at(profile, at + 4, 4);
        const uint64_t size = unsigned_at(profile, at + 8, 4);
        if (has_at(profile, at, name) && offset + size <= profile.size)
            return (Span){profile.data + offset, size};
    }
    return (Span){0};
}

/* Evaluates the two kinds of curve that can be sRGB's: a table, and a power law with a linear
 * segment near black. Other kinds give 0. */
static double curve_at(Span curve, double x)
{
    const uint32_t entries = unsigned_at(curve, CURVE_KIND_AT, 4);
    if (has_at(curve, 0, "curv") && entries > 1) {
        const double place = x * (entries - 1);
        const size_t below = (size_t)place;
        const double low = unsigned_at(curve, CURVE_AT + 2 * below, 2);
        const double high = unsigned_at(curve, CURVE_AT + 2 * below + 2, 2);
        return (low + (high - low) * (place - (double)below)) / UINT16_MAX;
    }
    const uint32_t function = unsigned_at(curve, CURVE_KIND_AT, 2);
    if (!has_at(curve, 0, "para") || (function != 3 && function != 4))
        return 0;
    /* The specification's g, a, b, c, d, e and f. */
    double p[7] = {0};
    for (size_t i = 0; i < (function == 3 ? 5 : 7); i++)
        p[i] = fixed_at(curve, CURVE_AT + 4 * i);
    return x >= p[4] ? portable_pow(p[1] * x + p[2], p[0]) + p[5] : p[3] * x + p[6];
}

/* Compares to within one 8-bit code. Some profiles lift black by the standard's viewing flare,
 * which is subtracted first. */
static bool is_srgb_curve(Span curve)
{
    const double flare = curve_at(curve, 0);
    for (int32_t code = 0; code <= UINT8_MAX; code++) {
        const double light = (curve_at(curve, code / 255.0) - flare) / (1 - flare);
        if (!(light >= colour_decode_srgb((code - 1) / 255.0) &&
              light <= colour_decode_srgb((code + 1) / 255.0)))
            return false;
    }
    return true;
}

static bool is_srgb(Span profile)
{
    if (has_at(profile, ID_AT, SRGB_V4_ID))
        return true;
    /* Tables overrule the matrix and the curves. */
    if (find_tag(profile, "A2B0").size)
        return false;
    if (has_at(profile, SPACE_AT, "GRAY"))
        return has_at(profile, CONNECTION_SPACE_AT, "XYZ ") &&
               is_srgb_curve(find_tag(profile, "kTRC"));

    static const char *const PRIMARIES[] = {"rXYZ", "gXYZ", "bXYZ"};
    static const char *const CURVES[] = {"rTRC", "gTRC", "bTRC"};
    Matrix3 to_xyz;
    for (size_t i = 0; i < 3; i++) {
        if (!is_srgb_curve(find_tag(profile, CURVES[i])))
            return false;
        for (size_t row = 0; row < 3; row++)
            to_xyz.rows[row].v[i] = fixed_at(find_tag(profile, PRIMARIES[i]), XYZ_AT + 4 * row);
    }
    return colour_space_is_identity(
        matrix_multiply(matrix_invert(colour_to_xyz_with_white(CONNECTION_WHITE)), to_xyz));
}

IccKind icc_profile_kind(GBytes *profile, RasterModel model)
{
    const Span span = {g_bytes_get_data(profile, NULL), g_bytes_get_size(profile)};
    if (!has_at(span, MAGIC_AT, "acsp"))
        return ICC_DAMAGED;
    /* Grey is RGB with equal channels, so an RGB profile describes it too. */
    const bool related = has_at(span, SPACE_AT, model == MODEL_CMYK ? "CMYK" : "RGB ") ||
                         (model == MODEL_GREY && has_at(span, SPACE_AT, "GRAY"));
    if (!related)
        return ICC_UNRELATED;
    if (model != MODEL_CMYK && is_srgb(span))
        return ICC_SRGB;
    return unsigned_at(span, 0, 4) > span.size ? ICC_DAMAGED : ICC_OTHER;
}
