/* Limits are five standard errors unless they say otherwise. */
#include <gst/fft/gstfftf64.h>

#include "sensor/afe/kernels.h"
#include "sensor/afe/magnitudes.h"
#include "sensor/kernels.h"
#include "tests/support/shots.h"

enum { SIDE = 1024, SAMPLES = SIDE * SIDE };

/* One line of equal charge through an ADC of 16 bits. */
static void digitise_flat(uint16_t codes[SIDE], float mean_e, AdcParameters adc, NoiseKey key)
{
    float means[SIDE];
    for (int32_t x = 0; x < SIDE; x++)
        means[x] = mean_e;
    adc.saturation_e = 60000;
    adc.codes_per_e = 1;
    adc.top_code = 65535;
    afe_kernels(instruction_set_best())
        ->digitise(codes, means, &adc, &(LineNoise){.key = key}, SIDE);
}

static void draw_pattern(float draws[SIDE], int32_t line)
{
    sensor_kernels(instruction_set_best())
        ->draw_normals(draws, noise_key(0, NOISE_PRNU, line / 500, line % 500), SIDE);
}

static void draw_in_the_dark(float draws[SIDE], int32_t line, const float *magnitudes)
{
    enum { SIGMA_CODES = 4999, MIDDLE = 32768 };
    uint16_t codes[SIDE];
    digitise_flat(codes, 0,
                  (AdcParameters){.read_noise_codes = SIGMA_CODES,
                                  .pedestal = MIDDLE,
                                  .magnitudes = magnitudes},
                  noise_key(0, NOISE_TEMPORAL, line / 500, line % 500));
    for (int32_t x = 0; x < SIDE; x++)
        draws[x] = (float)(codes[x] - MIDDLE) / SIGMA_CODES;
}

static void draw_read_noise(float draws[SIDE], int32_t line)
{
    draw_in_the_dark(draws, line, NULL);
}

static void draw_once(float draws[SIDE], int32_t line)
{
    draw_in_the_dark(draws, line, magnitudes_table());
}

static void (*const NORMAL_DRAWS[])(float *, int32_t) = {draw_pattern, draw_read_noise, draw_once};

START_TEST(normal_draws_have_the_right_tails)
{
    static const double SIGMAS[] = {0.5, 1, 2, 3, 3.5, 4, 4.5};
    enum { LINES = 100000 };
    double beyond[G_N_ELEMENTS(SIGMAS)][2] = {{0}};
    float draws[SIDE];
    for (int32_t line = 0; line < LINES; line++) {
        NORMAL_DRAWS[_i](draws, line);
        for (int32_t x = 0; x < SIDE; x++) {
            for (size_t i = 0; i < G_N_ELEMENTS(SIGMAS) && fabsf(draws[x]) > SIGMAS[i]; i++)
                beyond[i][draws[x] > 0]++;
        }
    }
    /* The fitted curve is allowed 0.003 sigma on top of the sampling error. */
    const double count = (double)LINES * SIDE;
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(SIGMAS); i++) {
        const double sigma = SIGMAS[i / 2];
        const double expected = count * erfc(sigma / G_SQRT2) / 2;
        const double density = count * exp(-sigma * sigma / 2) / sqrt(2 * G_PI);
        assert_near(beyond[i / 2][i % 2], expected, 3 * sqrt(expected) + 0.003 * density);
    }
}
END_TEST

static const float MEANS[] = {0, 0.02F, 0.7F, 3, 11.9F, 12, 20, 100, 5000};

START_TEST(shot_noise_is_poisson)
{
    enum { LINES = 200, BINS = 6000 };
    const double mean = MEANS[_i];
    uint16_t draws[SIDE];
    double *counts = keep(g_new0(double, BINS));
    for (int32_t line = 0; line < LINES; line++) {
        digitise_flat(draws, MEANS[_i], (AdcParameters){.shot_noise = true},
                      noise_key(1, NOISE_TEMPORAL, 0, line));
        for (int32_t x = 0; x < SIDE; x++)
            counts[MIN(draws[x], BINS - 1)]++;
    }
    double chi_square = 0;
    int32_t bins = 0;
    for (int32_t n = 0; n < BINS; n++) {
        const double expected =
            LINES * SIDE * (n ? exp(n * log(mean) - mean - lgamma(n + 1)) : exp(-mean));
        chi_square += expected > 10 ? pow(counts[n] - expected, 2) / expected : 0;
        bins += expected > 10;
    }
    ck_assert_double_le(chi_square, bins + 5 * sqrt(2.0 * bins));
}
END_TEST

