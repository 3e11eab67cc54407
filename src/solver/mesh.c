// Laying out the members' networks as one mesh, for the kernels.
#include "model/scales.h"
#include "physics/band_layout.h"
#include "solver/simulation.h"

#include <math.h>
#include <stdlib.h>

// In thermal steps. A thicker skin lists more pairs, less often.
#define SKIN 4.2

// In thermal steps. Two halos are twice the deviation of a gap's change, and the rebounds from
// further away that a free step does not show make under 1% of the force.
#define HALO 1.0

static sf_filament describe_filament(const sf_simulation *simulation, int member, int index) {
    const sf_network *network = &simulation->records[member].network;
    const sf_network_filament *own = &network->filaments[index];
    const double *arc = network->arc_length + own->first_node;
    const double length = arc[own->node_count - 1];
    int middle = 0;
    while (arc[middle + 1] < 0.5 * length)
        middle++;
    const int first_node = simulation->members[member].first_node + own->first_node;
    const sf_settings *settings = sf_model_settings(simulation->model);
    const bool is_brownian = settings->time.integrator == SF_BROWNIAN;
    sf_settings part = *settings;
    part.time.step /= 1 << simulation->records[member].halvings;
    const double step = is_brownian ? sf_thermal_step(&part, sf_strand_of(network, index)) : 0;
    const double skin = (is_brownian ? SKIN * step : own->radius) + own->radius;
    int fixed = 0;
    for (int node = 0; node < own->node_count; node++)
        fixed |= network->fixed[own->first_node + node];
    // Under contact, a wild update must not sweep the whole grid.
    const double largest_move = settings->contact.formulation == SF_CONTACT_NONE
                                    ? INFINITY
                                    : 2 * (length / (own->node_count - 1) + 2 * skin);
    return (sf_filament){.member = member,
                         .place = simulation->members[member].first_filament + index,
                         .first_node = first_node,
                         .node_count = own->node_count,
                         .middle_element = first_node + middle,
                         .middle = (0.5 * length - arc[middle]) / (arc[middle + 1] - arc[middle]),
                         .radius = own->radius,
                         .axial_stiffness = own->axial_stiffness,
                         .bending_stiffness = own->bending_stiffness,
                         .drag_across = own->drag_across,
                         .drag_along = own->drag_along,
                         .mass_per_length = own->mass_per_length,
                         .softness = 12.36 * own->bending_stiffness / pow(length, 4),
                         .fixed = fixed,
                         .largest_move = largest_move,
                         .halo = HALO * step,
                         .skin = skin};
}

static int longest_first(const void *left, const void *right) {
    const sf_filament *a = left, *b = right;
    return a->node_count != b->node_count ? b->node_count - a->node_count
                                          : a->first_node - b->first_node;
}

static void sort_filaments(sf_simulation *simulation) {
    const sf_work *work = &simulation->device.work;
    sf_filament *next = simulation->filaments;
    for (int member = 0; member < work->member_count; member++)
        for (int k = 0; k < simulation->records[member].network.filament_count; k++)
            *next++ = describe_filament(simulation, member, k);
    qsort(simulation->filaments, work->filament_count, sizeof *next, longest_first);
}

// The grid's cells go by a typical envelope.
static void measure_elements(sf_simulation *simulation, const double *length) {
    const sf_work *work = &simulation->device.work;
    const double share = 1.0 / (work->node_count - work->filament_count);
    for (int index = 0; index < work->filament_count; index++) {
        const sf_filament *filament = &simulation->filaments[index];
        const double reach = 2 * filament->radius + work->contact.smoothing_gap;
        for (int k = 0; k + 1 < filament->node_count; k++) {
            simulation->mean_span += share * (length[filament->first_node + k] + reach);
            simulation->mean_skin += share * filament->skin;
        }
    }
}

static void fill_mesh(sf_simulation *simulation, int *filament_of, double *length) {
    const sf_work *work = &simulation->device.work;
    for (int index = 0; index < work->filament_count; index++) {
        const sf_filament *filament = &simulation->filaments[index];
        const double *arc =
            simulation->records[filament->member].network.arc_length +
            (filament->first_node - simulation->members[filament->member].first_node);
        for (int k = 0; k < filament->node_count; k++) {
            filament_of[filament->first_node + k] = index;
            length[filament->first_node + k] =
                k + 1 < filament->node_count ? arc[k + 1] - arc[k] : 0;
        }
    }
    for (int index = 0, node = 0; index < work->filament_count; index++) {
        simulation->sorted[index] = filament_of[node];
        node += simulation->filaments[filament_of[node]].node_count;
    }
}

// Slots are filled in the filaments' order, so a tile never holds a longer filament than when all
// are awake. Gives the doubles that the band takes.
static size_t lay_out_band(const sf_simulation *simulation, size_t *band_start) {
    const int tile = simulation->device.backend->tile;
    size_t size = 0;
    for (int slot = 0; slot < simulation->device.work.filament_count; slot += tile) {
        band_start[slot / tile] = size;
        size += (size_t)simulation->filaments[slot].node_count * BAND_ROW * tile;
    }
    return size;
}

void sf_lay_out_mesh(sf_simulation *simulation) {
    sort_filaments(simulation);
    sf_device *device = &simulation->device;
    sf_work *work = &device->work;
    work->skin_share = THINNEST_SKIN;
    simulation->mending = (sf_mending){STRAY_COST, LEAST_ROOM};
    simulation->pairs_are_stale = true;
    work->longest = sf_model_most_filament_nodes(simulation->model);
    int *filament_of = calloc(work->node_count, sizeof *filament_of);
    double *length = calloc(work->node_count, sizeof *length);
    size_t *band_start = calloc(work->filament_count, sizeof *band_start);
    if (filament_of && length && band_start) {
        fill_mesh(simulation, filament_of, length);
        SF_RESERVE(device, band, lay_out_band(simulation, band_start));
        SF_UPLOAD(device, filaments, simulation->filaments, work->filament_count);
        SF_UPLOAD(device, sorted, simulation->sorted, work->filament_count);
        SF_UPLOAD(device, filament_of, filament_of, work->node_count);
        SF_UPLOAD(device, length, length, work->node_count);
        SF_UPLOAD(device, band_start, band_start, work->filament_count);
        measure_elements(simulation, length);
    } else {
        sf_device_out_of_memory(device);
    }
    free(filament_of);
    free(length);
    free(band_start);
}
