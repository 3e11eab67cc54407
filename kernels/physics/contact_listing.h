// Noting each point of a contact, for the output. The code is left out of builds with lanes.
#ifndef SF_PHYSICS_CONTACT_LISTING_H
#define SF_PHYSICS_CONTACT_LISTING_H

#include "physics/contact_point.h"

// Of two lines, in radians.
SF_INLINE double angle_between(vec3 one, vec3 other) {
    return atan2(first_lane(length_of(cross(one, other))), fabs(first_lane(dot(one, other))));
}

SF_FUNCTION void list_point(const contact_point *p, double radii, repulsion r, fade f,
                            sf_listed_kind kind, double weight, point_list *list) {
    if (!any_lane(f.value * r.force != 0) || list->count++ >= list->room)
        return;
    const vec3 push = axpy(f.value * r.force / p->distance, p->offset,
                           scale(-r.energy * f.slope, p->target.velocity));
    const double sign = any_lane(r.force < 0) ? -1 : 1;
    sf_listed_point *point = &list->points[list->count - 1];
    point->kind = kind;
    point->u[p->side] = first_lane(p->u);
    point->u[1 - p->side] = first_lane(p->v);
    vec3_put(point->position, axpy(splat(p->side == 0), p->offset, p->target.position), 0);
    vec3_put(point->normal, scale(splat(p->side == 0 ? sign : -sign), direction(push)), 0);
    point->gap = first_lane(p->distance) - radii;
    point->angle = angle_between(p->heading, p->target.velocity);
    point->force = sign * first_lane(length_of(push));
    point->weight = weight;
}

// As add_point. `weight` is the rest length that the point stands for, which `r` includes.
SF_INLINE void add_listed_point(const element_pair *pair, const contact_point *p, repulsion r,
                                fade f, sf_listed_kind kind, real weight, contact_sum *sum) {
    add_point(pair, p, r, f, sum);
    if (SF_LANES == 1 && sum->list)
        list_point(p, pair->radii, r, f, kind, first_lane(weight), sum->list);
}

#endif
