#include "sensor/smear/dwell_times.h"

static Ticks length_of(const Stay *stay)
{
    return stay->window.end - stay->window.start;
}

void passage_follow(Passage *passage, const Page *page, int32_t line, int32_t stages,
                    const Plate *plate, const Light *light)
{
    const OutputLine output = g_array_index(page->lines, OutputLine, line);
    if (passage->stays && passage->packets == output.packets)
        return;

    const OutputLine last = g_array_index(page->lines, OutputLine, page->lines->len - 1);
    passage->packets = output.packets;
    passage->first_transfer = output.first_packet + output.packets - stages;
    const int32_t count = (int32_t)(last.first_packet + last.packets - passage->first_transfer);
    passage->stays = g_renew(Stay, passage->stays, count + 1);

    double light_so_far = 0;
    Ticks steady_until = INT64_MIN;
    for (int32_t i = 0; i < count; i++) {
        const int64_t transfer = passage->first_transfer + i;
        Stay *stay = &passage->stays[i];
        stay->window =
            plate_part_of(plate, (Window){page_transfer_time(page, transfer - output.packets),
                                          page_transfer_time(page, transfer)});
        const bool as_long = i > 0 && length_of(stay) == length_of(stay - 1);
        if (as_long && stay->window.end <= steady_until) {
            stay->steady_light = stay[-1].steady_light;
        } else {
            stay->steady_light = light_amount_without_flicker(light, stay->window);
            steady_until = light_steady_until(light, stay->window.start);
        }
        stay->light_before = light_so_far;
        stay->run_start =
            as_long && stay->steady_light == stay[-1].steady_light ? stay[-1].run_start : i;
        light_so_far +=
            light->mains_millihertz ? light_amount(light, stay->window) : stay->steady_light;
    }
    passage->stays[count] = (Stay){.light_before = light_so_far};
}

void passage_clear(Passage *passage)
{
    g_clear_pointer(&passage->stays, g_free);
}
