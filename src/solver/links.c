// Cross-linkers: their sites, their kinetics, and the list of links.
#include "base/error.h"
#include "solver/simulation.h"

#include <math.h>
#include <stdlib.h>

// The last attempt's rebounds are dropped.
void sf_list_links(sf_device *device) {
    sf_work *work = &device->work;
    SF_LAUNCH(device, flag_slave, work->site_count);
    work->link_count = sf_select(device, work->flags, work->site_count, work->awake_ties);
    SF_RESERVE(device, links, work->link_count);
    SF_LAUNCH(device, describe_link, work->link_count);
    sf_list_ties(device, 0);
}

// ---- Kinetics ----------------------------------------------------------------------------------

static double reach_of_linkers(const sf_config *config, bool is_prelinking) {
    double reach = 0;
    for (int kind = 0; kind < config->crosslinkers.count; kind++) {
        const sf_linker *linker = &config->crosslinkers.at[kind].linker;
        if ((is_prelinking ? linker->prelink : linker->on_rate) > 0)
            reach = fmax(reach, linker->length + (is_prelinking ? linker->prelink : linker->slack));
    }
    return reach;
}

static bool links_may_change(const sf_config *config) {
    bool may = false;
    for (int kind = 0; kind < config->crosslinkers.count; kind++) {
        const sf_linker *linker = &config->crosslinkers.at[kind].linker;
        may |= linker->on_rate > 0 || linker->off_rate > 0;
    }
    return may;
}

static void play_events(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    SF_UPLOAD(device, members, simulation->members, work->member_count);
    if (work->link_reach > 0) {
        sf_wake_all(device);
        sf_refresh_near_pairs(simulation);
    }
    SF_LAUNCH(device, locate_site, work->site_count);
    SF_LAUNCH(device, count_events, work->node_count);
    const int events = sf_scan(device, work->node_count, work->event_start);
    if (events == 0)
        return;
    SF_RESERVE(device, events, events);
    SF_LAUNCH(device, list_events, work->node_count);
    SF_LAUNCH(device, play_events, work->member_count);
    sf_list_links(device);
}

void sf_bind_and_release(sf_simulation *simulation) {
    if (links_may_change(sf_model_config(simulation->model)))
        play_events(simulation);
}

static void prelink(sf_simulation *simulation) {
    sf_work *work = &simulation->device.work;
    work->link_reach = reach_of_linkers(sf_model_config(simulation->model), true);
    if (work->link_reach == 0)
        return;
    work->is_prelinking = true;
    for (int member = 0; member < work->member_count; member++)
        simulation->members[member].is_stepping = true;
    play_events(simulation);
    work->is_prelinking = false;
    simulation->pairs_are_stale = true;
}

// ---- The start ---------------------------------------------------------------------------------

// `site_start` has the member's first node.
static void place_sites(const sf_member_record *record, int first_node, sf_site *sites,
                        int *site_start) {
    const sf_network *network = &record->network;
    int index = 0;
    for (int filament = 0; filament < network->filament_count; filament++) {
        const sf_network_filament *own = &network->filaments[filament];
        const int last = own->first_node + own->node_count - 1;
        for (int node = own->first_node; node <= last; node++) {
            const double *arc = network->arc_length + node;
            site_start[node] = record->first_site + index;
            for (const sf_binding_site *site = record->sites.at + index;
                 index < record->sites.count && site->filament == filament &&
                 (node == last - 1 || site->arc_length < arc[1]);
                 site++)
                sites[index++] = (sf_site){first_node + node, site->roles,
                                           (site->arc_length - arc[0]) / (arc[1] - arc[0])};
        }
    }
}

static sf_status upload_sites(sf_simulation *simulation, sf_error *error) {
    sf_device *device = &simulation->device;
    const sf_work *work = &device->work;
    sf_site *sites = calloc(work->site_count, sizeof *sites);
    int *site_start = calloc((size_t)work->node_count + 1, sizeof *site_start);
    const bool fits = sites && site_start;
    for (int member = 0; member < work->member_count && fits; member++) {
        const sf_member_record *record = &simulation->records[member];
        const int first_node = simulation->members[member].first_node;
        place_sites(record, first_node, sites + record->first_site, site_start + first_node);
    }
    if (fits) {
        site_start[work->node_count] = work->site_count;
        SF_UPLOAD(device, sites, sites, work->site_count);
        SF_UPLOAD(device, site_start, site_start, work->node_count + 1);
    }
    free(sites);
    free(site_start);
    return fits ? SF_OK : SF_OUT_OF_MEMORY(error);
}

static sf_status list_sites(sf_simulation *simulation, sf_member_record *record, sf_error *error) {
    const sf_config *config = sf_model_config(simulation->model);
    sf_work *work = &simulation->device.work;
    SF_TRY(sf_sites_list(config, &record->network, &record->sites, error));
    if (record->sites.count > MOST_BATCH_NODES - work->site_count) {
        sf_describe(error, "a batch holds at most %d binding sites", MOST_BATCH_NODES);
        if (error)
            error->too_large = true;
        return SF_FAILED;
    }
    record->first_site = work->site_count;
    work->site_count += record->sites.count;
    return sf_link_list_reserve(sf_link_room(config, record->sites.count), &record->links, error);
}

static void reserve_arrays(sf_device *device) {
    const sf_work *work = &device->work;
    SF_RESERVE(device, flags, work->site_count);
    SF_RESERVE(device, bonds, work->site_count);
    SF_RESERVE(device, awake_ties, work->site_count / 2 + 1);
    SF_RESERVE(device, site_position, 3 * work->site_count);
    SF_RESERVE(device, bound, work->member_count * work->linker_count);
    SF_RESERVE(device, event_start, work->node_count + 1);
}

sf_status sf_set_up_links(sf_simulation *simulation, sf_error *error) {
    const sf_config *config = sf_model_config(simulation->model);
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    if (config->crosslinkers.count == 0)
        return SF_OK;
    sf_linker linkers[SF_MOST_LINKERS];
    for (; work->linker_count < config->crosslinkers.count; work->linker_count++)
        linkers[work->linker_count] = config->crosslinkers.at[work->linker_count].linker;
    SF_UPLOAD(device, linkers, linkers, work->linker_count);
    work->link_kT = config->fluid.kT;
    for (int member = 0; member < work->member_count; member++)
        SF_TRY(list_sites(simulation, &simulation->records[member], error));
    SF_TRY(upload_sites(simulation, error));
    reserve_arrays(device);
    SF_TRY(sf_device_status(device, error));
    for (int member = 0, lost = 0; member < work->member_count; member++) {
        sf_member_record *record = &simulation->records[member];
        sf_link_list *list = &record->links;
        SF_TRY(sf_inherit_links(config, &record->network, &record->sites, list, &lost, error));
        const sf_frame frame = {.link_count = list->count,
                                .link_site = list->site,
                                .link_kind = list->kind,
                                .link_image = list->image};
        SF_TRY(sf_upload_links(simulation, member, &frame, error));
    }
    sf_list_links(device);
    prelink(simulation);
    work->link_reach = reach_of_linkers(config, false);
    return sf_device_status(device, error);
}
