// docs/commands.md lists the limits. Each better value lies well within its limit, so that
// following the advice silences it.
#include "model/advice.h"

#include "base/error.h"
#include "model/measures.h"
#include "model/notes.h"
#include "model/scales.h"

#include <math.h>

static const double most_mode_loss = 0.025;  // of the variance of the slowest bending
static const double most_turn = 0.3;         // radians in a step
static const double most_flexibility = 0.25; // an element over the persistence length

typedef struct {
    const sf_config *config;
    const sf_group *group;
    const sf_group_scales *scales;
    sf_notes *advice;
    sf_error *error;
} review;

// The largest of 1, 2 and 5 times a power of ten that is no more than `value`.
static double round_down(double value) {
    const double power = pow(10, floor(log10(value))), digits = value / power;
    return power * (digits >= 5 ? 5 : digits >= 2 ? 2 : 1);
}

static sf_status review_gauss_points(const review *r) {
    const double diameter = 2 * r->scales->radius;
    if (r->scales->gauss_spacing <= diameter)
        return SF_OK;
    const double intervals = ceil(r->scales->longest_element / diameter);
    sf_phrase better = {""};
    sf_append(&better, "contact.intervals: %.0f", fmin(intervals, SF_MAX_INTERVALS));
    if (intervals > SF_MAX_INTERVALS)
        sf_append(&better, " and element_length: %g", round_down(SF_MAX_INTERVALS * diameter));
    return sf_notes_add(r->advice, r->error,
                        "the Gauss points of '%s' are %.3g diameters apart, so line contact can "
                        "miss a filament between them; use %s",
                        r->scales->name, r->scales->gauss_spacing / diameter, better.text);
}

// ---- The mesh ----------------------------------------------------------------------------------

// In the terms of the user's own mesh.
static sf_phrase mesh_phrase(const review *r, double element) {
    sf_phrase phrase = {""};
    if (r->group->elements > 0 && !r->group->random.lengths.given)
        sf_append(&phrase, "elements: %.0f",
                  ceil(r->group->elements * r->scales->longest_element / element));
    else
        sf_append(&phrase, "element_length: %g", round_down(element));
    return phrase;
}

static sf_status review_mesh(const review *r) {
    const sf_group_scales *s = r->scales;
    const double bending = most_flexibility * s->persistence_length;
    const double tube = s->entanglement_length > 0 ? s->entanglement_length : INFINITY;
    const double limit = fmin(bending, tube);
    if (s->longest_element <= limit)
        return SF_OK;
    const char *fault =
        "a quarter of its persistence length, so they miss part of its thermal bends";
    if (s->longest_element > s->persistence_length)
        fault = "its persistence length, so they cannot follow its thermal bends";
    else if (tube < bending)
        fault = "its entanglement length, so they cannot bend between two contacts";
    return sf_notes_add(r->advice, r->error, "elements of '%s' are longer than %s; use %s", s->name,
                        fault, mesh_phrase(r, limit / 2).text);
}

// ---- The time step -----------------------------------------------------------------------------

// How far a step is beyond a limit: above 1 if it is too long. Each rises with the step.
typedef struct {
    double bending, turning, tube;
} excess;

static excess excess_at(const review *r, double step) {
    const sf_group_scales *s = r->scales;
    sf_settings settings = r->config->settings;
    settings.time.step = step;
    const sf_strand strand = sf_mean_strand(s);
    excess e = {0};
    // Bends smaller than the filament's thickness are not worth a shorter step.
    if (!settings.fluid.corrects_bending &&
        sf_slowest_amplitude(s->persistence_length, strand.length) > 2 * s->radius)
        e.bending = step / (2 * s->slowest_mode + step) / most_mode_loss;
    if (s->fixed_count == 0)
        e.turning = sf_thermal_turn(&settings, strand) / most_turn;
    if (s->tube_radius > 0)
        e.tube = sf_thermal_step(&settings, strand) / s->tube_radius;
    return e;
}

static double worst(excess e) {
    return fmax(fmax(e.bending, e.turning), e.tube);
}

static double better_step(const review *r) {
    double step = round_down(r->config->settings.time.step);
    while (worst(excess_at(r, step)) > 0.8)
        step = round_down(0.9 * step);
    return step;
}

static sf_status review_step(const review *r) {
    const excess e = excess_at(r, r->config->settings.time.step);
    if (!(worst(e) > 1))
        return SF_OK;
    sf_phrase fault = {""};
    if (e.tube > 1)
        sf_append(&fault, "moves it by %.3g times the radius of its tube", e.tube);
    else if (e.turning > 1)
        sf_append(&fault, "turns it by %.3g radians", e.turning * most_turn);
    else
        sf_append(&fault, "takes %.0f%% from the variance of even its slowest bending",
                  100 * e.bending * most_mode_loss);
    return sf_notes_add(r->advice, r->error,
                        "the time step is too long for '%s': it %s; use time.step: %g%s",
                        r->scales->name, fault.text, better_step(r),
                        e.tube > 1 || e.turning > 1 ? "" : ", or fluid.noise: corrected");
}

static sf_status review_group(const review *r) {
    const sf_settings *settings = &r->config->settings;
    SF_TRY(review_gauss_points(r));
    if (settings->fluid.kT == 0)
        return SF_OK;
    SF_TRY(review_mesh(r));
    return settings->time.integrator == SF_BROWNIAN ? review_step(r) : SF_OK;
}

sf_status sf_advise(const sf_config *config, sf_forecast *forecast, sf_error *error) {
    sf_notes advice = {0};
    sf_status status = SF_OK;
    for (int i = 0; i < forecast->group_count && status == SF_OK; i++)
        status = review_group(
            &(review){config, &config->groups.at[i], &forecast->groups[i], &advice, error});
    forecast->advice_count = advice.count;
    forecast->advice = advice.lines;
    return status;
}
