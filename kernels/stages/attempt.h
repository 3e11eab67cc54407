// The bookkeeping of an attempt at a step: who is awake, who has converged, and what has moved.
// One lane only.
#ifndef SF_STAGES_ATTEMPT_H
#define SF_STAGES_ATTEMPT_H

#include "stages/atomics.h"
#include "stages/filament_view.h"
#include "stages/limits.h"

// For each filament. Nothing but the state carries over from one attempt to the next.
SF_FUNCTION void begin_attempt(const sf_work *work, int item) {
    const int index = thing_of(item);
    const sf_filament *filament = &work->filaments[index];
    const bool takes_part = work->members[filament->member].part != 0;
    if (leads_team(item)) {
        memset(&work->progress[index], 0, sizeof(sf_convergence));
        work->awake[index] = takes_part;
    }
    if (!takes_part)
        return;
    copy_words(own_part(work->start, filament), own_part(work->nodes, filament), filament, item);
    double *load = own_part(work->load, filament);
    EACH_SHARE (word, item, own_words(filament))
        load[word] = work->applied ? own_part(work->applied, filament)[word] : 0;
    EACH_SHARE (word, item, 3 * filament->node_count)
        work->tension[(size_t)filament->first_node * 3 + word] = 0;
}

// For each filament.
SF_FUNCTION void wake_all(const sf_work *work, int index) {
    work->awake[index] = 1;
}

// For each filament, after an attempt: wakes it if its member took part and converged.
SF_FUNCTION void wake_converged(const sf_work *work, int index) {
    const sf_member *member = &work->members[work->filaments[index].member];
    work->awake[index] = member->part != 0 && member->culprit < 0;
}

// For each awake filament.
SF_FUNCTION void assign_slot(const sf_work *work, int slot) {
    work->progress[work->awake_list[slot]].slot = slot;
}

SF_INLINE void make_update(const sf_work *work, const sf_filament *filament, double share,
                           int item) {
    double *update = own_part(work->update, filament);
    EACH_SHARE (word, item, own_words(filament)) {
        move_unknown(work, 6 * filament->first_node + word, share * update[word]);
        update[word] = 0;
    }
}

// For each awake filament: moves it, and lets it sleep if it has converged. Tallies 1 if it needs
// a rescue. One that is past hope names itself as its member's culprit, and sleeps too.
SF_FUNCTION void apply_update(const sf_work *work, int item) {
    const int index = work->awake_list[thing_of(item)];
    const sf_filament *filament = &work->filaments[index];
    sf_convergence *progress = &work->progress[index];
    sf_member *member = &work->members[filament->member];
    make_update(work, filament, progress->share, item);
    if (!leads_team(item))
        return;

    const double error =
        greater(undamped(progress->correction, progress->damping), progress->doubt);
    progress->unsettled = !(error <= work->tolerance);
    progress->slow += progress->unsettled && progress->previous > work->tolerance &&
                      error > SLOW_GAIN * progress->previous;
    progress->iterations++;
    progress->previous = error;
    if (progress->unsettled && (!isfinite(error) || progress->iterations >= MOST_ITERATIONS ||
                                progress->rescues >= MOST_RESCUES)) {
        atomic_raise(&member->culprit, index);
        progress->unsettled = 0;
    }
    work->awake[index] = progress->unsettled;
    atomic_raise(&member->iterations, work->iteration);
    if (needs_rescue(progress))
        atomic_raise(work->tally, 1);
}

// For each candidate. An element that moved keeps awake those that it came close to, and so does
// one that was held back, or whose spring is in doubt.
SF_FUNCTION void wake_partners(const sf_work *work, int candidate) {
    const sf_pair *pair = &work->pairs[work->candidates[candidate]];
    for (int side = 0; pair->close && side < 2; side++) {
        const sf_convergence *progress = &work->progress[pair->filament[side]];
        if (progress->unsettled && (work->moved[pair->element[side]] > work->tolerance ||
                                    pair->is_in_doubt || progress->share < 1))
            atomic_raise(&work->awake[pair->filament[1 - side]], 1);
    }
}

// For each filament.
SF_FUNCTION void undo_failed_attempt(const sf_work *work, int item) {
    const sf_filament *filament = &work->filaments[thing_of(item)];
    if (work->members[filament->member].culprit >= 0)
        copy_words(own_part(work->nodes, filament), own_part(work->start, filament), filament,
                   item);
}

// One copy, so that a restored state has the midpoint's very bits. For each track.
SF_ONE_COPY void mark_midpoint(const sf_work *work, int index) {
    const sf_filament *filament = &work->filaments[work->sorted[index]];
    const nodal nodes = element_at(work->nodes, filament->middle_element);
    const shape weights = shape_position(filament->middle, work->length[filament->middle_element]);
    vec3_put(work->tracks[index].midpoint, interpolate(weights, &nodes), 0);
}

// For each track, after a whole step. Running means, unlike sums, are all in a frame.
SF_FUNCTION void record_step(const sf_work *work, int index) {
    const sf_member *member = &work->members[work->filaments[work->sorted[index]].member];
    if (!member->is_stepping)
        return;
    sf_track *track = &work->tracks[index];
    const vec3 before = vec3_at(track->midpoint);
    mark_midpoint(work, index);
    const double squared = square(sub(vec3_at(track->midpoint), before));
    const double steps = (double)(member->step + 1);
    track->mean_length += (sqrt(squared) - track->mean_length) / steps;
    track->mean_square += (squared - track->mean_square) / steps;
}

#endif
