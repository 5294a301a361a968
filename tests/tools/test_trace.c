/* ccdtg list, timing and trace, with sigrok's decoders as the judge. */
#include "tests/support/suite.h"

/* The widths that the data sheets and the standards give, in us, and how near an edge can be. */
static const struct {
    const char *options, *signal;
    double widths[6];
    double tolerance;
} WIDTHS[] = {
    {"--standard pal", "HDO", {6.41, 57.59}, 0.01},
    {"--standard pal", "VDO", {480, 19520}, 0.5},
    {"--standard pal", "SYNC", {4.7, 59.3, 2.35, 29.65, 27.3, 61.65}, 0.04},
    {"--standard ntsc", "VDO", {572, 16111}, 0.5},
    {"--standard ntsc", "SYNC", {4.7, 58.86, 2.3, 29.48, 27.08, 61.26}, 0.04},
    {"--sensor icx038", "HD", {6.356, 57.2}, 0.002},
    {"--sensor icx039", "CBLK --lines 30-60", {11.771, 52.229}, 0.002},
    {"--mode af2", "HD", {6.389, 120.722, 78.944}, 0.002},
};

START_TEST(sigroks_timing_decoder_finds_the_widths)
{
    run_ok("ccdtg trace %s --signals %s --fields 3 -o out.vcd", WIDTHS[_i].options,
           WIDTHS[_i].signal);
    char *rest = (char *)run_ok("sigrok-cli -i out.vcd -P timing -A timing=time | "
                                "awk '{print $2 * ($3 == \"ms\" ? 1000 : 1)}' | sort -u");
    uint32_t seen = 0;
    for (double width = 0; (width = g_ascii_strtod(rest, &rest)) > 0;) {
        size_t i = 0;
        while (i < G_N_ELEMENTS(WIDTHS[_i].widths) &&
               fabs(WIDTHS[_i].widths[i] - width) > WIDTHS[_i].tolerance)
            i++;
        ck_assert_msg(i < G_N_ELEMENTS(WIDTHS[_i].widths), "a pulse of %g us", width);
        seen |= 1U << i;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(WIDTHS[_i].widths); i++)
        ck_assert_msg((seen >> i & 1) == (WIDTHS[_i].widths[i] > 0), "no pulse of %g us",
                      WIDTHS[_i].widths[i]);
}
END_TEST

static const char *const PORTS[][2] = {
    {"--shutter 1/500", "clk=ED1:mosi=ED2:wordsize=12"},
    {"--sensor icx058 --shutter 1s", "clk=ED1:mosi=ED2:wordsize=12"},
    {"--mode frame --shutter 1/500", "clk=SCK:mosi=SSI:cs=SEN:wordsize=48"},
    {"--mode af1 --af-shift 165 --shutter 0.3s", "clk=SCK:mosi=SSI:cs=SEN:wordsize=48"},
};

START_TEST(sigroks_spi_decoder_reads_the_words_that_timing_prints)
{
    const char *printed =
        run_ok("ccdtg timing --json %s | jq -r '.words[]' | sed 's/0x0*//'", PORTS[_i][0]);
    run_ok("ccdtg trace %s --lines 0-1 -o out.vcd", PORTS[_i][0]);
    ck_assert_str_eq(run_ok("sigrok-cli -i out.vcd -P spi:%s:cpol=1:cpha=1:bitorder=lsb-first -A "
                            "spi=mosi-data | sed 's/.* 0*//'",
                            PORTS[_i][1]),
                     printed);
    ck_assert_uint_gt(strlen(printed), 3);
}
END_TEST

