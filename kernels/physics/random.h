// Random numbers as a pure function of what they are for (Philox 4x32-10).
//
// The key and the counter are laid out as cuRAND lays out its seed, offset and subsequence, and
// the words become numbers as in curand_normal2_double, so a GPU draws the same stream.
#ifndef SF_PHYSICS_RANDOM_H
#define SF_PHYSICS_RANDOM_H

#include "physics/real.h"

#include <Random123/array.h>

// Every use of random numbers has a stream of its own. The values are part of the results.
typedef enum {
    SF_STREAM_GEOMETRY = 0,
    SF_STREAM_THERMAL = 1,
    SF_STREAM_BENDING = 2,
    SF_STREAM_LINKS = 3,
    SF_STREAM_REBOUNDS = 4,
    SF_STREAM_JITTER = 5,
} sf_stream;

typedef struct {
    uint64_t seed;
    uint32_t realization;
    sf_stream stream; // 4 bits
    uint64_t step;    // 40 bits
    uint32_t part;    // 18 bits: which part of a step that was cut
    uint32_t item;
} sf_draw;

SF_INLINE struct r123array4x32 counter_of(sf_draw draw) {
    const uint32_t purpose =
        (uint32_t)draw.stream << 26 | draw.part << 8 | (uint32_t)(draw.step >> 32);
    const struct r123array4x32 counter = {
        {draw.item, purpose, (uint32_t)draw.step, draw.realization}};
    return counter;
}

// For a draw that has more to tell it from others than the counter holds.
SF_INLINE uint64_t key_with(uint64_t seed, uint64_t rest) {
    return seed ^ (rest + 1) * 0x9e3779b97f4a7c15U;
}

// Uniform in (0, 1], with 53 bits.
SF_INLINE double uniform_of(uint32_t low, uint32_t high) {
    return (double)(int64_t)(low ^ (uint64_t)high << 21) * 0x1p-53 + 0x1p-54;
}

// Random123's Philox and cuRAND's cannot share a file: each has a mulhilo32.
#ifndef __CUDACC__
#include <Random123/philox.h>

SF_INLINE philox4x32_key_t key_of(sf_draw draw) {
    const philox4x32_key_t key = {{(uint32_t)draw.seed, (uint32_t)(draw.seed >> 32)}};
    return key;
}

// Two independent numbers.
SF_INLINE void uniform_pair(sf_draw draw, double *first, double *second) {
    const philox4x32_ctr_t word = philox4x32(counter_of(draw), key_of(draw));
    *first = uniform_of(word.v[0], word.v[1]);
    *second = uniform_of(word.v[2], word.v[3]);
}
#endif

#endif
