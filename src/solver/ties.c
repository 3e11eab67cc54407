// The lists of ties: the links, and the rebounds and guards of the attempt in hand.
#include "solver/simulation.h"

void sf_list_ties(sf_device *device, int rebounds) {
    sf_work *work = &device->work;
    const int count = work->tie_count = work->link_count + rebounds;
    if (count == 0)
        return;
    SF_RESERVE(device, flags, 2 * count);
    SF_RESERVE(device, end_start, work->filament_count + 1);
    SF_RESERVE(device, end_owners, 2 * count);
    SF_RESERVE(device, awake_ties, count);
    SF_LAUNCH(device, key_tie_ends, count);
    sf_sort(device, 2 * count, work->filament_count, work->end_start, work->end_owners);
}

// Puts the guards behind the room for so many rebounds.
static void place_guards(sf_simulation *simulation, int rebounds) {
    sf_device *device = &simulation->device;
    SF_RESERVE(device, rebounds, rebounds + simulation->guard_count);
    if (simulation->guard_count > 0 && sf_device_works(device))
        sf_upload(device, device->work.rebounds + rebounds, simulation->guards,
                  sizeof(sf_rebound) * simulation->guard_count);
}

void sf_list_guards(sf_simulation *simulation) {
    const sf_work *work = &simulation->device.work;
    if (work->tie_count == work->link_count && simulation->guard_count == 0)
        return;
    place_guards(simulation, 0);
    sf_list_ties(&simulation->device, simulation->guard_count);
}

void sf_list_rebounds(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    SF_LAUNCH(device, flag_rebound, work->contact_count);
    const int count = sf_select(device, work->flags, work->contact_count, work->leader);
    place_guards(simulation, count);
    SF_LAUNCH(device, describe_rebound, count);
    sf_list_ties(device, count + simulation->guard_count);
}

void sf_list_awake_ties(sf_device *device) {
    sf_work *work = &device->work;
    work->awake_tie_count = 0;
    if (work->tie_count == 0 || work->awake_count == 0)
        return;
    SF_LAUNCH(device, count_awake_ties, work->awake_count);
    work->awake_tie_count = sf_scan(device, work->awake_count, work->choice_start);
    SF_LAUNCH(device, list_awake_ties, work->awake_count);
}
