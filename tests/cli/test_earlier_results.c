// Results of earlier releases are opened and continued.
//
// The folders in version-1 must never be made again. Each is of the configuration beside it.
// "corrected" is finished. The others were stopped with realization 0 finished and realization 1 at
// step 3, between two frames.
#include "cli/direct.h"
#include "cli/program.h"

#include "model/model.h"
#include "output/reader.h"
#include "output/writer.h"

#include <netcdf.h>
#include <stdio.h>

#define NOTE(kept)                                                                                 \
    "results was begun under earlier defaults, and goes on with its own settings (" kept           \
    "); for the present defaults, choose another folder or --overwrite\n"
#define PAPER_NOTE NOTE("fluid.noise: paper, contact.step_correction: false")

static const char brownian[] = SF_VERSION_1 "/brownian.yaml";
static const char corrected[] = SF_VERSION_1 "/corrected.yaml";
static const sf_path frames = {"results/realization-0000.nc"};
static sf_error error;

static void assert_frames_kept(const char *kept, int realization, size_t count) {
    const values before = read_variable(file_of(kept, realization), "position");
    const size_t each = before.count / whole_steps(file_of(kept, realization)).count;
    assert_memory_equal(read_variable(file_of("results", realization), "position").at, before.at,
                        count * each * sizeof(double));
}

// Another processor or release rounds otherwise, so only the stored frames keep their bits.
static void continue_and_extend(const char *name, const char *note) {
    const char *kept = text_of("%s/%s", SF_VERSION_1, name), *file = text_of("%s.yaml", kept);
    assert_near(read_number_attribute(file_of(kept, 0), "format_version"), 1, 0);
    const bool is_brownian = strcmp(name, "brownian") == 0;
    copy_folder(kept, "results");
    const direct_outcome continued = finish_directly(WORDS(file), NULL);
    assert_string_equal(continued.notes, note);
    assert_near(continued.report.progress.steps_taken, 2, 0);
    assert_values(read_variable("results/ensemble.nc", "steps"), 5, 5);
    assert_true(same_file(frames.text, file_of(kept, 0)));

    assert_near(finish_directly(WORDS(file, "time.steps=7"), NULL).report.progress.steps_taken, 4,
                0);
    finish_directly(WORDS(file, "time.steps=7", is_brownian ? "fluid.noise=paper" : NULL),
                    "unbroken");
    assert_string_equal(names_in("results"), names_in("unbroken"));
    for (int number = 0; number < 2; number++) {
        assert_values(whole_steps(file_of("results", number)), 0, 2, 4, 6, 7);
        assert_frames_kept(kept, number, number == 0 ? 3 : 2);
        assert_close_positions(file_of("results", number), file_of("unbroken", number));
    }
    assert_between(read_variable("results/ensemble.nc", "min_angle").at[1], 0, 89);
}

static void a_brownian_result_of_format_1_is_continued(void **state) {
    (void)state;
    continue_and_extend("brownian", PAPER_NOTE);
}

static void a_dynamic_result_of_format_1_is_continued(void **state) {
    (void)state;
    continue_and_extend("dynamic", "");
}

static const char *stored_in(const char *path) {
    return read_text_attribute(path, NULL, "configuration");
}

// The second call finds only files that this release has written.
static void corrected_noise_goes_on_without_the_step_correction(void **state) {
    (void)state;
    copy_folder(SF_VERSION_1 "/corrected", "results");
    assert_true(finish_directly(WORDS(corrected), NULL).report.up_to_date);
    for (const char *const *steps = WORDS("time.steps=7", "time.steps=9"); *steps; steps++)
        assert_string_equal(finish_directly(WORDS(corrected, *steps), NULL).notes,
                            NOTE("contact.step_correction: false"));
    assert_contains(stored_in(frames.text), "noise: corrected");
    assert_contains(stored_in(frames.text), "step_correction: false");
    finish_directly(WORDS(corrected, "time.steps=9", "contact.step_correction=false"), "unbroken");
    assert_close_positions(frames.text, file_of("unbroken", 0));
}

