// What the benchmark counts. Its times are not tested.
#include "diagnosis/bench.h"
#include "solver/device.h"
#include "support/check.h"

static sf_subject cpu_with(int threads, int batch) {
    sf_subject subject;
    sf_error error;
    const sf_compute compute = {.backend = "cpu", .threads = threads, .batch = batch};
    assert_ok(sf_subject_make(compute, &subject, &error), error);
    return subject;
}

static sf_timing bench(sf_subject subject, const char *name, int steps) {
    sf_timing timing;
    sf_error error;
    int workload = 0;
    assert_ok(sf_workload_find(name, &workload, &error), error);
    assert_ok(sf_bench(&subject, workload, steps, &timing, &error), error);
    return timing;
}

static sf_stage_cost stage_of(const sf_timing *timing, const char *name) {
    for (int index = 0; index < timing->stage_count; index++)
        if (strcmp(timing->stages[index].name, name) == 0)
            return timing->stages[index];
    fail_msg("there is no stage '%s'", name);
    return (sf_stage_cost){0};
}

static void the_warm_up_is_left_out(void **state) {
    (void)state;
    const sf_timing timing = bench(cpu_with(1, 0), "crowded", 12);
    assert_int_equal(timing.batches * timing.batch, 1);
    assert_near(timing.frames, 2, 0);
    assert_near(stage_of(&timing, "noise").launches, 12, 0);
    assert_between(timing.iterations, 2 * 12, 30 * 12);
}

static void the_rescue_is_counted_apart(void **state) {
    (void)state;
    const sf_timing timing = bench(cpu_with(1, 0), "gel", 3);
    assert_between(timing.rescue_iterations, 1, INFINITY);
    double launches = 0;
    assert_int_equal(timing.stage_count, SF_STAGE_COUNT - 1);
    for (int index = 0; index < timing.stage_count; index++) {
        const bool is_idle = index + 1 == SF_STAGE_binding;
        assert_int_equal(timing.stages[index].launches > 0, !is_idle);
        assert_int_equal(timing.stages[index].effort.bytes > 0, !is_idle);
        launches += timing.stages[index].launches;
    }
    assert_near(timing.rescue.launches, stage_of(&timing, "rescue").launches, 0);
    assert_near(timing.newton.launches,
                launches - timing.rescue.launches - stage_of(&timing, "frames").launches, 0);
}

static void counts_are_of_one_batch(void **state) {
    (void)state;
    const sf_timing one = bench(cpu_with(1, 1), "network37", 2);
    const sf_timing six = bench(cpu_with(2, 3), "network37", 2);
    assert_int_equal(six.batches, 2);
    assert_int_equal(six.batch, 3);
    assert_near(stage_of(&six, "noise").launches, 2, 0);
    assert_between(six.newton.launches / six.iterations, 10,
                   1.5 * one.newton.launches / one.iterations);
    assert_between(stage_of(&six, "frames").bytes_copied, 3 * 333 * sizeof(double[6]),
                   4 * stage_of(&one, "frames").bytes_copied);
}

static sf_backend sound;
static int launches_left;

static void launch_for_a_while(sf_backend *backend, sf_kernel kernel, const sf_work *work,
                               int count) {
    sound.launch(backend, kernel, work, count);
    if (--launches_left == 0)
        backend->status = SF_FAIL(&backend->error, SF_FAILED, "the device is gone");
}

static sf_status open_doomed(const sf_compute *compute, sf_backend **backend, sf_error *error) {
    SF_TRY(sf_backend_open(compute, backend, error));
    sound = **backend;
    (*backend)->launch = launch_for_a_while;
    return SF_OK;
}

static void a_failure_at_any_time_gives_no_timing(void **state) {
    (void)state;
    sf_subject subject = cpu_with(1, 1);
    subject.open = open_doomed;
    launches_left = INT_MAX;
    (void)bench(subject, "network37", 1);
    const int all = INT_MAX - launches_left;
    for (int fifth = 0; fifth <= 5; fifth++) {
        sf_timing timing;
        sf_error error;
        launches_left = 1 + fifth * (all - 1) / 5;
        assert_int_equal(sf_bench(&subject, 0, 1, &timing, &error), SF_FAILED);
        assert_string_equal(error.message, "the device is gone");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_warm_up_is_left_out),
        cmocka_unit_test(the_rescue_is_counted_apart),
        cmocka_unit_test(counts_are_of_one_batch),
        cmocka_unit_test(a_failure_at_any_time_gives_no_timing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
