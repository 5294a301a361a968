/* Every kernel, on each instruction set that this CPU has, against its plain C version. */
#include "isp/kernels.h"
#include "scene/kernels.h"
#include "sensor/afe/kernels.h"
#include "sensor/afe/magnitudes.h"
#include "sensor/charge/kernels.h"
#include "sensor/kernels.h"
#include "tests/support/suite.h"

enum { ROWS = 16, ROW_FLOATS = 4 * 1200, FIRST = 16, TRIALS = 200 };

/* Seeded input, and room for output that is compared whole, so that a stray write shows too. */
typedef struct {
    const SceneKernels *scene;
    const SensorKernels *sensor;
    const ChargeKernels *charge;
    const AfeKernels *afe;
    const IspKernels *isp;
    const EncodeKernels *encode;
    GRand *random;
    int32_t count;
    float (*in)[ROW_FLOATS];   /* from -0.1 to 1.1 */
    float (*unit)[ROW_FLOATS]; /* from 0 to 1 */
    uint8_t (*bytes)[ROW_FLOATS];
    float (*out)[ROW_FLOATS];
} Trial;

static float number(const Trial *trial, double low, double high)
{
    return (float)g_rand_double_range(trial->random, low, high);
}

static int32_t whole(const Trial *trial, int32_t end)
{
    return g_rand_int_range(trial->random, 0, end);
}

/* Any row, at any alignment. */
static const float *in(const Trial *trial)
{
    const int32_t row = whole(trial, ROWS);
    return trial->in[row] + FIRST + whole(trial, 16);
}

static const void *bytes(const Trial *trial)
{
    const int32_t row = whole(trial, ROWS);
    return trial->bytes[row] + (ptrdiff_t)2 * whole(trial, 16);
}

static void *out(const Trial *trial, int32_t row)
{
    return trial->out[row] + FIRST;
}

static SplitRow split(float (*rows)[ROW_FLOATS])
{
    SplitRow row;
    for (int32_t i = 0; i < 6; i++)
        row.planes[i / 2][i % 2] = rows[i] + FIRST;
    return row;
}

static ColourMatrix mixer(const Trial *trial)
{
    ColourMatrix made;
    for (int32_t i = 0; i < 9; i++)
        made.m[i / 3][i % 3] = number(trial, -2, 2);
    return made;
}

static NoiseKey key(const Trial *trial)
{
    return noise_key(g_rand_int(trial->random), NOISE_TEMPORAL, 0, 0);
}

static void weigh_rows(const Trial *t)
{
    WeightedRow rows[8];
    for (int32_t i = 0; i < 8; i++)
        rows[i] = (WeightedRow){in(t), number(t, -9, 9)};
    t->sensor->weigh_rows(out(t, 0), 0.3F, rows, whole(t, 9), t->count);
}

static void add_row(const Trial *t)
{
    t->sensor->add_row(out(t, 0), (WeightedRow){in(t), number(t, -9, 9)}, t->count);
}

static void filter_colour(const Trial *t)
{
    const float *const rows[] = {in(t), in(t), in(t), in(t), in(t), in(t)};
    t->out[1][0] = t->sensor->filter_colour(out(t, 0), rows, rows + 3, 1234.5F, t->count);
}

static void composite(const Trial *t)
{
    Overlay overlay = {
        {in(t), in(t), in(t)}, {in(t), in(t), in(t)}, 3.3F, in(t), in(t), NULL, NULL};
    t->sensor->composite(out(t, 0), &overlay, t->count);
    overlay.red_alpha = in(t);
    overlay.blue_alpha = in(t);
    t->sensor->composite(out(t, 1), &overlay, t->count);
}

static void add_video_row(const Trial *t)
{
    const VideoRow row = {bytes(t),
                          bytes(t),
                          bytes(t),
                          0.4F,
                          whole(t, 2) ? 1 : 30,
                          {whole(t, 2) ? out(t, 3) : NULL, out(t, 4), out(t, 5)}};
    const VideoDecoding decoding = {0.0046F, -0.07F,  0.007F,
                                    -0.001F, -0.002F, 0.008F,
                                    0.08F,   0.22F,   {0.01F, 0.1F, 0.7F, 0.2F, -0.05F}};
    float *const sums[] = {out(t, 0), out(t, 1), out(t, 2)};
    t->scene->add_video_row(sums, &row, &decoding, rows_stride(t->count));
}

