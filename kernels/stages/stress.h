// Shearing a member, and measuring its stress. One lane only.
#ifndef SF_STAGES_STRESS_H
#define SF_STAGES_STRESS_H

#include "physics/noise.h"
#include "physics/stress.h"
#include "stages/balance.h"
#include "stages/dynamics.h"

// For each node. The fluid carries it along before the attempt begins, so drag acts on the motion
// relative to the flow. The images move alike, and a map that is one to one makes no crossing.
SF_FUNCTION void follow_flow(const sf_work *work, int node) {
    const double shear = work->members[work->filaments[work->filament_of[node]].member].shear;
    double *own = work->nodes + (size_t)6 * node;
    own[0] += shear * own[1];
    own[3] += shear * own[4];
}

// ---- The virial of a state ---------------------------------------------------------------------

// For each filament: adds the virial of the links that it is the slave of. Contact is then measured
// as at the start of a step.
SF_FUNCTION void weigh_links(const sf_work *work, int index) {
    const sf_filament *filament = &work->filaments[index];
    for (int word = 0; word < own_words(filament); word++)
        own_part(work->start, filament)[word] = own_part(work->nodes, filament)[word];
    for (int end = first_end_of(work, index); end < first_end_of(work, index + 1); end++) {
        const int tie = tie_of_end(work, end);
        if (side_of_end(work, end) != 0 || !is_link(work, tie))
            continue;
        const vec3 offset = offset_of_tie(work, tie_at(work, tie));
        add_virial(link_force(linker_of(work, tie), offset), offset, work->virials[index].at);
    }
}

// For each contact. The first of a slave filament's adds them all to its virial.
SF_FUNCTION void weigh_contacts(const sf_work *work, int first) {
    const int filament = pair_of_contact(work, first)->filament[0];
    for (int index = first, end = end_of_run(work, first); index < end; index++) {
        const sf_contact *contact = &work->contacts[index];
        const vec3 origin =
            vec3_at(work->nodes + (size_t)6 * pair_of_contact(work, index)->element[0]);
        for (int side = 0; side < 2 && contact->load > 0; side++) {
            const pair_side own = side_of_pairs(work, same_index(work->contact_pairs[index]), side);
            const nodal nodes = side_nodes(work, &own), force = element_at(contact->force[side], 0);
            add_nodal_virial(&force, &nodes, origin, work->virials[filament].at);
        }
    }
}

// ---- The virial of a thermal attempt -----------------------------------------------------------
//
// The forces are those that the filaments were last solved with. A stiff contact's exact force can
// be far from that, within a loose tolerance.

SF_INLINE vec3 centre_of(const sf_work *work, int filament) {
    return vec3_at(work->centres + (size_t)3 * filament);
}

// For a force on the first of two filaments.
SF_INLINE void add_between_centres(const sf_work *work, const int filament[2], const int image[3],
                                   vec3 force) {
    const vec3 master = add(centre_of(work, filament[1]), shift_of(work, image, filament[0]));
    add_virial(force, sub(centre_of(work, filament[0]), master), work->virials[filament[0]].at);
}

// For each awake filament: adds the ties that it is the slave of.
SF_FUNCTION void weigh_ties(const sf_work *work, int slot) {
    const int index = work->awake_list[slot];
    for (int end = first_end_of(work, index); end < first_end_of(work, index + 1); end++) {
        const sf_tie *tie = tie_at(work, tie_of_end(work, end));
        if (side_of_end(work, end) == 0)
            add_between_centres(work, tie->filament, tie->image, vec3_at(tie->agreed_force));
    }
}

// For each contact. The first of a slave filament's adds them all.
SF_FUNCTION void weigh_pushes(const sf_work *work, int first) {
    for (int index = first, end = end_of_run(work, first); index < end; index++) {
        const sf_pair *pair = pair_of_contact(work, index);
        add_between_centres(work, pair->filament, pair->image, floats_at(pair->push));
    }
}

// The loads and reactions at an element's first node, or at both of a filament's last, and its
// moments' forces.
SF_INLINE nodal drive_on(const sf_work *work, int element) {
    double force[12] = {0};
    for (int i = 0; i < (work->length[element + 1] == 0 ? 12 : 6); i++) {
        const int unknown = 6 * element + i;
        force[i] = (work->applied ? work->applied[unknown] : 0) + reaction_at(work, unknown);
    }
    const nodal turning = moment_forces(work, element), held = element_at(force, 0);
    return nodal_axpy(1, &turning, &held);
}

