// From a model to the arrays of a simulation.
#include "base/error.h"
#include "model/scales.h"
#include "physics/inertia.h"
#include "solver/quadrature.h"
#include "solver/simulation.h"

#include <stdlib.h>

enum { MOST_WHOLE_NODES = 4000 }; // of a cold gel; on a GPU its dense matrix then takes 4.6 GB

static sf_contact_model contact_model(const sf_contact_settings *settings) {
    if (settings->formulation == SF_CONTACT_NONE)
        return (sf_contact_model){0};
    sf_contact_model model = {.penalty = settings->penalty,
                              .point_penalty = settings->point_penalty,
                              .smoothing_gap = settings->smoothing_gap,
                              .core = settings->core,
                              .core_stiffness = settings->core_stiffness,
                              .intervals = settings->intervals,
                              .gauss_points = settings->gauss_points,
                              .segmentation = settings->segmentation,
                              .endpoints = settings->endpoints,
                              .is_hard = settings->hard,
                              .at_closest_points = settings->formulation == SF_CONTACT_POINT};
    sf_gauss_rule(model.gauss_points, model.gauss_point, model.gauss_weight);
    return model;
}

static void copy_settings(const sf_settings *settings, sf_work *work) {
    work->seed = settings->ensemble.seed;
    work->kT = settings->fluid.kT;
    work->time_step = settings->time.step;
    work->steps_a_frame = settings->output.every;
    work->tolerance = settings->solver.tolerance;
    work->has_contact = settings->contact.formulation != SF_CONTACT_NONE;
    work->contact = contact_model(&settings->contact);
    work->has_self_contact = settings->contact.self;
    work->corrects_bending = settings->fluid.corrects_bending;
    work->corrects_step =
        work->kT > 0 && work->corrects_bending && settings->contact.step_correction;
    memcpy(work->period, settings->box.size, sizeof work->period);
}

static void choose_method(const sf_model *model, sf_work *work) {
    const sf_settings *settings = sf_model_settings(model);
    const sf_contact_settings *contact = &settings->contact;
    const bool is_brownian = settings->time.integrator == SF_BROWNIAN;
    work->is_sheared = sf_model_config(model)->shear.source != NULL;
    work->integrator = settings->time.integrator;
    if (work->integrator == SF_DYNAMIC) {
        work->scheme = scheme_of(settings->time.rho_infinity);
        work->kT /= pow(1 - work->scheme.alpha_f, 2); // as the equation is, see inertia.h
    }
    // Without a core the end of a thermal step may itself lie beyond another filament.
    work->has_safe_path = work->has_contact && (contact->core > 0 || !is_brownian);
    work->has_rebounds = work->has_contact && contact->step_correction && work->kT > 0;
    // A rescue does well enough without their tangent, and can then use Cholesky's method.
    const bool follows_cuts = !is_brownian && contact->formulation == SF_CONTACT_LINE &&
                              contact->segmentation && !contact->endpoints;
    work->blocks_a_contact = follows_cuts ? 8 : 4;
    work->is_symmetric = !follows_cuts && !sf_model_drive(model).has_moments;
}

// A cold gel is often relaxed in steps so long that drag holds nothing back. Springs then lead
// uphill as readily as down, and the step needs a line search on the energy.
static bool is_solved_whole(const sf_model *model) {
    const sf_config *config = sf_model_config(model);
    return config->settings.time.integrator != SF_BROWNIAN ||
           (config->fluid.kT == 0 && config->crosslinkers.count > 0 &&
            sf_model_most_nodes(model) <= MOST_WHOLE_NODES);
}

static bool is_held_throughout(const sf_network *network, int index) {
    const sf_network_filament *filament = &network->filaments[index];
    bool is_held = true;
    for (int node = 0; node < filament->node_count; node++)
        is_held &= (network->fixed[filament->first_node + node] & 7) == 7;
    return is_held;
}

static int halvings_for(const sf_model *model, const sf_network *network) {
    int most = 0;
    for (int index = 0; index < network->filament_count; index++) {
        const int own = sf_halvings_for(sf_model_settings(model), sf_strand_of(network, index));
        most = own > most && !is_held_throughout(network, index) ? own : most;
    }
    return most;
}

