#include "core/board/mode.h"

const char *mode_name(Mode mode)
{
    static const char *const NAMES[] = {
        [MODE_AUTO] = "auto",       [MODE_FIELD] = "field",     [MODE_FRAME] = "frame",
        [MODE_FRAME_A] = "frame-a", [MODE_FRAME_B] = "frame-b", [MODE_DRAFT] = "draft",
        [MODE_AF1] = "af1",         [MODE_AF2] = "af2"};
    return NAMES[mode];
}
