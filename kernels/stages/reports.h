// What a frame says about a member, summed over its filaments and contacts. One lane only.
#ifndef SF_STAGES_REPORTS_H
#define SF_STAGES_REPORTS_H

#include "stages/filament_view.h"
#include "stages/pair_view.h"
#include "stages/tie_view.h"

SF_INLINE sf_frame_report empty_report(void) {
    const sf_frame_report report = {0, 0, 0, 0, 0, INFINITY, 0, 0, 0, 0, 0};
    return report;
}

SF_INLINE void add_report(sf_frame_report *sum, const sf_frame_report *part) {
    sum->internal_energy += part->internal_energy;
    sum->contact_energy += part->contact_energy;
    sum->kinetic_energy += part->kinetic_energy;
    sum->link_energy += part->link_energy;
    sum->max_curvature = fmax(sum->max_curvature, part->max_curvature);
    sum->min_gap = fmin(sum->min_gap, part->min_gap);
    sum->cosine_squared = fmax(sum->cosine_squared, part->cosine_squared);
    sum->line_points += part->line_points;
    sum->point_contacts += part->point_contacts;
    sum->end_contacts += part->end_contacts;
    sum->core_contacts += part->core_contacts;
}

// For each filament. Contact is measured as at the start of a step.
SF_FUNCTION void report_filament(const sf_work *work, int index) {
    const sf_filament *filament = &work->filaments[index];
    const axial_values unused_tension = {{0, 0, 0}};
    sf_frame_report report = empty_report();
    for (int word = 0; word < own_words(filament); word++)
        own_part(work->start, filament)[word] = own_part(work->nodes, filament)[word];
    for (int node = 0; node + 1 < filament->node_count; node++) {
        const beam b = beam_of(work, filament, filament->first_node + node);
        const nodal nodes = element_at(work->nodes, filament->first_node + node);
        element_potential potential;
        beam_potential(b, &nodes, unused_tension, false, &potential);
        report.internal_energy += potential.energy;
        if (work->velocity) {
            const nodal velocity = element_at(work->velocity, filament->first_node + node);
            potential.energy = 0;
            add_resistance(mass_of(filament), b.length, &nodes, &velocity, 0, true, &potential);
            report.kinetic_energy += potential.energy;
        }
        // A cubic's second derivative is linear, so its curvature peaks at or near its ends.
        const curve line = curve_of(&nodes, b.length);
        for (int k = 0; k < 3; k++)
            report.max_curvature = greater(report.max_curvature, curvature_at(&line, 0.5 * k));
    }
    for (int end = first_end_of(work, index); end < first_end_of(work, index + 1); end++) {
        const int tie = tie_of_end(work, end);
        if (is_link(work, tie))
            report.link_energy +=
                0.5 * link_energy(linker_of(work, tie),
                                  length_of(offset_of_tie(work, tie_at(work, tie))));
    }
    work->filament_reports[index] = report;
}

// For each contact: its gap, by a search that is too slow for every step. A filament's gap to
// itself counts only within reach, since a straight one has such gaps too.
SF_FUNCTION void measure_gap(const sf_work *work, int index) {
    const sf_pair *own = pair_of_contact(work, index);
    const bool is_loop = own->filament[0] == own->filament[1] && !is_shifted(own->image);
    work->gaps[index] = INFINITY;
    if (is_loop && work->margin > 0)
        return;
    const indices pair = same_index(work->contact_pairs[index]);
    const curve slave = side_curve(work, pair, 0), master = side_curve(work, pair, 1);
    const double gap = length_of(closest_thoroughly(&slave, &master).offset) - radii_of(work, own);
    work->gaps[index] = is_loop && gap > work->contact.smoothing_gap ? INFINITY : gap;
}

// For each contact. The first of a slave filament's adds them all to its report. A search with a
// margin finds the same forces again, and adds only its gaps.
SF_FUNCTION void report_contacts(const sf_work *work, int first) {
    const int filament = pair_of_contact(work, first)->filament[0];
    for (int index = first, end = end_of_run(work, first); index < end; index++) {
        const sf_contact *contact = &work->contacts[index];
        sf_frame_report part = empty_report();
        part.min_gap = work->gaps[index];
        if (work->margin == 0) {
            part.contact_energy = contact->energy;
            part.cosine_squared = contact->census.cosine_squared;
            part.line_points = contact->census.line_points;
            part.point_contacts = contact->census.point_contacts;
            part.end_contacts = contact->census.end_contacts;
            part.core_contacts = contact->census.core_points > 0;
        }
        add_report(&work->filament_reports[filament], &part);
    }
}

// For each member.
SF_FUNCTION void report_member(const sf_work *work, int index) {
    const sf_member *member = &work->members[index];
    sf_frame_report sum = empty_report();
    for (int k = 0; k < member->filament_count; k++)
        add_report(&sum, &work->filament_reports[work->sorted[member->first_filament + k]]);
    work->member_reports[index] = sum;
}

// For each filament: wakes it if its member's least gap may lie beyond what was searched.
SF_FUNCTION void wake_unmeasured(const sf_work *work, int index) {
    const int member = work->filaments[index].member;
    const bool has_gaps =
        work->members[member].filament_count > 1 || work->period[0] > 0 || work->margin == 0;
    work->awake[index] = has_gaps && work->member_reports[member].min_gap > work->searched_gap;
}

#endif
