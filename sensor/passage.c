#include "sensor/passage.h"

static bool alike(const Stay *a, const Stay *b)
{
    return a->window.end - a->window.start == b->window.end - b->window.start &&
           a->steady_light == b->steady_light;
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
    for (int32_t i = 0; i < count; i++) {
        const int64_t transfer = passage->first_transfer + i;
        Stay *stay = &passage->stays[i];
        stay->window =
            plate_part_of(plate, (Window){page_transfer_time(page, transfer - output.packets),
                                          page_transfer_time(page, transfer)});
        stay->steady_light = light_amount_without_flicker(light, stay->window);
        stay->light_before = light_so_far;
        stay->run_start = i > 0 && alike(stay, stay - 1) ? stay[-1].run_start : i;
        light_so_far +=
            light->mains_millihertz ? light_amount(light, stay->window) : stay->steady_light;
    }
    passage->stays[count] = (Stay){.light_before = light_so_far};
}

void passage_clear(Passage *passage)
{
    g_clear_pointer(&passage->stays, g_free);
}

const Stay *passage_last_stay(const Passage *passage, OutputLine line)
{
    return &passage->stays[line.first_packet + line.packets - 1 - passage->first_transfer];
}
