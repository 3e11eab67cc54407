// The groups' tangent, as blocks that add up. Each kernel leaves a block's group in `flags`, or
// `group_count` if the block is not used. One lane only.
#ifndef SF_STAGES_GROUP_BLOCKS_H
#define SF_STAGES_GROUP_BLOCKS_H

#include "physics/moving_cut.h"
#include "stages/balance.h"
#include "stages/contact_blocks.h"

SF_INLINE void fill_beam_block(const sf_work *work, int index, int element, sf_block *block) {
    element_potential potential;
    exact_potential(work, &work->filaments[index], element, group_of(work, index)->damping,
                    &potential);
    for (int i = 0; i < 12; i++)
        for (int j = 0; j <= i; j++)
            block->value[i][j] = block->value[j][i] = potential.hessian[i][j];
    const nodal nodes = element_at(work->nodes, element);
    for (int k = 0; k < moment_count(work, element); k++)
        add_moment_tangent(moment_at(work, element, k), &nodes, block->value);
    for (int i = 0; i < (work->length[element + 1] == 0 ? 12 : 6); i++)
        block->value[i][i] += hold_stiffness(work, 6 * element + i);
}

// For each awake filament. Also puts the right-hand side of Newton's equations into `newton_step`.
SF_FUNCTION void assemble_beam_blocks(const sf_work *work, int item) {
    const int index = work->awake_list[thing_of(item)];
    const sf_rescued *rescued = &work->rescued[index];
    const sf_filament *filament = &work->filaments[index];
    EACH_SHARE (node, item, filament->node_count - 1) {
        const int row = rescued->first_row + node;
        work->flags[row] = rescued->group;
        work->blocks[row].row = work->blocks[row].column = row;
        fill_beam_block(work, index, filament->first_node + node, &work->blocks[row]);
    }
    if (leads_team(item))
        work->flags[rescued->first_row + filament->node_count - 1] = work->group_count;
    EACH_SHARE (word, item, own_words(filament))
        own_rows(work, work->newton_step, index)[word] =
            HOLD_STIFFNESS * lag_of(work, 6 * filament->first_node + word) -
            own_rows(work, work->gradient, index)[word];
}

// A cut follows the slave, and the master's end node, which may be in another element.
SF_FUNCTION void add_moving_cut(const sf_work *work, int index, const element_pair *elements,
                                int end) {
    double by_cut[24], cut_by_slave[12], cut_by_end[12] = {0};
    if (!elements->cuts.is_near[end] ||
        !cut_tangent(&work->contact, elements, &work->contacts[index].zone, end, by_cut,
                     cut_by_slave, cut_by_end + (end ? 6 : 0)))
        return;
    const sf_pair *pair = pair_of_contact(work, index);
    const sf_filament *master = &work->filaments[pair->filament[1]];
    for (int side = 0; side < 2; side++) {
        sf_block *by_slave = contact_block(work, index, 2 * side, side, pair->element[0]);
        sf_block *by_end = contact_block(work, index, 4 + 2 * end + side, side,
                                         master->first_node + end * (master->node_count - 2));
        for (int i = 0; i < 12; i++)
            for (int j = 0; j < 12; j++) {
                if (by_slave)
                    by_slave->value[i][j] += by_cut[12 * side + i] * cut_by_slave[j];
                if (by_end)
                    by_end->value[i][j] = by_cut[12 * side + i] * cut_by_end[j];
            }
    }
}

// For each contact: adds to its blocks, and fills two more for each moving cut.
SF_FUNCTION void assemble_cut_blocks(const sf_work *work, int index) {
    if (work->contacts[index].load <= 0 ||
        damping_between(work, pair_of_contact(work, index)->filament) > 0)
        return;
    element_pair elements;
    load_element_pair(work, work->contact_pairs[index], &elements);
    for (int end = 0; end < 2; end++)
        add_moving_cut(work, index, &elements, end);
}

// For each tie of an awake filament: four blocks for its two elements.
SF_FUNCTION void assemble_tie_blocks(const sf_work *work, int place) {
    const int index = work->awake_ties[place];
    const sf_tie *tie = tie_at(work, index);
    double hessian[3][3];
    const bool is_stiff =
        hessian_of_tie(work, index, geometric_share(damping_between(work, tie->filament)), hessian);
    for (int k = 0; k < 4; k++) {
        const int at =
            work->row_count + work->blocks_a_contact * work->contact_count + 4 * place + k;
        work->flags[at] = work->group_count;
        sf_block *block =
            is_stiff ? open_block(work, at, tie->element[k / 2], tie->element[k % 2]) : NULL;
        const shape rows = shape_of_tie(work, tie, k / 2), columns = shape_of_tie(work, tie, k % 2);
        for (int i = 0; i < 12 && block; i++)
            for (int j = 0; j < 12; j++)
                block->value[i][j] = rows.at[i / 3] * columns.at[j / 3] * hessian[i % 3][j % 3];
    }
}

#endif
