// What passes between the host and the GPU in a Newton iteration does not grow with the work.
#include "emulator/emulator.h"
#include "solver/rig.h"

enum { STEPS = 4, MOST_MEMBERS = 12 };

// So that there are rescues to count.
#define PAPER "fluid.noise=paper"

typedef struct {
    double launches, copies, bytes;
} per_iteration;

typedef struct {
    per_iteration newton, rescue;
} traffic_rates;

static per_iteration rate_of(sf_traffic traffic, int64_t iterations) {
    assert_true(iterations > 0);
    const double count = (double)iterations;
    return (per_iteration){(double)traffic.launches / count, (double)traffic.copies / count,
                           (double)traffic.bytes_copied / count};
}

static sf_simulation *start_members(const sf_model *model, int members) {
    int realizations[MOST_MEMBERS];
    for (int member = 0; member < members; member++)
        realizations[member] = member;
    return start_batch(model, (sf_compute){.backend = "cuda"}, realizations, members);
}

static traffic_rates measure(const char *name, const char *const *overrides, int members,
                             int steps) {
    sf_model *model = load_network(overrides);
    sf_simulation *simulation = start_members(model, members);
    advance(simulation, steps);
    const sf_profile *profile = &simulation->device.profile;
    sf_traffic newton = {0};
    for (int stage = SF_STAGE_noise; stage <= SF_STAGE_control; stage++) {
        newton.launches += profile->traffic[stage].launches;
        newton.copies += profile->traffic[stage].copies;
        newton.bytes_copied += profile->traffic[stage].bytes_copied;
    }
    // Once an attempt, each member's place in time goes there and back.
    const int64_t attempts = profile->things[SF_STAGE_control][SF_KERNEL_begin_attempt] /
                             simulation->device.work.filament_count;
    newton.bytes_copied -= (int64_t)sizeof(sf_member) * 2 * attempts * members;
    const traffic_rates rates = {
        rate_of(newton, profile->iterations),
        rate_of(profile->traffic[SF_STAGE_rescue], profile->rescue_iterations)};
    print_message("%s: %.0f launches, %.0f copies and %.0f bytes an iteration; "
                  "in a rescue %.0f, %.0f and %.0f\n",
                  name, rates.newton.launches, rates.newton.copies, rates.newton.bytes,
                  rates.rescue.launches, rates.rescue.copies, rates.rescue.bytes);
    sf_simulation_free(simulation);
    sf_model_free(model);
    return rates;
}

// More contacts make for a few more sweeps and trials, since the slowest one sets their number.
static void assert_similar(per_iteration large, per_iteration small) {
    assert_between(large.launches, 1, 2 * small.launches);
    assert_between(large.copies, 1, 2 * small.copies);
    assert_between(large.bytes, 1, 2 * small.bytes);
}

static void twelve_times_the_work_takes_about_as_many_calls(void **state) {
    (void)state;
    const traffic_rates one = measure("one", SET(CROWDED, PAPER), 1, 10 * STEPS);
    assert_between(one.newton.bytes, 1, 200);
    const traffic_rates batch = measure("a batch of 12", SET(CROWDED, PAPER), MOST_MEMBERS, STEPS);
    const traffic_rates network =
        measure("12 times the filaments",
                SET("filaments.0.random.count=444", "filaments.0.random.region=[2, 2, 2]", PAPER),
                1, STEPS);
    assert_similar(batch.newton, one.newton);
    assert_similar(batch.rescue, one.rescue);
    assert_similar(network.newton, one.newton);
    assert_similar(network.rescue, one.rescue);
}

static void the_backend_counts_what_the_gpu_is_asked(void **state) {
    (void)state;
    emulator_configure(emulator_defaults());
    sf_model *model = load_network(SET(CROWDED));
    sf_simulation *simulation = start_members(model, 1);
    advance(simulation, STEPS);
    const sf_traffic own = simulation->device.backend->traffic;
    const emulator_counters seen = emulator_count();
    const long results = emulator_calls_of("thrust::copy_if") + emulator_calls_of("thrust::reduce");
    assert_int_equal(own.launches, seen.launches + seen.library_calls + seen.fills);
    assert_int_equal(own.copies, seen.copies + results);
    assert_int_equal(own.allocations, seen.allocations);
    sf_simulation_free(simulation);
    sf_model_free(model);
}

// The same steps are taken again and again, so in the end no list has to grow.
static void only_a_list_that_grows_allocates(void **state) {
    (void)state;
    sf_model *model = load_network(SET(CROWDED));
    sf_simulation *simulation = start_members(model, 1), *unmoved = start_members(model, 1);
    const sf_frame first = frame_of(unmoved, 0);
    for (int round = 0; round < 3; round++) {
        sf_error error;
        assert_ok(sf_simulation_restore(simulation, 0, &first, &error), error);
        emulator_configure(emulator_defaults());
        advance(simulation, STEPS);
        (void)frame_of(simulation, 0);
        assert_true(round > 0 || emulator_count().allocations > 0);
    }
    assert_int_equal(emulator_count().allocations, 0);
    sf_simulation_free(simulation);
    sf_simulation_free(unmoved);
    sf_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(twelve_times_the_work_takes_about_as_many_calls),
        cmocka_unit_test(the_backend_counts_what_the_gpu_is_asked),
        cmocka_unit_test(only_a_list_that_grows_allocates),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
