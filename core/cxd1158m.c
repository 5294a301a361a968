#include "core/cxd1158m.h"

void cxd1158m_start(Cxd1158m *chip, Standard standard, Ticks frame_start)
{
    *chip = (Cxd1158m){.standard = standard, .line_start = frame_start};
}

void cxd1158m_next_line(Cxd1158m *chip, InputQueue *outputs)
{
    const VideoStandard *video = video_standard(chip->standard);
    const Ticks start = chip->line_start;

    if (chip->frame_line == 0)
        input_queue_push(outputs, (Input){.time = start, .kind = INPUT_VD});
    else if (chip->frame_line == video->frame_lines / 2)
        input_queue_push(outputs, (Input){.time = start + video->line_ck / 2, .kind = INPUT_VD});

    chip->line_start += video->line_ck;
    if (++chip->frame_line == video->frame_lines)
        chip->frame_line = 0;
    input_queue_push(outputs, (Input){.time = chip->line_start, .kind = INPUT_HD});
}
