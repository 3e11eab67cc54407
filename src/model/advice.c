// docs/commands.md lists the limits. Each better value lies well within its limit, so that
// following the advice silences it.
#include "model/advice.h"

#include "base/error.h"
#include "model/measures.h"
#include "model/notes.h"
#include "model/scales.h"
#include "physics/real.h"

#include <math.h>

static const double most_mode_loss = 0.025; // of the variance of the slowest bending
static const double most_tube_loss = 0.05;  // of that of the bending between two contacts
static const double most_turn = 0.3;        // radians in a step
static const double most_blind_step = 0.1;  // diameters, without the step correction
static const double least_crowding = 0.05;  // the share of the pressure that is excluded volume's

// A step's square over the length and the diameter. Rebounds then add up to a quarter to the volume
// that a filament excludes.
static const double most_sweep = 0.1;

// Over the persistence length: the longest element, and the length that may relax in a step. Beyond
// them a coil's size errs by more than about 3%.
static const double most_element = 0.25;
static const double most_relaxed = 0.1;

typedef struct {
    const sf_config *config;
    const sf_forecast *forecast;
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
    const double bending = most_element * s->persistence_length;
    const double tube = s->entanglement_length > 0 ? s->entanglement_length : INFINITY;
    const double limit = fmin(bending, tube);
    if (s->longest_element <= limit * (1 + 1e-9))
        return SF_OK;
    sf_phrase fault = {""};
    if (s->longest_element > s->persistence_length)
        sf_append(&fault, "its persistence length, so they cannot follow its thermal bends");
    else if (tube < bending)
        sf_append(&fault, "its entanglement length, so they cannot bend between two contacts");
    else
        sf_append(&fault, "%g of its persistence length, so its thermal bends come out wrong",
                  most_element);
    return sf_notes_add(r->advice, r->error, "elements of '%s' are longer than %s; use %s", s->name,
                        fault.text, mesh_phrase(r, limit / 2).text);
}

// ---- The time step -----------------------------------------------------------------------------

// A coil meets itself. In a solution, Onsager's second virial term says how much the volume counts.
static bool volume_matters(const review *r) {
    const sf_group_scales *s = r->scales;
    const double length = sf_mean_length(s), concentration = r->forecast->concentration;
    if (r->config->settings.contact.self && length > s->persistence_length)
        return true;
    if (concentration > 0)
        return SF_PI / 2 * concentration * length * s->radius > least_crowding;
    return s->filament_count > 1 || r->forecast->group_count > 1;
}

// How far a step is beyond a limit: above 1 if it is too long. Each rises with the step.
typedef struct {
    double tube, turning, coiling, swelling, slowest_bend, tube_bend;
} excess;

// The share of a mode's variance that Backward Euler takes with the paper's noise.
static double mode_loss(const sf_settings *settings, double relaxation_time) {
    return settings->time.step / (2 * relaxation_time + settings->time.step);
}

static excess excess_under(const review *r, const sf_settings *settings) {
    const sf_group_scales *s = r->scales;
    const sf_strand strand = sf_mean_strand(s);
    excess e = {.coiling = sf_relaxed_share(settings, strand) / most_relaxed};
    if (s->fixed_count == 0)
        e.turning = sf_thermal_turn(settings, strand) / most_turn;
    if (s->tube_radius > 0)
        e.tube = sf_thermal_step(settings, strand) / s->tube_radius;
    if (settings->contact.formulation != SF_CONTACT_NONE && settings->contact.step_correction &&
        sf_has_box(settings) && volume_matters(r))
        e.swelling = pow(sf_thermal_step(settings, strand), 2) /
                     (2 * s->radius * (strand.length + 2 * s->radius)) / most_sweep;
    if (settings->fluid.corrects_bending)
        return e;
    // Bends smaller than the filament's thickness are not worth a shorter step.
    if (sf_slowest_amplitude(s->persistence_length, strand.length) > 2 * s->radius)
        e.slowest_bend = mode_loss(settings, s->slowest_mode) / most_mode_loss;
    if (s->tube_radius > 0)
        e.tube_bend = mode_loss(settings, sf_relaxation_time(strand, 2 * s->entanglement_length)) /
                      most_tube_loss;
    return e;
}

