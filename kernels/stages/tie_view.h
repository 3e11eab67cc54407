// A tie as the physics sees it, and the ties of one filament. One lane only.
#ifndef SF_STAGES_TIE_VIEW_H
#define SF_STAGES_TIE_VIEW_H

#include "physics/link.h"
#include "physics/rebound.h"
#include "stages/box.h"
#include "stages/filament_view.h"

// ---- Geometry ----------------------------------------------------------------------------------

SF_INLINE vec3 point_on(const sf_work *work, int element, double u) {
    const nodal nodes = element_at(work->nodes, element);
    return interpolate(shape_position(u, work->length[element]), &nodes);
}

SF_INLINE vec3 shift_of(const sf_work *work, const int image[3], int filament) {
    vec3 shift;
    set_shift(work, image, strain_at(work, filament), 0, &shift);
    return shift;
}

// From the master's point to the slave's.
SF_INLINE vec3 offset_of_tie(const sf_work *work, const sf_tie *tie) {
    const vec3 master = add(point_on(work, tie->element[1], tie->u[1]),
                            shift_of(work, tie->image, tie->filament[0]));
    return sub(point_on(work, tie->element[0], tie->u[0]), master);
}

// How the offset depends on one side's nodal vectors.
SF_INLINE shape shape_of_tie(const sf_work *work, const sf_tie *tie, int side) {
    shape weights = shape_position(tie->u[side], work->length[tie->element[side]]);
    for (int i = 0; side == 1 && i < 4; i++)
        weights.at[i] = -weights.at[i];
    return weights;
}

// Its law is left to the caller.
SF_INLINE sf_rebound rebound_between(const sf_pair *pair, double u, double v, vec3 normal) {
    sf_rebound rebound;
    memset(&rebound, 0, sizeof rebound);
    memcpy(rebound.tie.element, pair->element, sizeof pair->element);
    memcpy(rebound.tie.filament, pair->filament, sizeof pair->filament);
    memcpy(rebound.tie.image, pair->image, sizeof pair->image);
    rebound.tie.u[0] = u;
    rebound.tie.u[1] = v;
    vec3_put(rebound.normal, normal, 0);
    return rebound;
}

// ---- The exact terms, by the number of a tie ---------------------------------------------------

SF_INLINE const sf_linker *linker_of(const sf_work *work, int index) {
    return &work->linkers[work->links[index].kind];
}

// The offset that a link's spring feels.
SF_INLINE vec3 span_of_link(const sf_work *work, int index) {
    return sub(offset_of_tie(work, tie_at(work, index)), vec3_at(work->links[index].jitter));
}

SF_INLINE double distance_of_rebound(const sf_work *work, const sf_rebound *rebound) {
    return dot(offset_of_tie(work, &rebound->tie), vec3_at(rebound->normal));
}

typedef struct {
    double energy;
    vec3 force; // on the slave
} tie_action;

SF_INLINE tie_action action_of_tie(const sf_work *work, int index) {
    if (is_link(work, index)) {
        const vec3 span = span_of_link(work, index);
        const tie_action pull = {link_energy(linker_of(work, index), length_of(span)),
                                 link_force(linker_of(work, index), span)};
        return pull;
    }
    const sf_rebound *rebound = rebound_at_tie(work, index);
    const repulsion r = rebound_at(&rebound->law, distance_of_rebound(work, rebound));
    const tie_action push = {r.energy, scale(r.force, vec3_at(rebound->normal))};
    return push;
}

// Its energy's Hessian by the offset; see link_hessian for `geometric`. False if it is all zero.
SF_INLINE bool hessian_of_tie(const sf_work *work, int index, double geometric,
                              double hessian[3][3]) {
    if (is_link(work, index)) {
        const vec3 span = span_of_link(work, index);
        for (int i = 0; i < 9; i++)
            hessian[i / 3][i % 3] =
                link_hessian(linker_of(work, index), span, geometric, i / 3, i % 3);
        return true;
    }
    const sf_rebound *rebound = rebound_at_tie(work, index);
    const repulsion r = rebound_at(&rebound->law, distance_of_rebound(work, rebound));
    for (int i = 0; i < 9; i++)
        hessian[i / 3][i % 3] = r.stiffness * rebound->normal[i / 3] * rebound->normal[i % 3];
    return r.stiffness > 0;
}

// Whether it joined its filaments when they were last solved. Most rebounds do not.
SF_INLINE bool is_engaged(const sf_work *work, int index) {
    return is_link(work, index) || square(vec3_at(tie_at(work, index)->agreed_force)) > 0;
}

// ---- A filament's ends of ties -----------------------------------------------------------------

SF_INLINE int tie_of_end(const sf_work *work, int end) {
    return work->end_owners[end] / 2;
}

SF_INLINE int side_of_end(const sf_work *work, int end) {
    return work->end_owners[end] % 2;
}

SF_INLINE int filament_beyond(const sf_work *work, int end) {
    return tie_at(work, tie_of_end(work, end))->filament[1 - side_of_end(work, end)];
}

#endif
