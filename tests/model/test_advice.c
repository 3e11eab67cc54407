// The scales and the advice of a forecast.
#include "config/fixture.h"

#include <stdio.h>

// Actin at 1 mg/ml.
#define SOLUTION                                                                                   \
    "box: {size: [2, 2, 2]}\n"                                                                     \
    "filaments:\n"                                                                                 \
    "  - {name: actin, radius: 2.45e-3, persistence_length: 9, elements: 16,\n"                    \
    "     random: {count: 77, length: 4}}\n"                                                       \
    "contact: {penalty: 5e4, intervals: 200}\n" FLUID_AND_TIME

// The names of its groups do not outlive this call.
static sf_forecast forecast_of(const char *const *overrides) {
    sf_model *model = load(SOLUTION, overrides);
    sf_forecast forecast;
    sf_error error;
    assert_ok(sf_ensemble_check(model, &forecast, &error), error);
    sf_model_free(model);
    return forecast;
}

static void a_solution_has_its_scales(void **state) {
    (void)state;
    sf_forecast forecast = forecast_of(NULL);
    const sf_group_scales *actin = forecast.groups;
    assert_near(forecast.concentration, 38.5, 1e-9);
    assert_near(forecast.mesh_size, 0.2791, 1e-4);
    assert_near(actin->entanglement_length, 0.559, 1e-3);
    assert_near(actin->slowest_mode, 0.1785, 1e-4);
    assert_near(actin->fastest_mode, 1.400e-5, 1e-8);
    assert_near(actin->resolved_wavelength, 0.8174, 1e-4);
    assert_int_equal(forecast.advice_count, 0);
    sf_forecast_free(&forecast);

    // The nodes' variance along an axis is (6^2 + 4^2 * 18 / 16 / 3) / 12.
    forecast = forecast_of(SET("box=null", "contact=null", "filaments.0.random.region=[6, 6, 6]",
                               "filaments.0.random.count=1000"));
    assert_near(forecast.concentration * pow(42, 1.5) / 4000, 1, 0.1);
    assert_near(forecast.groups->entanglement_length, 0, 0);
    sf_forecast_free(&forecast);
}

enum { MOST_OVERRIDES = 12 };

// Adds the override that the words "KEY: VALUE" stand for.
static void follow(const char *words, const char **overrides, char better[200]) {
    char key[64], value[64];
    assert_int_equal(sscanf(words, "%63[^:]: %63[^,]", key, value), 2);
    snprintf(better, 200, "%s%s=%s", strchr(key, '.') ? "" : "filaments.0.", key, value);
    while (*overrides)
        overrides++;
    *overrides = better;
}

static void assert_silent(const char *const *overrides) {
    sf_forecast forecast = forecast_of(overrides);
    assert_string_equal(forecast.advice_count > 0 ? forecast.advice[0] : "", "");
    sf_forecast_free(&forecast);
}

static void copy_overrides(const char *const *from, const char *to[MOST_OVERRIDES]) {
    memset(to, 0, MOST_OVERRIDES * sizeof *to);
    while (*from)
        *to++ = *from++;
}

// Checks the one piece of advice, and that there is none once either of its values is used.
static void assert_advised(const char *const *overrides, const char *fault, int remedies) {
    sf_forecast forecast = forecast_of(overrides);
    assert_int_equal(forecast.advice_count, 1);
    assert_contains(forecast.advice[0], fault);
    const char *remedy = strstr(forecast.advice[0], "; use ") + strlen("; use ");
    const char *other = strstr(remedy, ", or ");
    assert_int_equal(other ? 2 : 1, remedies);
    for (int i = 0; i < (other ? 2 : 1); i++) {
        const char *followed[MOST_OVERRIDES];
        char better[200];
        copy_overrides(overrides, followed);
        follow(i == 0 ? remedy : other + strlen(", or "), followed, better);
        assert_silent(followed);
    }
    sf_forecast_free(&forecast);
}

#define PAPER "fluid.noise=paper"

