// The rebound of two filaments that meet within a step. One lane only.
//
// Backward Euler leaves them where they met, so they pile up in contact and exclude no volume. The
// true path has been pushed back by as much as the free one dipped into the wall. That free path is
// a Brownian bridge, whose lowest point can be drawn (Lepingle 1995). With the gaps g0 and g1 at
// the two ends of the step, the gap's compliance w, and an exponential random number E, the push F
// obeys
//
//     g1 (g0 / w + F) = kT E,  or F = 0 if g1 is larger than that.
//
// This is exact at a flat wall, for any step and any steady load. Under a large load F it gives
// Boltzmann's gap kT E / F, so a pressed contact is not pushed apart. And it is the gradient of a
// convex energy, so the step is still a minimum.
#ifndef SF_PHYSICS_REBOUND_H
#define SF_PHYSICS_REBOUND_H

#include "physics/rebound_law.h"
#include "physics/spring.h"

// The wall is a plane, but a tip is round, and a path that passes it has few chances to dip in. So
// the threshold grows by this times the angle that the free move turns round the tip. The value is
// the one that best fits the pressure of hard rods, from 5 to 150 diameters long.
#define TIP_RELIEF 4.5

// A wall gives way under thermal forces by this share of its softness.
#define WALL_GIVE 0.2

// The softness of a hard wall, in R1 + R2. A step that moves less than its give resolves it.
#define HARD_SOFTNESS 0.05

// In softnesses. A step that moves less than this resolves a penalty, and its wall recedes.
#define RESOLVING_MOVE 0.05

// In kT.
#define IMPASSABLE 6

// ---- The law -----------------------------------------------------------------------------------

// The force with which the distance becomes free_distance + compliance * force.
SF_INLINE double rebound_force(const sf_rebound_law *law, double free_distance, double compliance) {
    const double gap = free_distance - law->wall, excess = law->heat - gap * law->threshold;
    if (!(excess > 0))
        return 0;
    const double yield = compliance + law->give, held = yield * law->threshold;
    const double surd = sqrt((gap - held) * (gap - held) + 4 * yield * law->heat);
    return gap + held > 0 ? 2 * excess / (gap + held + surd) : (surd - gap - held) / (2 * yield);
}

SF_INLINE repulsion rebound_at(const sf_rebound_law *law, double distance) {
    const double force = rebound_force(law, distance, 0), whole = force + law->threshold;
    const repulsion r = {0.5 * law->give * force * force +
                             law->heat * (log1p(force / law->threshold) - force / whole),
                         force, force > 0 ? 1 / (law->give + law->heat / (whole * whole)) : 0};
    return r;
}

// ---- Its wall ----------------------------------------------------------------------------------

// The force of the penalty and the core in such an encounter. A tip has about half a crossing's.
SF_INLINE double encounter_force(const sf_contact_model *model, sf_encounter e, double distance) {
    const double core = crossing_core(model, e.radii, distance).force;
    const double line =
        model->at_closest_points ? 0 : crossing_penalty(model, e.radii, distance).force;
    const bool is_point = e.tips > 0 ? model->endpoints : model->at_closest_points;
    return (line + core) * (e.tips > 0 ? 0.5 : 1 / greater(e.sine, 0.1)) +
           (is_point ? point_law(model, distance - e.radii).force : 0);
}

// How far inside the penalty's reach a hard wall excludes as much as the penalty does: the
// integral of Boltzmann's factor (Barker and Henderson 1967). The strides follow its fall. It is
// infinite if thermal motion passes through the penalty, as it may without a core.
SF_FUNCTION double softness_of(const sf_contact_model *model, sf_encounter e, double kT) {
    const double reach = e.radii + model->smoothing_gap;
    double depth = 0, energy = 0, softness = 0, stride = 0.01 * reach;
    while (energy < IMPASSABLE && depth + stride < reach) {
        const double rise = stride * encounter_force(model, e, reach - depth - 0.5 * stride) / kT;
        if (rise > 1 && stride > 1e-3 * reach) {
            stride *= 0.5;
            continue;
        }
        softness += stride / (1 + rise * (0.5 + rise / 12)) * exp(-energy);
        energy += rise;
        depth += stride;
        stride = lesser(rise < 0.3 ? 2 * stride : stride, 0.08 * reach);
    }
    return energy < IMPASSABLE && model->core == 0 ? INFINITY : softness;
}

// Takes the compliance of the gap over the step, and an exponential random number. A given penalty
// keeps its own equilibrium: its wall stands where it excludes as much, and steps back from a
// contact that a load has pressed deeper.
SF_INLINE sf_rebound_law rebound_of(const sf_contact_model *model, sf_encounter e, double kT,
                                    double compliance, double drawn) {
    const double softness = model->is_hard ? HARD_SOFTNESS * e.radii : softness_of(model, e, kT);
    const sf_rebound_law none = {-DBL_MAX, 0, 1, 1};
    if (softness == INFINITY)
        return none;
    const double rounding = WALL_GIVE * softness;
    sf_rebound_law law = {e.radii, kT * drawn, 0, rounding * rounding / kT};
    if (!model->is_hard) {
        const double move = sqrt(2 * kT * compliance) + SF_TINY;
        law.wall += model->smoothing_gap - softness * (1 + RESOLVING_MOVE * softness / move);
        law.wall = greater(lesser(law.wall, 2 * e.distance - law.wall), 0);
    }
    law.threshold = greater(e.distance - law.wall, 1e-3 * rounding) / (compliance + law.give) *
                    (1 + TIP_RELIEF * e.detour);
    return law;
}

#endif