static void shards_add_realizations_under_the_stored_settings(void **state) {
    (void)state;
    copy_folder(SF_VERSION_1 "/brownian", "results");
    const char *more = "ensemble.realizations=4";
    for (const char *const *shard = WORDS("2/3", "0/3", "1/3"); *shard; shard++)
        assert_contains(succeeds("run", brownian, "--set", more, "--shard", *shard).err,
                        PAPER_NOTE);
    assert_values(read_variable("results/ensemble.nc", "steps"), 5, 5, 5, 5);
    finish_directly(WORDS(brownian, more, "fluid.noise=paper"), "unbroken");
    for (int number = 0; number < 4; number++)
        assert_close_positions(file_of("results", number), file_of("unbroken", number));
}

static void any_file_of_a_folder_tells_its_defaults(void **state) {
    (void)state;
    const char *const files[] = {"results/ensemble.nc", "results/realization-0001.nc", frames.text};
    for (int lost = 1; lost <= 3; lost++) {
        copy_folder(SF_VERSION_1 "/brownian", "results");
        for (int i = 0; i < lost; i++)
            assert_int_equal(remove(files[i]), 0);
        assert_contains(finish_directly(WORDS(brownian), NULL).notes, PAPER_NOTE);
    }
}

static void a_given_key_that_differs_is_refused(void **state) {
    (void)state;
    copy_folder(SF_VERSION_1 "/brownian", "results");
    assert_contains(is_refused("run", brownian, "--set", "fluid.noise=corrected").err,
                    "fluid.noise was 'paper' and is now 'corrected'");
    assert_contains(is_refused("run", brownian, "--set", "contact.step_correction=true").err,
                    "contact.step_correction was not set and is now 'true'");
    assert_contains(is_refused("run", brownian, "--set", "contact.penalty=null").err,
                    "contact.hard");
    assert_same_results("results", SF_VERSION_1 "/brownian");
}

static void overwriting_takes_the_present_defaults(void **state) {
    (void)state;
    copy_folder(SF_VERSION_1 "/brownian", "results");
    assert_null(strstr(succeeds("run", brownian, "--overwrite").err, "earlier defaults"));
    assert_contains(stored_in(frames.text), "noise: corrected");
    assert_contains(stored_in(frames.text), "step_correction: true");

    succeeds("run", brownian, "--overwrite", "--set", "fluid.noise=paper");
    assert_contains(is_refused("run", brownian).err, "fluid.noise was 'paper'");
}

static void a_stored_configuration_serves_as_input(void **state) {
    (void)state;
    for (const char *const *name = WORDS("brownian", "corrected", "dynamic"); *name; name++) {
        copy_folder(text_of("%s/%s", SF_VERSION_1, *name), "results");
        write_file("stored.yaml", stored_in(frames.text));
        finish_directly(WORDS("stored.yaml", "time.steps=6"), NULL);
        assert_values(whole_steps(frames.text), 0, 2, 4, 6);
        finish_directly(WORDS("stored.yaml"), *name);
    }
    assert_close_positions(file_of("brownian", 0), file_of(SF_VERSION_1 "/brownian", 0));
}

#define LONE(...) WORDS("small.yaml", "ensemble.realizations=1", __VA_ARGS__)

static void rename_variable(const char *name, const char *new_name) {
    int file, id;
    assert_int_equal(nc_open(frames.text, NC_WRITE, &file), NC_NOERR);
    assert_int_equal(nc_inq_varid(file, name, &id), NC_NOERR);
    assert_int_equal(nc_rename_var(file, id, new_name), NC_NOERR);
    assert_int_equal(nc_close(file), NC_NOERR);
}

