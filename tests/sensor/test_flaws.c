/* The flaws that `effects` does not switch. The ICX057AK has 12 uV an electron, 0.2 mV a code at
 * 12 bits, and saturates at 700 mV. */
#include "support/instruction_set.h"
#include "tests/support/shots.h"

#define NOISELESS "effects=none bit-depth=16 "

static double line_mean(const Shot *shot, int32_t y)
{
    double sum = 0;
    for (int32_t x = 0; x < shot->image.width; x++)
        sum += raw_at(shot, x, y);
    return sum / shot->image.width;
}

static double highest_code(const Shot *shot)
{
    double highest = 0;
    for (int32_t i = 0; i < shot->image.width * shot->image.height; i++)
        highest = fmax(highest, raw_at(shot, i % shot->image.width, i / shot->image.width));
    return highest;
}

START_TEST(nonlinearity_loses_its_share_at_saturation_and_less_below)
{
    const Shot linear = first_raw(NOISELESS "scene=steps luminance=3000");
    const Shot bent = first_raw(NOISELESS "scene=steps luminance=3000 nonlinearity=10");
    for (int32_t x = 0; x < linear.image.width; x++) {
        const double mv = millivolts_at(&linear, x, 300);
        assert_near(millivolts_at(&bent, x, 300), mv * (1 - 0.1 * mv / 700), 0.02);
    }
    ck_assert_uint_eq(bent.facts.white_level, 16 * (256 + 630 * 5));
    assert_near(highest_code(&bent), bent.facts.white_level, 0);
}
END_TEST

START_TEST(row_noise_moves_whole_lines_and_passes_the_clamp)
{
    g_autoptr(CcdtgCamera) camera =
        camera_of(NOISELESS "scene=dark row-noise=50 analog-clamp=%s", _i ? "true" : "false");
    const Shot shots[] = {shoot_raw(camera), shoot_raw(camera)};
    const int32_t lines = shots[0].image.height;
    const double sigma = 50 * 0.012 / 0.0125;
    double squares = 0;
    double with_next_line = 0;
    double with_next_frame = 0;
    for (int32_t y = 0; y < lines; y++) {
        const double offset = (raw_at(shots, 0, y) - 4096) / sigma;
        assert_near(line_mean(shots, y), raw_at(shots, 0, y), 0);
        squares += offset * offset;
        with_next_line += offset * (raw_at(shots, 0, (y + 1) % lines) - 4096) / sigma;
        with_next_frame += offset * (raw_at(shots + 1, 0, y) - 4096) / sigma;
    }
    assert_near(squares / lines, 1, 4 * sqrt(2.0 / lines));
    assert_near(with_next_line / lines, 0, 4 / sqrt(lines));
    assert_near(with_next_frame / lines, 0, 4 / sqrt(lines));
    assert_near(shots[0].facts.noise_read, sigma * sigma + 1.0 / 12, 0.01);
}
END_TEST

static const struct {
    int32_t pedestal, bit_depth;
    uint32_t code;
} PEDESTALS[] = {{128, 12, 128}, {0, 12, 0}, {168, 10, 42}, {240, 16, 3840}, {60, 8, 4}};

START_TEST(black_is_at_the_pedestal)
{
    const Shot shot = first_raw("effects=none scene=dark pedestal=%d bit-depth=%d",
                                PEDESTALS[_i].pedestal, PEDESTALS[_i].bit_depth);
    ck_assert_uint_eq(shot.facts.black_level, PEDESTALS[_i].code);
    assert_near(line_mean(&shot, 100), PEDESTALS[_i].code, 0);
}
END_TEST

static const char *const HOT[] = {
    "sensor-temperature=100",
    "sensor-temperature=90 gain=18 nonlinearity=20 shutter=1/100",
    "sensor-temperature=100 h-transfer-inefficiency=1e-3 luminance=20000",
    "sensor-temperature=90 mode=frame",
    "sensor-temperature=100 mode=draft v-transfer-inefficiency=1e-4",
};

