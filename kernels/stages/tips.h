// Placing a rebound beside a tip; see physics/approach.h. One lane only.
#ifndef SF_STAGES_TIPS_H
#define SF_STAGES_TIPS_H

#include "physics/approach.h"
#include "stages/tie_view.h"

// In halos: how far along a filament a tip can matter within a step.
#define TIP_REACH 4

// The rest length from one side's point to its filament's start, negative, or to its end. It is
// followed no further than `reach`.
SF_INLINE double way_to_tip(const sf_work *work, const sf_tie *tie, int side, int step,
                            double reach) {
    const sf_filament *filament = &work->filaments[tie->filament[side]];
    const int last = filament->first_node + (step > 0 ? filament->node_count - 2 : 0);
    int element = tie->element[side];
    double way = (step > 0 ? 1 - tie->u[side] : tie->u[side]) * work->length[element];
    while (element != last && way < reach) {
        element += step;
        way += work->length[element];
    }
    return step * lesser(way, reach);
}

// The thermal forces alone move it. The whole free move would hold forces that links and contacts
// are about to cancel.
SF_INLINE moving_stretch stretch_round(const sf_work *work, const sf_tie *tie, int side,
                                       double reach) {
    const int element = tie->element[side];
    const double length = work->length[element];
    const nodal nodes = element_at(work->nodes, element);
    const nodal move = element_at(work->thermal_move, element);
    const shape at = shape_position(tie->u[side], length);
    const shape along = shape_velocity(tie->u[side], length);
    const moving_stretch piece = {side ? vec3_zero() : offset_of_tie(work, tie),
                                  scale(1 / length, interpolate(along, &nodes)),
                                  interpolate(at, &move),
                                  scale(1 / length, interpolate(along, &move)),
                                  way_to_tip(work, tie, side, -1, reach),
                                  way_to_tip(work, tie, side, 1, reach)};
    return piece;
}

// Moves one side's point along its filament.
SF_INLINE void slide_point(const sf_work *work, sf_tie *tie, int side, double arc_length) {
    const sf_filament *filament = &work->filaments[tie->filament[side]];
    int element = tie->element[side];
    double rest = tie->u[side] * work->length[element] + arc_length;
    while (rest < 0 && element > filament->first_node)
        rest += work->length[--element];
    while (rest > work->length[element] && work->length[element + 1] > 0)
        rest -= work->length[element++];
    tie->element[side] = element;
    tie->u[side] = clamp_unit(rest / work->length[element]);
}

// The part of the points' relative move that leads round the tips.
SF_INLINE vec3 move_round_tips(const moving_stretch piece[2], const approach *met, vec3 normal) {
    vec3 move = sub(axpy(met->arc_length[0], piece[0].turn, piece[0].move),
                    axpy(met->arc_length[1], piece[1].turn, piece[1].move));
    move = axpy(-dot(move, normal), normal, move);
    for (int side = 0; side < 2; side++)
        if (!met->is_at_end[side])
            move = axpy(-dot(move, piece[side].tangent), piece[side].tangent, move);
    return move;
}

// If a tip is near, moves a rebound to where the thermal move makes the filaments meet.
SF_FUNCTION void follow_tips(const sf_work *work, sf_rebound *rebound) {
    sf_tie *tie = &rebound->tie;
    sf_encounter *e = &rebound->encounter;
    const double reach = TIP_REACH * (work->filaments[tie->filament[0]].halo +
                                      work->filaments[tie->filament[1]].halo);
    bool has_near_tip = false;
    for (int k = 0; k < 4; k++)
        has_near_tip |= magnitude(way_to_tip(work, tie, k / 2, k % 2 ? 1 : -1, reach)) < reach;
    if (!has_near_tip)
        return;
    const moving_stretch piece[2] = {stretch_round(work, tie, 0, reach),
                                     stretch_round(work, tie, 1, reach)};
    const approach met = first_approach(piece, e->radii);
    if (!(magnitude(met.arc_length[0]) < reach && magnitude(met.arc_length[1]) < reach))
        return; // nearly parallel, and closest beyond the stretches
    const vec3 normal = direction(met.offset);
    for (int side = 0; side < 2; side++)
        slide_point(work, tie, side, met.arc_length[side]);
    vec3_put(rebound->normal, normal, 0);
    e->tips = met.is_at_end[0] + met.is_at_end[1];
    if (e->tips > 0)
        e->detour = length_of(move_round_tips(piece, &met, normal)) /
                    greater(length_of(met.offset), e->radii);
}

#endif
