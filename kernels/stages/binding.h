// Binding and release over one step, with the filaments held where the step finds them. One lane
// only.
//
// Each pair of sites has a Poisson clock of its own. The few that strike within the step are found
// in parallel. They compete for sites and for the pool, so each member then plays them out in the
// order of time. That is the exact Markov chain, however high the rates are.
#ifndef SF_STAGES_BINDING_H
#define SF_STAGES_BINDING_H

#include "physics/noise.h"
#include "stages/near_view.h"
#include "stages/tie_view.h"

SF_INLINE const sf_member *member_at(const sf_work *work, int element) {
    return &work->members[work->filaments[work->filament_of[element]].member];
}

// Until a clock of this rate strikes. The counter has no room for a whole pair, so the rest of it
// goes into the key.
SF_FUNCTION double draw_wait(const sf_work *work, const sf_member *member, sf_event *event,
                             double rate) {
    if (rate == 0)
        return INFINITY;
    const int first = work->site_start[member->first_node];
    const uint64_t rest = (uint64_t)event->draws++ << 32 | (uint32_t)(event->site[1] - first);
    const sf_draw draw = {
        key_with(work->seed, rest), member->realization,   SF_STREAM_LINKS,
        (uint64_t)member->step,     (uint32_t)event->kind, (uint32_t)(event->site[0] - first)};
    return exponential(&draw) / rate;
}

// ---- Finding the first events ------------------------------------------------------------------

// For each site.
SF_FUNCTION void locate_site(const sf_work *work, int index) {
    const sf_site *site = &work->sites[index];
    vec3_put(work->site_position + (size_t)3 * index, point_on(work, site->element, site->u), 0);
}

// They are only counted if `events` is NULL.
typedef struct {
    sf_event *events;
    int count;
} event_list;

SF_INLINE vec3 position_of_site(const sf_work *work, int site) {
    return vec3_at(work->site_position + (size_t)3 * site);
}

// Before t = 0 the pairs take their turns from the least strained on, and nothing follows.
SF_FUNCTION void try_event(const sf_work *work, const int site[2], const int image[3], int kind,
                           double distance, event_list *list) {
    const sf_linker *linker = &work->linkers[kind];
    const sf_bond *bond = &work->bonds[site[0]];
    sf_event event = {INFINITY,
                      0,
                      0,
                      {site[0], site[1]},
                      {image[0], image[1], image[2]},
                      kind,
                      0,
                      bond->partner == site[1] && bond->kind == kind};
    if (work->is_prelinking) {
        event.time = magnitude(distance - linker->length) / linker->prelink;
    } else {
        const link_rates own = rates_of_link(linker, distance, work->link_kT, work->time_step);
        event.on = own.on;
        event.off = own.off;
        event.time = draw_wait(work, member_at(work, work->sites[site[0]].element), &event,
                               event.is_bound ? event.off : event.on);
    }
    if (event.time < 1 && list->events)
        list->events[list->count] = event;
    list->count += event.time < 1;
}

SF_INLINE bool is_taken_for_good(const sf_work *work, int site) {
    const sf_bond *bond = &work->bonds[site];
    return bond->partner >= 0 && work->linkers[bond->kind].off_rate == 0;
}

SF_INLINE void try_bindings(const sf_work *work, const int site[2], const int image[3],
                            double distance, event_list *list) {
    const sf_bond *bond = &work->bonds[site[0]];
    if (is_taken_for_good(work, site[0]) || is_taken_for_good(work, site[1]))
        return;
    for (int kind = 0; kind < work->linker_count; kind++) {
        const sf_linker *linker = &work->linkers[kind];
        if (SF_FITS(kind, work->sites[site[0]].roles, work->sites[site[1]].roles) &&
            magnitude(distance - linker->length) <=
                (work->is_prelinking ? linker->prelink : linker->slack) &&
            !(bond->partner == site[1] && bond->kind == kind))
            try_event(work, site, image, kind, distance, list);
    }
}

SF_INLINE void search_pair(const sf_work *work, int index, event_list *list) {
    const int *element = work->near_by_slave[index].element;
    if (!(work->near_by_slave[index].distance <=
          work->extent[element[0]] + work->extent[element[1]] + work->link_reach) ||
        work->filament_of[element[0]] == work->filament_of[element[1]])
        return;
    const sf_pair *pair = &work->pairs[index];
    const vec3 shift = shift_of(work, pair->image, pair->filament[0]);
    const int *slaves = work->site_start + pair->element[0];
    const int *masters = work->site_start + pair->element[1];
    for (int slave = slaves[0]; slave < slaves[1]; slave++) {
        const vec3 from = sub(position_of_site(work, slave), shift);
        for (int master = masters[0]; master < masters[1]; master++) {
            const double squared = square(sub(from, position_of_site(work, master)));
            const int site[2] = {slave, master};
            if (squared <= work->link_reach * work->link_reach)
                try_bindings(work, site, pair->image, sqrt(squared), list);
        }
    }
}

