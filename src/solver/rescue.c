// The rescue: exact Newton with a line search, on all of the chosen groups at once.
//
// Springs know nothing of sliding, so a contact at a small angle or round a tip converges slowly
// under them, or not at all. Here each step lowers the group's potential, with the full tangent.
#include "solver/simulation.h"

static void list_sides(sf_device *device, void (*find)(sf_device *)) {
    sf_work *work = &device->work;
    work->contact_count = 0; // a frame may have left some, even without contact
    if (work->has_contact)
        find(device);
    SF_LAUNCH(device, key_contact_sides, work->contact_count);
    sf_sort_sides(device, work->contact_count);
}

void sf_list_contact_sides(sf_device *device) {
    list_sides(device, sf_find_contacts);
}

void sf_reserve_groups(sf_device *device, int count) {
    device->work.group_count = count;
    device->work.row_count = 0;
    SF_RESERVE(device, groups, count);
    SF_RESERVE(device, group_start, count + 1);
    SF_RESERVE(device, group_first_row, count + 1);
    SF_RESERVE(device, block_start, count + 2);
}

static void choose_groups(sf_device *device) {
    sf_work *work = &device->work;
    list_sides(device, sf_list_contacts);
    SF_LAUNCH(device, flag_seed, work->filament_count);
    const int groups = sf_select(device, work->flags, work->filament_count, work->seeds);
    sf_reserve_groups(device, groups);
    SF_LAUNCH(device, open_group, groups);
    SF_RESERVE(device, group_filaments, sf_scan(device, groups, work->group_start));
    do {
        SF_LAUNCH(device, clear_claim, work->filament_count);
        SF_LAUNCH(device, propose_group, groups);
        SF_LAUNCH(device, settle_group, groups);
    } while (sf_take_tally(device));
}

// Wakes the filaments of the unfinished groups alone, and gives whether there are any.
static bool enlist_groups(sf_device *device) {
    sf_work *work = &device->work;
    SF_LAUNCH(device, count_rows, work->group_count);
    work->row_count = sf_scan(device, work->group_count, work->group_first_row);
    if (work->row_count == 0)
        return false;
    SF_RESERVE(device, saved, 6 * work->row_count);
    SF_RESERVE(device, gradient, 6 * work->row_count);
    SF_RESERVE(device, newton_step, 6 * work->row_count);
    SF_RESERVE(device, unstretch, 6 * work->row_count);
    SF_LAUNCH(device, enlist_group, work->group_count);
    SF_LAUNCH(device, save_filament, sf_list_awake(device));
    sf_list_awake_ties(device);
    return true;
}

// Has the groups' filaments report their potential where they stand.
static void evaluate_groups(sf_device *device) {
    sf_list_contact_sides(device);
    SF_LAUNCH(device, forget_agreed_force, device->work.contact_count);
    SF_LAUNCH(device, evaluate_rescued, device->work.awake_count);
}

static void factor_groups(sf_device *device) {
    sf_work *work = &device->work;
    const int blocks =
        work->row_count + work->blocks_a_contact * work->contact_count + 4 * work->awake_tie_count;
    SF_RESERVE(device, blocks, blocks);
    SF_RESERVE(device, block_places, blocks);
    SF_RESERVE(device, flags, blocks);
    do {
        SF_LAUNCH(device, assemble_beam_blocks, work->awake_count);
        SF_LAUNCH(device, assemble_contact_blocks, work->contact_count);
        if (work->blocks_a_contact > 4)
            SF_LAUNCH(device, assemble_cut_blocks, work->contact_count);
        SF_LAUNCH(device, assemble_tie_blocks, work->awake_tie_count);
        sf_sort(device, blocks, work->group_count + 1, work->block_start, work->block_places);
        sf_factor_groups(device);
        SF_LAUNCH(device, raise_damping, work->group_count);
    } while (sf_take_tally(device));
}

static void find_newton_steps(sf_device *device, bool has_contacts) {
    sf_work *work = &device->work;
    if (has_contacts)
        SF_LAUNCH(device, evaluate_rescued, work->awake_count);
    else
        evaluate_groups(device);
    factor_groups(device);
    sf_solve_groups(device, work->newton_step);
    SF_LAUNCH(device, load_unstretch, work->awake_count);
    sf_solve_groups(device, work->unstretch);
    SF_LAUNCH(device, measure_steps, work->awake_count);
}

static void try_strides(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    SF_LAUNCH(device, propose_stride, work->awake_count);
    if (work->has_contact)
        sf_screen_pairs(simulation);
    if (work->has_safe_path) {
        work->path_round = 0;
        SF_LAUNCH(device, prove_path, work->candidate_count);
        (void)sf_take_tally(device);
    }
    SF_LAUNCH(device, enter_trial, work->awake_count);
    evaluate_groups(device);
    SF_LAUNCH(device, leave_trial, work->awake_count);
}

// Moves each group along its Newton step: safely, and downhill.
static void search_lines(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    SF_LAUNCH(device, begin_search, work->group_count);
    do {
        try_strides(simulation);
        SF_LAUNCH(device, judge_trial, work->group_count);
    } while (sf_take_tally(device));
    SF_LAUNCH(device, commit_stride, work->awake_count);
}

bool sf_iterate_groups(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    const int rows_before = device->work.row_count;
    if (!enlist_groups(device))
        return false;
    device->profile.rescue_iterations++;
    // Unless a group has finished, the contacts are those of the last trial, which was taken.
    find_newton_steps(device, device->work.row_count == rows_before);
    search_lines(simulation);
    return true;
}

void sf_rescue_slow_filaments(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    choose_groups(device);
    while (sf_iterate_groups(simulation)) {
        SF_LAUNCH(device, reset_tension, work->awake_count);
        if (work->has_contact)
            SF_LAUNCH(device, wake_bystanders, work->candidate_count);
        SF_LAUNCH(device, wake_tethered, work->awake_tie_count);
        SF_LAUNCH(device, end_iteration, work->group_count);
    }
    SF_LAUNCH(device, hand_back, work->filament_count);
}