typedef struct {
    float mean_e, read_noise_e, saturation_e, droop_per_e;
} Level;

static const Level LEVELS[] = {{0, 8, 2e4F, 0},        {3, 8, 2e4F, 0},     {40, 8, 2e4F, 0},
                               {128, 8, 2e4F, 0},      {700, 20, 2e4F, 0},  {4500, 12, 5e3F, 0},
                               {4900, 12, 5e3F, 0},    {5100, 12, 5e3F, 0}, {9e3F, 12, 5e3F, 0},
                               {3000, 12, 5e3F, 6e-5F}};

/* How many standard errors its histogram lies from that of a Poisson draw, clipped and bent, plus a
 * normal one. */
static double one_draw_misfit(Level level, float headroom_e)
{
    enum { LINES = 4000, PEDESTAL = 200, BINS = 5500 };
    const AdcParameters adc = {.shot_noise = true,
                               .saturation_e = level.saturation_e,
                               .read_noise_codes = level.read_noise_e,
                               .codes_per_e = 1,
                               .pedestal = PEDESTAL,
                               .top_code = BINS - 1,
                               .droop_codes_per_e2 = level.droop_per_e,
                               .magnitudes = magnitudes_table(),
                               .headroom_e = headroom_e};
    float means[SIDE];
    uint16_t codes[SIDE];
    double *counts = keep(g_new0(double, BINS));
    for (int32_t x = 0; x < SIDE; x++)
        means[x] = level.mean_e;
    for (int32_t line = 0; line < LINES; line++) {
        afe_kernels(instruction_set_best())
            ->digitise(codes, means, &adc,
                       &(LineNoise){.key = noise_key(2, NOISE_TEMPORAL, 0, line)}, SIDE);
        for (int32_t x = 0; x < SIDE; x++)
            counts[codes[x]]++;
    }

    double *expected = keep(g_new0(double, BINS));
    const double mean = level.mean_e;
    const double width = G_SQRT2 * level.read_noise_e;
    for (int32_t n = (int32_t)fmax(mean - 7 * sqrt(mean), 0); n < mean + 7 * sqrt(mean) + 9; n++) {
        const double chance = n ? exp(n * log(mean) - mean - lgamma(n + 1)) : exp(-mean);
        const double charge = fmin(n, level.saturation_e);
        const double centre = PEDESTAL + charge * (1 - charge * level.droop_per_e);
        for (int32_t code = (int32_t)centre - 130; code < centre + 130; code++)
            expected[code] +=
                (double)LINES * SIDE * chance *
                (erf((code + 0.5 - centre) / width) - erf((code - 0.5 - centre) / width)) / 2;
    }
    double chi_square = 0;
    int32_t bins = 0;
    for (int32_t code = 0; code < BINS; code++) {
        chi_square +=
            expected[code] > 10 ? pow(counts[code] - expected[code], 2) / expected[code] : 0;
        bins += expected[code] > 10;
    }
    return (chi_square - bins) / sqrt(2.0 * bins);
}

START_TEST(one_draw_has_the_histogram_of_two)
{
    ck_assert_double_le(one_draw_misfit(LEVELS[_i], 6 * sqrtf(LEVELS[_i].saturation_e)), 5);
}
END_TEST

START_TEST(one_draw_would_be_wrong_near_saturation_and_with_little_read_noise)
{
    ck_assert_double_gt(one_draw_misfit((Level){4900, 12, 5e3F, 0}, 0), 50);
    ck_assert_double_gt(one_draw_misfit((Level){1, 0.3F, 5e3F, 0}, 400), 50);
}
END_TEST

/* A flat field less its mean, with a variance of 1 in each colour. */
static double *noise_of(const char *effects, int32_t seed, uint64_t frame)
{
    g_autoptr(CcdtgCamera) camera =
        camera_of("mode=frame scene=flat bit-depth=16 effects=%s seed=%d", effects, seed);
    ck_assert(ccdtg_camera_seek(camera, frame));
    const Shot noisy = shoot_raw(camera);
    const Shot clean = first_raw("mode=frame scene=flat bit-depth=16 effects=none");
    double *noise = keep(g_new(double, SAMPLES));
    double power[4] = {0};
    for (int32_t i = 0; i < SAMPLES; i++) {
        noise[i] = raw_at(&noisy, 100 + i % SIDE, 100 + i / SIDE) -
                   raw_at(&clean, 100 + i % SIDE, 100 + i / SIDE);
        power[i / SIDE % 2 * 2 + i % 2] += noise[i] * noise[i] * 4 / SAMPLES;
    }
    for (int32_t i = 0; i < SAMPLES; i++)
        noise[i] /= sqrt(power[i / SIDE % 2 * 2 + i % 2]);
    return noise;
}

