// The list of links, and their springs. One lane only.
#ifndef SF_STAGES_LINKS_H
#define SF_STAGES_LINKS_H

#include "physics/noise.h"
#include "stages/limits.h"
#include "stages/spring_view.h"
#include "stages/tie_view.h"

// For each site: whether it is a link's slave.
SF_FUNCTION void flag_slave(const sf_work *work, int site) {
    work->flags[site] = work->bonds[site].partner > site;
}

// For each link, whose slaves are listed in `awake_ties`.
SF_FUNCTION void describe_link(const sf_work *work, int index) {
    const sf_bond *bond = &work->bonds[work->awake_ties[index]];
    sf_link link;
    memset(&link, 0, sizeof link);
    link.kind = bond->kind;
    memcpy(link.tie.image, bond->image, sizeof link.tie.image);
    for (int side = 0; side < 2; side++) {
        link.site[side] = side ? bond->partner : work->awake_ties[index];
        link.tie.element[side] = work->sites[link.site[side]].element;
        link.tie.u[side] = work->sites[link.site[side]].u;
        link.tie.filament[side] = work->filament_of[link.tie.element[side]];
    }
    work->links[index] = link;
}

// For each link, before an attempt. Backward Euler cools a stiff link as it does a short bend. One
// end is therefore moved at random by the link's own thermal stretch, which restores its variance
// at any step; see add_bending_noise.
SF_FUNCTION void jitter_link(const sf_work *work, int index) {
    sf_link *link = &work->links[index];
    const sf_member *member = &work->members[work->filaments[link->tie.filament[0]].member];
    const sf_draw draw = {
        work->seed,       member->realization,
        SF_STREAM_JITTER, (uint64_t)member->step,
        member->part,     2 * (uint32_t)(link->site[0] - work->site_start[member->first_node])};
    double normal[4];
    normal_pairs(&draw, 2, normal);
    const double deviation = sqrt(work->kT / linker_of(work, index)->stiffness);
    vec3_put(link->jitter, scale(deviation, vec3_at(normal)), 0);
}

// Three directions at right angles, the first along the offset if it has a length.
SF_INLINE void choose_axes(vec3 offset, vec3 axis[3]) {
    axis[0] = square(offset) > SF_TINY ? direction(offset) : vec3_of(1, 0, 0);
    const bool is_upright = magnitude(axis[0].z) > 0.7;
    axis[1] = direction(cross(axis[0], vec3_of(is_upright, 0, !is_upright)));
    axis[2] = cross(axis[0], axis[1]);
}

// Takes the first of a link's springs, which is attached. It lies along the link, and the other two
// resist its turning.
SF_INLINE void aim_link_springs(const sf_work *work, sf_spring springs[LINK_SPRINGS]) {
    const sf_tie *tie = tie_at(work, springs->source);
    const vec3 offset = span_of_link(work, springs->source);
    vec3 axis[LINK_SPRINGS];
    choose_axes(offset, axis);
    const sf_linker *linker = linker_of(work, springs->source);
    const double distance = length_of(offset), tension = -dot(vec3_at(tie->agreed_force), axis[0]);
    const double turning = greater(stiffness_under(linker, tension, distance),
                                   work->iteration < FIRST_SOFTENING ? 0 : -INFINITY);
    sf_spring spring = springs[0];
    spring.axis.length = linker->length;
    for (int k = 0; k < LINK_SPRINGS; k++) {
        vec3_put(spring.axis.heading, axis[k], 0);
        spring.axis.force = k == 0 ? -link_tension(linker, distance) : 0;
        spring.axis.stiffness = k == 0 ? linker->stiffness : turning;
        springs[k] = spring;
    }
}

#endif
