// Awake filaments side by side, one in each lane, and walking along them.
#ifndef SF_STAGES_PACK_H
#define SF_STAGES_PACK_H

#include "stages/filament_view.h"

// A lane whose filament is shorter than the longest one idles on its last node. Spare lanes at the
// end of the list repeat its last filament, and write nothing.
typedef struct {
    const sf_filament *filament[SF_LANES];
    sf_convergence *progress[SF_LANES];
    int first_node[SF_LANES], last_node[SF_LANES];
    int used;    // lanes
    int longest; // in elements
    real elements;
    double *band;
} pack;

SF_INLINE pack pack_of(const sf_work *work, int item) {
    const indices slots = places_of(item, work->awake_count);
    pack p;
    p.elements = splat(0);
    EACH_LANE (lane) {
        const int index = work->awake_list[slots.at[lane]];
        p.filament[lane] = &work->filaments[index];
        p.progress[lane] = &work->progress[index];
        p.first_node[lane] = p.filament[lane]->first_node;
        p.last_node[lane] = p.first_node[lane] + p.filament[lane]->node_count - 1;
        LANE(p.elements, lane) = p.filament[lane]->node_count - 1;
    }
    p.used = work->awake_count - item * SF_LANES;
    p.longest = p.filament[0]->node_count - 1;
    p.band = band_of(work, item * SF_LANES);
    return p;
}

SF_INLINE bool has_element(const pack *p, int lane, int row) {
    return lane < p->used && p->first_node[lane] + row < p->last_node[lane];
}

SF_INLINE indices nodes_in_row(const pack *p, int row) {
    indices nodes;
    EACH_LANE (lane) {
        const int node = p->first_node[lane] + row;
        nodes.at[lane] = node < p->last_node[lane] ? node : p->last_node[lane];
    }
    return nodes;
}

// Filaments' materials and their members' time steps.
typedef struct {
    real axial_stiffness, bending_stiffness;
    drag fluid;
} pack_material;

SF_INLINE pack_material material_of(const sf_work *work, const pack *p) {
    pack_material m = {splat(0), splat(0), {splat(0), splat(0)}};
    EACH_LANE (lane) {
        LANE(m.axial_stiffness, lane) = p->filament[lane]->axial_stiffness;
        LANE(m.bending_stiffness, lane) = p->filament[lane]->bending_stiffness;
        const drag own =
            drag_of(p->filament[lane], work->members[p->filament[lane]->member].time_step);
        LANE(m.fluid.across, lane) = first_lane(own.across);
        LANE(m.fluid.along, lane) = first_lane(own.along);
    }
    return m;
}

SF_INLINE real length_in_row(const sf_work *work, const pack *p, int row) {
    return pick(p->elements > row, gather(work->length, 1, nodes_in_row(p, row)), splat(1));
}

// An idle lane gets an element of no stiffness and no drag, which adds nothing.
SF_INLINE beam beam_in_row(const sf_work *work, const pack *p, const pack_material *m, int row) {
    const mask present = p->elements > row;
    const beam b = {length_in_row(work, p, row), pick(present, m->axial_stiffness, splat(0)),
                    pick(present, m->bending_stiffness, splat(0))};
    return b;
}

SF_INLINE drag drag_in_row(const pack *p, const pack_material *m, int row) {
    const mask present = p->elements > row;
    const drag d = {pick(present, m->fluid.across, splat(0)),
                    pick(present, m->fluid.along, splat(0))};
    return d;
}

// A node's load without what is applied to it; zero in an idle lane. With inertia the load holds
// the last step's motion too, and nothing of it counts.
SF_INLINE node_vector thermal_load(const sf_work *work, const pack *p, int row) {
    const indices nodes = nodes_in_row(p, row);
    node_vector load = gather_node(work->load, nodes), applied = {{splat(0)}};
    if (work->applied)
        applied = gather_node(work->applied, nodes);
    const mask counts = (p->elements >= row) & (splat(work->integrator == SF_BROWNIAN) > 0);
    SF_UNROLL
    for (int i = 0; i < 6; i++)
        load.at[i] = pick(counts, load.at[i] - applied.at[i], splat(0));
    return load;
}

// Walks along an array of six numbers a node, reading each node once.
SF_INLINE nodal next_element(const double *array, const pack *p, int row, node_vector *node) {
    const node_vector first = *node;
    *node = gather_node(array, nodes_in_row(p, row + 1));
    return join_nodes(&first, node);
}

#endif
