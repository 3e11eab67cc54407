// The Brownian step: its statistics, its accuracy, its cuts and its failures.
#include "solver/rig.h"

#define NO_CONTACT "contact.formulation=none"

typedef struct {
    double sum, squares;
    int count;
} tally;

static void add_sample(tally *t, double value) {
    t->sum += value;
    t->squares += value * value;
    t->count++;
}

// Within four standard errors and the reference's own uncertainty, which must add up to little.
static void assert_mean(const tally *t, double expected, double uncertainty, double sharpness) {
    const double mean = t->sum / t->count;
    const double tolerance =
        4 * sqrt((t->squares / t->count - mean * mean) / (t->count - 1)) + uncertainty * expected;
    assert_between(tolerance, 0, sharpness * expected);
    assert_near(mean, expected, tolerance);
}

static void a_free_midpoint_steps_as_the_reference_does(void **state) {
    (void)state;
    sf_model *model = load_network(SET(NO_CONTACT, "fluid.noise=paper"));
    sf_simulation *simulation = start(model, (sf_compute){0}, 0);
    advance(simulation, 1000);
    const sf_frame frame = frame_of(simulation, 0);
    tally length = {0}, squared = {0};
    for (int filament = 0; filament < frame.filament_count; filament++) {
        add_sample(&length, frame.mean_step_length[filament]);
        add_sample(&squared, frame.mean_square_step[filament]);
    }
    assert_mean(&length, 0.01713, 0.003, 0.015);
    assert_mean(&squared, 3.489e-4, 0.003, 0.025);
    assert_near(frame.time, 0.1, 1e-15);
    sf_simulation_free(simulation);
    sf_model_free(model);
}

// One step of many stiff rods: each moves by 2 kT dt / (drag L) in the square, along each axis.
static void a_rod_diffuses_twice_as_fast_along_its_axis(void **state) {
    (void)state;
    sf_model *model = load_network(SET(
        NO_CONTACT, "filaments.0.elements=2", "filaments.0.youngs_modulus=1e13", "time.step=1e-6",
        "filaments.0.random={count: 6000, length: 0.5, region: [30, 30, 30]}"));
    sf_simulation *before = start(model, (sf_compute){0}, 0),
                  *after = start(model, (sf_compute){0}, 0);
    advance(after, 1);
    const sf_frame first = frame_of(before, 0), second = frame_of(after, 0);
    tally along = {0}, across = {0};
    for (int middle = 3; middle < 3 * first.node_count; middle += 9) {
        const vec3 step = sub(vec3_at(second.position + middle), vec3_at(first.position + middle));
        const double axial = dot(step, vec3_at(first.tangent + middle));
        add_sample(&along, axial * axial);
        add_sample(&across, 0.5 * (square(step) - axial * axial));
    }
    const double expected = 2 * 0.00404531 * 1e-6 / (4 * SF_PI * 1e-3 * 0.5);
    assert_mean(&across, expected, 0, 0.06);
    assert_mean(&along, 2 * expected, 0, 0.08);
    sf_simulation_free(before);
    sf_simulation_free(after);
    sf_model_free(model);
}

// From the same states, a loose and a tight tolerance give the same step within the loose one. A
// filament that was left asleep while a neighbour pushed it would show here.
static void a_step_is_as_accurate_as_its_tolerance(void **state) {
    (void)state;
    sf_model *loose_model = load_network(SET(CROWDED));
    sf_model *tight_model = load_network(SET(CROWDED, "solver.tolerance=1e-11"));
    sf_simulation *loose = start(loose_model, (sf_compute){0}, 1),
                  *tight = start(tight_model, (sf_compute){0}, 1);
    for (int step = 0; step < 40; step++) {
        const sf_frame before = frame_of(loose, 0);
        sf_error error;
        assert_ok(sf_simulation_restore(tight, 0, &before, &error), error);
        advance(loose, 1);
        advance(tight, 1);
        const sf_frame rough = frame_of(loose, 0), fine = frame_of(tight, 0);
        assert_between(largest_difference(&rough, &fine), 0, 3e-6);
        assert_between(rough.min_gap, -0.4 * 4.9e-3, INFINITY);
    }
    sf_simulation_free(loose);
    sf_simulation_free(tight);
    sf_model_free(loose_model);
    sf_model_free(tight_model);
}

// Fails the whole step of realization 1, and then its second half.
static void sabotage(sf_kernel kernel, sf_simulation *simulation) {
    if (kernel != SF_KERNEL_apply_update)
        return;
    const sf_work *work = fetch_work(simulation);
    for (int index = 0; index < work->member_count; index++) {
        sf_member *member = &work->members[index];
        if (member->realization == 1 && (member->part == 1 || member->part == 3))
            member->culprit = 0;
    }
    put_work_back(simulation);
}

// A stiff rod's middle moves by its total impulse, however that is spread over the step.
static void a_cut_step_keeps_its_noise(void **state) {
    (void)state;
    sf_model *model =
        load_network(SET(NO_CONTACT, "fluid.noise=paper", "filaments.0.youngs_modulus=1e16",
                         "time.step=1e-6", "filaments.0.elements=2", "solver.tolerance=1e-9",
                         "filaments.0.random={count: 5, length: 2, region: [3, 3, 3]}"));
    sf_simulation *batch = start_batch(model, (sf_compute){0}, (int[]){1, 2}, 2),
                  *uncut = start(model, (sf_compute){0}, 1),
                  *other = start(model, (sf_compute){0}, 2);
    watch(batch, sabotage);
    advance(batch, 1);
    advance(uncut, 1);
    advance(other, 1);
    const sf_frame cut = frame_of(batch, 0), whole = frame_of(uncut, 0);
    assert_int_equal(cut.step_cuts, 2);
    assert_int_equal(cut.step, 1);
    assert_between(largest_difference(&cut, &whole), 1e-12, 0.02 * whole.mean_step_length[0]);
    const sf_frame beside = frame_of(batch, 1), alone = frame_of(other, 0);
    assert_same_bits(&beside, &alone);
    sf_simulation_free(batch);
    sf_simulation_free(uncut);
    sf_simulation_free(other);
    sf_model_free(model);
}

