// Inertia: what a dynamic step takes over from the last, and hands on. One lane only. Unless a
// kernel says otherwise, it runs for each awake filament, whose `imbalance` is that at the start.
#ifndef SF_STAGES_DYNAMICS_H
#define SF_STAGES_DYNAMICS_H

#include "stages/filament_view.h"

// The forces that an element's drag and mass oppose to velocities and accelerations.
SF_INLINE nodal resistance_to(const sf_work *work, const sf_filament *filament, int element,
                              const double *velocity, const double *acceleration) {
    const nodal start = element_at(work->start, element);
    const nodal rate[2] = {element_at(velocity, 0), element_at(acceleration, 0)};
    element_potential potential;
    memset(&potential, 0, sizeof potential);
    add_resistance(drag_of(filament, 1), work->length[element], &start, &rate[0], 0, true,
                   &potential);
    add_resistance(mass_of(filament), work->length[element], &start, &rate[1], 0, true, &potential);
    return potential.gradient;
}

// At t = 0 the accelerations follow from the forces. Those of held unknowns are given.
SF_FUNCTION void find_first_acceleration(const sf_work *work, int slot) {
    const sf_filament *filament = &work->filaments[work->awake_list[slot]];
    const sf_member *member = &work->members[filament->member];
    if (member->step > 0 || (member->part & (member->part - 1)) != 0)
        return;
    double *band = band_of(work, slot);
    const double at_rest[12] = {0};
    band_front front;
    memset(&front, 0, sizeof front);
    for (int row = 0; row < filament->node_count; row++) {
        const int node = filament->first_node + row;
        for (int i = 0; i < 6; i++) {
            const double hold = hold_stiffness(work, 6 * node + i);
            front.matrix[i][i] += hold;
            front.force.at[i] +=
                hold * work->acceleration[6 * node + i] - work->imbalance[6 * node + i];
        }
        if (row + 1 == filament->node_count)
            break;
        const nodal start = element_at(work->start, node), none = nodal_zero();
        element_potential element;
        memset(&element, 0, sizeof element);
        add_resistance(mass_of(filament), work->length[node], &start, &none, 1, true, &element);
        element.gradient =
            resistance_to(work, filament, node, work->velocity + (size_t)node * 6, at_rest);
        (void)band_eliminate(&element, &front, band_row(band, row));
    }
    (void)band_pivot(&front, band_row(band, filament->node_count - 1));
    node_vector next = {{0}};
    for (int row = filament->node_count - 1; row >= 0; row--) {
        next = band_substitute(band_row(band, row), row + 1 < filament->node_count ? &next : NULL);
        for (int i = 0, unknown = 6 * (filament->first_node + row); i < 6; i++, unknown++)
            if (!is_held(work, unknown))
                work->acceleration[unknown] = next.at[i];
    }
}

SF_INLINE rates motion_of(const sf_work *work, int unknown) {
    const rates now = {work->velocity[unknown], work->acceleration[unknown]};
    return now;
}

// At the end of the attempt.
SF_INLINE rates advanced_motion(const sf_work *work, double time_step, int unknown) {
    return motion_after(work->scheme, time_step, motion_of(work, unknown),
                        work->nodes[unknown] - work->start[unknown]);
}

// Sets `load` to all that does not depend on the step's move, so that the step is a minimum like a
// Brownian one.
SF_FUNCTION void load_history(const sf_work *work, int slot) {
    const sf_filament *filament = &work->filaments[work->awake_list[slot]];
    const time_scheme scheme = work->scheme;
    const int first = 6 * filament->first_node;
    for (int unknown = first; unknown < first + own_words(filament); unknown++)
        work->load[unknown] = (work->applied ? work->applied[unknown] : 0) -
                              scheme.alpha_f / (1 - scheme.alpha_f) * work->imbalance[unknown];
    for (int node = 0; node + 1 < filament->node_count; node++) {
        double velocity[12], acceleration[12];
        for (int i = 0; i < 12; i++) {
            const rates rate = motion_in_balance(scheme, work->members[filament->member].time_step,
                                                 motion_of(work, first + 6 * node + i), 0);
            velocity[i] = -rate.velocity;
            acceleration[i] = -rate.acceleration;
        }
        const nodal force =
            resistance_to(work, filament, filament->first_node + node, velocity, acceleration);
        add_nodal(work->load + first + (size_t)node * 6, &force, 0);
    }
}

// For each filament, after an attempt.
SF_FUNCTION void advance_motion(const sf_work *work, int item) {
    const sf_filament *filament = &work->filaments[thing_of(item)];
    const sf_member *member = &work->members[filament->member];
    if (member->part == 0 || member->culprit >= 0)
        return;
    EACH_SHARE (word, item, own_words(filament)) {
        const int unknown = 6 * filament->first_node + word;
        const rates after = advanced_motion(work, member->time_step, unknown);
        work->velocity[unknown] = after.velocity;
        work->acceleration[unknown] = after.acceleration;
    }
}

#endif
