// How the filaments answer to the springs' forces. The lanes hold neighbouring sides of one
// filament.
//
// A filament with the factor L and the force b moves by L^-T (L^-1 b + sum of force * response), so
// a gap opens by dot products of responses.
#ifndef SF_STAGES_RESPONSES_H
#define SF_STAGES_RESPONSES_H

#include "stages/pair_view.h"
#include "stages/side_view.h"

// How many lanes hold a side, from this one on. It is 0 unless the side is in the first lane.
SF_INLINE int lanes_from(const sf_work *work, int index) {
    const sf_side *side = &work->sides[index];
    const int left = side->first + side->count - index;
    return side->count == 0 || (index - side->first) % SF_LANES ? 0
           : left < SF_LANES                                    ? left
                                                                : SF_LANES;
}

SF_INLINE real response_word(const double *response, int word) {
    return load_lanes(response + (size_t)word * PACK_SIDES);
}

// ---- Gradients ---------------------------------------------------------------------------------

// Of a spring's coordinate at the closest points, by one element's unknowns.
SF_INLINE nodal gradient_at_point(const sf_work *work, const sf_spring *spring, int which) {
    const sf_contact *contact = &work->contacts[spring->source];
    const real u = splat(which ? contact->v : contact->u);
    const real length = splat(work->length[pair_of_contact(work, spring->source)->element[which]]);
    vec3 heading = vec3_at(contact->normal);
    if (spring->kind == SF_SPRING_SIDEWAYS)
        heading = cross(heading, direction(point_of_contact(work, spring->source, which).velocity));
    else
        heading = scale(splat(spring->kind == SF_SPRING_TILT ? 1.0 / 3 : which ? -1 : 1), heading);
    nodal gradient = nodal_zero();
    distribute(spring->kind == SF_SPRING_TILT ? shape_velocity(u, length)
                                              : shape_position(u, length),
               heading, &gradient);
    return gradient;
}

SF_INLINE nodal gradient_at_tie(const sf_work *work, const sf_spring *spring, int which) {
    const sf_tie *tie = tie_at(work, spring->source);
    nodal gradient = nodal_zero();
    distribute(shape_position(splat(tie->u[which]), splat(work->length[tie->element[which]])),
               scale(splat(which ? -1 : 1), vec3_at(spring->axis.heading)), &gradient);
    return gradient;
}

// Adds a side's gradient to zeros, and gives its first node. For the gap of a touching patch it is
// the exact forces, scaled to a unit force, so the spring can cancel them.
SF_FUNCTION int add_gradient(const sf_work *work, int side, int first_node, double *gradient) {
    const sf_spring *spring = spring_of_side(work, side);
    const int which = work->side_owners[side] % 2;
    const bool is_tie = is_of_tie(spring->kind);
    int first = (is_tie ? tie_at(work, spring->source)->element[which]
                        : pair_of_contact(work, spring->source)->element[which]) -
                first_node;
    if (spring->exact_force <= 0 || spring->kind != SF_SPRING_GAP) {
        const nodal unit =
            is_tie ? gradient_at_tie(work, spring, which) : gradient_at_point(work, spring, which);
        SF_UNROLL
        for (int i = 0; i < 12; i++)
            gradient[(size_t)(6 * first + i) * PACK_SIDES] =
                first_lane(component(unit.at[i / 3], i % 3));
        return first;
    }
    const double per_force = 1 / spring->exact_force;
    for (int k = spring->first_member; k <= spring->last_member; k++) {
        if (work->leader[k] != spring->source || work->contacts[k].load <= 0)
            continue;
        const int node = pair_of_contact(work, k)->element[which] - first_node;
        for (int i = 0; i < 12; i++)
            gradient[(size_t)(6 * node + i) * PACK_SIDES] +=
                per_force * work->contacts[k].force[which][i];
        first = node < first ? node : first;
    }
    return first;
}

// ---- Responses ---------------------------------------------------------------------------------

