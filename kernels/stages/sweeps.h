// Solving for the springs' forces. One lane only.
//
// A force fades within a short way along a filament: the springs are nearly independent however
// stiff they are, and Jacobi's sweeps converge quickly. In each, the springs that are due balance
// their forces, and then their filaments spread the changes to their other springs (spreading.h).
#ifndef SF_STAGES_SWEEPS_H
#define SF_STAGES_SWEEPS_H

#include "physics/slide.h"
#include "physics/spring.h"
#include "stages/ahead.h"
#include "stages/bits.h"
#include "stages/pair_view.h"
#include "stages/side_view.h"
#include "stages/spring_view.h"
#include "stages/tie_view.h"

// The share of a spring's precision by which each of its sides may drift before it is due.
#define DRIFT_ALLOWED 0.4

// The share of its last change that a spring makes again, if crosstalk rules its step.
#define MOMENTUM 0.5

// A compressed link softens its filaments against turning. That may take MOST_SOFTENING of their
// stiffness, as reckoned with this share of the crosstalk, and turn the link by this angle.
#define SOFTENING_CROSSTALK 0.4
#define LARGEST_TILT 0.25

// In tolerances. A site that moves further will move the filament beyond it too.
#define FELT_MOVE 3

SF_INLINE bool is_slide(const sf_side *side) {
    return side->kind == SF_SPRING_SIDEWAYS || side->kind == SF_SPRING_TILT;
}

// For each side. It begins with the force that its filaments last agreed on.
SF_FUNCTION void begin_side(const sf_work *work, int index) {
    fetch_spring_ahead(work, index);
    if (index + AHEAD < work->side_count && work->sides[index + AHEAD].count > 0)
        FETCH_AHEAD(
            couplings_of(work, index + AHEAD)[index + AHEAD - work->sides[index + AHEAD].first]);
    sf_side *side = &work->sides[index];
    const sf_spring *spring = spring_of_side(work, index);
    const int twin = twin_of(work, index);
    side->force = side->change = is_slide(side) ? 0 : spring->agreed_force;
    side->allowance = DRIFT_ALLOWED * spring->precision;
    side->pushes = false;
    work->crosstalk[index] = side->compliance = 0;
    side->balanced = NAN;
    if (side->count == 0)
        return;
    const double *coupling = couplings_of(work, index);
    side->compliance =
        coupling[index - side->first] + (twin != index ? coupling[twin - side->first] : 0);
    atomic_set(&work->stirred[side->filament], 1);
}

// How a spring's gap answers to its force. Adding the crosstalk to the compliance makes the
// simultaneous changes converge.
typedef struct {
    double force, opening; // as they are
    double compliance, crosstalk;
} gap_answer;

// A sleeping filament is taken to yield as it would if it were awake. It is woken if that matters.
// Held rigid, it would meet a stiff contact's every small error with a large force.
SF_INLINE gap_answer answer_of(const sf_work *work, const sf_spring *spring) {
    const double force = work->sides[spring->side[0]].force;
    gap_answer answer = {force, spring->yield * (force - spring->agreed_force),
                         spring->yield + SF_TINY, 0};
    for (int which = 0; which < 2; which++) {
        answer.opening += work->openings[spring->side[which]];
        answer.compliance += work->sides[spring->side[which]].compliance;
        answer.crosstalk += work->crosstalk[spring->side[which]];
    }
    return answer;
}

// A change too small to matter is not made, so a member of a batch that has converged is left alone
// while the others sweep on.
SF_INLINE bool matters(const sf_work *work, const sf_spring *spring, double change_of_opening) {
    return change_of_opening > (work->sweep == 0 ? 0 : 0.5 * spring->precision);
}

// `expected` is the change of its opening for which the new force is right.
SF_INLINE void set_force(const sf_work *work, int index, double force, double expected) {
    sf_side *side = &work->sides[index];
    side->change = force - side->force;
    side->force = force;
    side->balanced = work->openings[index] + expected;
    if (side->change != 0 && side->count > 0)
        atomic_set(&work->stirred[side->filament], 1);
}

// `give` is the spring's own compliance.
SF_INLINE double momentum_of(const sf_work *work, const sf_spring *spring, gap_answer answer,
                             double give) {
    const double share = answer.crosstalk / (answer.compliance + answer.crosstalk + give);
    return spring->last_sweep == work->sweep - 1 ? MOMENTUM * share * spring->last_change : 0;
}

