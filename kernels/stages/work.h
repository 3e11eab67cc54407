// Everything that the kernels read and write: flat arrays in the backend's memory.
//
// A batch of realizations, its members, is one system whose parts never touch. Nodes are in input
// order, member by member, and an element has the number of its first node. Filaments are sorted by
// falling node count, so that those in neighbouring lanes have about the same work.
#ifndef SF_STAGES_WORK_H
#define SF_STAGES_WORK_H

#include "physics/contact_model.h"
#include "physics/integrator.h"
#include "stages/link_work.h"

#include <stddef.h>
#include <stdint.h>

// ---- Constant ----------------------------------------------------------------------------------

typedef struct {
    int member;
    int place; // in input order
    int first_node, node_count;
    int middle_element; // holds the filament's midpoint, at u = middle
    double middle;
    double radius, axial_stiffness, bending_stiffness;
    double drag_across, drag_along; // force / (length * velocity)
    double mass_per_length;
    double softness;     // a cantilever's stiffness against its first mode, force / length^2
    int fixed;           // the bits of `fixed` that are set at any of its nodes
    double largest_move; // of a node in one iteration
    double halo;         // how far beyond its reach a step may rebound from it
    double skin;         // how far an element may stray before the near pairs are listed again
} sf_filament;

// ---- The state, with `nodes` -------------------------------------------------------------------

typedef struct {
    double midpoint[3];
    double mean_length, mean_square; // of the midpoint's steps so far
} sf_track;

typedef struct {
    double at[3][3];
} sf_tensor;

typedef struct {
    sf_tensor now;  // of the state; in a thermal run, of the last step
    sf_tensor mean; // over the steps since the last regular frame
} sf_stress;

// ---- One attempt at a step ---------------------------------------------------------------------

typedef struct {
    int first_node, node_count;
    int first_filament, filament_count; // in `sorted`
    uint32_t realization;
    int64_t step;          // steps finished
    uint32_t part;         // of the step, to attempt now (see noise.h); 0 if the member waits
    double time_step;      // of that part
    double strain, shear;  // of the box at the end of that part, and its change over the part
    int iterations;        // of its slowest filament
    int rescue_iterations; // of all its groups
    bool is_stepping;      // neither held nor failed
    int culprit;           // a filament that did not converge, or -1
    int has_crossed;       // 1 if it did, but its net motion is not safe
    int loose;             // one that nothing holds in a static step, or -1
} sf_member;

typedef struct {
    int slot;           // in the list of awake filaments
    int unsettled;      // whether its last correction exceeded the tolerance
    int iterations;     // that it has been awake for
    int slow;           // iterations that gained too little, since the last rescue
    int rescues;        // that it needed in this attempt
    int disturbed;      // whether a rescue moved a neighbour
    double damping;     // the multiple of the drag matrix added to make its own matrix definite
    double doubt;       // how far its springs' errors might move it
    double correction;  // the largest nodal correction of the update in hand
    double previous;    // the same, an iteration earlier
    double share;       // of the update, that it may make
    int64_t share_bits; // the next share; positive doubles are ordered as their bits are
} sf_convergence;

// ---- Near pairs --------------------------------------------------------------------------------

// What a search of the pairs looks for, besides those that the update brings within reach.
typedef enum { SF_SEARCH_UPDATE, SF_SEARCH_REBOUNDS, SF_SEARCH_NET_PATH } sf_search;

typedef struct {
    double cells_a_length[3];
    int cells_a_period[3]; // 0 in open space
    int bucket_count;
    bool is_hashed;   // or else each cell of each member has a bucket of its own
    bool is_one_cell; // and so cannot be coarser
} sf_grid_shape;

// An element in one cell.
typedef struct {
    uint64_t cell, footprint; // see grid.h
    int element;
    int laps[3]; // periods from the box to that part of the element
} sf_grid_entry;

typedef struct {
    int master;
    int image[3];
    float distance;
} sf_neighbour;

