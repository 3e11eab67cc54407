// A pair of elements as the physics sees it.
#ifndef SF_STAGES_PAIR_VIEW_H
#define SF_STAGES_PAIR_VIEW_H

#include "physics/contact.h"
#include "physics/separation.h"
#include "stages/ahead.h"
#include "stages/atomics.h"
#include "stages/box.h"
#include "stages/gather.h"

// In `proven`, for any shares.
#define ALWAYS_SAFE 2.0

SF_INLINE double radii_of(const sf_work *work, const sf_pair *pair) {
    return work->filaments[pair->filament[0]].radius + work->filaments[pair->filament[1]].radius;
}

SF_INLINE void forget_spring(sf_pair *pair) {
    pair->agreed_force = 0;
    pair->push[0] = pair->push[1] = pair->push[2] = 0;
    pair->compliance[0] = pair->compliance[1] = 0;
}

SF_INLINE void set_close(const sf_work *work, int index, bool close) {
    sf_pair *pair = &work->pairs[index];
    if (close == pair->close)
        return;
    pair->close = close;
    if (!close)
        forget_spring(pair);
    atomic_flip(work->close_by_slave, index);
    atomic_flip(work->close_by_master, work->master_place[index]);
}

SF_INLINE void put_floats(float *to, vec3 v) {
    for (int axis = 0; axis < 3; axis++)
        to[axis] = (float)first_lane(component(v, axis));
}

SF_INLINE vec3 floats_at(const float *from) {
    return vec3_of(splat(from[0]), splat(from[1]), splat(from[2]));
}

// On the slave.
SF_INLINE vec3 net_force_of(const sf_contact *contact) {
    return contact->load > 0 ? add(vec3_at(contact->force[0]), vec3_at(contact->force[0] + 6))
                             : vec3_zero();
}

SF_INLINE sf_pair *pair_of_contact(const sf_work *work, int contact) {
    return &work->pairs[work->contact_pairs[contact]];
}

// If a contact is the first of its slave filament's, the end of those; otherwise itself.
SF_INLINE int end_of_run(const sf_work *work, int first) {
    const int filament = pair_of_contact(work, first)->filament[0];
    if (first > 0 && pair_of_contact(work, first - 1)->filament[0] == filament)
        return first;
    int end = first;
    while (end < work->contact_count && pair_of_contact(work, end)->filament[0] == filament)
        end++;
    return end;
}

// For a kernel that is at a place in a list of pairs, and will read the elements' part of `array`
// as well as their nodes. A slave is mostly the same as the one before.
SF_INLINE void fetch_pairs_ahead(const sf_work *work, const int *list, int count, int place,
                                 const double *array) {
    if (place + 2 * AHEAD >= count)
        return;
    FETCH_AHEAD(work->pairs[list[place + 2 * AHEAD]]);
    const sf_pair *pair = &work->pairs[list[place + AHEAD]];
    fetch_ahead(work->nodes + (size_t)6 * pair->element[1], sizeof(double[12]));
    fetch_ahead(array + (size_t)6 * pair->element[1], sizeof(double[12]));
    FETCH_AHEAD(work->length[pair->element[1]]);
    FETCH_AHEAD(work->filaments[pair->filament[1]].radius);
    FETCH_AHEAD(work->progress[pair->filament[1]].share);
}

// One side of a pair in each lane.
typedef struct {
    indices element;
    real length;
    vec3 shift; // to the image that the other side meets
} pair_side;

SF_INLINE pair_side side_of_pairs(const sf_work *work, indices pairs, int side) {
    pair_side s;
    s.shift = vec3_zero();
    EACH_LANE (lane) {
        const sf_pair *pair = &work->pairs[pairs.at[lane]];
        s.element.at[lane] = pair->element[side];
        if (side == 1 && is_shifted(pair->image))
            set_shift(work, pair->image, strain_at(work, pair->filament[0]), lane, &s.shift);
    }
    s.length = gather(work->length, 1, s.element);
    return s;
}

SF_INLINE nodal side_nodes(const sf_work *work, const pair_side *side) {
    nodal nodes = gather_element(work->nodes, side->element);
    nodes.at[0] = add(nodes.at[0], side->shift);
    nodes.at[2] = add(nodes.at[2], side->shift);
    return nodes;
}

SF_INLINE curve side_curve(const sf_work *work, indices pairs, int side) {
    const pair_side s = side_of_pairs(work, pairs, side);
    const nodal nodes = side_nodes(work, &s);
    return curve_of(&nodes, s.length);
}

// One side's closest point, in every lane.
SF_INLINE curve_point point_of_contact(const sf_work *work, int contact, int side) {
    const curve line = side_curve(work, same_index(work->contact_pairs[contact]), side);
    return curve_at(&line, splat(side ? work->contacts[contact].v : work->contacts[contact].u));
}

// With a share of its update.
SF_INLINE moving_curve moving_side(const sf_work *work, indices pairs, int side, real share) {
    const pair_side s = side_of_pairs(work, pairs, side);
    const nodal nodes = side_nodes(work, &s), update = gather_element(work->update, s.element);
    moving_curve moving = {curve_of(&nodes, s.length), curve_of(&update, s.length)};
    SF_UNROLL
    for (int i = 0; i < 4; i++)
        moving.motion.point[i] = scale(share, moving.motion.point[i]);
    return moving;
}

// The paper's cuts move with the master's ends, and its forces leave that motion out: they are not
// the gradient of an energy. With endpoint contact the line force has no edge that the cuts must
// follow, so they stay where they were at the start of the step, and each step has a potential.
SF_INLINE void load_segmenter(const sf_work *work, const sf_pair *pair, vec3 shift, segmenter *s) {
    s->is_near[0] = s->is_near[1] = false;
    if (!work->contact.segmentation)
        return;
    const double *nodes = work->contact.endpoints ? work->start : work->nodes;
    const sf_filament *master = &work->filaments[pair->filament[1]];
    const nodal slave = element_at(nodes, pair->element[0]);
    s->slave_length = splat(work->length[pair->element[0]]);
    s->slave = curve_of(&slave, s->slave_length);
    s->reach = radii_of(work, pair) + work->contact.smoothing_gap;
    for (int end = 0; end < 2; end++) {
        const size_t node = master->first_node + end * (master->node_count - 1);
        s->end[end] = add(vec3_at(nodes + 6 * node), shift);
        s->end_tangent[end] = vec3_at(nodes + 6 * node + 3);
        s->is_near[end] = end_is_near(s, end, 0, 1);
    }
}

// The same pair in every lane.
SF_FUNCTION void load_element_pair(const sf_work *work, int index, element_pair *elements) {
    const sf_pair *pair = &work->pairs[index];
    elements->radii = radii_of(work, pair);
    elements->reach = elements->radii + work->contact.smoothing_gap;
    for (int side = 0; side < 2; side++) {
        const sf_filament *filament = &work->filaments[pair->filament[side]];
        const pair_side s = side_of_pairs(work, same_index(index), side);
        contact_element *element = &elements->side[side];
        element->nodes = side_nodes(work, &s);
        element->length = s.length;
        element->line = curve_of(&element->nodes, s.length);
        element->has_end[0] = pair->element[side] == filament->first_node;
        element->has_end[1] =
            pair->element[side] == filament->first_node + filament->node_count - 2;
        if (side == 1)
            load_segmenter(work, pair, s.shift, &elements->cuts);
    }
}

#endif
