// The drag that each filament of a network gets.
#include "config/fixture.h"
#include "model/mesh.h"

#define VISCOSITY 1e-3
#define SLENDER "fluid.drag=slender"

// The first is 10 diameters long.
#define MIXTURE                                                                                    \
    "filaments:\n"                                                                                 \
    "  - {radius: 0.05, youngs_modulus: 1e6, density: 1, elements: 2,\n"                           \
    "     line: {from: [0, 0, 0], to: [1, 0, 0]}}\n"                                               \
    "  - {radius: 0.01, youngs_modulus: 1e6, density: 1, elements: 2, random: {count: 5,\n"        \
    "     lengths: {distribution: uniform, min: 0.5, max: 3}, region: [9, 9, 9]}}\n"               \
    "supports: [{at: start, fix: [x, y, z]}]\n" FLUID_AND_TIME

// By way of the resolved text.
static sf_network network_under(const char *const *overrides, int realization) {
    sf_model *model = load(MIXTURE, overrides), *again = load(sf_model_resolved_text(model), NULL);
    assert_string_equal(sf_model_resolved_text(again), sf_model_resolved_text(model));
    sf_network network;
    sf_error error;
    assert_ok(sf_network_build(again, realization, &network, &error), error);
    sf_model_free(model);
    sf_model_free(again);
    return network;
}

// In units of pi times the viscosity.
static void assert_drag(const char *const *overrides, int filament, double across, double along) {
    sf_network network = network_under(overrides, 0);
    assert_near(network.filaments[filament].drag_across / (SF_PI * VISCOSITY), across, 1e-5);
    assert_near(network.filaments[filament].drag_along / (SF_PI * VISCOSITY), along, 1e-5);
    sf_network_free(&network);
}

// Tirado's denominators, worked out for L/D of 10 and of 2.
static const double across_10 = 4 / 3.162415, along_10 = 2 / 2.192255;
static const double across_2 = 4 / 1.682897, along_2 = 2 / 0.942897;

static void slender_drag_is_tirados(void **state) {
    (void)state;
    assert_drag(NULL, 0, 4, 2);
    assert_drag(SET(SLENDER), 0, across_10, along_10);
    assert_drag(SET(SLENDER, "filaments.0.radius=0.25"), 0, across_2, along_2);
    assert_drag(SET(SLENDER, "filaments.0.radius=1"), 0, across_2, along_2);
}

static void assert_drag_goes_by_length(const char *const *overrides, int realization) {
    sf_network network = network_under(overrides, realization);
    assert_true(network.filament_count > 2);
    for (int i = 0; i < network.filament_count; i++) {
        const sf_network_filament *own = &network.filaments[i];
        const double p = sf_mesh_length(&network, i) / (2 * own->radius);
        assert_near(4 * SF_PI * VISCOSITY / own->drag_across,
                    log(p) + 0.839 + (0.185 + 0.233 / p) / p, 1e-12);
        assert_near(2 * SF_PI * VISCOSITY / own->drag_along,
                    log(p) - 0.207 + (0.980 - 0.133 / p) / p, 1e-12);
    }
    sf_network_free(&network);
}

// The two traces cross, so parting them changes their lengths.
static void each_filament_has_the_drag_of_its_own_length(void **state) {
    (void)state;
    write_file("traces.txt", "1 -1 0 3\n1 0 0 3\n1 1 0 3\n2 0 -2 3\n2 0 0 3\n2 0 2 3\n");
    const char *traced = "filaments.2={radius: 0.02, youngs_modulus: 1e6, elements: 4, "
                         "file: {path: traces.txt, format: contour-xyz}}";
    for (int realization = 0; realization < 3; realization++)
        assert_drag_goes_by_length(SET(SLENDER, traced), realization);
}

static void a_groups_drag_comes_before_the_fluids_and_that_before_the_rule(void **state) {
    (void)state;
    const char *own = "filaments.0.drag_across=0.031415926536";
    const char *across = "fluid.drag_across=0.062831853072",
               *along = "fluid.drag_along=0.015707963268";
    assert_drag(SET(own), 0, 10, 2);
    assert_drag(SET(own), 1, 4, 2);
    assert_drag(SET(own, SLENDER), 0, 10, along_10);
    assert_drag(SET(own, across, along), 0, 10, 5);
    assert_drag(SET(own, across, along), 1, 20, 5);
    assert_drag(SET(SLENDER, along), 0, across_10, 5);
    assert_refused(MIXTURE, SET(SLENDER, across, along), "'drag: slender' has no effect");
}

static void a_viscosity_is_needed_only_for_a_missing_drag(void **state) {
    (void)state;
    const char *dry = "fluid={kT: 1, drag_along: 0.015707963268}";
    const char *first = "filaments.0.drag_across=0.031415926536";
    assert_drag(SET(dry, first, "filaments.1.drag_across=0.062831853072"), 1, 20, 5);
    assert_drag(
        SET("filaments.1=null", "fluid={kT: 1}", first, "filaments.0.drag_along=0.015707963268"), 0,
        10, 5);
    assert_refused(MIXTURE, SET(dry, first), "here or in filaments.1");
    assert_refused(MIXTURE, SET("fluid={kT: 1, drag: slender}"), "'viscosity' is missing");
}

static void there_is_no_drag_without_a_fluid(void **state) {
    (void)state;
    const char *own = "filaments.0.drag_along=1";
    assert_drag(SET("time.integrator=static", SLENDER, own), 0, 0, 0);
    assert_drag(SET("time.integrator=dynamic", "fluid=null"), 0, 0, 0);
    assert_refused(MIXTURE, SET("time.integrator=dynamic", "fluid=null", own),
                   "filaments.0.drag_along: there is no drag without a fluid");
}

static void the_outline_has_the_mean_over_the_length(void **state) {
    (void)state;
    sf_model *model =
        load(MIXTURE, SET("filaments.1.random={count: 1, length: 3, region: [9, 9, 9]}",
                          "filaments.0.drag_across=5", "fluid.drag_across=1"));
    assert_near(sf_ensemble_outline(model).drag_across, 2, 1e-12);
    assert_near(sf_ensemble_outline(model).drag_along, 2 * SF_PI * VISCOSITY, 0);
    sf_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slender_drag_is_tirados),
        cmocka_unit_test(each_filament_has_the_drag_of_its_own_length),
        cmocka_unit_test(a_groups_drag_comes_before_the_fluids_and_that_before_the_rule),
        cmocka_unit_test(a_viscosity_is_needed_only_for_a_missing_drag),
        cmocka_unit_test(there_is_no_drag_without_a_fluid),
        cmocka_unit_test(the_outline_has_the_mean_over_the_length),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
