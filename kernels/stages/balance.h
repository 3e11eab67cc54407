// The exact forces on one filament, and what they leave to its supports. One lane only.
#ifndef SF_STAGES_BALANCE_H
#define SF_STAGES_BALANCE_H

#include "physics/moment.h"
#include "stages/atomics.h"
#include "stages/filament_view.h"
#include "stages/group_view.h"
#include "stages/pair_view.h"
#include "stages/tie_view.h"

// ---- Moments -----------------------------------------------------------------------------------

// An element has its first node's, those at its Gauss points, and at a filament's end its last's.
SF_INLINE int moment_count(const sf_work *work, int element) {
    return work->moments ? 1 + ELEMENT_POINTS + (work->length[element + 1] == 0) : 0;
}

SF_INLINE placed_moment moment_at(const sf_work *work, int element, int k) {
    const double u = k == 0 ? 0 : k <= ELEMENT_POINTS ? element_point(k - 1) : 1;
    return place_moment(vec3_at(work->moments + ((size_t)element * (1 + ELEMENT_POINTS) + k) * 3),
                        u, work->length[element]);
}

SF_INLINE nodal moment_forces(const sf_work *work, int element) {
    const nodal nodes = element_at(work->nodes, element);
    nodal force = nodal_zero();
    for (int k = 0; k < moment_count(work, element); k++)
        add_moment_force(moment_at(work, element, k), &nodes, &force);
    return force;
}

// For each awake filament. Its own matrix leaves the moments' stiffness to the rescue.
SF_FUNCTION void turn_loads(const sf_work *work, int slot) {
    const sf_filament *filament = &work->filaments[work->awake_list[slot]];
    double *load = own_part(work->turned_load, filament);
    for (int word = 0; word < own_words(filament); word++)
        load[word] = own_part(work->load, filament)[word];
    for (int node = 0; node + 1 < filament->node_count; node++) {
        const nodal force = moment_forces(work, filament->first_node + node);
        add_nodal(load + (size_t)node * 6, &force, 0);
    }
}

// ---- All forces --------------------------------------------------------------------------------

SF_INLINE axial_values true_tension(const sf_work *work, const sf_filament *filament, int element) {
    const beam b = beam_of(work, filament, element);
    const nodal nodes = element_at(work->nodes, element);
    const slopes s = slopes_of(&nodes, b.length), none = slopes_zero();
    return linearised_tension(b, &s, &none);
}

SF_INLINE void exact_potential(const sf_work *work, const sf_filament *filament, int element,
                               double damping, element_potential *potential) {
    potential_of_element(work, filament, element, true_tension(work, filament, element), damping,
                         true, potential);
}

// What two filaments share counts once in a group.
SF_INLINE double share_of_energy(const sf_work *work, int filament, int other) {
    return working_group(work, other) == working_group(work, filament) ? 0.5 : 1;
}

// Adds the contacts' gradient, and gives their energy.
SF_FUNCTION double add_contact_gradient(const sf_work *work, int index, double *gradient) {
    double energy = 0;
    for (int side = work->side_start[index]; side < work->side_start[index + 1]; side++) {
        const int which = work->side_owners[side] % 2;
        const sf_contact *contact = &work->contacts[work->side_owners[side] / 2];
        const sf_pair *pair = pair_of_contact(work, work->side_owners[side] / 2);
        if (contact->load <= 0)
            continue;
        energy += share_of_energy(work, index, pair->filament[1 - which]) * contact->energy;
        const int node = pair->element[which] - work->filaments[index].first_node;
        for (int i = 0; i < 12; i++)
            gradient[6 * node + i] -= contact->force[which][i];
    }
    return energy;
}

// The same for the ties.
SF_FUNCTION double add_tie_gradient(const sf_work *work, int index, double *gradient) {
    double energy = 0;
    for (int end = first_end_of(work, index); end < first_end_of(work, index + 1); end++) {
        const sf_tie *tie = tie_at(work, tie_of_end(work, end));
        const int side = side_of_end(work, end);
        const tie_action action = action_of_tie(work, tie_of_end(work, end));
        energy += share_of_energy(work, index, filament_beyond(work, end)) * action.energy;
        nodal own = nodal_zero();
        distribute(shape_of_tie(work, tie, side), scale(-1, action.force), &own);
        add_nodal(gradient + (size_t)6 * (tie->element[side] - work->filaments[index].first_node),
                  &own, 0);
    }
    return energy;
}

