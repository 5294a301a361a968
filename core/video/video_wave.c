#include "core/video/video_wave.h"

#include <math.h>

enum { VIDEO_WIRES(PINOUT_INDEX, SHP, SHD) };

/* In half lines. VD has three equal parts: equalising, broad and again equalising pulses. The data
 * sheet gives their sum. The length of field blanking is assumed. */
static const struct {
    int32_t part, blanking;
} VERTICAL[] = {
    [STANDARD_PAL] = {.part = 5, .blanking = 50}, [STANDARD_NTSC] = {.part = 6, .blanking = 40}};

/* Clamps keep this far inside what they sample (assumed). */
enum { CLAMP_MARGIN_CK = 10 };

Clock video_pixel_clock(const VideoTiming *timing, double pixels, double delay, double width,
                        bool active)
{
    const VideoPlaces *places = timing->places;
    return (Clock){places->h_start_ck + delay * places->pixel_ck, pixels * places->pixel_ck,
                   width * places->pixel_ck, active};
}

SamplingPulses video_sampling_pulses(const VideoPlaces *places)
{
    return (SamplingPulses){.rg_width = 0.2,
                            .starts = {0.25, 0.75},
                            .width = 0.2,
                            .clamp_start_ck = places->ob_start_ck + CLAMP_MARGIN_CK,
                            .clamp_end_ck = places->h_stop_ck - CLAMP_MARGIN_CK};
}

/* The part of the line in which the clocks run, before or after blanking. */
static Wave running_part(const Wave *wave, const VideoPlaces *places, bool after, double delay_ck)
{
    return after ? wave_part(wave, places->h_start_ck + delay_ck, INFINITY)
                 : wave_part(wave, 0, places->h_stop_ck + delay_ck);
}

static void draw_pixels(const Wave *wave, const VideoTiming *timing, bool sampling_level)
{
    const VideoPlaces *places = timing->places;
    const SamplingPulses pulses = video_sampling_pulses(places);
    /* Until they stop for blanking, the clocks continue in the phase of the previous line. */
    for (int32_t side = 0; side < 2; side++) {
        const Wave part = running_part(wave, places, side, 0);
        const double back =
            side ? 0 : -(double)video_standard(timing->standard)->line_ck / places->pixel_ck;
        wave_clock(&part, H1, video_pixel_clock(timing, 1, back, 0.5, true));
        wave_clock(&part, H2, video_pixel_clock(timing, 1, back, 0.5, false));
        wave_clock(&part, RG, video_pixel_clock(timing, 1, back, pulses.rg_width, true));
        for (SampledLevel level = 0; level < SAMPLED_LEVELS; level++) {
            const Wave delayed = running_part(wave, places, side, wave->sampling_delays[level]);
            wave_sampling(&delayed, SHP + (int32_t)level, &pulses, level,
                          video_pixel_clock(timing, 1, back, 0, sampling_level), places->pixel_ck);
        }
    }
    wave_set(wave, H1, places->h_stop_ck, true);
    wave_set(wave, H2, places->h_stop_ck, false);
}

void video_wave_drive(const Wave *wave, const VideoTiming *timing, const DriveLine *line,
                      const Framing *framing, bool sampling_level)
{
    const VideoPlaces *places = timing->places;
    const VerticalClocks clocks = {{XV1, XV2, XV3, XV4}, false, VIDEO_TRANSFER_SPAN_CK};
    wave_vertical(wave, &clocks, line);
    for (int32_t gate = 0; gate < 2; gate++)
        wave_drive_pulse(wave, XSG1 + gate, false,
                         line->open_gates >> gate & 1 ? line->readout : (Pulse){0});
    wave_drive_pulse(wave, XSUB, false, line->sub);
    draw_pixels(wave, timing, sampling_level);

    const bool in_image = framing->image_line != NO_IMAGE_LINE;
    const SamplingPulses pulses = video_sampling_pulses(places);
    wave_pulse(wave, CLP1, true, pulses.clamp_start_ck, pulses.clamp_end_ck);
    wave_pulse(wave, CLP4, true, places->h_start_ck + CLAMP_MARGIN_CK,
               places->dummy_end_ck - CLAMP_MARGIN_CK);
    wave_pulse(wave, PBLK, false, in_image ? places->h_stop_ck : 0,
               in_image ? (double)places->dummy_end_ck : INFINITY);
}