START_TEST(the_clamp_holds_optical_black_at_the_pedestal)
{
    const Shot free = first_raw("scene=flat %s", HOT[_i]);
    const Shot held = first_raw("scene=flat %s analog-clamp=true", HOT[_i]);
    for (int32_t field = 0; field < held.facts.fields; field++) {
        CcdtgRectangle black = held.facts.ob_columns;
        black.y += field;
        black.height -= field;
        /* The first columns come before the clamp pulse, and hold the picture's trail. */
        black.x += 3;
        black.width -= 3;
        const double step_mv = held.facts.millivolts_per_code;
        ck_assert_double_gt(mean_millivolts(&free, black, 1, 2), 30 * step_mv);
        assert_near(mean_millivolts(&held, black, 1, 2), 0, step_mv);
    }
}
END_TEST

START_TEST(the_clamp_does_not_tint_highlights)
{
    const Shot shot = first_picture("scene=flat luminance=100000 effects=dark-current "
                                    "sensor-temperature=100 shutter=1/2 analog-clamp=true");
    assert_near(colour_at(&shot, 250, 288, 0), colour_at(&shot, 250, 288, 1), 1);
    assert_near(colour_at(&shot, 250, 288, 2), colour_at(&shot, 250, 288, 1), 1);
    ck_assert_double_gt(colour_at(&shot, 250, 288, 1), 50);
}
END_TEST

/* Light starts at column 7, and at row 14 of stage 7. Both are eight transfers from the end. */
START_TEST(an_edge_loses_what_its_transfers_leave)
{
    const Shot ideal = first_raw(NOISELESS "scene=flat");
    const Shot down = first_raw(NOISELESS "scene=flat v-transfer-inefficiency=0.01");
    const Shot along = first_raw(NOISELESS "scene=flat h-transfer-inefficiency=0.01");
    assert_within_percent(millivolts_at(&along, 7, 300),
                          millivolts_at(&ideal, 7, 300) * pow(0.99, 8), 0.02);
    assert_within_percent(millivolts_at(&down, 100, 14),
                          millivolts_at(&ideal, 100, 14) * pow(0.99, 8), 0.02);
}
END_TEST

static const char *const CONSERVING[] = {
    "v-transfer-inefficiency=1e-5 h-transfer-inefficiency=5e-6",
    "v-transfer-inefficiency=0.01",
    "h-transfer-inefficiency=0.01",
    "register-capacity=400",
    "register-capacity=300 v-transfer-inefficiency=1e-3 h-transfer-inefficiency=1e-3",
};

START_TEST(charge_from_a_saturated_lamp_is_conserved)
{
    const char *lamp = NOISELESS "scene=highlight luminance=60";
    const Shot ideal = first_raw("%s", lamp);
    const Shot moved = first_raw("%s %s", lamp, CONSERVING[_i]);
    assert_near(highest_code(&ideal), ideal.facts.white_level, 0);
    ck_assert(!same_pixels(&ideal, &moved));
    const CcdtgRectangle around = {220, 260, 110, 170};
    assert_within_percent(mean_millivolts(&moved, around, 1, 1),
                          mean_millivolts(&ideal, around, 1, 1), 0.05);
}
END_TEST

START_TEST(saturated_samples_have_no_shot_noise)
{
    const char *flooded = "scene=flat luminance=20000 bit-depth=16 v-transfer-inefficiency=1e-3 "
                          "h-transfer-inefficiency=1e-3";
    const Shot noisy = first_raw("%s effects=shot-noise", flooded);
    const Shot quiet = first_raw("%s effects=none", flooded);
    const CcdtgRectangle lit = quiet.facts.effective;
    for (int32_t x = lit.x; x < lit.x + lit.width; x++)
        assert_near(raw_at(&noisy, x, 300), raw_at(&quiet, x, 300), 0);
}
END_TEST

START_TEST(a_small_register_sets_the_white_level)
{
    const Shot shot = first_raw("effects=shot-noise scene=highlight register-capacity=400");
    ck_assert_uint_eq(shot.facts.white_level, 256 + 400 * 5);
    assert_near(highest_code(&shot), shot.facts.white_level, 0);
}
END_TEST

START_TEST(a_register_that_never_fills_changes_nothing)
{
    const Shot plain = first_raw("luminance=3000");
    const Shot roomy = first_raw("luminance=3000 register-capacity=1000");
    ck_assert(same_pixels(&plain, &roomy));
}
END_TEST

