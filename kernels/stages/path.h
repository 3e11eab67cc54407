// Shortening updates until no filament passes through another. One lane only.
//
// Only the filaments of an unsafe pair are held back. That changes the path of their other pairs,
// so the two kernels alternate until every pair is proved safe for the shares as they stand.
#ifndef SF_STAGES_PATH_H
#define SF_STAGES_PATH_H

#include "physics/safe_path.h"
#include "stages/atomics.h"
#include "stages/limits.h"
#include "stages/pair_view.h"

SF_INLINE double least_distance(const sf_work *work, double radii) {
    return DEEPEST_IN_CORE * work->contact.core * radii;
}

SF_FUNCTION double safe_part(const sf_work *work, int pair, const double share[2]) {
    const moving_curve slave = moving_side(work, same_index(pair), 0, share[0]);
    const moving_curve master = moving_side(work, same_index(pair), 1, share[1]);
    const double radii = radii_of(work, &work->pairs[pair]);
    return safe_share(&slave, &master, radii, least_distance(work, radii));
}

// Shortens two shares until they are safe. Their spring meant the filaments to move in step, so
// that is tried first: otherwise the faster one would press deeper in every iteration.
SF_INLINE void shorten_shares(const sf_work *work, int pair, double share[2]) {
    double safe = safe_part(work, pair, share);
    if (safe < 1 && share[0] != share[1] && share[0] * share[1] > 0) {
        share[0] = share[1] = lesser(share[0], share[1]);
        safe = safe_part(work, pair, share);
    }
    if (safe < 1 && work->path_round >= MOST_PATH_ROUNDS)
        safe = 0;
    share[0] *= safe;
    share[1] *= safe;
}

// For each candidate. Tallies 1 if it asks for a smaller share.
SF_FUNCTION void prove_path(const sf_work *work, int candidate) {
    double share[2], *proven = work->proven + 2 * (size_t)candidate;
    if (candidate + 4 * AHEAD < work->candidate_count)
        FETCH_AHEAD(work->pairs[work->candidates[candidate + 4 * AHEAD]].filament);
    if (proven[0] == ALWAYS_SAFE)
        return;
    const int index = work->candidates[candidate];
    const sf_pair *pair = &work->pairs[index];
    sf_convergence *progress[2] = {&work->progress[pair->filament[0]],
                                   &work->progress[pair->filament[1]]};
    for (int side = 0; side < 2; side++)
        share[side] = work->awake[pair->filament[side]] ? progress[side]->share : 0;
    if ((share[0] == proven[0] && share[1] == proven[1]) || share[0] + share[1] == 0)
        return;

    memcpy(proven, share, sizeof share);
    shorten_shares(work, index, proven);
    for (int side = 0; side < 2; side++) {
        if (proven[side] < share[side]) {
            atomic_lower(&progress[side]->share_bits, bits_of(proven[side]));
            atomic_raise(work->tally, 1);
        }
    }
}

// For each awake filament.
SF_FUNCTION void shorten_update(const sf_work *work, int slot) {
    sf_convergence *progress = &work->progress[work->awake_list[slot]];
    progress->share = from_bits(progress->share_bits);
}

#endif
