#include "sensor/optics/response.h"

#include "sensor/colour_model.h"
#include "sensor/fixed_pattern.h"
#include "sensor/lens/lens.h"
#include "support/portable_math.h"

/* The two rows of G and Mg differ in gain; the rows of Cy and Ye do not (assumed). */
static const double LINE_IMBALANCE_SHARES[MOSAIC_ROWS] = {0.5, 0, -0.5, 0};
/* Assumed: how far a device's shading strays in depth, and its peak from the centre. */
static const double SHADING_SCATTER = 0.15;
static const double SHADING_OFFSET = 0.08;

typedef struct {
    double depth;
    double centre_x, centre_y;
    double tilt;
} Shading;

static Shading device_shading(uint32_t seed, const SensorParameters *parameters)
{
    const NoiseKey key = noise_key(seed, NOISE_SHADING, 0, 0);
    double draws[4];
    for (uint32_t i = 0; i < G_N_ELEMENTS(draws); i++)
        draws[i] = 2 * noise_uniform(noise_bits(key, i)) - 1;
    return (Shading){
        .depth = parameters->shading * (1 + SHADING_SCATTER * draws[0]),
        .centre_x = SHADING_OFFSET * draws[1],
        .centre_y = SHADING_OFFSET * draws[2],
        .tilt = draws[3] < 0 ? -parameters->colour_shading : parameters->colour_shading,
    };
}

static double falloff(double depth, double from_centre)
{
    return MAX(0, 1 - depth * from_centre * from_centre / 2);
}

/* 2^-(stops * r^2) is the product of a factor for the column and one for the row. */
static double vignetting(double stops, int32_t pixel, int32_t pixels, float radius_per_px)
{
    const double radius = (pixel - (pixels - 1) / 2.0) * radius_per_px;
    return stops == 0 ? 1 : portable_exp2(-stops * radius * radius);
}

static float *weights_row(const Response *response, bool leaky, int32_t y, int32_t plane)
{
    return ROW(leaky ? response->leaky_weights : response->weights,
               y % MOSAIC_ROWS * RGB_PLANES + plane, response->stride);
}

static void find_leaky_weights(const Response *response, float crosstalk, int32_t width)
{
    for (int32_t i = 0; i < MOSAIC_ROWS * RGB_PLANES; i++) {
        const int32_t y = i / RGB_PLANES;
        const float *own = weights_row(response, false, y, i % RGB_PLANES);
        const float *above = weights_row(response, false, y + MOSAIC_ROWS - 1, i % RGB_PLANES);
        const float *below = weights_row(response, false, y + 1, i % RGB_PLANES);
        for (int32_t x = 0; x < width; x++) {
            const float beside = own[x > 0 ? x - 1 : 1] + own[x + 1 < width ? x + 1 : x - 1];
            weights_row(response, true, y, i % RGB_PLANES)[x] =
                own[x] + crosstalk * (above[x] + below[x] + beside - 4 * own[x]);
        }
    }
}

double response_second_share(const Conditions *conditions, int32_t x)
{
    const Excerpt excerpt = catalogue_excerpt(conditions->part);
    const SensorPart *part = excerpt.whole;
    const double pixel =
        CANVAS_HEIGHT * part->cell_width_um / (part->array->picture_height * part->cell_height_um);
    return illuminant_second_share(
        &conditions->lighting,
        (excerpt.skipped_columns + x - (part->array->effective.width - 1) / 2.0) * pixel);
}

void response_init(Response *response, const Conditions *conditions)
{
    const SensorPart *part = conditions->part;
    const Rectangle area = part->array->effective;
    const Excerpt excerpt = catalogue_excerpt(part);
    const SensorParameters parameters = conditions_parameters(conditions);
    const Shading shading = device_shading(conditions->seed, &parameters);
    const Point radius_per_px = lens_of(conditions).radius_per_px;
    const double stops = lens_vignetting_stops(conditions);
    Vector3 responses[LIGHTS][MOST_FILTERS];
    for (int32_t light = 0; light < LIGHTS; light++)
        colour_model_responses(conditions, light, responses[light]);

    *response = (Response){.stride = rows_stride(area.width)};
    response->weights = rows_new(MOSAIC_ROWS * RGB_PLANES, response->stride);
    response->leaky_weights = rows_new(MOSAIC_ROWS * RGB_PLANES, response->stride);
    for (int32_t x = 0; x < area.width; x++) {
        const double across = fixed_pattern_across(part, area.x + x);
        const double second_share = response_second_share(conditions, x);
        const double column_gain =
            falloff(shading.depth, across - shading.centre_x) *
            vignetting(stops, excerpt.skipped_columns + x, excerpt.whole->array->effective.width,
                       radius_per_px.x);
        for (int32_t y = 0; y < MOSAIC_ROWS; y++) {
            const int32_t filter = catalogue_filter_at(part, area.x + x, area.y + y);
            const Vector3 own =
                vector_mix(responses[0][filter], responses[1][filter], second_share);
            const double gain =
                column_gain * (1 + parameters.line_imbalance * LINE_IMBALANCE_SHARES[y]);
            /* Red rises to one side as blue rises to the other. */
            for (int32_t i = 0; i < RGB_PLANES; i++)
                weights_row(response, false, y, i)[x] =
                    (float)(own.v[i] * gain * (1 + (1 - i) * shading.tilt * across / 2));
        }
    }
    find_leaky_weights(response, (float)conditions->flaws.crosstalk, area.width);
    response->row_gains = g_new(float, area.height);
    for (int32_t y = 0; y < area.height; y++)
        response->row_gains[y] =
            (float)(falloff(shading.depth,
                            fixed_pattern_down(part, area.y + y) - shading.centre_y) *
                    vignetting(stops, y, area.height, radius_per_px.y));
}

void response_clear(Response *response)
{
    g_clear_pointer(&response->weights, g_aligned_free);
    g_clear_pointer(&response->leaky_weights, g_aligned_free);
    g_clear_pointer(&response->row_gains, g_free);
}

void response_weights(const Response *response, bool leaky, int32_t y, int32_t first,
                      const float *weights[RGB_PLANES])
{
    for (int32_t i = 0; i < RGB_PLANES; i++)
        weights[i] = weights_row(response, leaky, y, i) + first;
}