static void draw_normals(const Trial *t)
{
    t->sensor->draw_normals(out(t, 0), key(t), t->count);
}

static void add_photosites(const Trial *t)
{
    PhotositeRow sites[2];
    for (int32_t i = 0; i < 2; i++)
        sites[i] = (PhotositeRow){
            {in(t), 9e3F}, {in(t), whole(t, 2) ? 0 : 70}, 40, bytes(t), 3e-4F, bytes(t), 0.07F};
    const float *from = whole(t, 2) ? in(t) : out(t, 0);
    t->sensor->add_photosites(out(t, 0), from, sites, 1 + whole(t, 2), rows_stride(t->count));
}

static void weigh_light(const Trial *t)
{
    t->scene->weigh_light(out(t, 0), in(t), 0.3F, t->count);
}

static void move_down(const Trial *t)
{
    const VerticalTransfer transfer = {0.9F, 1 + whole(t, 3), in(t), out(t, 2)};
    t->out[1][0] = t->charge->move_down(out(t, 0), in(t), &transfer, rows_stride(t->count));
}

static void move_within_line(const Trial *t)
{
    t->out[1][0] = t->charge->move_within_line(out(t, 0), in(t), 0.9F, rows_stride(t->count));
}

static void move_along(const Trial *t)
{
    const HorizontalTransfer transfer = {0.9F, 1 + whole(t, 3), in(t)};
    t->charge->move_along(out(t, 0), out(t, 1), &transfer, rows_stride(t->count));
}

static void move_out(const Trial *t)
{
    const VerticalTransfer vertical = {0.9F, 1, in(t), out(t, 2)};
    const HorizontalTransfer horizontal = {0.9F, 1, in(t)};
    t->out[1][0] =
        t->charge->move_out(out(t, 0), in(t), &vertical, &horizontal, rows_stride(t->count));
}

static void overflow(const Trial *t)
{
    const float *const rows[] = {in(t), in(t)};
    t->out[1][0] = t->charge->overflow(out(t, 0), rows[0], rows[1], 0.3F, number(t, 0.2, 1.2),
                                       rows_stride(t->count));
}

static void unclip(const Trial *t)
{
    t->charge->unclip(out(t, 0), out(t, 1), 0.7F, rows_stride(t->count));
}

static void mean_level(const Trial *t)
{
    const AdcParameters adc = {.saturation_e = 0.8F,
                               .codes_per_e = 3,
                               .droop_codes_per_e2 = 0.2F,
                               .ceiling_e = whole(t, 2) ? in(t) : NULL};
    t->out[0][0] = t->afe->mean_level(in(t), &adc, t->count);
}

static void amplify(const Trial *t)
{
    float mean_e[ROW_FLOATS];
    const float *shares = in(t);
    for (int32_t x = 0; x < t->count; x++)
        mean_e[x] = shares[x] * 40;
    const AdcParameters adc = {.magnitudes = whole(t, 2) ? magnitudes_table() : NULL,
                               .read_noise_codes = 30,
                               .shot_noise = true,
                               .saturation_e = 30,
                               .codes_per_e = 3,
                               .droop_codes_per_e2 = 0.01F};
    t->afe->amplify(out(t, 0), mean_e, &adc,
                    &(LineNoise){.key = noise_key(1, NOISE_TEMPORAL, 2, 3)}, t->count);
}

static void digitise(const Trial *t)
{
    static const float MOST_E[] = {0.1F, 15, 200, 1e5F, 1e15F};
    const float most_e = MOST_E[whole(t, G_N_ELEMENTS(MOST_E))];
    float mean_e[ROW_FLOATS];
    float ceiling_e[ROW_FLOATS];
    const float *shares = in(t);
    for (int32_t x = 0; x < t->count; x++) {
        mean_e[x] = shares[x] * most_e;
        ceiling_e[x] = t->unit[0][x] * 1e4F;
    }
    const int32_t bits = 8 + whole(t, 9);
    AdcParameters adc = {.top_code = (float)((1 << bits) - 1)};
    adc.shot_noise = whole(t, 4) != 0;
    adc.saturation_e = number(t, 1e3, 1e6);
    adc.read_noise_codes = number(t, 0, 50);
    adc.codes_per_e = number(t, 0, 4);
    adc.pedestal = number(t, -100, 200);
    adc.shift_left = whole(t, 2) * (16 - bits);
    adc.droop_codes_per_e2 = whole(t, 2) ? 0 : 0.3F * adc.codes_per_e / adc.saturation_e;
    adc.ceiling_e = whole(t, 2) ? NULL : ceiling_e;
    if (whole(t, 2) && adc.codes_per_e > 0.01F && adc.read_noise_codes > 0.1F) {
        adc.magnitudes = magnitudes_table();
        adc.headroom_e = 500;
    }
    const LineNoise line = {.key = key(t),
                            .first_place = (uint32_t)whole(t, 99),
                            .prefetch = {{in(t), in(t)}, {bytes(t), bytes(t)}}};
    t->afe->digitise(out(t, 0), mean_e, &adc, &line, t->count);
}

