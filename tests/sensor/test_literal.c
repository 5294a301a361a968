/* The transfer log and the fast charge model against the literal CCD, under random drive. */
#include "sensor/charge/register_transfer.h"
#include "sensor/colour_model.h"
#include "tests/sensor/literal_ccd.h"
#include "tests/support/suite.h"

enum { FIELDS = 8, MOST_FIELD_LINES = 90, PIXEL_UNITS = 25 };
/* The bits of a trial's number. */
enum { FLICKERS = 1, HAS_LAMP = 2, BLOOMS = 4, FLICKER_IS_SHALLOW = 8, HAS_CROSSTALK = 16 };

static const SensorArray ARRAY = {
    .width = LITERAL_COLUMNS,
    .height = LITERAL_ROWS,
    .effective = {3, 6, 18, 52},
    .picture_width = 18,
    .picture_height = CANVAS_HEIGHT / PIXEL_UNITS,
    .gate_of_row = {2, 3, 2, 1, 2, 1, 2, 3, 0, 3, 0, 3},
};
static const Rectangle LAMP = {5, 20, 4, 7};
static const Rgb LAMP_COLOUR = {{3000, 2000, 1000}};

typedef struct {
    SensorFlaws flaws;
    double sensitivity; /* as a share of the sensor's own */
} FlawedTrial;

/* Saturation is at 700 mV. The small inefficiencies leave trails of one packet. */
static const FlawedTrial FLAWED[] = {
    {{.v_inefficiency = 0.01}, 0.02},
    {{.v_inefficiency = 0.01, .h_inefficiency = 0.005}, 1},
    {{.v_inefficiency = 4e-4, .h_inefficiency = 3e-4}, 1},
    {{.v_inefficiency = 4e-4, .h_inefficiency = 3e-4}, 0.001},
    {{.h_inefficiency = 0.01}, 0.02},
    {{.register_capacity_mv = 400}, 0.1},
    {{.register_capacity_mv = 900}, 0.3},
    {{.register_capacity_mv = 500, .v_inefficiency = 0.01, .h_inefficiency = 0.01}, 0.02},
    {{.register_capacity_mv = 500, .v_inefficiency = 4e-4}, 0.02},
};

/* The renderer takes what a packet gathers on its way as if it had been there from the readout.
 * That is not exact with vertical inefficiency, so those trials go without. */
static bool leaks(const FlawedTrial *flawed)
{
    return flawed->flaws.v_inefficiency == 0;
}

static Rgb still_colour(int32_t x, int32_t y)
{
    const NoiseKey key = noise_key(1, NOISE_PRNU, x, y);
    const float brightness = (x * 7 + y) % 41 == 0 ? 3000 : 20;
    return rgb_scaled(rgb_linear((float)noise_uniform(noise_bits(key, 0)),
                                 (float)noise_uniform(noise_bits(key, 1)),
                                 (float)noise_uniform(noise_bits(key, 2))),
                      brightness);
}

static Shape pixels(const View *view, Rectangle area)
{
    return shape_box(view->origin.x + (float)(area.x * PIXEL_UNITS),
                     view->origin.y + (float)(area.y * PIXEL_UNITS),
                     view->origin.x + (float)((area.x + area.width) * PIXEL_UNITS),
                     view->origin.y + (float)((area.y + area.height) * PIXEL_UNITS));
}

