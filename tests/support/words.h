/* The CXD2492R's serial words, put together from the data sheet's bit numbers. */
#pragma once

#include <stdint.h>

enum { DRAFT, FRAME_A, FRAME_B, FRAME, AF1, AF2 = 6 };
enum { STOPPED, SHUTTER_ON, HTSG_MODE = 3 };

#define SLEEP_BITS (UINT64_C(1) << 38)
#define STANDBY_BITS (UINT64_C(3) << 38)

/* With the PAL pattern, and D34 and LDAD as a reset leaves them. */
static inline uint64_t control_word(uint64_t mode, uint64_t smd, uint64_t cdat)
{
    return 0x81 | mode << 10 | smd << 13 | 1 << 15 | cdat << 16 | UINT64_C(1) << 34 |
           UINT64_C(1) << 36;
}

static inline uint64_t shutter_word(uint64_t svd, uint64_t shd, uint64_t spl)
{
    return 0x81 | 1 << 8 | svd << 10 | shd << 20 | spl << 32;
}