// Two elements whose envelopes overlap. The slave comes first in the input.
typedef struct {
    int element[2], filament[2]; // the slave's, the master's
    int image[3];                // periods by which the master is shifted
    float compliance[2]; // of each filament to its spring's force when last awake; 0 if unknown
    bool is_in_doubt;    // so that both filaments must be solved again
    bool close;          // whether they came within reach on the last update's way
    float push[3];       // on the slave, when both filaments were last solved
    double agreed_force; // of its spring at that time; negative if unknown
} sf_pair;

// As much of a pair as it takes to pass it over.
typedef struct {
    int element[2];
    float distance; // between the chords when last measured, plus their travel until then
} sf_near;

// ---- Contacts: the close pairs of awake filaments ----------------------------------------------

typedef struct {
    double u, v, distance; // the closest points
    double normal[3];      // from the master to the slave
    double sine;           // of the angle between the two
    sf_contact_zone zone;
    sf_contact_census census;
    double energy, load, core_load, stiffness; // see contact_sum
    int downhill;        // the contact across a node that holds more of the same patch, or itself
    double force[2][12]; // on the slave's and the master's nodes; set only if load > 0
} sf_contact;

// Each patch of contact, and each place that may become one, has a spring on its gap. One that
// slides is followed by two more, whose sides are the coordinates of slide.h. A link has three,
// and a rebound one.
typedef enum {
    SF_SPRING_GAP,
    SF_SPRING_SIDEWAYS,
    SF_SPRING_TILT,
    SF_SPRING_LINK,
    SF_SPRING_REBOUND
} sf_spring_kind;

enum { LINK_SPRINGS = 3 };

typedef struct {
    sf_spring_kind kind;
    int source;                    // its contact or tie
    int first_member, last_member; // the contacts of its patch lie in this range
    int filament[2];
    int side[2];        // places in `sides`
    double precision;   // that its opening is needed to
    double exact_force; // of the patch, now
    float heading[3];   // of that force on the slave, over its size
    union {
        sf_spring_law law;
        sf_slide slide; // in the sideways one
        sf_tie_axis axis;
    };
    double agreed_force; // see sf_pair
    double yield;        // the compliance of a side that sleeps
    double last_change;  // of its force
    int last_sweep;      // in which that was
    double error;        // by how much another solution would change the opening of its gap
} sf_spring;

// A spring's hold on one filament. Its `response` is L^-1 J^T, for the filament's factor L and the
// gap's gradient J: 6 numbers a node. Its couplings are its dot products with those on that
// filament.
typedef struct {
    int filament;
    int spring; // the one that sets its force
    sf_spring_kind kind;
    int first_node;   // counted within the filament; its pack's responses are zero before it
    int first, count; // of the sides that it is coupled to; none while the filament sleeps
    int couplings;    // their place in `responses`
    bool pushes;      // as far as those know
    bool is_in_doubt;
    double force, change;       // the part of it that they have yet to feel
    double balanced, allowance; // the opening that the force is right for, give or take
    double compliance;          // to its own force
} sf_side;

// ---- Rescue: exact Newton on small groups ------------------------------------------------------

// Of a filament, or of a whole group.
typedef struct {
    double energy;     // its own and its contacts'
    double work;       // the gradient times the update
    double descent;    // the gradient times the whole Newton step
    double correction; // of that step
    double trusted_stride;
    double safe_share;    // of the update tried
    double lag;           // the most that a held unknown has yet to go
    double least_descent; // of a step that is not along a mode without stiffness
} sf_rescue_report;

// A filament during a rescue. Each node in a group has a row of six unknowns in the joint system.
typedef struct {
    int group; // or -1
    int first_row;
    int was_awake;
    int is_beside_group;
    int64_t claim; // see grouping.h
    sf_rescue_report report;
} sf_rescued;

// There is one for each seed. One whose seed another has taken is empty and finished.
typedef struct {
    int proposed_size, size; // in filaments
    int iterations, trials;
    int creeping; // iterations in a row; see whole.h
    double last_correction;
    bool takes_any_pivot; // but zero, for `is_definite`
    bool is_definite, is_accepted, has_converged, is_finished;
    double damping;         // the multiple of the drag matrix added to the tangent
    double stride;          // how far along the Newton step to try; 0 if none will do
    sf_rescue_report start; // before that step
} sf_rescue_group;

