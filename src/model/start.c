#include "model/start.h"

#include "base/error.h"
#include "model/drag.h"
#include "model/grid.h"
#include "model/layout.h"
#include "model/mesh.h"
#include "model/scatter.h"
#include "model/separate.h"

// Half the mean element keeps a grid's size in proportion to the network's.
static double choose_cell(const sf_network *network) {
    double length = 0;
    for (int i = 0; i < network->filament_count; i++)
        length += sf_mesh_length(network, i);
    return 0.5 * length / (network->node_count - network->filament_count);
}

// ---- Lines -------------------------------------------------------------------------------------

static bool intersects(const sf_rod *rod, const sf_rod *neighbour, void *context) {
    closest where;
    *(sf_rod *)context = *neighbour;
    return !sf_rod_is_itself(rod, neighbour) && sf_rods_within(rod, neighbour, 1e-3, &where);
}

// Contact cannot tell to which side two lines through one point should part.
static sf_status add_line(const sf_config *config, const sf_network *network, int filament,
                          sf_grid *lines, sf_error *error) {
    const sf_group *group = &config->groups.at[network->filaments[filament].group];
    const vec3 from = vec3_at(group->line.from), to = vec3_at(group->line.to);
    const nodal ends = {{from, sub(to, from), to, sub(to, from)}};
    const sf_rod rod = {
        .centreline = curve_of(&ends, 1), .radius = group->radius, .filament = filament};
    SF_TRY(sf_grid_add(lines, &rod, error));
    sf_rod other;
    if (!sf_grid_search(lines, &rod, intersects, &other))
        return SF_OK;
    sf_phrase image = {""};
    if (square(other.shift) > 0)
        sf_append(&image, " through the box, with the first moved by (%g, %g, %g)",
                  other.shift.x + 0, other.shift.y + 0, other.shift.z + 0); // + 0 clears a -0
    return SF_REFUSE(sf_node_find(group->source, "line"), error,
                     "the centrelines of '%s' and '%s' intersect%s; with contact, expected them "
                     "at least 0.001 of R1 + R2 apart",
                     config->groups.at[network->filaments[other.filament].group].name, group->name,
                     image.text);
}

static sf_status check_lines(const sf_config *config, const sf_start *start, sf_error *error) {
    const sf_network *network = &start->network;
    sf_grid lines = {.cell = start->cell, .box = vec3_at(config->settings.box.size)};
    sf_status status = SF_OK;
    for (int i = 0; i < network->filament_count && status == SF_OK; i++)
        if (config->groups.at[network->filaments[i].group].line.given)
            status = add_line(config, network, i, &lines, error);
    sf_grid_free(&lines);
    return status;
}

// ---- Sizes -------------------------------------------------------------------------------------

// Each bounds what any realization has.
typedef struct {
    double longest_element, nodes;
} extent;

static extent extent_of(const sf_config *config, const sf_network *network, int filament) {
    const sf_network_filament *f = &network->filaments[filament];
    const sf_group *group = &config->groups.at[f->group];
    if (group->random.lengths.given)
        return (extent){sf_mesh_element_bound(group, group->random.longest_length),
                        sf_mesh_element_count(group, group->random.longest_length) + 1};
    extent e = {0, f->node_count};
    for (int node = f->first_node + 1; node < f->first_node + f->node_count; node++)
        e.longest_element =
            fmax(e.longest_element, network->arc_length[node] - network->arc_length[node - 1]);
    return e;
}

static void measure(const sf_config *config, sf_start *start) {
    double nodes = 0, filament_nodes = 0;
    start->longest_element = 0;
    for (int i = 0; i < start->network.filament_count; i++) {
        const extent e = extent_of(config, &start->network, i);
        start->longest_element = fmax(start->longest_element, e.longest_element);
        filament_nodes = fmax(filament_nodes, e.nodes);
        nodes += e.nodes;
    }
    start->most_nodes = (int)fmin(nodes, SF_MAX_NODES);
    start->most_filament_nodes = (int)fmin(filament_nodes, SF_MAX_NODES);
}

