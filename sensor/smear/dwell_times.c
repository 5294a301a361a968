#include "sensor/smear/dwell_times.h"

static Ticks length_of(const Dwell *dwell)
{
    return dwell->window.end - dwell->window.start;
}

void dwell_times_follow(DwellTimes *dwell_times, const FieldRecord *record, int32_t line,
                        int32_t stages, const PhotocurrentMap *map, const Light *light)
{
    const OutputLine output = g_array_index(record->lines, OutputLine, line);
    if (dwell_times->dwells && dwell_times->packets == output.packets)
        return;

    const OutputLine last = g_array_index(record->lines, OutputLine, record->lines->len - 1);
    dwell_times->packets = output.packets;
    dwell_times->first_transfer = output.first_packet + output.packets - stages;
    const int32_t count = (int32_t)(last.first_packet + last.packets - dwell_times->first_transfer);
    dwell_times->dwells = g_renew(Dwell, dwell_times->dwells, count + 1);

    Light steady = *light;
    steady.mains_millihertz = 0;
    double exposure_so_far = 0;
    Ticks steady_until = INT64_MIN;
    for (int32_t i = 0; i < count; i++) {
        const int64_t transfer = dwell_times->first_transfer + i;
        Dwell *dwell = &dwell_times->dwells[i];
        dwell->window = photocurrent_map_part_of(
            map, (Window){field_record_transfer_time(record, transfer - output.packets),
                          field_record_transfer_time(record, transfer)});
        const bool as_long = i > 0 && length_of(dwell) == length_of(dwell - 1);
        if (as_long && dwell->window.end <= steady_until) {
            dwell->steady_exposure = dwell[-1].steady_exposure;
        } else {
            dwell->steady_exposure = light_exposure(&steady, dwell->window);
            steady_until = light_steady_until(light, dwell->window.start);
        }
        dwell->exposure_before = exposure_so_far;
        dwell->run_start = as_long && dwell->steady_exposure == dwell[-1].steady_exposure
                               ? dwell[-1].run_start
                               : i;
        exposure_so_far +=
            light->mains_millihertz ? light_exposure(light, dwell->window) : dwell->steady_exposure;
    }
    dwell_times->dwells[count] = (Dwell){.exposure_before = exposure_so_far};
}
