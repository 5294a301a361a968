/* The decoder, and our chips' waveforms, against a four-phase register that is run electrode by
 * electrode. That register shares no arithmetic with them. */
#include "core/decoder/vertical.h"
#include "tests/support/scope.h"

enum { STAGES = 40, ELECTRODES = 4 * STAGES, ROWS = 2 * STAGES - 1 };

/* Electrode 0 is phase 4 of stage 0, beside the output. Each holds some of each row's charge. */
typedef struct {
    double under[ELECTRODES][ROWS];
    double out[ROWS];
    uint32_t holding; /* a bit for each phase, from phase 1 */
} Register;

static bool holds(const Register *ccd, int32_t electrode)
{
    return electrode >= 0 && electrode < ELECTRODES && ccd->holding >> (3 - electrode % 4) & 1;
}

static void pour(double *to, const double *from, double share)
{
    for (int32_t row = 0; row < ROWS; row++)
        to[row] += share * from[row];
}

static void level_wells(Register *ccd)
{
    for (int32_t first = 0, end = 0; first < ELECTRODES; first = end + 1) {
        double well[ROWS] = {0};
        for (end = first; holds(ccd, end); end++) {
            pour(well, ccd->under[end], 1);
            memset(ccd->under[end], 0, sizeof well);
        }
        for (int32_t i = first; i < end; i++)
            pour(ccd->under[i], well, 1.0 / (end - first));
    }
}

/* Charge leaves an electrode that stops holding for its neighbours that hold, or for the output. */
static void set_phases(Register *ccd, uint32_t holding)
{
    ccd->holding = holding;
    for (int32_t i = 0; i < ELECTRODES; i++) {
        const int32_t ways = holds(ccd, i - 1) + holds(ccd, i + 1) + (i == 0);
        if (holds(ccd, i) || ways == 0)
            continue;
        if (i == 0 || holds(ccd, i - 1))
            pour(i == 0 ? ccd->out : ccd->under[i - 1], ccd->under[i], 1.0 / ways);
        if (holds(ccd, i + 1))
            pour(ccd->under[i + 1], ccd->under[i], 1.0 / ways);
        memset(ccd->under[i], 0, sizeof ccd->under[i]);
    }
    level_wells(ccd);
}

/* Row 2s lies under phase 1 of stage s, and row 2s - 1 under its phase 3. */
static void read_row(Register *ccd, int32_t row)
{
    ccd->under[4 * ((row + 1) / 2) + (row % 2 ? 1 : 3)][row] += 1;
    level_wells(ccd);
}

static double share_in_stage(const Register *ccd, int32_t row, int32_t stage)
{
    double sum = 0;
    for (int32_t i = 4 * stage; i < 4 * stage + 4; i++)
        sum += ccd->under[i][row];
    return sum;
}

static const uint32_t CYCLE[8] = {0x3, 0x7, 0x6, 0xE, 0xC, 0xD, 0x9, 0xB};

static uint32_t pins_of(uint32_t holding)
{
    return (holding & 1 ? SENSOR_V1 : 0) | (holding & 2 ? SENSOR_V2 : 0) |
           (holding & 4 ? SENSOR_V3 : 0) | (holding & 8 ? SENSOR_V4 : 0);
}

typedef struct {
    Register ccd;
    Vertical vertical;
    int32_t place, transfers;
    bool merges;
    VerticalEvent event;
} Pair;

static Pair *pair_new(uint32_t holding)
{
    Pair *pair = keep(g_new0(Pair, 1));
    pair->ccd.holding = holding;
    vertical_init(&pair->vertical, pins_of(holding), STAGES, 0, 0);
    return pair;
}

static void step(Pair *pair, uint32_t holding, uint32_t gates)
{
    set_phases(&pair->ccd, holding | (gates & 1) | (gates & 2) << 1);
    if (vertical_step(&pair->vertical, pins_of(holding) | gates, &pair->event))
        vertical_time_event(&pair->vertical, &pair->event, 0);
    pair->transfers += pair->event.transfers;
    pair->merges |= pair->event.merges;
}

static void walk(Pair *pair, int32_t steps)
{
    for (; steps != 0; steps -= steps > 0 ? 1 : -1) {
        pair->place += steps > 0 ? 1 : -1;
        step(pair, CYCLE[(uint32_t)pair->place % 8], 0);
    }
}

