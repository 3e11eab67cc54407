// One time step of every member. A member whose attempt does not converge goes back to where it
// began, and takes the two halves of that part in turn, with the same noise (see physics/noise.h).
// One whose net motion is not safe first tries the same part again (see stages/net_path.h).
#include "base/error.h"
#include "physics/noise.h"
#include "solver/simulation.h"
#include "stages/limits.h"

#include <float.h>

// The part that follows, or 0 if the step is complete.
static uint32_t next_part(uint32_t part) {
    while (part % 2 == 1)
        part /= 2;
    return part == 0 ? 0 : part + 1;
}

// Of a member's initial coordinates. No shorter step reaches a tolerance below it.
static double rounding_of(const sf_network *network) {
    double largest = 0;
    for (int i = 0; i < 3 * network->node_count; i++)
        largest = fmax(largest, fabs(network->position[i]));
    return 0.5 * DBL_EPSILON * largest;
}

void sf_fail_member(sf_simulation *simulation, int index, const sf_error *cause) {
    sf_member *member = &simulation->members[index];
    sf_member_record *record = &simulation->records[index];
    sf_describe(&record->failure, "realization %u, step %lld: %s", member->realization,
                (long long)member->step + 1, cause->message);
    record->has_failed = true;
    member->part = 0;
}

static sf_status blame(const sf_simulation *simulation, int index, int culprit, const char *fault,
                       sf_error *error) {
    const sf_member *member = &simulation->members[index];
    int filament = 0;
    while (simulation->sorted[member->first_filament + filament] != culprit)
        filament++;
    const int group = simulation->records[index].network.filaments[filament].group;
    return SF_FAIL(error, SF_FAILED, "realization %u, step %lld: filament %d (of '%s') %s",
                   member->realization, (long long)member->step + 1, filament,
                   sf_model_group_name(simulation->model, group), fault);
}

// Fails unless an attempt succeeded, or halving may help.
static sf_status check_hope(const sf_simulation *simulation, int index, sf_error *error) {
    const sf_member *member = &simulation->members[index];
    const bool is_shortest = part_depth(member->part) == MOST_HALVINGS;
    if (member->loose >= 0 && (member->culprit < 0 || is_shortest))
        return blame(simulation, index, member->loose,
                     "is held in place by neither supports nor contact, which has no friction; "
                     "fix it along the direction in which it is free",
                     error);
    if (member->culprit < 0 || (member->has_crossed && !is_shortest))
        return SF_OK;
    if (member->has_crossed)
        return blame(simulation, index, member->culprit,
                     "would pass through another, however short the step is cut; try a smaller "
                     "time.step, and check that no support drives it through",
                     error);
    const double tolerance = simulation->device.work.tolerance;
    const double rounding = rounding_of(&simulation->records[index].network);
    sf_error cause, fault;
    if (tolerance < rounding)
        sf_describe(&cause, "which is below the rounding of the positions, %.2g", rounding);
    else if (!is_shortest)
        return SF_OK;
    else
        sf_describe(&cause, "even with the step cut to 1/%d; %s", 1 << MOST_HALVINGS,
                    simulation->device.work.integrator == SF_STATIC
                        ? "check that it has an equilibrium, in which it cannot spin and no "
                          "support drives it through another, or try a larger tolerance"
                        : "try a smaller time.step, or a larger tolerance");
    sf_describe(&fault, "did not converge to solver.tolerance %g, %s", tolerance, cause.message);
    return blame(simulation, index, member->culprit, fault.message, error);
}

// A static step has no motion, and may leap from one equilibrium to another.
static void judge_attempt(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    const sf_work *work = &device->work;
    const bool weighs = work->stresses && work->kT > 0;
    const bool proves = work->has_safe_path && work->integrator != SF_STATIC;
    if (!weighs && !proves)
        return;
    SF_LAUNCH(device, wake_converged, work->filament_count);
    (void)sf_list_awake(device);
    SF_ENTER(device, stress);
    if (weighs)
        sf_weigh_attempt(device);
    SF_ENTER(device, path);
    if (proves)
        sf_prove_net_path(simulation);
    SF_ENTER(device, control);
    if (weighs)
        SF_LAUNCH(device, add_part_stress, work->member_count);
}