// For each awake filament. Loads and supports strain it as the drag does.
SF_FUNCTION void weigh_drive(const sf_work *work, int slot) {
    const int index = work->awake_list[slot];
    const sf_filament *filament = &work->filaments[index];
    for (int node = 0; node + 1 < filament->node_count; node++) {
        const int element = filament->first_node + node;
        const nodal none = nodal_zero(), drive = drive_on(work, element);
        const nodal opposed = nodal_axpy(-0.5, &drive, &none);
        for (int half = 0; half < 2; half++) {
            const nodal place = element_at(half ? work->nodes : work->start, element);
            add_nodal_virial(&opposed, &place, centre_of(work, index), work->virials[index].at);
        }
    }
}

// For each awake filament of a dynamic run, before its motion is advanced. Inertia adds the rate at
// which the moment of its momentum falls.
SF_FUNCTION void weigh_inertia(const sf_work *work, int slot) {
    const int index = work->awake_list[slot];
    const sf_filament *filament = &work->filaments[index];
    const double time_step = work->members[filament->member].time_step;
    for (int after = 0; after < 2; after++) {
        const double *state = after ? work->nodes : work->start;
        const double rate = (after ? 1 : -1) * filament->mass_per_length / time_step;
        vec3 momentum = vec3_zero(), centre = vec3_zero();
        double length = 0;
        for (int node = 0; node + 1 < filament->node_count; node++) {
            const int element = filament->first_node + node;
            double speed[12];
            for (int i = 0; i < 12; i++)
                speed[i] = after ? advanced_motion(work, time_step, 6 * element + i).velocity
                                 : work->velocity[6 * element + i];
            const nodal velocity = element_at(speed, 0), nodes = element_at(state, element);
            for (int g = 0; g < ELEMENT_POINTS; g++) {
                const shape at = shape_position(element_point(g), work->length[element]);
                const double ds = element_weight(g) * work->length[element];
                const vec3 own = scale(rate * ds, interpolate(at, &velocity));
                add_virial(own, interpolate(at, &nodes), work->virials[index].at);
                momentum = add(momentum, own);
                centre = axpy(ds, interpolate(at, &nodes), centre);
                length += ds;
            }
        }
        add_virial(momentum, scale(-1 / length, centre), work->virials[index].at);
    }
}

// ---- The members. These run for each. ----------------------------------------------------------

// The part that is not symmetric has a mean of zero.
SF_INLINE sf_tensor stress_of(const sf_work *work, const sf_member *member) {
    const double per_volume = 1 / (work->period[0] * work->period[1] * work->period[2]);
    sf_tensor sum = {{{0}}};
    for (int k = 0; k < member->filament_count; k++) {
        const sf_tensor *own = &work->virials[work->sorted[member->first_filament + k]];
        for (int i = 0; i < 9; i++)
            sum.at[i / 3][i % 3] +=
                0.5 * per_volume * (own->at[i / 3][i % 3] + own->at[i % 3][i / 3]);
    }
    return sum;
}

// A thermal member keeps the stress of its last step, once it has taken one.
SF_FUNCTION void sum_stress(const sf_work *work, int index) {
    if (work->kT == 0 || work->members[index].step == 0)
        work->stresses[index].now = stress_of(work, &work->members[index]);
}

// After a thermal attempt. Each part of a step counts by its length.
SF_FUNCTION void add_part_stress(const sf_work *work, int index) {
    const sf_member *member = &work->members[index];
    if (member->part == 0 || member->culprit >= 0)
        return;
    const sf_tensor part = stress_of(work, member);
    const bool is_first = part_boundary(member->part, false) == 0;
    for (int i = 0; i < 9; i++) {
        double *now = &work->stresses[index].now.at[i / 3][i % 3];
        *now = (is_first ? 0 : *now) + member->time_step / work->time_step * part.at[i / 3][i % 3];
    }
}

// After a whole step. The mean begins anew after each regular frame.
SF_FUNCTION void average_stress(const sf_work *work, int index) {
    sf_stress *stress = &work->stresses[index];
    const double earlier = (double)(work->members[index].step % work->steps_a_frame);
    for (int i = 0; i < 9 && work->members[index].is_stepping; i++) {
        double *mean = &stress->mean.at[i / 3][i % 3];
        *mean = (earlier * *mean + stress->now.at[i / 3][i % 3]) / (earlier + 1);
    }
}

#endif
