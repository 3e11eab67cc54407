// A failure of any CUDA or library call ends `semiflex run` with status 1 and the call's name. The
// emulator would turn that status into 70 if anything were left allocated.
#include "cli/program.h"
#include "cli/touching.h"

#define RUN(...) WORDS("run", "touching.yaml", "--backend=cuda", "--quiet", __VA_ARGS__)

// A batch of one cannot be halved, so that a lack of memory is a failure too.
#define ONE_STEP(...)                                                                              \
    RUN("--overwrite", "--set=ensemble.realizations=1", "--set=time.steps=1", __VA_ARGS__)

static const char *const *const usual_run = ONE_STEP("--factors=dense");

// Its rescue has a group too large for the batched Cholesky.
static const char *const *const large_run =
    ONE_STEP("--factors=banded", "--set=filaments.2.elements=190");

// Gives standard error. An empty PATH spares the emulator the slow search for source lines.
#define emulate(status, run, ...)                                                                  \
    expect_exit_with(status, run, WORDS(EMULATE("VERBOSE=1"), "PATH=", __VA_ARGS__)).err

// Gives the name of the call that the emulator interfered with.
static const char *injected_call(const char *err) {
    const char *const label = "emulator: injected a failure, in ";
    assert_contains(err, label);
    const char *name = strstr(err, label) + strlen(label);
    return text_of("%.*s", (int)strcspn(name, " \n"), name);
}

static const char *named_call(const char *err) {
    const char *call = injected_call(err);
    assert_contains(err, "semiflex: ");
    const char *message = strstr(err, "semiflex: ");
    // Several of Thrust's algorithms are made of this one.
    const bool is_part = strcmp(call, "thrust::for_each") == 0;
    assert_contains(message, is_part ? " thrust::" : text_of(" %s failed", call));
    assert_contains(message, "--backend cpu");
    return call;
}

static const char *fail_site(const char *const *run, const char *depth, int site) {
    return named_call(emulate(1, run, depth, text_of(EMULATE("FAIL_SITE=%d"), site)));
}

static const char *false_info(int status, const char *const *run, int call, int value) {
    return emulate(status, run, text_of(EMULATE("INFO_CALL=%d"), call),
                   text_of(EMULATE("INFO_VALUE=%d"), value));
}

static void a_failure_at_any_call_site_is_named(void **state) {
    (void)state;
    const char *const depth = EMULATE("SITE_DEPTH=3"); // to see through the module's wrappers
    const int sites = (int)number_after(emulate(0, usual_run, depth), " sites=");
    const char *calls = "";
    for (int site = 1; site <= sites; site++) {
        const char *call = text_of(" %s ", fail_site(usual_run, depth, site));
        calls = strstr(calls, call) ? calls : text_of("%s%s", calls, call);
    }
    print_message("%d sites of%s\n", sites, calls);
    for (const char *const *call =
             WORDS("cudaDriverGetVersion", "cudaMalloc", "cudaLaunchKernelEx", "cudaFree",
                   "thrust::stable_sort_by_key", "cusparseSpMV ", "cusolverDnDpotrfBatched",
                   "cusolverDnDpotrsBatched", "cudaStreamDestroy");
         *call; call++)
        assert_contains(calls, *call);
}

static void a_wrong_parameter_in_any_info_is_named(void **state) {
    (void)state;
    const int count = (int)number_after(emulate(0, usual_run, NULL), "info_calls=");
    int solutions = 0;
    for (int call = 1; call <= count; call++) {
        const char *err = false_info(1, usual_run, call, -4);
        solutions += strcmp(named_call(err), "cusolverDnDpotrsBatched") == 0;
        assert_contains(err, "parameter 4 is wrong");
    }
    assert_in_range(solutions, 1, count - 1);
}

// The step correction takes each filament's compliance from the first factors, damped or not.
#define UNCORRECTED(factors) ONE_STEP(factors, "--set=contact.step_correction=false")

static void a_matrix_that_is_called_indefinite_is_damped_to_the_same_answer(void **state) {
    (void)state;
    for (const char *const *factors = WORDS("--factors=dense", "--factors=banded"); *factors;
         factors++) {
        const double calls = number_after(emulate(0, UNCORRECTED(*factors), NULL), "info_calls=");
        const values expected = read_variable(file_of("results", 0), "position");
        const char *err = false_info(0, UNCORRECTED(*factors), 1, 2);
        assert_string_equal(injected_call(err), "cusolverDnDpotrfBatched");
        assert_between(number_after(err, "info_calls="), calls + 1, 10 * calls);
        const values found = read_variable(file_of("results", 0), "position");
        for (size_t i = 0; i < expected.count; i++)
            assert_near(found.at[i], expected.at[i], 1e-5);
    }
}

// The whole run is slow, so this goes no further than the first solution.
static void a_failure_of_the_dense_lu_is_named(void **state) {
    (void)state;
    const char *calls = "";
    for (int site = 1; !strstr(calls, "cusolverDnXgetrs"); site++)
        calls = text_of("%s %s", calls, fail_site(large_run, EMULATE("SITE_DEPTH=1"), site));
    assert_contains(calls, " cusolverDnXgetrf_bufferSize cusolverDnXgetrf ");
    int call = 1;
    while (strcmp(named_call(false_info(1, large_run, call, -4)), "cusolverDnXgetrs") != 0)
        call++;
    assert_true(call > 1);
}

static void a_batch_that_a_failure_ends_can_be_finished_later(void **state) {
    (void)state;
    const int count = (int)number_after(emulate(0, RUN("-o", "unbroken"), NULL), "info_calls=");
    named_call(false_info(1, RUN(NULL), count, -4));
    for (int realization = 0; realization < 3; realization++)
        assert_values(read_variable(file_of("results", realization), "step"), 0, 2, 4);
    assert_near(read_number_attribute("results/ensemble.nc", "finished"), 0, 0);
    expect_exit(0, RUN(NULL), allow_module);
    assert_same_results("results", "unbroken");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        touching_test(a_failure_at_any_call_site_is_named),
        touching_test(a_wrong_parameter_in_any_info_is_named),
        touching_test(a_matrix_that_is_called_indefinite_is_damped_to_the_same_answer),
        touching_test(a_failure_of_the_dense_lu_is_named),
        touching_test(a_batch_that_a_failure_ends_can_be_finished_later),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
