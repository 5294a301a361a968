/* Drawings, moving parts, pictures and video each take their own path through the lens. All must
 * meet the same optics, and give the same bytes however they are worked out. */
#include "tests/sensor/plain_view.h"

/* Grey, or with squares that are lighter. What follows it serves as I420's planes of no colour. */
static uint8_t *picture_of(int32_t width, int32_t height, uint8_t contrast)
{
    const gsize bytes = (gsize)width * (gsize)height * 3;
    uint8_t *samples = memset(keep(g_malloc(bytes)), 128, bytes);
    for (int32_t i = 0; contrast && i < width * height; i++)
        samples[i] += contrast * ((i % width / 9 + i / width / 9) % 2);
    return samples;
}

/* Returns the setting that shows it. */
static const char *write_picture(int32_t width, int32_t height, uint8_t contrast)
{
    g_autoptr(GString) file = g_string_new(NULL);
    g_string_printf(file, "P5 %d %d 255\n", width, height);
    g_string_append_len(file, (char *)picture_of(width, height, contrast), (gssize)width * height);
    ck_assert(g_file_set_contents(scratch_path("scene.pgm"), file->str, (gssize)file->len, NULL));
    return keep(g_strconcat("scene-location=", scratch_path("scene.pgm"), NULL));
}

static void show_picture(CcdtgCamera *camera, int32_t width, int32_t height, uint8_t contrast)
{
    CcdtgFootage footage = {.pixel_aspect = {1, 1}};
    ccdtg_image_init(&footage.image, CCDTG_PIXELS_I420, width, height,
                     picture_of(width, height, contrast));
    ck_assert(ccdtg_camera_show(camera, &footage, 0, NULL));
}

typedef enum { DRAWING, PICTURE, VIDEO } Path;

/* The parts of the canvas are those that a moving thing fills at 30 ms. */
static const struct {
    const char *name;
    Path path;
    const char *scene;
    Place from, to;
    double most_error; /* as a share of a flaw's effect */
} SUBJECTS[] = {
    {"train", DRAWING, "scene=studio", {530, 1020}, {890, 1120}, 0.2},
    {"lamp", DRAWING, "scene=wheel", {190, 110}, {330, 240}, 0.2},
    {"wheel", DRAWING, "scene=wheel", {850, 850}, {1150, 1080}, 0.4},
    {"picture", PICTURE, "", {1200, 850}, {1450, 1050}, 0.2},
    {"video", VIDEO, "", {1200, 850}, {1450, 1050}, 0.2},
};

/* A flash in the dark shows both fields the same instant. It is too weak for the lamp to clip. */
static Shot frozen(int subject, const char *lens)
{
    const Path path = SUBJECTS[subject].path;
    g_autoptr(CcdtgCamera) camera = camera_of(
        PLAIN_CAMERA "shutter=off luminance=0 f-number=2 defocus=100 light-filter=red %s %s",
        path == PICTURE ? write_picture(320, 240, 100) : SUBJECTS[subject].scene, lens);
    if (path == VIDEO)
        show_picture(camera, 320, 240, 100);
    ccdtg_camera_flash(camera, 30000000, 0.04);
    ccdtg_camera_advance(camera);
    return shoot_deep(camera, CCDTG_OUTPUT_RAW);
}

static double between_pixels(const Shot *shot, Place place)
{
    const double x = place.x + PLAIN_CENTRE.x - 0.5;
    const double y = place.y + PLAIN_CENTRE.y - 0.5;
    double sum = 0;
    for (int32_t i = 0; i < 4; i++) {
        const int32_t column = (int32_t)x + i % 2;
        const int32_t row = (int32_t)y + i / 2;
        sum += millivolts_at(shot, column, row) * (1 - fabs(x - column)) * (1 - fabs(y - row));
    }
    return sum;
}

/* Each of these gives what one flaw makes of an ideal lens's image, at one place. */

static double with_distortion(const Shot *ideal, Place place)
{
    return between_pixels(ideal, place_scaled(place, 1 / (1 - 0.04 * pow(radius_of(place), 2))));
}

