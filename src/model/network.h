// The filaments of one realization: their mesh, their materials and their initial state.
#ifndef SF_MODEL_NETWORK_H
#define SF_MODEL_NETWORK_H

#include "semiflex.h"

typedef struct {
    int group; // index into the configuration's `filaments`
    int first_node;
    int node_count; // at least 2
    double radius;
    double axial_stiffness;   // EA, force
    double bending_stiffness; // EI, force * length^2
    double mass_per_length;   // 0 without a density
    double velocity[3];       // at t = 0

    double drag_across, drag_along; // force / (length * velocity); 0 where no fluid acts
} sf_network_filament;

// Filaments and nodes are in input order.
typedef struct {
    int filament_count;
    int node_count;
    sf_network_filament *filaments;
    double *arc_length;   // [node], rest length from the filament's start
    double *position;     // [node][3]
    double *tangent;      // [node][3], dr/ds by rest length
    unsigned char *fixed; // [node], with bit i set if supports hold unknown i of x y z tx ty tz
} sf_network;

// The same model and realization always give the same network. Threads may call this at once.
sf_status sf_network_build(const sf_model *model, int realization, sf_network *network,
                           sf_error *error);
void sf_network_free(sf_network *network);

// The same at a small part of the cost, for those who read neither positions nor tangents.
sf_status sf_network_lay_out(const sf_model *model, int realization, sf_network *network,
                             sf_error *error);

// An empty network with zeroed room for that many filaments and nodes.
sf_status sf_network_reserve(int filaments, int nodes, sf_network *network, sf_error *error);
sf_status sf_network_copy(const sf_network *from, sf_network *to, sf_error *error);

#endif
