// A static or dynamic attempt: exact Newton on each member as a whole. docs/method.md explains it.
#include "solver/simulation.h"

// Fills `imbalance` for the awake filaments, where they stand.
static void find_imbalance(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_list_contact_sides(device);
    SF_LAUNCH(device, find_imbalance, device->work.awake_count);
}

// The loads that are in place are those of the attempt's start.
static void load_inertia(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    find_imbalance(simulation);
    SF_LAUNCH(device, find_first_acceleration, device->work.awake_count);
    sf_update_drive(simulation, true);
    SF_LAUNCH(device, load_history, device->work.awake_count);
    if (device->work.kT > 0)
        SF_LAUNCH(device, draw_loads, device->work.awake_count);
}

static void open_members(sf_device *device) {
    sf_work *work = &device->work;
    sf_reserve_groups(device, work->member_count);
    SF_RESERVE(device, group_filaments, work->filament_count);
    SF_LAUNCH(device, join_member, work->filament_count);
    SF_LAUNCH(device, open_member, work->member_count);
}

void sf_attempt_whole(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    SF_LAUNCH(device, begin_attempt, work->filament_count);
    (void)sf_list_awake(device);
    if (work->has_contact)
        sf_screen_pairs(simulation);
    if (work->integrator == SF_DYNAMIC)
        load_inertia(simulation);
    SF_ENTER(device, rescue);
    open_members(device);
    while (sf_iterate_groups(simulation))
        SF_LAUNCH(device, steer_member, work->member_count);
    SF_ENTER(device, control);
    SF_LAUNCH(device, close_member, work->member_count);
}

void sf_weigh_supports(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    if (!work->fixed && work->integrator != SF_STATIC)
        return;
    SF_LAUNCH(device, wake_supported, work->filament_count);
    (void)sf_list_awake(device);
    if (work->has_contact)
        sf_screen_pairs(simulation);
    find_imbalance(simulation);
    if (work->fixed)
        SF_LAUNCH(device, record_reactions, work->awake_count);
    if (work->integrator == SF_STATIC)
        SF_LAUNCH(device, check_hold, work->awake_count);
}
