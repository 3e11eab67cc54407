// The narrow phase, in lanes: which near pairs are close, where they touch, and with what force.
#ifndef SF_STAGES_CONTACTS_H
#define SF_STAGES_CONTACTS_H

#include "physics/stretch.h"
#include "stages/filament_view.h"
#include "stages/pair_view.h"

SF_INLINE real radii_of_pairs(const sf_work *work, indices pairs) {
    real radii = splat(0);
    EACH_LANE (lane)
        LANE(radii, lane) = radii_of(work, &work->pairs[pairs.at[lane]]);
    return radii;
}

SF_INLINE real shares_of(const sf_work *work, indices pairs, int side) {
    real share = splat(0);
    EACH_LANE (lane)
        LANE(share, lane) = work->progress[work->pairs[pairs.at[lane]].filament[side]].share;
    return share;
}

// A sleeping filament has moved on since its travel was last found.
SF_INLINE void note_distance(const sf_work *work, int index, double distance) {
    const sf_pair *pair = &work->pairs[index];
    if (work->awake[pair->filament[0]] && work->awake[pair->filament[1]])
        work->near_by_slave[index].distance =
            work->near_by_master[work->master_place[index]].distance = rounded_down(
                distance + work->travel[pair->element[0]] + work->travel[pair->element[1]]);
}

SF_INLINE void fetch_candidate_ahead(const sf_work *work, int place) {
    fetch_pairs_ahead(work, work->candidates, work->candidate_count, place, work->update);
    if (place + 2 * AHEAD >= work->candidate_count)
        return;
    FETCH_AHEAD(work->master_place[work->candidates[place + 2 * AHEAD]]);
    FETCH_AHEAD(work->near_by_master[work->master_place[work->candidates[place + AHEAD]]]);
}

SF_INLINE real halos_of(const sf_work *work, indices pairs) {
    real halos = splat(0);
    EACH_LANE (lane) {
        const sf_pair *pair = &work->pairs[pairs.at[lane]];
        for (int side = 0; side < 2; side++)
            LANE(halos, lane) +=
                halo_of(&work->filaments[pair->filament[side]], pair->element[side]);
    }
    return halos;
}

// A pair is close unless one plane keeps it out of reach on all of its update's way, and beyond the
// halos at its start. For any other pair that plane has proved the path safe and the force at its
// end zero.
SF_FUNCTION void screen_candidates(const sf_work *work, int item) {
    const indices places = places_of(item, work->candidate_count);
    const indices pairs = look_up(work->candidates, places);
    EACH_LANE (lane)
        fetch_candidate_ahead(work, places.at[lane]);
    const moving_curve slave = moving_side(work, pairs, 0, shares_of(work, pairs, 0));
    const moving_curve master = moving_side(work, pairs, 1, shares_of(work, pairs, 1));
    const real radii = radii_of_pairs(work, pairs);
    const real reach = radii + work->contact.smoothing_gap + work->margin;
    const vec3 apart = closest_on_chords(&slave.start, &master.start).offset;
    const real kept = swept_clearance(&slave, &master, direction(apart));
    const real distance = length_of(apart);
    real room = kept;
    if (work->search == SF_SEARCH_REBOUNDS)
        room = lesser(kept, clearance(&slave.start, &master.start, direction(apart)) -
                                halos_of(work, pairs));
    EACH_LANE (lane) {
        set_close(work, pairs.at[lane], !(LANE(room, lane) > LANE(reach, lane)));
        note_distance(work, pairs.at[lane], LANE(distance, lane));
        work->proven[2 * (size_t)places.at[lane]] =
            LANE(kept, lane) > CLOSEST_APPROACH * LANE(radii, lane) ? ALWAYS_SAFE : -1;
    }
}

// Finds the closest points, for the springs, and the stretches that can touch, for the forces.
SF_FUNCTION void locate_contacts(const sf_work *work, int item) {
    const indices places = places_of(item, work->contact_count);
    const indices pairs = look_up(work->contact_pairs, places);
    EACH_LANE (lane)
        fetch_pairs_ahead(work, work->contact_pairs, work->contact_count, places.at[lane],
                          work->nodes);
    const curve slave = side_curve(work, pairs, 0), master = side_curve(work, pairs, 1);
    const real radii = radii_of_pairs(work, pairs);

    const closest nearest = closest_on_curves(&slave, &master);
    const real distance = length_of(nearest.offset);
    const vec3 normal = scale(1 / (distance + SF_TINY), nearest.offset);
    const vec3 along_slave = curve_at(&slave, nearest.u).velocity;
    const vec3 along_master = curve_at(&master, nearest.v).velocity;
    const real sine = root(square(cross(along_slave, along_master)) /
                           (square(along_slave) * square(along_master)));

    const stretch_pair line =
        stretches_within(&slave, &master, radii + work->contact.smoothing_gap, whole_elements());
    const real core_distance = work->contact.core * radii;
    stretch_pair core = stretches_within(&slave, &master, core_distance, line);
    // The core has far more points than line contact, so a long stretch is worth a closer look.
    const mask is_long =
        (core.slave.to - core.slave.from) * length_of(curve_chord(&slave)) > 8 * radii;
    if (any_lane(is_long))
        core.slave = long_stretch_within(&slave, &master, core_distance, core, is_long);
    EACH_LANE (lane) {
        sf_contact *contact = &work->contacts[places.at[lane]];
        contact->u = LANE(nearest.u, lane);
        contact->v = LANE(nearest.v, lane);
        contact->distance = LANE(distance, lane);
        vec3_put(contact->normal, normal, lane);
        contact->sine = LANE(sine, lane);
        contact->zone.line_from = LANE(line.slave.from, lane);
        contact->zone.line_to = LANE(line.slave.to, lane);
        contact->zone.core_from = LANE(core.slave.from, lane);
        contact->zone.core_to = LANE(core.slave.to, lane);
        contact->zone.master_from = LANE(line.master.from, lane);
        contact->zone.master_to = LANE(line.master.to, lane);
    }
}

SF_INLINE bool may_touch(const sf_contact *contact) {
    return contact->zone.line_from <= contact->zone.line_to;
}

// Sets the forces and the census of `result` to a part of a contact's.
SF_INLINE void integrate_into(const sf_work *work, int index, contact_part part,
                              sf_contact *result) {
    const sf_contact *contact = &work->contacts[index];
    sf_contact_census census = {0, 0, 0, 0, 0};
    result->energy = result->load = result->core_load = result->stiffness = 0;
    if (may_touch(contact)) {
        element_pair pair;
        load_element_pair(work, work->contact_pairs[index], &pair);
        contact_sum sum = empty_sum(vec3_at(contact->normal));
        add_contact(&work->contact, &pair, &contact->zone, part, &sum, &census);
        result->energy = sum_lanes(sum.energy);
        result->load = sum_lanes(sum.load);
        result->core_load = sum_lanes(sum.core_load);
        result->stiffness = sum_lanes(sum.stiffness);
        SF_UNROLL
        for (int i = 0; i < 12; i++) {
            result->force[0][i] = sum_lanes(component(sum.force[0].at[i / 3], i % 3));
            result->force[1][i] = sum_lanes(component(sum.force[1].at[i / 3], i % 3));
        }
    }
    result->census = census;
}

SF_FUNCTION void integrate_contact(const sf_work *work, int index) {
    fetch_pairs_ahead(work, work->contact_pairs, work->contact_count, index, work->start);
    integrate_into(work, index, whole_contact(), &work->contacts[index]);
}

#endif
