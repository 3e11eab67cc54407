// Proving an attempt's net motion safe, and keeping the guards for the next try if it is not.
#include "solver/simulation.h"

#include <stdlib.h>

// The new guards are written over the attempt's rebounds, which have served.
static void keep_guards(sf_simulation *simulation, int count) {
    sf_device *device = &simulation->device;
    sf_rebound *guards =
        realloc(simulation->guards, sizeof *guards * ((size_t)simulation->guard_count + count));
    if (!guards) {
        sf_device_out_of_memory(device);
        return;
    }
    simulation->guards = guards;
    SF_RESERVE(device, rebounds, count);
    SF_LAUNCH(device, describe_guard, count);
    SF_DOWNLOAD(device, guards + simulation->guard_count, rebounds, count);
    simulation->guard_count += sf_device_works(device) ? count : 0;
    sf_list_ties(device, 0);
}

void sf_prove_net_path(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    SF_LAUNCH(device, retrace_attempt, work->awake_count);
    sf_search_pairs(simulation, SF_SEARCH_NET_PATH);
    SF_RESERVE(device, flags, work->candidate_count);
    SF_RESERVE(device, unsafe, work->candidate_count);
    SF_LAUNCH(device, prove_net_path, work->candidate_count);
    const int unsafe = sf_select(device, work->flags, work->candidate_count, work->unsafe);
    if (unsafe > 0)
        keep_guards(simulation, unsafe);
    SF_LAUNCH(device, clear_update, work->awake_count);
}

void sf_drop_guards(sf_simulation *simulation, int member) {
    int kept = 0;
    for (int k = 0; k < simulation->guard_count; k++)
        if (simulation->filaments[simulation->guards[k].tie.filament[0]].member != member)
            simulation->guards[kept++] = simulation->guards[k];
    simulation->guard_count = kept;
    simulation->records[member].guardings = 0;
}
