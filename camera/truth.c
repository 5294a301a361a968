#include "camera/truth.h"

#include <string.h>

#include "camera/facts.h"
#include "camera/geometry.h"
#include "sensor/charge/ground_truth.h"

typedef struct {
    const Truth *truth;
    Exposures exposures[MOST_FIELDS];
    Matrix3 to_output[LIGHTS]; /* from the sums that ground_truth_line gives */
    double *second_shares;     /* of the light, for each column of the area */
    float offset;
    double least; /* a photosite's response is never below zero, but sRGB's can be */
} Source;

typedef enum { COLOURS_OF_EYE, COLOURS_OF_SENSOR, COLOURS_NONE } Colours;

static void provide_row(const void *context, int32_t y, void *scratch, const SplitRow *out)
{
    const Source *source = context;
    const CcdtgRectangle area = source->truth->area;
    const int32_t stride = source->truth->sensor->stride;
    const int32_t frame_line = encode_doubled_line(area.y + y, source->truth->only_parity);
    const int32_t fields = source->truth->fields->count;
    ground_truth_line(&source->exposures[frame_line % fields], frame_line / fields, scratch);

    const float *line = (const float *)scratch + area.x;
    for (int32_t x = 0; x < area.width; x++) {
        const Vector3 sums = {{line[x], line[stride + x], line[2 * stride + x]}};
        Vector3 colour = matrix_apply(source->to_output[0], sums);
        if (source->second_shares[x] > 0)
            colour = vector_mix(colour, matrix_apply(source->to_output[1], sums),
                                source->second_shares[x]);
        for (int32_t i = 0; i < RGB_PLANES; i++)
            out->planes[i][x % 2][x / 2] = source->offset + (float)MAX(colour.v[i], source->least);
    }
}

/* What one electron adds to a 16-bit raw sample, as a share of full scale. Fills `facts` too. */
static double raw_per_e(const Truth *truth, CcdtgFacts *facts)
{
    const Conditions *conditions = &truth->sensor->conditions;
    facts_describe(facts, truth->format, conditions, truth->colour, CCDTG_OUTPUT_RAW,
                   CCDTG_AREA_TOTAL, CCDTG_PIXELS_RAW16);
    return conditions->parameters.conversion_uv_per_e / 1000 / facts->millivolts_per_code /
           UINT16_MAX;
}

/* From the scene's RGB to electrons, either in the sensor's own R, G and B, or in sRGB with
 * white scaled to the sensor's signal for white. */
static Matrix3 to_electrons(const Truth *truth, int32_t light, Colours colours)
{
    Matrix3 matrix = truth->colour->to_truth[light];
    if (colours == COLOURS_OF_SENSOR) {
        memcpy(matrix.rows, truth->colour->filtered_responses[light], sizeof matrix.rows);
        return matrix;
    }
    const double white = facts_white_signal(&truth->sensor->conditions, &truth->colour->own);
    const Vector3 luminance = vector_times_matrix(RGB_TO_XYZ.rows[1], matrix);
    for (int32_t i = 0; i < RGB_PLANES; i++)
        matrix.rows[i] = vector_scale(colours == COLOURS_NONE ? luminance : matrix.rows[i], white);
    return matrix;
}

static void render(Source *source, Colours colours, double scale, bool gamma,
                   const CcdtgImage *image)
{
    const Truth *truth = source->truth;
    for (int32_t light = 0; light < LIGHTS; light++) {
        const Matrix3 electrons = to_electrons(truth, light, colours);
        for (int32_t i = 0; i < RGB_PLANES; i++)
            source->to_output[light].rows[i] = vector_scale(electrons.rows[i], scale);
    }
    g_autofree double *shares = source->second_shares = g_new(double, truth->area.width);
    for (int32_t x = 0; x < truth->area.width; x++)
        shares[x] = response_second_share(&truth->sensor->conditions,
                                          (truth->area.x + x - truth->format->effective.x) *
                                              geometry_binning(truth->format));
    for (int32_t i = 0; i < truth->fields->count; i++)
        exposures_init_truth(&source->exposures[i], truth->sensor, truth->light,
                             truth->fields->records[i]);
    const Encoding encoding = {
        .image = image,
        .gamma = gamma,
        .interlaced = truth->format->interlaced,
        .provide_row = provide_row,
        .source = source,
        .source_scratch_bytes = rows_bytes(GROUND_TRUTH_SCRATCH_ROWS, truth->sensor->stride),
    };
    encode_image(&encoding, truth->sensor->instructions, truth->sensor->workers);
    for (int32_t i = 0; i < truth->fields->count; i++)
        exposures_clear(&source->exposures[i]);
}

bool truth_has_sensor_colours(const SensorPart *part, CcdtgOutput output)
{
    return output == CCDTG_OUTPUT_TRUTH_LINEAR && part->filters->mosaic.channel_count == RGB_PLANES;
}

void truth_render_encoded(const Truth *truth, const CcdtgImage *image)
{
    CcdtgFacts raw;
    const double scale = raw_per_e(truth, &raw) * UINT16_MAX;
    Source source = {.truth = truth};
    /* Where the mosaic has no colour to give, processed is grey too. */
    render(&source, geometry_is_grey(truth->format) ? COLOURS_NONE : COLOURS_OF_EYE,
           scale / raw.nominal_white, true, image);
}

void truth_render_linear(const Truth *truth, const CcdtgImage *image)
{
    CcdtgFacts raw;
    const double scale = raw_per_e(truth, &raw);
    Source source = {.truth = truth, .offset = (float)raw.black_level / UINT16_MAX};
    const bool bayer =
        truth_has_sensor_colours(truth->sensor->conditions.part, CCDTG_OUTPUT_TRUTH_LINEAR);
    source.least = bayer ? 0 : -1;
    render(&source, bayer ? COLOURS_OF_SENSOR : COLOURS_OF_EYE, scale, false, image);
}
