// The net motion of an attempt must keep the topology too. One lane only.
//
// Each update is safe, but together they can lead a filament round another's tip and back on the
// far side. The drag knows only the straight way from the start to the end, so that way is the
// motion. If two filaments meet on it, the attempt is made again with a guard between them.
#ifndef SF_STAGES_NET_PATH_H
#define SF_STAGES_NET_PATH_H

#include "stages/path.h"
#include "stages/tie_view.h"

// In R1 + R2. The straight way cuts the corners of a sliding contact, so it may come much closer
// than an update may.
#define NET_PATH_SCALE 0.02

// In R1 + R2: where a guard's wall may stand. It leaves a contact to the penalty.
#define NEAREST_GUARD 0.1
#define FURTHEST_GUARD 0.5

// For each awake filament: makes the way back to the start its update.
SF_FUNCTION void retrace_attempt(const sf_work *work, int item) {
    const int index = work->awake_list[thing_of(item)];
    const sf_filament *filament = &work->filaments[index];
    EACH_SHARE (word, item, own_words(filament))
        own_part(work->update, filament)[word] =
            own_part(work->start, filament)[word] - own_part(work->nodes, filament)[word];
    if (leads_team(item))
        work->progress[index].share = 1;
}

SF_INLINE moving_curve net_motion(const sf_work *work, int pair, int side) {
    const moving_curve back = moving_side(work, same_index(pair), side, 1);
    moving_curve forth = {curve_at_time(&back, 1), back.motion};
    for (int i = 0; i < 4; i++)
        forth.motion.point[i] = scale(-1, back.motion.point[i]);
    return forth;
}

// For each candidate. Leaves the share of the way that is safe in `proven`, and in `flags` whether
// that falls short.
SF_FUNCTION void prove_net_path(const sf_work *work, int candidate) {
    const int index = work->candidates[candidate];
    double *safe = &work->proven[2 * (size_t)candidate];
    if (*safe != ALWAYS_SAFE) {
        const moving_curve slave = net_motion(work, index, 0), master = net_motion(work, index, 1);
        const double radii = radii_of(work, &work->pairs[index]);
        *safe = safe_share(&slave, &master, NET_PATH_SCALE * radii, least_distance(work, radii));
    }
    work->flags[candidate] = *safe < 1;
    if (*safe >= 1)
        return;
    const int filament = work->pairs[index].filament[0];
    sf_member *member = &work->members[work->filaments[filament].member];
    atomic_raise(&member->culprit, filament);
    atomic_set(&member->has_crossed, 1);
}

// For each of those that fell short, which are listed in `unsafe`. A guard is a rebound without
// heat. It keeps the two points that met on the sides that they came from.
SF_FUNCTION void describe_guard(const sf_work *work, int place) {
    const int candidate = work->unsafe[place], index = work->candidates[candidate];
    const moving_curve slave = net_motion(work, index, 0), master = net_motion(work, index, 1);
    const double time = work->proven[2 * (size_t)candidate];
    const curve slave_then = curve_at_time(&slave, time),
                master_then = curve_at_time(&master, time);
    const closest met = closest_thoroughly(&slave_then, &master_then);
    const vec3 normal = direction(met.offset);
    const double before = dot(normal, sub(curve_at(&slave.start, met.u).position,
                                          curve_at(&master.start, met.v).position));
    const double radii = radii_of(work, &work->pairs[index]);
    const double stiffness = work->contact.core_stiffness;
    const sf_rebound_law law = {clamp(0.5 * before, NEAREST_GUARD * radii, FURTHEST_GUARD * radii),
                                0, stiffness * radii, 1 / stiffness};
    sf_rebound guard = rebound_between(&work->pairs[index], met.u, met.v, normal);
    guard.law = law;
    work->rebounds[place] = guard;
}

// For each awake filament.
SF_FUNCTION void clear_update(const sf_work *work, int item) {
    const sf_filament *filament = &work->filaments[work->awake_list[thing_of(item)]];
    EACH_SHARE (word, item, own_words(filament))
        own_part(work->update, filament)[word] = 0;
}

#endif
