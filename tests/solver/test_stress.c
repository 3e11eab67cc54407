// The stress of a thermal run, against identities that hold on any mesh and at any step.
#include "physics/element.h"
#include "solver/linked.h"

#define KT 0.00404531
#define ROD_OF_ACTIN "radius: 3.5e-3, persistence_length: 17, elements: 2"

static double trace_of(const double *tensor) {
    return tensor[0] + tensor[4] + tensor[8];
}

// The integral of the squared distance from the centre, along a filament of equal elements.
static double gyration_of(const sf_frame *frame, double length) {
    const double element = length / (frame->node_count - 1);
    vec3 sum = vec3_zero();
    double squares = 0;
    for (int node = 0; node + 1 < frame->node_count; node++) {
        const double *position = frame->position + 3 * node, *tangent = frame->tangent + 3 * node;
        const nodal ends = {
            {vec3_at(position), vec3_at(tangent), vec3_at(position + 3), vec3_at(tangent + 3)}};
        for (int g = 0; g < ELEMENT_POINTS; g++) {
            const vec3 place = interpolate(shape_position(element_point(g), element), &ends);
            sum = axpy(element_weight(g) * element, place, sum);
            squares += element_weight(g) * element * square(place);
        }
    }
    return squares - square(sum) / length;
}

// Giesekus's form, for a drag that is the same in all directions. This step is taken in parts.
static void a_coils_pressure_is_the_rate_at_which_it_swells(void **state) {
    (void)state;
    trial t = begin(load_network(SET("box.size=[1, 1, 1]", "contact=null", "time.step=1e-5",
                                     "fluid.drag_along=0.01", "fluid.drag_across=0.01",
                                     ("filaments=[{radius: 1e-3, persistence_length: 0.05, "
                                      "elements: 8, line: {from: [0, 0, 0], to: [0.1, 0, 0]}}]"))),
                    0);
    assert_true(t.simulation->records[0].halvings >= 2);
    for (int step = 0; step < 2; step++) {
        const double before = gyration_of(&t.frame, 0.1);
        go_on(&t, 1);
        const double expected = -0.5 * 0.01 * (gyration_of(&t.frame, 0.1) - before) / 1e-5;
        assert_near(trace_of(t.frame.stress), expected, 1e-9 * fabs(expected));
    }
    assert_int_equal(t.frame.step_cuts, 0);
    end(&t);
}

static void a_pulled_filament_carries_its_load(void **state) {
    (void)state;
    const char *const others[] = {"loads.1={at: start, force: [-20, 0, 0]}",
                                  "supports=[{at: start, fix: [x, y, z]}]"};
    for (int k = 0; k < 2; k++) {
        trial t =
            begin(load_network(SET(
                      "box.size=[2, 2, 2]", "loads=[{at: end, force: [20, 0, 0]}]", others[k],
                      ("filaments=[{" ROD_OF_ACTIN ", line: {from: [0, 0, 0], to: [1, 0, 0]}}]"))),
                  10);
        assert_near(t.frame.mean_stress[0], 20.0 / 8, 0.01 * 20 / 8);
        end(&t);
    }
}

// Two rods that a link joins are one particle of the ideal gas, so the link holds kT V less. Its
// three stiff modes hold kT / 2 each. A step is hundreds of their relaxation times.
static void a_stiff_link_has_its_tension_and_its_energy(void **state) {
    (void)state;
    enum { STEPS = 300 };
    const char *rods = "filaments=["
                       "{name: a, " ROD_OF_ACTIN ", line: {from: [-0.1, 0, 0], to: [0.1, 0, 0]}},"
                       "{name: b, " ROD_OF_ACTIN ", line: {from: [0, -0.1, 0], to: [0, 0.1, 0]}}]";
    const char *link = "crosslinkers=[{between: [a, b], length: 0, stiffness: 1e5, site_spacing: "
                       "0.1, on_rate: 0, off_rate: 0, prelink: 1e-3}]";
    trial t = begin(
        load_network(SET("box.size=[1, 1, 1]", "contact=null", "time.step=1e-5", rods, link)), 0);
    assert_int_equal(t.frame.link_count, 1);
    double energy = 0, sum = 0, squares = 0;
    for (int step = 0; step < STEPS; step++) {
        go_on(&t, 1);
        const double tension = trace_of(t.frame.stress) / (3 * KT);
        energy += t.frame.energy_links / KT / STEPS;
        sum += tension / STEPS;
        squares += tension * tension / STEPS;
    }
    const double error = sqrt((squares - sum * sum) / STEPS);
    assert_between(error, 0, 0.1);
    assert_near(sum, 1, 4 * error);
    assert_near(energy, 1.5, 4 * sqrt(1.5 / STEPS));
    end(&t);
}

static void the_solvers_last_digits_do_not_matter(void **state) {
    (void)state;
    trial tight = begin(load_network(SET(SMALL_GEL, "contact={}", "solver.tolerance=1e-9")), 2);
    trial loose = begin(load_network(SET(SMALL_GEL, "contact={}", "solver.tolerance=3e-4")), 2);
    assert_true(loose.frame.newton_iterations < 0.7 * (double)tight.frame.newton_iterations);
    for (int i = 0; i < 9; i++)
        assert_near(loose.frame.stress[i], tight.frame.stress[i], 0.02 * tight.frame.stress[1]);
    end(&tight);
    end(&loose);
}

// A rod with inertia is stretched by its own spin, and its nodes' motion presses as much.
static void a_spinning_rod_has_no_pressure(void **state) {
    (void)state;
    trial t = begin(rod_model(SET("box.size=[2, 2, 2]", "output.every=20",
                                  "time={integrator: dynamic, step: 0.002, steps: 1}",
                                  "fluid={drag_across: 1e-6, drag_along: 1e-6, kT: 1e-12}",
                                  "filaments.0.elements=1", "filaments.0.second_moment=1e-3",
                                  ("loads=[{force_per_length: [0, '(t < 0.019) * 100 * (x - 0.5)', "
                                   "0]}]"))),
                    60);
    const double tension = 2 * t.frame.energy_kinetic / 8;
    assert_between(tension, 0.03, 0.05);
    assert_near(trace_of(t.frame.mean_stress), 0, 0.02 * tension);
    end(&t);
}

static void a_restored_frame_keeps_its_stress(void **state) {
    (void)state;
    trial t = begin(load_network(SET(SMALL_GEL)), 2);
    sf_simulation *next = start(t.model, (sf_compute){0}, 0);
    sf_error error;
    assert_ok(sf_simulation_restore(next, 0, &t.frame, &error), error);
    assert_true(t.frame.stress[1] != 0);
    assert_memory_equal(frame_of(next, 0).stress, t.frame.stress, sizeof(double[9]));
    sf_simulation_free(next);
    end(&t);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_coils_pressure_is_the_rate_at_which_it_swells),
        cmocka_unit_test(a_pulled_filament_carries_its_load),
        cmocka_unit_test(a_stiff_link_has_its_tension_and_its_energy),
        cmocka_unit_test(the_solvers_last_digits_do_not_matter),
        cmocka_unit_test(a_spinning_rod_has_no_pressure),
        cmocka_unit_test(a_restored_frame_keeps_its_stress),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
