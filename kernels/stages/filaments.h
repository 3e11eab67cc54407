// The kernels that walk along awake filaments, one in each lane: loads, Newton's matrix, its
// solution, and the bounds on where that takes them.
#ifndef SF_STAGES_FILAMENTS_H
#define SF_STAGES_FILAMENTS_H

#include "physics/noise.h"
#include "stages/atomics.h"
#include "stages/limits.h"
#include "stages/pack.h"

// ---- Loads -------------------------------------------------------------------------------------

// Adds the thermal forces to `load`.
SF_FUNCTION void draw_loads(const sf_work *work, int item) {
    const pack p = pack_of(work, item);
    const pack_material material = material_of(work, &p);
    node_vector start = gather_node(work->start, nodes_in_row(&p, 0));
    for (int row = 0; row < p.longest; row++) {
        const indices elements = nodes_in_row(&p, row);
        sf_draw draw[SF_LANES];
        EACH_LANE (lane) {
            const sf_member *member = &work->members[p.filament[lane]->member];
            const sf_draw own = {
                work->seed,        member->realization,
                SF_STREAM_THERMAL, (uint64_t)member->step,
                member->part,      (uint32_t)(elements.at[lane] - member->first_node)};
            draw[lane] = own;
        }
        vec3 noise[ELEMENT_POINTS];
        element_noise(draw, noise);
        const nodal nodes = next_element(work->start, &p, row, &start);
        const beam b = beam_in_row(work, &p, &material, row);
        nodal force = thermal_force(material.fluid, work->kT, b.length, &nodes, noise);
        if (work->corrects_bending) {
            EACH_LANE (lane)
                draw[lane].stream = SF_STREAM_BENDING;
            element_noise(draw, noise);
            add_bending_noise(b, work->kT, &nodes, noise, &force);
        }
        EACH_LANE (lane)
            if (has_element(&p, lane, row))
                add_nodal(work->load + (size_t)elements.at[lane] * 6, &force, lane);
    }
}

// ---- Newton's matrix, without contact ----------------------------------------------------------

SF_INLINE void hold_front(const sf_work *work, const pack *p, int row, band_front *front) {
    const indices nodes = nodes_in_row(p, row);
    SF_UNROLL
    for (int i = 0; i < 6; i++) {
        double stiffness[SF_LANES], lag[SF_LANES];
        SF_ROLLED
        for (int lane = 0; lane < SF_LANES; lane++) {
            stiffness[lane] = hold_stiffness(work, 6 * nodes.at[lane] + i);
            lag[lane] = lag_of(work, 6 * nodes.at[lane] + i);
        }
        const real hold = pick(p->elements >= row, load_lanes(stiffness), splat(0));
        front->matrix[i][i] += hold;
        front->force.at[i] += hold * load_lanes(lag);
    }
}

// An idle lane's node gets the identity and no force.
SF_INLINE void load_front(const sf_work *work, const pack *p, int row, band_front *front) {
    const mask present = p->elements >= row;
    const node_vector load = gather_node(present_load(work), nodes_in_row(p, row));
    SF_UNROLL
    for (int i = 0; i < 6; i++) {
        front->force.at[i] += pick(present, load.at[i], splat(0));
        front->matrix[i][i] += pick(present, splat(0), splat(1));
    }
    if (work->fixed)
        hold_front(work, p, row, front);
}

// Gives the lanes whose matrix is not positive definite.
SF_FUNCTION mask assemble_and_factor(const sf_work *work, const pack *p, real damping) {
    const pack_material material = material_of(work, p);
    node_vector node = gather_node(work->nodes, nodes_in_row(p, 0));
    node_vector start_node = gather_node(work->start, nodes_in_row(p, 0));
    band_front front;
    memset(&front, 0, sizeof front);
    mask failed = splat(0) > 0;
    for (int row = 0;; row++) {
        load_front(work, p, row, &front);
        if (row == p->longest)
            return failed | band_pivot(&front, band_row(p->band, row));
        const beam b = beam_in_row(work, p, &material, row);
        const nodal nodes = next_element(work->nodes, p, row, &node);
        const nodal start = next_element(work->start, p, row, &start_node);
        const axial_values tension = held_tension(work, nodes_in_row(p, row));
        element_potential element;
        step_potential(b, drag_in_row(p, &material, row), &start, &nodes, tension, damping, false,
                       &element);
        failed |= band_eliminate(&element, &front, band_row(p->band, row));
    }
}

