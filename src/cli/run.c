// `semiflex run`
#include "base/error.h"
#include "cli/commands.h"
#include "cli/launcher.h"
#include "cli/print.h"
#include "cli/progress.h"
#include "cli/stop.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { UNIT_ROOM = 512 }; // bytes

static void show_progress(const sf_progress *progress, void *display) {
    progress_display_update(display, progress);
}

static void show_note(const char *note, void *display) {
    progress_display_clear(display);
    print_line(stderr, "warning: %s", note);
}

static void show_advice(const char *advice, void *display) {
    progress_display_clear(display);
    print_advice(advice);
}

static void announce_backend(const sf_compute *compute) {
    if (compute->why_not_gpu.message[0])
        print_line(stderr, "note: no GPU is usable: %s", compute->why_not_gpu.message);
    if (sf_compute_is_gpu(compute))
        print_line(stderr, "backend %s, device %d: %s%s", compute->backend, compute->device,
                   compute->gpu.name, sf_gpu_is_emulated() ? " (emulated on the host)" : "");
    else
        print_line(stderr, "backend %s, vectors %s, %d thread%s", compute->backend,
                   compute->vectors, compute->threads, plural(compute->threads));
}

static void announce(const sf_outline *outline, const sf_run_options *options) {
    char shard[48] = "";
    if (options->shard.count > 0)
        snprintf(shard, sizeof shard, "shard %d/%d of ", options->shard.index,
                 options->shard.count);
    print_line(stderr, "%s%d realization%s of %" PRId64 " step%s into %s", shard,
               outline->realizations, plural(outline->realizations), outline->steps,
               plural((double)outline->steps), options->folder);
    announce_backend(&options->compute);
}

static bool is_integrated_by(const sf_outline *outline, const char *integrator) {
    return strcmp(outline->integrator, integrator) == 0;
}

// Only a Brownian run scatters by its nature, and so lacks something without a standard error.
static void print_estimate(const char *label, sf_estimate estimate, const char *unit,
                           const sf_outline *outline) {
    if (!isnan(estimate.standard_error))
        print_row(label, "%.5g +/- %.2g %s", estimate.mean, estimate.standard_error, unit);
    else if (is_integrated_by(outline, "brownian"))
        print_row(label, "%.5g %s (one realization: the standard error is not known)",
                  estimate.mean, unit);
    else
        print_row(label, "%.8g %s", estimate.mean, unit);
}

static void print_step_sizes(const sf_statistics *statistics, const sf_outline *outline) {
    char area[UNIT_ROOM];
    snprintf(area, sizeof area, "%s^2", outline->length_unit);
    print_estimate("mean step length", statistics->mean_step_length, outline->length_unit, outline);
    print_estimate("mean square step", statistics->mean_square_step, area, outline);
}

static void print_energies(const sf_statistics *statistics, const sf_outline *outline) {
    char energy[UNIT_ROOM];
    snprintf(energy, sizeof energy, "%s %s", outline->force_unit, outline->length_unit);
    print_estimate("internal energy", statistics->energy_internal, energy, outline);
    print_estimate("contact energy", statistics->energy_contact, energy, outline);
    if (is_integrated_by(outline, "dynamic"))
        print_estimate("kinetic energy", statistics->energy_kinetic, energy, outline);
}

static void print_statistics(const sf_statistics *statistics, const sf_outline *outline,
                             int finished) {
    if (is_integrated_by(outline, "brownian"))
        print_step_sizes(statistics, outline);
    else
        print_energies(statistics, outline);
    if (outline->has_supports)
        print_estimate("largest reaction", statistics->max_reaction, outline->force_unit, outline);
    print_row("Newton iterations", "%.2f a step",
              statistics->newton_iterations.mean / fmax(1, (double)outline->steps));
    print_row("step cuts", "%.0f", statistics->step_cuts.mean * finished);
}

static void print_summary(const sf_run_report *report, const sf_outline *outline,
                          const sf_run_options *options, double seconds) {
    const sf_progress *progress = &report->progress;
    print_row("results", "%s", options->folder);
    if (options->shard.count > 1)
        print_row("shard", "%d/%d, with %d of its %d finished", options->shard.index,
                  options->shard.count, progress->finished, progress->realizations);
    print_row("realizations", "%d of %d finished", report->finished, outline->realizations);
    if (report->finished > 0)
        print_statistics(&report->statistics, outline, report->finished);
    if (report->batches > 0)
        print_row("batches", "%d, of up to %d realization%s", report->batches,
                  report->largest_batch, plural(report->largest_batch));
    print_row("wall time", "%s", duration_phrase(seconds).text);
}

static void explain_stop(bool has_overwritten, sf_error *error) {
    const sf_error state = *error;
    sf_describe(error, "%s, by %s; run the same command%s to continue", state.message, stop_cause(),
                has_overwritten ? " without --overwrite" : "");
}

sf_status command_run(const sf_model *model, const command_line *line, sf_error *error) {
    const double started_at = seconds_now();
    const sf_outline outline = sf_ensemble_outline(model);
    progress_display display = progress_display_make();
    sf_run_options options = {.folder = line->folder,
                              .overwrite = line->overwrite,
                              .compute = line->compute,
                              .shard = line->shard,
                              .checkpoint_seconds = line->checkpoint_seconds,
                              .should_stop = stop_is_wanted,
                              .on_progress = line->quiet ? NULL : show_progress,
                              .on_note = line->quiet ? NULL : show_note,
                              .on_advice = line->quiet ? NULL : show_advice,
                              .context = &display};
    if (line->shard.count > 1 && !line->has_device)
        launcher_choose_gpu(line->shard, &options.compute);
    SF_TRY(sf_compute_resolve(&options.compute, error));
    if (!line->quiet)
        announce(&outline, &options);

    stop_defer();
    sf_run_report report;
    const sf_status status = sf_ensemble_run(model, &options, &report, error);
    progress_display_clear(&display);
    if (report.up_to_date && !line->quiet)
        print_line(stderr, "nothing to do: every realization%s is finished already",
                   line->shard.count > 1 ? " of this shard" : "");
    if (status == SF_OK || report.progress.realizations > 0)
        print_summary(&report, &outline, &options, seconds_now() - started_at);
    if (status == SF_STOPPED)
        explain_stop(line->overwrite && report.progress.realizations > 0, error);
    return status;
}
