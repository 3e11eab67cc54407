// The filaments' own part of the stress, for one in each lane; stress.h adds the rest.
#ifndef SF_STAGES_BEAM_STRESS_H
#define SF_STAGES_BEAM_STRESS_H

#include "physics/stress.h"
#include "stages/pack.h"

// For each awake filament: sets its virial to that of its elastic forces.
SF_FUNCTION void weigh_beams(const sf_work *work, int item) {
    const pack p = pack_of(work, item);
    const pack_material material = material_of(work, &p);
    const axial_values unused_tension = {{splat(0), splat(0), splat(0)}};
    real virial[3][3];
    memset(virial, 0, sizeof virial);
    node_vector node = gather_node(work->nodes, nodes_in_row(&p, 0));
    for (int row = 0; row < p.longest; row++) {
        const nodal nodes = next_element(work->nodes, &p, row, &node), none = nodal_zero();
        element_potential potential;
        beam_potential(beam_in_row(work, &p, &material, row), &nodes, unused_tension, false,
                       &potential);
        const nodal force = nodal_axpy(splat(-1), &potential.gradient, &none);
        add_nodal_virial(&force, &nodes, nodes.at[0], virial);
    }
    for (int lane = 0; lane < SF_LANES && lane < p.used; lane++)
        for (int i = 0; i < 9; i++)
            work->virials[p.filament[lane] - work->filaments].at[i / 3][i % 3] =
                LANE(virial[i / 3][i % 3], lane);
}

SF_INLINE drag_moments moments_of(const sf_work *work, const pack *p, drag fluid, vec3 origin) {
    drag_moments sum;
    memset(&sum, 0, sizeof sum);
    node_vector start_node = gather_node(work->start, nodes_in_row(p, 0));
    node_vector node = gather_node(work->nodes, nodes_in_row(p, 0));
    for (int row = 0;; row++) {
        const node_vector load = thermal_load(work, p, row);
        const nodal kicked = join_nodes(&start_node, &load);
        add_kick(sub(kicked.at[0], origin), kicked.at[1], kicked.at[2], kicked.at[3], &sum);
        if (row == p->longest)
            return sum;
        nodal start = next_element(work->start, p, row, &start_node);
        const nodal nodes = next_element(work->nodes, p, row, &node);
        const nodal moved = nodal_axpy(splat(-1), &start, &nodes);
        start.at[0] = sub(start.at[0], origin);
        start.at[2] = sub(start.at[2], origin);
        const real length = length_in_row(work, p, row);
        add_drag_moments(fluid, length, pick(p->elements > row, length, splat(0)), &start, &moved,
                         &sum);
    }
}

// For each awake filament, after a thermal attempt: sets its centre, and its virial to the moment
// of its drag.
SF_FUNCTION void weigh_drag(const sf_work *work, int item) {
    const pack p = pack_of(work, item);
    const drag fluid = material_of(work, &p).fluid;
    const vec3 origin = gather_vec3(work->start, 6, nodes_in_row(&p, 0));
    const drag_moments moments = moments_of(work, &p, fluid, origin);
    const dyadic virial = own_virial(&moments);
    const vec3 when_met = add(origin, centre_when_met(fluid, &moments));
    for (int lane = 0; lane < SF_LANES && lane < p.used; lane++) {
        const ptrdiff_t index = p.filament[lane] - work->filaments;
        vec3_put(work->centres + 3 * index, when_met, lane);
        for (int k = 0; k < 3; k++)
            vec3_put(work->virials[index].at[k], virial.column[k], lane);
    }
}

#endif
