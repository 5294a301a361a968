#include "sensor/optics/response.h"

#include "scene/light.h"
#include "sensor/fixed_pattern.h"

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

static const Vector3 WHITE = {{1, 1, 1}};

static Vector3 behind_light_filter(Vector3 primaries, LightFilter light_filter)
{
    for (int32_t i = 0; i < 3; i++) {
        if (light_filter != PASS_ALL && (int32_t)light_filter != PASS_RED + i)
            primaries.v[i] = 0;
    }
    return primaries;
}

/* The filter's matrix row, applied to the scene's colours as they are adapted to the light. */
static Vector3 adapted_response(const ColourFilters *filters, int32_t filter, double kelvin,
                                LightFilter light_filter)
{
    const Matrix3 to_xyz = colour_to_xyz_under(kelvin);
    const Matrix3 primaries = filters->primaries ? *filters->primaries : matrix_invert(RGB_TO_XYZ);
    Vector3 to_primaries = filters->primaries
                               ? filters->responses[filter]
                               : vector_times_matrix(filters->responses[filter], RGB_TO_XYZ);
    to_primaries = behind_light_filter(to_primaries, light_filter);
    return vector_times_matrix(to_primaries, matrix_multiply(primaries, to_xyz));
}

/* A matrix that was measured under D65 gives a negative response to reds in warmer light, which
 * no filter has. So it sets only this filter's response to white, and the shares of R, G and B in
 * that stay as under D65 (assumed). */
static Vector3 scaled_d65_response(const ColourFilters *filters, int32_t filter, double kelvin,
                                   LightFilter light_filter)
{
    const Vector3 to_primaries = filters->responses[filter];
    Vector3 shares = vector_times_matrix(
        filters->primaries ? vector_times_matrix(to_primaries, *filters->primaries) : to_primaries,
        RGB_TO_XYZ);
    /* Even under D65, the ICX252AQ's matrix has its blue filter take 2 % of red away. */
    for (int32_t i = 0; i < 3; i++)
        shares.v[i] = MAX(shares.v[i], 0);

    const double level = vector_dot(adapted_response(filters, filter, kelvin, PASS_ALL), WHITE);
    const Vector3 response = vector_scale(shares, level / vector_dot(shares, WHITE));
    if (!filters->primaries)
        return behind_light_filter(response, light_filter);
    return vector_scale(response,
                        vector_dot(behind_light_filter(to_primaries, light_filter), WHITE) /
                            vector_dot(to_primaries, WHITE));
}

static Vector3 unscaled_response(const ColourFilters *filters, int32_t filter, double kelvin,
                                 LightFilter light_filter)
{
    return (filters->measured_under_d65 ? scaled_d65_response
                                        : adapted_response)(filters, filter, kelvin, light_filter);
}

void response_of_filters(const Conditions *conditions, Vector3 responses[MOST_FILTERS])
{
    const ColourFilters *filters = conditions->part->filters;
    double standard_signal = 0;
    for (int32_t i = 0; i < filters->mosaic.channel_count; i++)
        standard_signal +=
            filters->signal_shares[i] * conditions->part->levels->quoted_rows *
            vector_dot(unscaled_response(filters, i, STANDARD_KELVIN, PASS_ALL), WHITE);

    const double standard_e_per_s = conditions->parameters.sensitivity_mv_per_s * 1000 /
                                    conditions->parameters.conversion_uv_per_e;
    for (int32_t i = 0; i < filters->mosaic.channel_count; i++)
        responses[i] = vector_scale(unscaled_response(filters, i, conditions->lighting.kelvins[0],
                                                      conditions->light_filter),
                                    standard_e_per_s / standard_signal);
}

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

static float *weights_row(const Response *response, int32_t y, int32_t plane)
{
    return ROW(response->weights, y % MOSAIC_ROWS * RGB_PLANES + plane, response->stride);
}

void response_init(Response *response, const Conditions *conditions)
{
    const SensorPart *part = conditions->part;
    const Rectangle area = part->array->effective;
    const SensorParameters parameters = conditions_parameters(conditions);
    const Shading shading = device_shading(conditions->seed, &parameters);
    Vector3 responses[MOST_FILTERS];
    response_of_filters(conditions, responses);

    *response = (Response){.part = part, .stride = rows_stride(area.width)};
    response->weights = rows_new(MOSAIC_ROWS * RGB_PLANES, response->stride);
    for (int32_t y = 0; y < MOSAIC_ROWS; y++) {
        for (int32_t x = 0; x < area.width; x++) {
            const int32_t filter = catalogue_filter_at(part, area.x + x, area.y + y);
            const double across = fixed_pattern_across(part, area.x + x);
            const double gain = falloff(shading.depth, across - shading.centre_x) *
                                (1 + parameters.line_imbalance * LINE_IMBALANCE_SHARES[y]);
            /* Red rises to one side as blue rises to the other. */
            for (int32_t i = 0; i < RGB_PLANES; i++)
                weights_row(response, y, i)[x] = (float)(responses[filter].v[i] * gain *
                                                         (1 + (1 - i) * shading.tilt * across / 2));
        }
    }
    response->row_gains = g_new(float, area.height);
    for (int32_t y = 0; y < area.height; y++)
        response->row_gains[y] =
            (float)falloff(shading.depth, fixed_pattern_down(part, area.y + y) - shading.centre_y);
}

void response_clear(Response *response)
{
    g_clear_pointer(&response->weights, g_aligned_free);
    g_clear_pointer(&response->row_gains, g_free);
}

void response_weights(const Response *response, int32_t y, int32_t first,
                      const float *weights[RGB_PLANES])
{
    for (int32_t i = 0; i < RGB_PLANES; i++)
        weights[i] = weights_row(response, y, i) + first;
}
