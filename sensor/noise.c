#include "sensor/noise.h"

/* One step of SplitMix64. */
static uint64_t mix(uint64_t state)
{
    state += 0x9E3779B97F4A7C15U;
    state = (state ^ state >> 30) * 0xBF58476D1CE4E5B9U;
    state = (state ^ state >> 27) * 0x94D049BB133111EBU;
    return state ^ state >> 31;
}

NoiseKey noise_key(uint32_t seed, NoiseStream stream, int64_t field, int32_t line)
{
    const uint64_t base = mix((uint64_t)stream << 32 | seed);
    const uint64_t key = mix(mix(base + (uint64_t)field) + (uint64_t)line);
    return (NoiseKey){(uint32_t)key, (uint32_t)(key >> 32), (uint32_t)mix(key)};
}
