// A filament and its update as the physics sees them.
#ifndef SF_STAGES_FILAMENT_VIEW_H
#define SF_STAGES_FILAMENT_VIEW_H

#include "physics/beam.h"
#include "physics/fluid.h"
#include "physics/inertia.h"
#include "stages/gather.h"
#include "stages/limits.h"
#include "stages/supports.h"
#include "stages/team.h"

// A filament's part of an array of six numbers a node.
SF_INLINE double *own_part(double *array, const sf_filament *filament) {
    return array + (size_t)filament->first_node * 6;
}

SF_INLINE int own_words(const sf_filament *filament) {
    return 6 * filament->node_count;
}

// On a GPU, memset would store a byte at a time.
SF_INLINE void clear_words(double *part, const sf_filament *filament) {
    for (int word = 0; word < own_words(filament); word++)
        part[word] = 0;
}

// An item's share of copying a filament's words.
SF_INLINE void copy_words(double *to, const double *from, const sf_filament *filament, int item) {
    EACH_SHARE (word, item, own_words(filament))
        to[word] = from[word];
}

SF_INLINE bool is_link(const sf_work *work, int tie) {
    return tie < work->link_count;
}

SF_INLINE sf_rebound *rebound_at_tie(const sf_work *work, int tie) {
    return &work->rebounds[tie - work->link_count];
}

SF_INLINE sf_tie *tie_at(const sf_work *work, int tie) {
    return is_link(work, tie) ? &work->links[tie].tie : &rebound_at_tie(work, tie)->tie;
}

// A filament has the ties' ends from this up to that of the next.
SF_INLINE int first_end_of(const sf_work *work, int filament) {
    return work->tie_count > 0 ? work->end_start[filament] : 0;
}

SF_INLINE bool is_tied(const sf_work *work, int filament) {
    return first_end_of(work, filament) < first_end_of(work, filament + 1);
}

// The factor of the filament in a slot.
SF_INLINE double *band_of(const sf_work *work, int slot) {
    return work->band + work->band_start[slot / SF_TILE] + slot % SF_TILE;
}

SF_INLINE beam beam_of(const sf_work *work, const sf_filament *filament, int element) {
    const beam b = {splat(work->length[element]), splat(filament->axial_stiffness),
                    splat(filament->bending_stiffness)};
    return b;
}

SF_INLINE drag drag_of(const sf_filament *filament, double time_step) {
    const drag d = {splat(filament->drag_across / time_step),
                    splat(filament->drag_along / time_step)};
    return d;
}

SF_INLINE drag mass_of(const sf_filament *filament) {
    const drag mass = {splat(filament->mass_per_length), splat(filament->mass_per_length)};
    return mass;
}

// What opposes a step's move. Nothing does in a static step, and this only scales its damping.
SF_INLINE drag resistance_of(const sf_work *work, const sf_filament *filament) {
    const double time_step = work->members[filament->member].time_step;
    if (work->integrator == SF_BROWNIAN)
        return drag_of(filament, time_step);
    drag d = {splat(filament->softness), splat(filament->softness)};
    if (work->integrator == SF_DYNAMIC) {
        const rates at_rest = {0, 0}, rate = motion_in_balance(work->scheme, time_step, at_rest, 1);
        const double inertia = filament->mass_per_length * rate.acceleration;
        d.across = splat(inertia + filament->drag_across * rate.velocity);
        d.along = splat(inertia + filament->drag_along * rate.velocity);
    }
    return d;
}

// The loads on the filaments' own equations.
SF_INLINE const double *present_load(const sf_work *work) {
    return work->turned_load ? work->turned_load : work->load;
}

SF_INLINE axial_values held_tension(const sf_work *work, indices elements) {
    const vec3 held = gather_vec3(work->tension, 3, elements);
    const axial_values tension = {{held.x, held.y, held.z}};
    return tension;
}

// The step's potential for one element, without loads and contact. Damping adds to its Hessian.
SF_INLINE void step_potential(beam b, drag fluid, const nodal *start, const nodal *nodes,
                              axial_values tension, real damping, bool is_exact,
                              element_potential *potential) {
    beam_potential(b, nodes, tension, is_exact, potential);
    add_drag(fluid, b.length, start, nodes, 1 + damping, is_exact, potential);
}

// The same for one element in every lane.
SF_INLINE void potential_of_element(const sf_work *work, const sf_filament *filament, int element,
                                    axial_values tension, double damping, bool is_exact,
                                    element_potential *potential) {
    const bool is_static = work->integrator == SF_STATIC;
    const nodal nodes = element_at(work->nodes, element);
    const nodal start = element_at(is_static ? work->nodes : work->start, element);
    step_potential(beam_of(work, filament, element), resistance_of(work, filament), &start, &nodes,
                   tension, splat(damping - is_static), is_exact, potential);
}

// Squares of the largest changes in an update, with a sum that is not finite if any of them is not.
typedef struct {
    real move, turn, checksum;
} update_size;

// A tangent's change counts as a move by how far it moves its control point.
SF_INLINE void add_to_size(const nodal *update, real length, update_size *size) {
    const real shift = greater(square(update->at[0]), square(update->at[2]));
    const real turn = greater(square(update->at[1]), square(update->at[3]));
    size->move = greater(size->move, greater(shift, length * length * (1.0 / 9) * turn));
    size->turn = greater(size->turn, turn);
    size->checksum += square(add(update->at[0], update->at[1]));
}

// The largest nodal correction, on which the tolerance is set.
SF_INLINE real correction_of(update_size size) {
    return pick(size.checksum < INFINITY, root(size.move), splat(INFINITY));
}

// The share of an update over which its linearisation is trusted.
SF_INLINE real trusted_share(update_size size, real largest_move) {
    const real excess = greater(root(size.move) / largest_move, root(size.turn) / LARGEST_TURN);
    return pick(size.checksum < INFINITY, 1 / greater(excess, splat(1)), splat(0));
}

// How far a filament may move when it is next solved for: as far as it last wanted to.
SF_INLINE double likely_move(const sf_work *work, int filament) {
    const double correction = work->progress[filament].correction;
    return fmin(correction, work->filaments[filament].largest_move);
}

// How far from its centreline an element feels contact.
SF_INLINE double reach_of(const sf_work *work, const sf_filament *filament) {
    return filament->radius + 0.5 * (work->contact.smoothing_gap + work->margin);
}

SF_INLINE bool has_tip(const sf_filament *filament, int element) {
    return element == filament->first_node ||
           element == filament->first_node + filament->node_count - 2;
}

// A tip moves further than the middle.
SF_INLINE double halo_of(const sf_filament *filament, int element) {
    return has_tip(filament, element) ? 1.5 * filament->halo : filament->halo;
}

// A bound on how far a share of its update moves any point of an element.
SF_INLINE real move_of(const curve *motion, real share) {
    const real ends = root(greater(square(motion->point[0]), square(motion->point[3])));
    return share * (ends + curve_hull_radius(motion));
}

// A bound on how far from its chord an element and its reach get on the way of that move.
SF_INLINE real girth_of(const curve *now, real move, real reach) {
    return curve_hull_radius(now) + reach + move;
}

#endif
