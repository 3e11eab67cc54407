// Choosing whom to rescue: small groups round the slowest filaments, no two of which are close. One
// lane only.
//
// Each slow filament is the seed of a group. In each round the seeds that are still free propose
// their groups at once, and claim those filaments and their neighbours. The worst seed's claim
// holds, and a group that holds all of its own filaments is chosen.
#ifndef SF_STAGES_GROUPING_H
#define SF_STAGES_GROUPING_H

#include "stages/atomics.h"
#include "stages/group_view.h"
#include "stages/limits.h"
#include "stages/pair_view.h"
#include "stages/tie_view.h"

// In filaments. The limit doubles with each rescue that a seed needs, or as its iterations mount
// up: in a crowd, a small group between neighbours that are held still only passes the trouble on.
enum {
    FIRST_GROUP_SIZE = 4,
    FIRST_BUNDLE_SIZE = 64,
    LARGEST_GROUP = 512,
    ITERATIONS_A_DOUBLING = 4,
};

// The filaments of a bundle move only together, so a small group gains nothing. A seed is in one if
// it has so many close pairs at less than this sine.
enum { BUNDLED_PAIRS = 12 };
#define BUNDLED_SINE 0.15

// A group is not widened beyond this. On a GPU its dense matrix then takes 1.5 GB.
enum { MOST_WIDENED_NODES = 2304 };

// For each contact. Leaves its two filaments in `flags`.
SF_FUNCTION void key_contact_sides(const sf_work *work, int index) {
    const sf_pair *pair = pair_of_contact(work, index);
    work->flags[2 * index] = pair->filament[0];
    work->flags[2 * index + 1] = pair->filament[1];
}

// For each filament: whether it is a seed. All sleep until the rescue wakes them.
SF_FUNCTION void flag_seed(const sf_work *work, int index) {
    sf_rescued *rescued = &work->rescued[index];
    rescued->group = -1;
    rescued->was_awake = work->awake[index];
    rescued->is_beside_group = 0;
    work->awake[index] = 0;
    work->flags[index] = needs_rescue(&work->progress[index]);
}

SF_INLINE bool is_bundled(const sf_work *work, int filament) {
    int parallel = 0;
    for (int side = work->side_start[filament]; side < work->side_start[filament + 1]; side++) {
        const indices pair = same_index(work->contact_pairs[work->side_owners[side] / 2]);
        const curve slave = side_curve(work, pair, 0), master = side_curve(work, pair, 1);
        parallel += cosine_squared_of(curve_chord(&slave), curve_chord(&master)) >
                    1 - BUNDLED_SINE * BUNDLED_SINE;
    }
    return parallel >= BUNDLED_PAIRS;
}

// For each group. Leaves the most filaments that it may have in `flags`.
SF_FUNCTION void open_group(const sf_work *work, int index) {
    const int seed = work->seeds[index];
    const sf_convergence *progress = &work->progress[seed];
    const int by_delay = progress->iterations / ITERATIONS_A_DOUBLING;
    int size = is_bundled(work, seed) ? FIRST_BUNDLE_SIZE : FIRST_GROUP_SIZE;
    for (int k = 0; (k < by_delay || k < progress->rescues) && size < LARGEST_GROUP; k++)
        size *= 2;
    work->flags[index] = size;
    sf_rescue_group *group = &work->groups[index];
    memset(group, 0, sizeof *group);
    group->is_finished = true;
}

// For each filament.
SF_FUNCTION void clear_claim(const sf_work *work, int index) {
    work->rescued[index].claim = INT64_MAX;
}

// The lowest holds: that of the largest error, and then of the first seed.
SF_INLINE int64_t claim_of(const sf_work *work, int group) {
    const int64_t error = bits_of(work->progress[work->seeds[group]].previous) >> 32;
    return (INT32_MAX - (error & INT32_MAX)) << 32 | group;
}

SF_INLINE bool is_free(const sf_work *work, int filament) {
    return work->rescued[filament].group < 0 && !work->rescued[filament].is_beside_group;
}

// A filament's partners are those of its close pairs, and then those of its ties.
SF_INLINE int close_count(const sf_work *work, int filament) {
    return work->side_start[filament + 1] - work->side_start[filament];
}

