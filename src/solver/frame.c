// Between a simulation and its frames: measuring the state, and restoring it.
#include "base/error.h"
#include "physics/real.h"
#include "solver/simulation.h"

// The first search finds all that touch. Where none do, wider ones look for the least gap.
static void measure_contacts(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    work->searched_gap = -INFINITY;
    for (;;) {
        SF_LAUNCH(device, report_member, work->member_count);
        SF_LAUNCH(device, wake_unmeasured, work->filament_count);
        if (sf_list_awake(device) == 0 || !isfinite(work->margin))
            break;
        sf_screen_pairs(simulation);
        sf_find_contacts(device);
        SF_RESERVE(device, gaps, work->contact_count);
        SF_LAUNCH(device, measure_gap, work->contact_count);
        SF_LAUNCH(device, report_contacts, work->contact_count);
        if (work->margin == 0)
            sf_list_contact_points(simulation);
        work->searched_gap = work->contact.smoothing_gap + work->margin;
        work->margin = fmax(3 * work->margin, 0.25 * simulation->filaments[0].skin);
    }
    work->margin = 0;
}

// That of a thermal run comes with each step.
static void measure_stress(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    bool is_of_state = device->work.kT == 0;
    for (int index = 0; index < device->work.member_count; index++)
        is_of_state |= simulation->members[index].step == 0;
    if (!is_of_state)
        return;
    SF_UPLOAD(device, members, simulation->members, device->work.member_count);
    sf_weigh_state(simulation);
}

// From [node][6] on the backend to two arrays of [node][3].
static void download_halves(sf_simulation *simulation, const double *array, double *first,
                            double *second) {
    const size_t nodes = simulation->device.work.node_count;
    sf_download(&simulation->device, simulation->host_nodes, array, sizeof(double[6]) * nodes);
    for (size_t node = 0; node < nodes; node++) {
        memcpy(first + 3 * node, simulation->host_nodes + 6 * node, sizeof(double[3]));
        memcpy(second + 3 * node, simulation->host_nodes + 6 * node + 3, sizeof(double[3]));
    }
}

static void download_frames(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    const sf_work *work = &device->work;
    SF_DOWNLOAD(device, simulation->reports, member_reports, work->member_count);
    SF_DOWNLOAD(device, simulation->tracks, tracks, work->filament_count);
    download_halves(simulation, work->nodes, simulation->position, simulation->tangent);
    if (work->stresses)
        SF_DOWNLOAD(device, simulation->stresses, stresses, work->member_count);
    sf_download_links(simulation);
    if (work->reaction)
        download_halves(simulation, work->reaction, simulation->reaction,
                        simulation->reaction_moment);
    if (work->velocity) {
        SF_DOWNLOAD(device, simulation->velocity, velocity, 6 * work->node_count);
        SF_DOWNLOAD(device, simulation->acceleration, acceleration, 6 * work->node_count);
    }
    for (int index = 0; index < work->filament_count; index++) {
        const sf_track *track = &simulation->tracks[index];
        simulation->mean_step_length[index] = track->mean_length;
        simulation->mean_square_step[index] = track->mean_square;
    }
}

static const double *part_of(const double *array, int width, const sf_member *member) {
    return array ? array + (size_t)width * member->first_node : NULL;
}

static sf_frame frame_of_member(const sf_simulation *simulation, int index) {
    const sf_member *member = &simulation->members[index];
    const sf_member_record *record = &simulation->records[index];
    const sf_frame_report *report = &simulation->reports[index];
    const sf_stress *stress = simulation->stresses ? &simulation->stresses[index] : NULL;
    const sf_tensor *mean = !stress ? NULL : member->step > 0 ? &stress->mean : &stress->now;
    const double cosine = sqrt(fmin(report->cosine_squared, 1));
    return (sf_frame){.filament_count = member->filament_count,
                      .node_count = member->node_count,
                      .step = member->step,
                      .time =
                          (double)member->step * sf_model_settings(simulation->model)->time.step,
                      .position = part_of(simulation->position, 3, member),
                      .tangent = part_of(simulation->tangent, 3, member),
                      .velocity = part_of(simulation->velocity, 6, member),
                      .acceleration = part_of(simulation->acceleration, 6, member),
                      .reaction = part_of(simulation->reaction, 3, member),
                      .reaction_moment = part_of(simulation->reaction_moment, 3, member),
                      .mean_step_length = simulation->mean_step_length + member->first_filament,
                      .mean_square_step = simulation->mean_square_step + member->first_filament,
                      .link_count = record->links.count,
                      .link_site = record->links.site,
                      .link_kind = record->links.kind,
                      .link_image = record->links.image,
                      .energy_links = report->link_energy,
                      .shear_strain = member->strain,
                      .stress = stress ? (const double *)&stress->now : NULL,
                      .mean_stress = (const double *)mean,
                      .energy_internal = report->internal_energy,
                      .energy_kinetic = report->kinetic_energy,
                      .energy_contact = report->contact_energy,
                      .point_contacts = report->point_contacts,
                      .line_contacts = report->line_points,
                      .end_contacts = report->end_contacts,
                      .core_contacts = report->core_contacts,
                      .min_gap = report->min_gap,
                      .min_angle = acos(cosine) * 180 / SF_PI,
                      .max_curvature = report->max_curvature,
                      .contact_count = record->points.count,
                      .contacts = record->points.count > 0 ? record->points.at : NULL,
                      .newton_iterations = record->newton_iterations,
                      .step_cuts = record->step_cuts};
}

