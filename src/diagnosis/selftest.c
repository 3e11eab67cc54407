// The list of checks, and how each is judged. docs/selftest.md describes them.
#include "diagnosis/selftest.h"

#include "diagnosis/answers.h"
#include "diagnosis/crowd.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef enum { ITERATION, LARGE_GROUP, FRAMES, STEPS, GEL, ALONE, RECORDINGS } recording_id;

static sf_recorder *const recorders[RECORDINGS] = {sf_record_iteration, sf_record_large_group,
                                                   sf_record_frames,    sf_record_steps,
                                                   sf_record_gel,       sf_record_alone};

// Either an experiment with a known answer, or a sample that is compared with the reference's.
typedef struct {
    const char *stage, *name;
    double limit;
    sf_experiment *experiment;
    recording_id recording;
    sf_sample_id sample;
    double (*compare)(const sf_sample *found, const sf_sample *expected);
} check_entry;

#define KNOWN(function) .experiment = (function)
#define COMPARED(recording, sample, compare) NULL, (recording), SF_SAMPLE_##sample, (compare)

// In the order of a step. The limits of comparisons leave room for another order of sums, for fused
// multiplications, and for dense factors.
static const check_entry checks[] = {
    {"lists", "selection, wrong entries", 0, KNOWN(sf_try_select)},
    {"lists", "scan, wrong entries", 0, KNOWN(sf_try_scan)},
    {"lists", "stable sort, wrong entries", 0, KNOWN(sf_try_sort)},
    {"noise", "the host's Philox, wrong words", 0, KNOWN(sf_try_philox)},
    {"noise", "loads against that Philox, relative", 1e-12, KNOWN(sf_try_loads)},
    {"noise", "variance 2 kT drag / dt, standard errors", 4, KNOWN(sf_try_fluctuation)},
    {"noise", "loads on bent filaments, relative", 1e-12,
     COMPARED(ITERATION, LOADS, sf_relative_difference)},
    {"filaments", "indefinite matrices, differences", 0,
     COMPARED(ITERATION, DAMPINGS, sf_count_differences)},
    {"filaments", "updates without contact, relative", 1e-8,
     COMPARED(ITERATION, FREE_UPDATES, sf_relative_difference)},
    {"pairs", "near pairs, differences", 0, COMPARED(ITERATION, NEAR_PAIRS, sf_count_differences)},
    {"pairs", "close pairs, differences", 0,
     COMPARED(ITERATION, CLOSE_PAIRS, sf_count_differences)},
    {"contact", "points that carry a force, differences", 0,
     COMPARED(ITERATION, CENSUS, sf_count_differences)},
    {"contact", "nodal forces, relative", 1e-8,
     COMPARED(ITERATION, CONTACT_FORCES, sf_relative_difference)},
    {"springs", "forces after the sweeps, relative", 1e-7,
     COMPARED(ITERATION, SPRING_FORCES, sf_relative_difference)},
    {"springs", "updates with those forces, relative", 1e-7,
     COMPARED(ITERATION, PUSHED_UPDATES, sf_relative_difference)},
    {"path", "safe shares of the updates", 1e-7,
     COMPARED(ITERATION, SHARES, sf_largest_difference)},
    {"path", "nodes after the move", 1e-7, COMPARED(ITERATION, MOVED_NODES, sf_largest_difference)},
    {"rescue", "indefinite groups, differences", 0,
     COMPARED(ITERATION, GROUP_DAMPINGS, sf_count_differences)},
    {"rescue", "nodes after an exact Newton step", 1e-7,
     COMPARED(ITERATION, RESCUED_NODES, sf_largest_difference)},
    {"rescue", "an indefinite large group, differences", 0,
     COMPARED(LARGE_GROUP, LARGE_DAMPING, sf_count_differences)},
    {"rescue", "its nodes after an exact Newton step", 1e-7,
     COMPARED(LARGE_GROUP, LARGE_NODES, sf_largest_difference)},
    {"frames", "counts of contacts, differences", 0,
     COMPARED(FRAMES, FRAME_COUNTS, sf_count_differences)},
    {"frames", "energies and extremes, relative", 1e-8,
     COMPARED(FRAMES, FRAME_MEASURES, sf_largest_ratio)},
    {"steps", "positions after crowded steps, um", 1e-7,
     COMPARED(STEPS, POSITIONS, sf_largest_difference)},
    {"steps", "mean step lengths, um", 1e-7, COMPARED(STEPS, MEAN_STEPS, sf_largest_difference)},
    {"gel", "bound links, differences", 0, COMPARED(GEL, GEL_LINKS, sf_count_differences)},
    {"gel", "positions after sheared steps, um", 1e-7,
     COMPARED(GEL, GEL_POSITIONS, sf_largest_difference)},
    {"gel", "stress, relative", 1e-5, COMPARED(GEL, GEL_STRESS, sf_relative_difference)},
    {"batch", "alone against one of three, differences", 0,
     COMPARED(ALONE, LAST_ALONE, sf_count_differences)},
    {"batch", "alone against large batches, differences", 0, KNOWN(sf_try_batches)},
    {"physics", "drift under a force, relative", 1e-8, KNOWN(sf_try_drift)},
    {"physics", "decay of a bending mode, relative", 1e-5, KNOWN(sf_try_decay)},
    {"physics", "diffusion of rods, standard errors", 4, KNOWN(sf_try_diffusion)},
    {"physics", "head-on push, overlap in diameters", 0.6, KNOWN(sf_try_push)},
    {"physics", "drag against that push, relative", 1e-8, KNOWN(sf_try_reaction)},
};