// Leaves each filament's factor L in the band, with L^-1 times the force on it. A filament that
// buckles has an indefinite matrix, and gets a multiple of its drag added.
SF_FUNCTION void factor_filaments(const sf_work *work, int item) {
    const pack p = pack_of(work, item);
    real damping = splat(0);
    for (;;) {
        const mask failed = assemble_and_factor(work, &p, damping) & (damping < MOST_DAMPING);
        if (!any_lane(failed))
            break;
        damping = pick(failed, more_damping(damping), damping);
    }
    EACH_LANE (lane) {
        p.progress[lane]->damping = LANE(damping, lane);
        p.progress[lane]->doubt = 0;
    }
}

// ---- Its solution ------------------------------------------------------------------------------

SF_INLINE void put_tension(const sf_work *work, int element, const axial_values *tension,
                           int lane) {
    for (int k = 0; k < 3; k++)
        work->tension[(size_t)element * 3 + k] = LANE(tension->at[k], lane);
}

SF_INLINE void put_row(const sf_work *work, const pack *p, int row, const node_vector *update,
                       const axial_values *tension) {
    const indices nodes = nodes_in_row(p, row);
    EACH_LANE (lane) {
        if (has_element(p, lane, row - 1))
            put_node(work->update, nodes.at[lane], update, lane);
        if (tension && has_element(p, lane, row))
            put_tension(work, nodes.at[lane], tension, lane);
    }
}

// An update that is not finite gets an infinite correction, and is wiped.
SF_INLINE void report_updates(const sf_work *work, const pack *p, update_size size) {
    real largest_move = splat(0);
    EACH_LANE (lane)
        LANE(largest_move, lane) = p->filament[lane]->largest_move;
    const real correction = correction_of(size), share = trusted_share(size, largest_move);
    const mask bits = bits_of(share);
    for (int lane = 0; lane < SF_LANES && lane < p->used; lane++) {
        p->progress[lane]->correction = LANE(correction, lane);
        p->progress[lane]->share = LANE(share, lane);
        p->progress[lane]->share_bits = LANE(bits, lane);
        if (LANE(share, lane) == 0)
            clear_words(own_part(work->update, p->filament[lane]), p->filament[lane]);
    }
}

// Substitutes backward for the update, and finds its size and the tension that it predicts.
SF_FUNCTION void solve_filaments(const sf_work *work, int item) {
    const pack p = pack_of(work, item);
    const pack_material material = material_of(work, &p);
    node_vector next_node = gather_node(work->nodes, nodes_in_row(&p, p.longest));
    node_vector next = band_substitute(band_row(p.band, p.longest), NULL);
    put_row(work, &p, p.longest, &next, NULL);
    update_size size = {splat(0), splat(0), splat(0)};
    for (int row = p.longest - 1; row >= 0; row--) {
        const node_vector node = gather_node(work->nodes, nodes_in_row(&p, row));
        const node_vector own = band_substitute(band_row(p.band, row), &next);
        const nodal nodes = join_nodes(&node, &next_node), update = join_nodes(&own, &next);
        const beam b = beam_in_row(work, &p, &material, row);
        const slopes s = slopes_of(&nodes, b.length), change = slopes_of(&update, b.length);
        axial_values tension = linearised_tension(b, &s, &change);
        if (work->has_foresight) {
            const axial_values foreseen = held_tension(work, nodes_in_row(&p, row));
            for (int k = 0; k < 3; k++)
                tension.at[k] += foreseen.at[k];
        }
        put_row(work, &p, row, &own, &tension);
        add_to_size(&update, pick(p.elements > row, b.length, splat(0)), &size);
        next = own;
        next_node = node;
    }
    report_updates(work, &p, size);
}

// One node of the forward substitution, which takes the place of the one before. A filament's last
// node must be rounded alike whether or not a longer one shares its pack, so there is one copy.
SF_ONE_COPY void step_forward(const pack *p, int row, node_vector force, node_vector *before) {
    if (row > 0)
        carry_forward(band_row(p->band, row - 1), false, before, &force);
    divide_forward(band_row(p->band, row), false, force.at);
    *before = force;
}