SF_INLINE int partner_count(const sf_work *work, int filament) {
    return close_count(work, filament) + first_end_of(work, filament + 1) -
           first_end_of(work, filament);
}

SF_INLINE int partner_of(const sf_work *work, int filament, int k) {
    if (k >= close_count(work, filament))
        return filament_beyond(work,
                               first_end_of(work, filament) + k - close_count(work, filament));
    const int owner = work->side_owners[work->side_start[filament] + k];
    return pair_of_contact(work, owner / 2)->filament[1 - owner % 2];
}

// Whether a filament and a partner act on each other, or are about to.
SF_INLINE bool is_about_to_touch(const sf_work *work, int filament, int k) {
    const int end = first_end_of(work, filament) + k - close_count(work, filament);
    if (k >= close_count(work, filament))
        return is_engaged(work, tie_of_end(work, end));
    const int contact = work->side_owners[work->side_start[filament] + k] / 2;
    const sf_pair *pair = pair_of_contact(work, contact);
    const indices own = same_index(work->contact_pairs[contact]);
    const curve slave = side_curve(work, own, 0), master = side_curve(work, own, 1);
    return length_of(closest_on_curves(&slave, &master).offset) - radii_of(work, pair) <=
           work->contact.smoothing_gap + work->progress[pair->filament[0]].previous +
               work->progress[pair->filament[1]].previous;
}

// The filaments taken so far, and then those that wait, the least converged first.
typedef struct {
    int *filaments;
    int taken, listed, room;
} proposal;

SF_INLINE void offer(const sf_work *work, proposal *p, int filament) {
    for (int k = 0; k < p->listed; k++)
        if (p->filaments[k] == filament)
            return;
    const double error = work->progress[filament].previous;
    int place = p->listed;
    for (; place > p->taken && work->progress[p->filaments[place - 1]].previous < error; place--)
        if (place < p->room)
            p->filaments[place] = p->filaments[place - 1];
    if (place < p->room)
        p->filaments[place] = filament;
    p->listed += p->listed < p->room;
}

// For each group. It grows by its least converged free partner, one at a time.
SF_FUNCTION void propose_group(const sf_work *work, int index) {
    sf_rescue_group *group = &work->groups[index];
    group->proposed_size = 0;
    if (!is_free(work, work->seeds[index]))
        return;
    const int64_t claim = claim_of(work, index);
    proposal p = {filaments_of(work, index), 0, 1,
                  work->group_start[index + 1] - work->group_start[index]};
    p.filaments[0] = work->seeds[index];
    for (int nodes = 0; p.taken < p.listed;) {
        const int filament = p.filaments[p.taken];
        nodes += work->filaments[filament].node_count;
        if (p.taken >= FIRST_GROUP_SIZE && nodes > MOST_WIDENED_NODES)
            break;
        p.taken++;
        atomic_lower(&work->rescued[filament].claim, claim);
        for (int k = 0; k < partner_count(work, filament); k++) {
            const int partner = partner_of(work, filament, k);
            atomic_lower(&work->rescued[partner].claim, claim);
            if (is_free(work, partner) && work->rescued[partner].was_awake &&
                is_about_to_touch(work, filament, k))
                offer(work, &p, partner);
        }
    }
    group->proposed_size = p.taken;
}

// For each group. Tallies 1 if it has to try again.
SF_FUNCTION void settle_group(const sf_work *work, int index) {
    sf_rescue_group *group = &work->groups[index];
    const int *filaments = filaments_of(work, index);
    for (int k = 0; k < group->proposed_size; k++)
        if (work->rescued[filaments[k]].claim != claim_of(work, index)) {
            atomic_raise(work->tally, 1);
            return;
        }
    for (int k = 0; k < group->proposed_size; k++) {
        const int filament = filaments[k];
        work->rescued[filament].group = index;
        for (int place = 0; place < partner_count(work, filament); place++)
            atomic_raise(&work->rescued[partner_of(work, filament, place)].is_beside_group, 1);
        group->size++;
        group->is_finished = false;
    }
}

#endif
