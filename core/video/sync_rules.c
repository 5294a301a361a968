#include "core/video/sync_rules.h"

#include <math.h>

/* Wide enough for a logic analyser that samples at 500 kHz. */
static const double LINE_TOLERANCE = 0.05;
/* Enough for a source that is not interlaced, and far less than lies between the standards. */
static const double FIELD_TOLERANCE = 0.02;

static double duration_ns(const TimingChecker *checker, double ck)
{
    return ck * clock_duration_s(checker->timebase.rate, 1) * 1e9;
}

/* Numbers have a decimal point, whatever the program's locale. */
static void report_period(const TimingChecker *checker, int64_t now_ns, const char *pin,
                          double period, const char *unit, double expected)
{
    char texts[2][G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(texts[0], sizeof texts[0], "%.12g", round(period * 100) / 100);
    g_ascii_formatd(texts[1], sizeof texts[1], "%.12g", round(expected * 100) / 100);
    timing_checker_report(checker, now_ns, "%s period %s %s, expected %s", pin, texts[0], unit,
                          texts[1]);
}

bool sync_rules_is_new_fault(bool *was_wrong, bool wrong)
{
    const bool is_new = wrong && !*was_wrong;
    *was_wrong = wrong;
    return is_new;
}

void sync_rules_check_hd(SyncRules *rules, int64_t now_ns, int32_t line_ck, int32_t shortest_ck,
                         const TimingChecker *checker)
{
    const int64_t before_ns = rules->hd_fell_ns;
    rules->hd_fell_ns = now_ns;
    if (before_ns <= 0 || !checker->notes)
        return;
    const double period_ns = (double)(now_ns - before_ns);
    const double line_ns = duration_ns(checker, line_ck);
    /* Both edges were rounded to a nanosecond. */
    const bool wrong = period_ns + 1 < duration_ns(checker, shortest_ck) ||
                       period_ns > line_ns * (1 + LINE_TOLERANCE);
    /* A short line that is allowed does not show that HD has come right. */
    if (!wrong && period_ns < line_ns * (1 - LINE_TOLERANCE))
        return;
    rules->hd_period_ns = now_ns - before_ns;
    if (sync_rules_is_new_fault(&rules->hd_is_wrong, wrong))
        report_period(checker, now_ns, "HD", period_ns / 1000, "\u00B5s", line_ns / 1000);
}

void sync_rules_await_vd(SyncRules *rules, int64_t now_ns, int32_t most_lines,
                         const TimingChecker *checker)
{
    if (rules->lines_without_vd <= most_lines && rules->lines_without_vd++ == most_lines)
        timing_checker_report(checker, now_ns, "HD has run for %d lines with no VD", most_lines);
}

void sync_rules_check_vd_width(SyncRules *rules, int64_t now_ns, int32_t line_ck,
                               const TimingChecker *checker)
{
    const int64_t fell_ns = rules->vd_fell_ns;
    rules->vd_fell_ns = 0;
    if (fell_ns <= 0 || !checker->notes)
        return;
    /* VD must be low for one line: ours, or the source's own if that is shorter. */
    const int64_t line_ns = (int64_t)duration_ns(checker, line_ck);
    const int64_t least_ns = rules->hd_period_ns ? MIN(line_ns, rules->hd_period_ns) : line_ns;
    if (sync_rules_is_new_fault(&rules->vd_is_narrow, now_ns - fell_ns + 1 < least_ns))
        timing_checker_report(checker, now_ns,
                              "VD is low for %" G_GINT64_FORMAT
                              " ns, and must be for at least one line of %" G_GINT64_FORMAT,
                              now_ns - fell_ns, least_ns);
}

static void check_video_vd(SyncRules *rules, int64_t now_ns, int32_t halves, int32_t frame_lines,
                           const TimingChecker *checker)
{
    const bool has_hd = rules->lines_without_vd > 0;
    /* Lines of a wrong length, and a pause that lost the count, have been reported already. */
    const bool judged =
        rules->period_start_ns > 0 && (!has_hd || (halves > 0 && !rules->hd_is_wrong));
    if (judged && sync_rules_is_new_fault(&rules->vd_is_wrong, halves != frame_lines)) {
        if (has_hd)
            report_period(checker, now_ns, "VD", halves / 2.0, "lines", frame_lines / 2.0);
        else
            timing_checker_report(checker, now_ns, "VD falls again with no HD since its last fall");
    }
    rules->period_start_ns = rules->vd_fell_ns = now_ns;
    rules->lines_without_vd = 0;
}

void sync_rules_check_video(SyncRules *rules, const Input *edge, int32_t halves, Standard standard,
                            const TimingChecker *checker)
{
    const VideoStandard *video = video_standard(standard);
    if (edge->pin == PIN_VD && edge->high) {
        sync_rules_check_vd_width(rules, edge->time_ns, video->line_ck, checker);
    } else if (edge->pin == PIN_VD) {
        check_video_vd(rules, edge->time_ns, halves, video->frame_lines, checker);
    } else if (!edge->high) {
        sync_rules_check_hd(rules, edge->time_ns, video->line_ck,
                            (int32_t)ceil(video->line_ck * (1 - LINE_TOLERANCE)), checker);
        sync_rules_await_vd(rules, edge->time_ns, video->frame_lines, checker);
    }
}

void sync_rules_check_reset(ResetPeriod *reset, const Input *fall, Standard standard,
                            const TimingChecker *checker)
{
    const int64_t before_ns = reset->period_ns;
    reset->period_ns = reset->fell_ns > 0 ? fall->time_ns - reset->fell_ns : 0;
    reset->fell_ns = fall->time_ns;
    if (before_ns <= 0 || !checker->notes)
        return;

    const VideoStandard *video = video_standard(standard);
    const bool by_line = fall->pin == PIN_HR;
    const double unit_ns =
        duration_ns(checker, by_line ? video->line_ck : (double)video_frame_ticks(standard) / 2);
    const double tolerance_ns = unit_ns * (by_line ? LINE_TOLERANCE : FIELD_TOLERANCE);
    const double period_ns = (double)reset->period_ns;
    const double expected_ns = fmax(1, round(period_ns / unit_ns)) * unit_ns;
    const double shown_ns = by_line ? 1e3 : 1e6;
    if (fabs(period_ns - (double)before_ns) <= tolerance_ns &&
        sync_rules_is_new_fault(&reset->is_wrong, fabs(period_ns - expected_ns) > tolerance_ns))
        report_period(checker, fall->time_ns, by_line ? "HR" : "VR", period_ns / shown_ns,
                      by_line ? "\u00B5s" : "ms", expected_ns / shown_ns);
}