// Adds a node's force to those that the band has been solved forward for.
SF_INLINE void add_forward(const pack *p, int row, node_vector force, node_vector *before) {
    double *own = band_row(p->band, row);
    step_forward(p, row, force, before);
    SF_UNROLL
    for (int i = 0; i < 6; i++)
        band_set(own, BAND_VECTOR + i, band_get(own, BAND_VECTOR + i) + before->at[i]);
}

// Likewise for the backward substitution. An idle lane's solution is zero.
SF_ONE_COPY void step_backward(const sf_work *work, const pack *p, int row, node_vector *next) {
    node_vector v = gather_node(work->thermal_move, nodes_in_row(p, row));
    SF_UNROLL
    for (int i = 0; i < 6; i++)
        v.at[i] = pick(p->elements >= row, v.at[i], splat(0));
    *next = solve_backward(band_row(p->band, row), v, row < p->longest ? next : NULL);
}

SF_INLINE void put_thermal_move(const sf_work *work, const pack *p, int row,
                                const node_vector *move) {
    EACH_LANE (lane)
        if (has_element(p, lane, row - 1))
            put_node(work->thermal_move, p->first_node[lane] + row, move, lane);
}

// A move that turns a tangent too far comes from a matrix that is nearly singular, and is not made.
SF_INLINE void load_drift(const sf_work *work, const pack *p, drag fluid, int row,
                          const nodal *moved) {
    node_vector node = gather_node(work->start, nodes_in_row(p, row));
    const nodal start = next_element(work->start, p, row, &node);
    const nodal force = drift_force(fluid, length_in_row(work, p, row), &start, moved);
    const real turn = greater(square(moved->at[1]), square(moved->at[3]));
    EACH_LANE (lane)
        if (has_element(p, lane, row) && LANE(turn, lane) < LARGEST_TURN * LARGEST_TURN)
            add_nodal(work->load + (size_t)(p->first_node[lane] + row) * 6, &force, lane);
}

// Finds the move that the noise alone would cause, which does not depend on how the step is solved.
// Its thermal drift is added to `load`, for the iterations that follow the first.
SF_FUNCTION void solve_noise(const sf_work *work, int item) {
    const pack p = pack_of(work, item);
    const drag fluid = material_of(work, &p).fluid;
    node_vector move = {{splat(0)}};
    for (int row = 0; row <= p.longest; row++) {
        step_forward(&p, row, thermal_load(work, &p, row), &move);
        put_thermal_move(work, &p, row, &move);
    }
    for (int row = p.longest; row >= 0; row--) {
        const node_vector next = move;
        step_backward(work, &p, row, &move);
        put_thermal_move(work, &p, row, &move);
        const nodal moved = join_nodes(&move, &next);
        if (work->corrects_step && row < p.longest)
            load_drift(work, &p, fluid, row, &moved);
    }
}

// The first update turns a filament so far that most of the second would go to mending it. So the
// forces that it is about to cause are added beforehand, and the tension among them is left in
// `tension`. An update that is not trusted foretells nothing.
SF_FUNCTION void foresee_forces(const sf_work *work, int item) {
    const pack p = pack_of(work, item);
    const pack_material material = material_of(work, &p);
    real trust = splat(0);
    EACH_LANE (lane)
        LANE(trust, lane) = p.progress[lane]->share == 1 && p.progress[lane]->damping == 0;
    node_vector node = gather_node(work->nodes, nodes_in_row(&p, 0));
    node_vector update_node = gather_node(work->update, nodes_in_row(&p, 0));
    node_vector waiting = {{splat(0)}}, before = waiting;
    for (int row = 0; row < p.longest; row++) {
        const indices elements = nodes_in_row(&p, row);
        const beam b = beam_in_row(work, &p, &material, row);
        const nodal nodes = next_element(work->nodes, &p, row, &node);
        const nodal update = next_element(work->update, &p, row, &update_node);
        const slopes s = slopes_of(&nodes, b.length), change = slopes_of(&update, b.length);
        axial_values added = turning_tension(b, &s, &change), turned = held_tension(work, elements);
        for (int k = 0; k < 3; k++) {
            added.at[k] = pick(trust > 0, added.at[k], splat(0));
            turned.at[k] = pick((trust > 0) & (p.elements > row), turned.at[k], splat(0));
        }
        const nodal force = second_order_force(b, &s, &change, added, turned);
        SF_UNROLL
        for (int i = 0; i < 6; i++)
            waiting.at[i] += component(force.at[i / 3], i % 3);
        add_forward(&p, row, waiting, &before);
        SF_UNROLL
        for (int i = 0; i < 6; i++)
            waiting.at[i] = component(force.at[2 + i / 3], i % 3);
        EACH_LANE (lane)
            if (has_element(&p, lane, row))
                put_tension(work, elements.at[lane], &added, lane);
    }
    add_forward(&p, p.longest, waiting, &before);
}