static double worst(excess e) {
    return fmax(fmax(fmax(e.tube, e.turning), fmax(e.coiling, e.swelling)),
                fmax(e.slowest_bend, e.tube_bend));
}

static double better_step(const review *r) {
    sf_settings settings = r->config->settings;
    settings.time.step = round_down(settings.time.step);
    while (worst(excess_under(r, &settings)) > 0.8)
        settings.time.step = round_down(0.9 * settings.time.step);
    return settings.time.step;
}

static bool corrected_noise_would_do(const review *r) {
    sf_settings settings = r->config->settings;
    settings.fluid.corrects_bending = true;
    return worst(excess_under(r, &settings)) <= 1;
}

static sf_phrase step_fault(const review *r, excess e) {
    const int halvings = sf_halvings_for(&r->config->settings, sf_mean_strand(r->scales));
    sf_phrase fault = {""};
    if (halvings > 0)
        sf_append(&fault,
                  "would bend it anew over %.2g of its persistence length, so it is taken in %d "
                  "parts, and a coil's size may still be off by a tenth",
                  e.coiling * most_relaxed, 1 << halvings);
    else if (e.tube > 1)
        sf_append(&fault, "moves it by %.3g times the radius of its tube", e.tube);
    else if (e.turning > 1)
        sf_append(&fault, "turns it by %.3g radians", e.turning * most_turn);
    else if (e.coiling > 1)
        sf_append(&fault,
                  "bends it anew over %.2g of its persistence length, so its stiffness and its "
                  "size come out wrong",
                  e.coiling * most_relaxed);
    else if (e.swelling > 1)
        sf_append(&fault,
                  "moves it so far beside its size that its contacts' pressure comes out too high");
    else if (e.slowest_bend > 1)
        sf_append(&fault, "takes %.0f%% from the variance of even its slowest bending",
                  100 * e.slowest_bend * most_mode_loss);
    else
        sf_append(&fault, "takes %.0f%% from the variance of its bending between two contacts",
                  100 * e.tube_bend * most_tube_loss);
    return fault;
}

static sf_status review_step(const review *r) {
    const excess e = excess_under(r, &r->config->settings);
    if (!(worst(e) > 1))
        return SF_OK;
    return sf_notes_add(r->advice, r->error,
                        "the time step is too long for '%s': it %s; use time.step: %g%s",
                        r->scales->name, step_fault(r, e).text, better_step(r),
                        corrected_noise_would_do(r) ? ", or fluid.noise: corrected" : "");
}

// ---- Excluded volume ---------------------------------------------------------------------------

static sf_status review_exclusion(const review *r) {
    const sf_contact_settings *contact = &r->config->settings.contact;
    const double diameters = r->scales->thermal_step / (2 * r->scales->radius);
    if (contact->formulation == SF_CONTACT_NONE || contact->step_correction ||
        diameters <= most_blind_step || !volume_matters(r))
        return SF_OK;
    return sf_notes_add(r->advice, r->error,
                        "a step moves '%s' by %.2g diameters, so it excludes too little volume; "
                        "use contact.step_correction: true",
                        r->scales->name, diameters);
}

// ---- A group -----------------------------------------------------------------------------------

static bool is_rigid(const sf_group_scales *s) {
    return s->fixed_count == SF_NODE_UNKNOWNS * (s->element_count + s->filament_count);
}

static sf_status review_group(const review *r) {
    const sf_settings *settings = &r->config->settings;
    SF_TRY(review_gauss_points(r));
    if (settings->fluid.kT == 0 || is_rigid(r->scales))
        return SF_OK;
    SF_TRY(review_mesh(r));
    if (settings->time.integrator != SF_BROWNIAN)
        return SF_OK;
    SF_TRY(review_step(r));
    return review_exclusion(r);
}

sf_status sf_advise(const sf_config *config, sf_forecast *forecast, sf_error *error) {
    sf_notes advice = {0};
    sf_status status = SF_OK;
    for (int i = 0; i < forecast->group_count && status == SF_OK; i++)
        status = review_group(&(review){config, forecast, &config->groups.at[i],
                                        &forecast->groups[i], &advice, error});
    forecast->advice_count = advice.count;
    forecast->advice = advice.lines;
    return status;
}
