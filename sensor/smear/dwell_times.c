#include "sensor/smear/dwell_times.h"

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
    Ticks steady_until = INT64_MIN;
    Dwell dwell = {.window = {0, -1}};
    for (int32_t i = 0; i < count; i++) {
        const int64_t transfer = dwell_times->first_transfer + i;
        const Window window = photocurrent_map_part_of(
            map, (Window){field_record_transfer_time(record, transfer - output.packets),
                          field_record_transfer_time(record, transfer)});
        const bool as_long = window.end - window.start == dwell.window.end - dwell.window.start;
        if (!as_long || window.end > steady_until) {
            const double exposure = light_exposure(&steady, window);
            steady_until = light_steady_until(light, window.start);
            dwell.run_start = as_long && exposure == dwell.steady_exposure ? dwell.run_start : i;
            dwell.steady_exposure = exposure;
        }
        dwell.window = window;
        dwell_times->dwells[i] = dwell;
        dwell.exposure_before +=
            light->mains_millihertz ? light_exposure(light, window) : dwell.steady_exposure;
    }
    dwell_times->dwells[count] = (Dwell){.exposure_before = dwell.exposure_before};
}