static void balance(const Trial *t)
{
    float *const halves[] = {out(t, 0), out(t, 1)};
    t->isp->balance(halves, bytes(t), &(Balance){4000.5F, {2e-5F, 3e-5F}, 1.1F}, t->count);
}

static void repair(const Trial *t)
{
    const float *const rows[] = {in(t), in(t), in(t)};
    t->isp->repair(out(t, 0), rows[0], rows[1], rows[2], t->count);
}

static void find_difference(const Trial *t)
{
    t->isp->find_difference(out(t, 0), &(BayerSites){in(t), in(t), in(t), in(t), in(t), in(t)},
                            t->count);
}

static void demosaic_bayer(const Trial *t)
{
    const SplitRow row = split(t->out);
    const BayerRow from = {in(t), in(t), in(t), in(t), in(t), whole(t, 2), mixer(t)};
    t->isp->demosaic_bayer(&row, &from, t->count);
}

static void separate(const Trial *t)
{
    const SeparatedRow row = {{out(t, 0), out(t, 1)}, {out(t, 2), out(t, 3)}};
    const float *const halves[] = {in(t), in(t)};
    float *const scratch[] = {out(t, 4), out(t, 5), out(t, 6)};
    t->isp->separate(&row, halves, 1.2F, whole(t, 2) ? 1 : -1, scratch, t->count);
}

static void combine(const Trial *t)
{
    SeparatedRow lines[3];
    for (int32_t i = 0; i < 3; i++)
        lines[i] = (SeparatedRow){{t->in[i], t->in[i + 3]}, {t->in[i + 6], t->in[i + 9]}};
    const SeparatedRow *const around[] = {lines, lines + 1, lines + 2};
    const SplitRow row = split(t->out);
    const ColourMatrix colours = mixer(t);
    t->isp->combine(&row, around, &colours, t->count);
}

static void apply_gamma(const Trial *t)
{
    t->encode->apply_gamma(memcpy(out(t, 0), in(t), rows_bytes(1, t->count)), t->count);
}

static void limit(const Trial *t)
{
    t->encode->limit(memcpy(out(t, 0), in(t), rows_bytes(1, t->count)), t->count);
}

static void pack_bgrx(const Trial *t)
{
    const SplitRow row = split(t->unit + whole(t, 10));
    t->encode->pack_bgrx(out(t, 0), &row, t->count);
}

static void pack_rgba64(const Trial *t)
{
    const SplitRow row = split(t->unit + whole(t, 10));
    t->encode->pack_rgba64(out(t, 0), &row, t->count);
}

static void pack_luma(const Trial *t)
{
    const SplitRow row = split(t->unit + whole(t, 10));
    t->encode->pack_luma(out(t, 0), &row, 16, 219, t->count);
}

static void pack_chroma(const Trial *t)
{
    const SplitRow rows[] = {split(t->unit + whole(t, 10)), split(t->unit + whole(t, 10))};
    t->encode->pack_chroma(out(t, 0), out(t, 1), rows, rows + 1, t->count);
}

static void interleave(const Trial *t)
{
    const uint8_t *even = bytes(t);
    t->encode->interleave(out(t, 0), even, bytes(t), t->count);
}

#define KERNEL(name)                                                                               \
    {                                                                                              \
#name, name                                                                                \
    }