static void build_imager(Imager *imager, SensorPart *part, int32_t trial, double lamp_px_per_s,
                         const FlawedTrial *flawed)
{
    *part = *catalogue_find("icx057ak");
    part->array = &ARRAY;
    part->cell_width_um = part->cell_height_um;
    Conditions conditions = {
        .part = part,
        .parameters = catalogue_typical_parameters(part),
        .effects = trial & BLOOMS ? EFFECT_ALL : EFFECT_ALL & ~EFFECT_BLOOMING,
        .seed = (uint32_t)trial,
        .temperature_c = 100,
        .lighting.kelvins[0] = 5000,
        .f_number = 0.1,
        .bit_depth = 12,
    };
    /* Exaggerated, so that a fault in any of them would be far over one electron. */
    conditions.parameters.smear = 0.02;
    conditions.parameters.lag = 0.1;
    conditions.parameters.field_imbalance = 0.05;
    conditions.parameters.defects_per_million = 10000;
    conditions.parameters.shading = conditions.parameters.colour_shading =
        conditions.parameters.line_imbalance = 0;
    /* At a moving part's edges, crosstalk is only approximated by a blur. */
    conditions.flaws.crosstalk = trial & HAS_CROSSTALK && !(trial & HAS_LAMP) ? 0.08 : 0;
    if (flawed) {
        conditions.flaws = flawed->flaws;
        conditions.parameters.sensitivity_mv_per_s *= flawed->sensitivity;
        if (!leaks(flawed))
            conditions.effects &=
                ~(EFFECT_SMEAR | EFFECT_BLOOMING | EFFECT_DARK_CURRENT | EFFECT_DEFECTS);
    }
    imager_set_conditions(imager, &conditions);

    Scene scene;
    const View view = imager_view(part);
    scene_init(&scene, &view, NULL, imager->instructions);
    for (int32_t i = 0; i < view.width * view.height; i++)
        drawing_fill(scene.drawing,
                     pixels(&view, (Rectangle){i % view.width, i / view.width, 1, 1}),
                     still_colour(i % view.width, i / view.width));
    const Motion slide = {
        .kind = MOTION_SLIDE, .speed = lamp_px_per_s * PIXEL_UNITS, .bright = true};
    if (trial & HAS_LAMP)
        drawing_fill(scene_add_motion(&scene, slide), pixels(&view, LAMP), LAMP_COLOUR);
    imager_set_scene(imager, &scene, NULL);
    scene_clear(&scene);
}

static double rate_of(Vector3 response, Rgb colour)
{
    return fmax(0, vector_dot(response, (Vector3){{colour.v[0], colour.v[1], colour.v[2]}}));
}

static void copy_photosite(LiteralCcd *ccd, const Imager *imager, const Vector3 *responses,
                           int32_t x, int32_t row, double dark_rate)
{
    const FixedPattern *fixed_pattern = &imager->fixed_pattern;
    const Rectangle lit = ARRAY.effective;
    const Vector3 response = responses[catalogue_filter_at(imager->conditions.part, x, row)];
    if (x >= lit.x && x < lit.x + lit.width && row >= lit.y && row < lit.y + lit.height) {
        ccd->still_rate[row][x] = rate_of(response, still_colour(x - lit.x, row - lit.y));
        ccd->lamp_rate[row][x] = rate_of(response, LAMP_COLOUR);
    }
    ccd->gain[row][x] = 1 + 0.01 * ROW(fixed_pattern->gain_pattern, row, fixed_pattern->stride)[x] /
                                GAIN_STEPS_PER_SIGMA;
    ccd->dark_rate[row][x] =
        dark_rate * ROW(fixed_pattern->dark_pattern, row, fixed_pattern->stride)[x] / DARK_STEPS;
}

static void copy_device(LiteralCcd *ccd, const Imager *imager, int32_t trial)
{
    const double dark_rate = 1400 * pow(2, (100 - 60) / 8.0);
    Vector3 responses[MOST_FILTERS];
    colour_model_responses(&imager->conditions, 0, responses);
    for (int32_t row = 0; row < LITERAL_ROWS; row++) {
        ccd->gate_of_row[row] = ARRAY.gate_of_row[row % GATE_PATTERN_ROWS];
        for (int32_t x = 0; x < LITERAL_COLUMNS; x++)
            copy_photosite(ccd, imager, responses, x, row, dark_rate);
    }
    for (guint i = 0; i < imager->fixed_pattern.defects->len; i++) {
        const Defect defect = g_array_index(imager->fixed_pattern.defects, Defect, i);
        ccd->dark_rate[defect.row][defect.x] += defect.dark_factor * dark_rate;
        ccd->gain[defect.row][defect.x] *= defect.dark_factor > 0;
    }
    ccd->register_dark_rate = dark_rate;
    ccd->smear = 0.02;
    ccd->lag = 0.1;
    ccd->crosstalk = imager->conditions.flaws.crosstalk;
    ccd->lit = ARRAY.effective;
    ccd->second_field_gain = 0.95;
    ccd->saturation_e = 700e3 / 12;
    /* 1000 times the light that gives 200 mV from two rows in 1/50 s. */
    ccd->blooming_rate = trial & BLOOMS ? 1000 * (200e3 / 12) / 2 * 50 : INFINITY;
    ccd->lamp_cycle = trial & HAS_LAMP ? imager->sprites[0].positions : 1;
    ccd->lamp_left = ARRAY.effective.x + LAMP.x;
    ccd->lamp_top = ARRAY.effective.y + LAMP.y;
    ccd->lamp_width = trial & HAS_LAMP ? LAMP.width : 0;
    ccd->lamp_height = LAMP.height;
}

