// The points of the contacts that carry a force, for a frame. One lane only.
#ifndef SF_STAGES_CONTACT_LIST_H
#define SF_STAGES_CONTACT_LIST_H

#include "stages/pair_view.h"
#include "stages/tie_view.h"

// For each contact. Leaves the number of its points in `flags`, and writes those that it has room
// for. It runs without room and then with it, so the very same code counts and writes.
SF_FUNCTION void list_contact_points(const sf_work *work, int index) {
    const sf_contact *contact = &work->contacts[index];
    const int first = work->point_start[index], room = work->point_start[index + 1] - first;
    point_list list = {room > 0 ? work->points + first : NULL, room, 0};
    if (contact->load > 0) {
        element_pair pair;
        load_element_pair(work, work->contact_pairs[index], &pair);
        contact_sum sum = empty_sum(vec3_zero());
        sum.list = &list;
        sf_contact_census census;
        add_contact(&work->contact, &pair, &contact->zone, whole_contact(), &sum, &census);
    }
    const sf_pair *pair = pair_of_contact(work, index);
    for (int k = 0; k < room; k++)
        for (int side = 0; side < 2; side++)
            list.points[k].element[side] = pair->element[side];
    work->flags[index] = list.count;
}

// For each rebound, after its attempt. Most have no force.
SF_FUNCTION void list_rebound(const sf_work *work, int place) {
    const sf_rebound *rebound = &work->rebounds[place];
    const sf_tie *tie = &rebound->tie;
    sf_listed_point point;
    memset(&point, 0, sizeof point);
    point.kind = SF_LISTED_REBOUND;
    point.gap = distance_of_rebound(work, rebound);
    vec3 heading[2];
    for (int side = 0; side < 2; side++) {
        const int element = point.element[side] = tie->element[side];
        const nodal nodes = element_at(work->nodes, element);
        heading[side] = interpolate(shape_velocity(tie->u[side], work->length[element]), &nodes);
        point.u[side] = tie->u[side];
        point.gap -= work->filaments[tie->filament[side]].radius;
    }
    vec3_put(point.position, point_on(work, tie->element[0], tie->u[0]), 0);
    memcpy(point.normal, rebound->normal, sizeof point.normal);
    point.angle = angle_between(heading[0], heading[1]);
    point.force = length_of(vec3_at(tie->agreed_force));
    work->points[place] = point;
}

#endif
