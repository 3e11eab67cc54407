// The torsion-free Kirchhoff beam element of Meier, Popp and Wall, with the axial strain
// re-interpolated from the element's ends and middle (MCS), which prevents membrane locking.
//
// The energy ignores translations, so it is a function of three slopes: the chord over the rest
// length, and the two nodal tangents. It is differentiated by those, then mapped to the nodes.
#ifndef SF_PHYSICS_BEAM_H
#define SF_PHYSICS_BEAM_H

#include "physics/element.h"

typedef struct {
    real length;            // at rest
    real axial_stiffness;   // EA
    real bending_stiffness; // EI
} beam;

typedef struct {
    vec3 at[3]; // the chord's, the first node's, the second node's
} slopes;

typedef struct {
    double at[3];
} slope_weights;

// One number for each of the points u = 0, 1/2 and 1.
typedef struct {
    real at[3];
} axial_values;

// Derivatives by the slopes. The Hessian is isotropic (x) identity + the sum of left (x) right.
enum { STRETCHING_DYADS = 3, STIFF_DYADS = 5, BEAM_DYADS = STIFF_DYADS + 3 * ELEMENT_POINTS };
typedef struct {
    real energy;
    slopes gradient;
    real isotropic[3][3];
    slopes left[BEAM_DYADS], right[BEAM_DYADS];
} slope_potential;

SF_INLINE slopes slopes_of(const nodal *nodes, real length) {
    const slopes s = {
        {scale(1 / length, sub(nodes->at[2], nodes->at[0])), nodes->at[1], nodes->at[3]}};
    return s;
}

// The weights of r' = dr/ds.
SF_INLINE slope_weights tangent_weights(double u) {
    const slope_weights w = {{6 * u * (1 - u), (1 - u) * (1 - 3 * u), u * (3 * u - 2)}};
    return w;
}

// The weights of dr'/du.
SF_INLINE slope_weights turning_weights(double u) {
    const slope_weights w = {{6 - 12 * u, 6 * u - 4, 6 * u - 2}};
    return w;
}

// Weights are constants, so the tests for zero cost nothing and save the multiplications.
SF_INLINE vec3 combine(slope_weights w, const slopes *s) {
    const int first = w.at[0] != 0 ? 0 : w.at[1] != 0 ? 1 : 2;
    vec3 sum = scale(splat(w.at[first]), s->at[first]);
    SF_UNROLL
    for (int i = 1; i < 3; i++)
        if (i > first && w.at[i] != 0)
            sum = axpy(splat(w.at[i]), s->at[i], sum);
    return sum;
}

// The transpose of `combine`.
SF_INLINE void spread(slope_weights w, vec3 v, slopes *sum) {
    SF_UNROLL
    for (int i = 0; i < 3; i++)
        if (w.at[i] != 0)
            sum->at[i] = axpy(splat(w.at[i]), v, sum->at[i]);
}

SF_INLINE slopes slopes_zero(void) {
    const slopes zero = {{vec3_zero(), vec3_zero(), vec3_zero()}};
    return zero;
}

// Adds the symmetric part of a (x) b, times the factor.
SF_INLINE void add_isotropic(slope_weights a, slope_weights b, real factor, slope_potential *p) {
    SF_UNROLL
    for (int i = 0; i < 3; i++) {
        SF_UNROLL
        for (int j = 0; j <= i; j++) {
            const double weight = 0.5 * (a.at[i] * b.at[j] + a.at[j] * b.at[i]);
            if (weight != 0)
                p->isotropic[i][j] += weight * factor;
        }
    }
}

// The isotropic part of the Hessian, times the slopes.
SF_INLINE slopes isotropic_image(const slope_potential *p, const slopes *s) {
    slopes image = slopes_zero();
    SF_UNROLL
    for (int i = 0; i < 3; i++) {
        SF_UNROLL
        for (int j = 0; j < 3; j++)
            image.at[i] = axpy(p->isotropic[i > j ? i : j][i > j ? j : i], s->at[j], image.at[i]);
    }
    return image;
}

// ---- Stretching: EA/2 times the integral of the square of the parabola through three strains ----