// Writes the only frame again, as a release would that had no such variable.
static void forget_variable(const char *name) {
    sf_model *model;
    assert_ok(sf_model_load("small.yaml", NULL, 0, &model, &error), error);
    sf_realization realization = {.model = model};
    assert_ok(sf_network_build(model, 0, &realization.network, &error), error);
    sf_trajectory trajectory;
    assert_ok(sf_trajectory_read(&frames, &realization, &trajectory, &error), error);
    rename_variable(name, "unused");

    sf_writer writer;
    assert_ok(sf_writer_continue(&writer, &frames, &realization, 0, &error), error);
    assert_ok(sf_writer_append(&writer, &trajectory.last, &error), error);
    assert_ok(sf_writer_close(&writer, &error), error);
    sf_trajectory_free(&trajectory);
    sf_network_free(&realization.network);
    sf_model_free(model);
}

static void a_file_goes_on_without_a_variable_that_it_lacks(void **state) {
    (void)state;
    stop_at_step(LONE(NULL), 2);
    forget_variable("end_contacts");
    assert_near(finish_directly(LONE(NULL), NULL).report.progress.steps_taken, 8, 0);
    assert_near(finish_directly(LONE("time.steps=11"), NULL).report.progress.steps_taken, 1, 0);
    finish_directly(LONE("time.steps=11"), "unbroken");
    assert_true(same_file("results/ensemble.nc", "unbroken/ensemble.nc"));
}

static void a_file_with_other_variables_is_not_taken_for_a_torn_one(void **state) {
    (void)state;
    stop_at_step(LONE(NULL), 5);
    rename_variable("end_contacts", "unknown");
    const direct_outcome refused = run_directly(LONE(NULL), (sf_run_options){0}, NEVER);
    assert_int_equal(refused.status, SF_BAD_INPUT);
    assert_contains(refused.error.message, "has other variables than this program writes");
}

// Whether small.yaml, with one override, goes with its own stored text without the `lines`.
static bool accepts_without(const char *lines, const char *override) {
    sf_model *model;
    assert_ok(sf_model_load("small.yaml", &override, 1, &model, &error), error);
    const char *text = sf_model_resolved_text(model);
    assert_contains(text, lines);
    const char *found = strstr(text, lines);
    text = text_of("%.*s%s", (int)(found - text), text, found + strlen(lines));
    const sf_status status = sf_model_check_same(model, text, &error);
    sf_model_free(model);
    return status == SF_OK;
}

static void a_key_that_a_stored_configuration_lacks_has_its_default(void **state) {
    (void)state;
    assert_true(accepts_without("  core: 0.75\n", "contact.core=0.75"));
    assert_false(accepts_without("  core: 0.5\n", "contact.core=0.5"));
    assert_contains(error.message, "contact.core was not set and is now '0.5'");
    assert_true(accepts_without("  endpoints: true\n", "contact.endpoints=true"));
    assert_false(accepts_without("  endpoints: false\n", "contact.endpoints=false"));
    assert_true(accepts_without("  formulation: line\n", "contact.formulation=line"));
    assert_false(accepts_without("  formulation: none\n", "contact.formulation=none"));
    const char *const units = "units:\n  length: \"%s\"\n  force: \"pN\"\n  time: \"s\"\n";
    assert_true(accepts_without(text_of(units, "um"), "units.length=um"));
    assert_false(accepts_without(text_of(units, "nm"), "units.length=nm"));
    assert_false(accepts_without("  step: 0.5\n", "time.step=0.5"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        workspace_test(a_brownian_result_of_format_1_is_continued),
        workspace_test(a_dynamic_result_of_format_1_is_continued),
        workspace_test(corrected_noise_goes_on_without_the_step_correction),
        workspace_test(shards_add_realizations_under_the_stored_settings),
        workspace_test(any_file_of_a_folder_tells_its_defaults),
        workspace_test(a_given_key_that_differs_is_refused),
        workspace_test(overwriting_takes_the_present_defaults),
        workspace_test(a_stored_configuration_serves_as_input),
        workspace_test(a_file_goes_on_without_a_variable_that_it_lacks),
        workspace_test(a_file_with_other_variables_is_not_taken_for_a_torn_one),
        workspace_test(a_key_that_a_stored_configuration_lacks_has_its_default),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