// ---- Where it leads ----------------------------------------------------------------------------

// The squares of how far a node is from its anchor, and from where it was last sighted. On the way
// back to the start, the first is that of the end that is further.
typedef struct {
    real drift, step;
} node_way;

SF_INLINE node_way sight_node(const sf_work *work, const pack *p, int row,
                              const node_vector *node) {
    const indices nodes = nodes_in_row(p, row);
    const vec3 position = vec3_of(node->at[0], node->at[1], node->at[2]);
    const vec3 anchor = gather_vec3(work->anchor, 3, nodes);
    node_way way = {square(sub(position, anchor)),
                    square(sub(position, gather_vec3(work->sighted, 3, nodes)))};
    if (work->search == SF_SEARCH_NET_PATH)
        way.drift = greater(way.drift, square(sub(gather_vec3(work->start, 6, nodes), anchor)));
    EACH_LANE (lane)
        if (has_element(p, lane, row - 1))
            vec3_put(work->sighted + (size_t)nodes.at[lane] * 3, position, lane);
    return way;
}

// `far` is the most that the element may get from its anchored chord.
SF_INLINE void widen_envelope(const sf_work *work, int element, double far, double skin) {
    const float envelope = rounded_up(far + 0.75 * skin);
    work->widening[element] =
        rounded_up(work->widening[element] + ((double)envelope - work->envelope[element]));
    work->envelope[element] = envelope;
    work->has_strayed[element] = 1;
    atomic_add(work->tally, 1);
}

// Tallies the elements that may leave the envelopes that the list of near pairs was made for, and
// widens those.
SF_FUNCTION void bound_elements(const sf_work *work, int item) {
    const pack p = pack_of(work, item);
    real share = splat(0), reach = splat(0);
    EACH_LANE (lane) {
        LANE(share, lane) = p.progress[lane]->share;
        LANE(reach, lane) = reach_of(work, p.filament[lane]);
    }
    node_vector node = gather_node(work->nodes, nodes_in_row(&p, 0));
    node_vector update_node = gather_node(work->update, nodes_in_row(&p, 0));
    node_way way = sight_node(work, &p, 0, &node);
    for (int row = 0; row < p.longest; row++) {
        const real length = length_in_row(work, &p, row);
        const nodal nodes = next_element(work->nodes, &p, row, &node);
        const nodal update = next_element(work->update, &p, row, &update_node);
        const curve now = curve_of(&nodes, length), motion = curve_of(&update, length);
        const node_way next = sight_node(work, &p, row + 1, &node);
        real halo = splat(0);
        for (int lane = 0; lane < SF_LANES && work->search == SF_SEARCH_REBOUNDS; lane++)
            LANE(halo, lane) = halo_of(p.filament[lane], p.first_node[lane] + row);
        const real move = move_of(&motion, share);
        const real girth = girth_of(&now, greater(move, halo), reach);
        // Only the pairs that truly meet matter on the way back, and its drift holds its move.
        const real bulk = work->search == SF_SEARCH_NET_PATH
                              ? girth_of(&now, curve_hull_radius(&motion), reach)
                              : girth;
        const real far = bulk + 0.5 * work->link_reach + root(greater(way.drift, next.drift));
        const real step = root(greater(way.step, next.step));
        EACH_LANE (lane)
            if (has_element(&p, lane, row)) {
                const int element = p.first_node[lane] + row;
                work->travel[element] = rounded_up(work->travel[element] + LANE(step, lane));
                work->extent[element] = rounded_up(work->travel[element] + LANE(girth, lane));
                work->moved[element] = (float)LANE(move, lane);
                if (LANE(far, lane) > work->envelope[element])
                    widen_envelope(work, element, LANE(far, lane), p.filament[lane]->skin);
            }
        way = next;
    }
}

#endif
