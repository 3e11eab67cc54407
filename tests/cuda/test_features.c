// A small case of each of the solver's features gives the CPU's answer on the emulated GPU.
#include "emulator/emulator.h"
#include "solver/linked.h"

#define TIGHT "solver.tolerance=1e-10"

static double largest_gap(const double *found, const double *expected, int count) {
    double largest = 0;
    assert_int_equal(found == NULL, expected == NULL);
    for (int i = 0; found && expected && i < count; i++) {
        const double gap = fabs(found[i] - expected[i]) / fmax(1, fabs(expected[i]));
        assert_between(gap, 0, INFINITY);
        largest = fmax(largest, gap);
    }
    return largest;
}

static sf_simulation *run(const sf_model *model, sf_compute compute, int members, int steps) {
    emulator_settings settings = emulator_defaults();
    settings.backwards = members == 1;
    emulator_configure(settings);
    sf_simulation *simulation = start_batch(model, compute, (int[]){0, 1} + 2 - members, members);
    advance(simulation, steps);
    return simulation;
}

// Realization 1 runs on the CPU, on the GPU alone, and on the GPU in a batch.
static void compare(sf_model *model, const char *factors, int steps, bool touches) {
    const sf_compute gpu = {.backend = "cuda", .factors = factors};
    sf_simulation *runs[] = {run(model, (sf_compute){.backend = "cpu"}, 1, steps),
                             run(model, gpu, 1, steps), run(model, gpu, 2, steps)};
    const sf_frame cpu = frame_of(runs[0], 0), alone = frame_of(runs[1], 0),
                   second = frame_of(runs[2], 1);
    print_message("within %.1e of the CPU\n", largest_difference(&alone, &cpu));
    assert_between(largest_difference(&alone, &cpu), 0, 1e-7);
    assert_between(largest_gap(alone.velocity, cpu.velocity, 6 * cpu.node_count), 0, 1e-7);
    assert_between(largest_gap(alone.reaction, cpu.reaction, 3 * cpu.node_count), 0, 1e-5);
    assert_int_equal(cpu.energy_contact > 0 || cpu.contact_count > 0, touches);
    assert_int_equal(alone.contact_count, cpu.contact_count);
    assert_between(largest_gap(alone.mean_stress, cpu.mean_stress, 9), 0, 1e-5);
    assert_same_links(&alone, &cpu);
    assert_same_bits(&second, &alone);
    for (int k = 0; k < 3; k++)
        sf_simulation_free(runs[k]);
    sf_model_free(model);
}

static void static_line_contact_with_moving_cuts(void **state) {
    (void)state;
    compare(load_file(SF_CONFIGS "/double-helix.yaml", SET(TIGHT)), NULL, 6, true);
    compare(load_file(SF_CONFIGS "/patch-test.yaml", SET(TIGHT)), NULL, 10, true);
}

static void static_point_contact(void **state) {
    (void)state;
    compare(load_file(SF_CONFIGS "/arc.yaml", SET(TIGHT)), NULL, 15, true);
}

static void static_moments_beyond_stability(void **state) {
    (void)state;
    compare(
        rod_model(SET(TIGHT, "supports=[" CLAMPED "]",
                      "loads=[{at: end, moment: [0, 0, t]}, {moment_per_length: [0, 0, t * x]}]")),
        NULL, 3, false);
}

#define STRUCK_ROD                                                                                 \
    "filaments=[" ROD ", {name: bar, " ROD_MATERIAL ", elements: 3, "                              \
    "line: {from: [0.7, -0.5, 0.005], to: [0.8, 0.5, 0.005]}}]",                                   \
        "contact={penalty: 1e7, intervals: 60}",                                                   \
        "supports=[{filaments: rod, at: start, fix: [x, y, ty, tz], move: {z: t^2}}]"

static void a_dynamic_impact_in_a_warm_fluid(void **state) {
    (void)state;
    compare(rod_model(SET(TIGHT, STRUCK_ROD, "time.integrator=dynamic", "time.step=1e-3",
                          "filaments.1.velocity=[0, 0, -0.2]", "output.contacts=true",
                          "loads=[{filaments: bar, force_per_length: [0, 0, -20]}]",
                          "fluid={viscosity: 0.1, kT: 1e-6}")),
            NULL, 9, true);
}

static void brownian_supports_and_loads(void **state) {
    (void)state;
    for (int is_dense = 0; is_dense < 2; is_dense++)
        compare(rod_model(SET(TIGHT, STRUCK_ROD, "time.integrator=brownian", "time.step=1e-2",
                              "output.contacts=true",
                              ("loads=[{filaments: bar, force_per_length: [0, 0, -1]}, "
                               "{filaments: rod, at: end, moment: [0, 0, 5 * t]}]"),
                              "fluid={viscosity: 0.1, kT: 1e-6}")),
                is_dense ? "dense" : "banded", 8, true);
}

// Floppy, so that they touch themselves too; and of drawn lengths, so that the members differ.
static void a_periodic_mixture_with_corrected_noise(void **state) {
    (void)state;
    for (int is_dense = 0; is_dense < 2; is_dense++)
        compare(load_network(SET(TIGHT, "box.size=[0.4, 0.5, 0.6]", "fluid.noise=corrected",
                                 "time.step=1e-5", "contact={penalty: 1e4, smoothing_gap: 2e-3}",
                                 "filaments=[{radius: 1e-2, persistence_length: 0.3, "
                                 "element_length: 0.1, random: {count: 4, shape: thermal, "
                                 "lengths: {distribution: uniform, min: 0.4, max: 1}}}, "
                                 "{radius: 2e-2, persistence_length: 100, elements: 2, "
                                 "random: {count: 4, length: 0.5}}]")),
                is_dense ? "dense" : "banded", 15, true);
}

static void a_sheared_gel(void **state) {
    (void)state;
    compare(load_network(SET(TIGHT, SMALL_GEL)), "dense", 15, true);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(static_line_contact_with_moving_cuts),
        cmocka_unit_test(static_point_contact),
        cmocka_unit_test(static_moments_beyond_stability),
        cmocka_unit_test(a_dynamic_impact_in_a_warm_fluid),
        cmocka_unit_test(brownian_supports_and_loads),
        cmocka_unit_test(a_periodic_mixture_with_corrected_noise),
        cmocka_unit_test(a_sheared_gel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
