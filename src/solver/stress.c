// The periodic box: its strain in each attempt, and the stress in it.
#include "base/error.h"
#include "physics/noise.h"
#include "solver/simulation.h"

void sf_plan_shear(sf_simulation *simulation) {
    const sf_work *work = &simulation->device.work;
    for (int index = 0; index < work->member_count && work->is_sheared; index++) {
        sf_member *member = &simulation->members[index];
        sf_member_record *record = &simulation->records[index];
        sf_error cause;
        record->first_strain = member->strain;
        if (member->is_stepping && sf_shear_strain(&simulation->shear, member->step + 1,
                                                   &record->last_strain, &cause) != SF_OK)
            sf_fail_member(simulation, index, &cause);
    }
}

// Within a step the strain is linear in time, so halving helps even with a jump. After a failed
// attempt the nodes have gone with the flow, and come back with it.
void sf_aim_shear(sf_simulation *simulation) {
    const sf_work *work = &simulation->device.work;
    for (int index = 0; index < work->member_count && work->is_sheared; index++) {
        sf_member *member = &simulation->members[index];
        const sf_member_record *record = &simulation->records[index];
        member->shear = 0;
        if (member->part == 0)
            continue;
        const double left = 1 - part_boundary(member->part, true);
        const double strain =
            record->last_strain - left * (record->last_strain - record->first_strain);
        member->shear = strain - member->strain;
        member->strain = strain;
        simulation->pairs_are_stale |= member->shear != 0;
    }
}

// Before the first step of a thermal run only the links and contacts can be weighed.
void sf_weigh_state(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    sf_wake_all(device);
    if (work->kT == 0)
        SF_LAUNCH(device, weigh_beams, work->awake_count);
    else
        SF_CLEAR(device, virials, work->filament_count);
    SF_LAUNCH(device, weigh_links, work->filament_count);
    if (work->has_contact) {
        sf_screen_pairs(simulation);
        sf_find_contacts(device);
        SF_LAUNCH(device, weigh_contacts, work->contact_count);
    }
    SF_LAUNCH(device, sum_stress, work->member_count);
}

void sf_weigh_attempt(sf_device *device) {
    sf_work *work = &device->work;
    SF_LAUNCH(device, weigh_drag, work->awake_count);
    if (work->applied || work->moments || work->fixed)
        SF_LAUNCH(device, weigh_drive, work->awake_count);
    if (work->integrator == SF_DYNAMIC)
        SF_LAUNCH(device, weigh_inertia, work->awake_count);
    if (work->tie_count > 0)
        SF_LAUNCH(device, weigh_ties, work->awake_count);
    if (work->has_contact) {
        sf_list_contacts(device);
        SF_LAUNCH(device, weigh_pushes, work->contact_count);
    }
}
