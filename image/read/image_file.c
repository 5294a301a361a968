#include "image/read/image_file.h"

#include <dlfcn.h>
#include <errno.h>
#include <math.h>
#include <string.h>

#include "image/read/colour_space.h"
#include "image/read/icc_profile.h"
#include "image/read/module_calls.h"
#include "support/module_path.h"

enum { MAGIC_BYTES = 12, MOST_PIPED_GIGABYTES = 4 };

/* The module is never unloaded. `purpose` names what needs it, such as "TIFF", for the error. */
static const ImageModule *load_module(const char *purpose, GError **error)
{
#ifdef HAS_IMAGE_MODULE
    char path[PATH_MAX];
    /* If the module is missing, dlopen fails and gives the message. */
    (void)module_path_find("../image", IMAGE_MODULE_FILE, path);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const ImageModule *module = library ? dlsym(library, "ccdtg_image_module") : NULL;
    if (module && strcmp(module->version, CCDTG_VERSION) == 0)
        return module;
    const char *cause = module ? "it belongs to another version" : dlerror();
#else
    const char *cause = "this build leaves it out; see the Meson option image-module";
#endif
    return RASTER_FAIL_NULL(
        error, "%s needs ccdtg's module " IMAGE_MODULE_FILE ", which cannot be loaded (%s)",
        purpose, cause);
}

/* The module's readers need to seek, which a pipe cannot. So the magic number that was read
 * already, and the rest of the pipe, are copied to a temporary file. */
static bool copy_pipe(FILE *pipe, const char *magic, FILE *copy, GError **error)
{
    char block[BUFSIZ];
    memcpy(block, magic, MAGIC_BYTES);
    for (size_t bytes = MAGIC_BYTES; copy && bytes && fwrite(block, 1, bytes, copy) == bytes;) {
        if (ftello(copy) > MOST_PIPED_GIGABYTES * INT64_C(1000000000))
            return error_file(error, "from a pipe, the limit is %d GB", MOST_PIPED_GIGABYTES);
        bytes = fread(block, 1, sizeof block, pipe);
    }
    return (copy && !ferror(copy) && !ferror(pipe) && fseek(copy, 0, SEEK_SET) == 0) ||
           error_file(error, "it cannot be copied to a temporary file (%s)", g_strerror(errno));
}

static Raster *read_with_module(FILE *file, int32_t longest_side, GError **error)
{
    char magic[MAGIC_BYTES] = {0};
    const bool whole = fread(magic, sizeof magic, 1, file) == 1;
    /* The second pair is BigTIFF's. */
    const bool tiff = memcmp(magic, "II*\0", 4) == 0 || memcmp(magic, "MM\0*", 4) == 0 ||
                      memcmp(magic, "II+\0", 4) == 0 || memcmp(magic, "MM\0+", 4) == 0;
    const bool webp = memcmp(magic, "RIFF", 4) == 0 && memcmp(magic + 8, "WEBP", 4) == 0;
    const bool exr = memcmp(magic, "v/1\1", 4) == 0;
    if (!whole || !(tiff || webp || exr))
        return RASTER_FAIL_NULL(error, "%s", tiff || exr ? "the file is cut off" : UNKNOWN_FORMAT);
    const ImageModule *module = load_module(tiff ? "TIFF" : webp ? "WebP" : "OpenEXR", error);
    if (!module)
        return NULL;
    FormatReader *reader = tiff ? module->read_tiff : webp ? module->read_webp : module->read_exr;
    if (fseek(file, 0, SEEK_SET) == 0)
        return reader(file, longest_side, error);

    FILE *copy = tmpfile();
    Raster *raster = copy_pipe(file, magic, copy, error) ? reader(copy, longest_side, error) : NULL;
    if (copy)
        (void)fclose(copy);
    return raster;
}

/* The first byte chooses the reader, since only one byte can be put back into a pipe. Each reader
 * checks the rest of its magic number. */
