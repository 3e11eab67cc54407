// The self-test passes a sound backend, and names the stage in which a fault was planted.
#include "config/text.h"
#include "diagnosis/sample.h"
#include "diagnosis/selftest.h"
#include "solver/device.h"
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>

// ---- The CPU, with a fault ---------------------------------------------------------------------

typedef struct {
    sf_kernel kernel;
    bool (*applies)(const sf_work *); // NULL for always
    void (*spoil)(const sf_work *);   // after the kernel; NULL to skip the kernel
    void (*refit)(sf_backend *);      // replaces entries of the table, instead of all that
} fault;

static fault planted;
static sf_backend sound, *opened;

static void faulty_launch(sf_backend *backend, sf_kernel kernel, const sf_work *work, int count) {
    const bool strikes = kernel == planted.kernel && (!planted.applies || planted.applies(work));
    if (!strikes || planted.spoil)
        sound.launch(backend, kernel, work, count);
    if (strikes && planted.spoil)
        planted.spoil(work);
}

static sf_status open_faulty(const sf_compute *compute, sf_backend **backend, sf_error *error) {
    SF_TRY(sf_backend_open(compute, backend, error));
    opened = *backend;
    sound = *opened;
    if (planted.refit)
        planted.refit(opened);
    else
        opened->launch = faulty_launch;
    return SF_OK;
}

typedef struct {
    sf_status status;
    sf_error error;
    int failures;
    sf_phrase stages; // in their order, each followed by a space
    const char *last_stage;
} verdict;

static void count_check(const sf_check *check, void *context) {
    verdict *v = context;
    if (!v->last_stage || strcmp(v->last_stage, check->stage) != 0)
        sf_append(&v->stages, "%s ", check->stage);
    v->failures += !check->has_passed;
    v->last_stage = check->stage;
    assert_int_equal(check->has_passed, check->figure <= check->limit);
}

static verdict examine(void **state, fault f) {
    sf_subject subject;
    verdict v = {0};
    assert_ok(sf_subject_make((sf_compute){.backend = "cpu", .threads = 1}, &subject, &v.error),
              v.error);
    subject.open = open_faulty;
    planted = f;
    v.status = sf_selftest(*state, &subject, count_check, &v, &v.error);
    return v;
}

static void expect_failure(void **state, fault f, const char *stage, const char *words) {
    const verdict v = examine(state, f);
    char named[64];
    snprintf(named, sizeof named, "failed first at the stage '%s'", stage);
    assert_int_equal(v.status, SF_FAILED);
    assert_contains(v.error.message, named);
    assert_contains(v.error.message, words);
    assert_string_equal(v.last_stage, stage);
    assert_true(v.failures > 0);
}

#define AFTER(name, ...) ((fault){.kernel = SF_KERNEL_##name, __VA_ARGS__})
#define WITHOUT(name) ((fault){.kernel = SF_KERNEL_##name})

// ---- Sound backends ----------------------------------------------------------------------------

static uint32_t jitter_state;

// By hundreds of units in the last place, which is more than another order of sums would.
static void jitter_loads(const sf_work *work) {
    for (int i = 0; i < 6 * work->node_count && work->member_count > 1; i++) {
        jitter_state = jitter_state * 1664525u + 1013904223u;
        work->load[i] *= 1 + 1e-13 * (jitter_state * 0x1p-32 - 0.5);
    }
}

static void keep_table(sf_backend *backend) {
    (void)backend;
}

static sf_phrase stages_in_the_manual(void) {
    sf_text manual;
    sf_error error;
    assert_ok(sf_text_read(SF_SELFTEST_MANUAL, 1, &manual, &error), error);
    const char *row = strstr(manual.bytes, "### The stages"),
               *end = strstr(manual.bytes, "## bench");
    sf_phrase stages = {""};
    while (row && (row = strstr(row, "\n| `")) && row < end) {
        row += strlen("\n| `");
        sf_append(&stages, "%.*s ", (int)strcspn(row, "`"), row);
    }
    free(manual.bytes);
    return stages;
}

