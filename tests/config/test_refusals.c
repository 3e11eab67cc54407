// Bad configurations, and what the user is told about them.
#include "config/fixture.h"

#include <stdio.h>

// Five lines; with the last two, seven.
#define FILAMENTS                                                                                  \
    "filaments:\n"                                                                                 \
    "  - radius: 0.01\n"                                                                           \
    "    youngs_modulus: 1e6\n"                                                                    \
    "    elements: 4\n"                                                                            \
    "    random: {count: 2, length: 1, region: [1, 1, 1]}\n"
#define VALID FILAMENTS FLUID_AND_TIME

static void a_message_names_the_file_line_key_value_and_expectation(void **state) {
    (void)state;
    assert_string_equal(refusal(VALID "solver:\n  tolerance: 1.5ms\n", NULL).message,
                        "c.yaml:9: solver.tolerance: expected a positive number, found '1.5ms'; "
                        "write the number without a unit, for nothing is converted");
    assert_string_equal(refusal(VALID, SET("filaments.0.random.region=[1, -2, 1]")).message,
                        "--set filaments.0.random.region=[1, -2, 1]: filaments.0.random.region.1: "
                        "expected a positive number, found '-2'");
}

static void unknown_keys_and_choices_get_the_nearest_valid_one(void **state) {
    (void)state;
    assert_refused(FILAMENTS "    raduis: 1\n" FLUID_AND_TIME, NULL,
                   "c.yaml:6: filaments.0.raduis: unknown key 'raduis'; did you mean 'radius'?");
    assert_refused(VALID "ouput: {every: 2}\n", NULL, "did you mean 'output'?");
    assert_refused(VALID, SET("fluid.kt=1"), "did you mean 'kT'?");
    assert_refused(VALID, SET("filaments.0.modulus=1"), "did you mean 'youngs_modulus'?");
    assert_refused(VALID, SET("ensemble.geometry=share"),
                   "expected independent or shared, found 'share'; did you mean 'shared'?");
}

static void duplicate_keys_are_refused(void **state) {
    (void)state;
    assert_refused(VALID "time: {step: 1, steps: 1}\n", NULL,
                   "c.yaml:8: time: duplicate key, first given on line 7");
    assert_refused(FILAMENTS "    radius: 2\n" FLUID_AND_TIME, SET("filaments.0.radius=1"),
                   "c.yaml:6: filaments.0.radius: duplicate key");
}

static void wrong_types_and_ranges_are_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"time.step=0", "time.step: expected a positive number, found '0'"},
        {"time.step=.nan", "found '.nan'"},
        {"time.step=.inf", "found '.inf'"},
        {"time.step=1e200", "expected a magnitude from 1e-50 to 1e+50"},
        {"time.step=[1]", "found a list of 1"},
        {"time.steps=2.5", "expected a whole number from 0 to 1099511627775, found '2.5'"},
        {"time.steps=1099511627776", "time.steps: expected a whole number"},
        {"time=5", "time: expected a section of keys, found '5'"},
        {"fluid.kT=-1e-9", "expected a number from 0, found"},
        {"contact.core=1.01", "expected a number from 0 to 1, found"},
        {"contact.gauss_points=17", "from 1 to 16"},
        {"contact.intervals=100001", "from 1 to 100000"},
        {"contact.endpoints=2", "expected true or false"},
        {"ensemble.seed=-1", "from 0 to 2^64 - 1"},
        {"ensemble.realizations=0", "from 1 to"},
        {"output.every=0", "from 1 to"},
        {"units.length=''", "expected a line of 1 to 200 bytes"},
        {"units.length=\"a\\nb\"", "found 'a\\x0Ab'"},
        {"filaments=[]", "expected a list of one or more sections, found a list of 0"},
        {"filaments.0=7", "filaments.0: expected a section of keys"},
        {"filaments.0.radius=1e-90", "expected a magnitude"},
        {"filaments.0.random.region=[1, 1]", "three positive numbers, found a list of 2"},
        {"filaments.0.nodes_at=[0.1, 1]", "nodes_at.0: expected a list that rises from 0 to 1"},
        {"filaments.0.nodes_at=[0, 0.5, 0.5, 1]", "nodes_at.2: expected"},
        {"filaments.0.nodes_at=[0, 0.9]", "nodes_at.1: expected"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(VALID, SET(cases[i][0]), cases[i][1]);
    assert_refused(VALID "output:\n  every:\n", NULL, "found no value");
    assert_refused(VALID "solver: {tolerance: 1,5}\n", NULL, "a comma ends a value");
}

