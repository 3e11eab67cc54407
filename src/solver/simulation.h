// A simulation as the host sees it, and the stages that its files share.
#ifndef SF_SOLVER_SIMULATION_H
#define SF_SOLVER_SIMULATION_H

#include "model/drive.h"
#include "model/inherited.h"
#include "model/model.h"
#include "model/shear.h"
#include "solver/device.h"

// So that an index of any of a node's numbers fits in an int.
enum { MOST_BATCH_NODES = INT_MAX / 16 };

// The least share of their skin that filaments keep, however crowded they are.
#define THINNEST_SKIN 0.25

typedef struct {
    sf_contact_point *at;
    int count, room;
    int rebounds; // the first so many, which are those of the last step
} sf_point_list;

typedef struct {
    sf_network network;
    int64_t newton_iterations, step_cuts;
    int halvings;  // of every step, for its most flexible filament
    int guardings; // of the part in hand
    bool is_held, has_failed;
    bool has_drive; // whether its supports and loads have been evaluated yet
    sf_error failure;
    sf_point_list points;             // of its frame
    double first_strain, last_strain; // of the step in hand
    sf_sites sites;
    int first_site;     // in the work
    sf_link_list links; // of its frame, filled up to sf_link_room with -1
} sf_member_record;

// When to mend the list of near pairs, and not make it anew. No result depends on it.
typedef struct {
    double stray_cost; // in elements listed anew
    int least_room;    // for added pairs
} sf_mending;

enum { STRAY_COST = 24, LEAST_ROOM = 256 };

struct sf_simulation {
    const sf_model *model;
    sf_device device;
    sf_member_record *records; // [member]
    sf_member *members;        // [member], the host's copy
    sf_filament *filaments;    // [filament], the host's copy
    int *sorted;               // [filament in input order], its number in the work

    bool is_solved_whole;        // by exact Newton, and not filament by filament
    double mean_span, mean_skin; // of the elements; the span is the length with the reach
    sf_mending mending;
    bool pairs_have_margin; // so that the list is longer than a step needs
    bool pairs_are_stale;   // since the images have moved, or there is no list yet
    bool has_midpoints;     // whether the tracks hold those of the present state

    sf_rebound *guards; // of the members that try a part again
    int guard_count;

    sf_drive *drive;      // NULL without supports and loads
    double *drive_values; // see drive.c
    sf_shear shear;

    // Frames. The arrays hold the present state if `is_measured`.
    bool is_measured;
    double *host_nodes;                          // [node][6]
    sf_track *tracks;                            // [filament in input order]
    sf_stress *stresses;                         // [member]; NULL without a box
    sf_frame_report *reports;                    // [member]
    double *position, *tangent;                  // [node][3]
    double *velocity, *acceleration;             // [node][6]; NULL unless dynamic
    double *reaction, *reaction_moment;          // [node][3]; NULL without supports
    double *mean_step_length, *mean_square_step; // [filament in input order]
};

// As sf_simulation_create, on a backend that the simulation then owns, even if it fails.
sf_status sf_simulation_create_on(const sf_model *model, sf_backend *backend,
                                  const int *realizations, int member_count,
                                  sf_simulation **simulation, sf_error *error);

// Sets dead loads on the unknowns of all members, [node][6], which act until they are set again.
sf_status sf_simulation_apply(sf_simulation *simulation, const double *loads, sf_error *error);

// step.c: gives a member up in the step in hand.
void sf_fail_member(sf_simulation *simulation, int index, const sf_error *cause);

// mesh.c: sorts the members' filaments, and uploads their constant arrays.
void sf_lay_out_mesh(sf_simulation *simulation);

// newton.c: solves for the part of a step that each member is set to. One that does not converge
// gets a culprit.
void sf_attempt(sf_simulation *simulation);

// whole.c: the same for a static or dynamic step.
void sf_attempt_whole(sf_simulation *simulation);

// guards.c: gives a culprit and guards to each member of the awake filaments whose net motion is
// not safe.
void sf_prove_net_path(sf_simulation *simulation);

