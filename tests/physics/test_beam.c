// The element's elastic and viscous potentials, and the banded solver that they go into.
#include "physics/band.h"
#include "physics/beam.h"
#include "physics/fluid.h"
#include "support/check.h"
#include "support/shapes.h"

static const beam stout = {.length = 0.7, .axial_stiffness = 30, .bending_stiffness = 2};
static const beam actin = {.length = 0.25, .axial_stiffness = 24514, .bending_stiffness = 0.0368};
static const drag fluid = {.across = 126, .along = 63};

static nodal along_x(beam b) {
    return straight_element(vec3_zero(), vec3_of(b.length, 0, 0));
}

// With the drag unless `start` is NULL.
static element_potential potential_of(beam b, const nodal *nodes, const nodal *start, bool exact) {
    const slopes s = slopes_of(nodes, b.length), none = slopes_zero();
    element_potential potential;
    beam_potential(b, nodes, linearised_tension(b, &s, &none), exact, &potential);
    if (start)
        add_drag(fluid, b.length, start, nodes, 1, exact, &potential);
    return potential;
}

static double entry(const element_potential *potential, int i, int j) {
    return i > j ? potential->hessian[i][j] : potential->hessian[j][i];
}

static void check_derivatives(beam b, nodal nodes, const nodal *start) {
    const double step = 1e-6;
    element_potential here = potential_of(b, &nodes, start, true);
    for (int i = 0; i < 12; i++) {
        nodal moved = nodes;
        *unknown(&moved, i) += step;
        element_potential ahead = potential_of(b, &moved, start, true);
        *unknown(&moved, i) -= 2 * step;
        element_potential behind = potential_of(b, &moved, start, true);
        assert_near(*unknown(&here.gradient, i), (ahead.energy - behind.energy) / (2 * step), 1e-7);
        for (int j = 0; j < 12; j++)
            assert_near(entry(&here, i, j),
                        (*unknown(&ahead.gradient, j) - *unknown(&behind.gradient, j)) / (2 * step),
                        1e-6);
    }
}

static void forces_and_tangents_are_derivatives(void **state) {
    (void)state;
    uint32_t counter = 0;
    for (int trial = 0; trial < 20; trial++) {
        const nodal start = disturbed(&counter, along_x(stout), stout.length, 0.3);
        check_derivatives(stout, disturbed(&counter, start, stout.length, 0.2), NULL);
        check_derivatives(stout, disturbed(&counter, start, stout.length, 0.2), &start);
    }
}

// Without the resistance to it, this would have no energy at all.
static void an_element_does_not_fold_back_on_itself(void **state) {
    (void)state;
    nodal folded = along_x(stout);
    folded.at[1].x = -1;
    folded.at[2].x = stout.length * 2 / 3;
    assert_between(potential_of(stout, &folded, NULL, true).energy,
                   0.05 * stout.axial_stiffness * stout.length, INFINITY);
    uint32_t counter = 0;
    for (int trial = 0; trial < 10; trial++) {
        nodal kinked = along_x(stout);
        kinked.at[trial % 2 ? 1 : 3] = vec3_of(-0.3, 1, 0);
        check_derivatives(stout, disturbed(&counter, kinked, stout.length, 0.05), NULL);
    }
}

static void stretching_stores_the_bars_energy(void **state) {
    (void)state;
    const vec3 tangent = scale(1.01, direction(vec3_of(1, 2, 3)));
    const nodal nodes = {
        {vec3_of(5, 6, 7), tangent, axpy(stout.length, tangent, vec3_of(5, 6, 7)), tangent}};
    assert_near(potential_of(stout, &nodes, NULL, true).energy, 0.5 * 30 * 0.7 * 1e-4, 1e-14);
}

static nodal arc(double length, double curvature) {
    const double angle = curvature * length;
    return (nodal){{vec3_zero(), vec3_of(1, 0, 0),
                    vec3_of(sin(angle) / curvature, (1 - cos(angle)) / curvature, 0),
                    vec3_of(cos(angle), sin(angle), 0)}};
}

// Without MCS the cubic's false strain would add to this.
static void a_slender_arc_stores_its_bending_energy(void **state) {
    (void)state;
    const nodal nodes = arc(actin.length, 0.8);
    const double expected = 0.5 * actin.bending_stiffness * actin.length * 0.64;
    assert_near(potential_of(actin, &nodes, NULL, true).energy, expected, 1e-4 * expected);
    const curve line = curve_of(&nodes, actin.length);
    assert_near(curvature_at(&line, 0.5), 0.8, 0.002);
}

static void the_cheaper_tangent_is_close_for_a_slender_filament(void **state) {
    (void)state;
    const nodal nodes = arc(actin.length, 1.5);
    const element_potential exact = potential_of(actin, &nodes, &nodes, true);
    const element_potential cheap = potential_of(actin, &nodes, &nodes, false);
    for (int i = 0; i < 12; i++)
        for (int j = 0; j <= i; j++)
            assert_near(entry(&cheap, i, j), entry(&exact, i, j),
                        0.005 * sqrt(entry(&exact, i, i) * entry(&exact, j, j)));
}