// No element may touch an image of itself.
static sf_status check_box(const sf_config *config, const sf_group *group, double element,
                           sf_error *error) {
    const double *size = config->settings.box.size, side = fmin(fmin(size[0], size[1]), size[2]);
    const double diameter = 2 * group->radius;
    const sf_node *source = sf_node_find(sf_node_find(config->source, "box"), "size");
    if (side < 4 * diameter)
        return SF_REFUSE(sf_node_blame(source, sf_node_find(group->source, "radius")), error,
                         "a box with a side of %g is too small for the radius of '%s'; expected "
                         "sides of at least four diameters, %g",
                         side, group->name, 4 * diameter);
    if (side <= element + diameter)
        return SF_REFUSE(sf_node_blame(source, sf_mesh_source(group)), error,
                         "a box with a side of %g is too small for elements of '%s' that are up "
                         "to %g long, which could touch their own images; expected a larger box, "
                         "or a finer mesh such as 'element_length: %.2g'",
                         side, group->name, element, side / 4);
    return SF_OK;
}

static sf_status check_thermal(const sf_config *config, const sf_group *group, double element,
                               sf_error *error) {
    const double persistence_length = sf_persistence_length(config, group);
    if (element <= persistence_length / 2 * (1 + 1e-9))
        return SF_OK;
    return SF_REFUSE(sf_mesh_source(group), error,
                     "elements up to %g long cannot follow the thermal bends of a persistence "
                     "length of %g; expected at most half of it, such as 'element_length: %.2g'",
                     element, persistence_length, persistence_length / 10);
}

static sf_status check_mesh(const sf_config *config, const sf_network *network, int filament,
                            sf_error *error) {
    const sf_group *group = &config->groups.at[network->filaments[filament].group];
    const double element = extent_of(config, network, filament).longest_element;
    if (config->has_box)
        SF_TRY(check_box(config, group, element, error));
    return group->random.shape == SF_SHAPE_THERMAL ? check_thermal(config, group, element, error)
                                                   : SF_OK;
}

// An element must keep a few digits of its length after its nodes' positions are rounded.
static sf_status check_rounding(const sf_config *config, const sf_network *network, int filament,
                                sf_error *error) {
    const sf_network_filament *f = &network->filaments[filament];
    for (int node = f->first_node; node < f->first_node + f->node_count - 1; node++) {
        const double length = network->arc_length[node + 1] - network->arc_length[node];
        const double distance = length_of(vec3_at(network->position + 3 * node));
        if (!(length >= fmax(1e-10 * distance, 1 / SF_LARGEST)))
            return SF_REFUSE(sf_mesh_source(&config->groups.at[f->group]), error,
                             "filament %d has an element of length %g, which is lost in rounding "
                             "at %g from the origin",
                             filament, length, distance);
    }
    return SF_OK;
}

sf_status sf_start_build(const sf_config *config, sf_start *start, sf_notes *notes,
                         sf_error *error) {
    sf_network *network = &start->network;
    bool has_traces = false;
    for (int i = 0; i < config->groups.count; i++) {
        has_traces |= sf_is_traced(&config->groups.at[i]);
        start->has_random |= config->groups.at[i].random.given;
    }
    SF_TRY(sf_lay_out_first(config, network, notes, error));
    for (int i = 0; i < network->filament_count; i++)
        SF_TRY(check_mesh(config, network, i, error));
    start->cell = choose_cell(network);
    if (config->settings.contact.formulation != SF_CONTACT_NONE)
        SF_TRY(check_lines(config, start, error));
    if (has_traces)
        SF_TRY(sf_separate_traces(config, start->cell, network, notes, error));
    if (start->has_random)
        SF_TRY(sf_scatter(config, 0, start->cell, network, error));
    for (int i = 0; i < network->filament_count; i++)
        SF_TRY(check_rounding(config, network, i, error));
    sf_assign_drag(config, network);
    measure(config, start);
    return SF_OK;
}
