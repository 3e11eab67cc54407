// The net motion of an attempt must keep the topology too. One lane only.
//
// Each update is safe, but together they can lead a filament round another's tip and back on the
// far side. The drag knows only the straight way from the start to the end, so that way is the
// motion, and an attempt in which it is not safe has failed.
#ifndef SF_STAGES_NET_PATH_H
#define SF_STAGES_NET_PATH_H

#include "stages/filament_view.h"
#include "stages/path.h"

// In R1 + R2. The straight way cuts the corners of a sliding contact, so it may come much closer
// than an update may.
#define NET_PATH_SCALE 0.02

// For each awake filament: makes the way back to the start its update.
SF_FUNCTION void retrace_attempt(const sf_work *work, int item) {
    const int index = work->awake_list[thing_of(item)];
    const sf_filament *filament = &work->filaments[index];
    EACH_SHARE (word, item, own_words(filament))
        own_part(work->update, filament)[word] =
            own_part(work->start, filament)[word] - own_part(work->nodes, filament)[word];
    if (leads_team(item))
        work->progress[index].share = 1;
}

// For each candidate.
SF_FUNCTION void prove_net_path(const sf_work *work, int candidate) {
    const int index = work->candidates[candidate];
    const double whole[2] = {1, 1};
    if (work->proven[2 * (size_t)candidate] == ALWAYS_SAFE ||
        safe_part(work, index, whole, NET_PATH_SCALE) == 1)
        return;
    const int filament = work->pairs[index].filament[0];
    sf_member *member = &work->members[work->filaments[filament].member];
    atomic_raise(&member->culprit, filament);
    atomic_set(&member->has_crossed, 1);
}

// For each awake filament.
SF_FUNCTION void clear_update(const sf_work *work, int item) {
    const sf_filament *filament = &work->filaments[work->awake_list[thing_of(item)]];
    EACH_SHARE (word, item, own_words(filament))
        own_part(work->update, filament)[word] = 0;
}

#endif