// Part of the joint system's matrix, for two rows of nodes and two columns.
typedef struct {
    int row, column;
    double value[12][12];
} sf_block;

// ---- Frames ------------------------------------------------------------------------------------

// Of a filament with the contacts in which it is the slave, or of a whole member.
typedef struct {
    double internal_energy, contact_energy, kinetic_energy, link_energy;
    double max_curvature, min_gap;
    double cosine_squared; // of the smallest angle; see sf_contact_census
    int64_t line_points, point_contacts, end_contacts, core_contacts;
} sf_frame_report;

// ---- All of it ---------------------------------------------------------------------------------

typedef struct {
    // Constant.
    int member_count, filament_count, node_count;
    int longest; // the most nodes in a filament of any realization, so that no batch differs
    uint64_t seed;
    double kT, tolerance, time_step;
    int64_t steps_a_frame;
    sf_integrator integrator;
    time_scheme scheme;
    bool corrects_bending;
    bool corrects_step; // by the links' jitter and the thermal drift
    bool has_contact, has_self_contact, has_safe_path, has_rebounds;
    bool is_symmetric;    // the groups' tangent
    int blocks_a_contact; // 4, or 8 with moving cuts
    sf_contact_model contact;
    bool is_sheared;
    double period[3];       // of the images; zero in open space
    sf_filament *filaments; // [filament]
    int *sorted;            // [filament in input order], its number here
    int *filament_of;       // [node]
    double *length;         // [element], at rest; 0 at a filament's last node
    unsigned char *fixed;   // [node], a bit for each unknown that is held; NULL without supports
    size_t *band_start;     // [tile of slots], in `band`

    // The state.
    double *nodes;                   // [node][6]: position, tangent
    sf_track *tracks;                // [filament in input order]
    sf_stress *stresses;             // [member]; NULL without a box
    double *velocity, *acceleration; // [node][6]; NULL unless dynamic
    double *reaction; // [node][6], force and moment in the last attempt; NULL without supports

    // What drives the attempt in hand. Each is NULL if there is none.
    double *target;  // [node][6], of the held unknowns
    double *applied; // [node][6], dead loads
    double
        *moments; // [node][1 + ELEMENT_POINTS][3]: at the node, and at its element's Gauss points

    // One attempt at a step.
    int iteration;            // from 1; 0 between attempts
    bool has_foresight;       // in this iteration; see foresee_forces
    sf_member *members;       // [member]
    sf_convergence *progress; // [filament]
    double *start;            // [node][6], the nodes when the attempt began
    double *load;             // [node][6], thermal and applied
    double *turned_load;      // [node][6], with the moments' forces too; NULL unless it is needed
    double *thermal_move; // [node][6], that the noise alone would cause; NULL unless it is needed
    double *imbalance;    // [node][6], minus all forces
    double *tension;      // [element][3], see add_stretching
    float *moved;         // [element], by the last update
    double *update;       // [node][6]; zero for a filament that is not awake
    double *band;         // the awake filaments' factors, by slot
    int *awake;           // [filament], 0 or 1
    int *awake_list;      // [slot]
    int awake_count;
    int *tally; // one count that a kernel reports to the host
    int *flags; // scratch: keys, sizes and flags for the backend's sort, scan and selection

    // Near pairs.
    sf_search search;
    double margin;     // added to each girth, to look for pairs that are out of reach
    double skin_share; // of each filament's skin, for the next list
    double *anchor;    // [node][3], the positions when the pairs were listed
    float *envelope;   // [element], round its anchored chord, which the list allows for
    double *sighted;   // [node][3], the positions when their extents were last found
    float *travel;     // [element], the length of its ends' way from the anchor to those
    float *extent;     // [element], its travel, hull, reach and update
    sf_grid_shape grid;
    int *entry_start;       // [element + 1]
    int *entry_places;      // [entry], in `entries`
    int *bucket_ends;       // [entry], likewise
    int *bucket_start;      // [bucket + 1]
    int *bucket_entries;    // entries, bucket by bucket
    sf_grid_entry *entries; // in that order
    int neighbour_limit;
    sf_neighbour *neighbours; // [element][neighbour_limit], ascending
    int *pair_start;          // [element + 1], by slave
    sf_pair *pairs;
    sf_pair *old_pairs; // the close ones of the last list
    int pair_count;
    int listed_count;  // of those, the ones in order; the rest were added by mending
    int *master_start; // [filament in input order + 1]
    int *master_pairs; // pairs, by their master's filament
    int *master_place; // [pair], in those
    sf_near *near_by_slave, *near_by_master;
    uint32_t *close_by_slave, *close_by_master; // a bit for each of those
    int *chosen;                                // see neighbours.h
    int *choice_start;                          // [filament in input order + 1]
    int *candidates; // the pairs that the update in hand may bring within reach
    int candidate_count;
    double *proven; // [candidate][2], the filaments' shares for which the path is known to be safe
    int *unsafe;    // the candidates that meet on the way of the net motion
    int path_round; // of shortening that update, from 0

    // Mending the near pairs.
    int pair_room;    // in the lists
    float *widening;  // [element], of its envelope since it was entered in the grid
    double widest;    // of those
    int *has_strayed; // [element], 1 until its new pairs are added
    int *strays;
    int *stray_start; // [stray + 1], in the new pairs
    int *added_start; // [filament in input order + 1]
    int *added_ends;  // filament by filament: 2 * added pair + 0 or 1

    // Cross-linkers. The arrays are NULL without any.
    int linker_count, site_count, link_count;
    bool is_prelinking;
    double link_kT;
    double link_reach;  // the greatest distance at which sites may bind
    sf_linker *linkers; // [kind]
    sf_site *sites;
    int *site_start;       // [element + 1]
    double *site_position; // [site][3]
    sf_bond *bonds;        // [site]; part of the state
    int *bound;            // [member][kind], how many links there are
    int *event_start;      // [element + 1]
    sf_event *events;
    sf_link *links; // by slave

    // Ties.
    int tie_count, awake_tie_count;
    sf_rebound *rebounds; // of the last attempt, and then its guards
    int *end_start;       // [filament + 1]
    int *end_owners;      // [end], filament by filament: 2 * tie + 0 or 1
    int *awake_ties;      // those with an awake filament

    // Contacts and springs.
    int *contact_pairs; // [contact]
    sf_contact *contacts;
    int contact_count;
    int *leader;       // [contact], the contact whose spring carries its force
    int *spring_start; // [contact + awake tie + 1]
    sf_spring *springs;
    int side_count;
    int *side_start;  // [filament + 1]
    int *side_owners; // [side], filament by filament: 2 * spring (or contact) + 0 or 1
    sf_side *sides;
    double *openings;    // [side], by its filament's update under the forces that it has felt
    double *crosstalk;   // [side], the sum of the magnitudes of its couplings to others that push
    int *response_start; // [side + 1], see side_view.h
    double *responses;
    int *stirred; // [filament], whether it has changes to spread
    int *due;     // [spring], whether it must be balanced again
    int sweep;    // from 0

    // Rescue.
    sf_rescued *rescued; // [filament]
    int *seeds;          // [group]
    sf_rescue_group *groups;
    int group_count;
    int *group_start; // [group + 1], in `group_filaments`
    int *group_filaments;
    int *group_first_row; // [group + 1]; a finished group has no rows
    int row_count;
    sf_block *blocks;  // [row], then [contact][blocks_a_contact], then [awake tie][4]
    int *block_start;  // [group + 2]; the blocks that are not used come last
    int *block_places; // blocks, group by group
    double *saved, *gradient, *newton_step, *unstretch; // [row][6]

    // Frames.
    double searched_gap; // all gaps up to this have been found
    double *gaps;        // [contact]
    int *point_start;    // [contact + 1], in `points`
    sf_listed_point *points;
    sf_tensor *virials;                // [filament]
    double *centres;                   // [filament][3], in a thermal step; see centre_when_met
    sf_frame_report *filament_reports; // [filament]
    sf_frame_report *member_reports;   // [member]
} sf_work;

#endif
