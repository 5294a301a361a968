/* The CXD2492R's two registers, and their 48-bit serial words. D00 is bit 0. */
#pragma once

#include "core/drive/framing.h"

typedef enum {
    CXD2492R_DRAFT = 0,
    CXD2492R_FRAME_A = 1,
    CXD2492R_FRAME_B = 2,
    CXD2492R_FRAME = 3,
    CXD2492R_AF1 = 4,
    CXD2492R_AF2 = 6,
} Cxd2492rMode;

typedef enum {
    CXD2492R_SHUTTER_STOPPED = 0,
    CXD2492R_SHUTTER_ON = 1,
    CXD2492R_SHUTTER_HTSG = 3, /* no readout and no SUB: the exposure goes on */
} Cxd2492rSmd;

typedef enum { CXD2492R_CAM = 0, CXD2492R_SLP = 1, CXD2492R_STB = 3 } Cxd2492rStb;

enum { CXD2492R_SVD_MAX = 0x3FF };

typedef struct {
    Cxd2492rMode mode;
    Cxd2492rSmd smd;
    Standard ptsg;
    uint8_t cdat; /* stages of the AF modes' frame shift */

    uint16_t svd; /* periods without a readout */
    uint16_t shd; /* SUB pulses, less one */
    uint16_t spl; /* the period in which they start */

    uint8_t ldad; /* ADCLK's phase, in quarters of MCKO */
    Cxd2492rStb stb;
} Cxd2492rRegisters;

extern const Cxd2492rRegisters CXD2492R_AFTER_RESET;

/* Whether the first eight bits, the chip enable, address this chip. */
bool cxd2492r_word_is_ours(uint64_t word);

bool cxd2492r_is_control_word(uint64_t word);
/* The word's set bits that lie in no field of its register, and that a reset would clear. */
uint64_t cxd2492r_unused_bits(uint64_t word);

uint64_t cxd2492r_control_word(const Cxd2492rRegisters *registers);
uint64_t cxd2492r_shutter_word(const Cxd2492rRegisters *registers);

/* False, with nothing changed, for another chip's word or a test-mode word. */
bool cxd2492r_apply_word(Cxd2492rRegisters *registers, uint64_t word);
