// The ties' lists, and their part in the iteration. One lane only.
#ifndef SF_STAGES_TIES_H
#define SF_STAGES_TIES_H

#include "stages/links.h"
#include "stages/rebounds.h"

// ---- The lists ---------------------------------------------------------------------------------

// For each tie. Leaves its two filaments in `flags`.
SF_FUNCTION void key_tie_ends(const sf_work *work, int index) {
    for (int side = 0; side < 2; side++)
        work->flags[2 * index + side] = tie_at(work, index)->filament[side];
}

// A tie is chosen by its slave if that is awake, and otherwise by its master.
SF_INLINE bool chooses_tie(const sf_work *work, int end) {
    return side_of_end(work, end) == 0 || !work->awake[filament_beyond(work, end)];
}

// For each awake filament. Leaves the number of ties that it chooses in `flags`.
SF_FUNCTION void count_awake_ties(const sf_work *work, int slot) {
    const int index = work->awake_list[slot];
    int count = 0;
    for (int end = first_end_of(work, index); end < first_end_of(work, index + 1); end++)
        count += chooses_tie(work, end);
    work->flags[slot] = count;
}

// For each awake filament.
SF_FUNCTION void list_awake_ties(const sf_work *work, int slot) {
    const int index = work->awake_list[slot];
    int *next = work->awake_ties + work->choice_start[slot];
    for (int end = first_end_of(work, index); end < first_end_of(work, index + 1); end++)
        if (chooses_tie(work, end))
            *next++ = tie_of_end(work, end);
}

// ---- The iteration. These run for each tie of an awake filament. -------------------------------

// Leaves the number of its springs in `flags`, behind those of the contacts.
SF_FUNCTION void count_tie_springs(const sf_work *work, int place) {
    const int index = work->awake_ties[place];
    sf_tie *tie = tie_at(work, index);
    tie->is_in_doubt = false;
    if (is_link(work, index) && work->iteration == 1)
        vec3_put(tie->agreed_force, action_of_tie(work, index).force, 0);
    work->flags[work->contact_count + place] =
        is_link(work, index) ? (int)LINK_SPRINGS
                             : is_engaged(work, index) || may_rebound(work, index);
}

// Leaves each spring's two filaments in `flags`.
SF_FUNCTION void make_tie_springs(const sf_work *work, int place) {
    const int *start = work->spring_start + work->contact_count + place;
    const int index = work->awake_ties[place];
    const sf_tie *tie = tie_at(work, index);
    if (start[1] == start[0])
        return;
    sf_spring *springs = work->springs + start[0];
    memset(springs, 0, sizeof *springs);
    springs->kind = is_link(work, index) ? SF_SPRING_LINK : SF_SPRING_REBOUND;
    springs->source = index;
    attach_spring(work, tie->filament, tie->compliance[0], tie->compliance[1], springs);
    if (is_link(work, index))
        aim_link_springs(work, springs);
    else
        aim_rebound_spring(work, springs);
    for (int spring = start[0]; spring < start[1]; spring++) {
        sf_spring *own = &work->springs[spring];
        own->agreed_force = dot(vec3_at(tie->agreed_force), vec3_at(own->axis.heading));
        enlist_spring(work, spring);
    }
}

// An unsettled filament keeps awake those whose ties to it are in doubt.
SF_FUNCTION void wake_tied(const sf_work *work, int place) {
    const int index = work->awake_ties[place];
    const sf_tie *tie = tie_at(work, index);
    for (int side = 0; side < 2; side++) {
        const sf_convergence *progress = &work->progress[tie->filament[side]];
        if (progress->unsettled &&
            (tie->is_in_doubt || (progress->share < 1 && is_engaged(work, index))))
            atomic_raise(&work->awake[tie->filament[1 - side]], 1);
    }
}

#endif