sf_status sf_simulation_frame(sf_simulation *simulation, int member, sf_frame *frame,
                              sf_error *error) {
    SF_TRY(sf_simulation_check(simulation, member, error));
    sf_device *device = &simulation->device;
    if (!simulation->is_measured) {
        SF_ENTER(device, frames);
        if (device->work.stresses)
            measure_stress(simulation);
        SF_LAUNCH(device, report_filament, device->work.filament_count);
        measure_contacts(simulation);
        download_frames(simulation);
        SF_ENTER(device, idle);
        SF_TRY(sf_device_status(device, error));
        simulation->is_measured = true;
    }
    *frame = frame_of_member(simulation, member);
    return SF_OK;
}

// The reverse of download_halves, for one member.
static void upload_halves(sf_simulation *simulation, int member, double *array, const double *first,
                          const double *second) {
    const size_t offset = 6 * (size_t)simulation->members[member].first_node;
    const size_t count = simulation->members[member].node_count;
    double *both = simulation->host_nodes + offset;
    for (size_t node = 0; node < count; node++) {
        memcpy(both + 6 * node, first + 3 * node, sizeof(double[3]));
        memcpy(both + 6 * node + 3, second + 3 * node, sizeof(double[3]));
    }
    sf_upload(&simulation->device, array + offset, both, sizeof(double[6]) * count);
}

void sf_upload_nodes(sf_simulation *simulation, int member, const double *position,
                     const double *tangent) {
    upload_halves(simulation, member, simulation->device.work.nodes, position, tangent);
}

static void restore_mechanics(sf_simulation *simulation, int member, const sf_frame *frame) {
    sf_device *device = &simulation->device;
    const sf_work *work = &device->work;
    const size_t offset = 6 * (size_t)simulation->members[member].first_node;
    const size_t bytes = sizeof(double[6]) * frame->node_count;
    if (work->reaction && frame->reaction && frame->reaction_moment)
        upload_halves(simulation, member, work->reaction, frame->reaction, frame->reaction_moment);
    if (work->velocity) {
        sf_upload(device, work->velocity + offset, frame->velocity, bytes);
        sf_upload(device, work->acceleration + offset, frame->acceleration, bytes);
    }
}

static void restore_box(sf_simulation *simulation, int member, const sf_frame *frame,
                        double strain) {
    sf_device *device = &simulation->device;
    if (!device->work.stresses)
        return;
    if (frame->stress)
        sf_upload(device, &device->work.stresses[member].now, frame->stress, sizeof(sf_tensor));
    if (frame->mean_stress)
        sf_upload(device, &device->work.stresses[member].mean, frame->mean_stress,
                  sizeof(sf_tensor));
    simulation->pairs_are_stale |= strain != simulation->members[member].strain;
    simulation->members[member].strain = strain;
    SF_UPLOAD(device, members, simulation->members, device->work.member_count);
}

static sf_status check_motion(const sf_frame *frame, sf_error *error) {
    if (!frame->velocity || !frame->acceleration)
        return SF_FAIL(error, SF_BAD_INPUT, "a dynamic frame needs velocities and accelerations");
    for (int i = 0; i < 6 * frame->node_count; i++)
        if (!isfinite(frame->velocity[i]) || !isfinite(frame->acceleration[i]))
            return SF_FAIL(error, SF_BAD_INPUT, "the motion of node %d of the frame is not finite",
                           i / 6);
    return SF_OK;
}

static sf_status check_frame(const sf_network *network, const sf_frame *frame, sf_error *error) {
    if (frame->filament_count != network->filament_count ||
        frame->node_count != network->node_count)
        return SF_FAIL(
            error, SF_BAD_INPUT, "the frame has %d filaments and %d nodes; the model has %d and %d",
            frame->filament_count, frame->node_count, network->filament_count, network->node_count);
    if (frame->step < 0)
        return SF_FAIL(error, SF_BAD_INPUT, "the frame's step is %lld; expected at least 0",
                       (long long)frame->step);
    for (int i = 0; i < 3 * frame->node_count; i++)
        if (!isfinite(frame->position[i]) || !isfinite(frame->tangent[i]))
            return SF_FAIL(error, SF_BAD_INPUT, "node %d of the frame is not finite", i / 3);
    return SF_OK;
}

sf_status sf_simulation_restore(sf_simulation *simulation, int member, const sf_frame *frame,
                                sf_error *error) {
    SF_TRY(sf_simulation_check(simulation, member, error));
    sf_device *device = &simulation->device;
    sf_member_record *record = &simulation->records[member];
    SF_TRY(check_frame(&record->network, frame, error));
    if (device->work.velocity)
        SF_TRY(check_motion(frame, error));
    double strain = 0;
    SF_TRY(sf_shear_strain(&simulation->shear, frame->step, &strain, error));
    SF_TRY(sf_upload_links(simulation, member, frame, error));
    sf_list_links(device);
    restore_box(simulation, member, frame, strain);
    simulation->is_measured = false;
    simulation->members[member].step = frame->step;
    record->newton_iterations = frame->newton_iterations;
    record->step_cuts = frame->step_cuts;
    record->points.rebounds = 0;
    sf_upload_nodes(simulation, member, frame->position, frame->tangent);
    restore_mechanics(simulation, member, frame);
    const int first = simulation->members[member].first_filament;
    sf_track *tracks = simulation->tracks + first;
    for (int index = 0; index < frame->filament_count; index++)
        tracks[index] = (sf_track){.mean_length = frame->mean_step_length[index],
                                   .mean_square = frame->mean_square_step[index]};
    sf_upload(device, device->work.tracks + first, tracks, sizeof *tracks * frame->filament_count);
    simulation->has_midpoints = false;
    return sf_device_status(device, error);
}