static void missing_and_conflicting_keys_are_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"time=null", "c.yaml:1: the key 'time' is missing"},
        {"time.step=null", "c.yaml:7: time: the key 'step' is missing"},
        {"fluid={kT: 1, drag_along: 1}", "fluid: the key 'viscosity' is missing"},
        {"contact.hard=false", "contact: the key 'penalty' is missing"},
        {"filaments.0.random=null", "c.yaml:2: filaments.0: a key is missing; expected 'line', "},
        {"filaments.0.element_length=1", "--set filaments.0.element_length=1: "},
        {"filaments.0.nodes_at=[0, 1]", "'elements' and 'nodes_at' conflict"},
        {"filaments.0.persistence_length=1", "'youngs_modulus' and 'persistence_length' conflict"},
        {"filaments.0.file.path=x", "'random' and 'file' conflict"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(VALID, SET(cases[i][0]), cases[i][1]);
    assert_refused(
        VALID,
        SET("filaments.0.youngs_modulus=null", "filaments.0.persistence_length=9", "fluid.kT=0"),
        "no stiffness at kT = 0");
    assert_refused(FILAMENTS "  - {name: group0, radius: 1, youngs_modulus: 1, elements: 1,\n"
                             "     line: {from: [5, 5, 5], to: [6, 6, 6]}}\n" FLUID_AND_TIME,
                   NULL, "c.yaml:6: filaments.1.name: two groups are named 'group0'");
}

static void absurd_sizes_are_refused_before_they_are_built(void **state) {
    (void)state;
    assert_refused(VALID, SET("filaments.0.random.count=2e7"),
                   "random.count: 20000000 filaments would have 100000000 nodes; expected at most");
    assert_refused(VALID, SET("filaments.0.elements=null", "filaments.0.element_length=1e-40"),
                   "element_length: 2 filaments would have 2e+40 nodes");
    assert_refused(VALID, SET("filaments.0.random.region=[1e30, 1, 1]"), "lost in rounding");
}

static void malformed_overrides_are_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"time.steps", "--set time.steps: expected KEY=VALUE"},
        {"time.steps=", "expected KEY=VALUE"},
        {"time..steps=1", "a part of the key is empty"},
        {"time.steps.x=1", "time.steps is a single value"},
        {"time.steps=[1", "--set time.steps=[1: not valid YAML"},
        {"time.stepz=null", "no such key to remove"},
        {"filaments.2.radius=1", "a list of 1: expected an index counted from 0, found '2'"},
        {"filaments.radius=1", "found 'radius'"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(VALID, SET(cases[i][0]), cases[i][1]);
}

static void files_that_are_no_configuration_are_refused(void **state) {
    (void)state;
    assert_contains(file_refusal("absent.yaml", NULL).message, "absent.yaml: No such file");
    assert_contains(file_refusal(".", NULL).message, "Is a directory");
    assert_refused("# nothing\n", NULL, "found an empty file");
    assert_refused("- 1\n", NULL, "found a list of 1");
    assert_refused(VALID "---\noutput: {every: 2}\n", NULL, "c.yaml:9: a second YAML document");
    assert_refused(VALID "output:\n\tevery: 2\n", NULL, "c.yaml:9: a tab in the indentation");
    assert_refused(VALID "output:\xC2\xA0\n  every: 2\n", NULL, "c.yaml:8: a no-break space");
    assert_refused(VALID "# \x01\n", NULL, "c.yaml:8: not plain text");
    assert_refused(VALID "output: {every: 2\n", NULL, "from line 8");
    assert_refused(VALID "output: !!map {}\n", NULL, "tags");
    assert_refused(VALID "[a]: 1\n", NULL, "a key must be a plain name");
    assert_refused(VALID "units: {time: \"s\\0\"}\n", NULL, "zero byte");
}

static void nesting_and_aliases_are_bounded(void **state) {
    (void)state;
    char yaml[4096] = "a: ";
    memset(yaml + 3, '[', 4000);
    assert_refused(yaml, NULL, "nested more than 32 deep");
    assert_refused("a: &a [*a]\n", NULL, "no complete anchor");

    int used = snprintf(yaml, sizeof yaml, "- &0 x\n");
    for (int i = 0; i < 30; i++)
        used += snprintf(yaml + used, sizeof yaml - used, "- &%d [*%d, *%d]\n", i + 1, i, i);
    assert_refused(yaml, NULL, "more than a million values");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_message_names_the_file_line_key_value_and_expectation),
        cmocka_unit_test(unknown_keys_and_choices_get_the_nearest_valid_one),
        cmocka_unit_test(duplicate_keys_are_refused),
        cmocka_unit_test(wrong_types_and_ranges_are_refused),
        cmocka_unit_test(missing_and_conflicting_keys_are_refused),
        cmocka_unit_test(absurd_sizes_are_refused_before_they_are_built),
        cmocka_unit_test(malformed_overrides_are_refused),
        cmocka_unit_test(files_that_are_no_configuration_are_refused),
        cmocka_unit_test(nesting_and_aliases_are_bounded),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