/* Every pin of each data sheet but its supplies, and the CXD1158M's filter amplifier. */
static const char *const PINS[][2] = {
    {"icx057ak", "OSCO OSCI EF ED0 ED1 ED2 SMD1 SMD2 XVCT D1 D2 D3 D4 A5 A4 A3 A0 A1 A2 RG H1 H2 "
                 "XSUB XV2 XV1 XSG1 XV3 XSG2 XV4 "
                 "TEST2 MCK XSHP XSHD XSP1 XSP2 XSH1 XSH2 XDL1 XDL2 BFG CLP1 CLP2 CLP3 CLP4 PBLK "
                 "ID WEN GM CL PS HD VD HTSG TEST XCK CK "
                 "HDO VDO SYNC XBLK XBFO HR VR LR EXT CLKI CLKO FLD LALT MODE XWHD CPO VINT COMP "
                 "FSCI FSCO SC1 SC2 BSC"},
    {"icx039", "HD VD CL D1 D2 TST1 TRIG OSCI OSCO CKIN ENB ED0 ED1 ED2 PS H1 H2 RG XSUB XV1 XV2 "
               "XV3 XV4 XSG1 XSG2 SHP SHD "
               "CLP1 CLP2 CLP3 CLP4 PBLK HR VR HTSG EXT TST13 CBLK SYNC"},
    {"icx252aq", "RST SNCSL ID WEN SSGSL RG H1 H2 XSHP XSHD XRS PBLK CLPDM OBCLP ADCLK CKO CKI "
                 "OSCO OSCI MCKO SSI SCK SEN VD HD "
                 "TEST1 V2 V4 V1A V1B V3A V3B SUB TEST2 V1A_VH V1B_VH V3A_VH V3B_VH"},
};

START_TEST(a_trace_has_every_pin_and_clocks_only_when_asked)
{
    const char *channels = "sigrok-cli -i out.vcd --show | awk '/^- / {printf \"<%s>\", substr($2, "
                           "1, length($2) - 1)}'";
    const char *all = run_ok("ccdtg trace --sensor %s --clocks --lines 0 -o out.vcd && %s",
                             PINS[_i][0], channels);
    g_auto(GStrv) pins = g_strsplit(PINS[_i][1], " ", -1);
    for (char **pin = pins; *pin; pin++) {
        const char *name = keep(g_strdup_printf("<%s>", *pin));
        assert_contains(all, name);
    }
    const char *usual = run_ok("ccdtg trace --sensor %s -o out.vcd && %s", PINS[_i][0], channels);
    ck_assert(strstr(usual, "<PBLK>") && !strstr(usual, "<H1>"));
    run_ok("grep -qx '$timescale 1 ns $end' out.vcd && ! grep '$var' out.vcd | grep -v '^$var wire "
           "1 '");
}
END_TEST

START_TEST(lines_and_fields_bound_a_trace)
{
    const char *ends = "grep '^#' out.vcd | sed -n '1p;$p' | xargs";
    ck_assert_str_eq(run_ok("ccdtg trace --fields 2 -o out.vcd && %s", ends), "#0 #40000000\n");
    ck_assert_str_eq(run_ok("ccdtg trace --lines 10-19 -o out.vcd && %s", ends),
                     "#640000 #1280000\n");
    ck_assert_str_eq(run_ok("ccdtg trace --mode frame --fields 1 -o out.vcd && %s", ends),
                     "#0 #120000000\n");
}
END_TEST

START_TEST(a_trace_of_later_lines_starts_with_the_levels_of_the_whole)
{
    const char *levels =
        "awk '/^#/ {if (substr($0, 2) + 0 > from) exit} /^[01]/ {level[substr($0, 2)] = $0} "
        "END {for (wire in level) print level[wire]}' from=$(grep -m1 -oP '^#\\K.*' part.vcd)";
    run_ok("ccdtg trace --sensor %s --lines 17 --clocks -o part.vcd && ccdtg trace --sensor %s "
           "--lines 0-17 --clocks -o whole.vcd",
           PINS[_i][0], PINS[_i][0]);
    const char *part = run_ok("%s part.vcd | sort", levels);
    ck_assert_uint_gt(strlen(part), 90);
    ck_assert_str_eq(part, run_ok("%s whole.vcd | sort", levels));
}
END_TEST