static void free_samples(sf_sample samples[SF_SAMPLE_COUNT]) {
    for (int id = 0; id < SF_SAMPLE_COUNT; id++)
        sf_sample_free(&samples[id]);
}

// ---- The reference -----------------------------------------------------------------------------

struct sf_reference {
    sf_crowd crowd;
    sf_sample samples[SF_SAMPLE_COUNT];
};

static sf_status record_reference(sf_reference *reference, sf_error *error) {
    const char *one_lane = sf_vectors_describe(sf_vectors_count() - 1).name;
    sf_subject cpu;
    SF_TRY(sf_subject_make((sf_compute){.backend = "cpu", .vectors = one_lane, .threads = 1}, &cpu,
                           error));
    SF_TRY(sf_crowd_gather(&cpu, &reference->crowd, error));
    for (int id = 0; id < ALONE; id++)
        SF_TRY(recorders[id](&cpu, &reference->crowd, reference->samples, error));
    return SF_OK;
}

sf_status sf_reference_create(sf_reference **reference, sf_error *error) {
    *reference = calloc(1, sizeof **reference);
    if (!*reference)
        return SF_OUT_OF_MEMORY(error);
    sf_error cause;
    if (record_reference(*reference, &cause) == SF_OK)
        return SF_OK;
    sf_reference_free(*reference);
    *reference = NULL;
    return SF_FAIL(error, SF_FAILED, "the reference, the CPU with one lane, failed: %s",
                   cause.message);
}

void sf_reference_free(sf_reference *reference) {
    if (!reference)
        return;
    sf_crowd_free(&reference->crowd);
    free_samples(reference->samples);
    free(reference);
}

// ---- A subject ---------------------------------------------------------------------------------

typedef struct {
    const sf_reference *reference;
    const sf_subject *subject;
    sf_sample samples[SF_SAMPLE_COUNT];
    struct {
        bool is_made;
        sf_status status;
        sf_error error;
    } recordings[RECORDINGS];
} trial;

// A recording's failure belongs to the first sample that it left out, or else to its last.
static sf_status obtain(trial *t, const check_entry *entry, sf_error *error) {
    const recording_id id = entry->recording;
    if (!t->recordings[id].is_made)
        t->recordings[id].status =
            recorders[id](t->subject, &t->reference->crowd, t->samples, &t->recordings[id].error);
    t->recordings[id].is_made = true;
    const bool is_within_iteration = entry->sample < SF_SAMPLE_RESCUED_NODES;
    if (is_within_iteration && t->samples[entry->sample].count > 0)
        return SF_OK;
    return sf_repeat(error, t->recordings[id].status, &t->recordings[id].error);
}

static sf_status check_usable(const sf_sample *sample, sf_error *error) {
    if (sample->lacks_memory)
        return SF_OUT_OF_MEMORY(error);
    if (sample->count == 0 || sample->unexercised)
        return SF_FAIL(error, SF_FAILED, "not exercised: %s",
                       sample->unexercised ? sample->unexercised : "the stage had nothing to do");
    return SF_OK;
}

static sf_status compare(trial *t, const check_entry *entry, double *figure, sf_error *error) {
    const sf_sample *found = &t->samples[entry->sample];
    const sf_sample *expected = entry->recording == ALONE ? &t->samples[SF_SAMPLE_LAST_IN_BATCH]
                                                          : &t->reference->samples[entry->sample];
    SF_TRY(obtain(t, entry, error));
    SF_TRY(check_usable(found, error));
    SF_TRY(check_usable(expected, error));
    *figure = entry->compare(found, expected);
    return SF_OK;
}

static sf_check judge(trial *t, const check_entry *entry, sf_error *obstacle) {
    double figure = NAN;
    const sf_status status = entry->experiment ? entry->experiment(t->subject, &figure, obstacle)
                                               : compare(t, entry, &figure, obstacle);
    if (status != SF_OK)
        return (sf_check){entry->stage, entry->name, NAN, entry->limit, obstacle->message, false};
    return (sf_check){entry->stage, entry->name, figure,
                      entry->limit, NULL,        figure <= entry->limit};
}

static void describe_failure(const sf_subject *subject, const sf_check *check, sf_error *error) {
    sf_error excess;
    sf_describe(&excess, "%.3g, with a limit of %g", check->figure, check->limit);
    sf_describe(error, "%s failed first at the stage '%s' (%s): %s", subject->name, check->stage,
                check->name, check->obstacle ? check->obstacle : excess.message);
}

sf_status sf_selftest(const sf_reference *reference, const sf_subject *subject,
                      void (*on_check)(const sf_check *, void *context), void *context,
                      sf_error *error) {
    trial t = {.reference = reference, .subject = subject};
    const char *failed_stage = NULL;
    for (size_t index = 0; index < sizeof checks / sizeof *checks; index++) {
        if (failed_stage && strcmp(checks[index].stage, failed_stage) != 0)
            break;
        sf_error obstacle;
        const sf_check check = judge(&t, &checks[index], &obstacle);
        on_check(&check, context);
        if (!check.has_passed && !failed_stage) {
            failed_stage = check.stage;
            describe_failure(subject, &check, error);
        }
    }
    free_samples(t.samples);
    return failed_stage ? SF_FAILED : SF_OK;
}
