// The springs' sides on one filament, and where their responses lie.
//
// Neighbouring sides form a pack, whose responses are interleaved word by word, so that lanes or
// the threads of a team read neighbouring words. The room of the pack's first side holds them all.
// Each side's room ends with its couplings.
#ifndef SF_STAGES_SIDE_VIEW_H
#define SF_STAGES_SIDE_VIEW_H

#include "stages/ahead.h"
#include "stages/filament_view.h"

#if SF_TEAM > 1
enum { PACK_SIDES = SF_TEAM };
#else
enum { PACK_SIDES = SF_TILE };
#endif

SF_INLINE bool only_pushes(sf_spring_kind kind) {
    return kind == SF_SPRING_GAP || kind == SF_SPRING_REBOUND;
}

SF_INLINE bool is_of_tie(sf_spring_kind kind) {
    return kind == SF_SPRING_LINK || kind == SF_SPRING_REBOUND;
}

SF_INLINE sf_spring *spring_of_side(const sf_work *work, int side) {
    return &work->springs[work->side_owners[side] / 2];
}

// For a kernel that is at this side.
SF_INLINE void fetch_spring_ahead(const sf_work *work, int side) {
    if (side + 3 * AHEAD < work->side_count)
        FETCH_AHEAD(*spring_of_side(work, side + 3 * AHEAD));
}

SF_INLINE int filament_of_side(const sf_work *work, int side) {
    return spring_of_side(work, side)->filament[work->side_owners[side] % 2];
}

// Its words are PACK_SIDES apart.
SF_INLINE double *response_of(const sf_work *work, int side) {
    const int place = (side - work->sides[side].first) % PACK_SIDES;
    return work->responses + work->response_start[side - place] + place;
}

// Against each side of the filament, in order.
SF_INLINE double *couplings_of(const sf_work *work, int side) {
    return work->responses + work->sides[side].couplings;
}

// The other side of the same spring, if the filament touches itself, or else the side itself.
SF_INLINE int twin_of(const sf_work *work, int side) {
    const sf_spring *spring = &work->springs[work->sides[side].spring];
    return only_pushes(work->sides[side].kind) && spring->filament[0] == spring->filament[1]
               ? spring->side[0] + spring->side[1] - side
               : side;
}

SF_INLINE double drift_of(const sf_work *work, int side) {
    return fabs(work->openings[side] - work->sides[side].balanced);
}

SF_INLINE int in_whole_packs(int sides) {
    return (sides + PACK_SIDES - 1) / PACK_SIDES * PACK_SIDES;
}

// For each side. Leaves the size of its room in `flags`; a sleeping filament stands still.
SF_FUNCTION void describe_side(const sf_work *work, int index) {
    fetch_spring_ahead(work, index);
    sf_side *side = &work->sides[index];
    sf_spring *spring = spring_of_side(work, index);
    const int filament = side->filament = filament_of_side(work, index);
    spring->side[work->side_owners[index] % 2] = index;
    side->kind = spring->kind;
    side->spring = work->side_owners[index] / 2 - (side->kind == SF_SPRING_TILT);
    side->first = work->side_start[filament];
    side->count = work->awake[filament] ? work->side_start[filament + 1] - side->first : 0;
    work->openings[index] = 0;
    const bool leads = side->count > 0 && (index - side->first) % PACK_SIDES == 0;
    work->flags[index] = in_whole_packs(side->count) +
                         (leads ? PACK_SIDES * own_words(&work->filaments[filament]) : 0);
}

#endif
