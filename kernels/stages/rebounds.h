// The rebounds of an attempt: one at each place where two filaments come closest at its start, if
// they may meet there. They are made in the first iteration, from its contacts. One lane only.
#ifndef SF_STAGES_REBOUNDS_H
#define SF_STAGES_REBOUNDS_H

#include "physics/noise.h"
#include "stages/pair_view.h"
#include "stages/spring_view.h"
#include "stages/tips.h"

// A distance that still falls along a filament by more than this slope is least somewhere else.
#define STEEPEST_APPROACH 0.2

SF_INLINE bool is_at_tip(const sf_work *work, int index, int side) {
    const sf_pair *pair = pair_of_contact(work, index);
    const double u = side ? work->contacts[index].v : work->contacts[index].u;
    return (u == 0 && pair->element[side] == work->filaments[pair->filament[side]].first_node) ||
           (u == 1 && work->length[pair->element[side] + 1] == 0);
}

// For each contact. Leaves in `flags` whether it has a rebound.
SF_FUNCTION void flag_rebound(const sf_work *work, int index) {
    const sf_contact *contact = &work->contacts[index];
    bool is_least = contact->downhill == index;
    for (int side = 0; side < 2 && is_least; side++) {
        const double u = side ? contact->v : contact->u;
        if ((u == 0 || u == 1) && !is_at_tip(work, index, side)) {
            const vec3 heading = direction(point_of_contact(work, index, side).velocity);
            is_least = magnitude(dot(heading, vec3_at(contact->normal))) < STEEPEST_APPROACH;
        }
    }
    work->flags[index] = is_least;
}

// For each rebound, whose contacts are listed in `leader`. Its law must wait for its compliance.
SF_FUNCTION void describe_rebound(const sf_work *work, int place) {
    const int index = work->leader[place];
    const sf_contact *contact = &work->contacts[index];
    const sf_pair *pair = pair_of_contact(work, index);
    sf_rebound rebound = rebound_between(pair, contact->u, contact->v, vec3_at(contact->normal));
    rebound.encounter.radii = radii_of(work, pair);
    rebound.encounter.sine = contact->sine;
    rebound.encounter.tips = is_at_tip(work, index, 0) + is_at_tip(work, index, 1);
    follow_tips(work, &rebound);
    rebound.encounter.distance = distance_of_rebound(work, &rebound);
    work->rebounds[place] = rebound;
}

// Whether the next update may bring a rebound that has no force within its range.
SF_INLINE bool may_rebound(const sf_work *work, int index) {
    if (work->iteration == 1)
        return true;
    const sf_rebound *rebound = rebound_at_tie(work, index);
    double distance = distance_of_rebound(work, rebound);
    for (int side = 0; side < 2; side++)
        if (work->awake[rebound->tie.filament[side]])
            distance -= likely_move(work, rebound->tie.filament[side]);
    return rebound_force(&rebound->law, distance, 0) > 0;
}

// Takes a rebound's spring, which is attached.
SF_INLINE void aim_rebound_spring(const sf_work *work, sf_spring *spring) {
    const sf_rebound *rebound = rebound_at_tie(work, spring->source);
    memcpy(spring->axis.heading, rebound->normal, sizeof rebound->normal);
    spring->axis.length = distance_of_rebound(work, rebound);
}

// The counter has no room for both elements, so the master goes into the key.
SF_INLINE double draw_rebound(const sf_work *work, const sf_tie *tie) {
    const sf_member *member = &work->members[work->filaments[tie->filament[0]].member];
    const uint64_t master = (uint64_t)(tie->element[1] - member->first_node);
    const sf_draw draw = {key_with(work->seed, master),
                          member->realization,
                          SF_STREAM_REBOUNDS,
                          (uint64_t)member->step,
                          member->part,
                          (uint32_t)(tie->element[0] - member->first_node)};
    return exponential(&draw);
}

// For each spring of the first iteration, once its sides know their compliance.
SF_FUNCTION void set_rebound_law(const sf_work *work, int index) {
    const sf_spring *spring = &work->springs[index];
    if (spring->kind != SF_SPRING_REBOUND)
        return;
    sf_rebound *rebound = rebound_at_tie(work, spring->source);
    if (rebound->encounter.radii == 0)
        return;
    const double compliance =
        work->sides[spring->side[0]].compliance + work->sides[spring->side[1]].compliance;
    rebound->law = rebound_of(&work->contact, rebound->encounter, work->kT, greater(compliance, 0),
                              draw_rebound(work, &rebound->tie));
}

#endif
