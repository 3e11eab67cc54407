// `semiflex selftest` and `semiflex bench`, as a user runs them.
#include "cli/program.h"
#include "diagnosis/occurrences.h"

static void selftest_tries_every_width_and_explains_the_gpu(void **state) {
    (void)state;
    const outcome result = succeeds("selftest");
    int usable = 0;
    for (int i = 0; i < sf_vectors_count(); i++) {
        const sf_vectors vectors = sf_vectors_describe(i);
        assert_int_equal(occurrences(result.out, vectors.name), vectors.usable);
        usable += vectors.usable;
    }
    const char *alone = succeeds("selftest", "--backend=cpu", "--vectors=scalar").out;
    assert_true(occurrences(alone, "  ok\n") > 0);
    assert_int_equal(occurrences(alone, "  ok\n"), occurrences(alone, "\n  ") - 1); // the heading
    assert_int_equal(occurrences(result.out, "  ok\n"), occurrences(alone, "  ok\n") * usable);
    assert_int_equal(occurrences(result.out, " passed, 0 failed"), 1);
    assert_contains(result.out, "cuda is not usable, and was not tested: ");
    assert_contains(result.out, "no-module.so");
    assert_string_equal(result.err, "");
    assert_string_equal(names_in("."), "small.yaml stderr.txt stdout.txt ");
}

static void selftest_keeps_to_what_is_asked(void **state) {
    (void)state;
    const char *out = succeeds("selftest", "--backend=cpu", "--vectors=portable").out;
    assert_contains(out, "1 passed, 0 failed");
    assert_null(strstr(out, "cuda"));
}

static void a_gpu_that_is_asked_for_must_be_there(void **state) {
    (void)state;
    assert_contains(fails("selftest", "--backend=cuda").err, "no-module.so");
    assert_contains(fails("selftest", "--device=0").err, "no-module.so");
    const outcome bench = fails("bench", "--backend=cuda", "--json");
    assert_contains(bench.err, "no-module.so");
    assert_string_equal(bench.out, "");
}

static void bench_prints_a_table_for_each_workload(void **state) {
    (void)state;
    const char *out = succeeds("bench", "--steps=1").out;
    assert_contains(out, "network37 on cpu");
    assert_contains(out, "crowded on cpu");
    assert_contains(out, "long on cpu");
    assert_int_equal(occurrences(out, "1 step of 2 batches of 1 realization\n"), 6);
    assert_int_equal(occurrences(out, "  Newton iterations "), 6);
    assert_int_equal(occurrences(out, "  rescue iterations "), 6);
    assert_int_equal(occurrences(out, "  springs "), 5); // the rope has none
    assert_int_equal(occurrences(out, "  stress "), 2);
    assert_int_equal(occurrences(out, "nan") + occurrences(out, "EMULATED"), 0);
}

static void bench_prints_nothing_but_json(void **state) {
    (void)state;
    const char *out =
        succeeds("bench", "--json", "--workload=long", "--steps=3", "--batch=2", "--threads=1").out;
    assert_int_equal(out[0], '{');
    assert_string_equal(out + strlen(out) - 9, "}\n  }\n]}\n");
    assert_int_equal(occurrences(out, "{"), occurrences(out, "}"));
    assert_int_equal(occurrences(out, "\"workload\""), 1);
    assert_contains(out, "\"workload\": \"long\"");
    assert_contains(out, "\"emulated\": false");
    assert_contains(out, "\"batches\": 1, \"batch\": 2, \"steps\": 3, \"frames\": 1,");
    assert_near(number_after(strstr(out, "\"noise\""), "\"launches\":"), 3, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        workspace_test(selftest_tries_every_width_and_explains_the_gpu),
        workspace_test(selftest_keeps_to_what_is_asked),
        workspace_test(a_gpu_that_is_asked_for_must_be_there),
        workspace_test(bench_prints_a_table_for_each_workload),
        workspace_test(bench_prints_nothing_but_json),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
