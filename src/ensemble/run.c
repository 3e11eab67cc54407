// Running an ensemble: check everything, share out the realizations, and sum them up.
#include "base/error.h"
#include "base/stop.h"
#include "ensemble/begun.h"
#include "ensemble/forecast.h"
#include "ensemble/gather.h"
#include "ensemble/queue.h"
#include "ensemble/threads.h"
#include "model/model.h"
#include "output/claim.h"
#include "output/provenance.h"
#include "output/summary.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    sf_run_options options; // with the compute and the shard resolved
    sf_begun begun;
    sf_ensemble ensemble;
    sf_queue queue; // if the run is batched
    sf_claim claim;
} run_state;

static bool is_batched(const sf_compute *compute) {
    return sf_compute_is_gpu(compute) || compute->batch > 0;
}

// ---- Before the first step ---------------------------------------------------------------------

static void note_other_backend(run_state *run) {
    const sf_survey *survey = &run->ensemble.survey;
    const sf_compute *compute = &run->options.compute;
    int count = 0;
    for (int number = 0; number < survey->count; number++)
        count += (survey->standings[number].backends & ~sf_backends_of(compute)) != 0;
    sf_error note;
    sf_describe(&note,
                "%d of %d realizations have frames from another backend than %s; the results "
                "hold, but will not have the bits of a run on one backend",
                count, run->ensemble.tally.progress.realizations, compute->backend);
    if (count > 0 && sf_tally_open(&run->ensemble.tally) > 0)
        sf_tally_note(&run->ensemble.tally, note.message);
}

static void note_lack_of_locks(run_state *run) {
    if (!run->claim.no_locks)
        return;
    sf_error note;
    sf_describe(&note,
                "cannot lock files in %s: %s; see to it that no other run has these realizations, "
                "and run once more when all shards have finished",
                run->options.folder, strerror(run->claim.no_locks));
    sf_tally_note(&run->ensemble.tally, note.message);
}

static void note_kept_defaults(run_state *run) {
    if (!run->begun.kept.text[0])
        return;
    sf_error note;
    sf_describe(&note,
                "%s was begun under earlier defaults, and goes on with its own settings (%s); for "
                "the present defaults, choose another folder or --overwrite",
                run->options.folder, run->begun.kept.text);
    sf_tally_note(&run->ensemble.tally, note.message);
}

static sf_status give_advice(const run_state *run, sf_error *error) {
    if (!run->options.on_advice || sf_tally_open(&run->ensemble.tally) == 0)
        return SF_OK;
    sf_forecast forecast;
    const sf_status status = sf_forecast_scales(run->ensemble.model, &forecast, error);
    for (int i = 0; i < forecast.advice_count; i++)
        run->options.on_advice(forecast.advice[i], run->options.context);
    sf_forecast_free(&forecast);
    return status;
}

static sf_status wait_for_turn(const run_state *run, sf_error *error) {
    while (!sf_claim_begin_turn(&run->claim))
        if (sf_should_stop(&run->options))
            return SF_FAIL(error, SF_STOPPED, "stopped while another shard was writing %s",
                           sf_folder_ensemble(&run->ensemble.folder).text);
    return SF_OK;
}

static sf_status clear_shard(const run_state *run, sf_error *error) {
    const sf_ensemble *ensemble = &run->ensemble;
    SF_TRY(wait_for_turn(run, error));
    const sf_status status =
        sf_folder_clear(&ensemble->folder, ensemble->options->shard, ensemble->survey.count, error);
    sf_claim_end_turn(&run->claim);
    return status;
}

// The GPU is asked first, so that one with too little memory costs no results.
static sf_status prepare(run_state *run, sf_error *error) {
    sf_ensemble *ensemble = &run->ensemble;
    if (is_batched(&run->options.compute))
        SF_TRY(sf_queue_plan(ensemble, &run->options.compute, &run->queue, error));
    SF_TRY(sf_folder_make_writable(&ensemble->folder, error));
    SF_TRY(sf_claim_shard(&run->claim, &ensemble->folder, ensemble->options->shard, error));
    note_kept_defaults(run);
    SF_TRY(give_advice(run, error));
    if (run->options.overwrite)
        SF_TRY(clear_shard(run, error));
    note_lack_of_locks(run);
    note_other_backend(run);
    sf_tally_steps(&ensemble->tally, 0);
    return SF_OK;
}

// ---- The work, and what came of it -------------------------------------------------------------

static sf_status finish_realizations(run_state *run, sf_error *error) {
    if (is_batched(&run->options.compute))
        return sf_queue_run(&run->queue, &run->ensemble, &run->options.compute, error);
    sf_threads_run(&run->ensemble, &run->options.compute);
    return SF_OK;
}

// Whichever shard has its turn last finds the rows of all the others.
static sf_status write_summary(run_state *run, sf_error *error) {
    SF_TRY(wait_for_turn(run, error));
    const sf_status status = sf_gather_write(&run->ensemble, &run->options.compute, error);
    sf_claim_end_turn(&run->claim);
    return status;
}