#define FRONT_END "nonlinearity=3 row-noise=20 analog-clamp=true sensor-temperature=70 "

static const char *const EVERYTHING[] = {
    FRONT_END,
    FRONT_END "v-transfer-inefficiency=1e-5 h-transfer-inefficiency=5e-6 register-capacity=1000",
    FRONT_END "v-transfer-inefficiency=3e-3 h-transfer-inefficiency=1e-3 scene=highlight",
    FRONT_END "v-transfer-inefficiency=1e-5 register-capacity=100 scene=highlight",
    FRONT_END "v-transfer-inefficiency=1e-3 register-capacity=600 mode=draft scene=highlight",
};

START_TEST(the_bytes_do_not_depend_on_threads_crop_seek_or_cpu)
{
    g_autoptr(CcdtgCamera) camera = camera_of("%s n-threads=1", EVERYTHING[_i]);
    ccdtg_camera_advance(camera);
    ccdtg_camera_advance(camera);
    const Shot whole = shoot_raw(camera);

    g_autofree char *cap = g_strdup(g_getenv("CCDTG_CPU"));
    for (InstructionSet set = INSTRUCTIONS_PLAIN; set < INSTRUCTION_SETS; set++) {
        g_setenv("CCDTG_CPU", instruction_set_name(set), TRUE);
        g_autoptr(CcdtgCamera) other = camera_of("%s n-threads=%d", EVERYTHING[_i], 1 + (int)set);
        ccdtg_camera_seek(other, 2);
        const Shot crop =
            shoot(other, CCDTG_OUTPUT_RAW, CCDTG_AREA_PICTURE, CCDTG_PIXELS_RAW_CODES);
        const CcdtgRectangle area = whole.facts.picture;
        int32_t differences = 0;
        for (int32_t y = 0; y < area.height; y++) {
            for (int32_t x = 0; x < area.width; x++)
                differences += raw_at(&crop, x, y) != raw_at(&whole, area.x + x, area.y + y);
        }
        ck_assert_msg(differences == 0, "%d samples differ with %s", differences,
                      instruction_set_name(set));
    }
    if (cap)
        g_setenv("CCDTG_CPU", cap, TRUE);
    else
        g_unsetenv("CCDTG_CPU");
}
END_TEST

/* Draft adds three packets to a line, and those share its smear. With next to no inefficiency, the
 * lines must be those that are planned whole. */
START_TEST(drafts_packets_add_up_to_their_lines_smear)
{
    const char *words = "mode=draft scene=highlight effects=smear smear=0.05 luminance=100";
    const Shot whole = first_raw("%s", words);
    const Shot shared = first_raw("%s v-transfer-inefficiency=1e-12", words);
    for (int y = 2; y < 250; y += 8) {
        ck_assert_double_gt(raw_at(&whole, 1048, y), 300);
        assert_near(raw_at(&shared, 1048, y), raw_at(&whole, 1048, y), 1);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, nonlinearity_loses_its_share_at_saturation_and_less_below);
    tcase_add_loop_test(tests, row_noise_moves_whole_lines_and_passes_the_clamp, 0, 2);
    ADD_TABLE_TEST(tests, black_is_at_the_pedestal, PEDESTALS);
    ADD_TABLE_TEST(tests, the_clamp_holds_optical_black_at_the_pedestal, HOT);
    tcase_add_test(tests, the_clamp_does_not_tint_highlights);
    tcase_add_test(tests, an_edge_loses_what_its_transfers_leave);
    ADD_TABLE_TEST(tests, charge_from_a_saturated_lamp_is_conserved, CONSERVING);
    tcase_add_test(tests, drafts_packets_add_up_to_their_lines_smear);
    tcase_add_test(tests, saturated_samples_have_no_shot_noise);
    tcase_add_test(tests, a_small_register_sets_the_white_level);
    tcase_add_test(tests, a_register_that_never_fills_changes_nothing);
    ADD_TABLE_TEST(tests, the_bytes_do_not_depend_on_threads_crop_seek_or_cpu, EVERYTHING);
}
