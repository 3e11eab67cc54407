#include "solver/memory.h"

#include "cuda/footprint.h"
#include "physics/band_layout.h"
#include "solver/simulation.h"

// Of the lists, for each element, in a network whose filaments seldom touch.
enum { GRID_ENTRIES = 4, NEAR_PAIRS = 6 };

// A batch is planned for lists this many times as long, since they grow with crowding.
enum { HEADROOM = 4 };

// With inertia or exact Newton on the whole, the arrays that those add; but not the sparse factors,
// which go by the contacts.
static size_t whole_bytes(const sf_model *model) {
    const sf_integrator integrator = sf_model_settings(model)->time.integrator;
    const size_t arrays = integrator == SF_DYNAMIC ? 7 : 5;
    return integrator == SF_BROWNIAN ? 0 : sizeof(sf_block) + sizeof(double[6]) * arrays;
}

static size_t link_bytes(const sf_model *model, const sf_network *network) {
    const sf_config *config = sf_model_config(model);
    const size_t site = sizeof(sf_site) + sizeof(sf_bond) + sizeof(double[3]) + sizeof(int[2]);
    return site * sf_site_count(config, network);
}

static size_t fixed_bytes(const sf_model *model, const sf_network *network) {
    // The band; nodes, start, load, update and the thermal move; tension, anchor and sighted; the
    // length; five bounds; eight indices.
    const size_t node = sizeof(double) * (BAND_ROW + 5 * 6 + 3 * 3 + 1) + 5 * sizeof(float) +
                        8 * sizeof(int) + whole_bytes(model);
    const size_t filament = sizeof(sf_filament) + sizeof(sf_convergence) + sizeof(sf_track) +
                            sizeof(sf_rescued) + sizeof(sf_frame_report) + sizeof(double[3]) +
                            10 * sizeof(int);
    return node * network->node_count + filament * network->filament_count +
           link_bytes(model, network);
}

static size_t list_bytes(const sf_network *network) {
    const size_t pair =
        sizeof(sf_pair) + 2 * sizeof(sf_near) + 3 * sizeof(sf_neighbour) + 6 * sizeof(int);
    const size_t entry = sizeof(sf_grid_entry) + 3 * sizeof(int);
    return (GRID_ENTRIES * entry + NEAR_PAIRS * pair + sizeof(sf_contact)) * network->node_count +
           LEAST_ROOM * pair;
}

size_t sf_simulation_bytes(const sf_model *model, const sf_network *network) {
    // The host keeps the network, the nodes as they come back, and the frame.
    return fixed_bytes(model, network) + list_bytes(network) +
           sizeof(double) * 19 * network->node_count;
}

size_t sf_simulation_gpu_bytes(const sf_model *model, const sf_network *network, bool is_dense) {
    return fixed_bytes(model, network) + list_bytes(network) +
           sf_gpu_filament_bytes(is_dense, sf_model_most_filament_nodes(model)) *
               network->filament_count;
}

static sf_status count_members(sf_backend *backend, const sf_model *model,
                               const sf_network *network, int *member_count, sf_error *error) {
    const size_t least =
        fixed_bytes(model, network) +
        backend->own_bytes(backend, sf_model_most_filament_nodes(model)) * network->filament_count;
    const size_t needed = least + list_bytes(network), left = backend->free_bytes(backend);
    SF_TRY(sf_repeat(error, backend->status, &backend->error));
    if (left < needed)
        return SF_FAIL(error, SF_FAILED,
                       "too little memory on the GPU: one realization needs about %zu bytes, and "
                       "%zu are free; " SF_MEMORY_ADVICE,
                       needed, left);
    const size_t fit = left / (least + HEADROOM * list_bytes(network));
    const size_t most = MOST_BATCH_NODES / network->node_count;
    const int count = (int)(fit < most ? fit : most);
    *member_count = count > 1 ? count : 1;
    return SF_OK;
}

sf_status sf_simulation_capacity(const sf_model *model, const sf_compute *compute,
                                 int *member_count, sf_error *error) {
    sf_compute resolved = compute ? *compute : (sf_compute){0};
    SF_TRY(sf_compute_resolve(&resolved, error));
    sf_network network;
    SF_TRY(sf_network_build(model, 0, &network, error));
    sf_backend *backend = NULL;
    sf_status status = sf_backend_open(&resolved, &backend, error);
    if (status == SF_OK) {
        status = count_members(backend, model, &network, member_count, error);
        const sf_status closed = backend->close(backend, status == SF_OK ? error : NULL);
        status = status == SF_OK ? closed : status;
    }
    sf_network_free(&network);
    return status;
}
