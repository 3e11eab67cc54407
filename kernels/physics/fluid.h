// The fluid's drag and its thermal force. Both use the same Gauss points and the tangents at the
// start of the step, so fluctuation and dissipation agree exactly.
#ifndef SF_PHYSICS_FLUID_H
#define SF_PHYSICS_FLUID_H

#include "physics/element.h"

// Drag per length over the time step (force / length^2).
typedef struct {
    real across, along;
} drag;

// (across (I - t t^T) + along t t^T) v, where t is the direction of `axis`.
SF_INLINE vec3 anisotropic(real across, real along, vec3 axis, vec3 v) {
    return axpy((along - across) / square(axis) * dot(axis, v), axis, scale(across, v));
}

SF_INLINE vec3 drag_axis(const nodal *start, real length, int g) {
    return interpolate(shape_velocity(splat(element_point(g)), length), start);
}

// One entry of the 3 x 3 drag matrices at the Gauss points, spread over the element's Hessian. Each
// is `common` plus its `own`, which has the point's weight in it. Unless `exact`, their mean stands
// for them all.
SF_INLINE void add_drag_entry(real common, const real own[ELEMENT_POINTS], int i, int j,
                              real length, bool exact, element_potential *p) {
    real mean = common;
    SF_UNROLL
    for (int g = 0; g < ELEMENT_POINTS; g++)
        mean += own[g];
    SF_UNROLL
    for (int a = 0; a < 4; a++) {
        SF_UNROLL
        for (int b = 0; b <= a; b++) {
            real sum = splat(0);
            SF_UNROLL
            for (int g = 0; g < ELEMENT_POINTS; g++) {
                // With a length of 1 the shape functions are constants.
                const shape unit = shape_position(splat(element_point(g)), splat(1));
                const real weight = splat(element_weight(g));
                sum += unit.at[a] * unit.at[b] * (exact ? weight * common + own[g] : weight);
            }
            sum *= (a % 2 ? length : splat(1)) * (b % 2 ? length : splat(1));
            sum *= exact ? splat(1) : mean;
            p->hessian[3 * a + i][3 * b + j] += sum;
            if (a != b && i != j)
                p->hessian[3 * a + j][3 * b + i] += sum;
        }
    }
}

// Adds x^T C x / 2 for x = `moved`. The Hessian gets `hessian_factor` times its due: more than 1
// damps a Newton step. If `d` is the same along and across, C is the consistent mass matrix.
SF_INLINE void add_resistance(drag d, real length, const nodal *start, const nodal *moved,
                              real hessian_factor, bool exact, element_potential *p) {
    real matrix[3][3][ELEMENT_POINTS];
    SF_UNROLL
    for (int g = 0; g < ELEMENT_POINTS; g++) {
        const shape weights = shape_position(splat(element_point(g)), length);
        const real across = element_weight(g) * length * d.across;
        const real along = element_weight(g) * length * d.along;
        const vec3 axis = drag_axis(start, length, g), step = interpolate(weights, moved);
        const vec3 force = anisotropic(across, along, axis, step);
        p->energy += 0.5 * dot(force, step);
        distribute(weights, force, &p->gradient);

        const vec3 excess = scale(hessian_factor * ((along - across) / square(axis)), axis);
        SF_UNROLL
        for (int i = 0; i < 3; i++) {
            SF_UNROLL
            for (int j = 0; j <= i; j++)
                matrix[i][j][g] = component(excess, i) * component(axis, j);
        }
    }
    SF_UNROLL
    for (int i = 0; i < 3; i++) {
        SF_UNROLL
        for (int j = 0; j <= i; j++)
            add_drag_entry(i == j ? hessian_factor * length * d.across : splat(0), matrix[i][j], i,
                           j, length, exact, p);
    }
}

// Adds Backward Euler's dissipation, (d - d_n)^T C (d - d_n) / (2 dt).
SF_INLINE void add_drag(drag d, real length, const nodal *start, const nodal *nodes,
                        real hessian_factor, bool exact, element_potential *p) {
    const nodal moved = nodal_axpy(splat(-1), start, nodes);
    add_resistance(d, length, start, &moved, hessian_factor, exact, p);
}

// Drag that turns with the filament needs the thermal drift kT div M, or equilibrium has currents.
// Taking the drag in the middle of the step, and the noise at its start, gives that (Fixman 1978).
// These are the forces that it would add to the move `moved`.
SF_INLINE nodal drift_force(drag d, real length, const nodal *start, const nodal *moved) {
    const nodal middle = nodal_axpy(splat(0.5), moved, start);
    nodal force = nodal_zero();
    SF_UNROLL
    for (int g = 0; g < ELEMENT_POINTS; g++) {
        const shape weights = shape_position(splat(element_point(g)), length);
        const vec3 step = interpolate(weights, moved);
        const real excess = element_weight(g) * length * (d.along - d.across);
        distribute(weights,
                   sub(anisotropic(splat(0), excess, drag_axis(start, length, g), step),
                       anisotropic(splat(0), excess, drag_axis(&middle, length, g), step)),
                   &force);
    }
    return force;
}

// The nodal forces, of covariance 2 kT C / dt, from three standard normal numbers a Gauss point.
SF_INLINE nodal thermal_force(drag d, double kT, real length, const nodal *start,
                              const vec3 normal[ELEMENT_POINTS]) {
    const real across = root(2 * kT * length * d.across), along = root(2 * kT * length * d.along);
    nodal force = nodal_zero();
    SF_UNROLL
    for (int g = 0; g < ELEMENT_POINTS; g++) {
        const double weight = sqrt(element_weight(g));
        distribute(
            shape_position(splat(element_point(g)), length),
            anisotropic(weight * across, weight * along, drag_axis(start, length, g), normal[g]),
            &force);
    }
    return force;
}

#endif