// The integral of the product of two of the parabola's Lagrange polynomials.
SF_INLINE double lagrange_overlap(int k, int l) {
    return (k == l ? (k == 1 ? 16 : 4) : k + l == 2 ? -1 : 2) / 30.0;
}

SF_INLINE vec3 axial_tangent(const slopes *s, int k) {
    return combine(tangent_weights(0.5 * k), s);
}

// The energy's derivatives by the three strains (force * length).
SF_INLINE axial_values tension_of(beam b, axial_values strain) {
    axial_values tension;
    SF_UNROLL
    for (int k = 0; k < 3; k++)
        tension.at[k] =
            b.axial_stiffness * b.length *
            (lagrange_overlap(k, 0) * strain.at[0] + lagrange_overlap(k, 1) * strain.at[1] +
             lagrange_overlap(k, 2) * strain.at[2]);
    return tension;
}

// The tension after a change of the slopes, to first order in the change.
SF_INLINE axial_values linearised_tension(beam b, const slopes *s, const slopes *change) {
    axial_values strain;
    SF_UNROLL
    for (int k = 0; k < 3; k++) {
        const vec3 tangent = axial_tangent(s, k);
        strain.at[k] =
            dot(tangent, add(tangent, axial_tangent(change, k))) / length_of(tangent) - 1;
    }
    return tension_of(b, strain);
}

// The Hessian's geometric part takes `held_tension` in place of the state's own. A straight Newton
// step overstretches a turning filament, and that false tension would stiffen the next step.
SF_INLINE void add_stretching(beam b, const slopes *s, axial_values held_tension,
                              slope_potential *p) {
    axial_values strain, inverse_speed;
    vec3 axis[3];
    SF_UNROLL
    for (int k = 0; k < 3; k++) {
        const real speed = length_of(axial_tangent(s, k));
        strain.at[k] = speed - 1;
        inverse_speed.at[k] = 1 / speed;
        axis[k] = scale(inverse_speed.at[k], axial_tangent(s, k));
    }
    const axial_values tension = tension_of(b, strain);
    SF_UNROLL
    for (int k = 0; k < 3; k++) {
        const slope_weights w = tangent_weights(0.5 * k);
        const real geometric = held_tension.at[k] * inverse_speed.at[k];
        p->energy += 0.5 * tension.at[k] * strain.at[k];
        spread(w, scale(tension.at[k], axis[k]), &p->gradient);
        add_isotropic(w, w, geometric, p);
        p->left[k] = p->right[k] = slopes_zero();
        spread(w, axis[k], &p->left[k]);
        SF_UNROLL
        for (int l = 0; l < 3; l++) {
            const real material = b.axial_stiffness * b.length * lagrange_overlap(k, l);
            spread(tangent_weights(0.5 * l),
                   scale(k == l ? material - geometric : material, axis[l]), &p->right[k]);
        }
    }
}

// ---- Bending: EI/2 times the integral of the squared curvature ----------------------------------

// With a = r' and b = dr'/du, the integrand is (B / A - C^2 / A^2) / 2 in the three products
// A = a.a, B = b.b and C = a.b. The gradient of any function of such products is its isotropic
// image, which the caller finds once for all points.
SF_INLINE void add_bending(beam element, const slopes *s, int g, slope_potential *p) {
    const slope_weights wa = tangent_weights(element_point(g));
    const slope_weights wb = turning_weights(element_point(g));
    const vec3 a = combine(wa, s), b = combine(wb, s);
    const real inverse = 1 / square(a), bb = square(b) * inverse, ab = dot(a, b) * inverse;
    const real weight = element_weight(g) * element.bending_stiffness / element.length;
    const real by_bb = weight * inverse; // these are the derivatives by a.a / 2, b.b / 2 and a.b
    const real by_aa = by_bb * (2 * ab * ab - bb), by_ab = -by_bb * ab;

    p->energy += 0.5 * weight * (bb - ab * ab);
    add_isotropic(wa, wa, by_aa, p);
    add_isotropic(wb, wb, by_bb, p);
    add_isotropic(wa, wb, 2 * by_ab, p);

    const real second = by_bb * inverse;
    slopes of_ab = slopes_zero(), of_aa = slopes_zero(), mixed = slopes_zero();
    spread(wa, b, &of_ab);
    spread(wb, a, &of_ab);
    spread(wa, a, &of_aa);
    spread(wa, axpy(second * (2 * bb - 6 * ab * ab), a, scale(4 * second * ab, b)), &mixed);
    spread(wb, axpy(-2 * second, b, scale(4 * second * ab, a)), &mixed);
    const int dyad = STIFF_DYADS + 3 * g;
    p->left[dyad] = of_ab;
    SF_UNROLL
    for (int i = 0; i < 3; i++)
        p->right[dyad].at[i] = scale(-second, of_ab.at[i]);
    p->left[dyad + 1] = p->right[dyad + 2] = of_aa;
    p->right[dyad + 1] = p->left[dyad + 2] = mixed;
}

