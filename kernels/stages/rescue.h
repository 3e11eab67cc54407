// Exact Newton on small groups of filaments, with their neighbours held still. One lane only.
//
// While a rescue runs, the awake filaments are those of its groups. Unless a kernel says otherwise,
// it runs for each of them.
#ifndef SF_STAGES_RESCUE_H
#define SF_STAGES_RESCUE_H

#include "stages/attempt.h"
#include "stages/balance.h"

// Over the unknowns that are free.
SF_INLINE double dot_rows(const sf_work *work, const double *a, const double *b,
                          const sf_filament *filament) {
    double sum = 0;
    for (int i = 0; i < own_words(filament); i++)
        sum += is_held(work, 6 * filament->first_node + i) ? 0 : a[i] * b[i];
    return sum;
}

SF_FUNCTION void save_filament(const sf_work *work, int item) {
    const int index = work->awake_list[thing_of(item)];
    const sf_filament *filament = &work->filaments[index];
    copy_words(own_rows(work, work->saved, index), own_part(work->nodes, filament), filament, item);
}

// For each contact. What its spring agreed on no longer holds.
SF_FUNCTION void forget_agreed_force(const sf_work *work, int index) {
    sf_pair *pair = pair_of_contact(work, index);
    pair->agreed_force = -1;
    put_floats(pair->push, net_force_of(&work->contacts[index]));
}

// ---- The Newton step ---------------------------------------------------------------------------

// The step's whole potential: its energy, its gradient, and the gradient times the update. The
// moments' work is counted from where the iteration began.
SF_FUNCTION void evaluate_rescued(const sf_work *work, int slot) {
    const int index = work->awake_list[slot];
    const sf_filament *filament = &work->filaments[index];
    double *gradient = own_rows(work, work->gradient, index);
    sf_rescue_report *report = &work->rescued[index].report;
    report->energy = find_gradient(work, index, gradient);
    report->work = dot_rows(work, gradient, own_part(work->update, filament), filament);
    for (int node = 0; work->moments && node + 1 < filament->node_count; node++) {
        const int element = filament->first_node + node;
        const nodal before = element_at(own_rows(work, work->saved, index), node);
        const nodal nodes = element_at(work->nodes, element);
        for (int k = 0; k < moment_count(work, element); k++)
            report->energy -= moment_work(moment_at(work, element, k), &before, &nodes);
    }
}

// Puts into `unstretch` the forces that take the stretch out of the Newton step.
SF_FUNCTION void load_unstretch(const sf_work *work, int slot) {
    const int index = work->awake_list[slot];
    const sf_filament *filament = &work->filaments[index];
    double *force = own_rows(work, work->unstretch, index);
    clear_words(force, filament);
    for (int node = 0; node + 1 < filament->node_count; node++) {
        const nodal nodes = element_at(work->nodes, filament->first_node + node);
        const nodal step = element_at(own_rows(work, work->newton_step, index), node);
        const nodal undo =
            unstretching_force(beam_of(work, filament, filament->first_node + node), &nodes, &step);
        add_nodal(force + (size_t)node * 6, &undo, 0);
    }
}

SF_INLINE update_size size_of_rows(const sf_work *work, const sf_filament *filament,
                                   const double *rows) {
    update_size size = {0, 0, 0};
    for (int node = 0; node + 1 < filament->node_count; node++) {
        const nodal step = element_at(rows, node);
        add_to_size(&step, work->length[filament->first_node + node], &size);
    }
    return size;
}

