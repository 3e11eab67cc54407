// The command line, `check` and `info`.
#include "cli/program.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char network37[] = SF_CONFIGS "/network37.yaml";

static void help_and_version_go_to_standard_output(void **state) {
    (void)state;
    const outcome help = succeeds("--help");
    assert_contains(help.out, "-o, --output DIR");
    assert_string_equal(help.err, "");
    assert_string_equal(succeeds("run", "-h").out, help.out);
    assert_contains(succeeds("--version").out, sf_version());
}

static void the_manual_has_every_option(void **state) {
    (void)state;
    const char *manual = read_file(SF_COMMAND_MANUAL).bytes;
    int count = 0;
    for (const char *rest = succeeds("--help").out; (rest = strstr(rest, "--")); rest += 2) {
        char option[32];
        assert_int_equal(sscanf(rest, "%31s", option), 1);
        assert_contains(manual, option);
        count++;
    }
    assert_int_equal(count, 18);
}

static void bad_usage_is_explained_and_writes_nothing(void **state) {
    (void)state;
    const struct {
        const char *const *arguments;
        const char *message;
    } cases[] = {
        {WORDS(NULL), "expected run, check, info, selftest or bench"},
        {WORDS("rnu"), "unknown command 'rnu'; did you mean 'run'?"},
        {WORDS("simulate"), "unknown command 'simulate'; see semiflex --help"},
        {WORDS("run"), "run needs a configuration file"},
        {WORDS("--quiet", "run"), "--quiet must come after a command"},
        {WORDS("info", "small.yaml"), "unexpected 'small.yaml'"},
        {WORDS("run", "small.yaml", "other.yaml"), "unexpected 'other.yaml'"},
        {WORDS("run", "small.yaml", "--thraeds=2"), "'--thraeds'; did you mean '--threads'?"},
        {WORDS("run", "small.yaml", "--over"), "did you mean '--overwrite'?"},
        {WORDS("run", "small.yaml", "--overwrite=no"), "--overwrite takes no value"},
        {WORDS("run", "small.yaml", "-o"), "--output needs a value"},
        {WORDS("run", "small.yaml", "-o", ""), "--output needs a value"},
        {WORDS("run", "small.yaml", "-o", "--quiet"), "--output needs a value"},
        {WORDS("run", "small.yaml", "-o", "small.yaml"), "cannot use small.yaml as the output"},
        {WORDS("run", "small.yaml", "--threads", "0"), "--threads is '0'"},
        {WORDS("run", "small.yaml", "--threads", "-1"), "--threads is '-1'"},
        {WORDS("run", "small.yaml", "--threads", "2x"), "--threads is '2x'"},
        {WORDS("run", "small.yaml", "--threads", "4294967297"), "from 1 to 4096"},
        {WORDS("run", "small.yaml", "--backend", "abacus"), "abacus"},
        {WORDS("run", "small.yaml", "--device", "-1"), "--device is '-1'"},
        {WORDS("run", "small.yaml", "--device=0", "--backend=cpu"), "--backend cpu uses none"},
        {WORDS("run", "small.yaml", "--batch", "0"), "--batch is '0'"},
        {WORDS("run", "small.yaml", "--backend=cuda", "--factors=sparse"), "factors 'sparse'"},
        {WORDS("run", "small.yaml", "--vectors", "mmx"), "mmx"},
        {WORDS("check", "small.yaml", "--overwrite"), "--overwrite is not an option of check"},
        {WORDS("run", "small.yaml", "--shard", "2/2"), "--shard is '2/2'; expected auto, or I/N"},
        {WORDS("run", "small.yaml", "--max-time=90"), "--max-time is '90'; expected a time"},
        {WORDS("run", "small.yaml", "--checkpoint=0s"), "--checkpoint is '0s'; expected a time"},
        {WORDS("selftest", "--json"), "--json is not an option of selftest"},
        {WORDS("selftest", "--backend", "abacus"), "abacus"},
        {WORDS("selftest", "--factors", "sparse"), "factors 'sparse'"},
        {WORDS("bench", "--json", "--workload", "short"), "expected one of network37, crowded"},
        {WORDS("bench", "--steps", "0"), "--steps is '0'"},
        {WORDS("run", "missing.yaml"), "missing.yaml"},
        {WORDS("run", "--", "--quiet"), "--quiet"},
        {WORDS("run", "small.yaml", "--set", "time.stepz=3"), "stepz"},
        {WORDS("check", "small.yaml", "--set=fluid.kT=-1"), "fluid.kT"},
        {WORDS("run", "small.yaml", "--set", "time.steps=1e12"), "a file holds at most"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const outcome result = expect_exit(2, cases[i].arguments, NULL);
        assert_contains(result.err, cases[i].message);
        assert_string_equal(result.out, "");
        assert_string_equal(names_in("."), "small.yaml stderr.txt stdout.txt ");
    }
}

static void a_missing_module_is_named(void **state) {
    (void)state;
    assert_contains(fails("run", "small.yaml", "--backend=cuda").err,
                    "SEMIFLEX_CUDA_MODULE names ./no-module.so, which does not exist");
    assert_false(exists("results"));
}

// A file that cannot be loaded hides the driver of a machine that has one.
static void without_a_driver_only_the_cpu_is_usable(void **state) {
    (void)state;
    write_file("libcuda.so.1", "");
    const char *const *no_driver = WORDS(libraries_here(), EMULATE("DRIVER_VERSION=0"));
    for (const char *const *choice = WORDS("--backend=cuda", "--device=0"); *choice; choice++)
        assert_contains(expect_exit_with(1, WORDS("run", "small.yaml", *choice), no_driver).err,
                        "no NVIDIA driver was found");
    assert_false(exists("results"));

    const char *out = expect_exit_with(0, WORDS("info"), no_driver).out;
    assert_contains(out, "cpu (default)");
    assert_contains(out, "not usable: no NVIDIA driver was found");
    const char *err = expect_exit_with(0, WORDS("run", "small.yaml"), no_driver).err;
    assert_contains(err, "backend cpu");
    assert_null(strstr(err, "GPU"));
}

static void check_prints_the_scales_of_the_papers_network(void **state) {
    (void)state;
    const outcome result = succeeds("check", network37, "--set", "fluid.noise=paper");
    assert_near(number_after(result.out, "\nfilaments"), 37, 0);
    assert_near(number_after(result.out, "\nnodes"), 333, 0);
    assert_near(number_after(result.out, "total length"), 74, 1e-9);
    assert_near(number_after(result.out, "drag"), 4e-3 * M_PI, 1e-5);
    assert_near(number_after(result.out, "EA"), 24514, 1);
    assert_near(number_after(result.out, "EI"), 0.0368, 1e-4);
    assert_near(number_after(result.out, "persistence length"), 9.09, 0.01);
    assert_near(number_after(result.out, "Gauss spacing"), 1e-3, 1e-9);
    assert_contains(result.out, "100, of 101 frames each");
    assert_string_equal(result.err, "");
    assert_string_equal(names_in("."), "small.yaml stderr.txt stdout.txt ");
}

// Of the first size after the `label` in a row.
static double bytes_after(const char *row, const char *label) {
    assert_non_null(row);
    assert_contains(row, label);
    char *unit;
    const double number = strtod(strstr(row, label) + strlen(label), &unit);
    return number * (unit[1] == 'k' ? 1e3 : unit[1] == 'M' ? 1e6 : unit[1] == 'G' ? 1e9 : 1);
}

#define FREE_NETWORK(noise)                                                                        \
    network37, "--set", noise, "--set", "contact=null", "--set", "ensemble.realizations=1"

static void check_foretells_a_runs_steps_and_files(void **state) {
    (void)state;
    for (const char *const *noise = WORDS("fluid.noise=paper", "fluid.noise=corrected"); *noise;
         noise++) {
        const char *foretold = succeeds("check", FREE_NETWORK(*noise)).out;
        const char *found = succeeds("run", FREE_NETWORK(*noise), "--overwrite").out;
        assert_near(number_after(foretold, "thermal step") /
                        sqrt(number_after(found, "mean square step")),
                    1, 0.01);
        assert_near(bytes_after(strstr(foretold, "\ndisk"), "about") /
                        (double)read_file(file_of("results", 0)).size,
                    1, 0.005);
    }
}

// A filament of n unknowns has a band of at least 7 doubles for each, and a dense matrix of n^2. If
// it is long, that matrix is nearly all that dense factors add.
static void check_foretells_the_matrices_on_a_gpu(void **state) {
    (void)state;
    const char *row = strstr(succeeds("check", network37, "--set", "filaments.0.elements=99").out,
                             "\nGPU memory");
    const double dense = bytes_after(row, "about"), banded = bytes_after(row, "factors, and");
    const double n = 600, filaments = 37;
    assert_between((dense - banded) / (filaments * n * n * sizeof(double)), 1, 1.1);
    assert_between(banded, filaments * n * 7 * sizeof(double), dense / 4);
}

static void check_prints_each_groups_drag(void **state) {
    (void)state;
    const char *out = succeeds("check", "small.yaml", "--set", "filaments.1.drag_across=7").out;
    assert_contains(out, "\nmean drag");
    assert_near(number_after(strstr(out, " actin\n"), "drag"), 4e-3 * M_PI, 1e-5);
    assert_near(number_after(strstr(out, " rod\n"), "drag"), 7, 0);
}

static void a_run_gives_the_same_advice_unless_quiet(void **state) {
    (void)state;
    const char *coarse = "contact.intervals=1";
    const char *advice = succeeds("check", "small.yaml", "--set", coarse).err;
    assert_contains(advice, "advice: the Gauss points");
    assert_contains(succeeds("run", "small.yaml", "--set", coarse).err, advice);
    assert_string_equal(succeeds("run", "small.yaml", "--set", coarse, "--overwrite", "-q").err,
                        "");
}

static void check_passes_on_notes_and_gives_advice(void **state) {
    (void)state;
    const outcome result = succeeds("check", "small.yaml", "--set", "contact.core=0", "--set",
                                    "contact.intervals=1", "--set", "fluid.kT=1");
    assert_contains(result.err, "note: contact.core is 0");
    assert_contains(result.err, "advice: the Gauss points of 'rod'");
    assert_contains(result.err, "advice: elements of 'actin' are longer than its persistence");
}

static void info_lists_every_vector_width(void **state) {
    (void)state;
    const char *out = succeeds("info").out;
    assert_contains(out, sf_version());
    assert_contains(out, "cpu (default)");
    assert_near(number_after(out, "threads"), 2, 0);
    for (int i = 0; i < sf_vectors_count(); i++)
        assert_contains(out, sf_vectors_describe(i).name);
}

static void the_users_text_stays_text(void **state) {
    (void)state;
    const outcome run = succeeds("run", "small.yaml", "-o", "%n%s\033[2J\n\xc2\x9b\x9b µ", "--set",
                                 "units.length='%n'", "--set", "time.steps=1");
    assert_contains(run.out, "%n%s\\x1b[2J\\x0a\\xc2\\x9b\\x9b µ\n");
    assert_contains(run.out, " %n^2\n");
    assert_null(strchr(run.err, '\033'));
    assert_contains(is_refused("\033]0;%n\a").err, "'\\x1b]0;%n\\x07'");
    assert_contains(succeeds("check", "small.yaml", "--set", "filaments.1.name='%s%n'").out,
                    " %s%n\n");
}

static void fill_standard_output(void) {
    dup2(open("/dev/full", O_WRONLY), STDOUT_FILENO);
}

static void lose_the_reader(void) {
    int ends[2];
    if (pipe(ends) == 0 && close(ends[0]) == 0)
        dup2(ends[1], STDOUT_FILENO);
}

static void output_that_is_lost_is_a_failure(void **state) {
    (void)state;
    assert_contains(expect_exit(1, WORDS("check", "small.yaml"), fill_standard_output).err,
                    "cannot write to standard output: No space left");
    assert_contains(expect_exit(1, WORDS("--version"), lose_the_reader).err, "Broken pipe");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        workspace_test(help_and_version_go_to_standard_output),
        workspace_test(the_manual_has_every_option),
        workspace_test(bad_usage_is_explained_and_writes_nothing),
        workspace_test(a_missing_module_is_named),
        workspace_test(without_a_driver_only_the_cpu_is_usable),
        workspace_test(check_prints_the_scales_of_the_papers_network),
        workspace_test(check_foretells_a_runs_steps_and_files),
        workspace_test(check_foretells_the_matrices_on_a_gpu),
        workspace_test(check_prints_each_groups_drag),
        workspace_test(a_run_gives_the_same_advice_unless_quiet),
        workspace_test(check_passes_on_notes_and_gives_advice),
        workspace_test(info_lists_every_vector_width),
        workspace_test(the_users_text_stays_text),
        workspace_test(output_that_is_lost_is_a_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
