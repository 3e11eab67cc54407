// The iteration that solves one Backward Euler step. docs/method.md explains it.
#include "solver/simulation.h"

int sf_list_awake(sf_device *device) {
    sf_work *work = &device->work;
    work->awake_count = sf_select(device, work->awake, work->filament_count, work->awake_list);
    SF_LAUNCH(device, assign_slot, work->awake_count);
    return work->awake_count;
}

void sf_wake_all(sf_device *device) {
    SF_LAUNCH(device, wake_all, device->work.filament_count);
    (void)sf_list_awake(device);
}

static void keep_path_safe(sf_device *device) {
    sf_work *work = &device->work;
    for (work->path_round = 0; work->has_safe_path; work->path_round++) {
        SF_LAUNCH(device, prove_path, work->candidate_count);
        if (!sf_take_tally(device))
            break;
        SF_LAUNCH(device, shorten_update, work->awake_count);
    }
}

static void solve_filaments(sf_device *device) {
    SF_ENTER(device, solution);
    SF_LAUNCH(device, solve_filaments, device->work.awake_count);
}

// The free motion shows who may meet, and how the filaments will turn.
static void look_ahead(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    SF_ENTER(device, solution);
    if (work->thermal_move)
        SF_LAUNCH(device, solve_noise, work->awake_count);
    solve_filaments(device);
    SF_LAUNCH(device, foresee_forces, work->awake_count);
    work->has_foresight = true;
    SF_ENTER(device, pairs);
    if (work->has_contact)
        sf_search_pairs(simulation, work->has_rebounds ? SF_SEARCH_REBOUNDS : SF_SEARCH_UPDATE);
}

static void find_updates(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    work->has_foresight = false;
    if (work->iteration == 1)
        look_ahead(simulation);
    SF_ENTER(device, contact);
    work->contact_count = 0; // a frame may have left some, even without contact
    if (work->has_contact)
        sf_find_contacts(device);
    SF_ENTER(device, springs);
    sf_solve_springs(simulation);
    solve_filaments(device);
    if (!work->has_contact)
        return;
    SF_ENTER(device, pairs);
    sf_screen_pairs(simulation);
    SF_ENTER(device, path);
    keep_path_safe(device);
}

static void draw_noise(sf_device *device) {
    SF_ENTER(device, noise);
    SF_LAUNCH(device, draw_loads, device->work.awake_count);
    if (device->work.corrects_step)
        SF_LAUNCH(device, jitter_link, device->work.link_count);
}

// Gives whether some filament needs a rescue.
static bool iterate(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    device->profile.iterations++;
    if (work->iteration == 1 && work->kT > 0)
        draw_noise(device);
    SF_ENTER(device, factors);
    if (work->turned_load)
        SF_LAUNCH(device, turn_loads, work->awake_count);
    SF_LAUNCH(device, factor_filaments, work->awake_count);
    find_updates(simulation);
    SF_ENTER(device, control);
    SF_LAUNCH(device, apply_update, work->awake_count);
    if (work->has_contact)
        SF_LAUNCH(device, wake_partners, work->candidate_count);
    SF_LAUNCH(device, wake_tied, work->awake_tie_count);
    return sf_take_tally(device);
}

void sf_attempt(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    SF_LAUNCH(device, begin_attempt, work->filament_count);
    for (work->iteration = 1; sf_list_awake(device) > 0; work->iteration++)
        if (iterate(simulation)) {
            SF_ENTER(device, rescue);
            sf_rescue_slow_filaments(simulation);
            SF_ENTER(device, control);
        }
    work->iteration = 0;
}