// ---- Folding ------------------------------------------------------------------------------------

// Between the three points of the strain, r' could shrink to nothing and turn round. The element
// would then lie folded back on itself, with no strain and no curvature at any point that counts.
// So r' also resists at the quarter points, once its square falls below this share of the middle's.
// That takes a kink of 60 degrees within half an element; a smoother element feels nothing.
#define FOLDING_ONSET 0.75

// The energy is EA * length * shortfall^3 / 6. As with bending, the caller finds its gradient.
SF_INLINE void add_folding(beam b, const slopes *s, slope_potential *p) {
    const slope_weights at_middle = tangent_weights(0.5);
    const vec3 middle = combine(at_middle, s);
    SF_UNROLL
    for (int k = 0; k < 2; k++) {
        const slope_weights at_quarter = tangent_weights(0.25 + 0.5 * k);
        const vec3 quarter = combine(at_quarter, s);
        const real shortfall = greater(FOLDING_ONSET * square(middle) - square(quarter), splat(0));
        const real stiffness = b.axial_stiffness * b.length * shortfall;
        p->energy += stiffness * shortfall * shortfall * (1.0 / 6);
        add_isotropic(at_middle, at_middle, FOLDING_ONSET * stiffness * shortfall, p);
        add_isotropic(at_quarter, at_quarter, -stiffness * shortfall, p);
        slopes *half_slope = &p->left[STRETCHING_DYADS + k];
        *half_slope = slopes_zero();
        spread(at_middle, scale(splat(FOLDING_ONSET), middle), half_slope);
        spread(at_quarter, scale(splat(-1), quarter), half_slope);
        SF_UNROLL
        for (int i = 0; i < 3; i++)
            p->right[STRETCHING_DYADS + k].at[i] = scale(4 * stiffness, half_slope->at[i]);
    }
}

// The curvature of the centreline in space, at u.
SF_INLINE real curvature_at(const curve *c, double u) {
    const curve_point p = curve_at(c, splat(u));
    const real speed = length_of(p.velocity);
    return length_of(cross(p.velocity, p.acceleration)) / (speed * speed * speed);
}

// ---- From the slopes to the nodes ---------------------------------------------------------------

// Which slope a nodal vector enters, and by what factor.
SF_INLINE int slope_index(int vector) {
    return vector == 1 ? 1 : vector == 3 ? 2 : 0;
}

SF_INLINE real slope_factor(int vector, real length) {
    return vector == 0 ? -1 / length : vector == 2 ? 1 / length : splat(1);
}

SF_INLINE nodal nodal_gradient(const slopes *gradient, real length) {
    nodal result;
    SF_UNROLL
    for (int i = 0; i < 4; i++)
        result.at[i] = scale(slope_factor(i, length), gradient->at[slope_index(i)]);
    return result;
}

// An entry in the lower triangle of the Hessian by the nine components of the slopes.
SF_INLINE real slope_hessian(const slope_potential *p, int row, int column, int dyads) {
    real sum = row % 3 == column % 3 ? p->isotropic[row / 3][column / 3] : splat(0);
    SF_UNROLL
    for (int k = 0; k < dyads; k++)
        // The end strains depend on one slope each.
        if (!(k == 0 && row / 3 != 1) && !(k == 2 && row / 3 != 2))
            sum += component(p->left[k].at[row / 3], row % 3) *
                   component(p->right[k].at[column / 3], column % 3);
    return sum;
}