static sf_status build_networks(sf_simulation *simulation, const int *realizations,
                                sf_error *error) {
    sf_work *work = &simulation->device.work;
    for (int member = 0; member < work->member_count; member++) {
        sf_member_record *record = &simulation->records[member];
        if (realizations[member] < 0)
            return SF_FAIL(error, SF_BAD_INPUT, "realization %d; they are numbered from 0",
                           realizations[member]);
        SF_TRY(sf_network_build(simulation->model, realizations[member], &record->network, error));
        record->halvings = halvings_for(simulation->model, &record->network);
        if (record->network.node_count > MOST_BATCH_NODES - work->node_count)
            return SF_FAIL(error, SF_BAD_INPUT, "a batch holds at most %d nodes", MOST_BATCH_NODES);
        simulation->members[member] = (sf_member){.first_node = work->node_count,
                                                  .node_count = record->network.node_count,
                                                  .first_filament = work->filament_count,
                                                  .filament_count = record->network.filament_count,
                                                  .realization = (uint32_t)realizations[member],
                                                  .culprit = -1};
        work->filament_count += record->network.filament_count;
        work->node_count += record->network.node_count;
    }
    return SF_OK;
}

static sf_status allocate_host_arrays(sf_simulation *s, sf_error *error) {
    const size_t filaments = s->device.work.filament_count, nodes = s->device.work.node_count;
    s->filaments = calloc(filaments, sizeof *s->filaments);
    s->sorted = calloc(filaments, sizeof *s->sorted);
    s->tracks = calloc(filaments, sizeof *s->tracks);
    s->reports = calloc(s->device.work.member_count, sizeof *s->reports);
    s->mean_step_length = calloc(filaments, sizeof *s->mean_step_length);
    s->mean_square_step = calloc(filaments, sizeof *s->mean_square_step);
    s->host_nodes = calloc(6 * nodes, sizeof *s->host_nodes);
    s->position = calloc(3 * nodes, sizeof *s->position);
    s->tangent = calloc(3 * nodes, sizeof *s->tangent);
    if (s->device.work.integrator == SF_DYNAMIC) {
        s->velocity = calloc(6 * nodes, sizeof *s->velocity);
        s->acceleration = calloc(6 * nodes, sizeof *s->acceleration);
        if (!s->velocity || !s->acceleration)
            return SF_OUT_OF_MEMORY(error);
    }
    if (sf_model_drive(s->model).has_supports) {
        s->reaction = calloc(3 * nodes, sizeof *s->reaction);
        s->reaction_moment = calloc(3 * nodes, sizeof *s->reaction_moment);
        if (!s->reaction || !s->reaction_moment)
            return SF_OUT_OF_MEMORY(error);
    }
    if (sf_has_box(sf_model_settings(s->model))) {
        s->stresses = calloc(s->device.work.member_count, sizeof *s->stresses);
        if (!s->stresses)
            return SF_OUT_OF_MEMORY(error);
    }
    const bool complete = s->filaments && s->sorted && s->tracks && s->reports &&
                          s->mean_step_length && s->mean_square_step && s->host_nodes &&
                          s->position && s->tangent;
    return complete ? SF_OK : SF_OUT_OF_MEMORY(error);
}

// The arrays whose size is fixed. The lists get their room from the stages that fill them.
static void reserve_fixed_arrays(sf_device *device) {
    const int filaments = device->work.filament_count, nodes = device->work.node_count;
    SF_RESERVE(device, nodes, 6 * nodes);
    SF_RESERVE(device, start, 6 * nodes);
    SF_RESERVE(device, load, 6 * nodes);
    SF_RESERVE(device, update, 6 * nodes);
    if (device->work.has_rebounds || device->work.corrects_step)
        SF_RESERVE(device, thermal_move, 6 * nodes);
    SF_RESERVE(device, tension, 3 * nodes);
    SF_RESERVE(device, anchor, 3 * nodes);
    SF_RESERVE(device, sighted, 3 * nodes);
    SF_RESERVE(device, travel, nodes);
    SF_RESERVE(device, moved, nodes);
    SF_RESERVE(device, extent, nodes);
    SF_RESERVE(device, envelope, nodes);
    SF_RESERVE(device, widening, nodes);
    SF_RESERVE(device, has_strayed, nodes);
    SF_RESERVE(device, strays, nodes);
    SF_RESERVE(device, flags, nodes);
    SF_RESERVE(device, entry_start, nodes + 1);
    SF_RESERVE(device, pair_start, nodes + 1);
    SF_RESERVE(device, master_start, filaments + 1);
    SF_RESERVE(device, added_start, filaments + 1);
    SF_RESERVE(device, choice_start, filaments + 1);
    SF_RESERVE(device, tracks, filaments);
    SF_RESERVE(device, progress, filaments);
    SF_RESERVE(device, awake, filaments);
    SF_RESERVE(device, stirred, filaments);
    SF_RESERVE(device, awake_list, filaments);
    SF_RESERVE(device, side_start, filaments + 1);
    SF_RESERVE(device, filament_reports, filaments);
    SF_RESERVE(device, rescued, filaments);
    SF_RESERVE(device, seeds, filaments);
    SF_RESERVE(device, member_reports, device->work.member_count);
    SF_RESERVE(device, tally, 1);
    if (device->work.period[0] > 0) {
        SF_RESERVE(device, virials, filaments);
        SF_RESERVE(device, centres, 3 * filaments);
        SF_RESERVE(device, stresses, device->work.member_count);
    }
}