/* Stretches of plain lines, draft lines, sweeps and halts, with pulses anywhere. */
typedef struct {
    GRand *random;
    Ticks now;
    int32_t lines_left, transfers, length;
    bool drains;
} Driver;

static Pulse random_pulse(const Driver *driver)
{
    const Ticks end = driver->now + g_rand_int_range(driver->random, 2, driver->length);
    return (Pulse){end - 1, end};
}

static DriveLine random_line(Driver *driver)
{
    static const int32_t TRANSFERS[] = {1, 1, 1, 3, 3, 0, 14};
    GRand *random = driver->random;
    if (driver->lines_left-- == 0) {
        driver->transfers = TRANSFERS[g_rand_int_range(random, 0, G_N_ELEMENTS(TRANSFERS))];
        driver->lines_left = g_rand_int_range(random, 0, driver->transfers == 14 ? 4 : 60);
        driver->length = g_rand_int_range(random, 60, 130);
        driver->drains = g_rand_int_range(random, 0, 3) == 0;
    }
    DriveLine line = {
        .start = driver->now,
        .length = driver->length,
        .transfers = {driver->now + 5, 3, driver->transfers},
        .clocks_out = g_rand_int_range(random, 0, 40) > 0,
    };
    if (g_rand_int_range(random, 0, 15) == 0) {
        line.readout = random_pulse(driver);
        line.open_gates = (uint8_t)g_rand_int_range(random, 1, 16);
        line.pairing = (uint8_t)g_rand_boolean(random);
    }
    if (driver->drains)
        line.sub = random_pulse(driver);
    driver->now += line.length;
    return line;
}

static void build_light(Light *light, LiteralCcd *ccd, int32_t trial)
{
    const Timebase timebase = {{LITERAL_TICKS_PER_S, 1}, 0};
    ccd->level = ccd->later_level = 2;
    ccd->level_change = 15000;
    ccd->flash_time = -1;
    ccd->mains_hz = trial & FLICKERS ? 120 : 0;
    light_init(light, timebase, (LightState){706 * 2, 5.6, false});
    light->mains_millihertz = (int64_t)(ccd->mains_hz * 1000);
    light->flicker_depth = ccd->flicker_depth = trial & FLICKER_IS_SHALLOW ? 0.4 : 1;
    if (trial & (BLOOMS | HAS_LAMP))
        return;
    ccd->later_level = 0.5;
    light_change(light, ccd->level_change, (LightState){706 * 2, 11.2, false});
    ccd->flash_time = 9001;
    ccd->flash_amount = 2 * 0.003;
    light_flash(light, ccd->flash_time, 706 * 2 * 0.003);
}

/* The mean charge of a field's lines, before noise and saturation. */
static void render_mean_charge(const Imager *imager, const Light *light, const FieldRecord *record,
                               bool sprite_smear_last, float *mean_e)
{
    ChargePlan plan;
    charge_plan_init(&plan, imager, light, smear_prepare(imager, light, record), record);
    plan.adds_sprite_smear_last = sprite_smear_last;
    float *rows = rows_new(1 + CHARGE_SCRATCH_ROWS, imager->stride);
    ChargeCursor cursor = {.composed = &(ComposedRows){.scratch = rows + imager->stride},
                           .smear_e = rows,
                           .smear_line = NO_LINE};
    for (int32_t i = 0; i < (int32_t)record->lines->len; i++)
        charge_of_line(&plan, &cursor, i, ROW(mean_e, i, imager->stride));
    g_aligned_free(rows);
    charge_plan_clear(&plan);
}