static double with_lateral_colour(const Shot *ideal, Place place)
{
    return between_pixels(ideal,
                          place_scaled(place, 1 / (1 + 4 / hypot(PLAIN_CORNER.x, PLAIN_CORNER.y))));
}

static double with_split(const Shot *ideal, Place place)
{
    return (between_pixels(ideal, (Place){place.x - 2, place.y}) +
            between_pixels(ideal, (Place){place.x + 2, place.y})) /
           2;
}

static double with_corner_blur(const Shot *ideal, Place place)
{
    const double sigma = 4 * pow(radius_of(place), 2);
    const int32_t reach = (int32_t)ceil(3.5 * sigma);
    double sum = 0;
    double weights = 0;
    for (int32_t y = -reach; y <= reach; y++) {
        for (int32_t x = -reach; x <= reach; x++) {
            const double weight = exp(-(x * x + y * y) / (2 * sigma * sigma));
            sum += weight * millivolts_at(ideal, (int32_t)(place.x + PLAIN_CENTRE.x) + x,
                                          (int32_t)(place.y + PLAIN_CENTRE.y) + y);
            weights += weight;
        }
    }
    return sum / weights;
}

/* The share that is left is 0.2 at the corner at F1.4. F2 has 0.49 of that aperture's area. */
static double with_vignetting(const Shot *ideal, Place place)
{
    return between_pixels(ideal, place) * pow(0.2, 0.49 * pow(radius_of(place), 2));
}

static double mean_mv;

static double with_flare(const Shot *ideal, Place place)
{
    return 0.7 * between_pixels(ideal, place) + 0.3 * mean_mv;
}

static const struct {
    const char *setting;
    double (*expected)(const Shot *ideal, Place place);
} FLAWS[] = {{"distortion=-4", with_distortion},
             {"lateral-color=8", with_lateral_colour},
             {"olpf=4", with_split},
             {"corner-blur=4", with_corner_blur},
             {"vignetting=80", with_vignetting},
             {"flare=30", with_flare}};

typedef struct {
    double stages[3], energy;
} Smoothed;

/* The wheel's sectors are blurred by a box with the lens's variance. So pictures are compared after
 * a low-pass filter, which leaves place, level and variance, and hides most of a blur's shape. */
static void add_smoothed(Smoothed *smoothed, double value)
{
    for (size_t i = 0; i < G_N_ELEMENTS(smoothed->stages); i++)
        value = smoothed->stages[i] += (value - smoothed->stages[i]) / 6;
    smoothed->energy += value * value;
}

START_TEST(everything_passes_through_the_same_optics)
{
    const Shot ideal = frozen(_i, "");
    const Place from = place_on_canvas(SUBJECTS[_i].from.x, SUBJECTS[_i].from.y);
    const Place to = place_on_canvas(SUBJECTS[_i].to.x, SUBJECTS[_i].to.y);
    mean_mv = mean_millivolts(&ideal, (CcdtgRectangle){0, 0, PLAIN_WIDTH, PLAIN_HEIGHT}, 1, 1);
    for (size_t i = 0; i < G_N_ELEMENTS(FLAWS); i++) {
        const Shot flawed = frozen(_i, FLAWS[i].setting);
        Smoothed error = {0};
        Smoothed effect = {0};
        for (int32_t y = (int32_t)(from.y + PLAIN_CENTRE.y); y < to.y + PLAIN_CENTRE.y; y += 3) {
            for (int32_t x = (int32_t)(from.x + PLAIN_CENTRE.x); x < to.x + PLAIN_CENTRE.x; x++) {
                const double expected = FLAWS[i].expected(&ideal, place_of_pixel(x, y));
                add_smoothed(&error, millivolts_at(&flawed, x, y) - expected);
                add_smoothed(&effect, millivolts_at(&ideal, x, y) - expected);
            }
        }
        const double share = sqrt(error.energy / effect.energy);
        ck_assert_msg(share < SUBJECTS[_i].most_error, "%s with %s errs by %g of the effect",
                      SUBJECTS[_i].name, FLAWS[i].setting, share);
    }
}
END_TEST

static const char *const EXTREMES[] = {
    "distortion=-25 lateral-color=-16 olpf=4 corner-blur=6 flare=100",
    "distortion=25 lateral-color=16 olpf=0.37 defocus=500 crosstalk=12",
};

