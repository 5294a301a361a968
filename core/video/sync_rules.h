/* Checks the periods and widths of sync that comes from outside. The periods are from the data
 * sheet, and the tolerances are assumed. A wrong period is reported once, and again only after a
 * right one. */
#pragma once

#include "core/drive/pins.h"
#include "core/drive/timing_checker.h"
#include "core/video/video_standard.h"

/* A time of 0 means that there has been no such edge, so a zeroed struct is a fresh start. */
typedef struct {
    int64_t hd_fell_ns, hd_period_ns;
    int64_t vd_fell_ns;      /* 0 again once VD has risen */
    int64_t period_start_ns; /* the last fall of VD that the chip counts lines from */
    int32_t lines_without_vd;
    bool hd_is_wrong, vd_is_wrong, vd_is_narrow;
} SyncRules;

/* The same for HR or VR. */
typedef struct {
    int64_t fell_ns, period_ns;
    bool is_wrong;
} ResetPeriod;

/* Stores `wrong`, and returns whether it has just become true. */
bool sync_rules_is_new_fault(bool *was_wrong, bool wrong);

/* At a fall of HD. A line may be up to 5 % long, and as short as `shortest_ck`. */
void sync_rules_check_hd(SyncRules *rules, int64_t now_ns, int32_t line_ck, int32_t shortest_ck,
                         const TimingChecker *checker);
/* At a fall of HD, while a VD is due. */
void sync_rules_await_vd(SyncRules *rules, int64_t now_ns, int32_t most_lines,
                         const TimingChecker *checker);
/* At a rise of VD. */
void sync_rules_check_vd_width(SyncRules *rules, int64_t now_ns, int32_t line_ck,
                               const TimingChecker *checker);

/* Makes the checks above at any edge of a video chip's HD or VD. At a fall of VD, `halves` is the
 * number of half lines since the previous fall, or 0 if the chip has lost count. */
void sync_rules_check_video(SyncRules *rules, const Input *edge, int32_t halves, Standard standard,
                            const TimingChecker *checker);

/* At a fall of HR or VR. A single reset may come at any time, but resets that come at a steady
 * period must be a whole number of lines or fields apart. */
void sync_rules_check_reset(ResetPeriod *reset, const Input *fall, Standard standard,
                            const TimingChecker *checker);
