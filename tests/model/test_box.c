// Starts in a periodic box.
#include "model/geometry.h"

#define BOX                                                                                        \
    "box: {size: [1, 0.8, 1.3]}\n"                                                                 \
    "filaments:\n"                                                                                 \
    "  - {name: thin, radius: 0.01, persistence_length: 3, elements: 6,\n"                         \
    "     random: {count: 35, length: 1.5}}\n" FLUID_AND_TIME

#define LINE(from, to)                                                                             \
    "{radius: 0.01, youngs_modulus: 1, element_length: 0.2, line: {from: " from ", to: " to "}}"

static const vec3 box = {1, 0.8, 1.3};

static void assert_tight_but_free(const char *const *overrides, int realizations) {
    double least = INFINITY;
    for (int realization = 0; realization < realizations; realization++) {
        sf_network n = network_of(BOX, overrides, realization);
        least = fmin(least, least_clearance_in_box(&n, box));
        sf_network_free(&n);
    }
    assert_between(least, 1, 1.1);
}

static void random_filaments_clear_every_image(void **state) {
    (void)state;
    assert_tight_but_free(NULL, 3);
    assert_tight_but_free(SET("filaments.0.random.shape=thermal"), 3);
    assert_tight_but_free(SET("filaments.0.random.region=[7, 0.1, 3]"), 2);
}

static void a_filament_longer_than_the_box_clears_its_own_images(void **state) {
    (void)state;
    assert_tight_but_free(SET("filaments.0.random={count: 1, length: 9}", "filaments.0.radius=0.08",
                              "filaments.0.elements=18"),
                          30);
    assert_tight_but_free(SET("filaments.0.random={count: 1, length: 20, shape: thermal}",
                              "filaments.0.radius=0.02", "filaments.0.elements=60"),
                          4);
}

// In the order of the file the thick ones would find no room.
static void groups_of_very_different_sizes_clear_each_other(void **state) {
    (void)state;
    assert_tight_but_free(SET("filaments.0.random={count: 30, length: 1, shape: thermal}",
                              "filaments.1={radius: 2e-4, youngs_modulus: 1, elements: 1, "
                              "random: {count: 100, length: 0.004}}",
                              "filaments.2={radius: 0.1, youngs_modulus: 1, elements: 4, "
                              "random: {count: 2, length: 2}}",
                              "filaments.3=" LINE("[40, 40, 40]", "[41, 42, 43]")),
                          2);
}

static void midpoints_fill_the_box_and_nothing_is_wrapped(void **state) {
    (void)state;
    enum { COUNT = 3000 };
    sf_network n = network_of(BOX,
                              SET("filaments.0.random.count=3000", "box.size=[30, 20, 10]",
                                  "filaments.0.random.first_at_centre=true"),
                              1);
    assert_point(node_position(&n, 0, 3), 15, 10, 5, 1e-14);
    for (int axis = 0; axis < 3; axis++) {
        double mean = 0, square_mean = 0, lowest_tip = 0;
        for (int i = 0; i < COUNT; i++) {
            const double share = component(node_position(&n, i, 3), axis) / (30 - 10 * axis);
            assert_between(share, 0, 1);
            mean += share / COUNT;
            square_mean += pow(share - 0.5, 2) / COUNT;
            lowest_tip = fmin(lowest_tip, component(node_position(&n, i, 0), axis));
        }
        assert_near(mean, 0.5, 4 / sqrt(12 * COUNT));
        assert_near(square_mean, 1.0 / 12, 4 / sqrt(180 * COUNT));
        assert_between(lowest_tip, -0.75, -0.3);
    }
    sf_network_free(&n);
}

static void lines_may_not_intersect_through_a_face(void **state) {
    (void)state;
    const char *first = "filaments.0=" LINE("[0.1, 0.4, 0.5]", "[0.9, 0.4, 0.5]");
    const char *second = "filaments.1=" LINE("[2.5, 0.1, -0.8]", "[2.5, 0.7, -0.8]");
    assert_refused(BOX, SET(first, second, "contact.penalty=1"),
                   "intersect through the box, with the first moved by (2, 0, -1.3)");
    assert_refused(BOX, SET(first, "filaments.0.line.to.0=1.2", "contact.penalty=1"),
                   "'group0' and 'group0' intersect through the box");
    sf_model_free(load(BOX, SET(first, second)));
    sf_model_free(load(BOX, SET(first, second, "contact.penalty=1", "box.size.2=1.31")));
}

// The first two cross through two faces, and the third runs along its own image.
static void traces_are_pushed_apart_through_the_faces(void **state) {
    (void)state;
    write_file("t.txt", "1 0.1 0.4 0.5\n1 0.9 0.4 0.5\n2 1.5 0.9 0.505\n2 1.5 1.5 0.505\n"
                        "3 0 0.2 1\n3 1.4 0.21 1\n");
    sf_network n = network_of(
        BOX,
        SET("filaments.0.random=null", "filaments.0.elements=20", "filaments.0.file.path=t.txt"),
        0);
    assert_between(least_clearance_in_box(&n, box), 1, 1.5);
    assert_point(node_position(&n, 1, 0), 1.5, 0.9, 0.505, 0.02);
    sf_network_free(&n);
}

static void a_box_that_cannot_hold_the_filaments_is_refused(void **state) {
    (void)state;
    assert_refused(BOX, SET("filaments.0.radius=0.11"),
                   "a side of 0.8 is too small for the radius of 'thin'; expected sides of at "
                   "least four diameters, 0.88");
    assert_refused(BOX, SET("box.size.0=0.26"),
                   "too small for elements of 'thin' that are up to 0.25");
    assert_refused(BOX, SET("filaments.0.random.count=3000"),
                   "the box [1, 0.8, 1.3] is too crowded");
    assert_refused(BOX,
                   SET("filaments.0.random.count=3000", "filaments.0.random.shape=thermal",
                       "filaments.0.radius=0.05"),
                   "too crowded");
    assert_refused(BOX, SET("box=null"), "the key 'region' is missing");
    assert_refused(BOX, SET("box={}"), "the key 'size' is missing");
    assert_refused(BOX, SET("box.size=[1, 0, 1]"), "expected a positive number");
}

static void the_new_settings_reach_the_solver(void **state) {
    (void)state;
    sf_model *model = load(BOX, SET("contact.penalty=1"));
    const sf_settings *settings = sf_model_settings(model);
    assert_point(vec3_at(settings->box.size), 1, 0.8, 1.3, 0);
    assert_true(settings->contact.self && settings->fluid.corrects_bending);
    sf_model_free(model);
    model = load(BOX, SET("contact={penalty: 1, self: false}", "fluid.noise=paper"));
    settings = sf_model_settings(model);
    assert_true(!settings->contact.self && !settings->fluid.corrects_bending);
    sf_model_free(model);
    assert_refused(BOX, SET("fluid.noise=corrected", "time.integrator=static"),
                   "the correction is for Backward Euler");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_filaments_clear_every_image),
        cmocka_unit_test(a_filament_longer_than_the_box_clears_its_own_images),
        cmocka_unit_test(groups_of_very_different_sizes_clear_each_other),
        cmocka_unit_test(midpoints_fill_the_box_and_nothing_is_wrapped),
        cmocka_unit_test(lines_may_not_intersect_through_a_face),
        cmocka_unit_test(traces_are_pushed_apart_through_the_faces),
        cmocka_unit_test(a_box_that_cannot_hold_the_filaments_is_refused),
        cmocka_unit_test(the_new_settings_reach_the_solver),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
