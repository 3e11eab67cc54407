// A filament's part of a sweep (see sweeps.h): it spreads the changes of its springs' forces to the
// openings of them all. The lanes hold neighbouring sides.
#ifndef SF_STAGES_SPREADING_H
#define SF_STAGES_SPREADING_H

#include "stages/ahead.h"
#include "stages/atomics.h"
#include "stages/bits.h"
#include "stages/side_view.h"

// A side is in the others' crosstalk while it pushes.
SF_INLINE void spread_crosstalk(const sf_work *work, int index) {
    sf_side *side = &work->sides[index];
    const bool pushes = only_pushes(side->kind) ? side->force > 0 : side->kind == SF_SPRING_LINK;
    if (pushes == side->pushes)
        return;
    side->pushes = pushes;
    const double *__restrict coupling = couplings_of(work, index);
    double *__restrict crosstalk = work->crosstalk + side->first;
    const int own = index - side->first, twin = twin_of(work, index) - side->first;
    const double sign = pushes ? 1 : -1;
    for (int k = 0, count = side->count; k < count; k++)
        crosstalk[k] += (k != own && k != twin ? sign : 0) * fabs(coupling[k]);
}

// Adds to the openings of the sides from `first` up to `end` what so many changes make.
SF_INLINE void open_gaps(const sf_work *work, int first, int end, const double *const *couplings,
                         const double *changes, int count) {
    for (int side = first; side < end; side += SF_LANES) {
        real sum = splat(0);
        for (int k = 0; k < count; k++)
            sum += load_lanes(couplings[k] + (side - first)) * changes[k];
        if (side + SF_LANES <= end)
            store_lanes(work->openings + side, load_lanes(work->openings + side) + sum);
        else
            for (int lane = 0; side + lane < end; lane++)
                work->openings[side + lane] += LANE(sum, lane);
    }
}

// Spreads the changes of the sides in the word that begins at `start`.
SF_INLINE void spread_word(const sf_work *work, int first, int end, int start) {
    uint32_t changed = 0;
    for (int side = end_of_word(start, end); side-- > start;)
        changed = 2 * changed + (work->sides[side].change != 0);
    const double *couplings[WORD_BITS];
    double changes[WORD_BITS];
    int count = 0;
    for (uint32_t left = changed; left; count++) {
        const int side = start + take_lowest(&left);
        couplings[count] = couplings_of(work, side);
        fetch_ahead(couplings[count], sizeof(double) * (end - first));
        changes[count] = work->sides[side].change;
        work->sides[side].change = 0;
    }
    if (count > 0)
        open_gaps(work, first, end, couplings, changes, count);
    while (changed)
        spread_crosstalk(work, start + take_lowest(&changed));
}

// Marks the springs whose sides in that word have drifted too far.
SF_INLINE void mark_due(const sf_work *work, int end, int start) {
    uint32_t drifted = 0;
    for (int side = end_of_word(start, end); side-- > start;)
        drifted = 2 * drifted + !(drift_of(work, side) <= work->sides[side].allowance);
    if (drifted)
        atomic_raise(work->tally, work->sweep + 1);
    while (drifted)
        atomic_set(&work->due[work->sides[start + take_lowest(&drifted)].spring], 1);
}

// For each awake filament. Tallies the sweep that is to follow, from 1, if a spring is due.
SF_FUNCTION void spread_changes(const sf_work *work, int slot) {
    const int index = work->awake_list[slot];
    if (!work->stirred[index])
        return;
    work->stirred[index] = 0;
    const int first = work->side_start[index], end = work->side_start[index + 1];
    for (int start = first; start < end; start += WORD_BITS)
        spread_word(work, first, end, start);
    for (int start = first; start < end; start += WORD_BITS)
        mark_due(work, end, start);
}

#endif