static const struct {
    const char *name;
    void (*run)(const Trial *trial);
} KERNELS[] = {
    KERNEL(weigh_rows),       KERNEL(add_row),      KERNEL(filter_colour),   KERNEL(composite),
    KERNEL(add_video_row),    KERNEL(draw_normals), KERNEL(add_photosites),  KERNEL(digitise),
    KERNEL(balance),          KERNEL(repair),       KERNEL(find_difference), KERNEL(demosaic_bayer),
    KERNEL(separate),         KERNEL(combine),      KERNEL(apply_gamma),     KERNEL(limit),
    KERNEL(pack_bgrx),        KERNEL(pack_rgba64),  KERNEL(pack_luma),       KERNEL(pack_chroma),
    KERNEL(interleave),       KERNEL(mean_level),   KERNEL(move_down),       KERNEL(move_along),
    KERNEL(move_within_line), KERNEL(move_out),     KERNEL(overflow),        KERNEL(unclip),
    KERNEL(amplify),          KERNEL(weigh_light),
};
_Static_assert(G_N_ELEMENTS(KERNELS) ==
                   (sizeof(SceneKernels) + sizeof(SensorKernels) + sizeof(ChargeKernels) +
                    sizeof(AfeKernels) + sizeof(IspKernels) + sizeof(EncodeKernels)) /
                       sizeof(void (*)(void)),
               "each kernel needs a trial");

static Trial trial_new(void)
{
    Trial trial = {.random = g_rand_new_with_seed(1),
                   .in = keep(g_malloc(rows_bytes(ROWS, ROW_FLOATS))),
                   .unit = keep(g_malloc(rows_bytes(ROWS, ROW_FLOATS))),
                   .bytes = keep(g_malloc((size_t)ROWS * ROW_FLOATS))};
    for (int32_t row = 0; row < ROWS; row++) {
        for (int32_t x = 0; x < ROW_FLOATS; x++) {
            trial.in[row][x] = number(&trial, -0.1, 1.1);
            trial.unit[row][x] = simd_clamp(trial.in[row][x], 0, 1);
            trial.bytes[row][x] = (uint8_t)whole(&trial, 256);
        }
    }
    return trial;
}

START_TEST(each_instruction_set_gives_the_plain_versions_bits)
{
    const size_t size = rows_bytes(ROWS / 2, ROW_FLOATS);
    void *outputs[] = {keep(g_malloc(size)), keep(g_malloc(size))};
    Trial trial = trial_new();
    ck_assert_int_gt(instruction_set_best(), INSTRUCTIONS_PLAIN);
    for (uint32_t seed = 0; seed < TRIALS; seed++) {
        for (InstructionSet set = INSTRUCTIONS_PLAIN; set <= instruction_set_best(); set++) {
            g_rand_set_seed(trial.random, seed);
            trial.scene = scene_kernels(set);
            trial.charge = charge_kernels(set);
            trial.afe = afe_kernels(set);
            trial.sensor = sensor_kernels(set);
            trial.isp = isp_kernels(set);
            trial.encode = encode_kernels(set);
            trial.count = 1 + (seed < 70 ? (int32_t)seed : whole(&trial, 1150));
            trial.out = memcpy(outputs[set != INSTRUCTIONS_PLAIN], trial.in, size);
            KERNELS[_i].run(&trial);
            ck_assert_msg(memcmp(trial.out, trial.in, size) != 0 || trial.count < 4,
                          "%s wrote nothing", KERNELS[_i].name);
            ck_assert_msg(memcmp(trial.out, outputs[0], size) == 0,
                          "%s differs with %s, for seed %u and %d places", KERNELS[_i].name,
                          instruction_set_name(set), seed, trial.count);
        }
    }
    g_rand_free(trial.random);
}
END_TEST

START_TEST(the_environment_caps_the_instruction_set)
{
    g_unsetenv("CCDTG_CPU");
    const InstructionSet best = instruction_set_best();
    for (InstructionSet set = INSTRUCTIONS_PLAIN; set < INSTRUCTION_SETS; set++) {
        g_setenv("CCDTG_CPU", instruction_set_name(set), TRUE);
        ck_assert_int_eq(instruction_set_best(), MIN(set, best));
    }
}
END_TEST

START_TEST(gamma_is_srgbs_curve)
{
    enum { STEPS = 100000 };
    for (int32_t i = 0; i <= STEPS; i++) {
        const double light = pow((double)i / STEPS, 2);
        float value = (float)light;
        encode_kernels(INSTRUCTIONS_PLAIN)->apply_gamma(&value, 1);
        assert_near(value, light < 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055,
                    i % STEPS ? 0.0004 : 1e-6);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, each_instruction_set_gives_the_plain_versions_bits, KERNELS);
    tcase_add_test(tests, the_environment_caps_the_instruction_set);
    tcase_add_test(tests, gamma_is_srgbs_curve);
}
