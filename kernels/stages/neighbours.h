// The list of near pairs, and choosing from it at the cost of the awake filaments alone. One lane
// only.
//
// A pair matters only once it is close, which does not depend on the list: so no result depends on
// when the list was made.
#ifndef SF_STAGES_NEIGHBOURS_H
#define SF_STAGES_NEIGHBOURS_H

#include "stages/bits.h"
#include "stages/near_view.h"

// ---- From one list to the next -----------------------------------------------------------------

// For each pair.
SF_FUNCTION void flag_close(const sf_work *work, int index) {
    work->flags[index] = has_bit(work->close_by_slave, index);
}

// For each close pair, which are listed in `candidates`.
SF_FUNCTION void remember_pair(const sf_work *work, int place) {
    work->old_pairs[place] = work->pairs[work->candidates[place]];
}

// For each place in the list by master.
SF_FUNCTION void list_by_master(const sf_work *work, int place) {
    const int index = work->master_pairs[place];
    work->near_by_master[place] = work->near_by_slave[index];
    work->master_place[index] = place;
}

// For each old pair. If it is still near, it keeps what is known about it.
SF_FUNCTION void recall_pair(const sf_work *work, int place) {
    const sf_pair *old = &work->old_pairs[place];
    const int slave = old->element[0];
    for (int index = work->pair_start[slave]; index < work->pair_start[slave + 1]; index++) {
        if (work->near_by_slave[index].element[1] != old->element[1] ||
            !is_same_image(work->pairs[index].image, old->image))
            continue;
        set_close(work, index, true);
        sf_pair *pair = &work->pairs[index]; // whose image others may be reading
        memcpy(pair->compliance, old->compliance, sizeof pair->compliance);
        memcpy(pair->push, old->push, sizeof pair->push);
        pair->is_in_doubt = old->is_in_doubt;
        pair->agreed_force = old->agreed_force;
    }
}

// ---- Choosing ----------------------------------------------------------------------------------
//
// A pair is chosen by its slave if that is awake, and otherwise by its master. So the pairs of two
// filaments stay together, in the list's order. These kernels run for each filament in input order.

// Where a filament notes its choice.
SF_INLINE int *choice_of(const sf_work *work, int place) {
    const int first_node = work->filaments[work->sorted[place]].first_node;
    return work->chosen + work->pair_start[first_node] + work->master_start[place] +
           work->added_start[place];
}

SF_INLINE bool do_extents_overlap(const sf_work *work, const sf_near *near) {
    return near->distance <= work->extent[near->element[0]] + work->extent[near->element[1]];
}

SF_INLINE uint32_t overlapping(const sf_work *work, const sf_near *near, word_part part) {
    uint32_t bits = 0;
    for (int k = part.to - 1; k >= part.from; k--)
        bits = 2 * bits + do_extents_overlap(work, &near[k]);
    return bits << part.from;
}

// Adds to a choice from a filament's stretch of one of the two lists, and gives the choice's end.
SF_INLINE int *choose_from(const sf_work *work, bool by_master, int first, int end, bool if_close,
                           int *choice) {
    const sf_near *near = by_master ? work->near_by_master : work->near_by_slave;
    const uint32_t *close = by_master ? work->close_by_master : work->close_by_slave;
    for (int start = first - first % WORD_BITS; start < end && first < end; start += WORD_BITS) {
        const word_part part = part_of_word(start, first, end);
        uint32_t bits = close[start / WORD_BITS] & part.bits;
        if (!if_close)
            bits |= overlapping(work, near + start, part);
        while (bits) {
            const int place = start + take_lowest(&bits);
            if (!by_master)
                *choice++ = place;
            else if (!work->awake[work->filament_of[near[place].element[0]]])
                *choice++ = work->master_pairs[place];
        }
    }
    return choice;
}

SF_INLINE bool is_earlier_pair(const sf_work *work, int index, int other) {
    const int *a = work->near_by_slave[index].element, *b = work->near_by_slave[other].element;
    return a[0] != b[0]   ? a[0] < b[0]
           : a[1] != b[1] ? a[1] < b[1]
                          : is_earlier_image(work->pairs[index].image, work->pairs[other].image);
}

// The same from a filament's added pairs. Each goes where a whole list would have it, in the part
// of the choice that begins at `first`.
SF_INLINE int *choose_added(const sf_work *work, bool by_master, int place, bool if_close,
                            const int *first, int *choice) {
    for (int end = work->added_start[place]; end < work->added_start[place + 1]; end++) {
        const int index = added_pair_at(work, end);
        const sf_near *near = &work->near_by_slave[index];
        if (work->added_ends[end] % 2 != by_master ||
            !(has_bit(work->close_by_slave, index) ||
              (!if_close && do_extents_overlap(work, near))) ||
            (by_master && work->awake[work->filament_of[near->element[0]]]))
            continue;
        int *at = choice++;
        for (; at > first && is_earlier_pair(work, index, at[-1]); at--)
            at[0] = at[-1];
        *at = index;
    }
    return choice;
}

// Leaves the number of chosen pairs in `flags`.
SF_INLINE void choose_pairs(const sf_work *work, int place, bool if_close) {
    const int index = work->sorted[place];
    work->flags[place] = 0;
    if (!work->awake[index])
        return;
    const int *by_slave = work->pair_start + work->filaments[index].first_node;
    const int *by_master = work->master_start + place;
    int *choice = choice_of(work, place);
    int *end = choose_from(work, false, by_slave[0], by_slave[work->filaments[index].node_count],
                           if_close, choice);
    end = choose_added(work, false, place, if_close, choice, end);
    if (work->awake_count < work->filament_count) {
        int *first = end;
        end = choose_from(work, true, by_master[0], by_master[1], if_close, end);
        end = choose_added(work, true, place, if_close, first, end);
    }
    work->flags[place] = (int)(end - choice);
}

// The pairs that are close, or whose extents overlap.
SF_FUNCTION void choose_candidates(const sf_work *work, int place) {
    choose_pairs(work, place, false);
}

SF_FUNCTION void choose_contacts(const sf_work *work, int place) {
    choose_pairs(work, place, true);
}

SF_INLINE void copy_choice(const sf_work *work, int place, int *list) {
    const int first = work->choice_start[place];
    for (int k = first; k < work->choice_start[place + 1]; k++)
        list[k] = choice_of(work, place)[k - first];
}

SF_FUNCTION void list_candidates(const sf_work *work, int place) {
    copy_choice(work, place, work->candidates);
}

SF_FUNCTION void list_contacts(const sf_work *work, int place) {
    copy_choice(work, place, work->contact_pairs);
}

#endif
