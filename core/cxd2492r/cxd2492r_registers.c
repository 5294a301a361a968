#include "core/cxd2492r/cxd2492r_registers.h"

typedef struct {
    uint8_t first_bit, bits;
} WordField;

/* From the data sheet. SHD's twelfth bit, D31, is a dummy. */
static const WordField CHIP = {.first_bit = 0, .bits = 8};
static const WordField CTG = {.first_bit = 8, .bits = 2};
static const WordField MODE = {.first_bit = 10, .bits = 3};
static const WordField SMD = {.first_bit = 13, .bits = 2};
static const WordField PTSG = {.first_bit = 15, .bits = 1};
static const WordField CDAT = {.first_bit = 16, .bits = 8};
static const WordField LDAD = {.first_bit = 36, .bits = 2};
static const WordField STB = {.first_bit = 38, .bits = 2};
static const WordField SVD = {.first_bit = 10, .bits = 10};
static const WordField SHD = {.first_bit = 20, .bits = 11};
static const WordField SPL = {.first_bit = 32, .bits = 10};

enum { CHIP_ADDRESS = 0x81, CTG_CONTROL = 0, CTG_SHUTTER = 1 };
static const uint64_t D34 = UINT64_C(1) << 34;

const Cxd2492rRegisters CXD2492R_AFTER_RESET = {.ptsg = STANDARD_NTSC, .ldad = 1};

static uint64_t put(WordField field, uint32_t value)
{
    return (uint64_t)(value & ((1U << field.bits) - 1)) << field.first_bit;
}

static uint16_t get(uint64_t word, WordField field)
{
    return (uint16_t)(word >> field.first_bit & ((1U << field.bits) - 1));
}

uint64_t cxd2492r_control_word(const Cxd2492rRegisters *registers)
{
    return put(CHIP, CHIP_ADDRESS) | put(CTG, CTG_CONTROL) | put(MODE, registers->mode) |
           put(SMD, registers->smd) | put(PTSG, registers->ptsg == STANDARD_PAL) |
           put(CDAT, registers->cdat) | D34 | put(LDAD, registers->ldad) | put(STB, registers->stb);
}

uint64_t cxd2492r_shutter_word(const Cxd2492rRegisters *registers)
{
    return put(CHIP, CHIP_ADDRESS) | put(CTG, CTG_SHUTTER) | put(SVD, registers->svd) |
           put(SHD, registers->shd) | put(SPL, registers->spl);
}

static void apply_control(Cxd2492rRegisters *registers, uint64_t word)
{
    /* The AF modes ignore D10, and SMD 2 means the same as 1. */
    const uint16_t mode = get(word, MODE);
    const uint16_t smd = get(word, SMD);
    registers->mode = (Cxd2492rMode)(mode >= CXD2492R_AF1 ? mode & ~1U : mode);
    registers->smd = smd == 2 ? CXD2492R_SHUTTER_ON : (Cxd2492rSmd)smd;
    registers->ptsg = get(word, PTSG) ? STANDARD_PAL : STANDARD_NTSC;
    registers->cdat = (uint8_t)get(word, CDAT);
    registers->ldad = (uint8_t)get(word, LDAD);
    registers->stb = get(word, STB) & 1 ? (Cxd2492rStb)get(word, STB) : CXD2492R_CAM;
}

bool cxd2492r_word_is_ours(uint64_t word)
{
    return get(word, CHIP) == CHIP_ADDRESS;
}

bool cxd2492r_is_control_word(uint64_t word)
{
    return get(word, CTG) == CTG_CONTROL;
}

uint64_t cxd2492r_unused_bits(uint64_t word)
{
    /* From the data sheet. Control: D24 to D33, D35 and D40 to D47. Shutter: D42 to D47. */
    return word &
           (cxd2492r_is_control_word(word) ? UINT64_C(0xFF0BFF000000) : UINT64_C(0xFC0000000000));
}

bool cxd2492r_apply_word(Cxd2492rRegisters *registers, uint64_t word)
{
    if (!cxd2492r_word_is_ours(word) || get(word, CTG) > CTG_SHUTTER)
        return false;
    if (cxd2492r_is_control_word(word)) {
        apply_control(registers, word);
    } else {
        registers->svd = get(word, SVD);
        registers->shd = get(word, SHD);
        registers->spl = get(word, SPL);
    }
    return true;
}