void video_wave_clamps(const Wave *wave, const VideoTiming *timing, int32_t clp2, int32_t clp3)
{
    const VideoPlaces *places = timing->places;
    const double middle = (places->h_stop_ck + places->h_start_ck) / 2.0;
    wave_pulse(wave, clp2, true, places->h_stop_ck + CLAMP_MARGIN_CK, middle - CLAMP_MARGIN_CK);
    wave_pulse(wave, clp3, true, middle + CLAMP_MARGIN_CK, places->h_start_ck - CLAMP_MARGIN_CK);
}

void video_wave_each_count(const Wave *wave, const VideoSync *sync, SyncDrawer draw)
{
    const double reset =
        sync->reset_time == NEVER ? INFINITY : (double)(sync->reset_time - wave->start);
    const Wave before = wave_part(wave, 0, reset);
    const Wave after = wave_part(wave, reset, INFINITY);
    draw(&before, sync, sync->before.line, (double)(sync->before.line_origin - wave->start));
    if (sync->reset_time != NEVER)
        draw(&after, sync, sync->after.line, (double)(sync->after.line_origin - wave->start));
}

void video_wave_hd_vd(const Wave *wave, const VideoSync *sync, int32_t hd, int32_t vd, int32_t line,
                      double origin)
{
    const int32_t vd_halves = 3 * VERTICAL[sync->standard].part;
    wave_pulse(wave, hd, false, origin, origin + 2 * sync->chip->edges[sync->standard].hd_end);
    wave_level(wave, vd, video_sync_field_half(sync->standard, line, 0) >= vd_halves);
    wave_set(wave, vd, origin + sync->video->line_ck / 2.0,
             video_sync_field_half(sync->standard, line, 1) >= vd_halves);
}

void video_wave_sync(const Wave *wave, const VideoSync *sync, const SyncWires *wires, int32_t line,
                     double origin)
{
    const SyncEdges *edges = &sync->chip->edges[sync->standard];
    const int32_t part_halves = VERTICAL[sync->standard].part;
    const double half_ck = sync->video->line_ck / 2.0;
    video_wave_hd_vd(wave, sync, wires->hd, wires->vd, line, origin);

    for (int32_t half = 0; half < 2; half++) {
        const double start = origin + half * half_ck;
        const Wave part = wave_part(wave, half ? start : 0, half ? INFINITY : start + half_ck);
        const int32_t since_vd = video_sync_field_half(sync->standard, line, half);
        const bool in_vd = since_vd < 3 * part_halves;
        /* FLD marks the standard's first field. PAL's starts with a VD in mid-line. */
        const int32_t field = (2 * line + half) / sync->video->frame_lines;
        wave_level(&part, wires->fld, (field % 2 == 0) == (sync->standard == STANDARD_NTSC));

        int32_t sync_end = half ? 0 : edges->sync_end;
        if (in_vd)
            sync_end = since_vd / part_halves == 1 ? edges->broad_end : edges->equalising_end;
        wave_pulse(&part, wires->sync, false, start + 2 * edges->sync_start, start + 2 * sync_end);

        const bool ends_field_blanking =
            since_vd == VERTICAL[sync->standard].blanking && edges->blanks_half_line;
        const double blanking_end =
            half && !ends_field_blanking ? start : start + 2 * edges->blanking_end;
        wave_pulse(&part, wires->blanking, false, start,
                   since_vd < VERTICAL[sync->standard].blanking ? INFINITY : blanking_end);
    }
}