static void a_sound_backend_passes(void **state) {
    const verdict v = examine(state, (fault){.refit = keep_table});
    assert_ok(v.status, v.error);
    assert_string_equal(v.stages.text, stages_in_the_manual().text);
    assert_int_equal(v.failures, 0);
}

// A GPU rounds differently. Here only the batch does, so it is the first to differ from anything.
static void rounding_does_not_fail_a_comparison(void **state) {
    for (int trial = 0; trial < 3; trial++)
        expect_failure(state, AFTER(draw_loads, .spoil = jitter_loads), "batch", "alone");
}

static bool is_large_batch(const sf_work *work) {
    return work->member_count > 3;
}

static void a_dependence_on_the_batchs_size_is_found(void **state) {
    expect_failure(state, AFTER(draw_loads, .spoil = jitter_loads, .applies = is_large_batch),
                   "batch", "large batches");
}

// ---- Lists -------------------------------------------------------------------------------------

static int select_one_block(sf_backend *backend, const int *flags, int count, int *places) {
    return sound.select(backend, flags, count < 1024 ? count : 1024, places);
}

static int scan_unless_empty(sf_backend *backend, const int *sizes, int count, int *starts) {
    return count > 0 ? sound.scan(backend, sizes, count, starts) : 0;
}

static void sort_unstably(sf_backend *backend, const int *keys, int count, int key_count,
                          int *starts, int *places) {
    sound.sort(backend, keys, count, key_count, starts, places);
    if (starts[1] >= 2) {
        const int first = places[0];
        places[0] = places[1];
        places[1] = first;
    }
}

static void refit_select(sf_backend *backend) {
    backend->select = select_one_block;
}

static void refit_scan(sf_backend *backend) {
    backend->scan = scan_unless_empty;
}

static void refit_sort(sf_backend *backend) {
    backend->sort = sort_unstably;
}

static void faulty_lists_are_named(void **state) {
    expect_failure(state, (fault){.refit = refit_select}, "lists", "selection");
    expect_failure(state, (fault){.refit = refit_scan}, "lists", "scan");
    expect_failure(state, (fault){.refit = refit_sort}, "lists", "stable sort");
}

// ---- Kernels -----------------------------------------------------------------------------------

static void scale_nodal(const sf_work *work, double *array, double factor) {
    for (int i = 0; i < 6 * work->node_count; i++)
        array[i] *= factor;
}

static void round_loads_to_floats(const sf_work *work) {
    for (int i = 0; i < 6 * work->node_count; i++)
        work->load[i] = (float)work->load[i];
}

static void strengthen_loads(const sf_work *work) {
    scale_nodal(work, work->load, 1.2);
}

static void stretch_loads(const sf_work *work) {
    scale_nodal(work, work->load, 1 + 1e-4);
}

static void stretch_updates(const sf_work *work) {
    scale_nodal(work, work->update, 1 + 1e-6);
}

static void poison_an_update(const sf_work *work) {
    work->update[7] = NAN;
}

static void lose_pairs(const sf_work *work) {
    for (int index = work->pair_count / 2; index < work->pair_count; index++)
        work->near_by_slave[index].distance = INFINITY;
}

static void weaken_contacts(const sf_work *work) {
    for (int index = 0; index < work->contact_count; index++) {
        work->contacts[index].force[1][2] *= 0.999;
        work->contacts[index].energy *= 0.999;
    }
}

static void nudge_a_node(const sf_work *work) {
    work->nodes[0] += 1e-6;
}

static bool before_any_step(const sf_work *work) {
    return work->iteration == 0;
}

static bool late_in_the_crowd(const sf_work *work) {
    return work->member_count > 1 && work->members[0].step > 4;
}