// Those whose slave is on this element.
SF_ONE_COPY int find_events(const sf_work *work, int element, sf_event *events) {
    event_list list = {events, 0};
    if (work->site_start[element] == work->site_start[element + 1] ||
        !member_at(work, element)->is_stepping)
        return 0;
    for (int slave = work->site_start[element]; slave < work->site_start[element + 1]; slave++) {
        const sf_bond *bond = &work->bonds[slave];
        const int site[2] = {slave, bond->partner};
        if (bond->partner < slave || is_taken_for_good(work, slave))
            continue;
        const vec3 master = add(position_of_site(work, bond->partner),
                                shift_of(work, bond->image, work->filament_of[element]));
        try_event(work, site, bond->image, bond->kind,
                  length_of(sub(position_of_site(work, slave), master)), &list);
    }
    if (work->link_reach == 0)
        return list.count;
    for (int index = work->pair_start[element]; index < work->pair_start[element + 1]; index++)
        search_pair(work, index, &list);
    const int *added = added_ends_of(work, element);
    for (int end = added[0]; end < added[1]; end++)
        if (work->added_ends[end] % 2 == 0 &&
            work->near_by_slave[added_pair_at(work, end)].element[0] == element)
            search_pair(work, added_pair_at(work, end), &list);
    return list.count;
}

// For each node. Leaves the number of its element's events in `flags`.
SF_FUNCTION void count_events(const sf_work *work, int element) {
    work->flags[element] = find_events(work, element, NULL);
}

// For each node.
SF_FUNCTION void list_events(const sf_work *work, int element) {
    if (work->event_start[element] < work->event_start[element + 1])
        (void)find_events(work, element, work->events + work->event_start[element]);
}

// ---- Playing them out --------------------------------------------------------------------------

// A member's events, as a binary heap with the earliest on top.
typedef struct {
    sf_event *events;
    int count;
    const sf_member *member;
    int *bound;                           // [kind]
    double next_release[SF_MOST_LINKERS]; // negative if not known
} agenda;

SF_INLINE bool is_earlier(const sf_event *a, const sf_event *b) {
    if (a->time != b->time)
        return a->time < b->time;
    if (a->is_bound != b->is_bound)
        return a->is_bound;
    const int end = a->site[0] == b->site[0];
    return a->site[end] != b->site[end] ? a->site[end] < b->site[end] : a->kind < b->kind;
}

SF_FUNCTION void sift_down(const agenda *a, int place) {
    const sf_event sinking = a->events[place];
    for (int child = 2 * place + 1; child < a->count; child = 2 * place + 1) {
        child += child + 1 < a->count && is_earlier(&a->events[child + 1], &a->events[child]);
        if (!is_earlier(&a->events[child], &sinking))
            break;
        a->events[place] = a->events[child];
        place = child;
    }
    a->events[place] = sinking;
}

SF_INLINE void write_bonds(const sf_work *work, const sf_event *event) {
    for (int end = 0; end < 2; end++) {
        const sf_bond bond = {event->is_bound ? event->site[1 - end] : -1,
                              event->kind,
                              {event->image[0], event->image[1], event->image[2]},
                              event->is_bound && event->time < 1 ? event->time : INFINITY};
        work->bonds[event->site[end]] = bond;
    }
}

SF_INLINE double next_release_of(agenda *a, int kind) {
    if (a->next_release[kind] < 0) {
        a->next_release[kind] = INFINITY;
        for (const sf_event *event = a->events; event < a->events + a->count; event++)
            if (event->is_bound && event->kind == kind)
                a->next_release[kind] = lesser(event->time, a->next_release[kind]);
    }
    return a->next_release[kind];
}

// When a free pair may next bind; negative if it may now.
SF_INLINE double blocked_until(const sf_work *work, agenda *a, const sf_event *event) {
    double until = a->bound[event->kind] < work->linkers[event->kind].count
                       ? -1
                       : next_release_of(a, event->kind);
    for (int end = 0; end < 2; end++)
        if (work->bonds[event->site[end]].partner >= 0)
            until = greater(work->bonds[event->site[end]].release, until);
    return until;
}

// A clock has no memory, so one whose pair is blocked starts anew when the block is lifted.
SF_INLINE void play_event(const sf_work *work, agenda *a, sf_event *event) {
    const double until = event->is_bound ? -1 : blocked_until(work, a, event);
    if (until >= 0) {
        event->time = until + draw_wait(work, a->member, event, event->on);
        return;
    }
    event->is_bound = !event->is_bound;
    a->bound[event->kind] += event->is_bound ? 1 : -1;
    a->next_release[event->kind] = -1;
    event->time += draw_wait(work, a->member, event, event->is_bound ? event->off : event->on);
    write_bonds(work, event);
}

// For each member.
SF_FUNCTION void play_events(const sf_work *work, int index) {
    agenda a;
    a.member = &work->members[index];
    const int *start = work->event_start + a.member->first_node;
    a.events = work->events + start[0];
    a.count = start[a.member->node_count] - start[0];
    a.bound = work->bound + (size_t)index * work->linker_count;
    for (int kind = 0; kind < work->linker_count; kind++)
        a.next_release[kind] = -1;
    for (int place = a.count - 1; place >= 0; place--) {
        if (a.events[place].is_bound)
            write_bonds(work, &a.events[place]);
        sift_down(&a, place);
    }
    while (a.count > 0) {
        play_event(work, &a, &a.events[0]);
        if (!(a.events[0].time < 1))
            a.events[0] = a.events[--a.count];
        sift_down(&a, 0);
    }
}

#endif
