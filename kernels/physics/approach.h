// Where two filaments first meet on a straight move, or else come closest. One lane only.
//
// Beside a tip that depends on the move: a tip that is thin beside a step mostly misses the
// filament that it points at. Each filament is taken as straight round its closest point at the
// start.
#ifndef SF_PHYSICS_APPROACH_H
#define SF_PHYSICS_APPROACH_H

#include "physics/closest.h"

// A meeting is found to this share of R1 + R2, or of the move's length.
#define MEETING_GAP 0.02
#define SHORTEST_ADVANCE 0.004
#define LONGEST_ADVANCE 0.125

// Arc lengths count from `point`.
typedef struct {
    vec3 point, tangent;
    vec3 move, turn; // of those
    double from, to;
} moving_stretch;

typedef struct {
    double arc_length[2];
    bool is_at_end[2]; // of the stretch
    vec3 offset;       // from the second's point to the first's
} approach;

SF_INLINE approach approach_at(const moving_stretch piece[2], double time) {
    vec3 start[2], along[2];
    for (int side = 0; side < 2; side++) {
        const moving_stretch *own = &piece[side];
        const vec3 tangent = direction(axpy(time, own->turn, own->tangent));
        start[side] = axpy(own->from, tangent, axpy(time, own->move, own->point));
        along[side] = scale(own->to - own->from, tangent);
    }
    const closest nearest = closest_on_segments(start[0], along[0], start[1], along[1]);
    approach found;
    for (int side = 0; side < 2; side++) {
        const double u = side ? nearest.v : nearest.u;
        found.arc_length[side] = (1 - u) * piece[side].from + u * piece[side].to;
        found.is_at_end[side] = u == 0 || u == 1;
    }
    found.offset = nearest.offset;
    return found;
}

// No stride is longer than the gap allows at the greatest speed of any point.
SF_FUNCTION approach first_approach(const moving_stretch piece[2], double radii) {
    double speed = length_of(sub(piece[0].move, piece[1].move));
    for (int side = 0; side < 2; side++)
        speed += greater(-piece[side].from, piece[side].to) * length_of(piece[side].turn);
    approach best = approach_at(piece, 0);
    double distance = length_of(best.offset);
    for (double time = 0; time < 1 && distance > (1 + MEETING_GAP) * radii;) {
        const double stride = (distance - (1 - MEETING_GAP) * radii) / (speed + SF_TINY);
        time = lesser(time + clamp(stride, SHORTEST_ADVANCE, LONGEST_ADVANCE), 1);
        const approach now = approach_at(piece, time);
        distance = length_of(now.offset);
        if (distance < length_of(best.offset))
            best = now;
    }
    return best;
}

#endif