static void a_spoiled_kernel_is_named(void **state) {
    expect_failure(state, AFTER(draw_loads, .spoil = round_loads_to_floats), "noise", "Philox");
    expect_failure(state, AFTER(solve_filaments, .spoil = stretch_updates), "filaments", "1e-06");
    expect_failure(state, AFTER(solve_filaments, .spoil = poison_an_update), "filaments", "nan");
    expect_failure(state, AFTER(list_pairs, .spoil = lose_pairs), "pairs", "close pairs");
    expect_failure(state, AFTER(integrate_contact, .spoil = weaken_contacts), "contact", "forces");
    expect_failure(state, WITHOUT(push_filament), "springs", "updates");
    expect_failure(state, AFTER(apply_update, .spoil = nudge_a_node), "path", "the move");
    expect_failure(state, AFTER(commit_stride, .spoil = nudge_a_node), "rescue", "Newton");
    expect_failure(state, AFTER(integrate_contact, before_any_step, weaken_contacts), "frames",
                   "energies");
    expect_failure(state, AFTER(draw_loads, late_in_the_crowd, strengthen_loads), "steps",
                   "positions");
}

static bool in_the_large_group(const sf_work *work) {
    return work->node_count == 193;
}

static void damp_further(const sf_work *work) {
    for (int index = 0; index < work->filament_count; index++)
        work->progress[index].damping *= 4;
}

// As if the factors did not show that a matrix is indefinite.
static void factor_blindly(sf_backend *backend, const sf_work *work) {
    if (in_the_large_group(work))
        work->groups[0].takes_any_pivot = true;
    sound.factor_groups(backend, work);
}

static void refit_factors(sf_backend *backend) {
    backend->factor_groups = factor_blindly;
}

static void indefinite_and_large_matrices_are_tried(void **state) {
    expect_failure(state, AFTER(factor_filaments, .spoil = damp_further), "filaments",
                   "indefinite");
    expect_failure(state, (fault){.refit = refit_factors}, "rescue", "indefinite large group");
    expect_failure(state, AFTER(commit_stride, in_the_large_group, nudge_a_node), "rescue",
                   "its nodes");
}

static bool in_the_gel(const sf_work *work) {
    return work->member_count == 2;
}

static void inflate_the_stress(const sf_work *work) {
    work->stresses[0].mean.at[0][1] *= 1.1;
}

static void faults_in_the_gel_are_named(void **state) {
    expect_failure(state, AFTER(draw_loads, in_the_gel, stretch_loads), "gel", "positions");
    expect_failure(state, AFTER(draw_loads, in_the_gel, strengthen_loads), "gel", "links");
    expect_failure(state, AFTER(average_stress, in_the_gel, inflate_the_stress), "gel", "stress");
}

static void a_stage_that_is_not_exercised_fails(void **state) {
    expect_failure(state, WITHOUT(integrate_contact), "contact", "not exercised");
    expect_failure(state, WITHOUT(prove_path), "path", "not exercised: no update was shortened");
    expect_failure(state, WITHOUT(commit_stride), "rescue", "not exercised");
}

// ---- Physics: faults that only one scene meets -------------------------------------------------

static bool of_rods_in_step(const sf_work *work, int64_t step) {
    return work->filament_count == 1000 && work->members[0].step == step;
}

static bool while_fluctuating(const sf_work *work) {
    return of_rods_in_step(work, 0);
}

static bool while_diffusing(const sf_work *work) {
    return of_rods_in_step(work, 1);
}

static bool while_drifting(const sf_work *work) {
    return work->node_count == 5;
}

static bool while_decaying(const sf_work *work) {
    return work->node_count == 33;
}

static bool while_pushing(const sf_work *work) {
    return work->filament_count == 2 && work->longest > 2;
}

static void lengthen_the_step(const sf_work *work) {
    work->members[0].time_step *= 1.001;
}

static void ignore_pairs(const sf_work *work) {
    for (int index = 0; index < work->pair_count; index++)
        work->near_by_slave[index].distance = INFINITY;
}

