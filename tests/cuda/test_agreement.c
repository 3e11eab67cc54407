// The CUDA backend gives the CPU's steps, and the same bits in any batch and any order of threads.
#include "emulator/emulator.h"
#include "solver/rig.h"

static const int realizations[] = {5, 0, 2};

static sf_simulation *run_on_gpu(const sf_model *model, const char *factors, bool backwards,
                                 const int *members, int count, int steps) {
    emulator_settings settings = emulator_defaults();
    settings.backwards = backwards;
    emulator_configure(settings);
    sf_simulation *simulation =
        start_batch(model, (sf_compute){.backend = "cuda", .factors = factors}, members, count);
    advance(simulation, steps);
    return simulation;
}

// Gives the largest difference of a position.
static double compare_with_cpu(const sf_model *model, sf_simulation *gpu, int count, int steps) {
    sf_simulation *cpu = start_batch(model, (sf_compute){.backend = "cpu"}, realizations, count);
    advance(cpu, steps);
    double largest = 0;
    for (int member = 0; member < count; member++) {
        const sf_frame frame = frame_of(gpu, member), expected = frame_of(cpu, member);
        assert_true(expected.line_contacts + expected.point_contacts > 0);
        assert_between(largest_difference(&frame, &expected), 0, 1e-7);
        assert_near(frame.energy_contact, expected.energy_contact, 1e-5 * expected.energy_contact);
        assert_near(frame.energy_internal, expected.energy_internal, 1e-6);
        assert_near(frame.min_gap, expected.min_gap, 1e-7);
        assert_int_equal(frame.line_contacts, expected.line_contacts);
        assert_int_equal(frame.point_contacts, expected.point_contacts);
        assert_int_equal(frame.end_contacts, expected.end_contacts);
        assert_int_equal(frame.core_contacts, expected.core_contacts);
        largest = fmax(largest, largest_difference(&frame, &expected));
    }
    sf_simulation_free(cpu);
    return largest;
}

// The batch runs its threads forwards, and each member by itself backwards.
static void check_batch(const char *const *overrides, const char *factors, int count, int steps) {
    sf_model *model = load_network(overrides);
    sf_simulation *batch = run_on_gpu(model, factors, false, realizations, count, steps);
    const bool is_dense = strcmp(factors, "banded") != 0;
    assert_true(batch->device.profile.rescue_iterations > 0);
    assert_int_equal(emulator_calls_of("cusparseSpMV") > 0, is_dense);
    assert_int_equal(
        emulator_calls_of("cusolverDnDpotrfBatched") >= batch->device.profile.iterations, is_dense);
    print_message("%s factors: within %.1e of the CPU\n", factors,
                  compare_with_cpu(model, batch, count, steps));
    for (int member = 0; member < count; member++) {
        sf_simulation *alone = run_on_gpu(model, factors, true, realizations + member, 1, steps);
        const sf_frame frame = frame_of(batch, member), expected = frame_of(alone, 0);
        assert_same_bits(&frame, &expected);
        sf_simulation_free(alone);
    }
    sf_simulation_free(batch);
    sf_model_free(model);
    assert_int_equal(emulator_report_leaks(stderr), 0);
}

// Rebounds leave so few filaments nothing to be rescued from.
#define PAPER "fluid.noise=paper"
#define TIGHT "solver.tolerance=1e-10", "ensemble.geometry=independent"

static void crowded_by_default_through_the_libraries(void **state) {
    (void)state;
    check_batch(SET(CROWDED, TIGHT, PAPER), "auto", 3, 15);
}

static void crowded_with_banded_factors(void **state) {
    (void)state;
    check_batch(SET(CROWDED, TIGHT, PAPER), "banded", 3, 15);
}

static void mixed_meshes_are_padded(void **state) {
    (void)state;
    check_batch(SET(MIXED_MESHES, TIGHT), "dense", 2, 6);
}

static void point_contact_agrees(void **state) {
    (void)state;
    check_batch(SET(MIXED_MESHES, TIGHT, PAPER, "contact.formulation=point"), "banded", 1, 6);
}

static void long_filaments_are_banded_unless_told_otherwise(void **state) {
    (void)state;
    sf_model *model = load_network(
        SET("filaments.0.elements=16", "filaments.0.random.count=2", "contact.formulation=none"));
    sf_simulation *banded = run_on_gpu(model, NULL, false, realizations, 1, 2);
    assert_int_equal(emulator_calls_of("cusolverDnDpotrfBatched"), 0);
    sf_simulation *dense = run_on_gpu(model, "dense", false, realizations, 1, 2);
    assert_true(emulator_calls_of("cusolverDnDpotrfBatched") > 0);
    const sf_frame frame = frame_of(dense, 0), expected = frame_of(banded, 0);
    assert_between(largest_difference(&frame, &expected), 0, 1e-10);
    sf_simulation_free(banded);
    sf_simulation_free(dense);
    sf_model_free(model);
}

// A batch is made again for one indefinite matrix, which must not show in the others.
static void a_buckling_member_leaves_the_others_alone(void **state) {
    (void)state;
    sf_model *model = load_network(SET("filaments.0.random.count=1", "contact.formulation=none"));
    sf_simulation *batch = run_on_gpu(model, "dense", false, realizations, 2, 0);
    const sf_frame straight = frame_of(batch, 0);
    double loads[2][9][6] = {{{0}}};
    for (int axis = 0; axis < 3; axis++) {
        loads[0][0][axis] = 30 * straight.tangent[axis];
        loads[0][8][axis] = -30 * straight.tangent[axis];
    }
    sf_error error;
    assert_ok(sf_simulation_apply(batch, loads[0][0], &error), error);
    advance(batch, 1);
    const sf_profile *profile = &batch->device.profile;
    assert_true(profile->traffic[SF_STAGE_factors].copies > profile->iterations);
    sf_simulation *alone = run_on_gpu(model, "dense", false, realizations + 1, 1, 1);
    const sf_frame frame = frame_of(batch, 1), expected = frame_of(alone, 0);
    assert_same_bits(&frame, &expected);
    sf_simulation_free(batch);
    sf_simulation_free(alone);
    sf_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(crowded_by_default_through_the_libraries),
        cmocka_unit_test(crowded_with_banded_factors),
        cmocka_unit_test(mixed_meshes_are_padded),
        cmocka_unit_test(point_contact_agrees),
        cmocka_unit_test(long_filaments_are_banded_unless_told_otherwise),
        cmocka_unit_test(a_buckling_member_leaves_the_others_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