START_TEST(the_decoder_knows_where_each_row_is_after_any_walk)
{
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
    Pair *pair = pair_new(CYCLE[0]);
    walk(pair, g_rand_int_range(random, -20, 20));
    /* A gate may open wherever its phase holds. */
    const uint32_t holding = CYCLE[(uint32_t)pair->place % 8];
    const uint32_t gates = (holding & 1) | (holding & 4) >> 1;
    step(pair, holding, gates);
    for (int32_t row = 0; row < ROWS; row++) {
        if (gates >> row % 2 & 1)
            read_row(&pair->ccd, row);
    }
    step(pair, holding, 0);
    const VerticalEvent readout = pair->event;
    const int32_t first_packet = pair->transfers + readout.packets_ahead;
    ck_assert_uint_eq(readout.open_gates, gates);

    for (int32_t i = 0; i < 6; i++)
        walk(pair, g_rand_int_range(random, -10, 14));
    /* Forwards, until it has made up for any way back and is at rest. */
    for (const int32_t before = pair->transfers; pair->transfers == before;)
        walk(pair, 1);
    for (int32_t row = 30; row < 50; row++) {
        const int32_t stage = first_packet + (row + readout.pairing) / 2 - pair->transfers;
        assert_near(share_in_stage(&pair->ccd, row, stage), gates >> row % 2 & 1, 1e-9);
    }
    ck_assert(!pair->merges);
}
END_TEST

typedef enum { LEAVES, STAYS, MERGES } Fate;

/* For each phase, whose pulses it gets: '1' to '4', or 'B' for a barrier and 'H' for holding. */
static const struct {
    const char *wiring;
    Fate fate;
} WIRINGS[] = {
    {"1234", LEAVES}, {"2341", LEAVES}, {"B234", STAYS},  {"1B34", STAYS},
    {"12B4", STAYS},  {"123B", STAYS},  {"3214", STAYS},  {"1432", STAYS},
    {"H234", MERGES}, {"1H34", MERGES}, {"12H4", MERGES}, {"123H", MERGES},
    {"2134", MERGES}, {"1324", MERGES}, {"1243", MERGES}, {"4231", MERGES},
};

static uint32_t wired(const char *wiring, uint32_t holding)
{
    uint32_t phases = 0;
    for (uint32_t i = 0; i < 4; i++)
        phases |= (g_ascii_isdigit(wiring[i]) ? holding >> (wiring[i] - '1') & 1 : wiring[i] == 'H')
                  << i;
    return phases;
}

START_TEST(the_decoder_and_the_register_agree_on_a_wrong_wiring)
{
    enum { ROW = 20, CYCLES = 16 };
    Pair *pair = pair_new(wired(WIRINGS[_i].wiring, CYCLE[0]));
    read_row(&pair->ccd, ROW);
    double most_out = 0;
    for (int32_t i = 1; i <= 8 * CYCLES; i++) {
        step(pair, wired(WIRINGS[_i].wiring, CYCLE[i % 8]), 0);
        most_out = pair->ccd.out[ROW];
    }
    int32_t stages_with_charge = 0;
    for (int32_t stage = 0; stage < STAGES; stage++)
        stages_with_charge += share_in_stage(&pair->ccd, ROW, stage) > 0.005;

    const Fate literal = stages_with_charge > 2 ? MERGES : most_out > 0.999 ? LEAVES : STAYS;
    const Fate decoded = pair->merges ? MERGES : pair->transfers >= CYCLES - 1 ? LEAVES : STAYS;
    ck_assert_int_eq(literal, WIRINGS[_i].fate);
    ck_assert_int_eq(decoded, WIRINGS[_i].fate);
    ck_assert(decoded != STAYS || (pair->transfers == 0 && most_out == 0));
}
END_TEST

/* The first lines of each field, as the rows in each, from the data sheets' descriptions of the
 * modes. */
static const struct {
    const char *settings, *fields[2];
} PAIRINGS[] = {
    {"standard=pal", {"0+1 2+3 4+5 ", "0 1+2 3+4 "}},
    {"standard=ntsc", {"0+1 2+3 4+5 ", "0 1+2 3+4 "}},
    {"sensor=icx039", {"0+1 2+3 4+5 ", "0 1+2 3+4 "}},
    {"sensor=icx038 mode=frame", {"0 2 4 ", "1 3 5 "}},
    {"mode=frame", {"0 2 4 ", "1 3 5 "}},
    {"mode=draft", {"3+5 8+10 15+17 ", "3+5 8+10 15+17 "}},
    {"mode=af1", {"3+5 8+10 15+17+20+22+", "3+5 8+10 15+17+20+22+"}},
};