// Writes minus all forces of the step on a filament, and gives the energy of all but the moments.
SF_ONE_COPY double find_gradient(const sf_work *work, int index, double *gradient) {
    const sf_filament *filament = &work->filaments[index];
    const size_t first = (size_t)filament->first_node * 6;
    double energy = 0;
    for (int i = 0; i < own_words(filament); i++) {
        gradient[i] = -work->load[first + i];
        energy += gradient[i] * (work->nodes[first + i] - work->start[first + i]);
    }
    for (int node = 0; node + 1 < filament->node_count; node++) {
        element_potential potential;
        exact_potential(work, filament, filament->first_node + node, 0, &potential);
        energy += potential.energy;
        const nodal turning = moment_forces(work, filament->first_node + node);
        const nodal net = nodal_axpy(-1, &turning, &potential.gradient);
        add_nodal(gradient + (size_t)node * 6, &net, 0);
    }
    energy += add_contact_gradient(work, index, gradient);
    return energy + add_tie_gradient(work, index, gradient);
}

// For each awake filament.
SF_FUNCTION void find_imbalance(const sf_work *work, int slot) {
    const int index = work->awake_list[slot];
    (void)find_gradient(work, index, own_part(work->imbalance, &work->filaments[index]));
}

// ---- After an attempt --------------------------------------------------------------------------

// For each filament: wakes it if it took part, and has reactions or may be loose.
SF_FUNCTION void wake_supported(const sf_work *work, int index) {
    const sf_filament *filament = &work->filaments[index];
    work->awake[index] = work->members[filament->member].part != 0 &&
                         (filament->fixed != 0 || work->integrator == SF_STATIC);
}

// The equation of a dynamic step was divided by 1 - alpha_f.
SF_INLINE double reaction_at(const sf_work *work, int unknown) {
    return is_held(work, unknown) ? (1 - work->scheme.alpha_f) * work->imbalance[unknown] : 0;
}

// For each awake filament.
SF_FUNCTION void record_reactions(const sf_work *work, int item) {
    const sf_filament *filament = &work->filaments[work->awake_list[thing_of(item)]];
    EACH_SHARE (row, item, filament->node_count) {
        const int first = 6 * (filament->first_node + row);
        double held[6];
        for (int i = 0; i < 6; i++)
            held[i] = reaction_at(work, first + i);
        vec3_put(work->reaction + first, vec3_at(held), 0);
        vec3_put(work->reaction + first + 3,
                 cross(vec3_at(work->nodes + first + 3), vec3_at(held + 3)), 0);
    }
}

// For each awake filament: names it as its member's loose one unless its supports and contacts
// together bar every translation. A rotation may be held by tension alone, and a link tethers it.
SF_FUNCTION void check_hold(const sf_work *work, int slot) {
    const int index = work->awake_list[slot], fixed = work->filaments[index].fixed;
    vec3 barred[3] = {vec3_of(fixed & 1, 0, 0), vec3_of(0, fixed >> 1 & 1, 0),
                      vec3_of(0, 0, fixed >> 2 & 1)}; // the sum of n (x) n over the directions
    for (int side = work->side_start[index]; side < work->side_start[index + 1]; side++) {
        const sf_contact *contact = &work->contacts[work->side_owners[side] / 2];
        const sf_pair *pair = pair_of_contact(work, work->side_owners[side] / 2);
        const bool holds = contact->load > 0 && pair->filament[0] != pair->filament[1];
        for (int axis = 0; axis < 3 && holds; axis++)
            barred[axis] = axpy(contact->normal[axis], vec3_at(contact->normal), barred[axis]);
    }
    if (!is_tied(work, index) && !(dot(barred[0], cross(barred[1], barred[2])) > 1e-10))
        atomic_raise(&work->members[work->filaments[index].member].loose, index);
}

#endif
