#include "model/layout.h"

#include "base/error.h"
#include "model/budget.h"
#include "model/drag.h"
#include "model/mesh.h"
#include "model/selection.h"
#include "model/stored.h"
#include "model/traces.h"

sf_draw sf_geometry_draw(const sf_config *config, int realization, int filament, uint64_t step,
                         uint32_t part) {
    return (sf_draw){.seed = config->settings.ensemble.seed,
                     .realization = (uint32_t)realization,
                     .stream = SF_STREAM_GEOMETRY,
                     .step = step,
                     .part = part,
                     .item = (uint32_t)filament};
}

static double line_length(const sf_group *group) {
    return length_of(sub(vec3_at(group->line.to), vec3_at(group->line.from)));
}

// A length is drawn once, so that crowding does not favour the short ones. It belongs to the
// filament's rank in its group, which is known before the traces are counted.
static double random_length(const sf_config *config, int realization, int group, int rank) {
    const sf_random_start *random = &config->groups.at[group].random;
    if (!random->lengths.given)
        return random->length;
    double share, unused;
    uniform_pair(sf_geometry_draw(config, realization, rank, (uint64_t)group, SF_PART_LENGTH),
                 &share, &unused);
    return sf_lengths_quantile(&random->lengths, share);
}

// ---- Room --------------------------------------------------------------------------------------

static int filament_bound(const sf_group *group) {
    if (group->file.given)
        return group->file.table.contour_count;
    return group->random.given ? group->random.filament_count : 1;
}

static double node_bound(const sf_config *config, int realization, int index) {
    const sf_group *group = &config->groups.at[index];
    if (group->file.given)
        return sf_is_stored(group) ? sf_stored_node_count(group) : sf_traces_node_bound(group);
    if (group->line.given)
        return sf_mesh_element_count(group, line_length(group)) + 1;
    const int count = group->random.filament_count;
    const double expected = count * (sf_mesh_element_count(group, group->random.mean_length) + 1);
    if (!group->random.lengths.given || expected > 2.0 * SF_MAX_NODES)
        return expected;
    double nodes = count;
    for (int rank = 0; rank < count; rank++)
        nodes += sf_mesh_element_count(group, random_length(config, realization, index, rank));
    return nodes;
}

static sf_status reserve(const sf_config *config, int realization, sf_network *network,
                         sf_error *error) {
    int filaments = 0;
    double nodes = 0;
    for (int i = 0; i < config->groups.count; i++) {
        const sf_group *group = &config->groups.at[i];
        filaments += filament_bound(group);
        nodes += node_bound(config, realization, i);
        const sf_node *amount = sf_node_find(sf_node_find(group->source, "random"),
                                             group->random.count > 0 ? "count" : "concentration");
        const sf_node *key = sf_node_blame(sf_mesh_source(group), amount);
        if (nodes > SF_MAX_NODES)
            return SF_REFUSE(key, error,
                             "%d filament%s would have %.10g nodes; expected at most %d", filaments,
                             sf_plural(filaments), nodes, SF_MAX_NODES);
        if (realization == 0)
            SF_TRY(sf_check_memory(key, filaments, nodes, error));
    }
    return sf_network_reserve(filaments, (int)nodes, network, error);
}

// ---- Filaments ---------------------------------------------------------------------------------

static sf_status append_line(const sf_config *config, int index, sf_network *network,
                             sf_error *error) {
    const sf_group *group = &config->groups.at[index];
    const sf_node *line = sf_node_find(group->source, "line");
    if (line_length(group) == 0)
        return SF_REFUSE(sf_node_blame(sf_node_find(line, "to"), sf_node_find(line, "from")), error,
                         "'from' and 'to' are the same point; expected two different ones");
    const int filament = sf_mesh_append_divided(config, index, line_length(group), network);
    sf_mesh_straight(group, vec3_at(group->line.from), vec3_at(group->line.to), filament, network);
    return SF_OK;
}

static void append_random(const sf_config *config, int realization, int group,
                          sf_network *network) {
    for (int rank = 0; rank < config->groups.at[group].random.filament_count; rank++)
        sf_mesh_append_divided(config, group, random_length(config, realization, group, rank),
                               network);
}

// The filament that comes next in `network`.
static void append_copy(const sf_config *config, const sf_network *first, sf_network *network) {
    const sf_network_filament *f = &first->filaments[network->filament_count];
    const int from = f->first_node, to = network->node_count;
    const size_t nodes = (size_t)f->node_count;
    memcpy(network->arc_length + to, first->arc_length + from, nodes * sizeof(double));
    memcpy(network->position + 3 * to, first->position + 3 * from, nodes * sizeof(double[3]));
    memcpy(network->tangent + 3 * to, first->tangent + 3 * from, nodes * sizeof(double[3]));
    sf_mesh_append(config, f->group, f->node_count, network);
}

sf_status sf_lay_out_first(const sf_config *config, sf_network *network, sf_notes *notes,
                           sf_error *error) {
    SF_TRY(reserve(config, 0, network, error));
    for (int i = 0; i < config->groups.count; i++) {
        const sf_group *group = &config->groups.at[i];
        if (sf_is_stored(group))
            SF_TRY(sf_stored_append(config, i, network, notes, error));
        else if (group->file.given)
            SF_TRY(sf_traces_append(config, i, network, notes, error));
        else if (group->line.given)
            SF_TRY(append_line(config, i, network, error));
        else
            append_random(config, 0, i, network);
    }
    sf_mark_fixed(config, network);
    return SF_OK;
}

sf_status sf_lay_out_later(const sf_config *config, int realization, const sf_network *first,
                           sf_network *network, sf_error *error) {
    SF_TRY(reserve(config, realization, network, error));
    while (network->filament_count < first->filament_count) {
        const int group = first->filaments[network->filament_count].group;
        if (config->groups.at[group].random.given)
            append_random(config, realization, group, network);
        else
            append_copy(config, first, network);
    }
    sf_assign_drag(config, network);
    sf_mark_fixed(config, network);
    return SF_OK;
}