static const struct {
    Path path;
    int32_t width, height;
} FIELDS[] = {{DRAWING, 0, 0}, {PICTURE, 1, 1}, {PICTURE, 2400, 1800}, {VIDEO, 1001, 35}};

static Shot flat_field(int field, const char *lens)
{
    g_autoptr(CcdtgCamera) camera = camera_of(
        PLAIN_CAMERA "%s %s",
        FIELDS[field].path == PICTURE ? write_picture(FIELDS[field].width, FIELDS[field].height, 0)
                                      : "scene=flat",
        lens);
    if (FIELDS[field].path == VIDEO)
        show_picture(camera, FIELDS[field].width, FIELDS[field].height, 0);
    return shoot_deep(camera, CCDTG_OUTPUT_RAW);
}

START_TEST(a_flat_field_stays_flat)
{
    const Shot ideal = flat_field(_i, "");
    for (size_t i = 0; i < G_N_ELEMENTS(EXTREMES); i++) {
        const Shot shot = flat_field(_i, EXTREMES[i]);
        double worst = 0;
        for (int32_t y = 0; y < shot.image.height; y++) {
            for (int32_t x = 0; x < shot.image.width; x++)
                worst = fmax(worst, fabs(raw_at(&shot, x, y) - raw_at(&shot, 0, y % 2)));
        }
        assert_near(worst, 0, 1);
        assert_within_percent(millivolts_at(&shot, 0, 0), millivolts_at(&ideal, 0, 0), 0.1);
    }
}
END_TEST

static const struct {
    const char *settings;
    Path path;
} REPEATED[] = {
    {"preset=realistic", DRAWING},
    {"preset=realistic", VIDEO},
    {"scene=wheel shutter=1/2000 distortion=25 lateral-color=16 olpf=0.37 corner-blur=1 flare=9 "
     "crosstalk=12",
     DRAWING},
    {"distortion=-25 lateral-color=-16 olpf=4 defocus=40 f-number=1.4 luminance=40 vignetting=95 "
     "illuminant=sodium second-illuminant=f11",
     PICTURE},
};

/* The first runs up to the frame, and reads on its way. The others seek it. */
static const struct {
    const char *cpu;
    int threads;
} WAYS[] = {{"", 2}, {"plain", 2}, {"baseline", 1}, {"avx2", 5}};

START_TEST(the_bytes_are_the_same_by_every_way)
{
    enum { FRAME = 9 };
    Shot first[2];
    for (size_t way = 0; way < G_N_ELEMENTS(WAYS); way++) {
        g_setenv("CCDTG_CPU", WAYS[way].cpu, TRUE);
        g_autoptr(CcdtgCamera) camera =
            camera_of("%s n-threads=%d %s", REPEATED[_i].settings, WAYS[way].threads,
                      REPEATED[_i].path == PICTURE ? write_picture(333, 201, 100) : "");
        if (REPEATED[_i].path == VIDEO)
            show_picture(camera, 333, 201, 100);
        for (int frame = 0; way == 0 && frame < FRAME - 1; frame++)
            ccdtg_camera_advance(camera);
        if (way == 0)
            shoot_raw(camera);
        ck_assert(way == 0 || ccdtg_camera_seek(camera, FRAME));
        for (int i = 0; i < 2; i++) {
            const Shot shot = shoot_deep(camera, i ? CCDTG_OUTPUT_TRUTH : CCDTG_OUTPUT_PROCESSED);
            if (way == 0)
                first[i] = shot;
            ck_assert_msg(same_pixels(&shot, &first[i]), "output %d differs for %s", i,
                          WAYS[way].cpu);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LONG_LOOP_TEST(tests, everything_passes_through_the_same_optics, 1, G_N_ELEMENTS(SUBJECTS));
    ADD_LONG_LOOP_TEST(tests, a_flat_field_stays_flat, 1, G_N_ELEMENTS(FIELDS));
    ADD_LONG_LOOP_TEST(tests, the_bytes_are_the_same_by_every_way, 1, G_N_ELEMENTS(REPEATED));
}
