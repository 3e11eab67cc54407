// A cross-link's force against the derivative of its energy, and its tangent against that of its
// force.
#include "physics/link.h"
#include "support/check.h"

#define STEP 1e-6 // of the central differences, whose error is about (STEP / distance)^2

static const sf_linker linkers[] = {{.length = 0.08, .stiffness = 50},
                                    {.length = 0, .stiffness = 3}};

// For the first linker: compressed, at rest and stretched.
static const double distances[] = {0.02, 0.05, 0.08, 0.1, 0.4};

static vec3 unit(int axis) {
    return vec3_of(axis == 0, axis == 1, axis == 2);
}

static void for_each_link(void (*check)(const sf_linker *, vec3 offset)) {
    const vec3 headings[] = {vec3_of(0.36, -0.48, 0.8), unit(1)};
    for (size_t k = 0; k < sizeof linkers / sizeof *linkers; k++)
        for (size_t d = 0; d < sizeof distances / sizeof *distances; d++)
            for (int h = 0; h < 2; h++)
                check(&linkers[k], scale(distances[d], headings[h]));
}

static double energy_slope(const sf_linker *linker, vec3 offset, vec3 along) {
    return (link_energy(linker, length_of(axpy(STEP, along, offset))) -
            link_energy(linker, length_of(axpy(-STEP, along, offset)))) /
           (2 * STEP);
}

// Of the force's component against `measured`, for a move along `moved`.
static double stiffness_between(const sf_linker *linker, vec3 offset, vec3 measured, vec3 moved) {
    const vec3 change = sub(link_force(linker, axpy(STEP, moved, offset)),
                            link_force(linker, axpy(-STEP, moved, offset)));
    return -dot(measured, change) / (2 * STEP);
}

static void check_force(const sf_linker *linker, vec3 offset) {
    const double stretch = length_of(offset) - linker->length;
    assert_near(link_energy(linker, length_of(offset)), 0.5 * linker->stiffness * stretch * stretch,
                1e-14);
    for (int i = 0; i < 3; i++)
        assert_near(component(link_force(linker, offset), i),
                    -energy_slope(linker, offset, unit(i)), 1e-9 * linker->stiffness);
}

static void the_force_is_the_energys_slope(void **state) {
    (void)state;
    for_each_link(check_force);
}

static void check_hessian(const sf_linker *linker, vec3 offset) {
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            assert_near(link_hessian(linker, offset, 1, i, j),
                        stiffness_between(linker, offset, unit(i), unit(j)),
                        1e-7 * linker->stiffness);
}

static void the_hessian_is_the_forces_slope(void **state) {
    (void)state;
    for_each_link(check_hessian);
}

static vec3 across(vec3 offset) {
    return direction(cross(offset, unit(0)));
}

static double hessian_along(const sf_linker *linker, vec3 offset, double geometric, vec3 move) {
    double sum = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            sum += component(move, i) * link_hessian(linker, offset, geometric, i, j) *
                   component(move, j);
    return sum;
}

static void check_share(const sf_linker *linker, vec3 offset) {
    const double exact = stiffness_between(linker, offset, across(offset), across(offset));
    for (int halves = 0; halves < 2; halves++) {
        const double share = 0.5 * halves, tolerance = 1e-7 * linker->stiffness;
        assert_near(hessian_along(linker, offset, share, direction(offset)), linker->stiffness,
                    tolerance);
        assert_near(hessian_along(linker, offset, share, across(offset)),
                    exact < 0 ? share * exact : exact, tolerance);
    }
}

static void the_geometric_share_scales_only_a_negative_stiffness(void **state) {
    (void)state;
    for_each_link(check_share);
}

// Below half the rest length it is bounded, where the exact one diverges.
static void check_springs_stiffness(const sf_linker *linker, vec3 offset) {
    const double distance = length_of(offset);
    const double exact = stiffness_between(linker, offset, across(offset), across(offset));
    const double found = stiffness_under(linker, link_tension(linker, distance), distance);
    assert_near(found,
                distance < 0.5 * linker->length ? exact * 2 * distance / linker->length : exact,
                1e-7 * linker->stiffness);
}

static void a_link_under_its_own_tension_turns_with_the_exact_stiffness(void **state) {
    (void)state;
    for_each_link(check_springs_stiffness);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_force_is_the_energys_slope),
        cmocka_unit_test(the_hessian_is_the_forces_slope),
        cmocka_unit_test(the_geometric_share_scales_only_a_negative_stiffness),
        cmocka_unit_test(a_link_under_its_own_tension_turns_with_the_exact_stiffness),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