START_TEST(transfer_log_and_render_agree_with_the_literal_ccd)
{
    Workers *workers = workers_new();
    LiteralCcd *ccd = keep(g_new0(LiteralCcd, 1));
    SensorPart part;
    Imager imager;
    Light light;
    TransferLog transfer_log;
    FieldRecord record;
    ccd->lamp_px_per_s = _i & HAS_LAMP ? 750 : 0;
    imager_init(&imager, instruction_set_best(), workers);
    build_imager(&imager, &part, _i, ccd->lamp_px_per_s, NULL);
    copy_device(ccd, &imager, _i);
    build_light(&light, ccd, _i);
    transfer_log_init(&transfer_log, LITERAL_STAGES, 0);
    field_record_init(&record);

    Driver driver = {.random = g_rand_new_with_seed((guint32)_i)};
    float *rendered = keep(g_malloc(rows_bytes(MOST_FIELD_LINES, imager.stride)));
    for (int32_t field = 0; field < FIELDS; field++) {
        double expected[MOST_FIELD_LINES][LITERAL_COLUMNS] = {{0}};
        const int32_t lines = g_rand_int_range(driver.random, 1, MOST_FIELD_LINES);
        for (int32_t i = 0; i < lines; i++) {
            const DriveLine line = random_line(&driver);
            literal_drive(ccd, &line, expected[i]);
            transfer_log_drive(&transfer_log, &line);
            transfer_log_keep_line(&transfer_log);
        }
        transfer_log_finish_field(&transfer_log, &record);
        render_mean_charge(&imager, &light, &record, field % 2, rendered);
        for (int32_t i = 0; i < lines * LITERAL_COLUMNS; i++) {
            const double literal = expected[i / LITERAL_COLUMNS][i % LITERAL_COLUMNS];
            assert_near(ROW(rendered, i / LITERAL_COLUMNS, imager.stride)[i % LITERAL_COLUMNS],
                        literal, fmax(literal / 1000, 1));
        }
    }
    g_rand_free(driver.random);
    field_record_clear(&record);
    transfer_log_clear(&transfer_log);
    light_clear(&light);
    imager_clear(&imager);
    workers_free(workers);
}
END_TEST

static void copy_flaws(LiteralCcd *ccd, const FlawedTrial *flawed)
{
    ccd->v_inefficiency = flawed->flaws.v_inefficiency;
    ccd->h_inefficiency = flawed->flaws.h_inefficiency;
    ccd->capacity_e = flawed->flaws.register_capacity_mv * 1000 / 12;
    ccd->saturates = true;
    if (leaks(flawed))
        return;
    ccd->smear = ccd->register_dark_rate = 0;
    ccd->blooming_rate = INFINITY;
    memset(ccd->dark_rate, 0, sizeof ccd->dark_rate);
}

enum { FLAWED_LINES = 400 };

/* One long field, in which some lines are not kept, and no packet is filled by two readouts.
 * Returns the number of lines in `expected`. */
static int32_t drive_flawed(LiteralCcd *ccd, int32_t seed, FieldRecord *record,
                            double (*expected)[LITERAL_COLUMNS])
{
    TransferLog transfer_log;
    transfer_log_init(&transfer_log, LITERAL_STAGES, 0);
    Driver driver = {.random = g_rand_new_with_seed((guint32)seed)};
    int32_t lines = 0;
    int32_t moved = LITERAL_STAGES;
    for (int32_t i = 0; i < FLAWED_LINES; i++) {
        DriveLine line = random_line(&driver);
        line.open_gates = moved < LITERAL_STAGES ? 0 : line.open_gates;
        moved = line.open_gates ? 0 : moved + line.transfers.count;
        literal_drive(ccd, &line, expected[lines]);
        transfer_log_drive(&transfer_log, &line);
        if (i == 0 || g_rand_int_range(driver.random, 0, 8) > 0) {
            transfer_log_keep_line(&transfer_log);
            lines++;
        }
    }
    transfer_log_finish_field(&transfer_log, record);
    g_rand_free(driver.random);
    transfer_log_clear(&transfer_log);
    return lines;
}