SF_FUNCTION void measure_steps(const sf_work *work, int slot) {
    const int index = work->awake_list[slot];
    const sf_filament *filament = &work->filaments[index];
    const double *newton_step = own_rows(work, work->newton_step, index);
    const update_size step = size_of_rows(work, filament, newton_step);
    const update_size unstretch =
        size_of_rows(work, filament, own_rows(work, work->unstretch, index));
    sf_rescue_report *report = &work->rescued[index].report;
    report->correction = correction_of(step);
    report->trusted_stride = lesser(trusted_share(step, filament->largest_move),
                                    sqrt(trusted_share(unstretch, filament->largest_move)));
    report->descent = dot_rows(work, own_rows(work, work->gradient, index), newton_step, filament);
    report->least_descent =
        work->integrator != SF_STATIC
            ? 0
            : 1e-6 * filament->softness * work->length[filament->first_node] * step.move;
    report->lag = 0;
    for (int word = 0; word < own_words(filament); word++)
        report->lag = fmax(report->lag, fabs(lag_of(work, 6 * filament->first_node + word)));
}

// ---- Moving along it ---------------------------------------------------------------------------

// The update follows a parabola, on which the filament keeps its length to second order.
SF_FUNCTION void propose_stride(const sf_work *work, int item) {
    const int index = work->awake_list[thing_of(item)];
    const sf_filament *filament = &work->filaments[index];
    const double *step = own_rows(work, work->newton_step, index);
    const double *unstretch = own_rows(work, work->unstretch, index);
    const double stride = group_of(work, index)->stride;
    double *update = own_part(work->update, filament);
    EACH_SHARE (word, item, own_words(filament))
        update[word] = stride > 0 ? stride * (step[word] + stride * unstretch[word]) : 0;
    if (leads_team(item)) {
        work->progress[index].share = 1;
        work->progress[index].share_bits = bits_of(1);
    }
}

// A trial moves the filament only to weigh it there. Every trial starts from the saved state, so
// the path that is finally taken is one that was proved safe.
SF_FUNCTION void enter_trial(const sf_work *work, int item) {
    const int index = work->awake_list[thing_of(item)];
    const sf_filament *filament = &work->filaments[index];
    if (leads_team(item))
        work->rescued[index].report.safe_share = from_bits(work->progress[index].share_bits);
    EACH_SHARE (word, item, own_words(filament))
        move_unknown(work, 6 * filament->first_node + word, own_part(work->update, filament)[word]);
}

SF_FUNCTION void leave_trial(const sf_work *work, int item) {
    const int index = work->awake_list[thing_of(item)];
    const sf_filament *filament = &work->filaments[index];
    copy_words(own_part(work->nodes, filament), own_rows(work, work->saved, index), filament, item);
}

SF_FUNCTION void commit_stride(const sf_work *work, int item) {
    make_update(work, &work->filaments[work->awake_list[thing_of(item)]], 1, item);
}

SF_FUNCTION void reset_tension(const sf_work *work, int item) {
    const sf_filament *filament = &work->filaments[work->awake_list[thing_of(item)]];
    EACH_SHARE (node, item, filament->node_count - 1) {
        const int element = filament->first_node + node;
        const axial_values tension = true_tension(work, filament, element);
        for (int k = 0; k < 3; k++)
            work->tension[(size_t)element * 3 + k] = tension.at[k];
    }
}

// Marks the one of two filaments that is outside the other's group.
SF_INLINE void disturb(const sf_work *work, const int filament[2]) {
    const int group[2] = {working_group(work, filament[0]), working_group(work, filament[1])};
    for (int side = 0; side < 2; side++)
        if (group[side] >= 0 && group[0] != group[1])
            atomic_raise(&work->progress[filament[1 - side]].disturbed, 1);
}

// For each candidate.
SF_FUNCTION void wake_bystanders(const sf_work *work, int candidate) {
    const sf_pair *pair = &work->pairs[work->candidates[candidate]];
    if (pair->close)
        disturb(work, pair->filament);
}

// For each tie of an awake filament, which takes its exact force.
SF_FUNCTION void wake_tethered(const sf_work *work, int place) {
    const int index = work->awake_ties[place];
    const bool was_engaged = is_engaged(work, index);
    vec3_put(tie_at(work, index)->agreed_force, action_of_tie(work, index).force, 0);
    if (was_engaged || is_engaged(work, index))
        disturb(work, tie_at(work, index)->filament);
}

#endif
