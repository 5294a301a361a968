/* What the Python package needs besides the public header. _native.py declares the same. It all
 * comes as one library, with its own copy of the camera, so there is no ABI to keep. */
#pragma once

#include "camera/dataset/dataset.h"
#include "image/read/raster.h"

/* Samples without padding. */
typedef struct {
    const void *samples;
    int32_t width, height, channels;
    int32_t sample_bytes; /* 4 for floats */
} PyPicture;

/* ---- pictures.c ---- */

/* A copy. */
CCDTG_API Raster *ccdtg_py_raster_new(const PyPicture *picture, GError **error);
CCDTG_API void ccdtg_py_raster_free(Raster *raster);
/* From RGBA64 to RGB, in place. */
CCDTG_API void ccdtg_py_drop_alpha(uint16_t *samples, size_t pixels);

/* ---- frames.c ---- */

/* What is known of a frame, which outlasts it. */
typedef struct PyFrame PyFrame;

/* The raster is taken over, and may be NULL. Call it just after an advance. */
CCDTG_API void ccdtg_py_camera_set_picture(CcdtgCamera *camera, Raster *raster);
CCDTG_API PyFrame *ccdtg_py_frame_new(CcdtgCamera *camera);
CCDTG_API void ccdtg_py_frame_free(PyFrame *frame);
/* JSON, as a raw capture's. */
CCDTG_API char *ccdtg_py_frame_facts(const PyFrame *frame, GError **error);
CCDTG_API void ccdtg_py_frame_size(const PyFrame *frame, CcdtgOutput output, int32_t size[2]);
/* Raw as RAW16, and any other output as RGBA64. */
CCDTG_API bool ccdtg_py_frame_read(const PyFrame *frame, CcdtgCamera *camera, CcdtgOutput output,
                                   void *samples, GError **error);
CCDTG_API bool ccdtg_py_is_built_in_file(const char *name, const char *value);
CCDTG_API size_t ccdtg_py_facts_bytes(void);

/* ---- measures.c: each gives the JSON of its command ---- */

CCDTG_API char *ccdtg_py_score(const PyPicture *truth, const PyPicture *result, bool linear,
                               GError **error);
/* With `facts` as JSON, or else `region` as X,Y,W,H. */
CCDTG_API char *ccdtg_py_analyze(const char *kind, const PyPicture *picture, bool linear,
                                 const char *facts, const char *region, int32_t steps,
                                 double step_stops, GError **error);

/* Gives a raster from ccdtg_py_raster_new, or NULL to end the run. */
typedef Raster *(*PyIsp)(const uint16_t *raw, int32_t width, int32_t height, const char *facts);

typedef struct {
    const char *name, *folder, *baseline, *photos, *cases; /* each may be NULL */
    bool blind;
} PyBench;

CCDTG_API char *ccdtg_py_bench(PyIsp isp, const CcdtgSettings *settings, const PyBench *options,
                               GError **error);

/* ---- samples.c ---- */

CCDTG_API Dataset *ccdtg_py_dataset_new(const char *photos, const CcdtgSettings *settings,
                                        const char *const *variations, int32_t patch, int32_t burst,
                                        bool keeps_level, GError **error);
CCDTG_API void ccdtg_py_dataset_free(Dataset *dataset);
CCDTG_API int64_t ccdtg_py_dataset_photos(const Dataset *dataset);
/* The manifest's line. `skipped` gets a line for each photo that was passed over, even on failure.
 */
CCDTG_API char *ccdtg_py_dataset_sample(Dataset *dataset, int64_t index, uint16_t *raw,
                                        uint16_t *truth, char **skipped, GError **error);
