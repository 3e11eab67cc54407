// Turning contacts into springs: one for each patch of contact, and each that may form. One lane
// only.
//
// A patch that lies across a node is shared by several pairs of elements. Its halves push in
// different directions, and as springs of their own they would resist sliding, which the whole does
// not. So each contact follows the falling distance to the patch's leader, which carries them all.
#ifndef SF_STAGES_SPRINGS_H
#define SF_STAGES_SPRINGS_H

#include "physics/spring.h"
#include "stages/filament_view.h"
#include "stages/pair_view.h"
#include "stages/spring_view.h"

#include <stdlib.h>

// In reaches. A longer patch bends along its length, and gets a spring for each element.
#define LONGEST_PATCH 10

// Sliding is modelled in a crossing steeper than this sine, which has just moved by more than so
// many tolerances, if each iteration would otherwise leave this share of the error.
#define LEAST_SLIDING_SINE 0.1
#define SLIDING_MOVE 5
#define SLOW_SLIDING 0.2

// Whether a closest point at u sits on the node towards the element `step` further on.
SF_INLINE bool leans_towards(double u, int step) {
    return step == 0 || (step == -1 && u < 1e-6) || (step == 1 && u > 1 - 1e-6);
}

// A contact with a force is within reach, even if the search for its closest points says otherwise.
SF_INLINE double spring_distance(const sf_work *work, int index) {
    const sf_contact *contact = &work->contacts[index];
    const double reach = radii_of(work, pair_of_contact(work, index)) + work->contact.smoothing_gap;
    return contact->load > 0 ? lesser(contact->distance, reach) : contact->distance;
}

SF_INLINE bool is_lower(const sf_work *work, int index, int other) {
    const double own = spring_distance(work, index), others = spring_distance(work, other);
    return own < others || (own == others && index < other);
}

SF_INLINE bool is_across_a_node(const sf_work *work, int index, int other) {
    const sf_pair *pair = pair_of_contact(work, index), *next = pair_of_contact(work, other);
    const sf_contact *contact = &work->contacts[index];
    const int step = next->element[0] - pair->element[0];
    if (!leans_towards(contact->u, step) ||
        !leans_towards(contact->v, next->element[1] - pair->element[1]) ||
        !is_same_image(pair->image, next->image))
        return false;
    const double along = fabs(step + work->contacts[other].u - contact->u);
    return contact->load <= 0 ||
           along * work->length[next->element[0]] <
               LONGEST_PATCH * (radii_of(work, pair) + work->contact.smoothing_gap);
}

// For each contact. Those of two filaments are in order, so its neighbours are near in the list.
SF_FUNCTION void find_downhill(const sf_work *work, int index) {
    sf_contact *contact = &work->contacts[index];
    contact->downhill = index;
    if (fabs(contact->u - 0.5) < 0.499 && fabs(contact->v - 0.5) < 0.499)
        return;
    const int slave = pair_of_contact(work, index)->element[0];
    for (int step = -1; step <= 1; step += 2)
        for (int other = index + step; other >= 0 && other < work->contact_count; other += step) {
            if (abs(pair_of_contact(work, other)->element[0] - slave) > 1)
                break;
            if (is_across_a_node(work, index, other) && is_lower(work, other, contact->downhill))
                contact->downhill = other;
        }
}

// Whether a contact is a plain crossing that is still on the move, and whose sliding would slow the
// iteration down. A tilt's compliance is estimated from a long beam's.
SF_INLINE bool needs_slide(const sf_work *work, int index) {
    const sf_contact *contact = &work->contacts[index];
    const sf_pair *pair = pair_of_contact(work, index);
    if (work->iteration < FIRST_SOFTENING || contact->load <= 0 ||
        contact->sine < LEAST_SLIDING_SINE || contact->census.end_contacts > 0 ||
        !(contact->u * contact->v > 0) || contact->u == 1 || contact->v == 1)
        return false;
    double to_move = 0, to_tilt = 0, moved = 0;
    for (int which = 0; which < 2; which++) {
        if (!work->awake[pair->filament[which]])
            return false;
        const double compliance = pair->compliance[which];
        const double stiffness = work->filaments[pair->filament[which]].bending_stiffness;
        to_move += compliance;
        to_tilt += compliance / (stiffness * stiffness);
        moved = greater(moved, work->moved[pair->element[which]]);
    }
    const double force = pair->agreed_force < 0 ? contact->load : pair->agreed_force;
    // The square of the share of the error that each iteration would leave, and its cube.
    const double loss =
        force * force * to_move / (contact->sine * contact->sine * SLOW_SLIDING * SLOW_SLIDING);
    return moved > SLIDING_MOVE * work->tolerance && 0.5 * loss * loss * loss * to_tilt > 1;
}