static void wrong_physics_is_named(void **state) {
    expect_failure(state, AFTER(draw_loads, while_fluctuating, strengthen_loads), "noise",
                   "variance");
    expect_failure(state, AFTER(begin_attempt, while_drifting, lengthen_the_step), "physics",
                   "drift");
    expect_failure(state, AFTER(begin_attempt, while_decaying, lengthen_the_step), "physics",
                   "decay");
    expect_failure(state, AFTER(draw_loads, while_diffusing, strengthen_loads), "physics",
                   "diffusion");
    expect_failure(state, AFTER(list_pairs, while_pushing, ignore_pairs), "physics", "head-on");
    expect_failure(state, AFTER(begin_attempt, while_pushing, lengthen_the_step), "physics",
                   "drag against");
}

// ---- A backend that gives up, or never does ----------------------------------------------------

static void fall_off_the_bus(const sf_work *work) {
    (void)work;
    opened->status = SF_FAIL(&opened->error, SF_FAILED, "the device is gone");
}

static sf_status close_badly(sf_backend *backend, sf_error *error) {
    (void)sound.close(backend, NULL);
    return SF_FAIL(error, SF_FAILED, "the device is gone");
}

static void refit_close(sf_backend *backend) {
    backend->close = close_badly;
}

static void a_backends_failure_belongs_to_its_stage(void **state) {
    expect_failure(state, AFTER(draw_loads, .spoil = fall_off_the_bus), "noise", "is gone");
    expect_failure(state, AFTER(list_pairs, .spoil = fall_off_the_bus), "pairs", "is gone");
    expect_failure(state, AFTER(push_filament, .spoil = fall_off_the_bus), "springs", "is gone");
    expect_failure(state, AFTER(commit_stride, .spoil = fall_off_the_bus), "rescue", "is gone");
    expect_failure(state, (fault){.refit = refit_close}, "lists", "is gone");
}

static void an_endless_step_is_stopped(void **state) {
    expect_failure(state, AFTER(apply_update, .applies = while_drifting), "physics",
                   "did not converge within");
}

// ---- Comparisons -------------------------------------------------------------------------------

static void no_comparison_passes_nan_or_another_length(void **state) {
    (void)state;
    double (*const comparisons[])(const sf_sample *, const sf_sample *) = {
        sf_count_differences, sf_largest_difference, sf_relative_difference, sf_largest_ratio};
    const sf_sample usual = {.at = (double[]){1, 2, -8}, .count = 3};
    const sf_sample other = {.at = (double[]){1, 6, -8}, .count = 3};
    const sf_sample poisoned = {.at = (double[]){NAN, 6, -8}, .count = 3};
    const sf_sample shorter = {.at = usual.at, .count = 2};
    const double figures[] = {1, 4, 0.5, 2};
    for (int k = 0; k < 4; k++) {
        assert_near(comparisons[k](&usual, &usual), 0, 0);
        assert_near(comparisons[k](&other, &usual), figures[k], 0);
        assert_true(isnan(comparisons[k](&poisoned, &usual)));
        assert_true(isnan(comparisons[k](&usual, &poisoned)));
        assert_true(isinf(comparisons[k](&shorter, &usual)));
    }
}

static int create_reference(void **state) {
    sf_reference *reference = NULL;
    sf_error error;
    assert_ok(sf_reference_create(&reference, &error), error);
    *state = reference;
    return 0;
}

static int free_reference(void **state) {
    sf_reference_free(*state);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sound_backend_passes),
        cmocka_unit_test(rounding_does_not_fail_a_comparison),
        cmocka_unit_test(a_dependence_on_the_batchs_size_is_found),
        cmocka_unit_test(faulty_lists_are_named),
        cmocka_unit_test(a_spoiled_kernel_is_named),
        cmocka_unit_test(indefinite_and_large_matrices_are_tried),
        cmocka_unit_test(faults_in_the_gel_are_named),
        cmocka_unit_test(a_stage_that_is_not_exercised_fails),
        cmocka_unit_test(wrong_physics_is_named),
        cmocka_unit_test(a_backends_failure_belongs_to_its_stage),
        cmocka_unit_test(an_endless_step_is_stopped),
        cmocka_unit_test(no_comparison_passes_nan_or_another_length),
    };
    return cmocka_run_group_tests(tests, create_reference, free_reference);
}
