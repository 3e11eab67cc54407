#include "model/measures.h"

#include "base/error.h"
#include "model/mesh.h"
#include "model/scales.h"

#include <stdlib.h>

enum { FEWEST_IN_SOLUTION = 10 };

static void add_filament(sf_group_scales *group, const sf_network *network,
                         const sf_network_filament *filament) {
    const double *arc_length = network->arc_length + filament->first_node;
    group->filament_count++;
    group->element_count += filament->node_count - 1;
    group->total_length += arc_length[filament->node_count - 1];
    group->mass_per_length = filament->mass_per_length;
    for (int node = 0; node < filament->node_count; node++)
        group->fixed_count += __builtin_popcount(network->fixed[filament->first_node + node]);
    for (int node = 1; node < filament->node_count; node++) {
        const double element = arc_length[node] - arc_length[node - 1];
        group->shortest_element = fmin(group->shortest_element, element);
        group->longest_element = fmax(group->longest_element, element);
    }
}

// Of the cuboid over which evenly spread nodes would have the same variance along each axis.
static double occupied_volume(const sf_network *network) {
    double volume = 1;
    for (int axis = 0; axis < 3; axis++) {
        double mean = 0, variance = 0;
        for (int node = 0; node < network->node_count; node++)
            mean += network->position[3 * node + axis] / network->node_count;
        for (int node = 0; node < network->node_count; node++)
            variance += pow(network->position[3 * node + axis] - mean, 2) / network->node_count;
        volume *= sqrt(12 * variance);
    }
    return volume;
}

// In open space a few filaments, or lines that were laid out by hand, are no solution.
static double concentration_of(const sf_config *config, const sf_network *network) {
    double length = 0;
    int scattered = 0;
    for (int i = 0; i < network->filament_count; i++) {
        length += sf_mesh_length(network, i);
        scattered += !config->groups.at[network->filaments[i].group].line.given;
    }
    const double *box = config->settings.box.size;
    if (config->has_box)
        return length / (box[0] * box[1] * box[2]);
    const double volume = scattered >= FEWEST_IN_SOLUTION ? occupied_volume(network) : 0;
    return volume > 0 ? length / volume : 0;
}

static void derive_thermal(const sf_settings *settings, double mesh_size, sf_group_scales *group) {
    const sf_strand strand = sf_mean_strand(group);
    group->thermal_step = sf_thermal_step(settings, strand);
    group->slowest_mode = sf_slowest_mode(strand);
    group->fastest_mode = sf_relaxation_time(strand, 2 * group->shortest_element);
    group->resolved_wavelength = sf_resolved_wavelength(settings, strand);
    if (settings->contact.formulation == SF_CONTACT_NONE)
        return;
    // A filament that is more flexible than the mesh is a coil, and a shorter one has no tube.
    const double entanglement = sf_entanglement_length(mesh_size, group->persistence_length);
    if (mesh_size < group->persistence_length && entanglement < strand.length) {
        group->entanglement_length = entanglement;
        group->tube_radius = sf_tube_radius(mesh_size, group->persistence_length);
    }
}

static void derive(const sf_settings *settings, double mesh_size, sf_group_scales *group) {
    const sf_contact_settings *contact = &settings->contact;
    if (contact->formulation == SF_CONTACT_LINE)
        group->gauss_spacing = group->longest_element / contact->intervals / contact->gauss_points;
    group->persistence_length = group->bending_stiffness / settings->fluid.kT;
    if (settings->fluid.kT > 0)
        derive_thermal(settings, mesh_size, group);
    if (settings->time.integrator != SF_DYNAMIC)
        group->mass_per_length = 0;
    group->bending_period =
        sf_bending_period(group->bending_stiffness, group->mass_per_length, sf_mean_length(group));
}

sf_status sf_measure(const sf_config *config, const sf_network *network, sf_forecast *forecast,
                     sf_error *error) {
    sf_group_scales *groups = calloc((size_t)config->groups.count, sizeof *groups);
    if (!groups)
        return SF_OUT_OF_MEMORY(error);
    forecast->groups = groups;
    forecast->group_count = config->groups.count;
    memcpy(forecast->box_size, config->settings.box.size, sizeof forecast->box_size);
    forecast->concentration = concentration_of(config, network);
    forecast->mesh_size = forecast->concentration > 0 ? sf_mesh_size(forecast->concentration) : 0;
    for (int i = 0; i < config->groups.count; i++) {
        const sf_group *group = &config->groups.at[i];
        groups[i] = (sf_group_scales){.name = group->name,
                                      .radius = group->radius,
                                      .axial_stiffness = group->axial_stiffness,
                                      .bending_stiffness = group->bending_stiffness,
                                      .shortest_element = INFINITY};
    }
    for (int i = 0; i < network->filament_count; i++)
        add_filament(&groups[network->filaments[i].group], network, &network->filaments[i]);
    for (int i = 0; i < config->groups.count; i++) {
        const sf_drag drag = sf_drag_on(config, &config->groups.at[i], sf_mean_length(&groups[i]));
        groups[i].drag_across = drag.across;
        groups[i].drag_along = drag.along;
        derive(&config->settings, forecast->mesh_size, &groups[i]);
    }
    return SF_OK;
}
