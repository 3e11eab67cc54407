// The virial: how an energy changes as all positions and tangents are deformed alike. Over the
// volume it is the stress, with tension positive.
//
// In a thermal step the beams' own virial is of no use: it counts on every stiff mode holding its
// kT, which a long step does not give them. By the balance of forces it can be traded for the
// moment of the drag about each filament's centre (Kramers and Kirkwood). The forces between
// filaments then act between those centres.
#ifndef SF_PHYSICS_STRESS_H
#define SF_PHYSICS_STRESS_H

#include "physics/fluid.h"

// For a force that acts at the end of `arm`.
SF_INLINE void add_virial(vec3 force, vec3 arm, real virial[3][3]) {
    SF_UNROLL
    for (int i = 0; i < 9; i++)
        virial[i / 3][i % 3] -= component(force, i / 3) * component(arm, i % 3);
}

// Forces that add up to zero have the same virial about any origin, and a near one keeps digits.
SF_INLINE void add_nodal_virial(const nodal *force, const nodal *nodes, vec3 origin,
                                real virial[3][3]) {
    SF_UNROLL
    for (int i = 0; i < 4; i++)
        add_virial(force->at[i], i % 2 ? nodes->at[i] : sub(nodes->at[i], origin), virial);
}

// ---- A filament's own part in a thermal step ---------------------------------------------------

// A tensor by its columns.
typedef struct {
    vec3 column[3];
} dyadic;

// Adds a (x) b.
SF_INLINE void add_dyad(vec3 a, vec3 b, dyadic *sum) {
    SF_UNROLL
    for (int k = 0; k < 3; k++)
        sum->column[k] = axpy(component(b, k), a, sum->column[k]);
}

SF_INLINE vec3 unit_vector(int axis) {
    return vec3_of(splat(axis == 0), splat(axis == 1), splat(axis == 2));
}

// Cramer's rule.
SF_INLINE vec3 divide_by(const dyadic *m, vec3 v) {
    const vec3 *c = m->column, first = cross(c[1], c[2]);
    return scale(1 / dot(c[0], first),
                 vec3_of(dot(v, first), dot(v, cross(c[2], c[0])), dot(v, cross(c[0], c[1]))));
}

// Integrals along a filament, with places counted from any near origin. Drag is taken in the middle
// of the step: that is Stratonovich's integral, whose mean vanishes in equilibrium.
typedef struct {
    real length;
    vec3 start, middle; // of the place
    dyadic gyration;    // of place (x) place, at the start
    dyadic tangents;    // of t (x) t
    vec3 push;          // of the force on the fluid
    dyadic push_moment; // of that force (x) place
    vec3 kick, torque;  // the thermal force, and its moment at the start
} drag_moments;

// `weight` is the element's length, or 0 to leave it out.
SF_INLINE void add_drag_moments(drag d, real length, real weight, const nodal *start,
                                const nodal *moved, drag_moments *sum) {
    const nodal middle = nodal_axpy(splat(0.5), moved, start);
    sum->length += weight;
    SF_UNROLL
    for (int g = 0; g < ELEMENT_POINTS; g++) {
        const shape at = shape_position(splat(element_point(g)), length);
        const real ds = element_weight(g) * weight;
        const vec3 from = interpolate(at, start), step = interpolate(at, moved);
        const vec3 place = axpy(splat(0.5), step, from), axis = drag_axis(&middle, length, g);
        const vec3 push = anisotropic(ds * d.across, ds * d.along, axis, step);
        sum->start = axpy(ds, from, sum->start);
        sum->middle = axpy(ds, place, sum->middle);
        sum->push = add(sum->push, push);
        add_dyad(scale(ds, from), from, &sum->gyration);
        add_dyad(scale(ds / square(axis), axis), axis, &sum->tangents);
        add_dyad(push, place, &sum->push_moment);
    }
}

// The thermal forces on a node's position and tangent.
SF_INLINE void add_kick(vec3 position, vec3 tangent, vec3 on_position, vec3 on_tangent,
                        drag_moments *sum) {
    sum->kick = add(sum->kick, on_position);
    sum->torque = add(sum->torque, add(cross(position, on_position), cross(tangent, on_tangent)));
}

// The moment of the drag about the centre. Most of its noise is the drag on the turn that the
// thermal torque alone would give. That part has a mean of exactly zero, and is taken off.
SF_INLINE dyadic own_virial(const drag_moments *m) {
    const vec3 start = scale(1 / m->length, m->start), middle = scale(1 / m->length, m->middle);
    dyadic gyration = m->gyration, virial;
    add_dyad(scale(splat(-1), m->start), start, &gyration);
    const real extent = gyration.column[0].x + gyration.column[1].y + gyration.column[2].z;
    const vec3 turn = scale(1 / extent, sub(m->torque, cross(start, m->kick)));
    SF_UNROLL
    for (int k = 0; k < 3; k++)
        virial.column[k] = axpy(component(middle, k), m->push,
                                sub(cross(turn, gyration.column[k]), m->push_moment.column[k]));
    return virial;
}

// Where the forces of other filaments act on the centre. In the mean a collision within the step
// happens half-way between the centre's end and where the thermal force alone would have taken it.
// With any other place, a stiff contact or link gives a pressure that depends on the step.
SF_INLINE vec3 centre_when_met(drag d, const drag_moments *m) {
    dyadic resistance;
    SF_UNROLL
    for (int k = 0; k < 3; k++)
        resistance.column[k] = axpy(d.along - d.across, m->tangents.column[k],
                                    scale(d.across * m->length, unit_vector(k)));
    return axpy(splat(0.5), divide_by(&resistance, m->kick), scale(1 / m->length, m->middle));
}

#endif