// For each contact. Leaves in `flags` the number of its springs, of which it has none unless it
// leads a patch that the update may bring within reach. In the first iteration a rebound does that.
SF_FUNCTION void count_springs(const sf_work *work, int index) {
    int leader = index;
    while (work->contacts[leader].downhill != leader)
        leader = work->contacts[leader].downhill;
    work->leader[index] = leader;
    sf_pair *pair = pair_of_contact(work, index);
    double within = radii_of(work, pair) + work->contact.smoothing_gap;
    for (int side = 0; side < 2 && !(work->has_rebounds && work->iteration == 1); side++)
        within += work->awake[pair->filament[side]] ? likely_move(work, pair->filament[side]) : 0;
    work->flags[index] = leader == index && spring_distance(work, index) <= within;
    pair->is_in_doubt = false;
    if (!work->flags[index] || work->iteration == 1)
        forget_spring(pair);
    else if (needs_slide(work, index))
        work->flags[index] += 2;
}

// Adds up the patch's force and stiffness, and notes its heading and its place in the list.
SF_INLINE patch gather_patch(const sf_work *work, sf_spring *spring) {
    const sf_pair *pair = pair_of_contact(work, spring->source);
    const int filament = pair->filament[0];
    int first = spring->source;
    while (first > 0 && pair_of_contact(work, first - 1)->filament[0] == filament)
        first--;
    vec3 net = vec3_zero();
    double load = 0, core_load = 0, stiffness = 0;
    spring->first_member = work->contact_count;
    spring->last_member = -1;
    for (int k = first;
         k < work->contact_count && pair_of_contact(work, k)->filament[0] == filament; k++) {
        const sf_contact *member = &work->contacts[k];
        if (work->leader[k] != spring->source || member->load <= 0)
            continue;
        net = add(net, net_force_of(member));
        load += member->load;
        core_load += member->core_load;
        stiffness += member->stiffness;
        spring->first_member = k < spring->first_member ? k : spring->first_member;
        spring->last_member = k;
    }
    // The forces of a patch that wraps round its neighbour can cancel.
    const double force = greater(length_of(net), 0.5 * load);
    put_floats(spring->heading,
               load > 0 ? scale(1 / force, net) : vec3_at(work->contacts[spring->source].normal));
    const patch sum = {radii_of(work, pair),
                       spring_distance(work, spring->source),
                       work->contacts[spring->source].sine,
                       force,
                       load > 0 ? force * (core_load / load) : 0,
                       stiffness};
    return sum;
}

SF_INLINE sf_slide slide_of(const sf_work *work, const sf_spring *gap) {
    const sf_contact *contact = &work->contacts[gap->source];
    const vec3 normal = vec3_at(contact->normal);
    sf_slide slide = {gap->agreed_force, contact->distance, 0, 0, {0, 0}, {0, 0}};
    vec3 tangent[2];
    for (int which = 0; which < 2; which++) {
        const curve_point p = point_of_contact(work, gap->source, which);
        tangent[which] = direction(p.velocity);
        slide.curvature[which] = dot(p.acceleration, normal) / square(p.velocity);
        slide.lever[which] = length_of(p.velocity) / 3;
    }
    slide.cosine = dot(tangent[0], tangent[1]);
    slide.sine = dot(normal, cross(tangent[0], tangent[1]));
    return slide;
}

SF_INLINE void make_gap_spring(const sf_work *work, int contact, sf_spring *spring) {
    spring->kind = SF_SPRING_GAP;
    spring->source = contact;
    const sf_pair *pair = pair_of_contact(work, spring->source);
    const patch now = gather_patch(work, spring);
    spring->exact_force = now.force;
    spring->law = fit_spring(&work->contact, now);
    spring->agreed_force = pair->agreed_force < 0 ? now.force : pair->agreed_force;
    attach_spring(work, pair->filament, pair->compliance[0], pair->compliance[1], spring);
}

// For each contact. Leaves each spring's two filaments in `flags`.
SF_FUNCTION void make_springs(const sf_work *work, int contact) {
    const int first = work->spring_start[contact], count = work->spring_start[contact + 1] - first;
    sf_spring *springs = work->springs + first;
    for (int k = 0; k < count; k++) {
        if (k == 0)
            make_gap_spring(work, contact, springs);
        else
            springs[k] = springs[0];
        springs[k].kind = (sf_spring_kind)k;
        enlist_spring(work, first + k);
    }
    if (count > 1)
        springs[SF_SPRING_SIDEWAYS].slide = slide_of(work, springs);
}

#endif