SF_INLINE void change_force(const sf_work *work, sf_spring *spring, gap_answer answer,
                            double momentum, double next) {
    const double error =
        (answer.compliance + answer.crosstalk) * (fabs(next - answer.force) + fabs(momentum));
    const bool changes = matters(work, spring, error);
    spring->error = changes ? 0 : error;
    spring->last_change = changes ? next - answer.force : 0;
    spring->last_sweep = work->sweep;
    for (int which = 0; which < 2; which++) {
        const int side = spring->side[which];
        const double compliance = work->sides[side].compliance + work->crosstalk[side];
        set_force(work, side, changes ? next : answer.force,
                  changes ? compliance * (spring->last_change - momentum) : 0);
    }
}

SF_INLINE void sweep_gap(const sf_work *work, sf_spring *spring) {
    const gap_answer answer = answer_of(work, spring);
    const double momentum = answer.force > 0 ? momentum_of(work, spring, answer, 0) : 0;
    const double compliance = answer.compliance + answer.crosstalk;
    const double free_opening = answer.opening - compliance * (answer.force + momentum);
    const double next = spring->kind == SF_SPRING_REBOUND
                            ? rebound_force(&rebound_at_tie(work, spring->source)->law,
                                            spring->axis.length + free_opening, compliance)
                            : balance_spring(&work->contact, &spring->law, free_opening, compliance,
                                             answer.force, 0.25 * spring->precision / compliance);
    change_force(work, spring, answer, momentum, next);
}

// Takes the sideways spring, which the tilt's follows.
SF_FUNCTION void sweep_slide(const sf_work *work, sf_spring *spring) {
    sf_side *sides[SLIDE_COORDINATES];
    double free[SLIDE_COORDINATES], compliance[SLIDE_COORDINATES], force[SLIDE_COORDINATES];
    for (int i = 0; i < SLIDE_COORDINATES; i++) {
        sides[i] = &work->sides[spring[i / 2].side[i % 2]];
        compliance[i] = sides[i]->compliance;
        free[i] = work->openings[spring[i / 2].side[i % 2]] - compliance[i] * sides[i]->force;
    }
    if (work->sweep == 0)
        stabilise_slide(&spring->slide, compliance);
    balance_slide(&spring->slide, free, compliance, force);
    double change = 0;
    for (int i = 0; i < SLIDE_COORDINATES; i++)
        change = greater(change, compliance[i] * magnitude(force[i] - sides[i]->force));
    for (int i = 0; i < SLIDE_COORDINATES; i++) {
        const double next = matters(work, spring, change) ? force[i] : sides[i]->force;
        set_force(work, spring[i / 2].side[i % 2], next, compliance[i] * (next - sides[i]->force));
    }
}

SF_INLINE void sweep_link(const sf_work *work, sf_spring *spring) {
    const gap_answer answer = answer_of(work, spring);
    const sf_tie_axis *axis = &spring->axis;
    const bool softens = axis->stiffness <= 0;
    const double stiffness =
        greater(axis->stiffness,
                -MOST_SOFTENING / (answer.compliance + SOFTENING_CROSSTALK * answer.crosstalk));
    const double momentum = softens ? 0 : momentum_of(work, spring, answer, 1 / stiffness);
    const double compliance = answer.compliance + (softens ? 0 : answer.crosstalk);
    const double free_opening = answer.opening - compliance * (answer.force + momentum);
    const double next = (axis->force - stiffness * free_opening) / (1 + stiffness * compliance);
    const double most = softens ? -LARGEST_TILT * axis->stiffness * axis->length : INFINITY;
    change_force(work, spring, answer, momentum, clamp(next, -most, most));
}

SF_INLINE void sweep_spring(const sf_work *work, sf_spring *spring) {
    if (only_pushes(spring->kind))
        sweep_gap(work, spring);
    else if (spring->kind == SF_SPRING_LINK)
        sweep_link(work, spring);
    else
        sweep_slide(work, spring);
}

SF_INLINE void fetch_sides(const sf_work *work, const sf_spring *spring) {
    for (int which = 0; which < 2; which++) {
        FETCH_AHEAD(work->sides[spring->side[which]]);
        FETCH_AHEAD(work->openings[spring->side[which]]);
        FETCH_AHEAD(work->crosstalk[spring->side[which]]);
    }
}