static void a_step_that_cannot_converge_is_not_accepted(void **state) {
    (void)state;
    sf_model *model = load_network(SET("filaments.0.random.count=3"));
    sf_simulation *simulation = start(model, (sf_compute){0}, 7);
    advance(simulation, 2);
    double loads[27][6] = {{0}};
    loads[13][1] = NAN;
    sf_error error;
    assert_ok(sf_simulation_apply(simulation, loads[0], &error), error);
    assert_int_equal(sf_simulation_step(simulation, &error), SF_FAILED);
    assert_contains(error.message, "realization 7, step 3: filament 1 (of 'actin')");
    sf_frame frame;
    assert_int_equal(sf_simulation_frame(simulation, 0, &frame, &error), SF_FAILED);
    assert_int_equal(sf_simulation_step(simulation, &error), SF_FAILED);
    sf_simulation_free(simulation);
    sf_model_free(model);
}

static void a_failed_or_held_member_does_not_stop_the_others(void **state) {
    (void)state;
    sf_model *model = load_network(SET("filaments.0.random.count=3"));
    sf_simulation *batch = start_batch(model, (sf_compute){0}, (int[]){4, 5, 6}, 3);
    sf_error error;
    double loads[3][27][6] = {{{0}}};
    loads[0][13][1] = NAN;
    assert_ok(sf_simulation_apply(batch, loads[0][0], &error), error);
    assert_int_equal(sf_simulation_step(batch, &error), SF_FAILED);
    assert_int_equal(sf_simulation_check(batch, 0, &error), SF_FAILED);
    assert_contains(error.message, "realization 4, step 1");
    assert_ok(sf_simulation_hold(batch, 0, true, &error), error);
    assert_ok(sf_simulation_hold(batch, 2, true, &error), error);
    advance(batch, 2);
    assert_ok(sf_simulation_hold(batch, 2, false, &error), error);
    advance(batch, 1);
    for (int member = 1; member < 3; member++) {
        sf_simulation *alone = start(model, (sf_compute){0}, 4 + member);
        advance(alone, member == 1 ? 4 : 2);
        const sf_frame frame = frame_of(batch, member), expected = frame_of(alone, 0);
        assert_int_equal(frame.step, expected.step);
        assert_same_bits(&frame, &expected);
        sf_simulation_free(alone);
    }
    sf_simulation_free(batch);
    sf_model_free(model);
}

static void a_tolerance_below_rounding_fails_without_halving(void **state) {
    (void)state;
    sf_model *model = load_network(SET("filaments.0.random.count=3", "solver.tolerance=1e-30"));
    sf_simulation *simulation = start(model, (sf_compute){0}, 0);
    sf_error error;
    assert_int_equal(sf_simulation_step(simulation, &error), SF_FAILED);
    assert_contains(error.message, "1e-30, which is below the rounding of the positions");
    assert_int_equal(simulation->records[0].step_cuts, 0);
    sf_simulation_free(simulation);
    sf_model_free(model);
}

static void *(*real_allocate)(sf_backend *, size_t);
static int allocations_left;

static void *scarce_allocate(sf_backend *backend, size_t bytes) {
    if (allocations_left-- != 0)
        return real_allocate(backend, bytes);
    backend->status = SF_FAILED;
    backend->error = (sf_error){.message = "no memory left"};
    return NULL;
}

static sf_status run_with_allocations(const sf_model *model, int allocations, sf_error *error) {
    sf_compute compute = under_test((sf_compute){0});
    sf_backend *backend = NULL;
    sf_simulation *simulation = NULL;
    assert_ok(sf_compute_resolve(&compute, error), *error);
    assert_ok(sf_backend_open(&compute, &backend, error), *error);
    real_allocate = backend->allocate;
    backend->allocate = scarce_allocate;
    allocations_left = allocations;
    sf_status status = sf_simulation_create_on(model, backend, (int[]){0}, 1, &simulation, error);
    for (int step = 0; step < 2 && status == SF_OK; step++)
        status = sf_simulation_step(simulation, error);
    sf_frame frame;
    if (status == SF_OK)
        status = sf_simulation_frame(simulation, 0, &frame, error);
    sf_simulation_free(simulation);
    return status;
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    sf_model *model = load_network(
        SET("filaments.0.random.region=[0.2, 0.2, 0.2]", "filaments.0.random.count=20"));
    sf_error error;
    int allocations = 0;
    for (; run_with_allocations(model, allocations, &error) != SF_OK; allocations++)
        assert_string_equal(error.message, "no memory left");
    assert_true(allocations > 40 && allocations_left >= 0);
    sf_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_free_midpoint_steps_as_the_reference_does),
        cmocka_unit_test(a_rod_diffuses_twice_as_fast_along_its_axis),
        cmocka_unit_test(a_step_is_as_accurate_as_its_tolerance),
        cmocka_unit_test(a_cut_step_keeps_its_noise),
        cmocka_unit_test(a_step_that_cannot_converge_is_not_accepted),
        cmocka_unit_test(a_failed_or_held_member_does_not_stop_the_others),
        cmocka_unit_test(a_tolerance_below_rounding_fails_without_halving),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