/* The charge of a field's lines at the amplifier, after saturation and without noise. */
static void render_moved_charge(const Imager *imager, const Light *light, const FieldRecord *record,
                                float *out_e)
{
    const int32_t stride = imager->stride;
    Registers registers;
    TransferPlan plan;
    TransferCursor cursor;
    registers_init(&registers, imager);
    transfer_plan_init(&plan, &registers, light, smear_prepare(imager, light, record), record);
    float *rows = rows_new(2 + CHARGE_SCRATCH_ROWS + transfer_cursor_rows(&registers), stride);
    ChargeCursor charge = {.composed = &(ComposedRows){.scratch = ROW(rows, 2, stride)},
                           .smear_e = ROW(rows, 1, stride),
                           .smear_line = NO_LINE};
    transfer_cursor_init(&cursor, &plan, 0, ROW(rows, 2 + CHARGE_SCRATCH_ROWS, stride));
    for (int32_t i = 0; i < (int32_t)record->lines->len; i++) {
        float *line_e = ROW(out_e, i, stride);
        const float *ceiling_e = transfer_line(&plan, &cursor, &charge, i, line_e, rows);
        for (int32_t x = 0; ceiling_e && x < stride; x++)
            line_e[x] = fminf(line_e[x], ceiling_e[x]);
    }
    ck_assert(cursor.overflowed == (registers.capacity_e > 0));
    g_aligned_free(rows);
    transfer_plan_clear(&plan);
    registers_clear(&registers);
}

START_TEST(the_registers_move_charge_as_the_literal_ccd_does)
{
    const FlawedTrial *flawed = &FLAWED[_i];
    const int32_t trial = BLOOMS | (_i % 2 ? FLICKERS : 0);
    Workers *workers = workers_new();
    LiteralCcd *ccd = keep(g_new0(LiteralCcd, 1));
    SensorPart part;
    Imager imager;
    Light light;
    FieldRecord record;
    imager_init(&imager, instruction_set_best(), workers);
    build_imager(&imager, &part, trial, 0, flawed);
    copy_device(ccd, &imager, trial);
    copy_flaws(ccd, flawed);
    build_light(&light, ccd, trial);
    field_record_init(&record);

    double(*expected)[LITERAL_COLUMNS] = keep(g_malloc(FLAWED_LINES * sizeof *expected));
    const int32_t lines = drive_flawed(ccd, _i, &record, expected);
    float *rendered = keep(g_malloc(rows_bytes(lines, imager.stride)));
    render_moved_charge(&imager, &light, &record, rendered);

    /* Each of the two trails may put a ten-thousandth of a packet in the wrong place. */
    const double misplaced_e =
        1e-4 * ccd->saturation_e * ((ccd->v_inefficiency > 0) + (ccd->h_inefficiency > 0));
    for (int32_t i = 0; i < lines * LITERAL_COLUMNS; i++) {
        const double literal = expected[i / LITERAL_COLUMNS][i % LITERAL_COLUMNS];
        assert_near(ROW(rendered, i / LITERAL_COLUMNS, imager.stride)[i % LITERAL_COLUMNS], literal,
                    fmax(literal / 1000, 1) + misplaced_e);
    }
    field_record_clear(&record);
    light_clear(&light);
    imager_clear(&imager);
    workers_free(workers);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LONG_LOOP_TEST(tests, transfer_log_and_render_agree_with_the_literal_ccd, 12, 48);
    ADD_TABLE_TEST(tests, the_registers_move_charge_as_the_literal_ccd_does, FLAWED);
}