// For each bunch of springs: balances those that are due.
SF_FUNCTION void sweep_springs(const sf_work *work, int item) {
    const int first = item * SF_BUNCH, left = work->side_count / 2 - first;
    sf_spring *springs = work->springs + first;
    uint32_t due = 0;
    for (int k = 0; k < (left < SF_BUNCH ? left : SF_BUNCH); k++)
        due |= (uint32_t)work->due[first + k] << k;
    for (uint32_t rest = due; rest;) {
        const int k = take_lowest(&rest);
        FETCH_AHEAD(springs[k]);
        work->due[first + k] = 0;
    }
    for (uint32_t rest = due; rest;)
        fetch_sides(work, &springs[take_lowest(&rest)]);
    while (due)
        sweep_spring(work, &springs[take_lowest(&due)]);
}

// How far a spring may have misled a filament: by its own error, by a force that the contact does
// not yet nearly have, or by a change of force that a sleeping neighbour has not felt.
SF_INLINE double doubt_of(const sf_work *work, int index) {
    const sf_side *side = &work->sides[index];
    const sf_spring *spring = spring_of_side(work, index);
    const double unfelt =
        are_both_awake(work, spring) ? 0 : fabs(side->force - spring->agreed_force);
    const double excess = side->kind == SF_SPRING_GAP ? side->force - 2 * spring->exact_force : 0;
    const double error = spring->error + 2 * drift_of(work, index);
    return greater(greater(error, greater(spring->yield, side->compliance) * unfelt),
                   side->compliance * excess);
}

// Whether updates have pressed a contact deeper than one safe path leads, and far beyond its load.
// The springs would press it deeper still, so it needs the rescue, which only goes downhill.
SF_INLINE bool is_driven_in(const sf_spring *spring, double force) {
    return spring->law.distance < CLOSEST_APPROACH * spring->law.radii &&
           spring->exact_force > 10 * force;
}

// For each awake filament.
SF_FUNCTION void weigh_doubts(const sf_work *work, int slot) {
    const int index = work->awake_list[slot];
    sf_convergence *progress = &work->progress[index];
    for (int place = work->side_start[index]; place < work->side_start[index + 1]; place++) {
        fetch_spring_ahead(work, place);
        sf_side *side = &work->sides[place];
        const bool is_gap = side->kind == SF_SPRING_GAP;
        const double doubt = is_slide(side) ? 0 : doubt_of(work, place);
        side->is_in_doubt = doubt > work->tolerance;
        progress->doubt = greater(progress->doubt, doubt);
        if (is_gap && work->contact.core > 0 &&
            is_driven_in(&work->springs[side->spring], side->force))
            progress->slow = SLOW_ITERATIONS;
    }
}

SF_INLINE void agree_on_gap(const sf_work *work, const sf_spring *spring) {
    sf_pair *pair = pair_of_contact(work, spring->source);
    pair->agreed_force =
        are_both_awake(work, spring) ? work->sides[spring->side[0]].force : spring->agreed_force;
    put_floats(pair->push, scale(pair->agreed_force, floats_at(spring->heading)));
    for (int which = 0; which < 2; which++) {
        const sf_side *side = &work->sides[spring->side[which]];
        if (side->count == 0)
            continue;
        pair->compliance[which] = (float)side->compliance;
        pair->is_in_doubt |= side->is_in_doubt;
    }
}

// Takes the first of a tie's springs.
SF_INLINE void agree_on_tie(const sf_work *work, const sf_spring *spring) {
    sf_tie *tie = tie_at(work, spring->source);
    const bool is_rebound = spring->kind == SF_SPRING_REBOUND;
    vec3 force = vec3_zero();
    for (int k = 0; k < (is_rebound ? 1 : LINK_SPRINGS); k++) {
        force = axpy(work->sides[spring[k].side[0]].force, vec3_at(spring[k].axis.heading), force);
        for (int which = 0; which < 2; which++) {
            const sf_side *side = &work->sides[spring[k].side[which]];
            if (side->count == 0)
                continue;
            if (k == 0)
                tie->compliance[which] = side->compliance;
            const double move = fabs(work->openings[spring[k].side[which]]);
            tie->is_in_doubt |= side->is_in_doubt || (move > FELT_MOVE * work->tolerance &&
                                                      (!is_rebound || side->force > 0));
        }
    }
    if (are_both_awake(work, spring))
        vec3_put(tie->agreed_force, force, 0);
}

// For each spring: notes in its pair or tie what the next iteration needs to know.
SF_FUNCTION void agree_on_force(const sf_work *work, int index) {
    const sf_spring *spring = &work->springs[index];
    if (spring->kind == SF_SPRING_GAP)
        agree_on_gap(work, spring);
    else if (is_of_tie(spring->kind) &&
             (index == 0 || spring[-1].kind != spring->kind || spring[-1].source != spring->source))
        agree_on_tie(work, spring);
}

#endif
