#include "sensor/noise.h"

/* One step of SplitMix64. */
static uint64_t mix(uint64_t state)
{
    state += 0x9E3779B97F4A7C15U;
    state = (state ^ state >> 30) * 0xBF58476D1CE4E5B9U;
    state = (state ^ state >> 27) * 0x94D049BB133111EBU;
    return state ^ state >> 31;
}

uint64_t noise_field_seed(uint32_t seed, NoiseStream stream, int64_t field)
{
    return mix(mix((uint64_t)stream << 32 | seed) + (uint64_t)field);
}

NoiseKey noise_line_key(uint64_t field_seed, int32_t line)
{
    const uint64_t key = mix(field_seed + (uint64_t)line);
    return (NoiseKey){(uint32_t)key, (uint32_t)(key >> 32), (uint32_t)mix(key)};
}
