// The plain data of contact, which the host and kernels of any width share.
#ifndef SF_PHYSICS_CONTACT_MODEL_H
#define SF_PHYSICS_CONTACT_MODEL_H

#include <stdbool.h>

enum { SF_MOST_GAUSS_POINTS = 16 };

typedef struct {
    double penalty;        // force / length^2
    double point_penalty;  // force / length
    double smoothing_gap;  // length
    double core;           // share of R1 + R2
    double core_stiffness; // force / length
    int intervals;
    int gauss_points;
    double gauss_point[SF_MOST_GAUSS_POINTS]; // on [0, 1], ascending
    double gauss_weight[SF_MOST_GAUSS_POINTS];
    bool segmentation;
    bool endpoints;
    bool is_hard;           // whether rebounds keep the true radius, and not the penalty's own
    bool at_closest_points; // point-to-point contact, in place of line contact
} sf_contact_model;

// Where a pair may touch: ranges of the slave's u, which are empty when from > to.
typedef struct {
    double line_from, line_to;
    double core_from, core_to;
    double master_from, master_to; // the same on the master, for line contact
} sf_contact_zone;

// What carries a force in a pair.
typedef struct {
    int line_points, core_points, end_contacts, point_contacts;
    // Of the smallest angle at a line point. Under point contact it is that at a minimum of the
    // distance or, in a pair that is within reach without having one, where the pair is closest.
    double cosine_squared;
} sf_contact_census;

typedef enum {
    SF_LISTED_LINE,
    SF_LISTED_CLOSEST,
    SF_LISTED_END,
    SF_LISTED_CORE,
    SF_LISTED_REBOUND
} sf_listed_kind;

// An sf_contact_point as the kernels know it.
typedef struct {
    sf_listed_kind kind;
    int element[2]; // the slave's, the master's
    double u[2];
    double position[3], normal[3];
    double gap, angle, force, weight; // the angle in radians
} sf_listed_point;

// See spring.h.
typedef struct {
    double radii, distance;
    double offset, line_strength, core_strength, rate;
} sf_spring_law;

// Two filaments where they cross; see slide.h.
typedef struct {
    double force, distance;
    double cosine, sine; // of the turn about the normal from the slave's tangent to the master's
    double curvature[2]; // towards the normal
    double lever[2];     // a length, by which a tilt is measured as a move
} sf_slide;

#endif
