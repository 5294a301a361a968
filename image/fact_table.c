/* Names each member of CcdtgFacts. The GStreamer meta and the JSON files are made from these. */
#include "ccdtg.h"

#define MEMBER(member) offsetof(CcdtgFacts, member), sizeof(((CcdtgFacts *)NULL)->member)
#define FACT(type, name, member)                                                                   \
    {                                                                                              \
        name, CCDTG_FACT_##type, 1, MEMBER(member)                                                 \
    }
#define SECOND_FIELD(type, name, member)                                                           \
    {                                                                                              \
        name, CCDTG_FACT_##type, 2, MEMBER(field[1].member)                                        \
    }
/* NOLINTBEGIN(bugprone-macro-parentheses): `member` is a name, not an expression. */
#define RECTANGLE(name, member)                                                                    \
    FACT(INT, name "-x", member.x), FACT(INT, name "-y", member.y),                                \
        FACT(INT, name "-width", member.width), FACT(INT, name "-height", member.height)
/* NOLINTEND(bugprone-macro-parentheses) */

static const CcdtgFactInfo FACTS[] = {
    FACT(UINT64, "sequence", sequence),
    FACT(TEXT, "sensor", sensor),
    FACT(TEXT, "mode", mode),
    FACT(TEXT, "standard", standard),
    FACT(TEXT, "cfa", cfa),
    FACT(TEXT, "channels", channels),
    FACT(INT, "fields", fields),
    FACT(BOOLEAN, "interlaced", interlaced),
    FACT(UINT64, "exposure-time", field[0].exposure_ns),
    FACT(INT64, "exposure-start", field[0].exposure_start_ns),
    FACT(BOOLEAN, "valid", field[0].valid),
    SECOND_FIELD(UINT64, "exposure-time-2", exposure_ns),
    SECOND_FIELD(INT64, "exposure-start-2", exposure_start_ns),
    SECOND_FIELD(BOOLEAN, "valid-2", valid),
    FACT(DOUBLE, "gain", gain_db),
    FACT(DOUBLE, "f-number", f_number),
    FACT(DOUBLE, "luminance", luminance),
    FACT(DOUBLE, "color-temperature", color_temperature),
    FACT(UINT, "black-level", black_level),
    FACT(UINT, "white-level", white_level),
    FACT(DOUBLE, "millivolts-per-code", millivolts_per_code),
    FACT(INT, "bit-depth", bit_depth),
    FACT(INT, "width", width),
    FACT(INT, "height", height),
    RECTANGLE("effective", effective),
    RECTANGLE("picture", picture),
    RECTANGLE("ob-columns", ob_columns),
    RECTANGLE("ob-lines", ob_lines),
    FACT(DOUBLES, "white-balance", white_balance),
    FACT(DOUBLES, "color-matrix", color_matrix),
    FACT(DOUBLE, "nominal-white", nominal_white),
    FACT(DOUBLE, "noise-shot", noise_shot),
    FACT(DOUBLE, "noise-read", noise_read),
};

const CcdtgFactInfo *ccdtg_fact_at(size_t index)
{
    return index < G_N_ELEMENTS(FACTS) ? &FACTS[index] : NULL;
}
