/* The ways in which a board can read a sensor out. */
#pragma once

typedef enum {
    MODE_AUTO, /* only in the settings, where it stands for the sensor's usual mode */
    MODE_FIELD,
    MODE_FRAME,
    MODE_FRAME_A,
    MODE_FRAME_B,
    MODE_DRAFT,
    MODE_AF1,
    MODE_AF2,
} Mode;

/* As users write it, such as "frame-a". The string is static. */
const char *mode_name(Mode mode);
