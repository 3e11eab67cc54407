// The springs of one iteration: make them, sweep until they agree, and push the filaments.
#include "solver/simulation.h"
#include "stages/limits.h"

static bool makes_rebounds(const sf_work *work) {
    return work->has_rebounds && work->iteration == 1;
}

static int count_springs(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    SF_RESERVE(device, leader, work->contact_count);
    SF_LAUNCH(device, find_downhill, work->contact_count);
    if (makes_rebounds(work))
        sf_list_rebounds(simulation);
    sf_list_awake_ties(device);
    const int sources = work->contact_count + work->awake_tie_count;
    if (sources == 0)
        return 0;
    SF_RESERVE(device, flags, sources);
    SF_RESERVE(device, spring_start, sources + 1);
    SF_LAUNCH(device, count_springs, work->contact_count);
    SF_LAUNCH(device, count_tie_springs, work->awake_tie_count);
    return sf_scan(device, sources, work->spring_start);
}

static int make_springs(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    const int count = count_springs(simulation);
    SF_RESERVE(device, flags, 2 * count);
    SF_RESERVE(device, springs, count);
    SF_RESERVE(device, due, count);
    SF_LAUNCH(device, make_springs, work->contact_count);
    SF_LAUNCH(device, make_tie_springs, work->awake_tie_count);
    return count;
}

static void find_responses(sf_device *device, int springs) {
    sf_sort_sides(device, springs);
    const int sides = device->work.side_count;
    SF_RESERVE(device, sides, sides);
    SF_RESERVE(device, response_start, sides + 1);
    SF_RESERVE(device, openings, sides);
    SF_RESERVE(device, crosstalk, sides);
    SF_LAUNCH(device, describe_side, sides);
    SF_RESERVE(device, responses, sf_scan(device, sides, device->work.response_start));
    SF_LAUNCH(device, respond, sides);
    SF_LAUNCH(device, couple, sides);
    SF_LAUNCH(device, begin_side, sides);
}

void sf_solve_springs(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    const int springs = make_springs(simulation);
    if (springs == 0)
        return;
    find_responses(device, springs);
    if (makes_rebounds(work))
        SF_LAUNCH(device, set_rebound_law, springs);
    for (work->sweep = 0;; work->sweep++) {
        SF_LAUNCH(device, spread_changes, work->awake_count);
        const bool is_last = work->sweep == MOST_SWEEPS;
        const bool looks = work->sweep > 0 && work->sweep % device->backend->sweeps_a_look == 0;
        if (((looks || is_last) && sf_take_tally(device) <= work->sweep) || is_last)
            break;
        SF_LAUNCH(device, sweep_springs, springs);
    }
    SF_LAUNCH(device, weigh_doubts, work->awake_count);
    SF_LAUNCH(device, push_filament, work->awake_count);
    SF_LAUNCH(device, agree_on_force, springs);
}
