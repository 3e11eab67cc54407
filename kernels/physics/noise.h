// The normal numbers of one element in one step, or in a part of a step that was cut.
//
// Parts are numbered as in a binary heap: 1 is the whole step, and part n has the halves 2n and
// 2n + 1. The halves share their parent's impulse by a Brownian bridge, so a cut never redraws it.
#ifndef SF_PHYSICS_NOISE_H
#define SF_PHYSICS_NOISE_H

#include "physics/element.h"
#include "physics/normal.h"
#include "physics/random_lanes.h"

enum { NOISE_NUMBERS = 3 * ELEMENT_POINTS, NOISE_PAIRS = NOISE_NUMBERS / 2 };

// How many times a step was halved to give this part.
SF_INLINE int part_depth(uint32_t part) {
    int depth = 0;
    while (part >>= 1)
        depth++;
    return depth;
}

// Where a part begins or ends, as a share of the step.
SF_INLINE double part_boundary(uint32_t part, bool at_end) {
    const uint32_t parts = 1U << part_depth(part);
    return (double)(part - parts + at_end) / parts;
}

SF_INLINE void normal_pairs(const sf_draw draw[SF_LANES], int pairs, real *normal) {
    uniform_pairs(draw, pairs, normal);
    SF_UNROLL
    for (int i = 0; i < 2 * pairs; i += 2)
        normal_pair(normal[i], normal[i + 1], &normal[i], &normal[i + 1]);
}

SF_FUNCTION void draw_normals(const sf_draw draw[SF_LANES], real normal[NOISE_NUMBERS]) {
    normal_pairs(draw, NOISE_PAIRS, normal);
}

// With a mean of 1.
SF_INLINE real exponential(const sf_draw draw[SF_LANES]) {
    real uniform[2];
    uniform_pairs(draw, 1, uniform);
    return -logarithm(uniform[0]);
}

// A lane's `item` is its element's first node, counted within the realization. The whole step draws
// under part 0, and the bridge across part n under n.
SF_FUNCTION void element_noise(const sf_draw element[SF_LANES], vec3 noise[ELEMENT_POINTS]) {
    sf_draw draw[SF_LANES];
    int deepest = 0;
    EACH_LANE (lane) {
        draw[lane] = element[lane];
        draw[lane].item *= NOISE_PAIRS;
        draw[lane].part = 0;
        const int depth = part_depth(element[lane].part);
        deepest = depth > deepest ? depth : deepest;
    }
    real normal[NOISE_NUMBERS], bridge[NOISE_NUMBERS];
    draw_normals(draw, normal);
    for (int halvings_left = deepest; halvings_left > 0; halvings_left--) {
        real side = splat(0); // stays 0 in a lane whose own halvings begin later
        EACH_LANE (lane) {
            const uint32_t half = element[lane].part >> (halvings_left - 1);
            draw[lane].part = half / 2;
            LANE(side, lane) = half < 2 ? 0 : half % 2 ? -1 : 1;
        }
        draw_normals(draw, bridge);
        for (int i = 0; i < NOISE_NUMBERS; i++)
            normal[i] = pick(side != 0, sqrt(0.5) * (normal[i] + side * bridge[i]), normal[i]);
    }
    for (int g = 0; g < ELEMENT_POINTS; g++)
        noise[g] = vec3_of(normal[3 * g], normal[3 * g + 1], normal[3 * g + 2]);
}

#endif