typedef struct {
    const char *sensor;
    bool is_video;
    Register ccd;
    int64_t time_ns;
    GString *fields[2];
    int32_t readouts;
    bool fld, fld_at_readout[2];
} Bench;

static void end_line(Bench *bench)
{
    GString *text =
        bench->readouts == 1 || bench->readouts == 2 ? bench->fields[bench->readouts - 1] : NULL;
    const char *joint = "";
    for (int32_t row = 0; text && row < ROWS; row++) {
        ck_assert(bench->ccd.out[row] < 1e-9 || bench->ccd.out[row] > 1 - 1e-9);
        if (bench->ccd.out[row] > 0.5)
            g_string_append_printf(text, "%s%d", joint, row);
        joint = bench->ccd.out[row] > 0.5 ? "+" : joint;
    }
    if (*joint)
        g_string_append_c(text, ' ');
    memset(bench->ccd.out, 0, sizeof bench->ccd.out);
}

static void close_gate(Bench *bench, int32_t gate, int64_t time_ns)
{
    static const int32_t ICX252_GATES[12] = {2, 3, 2, 1, 2, 1, 2, 3, 0, 3, 0, 3};
    if (time_ns != bench->time_ns) {
        memset(&bench->ccd.under, 0, sizeof bench->ccd.under);
        bench->fld_at_readout[bench->readouts++ % 2] = bench->fld;
    }
    bench->time_ns = time_ns;
    ck_assert(bench->ccd.holding >> (gate % 2 * 2) & 1);
    for (int32_t row = 0; row < ROWS; row++) {
        if ((bench->is_video ? row % 2 : ICX252_GATES[row % 12]) == gate)
            read_row(&bench->ccd, row);
    }
}

static void take_edge(void *user, int64_t time_ns, size_t index, bool high)
{
    static const char *const NAMES[2][8] = {
        {"V1A", "V2", "V3A", "V4", "V1A_VH", "V3A_VH", "V1B_VH", "V3B_VH"},
        {"XV1", "XV2", "XV3", "XV4", "XSG1", "XSG2", "", ""}};
    Bench *bench = user;
    CcdtgWire wire;
    ccdtg_wire_at(bench->sensor, index, &wire);
    const bool acts = high != bench->is_video;
    for (int32_t i = 0; i < 8; i++) {
        if (strcmp(wire.name, NAMES[bench->is_video][i]) != 0)
            continue;
        if (i >= 4 && !acts && time_ns > 0)
            close_gate(bench, i - 4, time_ns);
        if (i >= 4)
            continue;
        set_phases(&bench->ccd, (bench->ccd.holding & ~(1U << i)) | (uint32_t)acts << i);
        const int32_t holding = __builtin_popcount(bench->ccd.holding);
        ck_assert(time_ns == 0 || holding == 2 || holding == 3);
    }
    if (strcmp(wire.name, "FLD") == 0)
        bench->fld = high;
    if (strcmp(wire.name, "HD") == 0 && !high)
        end_line(bench);
}

START_TEST(our_waveforms_pair_the_rows_as_the_picture_does)
{
    g_autoptr(CcdtgCamera) camera = camera_of("%s", PAIRINGS[_i].settings);
    Bench *bench = keep(g_new0(Bench, 1));
    const CcdtgFormat format = ccdtg_camera_advance(camera)->format;
    g_autoptr(GString) first = g_string_new(NULL);
    g_autoptr(GString) second = g_string_new(NULL);
    *bench =
        (Bench){.sensor = format.sensor, .is_video = format.interlaced, .fields = {first, second}};
    ccdtg_camera_start_probe(camera, &(CcdtgProbe){.user = bench, .edge = take_edge});
    for (int32_t field = 0; field < 2; field += format.fields)
        ccdtg_camera_advance(camera);
    for (int32_t field = 0; field < 2; field++)
        ck_assert_msg(g_str_has_prefix(bench->fields[field]->str, PAIRINGS[_i].fields[field]),
                      "field %d has %.40s", field, bench->fields[field]->str);
    /* The dummy line is in even fields only, where FLD is low. */
    ck_assert(!format.interlaced || (bench->fld_at_readout[0] && !bench->fld_at_readout[1]));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_decoder_knows_where_each_row_is_after_any_walk, 0, 60);
    ADD_TABLE_TEST(tests, the_decoder_and_the_register_agree_on_a_wrong_wiring, WIRINGS);
    ADD_LONG_LOOP_TEST(tests, our_waveforms_pair_the_rows_as_the_picture_does, 1,
                       G_N_ELEMENTS(PAIRINGS));
}
