#include "analysis/quality/figures.h"

#include <math.h>
#include <string.h>

#define HIGHER BETTER_HIGHER, 0
#define LOWER BETTER_LOWER, 0
#define NEARER(ideal) BETTER_NEARER, ideal

static const char SOFT[] = "a soft demosaic, a blur, or too much denoising";
static const char SOFT_OR_SWAPPED[] = "a soft demosaic, a blur, or fields woven in the wrong order";
static const char COLOUR[] = "the colour matrix, the white balance or the mosaic's phase";
static const char TONE[] = "the gamma curve or the black level";
static const char NOISE[] = "sharpening, too little denoising, or a mosaic that shows through";
static const char ANY[] = "any stage; the charts tell which";

static const FigureInfo FIGURES[] = {
    {"psnr", "dB", HIGHER, 0.2, ANY},
    {"ssim", "", HIGHER, 0.003, ANY},
    {"delta-e", "", LOWER, 0.1, ANY},

    {"mtf50", "cy/px", HIGHER, 0.015, SOFT},
    {"mtf50-horizontal", "cy/px", HIGHER, 0.015, SOFT},
    {"mtf50-vertical", "cy/px", HIGHER, 0.015, SOFT_OR_SWAPPED},
    {"mtf-nyquist", "", HIGHER, 0.05, SOFT},
    {"overshoot", "%", LOWER, 2, "too much sharpening"},
    {"shift", "px", LOWER, 0.1, "a crop or a filter that is off centre"},

    {"delta-e-mean", "", LOWER, 0.2, COLOUR},
    {"delta-e-max", "", LOWER, 0.5, COLOUR},
    {"delta-e-matched", "", LOWER, 0.2, COLOUR},
    {"delta-e-fitted", "", LOWER, 0.2, "what no matrix can mend: the tone curve, or clipping"},
    {"white-balance-error", "", LOWER, 0.5, "the white-balance gains, or their order"},
    {"exposure-error", "stops", NEARER(0), 0.04, "the white level, or the gamma curve"},
    {"saturation", "%", NEARER(100), 2, "a missing or wrong colour matrix"},
    {"delta-e-N", "", LOWER, 1, COLOUR},

    {"gamma", "", NEARER(1), 0.02, TONE},
    {"tone-error", "L*", LOWER, 0.3, TONE},
    {"black-level", "%", NEARER(0), 0.1, "the black level"},
    {"snr", "dB", HIGHER, 0.5, NOISE},
    {"dynamic-range", "stops", HIGHER, 0.3, NOISE},
    {"tone-N", "L*", NEARER(0), 1, TONE},
    {"snr-N", "dB", HIGHER, 1, NOISE},

    {"false-color", "C*", LOWER, 0.2, "a demosaic that does not follow edges"},
    {"aliasing", "%", LOWER, 0.4, "the demosaic, or fields woven in the wrong order"},
    {"zipper", "%", LOWER, 0.1, "a demosaic that interpolates across edges"},

    {"shading", "%", LOWER, 1, "the shading correction"},
    {"color-shading", "%", LOWER, 1, "the shading correction"},
    {"noise", "%", LOWER, 0.1, NOISE},
    {"chroma-noise", "%", LOWER, 0.2, NOISE},
    {"defects", "", LOWER, 1, "the defect repair"},

    {"smear", "%", NEARER(0), 0.05, "the smear removal"},
    {"highlight-tint", "C*", LOWER, 1, "channels that clip at different levels"},

    {"distortion", "%", NEARER(0), 0.1, "the distortion correction"},
    {"lateral-color", "px", NEARER(0), 0.1, "the correction of lateral colour"},

    {"texture", "%", HIGHER, 2, "too much denoising, or a soft demosaic"},
};

const FigureInfo *figures_at(size_t index)
{
    return index < G_N_ELEMENTS(FIGURES) ? &FIGURES[index] : NULL;
}

bool figures_is_numbered(const FigureInfo *info)
{
    return g_str_has_suffix(info->key, "-N");
}

const FigureInfo *figures_find(const char *key)
{
    for (const FigureInfo *info = FIGURES; info < FIGURES + G_N_ELEMENTS(FIGURES); info++) {
        const size_t stem = strlen(info->key) - 1;
        if (figures_is_numbered(info)
                ? strncmp(key, info->key, stem) == 0 &&
                      g_ascii_string_to_unsigned(key + stem, 10, 1, G_MAXINT32, NULL, NULL)
                : strcmp(key, info->key) == 0)
            return info;
    }
    return NULL;
}

int figures_decimals(const FigureInfo *info)
{
    return strcmp(info->key, "defects") == 0 ? 0 : (int)ceil(-log10(info->tolerance)) + 1;
}

double figures_worsening(const FigureInfo *info, double value, double other)
{
    /* Two infinities have no difference. */
    if (value == other)
        return 0;
    if (info->better == BETTER_NEARER)
        return fabs(value - info->ideal) - fabs(other - info->ideal);
    return info->better == BETTER_HIGHER ? other - value : value - other;
}

void findings_clear(Findings *findings)
{
    g_clear_pointer(&findings->figures, g_array_unref);
    for (int32_t i = 0; i < findings->curve_count; i++)
        g_array_unref(findings->curves[i].points);
    *findings = (Findings){0};
}

static void append(Findings *findings, Figure figure)
{
    figure.info = figures_find(figure.key);
    g_assert(figure.info);
    if (!findings->figures)
        findings->figures = g_array_new(FALSE, FALSE, sizeof(Figure));
    g_array_append_val(findings->figures, figure);
}

void findings_add(Findings *findings, const char *key, double value)
{
    Figure figure = {.value = value};
    g_strlcpy(figure.key, key, sizeof figure.key);
    append(findings, figure);
}

void findings_add_numbered(Findings *findings, const char *stem, int32_t number,
                           const char *subject, double value)
{
    Figure figure = {.subject = subject, .value = value};
    g_snprintf(figure.key, sizeof figure.key, "%s-%d", stem, number);
    append(findings, figure);
}

Curve *findings_add_curve(Findings *findings, const char *name, CurveStyle style)
{
    Curve *curve = &findings->curves[findings->curve_count++];
    *curve = (Curve){name, style, g_array_new(FALSE, FALSE, sizeof(CurvePoint))};
    return curve;
}

void findings_add_point(Curve *curve, double x, double y)
{
    const CurvePoint point = {x, y, 0};
    if (isfinite(x) && isfinite(y))
        g_array_append_val(curve->points, point);
}

const Figure *findings_at(const Findings *findings, size_t index)
{
    return findings->figures && index < findings->figures->len
               ? &g_array_index(findings->figures, Figure, index)
               : NULL;
}

const Figure *findings_find(const Findings *findings, const char *key)
{
    size_t i = 0;
    while (findings_at(findings, i) && strcmp(findings_at(findings, i)->key, key) != 0)
        i++;
    return findings_at(findings, i);
}