static sf_status set_up(sf_simulation *simulation, const int *realizations, sf_error *error) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    simulation->records = calloc(work->member_count, sizeof *simulation->records);
    simulation->members = calloc(work->member_count, sizeof *simulation->members);
    if (!simulation->records || !simulation->members)
        return SF_OUT_OF_MEMORY(error);
    copy_settings(sf_model_settings(simulation->model), work);
    choose_method(simulation->model, work);
    simulation->is_solved_whole = is_solved_whole(simulation->model);
    SF_TRY(build_networks(simulation, realizations, error));
    SF_TRY(allocate_host_arrays(simulation, error));
    sf_lay_out_mesh(simulation);
    reserve_fixed_arrays(device);
    SF_TRY(sf_device_status(device, error));
    for (int member = 0; member < work->member_count; member++) {
        const sf_network *network = &simulation->records[member].network;
        sf_upload_nodes(simulation, member, network->position, network->tangent);
    }
    SF_UPLOAD(device, members, simulation->members, work->member_count);
    SF_TRY(sf_shear_open(sf_model_config(simulation->model), &simulation->shear, error));
    SF_TRY(sf_set_up_links(simulation, error));
    return sf_set_up_drive(simulation, error);
}

sf_status sf_simulation_create_on(const sf_model *model, sf_backend *backend,
                                  const int *realizations, int member_count,
                                  sf_simulation **simulation, sf_error *error) {
    sf_simulation *created = calloc(1, sizeof *created);
    if (!created) {
        (void)backend->close(backend, NULL);
        return SF_OUT_OF_MEMORY(error);
    }
    created->model = model;
    created->device.backend = backend;
    created->device.work.member_count = member_count;
    const sf_status status = set_up(created, realizations, error);
    if (status != SF_OK)
        sf_simulation_free(created);
    *simulation = status == SF_OK ? created : NULL;
    return status;
}

sf_status sf_simulation_create(const sf_model *model, const sf_compute *compute,
                               const int *realizations, int member_count,
                               sf_simulation **simulation, sf_error *error) {
    *simulation = NULL;
    if (member_count < 1)
        return SF_FAIL(error, SF_BAD_INPUT, "a batch of %d realizations; expected at least 1",
                       member_count);
    sf_compute resolved = compute ? *compute : (sf_compute){0};
    sf_backend *backend = NULL;
    SF_TRY(sf_compute_resolve(&resolved, error));
    SF_TRY(sf_backend_open(&resolved, &backend, error));
    return sf_simulation_create_on(model, backend, realizations, member_count, simulation, error);
}

sf_status sf_simulation_close(sf_simulation *simulation, sf_error *error) {
    if (!simulation)
        return SF_OK;
    for (int member = 0; simulation->records && member < simulation->device.work.member_count;
         member++) {
        sf_network_free(&simulation->records[member].network);
        free(simulation->records[member].sites.at);
        free(simulation->records[member].points.at);
        free(simulation->records[member].links.site);
    }
    const sf_status status = sf_device_close(&simulation->device, error);
    sf_drive_free(simulation->drive);
    sf_shear_close(&simulation->shear);
    void *const arrays[] = {
        simulation->drive_values,     simulation->velocity,        simulation->acceleration,
        simulation->reaction,         simulation->reaction_moment, simulation->records,
        simulation->members,          simulation->filaments,       simulation->sorted,
        simulation->host_nodes,       simulation->tracks,          simulation->reports,
        simulation->position,         simulation->tangent,         simulation->mean_step_length,
        simulation->mean_square_step, simulation->stresses};
    for (size_t k = 0; k < sizeof arrays / sizeof arrays[0]; k++)
        free(arrays[k]);
    free(simulation->guards);
    free(simulation);
    return status;
}

void sf_simulation_free(sf_simulation *simulation) {
    (void)sf_simulation_close(simulation, NULL);
}