static void unstretching_opposes_the_tension_of_a_straight_turn(void **state) {
    (void)state;
    const beam rod = {.length = 0.25, .axial_stiffness = 1e6};
    const nodal nodes = along_x(rod);
    const vec3 turn = vec3_of(0, 1e-3, 0);
    const nodal step = {{vec3_zero(), turn, scale(rod.length, turn), turn}};
    const nodal force = unstretching_force(rod, &nodes, &step);
    assert_near(force.at[0].x, 0.5, 1e-12);
    assert_near(force.at[2].x, -0.5, 1e-12);
}

static void drag_is_anisotropic(void **state) {
    (void)state;
    const nodal start = along_x(actin);
    nodal nodes = start;
    nodes.at[0] = add(nodes.at[0], vec3_of(1, 1, 0));
    nodes.at[2] = add(nodes.at[2], vec3_of(1, 1, 0));
    const element_potential p = potential_of(actin, &nodes, &start, true);
    assert_near(p.gradient.at[0].x + p.gradient.at[2].x, fluid.along * actin.length, 1e-10);
    assert_near(p.gradient.at[0].y + p.gradient.at[2].y, fluid.across * actin.length, 1e-10);
}

// The force is linear in the twelve normal numbers, so its covariance is a sum over them.
static void noise_has_the_covariance_of_the_drag(void **state) {
    (void)state;
    const double kT = 0.004;
    uint32_t counter = 0;
    const nodal start = disturbed(&counter, along_x(stout), stout.length, 0.4);
    const beam limp = {.length = stout.length};
    const element_potential viscous = potential_of(limp, &start, &start, true);
    double covariance[12][12] = {{0}};
    for (int k = 0; k < 12; k++) {
        nodal normal = nodal_zero();
        *unknown(&normal, k) = 1;
        nodal force = thermal_force(fluid, kT, stout.length, &start, normal.at);
        for (int i = 0; i < 144; i++)
            covariance[i / 12][i % 12] += *unknown(&force, i / 12) * *unknown(&force, i % 12);
    }
    for (int i = 0; i < 144; i++)
        assert_near(covariance[i / 12][i % 12], 2 * kT * entry(&viscous, i / 12, i % 12), 1e-14);
}

enum { ELEMENTS = 5 };

static bool solve_band(const element_potential *elements, double *solution) {
    double band[(ELEMENTS + 1) * BAND_ROW];
    band_front front = {0};
    mask failed = 0;
    for (int k = 0; k < ELEMENTS; k++)
        failed |= band_eliminate(&elements[k], &front, band_row(band, k));
    failed |= band_pivot(&front, band_row(band, ELEMENTS));
    node_vector next = {0};
    for (int k = ELEMENTS; k >= 0; k--) {
        next = band_substitute(band_row(band, k), k < ELEMENTS ? &next : NULL);
        memcpy(&solution[(size_t)6 * k], next.at, sizeof next.at);
    }
    return !failed;
}

static void the_band_solves_newtons_equations(void **state) {
    (void)state;
    uint32_t counter = 0;
    element_potential elements[ELEMENTS];
    for (int k = 0; k < ELEMENTS; k++) {
        const nodal start = along_x(stout), nodes = disturbed(&counter, start, stout.length, 0.02);
        elements[k] = potential_of(stout, &nodes, &start, true);
    }
    double solution[6 * (ELEMENTS + 1)], residual[6 * (ELEMENTS + 1)] = {0};
    assert_true(solve_band(elements, solution));
    for (int k = 0; k < ELEMENTS; k++)
        for (int i = 0; i < 12; i++) {
            residual[6 * k + i] += *unknown(&elements[k].gradient, i);
            for (int j = 0; j < 12; j++)
                residual[6 * k + i] += entry(&elements[k], i, j) * solution[6 * k + j];
        }
    for (int i = 0; i < 6 * (ELEMENTS + 1); i++)
        assert_near(residual[i], 0, 1e-12);

    elements[ELEMENTS - 1].hessian[11][11] = -1;
    assert_false(solve_band(elements, solution));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(forces_and_tangents_are_derivatives),
        cmocka_unit_test(an_element_does_not_fold_back_on_itself),
        cmocka_unit_test(stretching_stores_the_bars_energy),
        cmocka_unit_test(a_slender_arc_stores_its_bending_energy),
        cmocka_unit_test(the_cheaper_tangent_is_close_for_a_slender_filament),
        cmocka_unit_test(unstretching_opposes_the_tension_of_a_straight_turn),
        cmocka_unit_test(drag_is_anisotropic),
        cmocka_unit_test(noise_has_the_covariance_of_the_drag),
        cmocka_unit_test(the_band_solves_newtons_equations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