// Adds to the things that went wrong, which are none while the message is empty.
static void add_cause(sf_error *causes, const char *cause) {
    const sf_error earlier = *causes;
    sf_describe(causes, "%s%s%s", earlier.message, earlier.message[0] ? "; " : "", cause);
    causes->too_large = earlier.too_large;
}

static void add_failed_realizations(sf_error *causes, const sf_tally *tally) {
    sf_error cause;
    sf_describe(&cause, "%s (%d of %d failed)", tally->first_failure.error.message,
                tally->progress.failed, tally->progress.realizations);
    add_cause(causes, cause.message);
    if (tally->was_too_shallow && !tally->options->on_note) // or else it has been said
        add_cause(causes, "filaments touched at too small an angle for point contact, so use line "
                          "contact (contact.formulation: line)");
}

static bool only_the_solver_failed(const sf_survey *survey) {
    for (int number = 0; number < survey->count; number++)
        if (survey->standings[number].failed && !survey->standings[number].is_unsolved)
            return false;
    return true;
}

// A realization that cannot be solved must not keep a stopped job from being continued.
static sf_status work(run_state *run, sf_error *error) {
    const sf_tally *tally = &run->ensemble.tally;
    sf_error causes = {0}, cause;
    bool can_continue = finish_realizations(run, &causes) == SF_OK;
    if (tally->progress.failed > 0)
        add_failed_realizations(&causes, tally);
    const sf_status written = write_summary(run, &cause);
    if (written != SF_OK)
        add_cause(&causes, cause.message);
    can_continue &= (written == SF_OK || written == SF_STOPPED) &&
                    only_the_solver_failed(&run->ensemble.survey);

    const int open = sf_tally_open(tally);
    if (can_continue && open > 0) {
        sf_describe(&cause, "stopped with %d of %d realizations unfinished", open,
                    tally->progress.realizations);
        add_cause(&causes, cause.message);
    }
    if (can_continue && (open > 0 || written == SF_STOPPED))
        return sf_repeat(error, SF_STOPPED, &causes);
    return sf_repeat(error, causes.message[0] ? SF_FAILED : SF_OK, &causes);
}

static sf_status make_report(const run_state *run, sf_run_report *report, sf_error *error) {
    sf_summary *rows;
    SF_TRY(sf_survey_finished(&run->ensemble.survey, &rows, &report->finished, error));
    report->progress = run->ensemble.tally.progress;
    report->statistics = sf_summary_statistics(rows, report->finished);
    report->batches = run->queue.batches;
    report->largest_batch = run->queue.largest;
    free(rows);
    return SF_OK;
}

// The survey comes before the claim, so that a finished or a refused folder is not touched. Each
// realization's files are read again when its turn comes.
static sf_status run_in_folder(run_state *run, sf_run_report *report, sf_error *error) {
    sf_ensemble *ensemble = &run->ensemble;
    const sf_model *model = ensemble->model;
    const sf_folder *to_continue = run->options.overwrite ? NULL : &ensemble->folder;
    SF_TRY(sf_survey_shard(model, to_continue, &run->options, &ensemble->survey, error));
    ensemble->tally =
        sf_tally_start(&run->options, &ensemble->survey, sf_model_settings(model)->time.steps);
    if (to_continue && sf_tally_open(&ensemble->tally) == 0)
        SF_TRY(sf_gather_is_current(ensemble, &report->up_to_date, error));

    sf_status status = SF_OK;
    if (report->up_to_date) {
        sf_claim_tidy(&ensemble->folder);
    } else {
        SF_TRY(prepare(run, error));
        status = work(run, error);
    }
    SF_TRY(make_report(run, report, error));
    return status;
}

static sf_status resolve_shard(sf_shard *shard, sf_error *error) {
    if (shard->index == 0 && shard->count == 0)
        shard->count = 1;
    if (shard->index < 0 || shard->index >= shard->count || shard->count > SF_MOST_SHARDS)
        return SF_FAIL(error, SF_BAD_INPUT,
                       "shard %d/%d; expected I/N with I from 0 to N - 1, and N at most %d",
                       shard->index, shard->count, SF_MOST_SHARDS);
    return SF_OK;
}

sf_status sf_ensemble_run(const sf_model *model, const sf_run_options *options,
                          sf_run_report *report, sf_error *error) {
    *report = (sf_run_report){0};
    run_state run = {.options = *options, .ensemble.model = model};
    SF_TRY(resolve_shard(&run.options.shard, error));
    SF_TRY(sf_compute_resolve(&run.options.compute, error));
    SF_TRY(sf_folder_open(&run.ensemble.folder, options->folder, error));
    if (!options->overwrite)
        SF_TRY(sf_begun_find(model, &run.ensemble.folder, &run.begun, error));
    if (run.begun.model)
        run.ensemble.model = run.begun.model;
    run.ensemble.options = &run.options;
    const sf_status status = run_in_folder(&run, report, error);
    sf_claim_withdraw(&run.claim);
    sf_survey_free(&run.ensemble.survey);
    sf_model_free(run.begun.model);
    return status;
}
