// The defaults of the noise and of contact, and those of earlier editions.
#include "config/config.h"
#include "config/fixture.h"

#define TWO                                                                                        \
    "filaments:\n"                                                                                 \
    "  - {radius: 0.02, youngs_modulus: 1e6, density: 1, elements: 1,\n"                           \
    "     line: {from: [0, 0, 0], to: [1, 0, 0]}}\n"                                               \
    "  - {radius: 0.005, youngs_modulus: 1e6, density: 1, elements: 1,\n"                          \
    "     line: {from: [0, 1, 0], to: [1, 1, 0]}}\n"                                               \
    "supports: [{at: start, fix: [x, y, z]}]\n" FLUID_AND_TIME

#define DYNAMIC "time.integrator=dynamic"
#define STATIC "time.integrator=static"

// Also checks that the resolved text loads to the same. The labels do not outlive this call.
static sf_settings settings_of(const char *yaml, const char *const *overrides) {
    sf_model *model = load(yaml, overrides), *again = load(sf_model_resolved_text(model), NULL);
    assert_string_equal(sf_model_resolved_text(again), sf_model_resolved_text(model));
    const sf_settings settings = *sf_model_settings(again);
    sf_model_free(model);
    sf_model_free(again);
    return settings;
}

static sf_contact_settings contact_of(const char *const *overrides) {
    return settings_of(TWO "contact: {}\n", overrides).contact;
}

static void only_a_brownian_run_has_corrected_noise(void **state) {
    (void)state;
    assert_true(settings_of(TWO, NULL).fluid.corrects_bending);
    assert_false(settings_of(TWO, SET("fluid.noise=paper")).fluid.corrects_bending);
    assert_false(settings_of(TWO, SET(DYNAMIC)).fluid.corrects_bending);
    assert_false(settings_of(TWO, SET(STATIC)).fluid.corrects_bending);
}

static void the_step_correction_follows_the_noise(void **state) {
    (void)state;
    const char *on = "contact.step_correction=true";
    assert_true(contact_of(NULL).step_correction);
    assert_true(contact_of(SET("contact.penalty=5")).step_correction);
    assert_false(contact_of(SET("contact.step_correction=false")).step_correction);
    assert_false(contact_of(SET("fluid.noise=paper")).step_correction);
    assert_false(contact_of(SET(DYNAMIC)).step_correction);
    assert_true(contact_of(SET("fluid.noise=paper", on)).step_correction);
    assert_true(contact_of(SET("fluid.kT=0", "contact.penalty=5", on)).step_correction);
    assert_true(contact_of(SET("contact.formulation=none", on)).step_correction);
    assert_refused(TWO, SET(DYNAMIC, on), "contact.step_correction: the correction is for");
    assert_refused(TWO, SET(STATIC, on), "expected 'time.integrator: brownian'");
}

static void an_empty_contact_section_gives_hard_filaments(void **state) {
    (void)state;
    const sf_contact_settings spellings[] = {
        contact_of(NULL), settings_of(TWO, SET("contact={}")).contact,
        contact_of(SET("contact.formulation=point")), contact_of(SET(DYNAMIC))};
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        const double penalty = (spellings[i].step_correction ? 25 : 1000) * 0.004 / 1e-6;
        assert_true(spellings[i].hard && spellings[i].formulation != SF_CONTACT_NONE);
        assert_near(spellings[i].penalty / penalty, 1, 1e-12);
        assert_near(spellings[i].point_penalty / penalty, 8 * 0.02, 1e-12);
        assert_near(spellings[i].core_stiffness / penalty, 160 * 0.02, 1e-12);
    }
    assert_false(settings_of(TWO, NULL).contact.hard);
    assert_refused(TWO "contact:\n", NULL, "expected {} for hard filaments");
}

// A pN / um^2 is a pascal.
static void hard_filaments_are_the_same_in_any_units(void **state) {
    (void)state;
    const sf_contact_settings in_metres =
        contact_of(SET("fluid.kT=4e-21", "filaments.0.radius=2e-8", "filaments.1.radius=5e-9"));
    assert_near(in_metres.penalty / contact_of(NULL).penalty, 1, 1e-12);
    assert_refused(TWO, SET("contact={}", "filaments.1.radius=1e-20"), "expected units in which");
}

static void a_given_penalty_stays_soft_unless_told(void **state) {
    (void)state;
    assert_false(contact_of(SET("contact.penalty=5")).hard);
    assert_false(contact_of(SET("contact={formulation: point, point_penalty: 5}")).hard);
    const sf_contact_settings both = contact_of(SET("contact={hard: true, penalty: 5}"));
    assert_true(both.hard);
    assert_near(both.penalty, 5, 0);
    assert_refused(TWO, SET("contact.hard=false"), "'penalty' is missing");
    assert_refused(TWO, SET("contact.point_penalty=5"), "or 'hard: true'");
}

static void without_heat_a_penalty_is_required(void **state) {
    (void)state;
    assert_refused(TWO, SET("contact={}", "fluid.kT=0"), "only kT gives it a default");
    assert_refused(TWO, SET("contact={}", STATIC), "this run is not thermal");
    assert_refused(TWO, SET("contact.formulation=point", "fluid.kT=0"),
                   "'point_penalty' is missing");
    assert_refused(TWO, SET("contact={hard: true, penalty: 5}", "fluid.kT=0"),
                   "contact.hard: hard contact takes its scale from kT");
}

static void assert_kept(const char *const *overrides, const char *stored, const char *expected) {
    sf_model *model = load(TWO, overrides), *begun;
    sf_phrase kept = {""};
    sf_error error;
    assert_ok(sf_model_as_begun(model, stored, &begun, &kept, &error), error);
    assert_string_equal(kept.text, expected);
    if (strstr(expected, "noise: paper")) {
        assert_false(sf_model_settings(begun)->fluid.corrects_bending);
        assert_true(sf_model_settings(model)->fluid.corrects_bending);
    }
    sf_model_free(begun);
    sf_model_free(model);
}

static void only_changed_defaults_that_are_left_out_are_kept(void **state) {
    (void)state;
    const char *both = "fluid.noise: paper, contact.step_correction: false";
    assert_kept(NULL, "fluid: {noise: paper}\ncontact: {core: 0.5}", both);
    assert_kept(NULL, "fluid: {kT: 1}", both);
    assert_kept(NULL, "fluid: {noise: corrected}", "contact.step_correction: false");
    assert_kept(SET("fluid.noise=paper"), "fluid: {noise: paper}", "");
    assert_kept(SET("fluid.noise=corrected", "contact={step_correction: true}"),
                "fluid: {noise: paper}", "");

    sf_model *chosen = load(TWO, SET("fluid.noise=paper"));
    assert_kept(NULL, sf_model_resolved_text(chosen), "");
    sf_model_free(chosen);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_brownian_run_has_corrected_noise),
        cmocka_unit_test(the_step_correction_follows_the_noise),
        cmocka_unit_test(an_empty_contact_section_gives_hard_filaments),
        cmocka_unit_test(hard_filaments_are_the_same_in_any_units),
        cmocka_unit_test(a_given_penalty_stays_soft_unless_told),
        cmocka_unit_test(without_heat_a_penalty_is_required),
        cmocka_unit_test(only_changed_defaults_that_are_left_out_are_kept),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