START_TEST(a_chart_is_svg_with_a_lane_for_each_signal)
{
    run_ok("ccdtg trace --mode af1 --lines 0-30 --signals vd,v1a -o out.svg && rsvg-convert "
           "out.svg > out.png");
    ck_assert_str_eq(run_ok("grep -oP '>\\K[A-Z0-9_]{2,}(?=<)' out.svg | grep V | xargs"),
                     "VD V1A V1A_VH\n");
}
END_TEST

START_TEST(list_and_timing_tell_the_data_sheets_figures)
{
    ck_assert_str_eq(run_ok("ccdtg list --json | jq -c '[.formats[].sensor] | unique | length'"),
                     "12\n");
    ck_assert_str_eq(run_ok("ccdtg list --json --sensor icx038 --mode field | jq -c '.formats[] | "
                            "[.chip, .total, .effective, .\"frame-rate\"]'"),
                     "[\"CXD1261AR\",[812,508],[768,494],[30000,1001]]\n");
    ck_assert_str_eq(run_ok("ccdtg timing --json --standard ntsc --shutter 1/500 | jq -c "
                            "'[.registers.LOAD, .words, (1e9 / .\"exposure-time\" | round)]'"),
                     "[280,[\"0x518\"],499]\n");
    assert_contains(run_ok("ccdtg timing --shutter 1/500"), "LOAD=0E6h");
}
END_TEST

static const char *const MISTAKES[][2] = {
    {"", "with -o"},
    {"-o x.png", ".vcd, .csv or .svg"},
    {"-o x.vcd --signals HD,SEN", "no signal \"SEN\""},
    {"-o x.vcd --lines 9-3", "rising range"},
    {"-o x.vcd --lines 700 --fields 1", "only 313 lines"},
    {"-o x.vcd --fields -1", "1 or more"},
    {"-o x.svg --fields 100 --clocks", "at most 4000000 edges"},
    {"-o x.svg --fields 2000000000 --signals VD", "at most 4000000 edges"},
    {"-o x.svg --lines 100000-200000 --clocks", "at most 4000000 edges"},
    {"-o absent/x.vcd", "No such file"},
};

START_TEST(mistakes_get_a_message_and_leave_no_file)
{
    const Run result = run("ulimit -t 30; ccdtg trace %s", MISTAKES[_i][0]);
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, MISTAKES[_i][1]);
    ck_assert_str_eq(run_ok("find -name 'x.*'"), "");
}
END_TEST

START_TEST(analogue_signals_are_real_variables)
{
    const char *header = run_ok("ccdtg trace --signals VOUT,CDS,CVBS,RG --lines 100 --noise fast "
                                "--shp-delay 2 -o analogue.vcd && "
                                "grep -F '$var' analogue.vcd | awk '{print $2, $5}' | sort");
    ck_assert_str_eq(header, "real CDS\nreal CVBS\nreal VOUT\nwire RG\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, analogue_signals_are_real_variables);
    ADD_TABLE_TEST(tests, sigroks_timing_decoder_finds_the_widths, WIDTHS);
    ADD_TABLE_TEST(tests, sigroks_spi_decoder_reads_the_words_that_timing_prints, PORTS);
    ADD_TABLE_TEST(tests, a_trace_has_every_pin_and_clocks_only_when_asked, PINS);
    tcase_add_test(tests, lines_and_fields_bound_a_trace);
    ADD_TABLE_TEST(tests, a_trace_of_later_lines_starts_with_the_levels_of_the_whole, PINS);
    tcase_add_test(tests, a_chart_is_svg_with_a_lane_for_each_signal);
    tcase_add_test(tests, list_and_timing_tell_the_data_sheets_figures);
    ADD_TABLE_TEST(tests, mistakes_get_a_message_and_leave_no_file, MISTAKES);
}
