// Entering the elements in the grid. One lane only.
//
// Each element is anchored where it is, in an envelope round its chord. The list of near pairs
// holds those whose envelopes overlap, and serves until an element may leave its own.
#ifndef SF_STAGES_CELLS_H
#define SF_STAGES_CELLS_H

#include "physics/grid.h"
#include "stages/atomics.h"
#include "stages/box.h"
#include "stages/filament_view.h"

// A tip is held from one side only, and strays further.
#define TIP_SKIN 2.4

enum { MOST_CELLS = 512 }; // of one element, while the cells can still grow

// Round an element's envelope, with a margin.
SF_INLINE tick_box box_of(const sf_work *work, int element, double margin) {
    const double *ends = work->anchor + (size_t)element * 3;
    const double envelope = work->envelope[element] + margin;
    const double skew = split_strain(work, strain_at(work, work->filament_of[element])).rest;
    tick_box box;
    for (int axis = 0; axis < 3; axis++) {
        double first = ends[axis], second = ends[3 + axis], width = envelope;
        if (axis == 0 && skew != 0) {
            first -= skew * ends[1];
            second -= skew * ends[4];
            width *= sqrt(1 + skew * skew);
        }
        const double density = work->grid.cells_a_length[axis];
        box.low[axis] = tick_of((lesser(first, second) - width) * density);
        box.high[axis] = tick_of((greater(first, second) + width) * density);
    }
    return box;
}

// For each node.
SF_FUNCTION void anchor_element(const sf_work *work, int node) {
    vec3_put(work->anchor + (size_t)node * 3, vec3_at(work->nodes + (size_t)node * 6), 0);
    vec3_put(work->sighted + (size_t)node * 3, vec3_at(work->nodes + (size_t)node * 6), 0);
    work->travel[node] = work->widening[node] = 0;
    work->has_strayed[node] = 0;
    if (work->length[node] == 0)
        return;
    const int index = work->filament_of[node];
    const sf_filament *filament = &work->filaments[index];
    const nodal nodes = element_at(work->nodes, node), update = element_at(work->update, node);
    const curve now = curve_of(&nodes, work->length[node]);
    const curve motion = curve_of(&update, work->length[node]);
    const double halo = work->search == SF_SEARCH_REBOUNDS ? halo_of(filament, node) : 0;
    const double move = move_of(&motion, work->progress[index].share);
    const double extent = girth_of(&now, greater(move, halo), reach_of(work, filament));
    work->extent[node] = rounded_up(extent);
    // One that waits for a rescue to end keeps the pairs that its next springs may need.
    work->envelope[node] =
        rounded_up(extent + 0.5 * work->link_reach +
                   (has_tip(filament, node) ? TIP_SKIN : 1) * work->skin_share * filament->skin +
                   (work->awake[index] ? 0 : likely_move(work, index)));
}

// For each node. Leaves the number of its element's entries in `flags`, or tallies 1 if the cells
// are too small for it.
SF_FUNCTION void count_cells(const sf_work *work, int element) {
    work->flags[element] = 0;
    if (work->length[element] == 0)
        return;
    const tick_box box = box_of(work, element, 0);
    if (cell_count(&box) > MOST_CELLS && !work->grid.is_one_cell)
        atomic_raise(work->tally, 1);
    else
        work->flags[element] = (int)lesser(cell_count(&box), INT32_MAX);
}

// Walks over the cells of a box, with the last axis fastest.
typedef struct {
    tick_box box;
    int cell[3];    // in all of space
    int wrapped[3]; // in the periodic box
    int laps[3];    // periods between the two
} cell_walk;

SF_INLINE void restart_axis(const sf_work *work, cell_walk *walk, int axis) {
    const int cell = cell_of(walk->box.low[axis]), period = work->grid.cells_a_period[axis];
    const bool is_inside = period == 0 || (cell >= 0 && cell < period);
    walk->cell[axis] = cell;
    walk->laps[axis] = is_inside ? 0 : cell / period - (cell % period < 0);
    walk->wrapped[axis] = cell - walk->laps[axis] * period;
}

SF_INLINE cell_walk first_cell(const sf_work *work, tick_box box) {
    cell_walk walk;
    walk.box = box;
    for (int axis = 0; axis < 3; axis++)
        restart_axis(work, &walk, axis);
    return walk;
}

SF_INLINE void next_cell(const sf_work *work, cell_walk *walk) {
    SF_UNROLL
    for (int axis = 2; axis >= 0; axis--) {
        if (walk->cell[axis]++ < cell_of(walk->box.high[axis])) {
            const int period = work->grid.cells_a_period[axis];
            const bool wraps = ++walk->wrapped[axis] == period && period > 0;
            walk->wrapped[axis] = wraps ? 0 : walk->wrapped[axis];
            walk->laps[axis] += wraps;
            return;
        }
        restart_axis(work, walk, axis);
    }
}

SF_INLINE int bucket_of(const sf_work *work, const cell_walk *walk, int member) {
    const int *cells = work->grid.cells_a_period, *at = walk->wrapped;
    return work->grid.is_hashed
               ? hash_cell(cell_key(at), member, work->grid.bucket_count)
               : ((member * cells[0] + at[0]) * cells[1] + at[1]) * cells[2] + at[2];
}

SF_INLINE sf_grid_entry entry_of(const cell_walk *walk, int element) {
    const sf_grid_entry entry = {cell_key(walk->wrapped),
                                 footprint_along(&walk->box, 0, walk->cell[0]) |
                                     footprint_along(&walk->box, 1, walk->cell[1]) |
                                     footprint_along(&walk->box, 2, walk->cell[2]),
                                 element,
                                 {walk->laps[0], walk->laps[1], walk->laps[2]}};
    return entry;
}

// For each node. Leaves each entry's bucket in `flags`.
SF_FUNCTION void key_entries(const sf_work *work, int element) {
    if (work->length[element] == 0)
        return;
    const int member = work->filaments[work->filament_of[element]].member;
    cell_walk walk = first_cell(work, box_of(work, element, 0));
    for (int entry = work->entry_start[element]; entry < work->entry_start[element + 1]; entry++) {
        work->flags[entry] = bucket_of(work, &walk, member);
        next_cell(work, &walk);
    }
}

// For each place in the sorted entries.
SF_FUNCTION void place_entry(const sf_work *work, int place) {
    work->entry_places[work->bucket_entries[place]] = place;
}

// For each node.
SF_FUNCTION void enter_element(const sf_work *work, int element) {
    if (work->length[element] == 0)
        return;
    cell_walk walk = first_cell(work, box_of(work, element, 0));
    for (int entry = work->entry_start[element]; entry < work->entry_start[element + 1]; entry++) {
        work->entries[work->entry_places[entry]] = entry_of(&walk, element);
        work->bucket_ends[entry] = work->bucket_start[work->flags[entry] + 1];
        next_cell(work, &walk);
    }
}

#endif