static void attempt_parts(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    const int count = device->work.member_count;
    for (int index = 0; index < count; index++) {
        sf_member *member = &simulation->members[index];
        while (member->part != 0 && part_depth(member->part) < simulation->records[index].halvings)
            member->part *= 2;
        member->time_step = device->work.time_step / (1 << part_depth(member->part));
        member->iterations = member->rescue_iterations = member->has_crossed = 0;
        member->culprit = member->loose = -1;
    }
    sf_update_drive(simulation, device->work.integrator != SF_DYNAMIC);
    sf_aim_shear(simulation);
    SF_UPLOAD(device, members, simulation->members, count);
    if (device->work.is_sheared)
        SF_LAUNCH(device, follow_flow, device->work.node_count);
    if (!device->work.has_rebounds)
        sf_list_guards(simulation);
    if (simulation->is_solved_whole)
        sf_attempt_whole(simulation);
    else
        sf_attempt(simulation);
    sf_weigh_supports(simulation);
    sf_list_rebound_points(simulation);
    judge_attempt(simulation);
    if (device->work.integrator == SF_DYNAMIC)
        SF_LAUNCH(device, advance_motion, device->work.filament_count);
    SF_LAUNCH(device, undo_failed_attempt, device->work.filament_count);
    SF_DOWNLOAD(device, simulation->members, members, count);
}

// Gives whether the member has more of the step to take.
static bool choose_next_part(sf_simulation *simulation, int index) {
    sf_member *member = &simulation->members[index];
    sf_member_record *record = &simulation->records[index];
    const bool converged = member->culprit < 0;
    record->newton_iterations += member->iterations + member->rescue_iterations;
    if (member->has_crossed && record->guardings++ < MOST_GUARDINGS)
        return true;
    sf_drop_guards(simulation, index);
    if (!record->has_failed)
        record->has_failed = check_hope(simulation, index, &record->failure) != SF_OK;
    record->step_cuts += !converged && !record->has_failed;
    member->part = record->has_failed ? 0 : converged ? next_part(member->part) : 2 * member->part;
    return member->part != 0;
}

static void take_step(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    if (!simulation->has_midpoints)
        SF_LAUNCH(device, mark_midpoint, device->work.filament_count);
    simulation->has_midpoints = true;
    sf_plan_shear(simulation);
    SF_ENTER(device, binding);
    sf_bind_and_release(simulation);
    SF_ENTER(device, control);
    for (bool unfinished = true; unfinished;) {
        attempt_parts(simulation);
        unfinished = false;
        for (int index = 0; index < device->work.member_count && sf_device_works(device); index++)
            unfinished |= choose_next_part(simulation, index);
    }
    SF_LAUNCH(device, record_step, device->work.filament_count);
    if (device->work.stresses) {
        SF_ENTER(device, stress);
        if (device->work.kT == 0)
            sf_weigh_state(simulation);
        SF_LAUNCH(device, average_stress, device->work.member_count);
    }
}

sf_status sf_simulation_step(sf_simulation *simulation, sf_error *error) {
    sf_device *device = &simulation->device;
    simulation->is_measured = false;
    for (int index = 0; index < device->work.member_count; index++) {
        const sf_member_record *record = &simulation->records[index];
        simulation->members[index].is_stepping = !record->is_held && !record->has_failed;
        simulation->members[index].part = simulation->members[index].is_stepping;
    }
    SF_ENTER(device, control);
    take_step(simulation);
    SF_ENTER(device, idle);
    sf_status status = sf_device_status(device, error);
    for (int index = 0; index < device->work.member_count; index++) {
        sf_member *member = &simulation->members[index];
        member->step += member->is_stepping;
        if (!simulation->records[index].is_held && status == SF_OK)
            status = sf_simulation_check(simulation, index, error);
    }
    return status;
}

static sf_status check_index(const sf_simulation *simulation, int member, sf_error *error) {
    const int count = simulation->device.work.member_count;
    if (member < 0 || member >= count)
        return SF_FAIL(error, SF_BAD_INPUT, "member %d of a batch of %d", member, count);
    return SF_OK;
}

sf_status sf_simulation_check(const sf_simulation *simulation, int member, sf_error *error) {
    SF_TRY(check_index(simulation, member, error));
    const sf_member_record *record = &simulation->records[member];
    if (record->has_failed)
        return sf_repeat(error, SF_FAILED, &record->failure);
    return sf_device_status(&simulation->device, error);
}

sf_status sf_simulation_hold(sf_simulation *simulation, int member, bool held, sf_error *error) {
    SF_TRY(check_index(simulation, member, error));
    simulation->records[member].is_held = held;
    return SF_OK;
}

sf_status sf_simulation_apply(sf_simulation *simulation, const double *loads, sf_error *error) {
    SF_UPLOAD(&simulation->device, applied, loads, 6 * simulation->device.work.node_count);
    return sf_device_status(&simulation->device, error);
}
