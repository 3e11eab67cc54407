// The points of contact in a frame: from the backend's list to each member's own.
#include "config/arena.h"
#include "physics/real.h"
#include "solver/simulation.h"

#include <stdlib.h>

// The filament that a node belongs to. Both are numbered within the network.
static int filament_at(const sf_network *network, int node) {
    int low = 0, high = network->filament_count;
    while (high - low > 1) {
        const int middle = low + (high - low) / 2;
        *(network->filaments[middle].first_node <= node ? &low : &high) = middle;
    }
    return low;
}

static sf_contact_point describe(const sf_listed_point *listed, const sf_network *network,
                                 int first_node) {
    static const sf_point_kind kinds[] = {[SF_LISTED_LINE] = SF_POINT_LINE,
                                          [SF_LISTED_CLOSEST] = SF_POINT_CLOSEST,
                                          [SF_LISTED_END] = SF_POINT_END,
                                          [SF_LISTED_CORE] = SF_POINT_CORE,
                                          [SF_LISTED_REBOUND] = SF_POINT_REBOUND};
    sf_contact_point point = {.kind = kinds[listed->kind],
                              .gap = listed->gap,
                              .angle = listed->angle * 180 / SF_PI,
                              .force = listed->force,
                              .weight = listed->weight};
    memcpy(point.position, listed->position, sizeof point.position);
    memcpy(point.normal, listed->normal, sizeof point.normal);
    for (int side = 0; side < 2; side++) {
        const int node = listed->element[side] - first_node;
        const double *arc = network->arc_length + node;
        point.filament[side] = filament_at(network, node);
        point.arc_length[side] = arc[0] + clamp_unit(listed->u[side]) * (arc[1] - arc[0]);
    }
    return point;
}

static bool add_point(const sf_listed_point *listed, int first_node, sf_member_record *record) {
    sf_point_list *list = &record->points;
    sf_contact_point *at = sf_with_room(list->at, list->count, &list->room, sizeof *at);
    if (!at)
        return false;
    list->at = at;
    list->at[list->count++] = describe(listed, &record->network, first_node);
    return true;
}

static bool holds_node(const sf_member *member, int node) {
    return node >= member->first_node && node < member->first_node + member->node_count;
}

// Deals the backend's points to their members. They are in runs of one member each.
static void deal_points(sf_simulation *simulation, int count) {
    sf_device *device = &simulation->device;
    sf_listed_point *listed = calloc((size_t)count + 1, sizeof *listed);
    if (!listed) {
        sf_device_out_of_memory(device);
        return;
    }
    SF_DOWNLOAD(device, listed, points, count);
    for (int k = 0, index = 0; k < count && sf_device_works(device); k++) {
        while (!holds_node(&simulation->members[index], listed[k].element[0]))
            index = (index + 1) % device->work.member_count;
        if (listed[k].force != 0 && !add_point(&listed[k], simulation->members[index].first_node,
                                               &simulation->records[index]))
            sf_device_out_of_memory(device);
    }
    free(listed);
}

static int list_on_device(sf_device *device) {
    sf_work *work = &device->work;
    const int contacts = work->contact_count;
    SF_RESERVE(device, point_start, contacts + 1);
    if (contacts == 0 || !sf_device_works(device))
        return 0;
    device->backend->clear(device->backend, work->point_start,
                           sizeof *work->point_start * ((size_t)contacts + 1));
    SF_LAUNCH(device, list_contact_points, contacts);
    const int count = sf_scan(device, contacts, work->point_start);
    SF_RESERVE(device, points, count);
    SF_LAUNCH(device, list_contact_points, contacts);
    return count;
}

static bool lists_points(const sf_simulation *simulation) {
    return simulation->device.work.has_contact &&
           sf_model_settings(simulation->model)->output.contacts;
}

void sf_list_rebound_points(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    const int members = device->work.member_count;
    if (!device->work.has_rebounds || !lists_points(simulation))
        return;
    for (int index = 0; index < members; index++) {
        sf_point_list *list = &simulation->records[index].points;
        list->count = simulation->members[index].part == 0 ? list->rebounds : 0;
    }
    const int count = device->work.tie_count - device->work.link_count;
    SF_RESERVE(device, points, count);
    SF_LAUNCH(device, list_rebound, count);
    deal_points(simulation, count);
    for (int index = 0; index < members; index++)
        simulation->records[index].points.rebounds = simulation->records[index].points.count;
}

void sf_list_contact_points(sf_simulation *simulation) {
    if (!lists_points(simulation))
        return;
    for (int index = 0; index < simulation->device.work.member_count; index++)
        simulation->records[index].points.count = simulation->records[index].points.rebounds;
    deal_points(simulation, list_on_device(&simulation->device));
}