// guards.c: once a member goes on to another part of the step.
void sf_drop_guards(sf_simulation *simulation, int member);

// whole.c: finds the reactions after an attempt, and in a static one any filament that is loose.
void sf_weigh_supports(sf_simulation *simulation);

// drive.c: the arrays of supports, loads and inertia.
sf_status sf_set_up_drive(sf_simulation *simulation, sf_error *error);

// drive.c: sets the supports and loads to those at the start or the end of each member's part. A
// member for which they have no value fails.
void sf_update_drive(sf_simulation *simulation, bool at_end);

// newton.c: lists the filaments that are flagged awake, and gives their number.
int sf_list_awake(sf_device *device);

// newton.c: wakes every filament, and lists them.
void sf_wake_all(sf_device *device);

// near_pairs.c: lists the near pairs anew, if the awake filaments' updates may outgrow the list.
void sf_refresh_near_pairs(sf_simulation *simulation);

// pairs.c: finds the pairs that the awake filaments' updates bring close.
void sf_screen_pairs(sf_simulation *simulation);

// pairs.c: the same with another aim.
void sf_search_pairs(sf_simulation *simulation, sf_search search);

// pairs.c: lists the close pairs of the awake filaments.
void sf_list_contacts(sf_device *device);

// pairs.c: lists and evaluates them.
void sf_find_contacts(sf_device *device);

// pairs.c: groups by filament the sides of `count` things, whose filaments are in `flags`.
void sf_sort_sides(sf_device *device, int count);

// springs.c: adds the contacts' anticipated forces to the awake filaments' own.
void sf_solve_springs(sf_simulation *simulation);

// rescue.c: lists the awake filaments' contacts, filament by filament.
void sf_list_contact_sides(sf_device *device);

// rescue.c: makes room for so many groups.
void sf_reserve_groups(sf_device *device, int count);

// rescue.c: one exact Newton iteration of the unfinished groups. False if there are none.
bool sf_iterate_groups(sf_simulation *simulation);

// rescue.c: converges the worst of the slow filaments by exact Newton.
void sf_rescue_slow_filaments(sf_simulation *simulation);

// links.c: the sites, and the links that the start has.
sf_status sf_set_up_links(sf_simulation *simulation, sf_error *error);

// links.c: the kinetics of one step.
void sf_bind_and_release(sf_simulation *simulation);

// links.c: lists the links from the sites' bonds.
void sf_list_links(sf_device *device);

// ties.c: sorts the ends of the links, and of so many rebounds, by filament.
void sf_list_ties(sf_device *device, int rebounds);

// ties.c: makes the rebounds of an attempt, from the contacts at its start, and adds its guards.
void sf_list_rebounds(sf_simulation *simulation);

// ties.c: the same in a run without rebounds.
void sf_list_guards(sf_simulation *simulation);

// ties.c: lists the ties of the awake filaments.
void sf_list_awake_ties(sf_device *device);

// link_frames.c: fills the records' lists of links.
void sf_download_links(sf_simulation *simulation);

// link_frames.c: checks a frame's links, and makes them a member's bonds.
sf_status sf_upload_links(sf_simulation *simulation, int member, const sf_frame *frame,
                          sf_error *error);

// stress.c: finds each member's strain at the end of the step. One that has none fails.
void sf_plan_shear(sf_simulation *simulation);

// stress.c: sets each member's strain to that at the end of its part.
void sf_aim_shear(sf_simulation *simulation);

// stress.c: sets the members' stress to the virial of their state.
void sf_weigh_state(sf_simulation *simulation);

// stress.c: finds the virials of the awake filaments in the thermal attempt that they have made.
void sf_weigh_attempt(sf_device *device);

// contact_list.c: gives each member's record the points of the contacts just found, if the
// configuration asks for them.
void sf_list_contact_points(sf_simulation *simulation);

// contact_list.c: likewise for the rebounds of the attempt just made.
void sf_list_rebound_points(sf_simulation *simulation);

// frame.c: sets a member's nodes, from two arrays of [node][3].
void sf_upload_nodes(sf_simulation *simulation, int member, const double *position,
                     const double *tangent);

#endif