// The elastic potential of an element. Unless `exact`, its Hessian leaves out bending's dyads,
// which couple it to stretching: a large part of the work, and about 1% in a slender filament.
SF_INLINE void beam_potential(beam b, const nodal *nodes, axial_values held_tension, bool exact,
                              element_potential *result) {
    const slopes s = slopes_of(nodes, b.length);
    slope_potential p;
    p.energy = splat(0);
    memset(p.isotropic, 0, sizeof p.isotropic);
    SF_UNROLL
    for (int g = 0; g < ELEMENT_POINTS; g++)
        add_bending(b, &s, g, &p);
    add_folding(b, &s, &p);
    p.gradient = isotropic_image(&p, &s);
    add_stretching(b, &s, held_tension, &p);

    result->energy = p.energy;
    result->gradient = nodal_gradient(&p.gradient, b.length);
    SF_UNROLL
    for (int row = 0; row < 12; row++) {
        SF_UNROLL
        for (int column = 0; column <= row; column++) {
            const int i = 3 * slope_index(row / 3) + row % 3;
            const int j = 3 * slope_index(column / 3) + column % 3;
            result->hessian[row][column] =
                slope_factor(row / 3, b.length) * slope_factor(column / 3, b.length) *
                slope_hessian(&p, i > j ? i : j, i > j ? j : i, exact ? BEAM_DYADS : STIFF_DYADS);
        }
    }
}

// Backward Euler leaves a mode of stiffness k and drag c / dt the share 2c / (2c + k dt) of its
// variance. Random moments whose forces have the covariance kT k give it the rest.
SF_INLINE void add_bending_noise(beam b, double kT, const nodal *start,
                                 const vec3 normal[ELEMENT_POINTS], nodal *force) {
    const slopes s = slopes_of(start, b.length);
    const real strength = root(kT * b.bending_stiffness / b.length);
    slopes sum = slopes_zero();
    SF_UNROLL
    for (int g = 0; g < ELEMENT_POINTS; g++) {
        const vec3 axis = direction(combine(tangent_weights(element_point(g)), &s));
        spread(turning_weights(element_point(g)),
               scale(sqrt(element_weight(g)) * strength, cross(normal[g], axis)), &sum);
    }
    const nodal added = nodal_gradient(&sum, b.length);
    *force = nodal_axpy(splat(1), &added, force);
}

// ---- What a straight step leaves out, in second order -------------------------------------------

// The tension that it adds as it turns the element.
SF_INLINE axial_values turning_tension(beam b, const slopes *s, const slopes *change) {
    axial_values strain;
    SF_UNROLL
    for (int k = 0; k < 3; k++) {
        const vec3 tangent = axial_tangent(s, k);
        const real squared = square(tangent);
        strain.at[k] =
            0.5 * square(cross(tangent, axial_tangent(change, k))) / (squared * root(squared));
    }
    return tension_of(b, strain);
}

// The forces of the tension `added`, and those of the tension `turned` as the step turns it.
SF_INLINE nodal second_order_force(beam b, const slopes *s, const slopes *change,
                                   axial_values added, axial_values turned) {
    slopes force = slopes_zero();
    SF_UNROLL
    for (int k = 0; k < 3; k++) {
        const real inverse = 1 / length_of(axial_tangent(s, k));
        const vec3 axis = scale(inverse, axial_tangent(s, k));
        const vec3 turn = scale(inverse, axial_tangent(change, k));
        const real along = turned.at[k] * dot(axis, turn) - added.at[k];
        spread(tangent_weights(0.5 * k), axpy(-turned.at[k], turn, scale(along, axis)), &force);
    }
    return nodal_gradient(&force, b.length);
}

// The forces that undo the stretch alone.
SF_INLINE nodal unstretching_force(beam b, const nodal *nodes, const nodal *step) {
    const slopes s = slopes_of(nodes, b.length), change = slopes_of(step, b.length);
    const axial_values none = {{splat(0), splat(0), splat(0)}};
    return second_order_force(b, &s, &change, turning_tension(b, &s, &change), none);
}

#endif