// Finds the responses of so many sides, and gives them times L^-1 b.
SF_INLINE real find_responses(const sf_work *work, int index, int count) {
    const sf_filament *filament = &work->filaments[work->sides[index].filament];
    double *response = response_of(work, index);
    double *band = band_of(work, work->progress[work->sides[index].filament].slot);
    for (int word = 0; word < own_words(filament); word++)
        store_lanes(response + (size_t)word * PACK_SIDES, splat(0));
    int first = filament->node_count;
    for (int lane = 0; lane < count; lane++) {
        const int own = add_gradient(work, index + lane, filament->first_node, response + lane);
        first = own < first ? own : first;
    }
    for (int side = index; side < index + count; side++) {
        work->sides[side].first_node = first;
        work->sides[side].couplings =
            work->response_start[side + 1] - in_whole_packs(work->sides[side].count);
    }
    real sum = splat(0);
    node_vector before = {{splat(0)}};
    for (int node = first; node < filament->node_count; node++) {
        node_vector v;
        SF_UNROLL
        for (int i = 0; i < 6; i++)
            v.at[i] = response_word(response, 6 * node + i);
        solve_forward(band, node, node > first ? &before : NULL, &v);
        before = v;
        SF_UNROLL
        for (int i = 0; i < 6; i++) {
            store_lanes(response + (size_t)(6 * node + i) * PACK_SIDES, v.at[i]);
            sum += v.at[i] * band_word(band_row(band, node), BAND_VECTOR + i, true);
        }
    }
    return sum;
}

// What the gradients of the sides after this one are made from.
SF_INLINE void fetch_sources_ahead(const sf_work *work, int side) {
    fetch_spring_ahead(work, side);
    if (side + 2 * AHEAD >= work->side_count)
        return;
    const sf_spring *later = spring_of_side(work, side + 2 * AHEAD);
    const sf_spring *next = spring_of_side(work, side + AHEAD);
    if (is_of_tie(later->kind))
        FETCH_AHEAD(*tie_at(work, later->source));
    else
        FETCH_AHEAD(work->contacts[later->source]);
    if (!is_of_tie(next->kind))
        FETCH_AHEAD(pair_of_contact(work, next->source)->element);
}

// For each side.
SF_FUNCTION void respond(const sf_work *work, int index) {
    fetch_sources_ahead(work, index);
    const int count = lanes_from(work, index);
    if (count == 0)
        return;
    const real opening = find_responses(work, index, count);
    for (int lane = 0; lane < count; lane++)
        work->openings[index + lane] = LANE(opening, lane);
}

// Between the sides in the lanes from `own` on, and those from `other` on.
SF_INLINE void couple_lanes(const sf_work *work, int own, int other) {
    const sf_side *side = &work->sides[own];
    const double *response = response_of(work, own), *others = response_of(work, other);
    const int others_first = work->sides[other].first_node;
    real sum[SF_LANES];
    EACH_LANE (k)
        sum[k] = splat(0);
    for (int word = 6 * (side->first_node > others_first ? side->first_node : others_first),
             end = own_words(&work->filaments[side->filament]);
         word < end; word++) {
        const real value = response_word(response, word);
        EACH_LANE (k)
            sum[k] += value * others[(size_t)word * PACK_SIDES + k];
    }
    const int own_count = lanes_from(work, own), other_count = lanes_from(work, other);
    for (int k = 0; k < other_count; k++)
        store_lanes(couplings_of(work, other + k) + own - side->first, sum[k]);
    for (int lane = 0; lane < own_count && own != other; lane++)
        EACH_LANE (k)
            couplings_of(work, own + lane)[other + k - side->first] = LANE(sum[k], lane);
}

// For each side: its couplings with those up to itself.
SF_FUNCTION void couple(const sf_work *work, int item) {
    const int index = thing_of(item), first = work->sides[index].first;
    if (lanes_from(work, index) > 0)
        EACH_SHARE (place, item, (index - first) / SF_LANES + 1)
            couple_lanes(work, index, first + place * SF_LANES);
}

// For each awake filament: adds its springs' forces to its own.
SF_FUNCTION void push_filament(const sf_work *work, int slot) {
    const int index = work->awake_list[slot];
    for (int side = work->side_start[index]; side < work->side_start[index + 1]; side += SF_LANES) {
        real force = splat(0);
        for (int lane = 0, count = lanes_from(work, side); lane < count; lane++)
            LANE(force, lane) = work->sides[side + lane].force;
        if (!any_lane(force != 0))
            continue;
        const double *response = response_of(work, side);
        for (int node = work->sides[side].first_node; node < work->filaments[index].node_count;
             node++) {
            double *vector = band_row(band_of(work, slot), node) + (size_t)BAND_VECTOR * SF_TILE;
            SF_UNROLL
            for (int i = 0; i < 6; i++)
                vector[(size_t)i * SF_TILE] +=
                    sum_lanes(force * response_word(response, 6 * node + i));
        }
    }
}

#endif