static double correlation(const double *a, const double *b, int32_t offset)
{
    double sum = 0;
    for (int32_t i = 0; i < SAMPLES; i++)
        sum += a[i] * b[(i + offset) % SAMPLES];
    return sum / SAMPLES;
}

static const char *const RANDOM_EFFECTS[] = {"shot-noise", "read-noise", "prnu",
                                             "shot-noise+read-noise noise=fast"};

START_TEST(noise_is_uncorrelated)
{
    const char *effect = RANDOM_EFFECTS[_i];
    const double *noise = noise_of(effect, 0, 1);
    /* Neighbours, then the other field's line, then the next line of this field. */
    static const int32_t OFFSETS[] = {1, 2, 3, 8, 16, SIDE - 1, SIDE, SIDE + 1, 2 * SIDE, 4 * SIDE};
    for (size_t i = 0; i < G_N_ELEMENTS(OFFSETS); i++)
        assert_near(correlation(noise, noise, OFFSETS[i]), 0, 5.0 / SIDE);

    const double *others[] = {noise_of(effect, 1, 1), noise_of(effect, 1, 0),
                              noise_of(effect, 2, 0), noise_of(RANDOM_EFFECTS[(_i + 1) % 3], 0, 1)};
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        assert_near(correlation(noise, others[i], 0), 0, 5.0 / SIDE);
        assert_near(correlation(noise, others[i], SIDE), 0, 5.0 / SIDE);
    }
    assert_near(correlation(noise, noise_of(effect, 0, 2), 0), strcmp(effect, "prnu") == 0,
                5.0 / SIDE);
}
END_TEST

START_TEST(the_spectrum_has_no_peaks)
{
    /* The lines end to end, so that a peak in either direction would show. */
    GstFFTF64 *fft = gst_fft_f64_new(SAMPLES, FALSE);
    GstFFTF64Complex *spectrum = keep(g_new(GstFFTF64Complex, SAMPLES / 2 + 1));
    gst_fft_f64_fft(fft, noise_of(RANDOM_EFFECTS[_i], 0, 0), spectrum);
    gst_fft_f64_free(fft);

    enum { BAND = SAMPLES / 2 / 64 };
    double band = 0;
    double highest = 0;
    for (int32_t i = 1; i < SAMPLES / 2; i++) {
        const double power =
            (spectrum[i].r * spectrum[i].r + spectrum[i].i * spectrum[i].i) / SAMPLES;
        highest = fmax(highest, power);
        band += power / BAND;
        if (i % BAND == 0) {
            assert_near(band, 1, 5 / sqrt(BAND));
            band = 0;
        }
    }
    /* White noise passes this once in a thousand spectra. */
    ck_assert_double_le(highest, log(SAMPLES / 2.0 * 1000));
}
END_TEST

START_TEST(switching_one_effect_off_leaves_the_others_draws)
{
    const char *common = "scene=flat bit-depth=16";
    const Shot none = first_raw("%s effects=none", common);
    const Shot shot = first_raw("%s effects=shot-noise", common);
    const Shot read = first_raw("%s effects=read-noise", common);
    const Shot both = first_raw("%s effects=shot-noise+read-noise", common);
    for (int32_t x = 0; x < 538; x++)
        assert_near(raw_at(&both, x, 99) - raw_at(&shot, x, 99),
                    raw_at(&read, x, 99) - raw_at(&none, x, 99), 2);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(long_tests(), normal_draws_have_the_right_tails, NORMAL_DRAWS);
    ADD_TABLE_TEST(tests, shot_noise_is_poisson, MEANS);
    ADD_TABLE_TEST(tests, one_draw_has_the_histogram_of_two, LEVELS);
    tcase_add_test(tests, one_draw_would_be_wrong_near_saturation_and_with_little_read_noise);
    ADD_TABLE_TEST(tests, noise_is_uncorrelated, RANDOM_EFFECTS);
    ADD_TABLE_TEST(tests, the_spectrum_has_no_peaks, RANDOM_EFFECTS);
    tcase_add_test(tests, switching_one_effect_off_leaves_the_others_draws);
}
