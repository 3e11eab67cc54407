// From near pairs to close pairs, to contacts.
#include "solver/simulation.h"

void sf_screen_pairs(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    sf_refresh_near_pairs(simulation);
    SF_LAUNCH(device, choose_candidates, work->filament_count);
    work->candidate_count = sf_scan(device, work->filament_count, work->choice_start);
    SF_RESERVE(device, candidates, work->candidate_count);
    SF_RESERVE(device, proven, 2 * work->candidate_count);
    SF_LAUNCH(device, list_candidates, work->filament_count);
    SF_LAUNCH(device, screen_candidates, work->candidate_count);
}

void sf_search_pairs(sf_simulation *simulation, sf_search search) {
    simulation->device.work.search = search;
    sf_screen_pairs(simulation);
    simulation->device.work.search = SF_SEARCH_UPDATE;
}

void sf_list_contacts(sf_device *device) {
    sf_work *work = &device->work;
    SF_LAUNCH(device, choose_contacts, work->filament_count);
    work->contact_count = sf_scan(device, work->filament_count, work->choice_start);
    SF_RESERVE(device, contact_pairs, work->contact_count);
    SF_RESERVE(device, flags, 2 * work->contact_count);
    SF_LAUNCH(device, list_contacts, work->filament_count);
}

void sf_find_contacts(sf_device *device) {
    sf_work *work = &device->work;
    sf_list_contacts(device);
    SF_RESERVE(device, contacts, work->contact_count);
    SF_LAUNCH(device, locate_contacts, work->contact_count);
    if (work->has_contact)
        SF_LAUNCH(device, integrate_contact, work->contact_count);
}

void sf_sort_sides(sf_device *device, int count) {
    sf_work *work = &device->work;
    work->side_count = 2 * count;
    SF_RESERVE(device, side_owners, work->side_count);
    sf_sort(device, work->side_count, work->filament_count, work->side_start, work->side_owners);
}