static void a_coarse_mesh_has_a_value_that_ends_the_advice(void **state) {
    (void)state;
    assert_advised(SET("contact.intervals=5"), "are 2.04 diameters apart", 1);
    assert_advised(SET("filaments.0.elements=5"), "its entanglement length", 1);
    assert_advised(SET("filaments.0.elements=null", "filaments.0.element_length=1"),
                   "use element_length: 0.2", 1);
    assert_advised(
        SET("filaments.0.persistence_length=0.8", "contact=null", "time.step=1e-5", PAPER),
        "0.25 of its persistence length", 1);
    assert_advised(SET("filaments.0.persistence_length=0.8", "contact=null", "time.step=1e-5"),
                   "0.25 of its persistence length", 1);
    assert_silent(SET("filaments.0.persistence_length=2", "contact=null", "time.step=1e-5"));
}

static void a_long_step_has_a_value_that_ends_the_advice(void **state) {
    (void)state;
    assert_advised(SET("time.step=1e-2"), "the radius of its tube", 1);
    assert_advised(SET("filaments.0.random.length=0.05", "filaments.0.elements=1"),
                   "turns it by 3.5", 1);
    assert_advised(SET("time.step=0.1", "contact=null", "filaments.0.persistence_length=6"),
                   "over 0.11 of its persistence length", 1);
    assert_advised(SET("filaments.0.random.length=0.5", "filaments.0.random.count=600",
                       "filaments.0.elements=2"),
                   "its contacts' pressure comes out too high", 1);
}

static void the_papers_noise_cools_the_bends_that_matter(void **state) {
    (void)state;
    assert_advised(SET("time.step=0.1", "contact=null", PAPER), "takes 22% from the variance", 2);
    assert_advised(SET("time.step=1e-3", "contact=null", "filaments.0.random.length=2", PAPER),
                   "takes 4% from the variance of even its slowest", 2);
    assert_advised(SET("contact.step_correction=true", PAPER), "takes 12% from the variance of its",
                   2);
    assert_silent(SET("contact=null", PAPER));
}

static void contact_without_the_step_correction_excludes_too_little(void **state) {
    (void)state;
    const char *blind = "contact.step_correction=false";
    assert_advised(SET(blind), "excludes too little volume", 1);
    assert_silent(SET(blind, "time.step=1e-9"));
    assert_silent(SET(blind, "filaments.0.random.count=4"));
    assert_silent(SET(blind, "contact.formulation=none"));
}

#define DNA                                                                                        \
    "contact=null", "filaments=[{radius: 1e-3, persistence_length: 0.05, element_length: 0.01, "   \
                    "random: {count: 2, length: 0.5, shape: thermal}}]"

// (EI dt / drag)^(1/4) is 0.71 of its persistence length.
static void dna_needs_a_short_step_with_either_noise(void **state) {
    (void)state;
    assert_advised(SET(DNA, PAPER), "over 0.71 of its persistence length", 1);
    assert_advised(SET(DNA), "over 0.71 of its persistence length, so it is taken in 64 parts", 1);
}

static void the_scales_go_by_the_groups_own_drag(void **state) {
    (void)state;
    const char *slow = "filaments.0.drag_across=1.2566370614359172";
    sf_forecast usual = forecast_of(NULL);
    sf_forecast own = forecast_of(SET(slow, "filaments.0.drag_along=0.6283185307179586"));
    assert_near(own.groups->drag_across / usual.groups->drag_across, 100, 1e-9);
    assert_near(own.groups->drag_along / usual.groups->drag_along, 100, 1e-9);
    assert_near(own.groups->slowest_mode / usual.groups->slowest_mode, 100, 1e-9);
    assert_near(own.groups->fastest_mode / usual.groups->fastest_mode, 100, 1e-9);
    sf_forecast shorter = forecast_of(SET("time.step=1e-6"));
    assert_near(own.groups->thermal_step / shorter.groups->thermal_step, 1, 1e-9);
    assert_near(own.groups->resolved_wavelength / shorter.groups->resolved_wavelength, 1, 1e-9);
    assert_silent(SET(slow, "filaments.0.drag_along=0.6", "time.step=1e-2"));
    sf_forecast_free(&usual);
    sf_forecast_free(&own);
    sf_forecast_free(&shorter);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_solution_has_its_scales),
        cmocka_unit_test(a_coarse_mesh_has_a_value_that_ends_the_advice),
        cmocka_unit_test(a_long_step_has_a_value_that_ends_the_advice),
        cmocka_unit_test(the_papers_noise_cools_the_bends_that_matter),
        cmocka_unit_test(contact_without_the_step_correction_excludes_too_little),
        cmocka_unit_test(dna_needs_a_short_step_with_either_noise),
        cmocka_unit_test(the_scales_go_by_the_groups_own_drag),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