static Raster *read_any(FILE *file, int32_t longest_side, GError **error)
{
    const int first = getc(file);
    if (first == EOF)
        return RASTER_FAIL_NULL(error, "%s", ferror(file) ? g_strerror(errno) : "it is empty");
    (void)ungetc(first, file);
    FormatReader *reader = first == 0x89   ? png_file_read
                           : first == 0xFF ? jpeg_file_read
                           : first == 'P'  ? netpbm_file_read
                           : first == '#'  ? radiance_file_read
                                           : read_with_module;
    return reader(file, longest_side, error);
}

static bool apply_icc_profile(Raster *raster, GError **error)
{
    const IccKind kind = icc_profile_kind(raster->icc_profile, raster->model);
    if (kind == ICC_DAMAGED)
        return error_file(error, DAMAGED_PROFILE, "it is cut off, or has no header");
    if (kind == ICC_UNRELATED)
        return true;
    g_clear_pointer(&raster->to_linear, g_free);
    g_clear_pointer(&raster->to_srgb, g_free);
    if (kind == ICC_SRGB) {
        if (raster->type == SAMPLES_FLOAT)
            colour_space_set_transfer(raster, colour_space_srgb_curve, 0);
        return true;
    }
    const ImageModule *module = load_module("its ICC profile", error);
    return module && module->apply_icc_profile(raster, error);
}

/* Converts CMYK that has no profile, taking each ink as an ideal filter for one sRGB channel. */
static void inks_to_rgb(Raster *raster)
{
    const uint32_t top = (uint32_t)raster_levels(raster->type) - 1;
    const ptrdiff_t count = (ptrdiff_t)raster_sample_count(raster);
    ptrdiff_t to = 0;
    for (ptrdiff_t from = 0; from < count; from += raster->channels) {
        const uint32_t black = (uint32_t)raster_code(raster, from + MODEL_RGB);
        for (int32_t i = 0; i < MODEL_RGB; i++)
            raster_set_code(raster, to++,
                            ((uint32_t)raster_code(raster, from + i) * black + top / 2) / top);
        if (raster_has_alpha(raster))
            raster_set_code(raster, to++, (uint32_t)raster_code(raster, from + MODEL_CMYK));
    }
    raster->channels--;
    raster->model = MODEL_RGB;
}

static float bounded(double light)
{
    return isnan(light) ? 0 : (float)CLAMP(light, -RASTER_BRIGHTEST, RASTER_BRIGHTEST);
}

static void finish_floats(Raster *raster)
{
    float *samples = raster->samples;
    const size_t count = raster_sample_count(raster);
    for (size_t i = 0; i < count; i++)
        samples[i] = bounded(samples[i]);
    for (float *pixel = samples; raster->to_srgb && pixel < samples + count;
         pixel += raster->channels) {
        const Vector3 light =
            matrix_apply(*raster->to_srgb, (Vector3){{pixel[0], pixel[1], pixel[2]}});
        for (int32_t i = 0; i < MODEL_RGB; i++)
            pixel[i] = bounded(light.v[i]);
    }
    g_clear_pointer(&raster->to_srgb, g_free);
}

Raster *image_file_read_stream(FILE *file, int32_t longest_side, GError **error)
{
    g_autoptr(Raster) raster = read_any(file, longest_side, error);
    if (!raster || (raster->icc_profile && !apply_icc_profile(raster, error)))
        return NULL;
    g_clear_pointer(&raster->icc_profile, g_bytes_unref);
    if (raster->model == MODEL_CMYK)
        inks_to_rgb(raster);
    if (raster->type == SAMPLES_FLOAT)
        finish_floats(raster);
    return g_steal_pointer(&raster);
}

Raster *image_file_read(const char *path, int32_t longest_side, GError **error)
{
    Raster *raster = NULL;
    FILE *file = fopen(path, "rbe");
    if (file) {
        raster = image_file_read_stream(file, longest_side, error);
        (void)fclose(file);
    } else {
        error_file(error, "%s", g_strerror(errno));
    }
    if (!raster) {
        g_autofree char *name = g_filename_display_name(path);
        g_prefix_error(error, "cannot read the picture \"%s\": ", name);
    }
    return raster;
}
